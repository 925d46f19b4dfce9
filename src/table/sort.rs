//! Sorting rows by one column: stable, with empty and unreadable cells last in both directions.

mod first_release;
mod keys;
mod parallel;
mod remark;
mod scale;
mod sorter;
mod strays;
#[cfg(test)]
mod tests;
mod texts;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(super) use parallel::sort_cancellably;
pub(super) use remark::shortened;
pub use remark::{Remark, Unreadable};
pub(super) use scale::detect as detect_scale;
pub use strays::{Stray, StrayPlace};
pub(super) use texts::Texts;

use super::order::Order;
use super::snapshot::State;
use super::value::{DateOrder, Decimal, Scale, parse_date, parse_date_or_period};
use super::watch::Stage;
use super::{Error, Result, RowSet, Watch};
use sorter::Sorter;

/// The direction of a sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortOrder {
    /// Lowest first.
    #[default]
    Ascending,
    /// Highest first.
    Descending,
}

/// How a sort reads the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortAs {
    /// As numbers, dates or times if most of the cells are, else alphabetically.
    #[default]
    Auto,
    /// By their bytes, in lower case.
    Text,
    /// Alphabetically, with runs of digits by value.
    Natural,
    /// As numbers, with the decimal mark that the column uses.
    Number,
    /// As dates, in the order that the column uses.
    Date,
    /// As dates with the day first.
    Dmy,
    /// As dates with the month first.
    Mdy,
}

/// The rows at either end of the table that a sort leaves where they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Kept {
    /// How many at the top.
    pub first: usize,
    /// How many at the foot.
    pub last: usize,
}

impl Kept {
    /// The positions of the other rows.
    fn between(self, rows: usize) -> Result<Range<usize>> {
        match self.first.saturating_add(self.last) {
            kept if kept > rows && rows > 0 => Err(Error::Refused(format!(
                "Cannot keep {kept} rows in place: the table has {rows}"
            ))),
            _ => Ok(self.first.min(rows)..rows.saturating_sub(self.last)),
        }
    }
}

/// How a sort read its column, as journals store it. All but `On` are from the [`first_release`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Reading {
    On(Scale),
    Text,
    Natural,
    PointNumber,
    CommaNumber,
    Ymd,
    Dmy,
    Mdy,
}

/// What a sort is asked to do.
pub(super) struct Request {
    pub column: usize,
    pub order: SortOrder,
    pub read_as: SortAs,
    pub kept: Kept,
}

/// The sorted order and the number of rows that it moves, or `None` if it moves none.
/// `reading` is detected and filled in, and `remarks` are made, unless it is given.
pub(super) fn sorted(
    state: &State,
    Request { column, order, read_as, kept }: Request,
    reading: &mut Option<Reading>,
    remarks: &mut Vec<Remark>,
    watch: &dyn Watch,
) -> Result<Option<(Order, usize)>> {
    let rows = kept.between(state.order.len())?;
    let (ids, first_stage) =
        (state.id_set(&RowSet::range(rows.clone())), Stage { watch, number: 0, of: 2 });
    let texts = Texts::of_rows(state, column, &ids, &first_stage)?;
    let reading = match *reading {
        Some(given) => given,
        None => {
            let scale = detect_scale(state, column, &texts, read_as, watch)?;
            remarks.extend(remark::doubt(&texts, scale));
            remarks
                .extend(strays::find(state, rows.clone(), watch)?.into_iter().map(Remark::Stray));
            *reading.insert(Reading::On(scale))
        }
    };
    let sorter = Sorter::new(state, rows, &ids, order, watch)?;
    let positions = positions(&sorter, texts, reading)?;
    watch.check()?;
    if let (Reading::On(scale), Some((count, row))) = (reading, sorter.unreadable()) {
        remarks.insert(0, Remark::Unreadable(Unreadable::new(state, column, scale, count, row)?));
    }
    sorter.order(positions)
}

/// The rows' present positions, in sorted order.
fn positions(sorter: &Sorter<'_>, texts: Texts, reading: Reading) -> Result<Vec<u32>> {
    let old_numbers =
        |decimal| sorter.sort(&texts, |it| first_release::number(it, decimal), Ord::cmp);
    let old_dates = |order| sorter.sort(&texts, |text| parse_date(text, order), Ord::cmp);
    match reading {
        Reading::On(Scale::Number(decimal)) => sorter.sort_numbers(&texts, decimal),
        Reading::On(Scale::Date(order)) => {
            sorter.sort(&texts, |text| parse_date_or_period(text, order), Ord::cmp)
        }
        Reading::On(Scale::Cycle(cycle)) => sorter.sort(&texts, |text| cycle.parse(text), Ord::cmp),
        Reading::On(scale @ (Scale::Bytes | Scale::Alphabet | Scale::Natural)) => {
            sorter.sort_texts(texts, scale)
        }
        Reading::Text => sorter.sort_texts(texts, Scale::Bytes),
        Reading::Natural => sorter.sort(
            &texts,
            |text| Some(text).filter(|text| !text.trim_start().is_empty()),
            |a, b| first_release::natural_order(a, b),
        ),
        Reading::PointNumber => old_numbers(Decimal::Point),
        Reading::CommaNumber => old_numbers(Decimal::Comma),
        Reading::Ymd => old_dates(DateOrder::Ymd),
        Reading::Dmy => old_dates(DateOrder::Dmy),
        Reading::Mdy => old_dates(DateOrder::Mdy),
    }
}
