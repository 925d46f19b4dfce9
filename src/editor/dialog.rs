//! A question with a few answers, each of which is a command.

use crate::command::standard::Cancel;
use crate::command::standard::{Accept, MoveInList};
use crate::command::{Caller, Commands, Context, Error, Fallible, Invocation, Scope};

crate::command! {
    /// Takes the answer of a dialog that starts with a letter.
    struct Pick("dialog.pick", "Pick Answer").hidden().passive().windowed() {
        /// The letter.
        text: String,
    }
}

pub struct Choice {
    pub label: &'static str,
    pub invocation: Invocation,
}

impl Choice {
    pub fn new(label: &'static str, invocation: Invocation) -> Self {
        Self { label, invocation: invocation.by(Caller::Click) }
    }
}

pub struct Dialog {
    pub title: String,
    pub text: String,
    /// Cancel comes after these.
    pub choices: Vec<Choice>,
    pub highlight: usize,
}

impl Scope for Dialog {
    const NAME: &'static str = "dialog";
}

/// Opens a dialog. The command that asks has not done its work, so it ends as cancelled.
pub fn ask(
    commands: &mut Commands,
    title: impl Into<String>,
    text: String,
    choices: Vec<Choice>,
) -> Fallible {
    commands.open_overlay(Dialog { title: title.into(), text, choices, highlight: 0 });
    Err(Error::cancelled().into())
}

fn answer(cx: &mut Context<'_, Dialog>, index: usize) -> Fallible {
    let (scope, chosen) =
        (cx.scope(), cx.choices.get(index).map(|choice| choice.invocation.clone()));
    cx.commands.close(scope);
    if let Some(chosen) = chosen {
        cx.commands.dispatch(chosen);
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<Dialog>, _: Cancel| answer(cx, usize::MAX));
    commands.handle(|cx: &mut Context<Dialog>, Accept { entry, .. }| {
        answer(cx, entry.map_or(cx.highlight, |entry| entry.wrapping_sub(1)))
    });
    commands.handle(|cx: &mut Context<Dialog>, it: MoveInList| {
        let count = cx.choices.len() as i64 + 1;
        cx.highlight = (cx.highlight as i64).saturating_add(it.by).rem_euclid(count) as usize;
        Ok(())
    });
    commands.handle(|cx: &mut Context<Dialog>, Pick { text }| {
        let mut labels = cx.choices.iter().map(|choice| choice.label).chain(["Cancel"]);
        let found = labels.position(|label| label.to_lowercase().starts_with(&text.to_lowercase()));
        found.map_or(Ok(()), |index| answer(cx, index))
    });
}
