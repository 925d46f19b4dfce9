//! The ways to get a [`Table`]: from a file or from bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Table;
use crate::table::read::{Input, Overrides, Tuning, detect, revision};
use crate::table::support::{Error, Result, Stamp, Unwatched, Watch};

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
}

impl Input {
    /// The table in the dialect that its bytes, its `name` and the user speak for.
    pub fn detect(
        self,
        name: Option<&str>,
        overrides: &Overrides,
        watch: &dyn Watch,
    ) -> Result<Table> {
        let len = self.source.len().min(detect::SAMPLE as u64);
        let complete = !self.is_partial && len == self.source.len();
        let name = name.and_then(|path| Path::new(path).file_name()?.to_str());
        let detected =
            detect::detect(self.source.read(0..len, &mut Vec::new())?, complete, name, overrides)?;
        Ok(Table::from_base(revision::read(self, detected, overrides, watch)?))
    }
}

#[cfg(test)]
pub(in crate::table) fn open(bytes: impl AsRef<[u8]>) -> Table {
    Table::from_bytes(bytes.as_ref(), &Overrides::default()).unwrap()
}
