//! A view's cursor and selection, and what the grid must scroll to.

use std::cell::Cell;

use super::View;
use crate::editor::model::selection::{Motion, Place, Selection, Span};
use crate::table::RowSet;

/// Which of `count` cells a jump from the first ends on: the last of a run of filled cells, or
/// the first of the next run.
fn edge(count: usize, is_filled: impl Fn(usize) -> bool) -> usize {
    let in_run = count > 1 && is_filled(0) && is_filled(1);
    match (1..count).find(|index| is_filled(*index) != in_run) {
        Some(found) => found - usize::from(in_run),
        None => count.saturating_sub(1),
    }
}

/// How many whole rows are on screen, and would be a page up and a page down, where rows differ in
/// height. None is 0.
#[derive(Clone, Copy)]
pub struct Pages {
    pub above: usize,
    pub here: usize,
    pub below: usize,
}

impl View {
    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn cursor(&self) -> Place {
        self.selection.cursor
    }

    /// The end of the selection that moves.
    pub fn moving_end(&self, extend: bool) -> Place {
        if extend { self.selection.corner } else { self.cursor() }
    }

    /// Counts the requests to scroll the selection's corner into sight.
    pub fn reveals(&self) -> u64 {
        self.reveals
    }

    /// The rows scrolled by Page Up and Page Down, in all.
    pub fn paged(&self) -> i64 {
        self.paged
    }

    /// How many rows of one line fit, which the grid sets as it draws.
    pub fn page_rows(&self) -> &Cell<usize> {
        &self.page_rows
    }

    /// The pages of wrapped rows, which the grid sets as it draws.
    pub fn pages(&self) -> &Cell<Option<Pages>> {
        &self.pages
    }

    /// Scrolls by a page, and returns where that takes a cursor that is `row` rows down. It keeps
    /// its place on screen, unless the new page has too few rows: following it would skip some.
    fn turn_page(&mut self, row: usize, is_down: bool) -> usize {
        let (page, top) = (self.page_rows.get().max(1), self.top_row.get());
        let pages = self.pages.get();
        let by = pages.map_or(page, |it| if is_down { it.here } else { it.above });
        let last = self.rows.len().saturating_sub(1);
        let to = if is_down { (row + by).min(last) } else { row.saturating_sub(by) };
        match pages.filter(|it| (top..=top + it.here).contains(&row)) {
            Some(Pages { below, .. }) if is_down => {
                self.paged += by as i64;
                to.min(top + by + below - 1).max((row + 1).min(last))
            }
            Some(_) => {
                self.paged -= by as i64;
                to.min(top.saturating_sub(1))
            }
            None => {
                self.paged += to as i64 - row as i64;
                to
            }
        }
    }

    /// How many of the visible rows are scrolled past, which the grid sets as it draws.
    pub fn top_row(&self) -> &Cell<usize> {
        &self.top_row
    }

