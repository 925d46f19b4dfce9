//! Rows as a GitHub-flavoured Markdown table in which no cell turns into markup.

use std::io::Write;

use super::{Cells, Excerpt};
use crate::table::{Error, Result, Watch};

/// Writes the names, a rule and the rows.
pub fn write(excerpt: &Excerpt<'_>, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
    let mut line = String::new();
    let mut write_row = |cells: Cells<'_, '_>| {
        line.clear();
        for cell in cells {
            line.push_str("| ");
            push_escaped(&mut line, &cell);
            line.push(' ');
        }
        line.push_str("|\n");
        out.write_all(line.as_bytes()).map_err(Error::Write)
    };
    write_row(&mut excerpt.names())?;
    write_row(&mut excerpt.columns.iter().map(|_| "---".into()))?;
    excerpt.scan(watch, |_, cells| write_row(cells))
}

fn push_escaped(line: &mut String, cell: &str) {
    for (at, c) in cell.char_indices() {
        let (before, after) = (&cell[..at], &cell[at + c.len_utf8()..]);
        let is_in_word =
            || before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        match c {
            '\r' if after.starts_with('\n') => {}
            '\r' | '\n' => line.push_str("<br>"),
            // A table trims its cells.
            ' ' if before.is_empty() || after.is_empty() => line.push_str("&#32;"),
            '_' if is_in_word() => line.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '$' => {
                line.extend(['\\', c]);
            }
            _ => line.push(c),
        }
    }
}
