//! The command line, through the real program.

mod derived;
mod duckdb_expressions;
mod formats;
mod inspect;
mod interrupt;
mod manual;
mod order;
mod reading;
mod run;
mod scripts;
mod send;
mod shared;
mod shell;
mod two_tables;
