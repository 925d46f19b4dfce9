//! `rowcall check`: the problems of a keymap, menus, theme, macro or settings file.

use std::path::{Path, PathBuf};

use super::{Exit, headless, print};
use crate::command::{Commands, Fallible, Problem};
use crate::platform::Platform;

#[cfg(feature = "egui")]
fn problems(commands: &Commands, path: &Path) -> Vec<Problem> {
    let folder =
        crate::editor::Folders::of_user().map(|folders| folders.config).unwrap_or_default();
    crate::surface::check_file(commands, path, &folder)
}

#[cfg(not(feature = "egui"))]
fn problems(commands: &Commands, path: &Path) -> Vec<Problem> {
    commands.check_file(path)
}

pub fn check(files: Vec<PathBuf>) -> Fallible<Exit> {
    let files = Platform::CURRENT.expand_all(files)?;
    #[allow(unused_mut)]
    let mut commands = headless();
    // Bindings are checked against the handlers that the window has.
    #[cfg(feature = "app")]
    crate::app::install(&mut commands);
    let problems: Vec<Problem> = files.iter().flat_map(|file| problems(&commands, file)).collect();
    print(&problems.iter().map(|problem| format!("{problem}\n")).collect::<String>())?;
    Ok(if problems.is_empty() { Exit::Success } else { Exit::Failure })
}
