//! Taking keys from egui before it acts on them, and handing them to the keymap in order.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use egui::{
    Event, FocusDirection, ImeEvent, Key, Modifiers, MouseWheelUnit, PointerButton, RawInput,
};

use super::chrome::Chrome;
use super::recorder;
use crate::command::keymap::keys::{ALT, CMD, CTRL, Keystroke, PRIMARY, Press, SHIFT, TYPING};
use crate::command::standard::Paste;
use crate::command::{Clipboard, Commands, Invocation, Level, Rerun, ScopeId, Source};

/// Keys typed ahead are meant for the result of a job that has just begun, and wait this long for it.
const TYPE_AHEAD: Duration = Duration::from_secs(1);
/// Escape may be meant for the job itself, and waits only this long.
const ESCAPE_AHEAD: Duration = Duration::from_millis(80);
/// How many frames an answer from the clipboard can take. An empty clipboard gives none.
const PASTE_FRAMES: u8 = 3;
/// How far a touchpad scrolls for one turn of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

/// Sits ahead of egui, which would move its own focus on Tab, arrows and Escape.
#[derive(Default)]
pub(super) struct Interceptor {
    taken: Vec<Event>,
    /// Events that wait for the next frame, as they follow one that egui has to act on first.
    later: Vec<Event>,
}

impl egui::Plugin for Interceptor {
    fn debug_name(&self) -> &'static str {
        "rowcall keys"
    }

    fn input_hook(&mut self, _: &egui::Context, input: &mut RawInput) {
        let mut events =
            std::mem::take(&mut self.later).into_iter().chain(std::mem::take(&mut input.events));
        let mut egui_acts = false;
        for event in events.by_ref() {
            let ours = matches!(
                event,
                Event::Key { pressed: true, .. }
                    | Event::Text(_)
                    | Event::Copy
                    | Event::Cut
                    | Event::Paste(_)
            );
            let begins = ours || matches!(event, Event::PointerButton { pressed: true, .. });
            let composes = matches!(event, Event::Ime(_));
            if (egui_acts && begins)
                || (composes && self.taken.iter().any(|e| !matches!(e, Event::Ime(_))))
            {
                self.later.push(event);
                break;
            }
            egui_acts |= composes || matches!(event, Event::PointerButton { .. });
            if ours || composes || matches!(event, Event::Key { .. } | Event::WindowFocused(false))
            {
                self.taken.push(event.clone());
            }
            if !ours {
                input.events.push(event);
            }
        }
        self.later.extend(events);
    }
}

#[derive(Default)]
struct PasteState {
    /// What egui delivered together with its own paste key.
    at_hand: Option<String>,
    frames_left: u8,
}

/// egui's clipboard, which can be read only by asking and waiting.
#[derive(Clone)]
pub(super) struct EguiClipboard {
    ctx: egui::Context,
    state: Rc<RefCell<PasteState>>,
}

impl Clipboard for EguiClipboard {
    fn write(&mut self, text: String) {
        self.ctx.copy_text(text);
    }

    fn read(&mut self) -> Option<String> {
        let mut state = self.state.borrow_mut();
        if state.at_hand.is_none() {
            state.frames_left = PASTE_FRAMES;
            self.ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        state.at_hand.take()
    }
}

/// Keyboard events that have not been acted on yet, and what earlier ones left behind.
#[derive(Default)]
pub(super) struct Keyboard {
    queue: VecDeque<Event>,
    held: Option<Key>,
    composing: bool,
    /// Since when keys have been waiting for a job.
    waiting_since: Option<Duration>,
    wheel: f32,
    paste: Rc<RefCell<PasteState>>,
}

pub(super) fn modifier_bits(modifiers: Modifiers) -> u8 {
    let primary = modifiers.command && !modifiers.ctrl && !modifiers.mac_cmd;
    [
        (modifiers.ctrl, CTRL),
        (modifiers.alt, ALT),
        (modifiers.shift, SHIFT),
        (modifiers.mac_cmd, CMD),
        (primary, PRIMARY),
    ]
    .into_iter()
    .fold(0, |bits, (held, bit)| if held { bits | bit } else { bits })
}

impl Keyboard {
    pub fn clipboard(&self, ctx: &egui::Context) -> EguiClipboard {
        EguiClipboard { ctx: ctx.clone(), state: self.paste.clone() }
    }

