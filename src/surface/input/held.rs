//! Keys that wait for a job, and the line that shows them.

use std::collections::VecDeque;

use egui::{Align2, Area, Frame, Id, Order, Role, Ui, vec2};

use super::Stroke;
use crate::command::keymap::describe;
use crate::command::keymap::keys::Press;
use crate::command::standard::Cancel;
use crate::command::{Command, Commands, Level, Ticket};
use crate::surface::{paint, theme};

const MOST_KEYS: usize = 10_000;
/// How many of the last presses are tried as the chord of an urgent command.
const LONGEST_CHORD: usize = 4;
/// How many letters of the waiting keys the line shows, and how many a notice does.
const SHOWN: (usize, usize) = (48, 400);

#[derive(Default)]
pub(in crate::surface) struct Held {
    strokes: VecDeque<Stroke>,
    /// The titles and tickets of what they wait for.
    awaited: Vec<(String, Ticket)>,
    /// [`Commands::clicks`] when the wait began.
    clicks: u64,
    /// Whether it began in this frame. Nobody can have seen that, so Escape is one more key.
    is_new: bool,
}

impl Held {
    pub(super) fn begin_frame(&mut self) {
        self.is_new = false;
    }

    /// Ends the wait if that is over, and drops the keys unless it ended as they expected.
    pub(super) fn review(&mut self, commands: &mut Commands) {
        let mut outcomes = self.awaited.iter().map(|(title, ticket)| (title, ticket.outcome()));
        if let Some((title, _)) = outcomes.find(|(_, outcome)| matches!(outcome, Some(Err(_)))) {
            self.discard(commands, &format!("{title} did not finish"));
            commands.refuse_typing();
        } else if !self.awaited.is_empty() && commands.clicks != self.clicks {
            self.discard(commands, "Something else was done meanwhile");
        } else if commands.overlay().is_none() {
            self.awaited.retain(|(_, ticket)| ticket.outcome().is_none());
        }
    }

    pub(super) fn discard(&mut self, commands: &mut Commands, why: &str) {
        if !self.strokes.is_empty() {
            let text =
                format!("{why}, so the keys that waited were not run: {}", self.text(SHOWN.1));
            commands.notify(Level::Warning, text);
            commands.keymap.count = None;
        }
        *self = Self::default();
    }

    /// The key whose turn it is.
    pub(super) fn next(&mut self, commands: &Commands) -> Option<Stroke> {
        let first = self.strokes.front().filter(|_| self.awaited.is_empty())?;
        if self.begins_wait(commands, &first.press.clone()) {
            None
        } else {
            self.strokes.pop_front()
        }
    }

    fn begins_wait(&mut self, commands: &Commands, press: &Press) -> bool {
        if commands.overlay().is_none() && commands.holds_back(press) {
            (self.awaited, self.clicks) = (commands.holders(), commands.clicks);
        }
        !self.awaited.is_empty()
    }

    /// Keeps a key that has just been pressed, or gives it back to be acted on now.
    pub(super) fn offer(&mut self, commands: &mut Commands, stroke: Stroke) -> Option<Stroke> {
        let is_first = self.strokes.is_empty();
        if commands.overlay().is_some() || (is_first && !commands.holds_back(&stroke.press)) {
            return Some(stroke);
        }
        let pressed = std::slice::from_ref(&stroke.press);
        let cancels = stroke.press.strokes.iter().any(|it| it.modifiers == 0 && it.key == "escape")
            || commands.meaning(pressed).is_some_and(|it| it.id() == Cancel::ID);
        if cancels && is_first {
            return Some(stroke);
        }
        if cancels && !self.is_new {
            let title = self.awaited.first().map(|(title, _)| title.clone()).unwrap_or_default();
            commands.cancel_holders();
            self.discard(commands, &format!("{title} was cancelled"));
            return None;
        }
        if is_first && !self.begins_wait(commands, &stroke.press) {
            return Some(stroke);
        }
        self.is_new |= is_first;
        self.strokes.push_back(stroke);
        self.run_urgent(commands);
        if self.strokes.len() > MOST_KEYS {
            self.strokes.pop_back();
            commands.notify(Level::Warning, format!("No more than {MOST_KEYS} keys can wait"));
        }
        None
    }

    /// Runs the urgent command that the last keys are bound to, if there is one.
    fn run_urgent(&mut self, commands: &mut Commands) {
        let count = self.strokes.len();
        let urgent = (count.saturating_sub(LONGEST_CHORD)..count).find_map(|from| {
            let presses: Vec<Press> =
                self.strokes.range(from..).map(|it| it.press.clone()).collect();
            let invocation = commands.meaning(&presses)?;
            commands.declaration(invocation.id())?.urgent.then_some((from, invocation))
        });
        // Behind keys of the same frame it waits its turn: they may be the ones that save.
        if let Some((from, invocation)) = urgent.filter(|(from, _)| *from == 0 || !self.is_new) {
            self.strokes.truncate(from);
            self.awaited.retain(|_| from > 0);
            commands.dispatch(invocation);
        }
    }

    /// The end of what waits, as typed text and the names of other keys.
    fn text(&self, most: usize) -> String {
        let recent = self.strokes.range(self.strokes.len().saturating_sub(most + 1)..);
        let word = |stroke: &Stroke| match &stroke.press.text {
            Some(text) => text.clone(),
            None => format!(" [{}] ", describe(std::slice::from_ref(&stroke.press))),
        };
        let text = recent.map(word).collect::<String>().replace("]  [", "] [");
        let extra = text.trim().chars().count().saturating_sub(most);
        (extra > 0).then_some('…').into_iter().chain(text.trim().chars().skip(extra)).collect()
    }

    pub fn show(&self, ui: &Ui) {
        let Some((title, _)) = self.awaited.first() else { return };
        let theme = theme(ui.ctx());
        let area = Area::new(Id::unique("rowcall held")).order(Order::Tooltip).interactable(false);
        area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -theme.row_height - 26.0)).show(
            ui.ctx(),
            |ui| {
                Frame::popup(ui.style()).inner_margin(theme.spacing * 2.0).show(ui, |ui| {
                    ui.horizontal(|ui| {
                        paint::icon_ui(ui, "hourglass", theme.font_size, theme.accent);
                        let line = ui.label(format!("Waiting for {title}: {}", self.text(SHOWN.0)));
                        ui.ctx()
                            .accesskit_node_builder(line.id, |node| node.set_role(Role::Status));
                        paint::keys_ui(ui, &theme, "Esc");
                        ui.weak("cancels");
                    });
                });
            },
        );
    }
}
