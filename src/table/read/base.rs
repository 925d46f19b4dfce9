//! A file as it was read: what every snapshot of a table shares and no edit changes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::habits::Habits;
use super::index::{Block, Index};
use super::survey::Survey;
use super::syntax::Syntax;
use super::{
    Bytes, Dialect, Doubt, Encoding, Import, Source, Splits, Tuning, Warning, split_line_end,
};
use crate::table::support::{Error, Result, RowSet, Stamp};

/// Reading this many more bytes costs about as much as one more system call.
const BYTES_PER_CALL: usize = 8 << 10;
/// The cache of parsed rows is emptied when it passes either of these.
const CACHED_ROWS: usize = 4096;
const CACHED_BYTES: usize = 128 << 20;

pub(in crate::table) struct Base {
    pub source: Source,
    pub index: Index,
    pub dialect: Dialect,
    pub syntax: Syntax,
    /// The encoding of `source`, which is UTF-8 for a UTF-16 file.
    pub encoding: Encoding,
    /// The records above the header, and their number.
    pub preamble: Vec<u8>,
    pub skip: usize,
    pub header: Option<Arc<Record>>,
    /// The number of data rows. Their ids are their numbers in `index`.
    pub rows: usize,
    /// The number of columns. Their ids are their field numbers.
    pub width: usize,
    /// Blank lines and comments after the last row.
    pub trailer: Vec<u8>,
    /// The last byte of a UTF-16 file of odd length.
    pub odd_byte: Option<u8>,
    pub ends_in_newline: bool,
    /// Whether the last field of the file opens a quote that it never closes.
    pub is_unclosed: bool,
    pub habits: Habits,
    pub doubts: Vec<Doubt>,
    pub warnings: Vec<Warning>,
    pub survey: Survey,
    /// A value that seems to lie in several cells, in a reading that the user has not confirmed.
    pub split_value: Option<Warning>,
    pub stamp: Option<Stamp>,
    pub import: Import,
    /// The length of the text, which is that of the file unless it was unpacked.
    pub byte_len: u64,
    pub is_partial: bool,
    pub tuning: Tuning,
    pub row_ids: IdCounter,
    pub column_ids: IdCounter,
    pub cache: Mutex<Cache>,
}

/// Hands out ids for all snapshots, so that one is never reused after an undo.
pub(in crate::table) struct IdCounter(AtomicU32);

impl IdCounter {
    pub fn after(taken: usize) -> Self {
        Self(AtomicU32::new(taken as u32))
    }

    pub fn take(&self, count: usize) -> Result<Range<u32>> {
        let advance = |next: u32| next.checked_add(u32::try_from(count).ok()?);
        match self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, advance) {
            Ok(first) => Ok(first..first + count as u32),
            Err(_) => Err(Error::Refused(
                "Too much has been added since this file was opened. Save it and reopen it".into(),
            )),
        }
    }
}

/// One record's bytes, line end included, and where its fields end.
pub(in crate::table) struct Record {
    pub bytes: Vec<u8>,
    pub ends: Vec<u32>,
}

impl Record {
    pub fn parse(bytes: Vec<u8>, syntax: &Syntax) -> Self {
        let mut ends = Vec::new();
        syntax.split(split_line_end(&bytes).0, &mut ends);
        Self { bytes, ends }
    }
}

/// A record's bytes and where its fields end. A new row has neither.
#[derive(Clone, Copy, Default)]
pub(in crate::table) struct Fields<'a> {
    pub record: &'a [u8],
    pub(super) ends: &'a [u32],
    /// Whether the record has more fields, which have not been looked for.
    pub(super) is_cut: bool,
    /// Whether the record is valid UTF-8, in which a closing quote always ends its field.
    pub(super) is_simple: bool,
}

impl<'a> Fields<'a> {
    pub fn of(record: &'a Record) -> Self {
        Self { record: &record.bytes, ends: &record.ends, ..Self::default() }
    }

    /// `ends` is scratch space.
    #[inline(always)]
    pub fn parse(record: &'a [u8], syntax: &Syntax, ends: &'a mut Vec<u32>) -> Self {
        syntax.split(split_line_end(record).0, ends);
        Self { record, ends, ..Self::default() }
    }

    #[inline]
    pub fn is_cut(self) -> bool {
        self.is_cut
    }

    /// Where in the record a field that was found ends.
    #[inline]
    pub fn end_of(self, field: usize) -> usize {
        self.ends[field] as usize
    }

    /// Where in the record it starts.
    #[inline]
    pub fn start_of(self, field: usize) -> usize {
        field.checked_sub(1).map_or(0, |before| self.end_of(before) + 1)
    }

    /// A field that lies past a cut.
    #[cold]
    pub fn beyond(self, field: usize, syntax: &Syntax) -> Option<&'a [u8]> {
        Fields::parse(self.record, syntax, &mut Vec::new())
            .span(field)
            .map(|span| &self.record[span])
    }

    #[inline]
    fn span(self, field: usize) -> Option<Range<usize>> {
        (field < self.ends.len()).then(|| self.start_of(field)..self.end_of(field))
    }

    /// A field's text, if it can be had without looking at its bytes.
    #[inline(always)]
    pub fn simple_text(self, field: usize, syntax: &Syntax) -> Option<&'a str> {
        let text = match self.get(field).filter(|_| self.is_simple)? {
            [first, text @ .., last] if *first == syntax.quote && *last == syntax.quote => text,
            [first, ..] if *first == syntax.quote => return None,
            text => text,
        };
        // SAFETY: a simple record has been checked to be UTF-8, and is cut here only beside ASCII.
        Some(unsafe { str::from_utf8_unchecked(text) })
    }

    /// The bytes of some neighbouring fields, with the delimiters between them.
    #[inline]
    pub fn run(self, fields: Range<usize>) -> &'a [u8] {
        &self.record[self.start_of(fields.start)..self.end_of(fields.end - 1)]
    }

    #[inline]
    pub fn get(self, field: usize) -> Option<&'a [u8]> {
        self.span(field).map(|span| &self.record[span])
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.len()).filter_map(move |field| self.get(field))
    }

    #[inline]
    pub fn len(self) -> usize {
        debug_assert!(!self.is_cut);
        self.ends.len()
    }

    pub fn is_blank(self) -> bool {
        matches!(self.ends, [0]) && !self.is_cut
    }
}

