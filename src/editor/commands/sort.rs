//! Sorting, and telling what may have made the order other than was meant.

use crate::command::Param;
use crate::editor::prelude::*;
use crate::table::{
    self, Edit, Kept, Remark, SortAs, SortKey, SortOrder, Stray, StrayPlace, Table,
};

crate::choice! {
    /// The direction of a sort.
    pub enum SortDirection { Ascending = "ascending", Descending = "descending" }

    /// How a sort reads the cells.
    pub enum ReadingName {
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
        r#as: ReadingName = ReadingName::Auto,
        /// How many rows at the top stay where they are, such as a row of units.
        keep_first: usize = 0,
        /// How many rows at the end stay where they are, such as a row of totals.
        keep_last: usize = 0,
    }

    /// Sorts the table by several columns: equal rows of the first by the second, and so on.
    pub struct SortBy("rows.sort_by", "Sort by Several Columns")
        .menu("Data", 0).alias("multi-level sort, add level, sort by multiple columns, then by") {
        /// The columns, as `country, total desc`. `as text`, `as dmy` and so on say how to read one.
        keys: SortKeys,
        /// How many rows at the top stay where they are, such as a row of units.
        keep_first: usize = 0,
        /// How many rows at the end stay where they are, such as a row of totals.
        keep_last: usize = 0,
    }

    /// Sorts the rows that the last sort left equal by one more column, or turns that column's
    /// direction round if it is a key already.
    pub struct AddSortKey("rows.sort_then", "Then Sort by This Column")
        .menu("Data", 0).context("header", 0).alias("add sort key, secondary sort").tag(OCCUPIES)
        .transient() {
        /// The column.
        column: Column,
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

fn sort(_: &Query<'_, View>, sort: &mut Sort) -> Fallible<Plan> {
    let column = sort.column.index;
    let order = if sort.order == SortDirection::Ascending {
        SortOrder::Ascending
    } else {
        SortOrder::Descending
    };
    let read_as = READINGS[sort.r#as as usize].1;
    let kept = Kept { first: sort.keep_first, last: sort.keep_last };
    with_remarks(Plan::of(Edit::Sort { column, order, read_as, kept }).or_else(ask_for_order))
}

fn sort_by(_: &Query<'_, View>, it: &mut SortBy) -> Fallible<Plan> {
    let kept = Kept { first: it.keep_first, last: it.keep_last };
    let plan = Plan::of(Edit::SortBy { keys: it.keys.keys.clone(), kept });
    with_remarks(plan.or_else(|_, error| match error {
        table::Error::AmbiguousDates { .. } => {
            Err(format!("{error}: write `as dmy` or `as mdy` after its key").into())
        }
        _ => Err(error.into()),
    }))
}

fn add_key(cx: &mut Context<'_, View>, AddSortKey { column }: AddSortKey) -> Fallible {
    let (mut keys, column) =
        (cx.commands.document(cx.document()).history().sorted_by(), column.index);
    match keys.iter_mut().find(|key| key.column == column) {
        Some(key) if key.order == SortOrder::Ascending => key.order = SortOrder::Descending,
        Some(key) => key.order = SortOrder::Ascending,
        None => keys.push(SortKey { column, order: SortOrder::Ascending, read_as: SortAs::Auto }),
    }
    cx.forward(invocation!(SortBy { keys: SortKeys::of(cx.table(), keys) }))
}

fn with_remarks(plan: Plan) -> Fallible<Plan> {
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
        vec![("Day First", again(ReadingName::Dmy)), ("Month First", again(ReadingName::Mdy))];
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
    let has_keys = cx.invocation().id() == SortBy::ID;
    let sort_with = |name: &str, value: String| match (cx.caller().is_person(), has_keys) {
        (_, true) if name == "as" => format!("{undo}write `as {value}` after its key"),
        (true, true) => format!("{undo}sort again, press Tab and set {name} to {value}"),
        (true, false) => format!("{undo}choose Sort Rows, press Tab and set {name} to {value}"),
        (false, _) => format!("sort with {name}={value}"),
    };
    match remark {
        Remark::Unreadable(cells) => unreadable(cells, "sorted last", &place(cells.row)),
        Remark::Emptied(_, why) | Remark::Reading(why) => why.clone(),
        Remark::MixedUnits(one, other) => format!(
            "The column has amounts in {one} and in {other}, which were sorted by their numbers alone"
        ),
        Remark::YearOrDay(example) => format!(
            "\"{example}\" was read as a month and a year. If it is a month and a day, {}",
            sort_with(
                "as",
                if example.contains('/') { ReadingName::Natural } else { ReadingName::Mdy }
                    .to_text()
            )
        ),
        Remark::NumbersAsText(first, second) => format!(
            "The column was sorted as text, which puts \"{first}\" before \"{second}\" in ascending \
             order. To compare digits by value, {}",
            sort_with("as", ReadingName::Natural.to_text())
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
    handle_edit(commands, sort_by).can(has_cells_or_is_scripted);
    commands.handle(add_key).can(has_cells);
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
