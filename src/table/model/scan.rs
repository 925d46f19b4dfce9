//! Reading many rows quickly: on all cores in the file's order, or in the table's order.
//!
//! The table's order is served a window at a time. The rows of a window are gathered in one forward
//! pass over the file, so a sorted file costs a few sequential passes and not a read for each row.

use rayon::prelude::*;

use super::{Row, State, Table};
use crate::table::read::{Fields, Source};
use crate::table::support::{Progress, Result, RowSet, RowSetBuilder, Watch};

/// The chunks in a window whose rows are mostly in the file's order.
const CHUNKS_PER_WINDOW: usize = 16;
/// What a window holds for each row besides its bytes.
const BYTES_PER_ROW: usize = 8;
/// The most rows in a window. It bounds the work between two looks at the cancel flag.
const WINDOW_ROWS: usize = 4 << 20;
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
            for (position, &id) in window.positions.iter().zip(&window.ids) {
                let record = window.record(id);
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

    /// Visits the rows at `positions` in order, a window at a time.
    pub fn windows(
        &self,
        positions: &RowSet,
        watch: &dyn Watch,
        mut visit: impl FnMut(&GatheredRows<'_>) -> Result<()>,
    ) -> Result<()> {
        let (base, mut done) = (&*self.base, 0);
        let (least, most) = base.tuning.gather;
        let budget = usize::try_from(base.source.len() / 5).unwrap_or(most).clamp(least, most);
        let rows_in =
            |bytes: usize| (bytes / (base.row_bytes() + BYTES_PER_ROW)).clamp(1, WINDOW_ROWS);
        let mut window = GatheredRows::new(self);
        while done < positions.len() {
            watch.check()?;
            window.cover(
                positions.slice(done..done + rows_in(base.tuning.chunk * CHUNKS_PER_WINDOW)),
            );
            if let Source::Disk(_) = base.source {
                let descents = window.ids.windows(2).filter(|pair| pair[0] > pair[1]).count();
                let is_sparse = || {
                    let (low, high) = (window.ids.iter().min(), window.ids.iter().max());
                    high.zip(low)
                        .is_some_and(|(high, low)| (high - low) as usize > 4 * window.ids.len())
                };
                if descents > 0 && is_sparse() {
                    window.cover(positions.slice(done..done + rows_in(budget)));
                }
                // Rows longer than the mean may not fit.
                while window.plan(watch)? > budget + budget / 8 && window.ids.len() > 1 {
                    window.cover(positions.slice(done..done + window.ids.len() / 2));
                }
                window.gather(watch)?;
            }
            visit(&window)?;
            done += window.ids.len();
        }
        Ok(())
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

/// Rows that follow each other in the table, with their bytes at hand.
pub(in crate::table) struct GatheredRows<'a> {
    state: &'a State,
    pub positions: RowSet,
    pub ids: Vec<u32>,
    /// The rows of the file that were gathered, in its order, and where each starts in `bytes`.
    origins: RowSet,
    starts: Vec<u32>,
    bytes: Vec<u8>,
}

impl<'a> GatheredRows<'a> {
    fn new(state: &'a State) -> Self {
        let (positions, origins) = Default::default();
        Self { state, positions, ids: Vec::new(), origins, starts: Vec::new(), bytes: Vec::new() }
    }

    fn cover(&mut self, positions: RowSet) {
        self.ids = self.state.order.ids(&positions);
        self.positions = positions;
    }

    /// Lays out the bytes to gather, and returns their length.
    fn plan(&mut self, watch: &dyn Watch) -> Result<usize> {
        watch.check()?;
        let origins = || self.ids.iter().filter_map(|&id| self.state.origin(id));
        let (low, high) =
            origins().fold((usize::MAX, 0), |(low, high), row| (low.min(row), high.max(row + 1)));
        let mut marks = RowSetBuilder::new(low.min(high)..high);
        origins().for_each(|row| marks.insert(row));
        self.origins = marks.finish();
        self.starts.clear();
        self.starts.push(0);
        let mut total = 0;
        for block in self.state.base.index.blocks_of(self.origins.bounds()) {
            watch.check()?;
            self.starts.extend(self.origins.within(block.rows()).iter().map(|row| {
                total += block.span(row..row + 1).len();
                total as u32
            }));
        }
        Ok(total)
    }

    fn gather(&mut self, watch: &dyn Watch) -> Result<()> {
        let (base, origins, starts) = (&*self.state.base, &self.origins, &self.starts);
        let total = starts[origins.len()] as usize;
        if self.bytes.len() < total {
            // Freed first, and zeroed by the system, so that neither memory nor time is doubled.
            self.bytes = Vec::new();
            self.bytes = vec![0; total + total / 16];
        }
        let mut rest = self.bytes.as_mut_slice();
        let mut shares = Vec::new();
        for block in base.index.blocks_of(origins.bounds()) {
            let len = starts[origins.rank(block.rows().end)] - starts[origins.rank(block.first)];
            let share;
            (share, rest) = rest.split_at_mut(len as usize);
            shares.extend((len > 0).then_some((block, share)));
        }
        shares.into_par_iter().try_for_each_init(Vec::new, |buffer, (block, share)| {
            watch.check()?;
            let rows = origins.within(block.rows());
            if rows.len() == rows.bounds().len() {
                share.copy_from_slice(base.read(block, rows.bounds(), buffer)?);
                return Ok(());
            }
            let mut at = 0;
            base.visit(block, &rows, buffer, |_, record| {
                share[at..at + record.len()].copy_from_slice(record);
                at += record.len();
                Ok(())
            })
        })
    }

    /// The bytes of one of the window's rows, unless it is new.
    #[inline]
    pub fn record(&self, id: u32) -> Option<&[u8]> {
        let origin = self.state.origin(id)?;
        Some(match &self.state.base.source {
            Source::Memory(bytes) => {
                let block = self.state.base.index.block_of(origin);
                &bytes[block.offset as usize..][block.span(origin..origin + 1)]
            }
            Source::Disk(_) => self.gathered(self.origins.rank(origin)),
        })
    }

    /// [`GatheredRows::record`] for several rows. Each step is done for all of them before the next, so
    /// that the cache misses of shuffled rows overlap.
    pub fn records(&self, ids: &[u32]) -> Vec<Option<&[u8]>> {
        let records: Vec<_> = match self.state.base.source {
            Source::Memory(_) => ids.iter().map(|&id| self.record(id)).collect(),
            Source::Disk(_) => {
                let index = |&id: &u32| Some(self.origins.rank(self.state.origin(id)?));
                let indices: Vec<_> = ids.iter().map(index).collect();
                indices.into_iter().map(|index| Some(self.gathered(index?))).collect()
            }
        };
        let edges =
            |record: &&[u8]| record[0] ^ record[record.len() / 2] ^ record[record.len() - 1];
        std::hint::black_box(records.iter().flatten().map(edges).fold(0, |all, edge| all ^ edge));
        records
    }

    #[inline]
    fn gathered(&self, index: usize) -> &[u8] {
        &self.bytes[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// Parses what [`GatheredRows::record`] gave. `ends` is scratch space.
    #[inline]
    pub fn row<'r>(&'r self, id: u32, record: Option<&'r [u8]>, ends: &'r mut Vec<u32>) -> Row<'r> {
        let fields = record.map(|record| Fields::parse(record, &self.state.base.syntax, ends));
        self.state.row_over(id, fields.unwrap_or_default())
    }
}
