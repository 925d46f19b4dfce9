//! Looking up each row's key in another table, on all cores.
//!
//! Only the other table's rows that are matched are copied, each once. A row of this table takes
//! four bytes, however many columns it gains.

mod index;
mod matching;

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::bringing::Cargo;
use super::keys::free_name;
use crate::table::model::{Edit, Joined, Picks, Table};
use crate::table::support::{Error, MAX_NEW_ROWS, Result, RowSet, RowSetBuilder, Stage, Watch};
use matching::Repeats;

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
        self.check_rows(rows)?;
        self.check_columns(on)?;
        other.check_columns(&[other_on, take].concat())?;
        if on.len() != other_on.len() || on.is_empty() {
            return Err(Error::Refused(format!(
                "The key has {} columns here and {} in {other_name}. Name as many in each",
                on.len(),
                other_on.len()
            )));
        }
        let wants_repeats = keep != Keep::Unmatched && matches != Matches::First;
        let (mut picks, repeats) = matching::matches(self, join, wants_repeats, &stage(watch, 0))?;
        let matched = picks.iter().filter(|pick| **pick != Picks::NONE).count();
        let mut joined = Joined { other: other_name.to_owned(), ..Joined::default() };
        if keep != Keep::All {
            let mut dropped = RowSetBuilder::new(rows.bounds());
            let goes =
                |(_, pick): &(usize, &u32)| (**pick == Picks::NONE) == (keep == Keep::Matched);
            rows.iter().zip(&picks).filter(goes).for_each(|(row, _)| dropped.insert(row));
            joined.dropped = dropped.finish();
        }
        let finish = |joined: Joined| {
            let copies = joined.repeats.iter().map(|it| it.1 as usize).sum();
            let counts = JoinCounts { matched, dropped: joined.dropped.len(), copies };
            Ok((Edit::Join(Arc::new(joined)), counts))
        };
        if keep == Keep::Unmatched {
            return finish(joined);
        }
        let mut used = other.picked(&picks);
        let further = match matches {
            Matches::All => further_matches(repeats, &used, watch)?,
            _ => self.refuse_repeats(join, (&picks, &used), repeats, watch).map(|()| Vec::new())?,
        };
        if !further.is_empty() || !joined.dropped.is_empty() || rows.len() < self.row_count() {
            picks = self.spread(rows, &picks, &further, &mut joined)?;
            used = other.picked(&picks);
        }

        let mut taken = HashSet::from_iter(self.column_names().iter().cloned());
        // A column that can keep its name does, even if another would be given that.
        let is_free: Vec<_> =
            take.iter().map(|it| taken.insert(other.column_name(*it).into())).collect();
        let names =
            take.iter().zip(is_free).map(|(column, is_free)| match other.column_name(*column) {
                name if is_free || name.is_empty() => name.to_owned(),
                name => free_name(name, &mut taken),
            });
        let mut cargo = Cargo::new(take.len(), &self.0.budget);
        let from: Vec<_> = take.iter().copied().map(Some).collect();
        cargo.load(other, &used, &from, &stage(watch, 1))?;
        other.renumber(&mut picks, &used);
        joined.columns = names.zip(cargo.finish()?).collect();
        joined.picks = Picks(Arc::new(picks));
        finish(joined)
    }

    /// The rows of this table that `picks` name.
    fn picked(&self, picks: &[u32]) -> RowSet {
        let mut used = RowSetBuilder::new(0..self.row_count());
        picks.iter().filter(|it| **it != Picks::NONE).for_each(|pick| used.insert(*pick as usize));
        used.finish()
    }

    /// Fails if the key of a row that is `used` is repeated.
    fn refuse_repeats(
        &self,
        join: &Join<'_>,
        (picks, used): (&[u32], &RowSet),
        repeats: Repeats,
        watch: &dyn Watch,
    ) -> Result<()> {
        let mut seconds = Vec::new();
        repeats.drain(|first, later| {
            if used.contains(first as usize) {
                seconds.resize(used.len(), Picks::NONE);
                let second = &mut seconds[used.rank(first as usize)];
                *second = later.min(*second);
            }
            watch.check()
        })?;
        if seconds.is_empty() {
            return Ok(());
        }
        for (row, &first) in join.rows.iter().zip(picks).filter(|it| *it.1 != Picks::NONE) {
            let second = seconds[used.rank(first as usize)];
            if second != Picks::NONE {
                return Err(Error::Refused(format!(
                    "{} has the key {} of row {} more than once, in its rows {} and {}. Set \
                     matches to first, or to all for a row for each",
                    join.other_name,
                    self.row(row)?.quote_key(join.on),
                    row + 1,
                    first + 1,
                    second + 1
                )));
            }
        }
        Ok(())
    }

    /// From the picks of `rows`, those of every row that there is after the join.
    fn spread(
        &self,
        rows: &RowSet,
        picks: &[u32],
        further: &[(u32, u32)],
        joined: &mut Joined,
    ) -> Result<Vec<u32>> {
        let (kept, mut copies) = (self.all_rows().without(&joined.dropped), 0);
        let mut all = Vec::with_capacity(kept.len());
        for row in kept.iter() {
            let pick = if rows.contains(row) { picks[rows.rank(row)] } else { Picks::NONE };
            all.push(pick);
            let rest = &further[further.partition_point(|it| it.0 < pick)..];
            if let later @ [_, ..] = &rest[..rest.partition_point(|it| it.0 == pick)] {
                copies += later.len();
                check_copies(copies)?;
                joined.repeats.push((row as u32, later.len() as u32));
                all.extend(later.iter().map(|it| it.1));
            }
        }
        Ok(all)
    }

    /// Makes `picks` name the copies of the rows that are `used`, which are in order of id.
    fn renumber(&self, picks: &mut [u32], used: &RowSet) {
        let numbers = self.in_table_order(used, (0..used.len() as u32).collect());
        picks.par_chunks_mut(1 << 16).for_each(|picks| {
            let matched = picks.iter_mut().filter(|pick| **pick != Picks::NONE);
            matched.for_each(|pick| *pick = numbers[used.rank(*pick as usize)]);
        });
    }
}

fn stage(watch: &dyn Watch, number: u64) -> Stage<'_> {
    Stage { watch, number, of: 2 }
}

/// Each row that is `used` with each later one of its key, sorted.
fn further_matches(repeats: Repeats, used: &RowSet, watch: &dyn Watch) -> Result<Vec<(u32, u32)>> {
    let mut pairs = Vec::new();
    repeats.drain(|first, later| {
        pairs.extend(used.contains(first as usize).then_some((first, later)));
        check_copies(pairs.len()).and_then(|()| watch.check())
    })?;
    pairs.sort_unstable();
    Ok(pairs)
}

fn check_copies(count: usize) -> Result<()> {
    if count <= MAX_NEW_ROWS {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "A row for each match would add more than {MAX_NEW_ROWS} rows, the limit. Set matches to \
         first, or join on more columns"
    )))
}
