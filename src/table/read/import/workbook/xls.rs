//! Excel 5 to 2003. calamine reads the cells, and a second look finds their number formats.

use std::io::Read;
use std::sync::Arc;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};

use super::super::job::{Job, Stream, damaged, encrypted};
use super::super::rows::Cells;
use super::super::{Conversion, Foreign, Sheet, SheetSize};
use super::style::{Style, Styles};
use super::xlsb::Fields;
use super::{Losses, choose, conclude, merge};
use crate::table::read::Source;
use crate::table::support::{Error, MAX_XLS_BYTES, MAX_XLS_CELLS, Result};

const FORMULA: u64 = 0x06;
const END: u64 = 0x0a;
const PASSWORD: u64 = 0x2f;
const SHEET: u64 = 0x85;
const PACKED_NUMBERS: u64 = 0xbd;
const STYLE: u64 = 0xe0;
const NUMBER: u64 = 0x203;
const PACKED_NUMBER: u64 = 0x27e;
const FORMAT: u64 = 0x41e;
const BEGIN: u64 = 0x809;
/// It is read whole and cannot be stopped, so a larger one gets no preview.
const PREVIEW_BYTES: u64 = 2 << 20;

pub fn read(source: &Arc<Source>, job: &Job<'_>, out: &mut Conversion<'_>) -> Result<()> {
    let mut container = cfb::CompoundFile::open(Stream::buffered(source))?;
    if container.is_stream("EncryptedPackage") {
        return Err(encrypted());
    }
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| container.is_stream(name)) else {
        return Err(Error::Refused("it is an Office file with no workbook in it".into()));
    };
    if source.len() > MAX_XLS_BYTES {
        return Err(too_much(format!("{} MiB", MAX_XLS_BYTES >> 20)));
    } else if job.is_preview && source.len() > PREVIEW_BYTES {
        return Err(Error::Cancelled);
    }
    let mut stream = Vec::new();
    container.open_stream(name)?.take(MAX_XLS_BYTES).read_to_end(&mut stream)?;
    let losses = read_sheet(source, &stream, job, out);
    conclude(Foreign::Xls, losses, out)
}

fn too_much(limit: String) -> Error {
    Error::Refused(format!("it is past the limit for an xls workbook, {limit}. Save it as xlsx"))
}

fn failed(error: XlsError) -> Error {
    match error {
        XlsError::Password => encrypted(),
        XlsError::CellLimitExceeded { .. } => too_much(format!("{MAX_XLS_CELLS} cells")),
        other => damaged(other),
    }
}

