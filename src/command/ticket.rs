//! A handle on an invocation that may still be running.

use std::any::Any;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use super::Error;

/// The outcome of an invocation, once its handler and all its jobs have ended.
///
/// Block on it with [`Commands::wait`](super::Commands::wait), or `.await` it on any executor
/// while something calls [`Commands::poll`](super::Commands::poll).
#[derive(Clone, Debug)]
pub struct Ticket(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    outcome: Option<Result<(), Error>>,
    reply: Option<Reply>,
    wakers: Vec<Waker>,
}

/// A handler's value, as it is and as data.
pub(super) type Reply = Arc<(Box<dyn Any + Send + Sync>, serde_json::Value)>;

impl Ticket {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// The outcome, or `None` while it is still running.
    pub fn outcome(&self) -> Option<Result<(), Error>> {
        self.state().outcome.clone()
    }

    /// The value that the handler gave to [`reply`](super::Context::reply), once the invocation
    /// has succeeded, if that is a `T`.
    pub fn value<T: Any + Clone>(&self) -> Option<T> {
        self.reply()?.0.downcast_ref().cloned()
    }

    /// That value as JSON, for a caller that does not know its type.
    pub fn json(&self) -> Option<serde_json::Value> {
        Some(self.reply()?.1.clone())
    }

    pub(super) fn reply(&self) -> Option<Reply> {
        let state = self.state();
        state.reply.clone().filter(|_| matches!(state.outcome, Some(Ok(()))))
    }

    pub(super) fn set_reply(&self, reply: Reply) {
        self.state().reply = Some(reply);
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn complete(&self, outcome: Result<(), Error>) {
        let wakers = {
            let mut state = self.state();
            state.outcome = Some(outcome);
            std::mem::take(&mut state.wakers)
        };
        wakers.into_iter().for_each(Waker::wake);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Future for Ticket {
    type Output = Result<(), Error>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let mut state = self.state();
        if let Some(outcome) = &state.outcome {
            return Poll::Ready(outcome.clone());
        }
        if !state.wakers.iter().any(|waker| waker.will_wake(context.waker())) {
            state.wakers.push(context.waker().clone());
        }
        Poll::Pending
    }
}
