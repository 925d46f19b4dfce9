//! Rows as an Excel workbook in which every cell is text.

use std::io::{self, Seek, Write};

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::{Cells, Excerpt};
use crate::table::{Error, Result, Watch};

const MAX_ROWS: usize = 1_048_576;
const MAX_COLUMNS: usize = 16_384;
/// Counted in UTF-16 units, as Excel does.
const MAX_CELL_LENGTH: usize = 32_767;

/// Writes one sheet, with the header in bold and frozen. Rows pass through a temporary file.
pub fn write(excerpt: &Excerpt<'_>, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
    let header = usize::from(excerpt.table.has_header());
    for (count, most, what) in [
        (excerpt.rows.len(), MAX_ROWS - header, "rows"),
        (excerpt.columns.len(), MAX_COLUMNS, "columns"),
    ] {
        if count > most {
            return Err(Error::Refused(format!(
                "An xlsx sheet holds at most {most} {what}, and there are {count}. \
                 Export fewer {what}, or export as CSV"
            )));
        }
    }

    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet_with_constant_memory().map_err(failed)?;
    // The text format keeps `00420` as it is even when someone edits the cell.
    let text = Format::new().set_num_format("@");
    let bold = text.clone().set_bold();
    sheet.set_freeze_panes(header as u32, 0).map_err(failed)?;
    let mut line = 0;
    let mut write_row = |row: Option<usize>, cells: Cells<'_, '_>| {
        for (index, cell) in cells.enumerate().filter(|(_, cell)| !cell.is_empty()) {
            if cell.len() > MAX_CELL_LENGTH && cell.encode_utf16().count() > MAX_CELL_LENGTH {
                let row = row.map_or("the header".to_owned(), |row| format!("row {}", row + 1));
                return Err(Error::Refused(format!(
                    "An xlsx cell holds at most {MAX_CELL_LENGTH} characters, and the one in \
                     {row}, column #{} has more. Shorten it, or export as CSV",
                    excerpt.columns[index] + 1
                )));
            }
            let format = if row.is_some() { &text } else { &bold };
            sheet.write_string_with_format(line, index as u16, cell, format).map_err(failed)?;
        }
        line += 1;
        Ok(())
    };
    if excerpt.table.has_header() {
        write_row(None, &mut excerpt.names())?;
    }
    excerpt.scan(watch, |row, cells| write_row(Some(row), cells))?;

    // The workbook needs a writer that it can send to another thread.
    let mut packed = tempfile::tempfile()?;
    workbook.save_to_writer(&mut packed).map_err(failed)?;
    watch.check()?;
    packed.rewind().and_then(|()| io::copy(&mut packed, out))?;
    Ok(())
}

fn failed(error: XlsxError) -> Error {
    Error::Refused(format!("Cannot make the workbook: {error}"))
}
