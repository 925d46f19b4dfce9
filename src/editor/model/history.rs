//! A document's steps. Each holds a whole snapshot, which shares nearly all with the one before.

use std::rc::Rc;

use super::filter::RowTest;
use super::selection::Selection;
use super::view::View;
use crate::command::Invocation;
use crate::table::{SortKey, Table};

/// One command that changed the table.
#[derive(Clone)]
pub struct Step {
    pub table: Table,
    pub title: String,
    /// The command with its final arguments.
    pub invocation: Invocation,
    /// The filters that were in force, without which it would do something else, with what
    /// their columns were called.
    pub filters: Vec<(Option<String>, RowTest)>,
    /// The keys that it sorted by, if it did.
    pub sorted_by: Option<Vec<SortKey>>,
    before: Selection,
    after: Selection,
}

impl Step {
    /// The step from what `view` shows to `table`.
    pub fn new(table: Table, title: String, invocation: Invocation, view: &View) -> Self {
        let filters = view.filters().iter();
        let filters = filters.map(|it| (it.column_name(view.table()), it.test.clone())).collect();
        let (before, after) = (view.selection(), view.selection());
        Self { table, title, invocation, filters, sorted_by: None, before, after }
    }
}

#[derive(Clone)]
pub struct History {
    first: Table,
    steps: Vec<Rc<Step>>,
    done: usize,
}

impl History {
    pub fn new(first: Table) -> Self {
        Self { first, steps: Vec::new(), done: 0 }
    }

    pub fn table(&self) -> &Table {
        self.done.checked_sub(1).map_or(&self.first, |last| &self.steps[last].table)
    }

    /// Every step, those that were undone too.
    pub fn steps(&self) -> &[Rc<Step>] {
        &self.steps
    }

    /// How many of the steps are in force.
    pub fn done(&self) -> usize {
        self.done
    }

    /// The keys of the sort whose order the rows are still in, if it is among the last few steps,
    /// as far as their columns are still there.
    pub fn sorted_by(&self) -> Vec<SortKey> {
        let latest = self.steps[..self.done].iter().rev().take(50);
        let mut in_force = latest.take_while(|step| step.table.same_rows(self.table()));
        let Some(step) = in_force.find(|step| step.sorted_by.is_some()) else { return Vec::new() };
        let now = |key: &SortKey| self.table().column_position(step.table.column_id(key.column)?);
        step.sorted_by
            .iter()
            .flatten()
            .map_while(|key| Some(SortKey { column: now(key)?, ..*key }))
            .collect()
    }

    /// Notes that the rows are in the order of `keys` too, though sorting by them moved none.
    pub fn is_also_sorted_by(&mut self, keys: Vec<SortKey>) {
        if let Some(step) = self.steps[..self.done].last_mut() {
            Rc::make_mut(step).sorted_by = Some(keys);
        }
    }

    pub fn push(&mut self, step: Step) {
        self.steps.truncate(self.done);
        self.steps.push(Rc::new(step));
        self.done += 1;
    }

    /// Undoes or redoes until `done` steps are in force, and returns the selection of that time.
    /// It is `None` if there is nothing to do, or no such step.
    pub fn jump(&mut self, done: usize) -> Option<Selection> {
        let selection = match done.cmp(&self.done) {
            std::cmp::Ordering::Less => self.steps[done].before,
            std::cmp::Ordering::Equal => return None,
            std::cmp::Ordering::Greater => self.steps.get(done - 1)?.after,
        };
        self.done = done;
        Some(selection)
    }

    /// Takes back the last step that is in force, for good.
    pub fn forget_last(&mut self) {
        self.done = self.done.saturating_sub(1);
        self.steps.truncate(self.done);
    }

    /// Notes where the last step left the cursor, for Redo.
    pub fn ended_with(&mut self, selection: Selection) {
        if let Some(step) = self.steps.last_mut() {
            Rc::make_mut(step).after = selection;
        }
    }
}
