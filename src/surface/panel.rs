//! Drawing a scope: its theme, its focus mark, and the mouse gestures made in it.

use std::sync::Arc;

use egui::{
    Frame, Id, Modal, PointerButton, Response, Sense, Stroke, StrokeKind, Style, Ui, UiBuilder,
};

use super::chrome::Chrome;
use super::input::modifier_bits;
use super::theme::set_current;
use super::{Theme, theme};
use crate::command::keymap::keys::Keystroke;
use crate::command::standard::Focus;
use crate::command::standard::chrome::ContextMenu;
use crate::command::{Commands, Invocation, ScopeId};

/// Runs `draw` with the theme that `scope` has through its own overrides and those above it, and
/// with the egui style of that theme. It is for what [`scope`] cannot hold, such as a popup.
pub fn themed<R>(
    ctx: &egui::Context,
    commands: &Commands,
    scope: ScopeId,
    draw: impl FnOnce(&Theme, &Arc<Style>) -> R,
) -> R {
    let outer = theme(ctx);
    let resolved = commands.service::<Chrome>().map(|chrome| &chrome.theme);
    let Some(resolved) = resolved.filter(|resolved| !resolved.scopes.is_empty()) else {
        return draw(&outer, &ctx.global_style());
    };
    let mut own = resolved.base.clone();
    for id in commands.route(scope).collect::<Vec<_>>().into_iter().rev() {
        let patches = resolved.scopes.iter().filter(|(name, _)| name == commands.scope_name(id));
        patches.for_each(|(_, patch)| patch.apply(&mut own));
    }
    let own = Arc::new(own);
    set_current(ctx, own.clone());
    let result = draw(&own, &Arc::new(own.style()));
    set_current(ctx, outer);
    result
}

/// Draws a scope's panel in the space available. It gets the theme's overrides for the scope,
/// takes the focus when anything in it is clicked (but for a [`Button`](super::Button) that names
/// its own target), and is marked while it has it. A right-click
/// opens the [context menu](crate::command::Declaration::context) that has the scope's name.
pub fn scope<R>(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let ctx = ui.ctx().clone();
    themed(&ctx, commands, scope, |theme, style| {
        let rect = ui.available_rect_before_wrap();
        ui.painter().rect_filled(rect, 0.0, theme.panel);
        let background =
            ui.interact(rect, egui::Id::unique(("rowcall scope", scope)), Sense::CLICK);
        background.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Pane, true, commands.scope_name(scope))
        });
        crate::drawing::stands_for(&background, <Focus as crate::command::Command>::ID);
        if let Some(chrome) = commands.service::<Chrome>() {
            let seen = rect.intersect(ui.clip_rect());
            chrome.note(ui, |drawn| drawn.scopes.push((scope, ui.layer_id(), seen)));
            // Until its contents say where the keyboard acts, popups open at its corner.
            if commands.keyboard() == scope {
                chrome.caret.set(Some(seen.min + egui::Vec2::splat(theme.row_height)));
            }
        }
        let mut inner =
            ui.new_child(UiBuilder::new().id_salt(scope).max_rect(rect).style(style.clone()));
        inner.shrink_clip_rect(rect);
        let result = contents(&mut inner);
        ui.advance_cursor_after_rect(rect);

        let focused = commands.focused();
        // A text field inside the panel has a mark of its own, and leaves the panel's lit.
        let in_field =
            commands.text_field(focused).is_some() && commands.route(focused).nth(1) == Some(scope);
        if focused == scope || in_field {
            ui.painter().rect_stroke(
                rect,
                0.0,
                Stroke::new(1.0, theme.accent.gamma_multiply(0.6)),
                StrokeKind::Inside,
            );
        }
        if focused != scope && (background.clicked() || background.secondary_clicked()) {
            commands.send(Invocation::of::<Focus>().at(scope));
        }
        if !gestures(&background, commands, scope) && background.secondary_clicked() {
            let menu = Invocation::of::<ContextMenu>().at(scope);
            if commands.status(&menu).is_enabled() {
                commands.send(menu);
            }
        }
        spare_gestures(ui, commands, scope, rect);
        result
    })
}

