//! Continuing a series, and merging the spellings of one value.

use crate::editor::prelude::*;
use crate::table::Edit;
use crate::table::value::DateOrder;

crate::choice! {
    /// Which of day and month a date has first.
    enum DayOrMonth { Dmy = "dmy", Mdy = "mdy" }
}

crate::command! {
    /// Continues the filled cells at the top of the selection through the rest of it: numbers,
    /// dates, times, months, weekdays and labels such as `item-007`.
    struct FillSeries("cells.fill_series", "Fill Series")
        .icon("list-ordered").menu("Edit", 2).context("grid", 1)
        .alias("autofill series, fill handle, sequence, number rows, increment, auto number") {
        /// The rows, as `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
        /// Whether dates such as 01/02/2024 have the day or the month first.
        r#as: Option<DayOrMonth>,
    }

    /// Finds values that differ only in case, accents, punctuation, spaces or the order of their
    /// words, and lists them to be merged. In a script each takes its commonest spelling.
    pub struct ClusterColumn("columns.cluster", "Cluster Spellings")
        .icon("combine").menu("Columns", 3).context("header", 3)
        .alias("cluster and edit, similar values, fuzzy duplicates, inconsistent, normalise values") {
        /// The column.
        column: Column,
        /// A spelling to give to its own cluster, leaving the others alone.
        into: Option<String>,
    }

    /// Gives every cluster in the cursor's column its commonest spelling.
    struct MergeAllClusters("clusters.merge_all", "Merge All Spellings")
        .icon("check-check").panel("clusters", 0) {}

    /// Lists the values of the cursor's column that are spelt in several ways.
    pub struct ShowClusters("clusters.show", "Spellings Panel").menu("View", 1).windowed() {
        /// Whether to leave it open if it has the focus already.
        open: bool = false,
    }
}

fn fill_series(cx: &Query<'_, View>, it: &mut FillSeries) -> Fallible<Plan> {
    let (rows, columns) = block(cx, &mut it.row, &mut it.column);
    let order =
        it.r#as.map(|it| if it == DayOrMonth::Dmy { DateOrder::Dmy } else { DateOrder::Mdy });
    Ok(Plan::of(Edit::FillSeries { rows, columns, order }).report("Filled", "cell"))
}

fn merge(view: &View, column: usize, into: Option<String>) -> Plan {
    Plan::of(Edit::MergeSpellings { rows: view.rows().clone(), column, into })
        .report("Respelt", "cell")
}

fn cluster(cx: &Query<'_, View>, it: &mut ClusterColumn) -> Fallible<Plan> {
    if it.into.is_some() || !cx.caller().is_person() {
        return Ok(merge(cx, it.column.index, it.into.clone()));
    }
    if !cx.shows_column(it.column.index) {
        return Err(format!("The column {} is hidden", it.column.reference).into());
    }
    let column = it.column.index;
    Ok(Plan::instead(move |cx| {
        cx.go_to_column(column);
        run_instead(cx, ShowClusters { open: true })
    }))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, fill_series).can(has_cells_or_is_scripted).can_with(|view, it| {
        let is_named = it.row.is_some() || it.column.is_some();
        let otherwise = "Select the first values and the cells to fill below them";
        CanExecute::when(is_named || view.selected_rows().len() > 1, otherwise)
    });
    handle_edit(commands, cluster).can(has_cells_or_is_scripted);
    handle_edit(commands, |cx, _: &mut MergeAllClusters| {
        let column = cx.cursor().column;
        let recorded = ClusterColumn { column: Column::at(cx.table(), column), into: None };
        Ok(merge(cx, column, None).recorded_as(recorded))
    })
    .can(has_cells);
}
