//! Counts: a number typed before a key, which goes to a parameter or repeats the command.

use super::standard::{Cancel, Redo, Undo};
use super::{
    Caller, Command, Commands, Context, Declaration, Error, ErrorKind, Fallible, Hold, Invocation,
    Level, MacroEnded, MacroStarted, Rerun, ScopeId, Window,
};

/// Enough for the number of any row or line.
const LARGEST: u64 = 9_999_999_999;
const MOST_TIMES: u64 = 10_000;
/// How many quick runs follow one another before the window may draw.
const BATCH: u64 = 50;

/// What a command does with a count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Counting {
    #[default]
    Repeats,
    Param(&'static str),
    Once,
}

/// The count that has been typed so far.
#[derive(Clone, Copy)]
pub(crate) struct Count {
    pub value: u64,
    has_digits: bool,
}

crate::command! {
    /// Types a count for the command of the next key.
    pub(crate) struct TypeCount("keys.count", "Count").hidden().passive() {
        /// The next digit. With none the count is 4, or four times what it was.
        digit: Option<u8>,
    }

    /// Runs a command several times, as one step to undo. It stops early once that is disabled.
    struct RunTimes("command.repeat_times", "Run Several Times")
        .hidden().transient().rerun(Rerun::Alongside) {
        /// The command with its arguments, as one line.
        run: String,
        /// How many times.
        times: u64,
    }
}

fn type_count(cx: &mut Context<'_, Window>, TypeCount { digit }: TypeCount) -> Fallible {
    let count = match (cx.commands.keymap.count.take(), digit.map(u64::from)) {
        (_, Some(10..)) => return Err("`digit` is from 0 to 9".into()),
        (Some(Count { value, has_digits: true }), Some(digit)) => value * 10 + digit,
        (_, Some(digit)) => digit,
        (so_far, None) => so_far.map_or(1, |count| count.value) * 4,
    };
    if count > LARGEST {
        return Err(Error::refused("A count has at most ten digits").into());
    }
    cx.commands.keymap.count = Some(Count { value: count, has_digits: digit.is_some() });
    Ok(())
}

impl Commands {
    /// What a key's invocation becomes with the count before it, which is then used up.
    pub(super) fn counted(&mut self, bound: Invocation) -> Option<Invocation> {
        let counts = bound.id() == self.built_in(Invocation::of::<TypeCount>()).id();
        let Some(Count { value, .. }) = self.keymap.count.take_if(|_| !counts) else {
            return Some(bound);
        };
        if value == 0 || bound.id() == Cancel::ID {
            return None;
        }
        let mut bound = self.macros.repeated(bound).at(self.keyboard()).by(Caller::Key);
        let declaration = self.declaration(bound.id()).cloned().unwrap_or_default();
        let runs_at_once = !declaration.irreversible && self.missing_params(&bound).is_empty();
        match declaration.counting {
            Counting::Param(name) => {
                let given = bound.arg(name).and_then(|text| text.parse::<i64>().ok());
                bound.set(name, i128::from(given.unwrap_or(1)) * i128::from(value));
            }
            _ if value == 1 => {}
            // These have nothing to undo, and must leave half-typed text and a playing macro be.
            Counting::Repeats if declaration.passive && value <= MOST_TIMES && runs_at_once => {
                let keyboard = self.keyboard();
                for _ in 1..value {
                    let failed = matches!(self.dispatch(bound.clone()).outcome(), Some(Err(_)));
                    if failed || self.keyboard() != keyboard {
                        return None;
                    }
                }
            }
            Counting::Repeats if runs_at_once => {
                let repeated = self.built_in(RunTimes { run: bound.to_string(), times: value });
                return Some(repeated.at(self.keyboard()).by(Caller::Key));
            }
            _ => self.notify(Level::Info, format!("{} takes no count", declaration.title())),
        }
        Some(bound)
    }
}

