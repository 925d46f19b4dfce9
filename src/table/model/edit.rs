//! Edits as plain data.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Appended, Joined, Pattern, Table};
use crate::table::read::Dialect;
use crate::table::support::{Error, Result, RowSet};
use crate::table::value::{DateOrder, Scale};

/// A change to a table. Positions are those of the snapshot that it is applied to.
///
/// Crash journals store these, so the names of the variants and fields must not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Edit {
    /// Gives every cell of `rows` and `columns` the one `value`. An empty value clears them.
    Set { rows: RowSet, columns: Vec<usize>, value: String },
    /// Puts line `i` of `cells` in the `i`th of `rows`, and its `j`th value in the `j`th of
    /// `columns`. Pass the visible rows and columns from the cursor on: where they run out, rows
    /// and columns are added at the end of the table.
    Paste { rows: RowSet, columns: Vec<usize>, cells: Vec<Vec<String>> },
    /// Copies the cells of the first of `rows` into the others.
    FillDown { rows: RowSet, columns: Vec<usize> },
    /// Continues, in each column, the filled cells at the top of `rows` through the others.
    FillSeries { rows: RowSet, columns: Vec<usize>, order: Option<DateOrder> },
    /// Gives each of [`Table::clusters`] its commonest spelling, or only that of `into` this one.
    MergeSpellings { rows: RowSet, column: usize, into: Option<String> },
    /// Replaces every match in `rows` and `columns`; see [`Pattern::replace`].
    Replace { rows: RowSet, columns: Vec<usize>, pattern: Pattern, with: String },
    /// Removes the white space around each cell.
    Trim { rows: RowSet, columns: Vec<usize> },
    /// Changes the case of each cell.
    ChangeCase { rows: RowSet, columns: Vec<usize>, case: Case },
    /// Inserts `count` blank rows, the first at position `at`.
    InsertRows { at: usize, count: usize },
    /// Inserts a copy of `rows` below the last of them.
    DuplicateRows { rows: RowSet },
    /// Deletes `rows`.
    DeleteRows { rows: RowSet },
    /// Moves `rows` together, so that the first of them ends at position `to`.
    MoveRows { rows: RowSet, to: usize },
    /// Sorts all but the `kept` rows. It can fail with [`Error::AmbiguousDates`].
    Sort {
        column: usize,
        order: SortOrder,
        read_as: SortAs,
        #[serde(default)]
        kept: Kept,
    },
    /// Sorts by the first key, equal rows by the second, and so on.
    SortBy { keys: Vec<SortKey>, kept: Kept },
    /// Deletes those of `rows` that equal an earlier one of them in all of `columns`.
    Dedupe {
        rows: RowSet,
        columns: Vec<usize>,
        #[serde(default)]
        likeness: Likeness,
    },
    /// Deletes those of `rows` that hold nothing but white space.
    RemoveEmptyRows { rows: RowSet },
    /// Adds columns from another table; see [`Table::join`].
    Join(Arc<Joined>),
    /// Adds rows from other tables; see [`Table::append`].
    Append(Arc<Appended>),
    /// Inserts a blank column at position `at`. Without a header, `name` is not used.
    InsertColumn { at: usize, name: String },
    /// Renames a column. It is refused in a file with no header.
    RenameColumn { column: usize, name: String },
    /// Deletes `columns`. One must remain.
    DeleteColumns { columns: Vec<usize> },
    /// Moves a column so that it ends at position `to`.
    MoveColumn { column: usize, to: usize },
    /// Splits a column at `separator`, into at most `parts` if that is given. The column keeps the
    /// first part, and new ones after it, named `name 2`, `name 3`..., take the rest.
    SplitColumn { column: usize, separator: String, parts: Option<usize> },
    /// Joins the cells of `columns` that are not empty into the first, and deletes the others.
    MergeColumns { columns: Vec<usize>, separator: String },
    /// Adds a last column with the value of `expression` in each of `rows`.
    ComputeColumn { rows: RowSet, name: String, expression: String, on_error: OnError },
    /// Gives each cell of `rows` and `columns` the value of `expression`, in which it is `value`.
    ComputeCells { rows: RowSet, columns: Vec<usize>, expression: String, on_error: OnError },
    /// Changes how the table is saved from now on, and no cell. `dialect.header_row` is ignored.
    /// Every row gets `dialect.line_end` if that differs from the present one, or if
    /// `unify_line_ends` is set. UTF-16 always gets a BOM, and a code page never. A new
    /// delimiter does not inherit the old one's spacing.
    Convert { dialect: Dialect, unify_line_ends: bool },
}

/// One column of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SortKey {
    /// Its position.
    pub column: usize,
    /// Its direction.
    pub order: SortOrder,
    /// How its cells are read.
    pub read_as: SortAs,
}

/// What becomes of a cell for which an expression has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OnError {
    /// The whole edit is refused.
    Fail,
    /// The cell is empty.
    Empty,
}

/// The direction of a sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortOrder {
    /// Lowest first.
    #[default]
    Ascending,
    /// Highest first.
    Descending,
}

/// How a sort reads the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortAs {
    /// As numbers, dates or times if most of the cells are, else alphabetically.
    #[default]
    Auto,
    /// By their bytes, in lower case.
    Text,
    /// Alphabetically, with runs of digits by value.
    Natural,
    /// As numbers, with the decimal mark that the column uses.
    Number,
    /// As dates, in the order that the column uses.
    Date,
    /// As dates with the day first.
    Dmy,
    /// As dates with the month first.
    Mdy,
}

