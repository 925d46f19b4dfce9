//! Keeping a document in step with its file: reading it, and noting saves and others' changes.

use std::path::Path;

use super::events::{ChangedOnDisk, Opened, Saved, change_document};
use super::history::commit;
use super::jobs::job_of;
use super::output::source_of;
use super::panes::open_document;
use crate::command::{
    Caller, CanExecute, Commands, Context, Fallible, Level, Progress, Query, ScopeId,
};
use crate::editor::model::{
    Document, DocumentId, HasWorkspace, History, Script, Step, View, WhichTable, file_name,
    place_of,
};
use crate::table::{Edit, Overrides, Stamp, Table, Unwatched};

/// Tags a command whose job writes the document's own file.
pub const SAVES: &str = "saves";

pub fn is_saving(commands: &Commands, id: DocumentId) -> bool {
    job_of(commands, id, SAVES).is_some()
}

pub fn is_not_saving(view: &Query<'_, View>) -> CanExecute {
    CanExecute::when(!is_saving(view.commands, view.document()), "The file is being saved")
}

/// Whether `path` is the file that the table was unpacked or converted from.
pub fn is_original(table: &Table, path: &Path) -> bool {
    table.import().path.as_ref().is_some_and(|own| place_of(own) == place_of(path))
}

/// Refuses to write over the file that a table was converted from.
pub fn keep_original(table: &Table, path: &Path) -> Fallible {
    match table.import().format.filter(|_| is_original(table, path)) {
        Some(format) => Err(format!(
            "{} is the {} file that this table was imported from, and holds more than a table \
             can. It was not overwritten: choose another name",
            file_name(path),
            format.name()
        )
        .into()),
        None => Ok(()),
    }
}

/// Opens a view of a table that was read from `path`.
pub fn add_file(
    commands: &mut Commands,
    path: &Path,
    overrides: Overrides,
    table: Table,
) -> ScopeId {
    let document = Document::of_file(path, overrides, table);
    commands.workspace_mut().note_recent(document.source().unwrap_or(path));
    open_document(commands, document)
}

/// What was wrong in a file, and what was guessed about it.
pub fn notices(table: &Table) -> impl Iterator<Item = String> {
    let warnings = table.warnings().iter().map(ToString::to_string);
    warnings.chain(table.doubts().iter().map(|doubt| doubt.message.clone()))
}

/// Says that a view's document has been read. The window shows its notices as a banner.
pub fn announce(commands: &mut Commands, view: ScopeId) {
    let unseen = commands.view(view).filter(|_| !commands.has_window());
    if let Some(table) = unseen.map(|view| view.table().clone()) {
        notices(&table).for_each(|text| commands.notify(Level::Warning, text));
    }
    commands.publish(view, Opened);
}

pub fn can_read_again(view: &Query<'_, View>) -> CanExecute {
    match view.commands.document(view.document()).source() {
        Some(_) => is_not_saving(view),
        None => CanExecute::when(false, "The table has no file yet"),
    }
}

/// Reads the document's source again, as a step to undo if it has unsaved edits.
pub fn read_again(cx: &mut Context<'_, View>, overrides: Overrides) -> Fallible {
    let document = cx.commands.document(cx.document());
    let path = source_of(cx.commands, document.source().ok_or("The table has no file yet")?);
    let label = format!("Reading {}", document.name);
    let work = move |progress: &Progress| Ok(Table::open(&path, &overrides, progress)?);
    cx.spawn(label, work, move |cx, table| {
        let (scope, id, is_news) = (cx.scope(), cx.document(), cx.caller() != Caller::Event);
        let keeps_edits = cx.commands.document(id).is_dirty();
        let step = Step::new(table.clone(), "Reload".to_owned(), cx.invocation(), cx);
        change_document(cx.commands, scope, |document, key| {
            match document.history_mut(key) {
                history if keeps_edits => history.push(step),
                history => *history = History::new(table.clone()),
            }
            document.shows_notices |= is_news;
            document.note_read(table, overrides);
        });
        if keeps_edits {
            cx.commands.notify(Level::Info, "Read the file again. Undo brings your edits back.");
        }
        announce(cx.commands, scope);
        // The file may have changed once more while it was being read.
        check_file(cx.commands, id);
        Ok(())
    })
}

/// Notes that `table`, which is `before` or a conversion of that, has been written to `path`.
pub fn note_saved(
    cx: &mut Context<'_, View>,
    (before, table): (&Table, Table),
    path: &Path,
    stamp: Stamp,
) {
    let (scope, id) = (cx.scope(), cx.document());
    if !table.same(before) {
        // Edits made while it was being written are to be saved in the new dialect too.
        let convert = Edit::Convert { dialect: *table.dialect(), unify_line_ends: false };
        let converted = match cx.table().same(before) {
            true => Ok(table.clone()),
            false => cx.table().apply(&convert, &Unwatched),
        };
        converted.into_iter().for_each(|converted| commit(cx, converted, None, |_| ()));
    }
    change_document(cx.commands, scope, |document, _| document.note_saved(table, path, stamp));
    if let Some(path) =
        cx.commands.document(id).path().filter(|it| it.is_file()).map(Path::to_owned)
    {
        cx.commands.workspace_mut().note_recent(&path);
        // Another program may have written since, while changes went unheeded.
        check_file(cx.commands, id);
    }
    cx.commands.publish(scope, Saved);
    if let Some(waiting) = cx.commands.document_mut(id).after_save.take() {
        cx.commands.dispatch(waiting);
    }
}

/// Compares a document with its file, and says so if another program has written to that.
pub fn check_file(commands: &mut Commands, id: DocumentId) {
    let document = commands.document(id);
    // Our own save is noticed before its job has said which stamp it left.
    let is_settled = !document.table().is_partial() && !is_saving(commands, id);
    let Some(path) = document.path().filter(|_| is_settled) else { return };
    if commands.service::<Script>().is_some_and(|it| it.is_dry() && it.has_written(path)) {
        return;
    }
    let now = Stamp::of(&source_of(commands, path));
    if commands.document_mut(id).note_stamp(now)
        // A reload between a macro's steps could not be taken back with them.
        && !commands.is_playing_macro()
        && let Some((view, _)) = commands.find_view(WhichTable::Document(id))
    {
        commands.publish(view, ChangedOnDisk);
    }
}
