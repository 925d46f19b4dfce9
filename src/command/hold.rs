//! Which keys have to wait for a job.

use super::keymap::keys::Press;
use super::{Commands, Invocation, Ticket};

/// The keys that wait for a job. See [`Context::hold_keys`](super::Context::hold_keys).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Every key while the handler's scope is on the focused route, and elsewhere as `Vetoed`.
    All,
    /// The first key that a [veto](Commands::veto) would refuse, and all after it.
    Vetoed,
}

impl Commands {
    /// The titles and tickets of the invocations that hold keys, oldest first.
    pub(crate) fn holders(&self) -> Vec<(String, Ticket)> {
        let mut runs: Vec<_> = self.runs.iter().filter(|(_, run)| run.hold.is_some()).collect();
        runs.sort_by_key(|(id, _)| **id);
        let titled = runs.into_iter().filter_map(|(_, run)| {
            Some((run.declaration.as_ref()?.title().to_owned(), run.ticket.clone()))
        });
        titled.collect()
    }

    /// Whether a press has to wait, though none waits before it.
    pub(crate) fn holds_back(&self, press: &Press) -> bool {
        let mut holds = self.runs.values().filter_map(|run| run.hold).peekable();
        let is_vetoed = |invocation: Invocation| {
            let (declaration, target) = (self.declaration(invocation.id()), self.keyboard());
            declaration
                .and_then(|it| self.vetoed(it, &invocation, target, &mut |_, _| ()))
                .is_some()
        };
        holds.peek().is_some()
            && (holds.any(|(which, scope)| {
                which == Hold::All && self.route(self.keyboard()).any(|id| id == scope)
            }) || self
                .meaning(&[&self.keymap.pending[..], std::slice::from_ref(press)].concat())
                .is_some_and(is_vetoed))
    }

    /// Cancels the invocations that hold keys.
    pub(crate) fn cancel_holders(&mut self) {
        self.holders().iter().for_each(|(_, ticket)| self.cancel_run(ticket));
    }
}
