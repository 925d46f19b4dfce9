//! Macros: recording, playing, parameters and files.

use std::fs;

use rowcall::command::{Context, ErrorKind, Invocation, MacroEnded, MacroStarted, Window};
use tempfile::TempDir;

use super::toy::{NOTHING, Sort, Step, Toy, fixture, log};

struct Macros {
    toy: Toy,
    folder: TempDir,
}

impl Macros {
    fn new() -> Self {
        let mut macros = Self { toy: Toy::new(), folder: TempDir::new().unwrap() };
        macros.toy.load_macros(macros.folder.path());
        macros
    }

    /// Writes a macro, reloads, and gives the problems without the folder's name.
    fn write(&mut self, name: &str, ron: &str) -> Vec<String> {
        fs::write(self.folder.path().join(format!("{name}.ron")), ron).unwrap();
        let problems = self.toy.load_macros(self.folder.path());
        problems.iter().map(|problem| self.plain(problem)).collect()
    }

    fn run(&mut self, id: &str, args: &[(&str, &str)]) -> Result<(), String> {
        let invocation = args.iter().fold(Invocation::new(id), |i, (name, v)| i.with(name, v));
        self.toy.run(invocation).map_err(|error| self.plain(&error))
    }

    fn plain(&self, message: &dyn std::fmt::Display) -> String {
        message.to_string().replace(self.folder.path().join("").to_str().unwrap(), "")
    }
}

#[test]
fn a_recording_holds_final_arguments_and_leaves_out_typing_and_failures() {
    let mut m = Macros::new();
    m.run("macro.record", &[("name", "mine")]).unwrap();
    m.run("list.add", &[("item", "say \"hi\"\n"), ("times", "2")]).unwrap();
    m.run("list.take", &[("count", "9")]).unwrap_err();
    m.toy.enter_field();
    m.toy.press("a primary+a primary+c").unwrap();
    m.toy.list_mut().cursor = Some("length");
    m.toy.run(Invocation::of::<Sort>().with("order", "descending")).unwrap();
    m.run("macro.stop", &[]).unwrap();
    assert_eq!(
        fs::read_to_string(m.folder.path().join("mine.ron")).unwrap(),
        r#"(
    version: 1,
    title: "mine",
    steps: [
        (run: "list.add", args: (item: "say \"hi\"\n", times: 2)),
        (run: "rows.sort", args: (order: "descending", column: "length")),
    ],
)
"#
    );
    m.toy.commands.focus(m.toy.lists[1]);
    m.run("macro.play", &[]).unwrap();
    assert_eq!(m.toy.items(1), m.toy.items(0));
}

#[test]
fn a_version_1_macro_takes_parameters_and_waits_for_each_job() {
    let mut m = Macros::new();
    assert_eq!(m.write("fill", &fs::read_to_string(fixture("macro-v1.ron")).unwrap()), NOTHING);
    assert_eq!(m.toy.search("fill and", 1)[0].declaration.id(), "macro.fill");
    m.toy.add("a z");
    m.run("macro.fill", &[("item", "${way}")]).unwrap();
    assert_eq!(m.toy.items(0), "z new-${way}");
    m.run("macro.play", &[("name", "fill"), ("item", "b"), ("way", "ascending")]).unwrap();
    assert_eq!(m.toy.items(0), "new-${way} new-b");
    assert!(m.run("macro.fill", &[]).unwrap_err().contains("`item` is missing"));
    let misspelt = m.run("macro.play", &[("name", "fill"), ("itme", "b"), ("times", "2")]);
    assert!(misspelt.unwrap_err().contains("did you mean `item`?"));
}

#[test]
fn a_failing_step_is_named_with_its_line_and_the_rest_do_not_run() {
    let mut m = Macros::new();
    let root = m.toy.root();
    m.toy.subscribe(root, |cx: &mut Context<Window>, _: &MacroStarted| log(cx.commands, "started"));
    m.toy.subscribe(root, |cx: &mut Context<Window>, ended: &MacroEnded| {
        log(cx.commands, format!("succeeded: {}", ended.succeeded))
    });
    m.write("a", "(steps: [\n(run: \"toy.step\"),\n(run: \"list.take\"),\n(run: \"toy.step\")])");
    assert_eq!(
        m.run("macro.a", &[]).unwrap_err(),
        "Step 2 of “a” (`list.take`, a.ron:3): Too few items"
    );
    assert_eq!(m.toy.log(), ["started", "step", "succeeded: false"]);
    assert_eq!((m.toy.errors().len(), m.toy.run(Step {})), (1, Ok(())));
}

