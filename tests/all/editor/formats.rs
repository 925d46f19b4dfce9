//! Workbooks and compressed files in the editor: sheets, saving, sessions and crashes.

use std::fs;
use std::io::{Cursor, Write};

use super::harness::{Editor, open};

/// The sheets North and South, each with the column `v` and one row.
fn workbook() -> Vec<u8> {
    let table = |name: &str| {
        let row = |text| format!("<table-row><table-cell><p>{text}</p></table-cell></table-row>");
        format!("<table name='{name}'>{}{}</table>", row("v"), row(name))
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("content.xml", format!("<document>{}{}</document>", table("North"), table("South"))),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_asks_for_its_sheet_and_saves_as_a_csv_beside_it() {
    let mut editor = Editor::new();
    editor.open("book.ods", workbook()).holds("v\nNorth\n");
    assert_eq!(editor.focus(), "palette");
    editor.press("down enter").holds("v\nSouth\n").press("x enter");
    editor.run("file.switch_sheet sheet=#1").holds("v\nNorth\n");
    editor.press("primary+z").holds("v\nx\n");
    editor.fails("file.switch_sheet sheet=Soth", "South");
    editor.fails("file.save_as path=book.ods", "not overwritten");
    editor.fails("file.save", "`path` is missing").choose("Save As").press("enter");
    assert_eq!(editor.read("book South.csv"), "v\nx\n");
    assert_eq!(fs::read(editor.path("book.ods")).unwrap(), workbook());
    editor.fails("file.switch_sheet sheet=#1", "not a workbook");
}

#[test]
fn edits_to_a_sheet_survive_a_crash_also_if_the_workbook_does_not() {
    let mut editor = Editor::new().journalled();
    editor
        .write("book.ods", workbook())
        .run("file.open path=book.ods sheet=South")
        .press("x enter");
    let mut editor = editor.restart();
    editor.run("file.recover").holds("v\nx\n").press("primary+z").holds("v\nSouth\n");
    editor.press("primary+y").fails("file.save_as path=book.ods", "not overwritten");
    let mut editor = editor.restart();
    editor.write("book.ods", "gone").run("file.recover").holds("v\nx\n");
    assert_eq!(editor.layout(), "book.ods (recovered)");
}

#[test]
fn edits_to_a_compressed_file_survive_a_crash_and_are_saved_compressed() {
    let packed = fs::read(open("v\na\n").run("file.save_as path=a.gz").path("a.gz")).unwrap();
    let mut editor = Editor::new().journalled();
    editor.open("a.csv", &packed).press("x enter primary+s y enter");
    let mut editor = editor.restart();
    editor
        .run("file.recover")
        .holds("v\ny\n")
        .press("primary+s")
        .run("file.reload")
        .holds("v\ny\n");
    assert_eq!(fs::read(editor.path("a.csv")).unwrap()[..2], packed[..2]);
}
