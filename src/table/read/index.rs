//! Where each row of a source is: four bytes a row, found on all cores.
//!
//! Each chunk is scanned from a guess at where its first row starts. The chunks are then joined in
//! order, and one whose guess does not meet the end of the rows before it is scanned again from
//! there. So a wrong guess costs time and never changes the result.

use std::ops::Range;

use super::sieve::first_non_ascii;
use super::syntax::{Records, Signs, Syntax};
use super::{Encoding, Source, guess};
use crate::table::support::{Error, MAX_ROW_BYTES, MAX_ROWS, Progress, Result, Watch, parallel};

/// Consecutive whole rows, about a chunk long.
pub(in crate::table) struct Block {
    pub offset: u64,
    /// The number of its first row.
    pub first: usize,
    /// Where each row ends, from `offset`.
    ends: Box<[u32]>,
    /// The most fields in any of its rows, and the fewest.
    pub widest: usize,
    pub narrowest: usize,
    /// If not, each of its rows has a cell with more than white space.
    pub may_have_blank: bool,
    pub signs: Signs,
    /// Recognises the bytes after another program has touched the file.
    pub checksum: u32,
    /// Whether the bytes are all valid in the encoding.
    pub is_valid: bool,
    pub is_ascii: bool,
}

impl Block {
    pub fn rows(&self) -> Range<usize> {
        self.first..self.first + self.ends.len()
    }

    /// Where `row` starts, from `offset`. The row after the last gives the block's length.
    #[inline]
    pub fn start_of(&self, row: usize) -> usize {
        (row - self.first).checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }

    #[inline]
    pub fn span(&self, rows: Range<usize>) -> Range<usize> {
        self.start_of(rows.start)..self.start_of(rows.end)
    }

    /// The row that holds the byte at `at`, from `offset`. It is `from` or, mostly, soon after.
    #[inline]
    pub fn row_at(&self, at: usize, from: usize) -> usize {
        const NEAR: usize = 16;
        let (ends, is_before) = (&self.ends[from - self.first..], |end: &u32| *end as usize <= at);
        from + match ends.first_chunk::<NEAR>().filter(|near| !is_before(&near[NEAR - 1])) {
            Some(near) => near.iter().filter(|end| is_before(end)).count(),
            None => ends.partition_point(is_before),
        }
    }

    pub fn end(&self) -> u64 {
        self.offset + self.start_of(self.rows().end) as u64
    }
}

#[derive(Default)]
pub(in crate::table) struct Index {
    pub blocks: Vec<Block>,
    pub rows: usize,
    /// The most fields in any row.
    pub widest: usize,
}

impl Index {
    pub fn block_of(&self, row: usize) -> &Block {
        &self.blocks[self.blocks.partition_point(|block| block.first <= row) - 1]
    }

    /// The blocks that hold any of `rows`.
    pub fn blocks_of(&self, rows: Range<usize>) -> &[Block] {
        let start = self.blocks.partition_point(|block| block.rows().end <= rows.start);
        let end = self.blocks.partition_point(|block| block.first < rows.end);
        if rows.is_empty() { &[] } else { &self.blocks[start..end] }
    }

    fn push(&mut self, mut block: Block) -> Result<u64> {
        block.first = self.rows;
        self.rows += block.ends.len();
        self.widest = self.widest.max(block.widest);
        if self.rows > MAX_ROWS {
            return Err(Error::Refused(format!(
                "The file has more than {MAX_ROWS} rows. Split it into smaller files"
            )));
        }
        let end = block.end();
        self.blocks.push(block);
        Ok(end)
    }
}

pub(in crate::table) struct Indexer<'a> {
    pub source: &'a Source,
    pub syntax: Syntax,
    pub encoding: Encoding,
    pub chunk: usize,
    /// Whether the source is only the start of a file, so that its last record may be cut short.
    pub is_partial: bool,
    pub watch: &'a dyn Watch,
}

#[derive(Default)]
struct ScanBuffers {
    bytes: Vec<u8>,
    records: Records,
}

