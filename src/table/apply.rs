//! Applying an [`Edit`] to a snapshot, which makes the next one.

mod added;
mod cells;
mod columns;
mod compute;
mod patterns;
mod rows;
mod sort_by;
mod stored;

use std::sync::Arc;

use crate::table::model::{AppliedEdit, Edit, Rule, SortReading, State, Table};
use crate::table::query::{Remark, SortRequest, sorted};
use crate::table::read::{Dialect, Encoding, Spacing, detect, utf16};
use crate::table::support::{Error, Result, RowSet, Unwatched, Watch};

impl Table {
    /// The table after `edit`. If that changes nothing, it is the [same](Table::same) snapshot.
    pub fn apply(&self, edit: &Edit, watch: &dyn Watch) -> Result<Self> {
        self.apply_noting(edit, &mut Vec::new(), watch).map(|(table, _)| table)
    }

    /// Like [`Table::apply`], and also how many cells, rows or columns the edit changed, added,
    /// moved or removed, whichever it works on. A `Set` or `FillDown` of more than ten thousand
    /// cells counts them all, changed or not. The count is 0 only if nothing changed.
    ///
    /// It adds to `remarks` what a person should know about the result.
    pub fn apply_noting(
        &self,
        edit: &Edit,
        remarks: &mut Vec<Remark>,
        watch: &dyn Watch,
    ) -> Result<(Self, usize)> {
        self.apply_as(edit, None, remarks, watch)
    }

    /// A table to look at and never to keep: a split or a merge is made of the `sample` rows
    /// alone, and any other edit whole.
    pub fn sketch(&self, edit: &Edit, sample: &RowSet) -> Result<Self> {
        self.check_whole()?;
        let mut draft = NextState {
            old: self,
            new: State::clone(&self.0),
            step: self.0.steps() + 1,
            reading: None,
            remarks: &mut Vec::new(),
            watch: &Unwatched,
            sample: Some(sample),
        };
        draft.apply(edit)?;
        Ok(Self(Arc::new(draft.new)))
    }

    /// Applies an edit, with a sort's reading given if it is being replayed.
    pub(super) fn apply_as(
        &self,
        edit: &Edit,
        reading: Option<SortReading>,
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
                detect::quote_name(self.0.base.dialect.quote)
            )));
        }
        if let Edit::SortBy { keys, kept } = edit {
            return self.sort_by(keys, *kept, remarks, watch);
        }
        let step = self.0.steps() + 1;
        let mut draft = NextState {
            old: self,
            new: State::clone(&self.0),
            step,
            reading,
            remarks,
            watch,
            sample: None,
        };
        let count = self.0.misreads.refuse(|| draft.apply(edit))?;
        if count == 0 {
            return Ok((self.clone(), 0));
        }
        let (reading, previous) = (draft.reading, self.0.history.clone());
        draft.new.history =
            Some(Arc::new(AppliedEdit { edit: edit.clone(), reading, number: step, previous }));
        Ok((Self(Arc::new(draft.new)), count))
    }
}

/// A snapshot being made. Each method returns the count for [`Table::apply_noting`].
struct NextState<'a> {
    old: &'a Table,
    new: State,
    step: usize,
    reading: Option<SortReading>,
    remarks: &'a mut Vec<Remark>,
    watch: &'a dyn Watch,
    /// The only rows that a split or a merge reads and changes, for [`Table::sketch`].
    sample: Option<&'a RowSet>,
}

impl NextState<'_> {
    fn apply(&mut self, edit: &Edit) -> Result<usize> {
        match edit {
            Edit::Set { rows, columns, value } => self.set(rows, columns, value),
            Edit::Paste { rows, columns, cells } => self.paste(rows, columns, cells),
            Edit::FillDown { rows, columns } => self.fill_down(rows, columns),
            Edit::FillSeries { rows, columns, order } => self.fill_series(rows, columns, *order),
            Edit::MergeSpellings { rows, column, into } => {
                self.merge_spellings(rows, *column, into.as_deref())
            }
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
                let request = SortRequest { column, order, read_as, kept };
                let sorted = sorted(state, request, reading, self.remarks, self.watch)?;
                Ok(sorted.map_or(0, |(order, moved)| {
                    self.new.order = order;
                    moved
                }))
            }
            Edit::SortBy { .. } => unreachable!("it is applied as a sort for each key"),
            Edit::Dedupe { rows, columns, likeness } => self.dedupe(rows, columns, *likeness),
            Edit::Join(joined) => self.join(joined),
            Edit::Append(appended) => self.append(appended),
            Edit::RemoveEmptyRows { rows } => self.remove_empty_rows(rows),
            Edit::InsertColumn { at, name } => self.insert_columns(*at, std::slice::from_ref(name)),
            Edit::RenameColumn { column, name } => self.rename_column(*column, name),
            Edit::DeleteColumns { columns } => self.delete_columns(columns),
            Edit::MoveColumn { column, to } => self.move_column(*column, *to),
            Edit::SplitColumn { column, separator, parts } => {
                self.split_column(*column, separator, *parts)
            }
            Edit::MergeColumns { columns, separator } => self.merge_columns(columns, separator),
            Edit::ComputeColumn { rows, name, expression, on_error } => {
                self.compute_column(rows, name, (expression, *on_error))
            }
            Edit::ComputeCells { rows, columns, expression, on_error } => {
                self.compute_cells(rows, columns, (expression, *on_error))
            }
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
        dialect.bom = match utf16::is_utf16(dialect.encoding) {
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
