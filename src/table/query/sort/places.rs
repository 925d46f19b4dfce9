//! Telling which of two rows stands higher in the table, from their ids.

use rayon::prelude::*;

use crate::table::model::State;
use crate::table::support::{Result, RowSet, Watch};

/// The rows that one thread handles between two looks at the cancel flag.
const ROWS_PER_TASK: usize = 1 << 16;

/// Gives each of some rows a place: a number that grows down the table. It is the row's id as long as
/// the ids ascend, which takes no memory, and otherwise its position.
pub struct Places<'a> {
    state: &'a State,
    rows: &'a RowSet,
    pub ids: RowSet,
    /// Each row's position, in order of id, unless the ids ascend.
    positions: Option<Vec<u32>>,
}

impl<'a> Places<'a> {
    pub fn new(state: &'a State, rows: &'a RowSet, watch: &dyn Watch) -> Result<Self> {
        let ids = state.id_set(rows);
        if state.order.is_ascending() {
            return Ok(Self { state, rows, ids, positions: None });
        }
        let mut positions = vec![0; rows.len()];
        for start in (0..rows.len()).step_by(ROWS_PER_TASK) {
            watch.check()?;
            let rows = rows.slice(start..start + ROWS_PER_TASK);
            for (position, id) in rows.iter().zip(state.order.ids(&rows)) {
                positions[ids.rank(id as usize)] = position as u32;
            }
        }
        Ok(Self { state, rows, ids, positions: Some(positions) })
    }

    #[inline]
    pub fn of(&self, id: u32) -> u32 {
        self.positions.as_ref().map_or(id, |positions| positions[self.ids.rank(id as usize)])
    }

    /// The numbers that all places are among.
    pub fn bounds(&self) -> std::ops::Range<usize> {
        if self.positions.is_some() { self.rows.bounds() } else { self.ids.bounds() }
    }

    /// The positions of the rows at `places`.
    pub fn positions(&self, places: RowSet) -> RowSet {
        if self.positions.is_some() { places } else { self.state.order.positions(&places) }
    }

    /// Turns a place for each row into its id, and counts those that are not where they were.
    pub fn into_ids(self, places: &mut [u32], watch: &dyn Watch) -> Result<usize> {
        let Self { state, rows, positions, .. } = self;
        let old_ids = |task: usize| {
            watch.check()?;
            Result::<_>::Ok(
                state.order.ids(&rows.slice(task * ROWS_PER_TASK..(task + 1) * ROWS_PER_TASK)),
            )
        };
        let mut ids = positions;
        if let Some(ids) = &mut ids {
            let tasks = ids.par_chunks_mut(ROWS_PER_TASK).enumerate();
            tasks.try_for_each(|(task, ids)| old_ids(task).map(|old| ids.copy_from_slice(&old)))?;
        }
        let moved = places.par_chunks_mut(ROWS_PER_TASK).enumerate().map(|(task, places)| {
            if let Some(ids) = &ids {
                places.iter_mut().for_each(|place| *place = ids[rows.rank(*place as usize)]);
            }
            Ok(old_ids(task)?.iter().zip(places).filter(|(old, new)| **old != **new).count())
        });
        moved.sum()
    }
}
