//! Working out an expression for many rows, on all cores.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use super::parse::parse;
use super::{Binder, Evaluator, Fault, Node, Scratch, Usage, Value};
use crate::table::model::{FoundRows, OnError, Row, State, Table, TextList, TextPage};
use crate::table::support::{Error, MAX_COMPUTED_BYTES, Result, RowSet, Watch};
use crate::table::value::Decimal;

/// How many rows' ids are looked at in one go.
const IDS_AT_ONCE: usize = 1 << 16;
/// A thread adds this much text to the count of all threads at a time.
const BYTES_AT_ONCE: usize = 1 << 16;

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
        Ok(Self { state: &table.0, node, mark: binder.mark(), positions, doubts: binder.doubts() })
    }

    /// Hands each row's value to `take`, which is NULL where it fails. Without `goes_on`, rows
    /// after a failure are left out.
    fn run<T: Default + Send>(
        &self,
        ids: &RowSet,
        goes_on: bool,
        watch: &dyn Watch,
        take: impl Fn(&mut T, &Row<'_>, Value<&str>) -> Result<()> + Sync,
    ) -> Result<(Vec<T>, Failures)> {
        let last = AtomicU32::new(u32::MAX);
        let shares = self.state.fold(ids, watch, |share: &mut Share<T>, row| {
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
        })?;
        let count = shares.iter().map(|share| share.failures).sum();
        let first = shares.iter().find_map(|share| share.first_failure.as_ref());
        let failures = first.map(|first| (count, first.describe(self.state)));
        Ok((shares.into_iter().map(|share| share.made).collect(), failures))
    }
}

#[derive(Default)]
struct NewCells {
    rows: FoundRows,
    page: TextPage,
    text: String,
    uncounted: usize,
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
        let (ids, bytes) = (self.0.id_set(rows), AtomicUsize::new(0));
        let keep = |cells: &mut NewCells, row: &Row<'_>, value: Value<&str>| {
            cells.text.clear();
            value.write(program.mark, &mut cells.text);
            if column.map_or(cells.text.is_empty(), |column| row.cell(column) == cells.text) {
                return Ok(());
            }
            cells.rows.push(row.id);
            cells.page.push(&cells.text)?;
            cells.uncounted += cells.text.len();
            if cells.uncounted >= BYTES_AT_ONCE {
                let more = std::mem::take(&mut cells.uncounted);
                cells.text = String::new();
                if bytes.fetch_add(more, Relaxed) + more > MAX_COMPUTED_BYTES {
                    let most = MAX_COMPUTED_BYTES >> 30;
                    return Err(Error::Refused(format!(
                        "The new cells would hold more than {most} GiB, the limit"
                    )));
                }
            }
            Ok(())
        };
        let (shares, emptied) = program.run(&ids, on_error == OnError::Empty, watch, keep)?;
        if let (Some((_, why)), OnError::Fail) = (&emptied, on_error) {
            return Err(Error::Refused(format!(
                "{why}. Nothing was changed. With on_error=empty, such cells are left empty"
            )));
        }
        let ids = FoundRows::join(&ids, shares.iter().map(|share| &share.rows));
        Ok(Computed {
            ids,
            texts: shares.into_iter().map(|share| share.page).collect(),
            emptied,
            doubts: program.doubts,
        })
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
        let (others, _) = program.run(&all.without(&ids), true, watch, note)?;
        match program.run(&ids, false, watch, note)? {
            (shares, None) => Ok(FoundRows::join(all, shares.iter().chain(&others))),
            (_, Some((_, why))) => {
                Err(Error::Refused(format!("{why}. To hide such rows, put the test in try(...)")))
            }
        }
    }
}
