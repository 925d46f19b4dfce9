//! Whose a frame's input is: which viewport's, which scope's, or an ordinary egui widget's.

use std::any::Any;

use egui::{Event, Id, LayerId, Pos2, Rect, Sense, ViewportCommand, ViewportId};

use super::chrome::Chrome;
use super::input::Widgets;
use super::intercept::{forward_keys, is_press, take_keys};
use super::{inspector, key_editor};
use crate::command::standard::{Cancel, Focus};
use crate::command::{Caller, Commands, Invocation, ScopeId};

/// What one viewport's frame drew.
#[derive(Default)]
pub(super) struct Drawn {
    /// The text widgets that belong to scopes.
    pub fields: Vec<(Id, ScopeId, LayerId)>,
    /// The panels, each before those inside it.
    pub scopes: Vec<(ScopeId, LayerId, Rect)>,
    /// The buttons that name the scope they act on, and so have no need of the focus.
    pub aimed: Vec<(LayerId, Rect)>,
    pub dialogs: Vec<ScopeId>,
    /// Whether the keymap has been asked about this frame's click.
    pub has_gestured: bool,
    /// The overlay that was open meanwhile.
    overlay: Option<ScopeId>,
    had_popup: bool,
}

impl Drawn {
    pub fn finish(&mut self, ctx: &egui::Context, commands: &Commands) {
        (self.overlay, self.had_popup) = (commands.overlay(), ctx.any_popup_open());
    }

    fn field(&self, id: Id) -> Option<ScopeId> {
        self.fields.iter().find(|(field, ..)| *field == id).map(|(_, scope, _)| *scope)
    }

    fn has(&self, scope: ScopeId) -> bool {
        self.dialogs.contains(&scope) || self.scopes.iter().any(|(id, ..)| *id == scope)
    }

    fn is_on(&self, scope: ScopeId, layer: LayerId) -> bool {
        self.fields.iter().any(|(_, id, on)| (*id, *on) == (scope, layer))
            || self.scopes.iter().any(|(id, on, _)| (*id, *on) == (scope, layer))
    }

    /// The panel that a click at a point of a layer focuses.
    fn scope_at(&self, layer: LayerId, point: Pos2) -> Option<ScopeId> {
        if self.aimed.iter().any(|(on, rect)| *on == layer && rect.contains(point)) {
            return None;
        }
        let mut scopes = self.scopes.iter().rev();
        scopes.find(|(_, on, rect)| *on == layer && rect.contains(point)).map(|(id, ..)| *id)
    }
}

/// Where a pointer button went down in this frame.
fn pressed_at(ctx: &egui::Context) -> Option<Pos2> {
    ctx.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::PointerButton { pressed: true, pos, .. } => Some(*pos),
            _ => None,
        })
    })
}

/// The layer at a point of the viewport, and that point in it.
fn in_layer(ctx: &egui::Context, point: Pos2) -> (LayerId, Pos2) {
    let layer = ctx.layer_id_at(point).unwrap_or(LayerId::background());
    (layer, ctx.layer_transform_from_global(layer).map_or(point, |it| it * point))
}

/// The program's open dialog and the viewport that draws it, if this one does not.
fn dialog_elsewhere(
    ctx: &egui::Context,
    commands: &Commands,
    drawn: &Drawn,
) -> Option<(ScopeId, ViewportId)> {
    let dialog = commands.overlay().filter(|it| drawn.overlay == Some(*it) && !drawn.has(*it))?;
    let all = commands.service::<Chrome>().filter(|_| commands.in_own_overlay())?.drawn.borrow();
    let is_open = |id| ctx.input(|input| input.raw.viewports.contains_key(id));
    all.iter().find(|(id, other)| other.has(dialog) && is_open(*id)).map(|(id, _)| (dialog, *id))
}

/// Brings up the viewport that draws a dialog, and hands it the keys that were pressed here.
fn defer_to(
    ctx: &egui::Context,
    chrome: &mut Chrome,
    host: (ScopeId, ViewportId),
    keys: Vec<Event>,
) {
    let (dialog, viewport) = host;
    let is_active = chrome.is_active(ctx);
    let waiting = if is_active { std::mem::take(&mut chrome.keyboard.queue) } else { [].into() };
    let is_key = |event: &Event| is_press(event) || matches!(event, Event::Key { .. });
    let keys: Vec<Event> = waiting.into_iter().chain(keys).filter(is_key).collect();
    if (is_active && chrome.raised.replace(dialog) != Some(dialog)) || keys.iter().any(is_press) {
        ctx.send_viewport_cmd_to(viewport, ViewportCommand::Focus);
    }
    if !keys.is_empty() {
        forward_keys(ctx, viewport, keys);
    }
}

