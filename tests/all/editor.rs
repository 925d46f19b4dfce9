//! The editor's workspace and commands, driven by keys and invocations, with nothing drawn.

mod cells;
mod clipboard;
mod columns;
mod computing;
mod files;
mod find;
mod formats;
mod harness;
mod jobs;
mod keymaps;
mod long_text;
mod macros;
mod order;
mod panels;
mod patterns;
mod random;
mod reading;
mod recovery;
mod registry;
mod rows;
mod session;
mod two_tables;
