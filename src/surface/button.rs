//! A button that stands for an invocation, and its tooltip.

use egui::{
    Order, Rect, RectAlign, Response, RichText, Role, Sense, Stroke, StrokeKind, Tooltip, Ui, Vec2,
    Widget, WidgetInfo, vec2,
};

use super::chrome::Chrome;
use super::{MenuItem, Theme, paint, theme};
use crate::command::menus::Location;
use crate::command::standard::chrome::{CommandId, Customize};
use crate::command::{Caller, Commands, Declaration, Invocation, Status, macros};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Framed,
    Primary,
    Flat,
    Icon,
}

/// A button for an invocation. Its label, icon, tooltip and state come from the command.
/// Right-clicking it offers to change the command's key, to copy it, or to pin it to the toolbar.
#[must_use = "add it with `ui.add(...)`"]
pub struct Button<'a> {
    commands: &'a Commands,
    invocation: Invocation,
    label: Option<String>,
    icon: Option<&'a str>,
    look: Look,
    shows_checked: bool,
    location: Option<&'a Location>,
}

/// Adds a [`Button`] with its command's icon and title.
pub fn button(ui: &mut Ui, commands: &Commands, invocation: impl Into<Invocation>) -> Response {
    ui.add(Button::new(commands, invocation))
}

impl<'a> Button<'a> {
    /// A button with the command's icon and title.
    pub fn new(commands: &'a Commands, invocation: impl Into<Invocation>) -> Self {
        let invocation = invocation.into().by(Caller::Click);
        let icon = commands.declaration(invocation.id()).and_then(|declaration| declaration.icon);
        Self {
            commands,
            invocation,
            label: None,
            icon,
            look: Look::Framed,
            shows_checked: true,
            location: None,
        }
    }

    /// The button of a toolbar's item. It shows text too unless its icon says all.
    pub(super) fn of_item(commands: &'a Commands, item: &'a MenuItem) -> Self {
        let is_plain =
            item.invocation.args().len() == 0 && !item.invocation.id().starts_with(macros::PREFIX);
        let button = Self {
            label: item.is_retitled.then(|| item.label.clone()),
            icon: item.icon(commands),
            location: item.location.as_ref(),
            ..Self::new(commands, item.invocation.clone())
        };
        if !item.is_retitled && (is_plain || item.icon.is_some()) {
            button.icon_only()
        } else {
            button.flat()
        }
    }

    /// Shows this text in place of the command's icon and title.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        (self.label, self.icon) = (Some(label.into()), None);
        self
    }

    /// Shows this Lucide icon in place of the command's.
    pub fn icon(mut self, name: &'a str) -> Self {
        self.icon = Some(name);
        self
    }

    /// Shows the icon alone, as a toolbar does. A command with no icon keeps its text.
    pub fn icon_only(mut self) -> Self {
        self.look = if self.icon.is_some() { Look::Icon } else { Look::Flat };
        self
    }

    /// Leaves out the frame until the pointer is over it.
    pub fn flat(mut self) -> Self {
        self.look = Look::Flat;
        self
    }

    /// Fills it with the accent colour, as the button that Enter presses.
    pub fn primary(mut self) -> Self {
        self.look = Look::Primary;
        self
    }

    /// Draws a toggle as a plain button, as the one that closes a panel is.
    pub fn unchecked(mut self) -> Self {
        self.shows_checked = false;
        self
    }

    fn text(&self) -> String {
        self.label.clone().unwrap_or_else(|| title(self.commands, &self.invocation))
    }

    pub(crate) fn size(&self, ui: &Ui, theme: &Theme) -> Vec2 {
        let height = theme.row_height + 2.0;
        if self.look == Look::Icon {
            return vec2(height + 2.0, height);
        }
        let icon = if self.icon.is_some() { theme.font_size + theme.spacing } else { 0.0 };
        let padding = theme.spacing * if self.look == Look::Flat { 2.4 } else { 3.6 };
        vec2(
            (paint::text_width(ui.painter(), &self.text(), theme.font()) + icon + padding).ceil(),
            height,
        )
    }

    /// Draws it in a given place, without taking up space.
    pub fn show_at(self, ui: &Ui, rect: Rect, id: egui::Id) -> Response {
        let response = ui.interact(rect, id, Sense::CLICK);
        if let Some(chrome) =
            self.commands.service::<Chrome>().filter(|_| self.invocation.target.is_some())
        {
            chrome.note(ui, |drawn| drawn.aimed.push((ui.layer_id(), response.interact_rect)));
        }
        let (theme, status, label) =
            (theme(ui.ctx()), self.commands.status(&self.invocation), self.text());
        response.widget_info(|| WidgetInfo {
            selected: status.checked(),
            ..WidgetInfo::labeled(Role::Button, status.is_enabled(), &label)
        });
        let (on, lit) = (
            self.shows_checked && status.checked() == Some(true),
            response.hovered() && status.is_enabled(),
        );
        let (fill, ink) = match self.look {
            Look::Icon if status.is_busy() => (None, theme.accent),
            Look::Icon if !status.is_enabled() => (None, theme.disabled.gamma_multiply(0.7)),
            _ if !status.is_enabled() => (None, theme.disabled),
            Look::Primary => (Some(theme.accent), theme.on_accent),
            _ if on => (Some(theme.selection), theme.accent),
            _ if lit => (Some(theme.hover), theme.text),
            Look::Framed => (Some(theme.header), theme.text),
            Look::Flat | Look::Icon => (None, theme.muted),
        };
        let outline = if self.look == Look::Framed { theme.line() } else { Stroke::NONE };
        let painter = ui.painter();
        painter.rect(rect, theme.rounding, fill.unwrap_or_default(), outline, StrokeKind::Inside);
        let icon = if status.is_busy() { Some("loader") } else { self.icon };
        if self.look == Look::Icon {
            paint::icon(
                painter,
                rect.center(),
                icon.unwrap_or_default(),
                (theme.font_size + 2.5).min(rect.height() - 5.0),
                ink,
            );
        } else {
            let mut content = rect.shrink2(vec2(
                theme.spacing * if self.look == Look::Flat { 1.2 } else { 1.8 },
                0.0,
            ));
            if let Some(icon) = icon.filter(|_| self.icon.is_some()) {
                paint::icon(
                    painter,
                    content.left_center() + vec2(theme.font_size / 2.0, 0.0),
                    icon,
                    theme.font_size,
                    ink,
                );
                content.min.x += theme.font_size + theme.spacing;
            }
            paint::text(painter, content.with_max_x(rect.right()), &label, theme.font(), ink);
        }
        // A disabled command is sent all the same: dispatch refuses it, and says why.
        if response.clicked() {
            self.commands.send(self.invocation.clone());
        }
        identify_in(&response, self.commands, &self.invocation, self.location);
        tooltip(&response, self.commands, &self.invocation, &status, RectAlign::BOTTOM_START);
        response
    }
}

