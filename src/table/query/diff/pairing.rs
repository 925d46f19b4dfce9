//! Pairing the items of two lists by their hashes, and finding the pairs that keep their order.

use std::ops::Range;

use crate::table::query::sort_cancellably;
use crate::table::support::{Result, RowSet, RowSetBuilder, Stage, Watch};

/// The partner of an item that has none.
pub const NONE: u32 = u32::MAX;
/// The most insertions and deletions that [`common`] looks for. Its time goes with their square.
const MOST_EDITS: usize = 1024;

/// A hash and the position of its item.
pub type Hashed = (u64, u32);

/// For each item of either list, its position in the other.
pub struct Pairs {
    pub partners: [Vec<u32>; 2],
}

impl Pairs {
    pub fn new(lengths: [usize; 2]) -> Self {
        Self { partners: lengths.map(|len| vec![NONE; len]) }
    }

    pub fn link(&mut self, old: u32, new: u32) {
        (self.partners[0][old as usize], self.partners[1][new as usize]) = (new, old);
    }

    pub fn is_free(&self, side: usize, item: u32) -> bool {
        self.partners[side][item as usize] == NONE
    }

    /// The items of each list that have no partner yet.
    pub fn free(&self) -> [RowSet; 2] {
        self.partners.each_ref().map(|all| rows_where(all.len(), |item| all[item] == NONE))
    }

    /// Pairs the first free one of `old` with the first of `new`, and so on.
    pub fn link_in_turn(&mut self, old: &[Hashed], new: &[Hashed]) {
        let free = |side, items: &[Hashed]| -> Vec<u32> {
            items.iter().map(|it| it.1).filter(|item| self.is_free(side, *item)).collect()
        };
        for (old, new) in free(0, old).into_iter().zip(free(1, new)) {
            self.link(old, new);
        }
    }

    /// The items in each list of the most pairs that are in the same order in both.
    pub fn in_place(&self, watch: &dyn Watch) -> Result<[RowSet; 2]> {
        let to_old = &self.partners[1];
        // The last item of the best run of each length, and the item before each in its run.
        let (mut ends, mut before) = (Vec::<u32>::new(), vec![NONE; to_old.len()]);
        for (item, &old) in to_old.iter().enumerate().filter(|(_, old)| **old != NONE) {
            if item % 65_536 == 0 {
                watch.check()?;
            }
            let is_lower = |end: &u32| to_old[*end as usize] < old;
            let len = match ends.last().is_none_or(is_lower) {
                true => ends.len(),
                false => ends.partition_point(is_lower),
            };
            before[item] = len.checked_sub(1).map_or(NONE, |shorter| ends[shorter]);
            match ends.get_mut(len) {
                Some(end) => *end = item as u32,
                None => ends.push(item as u32),
            }
        }
        let mut sets = self.partners.each_ref().map(|all| RowSetBuilder::new(0..all.len()));
        let mut item = ends.last().copied().unwrap_or(NONE);
        while item != NONE {
            sets[0].insert(to_old[item as usize] as usize);
            sets[1].insert(item as usize);
            item = before[item as usize];
        }
        Ok(sets.map(RowSetBuilder::finish))
    }

    /// The stretches that lie between the same two pairs in place, where both lists have one.
    pub fn gaps(&self, watch: &dyn Watch) -> Result<Vec<[Range<usize>; 2]>> {
        let [old, new] = self.in_place(watch)?;
        let ends = (self.partners[0].len(), self.partners[1].len());
        let (mut gaps, mut from) = (Vec::new(), (0, 0));
        for to in old.iter().zip(new.iter()).chain([ends]) {
            if to.0 > from.0 && to.1 > from.1 {
                gaps.push([from.0..to.0, from.1..to.1]);
            }
            from = (to.0 + 1, to.1 + 1);
        }
        Ok(gaps)
    }
}

pub fn rows_where(count: usize, test: impl Fn(usize) -> bool) -> RowSet {
    let mut marks = RowSetBuilder::new(0..count);
    (0..count).filter(|row| test(*row)).for_each(|row| marks.insert(row));
    marks.finish()
}

/// Two lists sorted by hash.
pub struct Groups([Vec<Hashed>; 2]);

impl Groups {
    pub fn new(mut lists: [Vec<Hashed>; 2], watch: &dyn Watch) -> Result<Self> {
        for (number, list) in (0..).zip(&mut lists) {
            sort_cancellably(list, Ord::cmp, &Stage { watch, number, of: 2 })?;
        }
        Ok(Self(lists))
    }

    /// For each hash that both lists have, its items in each, in order.
    pub fn shared(&self) -> impl Iterator<Item = (&[Hashed], &[Hashed])> {
        let same = |a: &Hashed, b: &Hashed| a.0 == b.0;
        let mut new = self.0[1].chunk_by(same).peekable();
        self.0[0].chunk_by(same).filter_map(move |old| {
            while new.next_if(|new| new[0].0 < old[0].0).is_some() {}
            Some((old, new.next_if(|new| new[0].0 == old[0].0)?))
        })
    }
}

/// The indices of a longest common subsequence, by Myers's algorithm, unless the lists are too
/// different for that to be quick.
pub fn common(old: &[u64], new: &[u64]) -> Option<Vec<(usize, usize)>> {
    // `reach[edits][insertions]` is how far along `old` a path of that many edits gets.
    let mut reach: Vec<Vec<usize>> = Vec::new();
    // Where along `old` the last edit of such a path ends, and the insertions before that edit.
    let start = |last: Option<&Vec<usize>>, insertions: usize| match last {
        None => (0, 0),
        Some(last) => match (last.get(insertions), insertions.checked_sub(1)) {
            (Some(&deleted), Some(fewer)) if deleted < last[fewer] => (last[fewer], fewer),
            (Some(&deleted), _) => (deleted + 1, insertions),
            (None, _) => (last[insertions - 1], insertions - 1),
        },
    };
    for edits in 0..=MOST_EDITS {
        let mut row = Vec::with_capacity(edits + 1);
        for mut insertions in 0..=edits {
            let mut x = start(reach.last(), insertions).0;
            let mut y = x + 2 * insertions - edits;
            while x < old.len() && y < new.len() && old[x] == new[y] {
                (x, y) = (x + 1, y + 1);
            }
            if x >= old.len() && y >= new.len() {
                let mut pairs = Vec::new();
                loop {
                    let (from, earlier) = start(reach.last(), insertions);
                    pairs.extend((from..x).map(|x| (x, x + 2 * insertions - reach.len())));
                    let Some(last) = reach.pop() else { return Some(pairs) };
                    (x, insertions) = (last[earlier], earlier);
                }
            }
            row.push(x);
        }
        reach.push(row);
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_common_subsequence_is_a_longest(
            old in prop::collection::vec(0..3u64, 0..12),
            new in prop::collection::vec(0..3u64, 0..12),
        ) {
            let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
            for (x, y) in (0..old.len()).flat_map(|x| (0..new.len()).map(move |y| (x, y))) {
                let both = best[x][y] + usize::from(old[x] == new[y]);
                best[x + 1][y + 1] = both.max(best[x][y + 1]).max(best[x + 1][y]);
            }
            let mut pairs = common(&old, &new).unwrap();
            pairs.sort_unstable();
            prop_assert_eq!(pairs.len(), best[old.len()][new.len()]);
            prop_assert!(pairs.iter().all(|&(x, y)| old[x] == new[y]));
            prop_assert!(pairs.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1));
        }
    }
}
