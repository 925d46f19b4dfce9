//! Rows among the data that look like totals or units.

use std::ops::Range;

use super::remark::shortened;
use crate::table::model::{Row, State};
use crate::table::support::{Result, RowSet, Watch};
use crate::table::value::{Decimal, Kind, Number, fold_case, is_missing};

/// The rows that are looked at, from each end. Subtotals further in go unnoticed.
const END_ROWS: usize = 200;
const MOST_COLUMNS: usize = 64;
/// Totals stand in this many last rows, blank ones aside.
const FOOT_ROWS: usize = 5;
/// Words that make a label of totals, also at the start or end of a longer one.
const TOTALS: [&str; 23] = [
    "total",
    "totals",
    "subtotal",
    "subtotals",
    "totaal",
    "totale",
    "totales",
    "totalt",
    "totaux",
    "summe",
    "gesamt",
    "gesamtsumme",
    "insgesamt",
    "zwischensumme",
    "razem",
    "celkem",
    "yhteensä",
    "toplam",
    "итого",
    "всего",
    "合計",
    "合计",
    "합계",
];
/// Words that do so only alone, and at an end of the table.
const FIGURES: [&str; 13] = [
    "sum", "suma", "summa", "soma", "somme", "average", "avg", "mean", "median", "overall", "all",
    "总计", "σ",
];
const UNITS: &str = "kg g mg t lb lbs oz m cm mm km mi ft in l ml s ms sec min h hz khz v mv w kw \
                     kwh pa kpa hpa bar psi ppm k c f pcs units years days usd eur gbp % $ € £";

/// A row that does not look like data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stray {
    /// Its position.
    pub row: usize,
    /// Whether it looks like units, and not like totals.
    pub is_units: bool,
    /// The start of its cells.
    pub text: String,
    /// Where it stands.
    pub place: StrayPlace,
}

/// Where a [`Stray`] stands, with the number of rows to keep in place for it to stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrayPlace {
    /// Among this many first rows.
    First(usize),
    /// Among this many last rows.
    Last(usize),
    /// Between rows of data.
    Between,
}

/// A row's position and trimmed cells.
type Line = (usize, Vec<String>);

/// The strays among `rows`: at most one at the top, one at the foot and one between.
pub fn find(state: &State, rows: Range<usize>, watch: &dyn Watch) -> Result<Vec<Stray>> {
    let lines = ends(state, rows.clone(), watch)?;
    if lines.len() < 2 {
        return Ok(Vec::new());
    }
    let stray = |(row, cells): &Line, is_units, place| {
        let filled: Vec<_> = cells.iter().map(String::as_str).filter(|it| !it.is_empty()).collect();
        Stray { row: *row, is_units, text: shortened(&filled.join(", ")), place }
    };
    let usual = Decimal::usual_with(state.base.dialect.delimiter);
    let kind = |column: usize| {
        let cells: Vec<_> = lines[1..].iter().map(|(_, cells)| &cells[column]).collect();
        Kind::detect(&cells, usual)
    };
    let kinds: Vec<_> = (0..lines[0].1.len()).map(kind).collect();
    let has_numbers = kinds.iter().any(|kind| matches!(kind, Kind::Number(_)));
    // A label that the column has again and again, such as a rating of `Average`, is a value.
    let is_labelled = |at: usize, is_label: fn(&str) -> bool| {
        lines[at].1.iter().enumerate().any(|(column, cell)| {
            is_label(cell) && lines.iter().filter(|(_, other)| other[column] == *cell).count() == 1
        })
    };
    let is_total =
        |at| is_labelled(at, names_totals) || has_numbers && is_labelled(at, names_figure);

    let mut strays = Vec::new();
    let has_units = are_units(&lines[0].1, &kinds);
    let mut top = usize::from(has_units);
    if top + 1 < lines.len() && is_total(top) {
        top += 1;
    }
    if top > 0 {
        strays.push(stray(&lines[0], has_units, StrayPlace::First(lines[top - 1].0 + 1)));
    }
    let last = lines.len() - 1;
    let is_short = |at: usize| lines[at].1.iter().any(String::is_empty);
    // Below the totals there may be more figures and notes, but no full row of data.
    let mut foot = None;
    for at in (top.max(1)..=last).rev().take(FOOT_ROWS) {
        if is_total(at) || at == last && sums_up(state, &rows, &lines, &kinds, watch)? {
            foot = Some(at);
        } else if !is_short(at) {
            break;
        }
    }
    let between = &lines[top..foot.unwrap_or(lines.len())];
    if let Some(line) = between.iter().find(|(_, cells)| cells.iter().any(|it| is_subtotal(it))) {
        strays.push(stray(line, false, StrayPlace::Between));
    }
    if let Some(line) = foot.map(|at| &lines[at]) {
        strays.push(stray(line, false, StrayPlace::Last(state.order.len() - line.0)));
    }
    Ok(strays)
}

