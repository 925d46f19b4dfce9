//! One row of a snapshot, whose cells are decoded only when asked for.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::column::EditedCells;
use super::{ColumnState, RowId, Rule, State, Table, no_such};
use crate::table::read::{Fields, Record};
use crate::table::support::Result;

/// The id under which the header's cells are edited.
pub(in crate::table) const HEADER: u32 = u32::MAX;

/// One row of a [`Table`].
pub struct Row<'a> {
    pub(in crate::table) state: &'a State,
    pub(in crate::table) id: u32,
    held: RowBytes<'a>,
    /// Whether any of its cells was set one by one.
    pub(in crate::table) is_edited: bool,
}

enum RowBytes<'a> {
    Borrowed(Fields<'a>),
    Shared(Arc<Record>),
}

impl State {
    #[inline]
    pub fn is_edited(&self, id: u32) -> bool {
        !self.cells.is_empty() && self.cells.get_next(&(id, 0)).is_some_and(|(key, _)| key.0 == id)
    }

    /// Whether any of these rows is edited. It saves asking of each.
    pub fn has_edits(&self, ids: Range<usize>) -> bool {
        self.cells
            .get_next(&(ids.start as u32, 0))
            .is_some_and(|(key, _)| (key.0 as usize) < ids.end)
    }

    #[inline]
    pub fn row_over<'a>(&'a self, id: u32, fields: Fields<'a>) -> Row<'a> {
        self.row_among(true, id, fields)
    }

    /// A row of some for which [`State::has_edits`] has been asked.
    #[inline(always)]
    pub fn row_among<'a>(&'a self, has_edits: bool, id: u32, fields: Fields<'a>) -> Row<'a> {
        let is_edited = has_edits && self.is_edited(id);
        Row { state: self, id, held: RowBytes::Borrowed(fields), is_edited }
    }

    pub fn row_from(&self, id: u32, record: Option<Arc<Record>>) -> Row<'_> {
        let held = record.map_or(RowBytes::Borrowed(Fields::default()), RowBytes::Shared);
        Row { state: self, id, held, is_edited: self.is_edited(id) }
    }

    pub fn row(&self, id: u32) -> Result<Row<'_>> {
        Ok(self.row_from(id, self.origin(id).map(|origin| self.base.record(origin)).transpose()?))
    }
}

impl Table {
    /// The row at a position. It is cheap enough to call for every visible row in every frame.
    /// It fails past the last row, and when a large file has been damaged since it was opened.
    pub fn row(&self, row: usize) -> Result<Row<'_>> {
        self.0.row(self.0.order.id(row).ok_or_else(|| no_such("row", row, self.row_count()))?)
    }

    /// The text of one cell.
    pub fn cell(&self, row: usize, column: usize) -> Result<String> {
        self.check_columns(&[column])?;
        Ok(self.row(row)?.cell(column).into_owned())
    }
}

