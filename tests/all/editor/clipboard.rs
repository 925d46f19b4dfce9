//! Copy, Cut, Paste, Delete and Undo, in each panel that gives them a meaning.

use rowcall::editor::probe;

use super::harness::{Editor, large, open};

const TABLE: &str = "a,b\n1,2\n3,4\n";

#[test]
fn in_the_grid_they_mean_cells() {
    let mut editor = open(TABLE);
    assert_eq!(editor.press("primary+a primary+c").clipboard(), "1\t2\n3\t4");
    editor.press("escape shift+down primary+x").holds("a,b\n,2\n,4\n");
    editor.press("right primary+v").holds("a,b\n,1\n,3\n");
    editor.press("delete").holds("a,b\n,\n,\n").press("primary+z primary+z primary+z").holds(TABLE);
}

#[test]
fn in_a_cell_editor_and_a_field_they_mean_text() {
    for (keys, scope) in [("f2", "cell_editor"), ("primary+2 enter", "field")] {
        let mut editor = open("a,b\nxy,2\n");
        assert_eq!(editor.run("cell.set column=b value=5").press(keys).focus(), scope);
        editor.press("shift+left primary+c end primary+v home delete");
        assert_eq!(probe::typed(&editor.commands).unwrap(), "yy");
        assert_eq!(probe::typed(&editor.press("primary+z").commands).unwrap(), "xyy");
        editor.press("primary+a primary+x").try_keys("delete").errors();
        editor.holds("a,b\nxy,5\n").press("enter").holds("a,b\n,5\n");
    }
}

#[test]
fn in_the_record_they_mean_one_field() {
    let mut editor = open(TABLE);
    editor.press("primary+a primary+2 primary+c down primary+v").holds("a,b\n1,1\n3,4\n");
    editor.press("delete").holds("a,b\n1,\n3,4\n").press("primary+z primary+z").holds(TABLE);
    assert_eq!(editor.focus(), "record");
}

#[test]
fn a_cell_keeps_its_value_between_the_grid_the_record_and_a_spreadsheet() {
    let (before, after) = ("k,v\n\"x,\ny\",z\n", "k,v\n\"x,\ny\",\"x,\ny\"\n");
    open(before).press("primary+c right primary+v").holds(after);
    open(before).press("primary+c right primary+2 primary+v").holds(after);
    open(before).press("primary+2 primary+c escape right primary+v").holds(after);
    open("v\na\n").copied("b\r\n").press("primary+2 primary+v").holds("v\nb\n");
}

#[test]
fn in_the_columns_panel_they_mean_columns() {
    let mut editor = open("a,b,c\n1,2,3\n");
    assert_eq!(editor.press("primary+3 down shift+down primary+c").clipboard(), "b\tc\n2\t3");
    editor.press("delete").holds("a\n1\n").press("primary+z").holds("a,b,c\n1,2,3\n");
    assert_eq!(editor.refused("primary+a delete"), "A table needs at least one column");
}

#[test]
fn a_paste_grows_the_table_and_is_one_step() {
    Editor::edits("v\na\n", "edit.paste text=\"p\nq\"\tr\r\n", "v,\n\"p\nq\",r\n");
    Editor::edits(TABLE, "cursor.goto row=2; edit.paste text=x\ny", "a,b\n1,2\nx,4\ny,\n");
    Editor::edits("a,b\n", "edit.paste text=1\t2", "a,b\n1,2\n");
}

#[test]
fn one_value_or_one_row_fills_the_selection() {
    open(TABLE).copied("x").press("primary+a primary+v").holds("a,b\nx,x\nx,x\n");
    open(TABLE).copied("x\ty").press("shift+down primary+v").holds("a,b\nx,y\nx,y\n");
}

#[test]
fn a_paste_skips_what_is_hidden() {
    let filtered = "rows.filter column=g op=equals value=x; cursor.goto column=v";
    open("g,v\nx,1\ny,2\nx,3\n")
        .run(filtered)
        .copied("8\n9")
        .press("primary+v")
        .saves("g,v\nx,8\ny,2\nx,9\n");
    Editor::edits(
        "a,b,c\n1,2,3\n",
        "columns.hide column=b; edit.paste text=x\ty",
        "a,b,c\nx,2,y\n",
    );
}

#[test]
fn a_row_that_is_cut_and_put_back_keeps_its_hidden_cells() {
    open(TABLE).run("columns.hide column=b; rows.cut; rows.put").holds("a,b\n3,4\n1,2\n");
}

#[test]
fn a_slow_cut_removes_nothing_but_what_it_copied() {
    for cut in ["rows.cut", "edit.cut"] {
        let mut editor = open(large());
        editor.press("primary+a").begin(cut);
        editor.commands.press("down").unwrap();
        assert!(editor.settle().error().contains("only copied"));
        assert!(!editor.view().is_dirty);
    }
}

#[test]
fn the_selection_is_copied_as_markdown_and_json() {
    let mut editor = open("a,b\n*1*,02\n");
    let markdown = editor.press("primary+a").run("edit.copy_markdown").clipboard();
    assert!(markdown.starts_with("| a") && markdown.contains("\\*1\\*"), "{markdown}");
    let json = editor.run("edit.copy_json").clipboard().parse::<serde_json::Value>().unwrap();
    assert_eq!(json, serde_json::json!([{"a": "*1*", "b": "02"}]));
}
