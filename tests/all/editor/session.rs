//! What comes back at the next start.

use rowcall::editor::probe;

use super::harness::{Editor, FILE, large, open};

const SESSION: &str = "session.ron";

fn restore(editor: &mut Editor) -> Result<(), String> {
    let path = editor.path(SESSION);
    let restored = probe::restore_session(&mut editor.commands, &path);
    assert_eq!(editor.settle().errors(), []);
    restored
}

fn restarted(editor: Editor) -> Editor {
    probe::save_session(&editor.commands, &editor.path(SESSION)).unwrap();
    let mut editor = editor.restart();
    restore(&mut editor).unwrap();
    editor
}

#[test]
fn the_layout_files_cursors_and_chosen_dialects_come_back() {
    let mut editor = open(large());
    editor.press("primary+end primary+\\ up").open("b.csv", "a;b,c\n1;2,3\n");
    editor.run("file.reopen_delimiter delimiter=comma").press("primary+3 escape");
    let editor = restarted(editor);
    assert_eq!(editor.layout(), "table.csv | table.csv b.csv | columns");
    let cursors: Vec<_> = editor.views().iter().map(|view| view.cursor).collect();
    assert_eq!(cursors, [(40_000, 2), (39_999, 2), (1, 1)]);
    assert_eq!(editor.view().table.column_names(), ["a;b", "c"]);
    assert_eq!(editor.focus(), "grid");
}

#[test]
fn recent_files_and_commands_come_back() {
    let mut editor = open("v\na\n");
    editor.choose("route inspector").choose("route inspector").press("primary+w");
    let mut editor = restarted(editor);
    assert_eq!(editor.commands.search("", 1)[0].declaration.id(), "inspector.show");
    assert_eq!(editor.run("file.open_recent path=table.csv").layout(), FILE);
}

#[test]
fn a_file_that_has_gone_is_left_out() {
    let mut editor = open("v\na\n");
    std::fs::remove_file(editor.press("primary+3").path(FILE)).unwrap();
    assert_eq!(restarted(editor).layout(), "welcome | columns");
}

#[test]
fn a_session_of_version_1_is_still_read() {
    let mut editor = Editor::new();
    let folder = editor.path("").display().to_string().replace('\\', "/");
    let fixture = include_str!("../../fixtures/session-v1.ron").replace("FOLDER/", &folder);
    restore(editor.write(FILE, "title\na;b\n1;2\n3;4\n").write(SESSION, fixture)).unwrap();
    assert_eq!(editor.layout(), "table.csv | columns history");
    assert_eq!(editor.is_at(2, 2).view().table.column_names(), ["a", "b"]);
}

#[test]
fn a_damaged_session_is_set_aside_and_a_newer_one_kept() {
    let mut editor = Editor::new();
    assert!(restore(editor.write(SESSION, "(layout: So")).unwrap_err().contains("set aside"));
    assert_eq!(editor.read("session.damaged"), "(layout: So");
    assert_eq!(restore(&mut editor), Ok(()));
    let newer = "(version: 2, layout: 7)";
    assert!(restore(editor.write(SESSION, newer)).unwrap_err().contains("newer"));
    assert_eq!(editor.read(SESSION), newer);
}

#[test]
fn a_session_that_makes_no_sense_still_gives_a_working_editor() {
    for layout in [
        "Tabs(panes: [], active: 9)",
        "Split(down: true, parts: [])",
        "Tabs(panes: [Panel(\"columns\"), Panel(\"columns\"), Panel(\"what\")], active: 9)",
        "Split(down: true, parts: [(NaN, Tabs(panes: [Empty, Empty], active: 1))])",
        "Tabs(panes: [File((path: FILE, row: 18446744073709551615, column: 99))], active: 0)",
    ] {
        let mut editor = Editor::new();
        let layout = layout.replace("FILE", &format!("{:?}", editor.path(FILE)));
        editor.write(FILE, "v\na\n").write(SESSION, format!("(layout: Some({layout}))"));
        restore(&mut editor).unwrap();
        assert!(editor.press("primary+n x enter").layout().contains("Untitled 1"), "{layout}");
    }
}
