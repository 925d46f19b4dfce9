//! gzip and Zstandard: unpacking a file, and packing it again on saving.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use flate2::bufread::GzDecoder;

use super::job::{Job, Stream, damaged, too_large};
use super::spool::Spool;
use crate::table::read::Source;
use crate::table::support::{MAX_ROW_BYTES, Result};

/// A way of compressing a whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// gzip.
    Gzip,
    /// Zstandard.
    Zstd,
}

impl Compression {
    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    pub(super) fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a frame to skip, which pzstd starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The one that a path's extension stands for.
    pub fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" | "gzip" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The one that the file at `path` has. If there is no such file, its name tells.
    pub fn of_file(path: &Path) -> Option<Self> {
        let mut head = Vec::new();
        let read = || File::open(path)?.take(4).read_to_end(&mut head);
        match path.is_file().then(read) {
            Some(Ok(_)) => Self::of_content(&head),
            _ => Self::of_name(path),
        }
    }

    /// A file's name without the extension of a compression.
    pub fn strip(name: &str) -> &str {
        let stem = name.rsplit_once('.').filter(|_| Self::of_name(name.as_ref()).is_some());
        stem.map_or(name, |(stem, _)| stem)
    }

    /// Passes what `write` writes on to `out`, compressed if there is a `compression`.
    pub fn pack(
        compression: Option<Self>,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        match compression {
            None => write(out),
            Some(Self::Gzip) => {
                let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::default());
                write(&mut packer)?;
                Ok(packer.finish()?.flush()?)
            }
            Some(Self::Zstd) => {
                let mut packer = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                packer.include_checksum(true)?;
                write(&mut packer)?;
                Ok(packer.finish()?.flush()?)
            }
        }
    }

    /// What is in `packed`, and whether that is only its start.
    pub(super) fn unpack(self, packed: &Arc<Source>, job: &Job<'_>) -> Result<(Source, bool)> {
        let (mut input, mut text) = (Stream::buffered(packed), Text::new(job));
        let mut is_whole = true;
        if self == Self::Zstd {
            let mut decoder = zstd::Decoder::with_buffer(input)?;
            is_whole = text.fill(&mut decoder, |it| (it.get_ref().get_ref().at, packed.len()))?;
        } else {
            // A file may be several members in a row, and zeros may pad the last.
            while is_whole && skip_zeros(&mut input)? {
                let mut member = GzDecoder::new(&mut input);
                is_whole =
                    text.fill(&mut member, |it| (it.get_ref().get_ref().at, packed.len()))?;
            }
        }
        Ok((text.spool.finish()?, !is_whole))
    }
}

/// Returns whether anything follows the zeros.
fn skip_zeros(input: &mut impl std::io::BufRead) -> Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

/// Unpacked text, with the counts that the limits are on.
struct Text<'a> {
    spool: Spool<'a>,
    lines: u64,
    line_bytes: usize,
}

impl<'a> Text<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        Self { spool: Spool::new(job), lines: 0, line_bytes: 0 }
    }

    /// Reads `input` to its end, or until a preview has enough. Returns whether it has ended.
    /// One chunk is unpacked while the one before is counted and written.
    fn fill<R: Read>(&mut self, input: &mut R, place: impl Fn(&R) -> (u64, u64)) -> Result<bool> {
        let job = self.spool.job;
        let size = if job.is_preview { job.tuning.chunk } else { 4 * job.tuning.chunk };
        let mut read = |chunk: &mut Vec<u8>| {
            chunk.clear();
            input.by_ref().take(size as u64).read_to_end(chunk).map_err(damaged)?;
            let (done, total) = place(input);
            job.advance(done, total)
        };
        let (mut ready, mut next) = (Vec::new(), Vec::new());
        read(&mut ready)?;
        while ready.len() == size {
            let mut added = Ok(());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| added = self.add(&ready));
                read(&mut next)
            })?;
            added?;
            if job.has_enough(self.spool.len()) {
                return Ok(false);
            }
            std::mem::swap(&mut ready, &mut next);
        }
        self.add(&ready).map(|()| true)
    }

    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        let count = |end| memchr::memchr_iter(end, bytes).count();
        let ends = count(b'\n').max(count(b'\r'));
        // JSON may well be one line, and has its own limit for a record.
        let is_unbroken = ends == 0 && memchr::memchr2(b'}', b']', bytes).is_none();
        self.line_bytes = if is_unbroken { self.line_bytes + bytes.len() } else { 0 };
        if self.line_bytes > MAX_ROW_BYTES {
            return Err(too_large("one of its lines", MAX_ROW_BYTES));
        }
        self.lines += ends as u64;
        self.spool.job.check_rows(self.lines)?;
        self.spool.bytes.extend_from_slice(bytes);
        self.spool.settle()
    }
}
