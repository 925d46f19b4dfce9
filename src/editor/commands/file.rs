//! The commands that read and write files.

pub mod close;
pub mod dialect;
pub mod disk;
pub mod export;
pub mod open;
pub mod recovery;
pub mod save;
pub mod sheet;

use crate::command::Commands;

pub(super) fn install(commands: &mut Commands) {
    open::install(commands);
    save::install(commands);
    export::install(commands);
    disk::install(commands);
    dialect::install(commands);
    sheet::install(commands);
    close::install(commands);
    recovery::install(commands);
}
