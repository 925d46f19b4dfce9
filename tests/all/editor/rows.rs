//! Adding, removing, moving, sorting and filtering rows.

use rowcall::editor::probe;

use super::harness::{Editor, open};

const LETTERS: &str = "v\na\nb\nc\n";
const GROUPS: &str = "g,v\nx,1\ny,2\nx,3\n,10\n";

#[test]
fn keys_duplicate_insert_move_and_delete_rows() {
    open("a,b\n1,2\n").press("down primary+d").is_at(2, 1).saves("a,b\n1,2\n1,2\n");
    open(LETTERS).press("down primary+shift+enter x enter").saves("v\na\nx\nb\nc\n");
    open(LETTERS).press("shift+down alt+down").is_at(2, 1).saves("v\nc\na\nb\n");
    open(LETTERS).press("down primary+shift+k").is_at(2, 1).saves("v\na\nc\n");
    assert_eq!(open(LETTERS).refused("alt+up"), "There is no row above");
}

#[test]
fn row_commands_are_one_step_each() {
    for (before, command, after) in [
        ("a,b\n1,2", "rows.insert row=1 count=2", "a,b\n,\n,\n1,2"),
        ("a,b\n1,2", "rows.insert row=2", "a,b\n1,2\n,"),
        ("a,b\n1,2\n", "record.new", "a,b\n1,2\n,\n"),
        (LETTERS, "rows.duplicate row=1 count=2", "v\na\nb\na\nb\nc\n"),
        (LETTERS, "rows.delete row=2 count=2", "v\na\n"),
        (LETTERS, "rows.delete row=all", "v\n"),
        (LETTERS, "rows.move row=1 to=end", "v\nb\nc\na\n"),
        (LETTERS, "rows.move row=2-3 to=1", "v\nb\nc\na\n"),
        ("a,b\n1,2\n1,3\n1,2\n", "rows.dedupe", "a,b\n1,2\n1,3\n"),
        ("a,b\n1,2\n1,3\n1,2\n", "rows.dedupe column=a", "a,b\n1,2\n"),
        ("a,b\n1,2\n , \n\n3,4\n", "rows.remove_empty", "a,b\n1,2\n3,4\n"),
    ] {
        Editor::edits(before, command, after);
    }
}

#[test]
fn deleting_another_row_leaves_the_cursor_on_its_own() {
    open(LETTERS).press("down down").run("rows.delete row=1").is_at(2, 1);
}

#[test]
fn counts_that_cannot_be_met_are_refused() {
    open(LETTERS)
        .fails("rows.delete row=2 count=3", "there are 2 rows")
        .fails("rows.insert count=0", "at least 1")
        .fails("rows.insert count=1000001", "the limit is")
        .fails("rows.insert row=5", "no row 5")
        .holds(LETTERS);
}

#[test]
fn sorts_read_numbers_dates_and_names() {
    for (before, command, after) in [
        ("n\n10\n-3\n2.5\n", "rows.sort", "n\n-3\n2.5\n10\n"),
        ("n\n9\n10\n", "rows.sort as=text", "n\n10\n9\n"),
        ("f\na10\na9\n", "rows.sort as=natural", "f\na9\na10\n"),
        ("d\n13.1.2024\n2.3.2023\n", "rows.sort_ascending", "d\n2.3.2023\n13.1.2024\n"),
        (GROUPS, "rows.sort_descending", "g,v\ny,2\nx,1\nx,3\n,10\n"),
    ] {
        Editor::edits(before, command, after);
    }
}

#[test]
fn a_sort_asks_a_person_whether_the_day_or_the_month_comes_first() {
    let dates = "d\n1/2/2024\n2/1/2024\n";
    let mut editor = open(dates);
    editor.fails("rows.sort", "dmy").press("primary+k up");
    assert_eq!(probe::dialog(&editor.commands).unwrap().1, ["Day First", "Month First"]);
    editor.press("m").holds(dates).press("primary+k up enter").holds("d\n2/1/2024\n1/2/2024\n");
}

#[test]
fn every_test_filters() {
    for (test, rows) in [
        ("column=g value=X", &[1, 3][..]),
        ("column=v op=equals value=1", &[1]),
        ("column=g op=not_equals value=x", &[2, 4]),
        ("column=v op=regex value=^1", &[1, 4]),
        ("column=v op=less value=3", &[1, 2]),
        ("column=v op=greater value=2", &[3, 4]),
        ("column=g op=empty", &[4]),
        ("column=g op=not_empty", &[1, 2, 3]),
        ("column=* value=2", &[2]),
    ] {
        assert!(!open(GROUPS).run(&format!("rows.filter {test}")).shows(rows).view().is_dirty);
    }
    open(GROUPS).fails("rows.filter", "`value` is missing").shows(&[1, 2, 3, 4]);
}

#[test]
fn filters_add_up_and_come_off_one_by_one() {
    let mut editor = open(GROUPS);
    editor.press("primary+k v").shows(&[1, 3]).press("right primary+k x").shows(&[3]);
    editor.run("rows.remove_filter filter=1").shows(&[2, 3, 4]);
    editor.run("rows.filter_test op=greater value=2").shows(&[3, 4]);
    editor.press("primary+shift+l").shows(&[1, 2, 3, 4]);
}

#[test]
fn edits_touch_only_the_visible_rows() {
    for (command, after) in [
        ("rows.delete row=1 count=2", "g,v\ny,2\n,10\n"),
        ("edit.select_all; rows.delete", "g,v\ny,2\n,10\n"),
        ("edit.replace_all find=1 with=7", "g,v\nx,7\ny,2\nx,3\n,10\n"),
        ("cells.fill_down column=v", "g,v\nx,1\ny,2\nx,1\n,10\n"),
        ("rows.move_down", "g,v\ny,2\nx,3\nx,1\n,10\n"),
    ] {
        Editor::edits(GROUPS, &format!("rows.filter column=g value=x; {command}"), after);
    }
}

#[test]
fn an_edited_row_stays_until_the_filters_are_applied_again() {
    let mut editor = open(GROUPS);
    editor.press("primary+k v z enter primary+enter").shows(&[1, 3, 4]);
    editor.run("rows.refilter").shows(&[3]);
}

#[test]
fn a_filter_shows_as_it_is_typed() {
    let mut editor = open(GROUPS);
    editor.press("primary+shift+f 1").shows(&[1, 4]).press("0").shows(&[4]);
    editor.press("escape").shows(&[1, 2, 3, 4]);
    editor.press("primary+l 1").shows(&[]).press("tab").shows(&[1, 4]).press("enter");
    assert_eq!(editor.shows(&[1, 4]).focus(), "grid");
    editor.press("primary+shift+f x").run("rows.delete row=all").holds("g,v\ny,2\nx,3\n,10\n");
}
