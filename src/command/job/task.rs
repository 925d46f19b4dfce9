//! Jobs that are futures, which the program runs on an executor of its choice.

use std::any::Any;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::Poll;

use super::{JobId, JobOutput, Progress};
use crate::command::commands::Message;
use crate::command::error::guard;
use crate::command::{Context, Error, Fallible, Remote, Scope};

/// The work of a job, as a future to give to an executor. It is `Send` if `F` is. Dropping it
/// cancels the job. See [`Context::task`].
#[must_use = "give it to an executor, or the job is cancelled"]
pub struct Task<F> {
    /// `None` once it has ended.
    work: Option<Pin<Box<F>>>,
    id: JobId,
    progress: Progress,
    remote: Remote,
    /// False while a debounce lasts.
    is_due: Arc<AtomicBool>,
    irreversible: bool,
}

impl<F> Task<F> {
    fn end(&mut self, output: JobOutput) {
        if self.work.take().is_some() {
            self.remote.post(Message::JobDone(self.id, output));
        }
    }
}

impl<R: Send + 'static, F: Future<Output = Fallible<R>>> Future for Task<F> {
    type Output = ();

    fn poll(self: Pin<&mut Self>, context: &mut std::task::Context<'_>) -> Poll<()> {
        let task = self.get_mut();
        let Some(work) = &mut task.work else { return Poll::Ready(()) };
        task.progress.swap_waker(Some(context.waker().clone()));
        let is_due = task.is_due.load(SeqCst);
        let polled = guard(|| {
            if !(task.irreversible && is_due) {
                task.progress.check()?;
            }
            match if is_due { work.as_mut().poll(context) } else { Poll::Pending } {
                Poll::Ready(result) => Ok(Some(Box::new(result?) as Box<dyn Any + Send>)),
                Poll::Pending => Ok(None),
            }
        });
        let Some(output) = polled.transpose() else { return Poll::Pending };
        let is_cancelled = task.progress.is_cancelled();
        task.end(output.map_err(|error| if is_cancelled { Error::cancelled() } else { error }));
        Poll::Ready(())
    }
}

impl<F> Drop for Task<F> {
    fn drop(&mut self) {
        self.end(Err(Error::cancelled()));
    }
}

impl<T: Scope> Context<'_, T> {
    /// As [`spawn`](Self::spawn), for work that is a future. Give the [`Task`] to any executor:
    /// `tokio::spawn(task)`, or `wasm_bindgen_futures::spawn_local(task)`. Cancelling the job drops
    /// the future, unless the command is [`irreversible`](crate::command::Declaration::irreversible).
    pub fn task<R: Send + 'static, F: Future<Output = Fallible<R>>>(
        &mut self,
        label: impl Into<String>,
        work: impl FnOnce(Progress) -> F,
        apply: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static,
    ) -> Task<F> {
        let (id, progress) = (JobId(self.commands.next_id()), Progress::new());
        let run = self.commands.runs.get(&self.site.run);
        let task = Task {
            work: Some(Box::pin(work(progress.clone()))),
            id,
            progress: progress.clone(),
            remote: self.commands.remote(),
            is_due: Arc::default(),
            irreversible: run
                .and_then(|run| run.declaration.as_ref())
                .is_some_and(|it| it.irreversible),
        };
        let (info, is_due) =
            (self.job_info(id, label.into(), progress.clone()), task.is_due.clone());
        let begin = Box::new(move |_: &_| {
            is_due.store(true, SeqCst);
            progress.wake();
        });
        self.begin_job(info, begin, apply);
        task
    }
}
