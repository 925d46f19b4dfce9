//! Saving, exporting, closing, and what other programs do to open files.

use std::fs;

use rowcall::editor::probe;

use super::harness::{Editor, FILE, large, open};

const WESTERN: &[u8] = b"name,city\nRen\xE9e,Besan\xE7on\nZo\xEB,Orl\xE9ans\n";

#[test]
fn every_format_is_exported_with_text_as_text() {
    let mut editor = open("zip\n00420\n");
    for extension in ["csv", "tsv", "json", "jsonl", "ron", "md"] {
        let name = format!("out.{extension}");
        assert!(editor.run(&format!("file.export path={name}")).read(&name).contains("00420"));
    }
    let file = fs::File::open(editor.run("file.export path=out.xlsx").path("out.xlsx")).unwrap();
    let mut workbook = zip::ZipArchive::new(file).unwrap();
    let sheet = std::io::read_to_string(workbook.by_name("xl/worksheets/sheet1.xml").unwrap());
    assert!(sheet.unwrap().contains("<t>00420</t>"));
    editor.fails("file.export path=table.csv", "is open");
}

#[test]
fn save_as_converts_and_takes_the_new_name() {
    let mut editor = open("a,b\n1,\"x;y\"\n");
    editor.run("file.save_as path=new.csv delimiter=semicolon line_ends=crlf bom=true");
    assert_eq!(editor.read("new.csv"), "\u{feff}a;b\r\n1;\"x;y\"\r\n");
    assert_eq!((editor.view().name.as_str(), editor.view().is_dirty), ("new.csv", false));
    assert_eq!(editor.read(FILE), "a,b\n1,\"x;y\"\n");
    Editor::edits("a,b\n1,2\n", "file.convert delimiter=tab", "a\tb\n1\t2\n");
    Editor::edits("a\r\n1\n", "file.convert_line_ends line_ends=lf", "a\n1\n");
}

#[test]
fn a_file_is_reopened_in_another_dialect() {
    let mut editor = open("a;b,'c,d'\n1;2,3\n");
    for (command, names) in [
        ("file.reopen_delimiter delimiter=semicolon", &["a", "b,'c,d'"][..]),
        ("file.open path=table.csv delimiter=comma quote=double", &["a;b", "'c", "d'"]),
        ("file.reopen_quote quote=single", &["a;b", "c,d"]),
        ("file.reopen_header header_row=0", &["A", "B"]),
    ] {
        assert_eq!(editor.run(command).view().table.column_names(), names, "{command}");
    }
    let view = open("v\né\n").run("file.reopen_encoding encoding=windows-1252").view();
    assert_eq!(view.table.cell(0, 0).unwrap(), "Ã©");
}

#[test]
fn text_that_the_encoding_cannot_hold_is_refused_and_utf8_offered() {
    let mut editor = open(WESTERN);
    editor.run("cell.set row=2 column=city value=東").press("primary+s");
    let (text, choices) = probe::dialog(&editor.commands).unwrap();
    assert!(text.contains("Row 2, column \"city\""), "{text}");
    assert_eq!(choices, ["Save as UTF-8", "Go to Cell"]);
    assert_eq!(fs::read(editor.path(FILE)).unwrap(), WESTERN);
    editor.press("g").is_at(2, 2).press("primary+s enter");
    assert_eq!(editor.read(FILE), "name,city\nRenée,Besançon\nZoë,東\n");
    assert!(!editor.view().is_dirty);
}

#[test]
fn a_save_that_fails_or_is_cancelled_keeps_the_edits() {
    let mut editor = Editor::new();
    editor.open("gone/a.csv", "v\na\n").press("z enter").begin("file.save");
    editor.run("jobs.cancel");
    assert_eq!(editor.read("gone/a.csv"), "v\na\n");
    fs::remove_dir_all(editor.path("gone")).unwrap();
    assert!(editor.refused("primary+s").contains("a.csv"));
    assert!(editor.refused("primary+w enter").contains("a.csv"));
    assert!(editor.view().is_dirty);
    assert_eq!(editor.run("file.save_as path=b.csv").read("b.csv"), "v\nz\n");
}

#[test]
fn an_edit_made_during_a_save_is_still_unsaved() {
    let mut editor = open("v\na\n");
    editor.press("y enter").begin("file.save");
    editor.run("cell.set value=z");
    assert_eq!((editor.read(FILE).as_str(), editor.view().is_dirty), ("v\ny\n", true));
    editor.saves("v\nz\n");
}

#[test]
fn a_clean_document_reloads_and_keeps_its_place() {
    let mut editor = open("g,v,w\nx,1,.\ny,2,.\nx,3,.\n");
    editor.run("columns.hide column=w; rows.filter column=g value=x; cursor.goto row=3 column=v");
    editor.write(FILE, "g,v,w\nx,1,.\ny,2,.\nx,3,.\ny,4,.\nx,5,.\n").run("file.check");
    let view = editor.shows(&[1, 3, 5]).is_at(3, 2).view();
    assert_eq!((view.columns, view.is_dirty, view.is_in_conflict), (vec![1, 2], false, false));
}