impl Indexer<'_> {
    /// Indexes the rows from `start` on.
    pub fn index(&self, start: u64) -> Result<Index> {
        let (len, chunk) = (self.source.len(), self.chunk as u64);
        let chunks = (len - start).div_ceil(chunk) as usize;
        let bounds = |number: usize| {
            let from = start + number as u64 * chunk;
            from..len.min(from + chunk)
        };
        let progress = Progress::new(self.watch, chunks);
        let guesses = parallel::map(chunks, |scratch, number| {
            progress.advance(1)?;
            self.guess(bounds(number), number == 0, scratch)
        })?;

        let (mut index, mut at, mut scratch) = (Index::default(), start, ScanBuffers::default());
        for (number, mut guess) in guesses.into_iter().enumerate() {
            while at < bounds(number).end {
                let stop = guess.as_ref().map(|it| it.offset).filter(|offset| *offset > at);
                let block = match guess.take_if(|block| block.offset == at) {
                    None => self.scan(at..stop.unwrap_or(bounds(number).end), &mut scratch)?,
                    right => right,
                };
                let Some(block) = block else { return Ok(index) };
                at = index.push(block)?;
            }
        }
        Ok(index)
    }

    /// Where the first `count` records from `start` end, and how many of them there are.
    pub fn skip(&self, start: u64, count: usize) -> Result<(u64, usize)> {
        let (mut at, mut found, mut scratch) = (start, 0, ScanBuffers::default());
        while found < count && at < self.source.len() {
            let stop = self.source.len().min(at + self.chunk.min(4096) as u64);
            let Some(block) = self.scan(at..stop, &mut scratch)? else { break };
            let taken = block.ends.len().min(count - found);
            (at, found) = (at + block.start_of(taken) as u64, found + taken);
        }
        Ok((at, found))
    }

    /// How far past a chunk to read, so that its last record usually ends in the same read.
    fn slack(&self) -> usize {
        self.chunk / 64 + 2
    }

    fn guess(
        &self,
        chunk: Range<u64>,
        known: bool,
        scratch: &mut ScanBuffers,
    ) -> Result<Option<Block>> {
        let from = chunk.start - u64::from(!known);
        let to = self.source.len().min(chunk.end + self.slack() as u64);
        let bytes = self.source.read(from..to, &mut scratch.bytes)?;
        let Some(skip) = (if known { Some(0) } else { guess::row_start(bytes, &self.syntax) })
        else {
            return Ok(None);
        };
        Ok(self.block(&bytes[skip..], from + skip as u64..chunk.end, &mut scratch.records))
    }

    /// The records that start in `starts`, or at least the first, which starts at its start.
    fn scan(&self, starts: Range<u64>, scratch: &mut ScanBuffers) -> Result<Option<Block>> {
        let mut len = (starts.end - starts.start) as usize + self.slack();
        loop {
            self.watch.check()?;
            let to = self.source.len().min(starts.start + len as u64);
            let bytes = self.source.read(starts.start..to, &mut scratch.bytes)?;
            let block = self.block(bytes, starts.clone(), &mut scratch.records);
            if block.is_some() || to == self.source.len() {
                return Ok(block);
            }
            if len > MAX_ROW_BYTES {
                return Err(Error::Refused(format!(
                    "The row on line {} is longer than {} MiB. If a quote there is never closed, \
                     open the file without quotes (--quote none)",
                    self.line_at(starts.start)?,
                    MAX_ROW_BYTES >> 20,
                )));
            }
            len = (len * 2).min(MAX_ROW_BYTES + 1);
        }
    }

    fn block(&self, bytes: &[u8], starts: Range<u64>, records: &mut Records) -> Option<Block> {
        let at_end = !self.is_partial && starts.start + bytes.len() as u64 == self.source.len();
        let stop = starts.end.saturating_sub(starts.start) as usize;
        self.syntax.records(bytes, stop, at_end, records);
        let bytes = &bytes[..records.byte_len()];
        let (ascii, mut start) = (first_non_ascii(bytes).unwrap_or(bytes.len()), 0);
        let may_have_blank = records.ends.iter().any(|&end| {
            let start = std::mem::replace(&mut start, end as usize);
            !self.syntax.starts_filled(&bytes[start..end as usize])
        });
        (!bytes.is_empty()).then(|| Block {
            offset: starts.start,
            first: 0,
            ends: records.ends.as_slice().into(),
            widest: records.widest,
            narrowest: records.narrowest,
            may_have_blank,
            checksum: crc32fast::hash(bytes),
            is_valid: self.encoding.is_valid(&bytes[ascii..]),
            is_ascii: ascii == bytes.len(),
            signs: records.signs,
        })
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_at(&self, offset: u64) -> Result<usize> {
        let chunk = self.chunk as u64;
        let line_ends = parallel::map(offset.div_ceil(chunk) as usize, |buffer, number| {
            let n = number as u64;
            self.watch.check()?;
            // One byte more shows whether a final CR is half of a CRLF.
            let bytes = self.source.read(n * chunk..offset.min((n + 1) * chunk) + 1, buffer)?;
            let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..bytes.len() - 1]);
            Ok(ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count())
        })?;
        Ok(line_ends.iter().sum::<usize>() + 1)
    }
}
