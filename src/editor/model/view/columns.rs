//! Which columns a view shows, and how wide.

use super::View;
use crate::table::{ColumnId, Table};

/// The narrowest and the widest that a column can be, in points.
pub const WIDTHS: std::ops::RangeInclusive<f32> = 28.0..=4000.0;

impl View {
    pub fn shows_column(&self, column: usize) -> bool {
        self.columns.binary_search(&column).is_ok()
    }

    pub fn hides_columns(&self) -> bool {
        self.columns.len() < self.table.column_count()
    }

    /// How many visible columns are to the left of `column`.
    pub fn column_rank(&self, column: usize) -> usize {
        self.columns.partition_point(|other| *other < column)
    }

    pub fn set_hidden(&mut self, columns: &[usize], is_hidden: bool) {
        for id in columns.iter().filter_map(|column| self.table.column_id(*column)) {
            _ = if is_hidden { self.hidden.insert(id) } else { self.hidden.remove(&id) };
        }
        self.reshow_columns();
        self.reveals += 1;
    }

    /// How many of the visible columns stay put when scrolling sideways.
    pub fn frozen(&self) -> usize {
        self.frozen
    }

    /// Freezes the columns up to this one, or lets all go if it is frozen.
    pub fn toggle_frozen(&mut self, column: usize) {
        let count = self.column_rank(column + 1);
        self.frozen = if count <= self.frozen { 0 } else { count };
    }

    /// Whether long text is broken into lines.
    pub fn wraps(&self) -> bool {
        self.wraps
    }

    pub fn set_wraps(&mut self, wraps: bool) {
        self.wraps = wraps;
    }

    /// The width that the user chose, in points.
    pub fn width_of(&self, column: ColumnId) -> Option<f32> {
        self.widths.get(&column).copied()
    }

    pub fn resize(&mut self, column: ColumnId, width: f32) {
        self.widths.insert(column, width.clamp(*WIDTHS.start(), *WIDTHS.end()));
    }

    pub(super) fn reshow_columns(&mut self) {
        self.columns = self.table.all_columns();
        let is_shown = |column: &usize| {
            self.table.column_id(*column).is_some_and(|id| !self.hidden.contains(&id))
        };
        let shown: Vec<usize> = self.columns.iter().copied().filter(is_shown).collect();
        if shown.is_empty() {
            self.hidden.clear();
        } else {
            self.columns = shown;
        }
        self.revision += 1;
        self.mark(self.selection);
    }

    /// Ids mean nothing to another reading of a file, whose columns may have changed.
    pub(super) fn match_columns_by_name(&mut self, old: &Table) {
        let table = self.table.clone();
        let renumber = |id: ColumnId| {
            let column = old.column_position(id)?;
            let name = old.column_name(column);
            let stays = column < table.column_count() && table.column_name(column) == name;
            let mut names = table.column_names().iter();
            table.column_id(if stays { column } else { names.position(|other| other == name)? })
        };
        self.hidden = self.hidden.drain().filter_map(renumber).collect();
        self.widths =
            self.widths.drain().filter_map(|(id, width)| Some((renumber(id)?, width))).collect();
        self.typed_filter = None;
        self.filters.retain_mut(|filter| match filter.test.column {
            Some(id) => renumber(id).map(|id| filter.test.column = Some(id)).is_some(),
            None => true,
        });
    }
}
