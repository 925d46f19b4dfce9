//! Where jobs run, and what time it is.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

// The standard library's, except in a web page, where that one panics.
use web_time::Instant;

type Work = Box<dyn FnOnce() + Send>;

/// A scheduler and a clock.
pub trait Runtime: 'static {
    /// Arranges for `work` to be done, without waiting for it.
    fn spawn(&self, work: Box<dyn FnOnce() + Send>);

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Called in place of blocking, with the time until the next timer. A runtime in which
    /// nothing happens by itself does some work or moves its clock, and returns `true`.
    fn step(&self, _next_timer: Option<Duration>) -> bool {
        false
    }
}

/// A thread for each job where there are threads, and the system's clock.
pub(super) struct Threads(Instant);

impl Threads {
    pub fn new() -> Self {
        Self(Instant::now())
    }
}

impl Runtime for Threads {
    fn spawn(&self, work: Work) {
        std::cfg_select! {
            target_family = "wasm" => { work() }
            _ => { drop(std::thread::spawn(work)) }
        }
    }

    fn now(&self) -> Duration {
        self.0.elapsed()
    }
}

/// A runtime for tests: jobs run and time passes only when told to. Clones share one queue and
/// one clock.
///
/// ```
/// use rowcall::command::{Commands, Context, ManualRuntime, Window};
///
/// rowcall::command! {
///     /// Works slowly.
///     struct Work("work", "Work") {}
/// }
///
/// let runtime = ManualRuntime::new();
/// let mut commands = Commands::with_runtime(runtime.clone());
/// commands.handle(|cx: &mut Context<Window>, _: Work| {
///     cx.spawn("Working", |_progress| Ok(6 * 7), |cx, answer| {
///         cx.commands.provide(answer);
///         Ok(())
///     })
/// });
///
/// let ticket = commands.dispatch(Work {});
/// assert!(commands.status(&Work {}.into()).is_busy());
/// runtime.run_jobs();
/// commands.poll();
/// assert_eq!(ticket.outcome(), Some(Ok(())));
/// assert_eq!(commands.service::<i32>(), Some(&42));
/// ```
#[derive(Clone, Default)]
pub struct ManualRuntime {
    queue: Rc<RefCell<VecDeque<Work>>>,
    now: Rc<Cell<Duration>>,
}

impl ManualRuntime {
    /// A runtime with no jobs, at time zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Does the work of every job that has begun, on this thread, and returns how many there
    /// were. Their results are applied at the next [`poll`](super::Commands::poll).
    pub fn run_jobs(&self) -> usize {
        self.queue.take().into_iter().map(|work| work()).count()
    }

    /// Moves the clock on.
    pub fn advance(&self, by: Duration) {
        self.now.set(self.now.get() + by);
    }
}

impl Runtime for ManualRuntime {
    fn spawn(&self, work: Work) {
        self.queue.borrow_mut().push_back(work);
    }

    fn now(&self) -> Duration {
        self.now.get()
    }

    fn step(&self, next_timer: Option<Duration>) -> bool {
        self.run_jobs() > 0 || next_timer.inspect(|wait| self.advance(*wait)).is_some()
    }
}
