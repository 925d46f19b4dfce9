//! Editing files with unusual quotes, spaces and comments, and reading them in another way.

use super::harness::{Editor, FILE, open};

#[test]
fn a_comment_after_the_last_row_stays_last() {
    let mut editor = open("k,v\nb,1\na,2\n# end of data\n");
    editor.run("rows.sort column=k").press("primary+end").run("rows.insert_below");
    editor.saves("k,v\na,2\nb,1\n,\n# end of data\n");
}

#[test]
fn new_and_moved_cells_get_the_spaces_of_the_file() {
    let mut editor = open("item, qty\npear, 3\n");
    editor.run("rows.insert_below; cell.set row=2 column=qty value=' 7'");
    editor.run("cell.set row=2 column=item value=fig").holds("item, qty\npear, 3\nfig, \" 7\"\n");
    editor.run("columns.delete column=item").saves("qty\n3\n\" 7\"\n");
}

#[test]
fn a_file_is_opened_and_reopened_with_any_quote_escape_and_spacing() {
    let mut editor = Editor::new();
    editor.write(FILE, "k,v\n1, \"a\\\\b\"\n").run("file.open path=table.csv quote=none");
    for (command, cell) in [
        ("file.reload", r#" "a\\b""#),
        ("file.reopen_spacing spacing=after", r#""a\\b""#),
        ("file.reopen quote=double", r"a\\b"),
        ("file.reopen escape=backslash", r"a\b"),
        ("file.reopen_escape escape=double", r"a\\b"),
        ("file.open path=table.csv escape=backslash", r"a\b"),
    ] {
        assert_eq!(editor.run(command).view().table.cell(0, 1).unwrap(), cell, "{command}");
    }
    editor.fails("file.reopen escape=tick", "double, backslash");
}

#[test]
fn edits_to_such_files_come_back_after_a_crash() {
    for table in [
        "k, v\n1, \"a, b\"\n# end, at, last\n",
        "k\tv\n1\t\"a\n2\tb\" c\n",
        "k   v\n1   2\n3   4\n",
    ] {
        let mut editor = Editor::new().journalled();
        editor.open(FILE, table).run("cell.set row=1 column=k value=9; rows.insert_below");
        let edited = editor.text();
        editor.restart().run("file.recover").holds(&edited);
    }
}
