//! Working out an expression for many rows, on all cores.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::parse::parse;
use super::{Binder, Evaluator, Fault, Formula, Node, Scratch, Short, Usage, Value};
use crate::table::model::{Batch, FoundRows, OnError, Packer, Row, Shelf, State, Table, TextList};
use crate::table::support::{Error, Result, RowSet, Watch};
use crate::table::value::Decimal;

/// How many rows' ids are looked at in one go.
const IDS_AT_ONCE: usize = 1 << 16;

/// Where each row is in the table, by its id.
pub struct Positions {
    ids: RowSet,
    /// By the rank of the id, unless the rows are in the order of their ids.
    listed: Option<Vec<u32>>,
}

impl Positions {
    pub fn new(state: &State, watch: &dyn Watch) -> Result<Self> {
        let (ids, count) = (state.members.of(&state.order).clone(), state.order.len());
        if state.order.is_ascending() {
            return Ok(Self { ids, listed: None });
        }
        let mut listed = vec![0; count];
        for start in (0..count).step_by(IDS_AT_ONCE) {
            watch.check()?;
            let some = state.order.ids(&RowSet::range(start..count.min(start + IDS_AT_ONCE)));
            (start as u32..).zip(some).for_each(|(at, id)| listed[ids.rank(id as usize)] = at);
        }
        Ok(Self { ids, listed: Some(listed) })
    }

    /// Whether a higher id is always further down.
    pub fn are_ascending(&self) -> bool {
        self.listed.is_none()
    }

    #[inline]
    pub fn of(&self, id: u32) -> u32 {
        let rank = self.ids.rank(id as usize);
        self.listed.as_ref().map_or(rank as u32, |listed| listed[rank])
    }
}

/// A row with no result. Of several, that with the lowest id is told, however threads are timed.
pub struct Failure {
    pub id: u32,
    pub fault: Fault,
}

impl Failure {
    pub fn describe(&self, state: &State) -> String {
        format!("Row {}: {}", state.order.position(self.id).map_or(0, |row| row + 1), self.fault)
    }
}

/// How many rows had no result, and why the first had none.
type Failures = Option<(usize, String)>;

/// The new values of a column.
pub(in crate::table) struct Computed {
    /// The rows whose cell changes, and the text of each.
    pub ids: RowSet,
    pub texts: TextList,
    pub emptied: Failures,
    pub doubts: Vec<String>,
}

/// One thread's share of the rows.
#[derive(Default)]
struct Share<T> {
    made: T,
    scratch: Scratch,
    failures: usize,
    first_failure: Option<Failure>,
}

/// An expression that is ready for the rows of a table.
struct Program<'a> {
    state: &'a State,
    node: Node,
    /// The columns that it reads.
    columns: Vec<usize>,
    mark: Decimal,
    positions: Option<Positions>,
    doubts: Vec<String>,
}

impl<'a> Program<'a> {
    /// `own` is the column of the cells that it replaces.
    fn new(
        table: &'a Table,
        text: &str,
        (own, is_condition): (Option<usize>, bool),
        watch: &dyn Watch,
    ) -> Result<Self> {
        let usage = if own.is_some() { Usage::Cell } else { Usage::Row };
        let syntax = parse(text, table.column_names(), usage).map_err(|it| it.refusal(text))?;
        let mut binder = Binder::new(table, [&syntax], own, watch)?;
        let node = if is_condition { binder.condition(&syntax) } else { binder.any(&syntax) };
        let node = node.map_err(|mistake| mistake.refusal(text))?;
        let positions = binder.counts_rows.then(|| Positions::new(&table.0, watch)).transpose()?;
        let (columns, doubts) =
            (binder.columns().into_iter().chain(own).collect(), binder.doubts());
        Ok(Self { state: &table.0, node, columns, mark: binder.mark(), positions, doubts })
    }

