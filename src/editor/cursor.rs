//! Moving the cursor and selecting. Macros leave these out: their steps name rows and columns.

use super::derived::{self, Basis, Derived, Derives, Work};
use super::find::FindBar;
use super::params::{Column, Row};
use super::view::{Grid, Place, Selection, Span, View};
use super::work::{self, in_view};
use crate::command::standard::{Cancel, SelectAll};
use crate::command::{CanExecute, Commands, Context, Fallible, Rerun};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::summary::SelectionTotals;
use crate::table::{self, Direction, Pattern, RowSet, Table, Watch};

crate::choice! {
    /// Where the cursor goes.
    pub enum Motion {
        Left = "left", Right = "right", Up = "up", Down = "down",
        Next = "next", Previous = "previous", NextRow = "next_row",
        PageUp = "page_up", PageDown = "page_down",
        RowStart = "row_start", RowEnd = "row_end", FirstRow = "first_row", LastRow = "last_row",
        Start = "start", End = "end",
        EdgeLeft = "edge_left", EdgeRight = "edge_right",
        EdgeUp = "edge_up", EdgeDown = "edge_down",
    }
}

crate::command! {
    /// Moves the cursor. `next` and `previous` wrap round at the end of a row, and the edges are
    /// those of the filled cells.
    pub struct Move("cursor.move", "Move Cursor")
        .hidden().transient().repeats().rerun(Rerun::Restart) {
        /// Where to.
        to: Motion,
        /// Whether to select on the way.
        extend: bool = false,
    }

    /// Puts the cursor on a cell.
    pub struct Goto("cursor.goto", "Go to Cell")
        .icon("locate").menu("Edit", 3).ask("row").transient()
        .alias("go to line, go to row, go to, name box, row number") {
        /// The row's number, or `last`.
        row: Option<Row>,
        /// The column.
        column: Option<Column>,
    }

    /// Puts the cursor in a column.
    struct GotoColumn("cursor.goto_column", "Go to Column")
        .menu("Edit", 3).ask("column").transient()
        .alias("find column, go to field") {
        /// The column.
        column: Column,
    }

    /// Selects a cell, a row, a column or everything, as a click does.
    pub struct Select("cursor.select", "Select").hidden().transient() {
        /// The row; the cursor's by default.
        row: Option<Row>,
        /// The column; the cursor's by default.
        column: Option<Column>,
        /// What to select.
        span: Span = Span::Cells,
        /// Whether to select all the way from the cursor.
        extend: bool = false,
    }

    /// Widens the selection to whole rows.
    struct SelectRows("cursor.select_rows", "Select Rows").menu("Rows", 0).transient()
        .alias("select entire row, select line") {}

    /// Widens the selection to whole columns.
    struct SelectColumns("cursor.select_columns", "Select Columns")
        .menu("Columns", 0).transient()
        .alias("select entire column") {}
}

/// Which of `count` cells a jump from the first ends on: the last of a run of filled cells, or
/// the first of the next run.
fn edge(count: usize, is_filled: impl Fn(usize) -> bool) -> usize {
    let in_run = count > 1 && is_filled(0) && is_filled(1);
    match (1..count).find(|index| is_filled(*index) != in_run) {
        Some(found) => found - usize::from(in_run),
        None => count.saturating_sub(1),
    }
}

/// As [`edge`], down or up a column, where the search may be long.
fn edge_row(
    table: &Table,
    rows: &RowSet,
    from: Place,
    direction: Direction,
    watch: &dyn Watch,
) -> table::Result<usize> {
    let forward = direction == Direction::Forward;
    let ahead = rows.within(if forward { from.row + 1..table.row_count() } else { 0..from.row });
    let (near, far) =
        if forward { (ahead.first(), ahead.last()) } else { (ahead.last(), ahead.first()) };
    let Some((near, far)) = near.zip(far) else { return Ok(from.row) };
    let is_filled = |row| table.row(row).map(|row| !row.preview(from.column, 1).0.is_empty());
    let in_run = is_filled(from.row)? && is_filled(near)?;
    let pattern = if in_run {
        Pattern::new("", false, false, true)
    } else {
        Pattern::new("(?s).", true, false, false)
    };
    Ok(match table.find(&pattern?, &ahead, &[from.column], None, direction, watch)? {
        Some((row, _)) if in_run => {
            let rank = rows.rank(row);
            rows.nth(if forward { rank - 1 } else { rank + 1 }).unwrap_or(row)
        }
        Some((row, _)) => row,
        None => far,
    })
}

fn arrive(view: &mut View, place: Place, extend: bool) {
    view.select(if extend {
        Selection { corner: place, ..view.selection }
    } else {
        Selection::at(place)
    });
}

