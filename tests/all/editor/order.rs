//! What sorts and comparisons tell, and the ways out that they name.

use super::harness::{Editor, open};

const FRUIT: &str = "item,qty\n,kg\npear,3\nfig,7\nTotal,10\n";

#[test]
fn a_sort_counts_the_cells_that_it_could_not_read() {
    let mut editor = open("n\n3\n1\n2x\n2\n");
    assert_eq!(
        editor.press("primary+k up").holds("n\n1\n2\n3\n2x\n").last_notice(),
        "1 cell in column \"n\" is not a number and was sorted last: \"2x\", in row 3 (now 4)"
    );
}

#[test]
fn a_comparison_counts_the_visible_cells_that_it_could_not_read() {
    let mut editor = open("g,n\ny,ask\nx,3\nx,2x\nx,\nx,9\nx,NA\nx,1\n");
    editor.run("rows.filter column=g value=x; rows.filter column=n op=greater value=2");
    assert_eq!(
        editor.shows(&[2, 5]).last_notice(),
        "2 cells in column \"n\" are not a number and were left out. The first is \"2x\", in row 3"
    );
    editor.fails("rows.filter column=n op=greater value=1O", "is not a number").shows(&[2, 5]);
}

#[test]
fn the_palette_keeps_a_total_in_place_as_the_notice_says() {
    let mut editor = open("qty,item\n3,pear\n7,fig\n10,Total\n");
    let notice = editor.press("primary+k down").last_notice();
    assert!(notice.starts_with("Row 3 (now 1), \"10, Total\", looks like a total"), "{notice}");
    assert!(notice.ends_with("press Tab and set keep_last to 1"), "{notice}");
    editor.press("primary+z f1").types("sort rows").press("tab enter").types("desc");
    editor.press("enter enter enter 1 enter").holds("qty,item\n7,fig\n3,pear\n10,Total\n");
}

#[test]
fn edits_keep_rows_and_forgive_differences_as_asked() {
    for (before, command, after) in [
        (
            FRUIT,
            "rows.sort column=qty order=descending keep_first=1 keep_last=1",
            "item,qty\n,kg\nfig,7\npear,3\nTotal,10\n",
        ),
        ("v\nAnn\nann \nBo\n", "rows.dedupe ignore_case=true trim=true", "v\nAnn\nBo\n"),
        ("v\nÄnn\nänn\nänn \n", "rows.dedupe ignore_case=true", "v\nÄnn\nänn \n"),
        ("v\nAnn\nann\nAnn \n", "rows.dedupe trim=true", "v\nAnn\nann\n"),
        ("a,b\n1,2\n,\n  \n3,4\n", "rows.delete_empty", "a,b\n1,2\n3,4\n"),
    ] {
        Editor::edits(before, command, after);
    }
}

#[test]
fn a_cut_cell_keeps_its_line_ends_though_the_clipboard_changes_them() {
    let file = "k,v\n\"a\r\nb\nc\",1\n";
    let mut editor = open(file);
    let text = editor.press("primary+x").clipboard().replace("\r\n", "\n");
    editor.copied(&text).press("primary+v").holds(file);
    editor.press("primary+2 primary+x").copied(&text).press("primary+v").holds(file);
    editor.copied("\"x\ny\"").press("primary+v").holds("k,v\n\"x\ny\",1\n");
}

#[test]
fn the_palette_knows_the_words_of_other_programs() {
    let editor = open(FRUIT);
    for (query, id) in [
        ("remove row", "rows.delete"),
        ("delete duplicates", "rows.dedupe"),
        ("delete empty rows", "rows.delete_empty"),
        ("remove blank rows", "rows.delete_empty"),
        ("largest to smallest", "rows.sort_descending"),
        ("autofilter", "filter.open"),
        ("move line down", "rows.move_down"),
    ] {
        assert_eq!(editor.commands.search(query, 1)[0].declaration.id(), id, "{query}");
    }
}
