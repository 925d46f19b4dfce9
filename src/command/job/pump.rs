//! Polling and waiting: what runs sent invocations, and ends jobs.

use std::any::Any;
use std::time::Duration;

use super::Wait;
use crate::command::commands::Message;
use crate::command::dispatch::Origin;
use crate::command::error::guard;
use crate::command::{Commands, Error, ErrorKind, Invocation, Ticket};

/// How much one poll does before it lets the window draw.
const STEPS_PER_POLL: usize = 500;
/// How long a wait blocks before it polls again.
const PATIENCE: Duration = Duration::from_secs(1);

impl Commands {
    /// Does what has come due: sent invocations, the results of jobs, debounced work. A surface
    /// calls this on every frame. It returns how soon a timer needs the next call.
    pub fn poll(&mut self) -> Option<Duration> {
        self.poll_with(&mut ())
    }

    /// As [`poll`](Self::poll), and lends `state` to the handlers that
    /// [want it](Self::handle_with).
    pub fn poll_with(&mut self, state: &mut dyn Any) -> Option<Duration> {
        if (0..STEPS_PER_POLL).all(|_| self.lend(state) || self.poll_once()) {
            self.remote.wake();
            return Some(Duration::ZERO);
        }
        let due = self.jobs.iter().filter_map(|job| match job.wait {
            Wait::Timer(due, _) => Some(due),
            _ => None,
        });
        due.min().map(|due| due.saturating_sub(self.now()))
    }

    /// Blocks until the ticket has an outcome, polling meanwhile. Call it from outside handlers,
    /// which use [`forward_then`](crate::command::Context::forward_then) instead.
    pub fn wait(&mut self, ticket: &Ticket) -> Result<(), Error> {
        self.wait_with(&mut (), ticket)
    }

    /// As [`wait`](Self::wait), and lends `state` to the handlers that
    /// [want it](Self::handle_with).
    pub fn wait_with(&mut self, state: &mut dyn Any, ticket: &Ticket) -> Result<(), Error> {
        loop {
            if let Some(outcome) = self.wait_once(state, ticket, PATIENCE) {
                return outcome;
            }
        }
    }

    /// Polls, blocking once for at most `patience`, and gives the outcome if there is one by then.
    /// It is [`wait`](Self::wait) for a caller that has something to do meanwhile.
    pub fn wait_for(&mut self, ticket: &Ticket, patience: Duration) -> Option<Result<(), Error>> {
        self.wait_once(&mut (), ticket, patience)
    }

    /// As [`run`](Self::run), and lends `state` to the handlers that [want it](Self::handle_with).
    pub fn run_with(
        &mut self,
        state: &mut dyn Any,
        invocation: impl Into<Invocation>,
    ) -> Result<(), Error> {
        self.poll_with(state);
        let ticket = self.dispatch(invocation);
        self.wait_with(state, &ticket)
    }

    fn wait_once(
        &mut self,
        state: &mut dyn Any,
        ticket: &Ticket,
        patience: Duration,
    ) -> Option<Result<(), Error>> {
        let timer = self.poll_with(state);
        if ticket.outcome().is_none() && timer != Some(Duration::ZERO) && self.refuse_borrowers() {
            return ticket.outcome();
        }
        if self.asking.as_ref().is_some_and(|asking| asking.ticket.is(ticket)) {
            self.answer(None);
        }
        if ticket.outcome().is_none() && timer != Some(Duration::ZERO) && !self.runtime.step(timer)
        {
            if cfg!(target_family = "wasm") {
                // Nothing else runs until this returns, so the wait would have no end.
                self.cancel_run(ticket);
                let message = "A web page cannot block. Await the ticket instead";
                return Some(Err(Error::new(ErrorKind::Failed, message)));
            }
            if let Ok(message) =
                self.inbox.recv_timeout(timer.map_or(patience, |t| t.min(patience)))
            {
                self.receive(message);
            }
        }
        ticket.outcome()
    }

    fn poll_once(&mut self) -> bool {
        self.announce_text();
        if let Ok(message) = self.inbox.try_recv() {
            self.receive(message);
            return true;
        }
        let now = self.now();
        for job in &mut self.jobs {
            match &job.wait {
                Wait::Timer(due, _) if *due <= now => {
                    if let Wait::Timer(_, begin) = std::mem::replace(&mut job.wait, Wait::Work) {
                        begin(self);
                    }
                    return true;
                }
                Wait::Command(ticket) => {
                    let Some(outcome) = ticket.outcome() else { continue };
                    let id = job.info.id;
                    let outcome = guard(|| job.info.progress.check()).and(outcome);
                    self.end_job(id, outcome.map(|()| Box::new(()) as Box<dyn Any + Send>));
                    return true;
                }
                _ => {}
            }
        }
        self.poll_preview()
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Invoke(invocation, chain, ticket) => {
                self.start_with(invocation, Origin { chain, ..Origin::default() }, ticket);
            }
            Message::Call(call, ticket) => call(self, ticket),
            Message::JobDone(id, output) => self.end_job(id, output),
        }
    }
}
