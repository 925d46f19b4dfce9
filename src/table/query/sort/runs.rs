//! Sorting more keys than fit in memory: sorted batches go to a temporary file, and are merged.
//!
//! Every batch is cut at the same heads, so the stretches between two cuts merge on their own, on all
//! cores.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use rayon::prelude::*;

use super::batch::{Batch, Direction, MOST_TAIL_BYTES, push_tail, split_tail};
use crate::table::support::{Budget, Extent, PAGE_BYTES, Progress, Quiet, Result, Scratch, Watch};

const STRETCHES_PER_THREAD: usize = 8;
/// A page is this small a part of the budget, since a merge holds one of each run on each thread.
const PAGES_PER_BUDGET: usize = 2048;
/// The rows that are merged or listed between two looks at the cancel flag.
const ROWS_PER_STEP: usize = 1 << 14;

/// Takes keys in any order, and gives their places in sorted order.
pub struct Runs {
    direction: Direction,
    memory: usize,
    /// The keys that are not yet on disk.
    batch: Batch,
    scratch: Scratch,
    /// The first head of each stretch but the first.
    cuts: Vec<u64>,
    stretches: Vec<Stretch>,
}

/// The rows between two cuts.
#[derive(Default)]
struct Stretch {
    rows: usize,
    /// The pages of each run. A row is its head, its place, and its tail if it has one.
    runs: Vec<Vec<Extent>>,
}

impl Runs {
    pub fn new(rows: usize, direction: Direction, budget: &Budget) -> Self {
        let (memory, mut batch) = (budget.bytes(), Batch::default());
        // All at once, since growing by halves would ask for up to twice as much.
        batch.items.reserve_exact(rows.min(memory / size_of::<u128>()));
        let (cuts, stretches) = Default::default();
        Self { direction, memory, batch, scratch: budget.scratch(), cuts, stretches }
    }

    pub fn add(&mut self, keys: &Batch, watch: &dyn Watch) -> Result<()> {
        if self.batch.bytes() + keys.bytes() > self.memory
            || self.batch.tail_bytes() >= MOST_TAIL_BYTES
        {
            self.spill(watch)?;
        }
        self.batch.append(keys);
        Ok(())
    }

    fn spill(&mut self, watch: &dyn Watch) -> Result<()> {
        let Self { direction, memory, batch, scratch, cuts, stretches } = self;
        if batch.items.is_empty() {
            return Ok(());
        }
        batch.sort(*direction, &Quiet(watch))?;
        let items = &batch.items;
        if stretches.is_empty() {
            let step = items.len().div_ceil(STRETCHES_PER_THREAD * rayon::current_num_threads());
            cuts.extend(items.iter().step_by(step).skip(1).map(|item| item.head()));
            stretches.resize_with(cuts.len() + 1, Stretch::default);
        }
        let page_bytes = (*memory / PAGES_PER_BUDGET).clamp(64, PAGE_BYTES);
        let end_of = |number: usize| {
            cuts.get(number).map_or(items.len(), |cut| items.partition_point(|it| it.head() < *cut))
        };
        stretches.par_iter_mut().enumerate().try_for_each(|(number, stretch)| {
            let items = &items[number.checked_sub(1).map_or(0, end_of)..end_of(number)];
            let (mut page, mut pages) = (Vec::new(), Vec::new());
            for (count, &item) in (1..).zip(items) {
                page.extend_from_slice(&item.head().to_le_bytes());
                page.extend_from_slice(&item.place().to_le_bytes());
                if direction.has_tail(item.head()) {
                    push_tail(batch.tail(item), &mut page);
                }
                if page.len() >= page_bytes || count == items.len() {
                    watch.check()?;
                    pages.push(scratch.append(&page)?);
                    page.clear();
                }
            }
            stretch.rows += items.len();
            stretch.runs.push(pages);
            Result::<()>::Ok(())
        })?;
        batch.clear();
        Ok(())
    }

