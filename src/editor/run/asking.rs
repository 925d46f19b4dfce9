//! Taking a person's input: the answer to a question, and the text of a cell.

use crate::command::{
    Caller, Commands, Context, Declaration, Error, Fallible, Invocation, JobId, Rerun, Ticket,
    Window,
};
use crate::editor::model::{
    Answer, CellEditor, Dialog, Draft, FieldEditor, Grid, HasWorkspace, Record, View,
};

/// Opens a dialog. The command that asks has not done its work, so it ends as cancelled.
pub fn ask(commands: &mut Commands, title: &str, text: String, answers: Vec<Answer>) -> Fallible {
    commands.open_overlay(Dialog {
        title: title.to_owned(),
        text,
        answers,
        way_out: "Cancel",
        highlight: 0,
    });
    Err(Error::cancelled().into())
}

/// Whether a draft's own Set Cell is being dispatched.
struct Committing(bool);

/// Dispatches the command that commits a draft, which must not commit it again.
pub fn while_committing(commands: &mut Commands, invocation: Invocation) -> Ticket {
    commands.provide(Committing(true));
    let ticket = commands.dispatch(invocation);
    commands.provide(Committing(false));
    ticket
}

/// Whether half-typed text has to be committed before `command` runs.
pub fn interrupts_typing(cx: &Context<'_, Window>, command: &Declaration) -> bool {
    let is_committing = cx.commands.service::<Committing>().is_some_and(|it| it.0);
    !(command.is_passive() || is_committing || cx.caller() == Caller::Event)
}

/// Opens a draft of the cursor's cell: in the record panel if that is the target, else in the grid.
pub fn begin_draft(cx: &mut Context<'_, View>, typed: Option<String>) -> Fallible {
    // A search or a jump that ended now would take the cursor from under the text.
    let view = cx.scope();
    let moves =
        |id: &str| cx.commands.declaration(id).is_some_and(|it| it.on_rerun() == Rerun::Restart);
    let late: Vec<JobId> = cx
        .commands
        .jobs()
        .filter(|job| job.scope == view && moves(&job.command))
        .map(|job| job.id)
        .collect();
    late.into_iter().for_each(|job| cx.commands.cancel(job));
    let cursor = cx.cursor();
    let draft = Draft::new(cx.table().cell(cursor.row, cursor.column)?, typed.as_deref());
    cx.begin_typing();
    let scope = match cx.commands.nearest::<Record>(cx.target()) {
        Some((record, _)) => cx.commands.open(record, FieldEditor(draft)),
        None => {
            let grid = cx.commands.part::<Grid>(cx.scope()).ok_or("The view has no grid")?.0;
            cx.commands.open(grid, CellEditor(draft))
        }
    };
    cx.commands.focus(scope);
    Ok(())
}