/// The rows at both ends that are not blank.
fn ends(state: &State, rows: Range<usize>, watch: &dyn Watch) -> Result<Vec<Line>> {
    let middle = rows.end.min(rows.start + END_ROWS);
    let positions =
        (rows.start..middle).chain(middle.max(rows.end.saturating_sub(END_ROWS))..rows.end);
    let mut lines = Vec::new();
    for (position, id) in positions.filter_map(|at| Some((at, state.order.id(at)?))) {
        watch.check()?;
        let row = state.row(id)?;
        let columns = 0..state.columns.len().min(MOST_COLUMNS);
        let cells: Vec<_> = columns.map(|at| row.preview(at, 80).0.trim().to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            lines.push((position, cells));
        }
    }
    Ok(lines)
}

fn words(cell: &str) -> Vec<String> {
    cell.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).map(fold_case).collect()
}

fn names_totals(cell: &str) -> bool {
    let words = words(cell);
    words.len() <= 5
        && [words.first(), words.last()].into_iter().flatten().any(|it| TOTALS.contains(&&**it))
}

fn names_figure(cell: &str) -> bool {
    matches!(&words(cell)[..], [only] if FIGURES.contains(&&**only))
}

/// A label that is no title or name, wherever it stands.
fn is_subtotal(cell: &str) -> bool {
    match &words(cell)[..] {
        [only] => TOTALS.contains(&&**only),
        [first, ..] if first == "subtotal" => true,
        [_, last] => last == "total",
        _ => false,
    }
}

/// Whether a row has words where the columns have numbers, and is not just data with a gap in it.
fn are_units(cells: &[String], kinds: &[Kind]) -> bool {
    let is_unit = |cell: &str| {
        let has_sign = cell.starts_with(['(', '[']) || cell.contains(['/', '°', '²', '³', 'µ']);
        has_sign || UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(cell))
    };
    let (mut words, mut has_unit, mut has_name) = (0, false, false);
    for (cell, kind) in cells.iter().zip(kinds).filter(|(cell, _)| !is_missing(cell)) {
        let own = Kind::detect(&[cell], Decimal::Point);
        match kind {
            Kind::Text | Kind::Empty => has_name = true,
            _ if own != Kind::Text => return false,
            _ => (words, has_unit) = (words + 1, has_unit || is_unit(cell)),
        }
    }
    has_unit || words > 1 || (words == 1 && !has_name && cells.len() > 1)
}

/// Whether the last of `lines` holds the sums of the other rows. One sum may be chance, so it needs
/// a second, or a gap where the other rows have their names.
fn sums_up(
    state: &State,
    rows: &Range<usize>,
    lines: &[Line],
    kinds: &[Kind],
    watch: &dyn Watch,
) -> Result<bool> {
    let Some(((row, cells), others @ [_, _, ..])) = lines.split_last() else { return Ok(false) };
    let is_gap = |at: usize| {
        cells[at].is_empty()
            && others.iter().filter(|it| it.1[at].is_empty()).count() * 2 < others.len()
    };
    let needed = match (0..cells.len()).any(is_gap) {
        true => 1,
        false if others.len() > 2 => 2,
        false => return Ok(false),
    };
    let number = |text: &str, decimal| Number::parse(text, decimal).map_or(0.0, Number::to_f64);
    let candidate = |(column, kind): (usize, &Kind)| {
        let &Kind::Number(decimal) = kind else { return None };
        let total = number(&cells[column], decimal);
        let seen = others.iter().map(|(_, cells)| number(&cells[column], decimal));
        // Only what can be the sum is worth a pass over a long table.
        let is_likely = others.len() < END_ROWS || total.abs() >= seen.clone().sum::<f64>().abs();
        let has_parts = seen.filter(|part| *part != 0.0).count() > 1;
        (total != 0.0 && is_likely && has_parts).then_some((column, decimal, total))
    };
    let candidates: Vec<_> = kinds.iter().enumerate().filter_map(candidate).collect();
    if candidates.len() < needed {
        return Ok(false);
    }
    let add = |sums: &mut Vec<f64>, row: &Row<'_>| {
        sums.resize(candidates.len(), 0.0);
        for (sum, (column, decimal, _)) in sums.iter_mut().zip(&candidates) {
            *sum += number(&row.cell(*column), *decimal);
        }
        Ok(())
    };
    let shares = state.fold(&state.id_set(&RowSet::range(rows.start..*row)), watch, add)?;
    let is_sum = |(at, (.., total)): &(usize, &(usize, Decimal, f64))| {
        let sum: f64 = shares.iter().filter_map(|sums| sums.get(*at)).sum();
        (sum - total).abs() <= total.abs() * 1e-9
    };
    Ok(candidates.iter().enumerate().filter(is_sum).count() >= needed)
}
