//! Grouping by way of temporary files, when the groups or their values outgrow the memory budget.
//!
//! Each share's part in each group is a record. Sorted by key and share, those are merged in the
//! order that they would be in memory, so that even a sum of floats is the same. The groups'
//! results are then sorted by their first rows.

use super::tally::{LoneTally, Speller};
use super::{Formulas, Question, ResultScratch, Tallied, in_group};
use crate::table::model::State;
use crate::table::query::expression::Fault;
use crate::table::support::{
    Parts, Result, RowSet, SortedRecords, Stage, Watch, put_key, put_number, put_part,
};

/// The group whose records are being read.
struct Merging<'a> {
    formulas: &'a Formulas,
    key: Vec<u8>,
    /// The position of its first row so far.
    first: Option<u32>,
    tallies: Vec<LoneTally<'a>>,
    fault: Option<Fault>,
    scratch: ResultScratch,
    /// For each finished group, its first position, its key and its results.
    finished: SortedRecords,
    /// The first of those that have no result.
    failed: Option<(u32, Fault)>,
}

impl Merging<'_> {
    fn add(&mut self, mut record: Parts<'_>) -> Result<()> {
        let (key, _share, first) = (record.key(), record.number(), record.number());
        if key != self.key {
            self.finish()?;
            key.clone_into(&mut self.key);
        }
        self.first = Some(self.first.map_or(first, |old| old.min(first)));
        for tally in &mut self.tallies {
            if self.fault.is_none() {
                self.fault = tally.merge(&mut record)?.err();
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        let Some(first) = self.first.take() else { return Ok(()) };
        self.scratch.totals.clear();
        for tally in &mut self.tallies {
            match tally.finish()? {
                Ok(total) => self.scratch.totals.push(total),
                Err(fault) => self.fault = self.fault.take().or(Some(fault)),
            }
        }
        match self.fault.take().map_or_else(|| self.formulas.results(&mut self.scratch), Err) {
            Ok(results) => self.finished.push(|out| {
                put_number(first, out);
                put_part(&self.key, out);
                out.extend_from_slice(results.0);
            }),
            Err(fault) => {
                self.failed = self.failed.take().into_iter().chain([(first, fault)]).min();
                Ok(())
            }
        }
    }
}

/// For each group of the rows with these ids, its first position, its key and its results.
pub(super) fn groups(
    (question, formulas): (&Question<'_>, &Formulas),
    (state, ids): (&State, &RowSet),
    watch: &dyn Watch,
) -> Result<SortedRecords> {
    let (budget, stage) = (state.budget.bytes(), |number| Stage { watch, number, of: 2 });
    let (mut parts, mut number) = (SortedRecords::new(budget / 3, state.budget.scratch()), 0);
    question.ask(state, ids, &stage(0), |share: Tallied| {
        let mut spellers: Vec<_> = share.tallies.iter().map(Speller::new).collect();
        number += 1;
        share.firsts.iter().enumerate().try_for_each(|(group, first)| {
            parts.push(|out| {
                put_key(share.keys.get(group), out);
                [number, *first].into_iter().for_each(|it| put_number(it, out));
                spellers.iter_mut().for_each(|speller| speller.spell(group, out));
            })
        })
    })?;
    let memory = (budget / 6 / question.totals.len().max(1), &state.budget);
    let mut merging = Merging {
        formulas,
        key: Vec::new(),
        first: None,
        tallies: question.totals.iter().map(|total| LoneTally::new(total, memory, watch)).collect(),
        fault: None,
        scratch: ResultScratch::default(),
        finished: SortedRecords::new(budget / 4, state.budget.scratch()),
        failed: None,
    };
    parts.drain(&stage(1), |record| merging.add(record))?;
    merging.finish()?;
    merging.failed.map_or(Ok(merging.finished), |(first, fault)| Err(in_group(first, &fault)))
}
