//! Grouping rows by the text of some columns, with totals for each group.
//!
//! Each thread adds up a block of rows by itself. The blocks' groups are merged in order while the
//! next blocks are read, so memory grows with the groups and not with the rows. If they outgrow
//! the memory budget, the work starts again by way of temporary files.

mod keys;
mod question;
mod spilled;
mod tally;

use super::expression::{
    Binder, Evaluator, Fault, Node, Positions, Scratch, Total, Value, parse_list,
};
use crate::table::model::Table;
use crate::table::support::{
    Error, Parts, Remainder, Result, RowSet, SortedRecords, Watch, put_part,
};
use crate::table::value::Decimal;
use keys::Keys;
use question::Question;
use tally::Tally;

/// The groups of some rows, and their totals so far.
#[derive(Default)]
struct Tallied {
    keys: Keys,
    /// The position of each group's first row.
    firsts: Vec<u32>,
    tallies: Vec<Tally>,
}

/// How a group's results follow from its totals.
struct Formulas {
    items: Vec<Node>,
    mark: Decimal,
}

/// What [`Formulas::results`] uses again for each group.
#[derive(Default)]
struct ResultScratch {
    totals: Vec<Value<String>>,
    scratch: Scratch,
    text: String,
    results: Vec<u8>,
}

/// The groups of some rows, ready to be visited once.
pub(in crate::table) struct Groups {
    /// The name of each result.
    pub names: Vec<String>,
    /// What a person should know about how the cells were read.
    pub doubts: Vec<String>,
    formulas: Formulas,
    totals: Vec<Total>,
    place: Place,
}

enum Place {
    Memory(Tallied),
    Sorted(SortedRecords),
}

/// One of [`Groups`].
#[derive(Clone, Copy)]
pub(in crate::table) struct Group<'a> {
    /// The cells that its rows share: each but the last as a part, and then the last.
    pub key: Parts<'a>,
    /// A part for each result.
    pub results: Parts<'a>,
}

impl Tallied {
    /// The number of the group with this key, which has a row at `position`.
    #[inline(always)]
    fn group(&mut self, key: &[u8], position: u32, totals: &[Total]) -> usize {
        let group = self.keys.number(key);
        self.note(group, position, totals);
        group
    }

    /// Notes that a group, which may be new, has a row at `position`.
    #[inline(always)]
    fn note(&mut self, group: usize, position: u32, totals: &[Total]) {
        match self.firsts.get_mut(group) {
            Some(first) if position < *first => *first = position,
            Some(_) => {}
            None => self.add_group(position, totals),
        }
    }

    #[inline(never)]
    fn add_group(&mut self, position: u32, totals: &[Total]) {
        if self.firsts.is_empty() {
            self.tallies = totals.iter().map(Tally::new).collect();
        }
        self.firsts.push(position);
        self.tallies.iter_mut().for_each(Tally::add_group);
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

    /// About the memory that it takes.
    fn bytes(&self) -> usize {
        let tallies: usize = self.tallies.iter().map(Tally::bytes).sum();
        self.keys.bytes() + size_of_val(&self.firsts[..]) + tallies
    }

    fn finish(&mut self, totals: &[Total], watch: &dyn Watch) -> Result<()> {
        for (tally, total) in self.tallies.iter_mut().zip(totals) {
            let finished = tally.finish(total, watch)?;
            finished.map_err(|(group, fault)| in_group(self.firsts[group], &fault))?;
        }
        Ok(())
    }
}

fn in_group(position: u32, fault: &Fault) -> Error {
    Error::Refused(format!("The group of row {}: {fault}", position + 1))
}

impl Formulas {
    /// The text of one result, from the totals in `scratch`.
    fn result<'a>(&self, item: &Node, scratch: &'a mut ResultScratch) -> Result<&'a str, Fault> {
        let ResultScratch { totals, scratch, text, .. } = scratch;
        text.clear();
        Evaluator { totals, ..Evaluator::new(self.mark, scratch) }
            .value(item)?
            .write(self.mark, text);
        Ok(text)
    }

    /// A part for each result.
    fn results<'a>(&self, scratch: &'a mut ResultScratch) -> Result<Parts<'a>, Fault> {
        scratch.results.clear();
        for item in &self.items {
            self.result(item, scratch)?;
            put_part(scratch.text.as_bytes(), &mut scratch.results);
        }
        Ok(Parts(&scratch.results))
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
        let formulas = Formulas { items: items.collect::<Result<_>>()?, mark: binder.mark() };
        let (doubts, named, totals) = (binder.doubts(), binder.columns(), binder.totals);
        let positions = Positions::new(&self.0, watch)?;
        let question = Question::new((by, &named), &totals, positions, formulas.mark);

        let (ids, room) = (self.0.id_set(rows), self.0.budget.bytes() / 2);
        let (mut tallied, mut is_outgrown) = (Tallied::default(), false);
        let mut remainder = Remainder::new(watch);
        let asked = question.ask(&self.0, &ids, &remainder, |share| {
            tallied.merge(share, &totals)?;
            is_outgrown = tallied.bytes() > room;
            if is_outgrown { Err(Error::Cancelled) } else { Ok(()) }
        });
        let place = if is_outgrown {
            drop(tallied);
            remainder.start_again();
            Place::Sorted(spilled::groups((&question, &formulas), (&self.0, &ids), &remainder)?)
        } else {
            asked.and_then(|()| tallied.finish(&totals, watch))?;
            Place::Memory(tallied)
        };
        let names = list.into_iter().map(|(name, _)| name).collect();
        Ok(Groups { names, doubts, formulas, totals, place })
    }
}

impl Groups {
    /// The results of a group with no rows. One that fails is empty.
    pub fn of_nothing(&self) -> Vec<String> {
        let totals = self.totals.iter().map(Tally::of_nothing).collect();
        let mut scratch = ResultScratch { totals, ..Default::default() };
        let result = |item| self.formulas.result(item, &mut scratch).unwrap_or_default().to_owned();
        self.formulas.items.iter().map(result).collect()
    }

    /// Visits the groups in order of first appearance.
    pub fn drain(
        self,
        watch: &dyn Watch,
        mut visit: impl FnMut(Group<'_>) -> Result<()>,
    ) -> Result<()> {
        let Tallied { keys, firsts, tallies } = match self.place {
            Place::Memory(tallied) => tallied,
            Place::Sorted(records) => {
                return records.drain(watch, |mut record| {
                    let (_first, key) = (record.number(), Parts(record.part()));
                    visit(Group { key, results: record })
                });
            }
        };
        let mut order: Vec<u32> = (0..firsts.len() as u32).collect();
        order.sort_unstable_by_key(|group| firsts[*group as usize]);
        let mut scratch = ResultScratch::default();
        order.into_iter().map(|group| group as usize).try_for_each(|group| {
            watch.check()?;
            let totals = tallies.iter().zip(&self.totals);
            scratch.totals.clear();
            scratch.totals.extend(totals.map(|(tally, total)| tally.result(group, total)));
            let results = self.formulas.results(&mut scratch);
            let results = results.map_err(|fault| in_group(firsts[group], &fault))?;
            visit(Group { key: Parts(keys.get(group)), results })
        })
    }
}
