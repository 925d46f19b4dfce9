//! What a caller gets back: values and errors, from handlers, jobs and futures.

use std::cell::RefCell;
use std::num::ParseIntError;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Waker;

use rowcall::command::{Caller, Commands, Context, ErrorKind, Invocation, Ticket, Window};

use super::toy::{Note, Step, Toy};

rowcall::command! {
    /// Reads a number.
    struct Parse("toy.parse", "Parse") {
        /// The digits.
        text: String,
    }
}

fn parse(text: &str) -> Parse {
    Parse { text: text.to_owned() }
}

#[test]
fn a_ticket_yields_the_value_of_a_job_through_a_forward() {
    let mut toy = Toy::new();
    toy.handle(|cx: &mut Context<Window>, it: Parse| {
        cx.spawn(
            "Parsing",
            move |_| Ok(it.text.parse::<u8>()?),
            |cx, number| cx.reply(vec![number]),
        )
    });
    toy.handle(|cx: &mut Context<Window>, it: Note| cx.forward(parse(&it.text)));
    let ticket = toy.remote().dispatch(Note { text: "7".into() });
    assert_eq!(ticket.json(), None);
    toy.wait(&ticket).unwrap();
    assert_eq!((ticket.value(), ticket.value::<String>()), (Some(vec![7_u8]), None));
    assert_eq!(ticket.json(), Some(serde_json::json!([7])));

    let error = toy.run(Note { text: "x".into() }).unwrap_err();
    assert_eq!(error.downcast_ref::<ParseIntError>(), "x".parse::<u8>().err().as_ref());
    assert!(error.downcast_ref::<std::io::Error>().is_none());
}

#[test]
fn a_failure_has_no_value_and_a_dropped_system_ends_its_tickets() {
    let mut toy = Toy::new();
    toy.handle(|cx: &mut Context<Window>, _: Parse| cx.reply(1).and(Err("No".into())));
    assert_eq!(toy.dispatch(parse("")).json(), None);
    let remote = toy.remote();
    let early = remote.dispatch(Step {});
    drop(toy);
    for ticket in [early, remote.dispatch(Step {})] {
        assert_eq!(ticket.outcome().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn with_no_window_every_caller_is_a_script() {
    let mut toy = Toy::new();
    toy.handle(|cx: &mut Context<Window>, _: Step| cx.reply(format!("{:?}", cx.caller())));
    for (caller, seen) in
        [(Caller::Key, "Script"), (Caller::Program, "Script"), (Caller::Event, "Event")]
    {
        assert_eq!(toy.dispatch(Invocation::of::<Step>().by(caller)).json().unwrap(), seen);
    }
}

#[test]
fn waiting_for_state_that_is_not_lent_fails_and_does_not_hang() {
    let mut toy = Toy::new();
    toy.handle_with(|number: &mut u8, it: Parse| {
        *number = it.text.parse()?;
        Ok(())
    });
    assert!(toy.run(parse("1")).unwrap_err().to_string().contains("run_with"));
    let mut number = 0_u8;
    toy.run_with(&mut number, parse("2")).unwrap();
    assert_eq!(number, 2);
}

type Executor = Rc<RefCell<Vec<Pin<Box<dyn Future<Output = ()> + Send>>>>>;

/// A toy whose Parse is a future that waits for a Step of another system.
fn with_futures() -> (Toy, Toy, Executor, Ticket) {
    let (mut toy, other, executor) = (Toy::new(), Toy::new(), Executor::default());
    let (remote, tasks) = (other.remote(), executor.clone());
    toy.handle(move |cx: &mut Context<Window>, it: Parse| {
        let step = remote.dispatch(Step {});
        let work = |_| async move {
            step.await?;
            Ok(it.text.parse::<u8>()?)
        };
        tasks.borrow_mut().push(Box::pin(cx.task("Parsing", work, |cx, number| cx.reply(number))));
        Ok(())
    });
    let ticket = toy.dispatch(parse("5"));
    (toy, other, executor, ticket)
}

fn turn(executor: &Executor, commands: &mut Commands) {
    let mut context = std::task::Context::from_waker(Waker::noop());
    executor.borrow_mut().retain_mut(|task| task.as_mut().poll(&mut context).is_pending());
    commands.poll();
}

#[test]
fn a_future_is_a_job_on_the_programs_executor() {
    let (mut toy, mut other, executor, ticket) = with_futures();
    turn(&executor, &mut toy);
    assert!(toy.status(&parse("5").into()).is_busy());
    other.poll();
    turn(&executor, &mut toy);
    assert_eq!((ticket.value(), toy.jobs().count()), (Some(5_u8), 0));
}

#[test]
fn cancelling_ends_the_future_and_dropping_the_future_ends_the_job() {
    let (mut toy, _other, executor, _) = with_futures();
    turn(&executor, &mut toy);
    toy.cancel_jobs(|_| true);
    turn(&executor, &mut toy);
    assert!(executor.borrow().is_empty());

    let (mut toy, _other, executor, ticket) = with_futures();
    executor.borrow_mut().clear();
    assert_eq!(toy.wait(&ticket).unwrap_err().kind(), ErrorKind::Cancelled);
}
