//! Preview, bubbling, targets and can-execute.

use std::rc::Rc;

use rowcall::command::standard::{Copy, Delete};
use rowcall::command::{CanExecute, Context, ErrorKind, Invocation, Scope, Window};

use super::toy::{Add, Clear, List, Lock, NOTHING, Shelf, Step, Take, Toy, log};

#[test]
fn instances_share_no_state_and_a_target_overrides_the_focus() {
    let mut toy = Toy::new();
    let [first, second] = toy.lists;
    toy.add("a");
    toy.run(Invocation::of::<Add>().with("item", "b").at(second)).unwrap();
    assert_eq!((&*toy.items(0), &*toy.items(1), toy.focused()), ("a", "b", first));
    assert_eq!(Toy::new().items(0), "");
}

#[test]
fn the_nearest_handler_decides_unless_it_passes() {
    let mut toy = Toy::new();
    toy.add("a");
    toy.enter_field();
    assert_eq!(toy.status(&Clear {}.into()).handler(), Some(toy.lists[0]));
    toy.run(Clear {}).unwrap();
    assert_eq!((&*toy.items(0), toy.log()), ("", vec![]));
    assert_eq!(toy.status(&Clear {}.into()).handler(), Some(toy.shelf));
    toy.run(Clear {}).unwrap();
    assert_eq!(toy.log(), ["shelf cleared"]);
}

#[test]
fn disabled_stops_the_walk() {
    let mut toy = Toy::new();
    toy.enter_field();
    let error = toy.run(Invocation::of::<Delete>()).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::Disabled, "There is no text to delete")
    );
    assert_eq!(toy.log(), NOTHING);
}

#[test]
fn can_execute_depends_on_the_arguments_and_is_never_stale() {
    let mut toy = Toy::new();
    toy.add("a");
    assert!(toy.status(&Take { count: 1 }.into()).is_enabled());
    assert_eq!(toy.status(&Take { count: 2 }.into()).reason(), Some("Too few items"));
    assert_eq!(toy.run(Take { count: 2 }).unwrap_err().kind(), ErrorKind::Disabled);
    toy.add("b");
    assert_eq!(toy.run(Take { count: 2 }), Ok(()));
}

#[test]
fn the_first_test_that_does_not_answer_enabled_decides() {
    let mut toy = Toy::new();
    toy.handle(|_: &mut Context<List>, _: Step| Ok(()))
        .can(|_| CanExecute::Enabled)
        .can(|list| CanExecute::when(!list.items.is_empty(), "Second"))
        .can(|_| CanExecute::Pass);
    assert_eq!(toy.status(&Step {}.into()).reason(), Some("Second"));
    toy.add("a");
    assert_eq!(toy.status(&Step {}.into()).handler(), Some(toy.root()));
}

#[test]
fn a_toggle_reports_checked_and_a_veto_gives_its_reason() {
    let mut toy = Toy::new();
    assert_eq!(toy.status(&Step {}.into()).checked(), None);
    assert_eq!(toy.status(&Lock {}.into()).checked(), Some(false));
    toy.run(Lock {}).unwrap();
    assert_eq!(toy.status(&Lock {}.into()).checked(), Some(true));
    let error = toy.run(Add { item: "a".into(), times: 1 }).unwrap_err();
    assert_eq!((&*error.to_string(), &*toy.items(0)), ("Unlock the shelf", ""));

    toy.veto::<Window>(|_, command| command.has_tag("edits").then(|| "The root is first".into()));
    assert_eq!(toy.status(&Take { count: 0 }.into()).reason(), Some("The root is first"));
}

#[test]
fn preview_runs_from_the_root_down_and_only_for_enabled_commands() {
    let mut toy = Toy::new();
    toy.prepare::<List>(|cx, command, _| log(cx.commands, format!("list sees {}", command.id())));
    toy.prepare::<Shelf>(|cx, _, _| log(cx.commands, "shelf"));
    toy.run(Step {}).unwrap();
    assert_eq!(toy.log(), ["shelf", "list sees toy.step", "step"]);
    toy.run(Take { count: 1 }).unwrap_err();
    assert_eq!(toy.log(), NOTHING);

    toy.prepare::<Window>(|_, _, _| Err("Not now".into()));
    assert_eq!(toy.run(Step {}).unwrap_err().to_string(), "Not now");
    assert_eq!(toy.log(), NOTHING);
}

