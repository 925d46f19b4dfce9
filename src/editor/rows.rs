//! Commands that add, remove and reorder rows.

mod sort;

pub use sort::Sort;
pub(super) use sort::unreadable;

use super::cells::report;
use super::params::{Columns, Row, Rows};
use super::view::{Place, Selection, Span, View};
use super::wording::counted;
use super::work::{EDITS, edit, has_cells, has_cells_or_is_scripted, record};
use crate::command::{CanExecute, Command, Commands, Context, Fallible, Invocation};
use crate::table::{Edit, Likeness, RowSet};

crate::command! {
    /// Inserts blank rows above the cursor.
    pub struct Insert("rows.insert", "Insert Row")
        .icon("between-horizontal-start").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("add new above")
        .alias("insert sheet rows").alias("insert line above").tag(EDITS) {
        /// The number that the new row gets, or `end`.
        row: Option<Row<true>>,
        /// How many rows.
        count: usize = 1,
    }

    /// Inserts a blank row below the cursor.
    struct InsertBelow("rows.insert_below", "Insert Row Below")
        .menu("Rows", 1).context("grid", 2).context("gutter", 1).alias("add new after")
        .alias("insert line below").alias("append row").tag(EDITS) {}

    /// Inserts a copy of the selected rows below them.
    struct Duplicate("rows.duplicate", "Duplicate Rows")
        .icon("copy-plus").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("clone").alias("copy line down")
        .alias("duplicate selection").tag(EDITS) {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Deletes the selected rows.
    pub struct DeleteRows("rows.delete", "Delete Rows")
        .icon("trash-2").menu("Rows", 1).scope_toolbar("document", 1).panel("record", 1)
        .context("grid", 2).context("gutter", 1).alias("remove row").alias("delete line")
        .alias("delete sheet rows").alias("remove matching rows").tag(EDITS) {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Moves the selected rows to another place.
    pub struct MoveRows("rows.move", "Move Rows")
        .icon("move-vertical").menu("Rows", 2).context("gutter", 2).alias("reposition")
        .tag(EDITS) {
        /// The number that the first of them gets.
        to: Row<true>,
        /// The row or `3-7`; the selected rows by default.
        row: Option<Rows>,
    }

    /// Moves the selected rows above the row before them.
    struct MoveUp("rows.move_up", "Move Rows Up")
        .icon("arrow-up").menu("Rows", 2).context("gutter", 2).alias("move line up")
        .tag(EDITS).repeats() {}

    /// Moves the selected rows below the row after them.
    struct MoveDown("rows.move_down", "Move Rows Down")
        .icon("arrow-down").menu("Rows", 2).context("gutter", 2).alias("move line down")
        .tag(EDITS).repeats() {}

    /// Deletes the visible rows that repeat an earlier one.
    struct Dedupe("rows.dedupe", "Remove Duplicate Rows")
        .icon("copy-minus").menu("Rows", 3).alias("delete duplicates").alias("unique distinct")
        .alias("deduplicate").alias("delete duplicate lines").alias("no duplications").tag(EDITS) {
        /// The column to compare, or several with commas; the whole row by default.
        column: Option<Columns>,
        /// Whether cells that differ only in upper and lower case are the same.
        ignore_case: bool = false,
        /// Whether cells that differ only in the spaces around them are the same.
        trim: bool = false,
    }

    /// Deletes the visible rows that hold nothing but white space.
    struct DeleteEmpty("rows.delete_empty", "Delete Empty Rows")
        .icon("list-x").menu("Rows", 3).alias("remove blank rows").alias("remove empty lines")
        .alias("drop blanks").tag(EDITS) {}

    /// Another id for `rows.delete_empty`.
    struct RemoveEmpty("rows.remove_empty", "Remove Empty Rows").hidden().tag(EDITS) {}
}

/// The rows that `row` and `count` stand for.
fn stretch(
    cx: &mut Context<'_, View>,
    row: Option<Rows>,
    count: Option<usize>,
) -> Fallible<RowSet> {
    let rows = Rows::or_selected(row, cx);
    let Some((count, first)) = count.zip(rows.first()) else { return Ok(rows) };
    let from = cx.rows.rank(first);
    match cx.rows.len() - from {
        _ if count == 0 => Err("`count` must be at least 1".into()),
        left if count > left => Err(format!(
            "`count` is {count}, but from row {} on there are {}",
            first + 1,
            counted(left, "row")
        )
        .into()),
        _ => Ok(cx.rows.slice(from..from + count)),
    }
}

/// Selects `count` rows from `first` on, in the columns that were selected.
fn select_rows(view: &mut View, first: usize, count: usize) {
    let Selection { cursor, corner, span } = view.selection;
    view.select(Selection {
        cursor: Place { row: first, ..cursor },
        corner: Place { row: first + count.saturating_sub(1), ..corner },
        span: match span {
            Span::Rows | Span::All => Span::Rows,
            Span::Cells | Span::Columns => Span::Cells,
        },
    });
}

fn insert(cx: &mut Context<'_, View>, Insert { row, count }: Insert) -> Fallible {
    if count == 0 {
        return Err("`count` must be at least 1".into());
    }
    let at =
        row.map_or_else(|| cx.selected_rows().first().unwrap_or(cx.table.row_count()), |row| row.0);
    if cx.invocation().arg("row").is_none() {
        record(cx, "row", at + 1);
    }
    edit(cx, Edit::InsertRows { at, count }, move |cx, _| {
        let column = cx.cursor().column;
        cx.go(Place { row: at, column });
    })
}

fn move_rows(cx: &mut Context<'_, View>, row: Option<Rows>, to: usize) -> Fallible {
    let rows = Rows::or_selected(row, cx);
    let (count, to) = (rows.len(), to.min(cx.table.row_count() - rows.len()));
    edit(cx, Edit::MoveRows { rows, to }, move |cx, _| select_rows(cx, to, count))
}

/// Where the selected rows end up when they pass the visible row above or below them.
fn neighbour(view: &View, up: bool) -> Option<usize> {
    let rows = view.selected_rows();
    if up {
        view.rows.nth(view.rows.rank(rows.first()?).checked_sub(1)?)
    } else {
        Some(view.rows.nth(view.rows.rank(rows.last()?) + 1)? + 1 - rows.len())
    }
}

fn nudge<C: Command>(commands: &mut Commands, up: bool, otherwise: &'static str) {
    commands
        .handle(move |cx: &mut Context<View>, _: C| {
            let to = neighbour(cx, up).ok_or(otherwise)?;
            cx.record_as(MoveRows { to: Row(to), row: None });
            move_rows(cx, None, to)
        })
        .can(move |view| CanExecute::when(neighbour(view, up).is_some(), otherwise));
}

fn delete_empty<C: Command>(cx: &mut Context<'_, View>, _: C) -> Fallible {
    edit(cx, Edit::RemoveEmptyRows { rows: cx.rows.clone() }, report("Deleted", "empty row"))
}

pub(super) fn install(commands: &mut Commands) {
    sort::install(commands);
    commands.handle(insert);
    commands.handle(|cx: &mut Context<View>, _: InsertBelow| {
        let at = cx.selected_rows().last().map_or(cx.table.row_count(), |row| row + 1);
        cx.record_as(Invocation::of::<Insert>().with("row", at + 1));
        insert(cx, Insert { row: Some(Row(at)), count: 1 })
    });
    commands
        .handle(|cx: &mut Context<View>, Duplicate { row, count }| {
            let rows = stretch(cx, row, count)?;
            let first = rows.bounds().end;
            edit(cx, Edit::DuplicateRows { rows }, move |cx, count| select_rows(cx, first, count))
        })
        .can(has_cells_or_is_scripted);
    commands
        .handle(|cx: &mut Context<View>, DeleteRows { row, count }| {
            let (follows, rows) = (row.is_none(), stretch(cx, row, count)?);
            let place = Place { row: rows.bounds().start, ..cx.cursor() };
            edit(cx, Edit::DeleteRows { rows }, move |cx, count| {
                if follows {
                    cx.go(place);
                } else if cx.caller().is_person() {
                    report("Deleted", "row")(cx, count);
                }
            })
        })
        // A macro that deletes whatever a filter finds has done its job when that is nothing.
        .can_with(|view, it| if it.row.is_some() { CanExecute::Enabled } else { has_cells(view) });
    commands
        .handle(|cx: &mut Context<View>, it: MoveRows| move_rows(cx, it.row, it.to.0))
        .can(has_cells);
    nudge::<MoveUp>(commands, true, "There is no row above");
    nudge::<MoveDown>(commands, false, "There is no row below");
    commands
        .handle(|cx: &mut Context<View>, Dedupe { column, ignore_case, trim }| {
            let columns = Columns::or_all(column, cx);
            edit(
                cx,
                Edit::Dedupe {
                    rows: cx.rows.clone(),
                    columns,
                    likeness: Likeness { ignore_case, trim },
                },
                report("Removed", "duplicate row"),
            )
        })
        .can(has_cells_or_is_scripted);
    commands.handle(delete_empty::<DeleteEmpty>).can(has_cells_or_is_scripted);
    commands.handle(delete_empty::<RemoveEmpty>).can(has_cells_or_is_scripted);
}
