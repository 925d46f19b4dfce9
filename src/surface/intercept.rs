//! Taking keys from egui before it acts on them, in the viewports that a frame is drawn in.

use std::mem::take;

use egui::{Event, RawInput, ViewportId, ViewportIdMap};

use super::clipboard::Relay;

/// Sits ahead of egui, which would move its own focus on Tab, arrows and Escape.
#[derive(Default)]
pub(super) struct Interceptor {
    viewports: ViewportIdMap<Stream>,
    /// Events that came to one viewport and are meant for another.
    forwarded: ViewportIdMap<Vec<Event>>,
    relay: Relay,
    presses: u64,
}

/// One viewport's events.
#[derive(Default)]
struct Stream {
    taken: Vec<Event>,
    /// Events that wait for the next pass, as they follow one that egui has to act on first.
    later: Vec<Event>,
    /// Keys that egui gets at the start of the next pass, as if they had never been taken.
    returned: Vec<Event>,
    /// How many keys it got so at the start of this one.
    delivered: usize,
    /// Whether a frame has been drawn in this pass.
    is_served: bool,
    /// Whether one was in the pass before, which is when keys are taken.
    is_taking: bool,
}

/// What a frame gets to act on.
#[derive(Default)]
pub(super) struct Taken {
    pub events: Vec<Event>,
    pub has_more: bool,
    /// Whether egui is acting on a returned key in this pass.
    pub is_returning: bool,
    /// Whether the pass before had no frame.
    pub follows_gap: bool,
}

/// Whether an event is a key going down, or stands for one.
pub(super) fn is_press(event: &Event) -> bool {
    matches!(
        event,
        Event::Key { pressed: true, .. }
            | Event::Text(_)
            | Event::Copy
            | Event::Cut
            | Event::Paste(_)
    )
}

fn is_watched(event: &Event) -> bool {
    is_press(event)
        || matches!(event, Event::Ime(_) | Event::Key { .. } | Event::WindowFocused(false))
}

impl Stream {
    fn sort(&mut self, events: &mut Vec<Event>) {
        let mut fresh = take(&mut self.later).into_iter().chain(take(events));
        *events = take(&mut self.returned);
        self.is_taking = take(&mut self.is_served);
        if !self.is_taking {
            // Nobody came for these. egui has seen their releases already, and needs them again.
            let is_owed = |event: &Event| is_press(event) || matches!(event, Event::Key { .. });
            events.extend(take(&mut self.taken).into_iter().filter(is_owed));
        }
        self.delivered = events.iter().filter(|event| is_press(event)).count();
        if !self.is_taking {
            return events.extend(fresh);
        }
        let mut egui_acts = false;
        for event in fresh.by_ref() {
            let ours = is_press(&event);
            let begins = ours || matches!(event, Event::PointerButton { pressed: true, .. });
            let composes = matches!(event, Event::Ime(_));
            if (egui_acts && begins)
                || (composes && self.taken.iter().any(|e| !matches!(e, Event::Ime(_))))
            {
                self.later.push(event);
                break;
            }
            egui_acts |= composes || matches!(event, Event::PointerButton { .. });
            if is_watched(&event) {
                self.taken.push(event.clone());
            }
            if !ours {
                events.push(event);
            }
        }
        self.later.extend(fresh);
    }
}

impl egui::Plugin for Interceptor {
    fn debug_name(&self) -> &'static str {
        "rowcall keys"
    }

    fn input_hook(&mut self, _: &egui::Context, input: &mut RawInput) {
        self.viewports.retain(|id, _| input.viewports.contains_key(id) || *id == input.viewport_id);
        if let Some((viewport, paste)) = self.relay.answer(input) {
            self.forwarded.entry(viewport).or_default().push(paste);
        }
        input.events.splice(..0, self.forwarded.remove(&input.viewport_id).unwrap_or_default());
        self.forwarded.retain(|id, _| input.viewports.contains_key(id));
        if let Some(stream) = self.viewports.get_mut(&input.viewport_id) {
            stream.sort(&mut input.events);
        }
        let is_down = |event: &Event| matches!(event, Event::PointerButton { pressed: true, .. });
        self.presses += u64::from(input.events.iter().any(is_down));
    }

    fn on_begin_pass(&mut self, ui: &mut egui::Ui) {
        self.relay.serve_widgets(ui.ctx());
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        let stream = self.viewports.get(&ui.ctx().viewport_id());
        if stream.is_some_and(|it| {
            !(it.taken.is_empty() && it.later.is_empty() && it.returned.is_empty())
        }) {
            ui.ctx().request_repaint();
        }
    }
}

fn with_stream<R>(ctx: &egui::Context, act: impl FnOnce(&mut Stream) -> R) -> Option<R> {
    let viewport = ctx.viewport_id();
    ctx.with_plugin(|plugin: &mut Interceptor| act(plugin.viewports.entry(viewport).or_default()))
}

/// This pass's keys. Calling it is what makes those of the next pass be taken.
pub(super) fn take_keys(ctx: &egui::Context) -> Taken {
    let taken = with_stream(ctx, |stream| {
        let is_first_call = !std::mem::replace(&mut stream.is_served, true);
        let taken = Taken {
            events: take(&mut stream.taken),
            has_more: !stream.later.is_empty(),
            is_returning: stream.is_taking && stream.delivered > 0,
            follows_gap: !stream.is_taking && is_first_call,
        };
        (taken, stream.delivered)
    });
    let (mut taken, mut stale) = taken.unwrap_or_default();
    if taken.follows_gap {
        // egui has them, but no widget of the frame has looked yet.
        ctx.input_mut(|input| {
            input.events.retain(|event| {
                if is_press(event) && stale > 0 {
                    stale -= 1;
                    return true;
                }
                taken.events.extend(is_watched(event).then(|| event.clone()));
                !is_press(event)
            });
        });
    }
    taken
}

/// Gives keys to egui at the start of the next pass, which is when it moves its focus.
pub(super) fn return_keys(ctx: &egui::Context, events: Vec<Event>) {
    with_stream(ctx, |stream| stream.returned.extend(events));
}

/// Gives keys to another viewport, as if they had been pressed there.
pub(super) fn forward_keys(ctx: &egui::Context, viewport: ViewportId, events: Vec<Event>) {
    ctx.with_plugin(|it: &mut Interceptor| {
        it.forwarded.entry(viewport).or_default().extend(events)
    });
    ctx.request_repaint_of(viewport);
}

pub(super) fn with_relay<R>(ctx: &egui::Context, act: impl FnOnce(&mut Relay) -> R) -> Option<R> {
    ctx.with_plugin(|plugin: &mut Interceptor| act(&mut plugin.relay))
}

/// A number that changes whenever a pointer button goes down.
pub(super) fn presses(ctx: &egui::Context) -> u64 {
    ctx.with_plugin(|plugin: &mut Interceptor| plugin.presses).unwrap_or_default()
}
