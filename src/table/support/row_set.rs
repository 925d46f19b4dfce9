//! Sorted sets of row numbers: a range, or a bit for each row.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

const WORD: usize = 64;

/// A sorted set of row positions, such as a selection or the rows a filter shows.
///
/// Cloning, slicing, `len`, `contains` and `rank` take constant time, and `nth` logarithmic time.
/// Twenty million scattered rows take under 4 MB.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct RowSet {
    /// From the first member to just past the last.
    bounds: Range<usize>,
    /// Which numbers within the bounds are members; all, if there are no bits.
    bits: Option<Arc<Bits>>,
}

struct Bits {
    /// The number that the first bit stands for.
    start: usize,
    words: Vec<u64>,
    /// The members before each word, and then all of them.
    ranks: Vec<u32>,
}

impl Bits {
    #[inline]
    fn word(&self, number: usize) -> u64 {
        self.words.get(number).copied().unwrap_or(0)
    }

    #[inline]
    fn rank(&self, row: usize) -> usize {
        let at = row - self.start;
        let below = self.word(at / WORD) & low_bits(at % WORD);
        (self.ranks[at / WORD] + below.count_ones()) as usize
    }

    fn select(&self, rank: usize) -> usize {
        let number = self.ranks.partition_point(|&before| before as usize <= rank) - 1;
        let word = (self.ranks[number] as usize..rank).fold(self.words[number], |w, _| w & (w - 1));
        self.start + number * WORD + word.trailing_zeros() as usize
    }
}

#[inline]
pub(in crate::table) fn low_bits(count: usize) -> u64 {
    if count >= WORD { u64::MAX } else { (1 << count) - 1 }
}

impl RowSet {
    /// The first `count` rows.
    pub fn all(count: usize) -> Self {
        Self::range(0..count)
    }

    /// Consecutive rows.
    pub fn range(rows: Range<usize>) -> Self {
        Self { bounds: if rows.is_empty() { 0..0 } else { rows }, bits: None }
    }

    /// One row.
    pub fn single(row: usize) -> Self {
        Self::range(row..row.saturating_add(1))
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.rank(self.bounds.end)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// From the first row to just past the last.
    pub fn bounds(&self) -> Range<usize> {
        self.bounds.clone()
    }

    /// The lowest row.
    pub fn first(&self) -> Option<usize> {
        self.bounds().next()
    }

    /// The highest row.
    pub fn last(&self) -> Option<usize> {
        self.bounds().next_back()
    }

    /// Whether `row` is in the set.
    #[inline]
    pub fn contains(&self, row: usize) -> bool {
        self.bounds.contains(&row)
            && self.bits.as_ref().is_none_or(|bits| {
                let at = row - bits.start;
                bits.words[at / WORD] >> (at % WORD) & 1 == 1
            })
    }

    /// How many of the rows are below `row`: its index, if it is in the set.
    #[inline]
    pub fn rank(&self, row: usize) -> usize {
        let row = row.clamp(self.bounds.start, self.bounds.end);
        match &self.bits {
            Some(bits) => bits.rank(row) - bits.rank(self.bounds.start),
            None => row - self.bounds.start,
        }
    }

    /// The row at `index`, counted from 0.
    pub fn nth(&self, index: usize) -> Option<usize> {
        (index < self.len()).then(|| match &self.bits {
            Some(bits) => bits.select(bits.rank(self.bounds.start) + index),
            None => self.bounds.start + index,
        })
    }

    /// The rows at these indices. Indices past the end are left out.
    pub fn slice(&self, indices: Range<usize>) -> Self {
        let end = indices.end.min(self.len());
        match (self.nth(indices.start), self.nth(end.wrapping_sub(1))) {
            (Some(first), Some(last)) if first <= last => {
                let has_gaps = last - first >= end - indices.start;
                Self { bounds: first..last + 1, bits: self.bits.clone().filter(|_| has_gaps) }
            }
            _ => Self::default(),
        }
    }

    /// The rows that are in `range`.
    pub fn within(&self, range: Range<usize>) -> Self {
        self.slice(self.rank(range.start)..self.rank(range.end))
    }

    /// The rows in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        let (mut next, mut word) = (self.bounds.start, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                if next >= self.bounds.end {
                    return None;
                }
                (word, next) = (self.word_at(next), next + WORD);
            }
            let row = next - WORD + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(row)
        })
    }

    /// The stretches of consecutive rows, in ascending order.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut at = self.bounds.start;
        std::iter::from_fn(move || {
            if at >= self.bounds.end {
                return None;
            }
            while !self.contains(at) {
                at += self.word_at(at).trailing_zeros() as usize;
            }
            let start = at;
            if self.bits.is_none() {
                at = self.bounds.end;
            }
            while self.contains(at) {
                at += self.word_at(at).trailing_ones() as usize;
            }
            Some(start..at)
        })
    }

    /// The rows that are not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        self.masked(|at| !other.word_at(at))
    }

    /// The rows that are in `other` too.
    pub fn and(&self, other: &Self) -> Self {
        self.masked(|at| other.word_at(at))
    }

    fn masked(&self, mask_at: impl Fn(usize) -> u64) -> Self {
        let mut marks = RowSetBuilder::new(self.bounds());
        for at in self.bounds().step_by(WORD) {
            marks.insert_word(at, self.word_at(at) & mask_at(at));
        }
        marks.finish()
    }

    /// A bit for each of the 64 numbers from `row` on.
    #[inline]
    pub(in crate::table) fn word_at(&self, row: usize) -> u64 {
        let from = row.max(self.bounds.start);
        if from >= self.bounds.end || from - row >= WORD {
            return 0;
        }
        let word = self.bits.as_ref().map_or(u64::MAX, |bits| {
            let at = from - bits.start;
            let pair =
                u128::from(bits.word(at / WORD + 1)) << WORD | u128::from(bits.word(at / WORD));
            (pair >> (at % WORD)) as u64
        });
        (word & low_bits(self.bounds.end - from)) << (from - row)
    }
}

