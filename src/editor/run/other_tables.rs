//! Reading another table for a command, on its job's thread, with what there is to say about it.

use std::path::PathBuf;

use super::files::notices;
use super::output::source_of;
use crate::command::{Commands, Fallible};
use crate::editor::model::{HasWorkspace, file_name};
use crate::editor::params::Whereabouts;
use crate::table::{self, Overrides, Table, Watch};

/// A table that is open, with its unsaved edits, or a file that is yet to be read.
pub struct Unread {
    pub name: String,
    source: Source,
}

enum Source {
    Table(Table),
    File(PathBuf),
}

impl Unread {
    pub fn at(commands: &Commands, whereabouts: &Whereabouts) -> Fallible<Self> {
        Ok(match whereabouts {
            Whereabouts::File(path) => {
                Self { name: file_name(path), source: Source::File(source_of(commands, path)) }
            }
            Whereabouts::Open(id) => {
                let document = commands.document(*id);
                let (name, table) = (document.name.clone(), document.table().clone());
                if table.is_partial() {
                    return Err(format!("{name} is still being read. Wait for it to open").into());
                }
                Self { name, source: Source::Table(table) }
            }
        })
    }

    /// Adds to `warnings` what was wrong in a file, and what was guessed about it.
    pub fn read(&self, warnings: &mut Vec<String>, watch: &dyn Watch) -> table::Result<Table> {
        let path = match &self.source {
            Source::Table(table) => return Ok(table.clone()),
            Source::File(path) => path,
        };
        let table =
            Table::open(path, &Overrides::default(), &Silent(watch)).map_err(
                |error| match error {
                    table::Error::Refused(why) if !why.contains(&self.name) => {
                        table::Error::Refused(format!("{}: {why}", self.name))
                    }
                    error => error,
                },
            )?;
        warnings.extend(notices(&table).map(|text| format!("{}: {text}", self.name)));
        Ok(table)
    }
}

/// Leaves the progress bar to the work that follows the reading.
struct Silent<'a>(&'a dyn Watch);

impl Watch for Silent<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn report(&self, _done: u64, _total: u64) {}
}