    /// Acts on this frame's keys. `foreign_text` says that a text widget which is no scope has them.
    pub fn update(&mut self, ctx: &egui::Context, commands: &mut Commands, foreign_text: bool) {
        let taken = ctx.with_plugin(|plugin: &mut Interceptor| {
            (std::mem::take(&mut plugin.taken), plugin.later.len())
        });
        let (taken, later) = taken.unwrap_or_default();
        self.queue.extend(taken);
        self.receive_paste(commands);
        while !self.must_wait(commands) {
            let Some(event) = self.queue.pop_front() else { break };
            self.act(ctx, commands, event, foreign_text);
            commands.poll();
            super::palette::ask(commands);
        }
        self.pointer(ctx, commands);
        if later > 0 || !self.queue.is_empty() || self.paste.borrow().frames_left > 0 {
            ctx.request_repaint();
        }
    }

    fn must_wait(&mut self, commands: &Commands) -> bool {
        let now = commands.runtime.now();
        let is_escape =
            |event: &Event| matches!(event, Event::Key { key: Key::Escape, pressed: true, .. });
        let next =
            self.queue.iter().find(|event| !matches!(event, Event::Key { pressed: false, .. }));
        let patience = if next.is_some_and(is_escape) { ESCAPE_AHEAD } else { TYPE_AHEAD };
        let is_awaited = |id: &str| {
            commands.declaration(id).is_some_and(|it| !matches!(it.rerun, Rerun::Debounce(_)))
        };
        let young =
            commands.jobs().any(|job| now < job.started + TYPE_AHEAD && is_awaited(&job.command));
        // Each step of a macro is a new job, and Escape has to get through all the same.
        self.waiting_since = young.then(|| self.waiting_since.unwrap_or(now));
        let lent = commands.service::<Chrome>().is_some_and(|chrome| chrome.lender.is_some());
        self.paste.borrow().frames_left > 0
            || (lent && commands.overlay.is_none())
            || self.waiting_since.is_some_and(|since| now < since + patience)
    }

    fn receive_paste(&mut self, commands: &mut Commands) {
        let frames_left = std::mem::take(&mut self.paste.borrow_mut().frames_left);
        let answer = self.queue.iter().rposition(|event| matches!(event, Event::Paste(_)));
        match (frames_left, answer) {
            (0, _) => {}
            (_, Some(index)) => {
                if let Some(Event::Paste(text)) = self.queue.remove(index) {
                    let target = commands.paste_target.filter(|id| commands.is_open(*id));
                    let paste = Invocation::of::<Paste>().with("text", text).by(Source::Key);
                    commands.dispatch(paste.at(target.unwrap_or(commands.keyboard())));
                }
            }
            (1, None) => commands.notify(Level::Info, "The clipboard holds no text"),
            (_, None) => self.paste.borrow_mut().frames_left = frames_left - 1,
        }
    }

    fn act(
        &mut self,
        ctx: &egui::Context,
        commands: &mut Commands,
        event: Event,
        foreign_text: bool,
    ) {
        let mut originals = vec![event.clone()];
        let typed = |text: &str| Press::reported(0, "", None, Some(text));
        let press = match event {
            Event::WindowFocused(_) => return (self.held, self.composing) = (None, false),
            Event::Key { pressed: false, key, physical_key, .. } => {
                return self.held = self.held.filter(|held| *held != physical_key.unwrap_or(key));
            }
            Event::Key { .. } if self.composing => return,
            Event::Key { key, physical_key, modifiers, repeat, .. } => {
                // Some systems follow a shortcut with its letter as text; it belongs to this press.
                let text = match self.queue.front() {
                    Some(Event::Text(text)) if key.name().len() == 1 || !is_named(key) => {
                        Some(text.clone())
                    }
                    _ => None,
                };
                originals.extend(text.iter().filter_map(|_| self.queue.pop_front()));
                let physical = physical_key.map(Key::name);
                let press = Press::reported(
                    modifier_bits(modifiers),
                    key.name(),
                    physical,
                    text.as_deref(),
                );
                let again = self.held.replace(physical_key.unwrap_or(key))
                    == Some(physical_key.unwrap_or(key));
                Press { repeat: repeat || again, ..press }
            }
            Event::Text(text) => typed(&text),
            Event::Copy => Keystroke::new(PRIMARY, "c").into(),
            Event::Cut => Keystroke::new(PRIMARY, "x").into(),
            Event::Paste(text) => {
                self.paste.borrow_mut().at_hand = Some(text);
                Keystroke::new(PRIMARY, "v").into()
            }
            Event::Ime(event) => {
                self.composing =
                    matches!(&event, ImeEvent::Preedit { text, .. } if !text.is_empty());
                let drawn_by_egui =
                    foreign_text || commands.text_field(commands.keyboard()).is_some();
                match event {
                    ImeEvent::Commit(text) if !drawn_by_egui && !text.is_empty() => {
                        // The field that this opens must not be given the same text by egui.
                        ctx.input_mut(|input| {
                            input.events.retain(|event| !matches!(event, Event::Ime(_)))
                        });
                        originals.clear();
                        Press { text: Some(text), ..Press::default() }
                    }
                    _ => return,
                }
            }
            _ => return,
        };
        // A modifier alone is a key event too, and must not break a chord.
        let nameless = press.strokes.is_empty() && press.text.is_none();
        let foreign = foreign_text && commands.overlay.is_none();
        let widgets_own = foreign
            && commands.keymap.pending.is_empty()
            && press.strokes.iter().any(belongs_to_widgets);
        let taken = !nameless
            && !widgets_own
            && (recorder::capture(commands, &press) || commands.key_press(press, foreign));
        self.paste.borrow_mut().at_hand = None;
        if !taken
            && commands.overlay.is_none()
            && (foreign || commands.text_field(commands.focused()).is_none())
        {
            give_back(ctx, originals, foreign);
        }
    }

