//! The key editor, the recorder and pinned buttons, and what they write in the user's file.

use std::fs;

use egui::Role;
use tempfile::TempDir;

use super::toy::NOTHING;
use super::window::App;

const MINE: &str = r#"// My keys.
(
    bindings: [
        /* Keep this. */ (keys:"f2",   run:"list.clear"), // And this.
    ],
)
"#;

fn start(keymap: &[u8]) -> (App, TempDir) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("keymap.ron"), keymap).unwrap();
    (App::configured(folder.path()), folder)
}

fn file(folder: &TempDir) -> String {
    fs::read_to_string(folder.path().join("keymap.ron")).unwrap()
}

#[test]
fn a_recorded_key_replaces_the_old_one_and_comments_and_layout_stay() {
    let (mut app, folder) = start(MINE.as_bytes());
    assert_eq!(app.keys("primary+K primary+S 'toy.step").entries(), ["Step, Ctrl+S"]);
    assert!(app.keys("Enter ctrl+J 'n").shows("No conflicts"));
    assert_eq!(app.keys("Enter").entries(), ["Step, Ctrl+J N"]);
    assert_eq!(
        file(&folder),
        r#"// My keys.
(
    bindings: [
        /* Keep this. */ (keys:"f2",   run:"list.clear"), // And this.
        (keys: "ctrl+j n", run: "toy.step"),
    ],
    unbind: [
        (keys: "ctrl+s", run: "toy.step"),
    ],
)
"#
    );
    assert_eq!(app.keys("Escape ctrl+S ctrl+J 'n").log(), ["step"]);
    assert_eq!(app.focused(), app.lists[0]);
}

#[test]
fn keys_are_added_removed_and_reset() {
    let (mut app, folder) = start(MINE.as_bytes());
    app.keys("primary+K primary+S 'toy.step primary+Enter F7 Enter");
    assert_eq!(app.entries(), ["Step, Ctrl+S", "Step, F7"]);
    assert_eq!(app.keys("shift+Delete").entries(), ["Step, Ctrl+S"]);
    assert_eq!(file(&folder), MINE);
    assert_eq!(app.click(Role::Button, "Remove Key").entries(), ["Step, no key"]);
    assert_eq!(app.click(Role::Button, "Reset Keys").entries(), ["Step, Ctrl+S"]);
}

#[test]
fn conflicts_show_before_accepting_and_escape_changes_nothing() {
    let (mut app, folder) = start(MINE.as_bytes());
    assert!(app.keys("F1 'lock primary+K ctrl+S").shows("Conflicts with Ctrl+S: Step"));
    assert!(!app.keys("Escape").shows("Conflicts"));
    assert_eq!((app.log(), &*file(&folder)), (vec![], MINE));
}

#[test]
fn the_recorder_says_which_of_two_bindings_will_win() {
    let (mut app, _folder) =
        start(br#"(bindings: [(keys: "f2", run: "list.clear", when: "list")])"#);
    assert!(app.keys("F1 'step primary+K F2").shows("still wins in `list`"));
    assert_eq!(app.keys("Enter Escape F2").log(), ["shelf cleared"]);
    assert!(app.keys("F1 'step primary+K ctrl+T").shows("the new key wins"));
    assert_eq!(app.keys("Enter Escape ctrl+T").log(), ["step"]);
}

#[test]
fn a_key_is_looked_up_by_pressing_it() {
    let mut app = App::new();
    assert_eq!(app.keys("primary+K primary+S alt+K ctrl+T").entries(), ["Take Items, Ctrl+T"]);
    assert!(app.keys("alt+K F9").shows("This key is free"));
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let utf16 = |text: &str| -> Vec<u8> {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let (mut app, folder) = start(&utf16(MINE));
    assert_eq!(app.keys("F2").log(), ["shelf cleared"]);
    app.keys("F1 'lock primary+K F7 Enter");
    let added = MINE.replace("    ],", "        (keys: \"f7\", run: \"shelf.lock\"),\n    ],");
    assert_eq!(fs::read(folder.path().join("keymap.ron")).unwrap(), utf16(&added));
}

#[test]
fn a_broken_or_newer_file_is_left_alone() {
    for text in ["(bindings: [", "(version: 2)"] {
        let (mut app, folder) = start(text.as_bytes());
        app.keys("F1 'lock primary+K F7 Enter");
        assert!(app.alerts().iter().any(|alert| alert.contains("left alone")), "{text}");
        assert_eq!(file(&folder), text);
    }
}

#[test]
fn choosing_a_keymap_starts_a_file_that_extends_it() {
    let folder = TempDir::new().unwrap();
    let mut app = App::configured(folder.path());
    app.add_keymap("vim", r#"(bindings: [(keys: "j", run: "toy.step")])"#);
    assert_eq!(app.keys("'j F1 'choose_keymap Enter 'vim Enter 'j").log(), ["step"]);
    assert!(file(&folder).contains("extends: \"vim\""));
    assert_eq!(rowcall::surface::problems(&app), []);
}

#[test]
fn a_right_click_changes_a_key_or_pins_and_removes_a_button() {
    let (mut app, folder) = start(MINE.as_bytes());
    app.right_click("Step", 0).click(Role::MenuItem, "Change Key…").keys("F7 Enter Escape");
    assert_eq!(app.keys("F7").log(), ["step"]);
    app.right_click("Step", 0).click(Role::MenuItem, "Hide");
    assert_eq!(app.all("Step").len(), 0);
    app.click(Role::Button, "Toy").right_click("Note…", 0);
    app.click(Role::MenuItem, "Pin with Arguments…").keys("'hi Enter");
    assert_eq!(app.log(), NOTHING);

    let mut next_start = App::configured(folder.path());
    assert_eq!(next_start.click(Role::Button, "Note: hi").log(), ["hi"]);
    assert_eq!(next_start.all("Step").len(), 0);
}