/// Moves the focus as a click does, unless that would be refused.
fn go_to(commands: &mut Commands, scope: ScopeId) {
    let focus = Invocation::of::<Focus>().at(scope).by(Caller::Click);
    if commands.keyboard() != scope
        && commands.is_open(scope)
        && commands.status(&focus).is_enabled()
    {
        commands.dispatch(focus);
    }
}

/// Makes this the viewport that has the keyboard, with the focus that it last had.
fn activate(ctx: &egui::Context, commands: &mut Commands, drawn: &Drawn) {
    let (root, focused) = (commands.root(), commands.focused());
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    let Some(left) = chrome.active.replace(ctx.viewport_id()) else { return };
    chrome.parked.insert(left, chrome.owed.take().map_or(focused, |(_, owed)| owed));
    (chrome.lender, chrome.tabbed_to) = (None, None);
    chrome.served.set(None);
    let first = drawn.scopes.first().map(|(scope, ..)| *scope);
    let scope = chrome.parked.remove(&ctx.viewport_id()).or(first);
    if let Some(overlay) = commands.overlay().filter(|_| !commands.in_own_overlay()) {
        commands.dispatch(Invocation::of::<Cancel>().at(overlay));
    }
    let scope = scope.filter(|scope| commands.is_open(*scope)).unwrap_or(root);
    // A dialog is about the panel that it was opened from, in whichever viewport it is answered.
    if !commands.in_own_overlay() {
        go_to(commands, scope);
    } else if let Some(chrome) = commands.service_mut::<Chrome>() {
        chrome.owed = Some((focused, scope));
    }
    ctx.request_repaint_of(left);
}

/// Focuses the panel that was clicked in, or that Tab took egui's focus to.
fn follow(ctx: &egui::Context, commands: &mut Commands, drawn: &Drawn, tabbed_to: Option<Id>) {
    if let Some(scope) = tabbed_to.and_then(|id| drawn.field(id)) {
        return go_to(commands, scope);
    }
    let tabbed =
        tabbed_to.and_then(|id| ctx.read_response(id)).map(|it| (it.layer_id, it.rect.center()));
    let clicked = pressed_at(ctx).map(|point| in_layer(ctx, point));
    let scope = clicked.or(tabbed).and_then(|(layer, point)| drawn.scope_at(layer, point));
    // A part of the panel that has the focus keeps it, unless it is a panel of its own.
    let keyboard = commands.keyboard();
    let is_panel = drawn.scopes.iter().any(|(id, ..)| *id == keyboard);
    let is_part =
        |scope: &ScopeId| commands.is_inside(keyboard, *scope) && (!is_panel || *scope == keyboard);
    if let Some(scope) = scope.filter(|scope| !is_part(scope)) {
        go_to(commands, scope);
    } else if let Some((layer, point)) = clicked.filter(|_| commands.overlay().is_none()) {
        // A program with no panels of its own has nothing else to take the focus from a tool panel.
        let in_tool = [key_editor::open_scope(commands), inspector::open_scope(commands)]
            .contains(&Some(keyboard));
        let is_outside =
            drawn.scopes.iter().all(|(_, on, rect)| *on != layer || !rect.contains(point));
        let before = commands.service::<Chrome>().and_then(|chrome| chrome.return_focus);
        if in_tool && is_outside && before == Some(commands.root()) {
            go_to(commands, commands.root());
        }
    }
}

