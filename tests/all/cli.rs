//! The command line, through the real program.

mod inspect;
mod interrupt;
mod run;
mod shared;
mod shell;
