//! What differs between two snapshots: marks for the grid, and a list to review before saving.

use std::collections::HashMap;
use std::sync::Arc;

use crate::table::model::{ColumnState, FoundRows, Row, Table};
use crate::table::support::{Result, RowSet, RowSetBuilder, Watch};

/// The characters of a value or a row that a [`Change`] quotes.
const QUOTED_CHARS: usize = 200;

/// The difference between a saved snapshot and the current one. Making it reads no rows.
///
/// Rows and columns are matched by id, or by position if the two are not
/// [related](Table::is_related), as with a recovered copy.
#[derive(Clone, Debug)]
pub struct Changes {
    saved: Table,
    current: Table,
    /// For each current column, its position in `saved`.
    columns: Arc<Vec<Option<usize>>>,
}

/// One difference. Positions are in the current table, or in the saved one for what was deleted.
/// Long texts are cut short.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Change {
    /// The encoding, punctuation or line ends differ.
    Converted,
    /// A column is new.
    ColumnInserted { column: usize, name: String },
    /// A column is gone.
    ColumnDeleted { column: usize, name: String },
    /// A column has another name.
    ColumnRenamed { column: usize, old: String, new: String },
    /// The columns that both have are in another order.
    ColumnsReordered,
    /// The rows that both have are in another order.
    RowsReordered,
    /// A cell of a row and a column that both have differs.
    Cell { row: usize, column: usize, old: String, new: String },
    /// A row is new; `text` is its cells, joined.
    RowInserted { row: usize, text: String },
    /// A row is gone; `text` is its cells, joined.
    RowDeleted { row: usize, text: String },
}

/// The first few differences, and the totals of them all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Review {
    /// Changes to the whole table and to columns, then cells, inserted rows and deleted rows.
    pub changes: Vec<Change>,
    /// How many entries `changes` would have with no limit.
    pub total: usize,
    /// The number of changed cells.
    pub cells: usize,
    /// The number of new rows.
    pub rows_inserted: usize,
    /// The number of deleted rows.
    pub rows_deleted: usize,
}

impl Changes {
    /// Compares two snapshots.
    pub fn between(saved: &Table, current: &Table) -> Self {
        let same_place = |at: usize| (at < saved.column_count()).then_some(at);
        let columns =
            if saved.is_related(current) && !Arc::ptr_eq(&saved.0.columns, &current.0.columns) {
                let places: HashMap<_, _> =
                    saved.0.columns.iter().map(|column| column.id).zip(0..).collect();
                current.0.columns.iter().map(|column| places.get(&column.id).copied()).collect()
            } else {
                (0..current.column_count()).map(same_place).collect()
            };
        Self { saved: saved.clone(), current: current.clone(), columns: Arc::new(columns) }
    }

    /// Whether the current table's column is not in the saved one.
    pub fn is_new_column(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(Option::is_none)
    }

    /// Whether the current table's row is not in the saved one.
    pub fn is_new_row(&self, row: usize) -> bool {
        let saved = &self.saved.0;
        if !self.saved.is_related(&self.current) {
            return row >= saved.order.len();
        }
        !self.saved.same_rows(&self.current)
            && self
                .current
                .0
                .order
                .id(row)
                .is_some_and(|id| !saved.members.of(&saved.order).contains(id as usize))
    }

    /// Whether a cell of the current table differs from the saved one. In a new row or column,
    /// that is so if it is not empty. It is cheap enough to ask of every visible cell.
    pub fn is_changed(&self, row: usize, column: usize) -> bool {
        if self.saved.same(&self.current) || column >= self.columns.len() {
            return false;
        }
        let Ok(cells) = self.current.row(row) else { return false };
        if self.is_new_row(row) || self.is_new_column(column) {
            !cells.preview(column, 1).0.is_empty()
        } else if self.saved.is_related(&self.current) {
            self.differs(&cells, column)
        } else {
            self.saved.row(row).is_ok_and(|old| old.cell(column) != cells.cell(column))
        }
    }

    /// The value that a cell of the current table had in the saved one, if that had the cell.
    pub fn saved_value(&self, row: usize, column: usize) -> Result<Option<String>> {
        let Some(old) = self.saved_column(column).filter(|_| !self.is_new_row(row)) else {
            return Ok(None);
        };
        let table = if self.saved.is_related(&self.current) { &self.current } else { &self.saved };
        Ok(Some(table.row(row)?.value(old, Some(&self.saved.0.cells)).into_owned()))
    }

    fn saved_column(&self, column: usize) -> Option<&ColumnState> {
        Some(&self.saved.0.columns[(*self.columns.get(column)?)?])
    }

    /// Compares a cell of related tables. The row's bytes are the same in both.
    fn differs(&self, row: &Row<'_>, column: usize) -> bool {
        let (Some(old), new) = (self.saved_column(column), &self.current.0.columns[column]) else {
            return false;
        };
        let (saved, key) = (&self.saved.0.cells, (row.id, new.id));
        let stored =
            |table: &Table| table.0.cells.get(&key).map(|cell| Arc::as_ptr(&cell.text).addr());
        let (before, now) = (stored(&self.saved), stored(&self.current));
        if before.is_some() != now.is_some() && !old.covers(row.id) && !new.covers(row.id) {
            // With no rule over it, a value is stored only if it is not the file's own.
            return true;
        }
        (!old.same_layers(new) || before != now) && row.value(old, Some(saved)) != row.current(new)
    }

