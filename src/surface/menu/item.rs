//! One entry of a menu or a toolbar.

use egui::{Response, Ui};

use crate::command::menus::Location;
use crate::command::{Caller, Commands, Invocation};
use crate::surface::button;

/// One entry of a menu or a toolbar: an invocation with a label, or a submenu.
#[derive(Clone, Debug)]
pub struct MenuItem {
    pub(in crate::surface) label: String,
    pub(in crate::surface) invocation: Invocation,
    pub(in crate::surface) group: usize,
    pub(in crate::surface) is_radio: bool,
    pub(in crate::surface) submenu: Option<Vec<Self>>,
    /// The user's icon, in place of the command's.
    pub(in crate::surface) icon: Option<String>,
    /// Whether the label is the user's.
    pub(in crate::surface) is_retitled: bool,
    /// The menu or toolbar that it can be hidden from.
    pub(in crate::surface) location: Option<Location>,
}

impl MenuItem {
    /// An item that sends an invocation. Its key, check mark and tooltip come from the command.
    pub fn new(label: impl Into<String>, invocation: impl Into<Invocation>) -> Self {
        let invocation = invocation.into().by(Caller::Click);
        Self {
            label: label.into(),
            invocation,
            group: 0,
            is_radio: false,
            submenu: None,
            icon: None,
            is_retitled: false,
            location: None,
        }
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
        button::identify(&response, commands, &self.invocation);
        if response.clicked() {
            commands.send(self.invocation.clone());
        } else if response.secondary_clicked() && egui::containers::menu::is_in_menu(ui) {
            ui.close();
        }
        match status.reason() {
            Some(reason) => response.on_disabled_hover_text(reason),
            None => response,
        }
    }

    /// The user's icon, or else the command's.
    pub(in crate::surface) fn icon<'a>(&'a self, commands: &Commands) -> Option<&'a str> {
        self.icon.as_deref().or(commands.declaration(self.invocation.id()).and_then(|it| it.icon))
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

pub(super) fn titled(commands: &Commands, invocation: Invocation) -> MenuItem {
    let prompts = commands.declaration(invocation.id()).is_some_and(|it| {
        let mut required = it.params().iter().filter(|param| param.is_required());
        (!it.asks.is_empty() && invocation.args().len() == 0)
            || required.any(|param| invocation.arg(param.name()).is_none())
    });
    MenuItem::new(button::title(commands, &invocation) + if prompts { "…" } else { "" }, invocation)
}
