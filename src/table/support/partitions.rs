//! Records dealt into numbered piles by many threads: in memory while they fit, and then on disk.
//!
//! A pile is a list of pages. A page holds whole records end to end, with nothing between them, so
//! a record must tell its own length. The pages of a pile come back in no particular order.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Extent, Result, Scratch};

/// A larger page is no faster to write or to read.
pub(in crate::table) const PAGE_BYTES: usize = 64 << 10;
/// With smaller pages, the list of them would take more memory than they save.
const LEAST_PAGE_BYTES: usize = 4 << 10;
/// The pages that are being filled take at most one in this many bytes of the memory.
pub(in crate::table) const OPEN_SHARE: usize = 4;

pub(in crate::table) struct Partitions {
    piles: Vec<Mutex<Vec<Page>>>,
    /// For each thread, the page that it is filling for each pile.
    open: Vec<OpenPages>,
    /// Pages that were read, to be filled again.
    spare: Mutex<Vec<Vec<u8>>>,
    page_bytes: usize,
    /// The memory for full pages, and how much of it they have.
    room: usize,
    kept: AtomicUsize,
    scratch: Scratch,
}

enum Page {
    Memory(Vec<u8>),
    Disk(Extent),
}

/// Aligned so that two threads' locks share no cache line.
#[repr(align(128))]
struct OpenPages(Mutex<Vec<Vec<u8>>>);

/// One thread's right to add records.
pub(in crate::table) struct PartitionWriter<'a> {
    partitions: &'a Partitions,
    open: MutexGuard<'a, Vec<Vec<u8>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Partitions {
    /// `count` empty piles, which take about `memory` bytes at most.
    pub fn new(count: usize, memory: usize, scratch: Scratch) -> Self {
        let threads = rayon::current_num_threads();
        let (share, least) = (
            memory / OPEN_SHARE / (count * threads).max(1),
            (memory / 256).clamp(64, LEAST_PAGE_BYTES),
        );
        let page_bytes = share.clamp(least, PAGE_BYTES);
        Self {
            piles: (0..count).map(|_| Mutex::default()).collect(),
            open: (0..threads).map(|_| OpenPages(vec![Vec::new(); count].into())).collect(),
            spare: Mutex::default(),
            page_bytes,
            room: memory.saturating_sub(count * threads * page_bytes),
            kept: 0.into(),
            scratch,
        }
    }

    pub fn count(&self) -> usize {
        self.piles.len()
    }

    /// How many bytes of records can be held before any goes to the disk.
    pub fn room(&self) -> usize {
        self.room
    }

    /// The pile for a hash. It goes by the high bits, so a hash table may use the low ones.
    #[inline]
    pub fn of_hash(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.count() as u128) >> 64) as usize
    }

    /// It is a lock that is rarely waited for, but giving it back waits for the records to reach the
    /// cache: adding many at once is several times as fast.
    /// While it is held, its thread must neither read a pile nor wait for other threads.
    #[inline]
    pub fn writer(&self) -> PartitionWriter<'_> {
        thread_local!(static LAST_USED: Cell<usize> = const { Cell::new(0) });
        let last = LAST_USED.get().min(self.open.len() - 1);
        let free = (last..self.open.len()).chain(0..last).find_map(|number| {
            self.open[number].0.try_lock().ok().inspect(|_| LAST_USED.set(number))
        });
        PartitionWriter { partitions: self, open: free.unwrap_or_else(|| lock(&self.open[last].0)) }
    }

    /// Empties a pile, a page at a time. Other piles may be read or added to meanwhile.
    pub fn drain(&self, pile: usize, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.take(pile).into_iter().try_for_each(|page| {
            let bytes = self.bytes_of(page)?;
            visit(&bytes)?;
            self.recycle([bytes]);
            Ok(())
        })
    }

    /// Empties a pile into memory.
    pub fn load(&self, pile: usize) -> Result<Vec<Vec<u8>>> {
        self.take(pile).into_iter().map(|page| self.bytes_of(page)).collect()
    }

    /// Takes back pages that were loaded. Filling them again is faster than filling fresh memory.
    pub fn recycle(&self, pages: impl IntoIterator<Item = Vec<u8>>) {
        let usual = pages.into_iter().filter(|page| page.capacity() == self.page_bytes);
        lock(&self.spare).extend(usual);
    }

    fn take(&self, pile: usize) -> Vec<Page> {
        let mut pages = std::mem::take(&mut *lock(&self.piles[pile]));
        for page in &pages {
            if let Page::Memory(bytes) = page {
                self.kept.fetch_sub(bytes.capacity(), Relaxed);
            }
        }
        let open = self.open.iter().map(|open| std::mem::take(&mut lock(&open.0)[pile]));
        pages.extend(open.filter(|bytes| !bytes.is_empty()).map(Page::Memory));
        pages
    }

    fn bytes_of(&self, page: Page) -> Result<Vec<u8>> {
        match page {
            Page::Memory(bytes) => Ok(bytes),
            Page::Disk(extent) => {
                let mut bytes = self.page_for(extent.len);
                self.scratch.read(extent, &mut bytes).map(|()| bytes)
            }
        }
    }

    /// A page with room for `len` bytes. It may have old bytes in it.
    fn page_for(&self, len: usize) -> Vec<u8> {
        let spare = if len <= self.page_bytes { lock(&self.spare).pop() } else { None };
        spare.unwrap_or_else(|| Vec::with_capacity(len.max(self.page_bytes)))
    }

    /// Adds `open` to its pile, and puts an empty page with room for `len` bytes in its place.
    #[cold]
    fn turn(&self, pile: usize, open: &mut Vec<u8>, len: usize) -> Result<()> {
        let full = std::mem::take(open);
        if !full.is_empty() {
            let keep = |kept: usize| Some(kept + full.capacity()).filter(|kept| *kept <= self.room);
            let page = if self.kept.fetch_update(Relaxed, Relaxed, keep).is_ok() {
                Page::Memory(full)
            } else {
                let extent = self.scratch.append(&full)?;
                self.recycle([full]);
                Page::Disk(extent)
            };
            lock(&self.piles[pile]).push(page);
        }
        *open = self.page_for(len);
        open.clear();
        Ok(())
    }
}

