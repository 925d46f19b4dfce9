//! Splits the start of a file into cells under a trial dialect, noting where the quoting fails.

use crate::table::read::syntax::{Quoting, Syntax};
use crate::table::read::{Dialect, Escape, Kernel, LineEnd, Spacing, footer};

/// Records beyond these add time but no certainty.
const MAX_RECORDS: usize = 400;
/// How many comments at the top do not count among them.
const MAX_COMMENTS: usize = 2_000;
/// The most cells, once there are a few records.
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
    pub spacing: Spacing,
}

/// A cell without its outer quotes. Escapes are left in.
#[derive(Clone, Copy)]
pub struct TrialCell<'a> {
    pub text: &'a str,
    pub quoting: Quoting,
    /// All of its text in the file, with quotes and spaces.
    pub field: &'a str,
}

/// One record; a blank line has one empty cell.
pub struct TrialRecord<'a>(pub Vec<TrialCell<'a>>);

impl<'a> TrialRecord<'a> {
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
            cell.quoting == Quoting::Bare && footer::is_comment(cell.text.as_bytes())
        })
    }
}

/// The first records, and the line end that most of them have.
pub fn read(sample: Sample<'_>, punctuation: Punctuation) -> (Vec<TrialRecord<'_>>, LineEnd) {
    let Sample { text, complete } = sample;
    let Punctuation { delimiter, quote, escape, spacing } = punctuation;
    let dialect = Dialect { delimiter, quote, escape, spacing, ..Dialect::default() };
    let (bytes, syntax) = (text.as_bytes(), Syntax::new(&dialect, Kernel::best()));
    let mut counted = 0;
    let (mut records, mut cells, mut total, mut at) = (Vec::new(), Vec::new(), 0, 0);
    let mut ends = [(LineEnd::Cr, 0), (LineEnd::CrLf, 0), (LineEnd::Lf, 0)];
    while at < bytes.len() || !cells.is_empty() {
        let end = syntax.field_end(bytes, at);
        cells.push(read_cell(&text[at..end], &syntax));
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
        let next = Vec::with_capacity(cells.len());
        let record = TrialRecord(std::mem::replace(&mut cells, next));
        // A long preamble must not hide the table.
        if !record.is_comment() || records.len() >= MAX_COMMENTS {
            (counted, total) = (counted + 1, total + record.width());
        }
        records.push(record);
        if counted >= MAX_RECORDS || (total >= MAX_CELLS && counted >= 30) {
            break;
        }
    }
    let line_end = ends.iter().max_by_key(|(_, count)| *count).map_or(LineEnd::Lf, |(end, _)| *end);
    (records, line_end)
}

fn read_cell<'a>(field: &'a str, syntax: &Syntax) -> TrialCell<'a> {
    let quoting = syntax.quoting(field.as_bytes());
    let start = if syntax.spacing == Spacing::None { field } else { field.trim_start_matches(' ') };
    let core = &start[..syntax.core(field.as_bytes()).len()];
    let text = match quoting {
        Quoting::Quoted => &core[1..core.trim_end_matches(' ').len() - 1],
        Quoting::Bare | Quoting::Broken => core,
    };
    TrialCell { text, quoting, field }
}

/// The commonest of some widths, the greater in a tie, and how often it occurs.
pub fn commonest(widths: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut widths: Vec<usize> = widths.collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).max_by_key(|(_, count)| *count)
}
