//! Looking up each row's key in another table, on all cores.
//!
//! Only the other table's rows that are matched are copied, each once. A row of this table takes
//! four bytes, however many columns it gains.

mod index;

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::bringing::Cargo;
use super::keys::free_name;
use crate::table::model::{Edit, Joined, Picks, Table};
use crate::table::support::{Error, MAX_NEW_ROWS, Result, RowSet, RowSetBuilder, Stage, Watch};
use index::{KeyHash, KeyIndex};

/// How many keys are looked up together.
const BATCH: usize = 64;

/// The rows that a join leaves in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Every one.
    All,
    /// Those with a match.
    Matched,
    /// Those without. They gain no columns.
    Unmatched,
}

/// What becomes of a row whose key the other table has more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matches {
    /// It is an error.
    One,
    /// It takes the first.
    First,
    /// It is repeated for each.
    All,
}

/// A join to carry out.
pub struct Join<'a> {
    /// The rows to look up. The others stay, with empty new cells.
    pub rows: &'a RowSet,
    /// The columns of the key.
    pub on: &'a [usize],
    /// The table to look in.
    pub other: &'a Table,
    /// What messages call that.
    pub other_name: &'a str,
    /// The columns of its key.
    pub other_on: &'a [usize],
    /// Its columns to add.
    pub take: &'a [usize],
    /// The rows to keep.
    pub keep: Keep,
    /// What to do about several matches.
    pub matches: Matches,
}

/// What a join does to the rows.
#[derive(Clone, Copy, Debug)]
pub struct JoinCounts {
    /// How many have a match.
    pub matched: usize,
    /// How many it removes.
    pub dropped: usize,
    /// How many it adds for further matches.
    pub copies: usize,
}

impl Table {
    /// The edit that joins another table to this one.
    pub fn join(&self, join: &Join<'_>, watch: &dyn Watch) -> Result<(Edit, JoinCounts)> {
        let Join { rows, on, other, other_name, other_on, take, keep, matches } = *join;
        other.check_whole()?;
        self.check_columns(on)?;
        other.check_columns(&[other_on, take].concat())?;
        if on.len() != other_on.len() || on.is_empty() {
            return Err(Error::Refused(format!(
                "The key has {} columns here and {} in {other_name}. Name as many in each",
                on.len(),
                other_on.len()
            )));
        }
        let stage = |number| Stage { watch, number, of: 4 };
        let keys = other.map_rows(&other.all_rows(), &stage(0), |row, scratch| {
            KeyHash::of(row, other_on, scratch)
        })?;
        let index = KeyIndex::new(&keys, &stage(1))?;
        drop(keys);
        let mut picks = self.look_up(rows, on, &index, &stage(2))?;

        let mut found = RowSetBuilder::new(rows.bounds());
        let is_found = |(_, pick): &(usize, &u32)| **pick != Picks::NONE;
        rows.iter().zip(&picks).filter(is_found).for_each(|(row, _)| found.insert(row));
        let (found, mut joined) = (found.finish(), Joined::default());
        joined.other = other_name.to_owned();
        let finish = |joined: Joined| {
            let copies = joined.repeats.iter().map(|it| it.1 as usize).sum();
            let counts = JoinCounts { matched: found.len(), dropped: joined.dropped.len(), copies };
            Ok((Edit::Join(Arc::new(joined)), counts))
        };
        if keep == Keep::Unmatched {
            return finish(Joined { dropped: found.clone(), ..joined });
        }
        let is_repeated = |(_, pick): &(usize, &u32)| index.later(**pick).len() > 0;
        if matches == Matches::One
            && index.has_repeats()
            && let Some((row, &first)) = rows.iter().zip(&picks).find(is_repeated)
        {
            return Err(Error::Refused(format!(
                "{other_name} has the key {} of row {} more than once, in its rows {} and {}. Set \
                 matches to first, or to all for a row for each",
                self.row(row)?.quote_key(on),
                row + 1,
                first + 1,
                index.later(first).next().unwrap_or(first) + 1
            )));
        }
        if keep == Keep::Matched {
            joined.dropped = rows.without(&found);
        }
        let repeats = matches == Matches::All && index.has_repeats();
        if repeats || !joined.dropped.is_empty() || rows.len() < self.row_count() {
            let mut all = Vec::with_capacity(self.row_count() - joined.dropped.len());
            for row in self.all_rows().without(&joined.dropped).iter() {
                let pick = if rows.contains(row) { picks[rows.rank(row)] } else { Picks::NONE };
                all.push(pick);
                if let Some(later) = repeats.then(|| index.later(pick)).filter(|it| it.len() > 0) {
                    joined.repeats.push((row as u32, later.len() as u32));
                    all.extend(later);
                }
                if all.len() > row + 1 - joined.dropped.rank(row) + MAX_NEW_ROWS {
                    return Err(Error::Refused(format!(
                        "A row for each match would add more than {MAX_NEW_ROWS} rows, the limit. \
                         Set matches to first, or join on more columns"
                    )));
                }
            }
            picks = all;
        }
        drop(index);

        let mut taken = HashSet::from_iter(self.column_names().iter().cloned());
        // A column that can keep its name does, even if another would be given that.
        let is_free: Vec<_> =
            take.iter().map(|it| taken.insert(other.column_name(*it).into())).collect();
        let names =
            take.iter().zip(is_free).map(|(column, is_free)| match other.column_name(*column) {
                name if is_free || name.is_empty() => name.to_owned(),
                name => free_name(name, &mut taken),
            });
        let columns = other.bring(&mut picks, take, &stage(3))?.columns.into_iter();
        joined.columns = names.zip(columns.map(|it| Arc::new(it.into_iter().collect()))).collect();
        joined.picks = Picks(Arc::new(picks));
        finish(joined)
    }

    /// For each of `rows`, the first row in `index` that has its key.
    fn look_up(
        &self,
        rows: &RowSet,
        on: &[usize],
        index: &KeyIndex,
        watch: &dyn Watch,
    ) -> Result<Vec<u32>> {
        type Share = (Vec<u32>, Vec<KeyHash>, Vec<u8>);
        let shares = self.fold(rows, watch, |(found, keys, scratch): &mut Share, row| {
            keys.push(KeyHash::of(row, on, scratch));
            if keys.len() == BATCH {
                index.find(keys, found);
                keys.clear();
            }
            Ok(())
        })?;
        let mut picks = Vec::with_capacity(rows.len());
        for (found, keys, _) in shares {
            picks.extend(found);
            index.find(&keys, &mut picks);
        }
        Ok(self.in_table_order(rows, picks))
    }

    /// Copies `columns` of the rows that `picks` name, and makes `picks` name the copies.
    fn bring(&self, picks: &mut [u32], columns: &[usize], watch: &dyn Watch) -> Result<Cargo> {
        let mut used = RowSetBuilder::new(0..self.row_count());
        picks.iter().filter(|it| **it != Picks::NONE).for_each(|pick| used.insert(*pick as usize));
        let (used, mut cargo) = (used.finish(), Cargo::new(columns.len()));
        cargo.load(self, &used, &columns.iter().copied().map(Some).collect::<Vec<_>>(), watch)?;
        let numbers = self.in_table_order(&used, (0..used.len() as u32).collect());
        let matched = picks.par_iter_mut().filter(|pick| **pick != Picks::NONE);
        matched.for_each(|pick| *pick = numbers[used.rank(*pick as usize)]);
        Ok(cargo)
    }
}
