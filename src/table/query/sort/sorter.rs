//! Putting a stretch of rows in the order of their keys, on all cores.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use rayon::prelude::*;

use super::keys::SortKeys;
use super::{Texts, sort_cancellably};
use crate::table::model::{RowOrder, SortOrder, State};
use crate::table::support::{Result, RowSet, Stage, Watch};
use crate::table::value::{Decimal, Number, Scale};

/// The ids that one thread handles between two looks at the cancel flag.
const IDS_PER_TASK: usize = 1 << 16;

/// The first bytes as a number, which settles most comparisons without fetching the text.
fn prefix(text: &[u8]) -> u64 {
    let (mut bytes, len) = ([0; 8], text.len().min(8));
    bytes[..len].copy_from_slice(&text[..len]);
    u64::from_be_bytes(bytes)
}

pub struct Sorter<'a> {
    state: &'a State,
    rows: Range<usize>,
    order: SortOrder,
    /// Each row's position, in order of id, as [`Texts`] has them.
    positions: Vec<u32>,
    /// How many cells had no key though they are not blank, and the position of the first.
    unreadable: (AtomicUsize, AtomicU32),
    watch: &'a dyn Watch,
}

impl<'a> Sorter<'a> {
    /// Prepares to sort the rows at `rows`, whose ids are `members`.
    pub fn new(
        state: &'a State,
        rows: Range<usize>,
        members: &RowSet,
        order: SortOrder,
        watch: &'a dyn Watch,
    ) -> Result<Self> {
        let mut positions = vec![0; rows.len()];
        for start in rows.clone().step_by(IDS_PER_TASK) {
            watch.check()?;
            let ids = state.order.ids(&RowSet::range(start..rows.end.min(start + IDS_PER_TASK)));
            for (position, id) in (start..).zip(ids) {
                positions[members.rank(id as usize)] = position as u32;
            }
        }
        Ok(Self { state, rows, order, positions, unreadable: (0.into(), u32::MAX.into()), watch })
    }

    /// The number of unreadable cells in the last sort, and the position of the first.
    pub fn unreadable(&self) -> Option<(usize, usize)> {
        let (count, first) = (self.unreadable.0.load(Relaxed), self.unreadable.1.load(Relaxed));
        (count > 0).then_some((count, first as usize))
    }

    /// Passes on the key of `text`, and notes it if there is none.
    #[inline]
    fn noted<K>(&self, key: Option<K>, text: &str, position: u32) -> Option<K> {
        if key.is_none() && !text.trim_start().is_empty() {
            self.unreadable.0.fetch_add(1, Relaxed);
            if position < self.unreadable.1.load(Relaxed) {
                self.unreadable.1.fetch_min(position, Relaxed);
            }
        }
        key
    }

    /// Makes an item of each cell and its row's position, on all cores.
    fn items<Cells: ExactSizeIterator + Send, T: Clone + Default + Send>(
        &self,
        shares: impl Iterator<Item = Cells>,
        item: impl Fn(Cells::Item, u32) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.unreadable.0.store(0, Relaxed);
        let (mut items, mut shares) = (Vec::with_capacity(self.positions.len()), shares.peekable());
        while shares.peek().is_some() {
            let (batch, mut done): (Vec<_>, _) = (shares.by_ref().take(64).collect(), items.len());
            items.resize(done + batch.iter().map(Cells::len).sum::<usize>(), T::default());
            let (mut rest, mut tasks) = (&mut items[done..], Vec::new());
            for share in batch {
                let count = share.len();
                let slots;
                (slots, rest) = rest.split_at_mut(count);
                tasks.push((share, slots, &self.positions[done..]));
                done += count;
            }
            tasks.into_par_iter().try_for_each(|(share, slots, positions)| {
                for ((slot, cell), &position) in slots.iter_mut().zip(share).zip(positions) {
                    *slot = item(cell, position);
                }
                self.watch.check()
            })?;
        }
        Ok(items)
    }

