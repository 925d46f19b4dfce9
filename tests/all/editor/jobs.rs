//! Views and documents that share nothing, and slow work.

use rowcall::command::ErrorKind;

use super::harness::{Editor, FILE, large, open};

#[test]
fn four_views_of_one_document_share_its_table_and_nothing_else() {
    let mut editor = open("g,v\nx,1\ny,2\nx,3\n");
    editor.run("view.split_right; view.split_down; view.split_right");
    let commands =
        ["cursor.goto row=3 column=v", "rows.filter value=y", "columns.hide", "cell.set value=z"];
    for (view, line) in editor.views().iter().zip(commands) {
        editor.commands.run(editor.invocation(line).at(view.scope)).unwrap();
    }
    let states: Vec<_> =
        editor.views().into_iter().map(|it| (it.cursor, it.rows.len(), it.columns.len())).collect();
    assert_eq!(states, [((3, 2), 3, 2), ((2, 1), 1, 2), ((1, 2), 3, 1), ((1, 1), 3, 2)]);
    assert!(editor.views().iter().all(|view| view.table.cell(0, 0).unwrap() == "z"));
}

#[test]
fn four_documents_each_have_their_own_history() {
    let mut editor = Editor::new();
    for count in 0..4 {
        editor.open(&format!("{count}.csv"), "v\na\n").press(&"primary+d ".repeat(count));
    }
    editor.press("ctrl+shift+tab primary+z");
    let rows: Vec<_> = editor.views().iter().map(|view| view.rows.len()).collect();
    assert_eq!(rows, [1, 2, 2, 4]);
}

#[test]
fn a_cursor_keeps_to_its_row_when_another_view_inserts_above_it() {
    let mut editor = open("v\na\nb\n");
    editor.press("down primary+\\").run("rows.insert row=1").press("primary+w").is_at(3, 1);
}

#[test]
fn closing_a_document_cancels_its_jobs_and_frees_its_tables() {
    let mut editor = open(large());
    let first = editor.view().table;
    editor.press("primary+d primary+k v primary+a primary+f 1 primary+4 primary+6 primary+1");
    let second = editor.view().table;
    let sort = editor.begin("rows.sort");
    editor.begin("file.close unsaved=discard");
    assert_eq!(sort.outcome().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(editor.commands.jobs().count(), 0);
    editor.settle();
    assert!(first.is_last() && second.is_last());
}

#[test]
fn a_busy_document_refuses_edits_in_all_its_views_and_no_other_does() {
    let mut editor = open("v\na\n");
    let other = editor.view().scope;
    editor.open("b.csv", "n\n2\n1\n").press("primary+d primary+\\").begin("rows.sort");
    for view in &editor.views()[1..] {
        editor.commands.focus(view.scope);
        for key in ["x", "delete", "primary+d", "primary+z", "primary+s"] {
            editor.commands.press(key).unwrap();
            assert!(editor.error().contains("busy (Sort Rows)"), "{key}");
        }
    }
    editor.commands.press("down").unwrap();
    editor.commands.dispatch(editor.invocation("rows.duplicate").at(other));
    assert_eq!(editor.errors(), []);
    editor.settle().holds("n\n1\n2\n2\n");
}

#[test]
fn a_cancelled_job_changes_nothing() {
    let mut editor = open(large());
    for line in ["rows.sort", "edit.replace_all find=x with=y", "rows.filter value=7"] {
        editor.begin(line);
        let view = editor.run("jobs.cancel").view();
        assert_eq!((view.history.len(), view.rows[1]), (0, 2), "{line}");
    }
}

#[test]
fn the_first_rows_of_a_large_file_can_be_read_but_not_edited_while_it_opens() {
    let mut editor = Editor::new();
    let opening = editor.write(FILE, large()).begin("file.open path=table.csv");
    assert!(editor.view().table.is_partial());
    editor.commands.press("down x").unwrap();
    assert!(editor.error().contains("busy"));
    assert_eq!(editor.settle().is_at(2, 1).view().table.row_count(), 40_000);
    assert_eq!(opening.outcome(), Some(Ok(())));
    editor.press("primary+w").begin("file.open path=table.csv");
    assert_eq!(editor.run("jobs.cancel").layout(), "welcome");
}

#[test]
fn a_view_that_is_split_off_during_validation_gets_its_own_result() {
    let mut editor = open("a,b\n1,2\n");
    editor.begin("columns.rename name=b");
    rowcall::editor::probe::refresh(&mut editor.commands);
    assert_eq!(editor.run("view.split_right").view().problems, Some(1));
}
