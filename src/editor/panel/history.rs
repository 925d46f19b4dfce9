//! The commands that changed the table. Entry 0 is the table as it was opened.

use super::{List, Panel, side_scope};
use crate::command::standard::SelectAll;
use crate::command::standard::{MACRO_PREFIX, NewMacroName};
use crate::command::{CanExecute, Commands, Context, Fallible, Invocation, ScopeId};
use crate::editor::filter::ClearFilters;
use crate::editor::history::Jump;
use crate::editor::view::View;
use crate::editor::workspace::WorkspaceAccess;

crate::command! {
    /// Lists the commands that changed the table, to go back to any point or to keep some as a
    /// macro.
    pub struct ShowHistory("history.show", "History Panel")
        .icon("history").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("undo history, undo list, timeline, operation history, applied steps") {}

    /// Keeps steps of the history as a macro: those selected in the History panel, or else all.
    struct SaveMacro("history.save_macro", "Save History as Macro")
        .icon("list-video").menu("Macros", 0).panel("history", 1).context("history", 0)
        .transient()
        .alias("extract operations, extract operation history, export steps, recipe") {
        /// The macro's name.
        name: NewMacroName,
        /// The number of the first step.
        from: Option<usize>,
        /// The number of the last step.
        to: Option<usize>,
    }
}

#[derive(Default)]
pub struct HistoryPanel {
    pub list: List,
}

side_scope!(HistoryPanel, "history");

impl Panel for HistoryPanel {
    type Show = ShowHistory;
    const TITLE: &'static str = "History";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, commands: &Commands, scope: ScopeId) -> usize {
        commands
            .view(scope)
            .map_or(0, |view| commands.document(view.document).history.steps().len() + 1)
    }

    fn accept(cx: &mut Context<'_, Self>, step: usize) -> Fallible {
        cx.forward(Jump { step })
    }

    fn first(commands: &Commands, scope: ScopeId) -> usize {
        commands.view(scope).map_or(0, |view| commands.document(view.document).history.done())
    }
}

fn save_macro(cx: &mut Context<'_, View>, SaveMacro { name, from, to }: SaveMacro) -> Fallible {
    let history = &cx.commands.document(cx.document).history;
    let panel = cx.commands.nearest::<HistoryPanel>(cx.target());
    let selected = panel
        .map(|(_, panel)| panel.list.selected(history.steps().len() + 1))
        .filter(|it| it.end > 1);
    let whole = selected.unwrap_or(1..history.done() + 1);
    let (from, to) = (from.unwrap_or(whole.start).max(1), to.unwrap_or(whole.end - 1));
    let stretch = history.steps().get(from - 1..to).filter(|steps| !steps.is_empty());
    let mut steps = Vec::new();
    let mut in_force: &[Invocation] = &[];
    for step in stretch.ok_or_else(|| format!("The history has no steps {from} to {to}"))? {
        if cx.commands.declaration(step.invocation.id()).is_none_or(|it| it.is_transient()) {
            return Err(
                format!("A macro cannot replay “{}”; leave that step out", step.title).into()
            );
        }
        if !step.filters.starts_with(in_force) {
            steps.push(Invocation::of::<ClearFilters>());
            in_force = &[];
        }
        steps.extend_from_slice(&step.filters[in_force.len()..]);
        steps.push(step.invocation.clone());
        in_force = &step.filters;
        // A macro may leave filters of its own behind.
        if step.invocation.id().starts_with(MACRO_PREFIX) {
            steps.push(Invocation::of::<ClearFilters>());
            in_force = &[];
        }
    }
    cx.commands.save_macro(&name.0, &steps)
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(save_macro).can(|view| {
        CanExecute::when(
            !view.commands.document(view.document).history.steps().is_empty(),
            "Change the table first",
        )
    });
    commands.handle(|cx: &mut Context<HistoryPanel>, _: SelectAll| {
        cx.record_nothing();
        cx.list =
            List { anchor: 0, highlight: cx.count(cx.commands, cx.scope()).saturating_sub(1) };
        Ok(())
    });
}
