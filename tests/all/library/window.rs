//! The toy program in a test window, worked by the events that a window system sends.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use rowcall::command::{Commands, ScopeId};
use rowcall::surface::{self, Theme};

use super::toy::Toy;

/// What drawing leaves behind for a test to look at.
#[derive(Default)]
pub struct Drawn {
    /// The themes of the window, the first list and the side panel.
    pub themes: Vec<Arc<Theme>>,
    /// The text of an ordinary egui text widget.
    pub plain: String,
}

pub struct App<State = (Toy, Drawn)> {
    pub harness: Harness<'static, State>,
}

fn draw(ui: &mut egui::Ui, commands: &Commands, scopes: [ScopeId; 4], drawn: &mut Drawn) {
    let [first, second, side, field] = scopes;
    drawn.themes = vec![surface::theme(ui.ctx())];
    egui::Panel::top("bars").show(ui, |ui| {
        surface::menu_bar(ui, commands, &["Toy", "Unused", "Edit", "View", "Settings"]);
        surface::toolbar(ui, commands);
    });
    egui::Panel::bottom("status").show(ui, |ui| {
        ui.text_edit_singleline(&mut drawn.plain).accessible_name("Plain");
        surface::job_status(ui, commands);
    });
    surface::tool_panels(ui, commands);
    for scope in [first, second, side] {
        egui::Panel::top(format!("{scope:?}")).exact_size(150.0).show(ui, |ui| {
            surface::scope(ui, commands, scope, |ui| {
                if scope != second {
                    drawn.themes.push(surface::theme(ui.ctx()));
                }
                if scope != side {
                    surface::panel_toolbar(ui, commands, "list", scope);
                }
                if scope == first {
                    surface::text_field(ui, commands, field, "Field");
                }
            });
        });
    }
}

pub fn key(key: Key, physical: Key, modifiers: Modifiers, pressed: bool) -> Event {
    Event::Key { key, physical_key: Some(physical), pressed, repeat: false, modifiers }
}

/// A key going down, the text that it types, and the key coming up.
pub fn stroke(logical: Key, physical: Key, modifiers: Modifiers, text: &str) -> Vec<Event> {
    let [down, up] = [true, false].map(|pressed| key(logical, physical, modifiers, pressed));
    let text = (!text.is_empty()).then(|| Event::Text(text.to_owned()));
    [Some(down), text, Some(up)].into_iter().flatten().collect()
}

/// The events of one word: a key by its egui name, as `ctrl+S`, or `'text` with `_` for a space.
fn events(word: &str) -> Vec<Event> {
    if let Some(text) = word.strip_prefix('\'') {
        let typed = |letter: String| match Key::from_name(&letter) {
            Some(key) => stroke(key, key, Modifiers::NONE, &letter),
            None => vec![Event::Text(letter)],
        };
        return text.replace('_', " ").chars().map(String::from).flat_map(typed).collect();
    }
    let held = |name: &str| word.contains(&format!("{name}+"));
    let (ctrl, alt, shift, command) = (held("ctrl"), held("alt"), held("shift"), held("primary"));
    let key = Key::from_name(word.rsplit('+').next().unwrap()).unwrap();
    stroke(key, key, Modifiers { ctrl, alt, shift, command, mac_cmd: false }, "")
}

impl App {
    pub fn new() -> Self {
        Self::of(Toy::reporting())
    }

    /// With the user's files in `folder`.
    pub fn configured(folder: &Path) -> Self {
        let mut toy = Toy::reporting();
        surface::configure(&mut toy, folder);
        Self::of(toy)
    }

    /// With these bindings as the user's keymap.
    pub fn binding(bindings: &str) -> Self {
        let mut toy = Toy::reporting();
        assert_eq!(toy.bind(bindings), super::toy::NOTHING);
        Self::of(toy)
    }

    pub fn of(toy: Toy) -> Self {
        let frame = |ui: &mut egui::Ui, (toy, drawn): &mut (Toy, Drawn)| {
            let scopes = [toy.lists[0], toy.lists[1], toy.side, toy.field];
            surface::frame(ui, toy, |ui, commands| draw(ui, commands, scopes, drawn));
        };
        let builder = Harness::builder().with_size([1100.0, 700.0]).with_step_dt(0.01);
        Self { harness: builder.with_max_steps(12).build_ui_state(frame, (toy, Drawn::default())) }
    }

    /// Lets time pass on the manual clock.
    pub fn pause(&mut self, milliseconds: u64) -> &mut Self {
        self.runtime.advance(Duration::from_millis(milliseconds));
        self.harness.step();
        self.settle()
    }

    /// Waits for the file system to report a change. As in a real window, nothing is drawn unless
    /// a frame is asked for.
    #[track_caller]
    pub fn until(&mut self, done: impl Fn(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(20);
        while !done(self) {
            assert!(Instant::now() < deadline, "the change was not noticed");
            if self.harness.ctx.has_requested_repaint() {
                self.pause(100);
            } else {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }

    pub fn drawn(&self) -> &Drawn {
        &self.harness.state().1
    }
}

impl<State> App<State> {
    /// Draws frames until no more are asked for, which also checks that every control has a name.
    pub fn settle(&mut self) -> &mut Self {
        self.harness.run_ok();
        self
    }

    /// Delivers events, all in one frame.
    pub fn send_events(&mut self, events: impl IntoIterator<Item = Event>) -> &mut Self {
        self.harness.input_mut().events.extend(events);
        self.settle()
    }

    /// Presses keys and types text, all in one frame: `F1 'sort_rows Enter`.
    pub fn keys(&mut self, words: &str) -> &mut Self {
        self.send_events(words.split(' ').flat_map(events))
    }

    /// Types text as it stands, spaces and underscores too.
    pub fn type_text(&mut self, text: &str) -> &mut Self {
        self.send_events([Event::Text(text.to_owned())])
    }

    /// The controls with this name, from the top of the window down.
    pub fn all<'a>(&'a self, label: &'a str) -> Vec<Node<'a>> {
        let mut nodes: Vec<_> = self.harness.query_all_by_label(label).collect();
        nodes.sort_by(|a, b| a.rect().top().total_cmp(&b.rect().top()));
        nodes
    }

    #[track_caller]
    pub fn click_nth(&mut self, label: &str, index: usize) -> &mut Self {
        self.all(label)[index].click();
        self.settle()
    }

    #[track_caller]
    pub fn click(&mut self, role: Role, label: &str) -> &mut Self {
        self.harness.get_by_role_and_label(role, label).click();
        self.settle()
    }

    #[track_caller]
    pub fn right_click(&mut self, label: &str, index: usize) -> &mut Self {
        self.all(label)[index].click_secondary();
        self.settle()
    }

    /// The names of everything that has this role.
    pub fn names(&self, role: Role) -> Vec<String> {
        let name = |node: Node<'_>| node.accesskit_node().label().or(node.value());
        self.harness.query_all_by_role(role).filter_map(name).collect()
    }

    /// The entries of the open list.
    pub fn entries(&self) -> Vec<String> {
        self.names(Role::ListBoxOption)
    }

    /// Toasts, and a prompt's error.
    pub fn alerts(&self) -> Vec<String> {
        self.names(Role::Alert)
    }

    /// Whether a label holds this text.
    pub fn shows(&self, text: &str) -> bool {
        self.names(Role::Label).iter().any(|label| label.contains(text))
    }
}

impl Deref for App {
    type Target = Toy;

    fn deref(&self) -> &Toy {
        &self.harness.state().0
    }
}

impl DerefMut for App {
    fn deref_mut(&mut self) -> &mut Toy {
        &mut self.harness.state_mut().0
    }
}
