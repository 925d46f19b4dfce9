//! What differs between two tables that need have no file in common.
//!
//! Columns are paired first, then rows. The longest run of pairs that is in the same order in both
//! tables is *in place*, and every other row has been removed, added or moved.

mod columns;
mod pairing;
mod rows;
mod stops;
mod taking;

use crate::table::model::{Row, Table};
use crate::table::support::{Result, RowSet, Watch};
pub use columns::ColumnPair;
use pairing::NONE;
pub use stops::Spot;

/// One of the two tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// The first, on the left.
    Old,
    /// The second, on the right.
    New,
}

impl Version {
    /// The one that this is not.
    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }
}

/// How a row, or a cell, stands to the other table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// Only the old table has it.
    Removed,
    /// Only the new table has it.
    Added,
    /// Both have it, with other text.
    Changed,
    /// Both have it, at different places.
    Moved,
}

/// How many differences there are of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Tally {
    pub rows_added: usize,
    pub rows_removed: usize,
    pub rows_changed: usize,
    pub rows_moved: usize,
    pub columns_added: usize,
    pub columns_removed: usize,
    pub columns_renamed: usize,
    pub columns_moved: usize,
}

/// What is known of one table's rows and columns.
struct Half {
    table: Table,
    key: Vec<usize>,
    /// For each row, its position in the other table, or [`NONE`].
    partners: Vec<u32>,
    column_partners: Vec<Option<usize>>,
    /// The rows without a partner.
    lone: RowSet,
    changed: RowSet,
    in_place: RowSet,
    /// The rows at which going from one difference to the next stops.
    stops: RowSet,
}

/// The differences between two tables. Dialects play no part, and a missing cell is an empty one.
pub struct Diff {
    halves: [Half; 2],
    columns: Vec<ColumnPair>,
    notices: Vec<String>,
}

/// A row of either table or of both, by its positions.
#[derive(Clone, Copy)]
pub(in crate::table) struct Line {
    pub old: Option<usize>,
    pub new: Option<usize>,
}

impl Diff {
    /// Compares two tables. `keys` are the columns of each that say which row is which; without
    /// any, rows that differ are paired by how alike they are.
    pub fn between(tables: [&Table; 2], keys: [Vec<usize>; 2], watch: &dyn Watch) -> Result<Self> {
        for (table, key) in tables.iter().zip(&keys) {
            table.check_whole()?;
            table.check_columns(key)?;
        }
        let columns = columns::pair(tables, watch)?;
        let shared: Vec<[usize; 2]> =
            columns.iter().filter_map(|pair| Some([pair.old?, pair.new?])).collect();
        let rows::Paired { pairs, changed, mut notices } =
            rows::pair(tables, &shared, &keys, watch)?;
        let margins = |table: &Table| {
            let base = &table.0.base;
            [&base.preamble, &base.trailer].map(|bytes| {
                let text = base.decode(bytes);
                let words = text.split(|c: char| !c.is_alphanumeric());
                words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
            })
        };
        if margins(tables[0]) != margins(tables[1]) {
            notices.push(
                "The lines above the header or after the rows differ, and are not compared".into(),
            );
        }
        let in_place = pairs.in_place(watch)?;
        let mut partners = pairs.partners;
        let halves = [0, 1].map(|side| {
            let (table, partners) = (tables[side].clone(), std::mem::take(&mut partners[side]));
            let mut column_partners = vec![None; table.column_count()];
            shared.iter().for_each(|pair| column_partners[pair[side]] = Some(pair[1 - side]));
            let lone = pairing::rows_where(partners.len(), |row| partners[row] == NONE);
            let (changed, in_place) = (changed[side].clone(), in_place[side].clone());
            let stops = match side {
                0 => stops::of(&lone, &RowSet::default()),
                _ => stops::of(&table.all_rows().without(&in_place), &changed),
            };
            let key = keys[side].clone();
            Half { table, key, partners, column_partners, lone, changed, in_place, stops }
        });
        Ok(Self { halves, columns, notices })
    }

    fn half(&self, version: Version) -> &Half {
        &self.halves[version as usize]
    }

    /// One of the tables.
    pub fn table(&self, version: Version) -> &Table {
        &self.half(version).table
    }

    pub(in crate::table) fn key(&self, version: Version) -> &[usize] {
        &self.half(version).key
    }

    /// The columns of both tables, in the new one's order.
    pub fn columns(&self) -> &[ColumnPair] {
        &self.columns
    }

