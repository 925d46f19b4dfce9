//! One table with its file, its history and its journal. Any number of views may show it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::grouping::Grouping;
use super::history::History;
use super::identity::EditKey;
use super::paths::file_name;
use crate::command::Invocation;
use crate::table::schema::Schema;
use crate::table::{self, Import, Journal, Orphan, Overrides, Stamp, Table};

/// Where a table came from, and so where it can be read again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    New,
    File(PathBuf),
    Pipe,
    /// The journal of a window that crashed.
    Recovery,
    /// Another table, by grouping it or turning it about.
    Derived,
}

/// What another program has done to a document's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskChange {
    /// It has this stamp now, and the user has not said what to do about that.
    Changed(Stamp),
    /// It has this stamp now, and the user wants it overwritten.
    Overruled(Stamp),
    Deleted,
}

pub struct Document {
    pub name: String,
    origin: Origin,
    path: Option<PathBuf>,
    overrides: Overrides,
    history: History,
    saved: Table,
    stamp: Option<Stamp>,
    disk_change: Option<DiskChange>,
    journal: Option<Journal>,
    /// For a derived table, the blank one that its journal starts from. So the journal holds it
    /// even while it has no edits, though closing it asks nothing, as it can be derived again.
    blank: Option<Table>,
    /// What its rows stand for, if they are groups.
    pub grouping: Option<Rc<Grouping>>,
    pub schema: Option<Arc<Schema>>,
    /// Whether the doubts and warnings from reading the file are still to be shown.
    pub shows_notices: bool,
    /// Where the edits came from, if they were recovered after a crash.
    pub recovery_note: Option<String>,
    /// A Close or Quit that waits for the running save.
    pub after_save: Option<Invocation>,
    /// Whether it has been exported, so that a script's edits to it have had a result.
    pub is_exported: bool,
}

impl Document {
    /// A document with no file to be saved in yet.
    pub fn untitled(name: String, origin: Origin, table: Table) -> Self {
        Self {
            name,
            origin,
            path: None,
            overrides: Overrides::default(),
            history: History::new(table.clone()),
            saved: table,
            stamp: None,
            disk_change: None,
            journal: None,
            blank: None,
            grouping: None,
            schema: None,
            shows_notices: true,
            recovery_note: None,
            after_save: None,
            is_exported: false,
        }
    }

    pub fn derived(
        name: String,
        table: Table,
        grouping: Option<Rc<Grouping>>,
    ) -> table::Result<Self> {
        let blank = Some(Table::blank(&["A"])?);
        Ok(Self { blank, grouping, ..Self::untitled(name, Origin::Derived, table) })
    }

    /// Whether it was derived from another table, and has never been saved.
    pub fn is_derived(&self) -> bool {
        self.origin == Origin::Derived
    }

    pub fn of_file(path: &Path, overrides: Overrides, table: Table) -> Self {
        let mut document = Self::untitled(String::new(), Origin::New, table.clone());
        document.move_to(path);
        document.note_read(table, overrides);
        document
    }

    fn move_to(&mut self, path: &Path) {
        self.name = file_name(path);
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        (self.origin, self.path) = (Origin::File(path.clone()), Some(path));
    }

    /// The file that it is read from.
    pub fn source(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    /// The file that Save writes.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether it is read from a file of another format, which Save therefore never writes.
    pub fn is_imported(&self) -> bool {
        self.source().is_some() && self.path.is_none()
    }

    /// The workbook that it is read from, if it is.
    pub fn workbook(&self) -> Option<&Import> {
        Some(self.saved.import()).filter(|it| self.is_imported() && !it.sheets.is_empty())
    }

    /// The parts of the dialect that the user chose.
    pub fn overrides(&self) -> Overrides {
        self.overrides
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn history_mut(&mut self, _: EditKey) -> &mut History {
        &mut self.history
    }

    pub fn table(&self) -> &Table {
        self.history.table()
    }

    /// What the file held when it had its [`stamp`](Self::stamp).
    pub fn saved(&self) -> &Table {
        &self.saved
    }

    pub fn stamp(&self) -> Option<Stamp> {
        self.stamp
    }

    pub fn disk_change(&self) -> Option<DiskChange> {
        self.disk_change
    }

    /// Whether it holds something that no file does.
    pub fn is_dirty(&self) -> bool {
        !self.table().same(&self.saved)
            || matches!(self.disk_change, Some(DiskChange::Overruled(_) | DiskChange::Deleted))
    }

    /// The stamp that the file must have for a save to replace it.
    pub fn expected_stamp(&self) -> Option<Stamp> {
        match self.disk_change {
            Some(DiskChange::Overruled(stamp)) => Some(stamp),
            _ => self.stamp,
        }
    }

    /// Notes that `table` is what its source holds.
    pub fn note_read(&mut self, table: Table, overrides: Overrides) {
        self.stamp = table.stamp().filter(|_| self.source().is_some());
        if let Some(source) = self.source() {
            self.path = table.import().format.is_none().then(|| source.to_owned());
        }
        self.overrides = Overrides { sheet: table.import().choice, ..overrides };
        self.saved = table;
        (self.disk_change, self.recovery_note) = (None, None);
    }

    /// Notes that `table` has been written to `path`, which is its file from now on.
    pub fn note_saved(&mut self, table: Table, path: &Path, stamp: Stamp) {
        self.move_to(path);
        self.overrides = self.overrides.following(table.dialect());
        (self.saved, self.stamp) = (table, Some(stamp));
        (self.disk_change, self.recovery_note) = (None, None);
    }

    /// Notes the stamp that its file has now. Returns whether that is news of a change.
    pub fn note_stamp(&mut self, now: Option<Stamp>) -> bool {
        let change = match now {
            _ if now == self.stamp => None,
            Some(now) if self.disk_change == Some(DiskChange::Overruled(now)) => return false,
            Some(now) => Some(DiskChange::Changed(now)),
            None => Some(DiskChange::Deleted),
        };
        std::mem::replace(&mut self.disk_change, change) != change && self.is_in_conflict()
    }

    /// Whether another program has changed the file, and the user has yet to answer.
    pub fn is_in_conflict(&self) -> bool {
        matches!(self.disk_change, Some(DiskChange::Changed(_)))
    }

    /// Lets the next save replace the other program's version.
    pub fn keep_mine(&mut self) {
        if let Some(DiskChange::Changed(stamp)) = self.disk_change {
            self.disk_change = Some(DiskChange::Overruled(stamp));
        }
    }

    pub(super) fn journal_in(&mut self, folder: &Path) {
        self.journal = Some(Journal::new(folder));
    }

    pub fn adopt(&mut self, orphan: Orphan) {
        if let Some(journal) = &mut self.journal {
            journal.adopt(orphan);
        }
    }

    /// Brings the journal up to date, and returns what to tell the user if it has been failing.
    pub fn write_journal(&mut self) -> Option<String> {
        let source = self.source().map(Path::to_owned);
        let saved = self.blank.as_ref().filter(|_| self.is_derived()).unwrap_or(&self.saved);
        let journal = self.journal.as_mut()?;
        let current = self.history.table();
        journal.record(source.as_deref(), &self.name, self.stamp, saved, current);
        let error = journal.take_error()?;
        Some(format!("The edits to {} would not survive a crash. {error}", self.name))
    }

    /// Gives up the unsaved edits.
    pub fn discard_journal(&mut self) {
        self.journal.iter_mut().for_each(Journal::discard);
    }
}
