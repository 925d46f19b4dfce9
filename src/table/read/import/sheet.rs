//! The sheets of a workbook, and how one is asked for.

use std::fmt;

use crate::table::support::{Error, Result};

/// The most bytes of a [`SheetChoice`]. Excel's names have at most 31 characters.
const LONGEST: usize = 95;

/// One sheet of a workbook.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sheet {
    /// Its name.
    pub name: String,
    /// Whether a spreadsheet hides it.
    pub is_hidden: bool,
    /// Its size. Unless it was read, that is what the workbook claims.
    pub size: SheetSize,
}

/// How large a sheet is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SheetSize {
    /// Its rows with titles and header, and its columns.
    Cells(usize, usize),
    /// Its bytes, where the workbook tells no more.
    Bytes(u64),
}

/// A sheet's name, or its number as in `#2`. It is held inline, so that overrides can be copied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SheetChoice {
    bytes: [u8; LONGEST],
    len: u8,
}

impl SheetChoice {
    /// Takes a name, or `#` and a number from 1.
    pub fn parse(text: &str) -> Result<Self> {
        let mut bytes = [0; LONGEST];
        let Some(start) = bytes.get_mut(..text.len()).filter(|it| !it.is_empty()) else {
            return Err(Error::Refused(format!(
                "Give a sheet by a name of 1 to {LONGEST} bytes, or by its number, as in #2"
            )));
        };
        start.copy_from_slice(text.as_bytes());
        Ok(Self { bytes, len: text.len() as u8 })
    }

    /// The choice that means the sheet at `index`.
    pub fn of(sheets: &[Sheet], index: usize) -> Option<Self> {
        let named = Self::parse(&sheets.get(index)?.name).ok();
        let named = named.filter(|it| it.find(sheets) == Some(index));
        named.or_else(|| Self::parse(&format!("#{}", index + 1)).ok())
    }

    /// As it was written.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..usize::from(self.len)]).unwrap_or_default()
    }

    /// Which of `sheets` it means. Case does not count, as in a spreadsheet.
    pub fn find(&self, sheets: &[Sheet]) -> Option<usize> {
        let text = self.as_str();
        let number = || text.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
        let like = || sheets.iter().position(|it| it.name.to_lowercase() == text.to_lowercase());
        let named = sheets.iter().position(|sheet| sheet.name == text);
        named.or_else(like).or_else(|| number().filter(|index| *index < sheets.len()))
    }
}

impl fmt::Debug for SheetChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
