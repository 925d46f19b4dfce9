//! One table with its file, its history and its journal. Any number of views may show it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::history::History;
use crate::command::{Commands, Event, Invocation, Level, ScopeId};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::schema::Schema;
use crate::table::{Journal, Orphan, Overrides, Stamp, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DocumentId(pub(super) u64);

/// What another program has done to a document's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outside {
    /// It has this stamp now, and the user has not said what to do about that.
    Changed(Stamp),
    /// It has this stamp now, and the user wants it overwritten.
    Overruled(Stamp),
    Deleted,
}

pub struct Document {
    pub name: String,
    pub path: Option<PathBuf>,
    /// The parts of the dialect that the user chose.
    pub overrides: Overrides,
    pub history: History,
    /// What the file held when it had `stamp`.
    pub saved: Table,
    pub stamp: Option<Stamp>,
    pub outside: Option<Outside>,
    pub schema: Option<Arc<Schema>>,
    /// Whether the doubts and warnings from reading the file are still to be shown.
    pub shows_notices: bool,
    /// Where the edits came from, if they were recovered after a crash.
    pub recovery_note: Option<String>,
    /// A Close or Quit that waits for the running save.
    pub after_save: Option<Invocation>,
    journal: Option<Journal>,
}

impl Document {
    pub fn untitled(name: String, table: Table) -> Self {
        Self {
            name,
            path: None,
            overrides: Overrides::default(),
            history: History::new(table.clone()),
            stamp: None,
            saved: table,
            outside: None,
            schema: None,
            shows_notices: true,
            recovery_note: None,
            after_save: None,
            journal: None,
        }
    }

    pub fn of_file(path: &Path, overrides: Overrides, table: Table) -> Self {
        let mut document =
            Self { overrides, stamp: table.stamp(), ..Self::untitled(String::new(), table) };
        document.move_to(path);
        document
    }

    pub fn move_to(&mut self, path: &Path) {
        self.name = file_name(path);
        self.path = Some(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    }

    pub fn table(&self) -> &Table {
        self.history.table()
    }

    /// Whether it holds something that no file does.
    pub fn is_dirty(&self) -> bool {
        !self.table().same(&self.saved)
            || matches!(self.outside, Some(Outside::Overruled(_) | Outside::Deleted))
    }

    /// The stamp that the file must have for a save to replace it.
    pub fn expected_stamp(&self) -> Option<Stamp> {
        match self.outside {
            Some(Outside::Overruled(stamp)) => Some(stamp),
            _ => self.stamp,
        }
    }

    pub(super) fn journal_in(&mut self, folder: &Path) {
        self.journal = Some(Journal::new(folder));
    }

    pub(super) fn adopt(&mut self, orphan: Orphan) {
        if let Some(journal) = &mut self.journal {
            journal.adopt(orphan);
        }
    }

    /// Brings the journal up to date, and returns what to tell the user if it has been failing.
    pub(super) fn write_journal(&mut self) -> Option<String> {
        let journal = self.journal.as_mut()?;
        let current = self.history.table();
        journal.record(self.path.as_deref(), &self.name, self.stamp, &self.saved, current);
        let error = journal.take_error()?;
        Some(format!("The edits to {} would not survive a crash. {error}", self.name))
    }

    /// Gives up the unsaved edits.
    pub(super) fn discard_journal(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.discard();
        }
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

macro_rules! events {
    ($($(#[$doc:meta])* $type:ident = $name:literal,)+) => {
        $(
            $(#[$doc])*
            pub struct $type;

            impl Event for $type {
                const NAME: &'static str = $name;
            }
        )+

        pub(super) fn declare_events(commands: &mut Commands) {
            $(commands.declare_event::<$type>();)+
        }
    };
}

// Each is published from a view of the document that it concerns.
events! {
    /// The table has more rows than it had.
    RowsInserted = "rows_inserted",
    /// The table has fewer rows than it had.
    RowsRemoved = "rows_removed",
    /// The table has as many rows as it had, with other contents or in another order.
    RowsReplaced = "rows_replaced",
    /// The document has been read from its file.
    Opened = "opened",
    /// The document has been written to its file.
    Saved = "saved",
    /// Another program has written to the document's file.
    ChangedOnDisk = "changed_on_disk",
}

/// Changes the document of a view, then tells its views and its journal.
pub fn change(commands: &mut Commands, view: ScopeId, change: impl FnOnce(&mut Document)) {
    let Some(id) = commands.view(view).map(|view| view.document) else { return };
    // A macro is journalled once, when it has ended well.
    let journals = !commands.is_playing_macro();
    let document = commands.document_mut(id);
    let before = document.table().clone();
    change(document);
    let after = document.table().clone();
    if journals && let Some(warning) = document.write_journal() {
        commands.notify(Level::Warning, warning);
    }
    match after.row_count().cmp(&before.row_count()) {
        _ if after.same(&before) => {}
        std::cmp::Ordering::Greater => commands.publish(view, RowsInserted),
        std::cmp::Ordering::Less => commands.publish(view, RowsRemoved),
        std::cmp::Ordering::Equal => commands.publish(view, RowsReplaced),
    }
    super::filter::catch_up(commands, id);
}
