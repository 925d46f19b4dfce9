//! What one key press does: run a binding, continue a chord, or type.

use std::time::Duration;

use super::keys::{CMD, Keys, Keystroke, Press, SHIFT, TYPING};
use super::resolve::Passed;
use crate::command::Caller;
use crate::command::scope::TEXT;
use crate::command::text::Motion;
use crate::command::trace::Traced;
use crate::command::{Commands, Invocation, Level, ScopeId, TextField};
use crate::platform::Platform;

/// How long a text field holds back a typed key that may begin a chord.
const TYPING_PATIENCE: Duration = Duration::from_secs(1);

enum Editing {
    Go(Motion, bool),
    Delete(Motion),
}

/// What a key does in any text field.
fn editing(stroke: &Keystroke, multiline: bool) -> Option<Editing> {
    let word = Platform::CURRENT.by_word();
    let held = stroke.modifiers & !SHIFT;
    let pick = |plain, by_word, by_line| match held {
        0 => Some(plain),
        CMD => Some(by_line),
        _ => (held == word).then_some(by_word),
    };
    let go = |motion| Editing::Go(motion, stroke.modifiers & SHIFT != 0);
    match stroke.key.as_str() {
        "left" => pick(Motion::Left, Motion::WordLeft, Motion::LineStart).map(go),
        "right" => pick(Motion::Right, Motion::WordRight, Motion::LineEnd).map(go),
        "home" => pick(Motion::LineStart, Motion::Start, Motion::Start).map(go),
        "end" => pick(Motion::LineEnd, Motion::End, Motion::End).map(go),
        "up" if multiline => pick(Motion::Up, Motion::Start, Motion::Start).map(go),
        "down" if multiline => pick(Motion::Down, Motion::End, Motion::End).map(go),
        "backspace" => pick(Motion::Left, Motion::WordLeft, Motion::LineStart).map(Editing::Delete),
        "delete" => pick(Motion::Right, Motion::WordRight, Motion::LineEnd).map(Editing::Delete),
        _ => None,
    }
}

/// Whether a text field wants a press for typing or editing.
pub(super) fn keeps(field: &TextField, press: &Press) -> bool {
    press.text.is_some() || press.strokes.iter().any(|s| editing(s, field.is_multiline()).is_some())
}

pub(crate) fn describe(presses: &[Press]) -> String {
    let name = |press: &Press| {
        press.strokes.first().map(Keystroke::to_string).or_else(|| press.text.clone())
    };
    presses.iter().filter_map(name).collect::<Vec<_>>().join(" ")
}

impl Commands {
    /// Presses keys, written as in a keymap and separated by spaces, as a person would: each runs
    /// its binding, continues a chord or types. The error names a key that is misspelt.
    pub fn press(&mut self, keys: &str) -> Result<(), String> {
        for word in keys.split_whitespace() {
            for stroke in Keys::parse(word)?.0 {
                self.key_press(stroke.into(), false);
            }
        }
        Ok(())
    }

    /// Acts on one press, and says whether anything took it. `foreign_text` says that a text
    /// widget which is no scope has the keyboard, and keeps the keys that type and edit.
    pub(crate) fn key_press(&mut self, press: Press, foreign_text: bool) -> bool {
        let target = self.keyboard();
        self.keymap.typing_refused.take_if(|_| press.text.is_none());
        let in_chord = !self.keymap.pending.is_empty();
        if in_chord && press.repeat {
            return true;
        }
        let mut presses = std::mem::take(&mut self.keymap.pending);
        presses.push(press.clone());
        let is_claimed = foreign_text && self.is_claimed_from_text(&presses[0]);
        let kept = match self.text_field(target) {
            _ if foreign_text => is_claimed || keeps(&TextField::multiline(""), &presses[0]),
            Some(field) => keeps(field, &presses[0]),
            None => false,
        };
        if kept && foreign_text && !is_claimed {
            self.keymap.count = None;
            return false;
        }
        let winner = self.winner(&presses, target, kept).cloned();
        let mut traced = self.explain(&presses, target, kept);
        match winner {
            Some(binding) if binding.keys.0.len() > presses.len() => {
                traced.result = "waits for the next key of a chord".to_owned();
                self.trace.add(traced);
                self.keymap.pending = presses;
                self.keymap.pending_since = self.now();
                true
            }
            Some(binding) => {
                let wanted =
                    !press.repeat || self.declaration(binding.run.id()).is_some_and(|d| d.repeats);
                if wanted {
                    traced.result = format!("runs {:#}", binding.run);
                    self.trace.add(traced);
                    if let Some(counted) = self.counted(binding.run.at(target).by(Caller::Key)) {
                        self.dispatch(counted);
                    }
                    self.announce_text();
                }
                true
            }
            None if in_chord => {
                self.keymap.count = None;
                traced.succeeded = false;
                self.trace.add(traced);
                let chord = describe(&presses);
                presses.pop();
                if self.type_held_back(presses) {
                    return self.key_press(press, foreign_text);
                }
                if !press.strokes.contains(&Keystroke::new(0, "escape")) {
                    self.notify(Level::Info, format!("{chord} is not bound to a command"));
                }
                true
            }
            None => {
                self.keymap.count = None;
                let typed = self.type_or_edit(&press);
                // Plain typing would crowd out what the inspector is there to show.
                if !typed || !traced.asked.is_empty() {
                    if typed {
                        "goes to the text".clone_into(&mut traced.result);
                    }
                    self.trace.add(Traced { succeeded: typed, ..traced });
                }
                typed
            }
        }
    }

