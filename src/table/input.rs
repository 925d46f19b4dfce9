//! Reading a file's bytes into the parts of a table: title lines, header, rows and blank tail.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::UTF_8;

use super::base::{Base, Ids, Record};
use super::detect::{self, Detected};
use super::habits::Habits;
use super::index::{Index, Indexer};
use super::limits::{MAX_COLUMNS, MAX_PIPED_BYTES, Tuning};
use super::row::Fields;
use super::source::Source;
use super::syntax::{Syntax, split_line_end};
use super::{Error, Overrides, Result, RowSet, Stamp, Table, Watch, utf16, warning};

pub(super) const UTF_8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// Bytes that are about to become a table.
pub(super) struct Input {
    pub source: Source,
    pub stamp: Option<Stamp>,
    pub is_partial: bool,
    pub tuning: Tuning,
}

impl Input {
    pub fn bytes(bytes: Vec<u8>, tuning: Tuning) -> Self {
        Self { source: Source::Memory(bytes), stamp: None, is_partial: false, tuning }
    }

    pub fn file(path: &Path, tuning: Tuning, watch: &dyn Watch) -> Result<Self> {
        let file = File::open(path).map_err(Error::io("open", path))?;
        let metadata = file.metadata().map_err(Error::io("read", path))?;
        let stamp = metadata.is_file().then(|| Stamp::from(&metadata));
        let source = if metadata.is_file() && metadata.len() > tuning.memory {
            Source::on_disk(file, path)?
        } else {
            let mut bytes = Vec::with_capacity(stamp.map_or(0, |stamp| stamp.byte_len() as usize));
            let mut read =
                || (&file).take(4 << 20).read_to_end(&mut bytes).map(|n| (n, bytes.len()));
            while let (1.., total) = read().map_err(Error::io("read", path))? {
                watch.check()?;
                if stamp.is_none() && total > MAX_PIPED_BYTES {
                    return Err(Error::Refused(format!(
                        "{} gave more than {} MB. Write it to a file and open that",
                        path.display(),
                        MAX_PIPED_BYTES >> 20
                    )));
                }
            }
            Source::Memory(bytes)
        };
        Ok(Self { source, stamp, is_partial: false, tuning })
    }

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
        self.read(detected, None, watch)
    }

    /// Reads with a known dialect. `shape` is the rows and columns of the table these bytes were
    /// written from, which they alone do not tell if its last rows or columns were blank.
    pub fn read(
        self,
        detected: Detected,
        shape: Option<(usize, usize)>,
        watch: &dyn Watch,
    ) -> Result<Table> {
        let Self { mut source, stamp, is_partial, tuning } = self;
        let Detected { mut dialect, skip, doubts } = detected;
        dialect.check()?;
        let byte_len = stamp.map_or(source.len(), |stamp| stamp.byte_len());
        let mut odd_byte = None;
        if utf16::is_utf16(dialect.encoding) {
            (source, odd_byte) = utf16::narrow(&source, dialect.encoding, &tuning, watch)?;
        }
        let (encoding, syntax) =
            (utf16::held_as(dialect.encoding), Syntax::new(&dialect, tuning.kernel));
        let copy = |range| source.read(range, &mut Vec::new()).map(<[u8]>::to_vec);
        dialect.bom = encoding == UTF_8 && copy(0..source.len().min(3))? == UTF_8_BOM;
        let start = if dialect.bom { UTF_8_BOM.len() as u64 } else { 0 };

        let indexer =
            Indexer { source: &source, syntax, encoding, chunk: tuning.chunk, is_partial, watch };
        let (header_start, skip) = indexer.skip(start, skip)?;
        if start == source.len() && shape.is_none() {
            // The names given to the columns of an empty file need somewhere to go.
            dialect.header_row = 1;
        }
        let (rows_start, headers) =
            indexer.skip(header_start, usize::from(dialect.header_row > 0))?;
        let header = match headers {
            0 => None,
            _ => Some(Arc::new(Record::parse(copy(header_start..rows_start)?, &syntax))),
        };
        let index = indexer.index(rows_start)?;
        let width = (index.widest)
            .max(header.as_ref().map_or(0, |header| header.ends.len()))
            .max(shape.map_or(0, |(_, columns)| columns));
        if width > MAX_COLUMNS {
            return Err(Error::Refused(format!(
                "A row has {width} cells, and the limit is {MAX_COLUMNS}. \
                 If the delimiter is wrong, open the file with another"
            )));
        }

        let kept = shape.map_or(if width > 1 { 0 } else { index.rows }, |(rows, _)| rows);
        let (rows, rows_end) = without_blank_tail(&index, &source, kept, rows_start, watch)?;
        let last_start = match rows.checked_sub(1) {
            Some(last) => index.block_of(last).offset + index.block_of(last).start_of(last) as u64,
            None => header_start,
        };
        let last = Record::parse(copy(last_start..rows_end)?, &syntax);
        let last_field = Fields::of(&last).iter().last().unwrap_or_default();
        let (content, line_end) = split_line_end(&last.bytes);
        let unclosed = syntax
            .is_unclosed(last_field)
            .then(|| last_start + (content.len() - last_field.len()) as u64);

        let preamble = copy(start..header_start)?;
        let final_record = if last.bytes.is_empty() { &preamble } else { &last.bytes };
        let mut base = Base {
            ends_in_newline: !line_end.is_empty()
                || final_record.last().is_none_or(|byte| b"\r\n".contains(byte)),
            trailer: if is_partial { Vec::new() } else { copy(rows_end..source.len())? },
            row_ids: Ids::after(rows),
            column_ids: Ids::after(width),
            habits: Habits::default(),
            cache: Default::default(),
            source,
            index,
            dialect,
            syntax,
            encoding,
            preamble,
            skip,
            header,
            rows,
            width,
            odd_byte,
            is_unclosed: unclosed.is_some(),
            doubts,
            warnings: Vec::new(),
            stamp,
            byte_len,
            is_partial,
            tuning,
        };
        base.habits = Habits::of(&base)?;
        let indexer = Indexer {
            source: &base.source,
            syntax,
            encoding,
            chunk: tuning.chunk,
            is_partial,
            watch,
        };
        base.warnings = warning::find(&base, &indexer, header_start, unclosed)?;
        if !base.source.is_untouched() {
            base.confirm(start, header_start, watch)?;
        }
        Ok(Table::from_base(Arc::new(base)))
    }
}

