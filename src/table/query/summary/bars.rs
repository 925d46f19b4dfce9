//! The bars of a summary, each with the filters that show exactly its rows.

use super::tally::Tally;
use super::total::{scaled, spell};
use crate::table::query::{Filter, FilterOp};
use crate::table::support::Result;
use crate::table::value::{Decimal, Number};

/// The most bars of single values, and about the most of ranges.
pub const MOST_BARS: usize = 12;
/// The most bars for values such as `NA` in a column of numbers.
const MOST_UNREADABLE: usize = 3;
const LABEL_CHARS: usize = 80;

/// Some of the summarised rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bar {
    /// A value on one line, a range such as `10 to 20` that leaves out its end, or `(empty)`.
    pub label: String,
    /// The number of rows.
    pub count: usize,
    /// Added to the filters in force, these leave exactly those rows.
    pub filters: Vec<Filter>,
}

fn filter(tally: &Tally<'_>, op: FilterOp, value: String) -> Filter {
    Filter { column: Some(tally.column), op, value }
}

fn of_value(tally: &Tally<'_>, text: &str, count: usize) -> Bar {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut label: String = chars.by_ref().take(LABEL_CHARS).collect();
    label.extend(chars.next().map(|_| '…'));
    Bar { label, count, filters: vec![filter(tally, FilterOp::Equals, text.to_owned())] }
}

/// The bar of the empty cells, if there are any.
pub fn of_empty(tally: &Tally<'_>) -> Option<Bar> {
    let filters = vec![filter(tally, FilterOp::Empty, String::new())];
    (tally.empty > 0).then(|| Bar { label: "(empty)".to_owned(), count: tally.empty, filters })
}

/// The `most` commonest of the wanted texts.
pub fn commonest(tally: &Tally<'_>, most: usize, wanted: impl Fn(&str) -> bool) -> Vec<Bar> {
    let counts = tally.counts.iter().filter(|(text, _)| wanted(text));
    let mut ranked: Vec<_> = counts.map(|(text, n)| (std::cmp::Reverse(*n), &**text)).collect();
    if ranked.len() > most {
        ranked.select_nth_unstable(most);
        ranked.truncate(most);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(count, text)| of_value(tally, text, count.0)).collect()
}

/// The bars of a column of numbers within `range`, and whether they are a histogram.
pub fn of_numbers(
    tally: &Tally<'_>,
    decimal: Decimal,
    range: Option<(Number, Number)>,
) -> Result<(Vec<Bar>, bool)> {
    let number = |text: &str| Number::parse(text, decimal);
    let numbers = tally.counts.keys().filter(|text| number(text).is_some());
    let is_many = tally.is_capped || numbers.take(MOST_BARS + 1).count() > MOST_BARS;
    let edges = range.filter(|_| is_many).and_then(|(low, high)| round_edges(low, high));
    let mut bars = match &edges {
        Some(edges) => histogram(tally, decimal, edges)?,
        None => {
            let mut bars = commonest(tally, MOST_BARS, |text| number(text).is_some());
            bars.sort_by_key(|bar| number(&bar.filters[0].value));
            bars
        }
    };
    bars.extend(commonest(tally, MOST_UNREADABLE, |text| number(text).is_none()));
    Ok((bars, edges.is_some()))
}

/// At least three round numbers, evenly spaced from at most `low` to above `high`, unless the
/// range is too narrow or too wide for floats.
fn round_edges(low: Number, high: Number) -> Option<Vec<Number>> {
    let least =
        Some((high.to_f64() - low.to_f64()) / MOST_BARS as f64).filter(|w| w.is_normal())?;
    let exponent = least.log10().floor() as i32;
    let unit = 10f64.powi(exponent);
    let step = [1, 2, 5, 10].into_iter().find(|step| *step as f64 * unit >= least)?;
    let first = ((low.to_f64() / (step as f64 * unit)).floor() as i128).checked_sub(1)?;
    // One edge too many at either end makes up for rounding; exact comparison then trims them.
    let edge = |index| scaled((first.checked_add(index)?.checked_mul(step)?, exponent));
    let edges: Vec<Number> = (0..MOST_BARS as i128 + 5).map(edge).collect::<Option<_>>()?;
    let start = edges.iter().rposition(|edge| *edge <= low)?;
    let end = edges.iter().position(|edge| *edge > high)?;
    (end >= start + 2).then(|| edges[start..=end].to_vec())
}

fn histogram(tally: &Tally<'_>, decimal: Decimal, edges: &[Number]) -> Result<Vec<Bar>> {
    let inner = &edges[1..edges.len() - 1];
    let mut bins: Vec<(usize, Option<Number>)> = vec![(0, None); inner.len() + 1];
    tally.each(2, |text, count| {
        if let Some(number) = Number::parse(text, decimal) {
            let (total, highest) = &mut bins[inner.partition_point(|edge| *edge <= number)];
            *total += count;
            *highest = (*highest).max(Some(number));
        }
    })?;
    // Filters compare strictly, so a bar starts above the highest number of the bars before it.
    let mut below = None;
    let bar = |(range, (count, highest)): (&[Number], (usize, Option<Number>))| {
        let (from, to) = (spell(range[0], decimal), spell(range[1], decimal));
        let above = below.map(|number| filter(tally, FilterOp::Greater, spell(number, decimal)));
        below = highest.or(below);
        let label = format!("{from} to {to}");
        let filters = above.into_iter().chain([filter(tally, FilterOp::Less, to)]).collect();
        Bar { label, count, filters }
    };
    Ok(edges.windows(2).zip(bins).map(bar).collect())
}
