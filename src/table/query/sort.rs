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

pub(in crate::table) use parallel::sort_cancellably;
pub(in crate::table) use remark::shortened;
pub use remark::{Remark, Unreadable};
pub(in crate::table) use scale::detect as detect_scale;
pub use strays::{Stray, StrayPlace};
pub(in crate::table) use texts::Texts;

use crate::table::model::{Kept, RowOrder, SortAs, SortOrder, SortReading, State};
use crate::table::support::{Result, RowSet, Stage, Watch};
use crate::table::value::{DateOrder, Decimal, Scale, parse_date, parse_date_or_period};
use sorter::Sorter;

/// What a sort is asked to do.
pub(in crate::table) struct SortRequest {
    pub column: usize,
    pub order: SortOrder,
    pub read_as: SortAs,
    pub kept: Kept,
}

/// The sorted order and the number of rows that it moves, or `None` if it moves none.
/// `reading` is detected and filled in, and `remarks` are made, unless it is given.
pub(in crate::table) fn sorted(
    state: &State,
    SortRequest { column, order, read_as, kept }: SortRequest,
    reading: &mut Option<SortReading>,
    remarks: &mut Vec<Remark>,
    watch: &dyn Watch,
) -> Result<Option<(RowOrder, usize)>> {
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
            *reading.insert(SortReading::On(scale))
        }
    };
    let sorter = Sorter::new(state, rows, &ids, order, watch)?;
    let positions = positions(&sorter, texts, reading)?;
    watch.check()?;
    if let (SortReading::On(scale), Some((count, row))) = (reading, sorter.unreadable()) {
        remarks.insert(0, Remark::Unreadable(Unreadable::new(state, column, scale, count, row)?));
    }
    sorter.order(positions)
}

/// The rows' present positions, in sorted order.
fn positions(sorter: &Sorter<'_>, texts: Texts, reading: SortReading) -> Result<Vec<u32>> {
    let old_numbers =
        |decimal| sorter.sort(&texts, |it| first_release::number(it, decimal), Ord::cmp);
    let old_dates = |order| sorter.sort(&texts, |text| parse_date(text, order), Ord::cmp);
    match reading {
        SortReading::On(Scale::Number(decimal)) => sorter.sort_numbers(&texts, decimal),
        SortReading::On(Scale::Date(order)) => {
            sorter.sort(&texts, |text| parse_date_or_period(text, order), Ord::cmp)
        }
        SortReading::On(Scale::Cycle(cycle)) => sorter.sort(&texts, |it| cycle.parse(it), Ord::cmp),
        SortReading::On(scale @ (Scale::Bytes | Scale::Alphabet | Scale::Natural)) => {
            sorter.sort_texts(texts, scale)
        }
        SortReading::Text => sorter.sort_texts(texts, Scale::Bytes),
        SortReading::Natural => sorter.sort(
            &texts,
            |text| Some(text).filter(|text| !text.trim_start().is_empty()),
            |a, b| first_release::natural_order(a, b),
        ),
        SortReading::PointNumber => old_numbers(Decimal::Point),
        SortReading::CommaNumber => old_numbers(Decimal::Comma),
        SortReading::Ymd => old_dates(DateOrder::Ymd),
        SortReading::Dmy => old_dates(DateOrder::Dmy),
        SortReading::Mdy => old_dates(DateOrder::Mdy),
    }
}
