//! Finds the header: the first row, unless there is good evidence of title lines above it.

use std::collections::HashSet;

use super::Doubt;
use super::records::{self, TrialRecord};
use super::score::is_value;
use crate::table::read::Overrides;
use crate::table::value::is_missing;

/// How many lines other than comments may stand above a header.
const MAX_TITLES: usize = 60;

/// The header's record counted from 1, or 0 for none, and the number of records to skip.
///
/// The first `declared` records are a `sep=` line, or the empty rows that a sheet starts with.
pub fn detect(
    records: &[TrialRecord<'_>],
    declared: usize,
    overrides: &Overrides,
    doubts: &mut Vec<Doubt>,
) -> (usize, usize) {
    if let Some(row @ 1..) = overrides.header_row {
        return (row, row - 1);
    }
    let rest = records.get(declared..).unwrap_or_default();
    let first = declared + rest.iter().position(|record| !record.is_blank_line()).unwrap_or(0);
    let skip = first + titles(records.get(first..).unwrap_or_default());
    if overrides.header_row == Some(0) {
        return (0, skip);
    }

    let with_header = |row| Overrides { header_row: Some(row), ..*overrides };
    if skip > first {
        let (row, lines) = (skip + 1, if skip == 1 { "line" } else { "lines" });
        doubts.push(Doubt {
            message: format!("Line {row} was taken as the header, below {skip} title {lines}."),
            alternatives: vec![(format!("Header on line {}", first + 1), with_header(first + 1))],
        });
    }
    if records.get(skip..).is_some_and(starts_with_data) {
        doubts.push(Doubt {
            message: "The first row was taken as the header, but it looks like data.".to_owned(),
            alternatives: vec![("No header".to_owned(), with_header(0))],
        });
    }
    if let Some([header, next, ..]) = records.get(skip..)
        && header.0[0].text.starts_with("# ")
        && next.filled() == header.filled()
        && is_names(next)
    {
        doubts.push(Doubt {
            message: format!("Line {} was taken as the header, but may be a comment.", skip + 1),
            alternatives: vec![(format!("Header on line {}", skip + 2), with_header(skip + 2))],
        });
    }
    if records.get(skip..).is_some_and(ends_in_delimiters) {
        let message = "The lines end in a delimiter, which reads as one more, empty column.";
        doubts.push(Doubt { message: message.to_owned(), alternatives: Vec::new() });
    }
    (skip + 1, skip)
}

/// Whether the header and the rows all have just one empty cell after the last name.
fn ends_in_delimiters(records: &[TrialRecord<'_>]) -> bool {
    let Some((header, rows @ [_, ..])) = records.split_first() else { return false };
    let ends_empty = |row: &TrialRecord<'_>| {
        row.is_blank_line() || row.0.last().is_some_and(|cell| cell.field.is_empty())
    };
    header.width() > 2
        && header.filled() + 1 == header.width()
        && ends_empty(header)
        && rows.iter().all(ends_empty)
}

/// How many records stand above the header.
fn titles(records: &[TrialRecord<'_>]) -> usize {
    let body = || records.iter().filter(|record| record.filled() > 0 && !record.is_comment());
    // The later half, so that many titles do not outvote a short table.
    let later = || body().skip(body().count() / 2);
    let Some((width, _)) = records::commonest(later().map(TrialRecord::width)) else { return 0 };
    let filled =
        records::commonest(later().map(TrialRecord::filled)).map_or(0, |(filled, _)| filled);

    // A commented line as wide as the table may be its header, and `#` alone is a column's name.
    let is_remark = |at: usize, record: &TrialRecord<'_>| {
        let (text, below) = (record.0[0].text, &records[at + 1..]);
        let is_worded = ["# ", "##", "// "].iter().any(|mark| text.starts_with(mark));
        let next = below.iter().find(|next| !next.is_blank_line());
        let is_spaced =
            |row: &TrialRecord<'_>| row.0[1..].iter().all(|it| it.field.starts_with(' '));
        let is_sentence = text.split_whitespace().count() > 3 && !text.starts_with("# of ");
        // Words over a line that could be the header, and either prose or not the last comment.
        let yields = |next: &TrialRecord<'_>| {
            next.is_comment()
                || (is_names(next) && (is_sentence || (is_spaced(record) && !is_spaced(next))))
        };
        let is_lone_mark = text.len() == 1 && record.width() != width;
        record.is_comment()
            && (text.len() > 1 || is_lone_mark)
            && if width == 1 {
                text.starts_with("# ")
            } else {
                record.filled() * 2 <= filled
                    || record.width() < width
                    || (is_worded && next.is_some_and(yields))
            }
    };
    let is_margin =
        |(at, record): &(usize, &TrialRecord<'_>)| record.is_blank_line() || is_remark(*at, record);
    let remarks = records.iter().enumerate().take_while(is_margin).count();
    for (at, row) in records.iter().enumerate().skip(remarks).take(MAX_TITLES) {
        let (above, below) = (&records[remarks..at], &records[at + 1..]);
        let is_table = starts_table(row, below);
        let fits = row.filled() >= 2
            && row.filled() * 5 >= filled * 3
            && (row.width() + 1 >= width || row.filled() >= filled);
        if (is_table || (fits && is_names(row))) && is_header_below_titles(above, row, below) {
            return at;
        }
        // Of several tables in one file, the first is not a title of the second.
        if is_table {
            break;
        }
    }
    if remarks < records.len() { remarks } else { 0 }
}

/// Whether `row` has several names, and a row as full right under them.
fn starts_table(row: &TrialRecord<'_>, below: &[TrialRecord<'_>]) -> bool {
    row.filled() >= 3
        && !row.is_comment()
        && is_names(row)
        && below
            .first()
            .is_some_and(|next| next.width() == row.width() && next.filled() == row.filled())
}

