//! Sorting rows by one column: stable, with empty and unreadable cells last in both directions.
//!
//! How a column is read depends on samples of its filled cells, which are known only after a pass over
//! it. So that pass makes keys on a guess from other samples, and is repeated if the guess was wrong.

mod batch;
mod first_release;
mod keys;
mod parallel;
mod places;
mod remark;
mod runs;
mod scale;
mod sorter;
mod strays;
#[cfg(test)]
mod tests;
mod texts;

pub(in crate::table) use parallel::sort_cancellably;
pub(super) use places::Places;
pub(in crate::table) use remark::shortened;
pub use remark::{Remark, Unreadable};
pub(in crate::table) use scale::detect as detect_scale;
pub use strays::{Stray, StrayPlace};
pub(in crate::table) use texts::Texts;

use crate::table::model::{Kept, Row, RowOrder, SortAs, SortOrder, SortReading, State};
use crate::table::support::{Error, Quiet, Result, RowSet, Stage, Watch};
use crate::table::value::{DateOrder, Scale};
use sorter::Keyed;
use texts::TellingDates;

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
    let between = kept.between(state.order.len())?;
    let rows = RowSet::range(between.clone());
    let places = Places::new(state, &rows, watch)?;
    let read =
        |reading, watch: &dyn Watch| Keyed::read(state, &places, (column, order), reading, watch);
    let (reading, keyed) = match *reading {
        Some(given) => (given, read(given, &Stage { watch, number: 0, of: 2 })?),
        None => {
            let (scale, keyed) =
                detect_and_read(state, (column, read_as), &places.ids, read, remarks, watch)?;
            let strays = strays::find(state, between.clone(), &Quiet(watch))?;
            remarks.extend(strays.into_iter().map(Remark::Stray));
            (*reading.insert(SortReading::On(scale)), keyed)
        }
    };
    if let (SortReading::On(scale), Some(place)) = (reading, keyed.unreadable.first) {
        let row = places.positions(RowSet::single(place as usize)).bounds().start;
        let cells = Unreadable::new(state, column, scale, keyed.unreadable.count, row)?;
        remarks.insert(0, Remark::Unreadable(cells));
    }
    let mut sorted = keyed.runs.finish(&Stage { watch, number: 1, of: 2 })?;
    let moved = places.into_ids(&mut sorted, watch)?;
    let (above, below) =
        (state.order.slice(0..between.start), state.order.slice(between.end..state.order.len()));
    Ok((moved > 0).then(|| (above.then(&RowOrder::list(sorted)).then(&below), moved)))
}

/// The scale of the rows with these `ids`, and the keys that `read` makes on it.
fn detect_and_read(
    state: &State,
    (column, read_as): (usize, SortAs),
    ids: &RowSet,
    read: impl Fn(SortReading, &dyn Watch) -> Result<Keyed>,
    remarks: &mut Vec<Remark>,
    watch: &dyn Watch,
) -> Result<(Scale, Keyed)> {
    let (quiet, mut dates) = (Quiet(watch), None);
    let mut detect = |texts: &Texts| {
        let add = |dates: &mut TellingDates, row: &Row<'_>| {
            dates.add(&row.cell(column));
            Ok(())
        };
        let (samples, find) = (texts.filled(), || state.fold_columns(ids, &[column], &quiet, add));
        let date_order = || texts::date_order(&samples, &mut dates, find);
        scale::of_samples(state, column, &samples, read_as, date_order)
    };
    let mut texts = Texts::spread(state, column, ids, &quiet)?;
    let first = detect(&texts);
    let guess = match first {
        Ok(scale) => scale,
        Err(Error::AmbiguousDates { .. }) => Scale::Date(DateOrder::Dmy),
        Err(error) => return Err(error),
    };
    let mut keyed = read(SortReading::On(guess), &Stage { watch, number: 0, of: 2 })?;
    let scale = if keyed.empty.is_empty() {
        first?
    } else {
        texts = Texts::spread(state, column, &ids.without(&keyed.empty), &quiet)?;
        detect(&texts)?
    };
    if scale != guess {
        drop(keyed);
        keyed = read(SortReading::On(scale), &quiet)?;
    }
    remarks.extend(remark::doubt(&texts.filled(), scale));
    Ok((scale, keyed))
}