impl Row<'_> {
    /// The row's id.
    pub fn id(&self) -> RowId {
        RowId(self.id)
    }

    /// A cell's text; empty if the row is too short to have it.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        match self.state.columns.get(column) {
            Some(column) => self.current(column),
            None => Cow::Borrowed(""),
        }
    }

    /// The text of the cell in each of the table's columns.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        self.state.columns.iter().map(|column| self.current(column))
    }

    /// At most `max_chars` characters of a cell, without decoding the rest, and whether it has more.
    pub fn preview(&self, column: usize, max_chars: usize) -> (Cow<'_, str>, bool) {
        let enough = max_chars.saturating_add(4).saturating_mul(4);
        let text = match self.state.columns.get(column) {
            Some(column) if !self.is_touched(column) => {
                let field = self.field(column).unwrap_or_default();
                self.state.base.text(&field[..field.len().min(enough)])
            }
            _ => self.cell(column),
        };
        match (text.char_indices().nth(max_chars), text) {
            (None, text) => (text, false),
            (Some((end, _)), Cow::Borrowed(text)) => (Cow::Borrowed(&text[..end]), true),
            (Some((end, _)), Cow::Owned(text)) => (Cow::Owned(text[..end].to_owned()), true),
        }
    }

    /// How many cells the row has when saved. It differs from [`Table::header_width`] in a ragged
    /// row, and is 0 for a blank line in a file of several columns.
    pub fn field_count(&self) -> usize {
        let (columns, fields, width) = (&self.state.columns, self.fields(), self.state.base.width);
        if fields.is_cut() {
            let mut ends = Vec::new();
            let whole = Fields::parse(fields.record, &self.state.base.syntax, &mut ends);
            return self.state.row_over(self.id, whole).field_count();
        }
        let own = if fields.is_blank() && width > 1 { 0 } else { fields.len() };
        let reached = if fields.len() == 0 {
            self.state.header_width
        } else if own >= width.max(1) || columns.last().is_some_and(|last| (last.id as usize) < own)
        {
            columns.len()
        } else {
            // A row reaches an inserted column if it reaches the one before.
            let (mut reached, mut reaches) = (0, own > 0);
            for (position, column) in columns.iter().enumerate() {
                if (column.id as usize) < width {
                    reaches = (column.id as usize) < own;
                }
                reached = if reaches { position + 1 } else { reached };
            }
            reached
        };
        let is_filled =
            |column: &ColumnState| self.is_touched(column) && !self.current(column).is_empty();
        reached + columns[reached..].iter().rposition(is_filled).map_or(0, |last| last + 1)
    }

    /// Whether every cell is empty.
    pub fn is_empty(&self) -> bool {
        self.cells().all(|cell| cell.is_empty())
    }

    #[inline]
    pub(in crate::table) fn fields(&self) -> Fields<'_> {
        match &self.held {
            RowBytes::Borrowed(fields) => *fields,
            RowBytes::Shared(record) => Fields::of(record),
        }
    }

    /// The cell's bytes in the file. An inserted column's id is past every row's fields.
    #[inline]
    pub(in crate::table) fn field(&self, column: &ColumnState) -> Option<&[u8]> {
        let (fields, base, field) = (self.fields(), &*self.state.base, column.id as usize);
        match fields.get(field) {
            None if fields.is_cut() && field < base.width => fields.beyond(field, &base.syntax),
            found => found,
        }
    }

    /// The cell's text in the file.
    #[inline(always)]
    pub(in crate::table) fn original(&self, column: &ColumnState) -> Cow<'_, str> {
        match self.fields().simple_text(column.id as usize, &self.state.base.syntax) {
            Some(text) => Cow::Borrowed(text),
            None => self.decoded(column),
        }
    }

    fn decoded(&self, column: &ColumnState) -> Cow<'_, str> {
        self.state.base.text(self.field(column).unwrap_or_default())
    }

    /// Whether an edit may have changed the cell.
    #[inline]
    pub(in crate::table) fn is_touched(&self, column: &ColumnState) -> bool {
        column.covers(self.id)
            || self.is_edited && self.state.cells.contains_key(&(self.id, column.id))
    }

    #[inline(always)]
    pub(in crate::table) fn current<'r>(&'r self, column: &'r ColumnState) -> Cow<'r, str> {
        if !self.is_edited {
            if column.layers.is_empty() {
                return self.original(column);
            } else if let Some(values) = column.stored(self.id) {
                return values.cell(self);
            }
        }
        self.value(column, self.is_edited.then_some(&self.state.cells))
    }

    /// The cell's text under a column and cells that may be another snapshot's.
    pub(in crate::table) fn value<'r>(
        &'r self,
        column: &'r ColumnState,
        cells: Option<&'r EditedCells>,
    ) -> Cow<'r, str> {
        let cell = cells.and_then(|cells| cells.get(&(self.id, column.id)));
        let mut set = cell.map(|cell| (&*cell.text, cell.step));
        // What a later rule overwrites need not be worked out.
        for layer in &column.layers {
            if let Rule::Set(value) = &*layer.rule
                && set.is_none_or(|(_, step)| layer.step > step)
                && layer.rows.contains(self.id as usize)
            {
                set = Some((value, layer.step));
            }
        }
        let (mut text, step) = match set {
            Some((text, step)) => (Cow::Borrowed(text), step),
            None => (self.original(column), 0),
        };
        for layer in &column.layers {
            // A rule cannot fail here: its edit tried it on these very values.
            if layer.step > step
                && layer.rows.contains(self.id as usize)
                && let Ok(Some(new)) = layer.rule.apply(&text, self)
            {
                text = new;
            }
        }
        text
    }
}
