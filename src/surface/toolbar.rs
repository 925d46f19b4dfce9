//! The main toolbar and panel toolbars, from the declarations.

use egui::{Rect, Ui, pos2, vec2};

use super::chrome::Chrome;
use super::menu::{self, MenuItem};
use super::{Button, button, theme};
use crate::command::menus::Location;
use crate::command::standard::chrome::Overflow;
use crate::command::{Area, CanExecute, Commands, Invocation, Route, ScopeId};

/// The window's buttons, then the pinned ones, then those of the scopes on the route from the
/// root down, so that a change of focus moves nothing that stays.
fn items(commands: &Commands) -> Vec<MenuItem> {
    let focus = commands.focused();
    let mut names: Vec<&str> = commands.route(focus).map(|id| commands.scope_name(id)).collect();
    names.reverse();
    let mut items: Vec<MenuItem> = Vec::new();
    for (depth, name) in names.into_iter().enumerate() {
        let mut own = menu::declared(commands, Area::Toolbar, name, focus);
        own.retain(|item| !commands.keymap.unpinned.iter().any(|id| id == item.invocation.id()));
        if depth == 0 {
            let pins = commands.keymap.pins.iter().cloned();
            own.extend(pins.map(|pin| MenuItem {
                group: menu::OWN_GROUP,
                ..MenuItem::new(button::title(commands, &pin), pin)
            }));
        }
        own.retain(|item| {
            !items.iter().any(|other| other.invocation.same_action(&item.invocation))
        });
        items.extend(
            own.into_iter().map(|item| MenuItem { group: depth * 512 + item.group, ..item }),
        );
    }
    menu::arrange(commands, &mut items, &Location::TOOLBAR, focus);
    items
}

/// Whether the main toolbar has a button for this now.
pub(super) fn has(commands: &Commands, action: &Invocation) -> bool {
    items(commands).iter().any(|item| item.invocation.same_action(action))
}

/// Can-execute for pinning, which a program that has adopted no toolbar has no use for.
pub(super) fn can_pin(window: &Route<'_>) -> CanExecute {
    let chrome = window.commands.service::<Chrome>();
    CanExecute::or_pass(
        chrome.is_some_and(|chrome| chrome.has_toolbar.get() || !chrome.keeps_style),
    )
}

/// The main toolbar: the window's buttons, the user's pinned ones, and those of the scopes on the
/// focused route. Buttons that do not fit go into a menu at its end.
pub fn toolbar(ui: &mut Ui, commands: &Commands) {
    let Some(chrome) = commands.service::<Chrome>() else { return };
    chrome.has_toolbar.set(true);
    let theme = theme(ui.ctx());
    // A menu bar that does not fit makes the space available wider than the window.
    let width = ui.available_width().min(ui.clip_rect().right() - ui.cursor().left()).max(0.0);
    let (id, bar) = ui.allocate_space(vec2(width, theme.row_height + 2.0));
    let mut shown = chrome.toolbar.borrow_mut();
    let current = items(commands);
    // Under the pointer, buttons may be added at the end, but none moves or goes.
    let grows =
        current.iter().zip(shown.iter()).filter(|(a, b)| a.invocation == b.invocation).count()
            == shown.len();
    if chrome.toolbar_stale.take() || grows || !ui.rect_contains_pointer(bar) {
        *shown = current;
    }
    let more = Button::new(commands, Overflow {}).icon_only();
    let more_size = more.size(ui, &theme);
    let (mut x, mut fitting) = (bar.left(), 0);
    for (index, item) in shown.iter().enumerate() {
        let button = Button::of_item(commands, item);
        let size = button.size(ui, &theme);
        let divided = index > 0 && shown[index - 1].group != item.group;
        let left = x + if divided { theme.spacing * 2.0 } else { 0.0 };
        let reserve = if index + 1 < shown.len() { more_size.x } else { 0.0 };
        if left + size.x + reserve > bar.right() {
            break;
        }
        if divided {
            ui.painter().vline(x + theme.spacing, bar.y_range().shrink(5.0), theme.line());
        }
        button.show_at(
            ui,
            Rect::from_min_size(pos2(left, bar.top()), size),
            id.with(item.invocation.to_string()),
        );
        (x, fitting) = (left + size.x + 1.0, index + 1);
    }
    chrome.overflow.replace(shown[fitting..].to_vec());
    if fitting < shown.len() {
        more.show_at(ui, Rect::from_min_size(pos2(x, bar.top()), more_size), id.with("more"));
    }
}

/// The buttons declared for the [panel toolbar](crate::command::Declaration::panel) `name`. They
/// act on `scope`, wherever the focus is.
pub fn panel_toolbar(ui: &mut Ui, commands: &Commands, name: &str, scope: ScopeId) {
    let mut items = menu::items(commands, Area::Panel, name, scope);
    items.iter_mut().for_each(|item| item.invocation.target = Some(scope));
    if ui.layout().prefer_right_to_left() {
        items.reverse();
    }
    ui.horizontal(|ui| {
        let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 1.0);
        for (index, item) in items.iter().enumerate() {
            if index > 0 && items[index - 1].group != item.group {
                ui.add_space(gap);
            }
            ui.add(Button::of_item(commands, item));
        }
    });
}