    /// Lists at most `limit` differences, and counts them all. After a large edit it reads the
    /// whole table, so it belongs in a job.
    pub fn review(&self, limit: usize, watch: &dyn Watch) -> Result<Review> {
        let (saved, current) = (&self.saved, &self.current);
        let mut changes = self.layout_changes();
        let (cells, changed, inserted, deleted);
        if saved.is_related(current) {
            let (old, new) =
                (saved.0.members.of(&saved.0.order), current.0.members.of(&current.0.order));
            inserted = current.0.order.positions(&new.without(old));
            deleted = saved.0.order.positions(&old.without(new));
            let kept = |table: &Table, others| table.0.order.ids(&table.all_rows().without(others));
            if !saved.same_rows(current) && kept(saved, &deleted) != kept(current, &inserted) {
                changes.push(Change::RowsReordered);
            }
            (cells, changed) = self.changed_by_id(&new.and(old), watch)?;
        } else {
            let shared = saved.row_count().min(current.row_count());
            inserted = RowSet::range(shared..current.row_count());
            deleted = RowSet::range(shared..saved.row_count());
            (cells, changed) = self.changed_by_position(shared, watch)?;
        }
        let total = changes.len() + cells + inserted.len() + deleted.len();
        changes.truncate(limit);
        for row in changed.iter().take(limit - changes.len()) {
            watch.check()?;
            let columns = (0..self.columns.len())
                .filter(|&c| !self.is_new_column(c) && self.is_changed(row, c));
            for column in columns.take(limit - changes.len()) {
                let old = quote(self.saved_value(row, column)?.unwrap_or_default().chars());
                changes.push(Change::Cell {
                    row,
                    column,
                    old,
                    new: quote(current.cell(row, column)?.chars()),
                });
            }
        }
        for row in inserted.iter().take(limit - changes.len()) {
            changes.push(Change::RowInserted { row, text: summary(&current.row(row)?) });
        }
        for row in deleted.iter().take(limit - changes.len()) {
            changes.push(Change::RowDeleted { row, text: summary(&saved.row(row)?) });
        }
        Ok(Review {
            changes,
            total,
            cells,
            rows_inserted: inserted.len(),
            rows_deleted: deleted.len(),
        })
    }

    fn layout_changes(&self) -> Vec<Change> {
        let (saved, current, mut changes) = (&self.saved, &self.current, Vec::new());
        if (saved.dialect(), saved.0.unifies_line_ends)
            != (current.dialect(), current.0.unifies_line_ends)
        {
            changes.push(Change::Converted);
        }
        let name = |table: &Table, column| quote(table.column_name(column).chars());
        for (column, &old) in self.columns.iter().enumerate() {
            match old {
                None => {
                    changes.push(Change::ColumnInserted { column, name: name(current, column) })
                }
                Some(old)
                    if current.has_header()
                        && saved.column_name(old) != current.column_name(column) =>
                {
                    changes.push(Change::ColumnRenamed {
                        column,
                        old: name(saved, old),
                        new: name(current, column),
                    });
                }
                Some(_) => {}
            }
        }
        let kept: RowSet = self.columns.iter().flatten().copied().collect();
        let gone = (0..saved.column_count()).filter(|&column| !kept.contains(column));
        changes
            .extend(gone.map(|column| Change::ColumnDeleted { column, name: name(saved, column) }));
        if !self.columns.iter().flatten().is_sorted() {
            changes.push(Change::ColumnsReordered);
        }
        changes
    }

    /// The number of changed cells in the rows with these ids, and the positions of their rows.
    fn changed_by_id(&self, shared: &RowSet, watch: &dyn Watch) -> Result<(usize, RowSet)> {
        let (saved, current) = (&self.saved.0, &self.current.0);
        let mut suspects = RowSetBuilder::new(shared.bounds());
        let mut steps = Vec::new();
        for (column, new) in current.columns.iter().enumerate() {
            let old = self.saved_column(column).filter(|old| !old.same_layers(new));
            steps.extend(old.into_iter().flat_map(|old| old.layers.iter().chain(&new.layers)));
        }
        steps.dedup_by(|a, b| a.rows == b.rows);
        steps.iter().for_each(|layer| suspects.insert_all(&layer.rows.within(shared.bounds())));
        for (&(id, _), _) in saved.cells.iter().chain(&current.cells) {
            if shared.contains(id as usize) {
                suspects.insert(id as usize);
            }
        }
        let suspects = shared.and(&suspects.finish());
        let shares =
            current.fold(&suspects, watch, |(count, rows): &mut (usize, FoundRows), row| {
                for _ in (0..self.columns.len()).filter(|&column| self.differs(row, column)) {
                    *count += 1;
                    rows.push(row.id);
                }
                Ok(())
            })?;
        let ids = FoundRows::join(&suspects, shares.iter().map(|share| &share.1));
        Ok((shares.iter().map(|share| share.0).sum(), current.order.positions(&ids)))
    }

    fn changed_by_position(&self, shared: usize, watch: &dyn Watch) -> Result<(usize, RowSet)> {
        let (mut count, mut rows) = (0, RowSetBuilder::new(0..shared));
        self.current.scan(&RowSet::all(shared), watch, |position, new| {
            for _ in
                self.saved.row(position)?.cells().zip(new.cells()).filter(|(old, new)| old != new)
            {
                count += 1;
                rows.insert(position);
            }
            Ok(())
        })?;
        Ok((count, rows.finish()))
    }
}

fn quote(mut text: impl Iterator<Item = char>) -> String {
    let mut quoted: String = text.by_ref().take(QUOTED_CHARS).collect();
    quoted.extend(text.next().map(|_| '…'));
    quoted
}

fn summary(row: &Row<'_>) -> String {
    let cells =
        (0..row.field_count().min(QUOTED_CHARS)).map(|column| row.preview(column, QUOTED_CHARS).0);
    quote(cells.collect::<Vec<_>>().join(", ").chars())
}
