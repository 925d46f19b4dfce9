//! Edits that change the values of cells.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::NextState;
use crate::table::model::{
    ColumnState, EditedCell, FoundRows, Interest, Layer, Pattern, Row, Rule, check_cell_len,
};
use crate::table::support::{Error, MAX_PASTED_CELLS, Result, RowSet};

/// What a rule does to one thread's share of the rows.
#[derive(Default)]
struct RuleEffect {
    rows: FoundRows,
    cells: usize,
}

impl NextState<'_> {
    /// Stores a value, or forgets the cell's edit if the value is the file's own.
    pub(super) fn put(&mut self, row: &Row<'_>, column: &ColumnState, text: &str) {
        if !column.covers(row.id) && row.original(column) == text {
            self.new.cells.remove(&(row.id, column.id));
        } else {
            let cell = EditedCell { step: self.step, text: text.into() };
            self.new.cells.insert((row.id, column.id), cell);
        }
    }

    pub(super) fn set(&mut self, rows: &RowSet, columns: &[usize], value: &str) -> Result<usize> {
        check_cell_len(value.len())?;
        self.change(rows, columns, Rule::Set(value.to_owned()))
    }

    pub(super) fn change(&mut self, rows: &RowSet, columns: &[usize], rule: Rule) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        let rule = Arc::new(rule);
        self.apply_rules(
            rows,
            distinct(columns).into_iter().map(|column| (column, rule.clone())).collect(),
        )
    }

    pub(super) fn fill_down(&mut self, rows: &RowSet, columns: &[usize]) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        let Some(first) = rows.first() else { return Ok(0) };
        let top = self.old.row(first)?;
        let rule = |column| (column, Arc::new(Rule::Set(top.cell(column).into_owned())));
        self.apply_rules(
            &rows.slice(1..usize::MAX),
            distinct(columns).into_iter().map(rule).collect(),
        )
    }

    /// Applies a rule to each of some columns, given by their positions in the new snapshot.
    pub(super) fn apply_rules(
        &mut self,
        rows: &RowSet,
        rules: Vec<(usize, Arc<Rule>)>,
    ) -> Result<usize> {
        let (state, columns) = (&*self.old.0, self.new.columns.clone());
        let count = rows.len().saturating_mul(rules.len());
        let longest = rules.iter().map(|(_, rule)| rule.growth()).max().unwrap_or(0);
        let is_small = count.saturating_mul(longest / 1024 + 1) <= state.base.tuning.eager;
        if is_small || count == 1 {
            let mut changed = 0;
            for id in state.order.ids(rows) {
                self.watch.check()?;
                let row = state.row(id)?;
                for (position, rule) in &rules {
                    let old = row.current(&columns[*position]);
                    if let Some(new) = rule.apply(&old, &row)?.filter(|new| *new != old) {
                        self.put(&row, &columns[*position], &new);
                        changed += 1;
                    }
                }
            }
            return Ok(changed);
        }

        let ids = state.id_set(rows);
        let changes = |row: &Row<'_>, (position, rule): &(usize, Arc<Rule>)| {
            rule.changes(&row.current(&columns[*position]), row)
        };
        let is_used: Vec<_> = rules.iter().map(|_| AtomicBool::new(false)).collect();
        let (ids, count) = if rules.iter().all(|(_, rule)| matches!(**rule, Rule::Set(_))) {
            // One cell that differs is reason enough, so clearing a huge table reads almost nothing.
            let differs =
                |row: &Row<'_>| rules.iter().any(|rule| changes(row, rule).unwrap_or(true));
            let (mut done, mut step) = (0, 1);
            while state.select(&ids.slice(done..done + step), self.watch, differs)?.is_empty() {
                (done, step) = (done + step, step * 16);
                if done >= ids.len() {
                    return Ok(0);
                }
            }
            is_used.iter().for_each(|is_used| is_used.store(true, Ordering::Relaxed));
            (ids, count)
        } else {
            // A replacement adds no column, so its positions hold in the old snapshot too.
            let positions: Vec<_> = rules.iter().map(|(position, _)| *position).collect();
            let is_shared = rules.windows(2).all(|pair| Arc::ptr_eq(&pair[0].1, &pair[1].1));
            let pattern = match rules.first().map(|(_, rule)| &**rule) {
                Some(Rule::Replace(pattern, _)) if is_shared => Some(pattern),
                _ => None,
            };
            let needles = pattern.and_then(Pattern::needles);
            let interest =
                Interest { columns: pattern.map(|_| &*positions), needles: needles.as_ref() };
            let effects =
                state.fold_for(&ids, interest, self.watch, |effect: &mut RuleEffect, row| {
                    for (rule, is_used) in rules.iter().zip(&is_used) {
                        if changes(row, rule)? {
                            effect.rows.push(row.id);
                            effect.cells += 1;
                            // Only reading it leaves the flag in every core's cache.
                            if !is_used.load(Ordering::Relaxed) {
                                is_used.store(true, Ordering::Relaxed);
                            }
                        }
                    }
                    Ok(())
                })?;
            let changed = FoundRows::join(&ids, effects.iter().map(|effect| &effect.rows));
            (changed, effects.iter().map(|effect| effect.cells).sum())
        };
        let columns = Arc::make_mut(&mut self.new.columns);
        for ((position, rule), is_used) in rules.into_iter().zip(is_used) {
            if is_used.into_inner() {
                columns[position].layers.push(Arc::new(Layer {
                    step: self.step,
                    rows: ids.clone(),
                    rule,
                }));
            }
        }
        Ok(count)
    }

    pub(super) fn paste(
        &mut self,
        rows: &RowSet,
        columns: &[usize],
        cells: &[Vec<String>],
    ) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        let count: usize = cells.iter().map(Vec::len).sum();
        if count > MAX_PASTED_CELLS {
            return Err(Error::Refused(format!(
                "That is {count} cells, and one paste takes at most {MAX_PASTED_CELLS}. \
                 Open the data as a file, or paste it in parts"
            )));
        }
        cells.iter().flatten().try_for_each(|text| check_cell_len(text.len()))?;
        let Some(width @ 1..) = cells.iter().map(Vec::len).max() else { return Ok(0) };
        let (old_rows, old_columns) = (self.old.row_count(), self.old.column_count());
        let names = vec![String::new(); width.saturating_sub(columns.len())];
        let added = self.insert_columns(old_columns, &names)?
            + self.insert_rows(old_rows, cells.len().saturating_sub(rows.len()))?;

        let (state, mut changed) = (self.new.clone(), 0);
        let columns = || columns.iter().copied().chain(old_columns..).map(|at| &state.columns[at]);
        let mut ids = state.order.ids(&rows.slice(0..cells.len()));
        ids.extend(state.order.ids(&RowSet::range(old_rows..state.order.len())));
        for (id, line) in ids.into_iter().zip(cells) {
            self.watch.check()?;
            let row = state.row(id)?;
            for (text, column) in line.iter().zip(columns()) {
                if row.current(column) != text.as_str() {
                    self.put(&row, column, text);
                    changed += 1;
                }
            }
        }
        Ok(if changed > 0 { changed } else { added })
    }
}

/// The positions in ascending order, each once.
pub(super) fn distinct(columns: &[usize]) -> Vec<usize> {
    let mut columns = columns.to_vec();
    columns.sort_unstable();
    columns.dedup();
    columns
}
