//! The commands that read and write files.

pub(crate) mod close;
pub(crate) mod dialect;
pub(crate) mod export;
pub(crate) mod open;
pub(crate) mod output;
pub(crate) mod outside;
pub(crate) mod recovery;
pub(crate) mod save;

use std::path::Path;

use crate::command::Commands;

/// The path that stands for standard input or output, when there is no window.
pub const PIPE: &str = "-";

fn is_pipe(commands: &Commands, path: &Path) -> bool {
    !commands.has_window() && path == Path::new(PIPE)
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