    /// Hands each row's value to `take`, which is NULL where it fails, and then what that made of
    /// each share to `keep`, in order. Without `goes_on`, rows after a failure are left out.
    fn run<T: Default + Send>(
        &self,
        (ids, goes_on): (&RowSet, bool),
        watch: &dyn Watch,
        take: impl Fn(&mut T, &Row<'_>, Value<&str>) -> Result<()> + Sync,
        mut keep: impl FnMut(T) -> Result<()>,
    ) -> Result<Failures> {
        let last = AtomicU32::new(u32::MAX);
        let add = |share: &mut Share<T>, row: &Row<'_>| {
            if row.id > last.load(Relaxed) {
                return Ok(());
            }
            let (positions, mark) = (self.positions.as_ref(), self.mark);
            let scratch = &mut share.scratch;
            let mut evaluator = Evaluator { row: Some(row), positions, totals: &[], mark, scratch };
            let value = evaluator.value(&self.node).unwrap_or_else(|fault| {
                share.failures += 1;
                share.first_failure.get_or_insert(Failure { id: row.id, fault });
                if !goes_on {
                    last.fetch_min(row.id, Relaxed);
                }
                Value::Null
            });
            take(&mut share.made, row, value)?;
            if share.scratch.is_large() {
                share.scratch = Scratch::default();
                watch.check()?;
            }
            Ok(())
        };
        let formula = Formula::of(&self.node);
        let add = |share: &mut Share<T>, batch: &Batch<'_>| {
            let mut numbers = [Short::NULL; Batch::ROWS];
            if formula.as_ref().and_then(|formula| formula.values(batch, &mut numbers)).is_none() {
                return batch.each(|row| add(share, row));
            }
            let mut numbers = numbers.iter();
            batch.each(|row| {
                take(&mut share.made, row, numbers.next().map_or(Value::Null, |it| it.value()))
            })
        };
        let (mut count, mut first) = (0, None);
        self.state.fold_batches(ids, &self.columns, watch, add, |share| {
            (count, first) = (count + share.failures, first.take().or(share.first_failure));
            keep(share.made)
        })?;
        Ok(first.map(|first| (count, first.describe(self.state))))
    }
}

impl Table {
    /// The values of an expression in `rows`: for the cells of `column`, or else for a new one.
    pub(in crate::table) fn computed(
        &self,
        rows: &RowSet,
        column: Option<usize>,
        (expression, on_error): (&str, OnError),
        watch: &dyn Watch,
    ) -> Result<Computed> {
        let program = Program::new(self, expression, (column, false), watch)?;
        let (ids, budget) = (self.0.id_set(rows), &self.0.budget);
        let shelf = Shelf::new(budget.bytes() / 4 * 3, budget.scratch());
        let take = |(rows, texts): &mut (FoundRows, Packer), row: &Row<'_>, value: Value<&str>| {
            let changes =
                |new: &str| column.map_or(!new.is_empty(), |column| row.cell(column) != new);
            if texts.write(|out| value.write(program.mark, out), changes, &shelf)? {
                rows.push(row.id);
            }
            Ok(())
        };
        let (mut changed, mut texts) = (Vec::new(), Packer::default());
        let keep = |(rows, part)| {
            changed.push(rows);
            texts.append(part, &shelf)
        };
        let emptied = program.run((&ids, on_error == OnError::Empty), watch, take, keep)?;
        if let (Some((_, why)), OnError::Fail) = (&emptied, on_error) {
            return Err(Error::Refused(format!(
                "{why}. Nothing was changed. With on_error=empty, such cells are left empty"
            )));
        }
        let (ids, texts) = (FoundRows::join(&ids, &changed), texts.finish(&shelf)?);
        Ok(Computed { ids, texts, emptied, doubts: program.doubts })
    }

    /// The ids of the rows for which a condition is not true. Only in `rows` must it have a result.
    pub(in crate::table) fn failing(
        &self,
        rows: &RowSet,
        condition: &str,
        watch: &dyn Watch,
    ) -> Result<RowSet> {
        let program = Program::new(self, condition, (None, true), watch)?;
        let (all, ids) = (self.0.members.of(&self.0.order), self.0.id_set(rows));
        let note = |found: &mut FoundRows, row: &Row<'_>, value: Value<&str>| {
            if !value.is_true() {
                found.push(row.id);
            }
            Ok(())
        };
        let mut found = Vec::new();
        let mut keep = |share| {
            found.push(share);
            Ok(())
        };
        program.run((&all.without(&ids), true), watch, note, &mut keep)?;
        match program.run((&ids, false), watch, note, keep)? {
            None => Ok(FoundRows::join(all, &found)),
            Some((_, why)) => {
                Err(Error::Refused(format!("{why}. To hide such rows, put the test in try(...)")))
            }
        }
    }
}
