//! Edits as plain data, and applying one to a snapshot.

mod cells;
mod columns;
mod rows;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::column::Rule;
use super::snapshot::{State, Step};
use super::sort::Reading;
use super::{
    Dialect, Encoding, Error, Kept, Pattern, Remark, Result, RowSet, SortAs, SortOrder, Spacing,
    Table, Watch, sort,
};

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
    /// Sorts all but the `kept` rows. It can fail with [`Error::AmbiguousDates`](super::Error).
    Sort {
        column: usize,
        order: SortOrder,
        read_as: SortAs,
        #[serde(default)]
        kept: Kept,
    },
    /// Deletes those of `rows` that equal an earlier one of them in all of `columns`.
    Dedupe {
        rows: RowSet,
        columns: Vec<usize>,
        #[serde(default)]
        likeness: Likeness,
    },
    /// Deletes those of `rows` that hold nothing but white space.
    RemoveEmptyRows { rows: RowSet },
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
    /// Changes how the table is saved from now on, and no cell. `dialect.header_row` is ignored.
    /// Every row gets `dialect.line_end` if that differs from the present one, or if
    /// `unify_line_ends` is set. UTF-16 always gets a BOM, and a code page never. A new
    /// delimiter does not inherit the old one's spacing.
    Convert { dialect: Dialect, unify_line_ends: bool },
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
    pub(super) fn apply(self, text: &str) -> String {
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

    /// Whether this may take neighbouring cells away from each other.
    fn parts_columns(&self, table: &Table) -> bool {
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
            Self::Sort { .. } => false,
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

impl Table {
    /// The table after `edit`. If that changes nothing, it is the [same](Table::same) snapshot.
    pub fn apply(&self, edit: &Edit, watch: &dyn Watch) -> Result<Self> {
        self.apply_counted(edit, watch).map(|(table, _)| table)
    }

    /// Like [`Table::apply`], and also how many cells, rows or columns the edit changed, added,
    /// moved or removed, whichever it works on. A `Set` or `FillDown` of more than ten thousand
    /// cells counts them all, changed or not. The count is 0 only if nothing changed.
    pub fn apply_counted(&self, edit: &Edit, watch: &dyn Watch) -> Result<(Self, usize)> {
        self.apply_as(edit, None, watch)
    }

    /// Like [`Table::apply`], and also what a person should know about the result of a sort.
    pub fn apply_remarked(&self, edit: &Edit, watch: &dyn Watch) -> Result<(Self, Vec<Remark>)> {
        let mut remarks = Vec::new();
        self.draft(edit, None, &mut remarks, watch).map(|(table, _)| (table, remarks))
    }

    /// Like [`Table::apply_counted`], and adds to `remarks` what a person should know about the
    /// result of a sort.
    pub fn apply_noting(
        &self,
        edit: &Edit,
        remarks: &mut Vec<Remark>,
        watch: &dyn Watch,
    ) -> Result<(Self, usize)> {
        self.draft(edit, None, remarks, watch)
    }

    /// Applies an edit, with a sort's reading given if it is being replayed.
    pub(super) fn apply_as(
        &self,
        edit: &Edit,
        reading: Option<Reading>,
        watch: &dyn Watch,
    ) -> Result<(Self, usize)> {
        self.draft(edit, reading, &mut Vec::new(), watch)
    }

    fn draft(
        &self,
        edit: &Edit,
        reading: Option<Reading>,
        remarks: &mut Vec<Remark>,
        watch: &dyn Watch,
    ) -> Result<(Self, usize)> {
        self.check_whole()?;
        if let Some(warning) = &self.0.base.split_value
            && edit.parts_columns(self)
        {
            return Err(Error::Refused(format!(
                "This could cut through a value. {warning}. To go on with the cells as they are, \
                 reopen the file with its quote given (--quote {})",
                super::detect::quote_name(self.0.base.dialect.quote)
            )));
        }
        let step = self.0.steps() + 1;
        let mut draft =
            Draft { old: self, new: State::clone(&self.0), step, reading, remarks, watch };
        let count = draft.apply(edit)?;
        if count == 0 {
            return Ok((self.clone(), 0));
        }
        let (reading, previous) = (draft.reading, self.0.history.clone());
        draft.new.history =
            Some(Arc::new(Step { edit: edit.clone(), reading, number: step, previous }));
        Ok((Self(Arc::new(draft.new)), count))
    }
}

/// A snapshot being made. Each method returns the count for [`Table::apply_counted`].
struct Draft<'a> {
    old: &'a Table,
    new: State,
    step: usize,
    reading: Option<Reading>,
    remarks: &'a mut Vec<Remark>,
    watch: &'a dyn Watch,
}

impl Draft<'_> {
    fn apply(&mut self, edit: &Edit) -> Result<usize> {
        match edit {
            Edit::Set { rows, columns, value } => self.set(rows, columns, value),
            Edit::Paste { rows, columns, cells } => self.paste(rows, columns, cells),
            Edit::FillDown { rows, columns } => self.fill_down(rows, columns),
            Edit::Replace { rows, columns, pattern, with } => {
                self.change(rows, columns, Rule::Replace(pattern.clone(), with.clone()))
            }
            Edit::Trim { rows, columns } => self.change(rows, columns, Rule::Trim),
            Edit::ChangeCase { rows, columns, case } => {
                self.change(rows, columns, Rule::Case(*case))
            }
            Edit::InsertRows { at, count } => self.insert_rows(*at, *count),
            Edit::DuplicateRows { rows } => self.duplicate_rows(rows),
            Edit::DeleteRows { rows } => self.delete_rows(rows),
            Edit::MoveRows { rows, to } => self.move_rows(rows, *to),
            &Edit::Sort { column, order, read_as, kept } => {
                self.old.check_columns(&[column])?;
                let (state, reading) = (&self.old.0, &mut self.reading);
                let request = sort::Request { column, order, read_as, kept };
                let sorted = sort::sorted(state, request, reading, self.remarks, self.watch)?;
                Ok(sorted.map_or(0, |(order, moved)| {
                    self.new.order = order;
                    moved
                }))
            }
            Edit::Dedupe { rows, columns, likeness } => self.dedupe(rows, columns, *likeness),
            Edit::RemoveEmptyRows { rows } => self.remove_empty_rows(rows),
            Edit::InsertColumn { at, name } => self.insert_columns(*at, std::slice::from_ref(name)),
            Edit::RenameColumn { column, name } => self.rename_column(*column, name),
            Edit::DeleteColumns { columns } => self.delete_columns(columns),
            Edit::MoveColumn { column, to } => self.move_column(*column, *to),
            Edit::SplitColumn { column, separator, parts } => {
                self.split_column(*column, separator, *parts)
            }
            Edit::MergeColumns { columns, separator } => self.merge_columns(columns, separator),
            Edit::Convert { dialect, unify_line_ends } => self.convert(*dialect, *unify_line_ends),
        }
    }

    fn convert(&mut self, mut dialect: Dialect, unify_line_ends: bool) -> Result<usize> {
        let old = &self.old.0;
        dialect.bom |= dialect.encoding == Encoding::MARKED_UTF_8;
        dialect.encoding = dialect.encoding.unmarked();
        if dialect.delimiter != old.dialect.delimiter && dialect.spacing == old.dialect.spacing {
            dialect.spacing = Spacing::None;
        }
        dialect.check()?;
        dialect.header_row = old.dialect.header_row;
        dialect.bom = match super::utf16::is_utf16(dialect.encoding) {
            true => dialect.bom || dialect.encoding != old.dialect.encoding,
            false => dialect.bom && dialect.encoding == Encoding::UTF_8,
        };
        self.new.dialect = dialect;
        self.new.unifies_line_ends |= unify_line_ends || dialect.line_end != old.dialect.line_end;
        Ok(usize::from(
            dialect != old.dialect || self.new.unifies_line_ends != old.unifies_line_ends,
        ))
    }
}
