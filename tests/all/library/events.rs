//! Events: subscriptions, and bindings to them.

use rowcall::command::{Context, FocusMoved};

use super::toy::{Added, List, NOTHING, Side, Toy, log};

#[test]
fn a_subscriber_hears_who_published_until_its_scope_closes() {
    let mut toy = Toy::new();
    let (side, list) = (toy.side, toy.lists[0]);
    toy.subscribe(side, move |cx: &mut Context<Side>, _: &Added| {
        log(cx.commands, format!("from the list: {}", cx.target() == list))
    });
    toy.add("a");
    assert_eq!(toy.log(), ["from the list: true"]);
    toy.close(side);
    toy.add("b");
    assert_eq!(toy.log(), NOTHING);
}

#[test]
fn a_failing_subscriber_is_reported_and_stops_nobody_else() {
    let mut toy = Toy::new();
    let (side, list) = (toy.side, toy.lists[1]);
    toy.subscribe(side, |_: &mut Context<Side>, _: &Added| panic!("Oops"));
    toy.subscribe(list, |cx: &mut Context<List>, _: &Added| log(cx.commands, "heard"));
    toy.add("a");
    assert_eq!((toy.log(), toy.errors()[0].command()), (vec!["heard".to_owned()], "added"));
}

#[test]
fn moving_the_focus_is_an_event() {
    let mut toy = Toy::new();
    let (side, list) = (toy.side, toy.lists[0]);
    toy.subscribe(side, move |cx: &mut Context<Side>, moved: &FocusMoved| {
        log(cx.commands, format!("{}", (moved.from, moved.to) == (list, side)))
    });
    toy.focus(side);
    toy.focus(side);
    assert_eq!(toy.log(), ["true"]);
}

#[test]
fn a_bound_event_runs_its_command_where_it_happened_if_when_holds() {
    let mut toy = Toy::new();
    assert_eq!(toy.bind(r#"(on: "added", run: "list.take", when: "!empty")"#), NOTHING);
    let second = toy.lists[1];
    toy.publish(second, Added);
    toy.commands.state_mut::<List>(second).unwrap().items = vec!["a".into(), "b".into()];
    toy.publish(second, Added);
    toy.poll();
    assert_eq!((&*toy.items(1), toy.errors()), ("a", vec![]));
}

#[test]
fn a_loop_of_bindings_is_stopped_with_a_message() {
    let mut toy = Toy::new();
    toy.bind(r#"(on: "added", run: "list.add", args: (item: "again"))"#);
    toy.add("a");
    assert_eq!(toy.poll(), None);
    assert_eq!(
        toy.notices(),
        ["Stopped a loop of bindings: `added` runs `list.add`, which leads to `added` again"]
    );
    assert_eq!(toy.items(0).split(' ').count(), 9);
}

#[test]
fn a_loop_of_subscribers_is_stopped_with_an_error() {
    let mut toy = Toy::new();
    let side = toy.side;
    toy.subscribe(side, |cx: &mut Context<Side>, _: &Added| {
        cx.commands.publish(cx.scope(), Added);
        Ok(())
    });
    toy.publish(side, Added);
    assert!(toy.errors()[0].to_string().contains("without end"));
}

struct Counted(usize);

impl rowcall::command::Event for Counted {
    const NAME: &'static str = "counted";
    const PAYLOAD: &'static [&'static str] = &["count"];

    fn payload(&self, _: &str) -> Option<String> {
        Some(self.0.to_string())
    }
}

#[test]
fn a_binding_passes_on_an_events_payload() {
    let mut toy = Toy::new();
    toy.declare_event::<Counted>();
    let binding =
        r#"(on: "counted", run: "list.add", args: (item: "n${count}", times: "${count}"))"#;
    assert!(
        toy.bind(&binding.replace("n${count}", "${cuont}"))[0].ends_with("did you mean `count`?")
    );
    assert_eq!(toy.bind(binding).len(), 0);
    let list = toy.lists[0];
    toy.publish(list, Counted(2));
    toy.poll();
    assert_eq!(toy.items(0), "n2 n2");
}
