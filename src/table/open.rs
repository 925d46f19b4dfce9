//! The ways to get a [`Table`]: from a file, from bytes, or from nothing.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::detect::{self, Detected};
use super::input::Input;
use super::limits::Tuning;
use super::{Dialect, Error, Overrides, Result, Stamp, Table, Unwatched, Watch};

const PREVIEW_BYTES: u64 = 256 << 10;

impl Table {
    /// Reads and indexes a whole file. A pipe or device is read to its end.
    pub fn open(path: &Path, overrides: &Overrides, watch: &dyn Watch) -> Result<Self> {
        Input::file(path, Tuning::default(), watch)?.detect(path.to_str(), overrides, watch)
    }

    /// Reads only the start of a file, at once, to show while [`Table::open`] runs.
    /// Unless that is the whole file, the table [is partial](Table::is_partial).
    /// A pipe or device is refused, because it can be read only once.
    pub fn preview(path: &Path, overrides: &Overrides) -> Result<Self> {
        let metadata = std::fs::metadata(path).map_err(Error::io("open", path))?;
        if !metadata.is_file() {
            return Err(Error::Refused(format!("{} is not a regular file", path.display())));
        }
        let mut head = Vec::new();
        File::open(path)
            .and_then(|file| {
                file.take(PREVIEW_BYTES.max(detect::SAMPLE as u64)).read_to_end(&mut head)
            })
            .map_err(Error::io("read", path))?;
        let input = Input {
            is_partial: (head.len() as u64) < metadata.len(),
            stamp: Some(Stamp::from(&metadata)),
            ..Input::bytes(head, Tuning::default())
        };
        input.detect(path.to_str(), overrides, &Unwatched)
    }

    /// Reads a table from bytes, such as standard input's.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, overrides: &Overrides) -> Result<Self> {
        Input::bytes(bytes.into(), Tuning::default()).detect(None, overrides, &Unwatched)
    }

    /// A new comma-separated UTF-8 table with these column names and one blank row.
    pub fn blank(names: &[&str]) -> Result<Self> {
        Self::from_rows(names, [vec![""; names.len()]])
    }

    /// A new comma-separated UTF-8 table with these column names and rows.
    pub fn from_rows<S: AsRef<str>>(
        names: &[&str],
        rows: impl IntoIterator<Item = Vec<S>>,
    ) -> Result<Self> {
        let mut text = String::new();
        let mut push = |cells: &mut dyn ExactSizeIterator<Item = &str>| {
            let is_alone = cells.len() == 1;
            for (number, cell) in cells.enumerate() {
                text.extend((number > 0).then_some(','));
                let quoted = is_alone && cell.is_empty();
                // Only a dialect without quotes can fail.
                let _ = super::spelling::spell(cell, quoted, &Dialect::default(), &mut text);
            }
            text.push('\n');
        };
        push(&mut names.iter().copied());
        rows.into_iter().for_each(|row| push(&mut row.iter().map(S::as_ref)));

        let detected = Detected { dialect: Dialect::default(), skip: 0, doubts: Vec::new() };
        Input::bytes(text.into_bytes(), Tuning::default()).read(detected, None, &Unwatched)
    }
}
