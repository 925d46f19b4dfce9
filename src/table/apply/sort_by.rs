//! A sort by several keys, as stable sorts from the last key to the first. Only one column is in
//! memory at a time, and a journal holds each sort with its own reading.

use crate::table::model::{Edit, Kept, SortKey, Table};
use crate::table::query::{Remark, Unreadable};
use crate::table::support::{Result, RowSet, Stage, Watch};

/// How many rows of two orders are compared at a time.
const COMPARED: usize = 1 << 16;

impl Table {
    pub(super) fn sort_by(
        &self,
        keys: &[SortKey],
        kept: Kept,
        remarks: &mut Vec<Remark>,
        watch: &dyn Watch,
    ) -> Result<(Self, usize)> {
        let mut table = self.clone();
        for (number, &SortKey { column, order, read_as }) in (0..).zip(keys.iter().rev()) {
            let (stage, mut made) = (Stage { watch, number, of: keys.len() as u64 }, Vec::new());
            let sorted = table
                .apply_noting(&Edit::Sort { column, order, read_as, kept }, &mut made, &stage)?
                .0;
            let at_first =
                |row| table.row_id(row).and_then(|id| self.row_position(id)).unwrap_or(row);
            remarks.extend(made.into_iter().filter_map(|remark| match remark {
                Remark::Unreadable(it) => {
                    Some(Remark::Unreadable(Unreadable { row: at_first(it.row), ..it }))
                }
                // Totals and units are told by where they stood at first.
                Remark::Stray(_) if number > 0 => None,
                other => Some(other),
            }));
            table = sorted;
        }
        let mut moved = 0;
        for start in (0..self.row_count()).step_by(COMPARED) {
            watch.check()?;
            let rows = RowSet::range(start..self.row_count().min(start + COMPARED));
            let (old, new) = (self.0.order.ids(&rows), table.0.order.ids(&rows));
            moved += old.iter().zip(&new).filter(|(old, new)| old != new).count();
        }
        Ok(if moved == 0 { (self.clone(), 0) } else { (table, moved) })
    }
}
