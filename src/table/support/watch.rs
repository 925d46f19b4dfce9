//! Progress and cancellation for slow work.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Error, Result};

/// Whoever waits for slow work. It is called often and from several threads.
pub trait Watch: Sync {
    /// Whether the work should stop with [`Error::Cancelled`](crate::table::Error::Cancelled).
    fn cancelled(&self) -> bool;

    /// Reports that `done` of `total` units are finished.
    fn report(&self, done: u64, total: u64);

    /// Fails if the work should stop.
    fn check(&self) -> Result<()> {
        if self.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// A [`Watch`] that never cancels.
pub struct Unwatched;

impl Watch for Unwatched {
    fn cancelled(&self) -> bool {
        false
    }

    fn report(&self, _done: u64, _total: u64) {}
}

/// Adds up the work that several threads finish.
pub(in crate::table) struct Progress<'a> {
    pub watch: &'a dyn Watch,
    done: AtomicU64,
    total: u64,
}

impl<'a> Progress<'a> {
    pub fn new(watch: &'a dyn Watch, total: usize) -> Self {
        Self { watch, done: AtomicU64::new(0), total: total as u64 }
    }

    /// Reports `units` more, and fails if the work should stop.
    pub fn advance(&self, units: usize) -> Result<()> {
        let done = self.done.fetch_add(units as u64, Ordering::Relaxed) + units as u64;
        self.watch.report(done.min(self.total), self.total);
        self.watch.check()
    }
}

/// One of several equal steps of some work, so that its progress never runs backwards.
pub(in crate::table) struct Stage<'a> {
    pub watch: &'a dyn Watch,
    pub number: u64,
    pub of: u64,
}

impl Watch for Stage<'_> {
    fn cancelled(&self) -> bool {
        self.watch.cancelled()
    }

    fn report(&self, done: u64, total: u64) {
        self.watch.report(self.number * total + done, self.of * total);
    }
}

/// Passes on a cancel and no progress, which would run to its end before the work has begun.
pub(in crate::table) struct Quiet<'a>(pub &'a dyn Watch);

impl Watch for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn report(&self, _done: u64, _total: u64) {}
}

/// For work that may have to start again. Its progress then fills what was left.
pub(in crate::table) struct Remainder<'a> {
    watch: &'a dyn Watch,
    /// In parts of [`Remainder::WHOLE`].
    start: u64,
    reached: AtomicU64,
}

impl<'a> Remainder<'a> {
    const WHOLE: u64 = 1 << 16;

    pub fn new(watch: &'a dyn Watch) -> Self {
        Self { watch, start: 0, reached: 0.into() }
    }

    pub fn start_again(&mut self) {
        self.start = *self.reached.get_mut();
    }
}

impl Watch for Remainder<'_> {
    fn cancelled(&self) -> bool {
        self.watch.cancelled()
    }

    fn report(&self, done: u64, total: u64) {
        let reached = self.start + (Self::WHOLE - self.start) * done / total.max(1);
        self.reached.store(reached, Ordering::Relaxed);
        self.watch.report(reached, Self::WHOLE);
    }
}
