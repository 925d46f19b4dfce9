//! Sorting by several keys, series, spellings, and commands for all tabs.

use rowcall::command::Invocation;
use rowcall::editor::probe;

use super::harness::{Editor, FILE, open};

const CITIES: &str = "city\nsao paulo \nSão Paulo\nRio\n\"Paulo, Sao\"\nSão Paulo\nRIO\n";

fn sort_by<'a>(editor: &'a mut Editor, keys: &str) -> &'a mut Editor {
    editor.commands.dispatch(Invocation::new("rows.sort_by").with("keys", keys));
    editor.settle()
}

#[test]
fn several_keys_make_one_stable_sort_and_one_step() {
    let table = "c,\"paid, €\",n\nb,9,1\na,10,2\nb,10,3\na,9,4\na,10,5\n";
    let mut editor = open(table);
    sort_by(&mut editor, "c, \"paid, €\" DESC")
        .holds("c,\"paid, €\",n\na,10,2\na,10,5\na,9,4\nb,10,3\nb,9,1\n");
    assert_eq!(sort_by(&mut editor, "c asc,#2 desc").view().history.len(), 1);
    editor.run("edit.undo").holds(table);
    sort_by(&mut editor, "#2 as text, n desc")
        .holds("c,\"paid, €\",n\na,10,5\nb,10,3\na,10,2\na,9,4\nb,9,1\n");
}

#[test]
fn a_bad_key_or_cell_is_named() {
    let mut editor = open("n,d,my desc\n2,01/02/2024,b\nx,02/01/2024,c\n1,03/01/2024,a\n");
    assert!(sort_by(&mut editor, "n, e desc").error().contains("no column `e`"));
    assert!(sort_by(&mut editor, "n,").error().contains("empty"));
    assert!(sort_by(&mut editor, "n, d").error().contains("as dmy"));
    assert!(sort_by(&mut editor, "n, my desc").last_notice().contains("\"x\", in row 2 (now 3)"));
}

#[test]
fn a_series_fills_the_visible_rows_of_each_column() {
    Editor::edits(
        "a,b\nx-08,1\n,3\n,\n,\n",
        "cells.fill_series column=*",
        "a,b\nx-08,1\nx-09,3\nx-10,5\nx-11,7\n",
    );
    let steps = "rows.filter column=g value=x; cells.fill_series column=n";
    Editor::edits("g,n\nx,1\ny,\nx,\n", steps, "g,n\nx,1\ny,\nx,2\n");
    let uneven = "g,n\na,1\nb,2\nc,4\nd,\n";
    open(uneven)
        .fails("cells.fill_series column=n", "from row 1 on do not go in even steps")
        .holds(uneven);
    open(uneven).fails("cells.fill_series", "Select the first values");
}

#[test]
fn a_script_gives_each_cluster_its_commonest_spelling() {
    let merged = "city\nSão Paulo\nSão Paulo\nRio\n\"São Paulo\"\nSão Paulo\nRio\n";
    Editor::edits(CITIES, "columns.cluster column=city", merged);
}

#[test]
fn a_person_chooses_a_spelling_for_one_cluster_and_a_macro_repeats_that() {
    let mut editor = open(CITIES);
    editor.run("macro.record").choose("cluster spellings").holds(CITIES);
    assert_eq!(editor.focus(), "clusters");
    probe::refresh(&mut editor.commands);
    let merged = CITIES.replace("Rio", "RIO");
    editor.settle().press("down down down down enter").holds(&merged);
    editor.run("macro.stop name=rio; edit.undo").holds(CITIES).run("macro.rio").holds(&merged);
}

#[test]
fn these_edits_come_back_after_a_crash() {
    let mut editor = Editor::new().journalled();
    editor
        .open(FILE, "c,n\nb,1\nB,\na,\n")
        .run("cells.fill_series column=n; columns.cluster column=c");
    sort_by(&mut editor, "c, n desc");
    editor.restart().run("file.recover").holds("c,n\na,3\nb,2\nb,1\n");
}

#[test]
fn all_tabs_are_saved_or_closed_at_once() {
    let mut editor = open("a\n1\n");
    editor.run("cell.set value=2").open("b.csv", "b\n1\n").run("columns.insert_right name=c");
    editor.run("file.save_all; file.close_others; file.copy_path");
    assert_eq!(
        [editor.read(FILE), editor.read("b.csv"), editor.layout()],
        ["a\n2\n", "b,c\n1,\n", "b.csv"]
    );
    assert!(editor.clipboard().ends_with("b.csv"));
    editor.run("cell.set value=3").open("c.csv", "c\n1\n").choose("close all");
    assert_eq!(
        (editor.layout().as_str(), probe::dialog(&editor.commands).is_some()),
        ("b.csv", true)
    );
}
