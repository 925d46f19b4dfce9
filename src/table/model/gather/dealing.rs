//! Dealing shuffled rows to their windows, as the file is read from its start to its end.
//!
//! If the rows would fill the memory budget only a few times, each pass over the file deals as many
//! windows as fit, and the next pass takes the memory that the served windows give back. Otherwise one
//! pass deals them all, mostly to a temporary file, so that the time stays in step with the size.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::{BYTES_PER_ROW, GatheredRows, Place};
use crate::table::model::State;
use crate::table::support::{OPEN_SHARE, PAGE_BYTES, Partitions, Result, RowSet, Watch, parallel};

/// Writing rows to a temporary file and reading them back costs about as much as this many passes.
const MOST_PASSES: usize = 10;
/// A dealt row starts with its number and its length.
const HEAD_BYTES: usize = 8;
/// Marks what is still a row's length, and not yet its number.
const UNWANTED: u32 = 1 << 31;
/// The window of one in this many rows is looked up, and those of the others are found from there.
const ROWS_PER_HINT: usize = 256;
/// The rows that are numbered between two looks at the cancel flag.
const ROWS_PER_STEP: usize = 1 << 16;

/// Does the work of [`State::windows`]. The next window is made while one is visited.
pub(super) fn windows(
    state: &State,
    positions: &RowSet,
    watch: &dyn Watch,
    visit: &mut dyn FnMut(&GatheredRows<'_>) -> Result<()>,
) -> Result<()> {
    let mut dealer = Dealer::new(state, positions, watch)?;
    let (mut ready, mut served) = (dealer.next_window()?, Vec::new());
    while let Some(window) = ready {
        let mut next = Ok(None);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                dealer.piles.recycle(served);
                next = dealer.next_window();
            });
            visit(&window)
        })?;
        (ready, served) = (next?, window.pages);
    }
    Ok(())
}

/// Which row goes where. The wanted rows are numbered from 0 in the table's order.
struct Seating {
    /// The number of each row of the file, or something above all numbers.
    numbers: Vec<AtomicU32>,
    /// The origin and the number of each duplicated row, sorted.
    copies: Vec<(u32, u32)>,
    /// The number of each window's first row, and then how many rows there are.
    starts: Vec<u32>,
    /// The bytes that are dealt to each window.
    sizes: Vec<usize>,
    hints: Vec<u32>,
}

impl Seating {
    fn new(state: &State, positions: &RowSet, most: usize, watch: &dyn Watch) -> Result<Self> {
        let index = &state.base.index;
        let mut numbers = Vec::with_capacity(index.rows);
        for block in &index.blocks {
            watch.check()?;
            let lens = block.rows().map(|row| block.span(row..row + 1).len());
            numbers.extend(lens.map(|len| AtomicU32::new(len as u32 | UNWANTED)));
        }
        let (mut copies, mut starts, mut sizes) = (Vec::new(), vec![0], Vec::new());
        let number_rows = |(): &mut (), step: usize, (lens, copies): &mut (Vec<u32>, Vec<_>)| {
            let first = step * ROWS_PER_STEP;
            *lens = state.order.ids(&positions.slice(first..first + ROWS_PER_STEP));
            for (number, slot) in (first as u32..).zip(lens) {
                *slot = match (numbers.get(*slot as usize), state.origin(*slot)) {
                    (Some(own), _) => {
                        // No other thread has this row, and a swap would wait for each cache miss.
                        let len = own.load(Relaxed) & !UNWANTED;
                        own.store(number, Relaxed);
                        len
                    }
                    (None, Some(origin)) => {
                        copies.push((origin as u32, number));
                        index.block_of(origin).span(origin..origin + 1).len() as u32
                    }
                    (None, None) => 0,
                };
            }
            watch.check()
        };
        let (mut next, mut size, mut held) = (0, 0, 0);
        parallel::in_order(
            positions.len().div_ceil(ROWS_PER_STEP),
            number_rows,
            |(lens, found)| {
                copies.append(found);
                for (number, &len) in (next..).zip(&*lens) {
                    if held >= most {
                        starts.push(number);
                        sizes.push(size);
                        (size, held) = (0, 0);
                    }
                    size += HEAD_BYTES + len as usize;
                    held += HEAD_BYTES + len as usize + BYTES_PER_ROW;
                }
                next += lens.len() as u32;
                Ok(())
            },
        )?;
        starts.push(positions.len() as u32);
        sizes.push(size);
        copies.par_sort_unstable();
        let window_of = |number| starts.partition_point(|&start| start <= number) as u32 - 1;
        let hints = (0..positions.len() as u32).step_by(ROWS_PER_HINT).map(window_of).collect();
        Ok(Self { numbers, copies, starts, sizes, hints })
    }

