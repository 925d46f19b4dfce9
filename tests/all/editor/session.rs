//! What comes back at the next start.

use rowcall::editor::probe;

use super::harness::{Editor, FILE, large, open};

const SESSION: &str = "session.ron";

fn restore(editor: &mut Editor) -> Result<(), String> {
    let path = editor.path(SESSION);
    let restored = probe::restore_session(&mut editor.commands, &path);
    assert_eq!(editor.settle().errors(), []);
    restored
}

fn restarted(editor: Editor) -> Editor {
    probe::save_session(&editor.commands, &editor.path(SESSION)).unwrap();
    let mut editor = editor.restart();
    restore(&mut editor).unwrap();
    editor
}

#[test]
fn the_layout_files_cursors_and_chosen_dialects_come_back() {
    let mut editor = open(large());
    editor.press("primary+end primary+\\ up").open("b.csv", "a;b,c\n1;2,3\n");
    editor.run("file.reopen_delimiter delimiter=comma").press("primary+3 escape");
    let editor = restarted(editor);
    assert_eq!(editor.layout(), "table.csv | table.csv b.csv | columns");
    let cursors: Vec<_> = editor.views().iter().map(|view| view.cursor).collect();
    assert_eq!(cursors, [(40_000, 2), (39_999, 2), (1, 1)]);
    assert_eq!(editor.view().table.column_names(), ["a;b", "c"]);
    assert_eq!(editor.focus(), "grid");
}

#[test]
fn recent_files_and_commands_come_back() {
    let mut editor = open("v\na\n");
    editor.choose("route inspector").choose("route inspector").press("primary+w");
    let mut editor = restarted(editor);
    assert_eq!(editor.commands.search("", 1)[0].declaration.id(), "inspector.show");
    assert_eq!(editor.run("file.open_recent path=table.csv").layout(), FILE);
}

#[test]
fn a_file_that_has_gone_is_left_out() {
    let mut editor = open("v\na\n");
    std::fs::remove_file(editor.press("primary+3").path(FILE)).unwrap();
    assert_eq!(restarted(editor).layout(), "welcome | columns");
}

#[test]
fn a_session_of_version_1_is_still_read() {
    let mut editor = Editor::new();
    let folder = editor.path("").display().to_string().replace('\\', "/");
    let fixture = include_str!("../../fixtures/session-v1.ron").replace("FOLDER/", &folder);
    restore(editor.write(FILE, "title\na;b\n1;2\n3;4\n").write(SESSION, fixture)).unwrap();
    assert_eq!(editor.layout(), "table.csv | columns history");
    assert_eq!(editor.is_at(2, 2).view().table.column_names(), ["a", "b"]);
}

#[test]
fn a_damaged_session_is_set_aside_and_a_newer_one_kept() {
    let mut editor = Editor::new();
    assert!(restore(editor.write(SESSION, "(layout: So")).unwrap_err().contains("set aside"));
    assert_eq!(editor.read("session.damaged"), "(layout: So");
    assert_eq!(restore(&mut editor), Ok(()));
    let newer = "(version: 2, layout: 7)";
    assert!(restore(editor.write(SESSION, newer)).unwrap_err().contains("newer"));
    assert_eq!(editor.read(SESSION), newer);
}

#[test]
fn a_session_that_makes_no_sense_still_gives_a_working_editor() {
    for layout in [
        "Tabs(panes: [], active: 9)",
        "Split(down: true, parts: [])",
        "Tabs(panes: [Panel(\"columns\"), Panel(\"columns\"), Panel(\"what\")], active: 9)",
        "Split(down: true, parts: [(NaN, Tabs(panes: [Empty, Empty], active: 1))])",
        "Tabs(panes: [File((path: FILE, row: 18446744073709551615, column: 99))], active: 0)",
    ] {
        let mut editor = Editor::new();
        let layout = layout.replace("FILE", &format!("{:?}", editor.path(FILE)));
        editor.write(FILE, "v\na\n").write(SESSION, format!("(layout: Some({layout}))"));
        restore(&mut editor).unwrap();
        assert!(editor.press("primary+n x enter").layout().contains("Untitled 1"), "{layout}");
    }
}

const TOWNS: &str = "town,land,size\nRome,IT,9\nBern,CH,2\nPisa,IT,1\nBari,IT,5\n";

