//! Typed events: scopes subscribe to them, and keymaps bind them to commands.

use std::any::{Any, TypeId};
use std::rc::Rc;

use super::Caller;
use super::commands::Message;
use super::context::Site;
use super::dispatch::Origin;
use super::{Commands, Context, Fallible, Invocation, Scope, ScopeId, Ticket};

/// How many bound events may follow from one another before it counts as a loop.
const LONGEST_CHAIN: u8 = 8;

/// Something that has happened.
pub trait Event: Any {
    /// The name by which a keymap binds it, as in `(on: "saved", run: ...)`.
    const NAME: &'static str;

    /// The names of the values that a binding can pass on, as in `args: (path: "${path}")`.
    const PAYLOAD: &'static [&'static str] = &[];

    /// The value of one of the names in [`PAYLOAD`](Self::PAYLOAD), as an argument.
    fn payload(&self, _name: &str) -> Option<String> {
        None
    }
}

/// The focus has moved to another scope.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FocusMoved {
    /// The scope that had it. It may have been closed.
    pub from: ScopeId,
    /// The scope that has it.
    pub to: ScopeId,
}

impl Event for FocusMoved {
    const NAME: &'static str = "focus_moved";
}

/// How much a [`Notice`] or a [`Problem`](super::Problem) matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Good to know.
    Info,
    /// It works, but perhaps not as meant.
    Warning,
    /// It does not work.
    Error,
}

/// A message for the user. A surface shows it as a toast.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notice {
    /// How much it matters.
    pub level: Level,
    /// The message.
    pub text: String,
}

impl Event for Notice {
    const NAME: &'static str = "notice";
}

type Deliver = Rc<dyn Fn(&mut Commands, Site, &dyn Any) -> Fallible>;

#[derive(Clone)]
pub(super) struct Subscription {
    pub scope: ScopeId,
    event: TypeId,
    deliver: Deliver,
}

impl Commands {
    /// Lets keymaps bind events of type `E`.
    pub fn declare_event<E: Event>(&mut self) {
        self.events.insert(E::NAME, E::PAYLOAD);
    }

    /// Calls `listener` with every `E` that is published, until `scope` closes. The context's
    /// target is the scope that published it. Nothing happens unless `scope` is an open `T`.
    pub fn subscribe<T: Scope, E: Event>(
        &mut self,
        scope: ScopeId,
        listener: impl Fn(&mut Context<'_, T>, &E) -> Fallible + 'static,
    ) {
        let deliver: Deliver = Rc::new(move |commands, site, event| match event.downcast_ref() {
            Some(event) => listener(&mut Context::new(commands, site), event),
            None => Ok(()),
        });
        if self.state::<T>(scope).is_some() {
            self.subscriptions.push(Subscription { scope, event: TypeId::of::<E>(), deliver });
        }
    }

    /// Tells every subscriber at once. A command that the keymap binds to the event is routed
    /// from `origin` at the next [`poll`](Self::poll).
    pub fn publish<E: Event>(&mut self, origin: ScopeId, event: E) {
        let chain = self.current_run().map_or(0, |run| run.origin.chain);
        let listeners = self.subscriptions.iter().filter(|s| s.event == TypeId::of::<E>());
        for Subscription { scope, deliver, .. } in listeners.cloned().collect::<Vec<_>>() {
            if self.is_open(scope) {
                let inherited = Origin { chain, ..Origin::default() };
                let run = self.begin(Invocation::new(E::NAME), inherited, Ticket::new());
                let site = Site { scope, target: origin, run };
                self.enter(run, |commands| deliver(commands, site, &event));
                self.release(run);
            }
        }
        let Some(bound) = self.bound_to_event(E::NAME, origin) else { return };
        if chain < LONGEST_CHAIN {
            let bound = bound.filled(|name| {
                E::PAYLOAD.contains(&name).then(|| event.payload(name).unwrap_or_default())
            });
            let bound = bound.at(origin).by(Caller::Event);
            self.remote.post(Message::Invoke(bound, chain + 1, Ticket::new()));
        } else {
            let (event, id) = (E::NAME, bound.id());
            let text = format!(
                "Stopped a loop of bindings: `{event}` runs `{id}`, which leads to `{event}` again"
            );
            self.notify(Level::Error, text);
        }
    }

    /// Publishes a [`Notice`].
    pub fn notify(&mut self, level: Level, text: impl Into<String>) {
        let text = text.into();
        if level > Level::Info {
            self.tell_sender(|said| said.warnings.push(text.clone()));
        }
        self.publish(self.root(), Notice { level, text });
    }
}
