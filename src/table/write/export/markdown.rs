//! Rows as a GitHub-flavoured Markdown table in which no cell turns into markup.

use std::io::Write;
use std::ops::Range;

use super::{Excerpt, RowTexts};
use crate::table::support::{Error, Result, Watch};

/// Writes the names, a rule and the rows.
pub fn write(excerpt: &Excerpt<'_>, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
    let mut line = String::new();
    let mut write_row = |cells: RowTexts<'_, '_>| {
        line.clear();
        for cell in cells {
            line.push_str("| ");
            push_cell(&mut line, &cell);
            line.push(' ');
        }
        line.push_str("|\n");
        out.write_all(line.as_bytes()).map_err(Error::Write)
    };
    write_row(&mut excerpt.names())?;
    write_row(&mut excerpt.columns.iter().map(|_| "---".into()))?;
    excerpt.scan(watch, |_, cells| write_row(cells))
}

/// GitHub links a bare address with any backslashes in it, so addresses are made links here.
fn push_cell(line: &mut String, cell: &str) {
    let mut done = 0;
    while let Some(link) = next_address(cell, done) {
        let address = &cell[link.clone()];
        push_escaped(line, cell, done..link.start);
        let has_scheme = !address.starts_with(['w', 'W']);
        // Readers differ on whether `&amp;` between angle brackets is one character or five.
        if has_scheme && !address.contains([';', '|']) {
            line.extend(["<", address, ">"]);
        } else {
            // After `!` the link would be an image.
            if line.ends_with('!') {
                line.insert(line.len() - 1, '\\');
            }
            line.push('[');
            push_escaped(line, cell, link.clone());
            let target = address.replace('&', "&amp;").replace('\\', "\\\\").replace('|', "\\|");
            line.extend(["](<", if has_scheme { "" } else { "http://" }, &target, ">)"]);
        }
        done = link.end;
    }
    push_escaped(line, cell, done..cell.len());
}

/// The first web address from `from` on. Punctuation after one in a sentence is no part of it.
fn next_address(cell: &str, from: usize) -> Option<Range<usize>> {
    let start = (from..cell.len()).find(|&at| {
        let starts = |with: &&str| {
            cell.get(at..at + with.len()).is_some_and(|it| it.eq_ignore_ascii_case(with))
        };
        matches!(cell.as_bytes()[at] | 0x20, b'h' | b'f' | b'w')
            && ["http://", "https://", "ftp://", "www."].iter().any(starts)
            && !cell[..at].ends_with(|c: char| {
                c.is_ascii_alphabetic() || "@./-".contains(c) && cell[at..].starts_with(['w', 'W'])
            })
    })?;
    let ends = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '<' | '>' | '"');
    let mut address = cell[start..].split(ends).next()?;
    if address.len() < cell.trim().len() {
        let mut unopened =
            address.matches([')', ']']).count().saturating_sub(address.matches(['(', '[']).count());
        address = address.trim_end_matches(|c| match c {
            ')' | ']' if unopened > 0 => {
                unopened -= 1;
                true
            }
            _ => matches!(c, '.' | ',' | ';' | ':' | '!' | '?' | '\''),
        });
    }
    Some(start..start + address.len())
}

fn push_escaped(line: &mut String, cell: &str, part: Range<usize>) {
    for (at, c) in cell[part.clone()].char_indices().map(|(at, c)| (part.start + at, c)) {
        let (before, after) = (&cell[..at], &cell[at + c.len_utf8()..]);
        let is_in_word =
            || before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        match c {
            '\r' if after.starts_with('\n') => {}
            '\r' | '\n' => line.push_str("<br>"),
            // A table trims its cells.
            ' ' if before.is_empty() || after.is_empty() => line.push_str("&#32;"),
            // What is left of an address must not become a link with a backslash in it.
            ':' if after.starts_with("//") => line.push_str("\\:"),
            '.' if before.ends_with("www") => line.push_str("\\."),
            '_' if is_in_word() => line.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '$' => {
                line.extend(['\\', c]);
            }
            _ => line.push(c),
        }
    }
}
