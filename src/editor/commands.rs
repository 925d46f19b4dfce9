//! The editor's commands, a file for each topic. A topic may name another's commands, to forward
//! to them, and never calls its handlers.

pub mod cells;
pub mod clipboard;
pub mod columns;
pub mod comparing;
pub mod compute;
pub mod cursor;
pub mod dialog;
pub mod file;
pub mod filter;
pub mod find;
pub mod help;
pub mod history;
pub mod joining;
pub mod memory;
pub mod panes;
pub mod patterns;
pub mod query;
pub mod record;
pub mod reshape;
pub mod rows;
pub mod sort;
pub mod tabs;
pub mod typing;
pub mod validation;
pub mod wrapping;

use crate::command::Commands;

/// Installs `panels` among the topics, since the order of registration is the order in menus and
/// in the empty palette.
pub(super) fn install(commands: &mut Commands, panels: fn(&mut Commands)) {
    for install in [
        file::install,
        tabs::install,
        history::install,
        clipboard::install,
        cells::install,
        typing::install,
        cursor::install,
        find::install,
        rows::install,
        sort::install,
        filter::install,
        columns::install,
        compute::install,
        reshape::install,
        patterns::install,
        joining::install,
        comparing::install,
        record::install,
        validation::install,
        panels,
        wrapping::install,
        panes::install,
        dialog::install,
        query::install,
        memory::install,
        help::install,
    ] {
        install(commands);
    }
}