#[test]
fn macros_nest_and_repeat_and_are_recorded_as_one_step() {
    let mut m = Macros::new();
    m.write("inner", r#"(steps: [(run: "toy.step")])"#);
    m.write(
        "outer",
        r#"(steps: [(run: "macro.inner"), (run: "macro.play", args: (name: "inner", times: 2))])"#,
    );
    m.run("macro.record", &[]).unwrap();
    m.run("macro.play", &[("name", "outer"), ("times", "100")]).unwrap();
    m.run("macro.stop", &[]).unwrap();
    assert_eq!(m.toy.log().len(), 300);
    assert_eq!(m.toy.notices(), ["Saved 1 step as the macro “last”"]);
}

#[test]
fn a_macro_that_plays_itself_is_refused() {
    let mut m = Macros::new();
    m.write("a", "(steps: [])");
    m.write("b", r#"(steps: [(run: "toy.step"), (run: "macro.a")])"#);
    m.write("a", r#"(steps: [(run: "macro.b")])"#);
    let error = m.run("macro.a", &[]).unwrap_err();
    assert!(error.ends_with("A macro may not play itself: a → b → a"), "{error}");
    assert_eq!(m.toy.run(Step {}), Ok(()));
}

#[test]
fn nothing_else_runs_during_a_macro_and_it_can_be_cancelled() {
    let mut m = Macros::new();
    let sort = r#"(run: "rows.sort", args: (column: "name", order: "ascending"))"#;
    m.write("a", &format!(r#"(steps: [{sort}, (run: "toy.step")])"#));
    let ticket = m.toy.dispatch(Invocation::new("macro.a"));
    assert_eq!(m.toy.status(&Step {}.into()).reason(), Some("A macro is playing"));
    m.toy.dispatch(Invocation::new("jobs.cancel"));
    assert_eq!(m.toy.wait(&ticket).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(m.toy.pressed("ctrl+s"), ["step"]);
}

#[test]
fn reloading_follows_the_files_and_a_broken_one_stays_as_it_was() {
    let mut m = Macros::new();
    let noting = |text| format!(r#"(steps: [(run: "toy.note", args: (text: "{text}"))])"#);
    assert_eq!(m.toy.bind(r#"(keys: "f2", run: "macro.a")"#).len(), 1);
    m.write("a", &noting("one"));
    assert_eq!(m.toy.pressed("f2"), ["one"]);
    m.toy.poll();
    m.write("a", &noting("two"));
    assert_eq!(
        m.write("a", "(steps: [\n  (run: \"toy.note\")])"),
        ["a.ron:2:3: `toy.note` needs the argument `text`"]
    );
    m.run("macro.a", &[]).unwrap();
    assert_eq!(m.toy.log(), ["two"]);
    fs::remove_file(m.folder.path().join("a.ron")).unwrap();
    assert_eq!(
        m.write("stop", "(steps: [])"),
        ["stop.ron:1:1: `macro.stop` is a command already; rename the file"]
    );
    assert!(m.toy.declaration("macro.a").is_none());
}

#[test]
fn a_recording_never_replaces_a_newer_file_or_leaves_its_folder() {
    let mut m = Macros::new();
    m.write("new", "(version: 2)");
    m.run("macro.record", &[]).unwrap();
    m.run("toy.step", &[]).unwrap();
    assert!(m.run("macro.stop", &[("name", "../out")]).unwrap_err().contains("a macro's name is"));
    assert!(m.run("macro.stop", &[("name", "new")]).unwrap_err().contains("left alone"));
    assert_eq!(fs::read_to_string(m.folder.path().join("new.ron")).unwrap(), "(version: 2)");
    assert_eq!(m.run("macro.stop", &[("name", "other")]), Ok(()));
}

#[test]
fn a_discarded_recording_leaves_nothing() {
    let mut m = Macros::new();
    for id in ["macro.record", "toy.step", "macro.discard"] {
        m.run(id, &[]).unwrap();
    }
    assert_eq!(m.run("macro.stop", &[]).unwrap_err(), "No macro is being recorded");
    assert_eq!(fs::read_dir(m.folder.path()).unwrap().count(), 0);
}

#[test]
fn the_last_command_repeats_where_the_focus_is_now() {
    let mut m = Macros::new();
    assert_eq!(m.run("command.repeat", &[]).unwrap_err(), "No command has been run yet");
    m.toy.add("a");
    m.toy.commands.focus(m.toy.lists[1]);
    m.run("command.repeat", &[]).unwrap();
    m.run("command.repeat", &[]).unwrap();
    assert_eq!((&*m.toy.items(0), &*m.toy.items(1)), ("a", "a a"));
}

#[test]
fn a_recording_keeps_the_macro_whose_name_it_takes() {
    let (mut m, old) = (Macros::new(), "// Written by hand.\n(steps: [])");
    m.write("mine", old);
    m.run("macro.record", &[("name", "mine")]).unwrap();
    m.run("toy.step", &[]).unwrap();
    m.run("macro.stop", &[]).unwrap();
    assert_eq!(fs::read_to_string(m.folder.path().join("mine.ron.bak")).unwrap(), old);
    assert!(fs::read_to_string(m.folder.path().join("mine.ron")).unwrap().contains("toy.step"));
}
