//! The commands that changed the table. Entry 0 is the table as it was opened.

use super::page::{Entry, Look, Page, Tone};
use super::panel::{SidePanel, select_all};
use crate::command::standard::{MACRO_PREFIX, NewMacroName};
use crate::editor::commands::filter::{ClearFilters, FilterRows};
use crate::editor::commands::history::JumpToStep;
use crate::editor::prelude::*;

/// How much of an argument an entry shows.
const SHOWN_CHARS: usize = 200;

crate::command! {
    /// Lists the commands that changed the table, to go back to any point or to keep some as a
    /// macro.
    pub struct ShowHistory("history.show", "History Panel")
        .icon("history").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("undo history, undo list, timeline, operation history, applied steps") {}

    /// Keeps steps of the history as a macro: those selected in the History panel, or else all.
    struct SaveMacro("history.save_macro", "Save History as Macro")
        .icon("list-video").menu("Macros", 0).panel("history", 1).context("history", 0).transient()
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
pub struct StepList;

impl SideName for StepList {
    const NAME: &'static str = "history";
}

/// A step's arguments, but for those that have their default value.
fn arguments(commands: &Commands, step: &Invocation) -> String {
    let params = commands.declaration(step.id()).map_or(&[][..], Declaration::params);
    let is_usual =
        |name, value| params.iter().any(|it| it.name() == name && it.default() == Some(value));
    let told = step.args().filter(|(name, value)| !is_usual(*name, *value));
    told.map(|(name, value)| format!("{name}: {value:.SHOWN_CHARS$}"))
        .collect::<Vec<_>>()
        .join("   ")
}

fn entry_of(commands: &Commands, document: &Document, index: usize) -> Entry {
    let done = document.history().done();
    let step = index.checked_sub(1).and_then(|index| document.history().steps().get(index));
    let label = step.map_or("Opened".to_owned(), |step| step.title.clone());
    let is_saved = step.is_some_and(|step| step.table.same(document.saved()));
    let look = Look::Note {
        icon: if index == done { ("circle-dot", Tone::Accent) } else { ("dot", Tone::Dim) },
        is_dim: index > done,
        detail: step.map_or(document.name.clone(), |step| arguments(commands, &step.invocation)),
        button: (index != done).then(|| JumpToStep { step: index }.into()),
    };
    Entry { title: format!("{label}{}", if is_saved { " (saved)" } else { "" }), label, look }
}

impl SidePanel for StepList {
    type Show = ShowHistory;
    const TITLE: &'static str = "History";
    const HIGHLIGHTS_LAST: bool = true;

    fn page<'a>(_: &'a Side<Self>, commands: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let Some(view) = view else { return Page::without_table() };
        let document = commands.document(view.document());
        let count = document.history().steps().len();
        Page::list(count + 1, |index| entry_of(commands, document, index))
            .headed(counted(count, "step"))
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, step: usize) -> Fallible {
        cx.forward(JumpToStep { step })
    }

    fn first(commands: &Commands, view: &View) -> usize {
        commands.document(view.document()).history().done()
    }

    fn install(commands: &mut Commands) {
        commands.handle(select_all::<Self>);
        commands.handle(save_macro).can(|view| {
            let steps = view.commands.document(view.document()).history().steps();
            CanExecute::when(!steps.is_empty(), "Change the table first")
        });
    }
}

fn save_macro(cx: &mut Context<'_, View>, SaveMacro { name, from, to }: SaveMacro) -> Fallible {
    let history = cx.commands.document(cx.document()).history();
    let side = cx.commands.nearest::<Side<StepList>>(cx.target());
    let selected = side.map(|(_, side)| side.list.selected(history.steps().len() + 1));
    let whole = selected.filter(|it| it.end > 1).unwrap_or(1..history.done() + 1);
    let (from, to) = (from.unwrap_or(whole.start).max(1), to.unwrap_or(whole.end - 1));
    let stretch = history.steps().get(from - 1..to).filter(|steps| !steps.is_empty());
    let (mut steps, mut in_force) = (Vec::new(), Vec::new());
    for step in stretch.ok_or_else(|| format!("The history has no steps {from} to {to}"))? {
        if cx.commands.declaration(step.invocation.id()).is_none_or(|it| it.is_transient()) {
            return Err(
                format!("A macro cannot replay “{}”; leave that step out", step.title).into()
            );
        }
        let filters = step.filters.iter().map(|(name, test)| FilterRows::named(name.clone(), test));
        let filters: Vec<Invocation> = filters.collect();
        if !filters.starts_with(&in_force) {
            steps.push(Invocation::of::<ClearFilters>());
            in_force.clear();
        }
        steps.extend_from_slice(&filters[in_force.len()..]);
        steps.push(step.invocation.clone());
        in_force = filters;
        // A macro may leave filters of its own behind.
        if step.invocation.id().starts_with(MACRO_PREFIX) {
            steps.push(Invocation::of::<ClearFilters>());
            in_force.clear();
        }
    }
    cx.commands.save_macro(&name.0, &steps)
}
