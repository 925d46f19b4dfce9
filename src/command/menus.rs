//! The user's changes to menus and toolbars, as `menus.ron` has them.

pub(crate) mod edit;
mod load;

use std::fmt;

use super::declaration::Area;
use super::keymap::when::When;
use super::{Commands, Invocation, Problem, ScopeId};

/// A menu or a toolbar. It displays as a file spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub area: Area,
    /// With a `/` before each submenu. The main toolbar has none.
    pub name: String,
}

impl Location {
    pub const TOOLBAR: Self = Self { area: Area::Toolbar, name: String::new() };

    pub fn new(area: Area, name: &str) -> Self {
        // The buttons of all scopes share the one toolbar.
        if area == Area::Toolbar { Self::TOOLBAR } else { Self { area, name: name.to_owned() } }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.area {
            Area::Toolbar => f.write_str("toolbar"),
            Area::Menu => write!(f, "menu/{}", self.name),
            Area::Context => write!(f, "context/{}", self.name),
            Area::Panel => write!(f, "panel/{}", self.name),
        }
    }
}

/// The item that an added one stands next to, by its command's id.
pub(crate) enum Anchor {
    Before(String),
    After(String),
}

/// An entry of `add`.
pub(crate) struct Added {
    pub to: Location,
    pub run: Invocation,
    pub title: Option<String>,
    pub icon: Option<String>,
    pub anchor: Option<Anchor>,
    when: When,
}

/// An entry of `remove`.
struct Removed {
    from: Location,
    run: Invocation,
    when: When,
}

#[derive(Default)]
pub(crate) struct Menus {
    added: Vec<Added>,
    removed: Vec<Removed>,
    /// The file's text, when it last parsed.
    pub last_good: Option<String>,
    /// Where the program lists items as it runs.
    pub extended: Vec<Location>,
}

impl Menus {
    /// Whether `remove` has an entry for an item, whatever its `when`.
    pub fn removes(&self, from: &Location, item: &Invocation) -> bool {
        self.removed.iter().any(|it| it.from == *from && it.run.same_action(item))
    }

    pub fn removes_any(&self) -> bool {
        !self.removed.is_empty()
    }
}

impl Commands {
    /// Puts a user's `menus.ron` in force, and returns its problems. A bad entry is left out. If
    /// the text does not parse, the menus stay as they are. `file` names it in messages.
    pub fn load_menus(&mut self, file: &str, ron: &str) -> Vec<Problem> {
        let (entries, problems) = load::read(self, file, ron);
        if let Some(entries) = entries {
            let menus = &mut self.keymap.menus;
            (menus.added, menus.removed) = entries;
            menus.last_good = Some(ron.to_owned());
        }
        problems
    }

    /// The problems of a menus file, without putting it in force.
    pub(super) fn check_menus(&self, file: &str, ron: &str) -> Vec<Problem> {
        load::read(self, file, ron).1
    }

    /// The user's items of one area that are there on the route from `target`.
    pub(crate) fn added_items(&self, area: Area, target: ScopeId) -> impl Iterator<Item = &Added> {
        self.keymap.menus.added.iter().filter(move |it| {
            it.to.area == area
                && self.declaration(it.run.id()).is_some()
                && it.when.holds(&|name| self.holds(name, target))
        })
    }

    /// Whether the user has removed one of the program's items on the route from `target`.
    pub(crate) fn is_removed(&self, from: &Location, item: &Invocation, target: ScopeId) -> bool {
        self.keymap.menus.removed.iter().any(|it| {
            it.from == *from
                && it.run.same_action(item)
                && it.when.holds(&|name| self.holds(name, target))
        })
    }

    /// Whether a command's declaration, or a keymap's `pin`, puts an item there.
    fn has_built_in(&self, location: &Location, item: &Invocation) -> bool {
        let mut places = self.declaration(item.id()).into_iter().flat_map(|it| &it.places);
        let is_pinned = self.keymap.pins.iter().any(|pin| pin.same_action(item));
        (item.args().len() == 0 && places.any(|it| Location::new(it.area, it.name) == *location))
            || (is_pinned && *location == Location::TOOLBAR)
    }

    /// The names that the program has for its menus or toolbars of one area.
    fn place_names(&self, area: Area) -> Vec<&str> {
        let places = self.declarations().flat_map(|it| &it.places).filter(|it| it.area == area);
        let extended = self.keymap.menus.extended.iter().filter(|it| it.area == area);
        let mut names: Vec<&str> = places.map(|it| it.name).collect();
        names.extend(extended.map(|it| it.name.as_str()));
        names.sort_unstable();
        names.dedup();
        names
    }
}
