//! Figures about a column or a selection: counts, extremes, sums, and bars to filter by.

mod bars;
mod selection;
mod tally;
#[cfg(test)]
mod tests;
mod total;

use std::cmp::Ordering;

pub use bars::Bar;
pub use selection::SelectionTotals;

use super::sample;
use crate::table::model::Table;
use crate::table::support::{Result, RowSet, Watch};
use crate::table::value::{Cycle, Kind, Number, Scale, has_leading_zero};
use tally::Tally;
use total::{Total, spell};

/// What some rows hold in one column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    /// What most cells are. Digits with leading zeros are codes, and count as text.
    pub kind: Kind,
    /// The number of rows.
    pub rows: usize,
    /// The cells with nothing but white space.
    pub empty: usize,
    /// The different texts among the other cells.
    pub distinct: usize,
    /// Whether there were too many to remember. Then `distinct` is a lower bound, and the commonest
    /// values are those of the ones seen first; their counts are still exact.
    pub is_capped: bool,
    /// In a column of numbers or dates, the cells that are neither that nor empty, such as `NA`.
    pub unreadable: usize,
    /// The lowest cell, as it is written. Text is in natural order; ambiguous dates have none.
    pub minimum: Option<String>,
    /// The highest cell.
    pub maximum: Option<String>,
    /// The sum of a column of numbers, with the column's decimal mark.
    pub sum: Option<String>,
    /// Their mean.
    pub mean: Option<String>,
    /// Whether `bars` starts with ranges of numbers rather than with single values.
    pub is_histogram: bool,
    /// Ranges or the commonest values, then any unreadable values, then the empty cells.
    pub bars: Vec<Bar>,
}

impl Summary {
    /// Summarises `column` over `rows`, in one pass unless it has very many distinct values.
    pub fn of(table: &Table, rows: &RowSet, column: usize, watch: &dyn Watch) -> Result<Self> {
        table.check_columns(&[column])?;
        Self::of_tally(&Tally::count(table, rows, column, tally::MOST_VALUES, watch)?)
    }

    /// The kind in a word or two: `Number`, `Date`, `Text`.
    pub fn kind_name(&self) -> &'static str {
        match self.kind {
            Kind::Empty => "Empty",
            Kind::Number(_) => "Number",
            Kind::Date(_) => "Date",
            Kind::AmbiguousDate { .. } => "Date (day and month ambiguous)",
            Kind::Cycle(Cycle::Time | Cycle::Stopwatch) => "Time",
            Kind::Cycle(Cycle::Day) => "Day and month",
            Kind::Cycle(Cycle::Month) => "Month",
            Kind::Cycle(Cycle::Weekday) => "Day of the week",
            Kind::Text => "Text",
        }
    }

    fn of_tally(tally: &Tally<'_>) -> Result<Self> {
        // The mark comes from the whole column, as it does for the filters that the bars apply.
        let decimal = sample::decimals(tally.table, &[tally.column], tally.watch)?[0];
        let is_codes = tally.samples.iter().any(|text| has_leading_zero(text));
        let mut summary = Self {
            kind: if is_codes { Kind::Text } else { Kind::detect(&tally.samples, decimal) },
            rows: tally.rows.len(),
            empty: tally.empty,
            distinct: tally.counts.len(),
            is_capped: tally.is_capped,
            unreadable: 0,
            minimum: None,
            maximum: None,
            sum: None,
            mean: None,
            is_histogram: false,
            bars: Vec::new(),
        };
        match summary.kind {
            Kind::Number(decimal) => {
                let (mut extremes, mut total) = (Extremes::default(), Total::new());
                tally.each(1, |text, count| {
                    if let Some(number) = Number::parse(text, decimal) {
                        extremes.add(number, text);
                        total.add(number, count);
                    }
                })?;
                summary.unreadable = summary.rows - summary.empty - total.count;
                summary.sum = total.sum().map(|sum| spell(sum, decimal));
                summary.mean = total.mean().map(|mean| spell(mean, decimal));
                let range = extremes.0.as_ref().map(|[low, high]| (low.0, high.0));
                (summary.bars, summary.is_histogram) = bars::of_numbers(tally, decimal, range)?;
                (summary.minimum, summary.maximum) = extremes.into_texts();
            }
            Kind::Date(order) => summary.measure(tally, Scale::Date(order))?,
            Kind::Cycle(cycle) => summary.measure(tally, Scale::Cycle(cycle))?,
            Kind::Text => summary.measure(tally, Scale::Natural)?,
            Kind::Empty | Kind::AmbiguousDate { .. } => {}
        }
        if !matches!(summary.kind, Kind::Number(_)) {
            summary.bars = bars::commonest(tally, bars::MOST_BARS, |_| true);
        }
        summary.bars.extend(bars::of_empty(tally));
        Ok(summary)
    }

    /// Finds the extremes on `scale`, and counts the cells that are not on it.
    fn measure(&mut self, tally: &Tally<'_>, scale: Scale) -> Result<()> {
        let mut extremes = Extremes::default();
        tally.each(1, |text, count| match scale.read(text) {
            Some(value) => extremes.add(value, text),
            None => self.unreadable += count,
        })?;
        (self.minimum, self.maximum) = extremes.into_texts();
        Ok(())
    }
}

/// The lowest and the highest cell so far, each with the key it is ordered by.
struct Extremes<K>(Option<[(K, String); 2]>);

impl<K> Default for Extremes<K> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: Clone + Ord> Extremes<K> {
    fn add(&mut self, key: K, text: &str) {
        let entry = || (key.clone(), text.to_owned());
        let both = self.0.get_or_insert_with(|| [entry(), entry()]);
        for (extreme, side) in both.iter_mut().zip([Ordering::Less, Ordering::Greater]) {
            // Spellings of one value are told apart, so that the order of arrival does not matter.
            if key.cmp(&extreme.0).then_with(|| text.cmp(&extreme.1)) == side {
                *extreme = entry();
            }
        }
    }

    fn into_texts(self) -> (Option<String>, Option<String>) {
        self.0.map(|[low, high]| (low.1, high.1)).unzip()
    }
}
