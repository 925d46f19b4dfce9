//! One look at a document: its cursor, selection, filters and columns.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::derived::Derived;
use super::document::DocumentId;
use super::filter::ViewFilter;
use super::find::Search;
use crate::command::Scope;
use crate::table::schema::Problems;
use crate::table::summary::SelectionTotals;
use crate::table::{ColumnId, RowSet, Table};

/// A cell's position in the whole table, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub row: usize,
    pub column: usize,
}

crate::choice! {
    /// How far a selection reaches beyond its two corners.
    #[derive(Hash)]
    pub enum Span { Cells = "cells", Rows = "rows", Columns = "columns", All = "all" }
}

/// The visible cells between two corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    /// The cell that typing goes to.
    pub cursor: Place,
    /// The corner that extending moves.
    pub corner: Place,
    pub span: Span,
}

impl Selection {
    pub fn at(place: Place) -> Self {
        Self { cursor: place, corner: place, span: Span::Cells }
    }

    pub fn is_single(&self) -> bool {
        *self == Self::at(self.cursor)
    }
}

/// The state of the `document` scope.
#[derive(Clone)]
pub struct View {
    pub document: DocumentId,
    /// The document's table, as of its last event.
    pub table: Table,
    pub selection: Selection,
    /// The rows and columns that are not filtered out or hidden.
    pub rows: RowSet,
    pub columns: Vec<usize>,
    pub filters: Vec<ViewFilter>,
    /// The filter that is being typed.
    pub typed_filter: Option<ViewFilter>,
    /// Whether the filters know only the rows of another reading of the file, and so hide none.
    pub has_stale_filters: bool,
    pub hidden: HashSet<ColumnId>,
    /// The widths that the user chose, in points.
    pub widths: HashMap<ColumnId, f32>,
    /// How many of the visible columns stay put when scrolling sideways.
    pub frozen: usize,
    pub search: Search,
    pub problems: Derived<Problems>,
    /// Counts the changes to `rows` and `columns`.
    pub revision: u64,
    /// Counts the requests to scroll the selection's corner into sight.
    pub reveals: u64,
    /// The rows scrolled by Page Up and Page Down, in all.
    pub paged: i64,
    /// How many rows fit. The grid sets it as it draws.
    pub page: Cell<usize>,
    /// Whether the record panel fits beside the grid, which the pane also sets as it draws.
    pub has_room: Cell<bool>,
    /// The column in which a run of Tabs began, to which Enter returns.
    pub tab_start: Option<usize>,
    /// The table just after a spare row was added to it.
    pub with_spare_row: Option<Table>,
    /// Where the cursor belongs once the whole file has been read.
    pub resume: Option<Place>,
}

impl Scope for View {
    const NAME: &'static str = "document";
}

/// The cells of a view.
#[derive(Default)]
pub struct Grid {
    pub totals: Derived<SelectionTotals>,
}

impl Scope for Grid {
    const NAME: &'static str = "grid";
    const INSIDE: &'static [&'static str] = &["document"];
}

impl View {
    pub fn new(document: DocumentId, table: Table) -> Self {
        Self {
            document,
            selection: Selection::at(Place::default()),
            rows: table.all_rows(),
            columns: table.all_columns(),
            table,
            filters: Vec::new(),
            typed_filter: None,
            has_stale_filters: false,
            hidden: HashSet::new(),
            widths: HashMap::new(),
            frozen: 0,
            search: Search::default(),
            problems: Derived::default(),
            revision: 0,
            reveals: 0,
            paged: 0,
            page: Cell::new(20),
            has_room: Cell::new(true),
            tab_start: None,
            with_spare_row: None,
            resume: None,
        }
    }

    pub fn cursor(&self) -> Place {
        self.selection.cursor
    }

    pub fn has_cells(&self) -> bool {
        !self.rows.is_empty() && !self.columns.is_empty()
    }

    pub fn is_filtered(&self) -> bool {
        !self.filters.is_empty() || self.typed_filter.is_some()
    }

