//! Serving rows in the table's order, a window at a time.
//!
//! Rows that are nearly in the file's order are read where they lie. Shuffled rows would cost a read
//! each, so they are [dealt](dealing) to their windows in a few passes over the whole file.

mod dealing;

use std::ops::Range;

use rayon::prelude::*;

use super::{Row, State};
use crate::table::read::{Fields, Source};
use crate::table::support::{Result, RowSet, RowSetBuilder, Watch};

/// The chunks in a window.
const CHUNKS_PER_WINDOW: usize = 16;
/// What a window holds for each row besides its bytes.
const BYTES_PER_ROW: usize = size_of::<u32>() + size_of::<Place>();
/// A read costs about as much as copying one part in this many of a chunk.
const READS_PER_CHUNK: usize = 32;
/// Rows are dealt if reading them where they lie would cost more than this many passes.
const MOST_PLAIN_PASSES: u64 = 3;

/// Rows that follow each other in the table, with their bytes at hand.
pub(in crate::table) struct GatheredRows<'a> {
    state: &'a State,
    pub positions: RowSet,
    pub ids: Vec<u32>,
    /// Where each row is in `pages`. A file that is in memory needs neither.
    places: Vec<Place>,
    pages: Vec<Vec<u8>>,
}

/// A new row has no length.
#[derive(Clone, Copy, Default)]
struct Place {
    page: u32,
    start: u32,
    len: u32,
}

impl State {
    /// Visits the rows at `positions` in order, a window at a time.
    pub fn windows(
        &self,
        positions: &RowSet,
        watch: &dyn Watch,
        mut visit: impl FnMut(&GatheredRows<'_>) -> Result<()>,
    ) -> Result<()> {
        let is_on_disk = matches!(self.base.source, Source::Disk(_));
        if is_on_disk && self.is_shuffled(positions, watch)? {
            return dealing::windows(self, positions, watch, &mut visit);
        }
        let (mut window, mut done) = (GatheredRows::new(self, RowSet::default()), 0);
        let most = (self.budget.bytes() / 2).min(1 << 30);
        while done < positions.len() {
            watch.check()?;
            window.cover(positions.slice(done..done + self.window_rows()));
            if is_on_disk {
                let mut layout = Layout::of(self, &window.ids, watch)?;
                // Rows longer than the mean may not fit.
                while layout.len > most && window.ids.len() > 1 {
                    window.cover(positions.slice(done..done + window.ids.len() / 2));
                    layout = Layout::of(self, &window.ids, watch)?;
                }
                window.read(&layout, watch)?;
            }
            visit(&window)?;
            done += window.ids.len();
        }
        Ok(())
    }

    fn window_bytes(&self) -> usize {
        self.base.tuning.chunk * CHUNKS_PER_WINDOW
    }

    fn window_rows(&self) -> usize {
        (self.window_bytes() / (self.base.row_bytes() + BYTES_PER_ROW)).max(1)
    }

    /// Whether the rows at `positions` are too scattered to be read where they lie.
    fn is_shuffled(&self, positions: &RowSet, watch: &dyn Watch) -> Result<bool> {
        let (base, row) = (&*self.base, self.base.row_bytes() as u64);
        let read = row + (base.tuning.chunk / READS_PER_CHUNK).max(256) as u64;
        let mut allowed = base.source.len() * MOST_PLAIN_PASSES;
        if positions.len() as u64 * read <= allowed || self.order.is_ascending() {
            return Ok(false);
        }
        for start in (0..positions.len()).step_by(self.window_rows()) {
            watch.check()?;
            let ids = self.order.ids(&positions.slice(start..start + self.window_rows()));
            let origins = || ids.iter().filter_map(|&id| self.origin(id));
            let step = |(cost, last): (u64, usize), origin: usize| {
                (cost + read.min(origin.abs_diff(last) as u64 * row), origin)
            };
            let (row_by_row, at_once) = (origins().fold((0, 0), step).0, bounds_of(origins()));
            match allowed.checked_sub(row_by_row.min(at_once.len() as u64 * row)) {
                Some(left) => allowed = left,
                None => return Ok(true),
            }
        }
        Ok(false)
    }
}

fn bounds_of(rows: impl Iterator<Item = usize>) -> Range<usize> {
    let (low, high) =
        rows.fold((usize::MAX, 0), |(low, high), row| (low.min(row), high.max(row + 1)));
    low.min(high)..high
}

/// Some rows of the file end to end, in its order.
struct Layout {
    origins: RowSet,
    /// Where each starts, and then where the last ends.
    starts: Vec<u32>,
    len: usize,
}

impl Layout {
    fn of(state: &State, ids: &[u32], watch: &dyn Watch) -> Result<Self> {
        let origins = || ids.iter().filter_map(|&id| state.origin(id));
        let mut marks = RowSetBuilder::new(bounds_of(origins()));
        origins().for_each(|row| marks.insert(row));
        let (origins, mut starts, mut len) = (marks.finish(), vec![0], 0);
        for block in state.base.index.blocks_of(origins.bounds()) {
            watch.check()?;
            starts.extend(origins.within(block.rows()).iter().map(|row| {
                len += block.span(row..row + 1).len();
                len as u32
            }));
        }
        Ok(Self { origins, starts, len })
    }
}

impl<'a> GatheredRows<'a> {
    fn new(state: &'a State, positions: RowSet) -> Self {
        let ids = state.order.ids(&positions);
        Self { state, positions, ids, places: Vec::new(), pages: Vec::new() }
    }

