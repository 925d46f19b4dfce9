//! Sorting, and telling what may have made the order other than was meant.

use crate::command::Param;
use crate::editor::prelude::*;
use crate::table::{self, Edit, Kept, Remark, SortAs, SortOrder, Stray, StrayPlace, Table};

crate::choice! {
    /// The direction of a sort.
    pub enum SortDirection { Ascending = "ascending", Descending = "descending" }

    /// How a sort reads the cells.
    pub enum SortReading {
        Auto = "auto", Text = "text", Natural = "natural", Number = "number",
        Date = "date", Dmy = "dmy", Mdy = "mdy",
    }
}

crate::command! {
    /// Sorts the table by a column. Equal rows keep their order, and empty cells go last.
    pub struct Sort("rows.sort", "Sort Rows")
        .icon("arrow-up-down").menu("Data", 0).alias("order by").alias("custom sort")
        .alias("reorder rows permanently").alias("arrange").ask("column").ask("order") {
        /// The column to sort by.
        column: Column,
        /// The direction.
        order: SortDirection = SortDirection::Ascending,
        /// How to read the cells; `dmy` and `mdy` are dates with the day or the month first.
        r#as: SortReading = SortReading::Auto,
        /// How many rows at the top stay where they are, such as a row of units.
        keep_first: usize = 0,
        /// How many rows at the end stay where they are, such as a row of totals.
        keep_last: usize = 0,
    }

    /// Sorts the table by the cursor's column, lowest first.
    struct SortAscending("rows.sort_ascending", "Sort Ascending")
        .icon("arrow-down-a-z").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .alias("a to z").alias("smallest to largest").alias("oldest to newest")
        .alias("sort lines ascending").alias("alphabetical").tag(OCCUPIES).transient() {}

    /// Sorts the table by the cursor's column, highest first.
    struct SortDescending("rows.sort_descending", "Sort Descending")
        .icon("arrow-down-z-a").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .alias("z to a").alias("largest to smallest").alias("newest to oldest")
        .alias("sort lines descending").tag(OCCUPIES).transient() {}
}

fn sort(_: &mut Context<'_, View>, sort: &mut Sort) -> Fallible<Plan> {
    let column = sort.column.index;
    let order = if sort.order == SortDirection::Ascending {
        SortOrder::Ascending
    } else {
        SortOrder::Descending
    };
    let read_as = match sort.r#as {
        SortReading::Auto => SortAs::Auto,
        SortReading::Text => SortAs::Text,
        SortReading::Natural => SortAs::Natural,
        SortReading::Number => SortAs::Number,
        SortReading::Date => SortAs::Date,
        SortReading::Dmy => SortAs::Dmy,
        SortReading::Mdy => SortAs::Mdy,
    };
    let kept = Kept { first: sort.keep_first, last: sort.keep_last };
    let plan = Plan::of(Edit::Sort { column, order, read_as, kept }).or_else(ask_for_order);
    Ok(plan.then(|cx, done| {
        for remark in done.remarks {
            cx.commands.notify(Level::Warning, tell(&remark, &done.before, cx));
        }
    }))
}

fn ask_for_order(cx: &mut Context<'_, View>, error: table::Error) -> Fallible {
    let table::Error::AmbiguousDates { name, example } = &error else { return Err(error.into()) };
    let again = |reading| invocation!(Sort { r#as: reading, ..cx.invocation() }).at(cx.scope());
    let answers =
        vec![("Day First", again(SortReading::Dmy)), ("Month First", again(SortReading::Mdy))];
    let text = format!("Dates such as {example} in column {name} can be read either way.");
    match cx.caller().is_person() {
        true => ask(cx.commands, "Which comes first, day or month?", text, answers),
        false => Err(error.into()),
    }
}

/// A remark on the sort that made the view's table of `before`.
fn tell(remark: &Remark, before: &Table, cx: &Context<'_, View>) -> String {
    let place = |row: usize| match before.row_id(row).and_then(|id| cx.table().row_position(id)) {
        Some(now) if now != row => format!("{} (now {})", grouped(row + 1), grouped(now + 1)),
        _ => grouped(row + 1),
    };
    let undo = if cx.caller().is_person() && !cx.table().same(before) { "undo, then " } else { "" };
    let sort_with = |name: &str, value: String| match cx.caller().is_person() {
        true => format!("{undo}choose Sort Rows, press Tab and set {name} to {value}"),
        false => format!("sort with {name}={value}"),
    };
    match remark {
        Remark::Unreadable(cells) => unreadable(cells, "sorted last", &place(cells.row)),
        Remark::MixedUnits(one, other) => format!(
            "The column has amounts in {one} and in {other}, which were sorted by their numbers alone"
        ),
        Remark::YearOrDay(example) => format!(
            "\"{example}\" was read as a month and a year. If it is a month and a day, {}",
            sort_with(
                "as",
                if example.contains('/') { SortReading::Natural } else { SortReading::Mdy }
                    .to_text()
            )
        ),
        Remark::NumbersAsText(first, second) => format!(
            "The column was sorted as text, which puts \"{first}\" before \"{second}\" in ascending \
             order. To compare digits by value, {}",
            sort_with("as", SortReading::Natural.to_text())
        ),
        Remark::Stray(Stray { row, is_units, text, place: end }) => {
            let way = match end {
                StrayPlace::First(count) => sort_with("keep_first", count.to_string()),
                StrayPlace::Last(count) => sort_with("keep_last", count.to_string()),
                StrayPlace::Between => {
                    format!("{undo}move it to the end before the sort, and count it in keep_last")
                }
            };
            format!(
                "Row {}, \"{text}\", looks like {} and was sorted with the data. To keep it {}, {way}",
                place(*row),
                if *is_units { "units" } else { "a total" },
                if *end == StrayPlace::Between { "apart" } else { "in place" },
            )
        }
    }
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, sort).can(has_cells_or_is_scripted);
    let sorted = |order: SortDirection| invocation!(Sort { order });
    commands
        .handle(move |cx: &mut Context<View>, _: SortAscending| {
            cx.forward(sorted(SortDirection::Ascending))
        })
        .can(has_cells);
    commands
        .handle(move |cx: &mut Context<View>, _: SortDescending| {
            cx.forward(sorted(SortDirection::Descending))
        })
        .can(has_cells);
}