#[test]
fn a_preview_that_closes_the_target_routes_on_from_its_parent() {
    let mut toy = Toy::new();
    let field = toy.field;
    toy.enter_field();
    toy.press("a primary+a").unwrap();
    toy.prepare::<List>(move |cx, _, _| {
        cx.commands.close(field);
        Ok(())
    });
    toy.run(Invocation::of::<Copy>()).unwrap();
    assert_eq!(toy.log(), ["list copied"]);
}

#[test]
fn a_side_panel_routes_through_a_list_until_that_closes() {
    let mut toy = Toy::new();
    let (side, list) = (toy.side, toy.lists[1]);
    toy.focus(side);
    assert_eq!(toy.run(Clear {}).unwrap_err().kind(), ErrorKind::NoHandler);
    toy.route_through(side, Some(list));
    toy.route_through(list, Some(side));
    assert_eq!(toy.route(side).collect::<Vec<_>>(), [side, list, toy.shelf, toy.root()]);
    toy.add("a");
    assert_eq!(toy.items(1), "a");
    toy.close(list);
    assert_eq!(toy.route(side).collect::<Vec<_>>(), [side, toy.root()]);
}

#[test]
fn closing_frees_the_state_inside_and_keys_still_work() {
    struct Holder(#[expect(dead_code)] Rc<()>);
    impl Scope for Holder {
        const NAME: &'static str = "holder";
    }
    let (mut toy, held) = (Toy::new(), Rc::new(()));
    let (list, shelf) = (toy.lists[0], toy.shelf);
    toy.open(list, Holder(held.clone()));
    toy.handle(|shelf: &mut Context<Shelf>, _: Lock| {
        shelf.commands.close(shelf.scope());
        shelf.locked = true;
        Ok(())
    });
    toy.run(Lock {}).unwrap();
    assert_eq!(
        (Rc::strong_count(&held), toy.is_open(shelf), toy.focused()),
        (1, false, toy.root())
    );
    assert_eq!(toy.pressed("ctrl+s"), ["step"]);
    let error = toy.run(Invocation::of::<Step>().at(list)).unwrap_err();
    assert_eq!(error.to_string(), "Its panel has been closed");
}

#[test]
fn another_thread_sends_an_invocation_and_wakes_the_program() {
    let (mut toy, (woken, wakes)) = (Toy::new(), std::sync::mpsc::channel());
    toy.set_waker(move || woken.send(()).unwrap());
    let remote = toy.remote();
    std::thread::spawn(move || remote.send(Step {})).join().unwrap();
    assert_eq!((wakes.try_iter().count(), toy.log()), (1, vec![]));
    toy.poll();
    assert_eq!(toy.log(), ["step"]);
}

#[test]
fn a_handler_for_one_scope_comes_before_that_of_its_type_and_ends_with_it() {
    use super::toy::{List, log};
    use rowcall::command::{CanExecute, Context, standard::Copy};

    let (mut toy, kept) = (Toy::new(), std::rc::Rc::new(()));
    let ([first, second], held) = (toy.lists, kept.clone());
    toy.handle_at(first, move |cx: &mut Context<List>, _: Copy| {
        log(cx.commands, format!("{held:?}"))
    })
    .can(|list| CanExecute::or_pass(list.items.is_empty()));
    assert_eq!(toy.pressed("primary+c"), ["()"]);
    toy.add("a");
    assert_eq!(toy.pressed("primary+c"), ["list copied"]);
    toy.focus(second);
    assert_eq!(toy.pressed("primary+c"), ["list copied"]);
    toy.close(first);
    assert_eq!(std::rc::Rc::strong_count(&kept), 1);
}
