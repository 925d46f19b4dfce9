//! How a file spells its table.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use super::{Error, Result};

/// The encoding, punctuation and header position of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dialect {
    /// The text encoding.
    #[serde(with = "encoding_label")]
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

impl Dialect {
    /// Refuses a dialect in which no table can be read or written.
    pub(super) fn check(&self) -> Result<()> {
        let is_usable = |byte: u8| byte.is_ascii() && !b"\r\n".contains(&byte);
        let problem = if !is_usable(self.delimiter) || !is_usable(self.quote) {
            "The delimiter and the quote must be ASCII characters other than line ends".to_owned()
        } else if self.delimiter == self.quote {
            "The delimiter and the quote must differ".to_owned()
        } else if !super::utf16::held_as(self.encoding).is_ascii_compatible() {
            format!("{} is not supported. Convert the file to UTF-8", self.encoding.name())
        } else {
            return Ok(());
        };
        Err(Error::Refused(problem))
    }
}

mod encoding_label {
    use encoding_rs::Encoding;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(
        encoding: &&'static Encoding,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        to.serialize_str(encoding.name())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<&'static Encoding, D::Error> {
        let label = String::deserialize(from)?;
        Encoding::for_label(label.as_bytes()).ok_or_else(|| D::Error::custom("unknown encoding"))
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

impl LineEnd {
    /// The bytes themselves.
    pub fn as_bytes(self) -> &'static [u8] {
        match self {
            Self::Lf => b"\n",
            Self::CrLf => b"\r\n",
            Self::Cr => b"\r",
        }
    }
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
