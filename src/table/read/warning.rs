//! Faults that do not stop a file from opening, where they are, and the way out of each.

use std::fmt;

use super::{Escape, NO_QUOTE, Overrides, Spacing};

/// Something wrong in a file that opens all the same. `Display` gives the message.
///
/// Each has the `line` of the first such place, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the comments above cover the fields")]
pub enum Warning {
    /// A quote is never closed, so the rest of the file is one cell.
    UnclosedQuote { line: usize },
    /// Some bytes mean nothing in the `encoding` of this name.
    InvalidBytes { line: usize, encoding: &'static str },
    /// A quoted cell holds what look like other cells or rows.
    SwallowedRows { line: usize },
    /// A row is whole only if a backslash escapes the quote.
    EscapedQuote { line: usize },
    /// A row is whole only if a backslash escapes the delimiter.
    EscapedDelimiter { line: usize },
    /// A row is whole only if a quote opens a cell after spaces.
    SpacedQuote { line: usize },
    /// A row is whole only if `'` is the quote.
    SingleQuote { line: usize },
    /// A quote closes in the middle of a cell, in a row with too many cells.
    UnescapedQuote { line: usize },
    /// A row of columns aligned with spaces has more or fewer cells than the first.
    Misaligned { line: usize },
    /// A comment stands between rows.
    Comment { line: usize },
}

impl Warning {
    /// A label for the reading that may mend it, and what to override for that.
    pub fn remedy(&self) -> Option<(&'static str, Overrides)> {
        let (none, quote, escape) = (Overrides::default(), Some(NO_QUOTE), Some(Escape::Backslash));
        match self {
            Self::UnclosedQuote { .. } | Self::SwallowedRows { .. } => {
                Some(("Read without Quotes", Overrides { quote, ..none }))
            }
            Self::EscapedQuote { .. } => {
                Some(("Read Backslash Escapes", Overrides { escape, ..none }))
            }
            Self::EscapedDelimiter { .. } => {
                Some(("Read Backslash Escapes", Overrides { quote, escape, ..none }))
            }
            Self::SpacedQuote { .. } => {
                Some(("Skip the Spaces", Overrides { spacing: Some(Spacing::After), ..none }))
            }
            Self::SingleQuote { .. } => {
                Some(("Read Single Quotes", Overrides { quote: Some(b'\''), ..none }))
            }
            _ => None,
        }
    }

    /// Whether one value seems to have been read as several cells.
    pub(super) fn splits_a_value(&self) -> bool {
        matches!(
            self,
            Self::EscapedQuote { .. }
                | Self::EscapedDelimiter { .. }
                | Self::SpacedQuote { .. }
                | Self::SingleQuote { .. }
                | Self::UnescapedQuote { .. }
        )
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedQuote { line } => write!(
                f,
                "Unclosed quote on line {line}: the rest of the file reads as one cell. \
                 If that is wrong, reopen it without quotes (--quote none)"
            ),
            Self::InvalidBytes { line, encoding } => write!(
                f,
                "Bytes that are invalid in {encoding}, first on line {line}, show as \u{FFFD} and \
                 are saved as they were. If they should be text, reopen with another encoding"
            ),
            Self::SwallowedRows { line } => write!(
                f,
                "A quoted cell on line {line} takes in what look like other cells or rows. \
                 If its quote is only text, reopen the file without quotes (--quote none)"
            ),
            Self::EscapedQuote { line } => write!(
                f,
                "A quote on line {line} seems to be escaped with a backslash. \
                 If so, reopen the file with such escapes (--escape backslash)"
            ),
            Self::EscapedDelimiter { line } => write!(
                f,
                "A delimiter on line {line} seems to be escaped with a backslash. \
                 If so, reopen the file with such escapes (--quote none --escape backslash)"
            ),
            Self::SpacedQuote { line } => write!(
                f,
                "A quoted value on line {line} follows a space, and was split at its delimiters. \
                 To keep it whole, reopen the file skipping such spaces (--spacing after)"
            ),
            Self::SingleQuote { line } => write!(
                f,
                "A value in single quotes on line {line} was split at its delimiters. \
                 To keep it whole, reopen the file with such quotes (--quote single)"
            ),
            Self::UnescapedQuote { line } => write!(
                f,
                "A quote on line {line} closes in the middle of a cell, and the row has too many \
                 cells. If they are one value, mend that row, save and reload"
            ),
            Self::Misaligned { line } => write!(
                f,
                "Line {line} has more or fewer cells than the first row, so some may be under the \
                 wrong column. Where spaces align the columns, an empty cell must be written \"\""
            ),
            Self::Comment { line } => write!(
                f,
                "Line {line} looks like a comment, but stands between rows, so it is sorted and \
                 exported as a row. Delete the row to leave it out"
            ),
        }
    }
}