/// Finds what the ordinary widgets keep, and fences in a scope that is drawn in a modal.
fn widgets(
    ctx: &egui::Context,
    commands: &mut Commands,
    drawn: &Drawn,
    tabbed_to: Option<Id>,
) -> Widgets {
    let focused = ctx.memory(|memory| memory.focused()).filter(|id| drawn.field(*id).is_none());
    let left_field = focused == tabbed_to && commands.text_field(commands.keyboard()).is_some();
    let modal = ctx.memory(|memory| memory.top_modal_layer());
    let modal = modal.filter(|_| drawn.overlay.is_none() && commands.overlay().is_none());
    let route = commands.route(commands.focused());
    commands.modal = modal.and_then(|layer| route.filter(|id| drawn.is_on(*id, layer)).last());
    let has_popup = drawn.had_popup || egui::Popup::is_any_open(ctx);
    let sense = focused.and_then(|id| ctx.read_response(id)).map(|response| response.sense);
    let pointer = ctx.pointer_hover_pos().map(|point| in_layer(ctx, point));
    Widgets {
        focused,
        clicks: focused == tabbed_to && sense == Some(Sense::click()),
        slides: sense == Some(Sense::drag()),
        pointed: pointer.and_then(|(layer, point)| drawn.scope_at(layer, point)),
        types: focused.is_some() && (ctx.text_edit_focused() || left_field),
        blocks: has_popup || (modal.is_some() && commands.modal.is_none()),
    }
}

/// Acts on the keys and clicks of this viewport's frame.
pub(super) fn read_input(ctx: &egui::Context, commands: &mut Commands, state: &mut dyn Any) {
    let taken = take_keys(ctx);
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    let drawn =
        chrome.drawn.get_mut().insert(ctx.viewport_id(), Drawn::default()).unwrap_or_default();
    let host = dialog_elsewhere(ctx, commands, &drawn);
    let (is_free, focused) = (commands.overlay().is_none(), commands.focused());
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    if let Some(host) = host {
        return defer_to(ctx, chrome, host, taken.events);
    }
    let is_open = |id| ctx.input(|input| input.raw.viewports.contains_key(&id));
    let is_used = taken.events.iter().any(is_press) || pressed_at(ctx).is_some();
    let arrives = !chrome.is_active(ctx);
    if arrives && !is_used && chrome.active.is_some_and(is_open) {
        return;
    }
    let mut keyboard = std::mem::take(&mut chrome.keyboard);
    let moved_to = ctx.memory(|memory| memory.focused()).filter(|_| chrome.is_tabbing);
    chrome.is_tabbing = taken.is_returning && keyboard.has_tabbed;
    keyboard.has_tabbed &= !taken.is_returning;
    chrome.tabbed_to = moved_to.or(chrome.tabbed_to).filter(|_| pressed_at(ctx).is_none());
    let tabbed_to = chrome.tabbed_to;
    let owed = chrome.owed.take_if(|_| is_free && !arrives).filter(|(then, _)| *then == focused);
    if arrives || taken.follows_gap {
        keyboard.reset(commands);
    }
    if arrives {
        activate(ctx, commands, &drawn);
    }
    owed.into_iter().for_each(|(_, scope)| go_to(commands, scope));
    follow(ctx, commands, &drawn, moved_to);
    let (widgets, before) = (widgets(ctx, commands, &drawn, tabbed_to), commands.focused());
    commands.service::<Chrome>().into_iter().for_each(|chrome| chrome.by_pointer.set(false));
    keyboard.update(ctx, commands, state, (taken, widgets));

    let (scope, overlaid) = (commands.keyboard(), commands.overlay().is_some());
    let Some(chrome) = commands.service_mut::<Chrome>() else { return };
    chrome.keyboard = keyboard;
    chrome.by_pointer.set(true);
    chrome.served.set(chrome.served.get().filter(|served| *served == scope));
    if overlaid && !chrome.was_overlaid {
        // Any of the others may be the one that draws it.
        let others = chrome.drawn.get_mut().keys().filter(|id| **id != ctx.viewport_id());
        others.filter(|id| is_open(**id)).for_each(|id| ctx.request_repaint_of(*id));
        chrome.lender = chrome.lender.or(widgets.focused.zip(Some(before)));
        widgets
            .focused
            .into_iter()
            .for_each(|id| ctx.memory_mut(|memory| memory.surrender_focus(id)));
    } else if !overlaid
        && let Some((widget, _)) = chrome.lender.take().filter(|(_, then)| *then == scope)
    {
        chrome.served.set(Some(scope));
        ctx.memory_mut(|memory| memory.request_focus(widget));
        // egui keeps the focus from what lies under a modal until a frame after that has closed.
        if chrome.was_overlaid {
            chrome.lender = Some((widget, scope));
        }
        ctx.request_repaint();
    }
    chrome.was_overlaid = overlaid;
}
