//! Answering a dialog. Each answer is a command.

use crate::command::standard::Cancel;
use crate::command::standard::{Accept, MoveInList};
use crate::editor::prelude::*;

crate::command! {
    /// Takes the answer of a dialog that starts with a letter.
    struct Pick("dialog.pick", "Pick Answer").hidden().passive().windowed() {
        /// The letter.
        text: String,
    }
}

fn answer(cx: &mut Context<'_, Dialog>, index: usize) -> Fallible {
    let (scope, chosen) =
        (cx.scope(), cx.answers.get(index).map(|(_, it)| it.clone().by(Caller::Click)));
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
        let count = cx.answers.len() as i64 + 1;
        cx.highlight = (cx.highlight as i64).saturating_add(it.by).rem_euclid(count) as usize;
        Ok(())
    });
    commands.handle(|cx: &mut Context<Dialog>, Pick { text }| {
        let mut labels = cx.answers.iter().map(|(label, _)| *label).chain([cx.way_out]);
        let found = labels.position(|label| label.to_lowercase().starts_with(&text.to_lowercase()));
        found.map_or(Ok(()), |index| answer(cx, index))
    });
}