    /// Like [`Sorter::sort`], with key and position in one integer unless a number is too long.
    pub fn sort_numbers(&self, texts: &Texts, decimal: Decimal) -> Result<Vec<u32>> {
        const LAST: u128 = 1 << 92;
        let flip = if self.order == SortOrder::Descending { LAST - 1 } else { 0 };
        let fits = AtomicBool::new(true);
        let mut items = self.items(texts.shares.iter().map(|it| it.iter()), |text, position| {
            let key = self.noted(Number::parse(text, decimal), text, position).map(Number::packed);
            if key == Some(None) {
                fits.store(false, Relaxed);
            }
            key.flatten().map_or(LAST, |key| key ^ flip) << 32 | u128::from(position)
        })?;
        if !fits.into_inner() {
            drop(items);
            return self.sort(texts, |text| Number::parse(text, decimal), Ord::cmp);
        }
        sort_cancellably(&mut items, Ord::cmp, &Stage { watch: self.watch, number: 1, of: 2 })?;
        self.positions_of(&items, |&item| item as u32)
    }

    /// Like [`Sorter::sort`], on one of the scales of text.
    pub fn sort_texts(&self, texts: Texts, scale: Scale) -> Result<Vec<u32>> {
        let keys = SortKeys::of(texts, scale, self.watch)?;
        let items = self.items(keys.shares.iter().map(|it| it.iter()), |key, position| {
            (key.iter().any(|byte| *byte > keys.blank).then(|| (prefix(key), key)), position)
        })?;
        self.sort_items(items, Ord::cmp)
    }

    /// The rows' present positions, in sorted order. Rows with no key come last.
    pub fn sort<'t, K: Copy + Send + Sync>(
        &self,
        texts: &'t Texts,
        key: impl Fn(&'t str) -> Option<K> + Sync,
        compare: impl Fn(&K, &K) -> Ordering + Sync,
    ) -> Result<Vec<u32>> {
        let item = |text, position| (self.noted(key(text), text, position), position);
        self.sort_items(self.items(texts.shares.iter().map(|it| it.iter()), item)?, compare)
    }

    fn sort_items<K: Copy + Send + Sync>(
        &self,
        mut items: Vec<(Option<K>, u32)>,
        compare: impl Fn(&K, &K) -> Ordering + Sync,
    ) -> Result<Vec<u32>> {
        let descending = self.order == SortOrder::Descending;
        let compare = |a: &(Option<K>, u32), b: &(Option<K>, u32)| {
            let by_key = match (&a.0, &b.0) {
                (Some(a), Some(b)) if descending => compare(b, a),
                (Some(a), Some(b)) => compare(a, b),
                (a, b) => a.is_none().cmp(&b.is_none()),
            };
            by_key.then(a.1.cmp(&b.1))
        };
        sort_cancellably(&mut items, compare, &Stage { watch: self.watch, number: 1, of: 2 })?;
        self.positions_of(&items, |item| item.1)
    }

    fn positions_of<T: Sync>(
        &self,
        items: &[T],
        position: impl Fn(&T) -> u32 + Sync,
    ) -> Result<Vec<u32>> {
        let mut positions = vec![0; items.len()];
        let tasks = positions.par_chunks_mut(IDS_PER_TASK).zip(items.par_chunks(IDS_PER_TASK));
        tasks.try_for_each(|(slots, items)| {
            slots.iter_mut().zip(items).for_each(|(slot, item)| *slot = position(item));
            self.watch.check()
        })?;
        Ok(positions)
    }

    /// The table's order with the rows in `sorted` order, and how many of them moved, if any.
    pub fn order(self, mut sorted: Vec<u32>) -> Result<Option<(RowOrder, usize)>> {
        let Self { state, rows, positions: mut ids, watch, .. } = self;
        watch.check()?;
        let moved =
            sorted.iter().zip(rows.start as u32..).filter(|&(&from, to)| from != to).count();
        if moved == 0 {
            return Ok(None);
        }
        ids.par_chunks_mut(IDS_PER_TASK).enumerate().try_for_each(|(number, chunk)| {
            let start = rows.start + number * IDS_PER_TASK;
            chunk.copy_from_slice(&state.order.ids(&RowSet::range(start..start + chunk.len())));
            watch.check()
        })?;
        sorted.par_chunks_mut(IDS_PER_TASK).try_for_each(|chunk| {
            chunk.iter_mut().for_each(|position| *position = ids[*position as usize - rows.start]);
            watch.check()
        })?;
        let (above, below) =
            (state.order.slice(0..rows.start), state.order.slice(rows.end..state.order.len()));
        Ok(Some((above.then(&RowOrder::list(sorted)).then(&below), moved)))
    }
}
