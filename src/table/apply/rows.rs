//! Edits that add, remove and move rows.

use super::NextState;
use crate::table::model::{Likeness, MemberIds, Row, RowOrder, no_such};
use crate::table::query::repeats;
use crate::table::support::limits::{MAX_NEW_ROWS, MAX_PASTED_CELLS, MAX_ROWS};
use crate::table::support::{Error, Result, RowSet};

impl NextState<'_> {
    pub(super) fn set_rows(&mut self, order: RowOrder) {
        (self.new.order, self.new.members) = (order, MemberIds::default());
    }

    pub(super) fn insert_rows(&mut self, at: usize, count: usize) -> Result<usize> {
        let len = self.new.order.len();
        if at > len {
            return Err(no_such("row", at, len));
        }
        if count > MAX_NEW_ROWS || len + count > MAX_ROWS {
            return Err(Error::Refused(format!(
                "Cannot add {count} rows: the limit is {MAX_NEW_ROWS} at once, and {MAX_ROWS} in all"
            )));
        }
        if count > 0 {
            if self.new.columns.is_empty() {
                self.insert_columns(0, &[String::new()])?;
            }
            let ids = self.new.base.row_ids.take(count)?;
            self.set_rows(self.new.order.insert(at, &RowOrder::run(ids)));
        }
        Ok(count)
    }

    pub(super) fn duplicate_rows(&mut self, rows: &RowSet) -> Result<usize> {
        self.old.check_rows(rows)?;
        let at = rows.bounds().end;
        self.insert_rows(at, rows.len())?;
        let copies = self.new.order.ids(&RowSet::range(at..at + rows.len()));
        self.copy_rows(self.old.0.order.ids(rows).into_iter().zip(copies))?;
        Ok(rows.len())
    }

    /// Gives the new row of each pair of ids the bytes and the edited cells of the old one.
    pub(super) fn copy_rows(&mut self, pairs: impl IntoIterator<Item = (u32, u32)>) -> Result<()> {
        let state = &*self.old.0;
        let (has_layers, mut stored) =
            (state.columns.iter().any(|column| !column.layers.is_empty()), 0);
        for (id, copy) in pairs {
            self.watch.check()?;
            if let Some(origin) = state.origin(id) {
                self.new.copies.insert(copy, origin as u32);
            }
            if has_layers || state.is_edited(id) {
                let row = state.row(id)?;
                let twin = state.row_over(copy, row.fields());
                for column in state.columns.iter().filter(|column| row.is_touched(column)) {
                    self.put(&twin, column, &row.current(column));
                    stored += 1;
                }
            }
            if stored > MAX_PASTED_CELLS {
                return Err(Error::Refused(format!(
                    "These rows have more than {MAX_PASTED_CELLS} edited cells. Duplicate fewer at once"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn delete_rows(&mut self, rows: &RowSet) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.set_rows(self.old.0.order.remove(rows));
        Ok(rows.len())
    }

    pub(super) fn move_rows(&mut self, rows: &RowSet, to: usize) -> Result<usize> {
        self.old.check_rows(rows)?;
        let order = &self.old.0.order;
        if to > order.len() - rows.len() {
            return Err(no_such("row", to.saturating_add(rows.len()) - 1, order.len()));
        }
        if rows.bounds() == (to..to + rows.len()) {
            return Ok(0);
        }
        self.new.order = order.remove(rows).insert(to, &order.select(rows));
        Ok(rows.len())
    }

    pub(super) fn remove_empty_rows(&mut self, rows: &RowSet) -> Result<usize> {
        self.old.check_rows(rows)?;
        let state = &self.old.0;
        let is_empty = |row: &Row<'_>| row.cells().all(|cell| cell.trim_start().is_empty());
        let ids = state.select(&state.id_set(rows), self.watch, is_empty)?;
        self.delete_rows(&state.order.positions(&ids))
    }

    pub(super) fn dedupe(
        &mut self,
        rows: &RowSet,
        columns: &[usize],
        likeness: Likeness,
    ) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        if columns.is_empty() {
            return Err(Error::Refused("Choose at least one column to compare".into()));
        }
        self.delete_rows(&repeats(&self.old.0, rows, columns, likeness, self.watch)?)
    }
}
