//! The table: an immutable snapshot of a file and the edits made to it.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::column::EditedCells;
use super::{ColumnState, Edit, HEADER, MemberIds, Misreads, RowOrder, SortReading};
use crate::table::read::{Base, Dialect, Doubt, Import, Warning};
use crate::table::support::{Budget, Error, Result, RowSet, Stamp};

/// A table at one moment. Cloning takes constant time, and [`Table::apply`] makes a new snapshot
/// that shares most of its memory with this one.
///
/// Rows and columns are addressed by position, from 0. The header is not a row.
#[derive(Clone)]
pub struct Table(pub(in crate::table) Arc<State>);

/// A row's identity. It follows the row through edits and undo, and is never used for another.
/// It means nothing to a table that was opened separately.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RowId(pub(in crate::table) u32);

/// A column's identity, like [`RowId`]. The columns of a file get the same ids each time it opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ColumnId(pub(in crate::table) u32);

#[derive(Clone)]
pub(in crate::table) struct State {
    pub base: Arc<Base>,
    pub order: RowOrder,
    pub members: MemberIds,
    pub columns: Arc<Vec<ColumnState>>,
    pub cells: EditedCells,
    /// For each duplicated row, the row of the file whose bytes it shares.
    pub copies: imbl::OrdMap<u32, u32>,
    pub names: Arc<Vec<String>>,
    pub header_width: usize,
    /// The dialect to write.
    pub dialect: Dialect,
    /// Whether every row gets the dialect's line end in place of its own.
    pub unifies_line_ends: bool,
    pub history: Option<Arc<AppliedEdit>>,
    pub budget: Budget,
    pub misreads: Misreads,
}

/// The last edit that made a snapshot, and those before it.
pub(in crate::table) struct AppliedEdit {
    pub edit: Edit,
    /// How a sort read its column. A replay must not guess again.
    pub reading: Option<SortReading>,
    /// Counted from 1.
    pub number: usize,
    pub previous: Option<Arc<AppliedEdit>>,
}

impl Drop for AppliedEdit {
    /// Unlinks in a loop: dropping a long history by recursion would overflow the stack.
    fn drop(&mut self) {
        let mut previous = self.previous.take();
        while let Some(mut step) = previous.and_then(Arc::into_inner) {
            previous = step.previous.take();
        }
    }
}

impl State {
    /// The number of edits since the file was read.
    pub fn steps(&self) -> usize {
        self.history.as_ref().map_or(0, |step| step.number)
    }

    pub fn has_header(&self) -> bool {
        self.dialect.header_row > 0
    }

    /// The row of the file that the row with this id was read or copied from.
    #[inline]
    pub fn origin(&self, id: u32) -> Option<usize> {
        match (id as usize) < self.base.rows {
            true => Some(id as usize),
            false => self.copies.get(&id).map(|&origin| origin as usize),
        }
    }

    /// The ids of the rows at `positions`.
    pub fn id_set(&self, positions: &RowSet) -> RowSet {
        if positions.len() == self.order.len() {
            self.members.of(&self.order).clone()
        } else {
            self.order.id_set(positions)
        }
    }

    /// Works out the names again after a change to the columns.
    pub fn name_columns(&mut self) {
        self.header_width = self.columns.len();
        let all = 0..self.columns.len();
        if self.has_header() {
            let header = self.row_from(HEADER, self.base.header.clone());
            let names = all.map(|column| header.cell(column).into_owned()).collect();
            (self.header_width, self.names) = (header.field_count(), Arc::new(names));
        } else {
            self.names = Arc::new(all.map(letters).collect());
        }
    }

    /// How messages refer to a column.
    pub fn label(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty() && name.len() <= 200) {
            Some(name) => format!("\"{name}\""),
            None => format!("#{}", column.saturating_add(1)),
        }
    }
}

/// `A` to `Z`, then `AA`.
pub(in crate::table) fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

impl Table {
    pub(in crate::table) fn from_base(base: impl Into<Arc<Base>>) -> Self {
        let base: Arc<Base> = base.into();
        let mut state = State {
            order: RowOrder::run(0..base.rows as u32),
            members: MemberIds::default(),
            columns: Arc::new((0..base.width as u32).map(ColumnState::new).collect()),
            cells: EditedCells::default(),
            copies: imbl::OrdMap::new(),
            names: Arc::default(),
            header_width: 0,
            dialect: base.dialect,
            unifies_line_ends: false,
            history: None,
            misreads: Misreads::default(),
            budget: Budget::new(base.tuning.budget, base.tuning.disk),
            base,
        };
        state.name_columns();
        Self(Arc::new(state))
    }

    /// Sets the memory that one job works in, for this snapshot and all that are related to it.
    /// Sorts, dedupes, joins, groups and saves put what does not fit in temporary files.
    pub fn set_memory_budget(&self, bytes: usize) {
        self.0.budget.set(bytes);
    }

