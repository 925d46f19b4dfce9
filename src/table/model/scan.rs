//! Reading many rows quickly: on all cores in the file's order, or in the table's order.

use rayon::prelude::*;

use super::{Row, State, Table};
use crate::table::read::Fields;
use crate::table::support::{Progress, Result, RowSet, RowSetBuilder, Watch};

/// How many inserted rows one thread takes at a time.
const NEW_ROWS_PER_TASK: usize = 1024;

impl Table {
    /// Visits `rows` in order, on this thread, each with its position. The first error ends it.
    pub fn scan(
        &self,
        rows: &RowSet,
        watch: &dyn Watch,
        mut visit: impl FnMut(usize, &Row<'_>) -> Result<()>,
    ) -> Result<()> {
        self.check_rows(rows)?;
        let (progress, mut ends) = (Progress::new(watch, rows.len()), Vec::new());
        let (mut unreported, mut bytes) = (0, 0);
        self.0.windows(rows, watch, |window| {
            for (at, (position, &id)) in window.positions.iter().zip(&window.ids).enumerate() {
                let record = window.record(at);
                visit(position, &window.row(id, record, &mut ends))?;
                (unreported, bytes) = (unreported + 1, bytes + record.map_or(0, <[u8]>::len));
                if unreported == 256 || bytes >= self.0.base.tuning.chunk {
                    progress.advance(unreported)?;
                    (unreported, bytes) = (0, 0);
                }
            }
            Ok(())
        })?;
        progress.advance(unreported)
    }

    /// Visits `rows` on all cores, in no particular order, and returns what each thread's share
    /// added up to. It is several times as fast as [`Table::scan`], most of all after a sort.
    pub fn fold<T: Default + Send>(
        &self,
        rows: &RowSet,
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        self.check_rows(rows)?;
        self.0.fold(&self.0.id_set(rows), watch, add)
    }
}

impl State {
    /// Folds the rows with these ids. The shares, and the rows in each, are in order of id.
    pub fn fold<T: Default + Send>(
        &self,
        ids: &RowSet,
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let (base, progress) = (&*self.base, Progress::new(watch, ids.len()));
        let (read, inserted) = (ids.within(0..base.rows), ids.within(base.rows..usize::MAX));
        let blocks = base.index.blocks_of(read.bounds());
        let task = |(buffer, ends): &mut (Vec<u8>, Vec<u32>), number: usize| {
            let mut share = T::default();
            if let Some(block) = blocks.get(number) {
                progress.advance(read.within(block.rows()).len())?;
                base.visit(block, &read, buffer, |id, record| {
                    add(
                        &mut share,
                        &self.row_over(id as u32, Fields::parse(record, &base.syntax, ends)),
                    )
                })?;
            } else {
                let start = (number - blocks.len()) * NEW_ROWS_PER_TASK;
                let ids = inserted.slice(start..start + NEW_ROWS_PER_TASK);
                progress.advance(ids.len())?;
                ids.iter().try_for_each(|id| add(&mut share, &self.row(id as u32)?))?;
            }
            Ok(share)
        };
        let tasks = 0..blocks.len() + inserted.len().div_ceil(NEW_ROWS_PER_TASK);
        if ids.len() <= base.tuning.eager && base.row_bytes() * ids.len() <= base.tuning.chunk * 8 {
            // Small work must not queue behind a long job that has every thread of the pool.
            let mut scratch = Default::default();
            return tasks.map(|number| task(&mut scratch, number)).collect();
        }
        tasks.into_par_iter().map_init(Default::default, task).collect()
    }

    /// The ids of those of these rows that pass `test`.
    pub fn select(
        &self,
        ids: &RowSet,
        watch: &dyn Watch,
        test: impl Fn(&Row<'_>) -> bool + Sync,
    ) -> Result<RowSet> {
        let shares = self.fold(ids, watch, |found: &mut FoundRows, row| {
            if test(row) {
                found.push(row.id);
            }
            Ok(())
        })?;
        Ok(FoundRows::join(ids, &shares))
    }
}

/// Ascending row ids, as words of bits.
#[derive(Default)]
pub(in crate::table) struct FoundRows(Vec<(u32, u64)>);

impl FoundRows {
    #[inline]
    pub fn push(&mut self, id: u32) {
        match self.0.last_mut() {
            Some((first, word)) if id - *first < 64 => *word |= 1 << (id - *first),
            _ => self.0.push((id, 1)),
        }
    }

    /// The set of all that were found among `ids`.
    pub fn join<'a>(ids: &RowSet, shares: impl IntoIterator<Item = &'a Self>) -> RowSet {
        let mut marks = RowSetBuilder::new(ids.bounds());
        for &(first, word) in shares.into_iter().flat_map(|share| &share.0) {
            marks.insert_word(first as usize, word);
        }
        marks.finish()
    }
}