    /// Whether a binding that names `text` takes this press from an ordinary text widget. A chord
    /// does not, as a key that it held back could not be typed afterwards.
    pub(crate) fn is_claimed_from_text(&self, press: &Press) -> bool {
        let winner = self.winner(std::slice::from_ref(press), self.keyboard(), true);
        winner.is_some_and(|binding| binding.keys.0.len() == 1 && binding.when.names(TEXT))
    }

    /// What these presses would run, if they are the whole of a binding or type as a command.
    pub(crate) fn meaning(&self, presses: &[Press]) -> Option<Invocation> {
        let (target, first) = (self.keyboard(), presses.first()?);
        let field = self.text_field(target);
        match self.winner(presses, target, field.is_some_and(|field| keeps(field, first))) {
            Some(binding) => (binding.keys.0.len() == presses.len()).then(|| binding.run.clone()),
            None if presses.len() > 1 || field.is_some() => None,
            None => {
                let typing = self.bound_to_gesture(Keystroke::new(0, TYPING), target)?;
                Some(typing.with("text", first.text.as_ref()?))
            }
        }
        .map(|invocation| invocation.at(target).by(Caller::Key))
    }

    /// Types a held-back key once no chord has followed it in time. It returns how soon to be
    /// called again.
    pub(crate) fn expire_chord(&mut self) -> Option<Duration> {
        let pending = &self.keymap.pending;
        let typing = !pending.is_empty() && pending.iter().all(|press| press.text.is_some());
        self.text_field(self.keyboard()).filter(|_| typing)?;
        let left = (self.keymap.pending_since + TYPING_PATIENCE).saturating_sub(self.now());
        if left.is_zero() {
            self.abandon_chord();
        }
        Some(left)
    }

    /// Drops the rest of the word that is being typed, as its beginning has been.
    pub(crate) fn refuse_typing(&mut self) {
        self.keymap.typing_refused = Some(self.now());
    }

    /// Ends the count and the chord being typed, as a click elsewhere does.
    pub(crate) fn abandon_chord(&mut self) {
        self.keymap.count = None;
        let presses = std::mem::take(&mut self.keymap.pending);
        self.type_held_back(presses);
    }

    fn type_held_back(&mut self, presses: Vec<Press>) -> bool {
        presses.iter().all(|press| press.text.is_some() && self.type_or_edit(press))
    }

    /// Gives text to the command that `typing` is bound to, if there is one. Once that has refused
    /// some, the rest of the burst is dropped too: the end of a word is worse than none of it.
    fn type_as_command(&mut self, text: &str, target: ScopeId) -> bool {
        let Some(bound) = self.bound_to_gesture(Keystroke::new(0, TYPING), target) else {
            return false;
        };
        let now = self.now();
        let is_refused =
            self.keymap.typing_refused.is_some_and(|then| now < then + TYPING_PATIENCE)
                || matches!(
                    self.dispatch(bound.with("text", text).by(Caller::Key)).outcome(),
                    Some(Err(_))
                );
        self.keymap.typing_refused = is_refused.then_some(now);
        true
    }

    fn type_or_edit(&mut self, press: &Press) -> bool {
        let target = self.keyboard();
        let Some(field) = self.text_field(target) else {
            return press.text.as_ref().is_some_and(|text| self.type_as_command(text, target));
        };
        match (&press.text, press.strokes.iter().find_map(|s| editing(s, field.is_multiline()))) {
            (Some(text), _) => field.insert(text),
            (None, Some(Editing::Go(motion, extend))) => field.go(motion, extend),
            (None, Some(Editing::Delete(motion))) => field.delete(motion),
            (None, None) => return false,
        }
        self.announce_text();
        true
    }

    fn explain(&self, presses: &[Press], target: ScopeId, kept: bool) -> Traced {
        const MOST: usize = 24;
        let claims: Vec<_> =
            self.starting_with(presses).map(|i| (i, self.claim(i, target, kept))).collect();
        let best = claims.iter().filter_map(|(_, claim)| claim.ok()).max();
        let is_longer = |index: usize| self.keymap.bindings[index].keys.0.len() > presses.len();
        let asked = claims.iter().take(MOST).map(|(index, claim)| {
            let binding = &self.keymap.bindings[*index];
            let answer = match (claim, best) {
                (Err(Passed::WhenIsFalse), _) => format!("`{}` is false here", binding.when),
                (Err(Passed::KeptByText), _) => "the text field keeps this key".to_owned(),
                (Err(Passed::NoHandler), _) => "nothing on the route handles it".to_owned(),
                (Ok(_), Some(best)) if is_longer(*index) && is_longer(best.2) => {
                    "may follow".to_owned()
                }
                (Ok(rank), Some(best)) if rank.0 < best.0 => "loses to a later file".to_owned(),
                (Ok(rank), Some(best)) if rank.1 < best.1 => "loses to a deeper scope".to_owned(),
                (Ok(rank), Some(best)) if rank.2 < best.2 => "loses to a later entry".to_owned(),
                (Ok(_), _) => "wins".to_owned(),
            };
            let file = binding.file.rsplit(std::path::is_separator).next().unwrap_or_default();
            (format!("{} ({file}:{})", binding.run, binding.line), answer)
        });
        let result =
            if claims.is_empty() { "no binding has this key" } else { "no binding applies here" };
        let subject = format!("{} in {}", describe(presses), self.scope_name(target));
        Traced {
            subject,
            asked: asked.collect(),
            result: result.to_owned(),
            succeeded: true,
            run: None,
        }
    }
}
