//! Parquet. The columns of a batch of rows are decoded on all cores, and then woven into lines.

mod column;
mod schema;
mod values;

use std::io::{BufRead, BufReader};
use std::sync::Arc;

use bytes::Bytes;
use column::{Column, Texts};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use rayon::prelude::*;

use super::job::{Job, Stream, damaged, encrypted, relay, too_large};
use super::json::remark_on_nesting;
use super::rows::{header_line, too_wide};
use super::{Conversion, Foreign};
use crate::table::read::Source;
use crate::table::support::{Error, MAX_COLUMNS, MAX_PARQUET_PAGE_BYTES, Result};

/// How much text a batch should come to.
const BATCH_BYTES: usize = 1 << 20;

/// The file as the decoder reads it. That allocates whatever a page claims, so claims are checked.
struct Pages(Arc<Source>);

impl Length for Pages {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl ChunkReader for Pages {
    type T = BufReader<Stream>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut input = BufReader::with_capacity(1024, Stream::new(&self.0, start));
        // A page's header starts with its kind and its unpacked size, which is doubled for its sign.
        if let [0x15, _, 0x15, rest @ ..] = input.fill_buf()?
            && let Some(last) = rest.iter().take(5).position(|byte| *byte < 0x80)
        {
            let digits = rest[..=last].iter().rev().map(|byte| u64::from(byte & 0x7f));
            check_size(digits.fold(0, |sum, digit| sum << 7 | digit) / 2)?;
        }
        Ok(input)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        check_size(length as u64)?;
        let end = start.checked_add(length as u64).filter(|end| *end <= self.0.len());
        let end = end.ok_or_else(|| ParquetError::EOF("a part lies past the end".into()))?;
        let mut buffer = Vec::new();
        let bytes = self.0.read(start..end, &mut buffer);
        let bytes = bytes.map_err(|error| ParquetError::External(error.into()))?;
        Ok(if let Source::Memory(_) = *self.0 { bytes.to_vec() } else { buffer }.into())
    }
}

fn check_size(bytes: u64) -> Result<(), ParquetError> {
    match bytes > MAX_PARQUET_PAGE_BYTES as u64 {
        true => Err(ParquetError::External(
            too_large("one of its pages", MAX_PARQUET_PAGE_BYTES).into(),
        )),
        false => Ok(()),
    }
}

fn failed(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(damaged, |own| *own),
        ParquetError::NYI(what) => Error::Refused(format!("it uses what is not supported: {what}")),
        ParquetError::General(detail) | ParquetError::EOF(detail) => damaged(detail),
        other => damaged(other),
    }
}

/// Refuses a file that does not end as it should, or whose end tells of encryption. Returns whether
/// a signature follows its footer, as one does if only the columns are encrypted.
fn check_end(source: &Source) -> Result<bool> {
    let (mut buffer, len) = (Vec::new(), source.len());
    // A footer ends in a zero, and a signature has 28 bytes.
    match source.read(len.saturating_sub(37)..len, &mut buffer)? {
        [before @ .., _, _, _, _, b'P', b'A', b'R', b'1'] => {
            Ok(before.len() == 29 && before[0] == 0 && before[28] != 0)
        }
        [.., b'P', b'A', b'R', b'E'] => Err(encrypted()),
        _ => Err(damaged("it starts as a Parquet file, but does not end as one")),
    }
}

pub fn read(source: &Arc<Source>, job: &Job<'_>, out: &mut Conversion<'_>) -> Result<()> {
    (out.import.format, out.has_names) = (Some(Foreign::Parquet), true);
    let is_signed = check_end(source)?;
    convert(source, job, out).map_err(|error| match error {
        Error::Refused(_) if is_signed => encrypted(),
        other => other,
    })
}

fn convert(source: &Arc<Source>, job: &Job<'_>, out: &mut Conversion<'_>) -> Result<()> {
    let file = SerializedFileReader::new(Pages(source.clone())).map_err(failed)?;
    let layout = schema::Layout::of(file.metadata().file_metadata().schema())?;
    if layout.names.len() > MAX_COLUMNS {
        return Err(too_wide());
    } else if layout.names.is_empty() {
        return Ok(());
    }
    out.remarks.extend(remark_on_nesting(layout.has_objects, layout.has_lists));
    let counts = file.metadata().row_groups().iter().map(|it| it.num_rows().max(0) as u64);
    let total = counts.fold(0, u64::saturating_add);
    job.check_rows(total)?;
    out.rows.push(&header_line(&layout.names), layout.names.len())?;

    let (mut groups, mut columns) = (0..file.num_row_groups(), Vec::new());
    let (mut left, mut done, mut batch) = (0, 0, 16);
    let next = || {
        while left == 0 {
            let Some(group) = groups.next() else { return Ok(None) };
            let group = file.get_row_group(group).map_err(failed)?;
            left = group.metadata().num_rows().max(0) as usize;
            let open = layout.columns.iter().map(|node| Column::open(node, &*group));
            columns = open.collect::<Result<Vec<_>>>()?;
        }
        job.advance(done, total)?;
        let rows = left.min(batch);
        let texts = columns.par_iter_mut().map(|column| column.read(rows));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        let bytes: usize = texts.iter().map(|texts| texts.bytes.len()).sum();
        let budget = if job.is_preview { BATCH_BYTES / 16 } else { BATCH_BYTES };
        batch = (rows * budget / bytes.max(1)).clamp(1, batch * 4);
        (left, done) = (left - rows, done + rows as u64);
        Ok(Some((texts, rows)))
    };
    let mut as_hexadecimal = 0;
    relay(
        next,
        |(texts, rows)| {
            let hexadecimal: usize = texts.iter().map(|texts| texts.as_hexadecimal).sum();
            Ok((weave(&texts, rows), rows, hexadecimal))
        },
        |(lines, rows, hexadecimal)| {
            as_hexadecimal += hexadecimal;
            out.rows.push_whole(&lines, rows)
        },
    )?;
    if as_hexadecimal > 0 {
        out.remarks.push("Bytes that are not UTF-8 text are written in hexadecimal.".into());
    }
    Ok(())
}

fn weave(columns: &[Texts], rows: usize) -> Vec<u8> {
    let mut lines = Vec::with_capacity(columns.iter().map(|texts| texts.bytes.len()).sum());
    for row in 0..rows {
        let start = lines.len();
        columns.iter().for_each(|texts| lines.extend_from_slice(texts.field(row)));
        lines.pop();
        lines.extend_from_slice(if lines.len() == start { b"\"\"\n" } else { b"\n" });
    }
    lines
}
