//! Handing keys to the keymap in order, and to egui's widgets those that it has no use for.

mod held;

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use egui::{Event, ImeEvent, Key, Modifiers, MouseWheelUnit, PointerButton};

use held::Held;

use super::chrome::Chrome;
use super::clipboard::{PASTE_FRAMES, has_label_selection};
use super::intercept::{Taken, return_keys, with_relay};
use super::recorder;
use crate::command::keymap::keys::{ALT, CMD, CTRL, Keystroke, PRIMARY, Press, SHIFT, TYPING};
use crate::command::standard::{Accept, Paste};
use crate::command::{Caller, Clipboard, Commands, Invocation, Level, ScopeId};

/// How far a touchpad scrolls for one turn of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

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
            with_relay(&self.ctx, |relay| relay.request_paste(&self.ctx));
        }
        state.at_hand.take()
    }
}

/// What the program's ordinary widgets make of the keyboard in this frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Widgets {
    /// The one that has egui's focus.
    pub focused: Option<egui::Id>,
    /// Whether that one keeps the keys that type and edit.
    pub types: bool,
    /// Whether it is a button or the like that Tab has reached, and so keeps Space and Enter.
    pub clicks: bool,
    /// Whether it is a slider or the like, and so keeps the arrows.
    pub slides: bool,
    /// The panel that the pointer is over.
    pub pointed: Option<ScopeId>,
    /// Whether a modal or a popup that is no scope has every key.
    pub blocks: bool,
}

/// A press, with what the window system sent for it.
struct Stroke {
    press: Press,
    events: Vec<Event>,
}

/// An Enter that a text widget in a dialog is given first. If its caret stays, it had no use for it.
struct Entered {
    widget: egui::Id,
    caret: Option<egui::text::CCursorRange>,
}

/// Keyboard events that have not been acted on yet, and what earlier ones left behind.
#[derive(Default)]
pub(super) struct Keyboard {
    pub queue: VecDeque<Event>,
    pub held: Held,
    down: Option<Key>,
    composing: bool,
    /// Whether the next key has to see what egui makes of the last one.
    paused: bool,
    /// Whether a Tab or an arrow has been returned to egui, to move its focus with.
    pub has_tabbed: bool,
    entered: Option<Entered>,
    /// Whether the pointer last did what selects text. A plain click on a label selects none.
    has_selected: bool,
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

    /// Forgets the keys of a viewport that has been left, or that has had no frame for a while.
    pub fn reset(&mut self, commands: &mut Commands) {
        self.queue.clear();
        (self.down, self.composing, self.entered) = (None, false, None);
        self.held.discard(commands, "The keyboard went elsewhere");
        commands.abandon_chord();
    }

