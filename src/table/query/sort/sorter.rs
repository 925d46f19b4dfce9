//! One pass over a column, which turns its cells into keys and notes those that have none.

use super::Places;
use super::batch::{Batch, Direction};
use super::keys::{plain_number, push_key};
use super::runs::Runs;
use crate::table::model::{FoundRows, Row, SortOrder, SortReading, State};
use crate::table::support::{Result, RowSet, Watch};
use crate::table::value::Scale;

/// The keys of a column, ready to be sorted.
pub struct Keyed {
    pub runs: Runs,
    /// The ids of the rows whose cell is empty.
    pub empty: RowSet,
    pub unreadable: Tally,
}

/// The cells that have no key though they are not blank.
#[derive(Default)]
pub struct Tally {
    pub count: usize,
    /// The place of the first.
    pub first: Option<u32>,
}

impl Tally {
    fn add(&mut self, count: usize, first: Option<u32>) {
        self.count += count;
        self.first = self.first.into_iter().chain(first).min();
    }
}

/// What one block of the file gives.
#[derive(Default)]
struct Share {
    keys: Batch,
    empty: FoundRows,
    unreadable: Tally,
    /// Working space.
    key: Vec<u8>,
    text: String,
}

impl Keyed {
    pub fn read(
        state: &State,
        places: &Places<'_>,
        (column, order): (usize, SortOrder),
        reading: SortReading,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let direction = Direction::of(order);
        let mark = match reading {
            SortReading::On(Scale::Number(decimal)) => Some(decimal.mark() as u8),
            _ => None,
        };
        let share_rows = (state.base.tuning.chunk / state.base.row_bytes()).min(places.ids.len());
        let add = |share: &mut Share, row: &Row<'_>| {
            let (text, place) = (row.cell(column), places.of(row.id));
            if share.keys.items.is_empty() {
                share.keys.items.reserve(share_rows + share_rows / 8);
            }
            if let Some(key) = mark.and_then(|mark| plain_number(&text, mark)) {
                share.keys.push_short(key, place, direction);
                return Ok(());
            }
            share.key.clear();
            if text.is_empty() {
                share.empty.push(row.id);
            } else if !push_key(reading, &text, &mut share.text, &mut share.key) {
                if !text.trim_start().is_empty() {
                    share.unreadable.add(1, Some(place));
                }
            } else if share.key.iter().all(|byte| *byte == 0) {
                // Nothing but control characters is as good as blank.
                share.key.clear();
            }
            share.keys.push(&share.key, place, direction)
        };
        let mut runs = Runs::new(places.ids.len(), direction, &state.budget);
        let (mut empty, mut unreadable) = (Vec::new(), Tally::default());
        state.fold_in_order(&places.ids, &[column], watch, add, |share| {
            empty.push(share.empty);
            unreadable.add(share.unreadable.count, share.unreadable.first);
            runs.add(&share.keys, watch)
        })?;
        Ok(Self { runs, empty: FoundRows::join(&places.ids, &empty), unreadable })
    }
}