    #[inline]
    fn window_of(&self, number: u32) -> usize {
        let mut window = self.hints[number as usize / ROWS_PER_HINT] as usize;
        while self.starts[window + 1] <= number {
            window += 1;
        }
        window
    }

    /// Lists those of the file's `rows` that go to `windows`, in order, each with its number.
    fn list(&self, rows: Range<usize>, windows: &Range<usize>, found: &mut Vec<(u32, u32)>) {
        let (first, end) = (self.starts[windows.start], self.starts[windows.end]);
        found.resize(rows.len(), (0, 0));
        let mut count = 0;
        let numbers = self.numbers[rows.clone()].iter().map(|number| number.load(Relaxed));
        for (row, number) in (rows.start as u32..).zip(numbers) {
            // Writing always, and counting only sometimes, leaves no branch to mispredict.
            found[count] = (row, number);
            count += usize::from(number.wrapping_sub(first) < end - first);
        }
        found.truncate(count);
        let from = |row| self.copies.partition_point(|copy| (copy.0 as usize) < row);
        let copies = &self.copies[from(rows.start)..from(rows.end)];
        found.extend(copies.iter().filter(|copy| (first..end).contains(&copy.1)));
        if found.len() > count {
            found.sort_unstable();
        }
    }
}

/// One reading of the file, which may be under way.
#[derive(Default)]
struct Pass {
    windows: Range<usize>,
    next_block: AtomicUsize,
    dealt: AtomicUsize,
    /// The bytes that there is memory for so far.
    allowed: usize,
}

struct Dealer<'a> {
    state: &'a State,
    positions: &'a RowSet,
    seating: Seating,
    piles: Partitions,
    /// The most bytes that one pass deals.
    pass_bytes: usize,
    pass: Pass,
    /// The window to make next.
    next: usize,
    /// Scratch space for each thread.
    buffers: Vec<Buffers>,
    watch: &'a dyn Watch,
}

#[derive(Clone, Default)]
struct Buffers {
    bytes: Vec<u8>,
    found: Vec<(u32, u32)>,
}

impl<'a> Dealer<'a> {
    fn new(state: &'a State, positions: &'a RowSet, watch: &'a dyn Watch) -> Result<Self> {
        let (budget, threads) = (state.budget.bytes(), rayon::current_num_threads());
        // Windows that fit the cache, unless there would be too many to give each a whole page.
        let total = positions.len() * (state.base.row_bytes() + HEAD_BYTES + BYTES_PER_ROW);
        let most_windows = (budget / (OPEN_SHARE * PAGE_BYTES * threads)).max(1);
        let window = (total / most_windows).max(state.window_bytes()).min(budget / 8).max(1);
        let seating = Seating::new(state, positions, window, watch)?;
        let memory = budget.saturating_sub(2 * window);
        let piles = Partitions::new(seating.sizes.len(), memory, state.budget.scratch());
        let room = piles.room() - piles.room() / 32;
        let is_large = seating.sizes.iter().sum::<usize>() / MOST_PASSES > room;
        let mut dealer = Self {
            state,
            positions,
            seating,
            piles,
            pass_bytes: if is_large { usize::MAX } else { room },
            pass: Pass::default(),
            next: 0,
            buffers: vec![Buffers::default(); threads],
            watch,
        };
        dealer.begin_pass();
        Ok(dealer)
    }

