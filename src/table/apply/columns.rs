//! Edits that add, remove, rename and move columns.

use std::sync::Arc;

use super::NextState;
use super::cells::distinct;
use crate::table::model::{ColumnState, FrozenColumns, HEADER, Rule, check_cell_len, no_such};
use crate::table::support::{Error, MAX_COLUMNS, MAX_SPLIT_PARTS, Result, RowSet};

impl NextState<'_> {
    fn set_name(&mut self, column: &ColumnState, name: &str) -> Result<()> {
        check_cell_len(name.len())?;
        let state = &self.old.0;
        self.put(&state.row_from(HEADER, state.base.header.clone()), column, name);
        Ok(())
    }

    fn whole_column(&self) -> RowSet {
        self.sample.cloned().unwrap_or_else(|| self.old.all_rows())
    }

    fn freeze(&self, columns: &[usize]) -> FrozenColumns {
        let columns = columns.iter().map(|&at| self.old.0.columns[at].clone()).collect();
        FrozenColumns { columns, cells: self.old.0.cells.clone() }
    }

    pub(super) fn insert_columns(&mut self, at: usize, names: &[String]) -> Result<usize> {
        let len = self.new.columns.len();
        if at > len {
            return Err(no_such("column", at, len));
        }
        if len + names.len() > MAX_COLUMNS {
            return Err(Error::Refused(format!("A table can have at most {MAX_COLUMNS} columns")));
        }
        if names.is_empty() {
            return Ok(0);
        }
        let columns: Vec<_> =
            self.new.base.column_ids.take(names.len())?.map(ColumnState::new).collect();
        if self.new.has_header() {
            columns.iter().zip(names).try_for_each(|(column, name)| self.set_name(column, name))?;
        }
        Arc::make_mut(&mut self.new.columns).splice(at..at, columns);
        self.new.name_columns();
        Ok(names.len())
    }

    pub(super) fn rename_column(&mut self, column: usize, name: &str) -> Result<usize> {
        self.old.check_columns(&[column])?;
        if !self.old.has_header() {
            return Err(Error::Refused(
                "This file has no header row to keep a name in. Reopen it with one".into(),
            ));
        }
        self.set_name(&self.old.0.columns[column], name)?;
        self.new.name_columns();
        Ok(usize::from(name != self.old.column_name(column)))
    }

    pub(super) fn delete_columns(&mut self, columns: &[usize]) -> Result<usize> {
        self.old.check_columns(columns)?;
        let doomed = distinct(columns);
        if doomed.len() == self.new.columns.len() && !doomed.is_empty() {
            return Err(Error::Refused("A table needs a column. Clear its cells instead".into()));
        }
        let kept =
            self.new.columns.iter().enumerate().filter(|(at, _)| doomed.binary_search(at).is_err());
        self.new.columns = Arc::new(kept.map(|(_, column)| column.clone()).collect());
        self.new.name_columns();
        Ok(doomed.len())
    }

    pub(super) fn move_column(&mut self, column: usize, to: usize) -> Result<usize> {
        self.old.check_columns(&[column, to])?;
        let columns = Arc::make_mut(&mut self.new.columns);
        let moved = columns.remove(column);
        columns.insert(to, moved);
        self.new.name_columns();
        Ok(usize::from(column != to))
    }

    pub(super) fn split_column(
        &mut self,
        column: usize,
        separator: &str,
        most: Option<usize>,
    ) -> Result<usize> {
        self.old.check_columns(&[column])?;
        if separator.is_empty() {
            return Err(Error::Refused("There is nothing to split at. Enter a separator".into()));
        }
        let (rows, most) =
            (self.whole_column(), most.unwrap_or(usize::MAX).min(MAX_SPLIT_PARTS + 1));
        let counts = self.old.fold(&rows, self.watch, |parts: &mut usize, row| {
            *parts = row.cell(column).splitn(most, separator).count().max(*parts);
            Ok(())
        })?;
        let Some(parts @ 2..) = counts.into_iter().max() else { return Ok(0) };
        if parts > MAX_SPLIT_PARTS {
            return Err(Error::Refused(format!(
                "A cell of column {} has more than {MAX_SPLIT_PARTS} parts. Limit the number of parts",
                self.old.0.label(column)
            )));
        }
        let name =
            |part| format!("{} {part}", self.old.column_name(column)).trim_start().to_owned();
        self.insert_columns(column + 1, &(2..=parts).map(name).collect::<Vec<_>>())?;
        let rule = |index| {
            let (of, separator) = (self.freeze(&[column]), separator.to_owned());
            (column + index, Arc::new(Rule::Part { of, separator, index, parts }))
        };
        self.apply_rules(&rows, (0..parts).map(rule).collect())?;
        Ok(parts)
    }

    pub(super) fn merge_columns(&mut self, columns: &[usize], separator: &str) -> Result<usize> {
        self.old.check_columns(columns)?;
        if columns.len() < 2 || distinct(columns).len() < columns.len() {
            return Err(Error::Refused("Choose two or more different columns to merge".into()));
        }
        let rule = Rule::Join { of: self.freeze(columns), separator: separator.to_owned() };
        self.apply_rules(&self.whole_column(), vec![(columns[0], Arc::new(rule))])?;
        Ok(self.delete_columns(&columns[1..])? + 1)
    }
}
