//! The settings file.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::command::file::{Fields, File, quote, read_text, set_aside};
use crate::command::{Problem, did_you_mean};

/// The theme name that follows the desktop.
pub(super) const SYSTEM: &str = "system";
pub(super) const ZOOM: RangeInclusive<f32> = 0.5..=3.0;
pub(super) const STARTER: &str = "(\n    version: 1,\n)\n";

#[derive(Clone)]
pub(super) struct Settings {
    pub theme: String,
    pub zoom: f32,
    /// Whether other programs may send commands.
    pub remote: bool,
    pub numbers: Vec<Number>,
}

/// A setting of the program's own.
#[derive(Clone)]
pub(super) struct Number {
    pub name: &'static str,
    pub range: RangeInclusive<usize>,
    pub default: usize,
    pub value: usize,
}

impl Number {
    fn load(&mut self, root: &Fields<'_>) {
        let Self { name, range, .. } = &*self;
        let value = root.get(name).map_or(Some(self.default), |node| {
            node.text()?.parse().ok().filter(|value| range.contains(value)).or_else(|| {
                node.error(format!(
                    "`{name}` is a whole number from {} to {}",
                    range.start(),
                    range.end()
                ))
            })
        });
        self.value = value.unwrap_or(self.value);
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { theme: SYSTEM.to_owned(), zoom: 1.0, remote: true, numbers: Vec::new() }
    }
}

impl Settings {
    pub fn names(&self) -> Vec<&'static str> {
        ["theme", "zoom", "remote"]
            .into_iter()
            .chain(self.numbers.iter().map(|it| it.name))
            .collect()
    }

    pub fn get(&self, name: &str) -> Option<String> {
        match name {
            "theme" => Some(self.theme.clone()),
            "zoom" => Some(self.zoom.to_string()),
            "remote" => Some(self.remote.to_string()),
            _ => self.numbers.iter().find(|it| it.name == name).map(|it| it.value.to_string()),
        }
    }

    /// These settings with one changed, and its value as RON.
    pub fn with(
        &self,
        name: &str,
        value: &str,
        themes: &[String],
    ) -> Result<(Self, String), String> {
        self.get(name).ok_or_else(|| format!("There is no setting `{name}`"))?;
        let is_bare = value.parse::<bool>().is_ok() || value.parse().is_ok_and(f64::is_finite);
        let ron = if is_bare { value.to_owned() } else { quote(value) };
        let (mut read, mut new) = (self.clone(), self.clone());
        if let Some(problem) = read.load("", &format!("({name}: {ron})"), themes).pop() {
            return Err(problem.message);
        }
        match name {
            "theme" => new.theme = read.theme,
            "zoom" => new.zoom = read.zoom,
            "remote" => new.remote = read.remote,
            _ => {
                let pairs = new.numbers.iter_mut().zip(read.numbers);
                pairs.filter(|(it, _)| it.name == name).for_each(|(it, read)| *it = read);
            }
        }
        Ok((new, ron))
    }

    /// Takes a file's values. A bad value, or a file that does not parse, leaves the present one.
    pub fn load(&mut self, name: &str, text: &str, themes: &[String]) -> Vec<Problem> {
        let file = File::new(name, text);
        if let Some(root) = file.root(&self.names()) {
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
            (self.remote, self.zoom) = (remote, zoom.unwrap_or(self.zoom));
            self.theme = theme.unwrap_or_else(|| self.theme.clone());
            self.numbers.iter_mut().for_each(|number| number.load(&root));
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