/// A [`RowSet`] being built, in any order, within known bounds.
pub(in crate::table) struct RowSetBuilder {
    start: usize,
    words: Vec<u64>,
}

impl RowSetBuilder {
    pub fn new(bounds: Range<usize>) -> Self {
        Self { start: bounds.start, words: vec![0; bounds.len() / WORD + 2] }
    }

    #[inline]
    pub fn insert(&mut self, row: usize) {
        let at = row - self.start;
        self.words[at / WORD] |= 1 << (at % WORD);
    }

    /// Inserts `row` plus the number of each bit in `word`.
    #[inline]
    pub fn insert_word(&mut self, row: usize, word: u64) {
        if word != 0 {
            let skipped = word.trailing_zeros() as usize;
            let at = row + skipped - self.start;
            let pair = u128::from(word >> skipped) << (at % WORD);
            self.words[at / WORD] |= pair as u64;
            self.words[at / WORD + 1] |= (pair >> WORD) as u64;
        }
    }

    pub fn insert_all(&mut self, rows: &RowSet) {
        rows.bounds().step_by(WORD).for_each(|at| self.insert_word(at, rows.word_at(at)));
    }

    pub fn finish(self) -> RowSet {
        let Self { start, words } = self;
        let mut ranks = Vec::with_capacity(words.len() + 1);
        ranks.push(0);
        ranks.extend(words.iter().scan(0, |count, word| {
            *count += word.count_ones();
            Some(*count)
        }));
        let bounds = start..start + words.len() * WORD;
        RowSet { bounds, bits: Some(Arc::new(Bits { start, words, ranks })) }.slice(0..usize::MAX)
    }
}

impl FromIterator<usize> for RowSet {
    /// Collects rows in any order. It takes a bit for each row between the lowest and the highest.
    fn from_iter<I: IntoIterator<Item = usize>>(rows: I) -> Self {
        let rows: Vec<usize> = rows.into_iter().collect();
        let (Some(&low), Some(&high)) = (rows.iter().min(), rows.iter().max()) else {
            return Self::default();
        };
        let mut marks = RowSetBuilder::new(low..high + 1);
        rows.into_iter().for_each(|row| marks.insert(row));
        marks.finish()
    }
}

impl From<Range<usize>> for RowSet {
    fn from(rows: Range<usize>) -> Self {
        Self::range(rows)
    }
}

impl PartialEq for RowSet {
    fn eq(&self, other: &Self) -> bool {
        let shares_bits =
            self.bits.as_ref().map(Arc::as_ptr) == other.bits.as_ref().map(Arc::as_ptr);
        self.bounds == other.bounds
            && (shares_bits
                || self.bounds().step_by(WORD).all(|at| self.word_at(at) == other.word_at(at)))
    }
}

impl Eq for RowSet {}

impl fmt::Debug for RowSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.runs()).finish()
    }
}

/// The serialised form. Reading one takes memory in step with its length, whatever it claims.
#[derive(Serialize, Deserialize)]
enum Stored {
    Range(usize, usize),
    Bits(usize, Vec<u64>),
}

impl From<RowSet> for Stored {
    fn from(set: RowSet) -> Self {
        let Range { start, end } = set.bounds;
        match set.bits {
            Some(_) => {
                Self::Bits(start, (start..end).step_by(WORD).map(|at| set.word_at(at)).collect())
            }
            None => Self::Range(start, end),
        }
    }
}

impl TryFrom<Stored> for RowSet {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        match stored {
            Stored::Range(start, end) if end <= u32::MAX as usize => Ok(Self::range(start..end)),
            Stored::Bits(start, words) if start <= u32::MAX as usize => {
                Ok(RowSetBuilder { start, words }.finish())
            }
            _ => Err("a row number is too large"),
        }
    }
}
