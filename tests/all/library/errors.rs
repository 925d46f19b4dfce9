//! Every failure reaches an error handler.

use rowcall::command::standard::OpenPalette;
use rowcall::command::{Context, ErrorKind, Fallible, Invocation, Window};

use super::toy::{List, Step, Take, Toy, log, note};

rowcall::command! {
    /// Fails in some way.
    struct Fail("toy.fail", "Fail") {
        /// How.
        how: String,
    }
}

fn fail(cx: &mut Context<Window>, fail: Fail) -> Fallible {
    match &*fail.how {
        "error" => Err("It broke".into()),
        "panic" => panic!("It blew up"),
        "job error" => cx.spawn("Job", |_| Err("The job broke".into()), |_, ()| Ok(())),
        "job panic" => cx.spawn("Job", |_| panic!("The job blew up"), |_, ()| Ok(())),
        "apply" => cx.spawn("Job", |_| Ok(()), |_, ()| Err("Applying broke".into())),
        "forward" => cx.forward(Take { count: 9 }),
        _ => cx.forward(fail),
    }
}

const FAILURES: [(&str, ErrorKind, &str); 7] = [
    ("error", ErrorKind::Failed, "It broke"),
    ("panic", ErrorKind::Panicked, "Internal error: It blew up"),
    ("job error", ErrorKind::Failed, "The job broke"),
    ("job panic", ErrorKind::Panicked, "Internal error: The job blew up"),
    ("apply", ErrorKind::Failed, "Applying broke"),
    ("forward", ErrorKind::Disabled, "Too few items"),
    ("for ever", ErrorKind::Failed, "Stopped: commands or events call one another without end"),
];

#[test]
fn each_failure_reaches_the_central_handler_once_and_the_caller() {
    let mut toy = Toy::new();
    toy.handle(fail);
    for (how, kind, message) in FAILURES {
        let error = toy.run(Fail { how: how.into() }).unwrap_err();
        assert_eq!(
            (error.kind(), error.command(), &*error.to_string()),
            (kind, "toy.fail", message)
        );
        assert_eq!(toy.errors(), [error]);
    }
    assert_eq!(toy.run(Step {}), Ok(()));
}

#[test]
fn a_handlers_own_error_handler_takes_the_place_of_the_central_one() {
    let mut toy = Toy::new();
    toy.handle(fail).on_error(|commands, error| log(commands, error.to_string()).unwrap());
    for (how, _, message) in &FAILURES[..6] {
        toy.run(Fail { how: (*how).into() }).unwrap_err();
        assert_eq!((toy.log(), toy.errors()), (vec![(*message).to_owned()], vec![]));
    }
}

#[test]
fn unknown_and_unhandled_commands_are_reported() {
    let mut toy = Toy::new();
    toy.declare::<Fail>();
    toy.dispatch(Invocation::new("rows.srot"));
    toy.dispatch(Invocation::of::<Fail>());
    toy.dispatch(Invocation::of::<OpenPalette>());
    let errors: Vec<_> = toy.errors().iter().map(|e| format!("{:?}: {e}", e.kind())).collect();
    assert_eq!(
        errors,
        [
            "UnknownCommand: unknown command `rows.srot`; did you mean `rows.sort`?",
            "NoHandler: Not available here",
            "NoHandler: This command needs a window",
        ]
    );
}

#[test]
fn a_panic_in_can_execute_disables_and_one_in_a_flag_is_false() {
    let mut toy = Toy::new();
    toy.handle(fail).can(|_| panic!("Oops"));
    assert_eq!(toy.status(&Invocation::of::<Fail>()).reason(), Some("Internal error: Oops"));
    toy.flag::<List>("broken", |_| panic!("Oops"));
    toy.bind(&note("a", "false", "!broken"));
    assert_eq!(toy.pressed("a"), ["false"]);
}

#[test]
fn an_error_handler_that_panics_or_fails_again_does_not_end_the_program() {
    let mut toy = Toy::new();
    toy.on_error(|_, _| panic!("Oops"));
    assert_eq!(toy.run(Take { count: 1 }).unwrap_err().kind(), ErrorKind::Disabled);
    toy.on_error(|commands, _| drop(commands.dispatch(Take { count: 1 })));
    assert_eq!(toy.run(Take { count: 1 }).unwrap_err().kind(), ErrorKind::Disabled);
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
}
