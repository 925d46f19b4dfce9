//! Strings of bytes that are given in any order and read back sorted, within some memory.
//!
//! What fits is sorted and written to a temporary file as a run. The runs are merged as they are read.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use rayon::prelude::*;

use super::{Extent, PAGE_BYTES, Result, Scratch, Watch};

/// Appends a number, so that records sort by it.
#[inline]
pub(in crate::table) fn put_number(number: u32, out: &mut Vec<u8>) {
    out.extend(number.to_be_bytes());
}

/// Appends bytes after their length.
#[inline]
pub(in crate::table) fn put_part(part: &[u8], out: &mut Vec<u8>) {
    put_number(part.len() as u32, out);
    out.extend_from_slice(part);
}

/// Appends a part after its hash. Records with the same part sort together, and others are told
/// apart by their first bytes.
pub(in crate::table) fn put_key(key: &[u8], out: &mut Vec<u8>) {
    out.extend(xxhash_rust::xxh3::xxh3_64(key).to_le_bytes());
    put_part(key, out);
}

/// What is left of a record, which is read in the order that it was put together.
#[derive(Clone, Copy)]
pub(in crate::table) struct Parts<'a>(pub &'a [u8]);

impl<'a> Parts<'a> {
    #[inline]
    pub fn bytes(&mut self, len: usize) -> &'a [u8] {
        self.0.split_off(..len).unwrap_or_default()
    }

    #[inline]
    pub fn number(&mut self) -> u32 {
        u32::from_be_bytes(self.bytes(4).try_into().unwrap_or_default())
    }

    #[inline]
    pub fn part(&mut self) -> &'a [u8] {
        let len = self.number();
        self.bytes(len as usize)
    }

    pub fn key(&mut self) -> &'a [u8] {
        self.bytes(8);
        self.part()
    }

    /// All the rest, which must be parts.
    pub fn all(mut self) -> impl Iterator<Item = &'a [u8]> {
        std::iter::from_fn(move || (!self.0.is_empty()).then(|| self.part()))
    }
}

/// The first bytes of a record as a number, which settles most comparisons.
#[inline]
fn head(record: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|at| record.get(at).copied().unwrap_or(0));
    u64::from_be_bytes(record.first_chunk().copied().unwrap_or_else(padded))
}

pub(in crate::table) struct SortedRecords {
    memory: usize,
    /// The records that are in no run yet, as parts, and the head and the start of each.
    bytes: Vec<u8>,
    entries: Vec<(u64, usize)>,
    /// The pages of each run, which hold whole records.
    runs: Vec<Vec<Extent>>,
    file: Scratch,
}

/// A run being read.
struct Run {
    pages: std::vec::IntoIter<Extent>,
    page: Vec<u8>,
    at: usize,
}

impl Run {
    /// Makes `record` the next one, and tells whether there was one.
    fn next(&mut self, file: &Scratch, record: &mut Vec<u8>) -> Result<bool> {
        if self.at == self.page.len() {
            let Some(extent) = self.pages.next() else { return Ok(false) };
            file.read(extent, &mut self.page)?;
            self.at = 0;
        }
        let mut rest = Parts(&self.page[self.at..]);
        rest.part().clone_into(record);
        self.at = self.page.len() - rest.0.len();
        Ok(true)
    }
}

impl SortedRecords {
    pub fn new(memory: usize, file: Scratch) -> Self {
        let (bytes, entries, runs) = Default::default();
        Self { memory, bytes, entries, runs, file }
    }

    /// Adds the record that `write` appends.
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let start = self.bytes.len();
        put_number(0, &mut self.bytes);
        write(&mut self.bytes);
        let (len, record) = self.bytes[start..].split_at_mut(4);
        len.copy_from_slice(&(record.len() as u32).to_be_bytes());
        self.entries.push((head(record), start));
        let is_full = self.bytes.len() + size_of_val(&self.entries[..]) > self.memory;
        if is_full { self.write_run() } else { Ok(()) }
    }

    fn sort(&mut self) {
        let record = |start: usize| Parts(&self.bytes[start..]).part();
        self.entries
            .par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| record(a.1).cmp(record(b.1))));
    }

    fn write_run(&mut self) -> Result<()> {
        self.sort();
        // A page of every run is in memory while they are merged.
        let page_bytes = (self.memory / 512).clamp(64, PAGE_BYTES);
        let (mut pages, mut page) = (Vec::new(), Vec::new());
        for (number, &(_, start)) in (1..).zip(&self.entries) {
            put_part(Parts(&self.bytes[start..]).part(), &mut page);
            if page.len() >= page_bytes || number == self.entries.len() {
                pages.push(self.file.append(&page)?);
                page.clear();
            }
        }
        self.runs.push(pages);
        self.bytes.clear();
        self.entries.clear();
        Ok(())
    }

    /// Visits the records in the order of their bytes.
    pub fn drain(
        mut self,
        watch: &dyn Watch,
        mut visit: impl FnMut(Parts<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut visit = |record: &[u8]| watch.check().and_then(|()| visit(Parts(record)));
        if self.runs.is_empty() {
            self.sort();
            return self.entries.iter().try_for_each(|it| visit(Parts(&self.bytes[it.1..]).part()));
        }
        self.write_run()?;
        (self.bytes, self.entries) = Default::default();
        let total = self.runs.iter().flatten().map(|page| page.len as u64).sum();
        let run = |pages: Vec<_>| Run { pages: pages.into_iter(), page: Vec::new(), at: 0 };
        let (mut runs, mut next): (Vec<_>, _) =
            (self.runs.into_iter().map(run).collect(), BinaryHeap::new());
        for (number, run) in runs.iter_mut().enumerate() {
            let mut record = Vec::new();
            if run.next(&self.file, &mut record)? {
                next.push(Reverse((head(&record), record, number)));
            }
        }
        let mut done = 0;
        while let Some(mut least) = next.peek_mut() {
            let Reverse((first_bytes, record, number)) = &mut *least;
            visit(record)?;
            let before = done;
            done += record.len() as u64 + 4;
            if before >> 20 != done >> 20 {
                watch.report(done, total);
            }
            match runs[*number].next(&self.file, record)? {
                true => *first_bytes = head(record),
                false => drop(PeekMut::pop(least)),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::support::Unwatched;

    #[test]
    fn records_come_back_sorted_whatever_the_memory() {
        let record = |number: usize| [(number % 3) as u8, (number % 7) as u8].repeat(number % 61);
        let mut expected: Vec<_> = (0..1500).map(record).collect();
        expected.sort();
        for memory in [0, 5000, usize::MAX] {
            let mut records = SortedRecords::new(memory, Scratch::new(u64::MAX));
            let mut found = Vec::new();
            (0..1500).for_each(|number| records.push(|out| out.extend(record(number))).unwrap());
            assert!(records.bytes.len() <= memory);
            let keep = |record: Parts<'_>| {
                found.push(record.0.to_vec());
                Ok(())
            };
            records.drain(&Unwatched, keep).unwrap();
            assert_eq!(found, expected);
        }
    }
}
