//! Going from one difference to the next: each changed cell, and the first row of each run of rows
//! that were removed, added or moved.

use super::{Diff, Difference, Version};
use crate::table::query::Direction;
use crate::table::support::{RowSet, RowSetBuilder};

/// A cell of one of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Spot {
    pub version: Version,
    pub row: usize,
    pub column: usize,
}

/// The first row of each of `runs`, and every one of `rows`.
pub(super) fn of(runs: &RowSet, rows: &RowSet) -> RowSet {
    let mut stops = RowSetBuilder::new(0..runs.bounds().end.max(rows.bounds().end));
    runs.runs().for_each(|run| stops.insert(run.start));
    rows.iter().for_each(|row| stops.insert(row));
    stops.finish()
}

impl Diff {
    /// The same cell in the other table, or the nearest to where it would be.
    pub fn across(&self, Spot { version, row, column }: Spot) -> Spot {
        Spot {
            version: version.other(),
            row: self.partner(version, row).unwrap_or_else(|| self.level_with(version, row)),
            column: self.column_partner(version, column).unwrap_or(column),
        }
    }

    /// The nearest difference after or before `from` that `is_shown`, or without `from` the first or
    /// last. It is in the table `preferred` if both have it.
    pub fn next(
        &self,
        from: Option<Spot>,
        direction: Direction,
        preferred: Version,
        is_shown: impl Fn(Spot) -> bool,
    ) -> Option<Spot> {
        let forward = direction == Direction::Forward;
        let in_row = |version: Version, row: usize, past: Option<usize>| {
            let (version, row) = match self.partner(version, row) {
                Some(partner) if version != preferred => (preferred, partner),
                _ => (version, row),
            };
            let (table, is_changed) =
                (self.table(version), self.half(version).changed.contains(row));
            let cells = table.row(row).ok().filter(|_| is_changed);
            let is_stop = |column: &usize| match &cells {
                Some(cells) => {
                    self.of_cell(version, row, cells, *column) == Some(Difference::Changed)
                        && past.is_none_or(
                            |past| if forward { *column > past } else { *column < past },
                        )
                }
                None => past.is_none(),
            };
            let spots = (0..table.column_count()).filter(is_stop);
            let mut spots =
                spots.map(|column| Spot { version, row, column }).filter(|it| is_shown(*it));
            if forward || cells.is_none() { spots.next() } else { spots.next_back() }
        };
        let [old, new] = &self.halves;
        // How many rows of each table have been passed, counted from the top.
        let mut passed = match from {
            None if forward => [0, 0],
            None => [old.partners.len(), new.partners.len()],
            Some(Spot { version, row, column }) => {
                if let Some(spot) = in_row(version, row, Some(column)) {
                    return Some(spot);
                }
                let own = usize::from(forward);
                match (version, self.partner(version, row)) {
                    (Version::Old, None) => [row + own, self.gap_start(version, row)],
                    (Version::Old, Some(row)) => [self.level_with(Version::New, row), row + own],
                    (Version::New, _) => [self.level_with(version, row), row + own],
                }
            }
        };
        loop {
            let nearest = |side: usize| {
                let half = &self.halves[side];
                let row = half
                    .stops
                    .nth(half.stops.rank(passed[side]).checked_sub(usize::from(!forward))?)?;
                Some((half.in_place.rank(row), side, row))
            };
            let candidates = [nearest(0), nearest(1)].into_iter().flatten();
            let (_, side, row) = if forward { candidates.min() } else { candidates.max() }?;
            if let Some(spot) = in_row([Version::Old, Version::New][side], row, None) {
                return Some(spot);
            }
            passed[side] = row + usize::from(forward);
        }
    }
}