/// The rows at either end of the table that a sort leaves where they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Kept {
    /// How many at the top.
    pub first: usize,
    /// How many at the foot.
    pub last: usize,
}

impl Kept {
    /// The positions of the other rows.
    pub(in crate::table) fn between(self, rows: usize) -> Result<Range<usize>> {
        match self.first.saturating_add(self.last) {
            kept if kept > rows && rows > 0 => Err(Error::Refused(format!(
                "Cannot keep {kept} rows in place: the table has {rows}"
            ))),
            _ => Ok(self.first.min(rows)..rows.saturating_sub(self.last)),
        }
    }
}

/// How a sort read its column, as journals store it. All but `On` are from release 0.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::table) enum SortReading {
    On(Scale),
    Text,
    Natural,
    PointNumber,
    CommaNumber,
    Ymd,
    Dmy,
    Mdy,
}

/// The differences that two cells may have and still be duplicates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Likeness {
    /// Upper and lower case.
    pub ignore_case: bool,
    /// White space around the text.
    pub trim: bool,
}

/// The case to give to text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Case {
    /// `NEW YORK`.
    Upper,
    /// `new york`.
    Lower,
    /// `New York`.
    Title,
}

impl Case {
    pub(in crate::table) fn apply(self, text: &str) -> String {
        match self {
            Self::Upper => text.to_uppercase(),
            Self::Lower => text.to_lowercase(),
            Self::Title => {
                let (mut title, mut in_word) = (String::with_capacity(text.len()), false);
                for c in text.to_lowercase().chars() {
                    if in_word {
                        title.push(c)
                    } else {
                        title.extend(c.to_uppercase())
                    }
                    let joins = matches!(c, '\'' | '’' | '\u{300}'..='\u{36F}');
                    in_word = c.is_alphanumeric() || in_word && joins;
                }
                title
            }
        }
    }
}

impl Edit {
    /// Sets one cell.
    pub fn set_cell(row: usize, column: usize, value: impl Into<String>) -> Self {
        Self::Set { rows: RowSet::single(row), columns: vec![column], value: value.into() }
    }

    /// The keys that it sorts by, if it is a sort.
    pub fn sort_keys(&self) -> Vec<SortKey> {
        match self {
            &Self::Sort { column, order, read_as, .. } => vec![SortKey { column, order, read_as }],
            Self::SortBy { keys, .. } => keys.clone(),
            _ => Vec::new(),
        }
    }

    /// Whether this may take neighbouring cells away from each other.
    pub(in crate::table) fn parts_columns(&self, table: &Table) -> bool {
        match self {
            Self::InsertColumn { at, .. } => (1..table.column_count()).contains(at),
            Self::DeleteColumns { .. }
            | Self::MoveColumn { .. }
            | Self::SplitColumn { .. }
            | Self::MergeColumns { .. } => true,
            _ => false,
        }
    }

    /// Whether applying this takes a few milliseconds at most, so that it needs no job.
    pub fn is_quick(&self, table: &Table) -> bool {
        let base = &table.0.base;
        let reads = |rows: usize, columns: usize| {
            rows.saturating_mul(columns.max(1)) <= base.tuning.eager
                && (rows == 1 || rows.saturating_mul(base.row_bytes()) <= base.tuning.chunk * 8)
        };
        match self {
            Self::Set { rows, columns, .. }
            | Self::FillDown { rows, columns }
            | Self::FillSeries { rows, columns, .. }
            | Self::Replace { rows, columns, .. }
            | Self::Trim { rows, columns }
            | Self::ChangeCase { rows, columns, .. }
            | Self::Dedupe { rows, columns, .. } => reads(rows.len(), columns.len()),
            Self::Paste { cells, .. } => {
                reads(cells.len(), cells.iter().map(Vec::len).max().unwrap_or(0))
            }
            Self::DuplicateRows { rows } | Self::RemoveEmptyRows { rows } => {
                rows.len() == 1 || reads(rows.len(), table.column_count())
            }
            Self::DeleteRows { rows } | Self::MoveRows { rows, .. } => {
                rows.len() == rows.bounds().len() || rows.bounds().len() <= base.tuning.eager * 16
            }
            // Even a small sort uses the thread pool, which a long job may be holding.
            Self::Sort { .. } | Self::SortBy { .. } => false,
            Self::MergeSpellings { rows, .. } => reads(rows.len(), 8),
            Self::Join(_) | Self::Append(_) => false,
            // Cells all over the table show how a column is written, however few are computed.
            Self::ComputeColumn { .. } => reads(table.row_count(), 8),
            Self::ComputeCells { columns, .. } => reads(table.row_count(), 8 * columns.len()),
            Self::SplitColumn { .. } => reads(table.row_count(), 8),
            Self::MergeColumns { columns, .. } => reads(table.row_count(), columns.len()),
            Self::InsertRows { .. }
            | Self::InsertColumn { .. }
            | Self::RenameColumn { .. }
            | Self::DeleteColumns { .. }
            | Self::MoveColumn { .. }
            | Self::Convert { .. } => true,
        }
    }
}
