//! Reading many rows on all cores, in the file's order, and of each no more than is needed.

use super::{Batch, Row, Rule, State, Table};
use crate::table::read::{Block, Bytes, Fields, Needles, Sieve, Splits};
use crate::table::support::{Progress, Result, RowSet, RowSetBuilder, Watch, parallel};

/// How many inserted rows one thread takes at a time.
const NEW_ROWS_PER_TASK: usize = 1024;
/// A sieve that lets a third of a block's rows through saves nothing, and rests for this many.
const RESTING_BLOCKS: usize = 15;

/// What a pass over rows looks at.
#[derive(Clone, Copy, Default)]
pub(in crate::table) struct Interest<'a> {
    /// The positions of the columns that it reads, if not all. Others are slower to get at.
    pub columns: Option<&'a [usize]>,
    /// Rows may be passed over if none of those cells has what this says.
    pub needles: Option<&'a Needles>,
}

impl<'a> Interest<'a> {
    pub fn of(columns: &'a [usize], needles: Option<&'a Needles>) -> Self {
        Self { columns: Some(columns), needles }
    }
}

impl Table {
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

    /// [`Table::fold`], and faster if `add` reads only `columns`.
    pub fn fold_columns<T: Default + Send>(
        &self,
        rows: &RowSet,
        columns: &[usize],
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        self.check_rows(rows)?;
        self.0.fold_columns(&self.0.id_set(rows), columns, watch, add)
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
        self.fold_for(ids, Interest::default(), watch, add)
    }

    /// [`State::fold`], and faster if `add` reads only `columns`.
    pub fn fold_columns<T: Default + Send>(
        &self,
        ids: &RowSet,
        columns: &[usize],
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        self.fold_for(ids, Interest::of(columns, None), watch, add)
    }

    /// [`State::fold`] over the rows that may be of `interest`.
    pub fn fold_for<T: Default + Send>(
        &self,
        ids: &RowSet,
        interest: Interest<'_>,
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let pass = Pass::new(self, ids, interest, watch);
        let (bytes, chunk) = (self.base.row_bytes() * ids.len(), self.base.tuning.chunk);
        let threads = (bytes / chunk).max(ids.len() / NEW_ROWS_PER_TASK);
        let add = |share: &mut T, batch: &Batch<'_>| batch.each(|row| add(share, row));
        let share = |scratch: &mut Scratch, task| pass.share(task, scratch, &add);
        self.misreads.refuse(|| parallel::map_on(threads, pass.tasks(), share))
    }

    /// [`State::fold_columns`] with few shares alive at once: `take` gets each in turn, on this thread.
    pub fn fold_in_order<T: Default + Send>(
        &self,
        ids: &RowSet,
        columns: &[usize],
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Row<'_>) -> Result<()> + Sync,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let add = |share: &mut T, batch: &Batch<'_>| batch.each(|row| add(share, row));
        self.fold_batches(ids, columns, watch, add, take)
    }

