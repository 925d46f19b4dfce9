//! Keys in memory, and sorting them on all cores.
//!
//! An item holds seven bytes of its key, so nearly all comparisons are of two integers. Items that
//! tie on those are sorted again by the next seven, which costs one fetch each and not one for each
//! comparison.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::sort_cancellably;
use crate::table::model::SortOrder;
use crate::table::support::{Error, Quiet, Result, Watch};

const HEAD_BYTES: usize = 7;
/// The head of a row with no key, which is above all others in either direction.
const LAST: u64 = u64::MAX;
/// Tails are found by 32-bit offsets. A batch stays below this, so that two can be joined.
pub const MOST_TAIL_BYTES: usize = 1 << 31;
/// The first byte of a tail is its length, or this and then the length in four bytes.
const LONG: u8 = u8::MAX;
/// Up to this many tied items are sorted by comparing their tails.
const FEW: usize = 6;
/// From this many items on, work is shared among threads and looks at the cancel flag.
const MANY: usize = 1 << 14;
/// Ties within ties are followed this deep, and then tails are compared.
const MOST_LEVELS: usize = 24;

/// A row: from the highest bits down, the head of its key, its place, and where its tail is.
///
/// A head is seven bytes of the key and then their number, which is eight if a tail follows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item(u128);

impl Item {
    #[inline]
    fn new(head: u64, place: u32, tail: u32) -> Self {
        Self(u128::from(head) << 64 | u128::from(place) << 32 | u128::from(tail))
    }

    #[inline]
    pub fn head(self) -> u64 {
        (self.0 >> 64) as u64
    }

    /// What settles a tie: see [`Places`](super::Places).
    #[inline]
    pub fn place(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    fn set_head(&mut self, head: u64) {
        *self = Self::new(head, self.place(), self.0 as u32);
    }
}

/// Makes and compares heads and tails so that they ascend in the order that is asked for.
#[derive(Clone, Copy)]
pub struct Direction {
    flip: u64,
}

impl Direction {
    pub fn of(order: SortOrder) -> Self {
        Self { flip: if order == SortOrder::Descending { u64::MAX } else { 0 } }
    }

    #[inline]
    fn head(self, key: &[u8]) -> u64 {
        let head = match key.first_chunk() {
            Some(&bytes) => u64::from_be_bytes(bytes) & !0xFF | 8,
            None => (key.iter().zip((8..64).step_by(8).rev()))
                .fold(key.len() as u64, |head, (&byte, shift)| head | u64::from(byte) << shift),
        };
        head ^ self.flip
    }

    #[inline]
    pub fn has_tail(self, head: u64) -> bool {
        (head ^ self.flip) as u8 == 8
    }

