//! Finding rows by the hash of their key. Memory does not grow with the length of the keys.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use crate::table::model::{Picks, Row};
use crate::table::support::{Progress, Result, Watch};

/// 96 bits of a key's hash, which two keys among billions are most unlikely to share.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct KeyHash([u32; 3]);

impl KeyHash {
    /// Of a key with an empty cell, which matches nothing.
    const EMPTY: Self = Self([0; 3]);

    #[inline]
    pub fn of(row: &Row<'_>, columns: &[usize], scratch: &mut Vec<u8>) -> Self {
        let hash = match columns {
            &[only] => {
                Some(row.exact(only)).filter(|cell| !cell.is_empty()).map(|it| xxh3_128(&it))
            }
            _ => row.spell_key(columns, scratch).then(|| xxh3_128(scratch)),
        };
        hash.map_or(Self::EMPTY, |hash| {
            Self([hash as u32, (hash >> 32) as u32, (hash >> 64) as u32 | 1])
        })
    }

    /// One of `count` places, by the part of the hash with this number.
    #[inline]
    fn place(self, part: usize, count: usize) -> usize {
        ((u64::from(self.0[part]) * count as u64) >> 32) as usize
    }
}

/// A key and the first row that has it, within one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Slot {
    key: KeyHash,
    row: u32,
}

/// The slot that has `key`, or the empty one where it belongs.
#[inline]
fn slot_of(slots: &[Slot], key: KeyHash) -> usize {
    let mut at = key.place(0, slots.len());
    while slots[at].key != key && slots[at].key != KeyHash::EMPTY {
        at = if at + 1 == slots.len() { 0 } else { at + 1 };
    }
    at
}

pub struct KeyIndex {
    /// A hash table for each thread that filled one. At least half of each is empty.
    shards: Vec<Vec<Slot>>,
    /// For each key that several rows have, the first of them with each later one, sorted.
    repeats: Vec<(u32, u32)>,
}

impl KeyIndex {
    pub fn new(keys: &[KeyHash], watch: &dyn Watch) -> Result<Self> {
        let (count, progress) = (rayon::current_num_threads(), Progress::new(watch, keys.len()));
        let fill = |shard: usize| {
            let is_own = |key: &KeyHash| key.place(1, count) == shard && *key != KeyHash::EMPTY;
            let mut slots =
                vec![Slot::default(); keys.iter().filter(|it| is_own(it)).count() * 2 + 1];
            let mut repeats = Vec::new();
            for (number, (row, &key)) in (0..).zip(keys).filter(|(_, key)| is_own(key)).enumerate()
            {
                if number % 4096 == 0 {
                    progress.advance(4096)?;
                }
                let at = slot_of(&slots, key);
                match slots[at].key == key {
                    true => repeats.push((slots[at].row, row)),
                    false => slots[at] = Slot { key, row },
                }
            }
            Ok((slots, repeats))
        };
        let filled: Vec<_> = (0..count).into_par_iter().map(fill).collect::<Result<_>>()?;
        let (shards, repeats): (_, Vec<_>) = filled.into_iter().unzip();
        let mut repeats = repeats.concat();
        repeats.par_sort_unstable();
        Ok(Self { shards, repeats })
    }

    /// Adds to `found` the first row of each key, or [`Picks::NONE`].
    pub fn find(&self, keys: &[KeyHash], found: &mut Vec<u32>) {
        let shard = |key: &KeyHash| &self.shards[key.place(1, self.shards.len())];
        // Touching every key's slot first lets the cache misses overlap.
        let touched = keys.iter().map(|key| shard(key)[key.place(0, shard(key).len())].row);
        std::hint::black_box(touched.fold(0, |all, row| all ^ row));
        found.extend(keys.iter().map(|key| match shard(key)[slot_of(shard(key), *key)] {
            Slot { key: KeyHash::EMPTY, .. } => Picks::NONE,
            Slot { row, .. } => row,
        }));
    }

    /// The other rows that have the key of the row `first`, in order.
    #[inline]
    pub fn later(&self, first: u32) -> impl ExactSizeIterator<Item = u32> + '_ {
        let rest = &self.repeats[self.repeats.partition_point(|it| it.0 < first)..];
        rest[..rest.partition_point(|it| it.0 == first)].iter().map(|it| it.1)
    }

    pub fn has_repeats(&self) -> bool {
        !self.repeats.is_empty()
    }
}
