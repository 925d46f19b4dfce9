//! Reading a file's bytes into the parts of a table: title lines, header, rows and footer.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::base::{Base, Fields, IdCounter, Record};
use super::detect::{Detected, Doubt};
use super::habits::Habits;
use super::index::Indexer;
use super::survey::{Survey, survey};
use super::syntax::Syntax;
use super::{Encoding, Import, Source, Tuning, UTF_8_BOM, footer, split_line_end, utf16};
use crate::table::support::{Error, MAX_COLUMNS, MAX_PIPED_BYTES, Result, RowSet, Stamp, Watch};

/// Bytes that are about to become a table.
pub(in crate::table) struct Input {
    pub source: Source,
    pub stamp: Option<Stamp>,
    pub is_partial: bool,
    pub tuning: Tuning,
    /// See [`Syntax::drops_stray_quotes`].
    pub drops_stray_quotes: bool,
    /// If `source` has been made UTF-8 from UTF-16: the length that it had, and its odd byte.
    pub narrowed: Option<(u64, Option<u8>)>,
}

impl Input {
    pub fn new(source: Source, stamp: Option<Stamp>, tuning: Tuning) -> Self {
        Self { source, stamp, is_partial: false, tuning, drops_stray_quotes: false, narrowed: None }
    }

    pub fn bytes(bytes: Vec<u8>, tuning: Tuning) -> Self {
        Self::new(Source::Memory(bytes), None, tuning)
    }

    /// The bytes that `base` was read from, to read them in another way.
    pub fn again(base: Base) -> Self {
        let narrowed = Some((base.byte_len, base.odd_byte));
        Self {
            is_partial: base.is_partial,
            narrowed,
            ..Self::new(base.source, base.stamp, base.tuning)
        }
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
                        "{} gave more than {} MiB. Write it to a file and open that",
                        path.display(),
                        MAX_PIPED_BYTES >> 20
                    )));
                }
            }
            Source::Memory(bytes)
        };
        Ok(Self::new(source, stamp, tuning))
    }

    /// Reads with a known dialect. `shape` is the rows and columns of the table these bytes were
    /// written from, which they alone do not tell if its last rows or columns were blank.
    pub fn base(
        self,
        detected: Detected,
        shape: Option<(usize, usize)>,
        watch: &dyn Watch,
    ) -> Result<Base> {
        let Self { mut source, stamp, is_partial, tuning, drops_stray_quotes, narrowed } = self;
        let Detected { mut dialect, skip, mut doubts } = detected;
        dialect.check()?;
        let (byte_len, mut odd_byte) =
            narrowed.unwrap_or((stamp.map_or(source.len(), |stamp| stamp.byte_len()), None));
        if utf16::is_utf16(dialect.encoding) && narrowed.is_none() {
            (source, odd_byte) = utf16::narrow(&source, dialect.encoding, &tuning, watch)?;
        }
        let (encoding, mut syntax) =
            (utf16::held_as(dialect.encoding), Syntax::new(&dialect, tuning.kernel));
        syntax.drops_stray_quotes = drops_stray_quotes;
        let copy = |range| source.read(range, &mut Vec::new()).map(<[u8]>::to_vec);
        dialect.bom = encoding == Encoding::UTF_8 && copy(0..source.len().min(3))? == UTF_8_BOM;
        let start = if dialect.bom { UTF_8_BOM.len() as u64 } else { 0 };

        let chunk = tuning.chunk;
        let indexer = Indexer { source: &source, syntax, encoding, chunk, is_partial, watch };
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
        let mut index = indexer.index(rows_start)?;
        let (named, known) = (header.as_ref().map(|it| it.ends.len()), shape.map(|(rows, _)| rows));
        let footer = footer::find(&mut index, &indexer, rows_start, named, known)?;
        if footer.comments > 0 && shape.is_none() {
            let line = indexer.line_at(footer.offset)?;
            let message = format!("The comments from line {line} on are not rows, and stay last.");
            doubts.push(Doubt { message, alternatives: Vec::new() });
        }
        let width =
            (index.widest).max(named.unwrap_or(0)).max(shape.map_or(0, |(_, columns)| columns));
        if width > MAX_COLUMNS {
            return Err(Error::Refused(format!(
                "A row has {width} cells, and the limit is {MAX_COLUMNS}. \
                 If the delimiter is wrong, open the file with another"
            )));
        }

        let (rows, rows_end) = (footer.rows, footer.offset);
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
            row_ids: IdCounter::after(rows),
            column_ids: IdCounter::after(width),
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
            survey: Survey::default(),
            split_value: None,
            stamp,
            import: Import::default(),
            byte_len,
            is_partial,
            tuning,
        };
        base.habits = Habits::of(&base)?;
        let indexer = Indexer { source: &base.source, syntax, encoding, chunk, is_partial, watch };
        (base.survey, base.warnings) = survey(&base, &indexer, header_start, unclosed)?;
        if !base.source.is_untouched() {
            base.confirm(start, header_start, watch)?;
        }
        Ok(base)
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
