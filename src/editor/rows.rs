//! Commands that add, remove and reorder rows.

use super::cells::report;
use super::dialog::{self, Choice};
use super::params::{Column, Columns, Row, Rows};
use super::view::{Place, Selection, Span, View};
use super::wording::counted;
use super::work::{EDITS, edit, edit_or, has_cells, has_cells_or_is_scripted, record};
use crate::command::{CanExecute, Command, Commands, Context, Fallible, Invocation, Param};
use crate::table::{self, Edit, RowSet, SortAs, SortOrder};

crate::choice! {
    /// The direction of a sort.
    pub enum Order { Ascending = "ascending", Descending = "descending" }

    /// How a sort reads the cells.
    pub enum Reading {
        Auto = "auto", Text = "text", Natural = "natural", Number = "number",
        Date = "date", Dmy = "dmy", Mdy = "mdy",
    }
}

crate::command! {
    /// Inserts blank rows above the cursor.
    pub struct Insert("rows.insert", "Insert Row")
        .icon("between-horizontal-start").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("add new above").tag(EDITS) {
        /// The number that the new row gets, or `end`.
        row: Option<Row<true>>,
        /// How many rows.
        count: usize = 1,
    }

    /// Inserts a blank row below the cursor.
    struct InsertBelow("rows.insert_below", "Insert Row Below")
        .menu("Rows", 1).context("grid", 2).context("gutter", 1).alias("add new after")
        .tag(EDITS) {}

    /// Inserts a copy of the selected rows below them.
    struct Duplicate("rows.duplicate", "Duplicate Rows")
        .icon("copy-plus").menu("Rows", 1).scope_toolbar("document", 1)
        .context("grid", 2).context("gutter", 1).alias("clone").tag(EDITS) {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Deletes the selected rows.
    pub struct DeleteRows("rows.delete", "Delete Rows")
        .icon("trash-2").menu("Rows", 1).scope_toolbar("document", 1).panel("record", 1)
        .context("grid", 2).context("gutter", 1).alias("remove").tag(EDITS) {
        /// The first row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// How many visible rows, from the first on.
        count: Option<usize>,
    }

    /// Moves the selected rows to another place.
    pub struct MoveRows("rows.move", "Move Rows")
        .icon("move-vertical").menu("Rows", 2).context("gutter", 2).tag(EDITS) {
        /// The number that the first of them gets.
        to: Row<true>,
        /// The row or `3-7`; the selected rows by default.
        row: Option<Rows>,
    }

    /// Moves the selected rows above the row before them.
    struct MoveUp("rows.move_up", "Move Rows Up")
        .icon("arrow-up").menu("Rows", 2).context("gutter", 2).tag(EDITS).repeats() {}

    /// Moves the selected rows below the row after them.
    struct MoveDown("rows.move_down", "Move Rows Down")
        .icon("arrow-down").menu("Rows", 2).context("gutter", 2).tag(EDITS).repeats() {}

    /// Sorts the table by a column. Equal rows keep their order, and empty cells go last.
    pub struct Sort("rows.sort", "Sort Rows")
        .icon("arrow-up-down").menu("Data", 0).alias("order by").ask("column").ask("order")
        .tag(EDITS) {
        /// The column to sort by.
        column: Column,
        /// The direction.
        order: Order = Order::Ascending,
        /// How to read the cells; `dmy` and `mdy` are dates with the day or the month first.
        r#as: Reading = Reading::Auto,
    }

    /// Sorts the table by the cursor's column, lowest first.
    struct SortAscending("rows.sort_ascending", "Sort Ascending")
        .icon("arrow-down-a-z").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .tag(EDITS).transient() {}

    /// Sorts the table by the cursor's column, highest first.
    struct SortDescending("rows.sort_descending", "Sort Descending")
        .icon("arrow-down-z-a").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .tag(EDITS).transient() {}

    /// Deletes the visible rows that repeat an earlier one.
    struct Dedupe("rows.dedupe", "Remove Duplicate Rows")
        .icon("copy-minus").menu("Rows", 3).alias("unique distinct").tag(EDITS) {
        /// The column to compare, or several with commas; the whole row by default.
        column: Option<Columns>,
    }

    /// Deletes the visible rows that hold nothing but white space.
    struct RemoveEmpty("rows.remove_empty", "Remove Empty Rows")
        .menu("Rows", 3).alias("blank").tag(EDITS) {}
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

fn sort(cx: &mut Context<'_, View>, sort: Sort) -> Fallible {
    let column = sort.column.noted(cx);
    let order =
        if sort.order == Order::Ascending { SortOrder::Ascending } else { SortOrder::Descending };
    let read_as = match sort.r#as {
        Reading::Auto => SortAs::Auto,
        Reading::Text => SortAs::Text,
        Reading::Natural => SortAs::Natural,
        Reading::Number => SortAs::Number,
        Reading::Date => SortAs::Date,
        Reading::Dmy => SortAs::Dmy,
        Reading::Mdy => SortAs::Mdy,
    };
    edit_or(
        cx,
        Edit::Sort { column, order, read_as },
        |_, _| (),
        |cx, error| match error {
            table::Error::AmbiguousDates { name, example } if cx.is_attended() => {
                let again = |label, reading: Reading| {
                    Choice::new(label, cx.invocation().with("as", reading.to_text()).at(cx.scope()))
                };
                let choices =
                    vec![again("Day First", Reading::Dmy), again("Month First", Reading::Mdy)];
                let text =
                    format!("Dates such as {example} in column {name} can be read either way.");
                dialog::ask(cx.commands, "Which comes first, day or month?", text, choices)
            }
            error => Err(error.into()),
        },
    )
}

pub(super) fn install(commands: &mut Commands) {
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
                } else if cx.is_attended() {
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
    commands.handle(sort).can(has_cells_or_is_scripted);
    let sorted = |order: Order| Invocation::of::<Sort>().with("order", order.to_text());
    commands
        .handle(move |cx: &mut Context<View>, _: SortAscending| {
            cx.forward(sorted(Order::Ascending))
        })
        .can(has_cells);
    commands
        .handle(move |cx: &mut Context<View>, _: SortDescending| {
            cx.forward(sorted(Order::Descending))
        })
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, Dedupe { column }| {
            let columns = Columns::or_all(column, cx);
            edit(
                cx,
                Edit::Dedupe { rows: cx.rows.clone(), columns },
                report("Removed", "duplicate row"),
            )
        })
        .can(has_cells_or_is_scripted);
    commands
        .handle(|cx: &mut Context<View>, _: RemoveEmpty| {
            edit(
                cx,
                Edit::RemoveEmptyRows { rows: cx.rows.clone() },
                report("Removed", "empty row"),
            )
        })
        .can(has_cells_or_is_scripted);
}
