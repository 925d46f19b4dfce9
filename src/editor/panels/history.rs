//! The commands that changed the table. Entry 0 is the table as it was opened.

use super::page::{Entry, Look, Page, Tone};
use super::panel::{SidePanel, select_all};
use crate::command::standard::{Copy, MACRO_PREFIX, NewMacroName};
use crate::editor::commands::file::dialect::Reopen;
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

    /// Copies a step of the history as a line to type in the palette.
    struct CopyLine("history.copy_line", "Copy Step as Line")
        .icon("copy").menu("Macros", 3).context("history", 1).transient() {
        /// The step's number; the one highlighted in the History panel, or else the last.
        step: Option<usize>,
    }

    /// Copies a step of the history as an entry for your keymap file.
    struct CopyBinding("history.copy_binding", "Copy Step as Keymap Entry")
        .menu("Macros", 3).context("history", 1).transient() {
        /// The step's number; the one highlighted in the History panel, or else the last.
        step: Option<usize>,
        /// The keys that the entry binds.
        keys: String = "f9".to_owned(),
    }

    /// Copies steps of the history as a `rowcall run` command that prints the table they make.
    struct CopyShell("history.copy_shell", "Copy Steps as Shell Command")
        .icon("terminal").menu("Macros", 3).context("history", 1).transient()
        .alias("command line, script") {
        /// The number of the first step; those selected in the History panel, or else all.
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
    let told = step.args().filter(|arg| !is_usual(commands, step.id(), *arg));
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
        let has_steps = |view: &Query<'_, View>| {
            let steps = view.commands.document(view.document()).history().steps();
            CanExecute::when(!steps.is_empty(), "Change the table first")
        };
        commands.handle(save_macro).can(has_steps);
        commands
            .handle(|cx: &mut Context<View>, CopyLine { step }| {
                copy_step(cx, step, |_, step| step.to_string())
            })
            .can(has_steps);
        commands
            .handle(|cx: &mut Context<View>, CopyBinding { step, keys }| {
                copy_step(cx, step, |commands, step| commands.keymap_entry(&keys, step))
            })
            .can(has_steps);
        commands.handle(copy_shell).can(has_steps);
        commands
            .handle(|cx: &mut Context<Side<Self>>, _: Copy| {
                run_instead(cx, CopyLine { step: None })
            })
            .can(can_run::<Side<Self>, CopyLine>);
    }
}

fn check_replayable(commands: &Commands, step: &Step) -> Fallible {
    match commands.declaration(step.invocation.id()).is_none_or(|it| it.is_transient()) {
        true => Err(format!("A macro cannot replay “{}”; leave that step out", step.title).into()),
        false => Ok(()),
    }
}

/// Puts a step on the clipboard as `write` has it, and gives that to a script.
fn copy_step(
    cx: &mut Context<'_, View>,
    number: Option<usize>,
    write: impl FnOnce(&Commands, &Invocation) -> String,
) -> Fallible {
    let history = cx.commands.document(cx.document()).history();
    let side = cx.commands.nearest::<Side<StepList>>(cx.target());
    let number = number.or(side.map(|(_, side)| side.list.highlight)).unwrap_or(history.done());
    let step = number.checked_sub(1).and_then(|index| history.steps().get(index));
    let step = step.ok_or_else(|| match number {
        0 => "Choose a step after “Opened”".to_owned(),
        _ => format!("The history has no step {number}"),
    })?;
    check_replayable(cx.commands, step)?;
    let note = if step.filters.is_empty() { "" } else { ", without the filters that it ran under" };
    let notice = format!("Copied “{}”{note}", step.title);
    let text = write(cx.commands, &step.invocation);
    write_clipboard(cx.commands, text.clone());
    cx.commands.notify(Level::Info, notice);
    cx.reply(text)
}

fn copy_shell(cx: &mut Context<'_, View>, CopyShell { from, to }: CopyShell) -> Fallible {
    // An id alone is written as one word, quoted for a shell.
    let word = |text: &str| Invocation::new(text).to_string();
    let (document, steps) = (cx.commands.document(cx.document()), replay(cx, from, to)?);
    let file = document.source().map_or("FILE".into(), |path| path.to_string_lossy());
    let mut text = format!("rowcall run {}", word(&file));
    for (name, value) in Invocation::from(Reopen::from(&document.overrides())).args() {
        text += &format!(" --{}={}", name.replace('_', "-"), word(value));
    }
    text.extend(steps.iter().map(|step| format!(" --do {step}")));
    text += " -o -";
    write_clipboard(cx.commands, text.clone());
    cx.commands
        .notify(Level::Info, format!("Copied a command of {}", counted(steps.len(), "step")));
    cx.reply(text)
}

fn save_macro(cx: &mut Context<'_, View>, SaveMacro { name, from, to }: SaveMacro) -> Fallible {
    let steps = replay(cx, from, to)?;
    cx.commands.save_macro(&name.0, &steps)
}

/// The invocations that do a stretch of the history again, with the filters that it ran under.
fn replay(
    cx: &Context<'_, View>,
    from: Option<usize>,
    to: Option<usize>,
) -> Fallible<Vec<Invocation>> {
    let history = cx.commands.document(cx.document()).history();
    let side = cx.commands.nearest::<Side<StepList>>(cx.target());
    let selected = side.map(|(_, side)| side.list.selected(history.steps().len() + 1));
    let whole = selected.filter(|it| it.end > 1).unwrap_or(1..history.done() + 1);
    let (from, to) = (from.unwrap_or(whole.start).max(1), to.unwrap_or(whole.end - 1));
    let stretch = history.steps().get(from - 1..to).filter(|steps| !steps.is_empty());
    let (mut steps, mut in_force) = (Vec::new(), Vec::new());
    for step in stretch.ok_or_else(|| format!("The history has no steps {from} to {to}"))? {
        check_replayable(cx.commands, step)?;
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
    Ok(steps)
}