/// Gives a scope the double and middle clicks on its buttons and selectable rows, which have no use
/// for them. A widget that can be dragged may have one, as text does.
fn spare_gestures(ui: &Ui, commands: &Commands, scope: ScopeId, rect: egui::Rect) {
    let clicked = ui.ctx().interaction_snapshot(|interaction| interaction.clicked);
    let Some(widget) = clicked.and_then(|id| ui.ctx().read_response(id)) else { return };
    let mut is_spare = widget.sense == Sense::click()
        && (widget.double_clicked() || widget.middle_clicked())
        && widget.layer_id == ui.layer_id()
        && rect.contains(widget.interact_rect.center());
    if let Some(chrome) = commands.service::<Chrome>() {
        chrome.note(ui, |drawn| is_spare &= !drawn.has_gestured);
    }
    if is_spare {
        run_gesture(&widget, commands, scope, &["double_click", "middle_click"]);
    }
}

/// Draws an [overlay](Commands::open_overlay) as a modal dialog. Ordinary widgets work in it: Tab
/// moves among them, Enter accepts unless a button or a text of several lines has egui's focus,
/// and Escape cancels. It draws nothing once the scope has closed. If a key in another viewport
/// opened it, this viewport comes to the front and gets the typing.
pub fn dialog<R>(
    ui: &Ui,
    commands: &Commands,
    scope: ScopeId,
    contents: impl FnOnce(&mut Ui) -> R,
) -> Option<R> {
    commands.is_open(scope).then(|| {
        if let Some(chrome) = commands.service::<Chrome>() {
            chrome.note(ui, |drawn| drawn.dialogs.push(scope));
        }
        themed(ui.ctx(), commands, scope, |theme, style| {
            let frame = Frame::popup(style).inner_margin(theme.spacing * 3.0);
            let modal = Modal::new(Id::unique(("rowcall dialog", scope)));
            let shown = modal.backdrop_color(theme.backdrop).frame(frame).show(ui.ctx(), |ui| {
                ui.set_style(style.clone());
                contents(ui)
            });
            shown.inner
        })
    })
}

/// Sends an invocation as one move of the drag that `response` is part of, so that the whole drag
/// is one step of a macro and can be one to undo; see [`Invocation::in_gesture`]. Call it when a
/// slider has changed or a handle has moved. A change made with a key stands alone.
pub fn send_drag(response: &Response, commands: &Commands, invocation: impl Into<Invocation>) {
    let is_pointed = response.is_pointer_button_down_on()
        || response.dragged()
        || response.drag_stopped()
        || response.clicked_by(PointerButton::Primary);
    let mut invocation = invocation.into();
    if is_pointed {
        let gesture = response.id.with(super::intercept::presses(&response.ctx));
        invocation = invocation.in_gesture(gesture.value());
    }
    commands.send(invocation);
}

/// Runs what the keymap binds to the click, double-click, middle click or right click that
/// `response` got, routed from `scope`. Says whether there was such a binding.
pub fn gestures(response: &Response, commands: &Commands, scope: ScopeId) -> bool {
    run_gesture(
        response,
        commands,
        scope,
        &["double_click", "click", "middle_click", "right_click"],
    )
}

fn run_gesture(response: &Response, commands: &Commands, scope: ScopeId, wanted: &[&str]) -> bool {
    let made = [
        ("double_click", response.double_clicked()),
        ("click", response.clicked_by(PointerButton::Primary)),
        ("middle_click", response.middle_clicked()),
        ("right_click", response.secondary_clicked()),
    ];
    let modifiers = modifier_bits(response.ctx.input(|input| input.modifiers));
    let mut made = made.into_iter().filter(|(name, made)| *made && wanted.contains(name));
    if let Some(chrome) = commands.service::<Chrome>().filter(|_| made.clone().next().is_some()) {
        let (mut drawn, viewport) = (chrome.drawn.borrow_mut(), response.ctx.viewport_id());
        drawn.get_mut(&viewport).into_iter().for_each(|drawn| drawn.has_gestured = true);
    }
    let bound = made
        .find_map(|(name, _)| commands.bound_to_gesture(Keystroke::new(modifiers, name), scope));
    bound.map(|invocation| commands.send(invocation)).is_some()
}
