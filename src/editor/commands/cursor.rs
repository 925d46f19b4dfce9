//! Moving the cursor and selecting. Macros leave these out: their steps name rows and columns.

use crate::command::standard::{Cancel, SelectAll};
use crate::editor::prelude::*;
use crate::table::summary::SelectionTotals;
use crate::table::{self, Direction, Pattern, RowSet, Table, Watch};

crate::command! {
    /// Moves the cursor. `next` and `previous` wrap round at the end of a row, and the edges are
    /// those of the filled cells.
    pub struct MoveCursor("cursor.move", "Move Cursor")
        .hidden().transient().repeats().count("count").rerun(Rerun::Restart) {
        /// Where to.
        to: Motion,
        /// Whether to select on the way.
        extend: bool = false,
        /// How many times. With `first_row` or `last_row`, the number of the row to go to.
        count: Option<usize>,
    }

    /// Puts the cursor on a cell.
    pub struct Goto("cursor.goto", "Go to Cell")
        .icon("locate").menu("Edit", 3).ask("row").transient()
        .alias("go to line, go to row, go to, name box, row number") {
        /// The row's number, or `last`.
        row: Option<RowNumber>,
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
        row: Option<RowNumber>,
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

/// The row that a jump ends on: the last of a run of filled cells, or the first of the next run.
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

/// Makes a motion that needs no search `count` times, or as often as there is room for.
fn step_often(view: &mut View, to: Motion, extend: bool, count: usize) -> Fallible {
    const MOST_STEPS: usize = 100_000;
    let from = view.moving_end(extend);
    let (row, column) = (view.rows().rank(from.row), view.column_rank(from.column));
    let row = match to {
        Motion::Up => row.saturating_sub(count),
        Motion::Down => row.saturating_add(count),
        Motion::FirstRow | Motion::LastRow => {
            view.rows().rank((count - 1).min(view.table().row_count()))
        }
        _ if count > MOST_STEPS => {
            return Err(format!("This motion takes a count up to {}", grouped(MOST_STEPS)).into());
        }
        _ => {
            for _ in 0..count {
                let before = view.moving_end(extend);
                view.step(to, extend);
                if view.moving_end(extend) == before {
                    break;
                }
            }
            return Ok(());
        }
    };
    view.arrive(view.nth(row, column), extend);
    Ok(())
}

fn step(cx: &mut Context<'_, View>, MoveCursor { to, extend, count }: MoveCursor) -> Fallible {
    let direction = match (to, count) {
        (_, Some(0)) => return Err("`count` must be at least 1".into()),
        (Motion::EdgeUp, _) => Direction::Backward,
        (Motion::EdgeDown, _) => Direction::Forward,
        (_, Some(count)) => return step_often(cx, to, extend, count),
        (_, None) => {
            cx.step(to, extend);
            return Ok(());
        }
    };
    let (table, rows, before) = (cx.table().clone(), cx.rows().clone(), cx.selection());
    let (from, slow) = (cx.moving_end(extend), is_slow(&table));
    let work = move |watch: &dyn Watch| {
        let mut row = from.row;
        for _ in 0..count.unwrap_or(1) {
            match edge_row(&table, &rows, Place { row, ..from }, direction, watch)? {
                edge if edge == row => break,
                edge => row = edge,
            }
        }
        Ok(row)
    };
    compute(cx, "Finding the edge", slow, work, move |cx, row| {
        if cx.selection() == before {
            cx.arrive(Place { row, ..from }, extend);
        }
        Ok(())
    })
}

fn place(
    view: &View,
    row: Option<RowNumber>,
    column: Option<Column>,
    from: Place,
) -> Fallible<Place> {
    if let Some(column) = column.as_ref().filter(|column| !view.shows_column(column.index)) {
        return Err(format!("The column {} is hidden", column.reference).into());
    }
    Ok(Place {
        row: row.map_or(from.row, |row| row.index),
        column: column.map_or(from.column, |it| it.index),
    })
}

fn select(cx: &mut Context<'_, View>, Select { row, column, span, extend }: Select) -> Fallible {
    let place = place(cx, row, column, cx.moving_end(extend))?;
    cx.click(place, span, extend);
    cx.commands.focus(cx.target());
    Ok(())
}

fn widen(view: &mut View, span: Span) -> Fallible {
    view.widen(span);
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
            .then(|| Basis::new(view.table(), (view.selection(), view.revision())))
    }

    fn work(&self, _: &Commands, view: &View) -> Work<SelectionTotals> {
        let (table, rows, columns) =
            (view.table().clone(), view.selected_rows(), view.selected_columns().to_vec());
        Box::new(move |watch| SelectionTotals::of(&table, &rows, &columns, watch))
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(step)
        .can(|view| CanExecute::when(!view.columns().is_empty(), "The table is empty"));
    commands.handle(|cx: &mut Context<View>, Goto { row, column }| {
        let place = place(cx, row, column, cx.cursor())?;
        cx.go(place);
        Ok(())
    });
    commands.handle(|cx: &mut Context<View>, GotoColumn { column }| {
        cx.forward(Goto { row: None, column: Some(column) })
    });
    commands.handle(select);
    commands.handle(|cx: &mut Context<View>, _: SelectRows| widen(cx, Span::Rows)).can(has_cells);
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
                let single = Selection::at(view.cursor());
                view.mark(single);
                Ok(())
            })
        })
        .can(|grid| {
            let selects = grid.nearest::<View>().is_some_and(|view| !view.selection().is_single());
            let finds = grid.commands.part::<FindBar>(grid.scope()).is_some();
            // A running job comes first: the window cancels that.
            CanExecute::or_pass(
                (selects || finds) && grid.commands.jobs().all(|job| job.scope == grid.scope()),
            )
        });
    commands.flag::<View>("selection", |view| !view.selection().is_single());
    handle_derived::<Grid>(commands);
}
