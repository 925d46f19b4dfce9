//! Faults that do not stop a file from opening, and where they are.

use std::fmt;

use super::Result;
use super::base::Base;
use super::index::{Indexer, is_valid};

/// Something wrong in a file that opens all the same. `Display` gives the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    /// A quote is never closed, so the rest of the file is one cell.
    UnclosedQuote {
        /// The line it opens on, counted from 1.
        line: usize,
    },
    /// Some bytes mean nothing in the encoding.
    InvalidBytes {
        /// The line of the first row that has any, counted from 1.
        line: usize,
        /// The encoding's name.
        encoding: &'static str,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedQuote { line } => write!(
                f,
                "Unclosed quote on line {line}: the rest of the file reads as one cell. \
                 If that is wrong, reopen it with another quote character"
            ),
            Self::InvalidBytes { line, encoding } => write!(
                f,
                "Bytes that are invalid in {encoding}, first on line {line}, show as \u{FFFD} and \
                 are saved as they were. If they should be text, reopen with another encoding"
            ),
        }
    }
}

/// The warnings for a file. `header` and `unclosed` are where its header and its unclosed quote start.
pub(super) fn find(
    base: &Base,
    indexer: &Indexer<'_>,
    header: u64,
    unclosed: Option<u64>,
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    if let Some(offset) = unclosed {
        warnings.push(Warning::UnclosedQuote { line: indexer.line_at(offset)? });
    }
    let invalid = match &base.header {
        Some(record) if !is_valid(base.encoding, &record.bytes) => Some(header),
        _ => first_invalid(base)?,
    };
    if let Some(offset) = invalid {
        let (line, encoding) = (indexer.line_at(offset)?, base.dialect.encoding.name());
        warnings.push(Warning::InvalidBytes { line, encoding });
    }
    Ok(warnings)
}

/// Where the first row with invalid bytes starts.
fn first_invalid(base: &Base) -> Result<Option<u64>> {
    let Some(block) = base.index.blocks.iter().find(|block| !block.is_valid) else {
        return Ok(None);
    };
    let mut buffer = Vec::new();
    let bytes = base.read(block, block.rows(), &mut buffer)?;
    let mut spans = block.rows().map(|row| block.span(row..row + 1));
    let span = spans.find(|span| !is_valid(base.encoding, &bytes[span.clone()]));
    Ok(span.map(|span| block.offset + span.start as u64))
}
