//! Commands that most programs share. They are declared and bound to their usual keys already;
//! a scope gives them a meaning by handling them.

pub(crate) mod chrome;

pub use super::macros::{NewMacroName, StopRecording};
pub use chrome::{Accept, ContextMenu, MoveInList, QuickOpen, SelectInList, ShowKeys};

use super::text::Motion;
use super::{
    CanExecute, Commands, Context, FocusMoved, Invocation, JobId, TextEdited, Window, macros,
};

/// What the id of a macro's command begins with, before the macro's name.
pub const MACRO_PREFIX: &str = macros::PREFIX;

crate::command! {
    /// Takes back the last change.
    #[non_exhaustive]
    pub struct Undo("edit.undo", "Undo").alias("take back").icon("undo-2").menu("Edit", 0).repeats() {}

    /// Makes again the change that was last taken back.
    #[non_exhaustive]
    pub struct Redo("edit.redo", "Redo").icon("redo-2").menu("Edit", 0).repeats() {}

    /// Moves the selection to the clipboard.
    #[non_exhaustive]
    pub struct Cut("edit.cut", "Cut").icon("scissors").menu("Edit", 1).once() {}

    /// Copies the selection to the clipboard.
    #[non_exhaustive]
    pub struct Copy("edit.copy", "Copy").icon("copy").menu("Edit", 1) {}

    /// Puts the clipboard's contents in place of the selection.
    #[non_exhaustive]
    pub struct Paste("edit.paste", "Paste").icon("clipboard-paste").menu("Edit", 1).repeats() {
        /// What to paste in place of the clipboard's contents.
        text: Option<String>,
    }

    /// Deletes the selection.
    #[non_exhaustive]
    pub struct Delete("edit.delete", "Delete").icon("eraser").menu("Edit", 1)
        .alias("clear, clear contents, erase") {}

    /// Selects everything in the focused panel.
    #[non_exhaustive]
    pub struct SelectAll("edit.select_all", "Select All").menu("Edit", 1) {}

    /// Backs out of what is in hand: an edit, a prompt, a menu or a dialog.
    #[non_exhaustive]
    pub struct Cancel("edit.cancel", "Cancel").icon("x").hidden().passive() {}

    /// Gives the focus to the scope that it is sent to.
    #[non_exhaustive]
    pub struct Focus("focus.set", "Focus Panel").hidden().transient() {}

    /// Finds and runs any command.
    #[non_exhaustive]
    pub struct OpenPalette("palette.open", "Command Palette")
        .icon("command").menu("View", 0).alias("show all commands, tell me, find action")
        .passive().windowed() {
        /// The text to start with.
        query: Option<String>,
    }

    /// Moves the caret in a text field.
    pub(crate) struct MoveCaret("text.move", "Move Caret").hidden().passive().repeats() {
        /// Where to.
        to: Motion,
        /// Whether to select on the way.
        extend: bool = false,
    }

    /// Deletes the selected text, or else from the caret onwards.
    pub(crate) struct DeleteText("text.delete", "Delete Text").hidden().passive().repeats() {
        /// How far.
        to: Motion,
    }

    /// Types into a text field.
    pub struct InsertText("text.insert", "Insert Text").hidden().passive().repeats() {
        /// What to type. A line feed alone becomes the line end that the text has already.
        text: String,
    }

    /// Stops a running job. Nothing that it did is kept.
    #[non_exhaustive]
    pub struct CancelJob("jobs.cancel", "Cancel Job")
        .icon("circle-x").alias("stop, abort, terminate task").passive().urgent() {
        /// The job's number; the newest by default.
        job: Option<JobId>,
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands.declare::<Undo>();
    commands.declare::<Redo>();
    commands.declare::<Cut>();
    commands.declare::<Copy>();
    commands.declare::<Paste>();
    commands.declare::<Delete>();
    commands.declare::<SelectAll>();
    commands.declare::<Cancel>();
    commands.declare::<OpenPalette>();
    commands.declare::<MoveCaret>();
    commands.declare::<DeleteText>();
    commands.declare::<InsertText>();
    commands.declare_event::<FocusMoved>();
    commands.declare_event::<TextEdited>();
    commands.handle(|cx: &mut Context<Window>, _: Focus| {
        cx.commands.focus(cx.target());
        Ok(())
    });
    commands
        .handle(|cx: &mut Context<Window>, cancel: CancelJob| {
            let newest = cx.commands.jobs().last().map(|job| job.id);
            cancel.job.or(newest).into_iter().for_each(|id| cx.commands.cancel(id));
            Ok(())
        })
        .can(|q| CanExecute::when(q.commands.jobs().next().is_some(), "No job is running"));
    commands.flag::<Window>("busy", |window| window.commands.jobs().next().is_some());
    macros::install(commands);
    super::count::install(commands);
    chrome::declare(commands);
}

/// The invocation that opens the prompts of another with its arguments filled in, for a person to
/// change before it runs.
pub fn prompt(invocation: impl Into<Invocation>) -> Invocation {
    let invocation = invocation.into();
    let command = chrome::CommandId(invocation.id().to_owned());
    let mut prompt = Invocation::from(chrome::Prompt { command }).with_args(invocation.args());
    prompt.target = invocation.target;
    prompt
}

/// The invocation that cancels one job.
pub(crate) fn cancel_job(id: JobId) -> Invocation {
    CancelJob { job: Some(id) }.into()
}
