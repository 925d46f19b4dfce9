//! Sorting, and telling what may have made the order other than was meant.

use crate::command::{Commands, Context, Fallible, Invocation, Level, Param};
use crate::editor::dialog::{self, Choice};
use crate::editor::params::Column;
use crate::editor::view::View;
use crate::editor::wording::{counted, grouped};
use crate::editor::work::{self, EDITS, has_cells, has_cells_or_is_scripted};
use crate::table::{
    self, Edit, Kept, Remark, SortAs, SortOrder, Stray, StrayPlace, Table, Unreadable, Watch,
};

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
    /// Sorts the table by a column. Equal rows keep their order, and empty cells go last.
    pub struct Sort("rows.sort", "Sort Rows")
        .icon("arrow-up-down").menu("Data", 0).alias("order by").alias("custom sort")
        .alias("reorder rows permanently").alias("arrange").ask("column").ask("order").tag(EDITS) {
        /// The column to sort by.
        column: Column,
        /// The direction.
        order: Order = Order::Ascending,
        /// How to read the cells; `dmy` and `mdy` are dates with the day or the month first.
        r#as: Reading = Reading::Auto,
        /// How many rows at the top stay where they are, such as a row of units.
        keep_first: usize = 0,
        /// How many rows at the end stay where they are, such as a row of totals.
        keep_last: usize = 0,
    }

    /// Sorts the table by the cursor's column, lowest first.
    struct SortAscending("rows.sort_ascending", "Sort Ascending")
        .icon("arrow-down-a-z").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .alias("a to z").alias("smallest to largest").alias("oldest to newest")
        .alias("sort lines ascending").alias("alphabetical").tag(EDITS).transient() {}

    /// Sorts the table by the cursor's column, highest first.
    struct SortDescending("rows.sort_descending", "Sort Descending")
        .icon("arrow-down-z-a").menu("Data", 0).scope_toolbar("document", 2).context("header", 0)
        .alias("z to a").alias("largest to smallest").alias("newest to oldest")
        .alias("sort lines descending").tag(EDITS).transient() {}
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
    let kept = Kept { first: sort.keep_first, last: sort.keep_last };
    let (before, table) = (cx.table.clone(), cx.table.clone());
    let work = move |watch: &dyn Watch| {
        Ok(table.apply_remarked(&Edit::Sort { column, order, read_as, kept }, watch))
    };
    // Even a small sort uses the thread pool, which a long job may be holding.
    work::compute(cx, "Sort Rows", true, work, move |cx, result| match result {
        Ok(_) if !cx.table.same(&before) => {
            Err("The table changed meanwhile, so nothing was done".into())
        }
        Ok((table, remarks)) => {
            work::commit(cx, table, |_| ());
            for remark in remarks {
                let text = tell(&remark, &before, cx);
                cx.commands.notify(Level::Warning, text);
            }
            Ok(())
        }
        Err(table::Error::AmbiguousDates { name, example }) if cx.caller().is_person() => {
            let again = |label, reading: Reading| {
                Choice::new(label, cx.invocation().with("as", reading.to_text()).at(cx.scope()))
            };
            let choices =
                vec![again("Day First", Reading::Dmy), again("Month First", Reading::Mdy)];
            let text = format!("Dates such as {example} in column {name} can be read either way.");
            dialog::ask(cx.commands, "Which comes first, day or month?", text, choices)
        }
        Err(error) => Err(error.into()),
    })
}

/// A remark on the sort that made the view's table of `before`.
fn tell(remark: &Remark, before: &Table, cx: &Context<'_, View>) -> String {
    let place = |row: usize| match before.row_id(row).and_then(|id| cx.table.row_position(id)) {
        Some(now) if now != row => format!("{} (now {})", grouped(row + 1), grouped(now + 1)),
        _ => grouped(row + 1),
    };
    let undo = if cx.caller().is_person() && !cx.table.same(before) { "undo, then " } else { "" };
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
                if example.contains('/') { Reading::Natural } else { Reading::Mdy }.to_text()
            )
        ),
        Remark::NumbersAsText(first, second) => format!(
            "The column was sorted as text, which puts \"{first}\" before \"{second}\" in ascending \
             order. To compare digits by value, {}",
            sort_with("as", Reading::Natural.to_text())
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

/// Says how many cells could not be read, what became of them, and that the first is in `row`.
pub fn unreadable(cells: &Unreadable, fate: &str, row: &str) -> String {
    let Unreadable { column, scale, count, text, .. } = cells;
    let (is, was, first) =
        if *count == 1 { ("is", "was", ":") } else { ("are", "were", ". The first is") };
    format!(
        "{} in column {column} {is} not {} and {was} {fate}{first} \"{text}\", in row {row}",
        counted(*count, "cell"),
        scale.noun()
    )
}

pub(super) fn install(commands: &mut Commands) {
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
}
