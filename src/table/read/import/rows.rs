//! Turning cells into CSV in which every row is as wide as the widest.

use std::ops::{Range, RangeInclusive};

use super::job::{Job, damaged, too_large};
use super::spool::Spool;
use crate::table::read::Source;
use crate::table::support::{Error, MAX_COLUMNS, MAX_IMPORTED_ROW_BYTES, Result};

/// Appends `text` as a field, in quotes if it needs them.
#[inline]
pub fn push_field(out: &mut Vec<u8>, text: &str) {
    let is_special = |found, byte: &u8| found | matches!(byte, b',' | b'"' | b'\n' | b'\r');
    if !text.as_bytes().iter().fold(false, is_special) && !text.starts_with('\u{feff}') {
        return out.extend_from_slice(text.as_bytes());
    }
    out.push(b'"');
    for part in text.split_inclusive('"') {
        out.extend_from_slice(part.as_bytes());
        out.extend(part.ends_with('"').then_some(b'"'));
    }
    out.push(b'"');
}

/// The cells of one row, in any order. It is used again for the next.
#[derive(Default)]
pub struct Cells {
    /// The cells' texts. Append one, then [`Cells::put`] it.
    pub text: String,
    spans: Vec<(usize, Range<usize>)>,
}

impl Cells {
    /// Makes what was appended since the last call the cell of `column`.
    #[inline]
    pub fn put(&mut self, column: usize) -> Result<()> {
        let start = self.spans.last().map_or(0, |(_, span)| span.end);
        if start == self.text.len() {
            return Ok(());
        } else if column >= MAX_COLUMNS || self.spans.len() >= MAX_COLUMNS {
            return Err(too_wide());
        } else if self.text.len() > MAX_IMPORTED_ROW_BYTES {
            return Err(too_large("one of its rows", MAX_IMPORTED_ROW_BYTES));
        }
        self.spans.push((column, start..self.text.len()));
        Ok(())
    }

    /// Replaces `line` with the fields, returns their number, and starts the next row.
    pub fn take(&mut self, line: &mut Vec<u8>) -> usize {
        line.clear();
        self.append_to(line)
    }

    fn append_to(&mut self, out: &mut Vec<u8>) -> usize {
        if !self.spans.is_sorted_by_key(|(column, _)| *column) {
            self.spans.sort_by_key(|(column, _)| *column);
        }
        let mut fields = 0;
        // Of two cells in one place, a spreadsheet shows the later.
        for (column, span) in self.spans.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
            out.resize(out.len() + column + 1 - fields.max(1), b',');
            push_field(out, &self.text[span.clone()]);
            fields = column + 1;
        }
        self.text.clear();
        self.spans.clear();
        fields
    }
}

pub fn too_wide() -> Error {
    Error::Refused(format!("it has more than {MAX_COLUMNS} columns"))
}

/// Some rows of a sheet, made on one thread for [`Rows::append`] on another.
#[derive(Default)]
pub struct Lines {
    bytes: Vec<u8>,
    /// Of each row: its number from 0 if it has one, its fields, and where its bytes end.
    rows: Vec<(Option<usize>, usize, usize)>,
}

impl Lines {
    pub fn push(&mut self, number: Option<usize>, cells: &mut Cells) -> Result<()> {
        let fields = cells.append_to(&mut self.bytes);
        self.rows.push((number, fields, self.bytes.len()));
        match self.bytes.len() > MAX_IMPORTED_ROW_BYTES {
            true => Err(too_large("a short stretch of its rows", MAX_IMPORTED_ROW_BYTES)),
            false => Ok(()),
        }
    }
}

/// A merged range, from 0. Only its first cell keeps its value.
pub struct Merge {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

/// The rows of a converted table.
pub struct Rows<'a> {
    spool: Spool<'a>,
    count: usize,
    width: usize,
    /// For each time that the table grew wider: how many rows it had, and their width.
    narrower: Vec<(usize, usize)>,
    /// The number of the sheet's row that comes next, unless it has its own.
    next: usize,
    margin: usize,
    /// Names to put above the rows.
    pub header: Option<Vec<String>>,
    pub merges: Vec<Merge>,
}

