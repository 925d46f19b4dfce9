//! A count before a key: given to a parameter, or as so many runs.

use rowcall::command::{Context, MacroEnded, MacroStarted, Window};

use super::toy::{NOTHING, Take, Toy, log};

fn counting() -> Toy {
    let mut toy = Toy::new();
    toy.amend::<Take>(|it| it.count("count"));
    let digit = |n| format!(r#"(keys: "{n}", run: "keys.count", args: (digit: {n})),"#);
    let keys = r#"
        (keys: "ctrl+u", run: "keys.count"),
        (keys: "a", run: "list.add", args: (item: "a")),
        (keys: "t t", run: "list.take", args: (count: 2)),
        (keys: "s", run: "rows.sort", args: (column: "name", order: "ascending")),
        (keys: ".", run: "command.repeat"),
    "#;
    assert_eq!(toy.bind(&((0..10).map(digit).collect::<String>() + keys)), NOTHING);
    let root = toy.root();
    toy.subscribe(root, |cx: &mut Context<Window>, _: &MacroStarted| log(cx.commands, "("));
    toy.subscribe(root, |cx: &mut Context<Window>, _: &MacroEnded| log(cx.commands, ")"));
    toy
}

#[test]
fn a_count_goes_to_the_named_parameter_and_multiplies_what_the_binding_gives() {
    let mut toy = counting();
    toy.add("a b c d e f g h i j");
    assert_eq!((toy.pressed("3 ctrl+t"), &*toy.items(0)), (vec![], "a b c d e f g"));
    assert_eq!((toy.pressed("2 t t ctrl+t"), &*toy.items(0)), (vec![], "a b"));
}

#[test]
fn any_other_command_is_repeated_between_the_events_that_make_one_undo_step() {
    let mut toy = counting();
    assert_eq!(toy.pressed("2 ctrl+s ctrl+s"), ["(", "step", "step", ")", "step"]);
    toy.press("1 2 0 a").unwrap();
    toy.poll();
    assert_eq!((toy.list_mut().items.len(), toy.log().concat()), (120, "()".to_owned()));
    toy.press("ctrl+u ctrl+u a .").unwrap();
    assert_eq!(toy.list_mut().items.len(), 152);
}

#[test]
fn each_run_waits_for_the_job_of_the_one_before() {
    let mut toy = counting();
    assert_eq!(toy.pressed("2 s"), ["("]);
    toy.finish_jobs();
    assert_eq!(toy.log(), NOTHING);
    toy.finish_jobs();
    assert_eq!((toy.log().concat(), toy.errors()), (")".to_owned(), vec![]));
}

#[test]
fn escape_or_a_key_with_no_binding_drops_the_count() {
    let mut toy = counting();
    for keys in ["5 escape ctrl+s", "5 z ctrl+s", "5 t z ctrl+s", "0 ctrl+s ctrl+s"] {
        assert_eq!(toy.pressed(keys), ["step"], "{keys}");
    }
}

#[test]
fn a_count_that_is_too_large_runs_nothing() {
    let mut toy = counting();
    assert_eq!(toy.pressed("1 0 0 0 1 ctrl+s"), NOTHING);
    toy.press(&"9 ".repeat(11)).unwrap();
    let errors: Vec<String> = toy.errors().iter().map(ToString::to_string).collect();
    assert_eq!(errors, ["A command can run 1 to 10000 times", "A count has at most ten digits"]);
}

#[cfg(feature = "egui")]
#[test]
fn the_pending_count_is_shown() {
    let mut app = super::window::App::of(counting());
    assert_eq!(app.keys("'12").names(egui::Role::Status), ["12 ×"]);
    assert_eq!(app.keys("'t").pause(500).names(egui::Role::Status), ["12 ×"]);
    assert_eq!(app.keys("Escape").names(egui::Role::Status), NOTHING);
}
