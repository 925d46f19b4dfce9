//! From bytes to records: sources, dialects and their detection, scanning and the index.

mod base;
pub mod detect;
mod dialect;
mod encoding;
mod footer;
mod guess;
mod habits;
pub(super) mod import;
mod index;
mod input;
mod revision;
mod sieve;
mod source;
mod splits;
mod survey;
mod syntax;
mod tuning;
pub(super) mod utf16;
mod vector;
mod warning;

pub(super) use base::{Base, Fields, Record};
pub(super) use detect::{Detected, Doubt};
pub use dialect::{Dialect, Escape, LineEnd, NO_QUOTE, Overrides, Spacing};
pub use encoding::Encoding;
pub(super) use encoding::UTF_8_BOM;
pub(super) use import::Unpacked;
pub use import::{Compression, Foreign, Import, Sheet, SheetChoice, SheetSize};
pub(super) use index::Block;
pub(super) use input::Input;
pub(super) use sieve::{Needles, Sieve};
pub(super) use source::Source;
pub(super) use splits::{Bytes, Splits};
pub(super) use syntax::{leading_spaces, split_line_end};
pub(super) use tuning::Tuning;
pub(super) use vector::Kernel;
pub use warning::Warning;
