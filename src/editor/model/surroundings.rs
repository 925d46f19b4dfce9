//! What the program around the editor tells it, as services: the folders, settings and desktop.

use std::path::PathBuf;

use crate::command::{Commands, Fallible, Invocation};

/// The folders of the user's files, where any are kept.
#[derive(Clone, Default)]
pub struct UserFolders {
    pub config: Option<PathBuf>,
    pub state: Option<PathBuf>,
}

/// What only a window knows.
#[derive(Clone, Copy)]
pub struct Desktop {
    /// Names and values for a bug report.
    pub facts: fn(&Commands) -> Vec<(&'static str, String)>,
    /// The value of a setting, by its name in the settings file.
    pub setting: fn(&Commands, &str) -> Option<String>,
    pub change_setting: fn(&mut Commands, &str, &str) -> Fallible,
    /// Opens a web address.
    pub browse: fn(&str) -> std::io::Result<()>,
}

/// Of the keys that run an invocation now, the one to teach.
pub fn shortest_key(commands: &Commands, invocation: &Invocation) -> Option<String> {
    commands.keys_for(invocation).into_iter().min_by_key(String::len)
}