/// Whether `row`, which could be a header, is one rather than the first of the records `above`.
fn is_header_below_titles(
    above: &[TrialRecord<'_>],
    row: &TrialRecord<'_>,
    below: &[TrialRecord<'_>],
) -> bool {
    let Some(last) = above.last() else {
        // It is the first line: only a comment or a title with delimiters in it can be displaced.
        let is_set_apart = below.first().is_some_and(|next| next.filled() == 0)
            && below.iter().find(|r| r.filled() > 0).is_some_and(|r| r.width() != row.width());
        return !row.is_comment() && !is_set_apart;
    };
    let is_set_apart = last.filled() == 0;
    let is_title = |record: &TrialRecord<'_>| {
        record.filled() * 2 <= row.filled()
            || record.is_comment()
            || (is_set_apart && (record.width() != row.width() || record.filled() < row.filled()))
    };
    if !above.iter().all(is_title) {
        return false;
    }
    let matching = below.iter().filter(|record| record.width() == row.width()).count();
    let is_phrase = |record: &TrialRecord<'_>| {
        record.filled() == 0
            || (record.filled() == 1 && record.0[0].text.trim().contains([' ', ':']))
    };
    // `Full name` over `Smith, John` is one column, not a title over two.
    let is_prose = row.0[1..].iter().all(|cell| cell.field.starts_with(' '));
    has_values_under(row, below)
        || (matching >= 1
            && above.iter().any(|record| record.filled() == 0)
            && above.iter().all(|record| record.filled() < row.filled()))
        || (matching >= 2 && above.iter().all(is_phrase) && !is_prose)
}

/// Whether the cells could be column names: mostly different, and text or a run of years.
fn is_names(row: &TrialRecord<'_>) -> bool {
    let distinct: HashSet<&str> = row.values().collect();
    let values: Vec<&str> = row.values().filter(|text| is_value(text)).collect();
    distinct.len() * 2 > row.filled() && (values.is_empty() || is_years(&values))
}

fn is_years(values: &[&str]) -> bool {
    let years: Option<Vec<i32>> =
        values.iter().map(|text| text.parse().ok().filter(|y| (1800..2200).contains(y))).collect();
    years.is_some_and(|years| {
        years.len() >= 2
            && years.windows(2).all(|pair| (1..=10).contains(&(pair[1] - pair[0]).abs()))
    })
}

/// Whether some name in `row` stands over a column of numbers or dates.
fn has_values_under(row: &TrialRecord<'_>, below: &[TrialRecord<'_>]) -> bool {
    let mut cells = row.0.iter().enumerate();
    cells.any(|(column, cell)| !is_missing(cell.text) && holds_values(below, column))
}

fn holds_values(records: &[TrialRecord<'_>], column: usize) -> bool {
    let is_gap = |record: &&TrialRecord<'_>| record.values().next().is_none();
    let block = records.iter().take(30).skip_while(is_gap).take_while(|record| !is_gap(record));
    let cells =
        block.filter(|record| !record.is_comment()).filter_map(|record| record.0.get(column));
    let (values, all) = (cells.filter(|cell| !is_missing(cell.text)))
        .fold((0, 0), |(values, all), cell| (values + usize::from(is_value(cell.text)), all + 1));
    values > 0 && values * 5 >= all * 4
}

/// Whether the first record has a number or date in every column where the others do.
fn starts_with_data(records: &[TrialRecord<'_>]) -> bool {
    let Some((first, below)) = records.split_first() else { return false };
    let over_values = (first.0.iter().enumerate().take(200))
        .filter(|(column, cell)| !is_missing(cell.text) && holds_values(below, *column))
        .map(|(_, cell)| cell.text.trim());
    let over_values: Vec<&str> = over_values.collect();
    !over_values.is_empty()
        && over_values.iter().all(|text| is_value(text))
        && !is_years(&over_values)
}