impl<'a> Rows<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let (spool, narrower, merges) = (Spool::new(job), Vec::new(), Vec::new());
        Self { spool, count: 0, width: 0, narrower, next: 0, margin: 0, header: None, merges }
    }

    /// The rows and columns so far.
    pub fn size(&self) -> (usize, usize) {
        (self.count, self.width)
    }

    /// How many empty rows a sheet starts with.
    pub fn margin(&self) -> usize {
        self.margin
    }

    pub fn widen(&mut self, width: usize) {
        if width > self.width && self.count > 0 {
            self.narrower.push((self.count, self.width));
        }
        self.width = self.width.max(width);
    }

    /// Adds a row of so many `fields`, which lacks its line end.
    pub fn push(&mut self, line: &[u8], fields: usize) -> Result<()> {
        self.widen(fields.max(1));
        end_line(&mut self.spool.bytes, line, fields, self.width);
        self.settle(1)
    }

    /// Adds `count` whole rows of the table's width.
    #[cfg(feature = "parquet")]
    pub fn push_whole(&mut self, lines: &[u8], count: usize) -> Result<()> {
        self.spool.bytes.extend_from_slice(lines);
        self.settle(count)
    }

    fn settle(&mut self, added: usize) -> Result<()> {
        self.count += added;
        self.spool.job.check_rows(self.count as u64)?;
        self.spool.settle()?;
        if self.spool.job.has_enough(self.spool.len()) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Adds the row of a sheet with this `number`. Empty ones count only if another follows.
    pub fn place(&mut self, number: usize, line: &[u8], fields: usize) -> Result<()> {
        self.spool.job.check_rows(number as u64)?;
        self.next = number + 1;
        if fields == 0 {
            return Ok(());
        } else if number < self.count {
            return Err(damaged(format!("row {} comes after row {}", number + 1, self.count)));
        } else if self.count == 0 {
            self.margin = number;
        }
        self.widen(fields);
        // A value in a far corner is refused before the commas up to it are written.
        self.spool.job.check_bytes((number as u64).saturating_mul(self.width as u64))?;
        (self.count..number).try_for_each(|_| self.push(&[], 0))?;
        self.push(line, fields)
    }

    pub fn append(&mut self, lines: &Lines) -> Result<()> {
        self.widen(lines.rows.iter().map(|(_, fields, _)| *fields).max().unwrap_or(0));
        let mut start = 0;
        lines.rows.iter().try_for_each(|&(number, fields, end)| {
            let line = &lines.bytes[std::mem::replace(&mut start, end)..end];
            self.place(number.unwrap_or(self.next), line, fields)
        })
    }

    /// The text, its records and its columns. It is copied if earlier rows have to change.
    pub fn finish(mut self) -> Result<(Source, usize, usize)> {
        let names = self.header.take().filter(|names| !names.is_empty());
        self.widen(names.as_ref().map_or(0, Vec::len));
        let Self { spool, count, width, narrower, mut merges, .. } = self;
        let (mut out, job) = (Spool::new(spool.job), spool.job);
        let source = spool.finish()?;
        if names.is_none() && narrower.is_empty() && merges.is_empty() {
            return Ok((source, count, width));
        }
        if let Some(names) = &names {
            let line = header_line(names);
            end_line(&mut out.bytes, &line, names.len(), width);
        }
        merges.sort_by_key(|merge| std::cmp::Reverse(*merge.rows.start()));
        let (mut widths, mut row) = (narrower.iter().peekable(), 0);
        let (mut open, mut cleared) = (Vec::new(), Vec::new());
        each_line(&source, job, |line| {
            while widths.next_if(|(end, _)| *end <= row).is_some() {}
            let fields = widths.peek().map_or(width, |(_, width)| *width);
            open.retain(|merge: &Merge| merge.rows.contains(&row));
            while let Some(merge) = merges.pop_if(|merge| *merge.rows.start() <= row) {
                open.push(merge);
            }
            if open.len() > MAX_COLUMNS {
                return Err(damaged("its merged ranges overlap"));
            } else if !open.is_empty() {
                job.watch.check()?;
                clear_covered(line, row, &mut open, &mut cleared);
            }
            let line = if open.is_empty() { line } else { &cleared };
            end_line(&mut out.bytes, if line == b"\"\"" { &[] } else { line }, fields, width);
            row += 1;
            out.settle()
        })?;
        Ok((out.finish()?, count + usize::from(names.is_some()), width))
    }
}

pub fn header_line(names: &[String]) -> Vec<u8> {
    let mut line = Vec::new();
    for name in names {
        push_field(&mut line, name);
        line.push(b',');
    }
    line.pop();
    line
}

#[inline]
fn end_line(out: &mut Vec<u8>, line: &[u8], fields: usize, width: usize) {
    // Other programs skip a blank line.
    out.extend_from_slice(if line.is_empty() && width == 1 { b"\"\"" } else { line });
    out.resize(out.len() + width - fields.max(1), b',');
    out.push(b'\n');
}

/// Copies `line` to `out`, without the values that merged ranges hide.
fn clear_covered(line: &[u8], row: usize, merges: &mut [Merge], out: &mut Vec<u8>) {
    merges.sort_by_key(|merge| *merge.columns.start());
    let (mut merges, mut is_quoted) = (merges.iter().peekable(), false);
    let fields = line.split(|byte| {
        is_quoted ^= *byte == b'"';
        *byte == b',' && !is_quoted
    });
    out.clear();
    for (column, field) in fields.enumerate() {
        while merges.next_if(|merge| *merge.columns.end() < column).is_some() {}
        let covers = |merge: &&Merge| {
            merge.columns.contains(&column)
                && (row, column) != (*merge.rows.start(), *merge.columns.start())
        };
        out.extend_from_slice(if merges.peek().is_some_and(covers) { &[] } else { field });
        out.push(b',');
    }
    out.pop();
}

/// Visits the rows of text that [`Rows`] wrote, without their line ends.
fn each_line(
    source: &Source,
    job: &Job<'_>,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (mut at, mut size, mut buffer) = (0, job.tuning.chunk as u64, Vec::new());
    while at < source.len() {
        job.watch.check()?;
        let bytes = source.read(at..source.len().min(at + size), &mut buffer)?;
        let (mut start, mut is_quoted) = (0, false);
        for found in memchr::memchr2_iter(b'"', b'\n', bytes) {
            is_quoted ^= bytes[found] == b'"';
            if bytes[found] == b'\n' && !is_quoted {
                visit(&bytes[start..found])?;
                start = found + 1;
            }
        }
        at += start as u64;
        size *= if start == 0 { 2 } else { 1 };
    }
    Ok(())
}
