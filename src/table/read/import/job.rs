//! What every importer works with: its limits, its errors, its input and its threads.

use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::table::read::{Source, Tuning};
use crate::table::support::{
    Error, MAX_EXPANSION, MAX_UNPACKED_BYTES, MAX_UNPACKED_ROWS, Result, Watch,
};

/// How much text a preview holds.
const PREVIEW_BYTES: u64 = 256 << 10;
/// How many pieces [`relay`] works on at once.
const PIECES: usize = 4;

/// One file's import.
pub struct Job<'a> {
    pub watch: &'a dyn Watch,
    pub tuning: Tuning,
    /// Whether to stop, with [`Error::Cancelled`], once there are enough rows to show.
    pub is_preview: bool,
    pub most_bytes: u64,
    pub most_rows: u64,
    /// The progress so far in thousandths, so that it never runs backwards.
    reported: AtomicU64,
}

impl<'a> Job<'a> {
    pub fn new(file_len: u64, tuning: Tuning, is_preview: bool, watch: &'a dyn Watch) -> Self {
        Self {
            watch,
            tuning,
            is_preview,
            most_bytes: MAX_UNPACKED_BYTES.max(file_len.saturating_mul(MAX_EXPANSION)),
            most_rows: MAX_UNPACKED_ROWS.max(file_len),
            reported: AtomicU64::new(0),
        }
    }

    /// Reports progress, and fails if the work should stop. The last quarter is for the index.
    pub fn advance(&self, done: u64, total: u64) -> Result<()> {
        let now = (u128::from(done.min(total)) * 750 / u128::from(total.max(1))) as u64;
        self.watch.report(self.reported.fetch_max(now, Ordering::Relaxed).max(now), 1000);
        self.watch.check()
    }

    pub fn has_enough(&self, bytes: u64) -> bool {
        self.is_preview && bytes > PREVIEW_BYTES
    }

    pub fn check_bytes(&self, bytes: u64) -> Result<()> {
        match bytes > self.most_bytes {
            true => Err(expands(format!("{} MiB", self.most_bytes >> 20))),
            false => Ok(()),
        }
    }

    pub fn check_rows(&self, rows: u64) -> Result<()> {
        match rows > self.most_rows {
            true => Err(expands(format!("{} rows", self.most_rows))),
            false => Ok(()),
        }
    }
}

fn expands(limit: String) -> Error {
    Error::Refused(format!(
        "it expands to more than {limit}, the limit for a file of its size. \
         If you trust it, unpack or convert it with another program"
    ))
}

/// The error for a part that would take more memory than the `limit` in bytes.
pub fn too_large(what: &str, limit: usize) -> Error {
    Error::Refused(format!("{what} expands past the limit of {} MiB", limit >> 20))
}

pub fn damaged(detail: impl Display) -> Error {
    Error::Refused(format!("it is damaged or cut short ({detail})"))
}

pub fn encrypted() -> Error {
    Error::Refused("it is encrypted. Save it without a password in the program that made it".into())
}

/// Puts the file's name before a cause. Importers pass on what a reader says as [`Error::Write`].
pub fn explain(error: Error, name: &str) -> Error {
    match error {
        Error::Write(error) => match error.downcast::<Error>() {
            Ok(inner) => explain(inner, name),
            Err(error) => explain(damaged(error), name),
        },
        Error::Refused(cause) => Error::Refused(format!("Cannot open {name}: {cause}")),
        other => other,
    }
}

pub fn check_untouched(source: &Source) -> Result<()> {
    match source.is_untouched() {
        true => Ok(()),
        false => Err(Error::Refused("another program changed it while it was being read".into())),
    }
}

/// A source as a stream. Any number of them can read it at once.
pub struct Stream {
    source: Arc<Source>,
    pub at: u64,
    scratch: Vec<u8>,
}

impl Stream {
    pub fn new(source: &Arc<Source>, at: u64) -> Self {
        Self { source: source.clone(), at, scratch: Vec::new() }
    }

    pub fn buffered(source: &Arc<Source>) -> BufReader<Self> {
        BufReader::with_capacity(64 << 10, Self::new(source, 0))
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.source.len().saturating_sub(self.at).min(out.len() as u64);
        if len > 0 {
            let bytes = self.source.read(self.at..self.at + len, &mut self.scratch);
            out[..len as usize].copy_from_slice(bytes.map_err(io::Error::other)?);
            self.at += len;
        }
        Ok(len as usize)
    }
}

impl Seek for Stream {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.source.len().checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(self.at)
    }
}

/// Runs three stages at once, on a few pieces each: `next` makes them on this thread, `work` turns
/// them into results on all cores, and `take` gets those in order.
pub fn relay<T: Send, U: Send>(
    mut next: impl FnMut() -> Result<Option<T>>,
    work: impl Fn(T) -> Result<U> + Sync,
    mut take: impl FnMut(U) -> Result<()> + Send,
) -> Result<()> {
    let (mut made, mut done, mut has_ended) = (Vec::new(), Vec::new(), false);
    while !(has_ended && made.is_empty() && done.is_empty()) {
        let (working, taking) = (std::mem::take(&mut made), std::mem::take(&mut done));
        let (mut worked, mut taken) = (Ok(Vec::new()), Ok(()));
        let making: Result<()> = rayon::in_place_scope(|scope| {
            scope.spawn(|_| taken = taking.into_iter().try_for_each(&mut take));
            scope.spawn(|_| worked = working.into_par_iter().map(&work).collect());
            while !has_ended && made.len() < PIECES {
                match next()? {
                    Some(piece) => made.push(piece),
                    None => has_ended = true,
                }
            }
            Ok(())
        });
        taken?;
        done = worked?;
        making?;
    }
    Ok(())
}
