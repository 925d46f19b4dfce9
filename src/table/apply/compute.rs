//! Edits that give cells the values of an expression.

use std::sync::Arc;

use super::NextState;
use super::cells::distinct;
use crate::table::model::{OnError, StoredColumn};
use crate::table::query::expression::Computed;
use crate::table::query::{Remark, free_name};
use crate::table::support::{Result, RowSet, Stage};

impl NextState<'_> {
    /// Returns how many cells change.
    fn keep_computed(&mut self, position: usize, computed: Computed) -> Result<usize> {
        let Computed { ids, texts, emptied, doubts } = computed;
        self.remarks.extend(doubts.into_iter().map(Remark::Reading));
        self.remarks.extend(emptied.map(|(count, why)| Remark::Emptied(count, why)));
        let (state, count) = (&*self.old.0, ids.len());
        // A layer costs every later reading of the column a little, which a few cells are not worth.
        if count * 100 > state.base.tuning.eager {
            self.store(position, StoredColumn::new(ids, Arc::new(texts)));
            return Ok(count);
        }
        let column = self.new.columns[position].clone();
        for (index, id) in ids.iter().enumerate() {
            self.put(&state.row(id as u32)?, &column, &texts.get(index)?);
        }
        Ok(count)
    }

    pub(super) fn compute_column(
        &mut self,
        rows: &RowSet,
        name: &str,
        how: (&str, OnError),
    ) -> Result<usize> {
        self.old.check_rows(rows)?;
        let (computed, last) =
            (self.old.computed(rows, None, how, self.watch)?, self.old.column_count());
        let name = free_name(name, &mut self.old.column_names().iter().cloned().collect());
        self.insert_columns(last, &[name])?;
        self.keep_computed(last, computed).map(|_| 1)
    }

    /// Every column is worked out from the cells as they were.
    pub(super) fn compute_cells(
        &mut self,
        rows: &RowSet,
        columns: &[usize],
        how: (&str, OnError),
    ) -> Result<usize> {
        self.old.check_rows(rows)?;
        self.old.check_columns(columns)?;
        let (columns, mut count) = (distinct(columns), 0);
        for (number, &column) in columns.iter().enumerate() {
            let stage =
                Stage { watch: self.watch, number: number as u64, of: columns.len() as u64 };
            let computed = self.old.computed(rows, Some(column), how, &stage)?;
            count += self.keep_computed(column, computed)?;
        }
        Ok(count)
    }
}