    /// The places of all rows, in the order of their keys.
    pub fn finish(mut self, watch: &dyn Watch) -> Result<Vec<u32>> {
        if self.stretches.is_empty() {
            self.batch.sort(self.direction, watch)?;
            let mut places = vec![0; self.batch.items.len()];
            let items = self.batch.items.par_chunks(ROWS_PER_STEP);
            places.par_chunks_mut(ROWS_PER_STEP).zip(items).try_for_each(|(places, items)| {
                places.iter_mut().zip(items).for_each(|(place, item)| *place = item.place());
                watch.check()
            })?;
            return Ok(places);
        }
        self.spill(watch)?;
        self.batch = Batch::default();
        let mut places = vec![0; self.stretches.iter().map(|stretch| stretch.rows).sum()];
        let (progress, mut rest) = (Progress::new(watch, places.len()), places.as_mut_slice());
        let share = |stretch: &Stretch| rest.split_off_mut(..stretch.rows).unwrap_or_default();
        let shares: Vec<_> = self.stretches.iter().map(share).collect();
        let tasks = self.stretches.par_iter().zip(shares);
        tasks.try_for_each(|(stretch, places)| self.merge(stretch, places, &progress))?;
        Ok(places)
    }

    fn merge(&self, stretch: &Stretch, places: &mut [u32], progress: &Progress<'_>) -> Result<()> {
        let mut readers = BinaryHeap::new();
        for pages in &stretch.runs {
            let mut reader = Box::new(Reader::new(pages, self.direction));
            if reader.advance(&self.scratch)? {
                readers.push(Reverse(reader));
            }
        }
        for places in places.chunks_mut(ROWS_PER_STEP) {
            for place in &mut *places {
                let mut least = readers.peek_mut().expect("a stretch has the rows that it counted");
                *place = least.0.place;
                if !least.0.advance(&self.scratch)? {
                    PeekMut::pop(least);
                }
            }
            progress.advance(places.len())?;
        }
        Ok(())
    }
}

/// Stands on one row of a run, and compares as that row does.
struct Reader<'a> {
    head: u64,
    place: u32,
    /// Where the row's tail is in the page. The next row starts at its end.
    tail: Range<usize>,
    page: Vec<u8>,
    unread: &'a [Extent],
    direction: Direction,
}

impl<'a> Reader<'a> {
    fn new(unread: &'a [Extent], direction: Direction) -> Self {
        Self { head: 0, place: 0, tail: 0..0, page: Vec::new(), unread, direction }
    }

    /// Goes to the next row, and tells whether there is one.
    #[inline]
    fn advance(&mut self, scratch: &Scratch) -> Result<bool> {
        if self.tail.end == self.page.len() {
            let Some(&extent) = self.unread.split_off_first() else { return Ok(false) };
            scratch.read(extent, &mut self.page)?;
            self.tail = 0..0;
        }
        const WHOLE: &str = "a page holds whole rows";
        let (head, rest) = self.page[self.tail.end..].split_first_chunk().expect(WHOLE);
        let (place, rest) = rest.split_first_chunk().expect(WHOLE);
        (self.head, self.place) = (u64::from_le_bytes(*head), u32::from_le_bytes(*place));
        let (tail, rest) =
            if self.direction.has_tail(self.head) { split_tail(rest) } else { (&[][..], rest) };
        let end = self.page.len() - rest.len();
        self.tail = end - tail.len()..end;
        Ok(true)
    }

    fn tail(&self) -> &[u8] {
        &self.page[self.tail.clone()]
    }
}

impl Ord for Reader<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_tail = || match self.tail.is_empty() {
            true => Ordering::Equal,
            false => self.direction.compare(self.tail(), other.tail()),
        };
        self.head.cmp(&other.head).then_with(|| by_tail().then(self.place.cmp(&other.place)))
    }
}

impl PartialOrd for Reader<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Reader<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Reader<'_> {}