    fn begin_pass(&mut self) {
        let (first, mut total) = (self.pass.windows.end, 0);
        let fits = |size: &&usize| {
            let is_first = total == 0;
            total += **size;
            is_first || total <= self.pass_bytes
        };
        let count = self.seating.sizes[first..].iter().take_while(fits).count();
        self.pass = Pass { windows: first..first + count, ..Pass::default() };
    }

    fn next_window(&mut self) -> Result<Option<GatheredRows<'a>>> {
        let Some(&size) = self.seating.sizes.get(self.next) else { return Ok(None) };
        self.watch.check()?;
        if self.next == self.pass.windows.start {
            self.pass.allowed = usize::MAX;
            self.deal()?;
            self.begin_pass();
        }
        let numbers = self.seating.starts[self.next]..self.seating.starts[self.next + 1];
        let positions = self.positions.slice(numbers.start as usize..numbers.end as usize);
        let mut window = GatheredRows::new(self.state, positions);
        window.pages = self.piles.load(self.next)?;
        (self.next, self.pass.allowed) = (self.next + 1, self.pass.allowed + size);
        let (places, dealt) = rayon::join(|| places_in(&window.pages, numbers), || self.deal());
        window.places = places;
        dealt.map(|()| Some(window))
    }

    /// Goes on with the pass, until it has dealt what it is allowed to or the file ends.
    fn deal(&mut self) -> Result<()> {
        let Self { state, seating, piles, pass, buffers, watch, .. } = self;
        let (base, pass) = (&*state.base, &*pass);
        buffers.par_iter_mut().try_for_each(|Buffers { bytes, found }| {
            while !pass.windows.is_empty() && pass.dealt.load(Relaxed) < pass.allowed {
                let next = pass.next_block.fetch_add(1, Relaxed);
                let Some(block) = base.index.blocks.get(next) else { break };
                watch.check()?;
                seating.list(block.rows(), &pass.windows, found);
                let Some((first, last)) = found.first().zip(found.last()) else { continue };
                let bytes = base.read(block, first.0 as usize..last.0 as usize + 1, bytes)?;
                let (skipped, mut dealt) = (block.start_of(first.0 as usize), 0);
                let mut writer = piles.writer();
                for &(row, number) in &*found {
                    let span = block.span(row as usize..row as usize + 1);
                    let record = &bytes[span.start - skipped..span.end - skipped];
                    let head = (record.len() as u64) << 32 | u64::from(number);
                    writer.push(seating.window_of(number), [&head.to_le_bytes(), record])?;
                    dealt += HEAD_BYTES + record.len();
                }
                pass.dealt.fetch_add(dealt, Relaxed);
            }
            Ok(())
        })
    }
}

/// Where each of the rows with these numbers is in the pages that they were dealt to.
fn places_in(pages: &[Vec<u8>], numbers: Range<u32>) -> Vec<Place> {
    let mut places = vec![Place::default(); numbers.len()];
    // A row tells where the next one starts. Several pages take turns, so that the waits overlap.
    const TURNS: usize = 8;
    for (first, group) in (0..).step_by(TURNS).zip(pages.chunks(TURNS)) {
        let (mut offsets, mut has_more) = ([0; TURNS], true);
        while std::mem::take(&mut has_more) {
            for ((page, bytes), at) in (first..).zip(group).zip(&mut offsets) {
                let Some(&head) = bytes[*at..].first_chunk() else { continue };
                let (head, start) = (u64::from_le_bytes(head), *at + HEAD_BYTES);
                let (number, len) = (head as u32, (head >> 32) as u32);
                places[(number - numbers.start) as usize] =
                    Place { page, start: start as u32, len };
                (*at, has_more) = (start + len as usize, true);
            }
        }
    }
    places
}