    /// The gestures that belong to no widget: the wheel and the side buttons.
    fn pointer(&mut self, ctx: &egui::Context, commands: &mut Commands) {
        for event in ctx.input(|input| input.events.clone()) {
            let (modifiers, name) = match event {
                Event::PointerButton { pressed: true, button, modifiers, .. } => {
                    commands.abandon_chord();
                    // A composition that a click ends is not always reported as ended.
                    self.composing = false;
                    match button {
                        PointerButton::Extra1 => (modifiers, "mouse_back"),
                        PointerButton::Extra2 => (modifiers, "mouse_forward"),
                        _ => continue,
                    }
                }
                Event::MouseWheel { unit, delta, modifiers, .. } => {
                    self.wheel += if unit == MouseWheelUnit::Point {
                        delta.y / POINTS_PER_NOTCH
                    } else {
                        delta.y
                    };
                    if self.wheel.abs() < 1.0 {
                        continue;
                    }
                    (
                        modifiers,
                        if std::mem::take(&mut self.wheel) > 0.0 {
                            "wheel_up"
                        } else {
                            "wheel_down"
                        },
                    )
                }
                _ => continue,
            };
            let gesture = Keystroke::new(modifier_bits(modifiers), name);
            if let Some(bound) = commands.bound_to_gesture(gesture, commands.keyboard()) {
                commands.dispatch(bound.by(Source::Click));
            }
        }
    }
}

/// Whether a key never types, so that text after it comes from some other press.
fn is_named(key: Key) -> bool {
    key != Key::Space
        && key != Key::IntlBackslash
        && key.symbol_or_name().len() > 1
        && key != Key::Minus
        && key != Key::Quote
}

/// The keys that an ordinary egui text widget acts on by itself.
fn belongs_to_widgets(stroke: &Keystroke) -> bool {
    match stroke.modifiers & !SHIFT {
        0 => ["enter", "escape", "tab"].contains(&stroke.key.as_str()),
        held => held == PRIMARY && ["a", "c", "v", "x", "y", "z"].contains(&stroke.key.as_str()),
    }
}

/// Lets the program's ordinary widgets have what no binding took.
fn give_back(ctx: &egui::Context, events: Vec<Event>, in_text: bool) {
    for event in events {
        if let Event::Key { key, modifiers, .. } = event {
            ctx.input_mut(|input| input.keys_down.insert(key));
            // With eframe's clipboard shortcuts off, these are keys that a text widget ignores.
            match key {
                _ if !in_text || modifier_bits(modifiers) != PRIMARY => {}
                Key::C => ctx.input_mut(|input| input.events.push(Event::Copy)),
                Key::X => ctx.input_mut(|input| input.events.push(Event::Cut)),
                Key::V => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
                _ => {}
            }
            ctx.memory_mut(|memory| match key {
                Key::Tab if modifiers.shift_only() => memory.move_focus(FocusDirection::Previous),
                Key::Tab if modifiers.is_none() => memory.move_focus(FocusDirection::Next),
                Key::Escape if in_text => memory.stop_text_input(),
                _ => {}
            });
        }
        ctx.input_mut(|input| input.events.push(event));
    }
}

/// Says where the keyboard acts in a scope with no text field: popups open there, and an input
/// method composes there if typing is bound.
pub(crate) fn invite_composition(
    ctx: &egui::Context,
    commands: &Commands,
    scope: ScopeId,
    rect: egui::Rect,
) {
    if commands.keyboard() != scope {
        return;
    }
    commands
        .service::<Chrome>()
        .into_iter()
        .for_each(|chrome| chrome.caret.set(Some(rect.left_bottom())));
    if commands.bound_to_gesture(Keystroke::new(0, TYPING), scope).is_some() {
        let ime = egui::output::IMEOutput {
            purpose: Default::default(),
            rect,
            cursor_rect: rect,
            should_interrupt_composition: false,
        };
        ctx.output_mut(|output| output.ime = Some(ime));
    }
}
