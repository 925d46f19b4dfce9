//! A whole invocation on one line of the palette, and values with a grammar of their own.

use rowcall::command::{Assist, Context, Invocation, Kind, Param, Route, SavePath, Window};

use super::toy::{NOTHING, Toy, log};
use super::window::App;

/// Words with spaces between them, each `één` or `two`.
struct Words(String);

impl Param for Words {
    fn kind() -> Kind {
        Kind::Custom("words")
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        let unknown = text.split(' ').find(|word| !["één", "two"].contains(word));
        unknown.map_or(Ok(Self(text.to_owned())), |word| Err(format!("unknown word `{word}`")))
    }

    fn to_text(&self) -> String {
        self.0.clone()
    }

    fn assist(typed: &str, caret: usize, _: &Route<'_>) -> Option<Assist> {
        let start = typed[..caret].rfind(' ').map_or(0, |space| space + 1);
        let assist = Assist::default().offer(start..caret, vec!["één".into(), "two".into()]);
        // A range that is past the end, and starts inside a letter, must do no harm.
        Some(assist.hint(format!("A word from byte {start}")).fault_at(1..999))
    }
}

rowcall::command! {
    /// Logs words.
    struct Say("toy.say", "Say") {
        /// The words.
        words: Words,
    }

    /// Logs a path.
    struct Write("toy.write", "Write") {
        /// Where to.
        path: SavePath,
    }
}

fn app() -> App {
    let mut toy = Toy::reporting();
    toy.handle(|cx: &mut Context<Window>, it: Say| log(cx.commands, it.words.0));
    toy.handle(|cx: &mut Context<Window>, _: Write| log(cx.commands, "written"));
    App::of(toy)
}

fn typed(app: &App) -> String {
    app.text_field(app.keyboard()).unwrap().get()
}

#[test]
fn a_line_runs_and_asks_only_for_what_is_missing() {
    let mut app = app();
    assert_eq!(
        app.keys("F1").type_text("toy.note text='Ada King'").keys("Enter").log(),
        ["Ada King"]
    );
    app.keys("F1").type_text("list.add times=2").keys("Enter 'x Enter");
    assert_eq!((&*app.items(0), app.overlay()), ("x x", None));
}

#[test]
fn tab_completes_the_id_then_names_then_values() {
    let mut app = app();
    assert_eq!(app.keys("F1 'rows.so Tab").entries(), ["column", "order"]);
    assert_eq!(app.keys("'or Tab").entries(), ["ascending", "descending"]);
    assert_eq!(app.keys("'des Tab").entries(), ["column"]);
    assert_eq!(typed(app.keys("Tab ArrowDown Enter")), "rows.sort order=descending column=length ");
    assert_eq!(app.alerts(), NOTHING);
}

#[test]
fn a_fault_is_told_in_place_and_nothing_runs() {
    let mut app = app();
    for (line, fault) in [
        ("list.add item=a tmes=2", "`list.add` has no parameter `tmes`; did you mean `times`?"),
        ("list.add item=a item=b", "`item` is given twice"),
        ("list.add item=a b", "`b` is not NAME=VALUE"),
        ("list.add item='é", "the quote ' is not closed"),
        (
            "list.add item=a times=x",
            "`times`: `x` is not a whole number from 0 up, or is too large",
        ),
    ] {
        assert_eq!(app.keys("F1").type_text(line).keys("Enter").alerts(), [fault]);
        assert_eq!(app.keys("Escape").items(0), "");
    }
    assert_eq!(app.recent_lines(), NOTHING);
}

#[test]
fn no_start_of_a_line_and_no_place_of_the_caret_fails() {
    let mut app = app();
    let line = r#"toy.say words="één t"'w'\ $'\u00e9\q' é= =é"#;
    app.keys("F1");
    line.chars().for_each(|letter| _ = app.type_text(&letter.to_string()));
    line.chars().for_each(|_| _ = app.keys("ArrowLeft"));
    assert_eq!(typed(&app), line);
    assert_eq!(app.keys("Escape").alerts(), NOTHING);
}

#[test]
fn up_calls_back_the_lines_that_begin_as_typed() {
    let mut app = app();
    for line in ["toy.note text=1", "list.add item=a", "toy.note text=2", "toy.note text=1"] {
        app.keys("F1").type_text(line).keys("Enter");
    }
    assert_eq!(typed(app.keys("F1 ArrowUp")), "toy.note text=1");
    assert_eq!(typed(app.keys("ArrowUp ArrowUp ArrowUp")), "list.add item=a");
    assert_eq!(typed(app.keys("ArrowDown ArrowDown ArrowDown")), "");
    assert_eq!(typed(app.keys("'list.add_ ArrowUp")), "list.add item=a");
    assert_eq!(app.keys("Enter").items(0), "a a");
}

#[test]
fn a_line_asks_before_it_replaces_a_file() {
    let (mut app, file) = (app(), tempfile::NamedTempFile::new().unwrap());
    let line = Invocation::from(Write { path: SavePath(file.path().to_owned()) }).to_string();
    assert_eq!(app.keys("F1").type_text(&line).keys("Enter").log(), NOTHING);
    assert!(app.alerts()[0].ends_with("exists. Enter again replaces it."));
    assert_eq!(app.keys("Enter").log(), ["written"]);
}

#[test]
fn a_value_with_a_grammar_is_completed_word_by_word() {
    let mut app = app();
    app.keys("F1 'say Enter").type_text("één t");
    assert_eq!((app.entries(), app.shows("A word from byte 6")), (vec!["two".to_owned()], true));
    assert_eq!(app.keys("Tab '_x").alerts(), ["unknown word `x`"]);
    assert_eq!(app.keys("Backspace ArrowDown Enter Enter").log(), ["één two één"]);
    app.keys("F1").type_text("toy.say words=t").keys("Tab '_t Tab");
    assert_eq!(typed(&app), r#"toy.say words="two two""#);
    assert_eq!(app.keys("Enter").log(), ["two two"]);
}
