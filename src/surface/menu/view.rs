//! Drawing the menu bar and the open menu.

use std::sync::Arc;

use egui::{
    Align2, Color32, Frame, Id, Modal, Rect, Response, Role, Sense, Style, Ui, Vec2, WidgetInfo,
    vec2,
};

use super::layout::bar;
use super::{Level, Menu, MenuItem};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{Accept, ContextMenu, OpenMenu, PointInMenu};
use crate::command::{Command, Commands, Invocation, ScopeId};
use crate::surface::chrome::Chrome;
use crate::surface::{Theme, button, paint, panel, theme};

/// The menu bar, with these menus in this order, and then the user's own. A menu that no command is
/// [declared in](crate::command::Declaration::menu) and nothing [extends](super::extend_menu) is left out.
pub fn menu_bar(ui: &mut Ui, commands: &Commands, menus: &[&str]) {
    let Some(chrome) = commands.service::<Chrome>() else { return };
    let theme = theme(ui.ctx());
    let open = commands.scopes::<Menu>().next().and_then(|(_, menu)| menu.name.as_deref());
    let mut placed = Vec::new();
    // In a narrow window, a second line keeps every menu within reach.
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        for name in bar(commands, menus) {
            let width = paint::text_width(ui.painter(), name, theme.font()) + theme.spacing * 3.0;
            let (rect, response) =
                ui.allocate_exact_size(vec2(width.ceil(), theme.row_height), Sense::CLICK);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_author_id(OpenMenu::ID));
            if open == Some(name) || response.hovered() {
                ui.painter().rect_filled(rect, theme.rounding, theme.hover);
            }
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, name, theme.font(), theme.text);
            let slid_here = open.is_some_and(|open| open != name)
                && ui.input(|i| {
                    i.pointer.is_moving()
                        && i.pointer.hover_pos().is_some_and(|at| rect.contains(at))
                });
            if response.clicked() || slid_here {
                commands.send(OpenMenu { menu: Some(name.to_owned()) });
            }
            placed.push((name.to_owned(), rect));
        }
    });
    if chrome.is_active(ui.ctx()) {
        chrome.menu_bar.replace(placed);
    }
}

/// Opens the [context menu](crate::command::Declaration::context) `name` when `response` is
/// right-clicked. Its items act on `scope`.
pub fn context_menu(response: &Response, commands: &Commands, name: &str, scope: ScopeId) {
    if response.secondary_clicked() {
        commands.send(Invocation::from(ContextMenu { menu: Some(name.to_owned()) }).at(scope));
    }
}

pub(in crate::surface) fn show(ui: &Ui, commands: &Commands) {
    let Some((scope, menu)) = commands.scopes::<Menu>().next() else { return };
    let id = Id::unique(("rowcall menu", scope));
    panel::themed(ui.ctx(), commands, scope, |theme, style| {
        let area = egui::Area::new(id)
            .order(egui::Order::Foreground)
            .fixed_pos(menu.position)
            .constrain(true);
        let modal =
            Modal::new(id).area(area).backdrop_color(Color32::default()).frame(Frame::menu(style));
        let view = View { commands, scope, menu, theme, style };
        let shown = modal.show(ui.ctx(), |ui| view.level(ui, 0));
        let mut beside = shown.inner;
        for depth in 1..menu.levels.len() {
            let Some(row) = beside else { break };
            let id = id.with((depth, menu.levels[depth - 1].highlight));
            let frame = Frame::menu(style);
            let margin = frame.total_margin();
            let width = view.width(ui, depth) + margin.sum().x;
            let fits = row.right() + margin.right + width <= ui.ctx().content_rect().right();
            let left =
                if fits { row.right() + margin.right } else { row.left() - margin.left - width };
            let area = egui::Area::new(id).order(egui::Order::Foreground).constrain(true);
            ui.ctx().set_sublayer(shown.response.layer_id, area.layer());
            let area = area.fixed_pos(egui::pos2(left, row.top() - margin.top));
            beside =
                area.show(ui.ctx(), |ui| frame.show(ui, |ui| view.level(ui, depth)).inner).inner;
        }
        if shown.backdrop_response.clicked() || shown.backdrop_response.secondary_clicked() {
            commands.send(Invocation::of::<Cancel>().at(scope));
        }
    });
}

struct View<'a> {
    commands: &'a Commands,
    scope: ScopeId,
    menu: &'a Menu,
    theme: &'a Theme,
    style: &'a Arc<Style>,
}

