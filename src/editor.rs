//! The workspace of documents and views, and every command that acts on it. Nothing here draws.
//!
//! The window and `rowcall run` both call [`install`], so a command means the same in each.

// Parts of the workspace are read only by the window.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

// Each of these may use only those above it.
pub(crate) mod model;

pub(crate) mod params;

pub(crate) mod run;

pub(crate) mod prelude;

pub(crate) mod commands;

pub(crate) mod panels;

pub(crate) mod session;

pub mod probe;

use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use crate::command::standard::{Copy, Cut, Delete, OpenPalette, Paste, Redo, Undo};
use crate::command::{Commands, Declaration};
use crate::platform::Platform;

const KEYMAPS: [(&str, &str); 3] = [
    ("default", include_str!("../keymaps/default.ron")),
    ("vim", include_str!("../keymaps/vim.ron")),
    ("emacs", include_str!("../keymaps/emacs.ron")),
];

/// Where the user's files are kept.
#[derive(Clone, Debug)]
pub struct Folders {
    /// The keymap, settings, themes and macros.
    pub config: PathBuf,
    /// The session and the recovery files.
    pub state: PathBuf,
}

impl Folders {
    /// One folder for everything.
    pub fn at(home: &Path) -> Self {
        Self { config: home.to_owned(), state: home.to_owned() }
    }

    /// What About Rowcall shows of them.
    pub(crate) fn as_service(folders: Option<&Self>) -> model::UserFolders {
        let (config, state) = folders.cloned().map(|it| (it.config, it.state)).unzip();
        model::UserFolders { config, state }
    }

    /// Where the running windows say how to reach them.
    pub fn windows(&self) -> PathBuf {
        self.state.join("windows")
    }

    /// `ROWCALL_HOME`, or else the platform's folders. `None` for a user with no home.
    pub fn of_user() -> Option<Self> {
        if let Some(home) = std::env::var_os("ROWCALL_HOME").filter(|home| !home.is_empty()) {
            return Some(Self::at(&std::path::absolute(home).ok()?));
        }
        let base = etcetera::base_strategy::choose_native_strategy().ok()?;
        let state = base.state_dir().unwrap_or_else(|| base.data_dir());
        let config = Platform::CURRENT.settings_folder(base.config_dir(), base.data_dir());
        Some(Self { config: config.join("rowcall"), state: state.join("rowcall") })
    }
}

/// Makes `commands` an editor with nothing open.
pub fn install(commands: &mut Commands) {
    run::install(commands);
    commands::install(commands, panels::install);
    session::install(commands);
    commands.provide(Folders::as_service(Folders::of_user().as_ref()));
    commands.amend::<Undo>(|it| it.toolbar(1).panel("history", 0));
    commands.amend::<Redo>(|it| it.toolbar(1).panel("history", 0));
    let on_cells = |it: Declaration| {
        ["grid", "gutter", "record", "text"].into_iter().fold(it, |it, menu| it.context(menu, 0))
    };
    commands.amend::<Cut>(|it| on_cells(it).toolbar(2));
    commands.amend::<Copy>(|it| on_cells(it).toolbar(2).context("columns", 0));
    commands.amend::<Paste>(|it| on_cells(it).toolbar(2));
    commands.amend::<Delete>(on_cells);
    commands.amend::<OpenPalette>(|it| it.toolbar(3).menu("Help", 0));
    commands.add_keymaps_unchecked(&KEYMAPS);
}