fn arranged() -> Editor {
    let mut editor = open(TOWNS);
    editor.run("rows.filter column=land op=equals value=IT; rows.filter_by expression=size>2");
    editor.run("columns.resize column=town width=222; columns.freeze column=town");
    editor.run("view.wrap; columns.hide column=land; cursor.goto row=4 column=size");
    editor
}

/// Starts again after another program has written `text` to the file.
fn restarted_on(editor: Editor, text: &str) -> Editor {
    probe::save_session(&editor.commands, &editor.path(SESSION)).unwrap();
    let mut editor = editor.restart();
    restore(editor.write(FILE, text)).unwrap();
    editor
}

#[track_caller]
fn assert_arranged(editor: &mut Editor) {
    let view = editor.shows(&[1, 4]).is_at(4, 3).view();
    assert_eq!((view.columns, view.frozen, view.wraps), (vec![1, 3], 1, true));
    assert_eq!(view.widths, [Some(222.0), None, None]);
}

#[test]
fn filters_hidden_and_frozen_columns_and_widths_come_back_to_each_view() {
    let mut editor = arranged();
    editor.run("view.split_right; rows.clear_filter").press("shift+f6 shift+f6");
    let mut editor = restarted(restarted(editor));
    assert_arranged(&mut editor);
    assert_eq!(editor.views()[1].rows, [1, 2, 3, 4]);
    assert_eq!(editor.last_notice(), "");
    editor.run("rows.remove_filter").shows(&[1, 3, 4]);
}

#[test]
fn a_filter_of_a_large_file_outlasts_an_exit_before_it_is_back() {
    let mut editor = open(large());
    editor.run("rows.filter column=n op=less value=2");
    let path = editor.path(SESSION);
    probe::save_session(&editor.commands, &path).unwrap();
    let mut editor = editor.restart();
    probe::restore_session(&mut editor.commands, &path).unwrap();
    restarted(editor).shows(&[39_999, 40_000]);
}

#[test]
fn in_a_changed_file_columns_are_found_by_name_and_the_change_is_told() {
    let mut editor = restarted_on(arranged(), "size,land,town\n7,CH,Genf\n8,IT,Roma\n");
    let view = editor.shows(&[2]).view();
    assert_eq!((view.columns, view.widths), (vec![1, 3], vec![None, None, Some(222.0)]));
    assert!(editor.last_notice().contains("has changed"));
}

#[test]
fn a_filter_that_no_longer_fits_is_dropped_by_name() {
    for (text, rows, dropped) in [
        ("town,state,size\nRome,IT,9\nBern,CH,3\nPisa,IT,1\n", &[1, 2], "land = IT"),
        ("land,land,size\nIT,CH,9\nCH,IT,3\nIT,IT,1\n", &[1, 2], "land = IT"),
        ("town,land\nRome,IT\nBern,CH\nPisa,IT\n", &[1, 3], "size>2"),
    ] {
        let notice = restarted_on(arranged(), text).shows(rows).last_notice();
        assert!(notice.contains(&format!("`{dropped}` was not brought back")), "{notice}");
    }
}

#[test]
fn a_column_with_no_name_of_its_own_is_trusted_only_in_the_same_file() {
    let mut editor = open("a,a\nx,y\ny,x\n");
    editor.run("rows.filter column=#2 value=x");
    let mut editor = restarted(editor);
    editor.shows(&[2]);
    let notice = restarted_on(editor, "a,a,a\nz,x,y\nx,y,x\n").shows(&[1, 2]).last_notice();
    assert!(notice.contains("not brought back"), "{notice}");
}

#[test]
fn a_filter_stays_with_its_column_when_edits_to_the_header_are_given_up() {
    let mut editor = open("a,b\nx,y\ny,x\n");
    editor.run("columns.rename column=b name=c; columns.rename column=a name=b");
    editor.run("rows.filter column=b value=x");
    restarted(editor).shows(&[1]);
}

#[test]
fn a_session_of_version_1_with_filters_and_widths_is_still_read() {
    let mut editor = Editor::new();
    let folder = editor.path("").display().to_string().replace('\\', "/");
    let fixture = include_str!("../../fixtures/session-v1-views.ron").replace("FOLDER/", &folder);
    restore(editor.write(FILE, TOWNS).write(SESSION, fixture)).unwrap();
    assert_arranged(&mut editor);
}
