//! Checking a user's file, whatever kind it is.

use std::path::Path;

use super::file::{File, read_text};
use super::{Commands, Problem};

impl Commands {
    /// The problems of a keymap, a macro or a menus file, which its fields tell apart. Nothing is put in
    /// force. `surface::check_file` knows themes and settings too.
    pub fn check_file(&self, path: &Path) -> Vec<Problem> {
        self.check_file_or(path, |text| {
            let message = "themes and settings need a build with the `egui` feature";
            has_field(text, &["colors", "scopes", "dark", "theme", "zoom", "remote"])
                .then(|| vec![Problem::of_file(&path.to_string_lossy(), message)])
        })
    }

    /// `other` gives the problems of a text that it knows to be none of those.
    pub(crate) fn check_file_or(
        &self,
        path: &Path,
        other: impl FnOnce(&str) -> Option<Vec<Problem>>,
    ) -> Vec<Problem> {
        let name = path.to_string_lossy();
        match read_text(path) {
            Err(error) => vec![Problem::of_file(&name, error.to_string())],
            Ok(text) if has_field(&text, &["steps", "title", "params"]) => {
                self.read_macro(path).map_or_else(|problems| problems, |read| read.warnings)
            }
            Ok(text) if has_field(&text, &["add", "remove"]) || path.ends_with("menus.ron") => {
                self.check_menus(&name, &text)
            }
            Ok(text) => other(&text).unwrap_or_else(|| self.check_keymap(&name, &text)),
        }
    }
}

fn has_field(text: &str, names: &[&str]) -> bool {
    let file = File::new("", text);
    file.any_root().is_some_and(|root| names.iter().any(|name| root.get(name).is_some()))
}