#[test]
fn filters_hold_in_every_view_through_a_reload_and_its_undo() {
    let mut editor = open(large());
    editor.run("rows.filter column=n op=less value=2; view.split_right; cell.set value=0");
    for command in ["file.reload", "edit.undo"] {
        let shown: Vec<_> = editor.run(command).views().iter().map(|it| it.rows.len()).collect();
        assert_eq!(shown, [2, 2], "{command}");
    }
}

#[test]
fn our_own_save_is_no_outside_change() {
    let mut editor = open("v\na\n");
    editor.press("z enter").saves("v\nz\n").run("file.check");
    assert_eq!(editor.view().history, ["Set Cell"]);
}

#[test]
fn a_save_never_overwrites_another_programs_change_unasked() {
    let mut editor = open("v\na\n");
    editor.press("z enter").write(FILE, "v\na\nb\n");
    assert!(editor.refused("primary+s").contains("changed by another program"));
    assert_eq!((editor.read(FILE).as_str(), editor.view().is_in_conflict), ("v\na\nb\n", true));
    editor.run("file.keep_mine").write(FILE, "v\na\nb\nc\n").fails("file.save", "another program");
    editor.run("file.keep_mine; file.check").saves("v\nz\n");
}

#[test]
fn a_dirty_document_is_kept_until_it_is_reloaded_and_even_then_can_be_undone() {
    for typing in ["z enter", "z"] {
        let mut editor = open("v\na\n");
        editor.press(typing).write(FILE, "v\na\nb\n").run("file.check");
        assert!(editor.view().is_in_conflict);
        editor.press("f5").holds("v\na\nb\n").press("primary+z").saves("v\nz\n");
    }
}

#[test]
fn a_document_whose_file_was_deleted_is_unsaved() {
    let mut editor = open("v\na\n");
    fs::remove_file(editor.path(FILE)).unwrap();
    assert!(editor.run("file.check").view().is_dirty);
    editor.fails("file.reload", FILE).saves("v\na\n");
}

#[test]
fn close_asks_about_unsaved_work() {
    for (answer, layout, file) in [
        ("escape", FILE, "v\na\n"),
        ("c", FILE, "v\na\n"),
        ("left enter", FILE, "v\na\n"),
        ("d", "welcome", "v\na\n"),
        ("enter", "welcome", "v\nz\n"),
    ] {
        let mut editor = open("v\na\n");
        assert_eq!(editor.press("z primary+w").focus(), "dialog");
        assert_eq!(editor.press(answer).layout(), layout, "{answer}");
        assert_eq!(editor.focus(), if layout == FILE { "grid" } else { "welcome" });
        assert_eq!(editor.read(FILE), file);
        assert_eq!(editor.press("primary+n").view().name, "Untitled 1");
    }
}

#[test]
fn only_the_last_view_of_a_document_asks() {
    let mut editor = open("v\na\n");
    assert_eq!(editor.press("z enter primary+\\ primary+w").layout(), FILE);
    assert_eq!(editor.press("primary+w").focus(), "dialog");
}

#[test]
fn quit_saves_every_document_or_none() {
    for (answer, quits, saved) in [("escape", false, "a"), ("d", true, "a"), ("s", true, "z")] {
        let mut editor = open("v\na\n");
        editor.press("z enter").open("b.csv", "v\na\n").press("z primary+q");
        assert_eq!(probe::dialog(&editor.commands).unwrap().1, ["Save All", "Don't Save"]);
        assert_eq!(probe::is_quitting(&editor.press(answer).commands), quits);
        assert_eq!(
            [editor.read(FILE), editor.read("b.csv")],
            [0; 2].map(|_| format!("v\n{saved}\n"))
        );
    }
}

#[test]
fn close_and_quit_wait_for_a_running_save() {
    for command in ["file.close", "app.quit"] {
        let mut editor = open("v\na\n");
        editor.press("z enter").begin("file.save");
        editor.begin(command);
        let is_gone = |it: &Editor| it.views().is_empty() || probe::is_quitting(&it.commands);
        assert!(!is_gone(&editor) && is_gone(editor.settle()));
        assert_eq!(editor.read(FILE), "v\nz\n");
    }
}

#[test]
fn a_file_is_open_only_once_and_is_not_saved_over_by_another() {
    let mut editor = open("v\na\n");
    editor.open("b.csv", "w\nb\n").fails("file.save_as path=table.csv", "is open");
    assert_eq!(editor.run("file.open path=./table.csv").layout(), "table.csv b.csv");
    assert_eq!(editor.view().name, FILE);
    editor.fails("file.open path=none.csv", "none.csv").fails("file.open path=.", "");
}