struct Repetition {
    step: Invocation,
    title: String,
    done: u64,
    times: u64,
    /// Whether it is played as a macro, which is what makes it one step to undo.
    is_macro: bool,
    /// The scope that had the keyboard at first.
    began_in: ScopeId,
}

/// Whether a command may change what Undo takes back, other than by moving in that history.
fn may_edit(command: &Declaration) -> bool {
    !(command.passive || command.needs_window || [Undo::ID, Redo::ID].contains(&command.id()))
}

fn run_times(cx: &mut Context<'_, Window>, RunTimes { run, times }: RunTimes) -> Fallible {
    if !(1..=MOST_TIMES).contains(&times) {
        return Err(Error::refused(format!("A command can run 1 to {MOST_TIMES} times")).into());
    }
    let step: Invocation = run.parse()?;
    cx.commands.check(&step)?;
    let declaration = cx.commands.declaration(step.id()).cloned().unwrap_or_default();
    let title = format!("{} × {times}", declaration.title());
    // A recording keeps each run as a step, and an Undo in it has to take back now what it will then.
    let is_macro = may_edit(&declaration) && cx.commands.recorded_steps().is_none();
    let (began_in, focus) = (cx.commands.keyboard(), cx.commands.focused());
    cx.hold_keys(Hold::All);
    if is_macro {
        if !cx.commands.macros.is_playing() {
            cx.commands.publish(cx.target(), MacroStarted { title: title.clone() });
            // A program may give macros a fixed place to start. A key means the place it is at.
            cx.commands.focus(focus);
        }
        cx.commands.macros.playing.push(title.clone());
    }
    Repetition { step, title, done: 0, times, is_macro, began_in }.advance(cx, Ok(()))
}

impl Repetition {
    /// Carries on after a run that ended with `outcome`.
    fn advance(mut self, cx: &mut Context<'_, Window>, mut outcome: Result<(), Error>) -> Fallible {
        while outcome.is_ok() && self.done < self.times && !self.awaits_typing(cx.commands) {
            let caller = if self.is_macro { Caller::Macro } else { Caller::Program };
            let ticket = cx.start_part(self.step.clone().at(cx.commands.keyboard()).by(caller));
            self.done += 1;
            match ticket.outcome().filter(|_| !self.done.is_multiple_of(BATCH)) {
                Some(ended) => outcome = ended,
                None => {
                    let (label, done) = (self.title.clone(), Some((self.done, self.times)));
                    cx.after(ticket, label, done, move |cx, outcome| self.advance(cx, outcome));
                    return Ok(());
                }
            }
        }
        self.end(cx, outcome)
    }

    /// Whether a run has opened something to type in, which the next should not go to.
    fn awaits_typing(&self, commands: &Commands) -> bool {
        let now = commands.keyboard();
        now != self.began_in && (commands.overlay().is_some() || commands.text_field(now).is_some())
    }

    fn end(self, cx: &mut Context<'_, Window>, outcome: Result<(), Error>) -> Fallible {
        let outcome = match outcome {
            Err(error) if error.kind() == ErrorKind::Disabled && self.done > 1 => {
                let text = format!("{}: stopped after {}. {error}", self.title, self.done - 1);
                cx.commands.notify(Level::Info, text);
                Ok(())
            }
            other => other,
        };
        let invocation = cx.invocation();
        if outcome.is_ok() && cx.commands.macros.last.as_ref() == Some(&self.step) {
            cx.commands.macros.last = Some(invocation.clone());
        }
        if self.is_macro {
            cx.commands.macros.playing.pop();
            if !cx.commands.macros.is_playing() {
                let ended =
                    MacroEnded { title: self.title, succeeded: outcome.is_ok(), invocation };
                cx.commands.publish(cx.commands.focused(), ended);
            }
        }
        Ok(outcome?)
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(type_count);
    commands.handle(run_times);
    commands.flag::<Window>("counting", |window| window.commands.keymap.count.is_some());
}
