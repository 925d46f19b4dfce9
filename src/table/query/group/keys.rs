//! Giving each distinct string of bytes a number, with no allocation of its own.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::table::query::expression::last_word;

/// A key of at most this many bytes is whole in its slot.
const SHORT: usize = 8;

#[derive(Clone, Copy)]
struct Slot {
    /// A short key's bytes, or a long one's hash.
    head: u64,
    len: u32,
    number: u32,
}

#[derive(Default)]
pub struct Keys {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    slots: HashTable<Slot>,
    /// Random, so that no file can be made to crowd the slots.
    hasher: RandomState,
}

impl Keys {
    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[number]]
    }

    /// Keys are numbered from 0, as they are first seen.
    #[inline(always)]
    pub fn number(&mut self, key: &[u8]) -> usize {
        self.number_of_padded(key, key)
    }

    /// The same, where `padded` ends with the key.
    #[inline(always)]
    pub fn number_of_padded(&mut self, key: &[u8], padded: &[u8]) -> usize {
        if key.len() > SHORT {
            return self.number_of_long(key);
        }
        let head = last_word(padded).unbounded_shr(64 - 8 * key.len() as u32);
        let is_same = |slot: &Slot| slot.head == head && slot.len as usize == key.len();
        match self.slots.find(self.hasher.hash_one(head), is_same) {
            Some(slot) => slot.number as usize,
            None => self.add(key, head),
        }
    }

    fn number_of_long(&mut self, key: &[u8]) -> usize {
        let head = self.hasher.hash_one(key);
        let is_same = |slot: &Slot| slot.head == head && self.get(slot.number as usize) == key;
        match self.slots.find(self.hasher.hash_one(head), is_same) {
            Some(slot) => slot.number as usize,
            None => self.add(key, head),
        }
    }

    #[inline(never)]
    fn add(&mut self, key: &[u8], head: u64) -> usize {
        let number = self.ends.len();
        self.bytes.extend_from_slice(key);
        self.ends.push(self.bytes.len());
        let slot = Slot { head, len: key.len() as u32, number: number as u32 };
        let hash = |slot: &Slot| self.hasher.hash_one(slot.head);
        self.slots.insert_unique(hash(&slot), slot, hash);
        number
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..]) + self.slots.allocation_size()
    }
}
