//! The ways to get a [`Table`]: from a file or from bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::Table;
use crate::table::read::{Input, Overrides, Source, Tuning, detect, import};
use crate::table::support::{Error, Result, Stamp, Unwatched, Watch};

const PREVIEW_BYTES: u64 = 256 << 10;
/// How long a preview waits for the first rows of a compressed or converted file.
const PREVIEW_WAIT: Duration = Duration::from_millis(200);

impl Table {
    /// Reads and indexes a whole file. A pipe or device is read to its end. A compressed file, a
    /// workbook, JSON, RON and Parquet are known by their content, and [imported](Table::import).
    pub fn open(path: &Path, overrides: &Overrides, watch: &dyn Watch) -> Result<Self> {
        let input = Input::file(path, Tuning::default(), watch)?;
        input.read(Some(path), overrides, false, watch).map(Self::from_base)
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
        if import::is_needed(&head, path, overrides) {
            return preview_import(path, overrides);
        }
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

/// Cancels once nobody waits any more.
#[derive(Default)]
struct Abandoned(AtomicBool);

impl Watch for Abandoned {
    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn report(&self, _done: u64, _total: u64) {}
}

/// The first rows, or a partial table of none if they are slow to come.
fn preview_import(path: &Path, overrides: &Overrides) -> Result<Table> {
    let file = File::open(path).map_err(Error::io("open", path))?;
    let stamp = Some(Stamp::from(&file.metadata().map_err(Error::io("read", path))?));
    let input = Input::new(Source::on_disk(file, path)?, stamp, Tuning::default());
    let (watch, (sender, result)) = (Arc::new(Abandoned::default()), mpsc::channel());
    let (own_path, overrides, own_watch) = (path.to_owned(), *overrides, watch.clone());
    let read =
        move || drop(sender.send(input.read(Some(&own_path), &overrides, true, &*own_watch)));
    std::thread::Builder::new()
        .name("preview".into())
        .spawn(read)
        .map_err(Error::io("read", path))?;
    let result = result.recv_timeout(PREVIEW_WAIT);
    watch.0.store(true, Ordering::Relaxed);
    match result {
        Err(_) | Ok(Err(Error::Cancelled)) => {
            let nothing = Input::bytes(Vec::new(), Tuning::default());
            Input { is_partial: true, stamp, ..nothing }.detect(
                None,
                &Overrides::default(),
                &Unwatched,
            )
        }
        Ok(base) => base.map(Table::from_base),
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
        self.read(name.map(Path::new), overrides, false, watch).map(Table::from_base)
    }
}

#[cfg(test)]
pub(in crate::table) fn open(bytes: impl AsRef<[u8]>) -> Table {
    Table::from_bytes(bytes.as_ref(), &Overrides::default()).unwrap()
}