    fn cover(&mut self, positions: RowSet) {
        self.ids = self.state.order.ids(&positions);
        self.positions = positions;
    }

    /// Reads the rows where they lie, into one page.
    fn read(&mut self, Layout { origins, starts, len }: &Layout, watch: &dyn Watch) -> Result<()> {
        let (state, base) = (self.state, &*self.state.base);
        if self.pages.first().is_none_or(|page| page.len() < *len) {
            // Freed first, and zeroed by the system, so that neither memory nor time is doubled.
            self.pages.clear();
            self.pages.push(vec![0; len + len / 16]);
        }
        let (mut rest, mut shares) = (self.pages[0].as_mut_slice(), Vec::new());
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
        })?;
        let place = |origin| {
            let at = origins.rank(origin);
            Place { page: 0, start: starts[at], len: starts[at + 1] - starts[at] }
        };
        let places = self.ids.iter().map(|&id| state.origin(id).map(place).unwrap_or_default());
        self.places.clear();
        self.places.extend(places);
        Ok(())
    }

    /// The bytes of the row with the id `ids[at]`, unless it is new.
    #[inline]
    pub fn record(&self, at: usize) -> Option<&[u8]> {
        if let Source::Memory(bytes) = &self.state.base.source {
            let origin = self.state.origin(self.ids[at])?;
            let block = self.state.base.index.block_of(origin);
            return Some(&bytes[block.offset as usize..][block.span(origin..origin + 1)]);
        }
        let Place { page, start, len } = self.places[at];
        (len > 0).then(|| &self.pages[page as usize][start as usize..][..len as usize])
    }

    /// [`GatheredRows::record`] for several rows. All are touched first, so that the cache misses of
    /// shuffled rows overlap.
    pub fn records(&self, indices: Range<usize>) -> Vec<Option<&[u8]>> {
        let records: Vec<_> = indices.map(|at| self.record(at)).collect();
        let edges =
            |record: &&[u8]| record[0] ^ record[record.len() / 2] ^ record[record.len() - 1];
        std::hint::black_box(records.iter().flatten().map(edges).fold(0, |all, edge| all ^ edge));
        records
    }

    /// Parses what [`GatheredRows::record`] gave. `ends` is scratch space.
    #[inline]
    pub fn row<'r>(&'r self, id: u32, record: Option<&'r [u8]>, ends: &'r mut Vec<u32>) -> Row<'r> {
        let fields = record.map(|record| Fields::parse(record, &self.state.base.syntax, ends));
        self.state.row_over(id, fields.unwrap_or_default())
    }
}
