//! Chooses the delimiter, quote and escape under which the sample looks most like a table.
//!
//! Every plausible combination is tried. Its score is the product of how regular the rows are,
//! how whole the cells look, and how common the delimiter is.

use super::records::{self, Cell, Punctuation, Quoting, Record, Sample};
use super::{Doubt, delimiter_name};
use crate::table::value::{DateOrder, Decimal, Number, parse_date};
use crate::table::{Escape, Overrides};

/// Delimiters, and the weight of each. The light ones are also common inside cells, so they must
/// split nearly every row alike.
const CANDIDATES: [(u8, f64); 10] = [
    (b',', 1.0),
    (b';', 1.0),
    (b'\t', 1.05),
    (b'|', 0.97),
    (0x1f, 1.0),
    (0x01, 1.0),
    (b' ', 0.7),
    (b':', 0.65),
    (b'^', 0.75),
    (b'~', 0.75),
];
/// The regularity granted to a table of one column, which any text is.
const ONE_COLUMN: f64 = 0.5;
/// A rival that reaches this share of the best score is offered to the user.
const CLOSE: f64 = 0.75;

struct Trial {
    punctuation: Punctuation,
    score: f64,
    splits: bool,
}

/// What an Excel `sep=` line at the start of the text declares, if there is one.
pub fn declaration(text: &str) -> Option<u8> {
    let line = text.split(['\r', '\n']).next()?.as_bytes();
    let line = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line);
    let (key, rest) = line.split_at_checked(4)?;
    let (&delimiter, padding) = rest.split_first()?;
    let is_declaration = key.eq_ignore_ascii_case(b"sep=")
        && super::names::is_punctuation(delimiter)
        && delimiter != b'"'
        && padding.iter().all(|byte| *byte == delimiter || *byte == b' ');
    is_declaration.then_some(delimiter)
}

/// The best punctuation that agrees with the overrides.
pub fn detect(
    sample: Sample<'_>,
    file_name: Option<&str>,
    overrides: &Overrides,
    doubts: &mut Vec<Doubt>,
) -> Punctuation {
    let is_free = |delimiter: &u8| Some(*delimiter) != overrides.quote;
    let given = overrides.delimiter.or_else(|| declaration(sample.text).filter(is_free));
    let hinted = by_extension(file_name);
    let usual =
        given.or(hinted.filter(is_free)).unwrap_or(if is_free(&b',') { b',' } else { b';' });
    let mut trials = vec![best_quoting(sample, usual, overrides, |records| {
        let bonus = if hinted.is_some() { 1.3 } else { 1.0 };
        (regularity(records) * bonus).max(ONE_COLUMN)
    })];
    for (delimiter, weight) in CANDIDATES {
        if given.is_none()
            && delimiter != usual
            && is_free(&delimiter)
            && holds(sample, &[delimiter])
        {
            trials.push(best_quoting(sample, delimiter, overrides, |records| {
                if weight < 0.9 {
                    return regularity(records) * earned_weight(records, delimiter, weight);
                }
                // Pipes also separate the items of a list in a cell, and one line cannot tell which.
                let is_untested = delimiter == b'|' && records.len() == 1;
                regularity(records) * if is_untested { 0.7 } else { weight }
            }));
        }
    }
    trials.sort_by(|a, b| b.score.total_cmp(&a.score));
    let best = &trials[0];
    if given.is_some() {
        return best.punctuation;
    }

    let offer = |delimiter| {
        let label = format!("Split at {}", delimiter_name(delimiter));
        (label, Overrides { delimiter: Some(delimiter), ..*overrides })
    };
    if best.punctuation.delimiter == b',' && is_free(&b';') && is_column_of_numbers(sample) {
        let message = "Read as one column of numbers with commas in them.".to_owned();
        doubts.push(Doubt { message, alternatives: vec![offer(b',')] });
        return Punctuation { delimiter: b';', ..best.punctuation };
    }
    let is_unusual = matches!(best.punctuation.delimiter, b' ' | b':');
    let alternatives: Vec<_> = trials[1..]
        .iter()
        .filter(|rival| {
            (rival.splits && rival.score >= best.score * CLOSE)
                || (is_unusual && rival.punctuation.delimiter == usual)
        })
        .map(|rival| offer(rival.punctuation.delimiter))
        .collect();
    if !alternatives.is_empty() {
        let name = delimiter_name(best.punctuation.delimiter);
        doubts
            .push(Doubt { message: format!("The delimiter was guessed as {name}."), alternatives });
    }
    best.punctuation
}

