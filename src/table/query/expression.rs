//! Expressions: a subset of SQL, worked out for each row.
//!
//! A text becomes `tokens`, then `syntax` with its names looked up, and `bind` settles the types
//! and how each column is read. The resulting `node`s are evaluated a block of rows at a time on
//! all cores, with texts in a buffer that is used again for each row.

mod assist;
mod bind;
mod convert;
mod digits;
mod functions;
mod node;
mod numeric;
mod parse;
mod readings;
mod reference;
mod rows;
mod short;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

use std::fmt;
use std::ops::Range;

pub use assist::{Help, help};
pub(super) use bind::{Binder, Total};
pub(super) use functions::Aggregate;
pub(super) use node::{Evaluator, Node, Scratch, too_long};
pub(super) use numeric::Numeric;
pub(super) use parse::parse_list;
pub use reference::{examples, reference};
pub(in crate::table) use rows::Computed;
pub(super) use rows::{Failure, Positions};
pub(super) use short::{Formula, Short, Shorts, last_word};
pub(super) use value::{Fault, Moment, Value};

use crate::table::support::Error;

/// Where an expression stands, which decides what it may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// It gives a value for each row.
    Row,
    /// It replaces a cell, which it can call `value`.
    Cell,
    /// It is a list of results for each group of rows.
    Group,
}

/// What is wrong with an expression, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The bytes of the text that are at fault.
    pub at: Range<usize>,
    /// The cause, and the way out.
    pub message: String,
}

impl Mistake {
    fn new(at: &Range<usize>, message: impl fmt::Display) -> Self {
        Self { at: at.clone(), message: message.to_string() }
    }

    /// The message, after the number of the character in `text` that it is about.
    pub fn describe(&self, text: &str) -> String {
        let before = text.char_indices().take_while(|(at, _)| *at < self.at.start).count();
        format!("at character {}: {}", before + 1, self.message)
    }

    pub(super) fn refusal(&self, text: &str) -> Error {
        Error::Refused(format!("In the expression, {}", self.describe(text)))
    }
}

/// Finds the mistakes that show without reading a cell: in grammar, names and arguments.
pub fn check(text: &str, names: &[String], usage: Usage) -> Result<(), Mistake> {
    match usage {
        Usage::Group => parse_list(text, names).map(drop),
        _ => parse::parse(text, names, usage).map(drop),
    }
}
