//! Keymaps: layers of bindings from keys, gestures and events to commands.

pub(crate) mod edit;
mod input;
pub(crate) mod keys;
mod lint;
mod load;
#[cfg(all(test, feature = "editor"))]
mod platform_tests;
mod resolve;
#[cfg(test)]
mod tests;
pub(crate) mod when;

use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

#[cfg(feature = "egui")]
pub(crate) use input::describe;
use keys::{Keys, Keystroke, Press};
pub(super) use load::when as read_when;
use when::When;

use super::count::Count;
use super::menus::Menus;
use super::{Commands, Invocation, Problem, ScopeId};
use crate::platform::Platform;

/// The layer that holds the keys of the palette, the menus and text fields.
const BASE: &str = "base";
/// The layer that a file extends unless it names another.
const DEFAULT: &str = "default";

/// One entry of a keymap.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    /// Empty for a binding to an event.
    pub keys: Keys,
    pub event: Option<String>,
    pub run: Invocation,
    pub when: When,
    /// Later files have higher numbers.
    pub layer: usize,
    /// Whether it is from the user's file.
    pub own: bool,
    pub file: Rc<str>,
    pub line: usize,
    pub column: usize,
}

/// The bindings and the menus in force, and the count and the chord that are being typed.
pub(crate) struct Keymap {
    /// The platform that files are read for.
    platform: Platform,
    built_in: Vec<(String, String)>,
    /// The name and text of the user's file, when it last parsed.
    pub last_good: Option<(String, String)>,
    /// The built-in keymap that the user's file extends.
    pub extends: String,
    pub bindings: Vec<Binding>,
    pub pins: Vec<Invocation>,
    /// Ids of declared toolbar buttons that the user has removed.
    pub unpinned: Vec<String>,
    pub menus: Menus,
    by_first: HashMap<Keystroke, Vec<usize>>,
    by_command: HashMap<String, Vec<usize>>,
    on_events: Vec<usize>,
    /// The scope that has the keyboard, while a text widget that is no scope has egui's focus.
    pub text_widget: Option<ScopeId>,
    pub count: Option<Count>,
    pub pending: Vec<Press>,
    pub pending_since: Duration,
    /// When typed text was last refused, if no other key has been pressed since.
    typing_refused: Option<Duration>,
}

impl Default for Keymap {
    fn default() -> Self {
        let base = include_str!("../../keymaps/base.ron");
        let default = format!("(extends: {BASE:?})");
        Self {
            platform: Platform::CURRENT,
            built_in: vec![(BASE.to_owned(), base.to_owned()), (DEFAULT.to_owned(), default)],
            last_good: None,
            extends: DEFAULT.to_owned(),
            bindings: Vec::new(),
            pins: Vec::new(),
            unpinned: Vec::new(),
            by_first: HashMap::new(),
            by_command: HashMap::new(),
            on_events: Vec::new(),
            menus: Menus::default(),
            text_widget: None,
            count: None,
            pending: Vec::new(),
            pending_since: Duration::ZERO,
            typing_refused: None,
        }
    }
}

impl Keymap {
    /// The built-in keymaps that a user can choose.
    pub fn choices(&self) -> Vec<String> {
        self.built_in.iter().map(|(name, _)| name.clone()).filter(|name| name != BASE).collect()
    }

    /// The bindings of one command, in the order of the files.
    pub fn of_command(&self, id: &str) -> impl Iterator<Item = (usize, &Binding)> + use<'_> {
        self.by_command.get(id).into_iter().flatten().map(|index| (*index, &self.bindings[*index]))
    }

    fn install(&mut self, layers: load::Layers) {
        (self.bindings, self.pins, self.unpinned) = (layers.bindings, layers.pins, layers.unpinned);
        self.extends = layers.extends;
        (self.by_first, self.by_command, self.on_events) = Default::default();
        for (index, binding) in self.bindings.iter().enumerate() {
            match binding.keys.0.first() {
                Some(first) => self.by_first.entry(first.clone()).or_default().push(index),
                None => self.on_events.push(index),
            }
            self.by_command.entry(binding.run.id().to_owned()).or_default().push(index);
        }
    }
}

impl Commands {
    /// Builds a keymap into the program, and returns its problems. Call it after the commands it
    /// binds have their handlers.
    ///
    /// The one named `default` is in force until a user's file says otherwise. It extends `base`,
    /// which has the keys of the palette, the menus and the [standard](super::standard) commands.
    /// Others extend `default`, and users choose among them.
    ///
    /// On macOS, where Option types and Cmd+H hides the program, `alt` and a character in `default`
    /// is Ctrl+Option and that character, and `primary+h` is Cmd+Option+F.
    pub fn add_keymap(&mut self, name: &str, ron: &str) -> Vec<Problem> {
        self.set_built_in(name, ron);
        self.rebuild_keymap();
        let parent = if name == DEFAULT { BASE } else { DEFAULT };
        load::read(self, name, ron, parent).1
    }

    /// As [`add_keymap`](Self::add_keymap) for each name and text, without the search for
    /// problems. It starts sooner, and suits keymaps that a test has checked.
    pub fn add_keymaps_unchecked(&mut self, keymaps: &[(&str, &str)]) {
        keymaps.iter().for_each(|(name, ron)| self.set_built_in(name, ron));
        self.rebuild_keymap();
    }

    /// Puts a user's keymap in force, and returns its problems. A bad entry is left out. If the
    /// text does not parse, the keymap in force stays. `file` names it in messages.
    pub fn load_keymap(&mut self, file: &str, ron: &str) -> Vec<Problem> {
        let (layers, problems) = load::read(self, file, ron, DEFAULT);
        match layers {
            Some(layers) => {
                self.keymap.last_good = Some((file.to_owned(), ron.to_owned()));
                self.keymap.install(layers);
            }
            None => self.rebuild_keymap(),
        }
        problems
    }

    /// The problems of a keymap, without putting it in force.
    pub(crate) fn check_keymap(&self, file: &str, ron: &str) -> Vec<Problem> {
        load::read(self, file, ron, DEFAULT).1
    }

    /// The keys that a command has in the keymap that the user's file extends.
    fn built_in_keys(&self, id: &str) -> Vec<Keys> {
        let layers = load::layers(self, "", "", &self.keymap.extends).unwrap_or_default();
        layers
            .bindings
            .into_iter()
            .filter(|binding| binding.run.id() == id)
            .map(|binding| binding.keys)
            .collect()
    }

    pub(crate) fn set_built_in(&mut self, name: &str, ron: &str) {
        match self.keymap.built_in.iter_mut().find(|(other, _)| other == name) {
            Some((_, old)) => ron.clone_into(old),
            None => self.keymap.built_in.push((name.to_owned(), ron.to_owned())),
        }
    }

    /// Reads the keymap in force again, as it must be when commands have come or gone.
    pub(crate) fn rebuild_keymap(&mut self) {
        let (file, ron) = self.keymap.last_good.clone().unwrap_or_default();
        if let Some(layers) = load::layers(self, &file, &ron, DEFAULT) {
            self.keymap.install(layers);
        }
    }
}
