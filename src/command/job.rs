//! Slow work on other threads, and waiting for other commands.

mod pump;
mod task;

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Waker;
use std::time::Duration;

pub use task::Task;

use super::Caller;
use super::commands::Message;
use super::context::Site;
use super::dispatch::Origin;
use super::error::guard;
use super::{
    Commands, Context, Error, Fallible, Invocation, Kind, Param, Rerun, Route, Scope, ScopeId,
    Ticket,
};

pub(super) type JobOutput = Result<Box<dyn Any + Send>, Error>;
type Begin = Box<dyn FnOnce(&Commands)>;
type Continuation = Box<dyn FnOnce(&mut Commands, JobOutput) -> Fallible>;

/// A job's line to the window: progress goes out, and the request to cancel comes in.
#[derive(Clone, Debug)]
pub struct Progress(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    cancelled: AtomicBool,
    /// The bits of an `f32`; not a number until the first report.
    fraction: AtomicU32,
    /// Wakes a job that is a future.
    waker: Mutex<Option<Waker>>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self(Arc::new(Shared {
            cancelled: false.into(),
            fraction: f32::NAN.to_bits().into(),
            waker: Mutex::default(),
        }))
    }

    pub(super) fn fraction(&self) -> Option<f32> {
        Some(f32::from_bits(self.0.fraction.load(Relaxed))).filter(|f| !f.is_nan())
    }

    pub(super) fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
        self.wake();
    }

    fn wake(&self) {
        self.swap_waker(None).into_iter().for_each(Waker::wake);
    }

    fn swap_waker(&self, waker: Option<Waker>) -> Option<Waker> {
        std::mem::replace(&mut self.0.waker.lock().unwrap_or_else(PoisonError::into_inner), waker)
    }

    /// Reports that `done` of `total` units are finished.
    pub fn report(&self, done: u64, total: u64) {
        let fraction = (done as f64 / total.max(1) as f64).min(1.0) as f32;
        self.0.fraction.store(fraction.to_bits(), Relaxed);
    }

    /// Whether the work should stop.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// An error if the work should stop, for use with `?`.
    pub fn check(&self) -> Fallible {
        if self.is_cancelled() { Err(Error::cancelled().into()) } else { Ok(()) }
    }
}

/// One job. An id is never used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JobId(pub(crate) u64);

impl Param for JobId {
    fn kind() -> Kind {
        Kind::Number
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        u64::parse(text, route).map(Self)
    }

    fn to_text(&self) -> String {
        self.0.to_string()
    }
}

/// A running job, as a status bar shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobInfo {
    /// The id by which it is cancelled.
    pub id: JobId,
    /// What it is doing.
    pub label: String,
    /// The id of the command that started it.
    pub command: String,
    /// The scope that it ends with.
    pub scope: ScopeId,
    progress: Progress,
}

impl JobInfo {
    /// How much is done, from 0 to 1, once the work has reported it.
    pub fn fraction(&self) -> Option<f32> {
        self.progress.fraction()
    }
}

enum Wait {
    /// Debounced work that begins at this time.
    Timer(Duration, Begin),
    Work,
    Command(Ticket),
}

pub(super) struct Job {
    info: JobInfo,
    site: Site,
    wait: Wait,
    irreversible: bool,
    then: Continuation,
}

