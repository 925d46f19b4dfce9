//! Copying cells out of another table, within a limit.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::table::model::{Row, Table, TextPage};
use crate::table::support::{Error, MAX_BROUGHT_BYTES, Result, RowSet, Watch};

/// What a cell takes besides its text.
const BYTES_PER_CELL: usize = 4;
/// A thread adds to the shared count when it has copied this much.
const COUNTED_BYTES: usize = 16 << 10;
/// The rows on a page, when they are read in the table's order.
const PAGE_ROWS: usize = 4096;

/// The pages of some columns.
pub(super) struct Cargo {
    pub columns: Vec<Vec<TextPage>>,
    bytes: AtomicUsize,
}

#[derive(Default)]
struct Share {
    pages: Vec<TextPage>,
    uncounted: usize,
}

impl Cargo {
    pub fn new(columns: usize) -> Self {
        Self { columns: (0..columns).map(|_| Vec::new()).collect(), bytes: AtomicUsize::new(0) }
    }

    fn push(&self, share: &mut Share, row: &Row<'_>, from: &[Option<usize>]) -> Result<()> {
        share.pages.resize_with(from.len(), TextPage::default);
        for (page, column) in share.pages.iter_mut().zip(from) {
            let text = column.map(|column| row.cell(column)).unwrap_or_default();
            share.uncounted += text.len() + BYTES_PER_CELL;
            page.push(&text)?;
        }
        if share.uncounted >= COUNTED_BYTES
            && self.bytes.fetch_add(std::mem::take(&mut share.uncounted), Ordering::Relaxed)
                > MAX_BROUGHT_BYTES
        {
            return Err(Error::Refused(format!(
                "The new cells would take more than {} MiB of memory, the limit. Bring fewer \
                 columns or files at once, or open the larger table and bring the smaller to it",
                MAX_BROUGHT_BYTES >> 20
            )));
        }
        Ok(())
    }

    fn keep(&mut self, shares: Vec<Share>) {
        for share in shares {
            *self.bytes.get_mut() += share.uncounted;
            self.columns.iter_mut().zip(share.pages).for_each(|(pages, page)| pages.push(page));
        }
    }

    /// Adds `rows` in order of id, on all cores. `from` has the table's column for each of ours.
    pub fn load(
        &mut self,
        table: &Table,
        rows: &RowSet,
        from: &[Option<usize>],
        watch: &dyn Watch,
    ) -> Result<()> {
        let shares = table.fold(rows, watch, |share, row| self.push(share, row, from))?;
        self.keep(shares);
        Ok(())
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
        let mut shares: Vec<Share> = Vec::new();
        table.scan(rows, watch, |position, row| {
            let number = rows.rank(position) / PAGE_ROWS;
            shares.resize_with(number + 1, Share::default);
            self.push(&mut shares[number], row, from)
        })?;
        self.keep(shares);
        Ok(())
    }
}
