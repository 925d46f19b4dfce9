//! The settings file.

use std::path::Path;

use crate::command::file::{File, read_text, set_aside};
use crate::command::{Problem, did_you_mean};

/// The theme name that follows the desktop.
pub(super) const SYSTEM: &str = "system";
pub(super) const ZOOM: std::ops::RangeInclusive<f32> = 0.5..=3.0;
pub(super) const STARTER: &str = "(\n    version: 1,\n)\n";

pub(super) struct Settings {
    pub theme: String,
    pub zoom: f32,
    /// Whether other programs may send commands.
    #[cfg_attr(not(feature = "remote"), allow(dead_code))]
    pub remote: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { theme: SYSTEM.to_owned(), zoom: 1.0, remote: true }
    }
}

impl Settings {
    /// Takes a file's values. A bad value, or a file that does not parse, leaves the present one.
    pub fn load(&mut self, name: &str, text: &str, themes: &[String]) -> Vec<Problem> {
        let file = File::new(name, text);
        if let Some(root) = file.root(&["theme", "zoom", "remote"]) {
            let theme =
                root.get("theme").map_or(Some(SYSTEM.to_owned()), |node| match node.text()? {
                    name if name == SYSTEM || themes.contains(&name) => Some(name),
                    name => {
                        node.error(format!("unknown theme `{name}`{}", did_you_mean(&name, themes)))
                    }
                });
            let zoom = root.get("zoom").map_or(Some(1.0), |node| {
                let zoom = node.text()?.parse().ok().filter(|zoom| ZOOM.contains(zoom));
                zoom.or_else(|| {
                    node.error(format!(
                        "`zoom` is a number from {} to {}",
                        ZOOM.start(),
                        ZOOM.end()
                    ))
                })
            });
            // Whoever wrote a bad value meant to change it, and it is on unless they do.
            let remote =
                root.get("remote").is_none_or(|node| node.parse("`true` or `false`") == Some(true));
            *self = Self {
                remote,
                theme: theme.unwrap_or_else(|| self.theme.clone()),
                zoom: zoom.unwrap_or(self.zoom),
            };
        }
        file.problems()
    }
}

/// Renames a settings file that does not parse, so that new settings do not overwrite it, and
/// returns what to tell the user.
pub(super) fn set_aside_if_damaged(path: &Path) -> Option<String> {
    let damaged = match read_text(path) {
        Ok(text) => File::new("", &text).any_root().is_none(),
        Err(error) => error.kind() == std::io::ErrorKind::InvalidData,
    };
    damaged.then(|| set_aside(path))
}
