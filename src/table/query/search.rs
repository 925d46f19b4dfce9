//! Counting and stepping through the cells that match a [`Pattern`].

use crate::table::model::{Interest, Pattern, Row, Table};
use crate::table::support::{Result, RowSet, Watch};

/// A search looks at this many rows first, and four times as many each time it finds nothing.
const FIRST_ROWS: usize = 256;

/// Which way a search moves. It goes along a row, then to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the end.
    Forward,
    /// Towards the start.
    Backward,
}

impl Table {
    /// How many cells of `rows` and `columns` match.
    pub fn count_matches(
        &self,
        pattern: &Pattern,
        rows: &RowSet,
        columns: &[usize],
        watch: &dyn Watch,
    ) -> Result<usize> {
        self.check_rows(rows)?;
        let (ids, needles) = (self.0.id_set(rows), pattern.needles());
        let interest = Interest::of(columns, needles.as_ref());
        let counts = self.0.fold_for(&ids, interest, watch, |count: &mut usize, row| {
            *count += columns.iter().filter(|&&column| pattern.is_match(&row.cell(column))).count();
            Ok(())
        })?;
        Ok(counts.into_iter().sum())
    }

    /// The nearest matching cell past the cell `from`, as (row, column), wrapping round at the end,
    /// so that `from` itself is tried last. With no `from`, the search starts at the very edge.
    /// `columns` must be ascending.
    pub fn find(
        &self,
        pattern: &Pattern,
        rows: &RowSet,
        columns: &[usize],
        from: Option<(usize, usize)>,
        direction: Direction,
        watch: &dyn Watch,
    ) -> Result<Option<(usize, usize)>> {
        self.check_rows(rows)?;
        let forward = direction == Direction::Forward;
        let in_row = |row: &Row<'_>, columns: &[usize]| {
            let mut found = columns.iter().copied().filter(|&c| pattern.is_match(&row.cell(c)));
            if forward { found.next() } else { found.next_back() }
        };
        let mut stretches = [rows.clone(), RowSet::default()];
        if let Some((row, column)) = from {
            let rest = match forward {
                true => &columns[columns.partition_point(|&other| other <= column)..],
                false => &columns[..columns.partition_point(|&other| other < column)],
            };
            if rows.contains(row)
                && let Some(column) = in_row(&self.row(row)?, rest)
            {
                return Ok(Some((row, column)));
            }
            let border = row.saturating_add(usize::from(forward));
            stretches = [rows.within(0..border), rows.within(border..usize::MAX)];
            if forward {
                stretches.reverse();
            }
        }
        let needles = pattern.needles();
        let interest = Interest::of(columns, needles.as_ref());
        for stretch in stretches {
            let (mut done, mut step, len) = (0, FIRST_ROWS, stretch.len());
            while done < len {
                let end = len.min(done + step);
                let part = stretch.slice(if forward { done..end } else { len - end..len - done });
                let order = &self.0.order;
                let is_match = |row: &Row<'_>| in_row(row, columns).is_some();
                let hits = self.0.select_for(&order.id_set(&part), interest, watch, is_match)?;
                if !hits.is_empty() {
                    let (ids, is_hit) = (order.ids(&part), |&id: &u32| hits.contains(id as usize));
                    let mut ids = ids.iter();
                    let index = if forward { ids.position(is_hit) } else { ids.rposition(is_hit) };
                    if let Some(row) = index.and_then(|index| part.nth(index)) {
                        return Ok(in_row(&self.row(row)?, columns).map(|column| (row, column)));
                    }
                }
                (done, step) = (end, step.saturating_mul(4));
            }
        }
        Ok(None)
    }
}