    /// What a person should know about how the tables were compared.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Counts the differences. With none, it is the default.
    pub fn tally(&self) -> Tally {
        let [old, new] = &self.halves;
        let columns =
            |test: fn(&ColumnPair) -> bool| self.columns.iter().filter(|it| test(it)).count();
        Tally {
            rows_added: new.lone.len(),
            rows_removed: old.lone.len(),
            rows_changed: new.changed.len(),
            rows_moved: new.partners.len() - new.lone.len() - new.in_place.len(),
            columns_added: columns(|pair| pair.old.is_none()),
            columns_removed: columns(|pair| pair.new.is_none()),
            columns_renamed: columns(|pair| pair.is_renamed),
            columns_moved: columns(|pair| pair.is_moved),
        }
    }

    /// Whether the tables have the same cells in the same places.
    pub fn is_empty(&self) -> bool {
        self.tally() == Tally::default()
    }

    /// Where the other table has a row.
    pub fn partner(&self, version: Version, row: usize) -> Option<usize> {
        self.half(version).partners.get(row).filter(|it| **it != NONE).map(|it| *it as usize)
    }

    /// Where the other table has a column.
    pub fn column_partner(&self, version: Version, column: usize) -> Option<usize> {
        *self.half(version).column_partners.get(column)?
    }

    /// The position in the other table that is level with a row: its partner if it is in place, and
    /// else the next row that is.
    pub fn level_with(&self, version: Version, row: usize) -> usize {
        let other = self.half(version.other());
        other.in_place.nth(self.half(version).in_place.rank(row)).unwrap_or(other.partners.len())
    }

    /// Whether the other table has rows of its own that would come just above this position.
    pub fn lacks_rows_above(&self, version: Version, row: usize) -> bool {
        let (own, end) = (self.half(version), self.level_with(version, row));
        (own.in_place.contains(row) || row == own.partners.len())
            && !self.half(version.other()).lone.within(self.gap_start(version, row)..end).is_empty()
    }

    /// The position in the other table just after the last row in place that is above `row`.
    fn gap_start(&self, version: Version, row: usize) -> usize {
        let above = self.half(version).in_place.rank(row).checked_sub(1);
        above.and_then(|rank| self.half(version.other()).in_place.nth(rank)).map_or(0, |it| it + 1)
    }

    /// How a row differs. One that has changed and moved counts as changed.
    pub fn of_row(&self, version: Version, row: usize) -> Option<Difference> {
        let half = self.half(version);
        match () {
            () if half.lone.contains(row) => Some(lone(version)),
            () if half.changed.contains(row) => Some(Difference::Changed),
            () => self.is_moved(version, row).then_some(Difference::Moved),
        }
    }

    pub(in crate::table) fn is_moved(&self, version: Version, row: usize) -> bool {
        self.partner(version, row).is_some() && !self.half(version).in_place.contains(row)
    }

    /// How a cell of `cells`, which is the row at `row`, differs. It is cheap enough to ask of every
    /// visible cell.
    pub fn of_cell(
        &self,
        version: Version,
        row: usize,
        cells: &Row<'_>,
        column: usize,
    ) -> Option<Difference> {
        let Some((partner, across)) =
            self.partner(version, row).zip(self.column_partner(version, column))
        else {
            return Some(lone(version));
        };
        let differs = |other: Row<'_>| other.exact(across) != cells.exact(column);
        let is_changed = self.half(version).changed.contains(row)
            && self.table(version.other()).row(partner).is_ok_and(differs);
        is_changed.then_some(Difference::Changed)
    }

    /// Every row in the new table's order, with the removed ones where they were.
    pub(in crate::table) fn lines(&self) -> impl Iterator<Item = Line> + '_ {
        let ([old, new], mut at) = (&self.halves, [0, 0]);
        std::iter::from_fn(move || {
            while at[0] < old.partners.len() && !old.in_place.contains(at[0]) {
                at[0] += 1;
                if old.lone.contains(at[0] - 1) {
                    return Some(Line { old: Some(at[0] - 1), new: None });
                }
            }
            let row = Some(at[1]).filter(|row| *row < new.partners.len())?;
            at = [at[0] + usize::from(new.in_place.contains(row)), row + 1];
            Some(Line { old: self.partner(Version::New, row), new: Some(row) })
        })
    }
}

fn lone(version: Version) -> Difference {
    if version == Version::Old { Difference::Removed } else { Difference::Added }
}
