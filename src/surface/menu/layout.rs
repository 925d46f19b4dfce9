//! What a menu or a toolbar holds: the declared items, those that the program lists as it runs,
//! and the user's changes to both.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use super::item::{MenuItem, titled};
use crate::command::error::guard;
use crate::command::menus::{Anchor, Location};
use crate::command::{Area, Commands, Invocation, ScopeId};

/// The group of the user's items, after all of the program's.
pub(in crate::surface) const OWN_GROUP: usize = 256;

type List = Box<dyn Fn(&Commands) -> Vec<MenuItem>>;

/// The lists that the program has added, as a service.
#[derive(Default)]
struct Lists(Vec<(Location, List)>);

fn add(commands: &mut Commands, location: Location, list: List) {
    commands.keymap.menus.extended.push(location.clone());
    match commands.service_mut::<Lists>() {
        Some(lists) => lists.0.push((location, list)),
        None => commands.provide(Lists(vec![(location, list)])),
    }
}

/// Adds items to a menu of the [`menu_bar`](super::menu_bar), such as `File` or `File/Recent`,
/// after the declared ones of their groups. `items` is called whenever the menu opens.
pub fn extend_menu(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&Commands) -> Vec<MenuItem> + 'static,
) {
    add(commands, Location::new(Area::Menu, menu), Box::new(items));
}

/// As [`extend_menu`], for a [`context_menu`](super::context_menu).
pub fn extend_context_menu(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&Commands) -> Vec<MenuItem> + 'static,
) {
    add(commands, Location::new(Area::Context, menu), Box::new(items));
}

/// As [`extend_menu`], with the state that the program [lends](Commands::handle_with). `items` is
/// called whenever it is lent, a few times in each frame, so keep it cheap.
pub fn extend_menu_with<S: Any>(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&S) -> Vec<MenuItem> + 'static,
) {
    let list = from_lent(commands, items);
    add(commands, Location::new(Area::Menu, menu), list);
}

/// As [`extend_menu_with`], for a [`context_menu`](super::context_menu).
pub fn extend_context_menu_with<S: Any>(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&S) -> Vec<MenuItem> + 'static,
) {
    let list = from_lent(commands, items);
    add(commands, Location::new(Area::Context, menu), list);
}

/// The list that `items` made when the state was last lent.
fn from_lent<S: Any>(
    commands: &mut Commands,
    items: impl Fn(&S) -> Vec<MenuItem> + 'static,
) -> List {
    let made: Rc<RefCell<Vec<MenuItem>>> = Rc::default();
    let kept = made.clone();
    commands.when_lent(move |_, state| {
        kept.replace(guard(|| Ok(items(state))).unwrap_or_default());
    });
    Box::new(move |_| made.borrow().clone())
}

fn lists(commands: &Commands, area: Area) -> impl Iterator<Item = (&str, &List)> {
    let all = commands.service::<Lists>().into_iter().flat_map(|lists| &lists.0);
    all.filter(move |(of, _)| of.area == area).map(|(of, list)| (of.name.as_str(), list))
}

/// The name of the submenu of `menu` that `path` is, or lies in.
fn submenu_of<'a>(menu: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(menu)?.strip_prefix('/')?.split('/').next()
}

