//! Copying cells out of another table, to disk where they do not fit the memory budget.

use std::sync::Arc;

use crate::table::model::{Packer, Row, Shelf, Table, TextList};
use crate::table::support::{Budget, Result, RowSet, Watch};

/// The new cells of some columns.
pub(super) struct Cargo {
    pub columns: Vec<Packer>,
    shelf: Shelf,
}

fn push(to: &mut [Packer], row: &Row<'_>, from: &[Option<usize>], shelf: &Shelf) -> Result<()> {
    to.iter_mut().zip(from).try_for_each(|(packer, column)| {
        packer.push(&column.map(|column| row.cell(column)).unwrap_or_default(), shelf)
    })
}

fn packers(count: usize) -> Vec<Packer> {
    (0..count).map(|_| Packer::default()).collect()
}

impl Cargo {
    pub fn new(columns: usize, budget: &Budget) -> Self {
        let shelf = Shelf::new(budget.bytes() / 2, budget.scratch());
        Self { columns: packers(columns), shelf }
    }

    fn keep(columns: &mut [Packer], share: Vec<Packer>, shelf: &Shelf) -> Result<()> {
        columns.iter_mut().zip(share).try_for_each(|(all, part)| all.append(part, shelf))
    }

    /// Adds `rows` in order of id, on all cores. `from` has the table's column for each of ours.
    pub fn load(
        &mut self,
        table: &Table,
        rows: &RowSet,
        from: &[Option<usize>],
        watch: &dyn Watch,
    ) -> Result<()> {
        let Self { columns, shelf } = self;
        let read: Vec<usize> = from.iter().flatten().copied().collect();
        let add = |share: &mut Vec<Packer>, row: &Row<'_>| {
            share.resize_with(from.len(), Packer::default);
            push(share, row, from, shelf)
        };
        let keep = |share| Self::keep(columns, share, shelf);
        table.0.fold_in_order(&table.0.id_set(rows), &read, watch, add, keep)
    }

    /// As [`Cargo::load`], in the table's order.
    pub fn load_in_order(
        &mut self,
        table: &Table,
        rows: &RowSet,
        from: &[Option<usize>],
        watch: &dyn Watch,
    ) -> Result<()> {
        if table.0.order.is_ascending() {
            return self.load(table, rows, from, watch);
        }
        let (base, mut share) = (&table.0.base, packers(from.len()));
        let share_rows = base.tuning.chunk.div_ceil(base.row_bytes());
        table.scan(rows, watch, |position, row| {
            push(&mut share, row, from, &self.shelf)?;
            if (rows.rank(position) + 1).is_multiple_of(share_rows) {
                let full = std::mem::replace(&mut share, packers(from.len()));
                Self::keep(&mut self.columns, full, &self.shelf)?;
            }
            Ok(())
        })?;
        Self::keep(&mut self.columns, share, &self.shelf)
    }

    /// The cells of each column.
    pub fn finish(self) -> Result<Vec<Arc<TextList>>> {
        self.columns.into_iter().map(|column| column.finish(&self.shelf).map(Arc::new)).collect()
    }
}
