//! Splits the start of a file into cells under a trial dialect, noting where the quoting fails.

use crate::table::{Escape, LineEnd};

/// Records beyond these add time but no certainty.
const MAX_RECORDS: usize = 400;
/// The same for cells, once there are a few records.
const MAX_CELLS: usize = 6_000;

/// The decoded start of a file.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub text: &'a str,
    /// Whether the file ends where the text does.
    pub complete: bool,
}

/// The part of a dialect that splits text into cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Punctuation {
    pub delimiter: u8,
    pub quote: u8,
    pub escape: Escape,
}

/// How a cell is quoted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Bare,
    Quoted,
    /// The quote never closes, or text follows the closing one.
    Broken,
}

/// A cell without its outer quotes. Escapes are left in.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub quoting: Quoting,
}

/// One record; a blank line has one empty cell.
pub struct Record<'a>(pub Vec<Cell<'a>>);

impl<'a> Record<'a> {
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// The cells that are not blank, trimmed.
    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|cell| cell.text.trim()).filter(|text| !text.is_empty())
    }

    pub fn filled(&self) -> usize {
        self.values().count()
    }

    pub fn is_blank_line(&self) -> bool {
        self.width() == 1 && self.filled() == 0
    }

    pub fn is_comment(&self) -> bool {
        self.0.first().is_some_and(|cell| {
            cell.quoting == Quoting::Bare && ["#", "//"].iter().any(|m| cell.text.starts_with(m))
        })
    }
}

/// The first records, and the line end that most of them have.
pub fn read(sample: Sample<'_>, punctuation: Punctuation) -> (Vec<Record<'_>>, LineEnd) {
    let Sample { text, complete } = sample;
    let bytes = text.as_bytes();
    let (mut records, mut cells, mut total, mut at) = (Vec::new(), Vec::new(), 0, 0);
    let mut ends = [(LineEnd::Cr, 0), (LineEnd::CrLf, 0), (LineEnd::Lf, 0)];
    while at < bytes.len() || !cells.is_empty() {
        let (cell, end) = read_cell(text, at, punctuation);
        cells.push(cell);
        at = (end + 1).min(bytes.len());
        match &bytes[end..] {
            [b'\r', b'\n', ..] => {
                ends[1].1 += 1;
                at += 1;
            }
            [b'\r'] if !complete => {}
            [b'\r', ..] => ends[0].1 += 1,
            [b'\n', ..] => ends[2].1 += 1,
            [_, ..] => continue,
            // A record that the sample cuts short is evidence only if there is no other.
            [] if !complete && !records.is_empty() => break,
            [] => {}
        }
        total += cells.len();
        let next = Vec::with_capacity(cells.len());
        records.push(Record(std::mem::replace(&mut cells, next)));
        if records.len() >= MAX_RECORDS || (total >= MAX_CELLS && records.len() >= 30) {
            break;
        }
    }
    let line_end = ends.iter().max_by_key(|(_, count)| *count).map_or(LineEnd::Lf, |(end, _)| *end);
    (records, line_end)
}

/// The cell at `start`, and the position of the delimiter or line end after it.
fn read_cell(text: &str, start: usize, punctuation: Punctuation) -> (Cell<'_>, usize) {
    let Punctuation { delimiter, quote, escape } = punctuation;
    let bytes = text.as_bytes();
    let end_from = |from: usize| {
        memchr::memchr3(delimiter, b'\n', b'\r', &bytes[from..]).map_or(bytes.len(), |n| from + n)
    };
    if bytes.get(start) != Some(&quote) {
        let end = end_from(start);
        return (Cell { text: &text[start..end], quoting: Quoting::Bare }, end);
    }
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        let is_escape = match escape {
            Escape::Backslash if byte == b'\\' => true,
            _ => byte == quote && bytes.get(at + 1) == Some(&quote),
        };
        if is_escape {
            at += 2;
        } else if byte == quote {
            let end = end_from(at + 1);
            let is_padding = bytes[at + 1..end].iter().all(|byte| *byte == b' ');
            let quoting = if is_padding { Quoting::Quoted } else { Quoting::Broken };
            return (Cell { text: &text[start + 1..at], quoting }, end);
        } else {
            at += 1;
        }
    }
    (Cell { text: &text[start + 1..], quoting: Quoting::Broken }, bytes.len())
}

/// The commonest of some widths, the greater in a tie, and how often it occurs.
pub fn commonest(widths: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut widths: Vec<usize> = widths.collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).max_by_key(|(_, count)| *count)
}
