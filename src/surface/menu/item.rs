//! The entries of menus and toolbars: those declared, and those that a program lists as it runs.

use egui::{Response, Ui};

use crate::command::{Area, Caller, Commands, Invocation};
use crate::surface::button;

/// One entry of a menu or a toolbar: an invocation with a label, or a submenu.
#[derive(Clone, Debug)]
pub struct MenuItem {
    pub(in crate::surface) label: String,
    pub(in crate::surface) invocation: Invocation,
    pub(in crate::surface) group: usize,
    pub(in crate::surface) is_radio: bool,
    pub(in crate::surface) submenu: Option<Vec<Self>>,
}

impl MenuItem {
    /// An item that sends an invocation. Its key, check mark and tooltip come from the command.
    pub fn new(label: impl Into<String>, invocation: impl Into<Invocation>) -> Self {
        let invocation = invocation.into().by(Caller::Click);
        Self { label: label.into(), invocation, group: 0, is_radio: false, submenu: None }
    }

    /// An item that opens further ones. It is disabled if there are none.
    pub fn submenu(label: impl Into<String>, items: impl IntoIterator<Item = Self>) -> Self {
        Self {
            submenu: Some(items.into_iter().collect()),
            ..Self::new(label, Invocation::default())
        }
    }

    /// Puts it in a group. Groups stand in rising order, with a line between them.
    #[must_use]
    pub fn group(self, group: u8) -> Self {
        Self { group: group.into(), ..self }
    }

    /// Marks it with a dot in place of a tick while its command is
    /// [`checked`](crate::command::Handler::checked), as one of several choices.
    #[must_use]
    pub fn radio(self) -> Self {
        Self { is_radio: true, ..self }
    }

    /// Draws it in one of egui's own menus, in the program's style.
    pub fn show(&self, ui: &mut Ui, commands: &Commands) -> Response {
        if let Some(items) = &self.submenu {
            let contents =
                |ui: &mut Ui| items.iter().for_each(|item| drop(item.show(ui, commands)));
            return ui
                .add_enabled_ui(!items.is_empty(), |ui| {
                    ui.menu_button(&self.label, contents).response
                })
                .inner;
        }
        let status = commands.status(&self.invocation);
        let keys = commands.key_for(&self.invocation).unwrap_or_default();
        let keys = egui::RichText::new(keys).weak();
        let (enabled, text) =
            (status.is_enabled(), (&self.label, egui::Atom::grow(), keys.clone()));
        let response = match status.checked() {
            Some(on) if self.is_radio => ui.add_enabled(enabled, egui::RadioButton::new(on, text)),
            Some(mut on) => ui.add_enabled(enabled, egui::Checkbox::new(&mut on, text)),
            None => ui.add_enabled(enabled, egui::Button::new(&self.label).shortcut_text(keys)),
        };
        let response = response.accessible_name(&self.label);
        ui.ctx()
            .accesskit_node_builder(response.id, |node| node.set_author_id(self.invocation.id()));
        if response.clicked() {
            commands.send(self.invocation.clone());
        }
        match status.reason() {
            Some(reason) => response.on_disabled_hover_text(reason),
            None => response,
        }
    }

    /// Makes it, and what is in it, act on a scope unless it names its own.
    pub(super) fn aim(&mut self, target: crate::command::ScopeId) {
        self.invocation.target.get_or_insert(target);
        self.submenu.iter_mut().flatten().for_each(|item| item.aim(target));
    }
}

/// A command's item in one of egui's own menus, with its title, key and state. For another label,
/// see [`MenuItem::show`].
pub fn menu_item(ui: &mut Ui, commands: &Commands, invocation: impl Into<Invocation>) -> Response {
    titled(commands, invocation.into()).show(ui, commands)
}

fn titled(commands: &Commands, invocation: Invocation) -> MenuItem {
    let prompts = commands.declaration(invocation.id()).is_some_and(|it| {
        let mut required = it.params().iter().filter(|param| param.is_required());
        (!it.asks.is_empty() && invocation.args().len() == 0)
            || required.any(|param| invocation.arg(param.name()).is_none())
    });
    MenuItem::new(button::title(commands, &invocation) + if prompts { "…" } else { "" }, invocation)
}

type List = Box<dyn Fn(&Commands) -> Vec<MenuItem>>;

/// The lists that the program has added, as a service.
#[derive(Default)]
struct Lists(Vec<(Area, String, List)>);

fn add(commands: &mut Commands, list: (Area, String, List)) {
    match commands.service_mut::<Lists>() {
        Some(lists) => lists.0.push(list),
        None => commands.provide(Lists(vec![list])),
    }
}

/// Adds items to a menu of the [`menu_bar`](super::menu_bar), such as `File` or `File/Recent`,
/// after the declared ones of their groups. `items` is called whenever the menu opens.
pub fn extend_menu(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&Commands) -> Vec<MenuItem> + 'static,
) {
    add(commands, (Area::Menu, menu.to_owned(), Box::new(items)));
}

/// As [`extend_menu`], for a [`context_menu`](super::context_menu).
pub fn extend_context_menu(
    commands: &mut Commands,
    menu: &str,
    items: impl Fn(&Commands) -> Vec<MenuItem> + 'static,
) {
    add(commands, (Area::Context, menu.to_owned(), Box::new(items)));
}

fn lists(commands: &Commands, area: Area) -> impl Iterator<Item = (&str, &List)> {
    let all = commands.service::<Lists>().into_iter().flat_map(|lists| &lists.0);
    all.filter(move |(of, ..)| *of == area).map(|(_, name, list)| (name.as_str(), list))
}

/// The name of the submenu of `menu` that `path` is, or lies in.
fn submenu_of<'a>(menu: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(menu)?.strip_prefix('/')?.split('/').next()
}

/// Whether anything has a place in a menu of the bar.
pub(super) fn has_menu(commands: &Commands, name: &str) -> bool {
    let places = commands.declarations().flat_map(|declaration| &declaration.places);
    let declared = places.filter(|place| place.area == Area::Menu).map(|place| place.name as &str);
    let mut paths = declared.chain(lists(commands, Area::Menu).map(|(path, _)| path));
    paths.any(|path| path == name || submenu_of(name, path).is_some())
}

/// The items of one place, in order.
pub(in crate::surface) fn declared(commands: &Commands, area: Area, name: &str) -> Vec<MenuItem> {
    let mut items: Vec<MenuItem> = Vec::new();
    let add_submenu = |items: &mut Vec<MenuItem>, path: &str| {
        let title = submenu_of(name, path).filter(|_| matches!(area, Area::Menu | Area::Context));
        let is_new =
            |title: &&str| !items.iter().any(|it| it.submenu.is_some() && it.label == *title);
        if let Some(title) = title.filter(is_new) {
            let inner = declared(commands, area, &format!("{name}/{title}"));
            let group = inner.first().map_or(0, |first| first.group);
            items.push(MenuItem { group, ..MenuItem::submenu(title, inner) });
        }
    };
    for declaration in commands.declarations() {
        for place in declaration.places.iter().filter(|place| place.area == area) {
            match place.name == name {
                true => items
                    .push(titled(commands, Invocation::new(declaration.id())).group(place.group)),
                false => add_submenu(&mut items, place.name),
            }
        }
    }
    for (path, list) in lists(commands, area) {
        match path == name {
            true => items.extend(list(commands)),
            false => add_submenu(&mut items, path),
        }
    }
    items.sort_by_key(|item| item.group);
    items
}
