//! The clipboard's keys for egui's own widgets, and pasting in any viewport.

use egui::text_selection::LabelSelectionState;
use egui::{Event, Key, RawInput, ViewportClass, ViewportCommand, ViewportId};

use super::input::modifier_bits;
use crate::command::keymap::keys::PRIMARY;

/// How many frames an answer from the clipboard can take. An empty clipboard gives none.
pub(super) const PASTE_FRAMES: u8 = 3;

/// eframe never answers an immediate viewport's request to paste, so the root asks for it.
#[derive(Default)]
pub(super) struct Relay {
    /// The viewport that waits, and for how many more of the root's frames.
    waiting: Option<(ViewportId, u8)>,
}

impl Relay {
    /// Asks for the clipboard's text, which reaches this viewport as an event.
    pub fn request_paste(&mut self, ctx: &egui::Context) {
        let is_deferred = ctx.viewport(|viewport| viewport.class == ViewportClass::Deferred);
        if is_deferred || ctx.viewport_id() == ViewportId::ROOT {
            return ctx.send_viewport_cmd(ViewportCommand::RequestPaste);
        }
        self.waiting = Some((ctx.viewport_id(), PASTE_FRAMES));
        ctx.send_viewport_cmd_to(ViewportId::ROOT, ViewportCommand::RequestPaste);
    }

    /// Takes the answer out of the root's input, and says whose it is.
    pub fn answer(&mut self, input: &mut RawInput) -> Option<(ViewportId, Event)> {
        let (viewport, frames) = self.waiting.take_if(|_| input.viewport_id == ViewportId::ROOT)?;
        let index = input.events.iter().position(|event| matches!(event, Event::Paste(_)));
        self.waiting = (index.is_none() && frames > 1).then(|| (viewport, frames - 1));
        Some((viewport, input.events.remove(index?)))
    }

    /// With eframe's clipboard shortcuts off, Ctrl+C, Ctrl+X and Ctrl+V are keys that a text widget
    /// ignores. This gives the event that eframe would have sent, if there is one yet.
    pub fn translate(&mut self, ctx: &egui::Context, event: Event) -> Option<Event> {
        match shortcut(&event) {
            Some(Key::C) => Some(Event::Copy),
            Some(Key::X) => Some(Event::Cut),
            Some(_) => {
                self.request_paste(ctx);
                None
            }
            None => Some(event),
        }
    }

    /// Translates the keys that no frame has taken, for the text widget or the label they are for.
    pub fn serve_widgets(&mut self, ctx: &egui::Context) {
        if ctx.input(|input| input.events.iter().all(|event| shortcut(event).is_none())) {
            return;
        }
        let (in_text, in_label) = (ctx.text_edit_focused(), has_label_selection(ctx));
        let events = ctx.input_mut(|input| std::mem::take(&mut input.events));
        let events = events.into_iter().filter_map(|event| {
            let is_theirs = in_text || (in_label && shortcut(&event) == Some(Key::C));
            if is_theirs { self.translate(ctx, event) } else { Some(event) }
        });
        let events = events.collect();
        ctx.input_mut(|input| input.events = events);
    }
}

fn shortcut(event: &Event) -> Option<Key> {
    let Event::Key { key, modifiers, pressed: true, .. } = event else { return None };
    (modifier_bits(*modifiers) == PRIMARY && [Key::C, Key::X, Key::V].contains(key)).then_some(*key)
}

/// Whether a label has a selection, which may be the empty one that a click leaves.
pub(super) fn has_label_selection(ctx: &egui::Context) -> bool {
    ctx.with_plugin(|labels: &mut LabelSelectionState| labels.has_selection()).unwrap_or_default()
}
