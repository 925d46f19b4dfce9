//! Jobs: progress, cancelling, second invocations and tickets.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::task::{Poll, Wake, Waker};
use std::time::Duration;

use rowcall::command::{
    Commands, Context, Declaration, ErrorKind, Invocation, Progress, Rerun, Ticket, Window,
};

use super::toy::{List, Step, Toy, log};

rowcall::command! {
    /// Adds an item, as a job.
    struct Fetch("toy.fetch", "Fetch") {
        /// The item.
        item: String,
    }
}

fn toy(declare: impl FnOnce(Declaration) -> Declaration) -> Toy {
    let mut toy = Toy::new();
    toy.amend::<Fetch>(declare);
    toy.handle(|list: &mut Context<List>, fetch: Fetch| {
        let work = |progress: &Progress| {
            progress.report(1, 4);
            Ok(fetch.item)
        };
        list.spawn("Fetching", work, |list, item| {
            list.items.push(item);
            Ok(())
        })
    });
    toy
}

fn fetch(toy: &mut Toy, item: &str) -> Ticket {
    toy.dispatch(Fetch { item: item.into() })
}

fn failure(ticket: &Ticket) -> Option<ErrorKind> {
    Some(ticket.outcome()?.err()?.kind())
}

#[test]
fn a_job_shows_progress_and_is_applied_only_by_a_poll() {
    let mut toy = toy(|fetch| fetch);
    let ticket = fetch(&mut toy, "a");
    let job = toy.jobs().next().unwrap().clone();
    assert_eq!((&*job.label, job.scope, job.fraction()), ("Fetching", toy.lists[0], None));
    toy.runtime.run_jobs();
    assert_eq!((job.fraction(), &*toy.items(0), ticket.outcome()), (Some(0.25), "", None));
    toy.poll();
    assert_eq!((toy.jobs().count(), &*toy.items(0), ticket.outcome()), (0, "a", Some(Ok(()))));
}

#[test]
fn a_cancelled_job_changes_nothing_even_if_its_work_is_done() {
    let mut toy = toy(|fetch| fetch);
    let ticket = fetch(&mut toy, "a");
    toy.runtime.run_jobs();
    toy.dispatch(Invocation::new("jobs.cancel"));
    toy.poll();
    assert_eq!((failure(&ticket), &*toy.items(0)), (Some(ErrorKind::Cancelled), ""));
    assert_eq!(toy.errors(), []);
}

#[test]
fn an_irreversible_job_that_succeeded_is_applied_despite_cancelling() {
    let mut toy = toy(Declaration::irreversible);
    let ticket = fetch(&mut toy, "a");
    toy.runtime.run_jobs();
    toy.dispatch(Invocation::new("jobs.cancel"));
    assert_eq!((toy.wait(&ticket), &*toy.items(0)), (Ok(()), "a"));
}

#[test]
fn by_default_a_second_invocation_is_refused_in_that_scope_alone() {
    let mut toy = toy(|fetch| fetch);
    fetch(&mut toy, "a");
    let status = toy.status(&Invocation::of::<Fetch>());
    assert_eq!((status.is_busy(), status.reason()), (true, Some("Still running")));
    assert_eq!(failure(&fetch(&mut toy, "b")), Some(ErrorKind::Disabled));
    let other = Invocation::of::<Fetch>().with("item", "c").at(toy.lists[1]);
    toy.dispatch(other);
    toy.finish_jobs();
    assert_eq!((&*toy.items(0), &*toy.items(1)), ("a", "c"));
}

#[test]
fn restart_cancels_the_first_and_alongside_keeps_it() {
    for (rerun, first, items) in
        [(Rerun::Restart, Some(ErrorKind::Cancelled), "b"), (Rerun::Alongside, None, "a b")]
    {
        let mut toy = toy(|fetch| fetch.rerun(rerun));
        let ticket = fetch(&mut toy, "a");
        fetch(&mut toy, "b");
        toy.finish_jobs();
        assert_eq!((failure(&ticket), &*toy.items(0)), (first, items));
    }
}

#[test]
fn debounce_works_only_after_a_pause() {
    let ms = Duration::from_millis;
    let mut toy = toy(|fetch| fetch.rerun(Rerun::Debounce(ms(100))));
    for item in ["a", "ab", "abc"] {
        fetch(&mut toy, item);
        toy.runtime.advance(ms(70));
        assert_eq!((toy.poll(), toy.runtime.run_jobs()), (Some(ms(30)), 0));
    }
    toy.runtime.advance(ms(30));
    assert_eq!((toy.poll(), toy.runtime.run_jobs()), (None, 1));
    toy.run(Step {}).unwrap();
    assert_eq!(toy.items(0), "abc");
    toy.run(Fetch { item: "blocked".into() }).unwrap();
    assert_eq!(toy.items(0), "abc blocked");
}

#[test]
fn closing_a_scope_cancels_its_jobs_and_no_others() {
    let mut toy = toy(|fetch| fetch);
    let [first, second] = toy.lists;
    let ticket = fetch(&mut toy, "a");
    toy.dispatch(Invocation::of::<Fetch>().with("item", "b").at(second));
    toy.close(first);
    assert_eq!((failure(&ticket), toy.jobs().count()), (Some(ErrorKind::Cancelled), 1));
    toy.finish_jobs();
    assert_eq!(toy.items(1), "b");
}

#[test]
fn a_ticket_can_be_awaited() {
    struct Count(AtomicUsize);
    impl Wake for Count {
        fn wake(self: Arc<Self>) {
            self.0.fetch_add(1, Relaxed);
        }
    }
    let (mut toy, wakes) = (toy(|fetch| fetch), Arc::new(Count(0.into())));
    let ticket = fetch(&mut toy, "a");
    let (mut future, waker) = (pin!(async { ticket.await.is_ok() }), Waker::from(wakes.clone()));
    let mut context = std::task::Context::from_waker(&waker);
    assert_eq!(future.as_mut().poll(&mut context), Poll::Pending);
    toy.finish_jobs();
    assert_eq!((wakes.0.load(Relaxed), future.poll(&mut context)), (1, Poll::Ready(true)));
}

#[test]
fn a_handler_goes_on_after_another_commands_job() {
    let mut toy = toy(|fetch| fetch);
    toy.handle(|list: &mut Context<List>, _: Step| {
        list.forward_then(Fetch { item: "a".into() }, |list, outcome| {
            log(list.commands, format!("{outcome:?} {:?}", list.items))
        })
    });
    let ticket = toy.dispatch(Step {});
    assert_eq!(ticket.outcome(), None);
    toy.wait(&ticket).unwrap();
    assert_eq!(toy.log(), ["Ok(()) [\"a\"]"]);
}

#[test]
fn on_real_threads_a_job_sees_that_it_is_cancelled() {
    let (mut commands, (say, heard)) = (Commands::new(), channel());
    commands.handle(move |cx: &mut Context<Window>, _: Step| {
        let say = say.clone();
        let work = move |progress: &Progress| {
            say.send("begun")?;
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
            Ok(say.send("stopped")?)
        };
        cx.spawn("Spinning", work, |_, ()| Ok(()))
    });
    commands.dispatch(Step {});
    assert_eq!(heard.recv(), Ok("begun"));
    drop(commands);
    assert_eq!(heard.recv(), Ok("stopped"));
}