/// The menus of the bar that have something in them: the `wanted` ones, then the user's.
pub(super) fn bar<'a>(commands: &'a Commands, wanted: &[&'a str]) -> Vec<&'a str> {
    let (focus, menus) = (commands.focused(), &commands.keymap.menus);
    let top = |path: &'a str| path.split('/').next().unwrap_or_default();
    let mut filled: Vec<&str> = lists(commands, Area::Menu).map(|(path, _)| top(path)).collect();
    for declaration in commands.declarations() {
        for place in declaration.places.iter().filter(|place| place.area == Area::Menu) {
            let is_removed = || {
                let from = Location::new(Area::Menu, place.name);
                commands.is_removed(&from, &Invocation::new(declaration.id()), focus)
            };
            if !(filled.contains(&top(place.name)) || menus.removes_any() && is_removed()) {
                filled.push(top(place.name));
            }
        }
    }
    let own: Vec<&str> =
        commands.added_items(Area::Menu, focus).map(|it| top(&it.to.name)).collect();
    let mut names = wanted.to_vec();
    names.retain(|name| filled.contains(name) || own.contains(name));
    for name in own {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The items of one menu or panel toolbar, in order, as the route from `target` has them.
pub(in crate::surface) fn items(
    commands: &Commands,
    area: Area,
    name: &str,
    target: ScopeId,
) -> Vec<MenuItem> {
    let mut items = declared(commands, area, name, target);
    arrange(commands, &mut items, &Location::new(area, name), target);
    items
}

/// The program's items of one place, in order, and its submenus whoever made them.
pub(in crate::surface) fn declared(
    commands: &Commands,
    area: Area,
    name: &str,
    target: ScopeId,
) -> Vec<MenuItem> {
    let mut found: Vec<MenuItem> = Vec::new();
    let add_submenu = |found: &mut Vec<MenuItem>, path: &str, even_if_empty: bool| {
        let title = submenu_of(name, path).filter(|_| matches!(area, Area::Menu | Area::Context));
        let is_new =
            |title: &&str| !found.iter().any(|it| it.submenu.is_some() && it.label == *title);
        if let Some(title) = title.filter(is_new) {
            let inner = items(commands, area, &format!("{name}/{title}"), target);
            if let Some(group) = inner.first().map(|it| it.group).or(even_if_empty.then_some(0)) {
                found.push(MenuItem { group, ..MenuItem::submenu(title, inner) });
            }
        }
    };
    for declaration in commands.declarations() {
        for place in declaration.places.iter().filter(|place| place.area == area) {
            match place.name == name {
                true => found
                    .push(titled(commands, Invocation::new(declaration.id())).group(place.group)),
                false => add_submenu(&mut found, place.name, false),
            }
        }
    }
    for (path, list) in lists(commands, area) {
        match path == name {
            true => found.extend(list(commands)),
            false => add_submenu(&mut found, path, true),
        }
    }
    for added in commands.added_items(area, target) {
        add_submenu(&mut found, &added.to.name, false);
    }
    found.sort_by_key(|item| item.group);
    found
}

/// Makes the user's changes to the items of a place. One that is added and is there already moves.
pub(in crate::surface) fn arrange(
    commands: &Commands,
    items: &mut Vec<MenuItem>,
    location: &Location,
    target: ScopeId,
) {
    items.retain(|item| !commands.is_removed(location, &item.invocation, target));
    for added in commands.added_items(location.area, target).filter(|it| it.to == *location) {
        let was_at = items.iter().position(|item| item.invocation.same_action(&added.run));
        let old = was_at.map(|index| (index, items.remove(index)));
        let of = |id: &str| items.iter().position(|item| item.invocation.id() == id);
        let beside = match &added.anchor {
            Some(Anchor::Before(id)) => of(id).map(|index| (index, items[index].group)),
            Some(Anchor::After(id)) => of(id).map(|index| (index + 1, items[index].group)),
            None => old.as_ref().map(|(index, item)| (*index, item.group)),
        };
        let at_end = || (items.partition_point(|item| item.group <= OWN_GROUP), OWN_GROUP);
        let (index, group) = beside.unwrap_or_else(at_end);
        let mut item = old.map_or_else(|| titled(commands, added.run.clone()), |(_, item)| item);
        item.label = added.title.clone().unwrap_or(item.label);
        let (icon, is_retitled) = (added.icon.clone(), added.title.is_some());
        items.insert(index, MenuItem { group, icon, is_retitled, ..item });
    }
    for item in items.iter_mut().filter(|item| item.submenu.is_none()) {
        item.location = Some(location.clone());
    }
}
