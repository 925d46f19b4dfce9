//! Noticing what other programs do to open files, and reading them again.

use crate::command::Hold;
use crate::editor::prelude::*;

crate::command! {
    /// Reads the file again. Undo brings back any unsaved edits.
    pub struct Reload("file.reload", "Reload")
        .icon("refresh-cw").menu("File", 3).alias("revert file, reload from disk, discard changes")
        .tag(OCCUPIES).transient() {}

    /// Keeps the table as it is here, so that the next save replaces the other program's version.
    pub struct KeepMine("file.keep_mine", "Keep Mine").alias("overwrite conflict").transient() {}

    /// Looks whether other programs have changed the open files. The window runs it when they may
    /// have.
    pub struct CheckFiles("file.check", "Check Files").hidden().passive() {}

    /// Takes away the notices about how the file was read.
    pub struct DismissNotices("file.dismiss_notices", "Dismiss Notices").icon("x").passive().windowed() {}
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, _: Reload| {
            // The first rows can be looked through meanwhile, so only edits wait.
            cx.hold_keys(Hold::Vetoed);
            read_again(cx, cx.commands.document(cx.document()).overrides())
        })
        .can(can_read_again);
    commands
        .handle(|cx: &mut Context<View>, _: KeepMine| {
            let id = cx.document();
            cx.commands.document_mut(id).keep_mine();
            Ok(())
        })
        .can(|view| {
            let is_in_conflict = view.commands.document(view.document()).is_in_conflict();
            CanExecute::when(is_in_conflict, "No other program has changed the file")
        });
    commands.handle(|cx: &mut Context<Window>, _: CheckFiles| {
        let open: Vec<DocumentId> = cx.commands.workspace().documents.keys().copied().collect();
        open.into_iter().for_each(|id| check_file(cx.commands, id));
        Ok(())
    });
    commands.handle(|cx: &mut Context<View>, _: DismissNotices| {
        let id = cx.document();
        let document = cx.commands.document_mut(id);
        (document.shows_notices, document.recovery_note) = (false, None);
        Ok(())
    });
}
