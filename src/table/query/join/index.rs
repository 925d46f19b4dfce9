//! Finding rows by the hash of their key. Memory does not grow with the length of the keys.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use xxhash_rust::xxh3::xxh3_128;

use crate::table::model::{Picks, Row};

/// 96 bits of a key's hash, which two keys among billions are most unlikely to share.
#[derive(Clone, Copy, PartialEq)]
pub struct KeyHash([u32; 3]);

impl KeyHash {
    /// None for a key with an empty cell, which matches nothing.
    #[inline(always)]
    pub fn of(row: &Row<'_>, columns: &[usize], scratch: &mut Vec<u8>) -> Option<Self> {
        let hash = match columns {
            &[only] => {
                Some(row.exact(only)).filter(|cell| !cell.is_empty()).map(|it| xxh3_128(&it))
            }
            _ => row.spell_key(columns, scratch).then(|| xxh3_128(scratch)),
        };
        hash.map(|hash| Self([hash as u32, (hash >> 32) as u32, (hash >> 64) as u32]))
    }

    /// One of `count` piles, by bits that a [`KeyIndex`] does not go by.
    #[inline]
    pub fn pile(self, count: usize) -> usize {
        ((u64::from(self.0[2]) * count as u64) >> 32) as usize
    }

    #[inline]
    fn short(self) -> u64 {
        u64::from(self.0[0]) << 32 | u64::from(self.0[1])
    }
}

/// A key and the number of a row that has it.
#[derive(Clone, Copy)]
pub struct KeyedRow {
    pub key: KeyHash,
    pub row: u32,
}

impl KeyedRow {
    #[inline]
    pub fn to_bytes(self) -> [[u8; 4]; 4] {
        let [a, b, c] = self.key.0;
        [a, b, c, self.row].map(u32::to_le_bytes)
    }

    /// Those whose bytes are end to end on a page.
    #[inline]
    pub fn all(page: &[u8]) -> impl Iterator<Item = Self> {
        page.as_chunks().0.as_chunks().0.iter().map(|words: &[[u8; 4]; 4]| {
            let [a, b, c, row] = words.map(u32::from_le_bytes);
            Self { key: KeyHash([a, b, c]), row }
        })
    }
}

/// The first row of each key in one pile.
pub struct KeyIndex(HashTable<KeyedRow>);

impl KeyIndex {
    /// The most memory that a key takes.
    pub const BYTES_PER_KEY: usize = 40;

    pub fn with_capacity(keys: usize) -> Self {
        Self(HashTable::with_capacity(keys))
    }

    /// If the key is there already, gives back the later of the two rows.
    #[inline]
    pub fn insert(&mut self, new: KeyedRow) -> Option<KeyedRow> {
        match self.0.entry(new.key.short(), |old| old.key == new.key, |old| old.key.short()) {
            Entry::Occupied(old) if old.get().row < new.row => Some(new),
            Entry::Occupied(old) => Some(std::mem::replace(old.into_mut(), new)),
            Entry::Vacant(place) => {
                place.insert(new);
                None
            }
        }
    }

    /// The first row that has `key`, or [`Picks::NONE`].
    #[inline]
    pub fn first(&self, key: KeyHash) -> u32 {
        self.0.find(key.short(), |it| it.key == key).map_or(Picks::NONE, |it| it.row)
    }
}
