//! Playing a macro: one step at a time, each waiting for the job of the one before.

use std::rc::Rc;

use super::{Macro, unknown_param};
use crate::command::Caller;
use crate::command::{Context, Error, ErrorKind, Event, Fallible, Invocation, Window};

/// A macro is about to play. Note the state here, to make its steps one undo step or to take them
/// back. A macro that another one plays publishes nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroStarted {
    /// The macro's title.
    pub title: String,
}

impl Event for MacroStarted {
    const NAME: &'static str = "macro_started";
}

/// The macro that [`MacroStarted`] announced has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroEnded {
    /// The macro's title.
    pub title: String,
    /// Whether every step succeeded. If not, restore the state from before it.
    pub succeeded: bool,
    /// What played it.
    pub invocation: Invocation,
}

impl Event for MacroEnded {
    const NAME: &'static str = "macro_ended";
}

/// A step of a playing macro has [returned a value](Context::reply).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StepReplied {
    /// The value, as JSON.
    pub value: serde_json::Value,
}

impl Event for StepReplied {
    const NAME: &'static str = "step_replied";
}

struct Player {
    title: String,
    recorded: Rc<Macro>,
    values: Invocation,
    done: u64,
    total: u64,
}

pub(super) fn play(
    cx: &mut Context<'_, Window>,
    name: &str,
    recorded: Rc<Macro>,
    values: &Invocation,
    times: u64,
) -> Fallible {
    let playing = &cx.commands.macros.playing;
    if playing.iter().any(|other| other == name) {
        return Err(format!("A macro may not play itself: {} → {name}", playing.join(" → ")).into());
    }
    let bad = |message: String| Err(Error::new(ErrorKind::BadArgument, message).into());
    if let Some((unknown, _)) =
        values.args().find(|(name, _)| recorded.params.iter().all(|p| p.name() != *name))
    {
        return bad(unknown_param(&recorded, unknown));
    }
    if let Some(missing) =
        recorded.params.iter().find(|p| p.is_required() && values.arg(p.name()).is_none())
    {
        return bad(format!("`{}` is missing. {}", missing.name(), missing.help()));
    }
    let title = recorded.title(name).to_owned();
    if playing.is_empty() {
        cx.commands.macros.latest = Some(name.to_owned());
        cx.commands.focus(cx.target());
        cx.commands.publish(cx.target(), MacroStarted { title: title.clone() });
    }
    cx.commands.macros.playing.push(name.to_owned());
    let total = times * recorded.steps.len() as u64;
    Player { title, recorded, values: values.bare(), done: 0, total }.advance(cx)
}

impl Player {
    fn advance(mut self, cx: &mut Context<'_, Window>) -> Fallible {
        if self.done == self.total {
            return self.end(cx, Ok(()));
        }
        let index = (self.done % self.recorded.steps.len() as u64) as usize;
        let (step, line) = &self.recorded.steps[index];
        let place = format!(
            "Step {} of “{}” (`{}`, {}:{line})",
            index + 1,
            self.title,
            step.id(),
            self.recorded.file
        );
        let step = self.recorded.fill(step, &self.values).by(Caller::Macro);
        let step = cx.commands.rooted(step, cx.commands.sender_folder().as_deref());
        let ticket = cx.start_part(step);
        let part = ticket.clone();
        let label = format!("Playing {}", self.title);
        cx.after(ticket, label, Some((self.done, self.total)), move |cx, outcome| match outcome {
            Ok(()) => {
                if let Some(value) = part.json() {
                    cx.commands.tell_sender(|said| said.values.push(value.clone()));
                    cx.commands.publish(cx.target(), StepReplied { value });
                }
                self.done += 1;
                self.advance(cx)
            }
            Err(error) => self.end(cx, Err(error.at_place(&place))),
        });
        Ok(())
    }

    fn end(self, cx: &mut Context<'_, Window>, outcome: Result<(), Error>) -> Fallible {
        cx.commands.macros.playing.pop();
        if !cx.commands.macros.is_playing() {
            let ended = MacroEnded {
                title: self.title,
                succeeded: outcome.is_ok(),
                invocation: cx.invocation(),
            };
            cx.commands.publish(cx.commands.focused(), ended);
        }
        Ok(outcome?)
    }
}
