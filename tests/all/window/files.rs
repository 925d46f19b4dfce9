//! Files that change, come and go while the window is open.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Role;

use super::open;

#[test]
fn a_clean_table_follows_its_file() {
    let mut window = open("v\na\nb\n");
    window.press("ArrowDown");
    std::fs::write(window.path(), "v\na\nb\nc\n").unwrap();
    window.wait_until(|window| window.text() == "v\na\nb\nc\n");
    assert_eq!((window.view().cursor, window.view().is_dirty), ((2, 1), false));
}

#[test]
fn an_edited_table_asks_and_overwrites_only_when_told() {
    let mut window = open("v\na\n");
    window.press("'z Enter");
    std::fs::write(window.path(), "v\na\nb\n").unwrap();
    window.wait_until(|window| window.shows("Another program has changed table.csv"));
    assert_eq!(window.press("ctrl+S").on_disk(), "v\na\nb\n");
    assert_eq!(window.button("Keep Mine").press("ctrl+S").on_disk(), "v\nz\n");
    // Our own save is no outside change: a reload would have dropped the history.
    assert!(!window.rest().rest().shows("Another program"));
    assert_eq!(window.view().history, ["Set Cell"]);
}

#[test]
fn unsaved_edits_come_back_with_a_notice() {
    let mut window = open("v\na\n");
    window.press("'z Enter");
    let window = window.restart();
    assert_eq!((window.text().as_str(), window.on_disk().as_str()), ("v\nz\n", "v\na\n"));
    assert!(window.view().is_dirty && window.shows("recovered"));
}

#[test]
fn text_that_the_encoding_cannot_hold_is_offered_utf8() {
    let original = b"town\nMontr\xe9al\nS\xe3o Jo\xe3o\n";
    let mut window = open(original);
    assert!(window.press("'東 Enter ctrl+S").shows("Row 1, column \"town\""));
    assert_eq!(std::fs::read(window.path()).unwrap(), original);
    assert_eq!(window.button("Save as UTF-8").on_disk(), "town\n東\nSão João\n");
}

#[test]
fn the_status_bar_reopens_in_another_dialect() {
    let mut window = open("a;b,c\n1;2,3\n4;5,6\n");
    let other = if window.all("Comma").is_empty() {
        ("Semicolon", "'comma Enter", "a;b")
    } else {
        ("Comma", "'semi Enter", "a")
    };
    assert_eq!(window.button(other.0).press(other.1).view().table.column_name(0), other.2);
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_opens_in_a_tab() {
    let mut window = open("v\na\n");
    let other = window.path().with_file_name("other.csv");
    std::fs::write(&other, "w\nb\n").unwrap();
    window.harness.input_mut().dropped_files.push(Arc::new(Dropped(other)));
    assert_eq!(window.rest().names(Role::Tab), ["table.csv", "other.csv"]);
    assert_eq!(window.text(), "w\nb\n");
}