fn by_extension(file_name: Option<&str>) -> Option<u8> {
    match file_name?.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
        "tsv" | "tab" => Some(b'\t'),
        "psv" => Some(b'|'),
        _ => None,
    }
}

fn holds(sample: Sample<'_>, part: &[u8]) -> bool {
    memchr::memmem::find(sample.text.as_bytes(), part).is_some()
}

/// Tries the quotes and escapes with one delimiter. The standard ones win ties.
fn best_quoting(
    sample: Sample<'_>,
    delimiter: u8,
    overrides: &Overrides,
    shape: impl Fn(&[&Record<'_>]) -> f64,
) -> Trial {
    let usual = overrides.quote.unwrap_or(if delimiter == b'"' { b'\'' } else { b'"' });
    let trial = |quote, escape| {
        let punctuation = Punctuation { delimiter, quote, escape };
        let (records, _) = records::read(sample, punctuation);
        let rows = table_rows(&records);
        let mut score = if quote == usual || is_quoted_on_purpose(&rows, delimiter) {
            shape(&rows)
        } else {
            0.0
        };
        if score > 0.0 {
            score *= wholeness(&rows);
        }
        Trial { punctuation, score, splits: rows.iter().any(|row| row.width() > 1) }
    };
    let may_be_single = overrides.quote.is_none()
        && !matches!(delimiter, b'"' | b'\'')
        && (sample.text.starts_with('\'')
            || [delimiter, b'\n', b'\r'].iter().any(|before| holds(sample, &[*before, b'\''])));
    let mut best = trial(usual, Escape::Doubled);
    for (quote, escape, is_possible) in [
        (usual, Escape::Backslash, holds(sample, &[b'\\', usual])),
        (b'\'', Escape::Doubled, may_be_single),
        (b'\'', Escape::Backslash, may_be_single && holds(sample, b"\\'")),
    ] {
        if let Some(rival) = is_possible.then(|| trial(quote, escape))
            && rival.score > best.score
        {
            best = rival;
        }
    }
    best
}

/// The records without blank lines, and without comments unless there is little else.
fn table_rows<'r, 'a>(records: &'r [Record<'a>]) -> Vec<&'r Record<'a>> {
    let mut rows: Vec<_> = records.iter().filter(|record| !record.is_blank_line()).collect();
    if rows.iter().filter(|row| !row.is_comment()).count() >= 2 {
        rows.retain(|row| !row.is_comment());
    }
    rows
}

/// From 0 to 1, how far the rows agree on a width of more than one cell.
fn regularity(rows: &[&Record<'_>]) -> f64 {
    let widths = || rows.iter().map(|row| row.width());
    let Some((width, agreeing)) = records::commonest(widths().filter(|width| *width > 1)) else {
        return 0.0;
    };
    let ragged = widths().filter(|other| *other > 1 && *other != width).count();
    // Unsplit lines above and below a regular block are titles and footnotes.
    let margins = widths().take_while(|width| *width == 1).count()
        + widths().rev().take_while(|width| *width == 1).count();
    let excused = if agreeing >= 2 { margins.min(agreeing * 3) as f64 * 0.8 } else { 0.0 };
    let share = (agreeing as f64 + ragged as f64 * 0.6) / (rows.len() as f64 - excused);
    // Agreeing on many cells is less likely to be chance than agreeing on two.
    share * (1.0 - 0.2 / width as f64)
}

/// The weight of a character that is common in text: none, unless it splits the rows too well for
/// that to be chance, and nearly full if it also stands around quoted cells.
fn earned_weight(rows: &[&Record<'_>], delimiter: u8, weight: f64) -> f64 {
    let Some((width, agreeing)) = records::commonest(rows.iter().map(|row| row.width())) else {
        return 0.0;
    };
    let cells = || rows.iter().flat_map(|row| &row.0);
    let quoted = cells().filter(|cell| cell.quoting == Quoting::Quoted).count();
    let numbers = cells().filter(|cell| is_number(cell.text)).count();
    let is_regular = rows[0].width() == width && agreeing * 10 >= rows.len() * 9;
    let is_quoted = quoted * 2 >= rows.len() || (quoted >= 2 && agreeing * 4 >= rows.len() * 3);
    let has_values = numbers * 2 >= rows.len() || (width >= 3 && rows.len() >= 3);
    // Times of day are regular too, but then the first line would be a name.
    let is_times = delimiter == b':'
        && rows[0].values().nth(1).is_some_and(|text| text.len() == 2 && is_number(text));
    if width < 2 || rows.len() < 2 {
        0.0
    } else if is_quoted && is_regular {
        0.95
    } else if is_quoted || (is_regular && has_values && !is_times) {
        weight
    } else {
        0.0
    }
}

/// Whether apostrophes enclose cells often, or where it matters, and seldom fail to close.
fn is_quoted_on_purpose(rows: &[&Record<'_>], delimiter: u8) -> bool {
    let with = |quoting| rows.iter().flat_map(|row| &row.0).filter(move |c| c.quoting == quoting);
    let quoted = with(Quoting::Quoted).count();
    let is_multiline = |cell: &Cell<'_>| cell.text.contains(['\n', '\r']);
    // Two stray apostrophes on different lines also enclose delimiters.
    let protects = with(Quoting::Quoted)
        .filter(|cell| !is_multiline(cell))
        .any(|cell| cell.text.as_bytes().contains(&delimiter) || cell.text.contains("''"));
    let spans_lines = with(Quoting::Quoted).any(is_multiline);
    quoted > with(Quoting::Broken).count() * 2
        && (protects || (spans_lines && quoted > 1) || quoted * 2 >= rows.len())
}

/// From 0 to 1, how much the cells look like whole values rather than pieces of rows.
fn wholeness(rows: &[&Record<'_>]) -> f64 {
    let of_row = |row: &&Record<'_>| {
        // The worst cell counts apart, or a wrong split could hide its seams among many pieces.
        let (sum, worst) = (row.0.iter().map(cell_wholeness))
            .fold((0.0, 1.0), |(sum, worst), score| (sum + score, score.min(worst)));
        sum / row.width() as f64 * 0.7 + worst * 0.3
    };
    rows.iter().map(of_row).sum::<f64>() / rows.len().max(1) as f64
}

fn cell_wholeness(cell: &Cell<'_>) -> f64 {
    match cell.quoting {
        Quoting::Quoted => return 1.0,
        Quoting::Broken => return 0.05,
        Quoting::Bare => {}
    }
    let bytes = cell.text.trim_matches(' ').as_bytes();
    let mut score: f64 = match bytes {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => 0.6,
        [b'"', ..] | [.., b'"'] => 0.4,
        [b'\'', ..] | [.., b'\''] => 0.8,
        // Half of a quoted cell, or else an inch mark, which costs every delimiter the same.
        _ if bytes.iter().filter(|byte| **byte == b'"').count() % 2 == 1 => 0.8,
        _ => 0.98,
    };
    for (at, byte) in bytes.iter().enumerate() {
        // In prose a space follows the mark.
        let is_prose = || bytes.get(at + 1) == Some(&b' ');
        score = score.min(match byte {
            b'\t' | 0x01 | 0x1f => 0.15,
            b',' if is_prose() => 0.85,
            b',' => 0.45,
            b';' | b'|' if is_prose() => 0.6,
            b'|' => 0.4,
            b';' => 0.3,
            _ => continue,
        });
    }
    if score < 0.9 && !cell.text.contains('\t') && is_value(cell.text) { 0.98 } else { score }
}

fn is_number(text: &str) -> bool {
    Number::parse(text, Decimal::Point).or_else(|| Number::parse(text, Decimal::Comma)).is_some()
}

/// Whether the text is a number or a date, however written.
pub fn is_value(text: &str) -> bool {
    is_number(text)
        || parse_date(text, DateOrder::Dmy).or_else(|| parse_date(text, DateOrder::Mdy)).is_some()
}

/// Whether this is one name over numbers such as `1,5`, as a spreadsheet that delimits with
/// semicolons saves a single column.
fn is_column_of_numbers(sample: Sample<'_>) -> bool {
    let punctuation = Punctuation { delimiter: b';', quote: b'"', escape: Escape::Doubled };
    let (records, _) = records::read(sample, punctuation);
    let rows = table_rows(&records);
    let Some((name, values)) = rows.split_first() else { return false };
    let has_comma = |row: &&Record<'_>| {
        row.0.iter().any(|cell| cell.quoting == Quoting::Bare && cell.text.contains(','))
    };
    rows.iter().all(|row| row.width() == 1)
        && !has_comma(name)
        && values.iter().filter(|row| has_comma(row)).count() >= 2
        && values.iter().all(|row| row.values().all(is_number))
}
