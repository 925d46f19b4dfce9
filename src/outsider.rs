//! The editor as another crate would have to write it: a second crate root over the same files,
//! which has `command` and `surface` from the library. `cargo check --test outsider` therefore
//! fails wherever `editor`, `app` or `cli` uses anything of theirs that is not public.

// Nothing here is called, and the library's build lints these files already.
#![allow(unused, missing_docs, unfulfilled_lint_expectations)]

pub use rowcall::{choice, command, invocation, surface};

mod app;
mod atomic;
mod cli;
mod drawing;
mod editor;
mod platform;
mod table;
mod text_file;
mod watch;
