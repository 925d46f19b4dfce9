//! Drawing the menu bar and the open menu.

use egui::{Align2, Color32, Frame, Id, Modal, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Item, Menu, declared};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{Accept, ContextMenu, OpenMenu};
use crate::command::{Area, Command, Commands, Invocation, ScopeId};
use crate::surface::chrome::Chrome;
use crate::surface::{Theme, button, paint, panel, theme};

/// The menu bar, with these menus in this order. A menu that no command is
/// [declared in](crate::command::Declaration::menu) is left out.
pub fn menu_bar(ui: &mut Ui, commands: &Commands, menus: &[&str]) {
    let Some(chrome) = commands.service::<Chrome>() else { return };
    let theme = theme(ui.ctx());
    let open = commands.scopes::<Menu>().next().and_then(|(_, menu)| menu.name.as_deref());
    let mut placed = Vec::new();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for &name in menus.iter().filter(|name| !declared(commands, Area::Menu, name).is_empty()) {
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
    chrome.menu_bar.replace(placed);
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
        let shown = modal.show(ui.ctx(), |ui| {
            ui.set_style(style.clone());
            ui.spacing_mut().item_spacing.y = 0.0;
            let keys: Vec<_> =
                menu.items.iter().map(|item| commands.key_for(&item.invocation)).collect();
            let widths = menu.items.iter().zip(&keys).map(|(item, keys)| {
                let keys =
                    keys.as_ref().map_or(0.0, |keys| paint::keys_width(ui.painter(), theme, keys));
                paint::text_width(ui.painter(), &item.label, theme.font()) + keys
            });
            ui.set_width(
                widths.fold(120.0, f32::max).min(520.0) + theme.font_size + theme.spacing * 9.0,
            );
            let room = ui.ctx().content_rect().height() - theme.row_height * 3.0;
            egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(
                ui,
                |ui| {
                    for (index, item) in menu.items.iter().enumerate() {
                        if index > 0 && menu.items[index - 1].group != item.group {
                            let (_, gap) =
                                ui.allocate_space(vec2(ui.available_width(), theme.spacing + 3.0));
                            ui.painter().hline(gap.x_range(), gap.center().y, theme.line());
                        }
                        let highlighted = menu.highlight == Some(index);
                        let response =
                            item_ui(ui, commands, theme, item, keys[index].as_deref(), highlighted);
                        if highlighted && !ui.clip_rect().contains_rect(response.rect) {
                            response.scroll_to_me(None);
                        }
                        if response.clicked() {
                            commands.send(
                                Invocation::from(Accept { entry: Some(index + 1) }).at(scope),
                            );
                        }
                    }
                },
            );
        });
        if shown.backdrop_response.clicked() || shown.backdrop_response.secondary_clicked() {
            commands.send(Invocation::of::<Cancel>().at(scope));
        }
    });
}

fn item_ui(
    ui: &mut Ui,
    commands: &Commands,
    theme: &Theme,
    item: &Item,
    keys: Option<&str>,
    highlighted: bool,
) -> Response {
    let status = commands.status(&item.invocation);
    let info = WidgetInfo::selected(Role::MenuItem, status.is_enabled(), highlighted, &item.label);
    let (response, mut rect) = paint::list_row(ui, theme, theme.row_height + 2.0, info);
    let (ink, faint) = if status.is_enabled() {
        (theme.text, theme.muted)
    } else {
        (theme.disabled, theme.disabled)
    };
    let (icon, icon_ink) = match status.checked() {
        Some(true) => (Some("check"), theme.accent),
        _ => (
            commands.declaration(item.invocation.id()).and_then(|declaration| declaration.icon),
            faint,
        ),
    };
    let center = rect.left_center() + vec2(theme.font_size / 2.0, 0.0);
    paint::icon(ui.painter(), center, icon.unwrap_or_default(), theme.font_size + 0.5, icon_ink);
    rect.min.x += theme.font_size + theme.spacing * 1.5;
    if let Some(keys) = keys {
        rect.max.x = paint::keys(ui.painter(), theme, rect.right_center(), keys, faint);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_keyboard_shortcut(keys));
    }
    paint::text(ui.painter(), rect, &item.label, theme.font(), ink);
    button::identify(&response, commands, &item.invocation);
    button::tooltip(&response, commands, &item.invocation, &status, egui::RectAlign::RIGHT_START);
    response
}
