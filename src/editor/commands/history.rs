//! Undo and redo.

use crate::command::standard::{Redo, Undo};
use crate::editor::prelude::*;

crate::command! {
    /// Undoes or redoes as far as one step of the history.
    pub struct JumpToStep("history.jump", "Go to History Step").icon("history").tag(OCCUPIES).transient() {
        /// How many steps to have done; 0 is the table as it was opened.
        step: usize,
    }
}

pub(super) fn install(commands: &mut Commands) {
    fn counts(commands: &Commands, view: &View) -> (usize, usize) {
        let history = &commands.document(view.document()).history();
        (history.done(), history.steps().len() - history.done())
    }
    commands
        .handle(|cx: &mut Context<View>, _: Undo| {
            jump_in_history(cx, |done| done.saturating_sub(1))
        })
        .can(is_idle)
        .can(|view| CanExecute::when(counts(view.commands, view).0 > 0, "Nothing to undo"));
    commands
        .handle(|cx: &mut Context<View>, _: Redo| jump_in_history(cx, |done| done + 1))
        .can(is_idle)
        .can(|view| CanExecute::when(counts(view.commands, view).1 > 0, "Nothing to redo"));
    commands
        .handle(|cx: &mut Context<View>, to: JumpToStep| jump_in_history(cx, |_| to.step))
        .can_with(|view, to| {
            let (done, undone) = counts(view.commands, view);
            if view.commands.recorded_steps().is_some() {
                return CanExecute::when(false, "A macro cannot record this; use Undo and Redo");
            }
            CanExecute::when(to.step <= done + undone, "The history has no such step")
        });
}
