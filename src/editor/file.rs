//! The commands that read and write files.

pub(crate) mod close;
pub(crate) mod dialect;
pub(crate) mod export;
pub(crate) mod open;
pub(crate) mod outside;
pub(crate) mod recovery;
pub(crate) mod save;

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::document::{DocumentId, file_name};
use crate::command::{Commands, Fallible};
use crate::table;

/// The path that stands for standard input or output, when there is no window.
pub const PIPE: &str = "-";

fn is_pipe(commands: &Commands, path: &Path) -> bool {
    !commands.windowed && path == Path::new(PIPE)
}

/// Writes to standard output. A reader that has seen enough and gone away is no failure.
fn write_to_pipe(write: impl FnOnce(&mut dyn Write) -> table::Result<()>) -> table::Result<()> {
    let mut out = std::io::stdout().lock();
    match write(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(table::Error::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Refuses to write over the file of an open document, other than `own`.
pub fn refuse_if_open(commands: &Commands, path: &Path, own: Option<DocumentId>) -> Fallible {
    match commands.workspace().document_of(path) {
        Some(id) if Some(id) != own => Err(format!(
            "{} is open, so it was not overwritten. Choose another name",
            file_name(path)
        )
        .into()),
        _ => Ok(()),
    }
}

pub(super) fn install(commands: &mut Commands) {
    for install in [
        open::install,
        save::install,
        export::install,
        outside::install,
        dialect::install,
        close::install,
        recovery::install,
    ] {
        install(commands);
    }
}
