//! Pairing the columns of two tables: by name, and a renamed one by its cells.

use xxhash_rust::xxh3::xxh3_64;

use super::pairing::{NONE, Pairs};
use crate::table::model::Table;
use crate::table::query::keys::match_names;
use crate::table::support::{Result, Watch};

/// A column of either table, or of both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColumnPair {
    /// Its position in the old table.
    pub old: Option<usize>,
    /// Its position in the new table.
    pub new: Option<usize>,
    /// Whether it has another name and the same cells.
    pub is_renamed: bool,
    /// Whether it has changed places with other columns.
    pub is_moved: bool,
}

/// The columns in the new table's order, with the removed ones where they were.
pub fn pair(tables: [&Table; 2], watch: &dyn Watch) -> Result<Vec<ColumnPair>> {
    let [old, new] = tables;
    let mut pairs = Pairs::new(tables.map(Table::column_count));
    for (column, found) in (0..).zip(match_names(old.column_names(), new.column_names())) {
        found.into_iter().for_each(|found| pairs.link(found as u32, column));
    }
    let mut in_place = pairs.in_place(watch)?;
    let free = pairs.free().map(|free| free.iter().collect::<Vec<_>>());
    if free.iter().all(|free| !free.is_empty()) && old.row_count() == new.row_count() {
        let sums = [sums(old, &free[0], watch)?, sums(new, &free[1], watch)?];
        let mut next = 0;
        for (&column, sum) in free[0].iter().zip(&sums[0]) {
            // Only between the same neighbours, so that a renamed column has never moved as well.
            let is_twin = |at: &usize| {
                sums[1][*at] == *sum && in_place[1].rank(free[1][*at]) == in_place[0].rank(column)
            };
            if let Some(at) = (next..free[1].len()).find(is_twin) {
                pairs.link(column as u32, free[1][at] as u32);
                next = at + 1;
            }
        }
        let left = pairs.free();
        in_place = [0, 1].map(|side| {
            let renamed = free[side].iter().copied().filter(|it| !left[side].contains(*it));
            in_place[side].iter().chain(renamed).collect()
        });
    }

    let (mut columns, mut passed) = (Vec::new(), 0);
    for column in 0..=new.column_count() {
        // Removed columns come after added ones, which daff places by the column before them.
        let ends_gap = column == new.column_count() || in_place[1].contains(column);
        while ends_gap && passed < old.column_count() && !in_place[0].contains(passed) {
            if pairs.is_free(0, passed as u32) {
                columns.push(ColumnPair { old: Some(passed), ..ColumnPair::default() });
            }
            passed += 1;
        }
        let Some(&partner) = pairs.partners[1].get(column) else { break };
        let partner = (partner != NONE).then_some(partner as usize);
        passed += usize::from(in_place[1].contains(column));
        columns.push(ColumnPair {
            old: partner,
            new: Some(column),
            is_renamed: partner.is_some_and(|it| old.column_name(it) != new.column_name(column)),
            is_moved: partner.is_some() && !in_place[1].contains(column),
        });
    }
    Ok(columns)
}

/// For each of `columns`, a hash of its cells that does not depend on their order.
fn sums(table: &Table, columns: &[usize], watch: &dyn Watch) -> Result<Vec<u64>> {
    let shares = table.fold(&table.all_rows(), watch, |sums: &mut Vec<u64>, row| {
        sums.resize(columns.len(), 0);
        for (sum, &column) in sums.iter_mut().zip(columns) {
            *sum = sum.wrapping_add(xxh3_64(&row.exact(column)));
        }
        Ok(())
    })?;
    let total =
        |at| shares.iter().filter_map(|it| it.get(at)).fold(0, |a: u64, b| a.wrapping_add(*b));
    Ok((0..columns.len()).map(total).collect())
}
