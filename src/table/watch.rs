//! Progress and cancellation for slow work.

/// Whoever waits for slow work. It is called often and from several threads.
pub trait Watch: Sync {
    /// Whether the work should stop with [`Error::Cancelled`](super::Error::Cancelled).
    fn cancelled(&self) -> bool;

    /// Reports that `done` of `total` units are finished.
    fn report(&self, done: u64, total: u64);
}

/// A [`Watch`] that never cancels.
pub struct Unwatched;

impl Watch for Unwatched {
    fn cancelled(&self) -> bool {
        false
    }

    fn report(&self, _done: u64, _total: u64) {}
}
