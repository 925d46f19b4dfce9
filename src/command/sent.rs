//! Running what another program has sent: it asks nothing of the person at the window, leaves
//! their typing alone, and reports to its sender.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use serde_json::Value;

use super::commands::Message;
use super::dispatch::Origin;
use super::standard::chrome::Prompt;
use super::standard::{Cancel, Paste};
use super::{
    Caller, Command, Commands, Error, Invocation, Kind, Level, Param, ScopeId, Ticket, Window,
};

const NO_PROMPTS: &str = "It would ask the person at the window, which a sent command may not";

/// What a sent command, and the steps that it ran, had to say.
#[derive(Default)]
pub(super) struct Said {
    pub values: Vec<Value>,
    pub warnings: Vec<String>,
}

/// The program that waits for one command.
#[derive(Default)]
pub(super) struct Sender {
    /// Where its relative paths start.
    pub folder: Option<PathBuf>,
    /// Whether it takes no answer, so that a failure has to show in the window.
    pub is_deaf: bool,
    pub said: Mutex<Said>,
}

impl Sender {
    pub fn said(&self) -> MutexGuard<'_, Said> {
        self.said.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The senders that wait, by the numbers that their runs have, as a service.
#[derive(Default)]
struct Senders(Vec<(u64, Weak<Sender>)>);

impl Commands {
    /// The working folder of the program that sent the running command, if one did and gave it.
    /// Arguments that are paths start there already. A parameter of the program's own type that
    /// may name a file should too.
    pub fn sender_folder(&self) -> Option<PathBuf> {
        self.sender()?.folder.clone()
    }

    fn sender(&self) -> Option<Arc<Sender>> {
        let number = self.current_run()?.origin.sent?;
        let senders = &self.service::<Senders>()?.0;
        senders.iter().find(|(other, _)| *other == number)?.1.upgrade()
    }

    /// Runs a sent invocation. It is no part of a macro that is being recorded.
    pub(super) fn start_sent(&mut self, sent: Invocation, sender: &Arc<Sender>, ticket: Ticket) {
        if self.service::<Senders>().is_none() {
            self.provide(Senders::default());
            self.veto_with::<Window>(|window, _, invocation| {
                window.commands.sender()?;
                match invocation.id() {
                    // A prompt for a path opens the system's dialog, which cannot be taken back.
                    Prompt::ID => Some(NO_PROMPTS.to_owned()),
                    // The clipboard answers frames later, when the sender has gone on to save.
                    Paste::ID if invocation.arg("text").is_none() => {
                        Some("A sent command cannot read the clipboard; give `text`".to_owned())
                    }
                    _ => None,
                }
            });
        }
        let intrudes = self.declaration(sent.id()).is_some_and(|it| !it.read_only);
        if intrudes && let Some(reason) = self.why_in_use() {
            if sender.is_deaf {
                self.notify(Level::Warning, format!("`{}` was sent, and not run", sent.id()));
            }
            return ticket.complete(Err(Error::refused(reason).of_command(sent.id())));
        }
        let number = self.next_id();
        if let Some(Senders(senders)) = self.service_mut() {
            senders.retain(|(_, sender)| sender.strong_count() > 0);
            senders.push((number, Arc::downgrade(sender)));
        }
        let (sent, awaited) = (self.rooted(sent, sender.folder.as_deref()), !sender.is_deaf);
        let origin = Origin { awaited, covered: true, sent: Some(number), ..Origin::default() };
        self.start_with(sent.by(Caller::Script), origin, ticket);
    }

    /// Why a command from outside would get in a person's way. Even one that kept their text
    /// could move the focus, and their next keys would land elsewhere.
    fn why_in_use(&self) -> Option<String> {
        let is_typing = self.text_field(self.keyboard()).is_some();
        let scope = self.fence().or(is_typing.then(|| self.keyboard()))?;
        let name = self.scope_name(scope);
        Some(format!("The window's `{name}` has the keyboard. Finish there or press Escape first"))
    }

    /// The invocation with its relative paths starting in `folder`.
    pub(super) fn rooted(&self, invocation: Invocation, folder: Option<&Path>) -> Invocation {
        let Some((folder, declaration)) = folder.zip(self.declaration(invocation.id())) else {
            return invocation;
        };
        let (mut rooted, route) = (invocation.clone(), self.route_from(self.root()));
        for (name, text) in invocation.args() {
            let path = match declaration.find_param(name).map(|param| &param.kind) {
                Some(Kind::Path | Kind::SavePath) => {
                    PathBuf::parse(text, &route).map(|path| folder.join(path).to_text())
                }
                Some(Kind::List(item)) if matches!(**item, Kind::Path | Kind::SavePath) => {
                    Vec::<PathBuf>::parse(text, &route).map(|paths| {
                        paths.iter().map(|path| folder.join(path)).collect::<Vec<_>>().to_text()
                    })
                }
                _ => continue,
            };
            // What is no path is left for dispatch to complain of.
            path.into_iter().for_each(|path| rooted.set(name, path));
        }
        rooted
    }

    /// Passes something on to whoever sent the running command, if anybody did.
    pub(super) fn tell_sender(&self, say: impl FnOnce(&mut Said)) {
        if let Some(sender) = self.sender() {
            say(&mut sender.said());
        }
    }

    /// Fails a sent command that has opened an overlay, which closes before it is ever drawn.
    pub(super) fn withdraw_if_sent(&mut self, overlay: ScopeId) {
        let Some(run) = self.current.filter(|_| self.sender().is_some()) else { return };
        self.fail(run, Error::refused(NO_PROMPTS));
        let close = move |commands: &mut Self, _| {
            if commands.is_open(overlay) {
                commands.dispatch(Invocation::of::<Cancel>().at(overlay));
                commands.close(overlay);
            }
        };
        self.remote.post(Message::Call(Box::new(close), Ticket::new()));
    }
}