    pub fn rows_in(&self, selection: &Selection) -> RowSet {
        let (a, b) = (selection.cursor.row, selection.corner.row);
        match selection.span {
            Span::Columns | Span::All => self.rows.clone(),
            Span::Cells | Span::Rows => self.rows.within(a.min(b)..a.max(b) + 1),
        }
    }

    pub fn columns_in(&self, selection: &Selection) -> &[usize] {
        let (a, b) = (selection.cursor.column, selection.corner.column);
        match selection.span {
            Span::Rows | Span::All => &self.columns,
            Span::Cells | Span::Columns => {
                &self.columns[self.column_rank(a.min(b))..self.column_rank(a.max(b) + 1)]
            }
        }
    }

    pub fn selected_rows(&self) -> RowSet {
        self.rows_in(&self.selection)
    }

    pub fn selected_columns(&self) -> &[usize] {
        self.columns_in(&self.selection)
    }

    /// How many visible columns are to the left of `column`.
    pub fn column_rank(&self, column: usize) -> usize {
        self.columns.partition_point(|other| *other < column)
    }

    /// The visible cell at these indices, or the last before them.
    pub fn nth(&self, row: usize, column: usize) -> Place {
        Place {
            row: self.rows.nth(row).or(self.rows.last()).unwrap_or(0),
            column: self.columns.get(column).or(self.columns.last()).copied().unwrap_or(0),
        }
    }

    fn nearest(&self, place: Place) -> Place {
        self.nth(self.rows.rank(place.row), self.column_rank(place.column))
    }

    /// Selects, as nearly as the visible cells allow, and scrolls there.
    pub fn select(&mut self, selection: Selection) {
        self.keep(selection);
        self.reveals += 1;
        (self.tab_start, self.resume) = (None, None);
    }

    pub fn go(&mut self, place: Place) {
        self.select(Selection::at(place));
    }

    fn keep(&mut self, Selection { cursor, corner, span }: Selection) {
        self.selection =
            Selection { cursor: self.nearest(cursor), corner: self.nearest(corner), span };
    }

    /// Works out what is visible, after a change to the filters or to the hidden columns.
    pub fn reshow(&mut self) {
        let mut shown =
            self.filters.iter().chain(&self.typed_filter).map(|it| it.visible(&self.table));
        let first = shown.next().unwrap_or_else(|| self.table.all_rows());
        self.rows = shown.fold(first, |rows, other| rows.without(&rows.without(&other)));
        self.reshow_columns();
    }

    fn reshow_columns(&mut self) {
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
        self.keep(self.selection);
    }

    /// Takes the document's new table, keeping to the same rows and columns where it can.
    pub fn follow(&mut self, table: Table) {
        let old = std::mem::replace(&mut self.table, table.clone());
        if !old.is_related(&table) {
            self.match_columns_by_name(&old);
            self.has_stale_filters = self.is_filtered();
            self.reshow();
            if let Some(place) = self.resume.take() {
                self.go(place);
            }
            return;
        }
        // After a sort the cursor stays where it is on screen, as in a spreadsheet.
        let moves = old.row_count() != table.row_count();
        let moved = |Place { row, column }| Place {
            row: old
                .row_id(row)
                .filter(|_| moves)
                .and_then(|id| table.row_position(id))
                .unwrap_or(row),
            column: old
                .column_id(column)
                .and_then(|id| table.column_position(id))
                .unwrap_or(column),
        };
        let ranks = [self.selection.cursor, self.selection.corner].map(|it| self.rows.rank(it.row));
        self.selection.cursor = moved(self.selection.cursor);
        self.selection.corner = moved(self.selection.corner);
        if old.same_rows(&table) {
            return self.reshow_columns();
        }
        self.reshow();
        if !moves {
            [self.selection.cursor.row, self.selection.corner.row] =
                ranks.map(|rank| self.nth(rank, 0).row);
        }
    }

    /// Ids mean nothing to another reading of a file, whose columns may have changed.
    fn match_columns_by_name(&mut self, old: &Table) {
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
        self.filters.retain_mut(|filter| match filter.column {
            Some(id) => renumber(id).map(|id| filter.column = Some(id)).is_some(),
            None => true,
        });
    }
}