    /// [`State::fold_in_order`], with several rows at a time.
    pub fn fold_batches<T: Default + Send>(
        &self,
        ids: &RowSet,
        columns: &[usize],
        watch: &dyn Watch,
        add: impl Fn(&mut T, &Batch<'_>) -> Result<()> + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let pass = Pass::new(self, ids, Interest::of(columns, None), watch);
        let fill = |scratch: &mut Scratch, task, share: &mut T| {
            pass.share(task, scratch, &add).map(|filled| *share = filled)
        };
        self.misreads
            .refuse(|| parallel::in_order(pass.tasks(), fill, |share| take(std::mem::take(share))))
    }

    /// The ids of those of these rows that pass `test`.
    pub fn select(
        &self,
        ids: &RowSet,
        watch: &dyn Watch,
        test: impl Fn(&Row<'_>) -> bool + Sync,
    ) -> Result<RowSet> {
        self.select_for(ids, Interest::default(), watch, test)
    }

    /// The same, where only rows of `interest` can pass.
    pub fn select_for(
        &self,
        ids: &RowSet,
        interest: Interest<'_>,
        watch: &dyn Watch,
        test: impl Fn(&Row<'_>) -> bool + Sync,
    ) -> Result<RowSet> {
        let shares = self.fold_for(ids, interest, watch, |found: &mut FoundRows, row| {
            if test(row) {
                found.push(row.id);
            }
            Ok(())
        })?;
        Ok(FoundRows::join(ids, &shares))
    }

    /// Those of `ids` that the index cannot vouch for as having a cell with more than white space.
    pub fn maybe_blank(&self, ids: &RowSet) -> RowSet {
        let base = &*self.base;
        if self.columns.iter().filter(|it| (it.id as usize) < base.width).count() < base.width {
            return ids.clone();
        }
        let mut filled = RowSetBuilder::new(0..base.index.rows);
        let blocks = base.index.blocks_of(ids.bounds()).iter().filter(|it| !it.may_have_blank);
        blocks.for_each(|block| filled.insert_all(&block.rows().into()));
        let touched = self.touched(ids, &Vec::from_iter(0..self.columns.len()));
        ids.without(&filled.finish().within(0..base.rows).without(&touched))
    }

    /// The ids, within the bounds of `ids`, of rows whose cells in `columns` may differ from the file's.
    fn touched(&self, ids: &RowSet, columns: &[usize]) -> RowSet {
        let (bounds, mut layers) = (ids.bounds(), Vec::<&RowSet>::new());
        layers.extend(columns.iter().flat_map(|&at| &self.columns[at].layers).map(|it| &it.rows));
        layers.dedup();
        let mut touched = RowSetBuilder::new(bounds.clone());
        layers.iter().for_each(|rows| touched.insert_all(&rows.within(bounds.clone())));
        let edited = self.cells.range((bounds.start as u32, 0)..(bounds.end as u32, 0));
        edited.for_each(|((id, _), _)| touched.insert(*id as usize));
        touched.finish()
    }
}

/// A pass over some rows, as tasks: one for each block, and then some for the inserted rows.
struct Pass<'a> {
    state: &'a State,
    blocks: &'a [Block],
    read: RowSet,
    inserted: RowSet,
    progress: Progress<'a>,
    /// How many fields of each row are split off.
    fields: usize,
    /// With the rows that pass it whatever their bytes are.
    sieve: Option<(Sieve, RowSet)>,
}

/// What a thread keeps from block to block.
#[derive(Default)]
struct Scratch {
    buffer: Vec<u8>,
    lower: Vec<u8>,
    splits: Splits,
    /// The blocks for which the sieve is still resting.
    resting: usize,
}

impl<'a> Pass<'a> {
    fn new(state: &'a State, ids: &RowSet, interest: Interest<'_>, watch: &'a dyn Watch) -> Self {
        let (base, all) = (&*state.base, Vec::from_iter(0..state.columns.len()));
        let columns = interest.columns.unwrap_or(&all);
        let reach = |&position: &usize| {
            let column = state.columns.get(position)?;
            let mut rules = column.layers.iter().map(|layer| &*layer.rule);
            match rules.any(|rule| matches!(rule, Rule::Part { .. } | Rule::Join { .. })) {
                true => Some(base.width),
                false => Some(column.id as usize + 1).filter(|reach| *reach <= base.width),
            }
        };
        let fields = interest
            .columns
            .map_or(base.width, |it| it.iter().filter_map(reach).max().unwrap_or(0));
        let is_worthwhile =
            ids.len() > base.tuning.eager && columns.iter().all(|at| *at < all.len());
        let sieve = interest.needles.filter(|_| is_worthwhile).and_then(|it| Sieve::new(it, base));
        let (read, inserted) = (ids.within(0..base.rows), ids.within(base.rows..usize::MAX));
        let sieve = sieve.map(|sieve| (sieve, state.touched(&read, columns)));
        let (blocks, progress) =
            (base.index.blocks_of(read.bounds()), Progress::new(watch, ids.len()));
        Self { state, blocks, read, inserted, progress, fields, sieve }
    }

    fn tasks(&self) -> usize {
        self.blocks.len() + self.inserted.len().div_ceil(NEW_ROWS_PER_TASK)
    }

    /// What the rows of one task add up to.
    #[inline]
    fn share<T: Default>(
        &self,
        task: usize,
        scratch: &mut Scratch,
        add: &impl Fn(&mut T, &Batch<'_>) -> Result<()>,
    ) -> Result<T> {
        let mut share = T::default();
        if let Some(block) = self.blocks.get(task) {
            let rows = self.read.within(block.rows());
            self.progress.advance(rows.len())?;
            self.visit(block, &rows, scratch, |batch| add(&mut share, batch))?;
        } else {
            let start = (task - self.blocks.len()) * NEW_ROWS_PER_TASK;
            let ids = self.inserted.slice(start..start + NEW_ROWS_PER_TASK);
            self.progress.advance(ids.len())?;
            ids.iter()
                .try_for_each(|id| add(&mut share, &Batch::One(&self.state.row(id as u32)?)))?;
        }
        Ok(share)
    }

    /// Visits `rows`, which are in `block`.
    #[inline]
    fn visit(
        &self,
        block: &Block,
        rows: &RowSet,
        scratch: &mut Scratch,
        mut visit: impl FnMut(&Batch<'_>) -> Result<()>,
    ) -> Result<()> {
        let (state, base, bounds) = (self.state, &*self.state.base, rows.bounds());
        let Scratch { buffer, lower, splits, resting } = scratch;
        if rows.is_empty() || base.is_sparse(block, bounds.clone(), rows.len()) {
            let mut ends = Vec::new();
            return base.visit(block, rows, buffer, |id, record| {
                let fields = Fields::parse(record, &base.syntax, &mut ends);
                visit(&Batch::One(&state.row_over(id as u32, fields)))
            });
        }
        let (bytes, mut rows) = (base.read(block, bounds.clone(), buffer)?, rows.clone());
        if *resting > 0 {
            *resting -= 1;
        } else if let Some((sieve, touched)) = &self.sieve {
            let mut passed = RowSetBuilder::new(bounds.clone());
            passed.insert_all(&touched.within(bounds.clone()));
            sieve.sift(block, bounds.clone(), bytes, lower, |row| passed.insert(row));
            let (passed, before) = (passed.finish(), rows.len());
            rows = if before == bounds.len() { passed } else { rows.and(&passed) };
            *resting =
                if rows.len() * 3 > before && before >= Splits::ROWS { RESTING_BLOCKS } else { 0 };
        }
        let has_edits = state.has_edits(bounds.clone());
        let is_dense = rows.len() * 4 >= bounds.len();
        let text = if is_dense { base.checked(bytes) } else { Bytes::unchecked(bytes) };
        let (origin, mut rows) = (block.start_of(bounds.start), rows.iter());
        loop {
            splits.start(rows.by_ref().take(Splits::ROWS).map(|row| {
                let span = block.span(row..row + 1);
                (row as u32, span.start - origin..span.end - origin)
            }));
            if splits.is_empty() {
                return Ok(());
            }
            base.split_rows(bytes, self.fields, splits);
            visit(&Batch::Split { state, has_edits, splits, bytes, text })?;
        }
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
