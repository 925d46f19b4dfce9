//! Reading many rows in the table's order, on one thread.

use super::{GatheredRows, Row, Table};
use crate::table::support::{Progress, Result, RowSet, Watch};

impl Table {
    /// Visits `rows` in order, on this thread, each with its position. The first error ends it.
    pub fn scan(
        &self,
        rows: &RowSet,
        watch: &dyn Watch,
        mut visit: impl FnMut(usize, &Row<'_>) -> Result<()>,
    ) -> Result<()> {
        self.check_rows(rows)?;
        let (progress, mut ends) = (Progress::new(watch, rows.len()), Vec::new());
        let (mut unreported, mut bytes) = (0, 0);
        let each = |window: &GatheredRows<'_>| {
            for (at, (position, &id)) in window.positions.iter().zip(&window.ids).enumerate() {
                let record = window.record(at);
                visit(position, &window.row(id, record, &mut ends))?;
                (unreported, bytes) = (unreported + 1, bytes + record.map_or(0, <[u8]>::len));
                if unreported == 256 || bytes >= self.0.base.tuning.chunk {
                    progress.advance(unreported)?;
                    (unreported, bytes) = (0, 0);
                }
            }
            Ok(())
        };
        self.0.misreads.refuse(|| self.0.windows(rows, watch, each))?;
        progress.advance(unreported)
    }
}