impl Base {
    /// Reads everything again, to be sure that a file touched while it was indexed only grew.
    fn confirm(&self, start: u64, header_start: u64, watch: &dyn Watch) -> Result<()> {
        let (mut buffer, header) = (Vec::new(), self.header.as_ref().map_or(&[][..], |h| &h.bytes));
        let top = self.source.read(start..header_start + header.len() as u64, &mut buffer)?;
        if top != [&self.preamble, header].concat() {
            return Err(self.source.changed());
        }
        let rows = RowSet::all(self.rows);
        self.index.blocks.iter().try_for_each(|block| {
            watch.check()?;
            self.visit(block, &rows, &mut buffer, |_, _| Ok(()))
        })
    }
}

/// The number of rows before the blank lines that end the file, at least `kept`, and their end.
fn without_blank_tail(
    index: &Index,
    source: &Source,
    kept: usize,
    rows_start: u64,
    watch: &dyn Watch,
) -> Result<(usize, u64)> {
    let mut buffer = Vec::new();
    for block in index.blocks.iter().rev() {
        watch.check()?;
        let bytes = source.read(block.offset..block.end(), &mut buffer)?;
        let is_blank = |row| split_line_end(&bytes[block.span(row..row + 1)]).0.is_empty();
        if let Some(last) = block.rows().rfind(|&row| row < kept || !is_blank(row)) {
            return Ok((last + 1, block.offset + block.start_of(last + 1) as u64));
        }
    }
    Ok((0, rows_start))
}
