//! Noticing what other programs do to open files, and reading them again.

use super::open::announce;
use super::output::source_of;
use super::save::{is_free, is_saving};
use crate::command::{Caller, CanExecute, Commands, Context, Fallible, Level, Query, Window};
use crate::editor::document::{self, ChangedOnDisk, DocumentId, Outside};
use crate::editor::history::{History, Step};
use crate::editor::panes::view_of;
use crate::editor::view::View;
use crate::editor::work::EDITS;
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{Overrides, Stamp, Table};

crate::command! {
    /// Reads the file again. Undo brings back any unsaved edits.
    pub struct Reload("file.reload", "Reload")
        .icon("refresh-cw").menu("File", 3).alias("revert file, refresh, discard changes")
        .tag(EDITS).transient() {}

    /// Keeps the table as it is here, so that the next save replaces the other program's version.
    pub struct KeepMine("file.keep_mine", "Keep Mine").alias("overwrite conflict").transient() {}

    /// Looks whether other programs have changed the open files. The window runs it when they may
    /// have.
    pub struct Check("file.check", "Check Files").hidden().passive() {}

    /// Takes away the notices about how the file was read.
    pub struct Dismiss("file.dismiss_notices", "Dismiss Notices").icon("x").passive().windowed() {}
}

pub(super) fn can_read_again(view: &Query<'_, View>) -> CanExecute {
    match view.commands.document(view.document).path {
        Some(_) => is_free(view),
        None => CanExecute::when(false, "The table has no file yet"),
    }
}

pub(super) fn read_again(cx: &mut Context<'_, View>, overrides: Overrides) -> Fallible {
    let document = cx.commands.document(cx.document);
    let path = source_of(cx.commands, document.path.as_ref().ok_or("The table has no file yet")?);
    let label = format!("Reading {}", document.name);
    cx.spawn(
        label,
        move |progress| Ok(Table::open(&path, &overrides, progress)?),
        move |cx, table| {
            let (scope, id) = (cx.scope(), cx.document);
            let keeps_edits = cx.commands.document(id).is_dirty();
            let is_news = cx.caller() != Caller::Event;
            let step = Step::new(table.clone(), "Reload".to_owned(), cx.invocation(), cx);
            document::change(cx.commands, scope, |document| {
                if keeps_edits {
                    document.history.push(step);
                } else {
                    document.history = History::new(table.clone());
                }
                document.shows_notices |= is_news;
                (document.stamp, document.outside, document.recovery_note) =
                    (table.stamp(), None, None);
                (document.saved, document.overrides) = (table, overrides);
            });
            if keeps_edits {
                cx.commands
                    .notify(Level::Info, "Read the file again. Undo brings your edits back.");
            }
            announce(cx.commands, scope);
            // The file may have changed once more while it was being read.
            check(cx.commands, id);
            Ok(())
        },
    )
}

/// Compares a document with its file, and says so if another program has written to that.
pub(super) fn check(commands: &mut Commands, id: DocumentId) {
    let document = commands.document(id);
    let Some(path) = document.path.as_ref().filter(|_| !document.table().is_partial()) else {
        return;
    };
    // Our own save is noticed before its job has said which stamp it left.
    if is_saving(commands, id) {
        return;
    }
    let outside = match Stamp::of(&source_of(commands, path)) {
        now if now == document.stamp => None,
        Some(now) if document.outside == Some(Outside::Overruled(now)) => return,
        Some(now) => Some(Outside::Changed(now)),
        None => Some(Outside::Deleted),
    };
    let before = std::mem::replace(&mut commands.document_mut(id).outside, outside);
    if let (Some(Outside::Changed(_)), Some(view)) = (outside, view_of(commands, id))
        && before != outside
        // A reload between a macro's steps could not be taken back with them.
        && !commands.is_playing_macro()
    {
        commands.publish(view, ChangedOnDisk);
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, _: Reload| {
            read_again(cx, cx.commands.document(cx.document).overrides)
        })
        .can(can_read_again);
    commands
        .handle(|cx: &mut Context<View>, _: KeepMine| {
            let id = cx.document;
            let outside = &mut cx.commands.document_mut(id).outside;
            if let Some(Outside::Changed(stamp)) = *outside {
                *outside = Some(Outside::Overruled(stamp));
            }
            Ok(())
        })
        .can(|view| {
            let outside = view.commands.document(view.document).outside;
            CanExecute::when(
                matches!(outside, Some(Outside::Changed(_))),
                "No other program has changed the file",
            )
        });
    commands.handle(|cx: &mut Context<Window>, _: Check| {
        let open: Vec<DocumentId> = cx.commands.workspace().documents.keys().copied().collect();
        open.into_iter().for_each(|id| check(cx.commands, id));
        Ok(())
    });
    commands.handle(|cx: &mut Context<View>, _: Dismiss| {
        let id = cx.document;
        let document = cx.commands.document_mut(id);
        (document.shows_notices, document.recovery_note) = (false, None);
        Ok(())
    });
}