impl<T: Scope> Context<'_, T> {
    /// Starts a job: `work` runs on another thread, then `apply` gets its result on this one.
    /// If the job fails or is cancelled, or its scope closes, `apply` is not called.
    ///
    /// It returns `Ok`, so that a handler can end with it.
    pub fn spawn<R: Send + 'static>(
        &mut self,
        label: impl Into<String>,
        work: impl FnOnce(&Progress) -> Fallible<R> + Send + 'static,
        apply: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static,
    ) -> Fallible {
        let id = JobId(self.commands.next_id());
        let (progress, remote) = (Progress::new(), self.commands.remote());
        let line = progress.clone();
        let work = Box::new(move || {
            let output = guard(|| {
                line.check()?;
                Ok(Box::new(work(&line)?) as Box<dyn Any + Send>)
            });
            let output =
                output.map_err(|e| if line.is_cancelled() { Error::cancelled() } else { e });
            remote.post(Message::JobDone(id, output));
        });
        let info = self.job_info(id, label.into(), progress);
        self.begin_job(info, Box::new(|commands| commands.runtime.spawn(work)), apply);
        Ok(())
    }

    fn begin_job<R: 'static>(
        &mut self,
        info: JobInfo,
        begin: Begin,
        apply: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static,
    ) {
        let site = self.site;
        let run = self.commands.runs.get(&site.run);
        let declaration = run.and_then(|run| run.declaration.clone()).unwrap_or_default();
        let wait = match declaration.rerun {
            Rerun::Debounce(pause) => Wait::Timer(self.commands.now() + pause, begin),
            _ => {
                begin(self.commands);
                Wait::Work
            }
        };
        let then: Continuation = Box::new(move |commands, output| match output?.downcast::<R>() {
            Ok(value) if commands.is_open(site.scope) => {
                apply(&mut Context::new(commands, site), *value)
            }
            _ => Err(Error::cancelled().into()),
        });
        self.commands.add_job(Job {
            info,
            site,
            wait,
            irreversible: declaration.irreversible,
            then,
        });
    }

    /// Dispatches another invocation as part of this one, which ends when it does and fails if
    /// it fails, and has its value. It goes to this one's target, unless it names its own.
    pub fn forward(&mut self, invocation: impl Into<Invocation>) -> Fallible {
        self.forward_then(invocation, |_, outcome| Ok(outcome?))
    }

    /// As [`forward`](Self::forward), and gives the outcome to `then` in place of the central
    /// error handler.
    pub fn forward_then(
        &mut self,
        invocation: impl Into<Invocation>,
        then: impl FnOnce(&mut Context<'_, T>, Result<(), Error>) -> Fallible + 'static,
    ) -> Fallible {
        let mut invocation = invocation.into();
        let open =
            [self.site.target, self.site.scope].into_iter().find(|s| self.commands.is_open(*s));
        invocation.target = invocation.target.or(open);
        let ticket = self.start_part(invocation);
        let part = ticket.clone();
        let then = move |cx: &mut Context<'_, T>, outcome| {
            if let Some((reply, run)) = part.reply().zip(cx.commands.runs.get(&cx.site.run)) {
                run.ticket.set_reply(reply);
            }
            then(cx, outcome)
        };
        match ticket.outcome() {
            Some(outcome) => then(self, outcome),
            None => {
                self.after(ticket, String::new(), None, then);
                Ok(())
            }
        }
    }

    /// Dispatches an invocation on behalf of this run.
    pub(super) fn start_part(&mut self, mut invocation: Invocation) -> Ticket {
        let mut origin = Origin { awaited: true, ..Origin::default() };
        if let Some(run) = self.commands.runs.get(&self.site.run) {
            origin.covered = run.recorded || run.origin.covered;
            (origin.chain, origin.continues) = (run.origin.chain, run.origin.continues);
            origin.sent = run.origin.sent;
            if invocation.caller == Caller::Program {
                invocation.caller = run.given.caller;
            }
        }
        self.commands.start(invocation, origin)
    }

    /// Calls `then` from a later poll, once the ticket has an outcome. With a label, the wait
    /// shows as a job.
    pub(super) fn after(
        &mut self,
        ticket: Ticket,
        label: String,
        done: Option<(u64, u64)>,
        then: impl FnOnce(&mut Context<'_, T>, Result<(), Error>) -> Fallible + 'static,
    ) {
        let (site, id, progress) = (self.site, JobId(self.commands.next_id()), Progress::new());
        if let Some((done, total)) = done {
            progress.report(done, total);
        }
        let then: Continuation = Box::new(move |commands, output| {
            if commands.is_open(site.scope) {
                then(&mut Context::new(commands, site), output.map(drop))
            } else {
                Ok(output.map(drop)?)
            }
        });
        let info = self.job_info(id, label, progress);
        let wait = Wait::Command(ticket);
        self.commands.add_job(Job { info, site, wait, irreversible: false, then });
    }

    fn job_info(&self, id: JobId, label: String, progress: Progress) -> JobInfo {
        let run = self.commands.runs.get(&self.site.run);
        let command = run.map(|run| run.given.id().to_owned()).unwrap_or_default();
        JobInfo { id, label, command, scope: self.site.scope, progress }
    }
}

impl Commands {
    /// The running jobs, oldest first.
    pub fn jobs(&self) -> impl Iterator<Item = &JobInfo> {
        self.jobs.iter().map(|job| &job.info).filter(|info| !info.label.is_empty())
    }

    /// Cancels a job. Its result is dropped, unless its command is
    /// [`irreversible`](super::Declaration::irreversible).
    pub fn cancel(&mut self, id: JobId) {
        let Some(job) = self.jobs.iter().find(|job| job.info.id == id) else { return };
        job.info.progress.cancel();
        match &job.wait {
            Wait::Work if job.irreversible => {}
            Wait::Command(ticket) if ticket.outcome().is_none() => self.cancel_run(&ticket.clone()),
            _ => self.end_job(id, Err(Error::cancelled())),
        }
    }

    fn add_job(&mut self, job: Job) {
        if let Some(run) = self.runs.get_mut(&job.site.run) {
            run.pending += 1;
        }
        self.jobs.push(job);
        self.remote.wake();
    }

    fn end_job(&mut self, id: JobId, output: JobOutput) {
        let Some(index) = self.jobs.iter().position(|job| job.info.id == id) else { return };
        let Job { site, then, .. } = self.jobs.remove(index);
        self.enter(site.run, |commands| then(commands, output));
        self.release(site.run);
    }

    pub(super) fn cancel_run(&mut self, ticket: &Ticket) {
        if self.asking.as_ref().is_some_and(|asking| asking.ticket.is(ticket)) {
            self.answer(None);
        }
        let of_run = |job: &&Job| self.runs.get(&job.site.run).is_some_and(|r| r.ticket.is(ticket));
        let ids: Vec<JobId> = self.jobs.iter().filter(of_run).map(|job| job.info.id).collect();
        ids.into_iter().for_each(|id| self.cancel(id));
    }

    /// [Cancels](Self::cancel) the jobs that pass a test.
    pub fn cancel_jobs(&mut self, doomed: impl Fn(&JobInfo) -> bool) {
        let infos = self.jobs.iter().map(|job| &job.info);
        let ids: Vec<JobId> = infos.filter(|info| doomed(info)).map(|info| info.id).collect();
        ids.into_iter().for_each(|id| self.cancel(id));
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        for job in &self.jobs {
            job.info.progress.cancel();
        }
        self.inbox.try_iter().for_each(Message::abandon);
        let asking = self.asking.iter().map(|asking| &asking.ticket);
        for ticket in self.runs.values().map(|run| &run.ticket).chain(asking) {
            ticket.complete(Err(Error::cancelled()));
        }
    }
}
