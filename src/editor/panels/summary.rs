//! What the cursor's column holds. Its bars filter.

use std::collections::VecDeque;

use super::page::{Entry, Look, Page};
use super::panel::{SidePanel, is_on_screen};
use crate::editor::commands::filter::FilterRows;
use crate::editor::prelude::*;
use crate::table::summary::Summary;

crate::command! {
    /// Shows the type, range and commonest values of the cursor's column. A bar filters by its
    /// value.
    pub struct ShowSummary("summary.show", "Column Summary")
        .icon("chart-bar").menu("View", 1).scope_toolbar("document", 5).context("header", 1)
        .alias("statistics, stats, descriptive statistics, histogram, profile, facet, text facet")
        .alias("numeric facet, frequency, value counts, distribution, describe, average")
        .alias("minimum, maximum").windowed() {}
}

#[derive(Default)]
pub struct ColumnSummary(pub Derived<Summary>);

impl SideName for ColumnSummary {
    const NAME: &'static str = "summary";
}

fn figures(summary: &Summary) -> Vec<(&'static str, String)> {
    let at_least = if summary.is_capped { "over " } else { "" };
    let all = [
        ("Type", Some(summary.kind_name().to_owned())),
        ("Rows", Some(grouped(summary.rows))),
        ("Empty", Some(grouped(summary.empty))),
        ("Distinct", Some(format!("{at_least}{}", grouped(summary.distinct)))),
        ("Not of this type", (summary.unreadable > 0).then(|| grouped(summary.unreadable))),
        ("Minimum", summary.minimum.clone()),
        ("Maximum", summary.maximum.clone()),
        ("Mean", summary.mean.clone()),
        ("Sum", summary.sum.clone()),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

fn page_of(summary: &Summary) -> Page<'_> {
    let longest = summary.bars.iter().map(|bar| bar.count).max().unwrap_or(0).max(1);
    let entry = move |index: usize| {
        let (title, count) = (summary.bars[index].label.clone(), summary.bars[index].count);
        Entry { label: title.clone(), title, look: Look::Bar { count, longest } }
    };
    let what = if summary.is_histogram { "Ranges" } else { "Commonest values" };
    let figures = Some((figures(summary), format!("{what}. Choose one to filter by it.")));
    Page { figures, ..Page::list(summary.bars.len(), entry) }
}

/// Runs each invocation once the one before has ended well.
fn in_turn(cx: &mut Context<'_, Side<ColumnSummary>>, mut steps: VecDeque<Invocation>) -> Fallible {
    let Some(step) = steps.pop_front() else { return Ok(()) };
    cx.forward_then(step, |cx, outcome| {
        outcome.map_err(Into::into).and_then(|()| in_turn(cx, steps))
    })
}

impl SidePanel for ColumnSummary {
    type Show = ShowSummary;
    const TITLE: &'static str = "Summary";

    fn page<'a>(side: &'a Side<Self>, _: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let Some(view) = view else { return Page::without_table() };
        let page = match side.own.0.current() {
            _ if view.columns().is_empty() => {
                return Page::empty("chart-bar", "The table has no columns.");
            }
            Some(Ok(summary)) => page_of(summary),
            Some(Err(fault)) => Page::empty("triangle-alert", fault),
            None => Page::empty("loader", "Summarising…"),
        };
        page.headed(reference(view.table(), view.cursor().column))
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let bar = cx.own.0.current().and_then(Result::ok).and_then(|it| it.bars.get(entry));
        let Some((bar, view)) = bar.zip(cx.commands.view(cx.scope())) else { return Ok(()) };
        let tests = bar.filters.iter().map(|filter| RowTest::of(filter, view.table()));
        let filters = tests.map(|test| FilterRows::of(&test, view.table())).collect();
        in_turn(cx, filters)
    }

    fn install(commands: &mut Commands) {
        handle_derived::<Side<Self>>(commands);
    }
}

impl Derives for Side<ColumnSummary> {
    type Value = Summary;
    const LABEL: &'static str = "Summarising";

    fn slot(&self) -> &Derived<Summary> {
        &self.own.0
    }

    fn slot_mut(&mut self) -> &mut Derived<Summary> {
        &mut self.own.0
    }

    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis> {
        let rest = (commands.workspace().active, view.cursor().column, view.revision());
        let wanted = is_on_screen::<ColumnSummary>(commands) && !view.columns().is_empty();
        wanted.then(|| Basis::new(view.table(), rest))
    }

    fn work(&self, _: &Commands, view: &View) -> Work<Summary> {
        let (table, rows, column) =
            (view.table().clone(), view.rows().clone(), view.cursor().column);
        Box::new(move |watch| Summary::of(&table, &rows, column, watch))
    }
}