/// Visits the records from `start` to the end of what begins there, but not those of a chart in it.
fn records(
    stream: &[u8],
    start: usize,
    mut visit: impl FnMut(u64, Fields<'_>) -> Result<()>,
) -> Result<()> {
    let (mut rest, mut depth) = (Fields(stream.get(start..).unwrap_or_default()), 0);
    loop {
        let (kind, len) = (rest.number(2)?, rest.index(2)?);
        let fields = Fields(rest.take(len)?);
        depth += i32::from(kind == BEGIN) - i32::from(kind == END);
        match depth {
            ..=0 => return Ok(()),
            1 => visit(kind, fields)?,
            _ => {}
        }
    }
}

/// The styles, and where each sheet starts.
fn read_globals(stream: &[u8]) -> Result<(Styles, Vec<usize>)> {
    let (mut styles, mut starts, mut is_unicode) = (Styles::default(), Vec::new(), true);
    records(stream, 0, |kind, mut fields| {
        match kind {
            BEGIN => is_unicode = fields.number(2)? != 0x500,
            PASSWORD => return Err(encrypted()),
            SHEET => starts.push(fields.index(4)?),
            STYLE => styles.formats.push((fields.number(4)? >> 16) as u16),
            FORMAT => {
                let (id, len) = (fields.number(2)?, fields.index(1 + usize::from(is_unicode))?);
                let mut code = String::new();
                if is_unicode && fields.number(1).is_ok_and(|flags| flags & 1 == 1) {
                    fields.wide(len.min(fields.0.len() / 2), &mut code)?;
                } else {
                    code.extend(fields.0.iter().take(len).map(|byte| char::from(*byte)));
                }
                styles.defined.insert(id as u16, Style::of_code(&code));
            }
            _ => {}
        }
        Ok(())
    })?;
    styles.resolve();
    Ok((styles, starts))
}

/// The row, column and style of each number that is not plain, in order.
fn styled_cells(
    stream: &[u8],
    start: usize,
    styles: &Styles,
    losses: &mut Losses,
) -> Result<Vec<((u16, u16), Style)>> {
    let mut found = Vec::new();
    records(stream, start, |kind, mut fields| {
        if matches!(kind, FORMULA | NUMBER | PACKED_NUMBER | PACKED_NUMBERS) {
            losses.formulas += usize::from(kind == FORMULA);
            let (row, first) = (fields.number(2)? as u16, fields.number(2)? as u16);
            let count = if kind == PACKED_NUMBERS { fields.0.len() / 6 } else { 1 };
            for (column, cell) in (first..=u16::MAX).zip(fields.0.chunks(6)).take(count) {
                let style = styles.get(Fields(cell).index(2)?);
                found.extend((style != Style::Plain).then_some(((row, column), style)));
            }
        }
        Ok(())
    })?;
    found.sort_by_key(|(place, _)| *place);
    Ok(found)
}

fn read_sheet(
    source: &Arc<Source>,
    stream: &[u8],
    job: &Job<'_>,
    out: &mut Conversion<'_>,
) -> Result<Losses> {
    let (mut styles, starts) = read_globals(stream)?;
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let mut book = Xls::new_with_options(Stream::buffered(source), options).map_err(failed)?;
    styles.is_1904 = book.has_1904_epoch();
    let mut listed: Vec<_> = book.sheets_metadata().iter().cloned().zip(starts).collect();
    listed.retain(|(sheet, _)| sheet.typ == SheetType::WorkSheet);
    for (sheet, _) in &listed {
        job.watch.check()?;
        let end = book.worksheet_range(&sheet.name).map_err(failed)?.end();
        let (rows, columns) = end.map_or((0, 0), |(row, column)| (row + 1, column + 1));
        out.import.sheets.push(Sheet {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
            size: SheetSize::Cells(rows as usize, columns as usize),
        });
    }
    let ((sheet, start), mut losses) = (&listed[choose(out)?], Losses::default());
    let styled = styled_cells(stream, *start, &styles, &mut losses)?;
    let place = |(row, column): (u32, u32)| (row as usize, column as usize);
    for range in book.merge_cells_by_sheet_name(&sheet.name).map_err(failed)? {
        merge(&mut out.rows.merges, place(range.start), place(range.end))?;
    }
    let range = book.worksheet_range(&sheet.name).map_err(failed)?;
    let (top, left) = range.start().map_or((0, 0), place);
    let (mut cells, mut line) = (Cells::default(), Vec::new());
    for (row, values) in (top..).zip(range.rows()) {
        job.advance((row - top) as u64, range.height() as u64)?;
        for (column, value) in (left..).zip(values) {
            let mut number = |value| {
                let at = styled.binary_search_by_key(&(row as u16, column as u16), |it| it.0);
                let style = at.map_or(Style::Plain, |at| styled[at].1);
                styles.number(&mut cells.text, value, style, &mut losses);
            };
            match value {
                Data::Int(value) => number(*value as f64),
                Data::Float(value) => number(*value),
                Data::DateTime(value) => number(value.as_f64()),
                Data::String(text) => cells.text.push_str(text),
                Data::Empty => {}
                other => cells.text.push_str(&other.to_string()),
            }
            cells.put(column)?;
        }
        let fields = cells.take(&mut line);
        out.rows.place(row, &line, fields)?;
    }
    Ok(losses)
}
