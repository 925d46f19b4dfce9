//! Adding up the rows of each block by themselves, on all cores.

use super::Tallied;
use crate::table::model::{Batch, PlainCell, Row, State};
use crate::table::query::expression::{
    Aggregate, Evaluator, Failure, Fault, Formula, Node, Positions, Scratch, Short, Shorts, Total,
};
use crate::table::support::{Error, Result, RowSet, Stage, Watch, put_part};
use crate::table::value::Decimal;

/// What is asked of each row.
pub struct Question<'a> {
    by: &'a [usize],
    pub totals: &'a [Total],
    /// For each total.
    steps: Vec<Step>,
    /// Whether none of those is the general way.
    is_short: bool,
    /// All the columns that are read.
    columns: Vec<usize>,
    positions: Positions,
    mark: Decimal,
}

/// The shortest way to add a row to a total.
enum Step {
    /// Every row counts.
    Count,
    /// Every row's number does.
    Number(Formula),
    Any,
}

impl Step {
    fn of(total: &Total) -> Self {
        match &total.value {
            _ if total.condition.is_some() || total.key.is_some() || total.is_distinct => Self::Any,
            Node::Constant(value) if total.aggregate == Aggregate::Count && !value.is_null() => {
                Self::Count
            }
            value => Formula::of(value).map_or(Self::Any, Self::Number),
        }
    }
}

/// One thread's share of the rows.
#[derive(Default)]
struct Share {
    groups: Tallied,
    key: Vec<u8>,
    /// For a total's value, and for what that is chosen by.
    scratch: [Scratch; 2],
    /// For each total, the numbers of a batch.
    numbers: Vec<Shorts>,
    failure: Option<Failure>,
}

impl<'a> Question<'a> {
    /// `named` are the columns that the totals read.
    pub fn new(
        (by, named): (&'a [usize], &[usize]),
        totals: &'a [Total],
        positions: Positions,
        mark: Decimal,
    ) -> Self {
        let steps: Vec<_> = totals.iter().map(Step::of).collect();
        let is_short = steps.iter().all(|step| !matches!(step, Step::Any));
        Self { by, totals, steps, is_short, columns: [by, named].concat(), positions, mark }
    }

    /// Adds a batch column by column, or gives `None` and adds nothing if that cannot be done.
    fn add_batch(&self, share: &mut Share, batch: &Batch<'_>) -> Option<Result<(), Failure>> {
        let Share { groups: tallied, numbers, .. } = share;
        let (&[by], true) = (self.by, self.is_short) else { return None };
        numbers.resize(self.steps.len(), [Short::NULL; Batch::ROWS]);
        for (step, numbers) in self.steps.iter().zip(&mut *numbers) {
            if let Step::Number(formula) = step {
                formula.values(batch, numbers)?;
            }
        }
        let mut cells = [PlainCell { id: 0, text: "", padded: &[] }; Batch::ROWS];
        let count = batch.read_column(by, &mut cells, Some)?;
        let (cells, mut groups) = (&cells[..count], [0; Batch::ROWS]);
        for (cell, group) in cells.iter().zip(&mut groups) {
            *group = tallied.keys.number_of_padded(cell.text.as_bytes(), cell.padded);
            if *group == tallied.firsts.len() || !self.positions.are_ascending() {
                tallied.note(*group, self.positions.of(cell.id), self.totals);
            }
        }
        let (groups, position) = (&groups[..count], |at: usize| self.positions.of(cells[at].id));
        let tallies = tallied.tallies.iter_mut().zip(self.totals).zip(&self.steps).zip(numbers);
        let added = tallies.map(|(((tally, total), step), numbers)| {
            if let Step::Count = step {
                tally.count(groups);
                return Ok(());
            }
            tally.add_numbers((groups, &numbers[..]), position, total)
        });
        let first = added.filter_map(|added| added.err()).min_by_key(|(at, _)| *at);
        Some(first.map_or(Ok(()), |(at, fault)| Err(Failure { id: cells[at].id, fault })))
    }

    fn add_row(&self, share: &mut Share, row: &Row<'_>) -> Result<(), Fault> {
        let Share { groups, key, scratch, .. } = share;
        let position = self.positions.of(row.id);
        let group = match self.by {
            &[only] => groups.group(&row.exact(only), position, self.totals),
            _ => groups.group(self.spell(row, key), position, self.totals),
        };
        for ((tally, total), step) in groups.tallies.iter_mut().zip(self.totals).zip(&self.steps) {
            match step {
                Step::Count => tally.count(&[group]),
                Step::Number(formula) if let Some(short) = formula.value(row) => {
                    let added = tally.add_numbers((&[group], &[short]), |_| position, total);
                    added.map_err(|(_, fault)| fault)?;
                }
                _ => self.add_any(tally, (group, position), total, row, scratch)?,
            }
        }
        Ok(())
    }

    /// A key is its cells, each but the last after its length.
    fn spell<'k>(&self, row: &Row<'_>, key: &'k mut Vec<u8>) -> &'k [u8] {
        key.clear();
        if let Some((last, others)) = self.by.split_last() {
            others.iter().for_each(|column| put_part(&row.exact(*column), key));
            key.extend_from_slice(&row.exact(*last));
        }
        key
    }

    #[inline(never)]
    fn add_any(
        &self,
        tally: &mut super::Tally,
        (group, position): (usize, u32),
        total: &Total,
        row: &Row<'_>,
        scratch: &mut [Scratch; 2],
    ) -> Result<(), Fault> {
        let [mut values, mut keys] = scratch.each_mut().map(|scratch| Evaluator {
            row: Some(row),
            positions: Some(&self.positions),
            ..Evaluator::new(self.mark, scratch)
        });
        if let Some(condition) = &total.condition
            && !values.value(condition)?.is_true()
        {
            return Ok(());
        }
        let value = values.value(&total.value)?;
        let key = total.key.as_ref().map_or(Ok(value), |key| keys.value(key))?;
        tally.add(group, position, (value, key), total)
    }

    /// Gives `take` the groups of each share of the rows with these ids, in order.
    pub(super) fn ask(
        &self,
        state: &State,
        ids: &RowSet,
        watch: &dyn Watch,
        mut take: impl FnMut(Tallied) -> Result<()>,
    ) -> Result<()> {
        let add = |share: &mut Share, batch: &Batch<'_>| {
            if share.failure.is_none()
                && let Some(added) = self.add_batch(share, batch)
            {
                share.failure = added.err();
                return Ok(());
            }
            batch.each(|row| {
                if share.failure.is_none()
                    && let Err(fault) = self.add_row(share, row)
                {
                    share.failure = Some(Failure { id: row.id, fault });
                }
                Ok(())
            })
        };
        let mut take = |share: Share| match share.failure {
            Some(failure) => Err(Error::Refused(format!(
                "{}. To leave such cells out, put them in try(...), as in sum(try(x + 0))",
                failure.describe(state)
            ))),
            None => take(share.groups),
        };
        // The last digit of a sum of floats depends on where the shares are cut, so that is fixed.
        let rows = if self.is_short { ids.len().max(1) } else { state.base.tuning.chunk };
        let of = ids.len().div_ceil(rows) as u64;
        (0..).zip((0..ids.len()).step_by(rows)).try_for_each(|(number, start)| {
            let (ids, stage) = (ids.slice(start..start + rows), Stage { watch, number, of });
            state.fold_batches(&ids, &self.columns, &stage, add, &mut take)
        })
    }
}
