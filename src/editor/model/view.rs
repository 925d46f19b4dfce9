//! One look at a document. Its selection is always among the cells that its filters and hidden
//! columns leave, which is why only its methods can change any of them.

mod columns;
mod cursor;
mod filters;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

pub use columns::WIDTHS;
pub use cursor::Pages;

use super::derived::Derived;
use super::filter::ViewFilter;
use super::identity::{DocumentId, EditKey};
use super::search::Search;
use super::selection::{Place, Selection};
use crate::command::{Error, Fallible, Scope};
use crate::table::schema::{Problem, Problems};
use crate::table::{ColumnId, RowSet, Table};

/// The state of the `document` scope.
#[derive(Clone)]
pub struct View {
    document: DocumentId,
    table: Table,
    selection: Selection,
    rows: RowSet,
    columns: Vec<usize>,
    filters: Vec<ViewFilter>,
    /// The filter that is being typed.
    typed_filter: Option<ViewFilter>,
    /// Whether the filters know only the rows of another reading of the file, and so hide none.
    has_stale_filters: bool,
    hidden: HashSet<ColumnId>,
    widths: HashMap<ColumnId, f32>,
    frozen: usize,
    wraps: bool,
    search: Search,
    problems: Derived<Problems>,
    revision: u64,
    reveals: u64,
    paged: i64,
    page_rows: Cell<usize>,
    pages: Cell<Option<Pages>>,
    top_row: Cell<usize>,
    has_room: Cell<bool>,
    /// The column in which a run of Tabs began, to which Enter returns.
    tab_start: Option<usize>,
    /// The table just after a spare row was added to it.
    with_spare_row: Option<Table>,
    /// Where the cursor belongs once the whole file has been read.
    resume: Option<Place>,
}

impl Scope for View {
    const NAME: &'static str = "document";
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
            wraps: false,
            search: Search::default(),
            problems: Derived::default(),
            revision: 0,
            reveals: 0,
            paged: 0,
            page_rows: Cell::new(20),
            pages: Cell::new(None),
            top_row: Cell::new(0),
            has_room: Cell::new(true),
            tab_start: None,
            with_spare_row: None,
            resume: None,
        }
    }

    pub fn document(&self) -> DocumentId {
        self.document
    }

    /// The document's table, as of its last event.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The rows that are not filtered out.
    pub fn rows(&self) -> &RowSet {
        &self.rows
    }

    /// The columns that are not hidden.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    pub fn has_cells(&self) -> bool {
        !self.rows.is_empty() && !self.columns.is_empty()
    }

    /// Counts the changes to the visible rows and columns.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether the record panel fits beside the grid, which the pane sets as it draws.
    pub fn has_room(&self) -> &Cell<bool> {
        &self.has_room
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn search_mut(&mut self) -> &mut Search {
        &mut self.search
    }

    /// The rows and columns that are searched.
    pub fn search_area(&self) -> (RowSet, &[usize]) {
        match &self.search.terms().area {
            Some((area, _)) => (self.rows_in(area), self.columns_in(area)),
            None => (self.rows.clone(), &self.columns),
        }
    }

    pub fn problems(&self) -> &Derived<Problems> {
        &self.problems
    }

    pub fn problems_mut(&mut self) -> &mut Derived<Problems> {
        &mut self.problems
    }

    /// The last problems found, for as long as their positions still hold.
    pub fn known_problems(&self) -> Option<&Problems> {
        let (problems, table) = self.problems.last()?;
        (table.same_rows(&self.table) && table.column_count() == self.table.column_count())
            .then_some(problems)
    }

    /// Puts the cursor on a problem.
    pub fn go_to_problem(&mut self, problem: &Problem) -> Fallible {
        if let Some(row) = problem.row.filter(|row| !self.rows.contains(*row)) {
            return Err(Error::refused(format!("Row {} is hidden by a filter", row + 1)).into());
        }
        self.go(Place { row: problem.row.unwrap_or(0), column: problem.column.unwrap_or(0) });
        Ok(())
    }

    /// Goes back to how it was, as after a macro that failed.
    pub fn restore(&mut self, old: Self, _: EditKey) {
        *self = Self { revision: self.revision + 1, ..old };
    }

    /// Takes the document's new table, keeping to the same rows and columns where it can.
    pub fn follow(&mut self, table: Table, _: EditKey) {
        let old = std::mem::replace(&mut self.table, table.clone());
        if !old.is_related(&table) {
            self.match_columns_by_name(&old);
            self.has_stale_filters = self.is_filtered();
            self.reshow();
            return self.resume.take().into_iter().for_each(|place| self.go(place));
        }
        // After a sort the cursor stays where it is on screen, as in a spreadsheet.
        let moves = old.row_count() != table.row_count();
        let moved = |Place { row, column }| {
            let new_row = old.row_id(row).filter(|_| moves).and_then(|id| table.row_position(id));
            let new_column = old.column_id(column).and_then(|id| table.column_position(id));
            Place { row: new_row.unwrap_or(row), column: new_column.unwrap_or(column) }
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
}
