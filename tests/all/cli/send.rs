//! Steps that return values, and `rowcall send` to an editor that the test itself runs.

use std::time::Duration;

use rowcall::command::channel::Listener;
use rowcall::command::{Commands, Invocation};
use rowcall::editor::{self, Folders};
use serde_json::json;

use super::shell::{Ended, Shell};

const TABLE: &str = "id,name\n2,\"b, \"\"é\"\"\"\n1,007\n";
const MACRO: &str = r#"(params: [(name: "by")], steps: [
    (run: "cells.get", args: (row: "all", column: "id")),
    (run: "rows.sort", args: (column: "${by}")),
    (run: "cells.get", args: (row: "all", column: "id")),
    (run: "file.export", args: (path: "out.json")),
])"#;
const PRINTED: &str = "[[\"2\"],[\"1\"]]\n[[\"1\"],[\"2\"]]\n";

#[test]
fn run_prints_each_value_as_a_line_also_from_a_macro_in_a_macro() {
    let shell = Shell::with(TABLE);
    assert_eq!(shell.run("run a.csv --do cells.get").quietly(), "[[\"2\"]]\n");
    let all = shell.run("run a.csv --do cells.get row=all column=*").json();
    assert_eq!(all, json!([["2", "b, \"é\""], ["1", "007"]]));
    shell.write("home/macros/inner.ron", MACRO);
    shell.write("m.ron", r#"(steps: [(run: "macro.play", args: (name: "inner", by: "id"))])"#);
    assert_eq!(shell.run("run a.csv --macro m.ron").quietly(), PRINTED);
    shell.run("run a.csv --do cells.get row=3").says(1, "there is no row 3");
    let none = "run a.csv --do rows.filter column=id value=9 --do cells.get row=all";
    assert_eq!(shell.run(none).out, "[]\n");
}

#[test]
fn table_info_has_what_info_prints_and_the_state_of_the_view() {
    let shell = Shell::with(TABLE);
    let mut expected = shell.run("info a.csv").json();
    let steps = "--do cell.set value=3 --do rows.filter column=id value=1 --do table.info";
    let info = shell.run(&format!("run a.csv {steps}")).json();
    assert!(info["path"].as_str().unwrap().ends_with("a.csv"));
    (expected["dirty"], expected["visible_rows"]) = (true.into(), 1.into());
    expected["path"] = info["path"].clone();
    assert_eq!(info, expected);
}

#[test]
fn check_knows_a_menus_file() {
    let shell = Shell::with(TABLE);
    shell.write("good.ron", r#"(remove: [(from: "context/grid", run: "edit.cut")])"#);
    shell.write("bad.ron", r#"(add: [(to: "toolbar", run: "rows.srot")])"#);
    assert_eq!(shell.run("check good.ron").quietly(), "");
    let out = shell.run("check bad.ron").says(1, "").out;
    assert_eq!(out, "bad.ron:1:29: unknown command `rows.srot`; did you mean `rows.sort`?\n");
}

fn send(shell: &Shell, commands: &mut Commands, steps: &str) -> Ended {
    std::thread::scope(|threads| {
        let program = threads.spawn(|| shell.run(&format!("send {steps}")));
        while !program.is_finished() {
            commands.poll();
            std::thread::sleep(Duration::from_millis(1));
        }
        program.join().unwrap()
    })
}

#[test]
fn send_runs_steps_in_order_prints_values_and_stops_at_a_failure() {
    let (shell, mut commands) = (Shell::with(TABLE), Commands::new());
    shell.run("send --do table.info").says(1, "no window is running");
    editor::install(&mut commands);
    let listener = Listener::start(&commands, &Folders::at(&shell.path("home")).windows());
    assert!(listener.is_ok());
    shell.write("m.ron", MACRO);
    let steps = "--do file.open path=a.csv --macro m.ron by=id --do file.save";
    assert_eq!(send(&shell, &mut commands, steps).quietly(), PRINTED);
    assert!(shell.read("a.csv").starts_with("id,name\n1,") && shell.path("out.json").exists());

    let steps = "--do cells.get row=1 --do file.save --do cell.set value=x";
    let ended = send(&shell, &mut commands, steps).says(1, "file.save: No changes to save");
    assert_eq!(ended.out, "[[\"1\"]]\n");
    send(&shell, &mut commands, "--pid 1 --do table.info").says(1, "as process 1");
    send(&shell, &mut commands, "--do file.export path=-").says(2, "no standard input or output");

    commands.run(Invocation::new("cell.type").with("text", "half")).unwrap();
    send(&shell, &mut commands, "--do edit.undo").says(1, "`cell_editor` has the keyboard");
    let own = format!("--pid {} --do table.info", std::process::id());
    assert_eq!(send(&shell, &mut commands, &own).json()["dirty"], true);
    assert_eq!(commands.text_field(commands.focused()).unwrap().get(), "half");
}