impl View<'_> {
    fn width(&self, ui: &Ui, depth: usize) -> f32 {
        let (theme, painter) = (self.theme, ui.painter());
        let widths = self.menu.levels[depth].items.iter().map(|item| {
            let keys = self.commands.key_for(&item.invocation);
            paint::text_width(painter, &item.label, theme.font())
                + keys.map_or(0.0, |keys| paint::keys_width(painter, theme, &keys))
        });
        widths.fold(120.0, f32::max).min(520.0) + theme.font_size + theme.spacing * 9.0
    }

    /// Draws the menu or a submenu, and gives the place of its highlighted item.
    fn level(&self, ui: &mut Ui, depth: usize) -> Option<Rect> {
        let (theme, Level { items, highlight }) = (self.theme, &self.menu.levels[depth]);
        ui.set_style(self.style.clone());
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.set_width(self.width(ui, depth));
        let (room, mut place) = (ui.ctx().content_rect().height() - theme.row_height * 3.0, None);
        egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
            for (index, item) in items.iter().enumerate() {
                if index > 0 && items[index - 1].group != item.group {
                    let (_, gap) =
                        ui.allocate_space(vec2(ui.available_width(), theme.spacing + 3.0));
                    ui.painter().hline(gap.x_range(), gap.center().y, theme.line());
                }
                let highlighted = *highlight == Some(index);
                let response = item_ui(ui, self.commands, theme, item, highlighted);
                if highlighted && !ui.clip_rect().contains_rect(response.rect) {
                    response.scroll_to_me(None);
                }
                place = place.or(highlighted.then_some(response.rect));
                self.point(&response, item, (depth, index), highlighted);
            }
        });
        place
    }

    fn point(
        &self,
        response: &Response,
        item: &MenuItem,
        (depth, index): (usize, usize),
        highlighted: bool,
    ) {
        let (moved, has_submenu) =
            (response.ctx.input(|it| it.pointer.delta()), item.submenu.is_some());
        let is_last = depth + 1 == self.menu.levels.len();
        // On its way to an open submenu the pointer crosses other items.
        let rests = moved != Vec2::ZERO && (is_last || moved.x <= moved.y.abs() / 2.0);
        let changes = if has_submenu { is_last || !highlighted } else { !is_last };
        if response.clicked() || (response.hovered() && rests && changes) {
            let point = self.commands.built_in(PointInMenu { depth, entry: index + 1 });
            self.commands.send(point.at(self.scope));
        }
        if response.clicked() && !has_submenu {
            self.commands.send(Invocation::of::<Accept>().at(self.scope));
        }
    }
}

fn item_ui(
    ui: &mut Ui,
    commands: &Commands,
    theme: &Theme,
    item: &MenuItem,
    highlighted: bool,
) -> Response {
    let (status, keys) = (commands.status(&item.invocation), commands.key_for(&item.invocation));
    let enabled = item.submenu.as_ref().map_or(status.is_enabled(), |items| !items.is_empty());
    let role = if item.is_radio { Role::MenuItemRadio } else { Role::MenuItem };
    let info = WidgetInfo::selected(role, enabled, highlighted, &item.label);
    let (response, mut rect) = paint::list_row(ui, theme, theme.row_height + 2.0, info);
    if let Some(on) = status.checked().filter(|_| item.is_radio) {
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_toggled(on.into()));
    }
    let (ink, faint) =
        if enabled { (theme.text, theme.muted) } else { (theme.disabled, theme.disabled) };
    let (icon, icon_ink) = match status.checked() {
        Some(true) => (Some(if item.is_radio { "circle-dot" } else { "check" }), theme.accent),
        _ if item.is_radio => (Some("circle"), faint),
        _ => (item.icon(commands), faint),
    };
    if item.submenu.is_some() {
        let center = rect.right_center() - vec2(theme.font_size / 2.0, 0.0);
        paint::icon(ui.painter(), center, "chevron-right", theme.font_size, faint);
    }
    let center = rect.left_center() + vec2(theme.font_size / 2.0, 0.0);
    paint::icon(ui.painter(), center, icon.unwrap_or_default(), theme.font_size + 0.5, icon_ink);
    rect.min.x += theme.font_size + theme.spacing * 1.5;
    if let Some(keys) = keys.as_deref() {
        rect.max.x = paint::keys(ui.painter(), theme, rect.right_center(), keys, faint);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_keyboard_shortcut(keys));
    }
    paint::text(ui.painter(), rect, &item.label, theme.font(), ink);
    match item.submenu {
        Some(_) => crate::drawing::stands_for(&response, PointInMenu::ID),
        None => button::identify_in(&response, commands, &item.invocation, item.location.as_ref()),
    }
    button::tooltip(&response, commands, &item.invocation, &status, egui::RectAlign::RIGHT_START);
    response
}
