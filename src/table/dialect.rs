//! How a file spells its table.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

/// The encoding, punctuation and header position of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// The text encoding.
    pub encoding: &'static Encoding,
    /// Whether the file starts with a byte-order mark.
    pub bom: bool,
    /// The ASCII character between cells.
    pub delimiter: u8,
    /// The ASCII character around quoted cells.
    pub quote: u8,
    /// How a quote is written inside a quoted cell.
    pub escape: Escape,
    /// The line end that new rows get. Any line end ends a row when reading.
    pub line_end: LineEnd,
    /// The header's record, counted from 1 with title and blank lines; 0 when there is none.
    pub header_row: usize,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            encoding: encoding_rs::UTF_8,
            bom: false,
            delimiter: b',',
            quote: b'"',
            escape: Escape::Doubled,
            line_end: LineEnd::Lf,
            header_row: 1,
        }
    }
}

/// How a quote is written inside a quoted cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Escape {
    /// `""`, as in RFC 4180.
    Doubled,
    /// `\"`.
    Backslash,
}

/// The bytes that end a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineEnd {
    /// `\n`.
    Lf,
    /// `\r\n`.
    CrLf,
    /// `\r`.
    Cr,
}

/// The parts of a dialect that the user has chosen. The rest are detected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    /// See [`Dialect::encoding`].
    pub encoding: Option<&'static Encoding>,
    /// See [`Dialect::delimiter`].
    pub delimiter: Option<u8>,
    /// See [`Dialect::quote`].
    pub quote: Option<u8>,
    /// See [`Dialect::header_row`].
    pub header_row: Option<usize>,
}
