//! Which rows a view shows.

use super::View;
use crate::editor::model::filter::{RowTest, ViewFilter};

impl View {
    /// The filters that have been kept.
    pub fn filters(&self) -> &[ViewFilter] {
        &self.filters
    }

    /// Those, and the one that is being typed.
    pub fn all_filters(&self) -> impl Iterator<Item = &ViewFilter> {
        self.filters.iter().chain(&self.typed_filter)
    }

    pub fn typed_filter(&self) -> Option<&ViewFilter> {
        self.typed_filter.as_ref()
    }

    pub fn is_filtered(&self) -> bool {
        self.all_filters().next().is_some()
    }

    /// Adds, removes or replaces filters. The cursor stays as near as it can.
    pub fn change_filters(&mut self, change: impl FnOnce(&mut Vec<ViewFilter>)) {
        change(&mut self.filters);
        self.reshow();
        self.go(self.cursor());
    }

    /// Shows what the filter that is being typed leaves, or stops doing so.
    pub fn show_typed_filter(&mut self, filter: Option<ViewFilter>) {
        if std::mem::replace(&mut self.typed_filter, filter).is_some()
            || self.typed_filter.is_some()
        {
            self.reshow();
        }
    }

    /// The filter that is being typed, if it has this test, to be kept with no new scan.
    pub fn take_typed_filter(&mut self, test: &RowTest) -> Option<ViewFilter> {
        self.typed_filter.take_if(|typed| typed.test == *test)
    }

    /// Whether the file has been read anew since the filters were applied. It says so once.
    pub fn take_has_stale_filters(&mut self) -> bool {
        std::mem::take(&mut self.has_stale_filters) && self.is_filtered()
    }

    /// Works out what is visible, after a change to the filters or to the rows.
    pub(super) fn reshow(&mut self) {
        let shown = self.all_filters().map(|it| it.hidden.visible(&self.table));
        let in_all = shown.reduce(|rows, other| rows.and(&other));
        self.rows = in_all.unwrap_or_else(|| self.table.all_rows());
        self.reshow_columns();
    }
}
