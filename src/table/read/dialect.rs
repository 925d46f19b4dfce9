//! How a file spells its table.

use serde::{Deserialize, Serialize};

use super::{Encoding, SheetChoice};
use crate::table::support::{Error, Result};

/// The [`Dialect::quote`] of a file that quotes nothing, so that quotes in it are text.
pub const NO_QUOTE: u8 = 0;

/// The encoding, punctuation and header position of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dialect {
    /// The text encoding.
    pub encoding: Encoding,
    /// Whether the file starts with a byte-order mark.
    pub bom: bool,
    /// The ASCII character between cells.
    pub delimiter: u8,
    /// The ASCII character around quoted cells, or [`NO_QUOTE`].
    pub quote: u8,
    /// How a quote is written inside a quoted cell.
    pub escape: Escape,
    /// Which spaces belong to the delimiter and not to the cells.
    #[serde(default)]
    pub spacing: Spacing,
    /// The line end that new rows get. Any line end ends a row when reading.
    pub line_end: LineEnd,
    /// The header's record, counted from 1 with title and blank lines; 0 when there is none.
    pub header_row: usize,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            encoding: Encoding::UTF_8,
            bom: false,
            delimiter: b',',
            quote: b'"',
            escape: Escape::Doubled,
            spacing: Spacing::None,
            line_end: LineEnd::Lf,
            header_row: 1,
        }
    }
}

impl Dialect {
    /// Whether cells are spelt as RFC 4180 has it, so that any program reads them alike.
    pub fn is_standard_csv(&self) -> bool {
        self.punctuation() == Self::default().punctuation()
    }

    /// The parts that decide how cells are split and spelt.
    pub(in crate::table) fn punctuation(&self) -> (u8, u8, Escape, Spacing) {
        (self.delimiter, self.quote, self.escape, self.spacing)
    }

    /// Refuses a dialect in which no table can be read or written.
    pub(in crate::table) fn check(&self) -> Result<()> {
        let is_usable = |byte: u8| byte.is_ascii() && !b"\r\n".contains(&byte);
        let problem = if !is_usable(self.delimiter) || !is_usable(self.quote) {
            "The delimiter and the quote must be ASCII characters other than line ends".to_owned()
        } else if self.delimiter == self.quote && self.quote != NO_QUOTE {
            "The delimiter and the quote must differ".to_owned()
        } else if !self.spacing.suits(self.delimiter) {
            "The spacings aligned and wide are for spaces as the delimiter, and after and around \
             for any other"
                .to_owned()
        } else if !super::utf16::held_as(self.encoding).is_ascii_compatible() {
            format!("{} is not supported. Convert the file to UTF-8", self.encoding.name())
        } else {
            return Ok(());
        };
        Err(Error::Refused(problem))
    }
}

/// Which spaces belong to the delimiter. They are no part of any cell, and are kept on saving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Spacing {
    /// None: `a, b` has a cell that starts with a space.
    #[default]
    None,
    /// Those before each cell, as in `a, b`.
    After,
    /// Those on both sides of each cell, as in `a | b`.
    Around,
    /// Any run of spaces is one delimiter.
    Aligned,
    /// A run of two or more spaces is one delimiter, and a single space is text.
    Wide,
}

impl Spacing {
    /// Whether runs of spaces are themselves the delimiter.
    pub(in crate::table) fn aligns(self) -> bool {
        matches!(self, Self::Aligned | Self::Wide)
    }

    pub(super) fn suits(self, delimiter: u8) -> bool {
        self == Self::None || self.aligns() == (delimiter == b' ')
    }
}

/// How a quote is written inside a quoted cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Escape {
    /// `""`, as in RFC 4180.
    Doubled,
    /// `\"`. With [`NO_QUOTE`], a backslash makes a delimiter or a line feed text.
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
    pub encoding: Option<Encoding>,
    /// See [`Dialect::delimiter`].
    pub delimiter: Option<u8>,
    /// See [`Dialect::quote`].
    pub quote: Option<u8>,
    /// See [`Dialect::escape`].
    pub escape: Option<Escape>,
    /// See [`Dialect::spacing`].
    pub spacing: Option<Spacing>,
    /// See [`Dialect::header_row`].
    pub header_row: Option<usize>,
    /// The sheet of a workbook.
    pub sheet: Option<SheetChoice>,
}

impl Overrides {
    /// These choices, and those of `earlier` for the parts that they leave open.
    pub fn or(self, earlier: Self) -> Self {
        let delimiter = self.delimiter.or(earlier.delimiter);
        let still_suits = |spacing: &Spacing| delimiter.is_none_or(|it| spacing.suits(it));
        let is_same_sheet = self.sheet.is_none() || self.sheet == earlier.sheet;
        Self {
            encoding: self.encoding.or(earlier.encoding),
            delimiter,
            quote: self.quote.or(earlier.quote),
            escape: self.escape.or(earlier.escape),
            spacing: self.spacing.or(earlier.spacing.filter(still_suits)),
            header_row: self.header_row.or(earlier.header_row.filter(|_| is_same_sheet)),
            sheet: self.sheet.or(earlier.sheet),
        }
    }

    /// The same parts chosen, but as `dialect` has them, for a file that was saved in it.
    pub fn following(self, dialect: &Dialect) -> Self {
        Self {
            encoding: self.encoding.and(Some(dialect.encoding)),
            delimiter: self.delimiter.and(Some(dialect.delimiter)),
            quote: self.quote.and(Some(dialect.quote)),
            escape: self.escape.and(Some(dialect.escape)),
            spacing: self.spacing.and(Some(dialect.spacing)),
            header_row: self.header_row,
            sheet: None,
        }
    }
}
