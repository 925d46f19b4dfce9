//! `rowcall check`: the problems of a keymap, theme, macro or settings file.

use std::path::{Path, PathBuf};

use super::{Exit, headless, print};
use crate::command::file::{File, read_text};
use crate::command::{Commands, Fallible, Problem};

#[cfg(feature = "egui")]
fn of_theme_or_settings(commands: &Commands, path: &Path, text: &str) -> Option<Vec<Problem>> {
    let folder =
        crate::editor::Folders::of_user().map(|folders| folders.config).unwrap_or_default();
    crate::surface::config::check(commands, path, text, &folder)
}

#[cfg(not(feature = "egui"))]
fn of_theme_or_settings(_: &Commands, path: &Path, text: &str) -> Option<Vec<Problem>> {
    let (file, name) = (File::new("", text), path.to_string_lossy());
    let root = file.any_root()?;
    let is_one =
        ["colors", "scopes", "dark", "theme", "zoom"].iter().any(|field| root.get(field).is_some());
    is_one.then(|| {
        vec![Problem::of_file(&name, "themes and settings need a build with the `egui` feature")]
    })
}

/// A file's kind is told by its fields.
fn problems(commands: &Commands, path: &Path) -> Vec<Problem> {
    let name = path.to_string_lossy();
    let text = match read_text(path) {
        Ok(text) => text,
        Err(error) => return vec![Problem::of_file(&name, error.to_string())],
    };
    let file = File::new(&name, &text);
    if file.any_root().is_some_and(|root| {
        ["steps", "title", "params"].iter().any(|field| root.get(field).is_some())
    }) {
        return commands.read_macro(path).map_or_else(|problems| problems, |read| read.warnings);
    }
    of_theme_or_settings(commands, path, &text)
        .unwrap_or_else(|| commands.check_keymap(&name, &text))
}

pub fn check(files: &[PathBuf]) -> Fallible<Exit> {
    #[allow(unused_mut)]
    let mut commands = headless();
    // Bindings are checked against the handlers that the window has.
    #[cfg(feature = "app")]
    crate::app::install(&mut commands);
    let problems: Vec<Problem> = files.iter().flat_map(|file| problems(&commands, file)).collect();
    print(&problems.iter().map(|problem| format!("{problem}\n")).collect::<String>())?;
    Ok(if problems.is_empty() { Exit::Success } else { Exit::Failure })
}
