//! Giving each distinct string of bytes a number, with no allocation of its own.

use std::hash::{BuildHasher, RandomState};

use xxhash_rust::xxh3::xxh3_64;

pub struct Keys {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Open addressing. A slot is 0, or a key's hash above its number plus one.
    slots: Vec<u64>,
    /// Odd and random, so that no file can be made to crowd the slots.
    factor: u64,
}

impl Default for Keys {
    fn default() -> Self {
        let factor = RandomState::new().hash_one(0) | 1;
        Self { bytes: Vec::new(), ends: Vec::new(), slots: Vec::new(), factor }
    }
}

impl Keys {
    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[number]]
    }

    /// Keys are numbered from 0, as they are first seen.
    #[inline]
    pub fn number(&mut self, key: &[u8]) -> usize {
        if self.ends.len() * 3 >= self.slots.len() * 2 {
            self.grow();
        }
        let (hash, mask) = (xxh3_64(key).wrapping_mul(self.factor) >> 32, self.slots.len() - 1);
        let mut at = hash as usize & mask;
        while let slot @ 1.. = self.slots[at] {
            let number = slot as u32 as usize - 1;
            if slot >> 32 == hash && self.get(number) == key {
                return number;
            }
            at = (at + 1) & mask;
        }
        self.bytes.extend_from_slice(key);
        self.ends.push(self.bytes.len());
        self.slots[at] = hash << 32 | self.ends.len() as u64;
        self.ends.len() - 1
    }

    #[cold]
    fn grow(&mut self) {
        let mut slots = vec![0; (self.slots.len() * 2).max(64)];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| **slot != 0) {
            let mut at = (slot >> 32) as usize & mask;
            while slots[at] != 0 {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}