#[derive(Default)]
pub(in crate::table) struct Cache {
    records: HashMap<usize, Arc<Record>>,
    bytes: usize,
}

impl Base {
    /// The bytes of `rows`, which are in `block`, exactly as they were when the file was opened.
    pub fn read<'a>(
        &'a self,
        block: &Block,
        rows: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        match &self.source {
            Source::Memory(bytes) => Ok(&bytes[block.offset as usize..][block.span(rows)]),
            Source::Disk(_) => self.fetch(block, rows, buffer).map(|span| &buffer[span]),
        }
    }

    /// Like [`Base::read`], but the bytes become all that is in `out`.
    pub fn copy(&self, block: &Block, rows: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        if let Source::Memory(bytes) = &self.source {
            bytes[block.offset as usize..][block.span(rows)].clone_into(out);
        } else {
            let span = self.fetch(block, rows, out)?;
            out.truncate(span.end);
            out.drain(..span.start);
        }
        Ok(())
    }

    /// Reads `rows` from disk into `buffer`, and tells where in it they are.
    fn fetch(
        &self,
        block: &Block,
        rows: Range<usize>,
        buffer: &mut Vec<u8>,
    ) -> Result<Range<usize>> {
        let span = block.span(rows);
        if !self.source.was_touched() {
            self.source
                .read(block.offset + span.start as u64..block.offset + span.end as u64, buffer)?;
            if self.source.is_untouched() {
                return Ok(0..span.len());
            }
        }
        // Appending, renaming or touching leaves these bytes good; only the checksum can tell.
        if crc32fast::hash(self.source.read(block.offset..block.end(), buffer)?) != block.checksum {
            return Err(self.source.changed());
        }
        Ok(span)
    }

    /// Visits those of `rows` that are in `block`, in order, with one read unless they are few.
    pub fn visit(
        &self,
        block: &Block,
        rows: &RowSet,
        buffer: &mut Vec<u8>,
        mut visit: impl FnMut(usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let rows = rows.within(block.rows());
        let bounds = rows.bounds();
        if rows.is_empty() {
            return Ok(());
        }
        let span = block.span(bounds.clone());
        if self.is_sparse(block, bounds.clone(), rows.len()) {
            return rows
                .iter()
                .try_for_each(|row| visit(row, self.read(block, row..row + 1, buffer)?));
        }
        let bytes = self.read(block, bounds, buffer)?;
        rows.iter().try_for_each(|row| {
            let Range { start, end } = block.span(row..row + 1);
            visit(row, &bytes[start - span.start..end - span.start])
        })
    }

    /// Whether `count` of `rows` are better read one by one than with all that lies between them.
    pub fn is_sparse(&self, block: &Block, rows: Range<usize>, count: usize) -> bool {
        let skipped = block.span(rows.clone()).len() / rows.len().max(1) * (rows.len() - count);
        count * BYTES_PER_CALL < skipped && !self.source.was_touched()
    }

    /// Splits a batch of rows in `bytes`, each at least as far as its first `fields`.
    pub fn split_rows(&self, bytes: &[u8], fields: usize, splits: &mut Splits) {
        self.syntax.split_rows(
            bytes,
            if fields < self.width { fields } else { usize::MAX },
            splits,
        );
    }

    /// Some rows' bytes, made ready for reading many of their cells.
    pub fn checked<'a>(&self, bytes: &'a [u8]) -> Bytes<'a> {
        Bytes::checked(bytes, self.encoding == Encoding::UTF_8)
    }

    /// One parsed row, from the cache if it was asked for lately.
    pub fn record(&self, row: usize) -> Result<Arc<Record>> {
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(record) = cache().records.get(&row) {
            return Ok(record.clone());
        }
        let bytes = self.read(self.index.block_of(row), row..row + 1, &mut Vec::new())?.to_vec();
        let record = Arc::new(Record::parse(bytes, &self.syntax));
        let mut cache = cache();
        if cache.records.len() >= CACHED_ROWS || cache.bytes >= CACHED_BYTES {
            *cache = Cache::default();
        }
        cache.bytes += record.bytes.len() + size_of_val(record.ends.as_slice());
        cache.records.insert(row, record.clone());
        Ok(record)
    }

    /// The mean length of a row, at least 1.
    pub fn row_bytes(&self) -> usize {
        (self.source.len() / self.index.rows.max(1) as u64).max(1) as usize
    }

    /// The text of a field. Invalid bytes read as U+FFFD.
    #[inline(always)]
    pub fn text<'a>(&self, field: &'a [u8]) -> Cow<'a, str> {
        match self.syntax.plain_text(field) {
            Some(text) => Cow::Borrowed(text),
            None => self.any_text(field),
        }
    }

    fn any_text<'a>(&self, field: &'a [u8]) -> Cow<'a, str> {
        match self.syntax.unquote(field) {
            Cow::Borrowed(bytes) => self.decode(bytes),
            Cow::Owned(bytes) => Cow::Owned(self.decode(&bytes).into_owned()),
        }
    }

    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        self.encoding.decode(bytes)
    }
}