    /// The rows in sight, with those at the edges that are partly so.
    pub fn rows_on_screen(&self) -> RowSet {
        self.rows.slice(self.top_row.get()..self.top_row.get() + self.page_rows.get() + 2)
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

    /// The visible cell at these indices, or the last before them.
    pub fn nth(&self, row: usize, column: usize) -> Place {
        Place {
            row: self.rows.nth(row).or(self.rows.last()).unwrap_or(0),
            column: self.columns.get(column).or(self.columns.last()).copied().unwrap_or(0),
        }
    }

    /// Selects, as nearly as the visible cells allow, and leaves the scroll position alone.
    pub fn mark(&mut self, Selection { cursor, corner, span }: Selection) {
        let near = |it: Place| self.nth(self.rows.rank(it.row), self.column_rank(it.column));
        self.selection = Selection { cursor: near(cursor), corner: near(corner), span };
    }

    /// Selects, and scrolls there.
    pub fn select(&mut self, selection: Selection) {
        self.mark(selection);
        self.reveals += 1;
        (self.tab_start, self.resume) = (None, None);
    }

    pub fn go(&mut self, place: Place) {
        self.select(Selection::at(place));
    }

    pub fn go_to_row(&mut self, row: usize) {
        self.go(Place { row, ..self.cursor() });
    }

    pub fn go_to_column(&mut self, column: usize) {
        self.go(Place { column, ..self.cursor() });
    }

    /// Selects as a click does. One on a header or a row's number does not scroll to the cursor.
    pub fn click(&mut self, corner: Place, span: Span, extend: bool) {
        self.select(Selection {
            cursor: if extend { self.cursor() } else { corner },
            corner,
            span,
        });
        self.reveals -= u64::from(span != Span::Cells);
    }

    /// Takes the cursor to `place`, or with `extend` the selection's other corner.
    pub fn arrive(&mut self, place: Place, extend: bool) {
        let extended = Selection { corner: place, ..self.selection };
        self.select(if extend { extended } else { Selection::at(place) });
    }

    /// Widens the selection to whole rows, whole columns or both.
    pub fn widen(&mut self, span: Span) {
        let now = self.selection.span;
        self.selection.span = if now == Span::Cells || now == span { span } else { Span::All };
    }

    /// Selects the cursor's cell alone and shows it, in the midst of a run of Tabs.
    pub fn begin_typing(&mut self) {
        self.selection = Selection::at(self.cursor());
        self.reveals += 1;
    }

    /// Moves the cursor. The edges above and below it need a search, which is the caller's.
    pub fn step(&mut self, to: Motion, extend: bool) {
        let from = self.moving_end(extend);
        let (row, column) = (self.rows.rank(from.row), self.column_rank(from.column));
        let (last_row, last_column) =
            (self.rows.len().saturating_sub(1), self.columns.len().saturating_sub(1));
        let tab_start = self.tab_start;
        let (new_row, new_column) = match to {
            Motion::Next if column == last_column && row < last_row => (row + 1, 0),
            Motion::Previous if column == 0 && row > 0 => (row - 1, last_column),
            Motion::Left | Motion::Previous => (row, column.saturating_sub(1)),
            Motion::Right | Motion::Next => (row, column + 1),
            Motion::Up | Motion::EdgeUp => (row.saturating_sub(1), column),
            Motion::Down | Motion::EdgeDown => (row + 1, column),
            Motion::NextRow => (row + 1, tab_start.unwrap_or(column)),
            Motion::PageUp => (self.turn_page(row, false), column),
            Motion::PageDown => (self.turn_page(row, true), column),
            Motion::RowStart => (row, 0),
            Motion::RowEnd => (row, last_column),
            Motion::FirstRow => (0, column),
            Motion::LastRow => (last_row, column),
            Motion::Start => (0, 0),
            Motion::End => (last_row, last_column),
            Motion::EdgeLeft | Motion::EdgeRight => {
                let cells = self.table.row(from.row).ok();
                let is_filled = |at: usize| {
                    cells.as_ref().is_some_and(|row| !row.preview(self.columns[at], 1).0.is_empty())
                };
                match to {
                    Motion::EdgeLeft => {
                        (row, column - edge(column + 1, |by| is_filled(column - by)))
                    }
                    _ => {
                        (row, column + edge(last_column + 1 - column, |by| is_filled(column + by)))
                    }
                }
            }
        };
        self.arrive(self.nth(new_row, new_column), extend);
        if to == Motion::Next && new_row == row {
            self.tab_start = tab_start.or(Some(column));
        }
    }

    /// Puts the cursor at `place`, which waits if only the start of the file has been read.
    pub fn resume_at(&mut self, place: Place) {
        if self.table.is_partial() { self.resume = Some(place) } else { self.go(place) }
    }

    /// Where the cursor is, or waits to go.
    pub fn place_to_resume(&self) -> Place {
        self.resume.unwrap_or(self.cursor())
    }

    /// Notes that the last edit added a spare row, and puts the cursor back as `before` had it.
    pub fn note_spare_row(&mut self, before: &Self) {
        self.go(before.cursor());
        (self.tab_start, self.with_spare_row) = (before.tab_start, Some(self.table.clone()));
    }

    /// Whether adding a spare row was the last edit. It says so once.
    pub fn take_has_spare_row(&mut self) -> bool {
        self.with_spare_row.take().is_some_and(|table| table.same(&self.table))
    }
}
