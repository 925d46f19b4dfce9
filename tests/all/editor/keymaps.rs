//! The shipped keymaps.

use super::harness::{Editor, open};

fn with_keymap(name: &str, file: &str) -> Editor {
    let mut editor = open(file);
    assert_eq!(editor.commands.load_keymap("keymap.ron", &format!("(extends: {name:?})")), []);
    editor
}

#[test]
fn the_shipped_keymaps_check_clean() {
    let mut commands = Editor::new().commands;
    for (name, ron) in [
        ("default.ron", include_str!("../../../keymaps/default.ron")),
        ("vim.ron", include_str!("../../../keymaps/vim.ron")),
        ("emacs.ron", include_str!("../../../keymaps/emacs.ron")),
    ] {
        let problems = commands.load_keymap(name, ron);
        assert_eq!(problems.iter().map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn vim_moves_edits_yanks_and_puts() {
    let mut editor = with_keymap("vim", "a,b\n1,2\n3,4\n5,6\n");
    editor.press("j l").is_at(2, 2).press("k h shift+g").is_at(3, 1).press("g g $").is_at(1, 2);
    editor.press("0 z d d p").holds("a,b\n3,4\n1,2\n5,6\n");
    editor.press("y y shift+p").holds("a,b\n3,4\n1,2\n1,2\n5,6\n").press("u u u");
    editor.press("i j k escape j .").holds("a,b\n1jk,2\n1jk,4\n5,6\n");
    assert_eq!(editor.press("/ 6 enter").is_at(3, 2).focus(), "grid");
    editor.press("c c x escape").holds("a,b\n1jk,2\n1jk,4\n5,x\n");
    assert_eq!(editor.press(":").focus(), "palette");
}

#[test]
fn emacs_moves_kills_yanks_and_saves() {
    let mut editor = with_keymap("emacs", "a,b\n1,2\n3,4\n");
    editor.press("ctrl+n ctrl+f").is_at(2, 2).press("ctrl+p ctrl+a").is_at(1, 1);
    editor.press("ctrl+w ctrl+e ctrl+y").holds("a,b\n,1\n3,4\n").press("ctrl+/ ctrl+/");
    editor.press("f2 ctrl+a x ctrl+k enter ctrl+k z ctrl+g ctrl+x ctrl+s");
    assert_eq!(editor.read("table.csv"), "a,b\nx,2\n");
    editor.press("ctrl+s 2 ctrl+s ctrl+g").is_at(1, 2);
    assert_eq!(editor.press("alt+x").focus(), "palette");
}
