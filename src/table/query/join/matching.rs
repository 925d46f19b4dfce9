//! Finding each row's match in the other table, within the memory budget.
//!
//! The other table's keys are dealt into piles by their hash. If an index of all of them fits, this
//! table's rows are looked up as they are read. If not, their keys are dealt in the same way, and
//! the piles are matched one by one.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Join;
use super::index::{KeyHash, KeyIndex, KeyedRow};
use crate::table::model::{Picks, Row, Table};
use crate::table::query::expression::Positions;
use crate::table::support::{Partitions, Progress, Result, RowSet, Stage, Watch, parallel};

/// How many keys are looked up together, so that their cache misses overlap.
const BATCH: usize = 64;
const MOST_PILES: usize = 1 << 14;

/// The rows of the other table whose key an earlier one has.
pub struct Repeats(Partitions);

impl Repeats {
    /// Visits each with the first row of its key, that first, in no particular order.
    pub fn drain(self, mut visit: impl FnMut(u32, u32) -> Result<()>) -> Result<()> {
        self.0.drain(0, |page| {
            page.as_chunks().0.as_chunks().0.iter().try_for_each(|[first, later]: &[[u8; 4]; 2]| {
                visit(u32::from_le_bytes(*first), u32::from_le_bytes(*later))
            })
        })
    }
}

struct Matching<'a> {
    watch: &'a dyn Watch,
    /// The other table's keys, and about how many are in a pile.
    keys: Partitions,
    keys_per_pile: usize,
    /// Where the later rows of a key wait for its first to be known, if they are wanted.
    later: Option<Partitions>,
    repeats: Repeats,
}

/// For each row of the join, the first row of the other table that has its key.
pub fn matches(
    table: &Table,
    join: &Join<'_>,
    wants_repeats: bool,
    watch: &dyn Watch,
) -> Result<(Vec<u32>, Repeats)> {
    let (other, budget, threads) =
        (join.other, table.0.budget.bytes(), rayon::current_num_threads());
    let rounds = (other.row_count() * KeyIndex::BYTES_PER_KEY).div_ceil(budget / 2 + 1);
    let piles = if rounds > 1 { (4 * rounds * threads).min(MOST_PILES) } else { threads };
    let partitions =
        |count, share| Partitions::new(count, budget / share, table.0.budget.scratch());
    let matching = Matching {
        watch,
        keys: partitions(piles, 4),
        keys_per_pile: other.row_count().div_ceil(piles),
        later: wants_repeats.then(|| partitions(piles, 16)),
        repeats: Repeats(partitions(1, 16)),
    };
    let positions = Positions::new(&other.0, watch)?;
    let all = other.0.id_set(&other.all_rows());
    let position = |id| positions.of(id);
    deal(other, (&all, join.other_on), position, &matching.keys, &matching.stage(0))?;
    drop(positions);
    let own = (&table.0.id_set(join.rows), join.on);
    let picks = if rounds > 1 {
        matching.by_piles(table, own, partitions(piles, 4))
    } else {
        matching.at_once(table, own)
    };
    Ok((table.in_table_order(join.rows, picks?), matching.repeats))
}

/// Deals the keys of the rows with these ids into `piles`, each with its row's `number`.
fn deal(
    table: &Table,
    (ids, on): (&RowSet, &[usize]),
    number: impl Fn(u32) -> u32 + Sync,
    piles: &Partitions,
    watch: &dyn Watch,
) -> Result<()> {
    let add = |scratch: &mut Vec<u8>, row: &Row<'_>| {
        let Some(key) = KeyHash::of(row, on, scratch) else { return Ok(()) };
        let bytes = KeyedRow { key, row: number(row.id) }.to_bytes();
        piles.writer().push(key.pile(piles.count()), [bytes.as_flattened()])
    };
    table.0.fold_columns(ids, on, watch, add).map(drop)
}

impl Matching<'_> {
    fn stage(&self, number: u64) -> Stage<'_> {
        Stage { watch: self.watch, number, of: 3 }
    }

    fn index(&self, pile: usize) -> Result<KeyIndex> {
        let mut index = KeyIndex::with_capacity(self.keys_per_pile);
        self.keys.drain(pile, |page| {
            for new in KeyedRow::all(page) {
                if let (Some(repeat), Some(later)) = (index.insert(new), &self.later) {
                    later.writer().push(pile, [repeat.to_bytes().as_flattened()])?;
                }
            }
            self.watch.check()
        })?;
        let Some(later) = &self.later else { return Ok(index) };
        later.drain(pile, |page| {
            for KeyedRow { key, row } in KeyedRow::all(page) {
                let pair = [index.first(key), row].map(u32::to_le_bytes);
                self.repeats.0.writer().push(0, [pair.as_flattened()])?;
            }
            self.watch.check()
        })?;
        Ok(index)
    }

    /// The picks in order of id, from an index of all keys.
    fn at_once(&self, table: &Table, (ids, on): (&RowSet, &[usize])) -> Result<Vec<u32>> {
        let indexes = parallel::map(self.keys.count(), |(): &mut (), pile| self.index(pile))?;
        let find = |keys: &mut Vec<Option<KeyHash>>, found: &mut Vec<u32>| {
            let first = |key: KeyHash| indexes[key.pile(indexes.len())].first(key);
            found.extend(keys.drain(..).map(|key| key.map_or(Picks::NONE, first)));
        };
        type Share = (Vec<u32>, Vec<Option<KeyHash>>, Vec<u8>);
        let add = |(found, keys, scratch): &mut Share, row: &Row<'_>| {
            keys.push(KeyHash::of(row, on, scratch));
            if keys.len() == BATCH {
                find(keys, found);
            }
            Ok(())
        };
        let mut picks = Vec::with_capacity(ids.len());
        let take = |(found, mut keys, _): Share| {
            picks.extend(found);
            find(&mut keys, &mut picks);
            Ok(())
        };
        let stage = Stage { watch: self.watch, number: 1, of: 2 };
        table.0.fold_in_order(ids, on, &stage, add, take)?;
        Ok(picks)
    }

    /// The picks in order of id, with one pile's index for each thread at a time.
    fn by_piles(
        &self,
        table: &Table,
        own: (&RowSet, &[usize]),
        wanted: Partitions,
    ) -> Result<Vec<u32>> {
        let ids = own.0;
        deal(table, own, |id| ids.rank(id as usize) as u32, &wanted, &self.stage(1))?;
        let picks: Vec<AtomicU32> = (0..ids.len()).map(|_| Picks::NONE.into()).collect();
        let stage = self.stage(2);
        let progress = Progress::new(&stage, wanted.count());
        parallel::map(wanted.count(), |(): &mut (), pile| {
            let index = self.index(pile)?;
            wanted.drain(pile, |page| {
                for KeyedRow { key, row } in KeyedRow::all(page) {
                    let first = index.first(key);
                    if first != Picks::NONE {
                        picks[row as usize].store(first, Relaxed);
                    }
                }
                self.watch.check()
            })?;
            progress.advance(1)
        })?;
        Ok(picks.into_iter().map(AtomicU32::into_inner).collect())
    }
}
