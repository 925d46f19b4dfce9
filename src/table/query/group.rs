//! Grouping rows by the text of some columns, with totals for each group.
//!
//! Each thread adds up a block of rows by itself. The blocks' groups are merged in order, a wave at
//! a time while the next wave is read, so memory grows with the groups and not with the rows.

mod keys;
mod tally;

use std::borrow::Cow;

use super::expression::{
    Binder, Evaluator, Failure, Fault, Node, Positions, Quiet, Scratch, Total, Value, parse_list,
};
use crate::table::model::{Row, Table};
use crate::table::support::{Error, Progress, Result, RowSet, Watch};
use crate::table::value::Decimal;
use keys::Keys;
use tally::Tally;

/// The groups of some rows, and their totals so far.
#[derive(Default)]
struct Tallied {
    keys: Keys,
    /// The position of each group's first row.
    firsts: Vec<u32>,
    tallies: Vec<Tally>,
}

/// One thread's share of the rows.
#[derive(Default)]
struct Share {
    groups: Tallied,
    key: Vec<u8>,
    /// For a total's value, and for what that is chosen by.
    scratch: [Scratch; 2],
    failure: Option<Failure>,
}

/// What is asked of each row.
struct Question<'a> {
    by: &'a [usize],
    totals: Vec<Total>,
    positions: Positions,
    mark: Decimal,
}

/// Groups, numbered in order of first appearance.
pub(in crate::table) struct Groups {
    /// The name of each result.
    pub names: Vec<String>,
    /// What a person should know about how the cells were read.
    pub doubts: Vec<String>,
    items: Vec<Node>,
    totals: Vec<Total>,
    mark: Decimal,
    tallied: Tallied,
    order: Vec<u32>,
}

/// What [`Groups::results`] uses again for each group.
#[derive(Default)]
pub(in crate::table) struct ResultScratch {
    scratch: Scratch,
    totals: Vec<Value<String>>,
    text: String,
}

impl Tallied {
    /// The number of the group with this key, which has a row at `position`.
    #[inline]
    fn group(&mut self, key: &[u8], position: u32, totals: &[Total]) -> usize {
        let group = self.keys.number(key);
        if let Some(first) = self.firsts.get_mut(group) {
            *first = position.min(*first);
            return group;
        }
        if group == 0 {
            self.tallies = totals.iter().map(Tally::new).collect();
        }
        self.firsts.push(position);
        self.tallies.iter_mut().for_each(Tally::add_group);
        group
    }

    fn merge(&mut self, other: Self, totals: &[Total]) -> Result<()> {
        let own = |(group, first): (usize, &u32)| self.group(other.keys.get(group), *first, totals);
        let numbers: Vec<usize> = other.firsts.iter().enumerate().map(own).collect();
        for ((tally, theirs), total) in self.tallies.iter_mut().zip(other.tallies).zip(totals) {
            let merged = tally.merge(theirs, &numbers, total);
            merged.map_err(|(group, fault)| in_group(self.firsts[group], &fault))?;
        }
        Ok(())
    }
}

fn in_group(position: u32, fault: &Fault) -> Error {
    Error::Refused(format!("The group of row {}: {fault}", position + 1))
}

