//! Rows as CSV or TSV in UTF-8, quoted only where they must be.

use std::io::Write;

use super::{Excerpt, RowTexts};
use crate::table::read::LineEnd;
use crate::table::support::{Error, Result, Watch};

/// Writes the header, if the table has one, and the rows.
pub fn write(
    excerpt: &Excerpt<'_>,
    delimiter: char,
    out: &mut dyn Write,
    watch: &dyn Watch,
) -> Result<()> {
    let line_end = if excerpt.table.dialect().line_end == LineEnd::CrLf { "\r\n" } else { "\n" };
    let mut line = String::new();
    let mut write_row = |cells: RowTexts<'_, '_>| {
        line.clear();
        for (index, cell) in cells.enumerate() {
            if index > 0 {
                line.push(delimiter);
            }
            if cell.contains([delimiter, '"', '\n', '\r']) {
                line.extend(["\"", &cell.replace('"', "\"\""), "\""]);
            } else {
                line.push_str(&cell);
            }
        }
        // Readers skip a blank line, so a row of one empty cell is quoted.
        line.extend([if line.is_empty() { "\"\"" } else { "" }, line_end]);
        out.write_all(line.as_bytes()).map_err(Error::Write)
    };
    if excerpt.table.has_header() {
        write_row(&mut excerpt.names())?;
    }
    excerpt.scan(watch, |_, cells| write_row(cells))
}
