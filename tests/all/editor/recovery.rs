//! Unsaved edits after a crash.

use std::fs;

use super::harness::{Editor, FILE};

fn edited() -> Editor {
    let mut editor = Editor::new().journalled();
    editor.open(FILE, "v\nb\na\n").press("z enter").run("rows.sort");
    editor
}

fn recovered(crashed: Editor) -> Editor {
    let mut editor = crashed.restart();
    editor.run("file.recover");
    editor
}

#[test]
fn edits_come_back_unsaved_even_after_a_second_crash() {
    let mut editor = recovered(recovered(edited()));
    let view = editor.holds("v\na\nz\n").view();
    assert!(view.is_dirty && view.recovery_note.is_some() && view.name == FILE);
    editor.press("primary+z").holds("v\nb\na\n").press("primary+y").saves("v\na\nz\n");
}

#[test]
fn edits_come_back_into_the_tab_that_is_open_already() {
    let mut editor = edited().restart();
    editor.run("file.open path=table.csv; file.recover").saves("v\na\nz\n");
    assert_eq!(editor.layout(), FILE);
}

#[test]
fn a_tab_with_newer_edits_is_left_alone() {
    let mut editor = edited().restart();
    editor.run("file.open path=table.csv; cell.set value=new; file.recover").holds("v\na\nz\n");
    assert_eq!(editor.layout(), "table.csv table.csv (recovered)");
    editor.press("ctrl+tab").holds("v\nnew\na\n");
}

#[test]
fn an_untitled_table_comes_back() {
    let mut editor = Editor::new().journalled();
    editor.press("primary+n x tab");
    let mut editor = recovered(editor);
    assert!(editor.holds("Column 1,Column 2,Column 3\nx,,\n").view().is_dirty);
}

#[test]
fn edits_to_a_file_that_has_changed_since_are_kept_apart() {
    let mut editor = edited().restart();
    editor.write(FILE, "v\nother\n").run("file.recover").holds("v\na\nz\n");
    assert_eq!((editor.layout().as_str(), editor.view().is_dirty), ("table.csv (recovered)", true));
    assert_eq!(editor.read(FILE), "v\nother\n");
}

#[test]
fn a_macro_is_journalled_when_it_ends() {
    let mut editor = edited();
    editor.define("it", r#"(run: "rows.delete", args: (row: 1))"#).run("macro.it");
    recovered(editor).holds("v\nz\n");
}

#[test]
fn nothing_is_kept_once_the_edits_are_saved_undone_or_given_up() {
    for keys in ["primary+s", "primary+z primary+z", "primary+w d", "primary+q d", "f5"] {
        let mut editor = edited();
        editor.press(keys);
        let editor = recovered(editor);
        assert_eq!(editor.layout(), "welcome", "{keys}");
        assert_eq!(fs::read_dir(editor.path("recovery")).map_or(0, Iterator::count), 0, "{keys}");
    }
}