    #[inline]
    pub fn compare(self, one: &[u8], other: &[u8]) -> Ordering {
        if self.flip == 0 { one.cmp(other) } else { other.cmp(one) }
    }
}

/// Appends a tail with its length.
#[inline]
pub fn push_tail(tail: &[u8], out: &mut Vec<u8>) {
    out.push(tail.len().min(LONG.into()) as u8);
    if tail.len() >= LONG.into() {
        out.extend_from_slice(&(tail.len() as u32).to_le_bytes());
    }
    out.extend_from_slice(tail);
}

/// The tail that [`push_tail`] put at the start of `bytes`, and what follows it.
#[inline]
pub fn split_tail(bytes: &[u8]) -> (&[u8], &[u8]) {
    match *bytes {
        [LONG, a, b, c, d, ref rest @ ..] => {
            rest.split_at(u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => bytes[1..].split_at(bytes[0].into()),
    }
}

/// The keys of some rows.
#[derive(Default)]
pub struct Batch {
    pub items: Vec<Item>,
    tails: Vec<u8>,
}

impl Batch {
    /// Adds a row. An empty key is no key.
    #[inline]
    pub fn push(&mut self, key: &[u8], place: u32, direction: Direction) -> Result<()> {
        let head = if key.is_empty() { LAST } else { direction.head(key) };
        self.items.push(Item::new(head, place, self.tails.len() as u32));
        if key.len() > HEAD_BYTES {
            if self.tails.len() + key.len() >= MOST_TAIL_BYTES {
                return Err(Error::Refused("The column holds too much text to compare".into()));
            }
            push_tail(&key[HEAD_BYTES..], &mut self.tails);
        }
        Ok(())
    }

    /// Adds a row whose key is the seven low bytes of `key`.
    #[inline]
    pub fn push_short(&mut self, key: u64, place: u32, direction: Direction) {
        self.items.push(Item::new((key << 8 | HEAD_BYTES as u64) ^ direction.flip, place, 0));
    }

    pub fn append(&mut self, other: &Self) {
        let offset = self.tails.len() as u128;
        self.items.extend(other.items.iter().map(|item| Item(item.0 + offset)));
        self.tails.extend_from_slice(&other.tails);
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.tails.clear();
    }

    /// The memory that is in use.
    pub fn bytes(&self) -> usize {
        size_of_val(self.items.as_slice()) + self.tails.len()
    }

    pub fn tail_bytes(&self) -> usize {
        self.tails.len()
    }

    /// The tail of an item that has one.
    #[inline]
    pub fn tail(&self, item: Item) -> &[u8] {
        split_tail(&self.tails[item.0 as u32 as usize..]).0
    }

    /// Puts the items in the order of their keys, and of their places where those are equal.
    pub fn sort(&mut self, direction: Direction, watch: &dyn Watch) -> Result<()> {
        sort_cancellably(&mut self.items, Ord::cmp, watch)?;
        if self.tails.is_empty() {
            return Ok(());
        }
        let mut items = std::mem::take(&mut self.items);
        let settled =
            Ties { batch: self, direction, watch: &Quiet(watch) }.settle_all(&mut items, 0, 0);
        self.items = items;
        settled
    }
}

/// Sorts items whose heads are equal by their tails.
struct Ties<'a> {
    batch: &'a Batch,
    direction: Direction,
    watch: &'a dyn Watch,
}

impl Ties<'_> {
    /// `items` are sorted by their heads, which end `known` bytes into their tails.
    fn settle_all(&self, items: &mut [Item], known: usize, level: usize) -> Result<()> {
        let is_tie = |one: &Item, other: &Item| one.head() == other.head();
        let settle = |tied: &mut [Item]| {
            let head = tied[0].head();
            if tied.len() > 1 && self.direction.has_tail(head) {
                self.settle(tied, known, level)?;
                tied.iter_mut().for_each(|item| item.set_head(head));
            }
            Ok(())
        };
        match items.len() < MANY {
            true => items.chunk_by_mut(is_tie).try_for_each(settle),
            false => items.par_chunk_by_mut(is_tie).try_for_each(settle),
        }
    }

    /// The tails of `items` agree in their first `known` bytes, and all have more.
    fn settle(&self, items: &mut [Item], mut known: usize, level: usize) -> Result<()> {
        let Self { batch, direction, watch } = *self;
        watch.check()?;
        if items.len() <= FEW || level == MOST_LEVELS {
            let rest = |item: &Item| &batch.tail(*item)[known..];
            let compare = |one: &Item, other: &Item| {
                direction.compare(rest(one), rest(other)).then(one.place().cmp(&other.place()))
            };
            return self.sort(items, compare);
        }
        loop {
            let load = |items: &mut [Item]| {
                for item in items {
                    item.set_head(direction.head(&batch.tail(*item)[known..]));
                }
                watch.check()
            };
            match items.len() < MANY {
                true => load(items)?,
                false => items.par_chunks_mut(MANY).try_for_each(load)?,
            }
            known += HEAD_BYTES;
            let head = items[0].head();
            if items.iter().any(|item| item.head() != head) {
                self.sort(items, Ord::cmp)?;
                return self.settle_all(items, known, level + 1);
            } else if !direction.has_tail(head) {
                return Ok(());
            }
        }
    }

    fn sort(
        &self,
        items: &mut [Item],
        compare: impl Fn(&Item, &Item) -> Ordering + Sync,
    ) -> Result<()> {
        if items.len() < MANY {
            items.sort_unstable_by(compare);
            return Ok(());
        }
        sort_cancellably(items, compare, self.watch)
    }
}
