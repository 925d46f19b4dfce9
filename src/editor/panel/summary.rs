//! What the cursor's column holds. Its bars filter.

use std::collections::VecDeque;

use super::{List, Panel, side_scope};
use crate::command::{Commands, Context, Fallible, Invocation, ScopeId};
use crate::editor::derived::{Basis, Derived, Derives, Work};
use crate::editor::filter::invocation_of;
use crate::editor::view::View;
use crate::editor::workspace::WorkspaceAccess;
use crate::table::summary::Summary;

crate::command! {
    /// Shows the type, range and commonest values of the cursor's column. A bar filters by its
    /// value.
    pub struct ShowSummary("summary.show", "Column Summary")
        .icon("chart-bar").menu("View", 1).scope_toolbar("document", 5).context("header", 1).windowed()
        .alias("statistics, stats, descriptive statistics, histogram, profile, facet")
        .alias("text facet, numeric facet, frequency, value counts, distribution, describe")
        .alias("average, minimum, maximum") {}
}

#[derive(Default)]
pub struct SummaryPanel {
    pub list: List,
    pub summary: Derived<Summary>,
}

side_scope!(SummaryPanel, "summary");

/// Runs each invocation once the one before has ended well.
fn in_turn(cx: &mut Context<'_, SummaryPanel>, mut steps: VecDeque<Invocation>) -> Fallible {
    let Some(step) = steps.pop_front() else { return Ok(()) };
    cx.forward_then(step, |cx, outcome| {
        outcome.map_err(Into::into).and_then(|()| in_turn(cx, steps))
    })
}

impl Panel for SummaryPanel {
    type Show = ShowSummary;
    const TITLE: &'static str = "Summary";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, _: &Commands, _: ScopeId) -> usize {
        self.summary.current().and_then(Result::ok).map_or(0, |summary| summary.bars.len())
    }

    fn accept(cx: &mut Context<'_, Self>, entry: usize) -> Fallible {
        let bar =
            cx.summary.current().and_then(Result::ok).and_then(|summary| summary.bars.get(entry));
        let Some((bar, view)) = bar.zip(cx.commands.view(cx.scope())) else { return Ok(()) };
        let filters = bar.filters.iter().map(|filter| invocation_of(filter, &view.table)).collect();
        in_turn(cx, filters)
    }
}

impl Derives for SummaryPanel {
    type Value = Summary;
    const LABEL: &'static str = "Summarising";

    fn slot(&self) -> &Derived<Summary> {
        &self.summary
    }

    fn slot_mut(&mut self) -> &mut Derived<Summary> {
        &mut self.summary
    }

    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis> {
        let wanted = super::is_shown::<Self>(commands) && !view.columns.is_empty();
        wanted.then(|| {
            Basis::new(
                &view.table,
                (commands.workspace().active, view.cursor().column, view.revision),
            )
        })
    }

    fn work(&self, _: &Commands, view: &View) -> Work<Summary> {
        let (table, rows, column) = (view.table.clone(), view.rows.clone(), view.cursor().column);
        Box::new(move |watch| Summary::of(&table, &rows, column, watch))
    }
}
