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

const FIVE: &str = "n\n1\n2\n3\n4\n5\n";

#[test]
fn vim_counts_move_and_go_to_a_row() {
    let mut editor = with_keymap("vim", &format!("a,b,c\n{}", "x,y,z\n".repeat(30)));
    editor.press("5 j").is_at(6, 1).press("1 0 j 2 l").is_at(16, 3).press("0 3 k").is_at(13, 1);
    editor.press("2 0 shift+g").is_at(20, 1).press("4 g g").is_at(4, 1);
    editor.press("9 9 9 9 9 9 9 9 9 j 9 l").is_at(30, 3).press("7 escape k").is_at(29, 3);
    editor.press("i 1 2 escape");
    assert!(editor.text().ends_with("x,y,z12\nx,y,z\n"));
}

#[test]
fn vim_counts_cut_copy_and_put_rows_as_one_step() {
    let mut editor = with_keymap("vim", FIVE);
    editor.press("j 3 d d").holds("n\n1\n5\n").press("p").holds("n\n1\n5\n2\n3\n4\n");
    editor.press("2 u").holds(FIVE).press("4 shift+g 9 d d").holds("n\n1\n2\n3\n").press("u");
    editor.press("g g 2 y y 2 shift+p").holds("n\n1\n2\n1\n2\n1\n2\n3\n4\n5\n");
    editor.press("u").holds(FIVE).press("g g d d 2 .").holds("n\n4\n5\n").press("9 u").holds(FIVE);
    assert_eq!(editor.press("g g 3 x").clipboard().trim(), "1");
    assert_eq!(editor.last_notice(), "Cut takes no count");
}

#[test]
fn a_count_repeats_an_edit_as_one_step_and_stops_where_it_cannot_go_on() {
    let mut editor = with_keymap("emacs", FIVE);
    editor.press("ctrl+u 2 alt+down").holds("n\n2\n3\n1\n4\n5\n").is_at(3, 1);
    editor.press("ctrl+/").holds(FIVE).press("ctrl+u 9 alt+down").holds("n\n2\n3\n4\n5\n1\n");
    assert_eq!(editor.last_notice(), "Move Rows Down × 9: stopped after 4. There is no row below");
    editor.press("ctrl+/").holds(FIVE).press("ctrl+u ctrl+n").is_at(5, 1);
    editor.press("7 enter").holds("n\n1\n2\n3\n4\n7\n");
    assert_eq!(editor.press("ctrl+u 3 f2").focus(), "cell_editor");
}

#[test]
fn a_macro_with_a_count_and_an_undo_in_it_does_what_was_seen_while_recording() {
    let mut editor = with_keymap("vim", FIVE);
    let seen = editor.run("macro.record name=m").press("3 alt+down u 2 d d").text();
    editor.run("macro.stop").run("history.jump step=0").holds(FIVE).run("macro.m").holds(&seen);
    assert_eq!(seen, "n\n2\n3\n5\n");
}
