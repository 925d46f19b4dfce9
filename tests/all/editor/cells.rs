//! Moving, typing and changing cells, and the bytes that this leaves alone.

use super::harness::{Editor, FILE, open};

#[test]
fn an_edit_changes_only_its_own_bytes() {
    let quoted = "\"k\",\"v\"\n\"a\",\"1\"\n\"b\",\"2\"\n";
    open(quoted).press("right 9 enter").saves(&quoted.replace('1', "9"));
    open("a,b,c\n1\n2,3,4\n").press("down end 5 enter").saves("a,b,c\n1\n2,3,5\n");
    open("sep=;\nk;v\na;1,5\n").run("cell.set column=k value=b").saves("sep=;\nk;v\nb;1,5\n");
    open("\u{feff}id,n\r\n1,a\r\n")
        .run("cell.set column=id value=7")
        .press("primary+enter 2 tab b enter")
        .saves("\u{feff}id,n\r\n7,a\r\n2,b\r\n");
}

#[test]
fn a_file_that_was_not_edited_saves_as_it_was() {
    for file in ["id ,n\n\"7\", x\n", "sep=;\nk;v\na;1,5\n", "k\n1,x,y\n", "zip\n00420\n", "", "a"]
    {
        assert_eq!(open(file).run("file.save_as path=copy.csv").read("copy.csv"), file);
    }
}

#[test]
fn cells_past_the_header_are_shown_and_flagged() {
    let view = open("k\n1,x,y\n").view();
    assert_eq!((view.columns.len(), view.problems), (3, Some(2)));
}

#[test]
fn what_is_half_typed_is_committed_by_a_click_or_a_save() {
    open("v\na\nb\n").press("z").run("cursor.select row=2").is_at(2, 1).holds("v\nz\nb\n");
    open("v\na\n").press("z").saves("v\nz\n");
    open("v\na\n").press("z primary+d").holds("v\nz\nz\n");
}

#[test]
fn typing_replaces_f2_edits_and_escape_cancels() {
    let mut editor = open("a,b\n1,2\n3,4\n");
    editor.press("x y enter").is_at(2, 1).press("f2 home 0 left 9 tab").is_at(2, 2);
    editor.press("n o escape").holds("a,b\nxy,2\n903,4\n");
    editor.press("p left").is_at(2, 1).press("q alt+enter r enter");
    editor.holds("a,b\nxy,2\n\"q\nr\",p\n");
}

#[test]
fn setting_a_cell_to_its_value_is_no_change() {
    let mut editor = open("v\na\n");
    assert!(!editor.press("a enter f2 enter").run("cell.set value=a").view().is_dirty);
    assert_eq!(editor.refused("primary+s"), "No changes to save");
}

#[test]
fn enter_returns_to_the_column_where_the_tabs_began() {
    open("a,b,c\n1,2,3\n4,5,6\n").press("right x tab y enter").is_at(2, 2);
}

#[test]
fn editing_keys_in_a_field_leave_the_grid_alone() {
    let mut editor = open("a,b\n1,one two\n");
    editor.press("right f2 ctrl+left x home delete").is_at(1, 2).holds("a,b\n1,one two\n");
    editor.press("enter").holds("a,b\n1,ne xtwo\n");
}

#[test]
fn the_cursor_moves_as_in_a_spreadsheet() {
    let mut editor = open("a,b,c\n1,2,3\n4,,6\n,8,9\n1,2,3\n");
    editor.press("up left").is_at(1, 1).press("primary+down").is_at(2, 1);
    editor.press("primary+right").is_at(2, 3).press("tab").is_at(3, 1);
    editor.press("primary+down").is_at(4, 1).press("primary+down down").is_at(4, 1);
    editor.press("primary+end tab").is_at(4, 3).press("pageup").is_at(1, 3);
    editor.press("home shift+down shift+right");
    assert_eq!(editor.view().selected, (2, 2));
    assert_eq!(editor.press("shift+space").view().selected, (2, 3));
    assert_eq!(editor.press("escape ctrl+space").view().selected, (4, 1));
    editor.run("cursor.goto row=last column=b").is_at(4, 2);
    editor.run("cursor.goto_column column=#3").is_at(4, 3);
}

#[test]
fn cell_commands_are_one_step_each() {
    let table = "a,b\n new york ,x\nlos ANGELES,y \n";
    for (command, after) in [
        ("cells.trim column=*", "a,b\nnew york,x\nlos ANGELES,y\n"),
        ("cells.trim row=2", "a,b\n new york ,x\nlos ANGELES,y\n"),
        ("cells.change_case case=title column=a", "a,b\n New York ,x\nLos Angeles,y \n"),
        ("cells.change_case case=upper", "a,b\n NEW YORK ,x\nlos ANGELES,y \n"),
        ("cells.fill_down column=b", "a,b\n new york ,x\nlos ANGELES,x\n"),
        ("cursor.goto row=2 column=b; cells.fill_down", "a,b\n new york ,x\nlos ANGELES,x\n"),
        ("cells.clear column=a", "a,b\n,x\n,y \n"),
        ("cell.set row=all column=b,a value=1,5", "a,b\n\"1,5\",\"1,5\"\n\"1,5\",\"1,5\"\n"),
    ] {
        Editor::edits(table, command, after);
    }
}

#[test]
fn a_wrong_row_or_column_is_explained() {
    open("name,v,v\na,1,2\nb,3,4\n")
        .fails("cell.set value=x column=nmae", "did you mean `name`")
        .fails("cell.set value=x column=v", "#2 or #3")
        .fails("cell.set value=x column=#4", "the table has 3 columns")
        .fails("cell.set value=x row=3", "the table has 2 rows")
        .fails("cell.set value=x row=0", "numbered from 1")
        .fails("cells.fill_down", "no row above")
        .run("rows.filter column=name value=b")
        .fails("cell.set value=x row=1", "hidden by a filter");
}

#[test]
fn a_name_that_fits_no_column_exactly_may_differ_in_case_and_spaces() {
    open("id, Name ,ID\n1,a,2\n")
        .run("cell.set column=name value=b; cell.set column=ID value=3")
        .fails("cell.set column=Id value=4", "#1 or #3")
        .holds("id, Name ,ID\n1,b,3\n");
    open("End\n1\n").run("columns.insert column=end name=n").holds("End,n\n1,\n");
}

#[test]
fn a_script_may_set_the_cells_that_a_filter_finds_even_if_that_is_none() {
    let mut editor = Editor::headless();
    editor.open(FILE, "v\na\n").run("rows.filter value=z; cell.set row=all value=x");
    editor.fails("cell.set value=x", "No row passes").holds("v\na\n");
}

#[test]
fn undo_puts_the_cursor_back_where_the_edit_was() {
    let mut editor = open("a,b\n1,2\n3,4\n");
    editor.press("down right x enter primary+home primary+z").is_at(2, 2);
    assert_eq!(editor.refused("primary+z"), "Nothing to undo");
}

#[test]
fn an_empty_file_can_be_filled() {
    open("").run("columns.append name=a").press("primary+enter x enter").saves("a\nx\n");
    open("a,b\n").press("primary+enter x tab y enter").saves("a,b\nx,y\n");
}
