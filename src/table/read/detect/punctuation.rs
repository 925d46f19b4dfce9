//! Chooses the delimiter, quote, escape and spacing under which the sample looks most like a table.
//!
//! Every plausible combination is tried. Its score is the product of how regular the rows are,
//! how whole the cells look, and how common the delimiter is.

use super::records::{self, Punctuation, Sample, TrialCell, TrialRecord};
use super::score::{
    is_number, is_quoted_on_purpose, regularity, regularity_of_light, table_rows, wholeness,
};
use super::{Doubt, delimiter_name};
use crate::table::read::syntax::Quoting;
use crate::table::read::{Escape, NO_QUOTE, Overrides, Spacing};

/// Delimiters, and the weight of each. The light ones are also common inside cells, so they must
/// split nearly every row alike.
const CANDIDATES: [(u8, f64); 11] = [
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
    (b'#', 0.75),
];
/// The regularity granted to a table of one column, which any text is.
const ONE_COLUMN: f64 = 0.5;
/// A rival that reaches this share of the best score is offered to the user.
const CLOSE: f64 = 0.75;

struct Trial {
    punctuation: Punctuation,
    score: f64,
    splits: bool,
    has_broken_quotes: bool,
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
    let is_free = |delimiter: &u8| {
        Some(*delimiter) != overrides.quote
            && overrides.spacing.is_none_or(|it| it.suits(*delimiter))
    };
    let aligned = overrides.spacing.filter(|it| it.aligns()).map(|_| b' ');
    let given =
        overrides.delimiter.or(aligned).or_else(|| declaration(sample.text).filter(is_free));
    let hinted = by_extension(file_name);
    let usual =
        given.or(hinted.filter(is_free)).unwrap_or(if is_free(&b',') { b',' } else { b';' });
    let mut trials = vec![best_quoting(sample, usual, overrides, |records| {
        let bonus = if hinted.is_some() { 1.3 } else { 1.0 };
        // A given delimiter has no rival, so every difference in regularity counts.
        if given.is_some() {
            return ONE_COLUMN + regularity(records);
        }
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
                    return regularity_of_light(records, delimiter, weight);
                }
                // Text seldom holds tabs, so they may split rows of any lengths.
                let split = records.iter().filter(|row| row.filled() > 1).count();
                if delimiter == b'\t' && split >= 2 && split * 3 >= records.len() {
                    return regularity(records).max(ONE_COLUMN * 0.8) * weight;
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

/// Tries the quotes, escapes and spacings with one delimiter. The standard ones win ties.
fn best_quoting(
    sample: Sample<'_>,
    delimiter: u8,
    overrides: &Overrides,
    shape: impl Fn(&[&TrialRecord<'_>]) -> f64,
) -> Trial {
    let usual = overrides.quote.unwrap_or(if delimiter == b'"' { b'\'' } else { b'"' });
    let trial = |quote, escape| {
        let plain = Punctuation { delimiter, quote, escape, spacing: Spacing::None };
        let spacing = overrides.spacing.unwrap_or_else(|| spacing(sample, plain));
        let punctuation = Punctuation { spacing, ..plain };
        let (records, _) = records::read(sample, punctuation);
        let rows = table_rows(&records);
        let is_meant = [usual, NO_QUOTE].contains(&quote) || is_quoted_on_purpose(&rows, delimiter);
        let mut score = if is_meant { shape(&rows) } else { 0.0 };
        if score > 0.0 {
            score *= wholeness(&rows);
        }
        let splits = rows.iter().any(|row| row.width() > 1);
        Trial { punctuation, score, splits, has_broken_quotes: count(&rows, Quoting::Broken) > 0 }
    };
    let may_be_single = overrides.quote.is_none()
        && !matches!(delimiter, b'"' | b'\'')
        && (sample.text.starts_with('\'')
            || [delimiter, b' ', b'\n', b'\r']
                .iter()
                .any(|before| holds(sample, &[*before, b'\''])));
    let (escape, is_open) =
        (overrides.escape.unwrap_or(Escape::Doubled), overrides.escape.is_none());
    let mut best = trial(usual, escape);
    for (quote, escape, is_possible) in [
        (usual, Escape::Backslash, is_open && holds(sample, &[b'\\', usual])),
        (b'\'', escape, may_be_single),
        (b'\'', Escape::Backslash, is_open && may_be_single && holds(sample, b"\\'")),
    ] {
        if let Some(rival) = is_possible.then(|| trial(quote, escape))
            && rival.score > best.score
        {
            best = rival;
        }
    }
    // A stray quote must not cost the right delimiter its place. Whether the file has quotes at
    // all is settled once all its rows are known.
    if best.has_broken_quotes && overrides.quote.is_none() && delimiter != b' ' {
        let bare = trial(NO_QUOTE, escape);
        best.score = best.score.max(bare.score * 0.9);
        best.splits |= bare.splits;
    }
    best
}

fn count(rows: &[&TrialRecord<'_>], quoting: Quoting) -> usize {
    rows.iter().flat_map(|row| &row.0).filter(|cell| cell.quoting == quoting).count()
}

/// The spaces that go with a delimiter. `plain` has none.
fn spacing(sample: Sample<'_>, plain: Punctuation) -> Spacing {
    let read = |spacing| records::read(sample, Punctuation { spacing, ..plain }).0;
    if plain.delimiter == b' ' {
        let has_runs =
            [b"  ", b"\n ", b"\r ", b" \n", b" \r"].iter().any(|run| holds(sample, *run));
        return if has_runs { alignment(read) } else { Spacing::None };
    }
    if !holds(sample, &[plain.delimiter, b' ']) {
        return Spacing::None;
    }
    let records = read(Spacing::After);
    let rows = table_rows(&records);
    let width = records::commonest(rows.iter().map(|row| row.width())).map_or(0, |it| it.0);
    let full = || rows.iter().filter(|row| row.width() == width);
    let share = |cells: &mut dyn Iterator<Item = &TrialCell<'_>>, is: fn(&str) -> bool| {
        let filled = cells.filter(|cell| !cell.field.is_empty());
        let (some, all) =
            filled.fold((0, 0), |(some, all), it| (some + u32::from(is(it.field)), all + 1));
        f64::from(some) / f64::from(all.max(1))
    };
    let leads: fn(&str) -> bool = |field| field.starts_with(' ');
    // The header must have the spaces too: under one that has none, they may be the cells' own.
    let is_habit = width > 1
        && share(&mut full().take(1).flat_map(|row| &row.0[1..]), leads) > 0.9
        && share(&mut full().flat_map(|row| &row.0[1..]), leads) >= 0.8;
    if is_habit {
        let trails = share(&mut full().flat_map(|row| &row.0[..width - 1]), |it| it.ends_with(' '));
        return if trails >= 0.5 { Spacing::Around } else { Spacing::After };
    }
    // Otherwise only if that mends rows, by keeping quoted values whole.
    let is_mending = holds(sample, &[plain.delimiter, b' ', plain.quote]) && {
        let records = read(Spacing::None);
        let unspaced = table_rows(&records);
        let fitting = |rows: &[&TrialRecord<'_>]| {
            rows.iter().filter(|row| row.width() == rows[0].width()).count()
        };
        fitting(&rows) > fitting(&unspaced)
            && count(&rows, Quoting::Broken) <= count(&unspaced, Quoting::Broken)
    };
    if is_mending { Spacing::After } else { Spacing::None }
}

/// Whether runs of spaces align the columns, and whether single spaces are then text.
fn alignment<'a>(read: impl Fn(Spacing) -> Vec<TrialRecord<'a>>) -> Spacing {
    let judge = |spacing| {
        let records = read(spacing);
        let rows = table_rows(&records);
        let widths = rows.iter().map(|row| row.width()).filter(|width| *width > 1);
        let (width, agreeing) = records::commonest(widths).unwrap_or((0, 0));
        let joins_numbers =
            |cell: &TrialCell<'_>| cell.text.contains(' ') && cell.text.split(' ').all(is_number);
        let is_joined = rows.iter().any(|row| row.0.iter().any(joins_numbers));
        (width, if spacing == Spacing::Wide && is_joined { 0 } else { agreeing })
    };
    let [plain, aligned, wide] = [Spacing::None, Spacing::Aligned, Spacing::Wide].map(judge);
    if plain.1 > aligned.1.max(wide.1) || (plain == aligned && plain.1 >= wide.1) {
        Spacing::None
    } else if wide.1 > aligned.1 || (wide.1 == aligned.1 && wide.0 != aligned.0) {
        Spacing::Wide
    } else {
        Spacing::Aligned
    }
}

/// Whether this is one name over numbers such as `1,5`, as a spreadsheet that delimits with
/// semicolons saves a single column.
fn is_column_of_numbers(sample: Sample<'_>) -> bool {
    let punctuation = Punctuation {
        delimiter: b';',
        quote: b'"',
        escape: Escape::Doubled,
        spacing: Spacing::None,
    };
    let (records, _) = records::read(sample, punctuation);
    let rows = table_rows(&records);
    let Some((name, values)) = rows.split_first() else { return false };
    let has_comma = |row: &&TrialRecord<'_>| {
        row.0.iter().any(|cell| cell.quoting == Quoting::Bare && cell.text.contains(','))
    };
    rows.iter().all(|row| row.width() == 1)
        && !has_comma(name)
        && values.iter().filter(|row| has_comma(row)).count() >= 2
        && values.iter().all(|row| row.values().all(is_number))
}