    /// Acts on this frame's keys.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        commands: &mut Commands,
        state: &mut dyn Any,
        (taken, widgets): (Taken, Widgets),
    ) {
        self.queue.extend(taken.events);
        self.paused = taken.is_returning;
        self.held.begin_frame();
        self.receive_paste(commands);
        let overlay = commands.overlay();
        self.finish_entering(ctx, commands);
        loop {
            commands.poll_with(state);
            super::palette::ask(commands);
            self.held.review(commands);
            // The widgets of a dialog that has just come or gone are known only once it is drawn.
            self.paused |= commands.overlay() != overlay && commands.in_own_overlay();
            if self.must_wait(commands) {
                break;
            }
            let widgets = if commands.overlay() == overlay {
                widgets
            } else {
                Widgets { blocks: false, ..widgets }
            };
            let has_widgets = commands.in_own_overlay() || commands.overlay().is_none();
            commands.keymap.text_widget =
                (widgets.types && has_widgets).then(|| commands.keyboard());
            if let Some(stroke) = self.held.next(commands) {
                self.act(ctx, commands, stroke, widgets);
                continue;
            }
            let Some(event) = self.queue.pop_front() else { break };
            let is_free = widgets.blocks || widgets.types;
            let stroke = self.read(ctx, commands, event, widgets.types);
            let stroke = stroke
                .and_then(|it| if is_free { Some(it) } else { self.held.offer(commands, it) });
            stroke.into_iter().for_each(|stroke| self.act(ctx, commands, stroke, widgets));
        }
        self.pointer(ctx, commands, widgets);
        if taken.has_more || self.must_wait(commands) || !self.queue.is_empty() {
            ctx.request_repaint();
        }
    }

    fn must_wait(&self, commands: &Commands) -> bool {
        let lent = commands.service::<Chrome>().is_some_and(|chrome| chrome.lender.is_some());
        self.paused || self.paste.borrow().frames_left > 0 || (lent && commands.overlay().is_none())
    }

    fn finish_entering(&mut self, ctx: &egui::Context, commands: &mut Commands) {
        let Some(entered) = self.entered.take() else { return };
        let state = egui::TextEdit::load_state(ctx, entered.widget);
        let caret = state.and_then(|state| state.cursor.char_range());
        let accept = Invocation::of::<Accept>().at(commands.keyboard()).by(Caller::Key);
        if self.paused {
            self.entered = Some(Entered { caret, ..entered });
        } else if caret == entered.caret
            && commands.in_own_overlay()
            && commands.status(&accept).handler().is_some()
        {
            commands.dispatch(accept);
        }
    }

    fn receive_paste(&mut self, commands: &mut Commands) {
        let frames_left = std::mem::take(&mut self.paste.borrow_mut().frames_left);
        let answer = self.queue.iter().rposition(|event| matches!(event, Event::Paste(_)));
        match (frames_left, answer) {
            (0, _) => {}
            (_, Some(index)) => {
                if let Some(Event::Paste(text)) = self.queue.remove(index) {
                    let target = commands.paste_target.filter(|id| commands.is_open(*id));
                    let paste = Invocation::of::<Paste>().with("text", text).by(Caller::Key);
                    commands.dispatch(paste.at(target.unwrap_or(commands.keyboard())));
                }
            }
            (1, None) => commands.notify(Level::Info, "The clipboard holds no text"),
            (_, None) => self.paste.borrow_mut().frames_left = frames_left - 1,
        }
    }

    /// The press that an event begins, if it begins one.
    fn read(
        &mut self,
        ctx: &egui::Context,
        commands: &Commands,
        event: Event,
        foreign_text: bool,
    ) -> Option<Stroke> {
        let mut originals = vec![event.clone()];
        let typed = |text: &str| Press::reported(0, "", None, Some(text));
        let press = match event {
            Event::WindowFocused(_) => {
                (self.down, self.composing) = (None, false);
                return None;
            }
            Event::Key { pressed: false, key, physical_key, .. } => {
                self.down.take_if(|down| *down == physical_key.unwrap_or(key));
                // egui may have been given the press after it saw the release.
                ctx.input_mut(|input| input.keys_down.remove(&key));
                return None;
            }
            Event::Key { .. } if self.composing => return None,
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
                let again = self.down.replace(physical_key.unwrap_or(key))
                    == Some(physical_key.unwrap_or(key));
                Press { repeat: repeat || again, ..press }
            }
            Event::Text(text) => typed(&text),
            Event::Copy => Keystroke::new(PRIMARY, "c").into(),
            Event::Cut => Keystroke::new(PRIMARY, "x").into(),
            Event::Paste(_) => Keystroke::new(PRIMARY, "v").into(),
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
                    _ => return None,
                }
            }
            _ => return None,
        };
        // A modifier alone is a key event too, and must not break a chord.
        if press.strokes.is_empty() && press.text.is_none() {
            give_back(ctx, originals, false);
            return None;
        }
        Some(Stroke { press, events: originals })
    }

    fn act(
        &mut self,
        ctx: &egui::Context,
        commands: &mut Commands,
        stroke: Stroke,
        widgets: Widgets,
    ) {
        let Stroke { press, events } = stroke;
        let in_dialog = commands.in_own_overlay();
        let has_widgets = in_dialog || commands.overlay().is_none();
        let widgets = if has_widgets { widgets } else { Widgets::default() };
        let is = |keys: &[&str]| {
            press.strokes.iter().any(|it| it.modifiers & !SHIFT == 0 && keys.contains(&&*it.key))
        };
        let (enters, escapes, tabs) = (is(&["enter"]), is(&["escape"]), is(&["tab"]));
        let points = is(&["up", "down", "left", "right"]) && !widgets.types;
        let copies_label = self.has_selected
            && has_widgets
            && press.strokes.contains(&Keystroke::new(PRIMARY, "c"))
            && has_label_selection(ctx);
        let is_kept = match widgets.focused {
            _ if copies_label => true,
            None => false,
            Some(_) if in_dialog && escapes => false,
            Some(_) if widgets.types => {
                press.strokes.iter().any(belongs_to_widgets)
                    && !commands.is_claimed_from_text(&press)
            }
            Some(_) if points => widgets.slides,
            Some(_) => (in_dialog || widgets.clicks) && is(&["enter", "space"]),
        };
        if !(widgets.blocks || (is_kept && commands.keymap.pending.is_empty())) {
            if let Some(Event::Paste(text)) = events.first() {
                self.paste.borrow_mut().at_hand = Some(text.clone());
            }
            let is_taken =
                recorder::capture(commands, &press) || commands.key_press(press, widgets.types);
            self.paste.borrow_mut().at_hand = None;
            if is_taken || !has_widgets {
                return;
            }
        }
        let text_widget = widgets.focused.filter(|_| widgets.types);
        let entered = text_widget.filter(|_| enters && in_dialog && !widgets.blocks);
        self.entered = entered.map(|widget| Entered { widget, caret: None });
        if tabs || entered.is_some() || (widgets.focused.is_some() && (points || escapes)) {
            return_keys(ctx, events);
            (self.paused, self.has_tabbed) = (true, tabs || points);
        } else if widgets.blocks
            || widgets.types
            || is_kept
            || commands.text_field(commands.keyboard()).is_none()
        {
            give_back(ctx, events, widgets.types || copies_label);
            // It may close the modal, and then the next key is a command again.
            self.paused = widgets.blocks && (enters || escapes);
        }
    }

    /// The gestures that belong to no widget: the wheel and the side buttons.
    fn pointer(&mut self, ctx: &egui::Context, commands: &mut Commands, widgets: Widgets) {
        ctx.input(|egui::InputState { pointer, modifiers, .. }| {
            if pointer.primary_released() {
                self.has_selected = !pointer.primary_clicked()
                    || modifiers.shift
                    || pointer.button_double_clicked(PointerButton::Primary)
                    || pointer.button_triple_clicked(PointerButton::Primary);
            }
        });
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
            // The panel under the pointer comes first, unless the keyboard's route passes through it.
            let keyboard = commands.keyboard();
            let pointed = widgets.pointed.filter(|pointed| {
                commands.overlay().or(commands.modal).is_none()
                    && commands.route(keyboard).all(|scope| scope != *pointed)
            });
            let mut scopes = pointed.into_iter().chain([keyboard]).filter(|_| !widgets.blocks);
            if let Some(bound) =
                scopes.find_map(|it| commands.bound_to_gesture(gesture.clone(), it))
            {
                commands.dispatch(bound.by(Caller::Click));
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
        if let Event::Key { key, .. } = event {
            ctx.input_mut(|input| input.keys_down.insert(key));
        }
        let event = match in_text {
            true => with_relay(ctx, |relay| relay.translate(ctx, event)).flatten(),
            false => Some(event),
        };
        ctx.input_mut(|input| input.events.extend(event));
    }
}

/// Says where the keyboard acts in a scope with no text field: popups open there, and an input
/// method composes there if typing is bound.
pub fn set_caret(ctx: &egui::Context, commands: &Commands, scope: ScopeId, rect: egui::Rect) {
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
