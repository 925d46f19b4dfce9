//! The measures of how much some records look like a table.

use super::records::{self, TrialCell, TrialRecord};
use crate::table::read::syntax::Quoting;
use crate::table::value::{DateOrder, Decimal, Number, parse_date};

/// The records without blank lines, and without comments unless there is little else.
pub fn table_rows<'r, 'a>(records: &'r [TrialRecord<'a>]) -> Vec<&'r TrialRecord<'a>> {
    let mut rows: Vec<_> = records.iter().filter(|record| !record.is_blank_line()).collect();
    if rows.iter().filter(|row| !row.is_comment()).count() >= 2 {
        rows.retain(|row| !row.is_comment());
    }
    rows
}

/// From 0 to 1, how far the rows agree on a width of more than one cell.
pub fn regularity(rows: &[&TrialRecord<'_>]) -> f64 {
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

/// The weighted regularity for a character that is common in text: none, unless it splits the rows
/// too well for that to be chance, and nearly full if it stands around quoted cells or numbers.
pub fn regularity_of_light(rows: &[&TrialRecord<'_>], delimiter: u8, weight: f64) -> f64 {
    let widths = rows.iter().map(|row| row.width());
    let Some((width @ 2.., agreeing)) = records::commonest(widths) else { return 0.0 };
    if most(rows, |row| is_one_value(row, delimiter)) {
        return 0.0;
    }
    let cells = || rows.iter().flat_map(|row| &row.0);
    let quoted = cells().filter(|cell| cell.quoting == Quoting::Quoted).count();
    let numbers = cells().filter(|cell| is_number(cell.text)).count();
    let filled: usize = rows.iter().map(|row| row.filled()).sum();
    let is_spaced = delimiter == b' ';
    // One name over lists of numbers is one column, and so is a list beside other cells.
    let is_list = || {
        (rows[0].width() == 1 && !is_number(rows[0].0[0].text))
            || cells()
                .any(|cell| cell.text.contains([',', ';', '\t', '|']) && !is_number(cell.text))
    };
    let is_numeric = is_spaced && numbers * 4 >= filled * 3 && numbers >= 4 && !is_list();
    if rows.len() < 2 {
        let is_clear = is_numeric || quoted == width;
        return if is_clear { regularity(rows) * weight } else { 0.0 };
    }

    let agree = |tenths: usize| agreeing * 10 >= rows.len() * tenths;
    let is_gapped =
        |row: &TrialRecord<'_>| row.0[1..].iter().any(|cell| cell.field.starts_with(' '));
    let is_aligned = is_spaced && rows.len() >= 3 && most(rows, is_gapped);
    let is_long = rows.len() >= 10 && width >= 3 && numbers >= rows.len() * 2;
    let is_regular = match rows[0].width() {
        top if top == width && (agree(9) || (is_aligned && agree(6))) => true,
        // R leaves out the name of the first column.
        top if top + 1 == width && width > 3 && agreeing + 1 == rows.len() => numbers >= rows.len(),
        // Titles may stand above a long table of numbers.
        top => is_long && agree(7) && (top > 1 || is_numeric),
    };
    let is_quoted = quoted * 2 >= rows.len() || (quoted >= 2 && agreeing * 4 >= rows.len() * 3);
    let is_rare = !is_spaced && delimiter != b':';
    let has_values =
        numbers * 2 >= rows.len() || is_aligned || (rows.len() >= 3 && (width >= 3 || is_rare));
    let decimals = cells().filter(|cell| cell.text.contains(',') && is_number(cell.text)).count();
    if is_spaced && is_regular && decimals * 4 >= numbers * 3 && decimals * 2 >= filled {
        // Commas split `1,5 2,5` evenly too, but into pieces of numbers.
        regularity(rows) * 1.15
    } else if is_quoted && is_regular {
        regularity(rows) * 0.95
    } else if is_rare && has_values && agree(10) && rows[0].0.iter().all(is_name) {
        // No other delimiter can split this header.
        regularity(rows) * 1.1
    } else if is_numeric {
        // The words of a sentence are seldom numbers, so these rows may be ragged.
        regularity(rows).max(0.65) * 0.85
    } else if is_quoted || (is_regular && has_values) {
        regularity(rows) * weight
    } else {
        0.0
    }
}

fn is_name(cell: &TrialCell<'_>) -> bool {
    cell.text.starts_with(char::is_alphabetic) && !cell.text.contains([',', ';', '\t', '|'])
}

fn most(rows: &[&TrialRecord<'_>], is: impl Fn(&TrialRecord<'_>) -> bool) -> bool {
    rows.iter().filter(|row| is(row)).count() * 10 > rows.len() * 9
}

/// Whether the cells are the pieces of a value that has the delimiter in it.
fn is_one_value(row: &TrialRecord<'_>, delimiter: u8) -> bool {
    let is_minutes = |text: &str| {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        digits == 2 && text < "60"
    };
    let first = row.0[0].text;
    match delimiter {
        // `1 200`, `1 May 2024`
        b' ' => row.width() <= 4 && is_value(&row.values().collect::<Vec<_>>().join(" ")),
        // A time, a link or path, or a hardware address.
        b':' => {
            (row.width() <= 4 && row.values().skip(1).all(is_minutes))
                || row.0.get(1).is_some_and(|cell| cell.text.starts_with(['/', '\\']))
                || (row.width() == 6 && row.0.iter().all(|cell| cell.text.len() == 2))
        }
        // A colour or tag, or a link with a fragment.
        _ => row.width() == 2 && (first.is_empty() || first.contains("://")),
    }
}

/// Whether apostrophes enclose cells often, or where it matters, and seldom fail to close.
pub fn is_quoted_on_purpose(rows: &[&TrialRecord<'_>], delimiter: u8) -> bool {
    let with = |quoting| rows.iter().flat_map(|row| &row.0).filter(move |c| c.quoting == quoting);
    let quoted = with(Quoting::Quoted).count();
    let is_multiline = |cell: &TrialCell<'_>| cell.text.contains(['\n', '\r']);
    // Two stray apostrophes on different lines also enclose delimiters.
    let protects = with(Quoting::Quoted)
        .filter(|cell| !is_multiline(cell))
        .any(|cell| cell.text.as_bytes().contains(&delimiter) || cell.text.contains("''"));
    let on_one_line = with(Quoting::Quoted).filter(|cell| !is_multiline(cell)).count();
    let spans_lines = on_one_line < quoted;
    let has_quoted_names = rows.first().is_some_and(|names| {
        names.width() > 1 && names.0.iter().all(|cell| cell.quoting == Quoting::Quoted)
    });
    quoted > with(Quoting::Broken).count() * 2
        && (protects
            || has_quoted_names
            || (spans_lines && on_one_line > 0)
            || on_one_line * 2 >= rows.len())
}

/// From 0 to 1, how much the cells look like whole values rather than pieces of rows.
pub fn wholeness(rows: &[&TrialRecord<'_>]) -> f64 {
    let of_row = |row: &&TrialRecord<'_>| {
        // The worst cell counts apart, or a wrong split could hide its seams among many pieces.
        let (sum, worst) = (row.0.iter().map(cell_wholeness))
            .fold((0.0, 1.0), |(sum, worst), score| (sum + score, score.min(worst)));
        sum / row.width() as f64 * 0.7 + worst * 0.3
    };
    rows.iter().map(of_row).sum::<f64>() / rows.len().max(1) as f64
}

fn cell_wholeness(cell: &TrialCell<'_>) -> f64 {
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

pub fn is_number(text: &str) -> bool {
    Number::parse(text, Decimal::Point).or_else(|| Number::parse(text, Decimal::Comma)).is_some()
}

/// Whether the text is a number or a date, however written.
pub fn is_value(text: &str) -> bool {
    is_number(text)
        || parse_date(text, DateOrder::Dmy).or_else(|| parse_date(text, DateOrder::Mdy)).is_some()
}