impl PartitionWriter<'_> {
    /// Adds the record that `parts` make, end to end.
    #[inline(always)]
    pub fn push<const N: usize>(&mut self, pile: usize, parts: [&[u8]; N]) -> Result<()> {
        let (open, len) = (&mut self.open[pile], parts.iter().map(|part| part.len()).sum());
        if open.capacity() - open.len() < len {
            self.partitions.turn(pile, open, len)?;
        }
        for part in parts {
            open.extend_from_slice(part);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn every_record_comes_back_whole_from_its_pile_whatever_the_memory() {
        let record = |number: usize| format!("{number}{}\n", "x".repeat(number * 31 % 200));
        for memory in [0, 20_000, 1 << 20] {
            let partitions = Partitions::new(7, memory, Scratch::new(u64::MAX));
            (0..2000).into_par_iter().for_each(|number| {
                partitions.writer().push(number % 7, [record(number).as_bytes()]).unwrap();
            });
            assert!(partitions.kept.load(Relaxed) <= memory);
            for pile in 0..7 {
                let mut found = Vec::new();
                let visit = |page: &[u8]| {
                    let lines = str::from_utf8(page).unwrap().split_inclusive('\n');
                    found.extend(lines.map(str::to_owned));
                    Ok(())
                };
                partitions.drain(pile, visit).unwrap();
                let mut expected: Vec<_> = (pile..2000).step_by(7).map(record).collect();
                found.sort();
                expected.sort();
                assert_eq!(found, expected);
                assert!(partitions.load(pile).unwrap().is_empty());
            }
        }
    }
}
