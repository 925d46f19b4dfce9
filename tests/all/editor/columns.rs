//! Changing columns, and how a view shows them.

use super::harness::{Editor, open};

const TABLE: &str = "a,b,c\n1,2 3,4\n";

#[test]
fn column_commands_are_one_step_each() {
    for (command, after) in [
        ("columns.insert column=b name=n", "a,n,b,c\n1,,2 3,4\n"),
        ("columns.insert column=end name=n", "a,b,c,n\n1,2 3,4,\n"),
        ("columns.insert", "Column 4,a,b,c\n,1,2 3,4\n"),
        ("columns.rename column=#2 name=x,y", "a,\"x,y\",c\n1,2 3,4\n"),
        ("columns.delete column=a,c", "b\n2 3\n"),
        ("columns.move column=a to=end", "b,c,a\n2 3,4,1\n"),
        ("columns.move column=c to=a", "c,a,b\n4,1,2 3\n"),
        ("columns.split column=b separator=' '", "a,b,b 2,c\n1,2,3,4\n"),
        ("columns.merge", "a,c\n1 2 3,4\n"),
        ("columns.merge column=c,a separator=-", "b,c\n2 3,4-1\n"),
    ] {
        Editor::edits(TABLE, command, after);
    }
}

#[test]
fn the_cursor_goes_with_a_column_that_is_moved() {
    let mut editor = open(TABLE);
    editor.press("alt+right alt+right").is_at(1, 3).holds("b,c,a\n2 3,4,1\n");
    assert_eq!(editor.refused("alt+right"), "This is the last column");
    editor.press("primary+3 alt+up alt+up").is_at(1, 1).holds(TABLE);
}

#[test]
fn hidden_columns_are_skipped_and_left_out_of_exports_but_saved() {
    let mut editor = open(TABLE);
    editor.press("right primary+k h home right").is_at(1, 3);
    editor.fails("cursor.goto column=b", "hidden").fails("columns.hide column=a,c", "At least one");
    assert_eq!(editor.run("file.export path=out.csv").read("out.csv"), "a,c\n1,4\n");
    editor.press("primary+a delete").saves("a,b,c\n,2 3,\n");
    assert_eq!(editor.press("primary+k u").view().columns, [1, 2, 3]);
}

#[test]
fn space_hides_and_shows_a_column_of_the_list() {
    let mut editor = open(TABLE);
    assert_eq!(editor.press("primary+3 down space").view().columns, [1, 3]);
    assert_eq!(editor.press("space").view().columns, [1, 2, 3]);
}

#[test]
fn freezing_is_a_toggle_and_no_edit() {
    let mut editor = open(TABLE);
    assert_eq!(editor.press("right primary+k f").view().frozen, 2);
    let view = editor.press("primary+k f").run("columns.resize width=80").view();
    assert_eq!((view.frozen, view.is_dirty), (0, false));
}