impl Widget for Button<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let (id, rect) = ui.allocate_space(self.size(ui, &theme(ui.ctx())));
        self.show_at(ui, rect, id)
    }
}

/// A command's title, with the values of its arguments.
pub(super) fn title(commands: &Commands, invocation: &Invocation) -> String {
    let title = commands.declaration(invocation.id()).map_or(invocation.id(), Declaration::title);
    let values: Vec<String> = invocation.args().map(|(_, value)| paint::glimpse(value)).collect();
    if values.is_empty() { title.to_owned() } else { format!("{title}: {}", values.join(", ")) }
}

/// Makes a control of the program's own stand for an invocation, as a [`Button`] does: a click
/// sends it, a right-click offers to change its key, and test tools see the command's id.
pub fn control(response: &Response, commands: &Commands, invocation: impl Into<Invocation>) {
    let invocation = invocation.into();
    identify(response, commands, &invocation);
    if response.clicked() {
        commands.send(invocation);
    }
}

/// Gives a control its command: the right-click menu, and the id for test tools.
pub(super) fn identify(response: &Response, commands: &Commands, invocation: &Invocation) {
    identify_in(response, commands, invocation, None);
}

/// As [`identify`], for a control that can be hidden from a menu or a toolbar.
pub(super) fn identify_in(
    response: &Response,
    commands: &Commands,
    invocation: &Invocation,
    location: Option<&Location>,
) {
    crate::drawing::stands_for(response, invocation.id());
    // That menu's own items are about another command, and get no menu in their turn.
    let is_about_another = invocation.arg("command").is_some();
    if response.secondary_clicked()
        && commands
            .declaration(invocation.id())
            .is_some_and(|it| !(it.forwards_args && is_about_another))
    {
        let (command, shown_in) =
            (CommandId(invocation.id().to_owned()), location.map(Location::to_string));
        let customize = Invocation::from(Customize { command, shown_in });
        commands.send(customize.with_args_of(invocation, &["command", "shown_in"]));
    }
}

/// Shows a command's help, its key and why it is disabled, on one side of its control.
pub(super) fn tooltip(
    response: &Response,
    commands: &Commands,
    invocation: &Invocation,
    status: &Status,
    side: RectAlign,
) {
    let Some(declaration) = commands.declaration(invocation.id()) else { return };
    // An open tooltip would stay on top of a palette that a key has opened.
    if commands.overlay().is_some() && response.layer_id.order != Order::Foreground {
        return;
    }
    let mut tooltip = Tooltip::for_enabled(response);
    tooltip.popup = tooltip.popup.align(side);
    tooltip.show(|ui| {
        let theme = theme(ui.ctx());
        ui.horizontal(|ui| {
            ui.label(declaration.title());
            if let Some(keys) = commands.key_for(invocation) {
                paint::keys_ui(ui, &theme, &keys);
            }
        });
        ui.weak(declaration.help());
        if let Some(reason) = status.reason() {
            ui.label(RichText::new(reason).color(theme.warning));
        }
    });
}