pub fn step(cx: &mut Context<'_, View>, Move { to, extend }: Move) -> Fallible {
    let from = if extend { cx.selection.corner } else { cx.cursor() };
    let (row, column) = (cx.rows.rank(from.row), cx.column_rank(from.column));
    let (last_row, last_column) =
        (cx.rows.len().saturating_sub(1), cx.columns.len().saturating_sub(1));
    let (page, tab_start) = (cx.page.get().max(1), cx.tab_start);
    let (new_row, new_column) = match to {
        Motion::Next if column == last_column && row < last_row => (row + 1, 0),
        Motion::Previous if column == 0 && row > 0 => (row - 1, last_column),
        Motion::Left | Motion::Previous => (row, column.saturating_sub(1)),
        Motion::Right | Motion::Next => (row, column + 1),
        Motion::Up => (row.saturating_sub(1), column),
        Motion::Down => (row + 1, column),
        Motion::NextRow => (row + 1, tab_start.unwrap_or(column)),
        Motion::PageUp => (row.saturating_sub(page), column),
        Motion::PageDown => ((row + page).min(last_row), column),
        Motion::RowStart => (row, 0),
        Motion::RowEnd => (row, last_column),
        Motion::FirstRow => (0, column),
        Motion::LastRow => (last_row, column),
        Motion::Start => (0, 0),
        Motion::End => (last_row, last_column),
        Motion::EdgeLeft | Motion::EdgeRight => {
            let cells = cx.table.row(from.row).ok();
            let is_filled = |at: usize| {
                cells.as_ref().is_some_and(|row| !row.preview(cx.columns[at], 1).0.is_empty())
            };
            match to {
                Motion::EdgeLeft => (row, column - edge(column + 1, |by| is_filled(column - by))),
                _ => (row, column + edge(cx.columns.len() - column, |by| is_filled(column + by))),
            }
        }
        Motion::EdgeUp | Motion::EdgeDown => {
            let direction =
                if to == Motion::EdgeUp { Direction::Backward } else { Direction::Forward };
            let (table, rows, before) = (cx.table.clone(), cx.rows.clone(), cx.selection);
            let slow = work::is_slow(&table);
            let work = move |watch: &dyn Watch| edge_row(&table, &rows, from, direction, watch);
            return work::compute(cx, "Finding the edge", slow, work, move |cx, row| {
                if cx.selection == before {
                    arrive(cx, Place { row, ..from }, extend);
                }
                Ok(())
            });
        }
    };
    if matches!(to, Motion::PageUp | Motion::PageDown) {
        cx.paged += new_row as i64 - row as i64;
    }
    let place = cx.nth(new_row, new_column);
    arrive(cx, place, extend);
    if to == Motion::Next && new_row == row {
        cx.tab_start = tab_start.or(Some(column));
    }
    Ok(())
}

fn place(view: &View, row: Option<Row>, column: Option<Column>, from: Place) -> Fallible<Place> {
    if let Some(column) = column.as_ref().filter(|column| !view.columns.contains(&column.index)) {
        return Err(format!("The column {} is hidden", column.reference).into());
    }
    Ok(Place {
        row: row.map_or(from.row, |row| row.0),
        column: column.map_or(from.column, |it| it.index),
    })
}

fn select(cx: &mut Context<'_, View>, Select { row, column, span, extend }: Select) -> Fallible {
    let place = place(cx, row, column, if extend { cx.selection.corner } else { cx.cursor() })?;
    let cursor = if extend { cx.cursor() } else { place };
    let reveals = cx.reveals;
    cx.select(Selection { cursor, corner: place, span });
    if span != Span::Cells {
        // A click on a header or a row's number must not scroll back to the cursor.
        cx.reveals = reveals;
    }
    cx.commands.focus(cx.target());
    Ok(())
}

fn widen(view: &mut View, span: Span) -> Fallible {
    let now = view.selection.span;
    view.selection.span = if now == Span::Cells || now == span { span } else { Span::All };
    Ok(())
}

impl Derives for Grid {
    type Value = SelectionTotals;
    const LABEL: &'static str = "Adding up the selection";

    fn slot(&self) -> &Derived<SelectionTotals> {
        &self.totals
    }

    fn slot_mut(&mut self) -> &mut Derived<SelectionTotals> {
        &mut self.totals
    }

    fn basis(&self, _: &Commands, view: &View) -> Option<Basis> {
        /// Past this many cells, the sum is not worth the machine's whole attention.
        const MOST_CELLS: usize = 25_000_000;
        let cells = view.selected_rows().len().saturating_mul(view.selected_columns().len());
        (2..=MOST_CELLS)
            .contains(&cells)
            .then(|| Basis::new(&view.table, (view.selection, view.revision)))
    }

    fn work(&self, _: &Commands, view: &View) -> Work<SelectionTotals> {
        let (table, rows, columns) =
            (view.table.clone(), view.selected_rows(), view.selected_columns().to_vec());
        Box::new(move |watch| SelectionTotals::of(&table, &rows, &columns, watch))
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(step)
        .can(|view| CanExecute::when(!view.columns.is_empty(), "The table is empty"));
    commands.handle(|cx: &mut Context<View>, Goto { row, column }| {
        let place = place(cx, row, column, cx.cursor())?;
        cx.go(place);
        Ok(())
    });
    commands.handle(|cx: &mut Context<View>, GotoColumn { column }| {
        cx.forward(Goto { row: None, column: Some(column) })
    });
    commands.handle(select);
    commands
        .handle(|cx: &mut Context<View>, _: SelectRows| widen(cx, Span::Rows))
        .can(work::has_cells);
    commands.handle(|cx: &mut Context<View>, _: SelectColumns| widen(cx, Span::Columns));
    commands.handle(|cx: &mut Context<Grid>, _: SelectAll| {
        cx.record_nothing();
        in_view(cx, |view| widen(view, Span::All))
    });
    commands
        .handle(|cx: &mut Context<Grid>, _: Cancel| {
            if let Some((bar, _)) = cx.commands.part::<FindBar>(cx.scope()) {
                cx.commands.close(bar);
                return Ok(());
            }
            in_view(cx, |view| {
                view.selection = Selection::at(view.cursor());
                Ok(())
            })
        })
        .can(|grid| {
            let selects = grid.nearest::<View>().is_some_and(|view| !view.selection.is_single());
            let finds = grid.commands.part::<FindBar>(grid.scope()).is_some();
            // A running job comes first: the window cancels that.
            CanExecute::or_pass(
                (selects || finds) && grid.commands.jobs().all(|job| job.scope == grid.scope()),
            )
        });
    commands.flag::<View>("selection", |view| !view.selection.is_single());
    derived::handle::<Grid>(commands);
}