impl Question<'_> {
    #[inline]
    fn add(&self, share: &mut Share, row: &Row<'_>) -> Result<(), Fault> {
        let Share { groups, key, scratch: [scratch, for_key], .. } = share;
        row.spell_key(self.by, key);
        let position = self.positions.of(row.id);
        let group = groups.group(key, position, &self.totals);
        let [mut values, mut keys] = [scratch, for_key].map(|scratch| Evaluator {
            row: Some(row),
            positions: Some(&self.positions),
            ..Evaluator::new(self.mark, scratch)
        });
        for (tally, total) in groups.tallies.iter_mut().zip(&self.totals) {
            if let Some(condition) = &total.condition
                && !values.value(condition)?.is_true()
            {
                continue;
            }
            let value = values.value(&total.value)?;
            let key = total.key.as_ref().map_or(Ok(value), |key| keys.value(key))?;
            tally.add(group, position, (value, key), total)?;
        }
        Ok(())
    }

    fn tally(&self, table: &Table, ids: &RowSet, watch: &dyn Watch) -> Result<Tallied> {
        let progress = Progress::new(watch, ids.len());
        // As many rows as a block has bytes make a block for each byte of a row: enough
        // for every core.
        let wave = table.0.base.tuning.chunk;
        let read = |start: usize| {
            let ids = ids.slice(start..start + wave);
            let shares = table.0.fold(&ids, &Quiet(watch), |share: &mut Share, row| {
                if share.failure.is_none() {
                    share.failure =
                        self.add(share, row).err().map(|fault| Failure { id: row.id, fault });
                }
                Ok(())
            })?;
            match shares.iter().find_map(|share| share.failure.as_ref()) {
                Some(failure) => Err(Error::Refused(format!(
                    "{}. To leave such cells out, put them in try(...), as in sum(try(x + 0))",
                    failure.describe(&table.0)
                ))),
                None => progress.advance(ids.len()).map(|()| shares),
            }
        };
        let mut all = Tallied::default();
        let mut merge = |shares: Vec<Share>| {
            shares.into_iter().try_for_each(|share| {
                watch.check()?;
                all.merge(share.groups, &self.totals)
            })
        };
        let mut shares = read(0)?;
        for start in (wave..ids.len()).step_by(wave) {
            let (merged, next) = rayon::join(|| merge(shares), || read(start));
            shares = merged.and(next)?;
        }
        merge(shares).map(|()| all)
    }
}

impl Table {
    /// Groups `rows` by the cells of `by`, and works out the list of expressions `show` for each.
    pub(in crate::table) fn groups(
        &self,
        rows: &RowSet,
        by: &[usize],
        show: &str,
        watch: &dyn Watch,
    ) -> Result<Groups> {
        self.check_whole()?;
        self.check_rows(rows)?;
        self.check_columns(by)?;
        let list = parse_list(show, self.column_names()).map_err(|it| it.refusal(show))?;
        let mut binder = Binder::new(self, list.iter().map(|(_, syntax)| syntax), None, watch)?;
        binder.grouped_by = Some(by);
        let items =
            list.iter().map(|(_, syntax)| binder.any(syntax).map_err(|it| it.refusal(show)));
        let items = items.collect::<Result<_>>()?;
        let (mark, positions) = (binder.mark(), Positions::new(&self.0, watch)?);
        let doubts = binder.doubts();
        let question = Question { by, totals: binder.totals, positions, mark };
        let mut tallied = question.tally(self, &self.0.id_set(rows), watch)?;
        for (tally, total) in tallied.tallies.iter_mut().zip(&question.totals) {
            let finished = tally.finish(total, watch)?;
            finished.map_err(|(group, fault)| in_group(tallied.firsts[group], &fault))?;
        }
        let mut order: Vec<u32> = (0..tallied.firsts.len() as u32).collect();
        order.sort_unstable_by_key(|group| tallied.firsts[*group as usize]);
        let names = list.into_iter().map(|(name, _)| name).collect();
        Ok(Groups { names, doubts, items, totals: question.totals, mark, tallied, order })
    }
}

impl Groups {
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The cells that a group's rows share.
    pub fn cells(&self, number: usize) -> impl Iterator<Item = Cow<'_, str>> {
        let mut rest = self.tallied.keys.get(self.order[number] as usize);
        std::iter::from_fn(move || {
            let (length, after) = rest.split_first_chunk()?;
            let cell;
            (cell, rest) = after.split_at(u32::from_le_bytes(*length) as usize);
            Some(String::from_utf8_lossy(cell))
        })
    }

    /// Gives each result of a group, or of one with no rows.
    pub fn results(
        &self,
        number: Option<usize>,
        ResultScratch { scratch, totals, text }: &mut ResultScratch,
        mut give: impl FnMut(&str),
    ) -> Result<()> {
        let group = number.map(|number| self.order[number] as usize);
        totals.clear();
        totals.extend(self.totals.iter().enumerate().map(|(index, total)| match group {
            Some(group) => self.tallied.tallies[index].result(group, total),
            None => Tally::of_nothing(total),
        }));
        let mut evaluator = Evaluator { totals, ..Evaluator::new(self.mark, scratch) };
        for item in &self.items {
            text.clear();
            match (evaluator.value(item), group) {
                (Ok(value), _) => value.write(self.mark, text),
                (Err(fault), Some(group)) => {
                    return Err(in_group(self.tallied.firsts[group], &fault));
                }
                (Err(_), None) => {}
            }
            give(text);
        }
        Ok(())
    }
}
