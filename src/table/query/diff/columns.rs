//! Pairing the columns of two tables: by name, and a renamed one by its cells.

use xxhash_rust::xxh3::xxh3_64;

use super::pairing::{NONE, Pairs};
use crate::table::model::Table;
use crate::table::query::keys::match_names;
use crate::table::support::{Result, Watch};

/// How many of a column's first cells it is known by, if it has been both renamed and edited.
const SAMPLE_ROWS: usize = 200;
/// How many new columns are tried as the renamed version of an old one.
const REACH: usize = 16;

/// A column of either table, or of both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColumnPair {
    /// Its position in the old table.
    pub old: Option<usize>,
    /// Its position in the new table.
    pub new: Option<usize>,
    /// Whether it has another name.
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
    if free.iter().all(|free| !free.is_empty()) {
        let marks = [fingerprints(old, &free[0], watch)?, fingerprints(new, &free[1], watch)?];
        let mut next = 0;
        for (&column, mark) in free[0].iter().zip(&marks[0]) {
            // Only between the same neighbours, so that a renamed column has never moved as well.
            let (gap, gap_of) = (in_place[0].rank(column), |new: &usize| in_place[1].rank(*new));
            next = next.max(free[1].partition_point(|new| gap_of(new) < gap));
            let is_twin = |at: &usize| gap_of(&free[1][*at]) == gap && mark.is_like(&marks[1][*at]);
            if let Some(at) = (next..free[1].len()).take(REACH).find(is_twin) {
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

/// What a column is known by under another name.
#[derive(Clone, Default)]
struct Fingerprint {
    /// A hash of all its cells that does not depend on their order.
    sum: u64,
    /// The hashes of its first filled cells, sorted.
    first: Vec<u64>,
}

impl Fingerprint {
    /// Whether the cells are the same, or else nine in ten of the first are, and those vary.
    fn is_like(&self, other: &Self) -> bool {
        let (mut rest, mut shared) = (other.first.iter().peekable(), Vec::new());
        for hash in &self.first {
            while rest.next_if(|other| *other < hash).is_some() {}
            shared.extend(rest.next_if_eq(&hash));
        }
        self.sum == other.sum
            || shared.len() * 10 >= self.first.len().max(other.first.len()) * 9
                && shared.chunk_by(|a: &u64, b| a == b).count() > 2
    }
}

fn fingerprints(table: &Table, columns: &[usize], watch: &dyn Watch) -> Result<Vec<Fingerprint>> {
    let shares = table.fold(&table.all_rows(), watch, |sums: &mut Vec<u64>, row| {
        sums.resize(columns.len(), 0);
        for (sum, &column) in sums.iter_mut().zip(columns) {
            *sum = sum.wrapping_add(xxh3_64(&row.exact(column)));
        }
        Ok(())
    })?;
    let mut marks = vec![Fingerprint::default(); columns.len()];
    for sums in shares {
        marks.iter_mut().zip(sums).for_each(|(mark, sum)| mark.sum = mark.sum.wrapping_add(sum));
    }
    table.scan(&table.all_rows().slice(0..SAMPLE_ROWS), watch, |_, row| {
        for (mark, &column) in marks.iter_mut().zip(columns) {
            mark.first
                .extend(Some(row.exact(column)).filter(|it| !it.is_empty()).map(|it| xxh3_64(&it)));
        }
        Ok(())
    })?;
    marks.iter_mut().for_each(|mark| mark.first.sort_unstable());
    Ok(marks)
}