    /// Whether the two are the very same snapshot. It takes constant time.
    pub fn same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is the last clone of its snapshot, so that dropping it frees that.
    pub fn is_last(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    /// Whether the two come from one reading of a file, so that they agree on ids.
    pub fn is_related(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.base, &other.0.base)
    }

    /// Whether the two have the same rows in the same order. It takes constant time.
    pub fn same_rows(&self, other: &Self) -> bool {
        self.is_related(other) && self.0.order.same(&other.0.order)
    }

    /// The number of data rows. Blank lines count, except those that end a file of several columns.
    pub fn row_count(&self) -> usize {
        self.0.order.len()
    }

    /// Every row.
    pub fn all_rows(&self) -> RowSet {
        RowSet::all(self.row_count())
    }

    /// The number of columns, enough for the widest row.
    pub fn column_count(&self) -> usize {
        self.0.columns.len()
    }

    /// Every column.
    pub fn all_columns(&self) -> Vec<usize> {
        (0..self.column_count()).collect()
    }

    /// How many of the columns the header has; all of them if there is no header.
    pub fn header_width(&self) -> usize {
        self.0.header_width
    }

    /// Whether the names come from a header row, and are not just letters.
    pub fn has_header(&self) -> bool {
        self.0.has_header()
    }

    /// A column's name: empty past the header's width, and `A`, `B`... if there is no header.
    pub fn column_name(&self, column: usize) -> &str {
        self.0.names.get(column).map_or("", String::as_str)
    }

    /// The name of each column.
    pub fn column_names(&self) -> &[String] {
        &self.0.names
    }

    /// The id of the row at a position.
    pub fn row_id(&self, row: usize) -> Option<RowId> {
        self.0.order.id(row).map(RowId)
    }

    /// Where a row is now, unless it was deleted. After a sort of ten million rows this takes
    /// about a millisecond, so ask once per edit and not once per cell.
    pub fn row_position(&self, id: RowId) -> Option<usize> {
        self.0.order.position(id.0)
    }

    /// The id of the column at a position.
    pub fn column_id(&self, column: usize) -> Option<ColumnId> {
        self.0.columns.get(column).map(|column| ColumnId(column.id))
    }

    /// Where a column is now, unless it was deleted.
    pub fn column_position(&self, id: ColumnId) -> Option<usize> {
        match self.0.columns.get(id.0 as usize) {
            Some(column) if column.id == id.0 => Some(id.0 as usize),
            _ => self.0.columns.iter().position(|column| column.id == id.0),
        }
    }

    /// The dialect the table is saved in: the file's own, until an [`Edit::Convert`].
    pub fn dialect(&self) -> &Dialect {
        &self.0.dialect
    }

    /// The guesses about the dialect that may be wrong.
    pub fn doubts(&self) -> &[Doubt] {
        &self.0.base.doubts
    }

    /// What was wrong in the file when it was read.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.base.warnings
    }

    /// How the table was got out of a file that is compressed or in another format.
    pub fn import(&self) -> &Import {
        &self.0.base.import
    }

    /// The size of the file when it was read, once unpacked.
    pub fn byte_len(&self) -> u64 {
        self.0.base.byte_len
    }

    /// The stamp of the file when it was read, if it was a regular file.
    pub fn stamp(&self) -> Option<Stamp> {
        self.0.base.stamp
    }

    /// Whether this is a [preview](Table::preview) of a longer file. It refuses edits and saves.
    pub fn is_partial(&self) -> bool {
        self.0.base.is_partial
    }

    pub(in crate::table) fn check_whole(&self) -> Result<()> {
        match self.is_partial() {
            true => Err(Error::Refused("The file is still being read. Wait for it to open".into())),
            false => Ok(()),
        }
    }

    pub(in crate::table) fn check_rows(&self, rows: &RowSet) -> Result<()> {
        match rows.last() {
            Some(last) if last >= self.row_count() => Err(no_such("row", last, self.row_count())),
            _ => Ok(()),
        }
    }

    pub(in crate::table) fn check_columns(&self, columns: &[usize]) -> Result<()> {
        match columns.iter().find(|&&column| column >= self.column_count()) {
            Some(&column) => Err(no_such("column", column, self.column_count())),
            None => Ok(()),
        }
    }
}

/// The error for a position past the end.
pub(in crate::table) fn no_such(what: &str, position: usize, count: usize) -> Error {
    let (number, plural) = (position.saturating_add(1), if count == 1 { "" } else { "s" });
    Error::Refused(format!("There is no {what} {number}: the table has {count} {what}{plural}"))
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({} rows, {} columns)", self.row_count(), self.column_count())
    }
}
