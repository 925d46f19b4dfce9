//! Find and replace.

use super::harness::{Editor, open};

const TABLE: &str = "a,b\ncat,Cat\ndog,cats\n";

#[test]
fn the_bar_counts_matches_and_goes_round_them() {
    let mut editor = open(TABLE);
    assert_eq!(editor.press("primary+f").types("cat").view().matches, Some(3));
    editor.press("enter").is_at(1, 1).press("enter enter").is_at(2, 2).press("enter").is_at(1, 1);
    editor.press("shift+enter").is_at(2, 2).press("escape f3").is_at(1, 1);
    assert_eq!(editor.refused("primary+f z enter"), "No cell matches “z”");
}

#[test]
fn switches_narrow_the_search() {
    for (switch, count) in [("alt+c", 2), ("alt+w", 2), ("alt+o", 1), ("alt+l", 2)] {
        let mut editor = open(TABLE);
        editor.press("shift+right primary+f").types("cat").press(switch);
        assert_eq!(editor.view().matches, Some(count), "{switch}");
    }
    let mut editor = open(TABLE);
    assert_eq!(editor.press("primary+f alt+r").types("t.").view().matches, Some(1));
    assert!(!editor.types("[").refused("enter").is_empty());
}

#[test]
fn the_bar_replaces_one_match_or_all() {
    let mut editor = open(TABLE);
    editor.press("primary+h").types("cat").press("tab x enter");
    editor.holds("a,b\nx,Cat\ndog,cats\n").is_at(1, 2);
    editor.press("primary+enter").holds("a,b\nx,x\ndog,xs\n");
    assert_eq!(editor.last_notice(), "Replaced in 2 cells");
}

#[test]
fn the_bar_replaces_nothing_outside_what_it_searches() {
    let replace = "primary+h c a t tab x primary+enter";
    open(TABLE).run("columns.hide column=a").press(replace).holds("a,b\ncat,x\ndog,xs\n");
    let mut editor = open(TABLE);
    editor.run("find.in_selection; rows.filter column=a value=dog");
    assert_eq!(editor.refused(replace), "No cell to search in is visible");
    editor.holds(TABLE);
}

#[test]
fn replace_all_takes_case_whole_cells_and_groups() {
    for (terms, after) in [
        ("find=cat with=$1", "a,b\n$1,Cat\ndog,$1s\n"),
        ("find=cat with=x ignore_case=true whole_cell=true", "a,b\nx,x\ndog,cats\n"),
        ("find=^(.)(.+) with=$2$1 regex=true column=a", "a,b\natc,Cat\nogd,cats\n"),
    ] {
        Editor::edits(TABLE, &format!("edit.replace_all {terms}"), after);
    }
}

#[test]
fn escape_in_a_cell_editor_leaves_the_find_bar_open() {
    let mut editor = open(TABLE);
    editor.press("primary+f d primary+1 z escape").holds(TABLE);
    assert_eq!((editor.focus(), editor.view().matches), ("grid", Some(1)));
    assert_eq!(editor.press("escape").view().matches, None);
}
