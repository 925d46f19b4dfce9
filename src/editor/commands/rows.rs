//! Commands that add, remove and move rows.

use crate::editor::prelude::*;
use crate::table::{Edit, Likeness, RowSet};

crate::command! {
    /// Inserts blank rows above the cursor.
    pub struct InsertRow("rows.insert", "Insert Row")
        .icon("between-horizontal-start").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("add new above")
        .alias("insert sheet rows").alias("insert line above").count("count") {
        /// The number that the new row gets, or `end`.
        row: Option<RowNumber<true>>,
        /// How many rows.
        count: usize = 1,
    }

    /// Inserts a blank row below the cursor.
    struct InsertBelow("rows.insert_below", "Insert Row Below")
        .menu("Rows", 1).context("grid", 2).context("gutter", 1).alias("add new after")
        .alias("insert line below").alias("append row").count("count") {
        /// How many rows.
        count: usize = 1,
    }

    /// Inserts a copy of the selected rows below them.
    struct DuplicateRows("rows.duplicate", "Duplicate Rows")
        .icon("copy-plus").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("clone").alias("copy line down")
        .alias("duplicate selection") {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Deletes the selected rows.
    pub struct DeleteRows("rows.delete", "Delete Rows")
        .icon("trash-2").menu("Rows", 1).scope_toolbar("document", 1).panel("record", 1)
        .context("grid", 2).context("gutter", 1).alias("remove row").alias("delete line")
        .alias("delete sheet rows").alias("remove matching rows").count("count") {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Moves the selected rows to another place.
    pub struct MoveRows("rows.move", "Move Rows")
        .icon("move-vertical").menu("Rows", 2).context("gutter", 2).alias("reposition") {
        /// The number that the first of them gets.
        to: RowNumber<true>,
        /// The row or `3-7`; the selected rows by default.
        row: Option<Rows>,
    }

    /// Moves the selected rows above the row before them.
    struct MoveUp("rows.move_up", "Move Rows Up")
        .icon("arrow-up").menu("Rows", 2).context("gutter", 2).alias("move line up").repeats() {}

    /// Moves the selected rows below the row after them.
    struct MoveDown("rows.move_down", "Move Rows Down")
        .icon("arrow-down").menu("Rows", 2).context("gutter", 2).alias("move line down").repeats() {}

    /// Deletes the visible rows that repeat an earlier one.
    struct Dedupe("rows.dedupe", "Remove Duplicate Rows")
        .icon("copy-minus").menu("Rows", 3).alias("delete duplicates").alias("unique distinct")
        .alias("deduplicate").alias("delete duplicate lines").alias("no duplications") {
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
        .alias("drop blanks") {}

    /// Another id for `rows.delete_empty`.
    struct RemoveEmpty("rows.remove_empty", "Remove Empty Rows").hidden() {}
}

/// The rows that `row` and `count` stand for.
fn stretch(cx: &View, row: &mut Option<Rows>, count: Option<usize>) -> Fallible<RowSet> {
    let rows = Rows::or_selected(row, cx);
    let Some((count, first)) = count.zip(rows.first()) else { return Ok(rows) };
    let from = cx.rows().rank(first);
    match cx.rows().len() - from {
        _ if count == 0 => Err("`count` must be at least 1".into()),
        left if count > left => Err(format!(
            "`count` is {count}, but from row {} on there are {}",
            first + 1,
            counted(left, "row")
        )
        .into()),
        _ => Ok(cx.rows().slice(from..from + count)),
    }
}

/// Selects `count` rows from `first` on, in the columns that were selected.
fn select_rows(view: &mut View, first: usize, count: usize) {
    let Selection { cursor, corner, span } = view.selection();
    view.select(Selection {
        cursor: Place { row: first, ..cursor },
        corner: Place { row: first + count.saturating_sub(1), ..corner },
        span: match span {
            Span::Rows | Span::All => Span::Rows,
            Span::Cells | Span::Columns => Span::Cells,
        },
    });
}

fn insert(cx: &Query<'_, View>, it: &mut InsertRow) -> Fallible<Plan> {
    if it.count == 0 {
        return Err("`count` must be at least 1".into());
    }
    let here = || RowNumber::at(cx.selected_rows().first().unwrap_or(cx.table().row_count()));
    let at = it.row.get_or_insert_with(here).index;
    Ok(Plan::of(Edit::InsertRows { at, count: it.count }).placing(move |cx, _| cx.go_to_row(at)))
}

fn move_rows(cx: &Query<'_, View>, it: &mut MoveRows) -> Fallible<Plan> {
    let rows = Rows::or_selected(&mut it.row, cx);
    let (count, to) = (rows.len(), it.to.index.min(cx.table().row_count() - rows.len()));
    Ok(Plan::of(Edit::MoveRows { rows, to }).placing(move |cx, _| select_rows(cx, to, count)))
}

/// Where the selected rows end up when they pass the visible row above or below them.
fn neighbour(view: &View, up: bool) -> Option<usize> {
    let rows = view.selected_rows();
    if up {
        view.rows().nth(view.rows().rank(rows.first()?).checked_sub(1)?)
    } else {
        Some(view.rows().nth(view.rows().rank(rows.last()?) + 1)? + 1 - rows.len())
    }
}

fn nudge<C: Command>(commands: &mut Commands, up: bool, otherwise: &'static str) {
    handle_edit(commands, move |cx, _: &mut C| {
        let mut step =
            MoveRows { to: RowNumber::at(neighbour(cx, up).ok_or(otherwise)?), row: None };
        Ok(move_rows(cx, &mut step)?.recorded_as(step))
    })
    .can(move |view| CanExecute::when(neighbour(view, up).is_some(), otherwise));
}

fn delete(cx: &Query<'_, View>, it: &mut DeleteRows) -> Fallible<Plan> {
    let (follows, rows) = (it.row.is_none(), stretch(cx, &mut it.row, it.count)?);
    let (first, plan) = (rows.bounds().start, Plan::of(Edit::DeleteRows { rows }));
    Ok(match follows {
        true => plan.placing(move |cx, _| cx.go_to_row(first)),
        false if cx.caller().is_person() => plan.report("Deleted", "row"),
        false => plan,
    })
}

fn delete_empty<C: Command>(cx: &Query<'_, View>, _: &mut C) -> Fallible<Plan> {
    Ok(Plan::of(Edit::RemoveEmptyRows { rows: cx.rows().clone() }).report("Deleted", "empty row"))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, insert);
    handle_edit(commands, |cx, &mut InsertBelow { count }| {
        let at = cx.selected_rows().last().map_or(cx.table().row_count(), |row| row + 1);
        let plan = insert(cx, &mut InsertRow { row: Some(RowNumber::at(at)), count })?;
        let one = invocation!(InsertRow { row: Some(RowNumber::at(at)) });
        Ok(plan.recorded_as(if count == 1 { one } else { invocation!(InsertRow { count, ..one }) }))
    });
    handle_edit(commands, |cx, DuplicateRows { row, count }: &mut _| {
        let rows = stretch(cx, row, *count)?;
        let (first, plan) = (rows.bounds().end, Plan::of(Edit::DuplicateRows { rows }));
        Ok(plan.placing(move |cx, count| select_rows(cx, first, count)))
    })
    .can(has_cells_or_is_scripted);
    // A macro that deletes whatever a filter finds has done its job when that is nothing.
    handle_edit(commands, delete)
        .can_with(|view, it| if it.row.is_some() { CanExecute::Enabled } else { has_cells(view) });
    handle_edit(commands, move_rows).can(has_cells);
    nudge::<MoveUp>(commands, true, "There is no row above");
    nudge::<MoveDown>(commands, false, "There is no row below");
    handle_edit(commands, |cx, it: &mut Dedupe| {
        let (rows, columns) = (cx.rows().clone(), Columns::or_all(&it.column, cx));
        let likeness = Likeness { ignore_case: it.ignore_case, trim: it.trim };
        Ok(Plan::of(Edit::Dedupe { rows, columns, likeness }).report("Removed", "duplicate row"))
    })
    .can(has_cells_or_is_scripted);
    handle_edit(commands, delete_empty::<DeleteEmpty>).can(has_cells_or_is_scripted);
    handle_edit(commands, delete_empty::<RemoveEmpty>).can(has_cells_or_is_scripted);
}
