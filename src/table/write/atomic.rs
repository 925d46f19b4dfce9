//! Writing a file all at once: filled beside its place, checked against its stamp, then renamed.

use std::fs::{File, OpenOptions};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::syncing::Syncing;
use crate::atomic::Replacement;
use crate::table::support::{Error, Result, Stamp, Watch, background};

const BUFFER_BYTES: usize = 64 << 10;

/// [Stages](Staged::write) a file and commits it. Returns the new file's stamp.
pub fn write_atomically(
    path: &Path,
    expected: Option<Stamp>,
    watch: &dyn Watch,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<Stamp> {
    Staged::write(path, expected, watch, write)?.commit()
}

/// A file that is whole and on the disk, and has yet to take its place.
pub struct Staged {
    path: PathBuf,
    expected: Option<Stamp>,
    stamp: Stamp,
    /// `None` for a pipe or a device, which has been written to already.
    replacement: Option<Replacement>,
}

impl Staged {
    /// Lets `write` fill a temporary file beside `path`, and syncs it.
    ///
    /// If `expected` is given and the file has another stamp, before the writing or just before
    /// the rename, that is an [`Error::Conflict`]; a file that has gone is written anew. A pipe or
    /// a device, such as `/dev/stdout`, is written to directly.
    pub fn write(
        path: &Path,
        expected: Option<Stamp>,
        watch: &dyn Watch,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<Self> {
        check(path, expected)?;
        let replacement = Replacement::begin(path).map_err(Error::io("write", path))?;
        let stamp = match &replacement {
            Some(replacement) => fill(replacement.file(), watch, write),
            None => stream(path, write),
        };
        match stamp {
            Ok(stamp) => Ok(Self { path: path.to_owned(), expected, stamp, replacement }),
            Err(error) => {
                let last_handle = replacement.and_then(|it| it.file().try_clone().ok());
                last_handle.into_iter().for_each(background::close);
                Err(match error {
                    Error::Write(source) => Error::io("write", path)(source),
                    other => other,
                })
            }
        }
    }

    /// The stamp that the file will have.
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    /// The stamp that the file it replaces must have.
    pub fn expected(&self) -> Option<Stamp> {
        self.expected
    }

    /// Where its contents can be read meanwhile; `None` for a pipe or a device.
    pub fn temporary(&self) -> Option<&Path> {
        self.replacement.as_ref().map(Replacement::temporary)
    }

    /// Fails if another program has written to the file that this is to replace.
    pub fn check(&self) -> Result<()> {
        check(&self.path, self.expected)
    }

    /// Puts it in its place.
    pub fn commit(self) -> Result<Stamp> {
        self.check()?;
        let committed = self.replacement.map_or(Ok(()), Replacement::commit);
        committed.map_err(Error::io("write", &self.path))?;
        Ok(self.stamp)
    }
}

fn check(path: &Path, expected: Option<Stamp>) -> Result<()> {
    let is_changed = |expected| path.is_file() && Stamp::of(path).is_some_and(|it| it != expected);
    match expected.is_some_and(is_changed) {
        true => Err(Error::Conflict { path: path.to_owned() }),
        false => Ok(()),
    }
}

fn fill(
    file: &File,
    watch: &dyn Watch,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<Stamp> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, Syncing::new(file));
    write(&mut out)?;
    out.flush()?;
    out.get_mut().finish(watch)?;
    watch.check()?;
    Ok(Stamp::from(&file.metadata()?))
}

fn stream(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<Stamp> {
    let file = OpenOptions::new().append(true).open(path)?;
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, &file);
    write(&mut out)?;
    out.flush()?;
    Ok(Stamp::from(&file.metadata()?))
}
