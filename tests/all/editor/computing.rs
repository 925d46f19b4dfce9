//! Computed cells, filters by expression, and the tables that are derived from another.

use std::fs;
use std::path::Path;

use rowcall::table::expression::reference;

use super::harness::{Editor, FILE, large, open};

const SALES: &str = "city,n\nRome,1.10\nOslo,5\nRome,2.20\n";

#[test]
fn computing_is_one_step_to_undo() {
    let doubled = "city,n,x\nRome,1.10,2.20\nOslo,5,10\nRome,2.20,4.40\n";
    Editor::edits(SALES, "columns.compute name=x expression=n*2", doubled);
    let raised = "city,n\nRome,1.10\nOslo,6\nRome,3.20\n";
    Editor::edits(SALES, "cells.compute expression=value+1 column=n row=2-3", raised);
}

#[test]
fn a_bad_cell_changes_nothing_or_is_emptied_with_a_warning() {
    let mut editor = open("n\n4\nfour\n0\n");
    editor.fails("columns.compute name=x expression=8/n", "Row 2: \"four\" in column \"n\"");
    editor.fails("columns.compute name=x expression=8/m", "at character 3: there is no column `m`");
    assert!(!editor.view().is_dirty);
    editor.run("columns.compute name=x expression=8/n on_error=empty");
    assert!(editor.holds("n,x\n4,2\nfour,\n0,\n").last_notice().starts_with("Left 2 cells empty"));
}

#[test]
fn an_expression_filters_like_any_other_test() {
    let mut editor = open("city,n\nRome,x\nOslo,5\nOslo,1\nOslo,\n");
    editor.fails("rows.filter_by expression=n>2", "Row 1");
    editor.run("rows.filter column=city value=Oslo; rows.filter_by expression=n>2");
    let only = editor.view().rows;
    editor.run("columns.compute name=x expression=row_number(); rows.refilter").shows(&only);
    editor.holds("city,n,x\nRome,x,\nOslo,5,2\nOslo,1,\nOslo,,\n").run("rows.remove_filter");
    assert_eq!((only.len(), editor.view().rows.len()), (1, 3));
}

#[test]
fn enter_on_a_group_shows_its_rows_where_they_can_be_edited() {
    let mut editor = open(SALES);
    editor.run("rows.filter_by expression=n>2; table.group by=city show=sum(n)");
    editor.holds("city,sum(n)\nOslo,5\nRome,2.20\n").run("rows.sort column=#2");
    assert_eq!(editor.layout(), "table.csv table by city");
    editor.press("enter").run("cell.set row=all column=n value=0");
    editor.saves("city,n\nRome,1.10\nOslo,5\nRome,0\n");
}

#[test]
fn enter_moves_on_once_the_grouped_table_is_closed() {
    let mut editor = open(SALES);
    editor.run("table.group by=city").press("ctrl+tab").run("file.close");
    editor.fails("table.show_rows", "has been closed").press("enter");
    assert_eq!(editor.views().len(), 1);
}

#[test]
fn computed_columns_and_derived_tables_outlive_a_crash() {
    let mut editor = Editor::new().journalled();
    editor.open(FILE, large()).run("columns.compute name=x expression=n*2");
    let computed = editor.text();
    let groups = "g,max(x)\ny,79998\nx,79996\n";
    assert!(!editor.run("table.group by=g show=max(x)").holds(groups).view().is_dirty);
    let mut editor = editor.restart();
    let mut texts = [editor.run("file.recover").text(), editor.press("ctrl+tab").text()];
    texts.sort();
    assert!(texts == [groups, &computed]);
}

#[test]
fn what_a_macro_did_to_a_table_that_it_derived_comes_back_after_a_crash() {
    let mut editor = Editor::new().journalled();
    let steps = r#"(run: "table.transpose"), (run: "cell.set", args: (value: "z"))"#;
    editor.open(FILE, "k,v\na,1\n").define("turn", steps).run("macro.turn").holds("k,a\nz,1\n");
    editor.restart().run("file.recover").holds("k,a\nz,1\n");
}

#[test]
fn a_derived_table_closes_without_a_question_and_leaves_no_journal() {
    let mut editor = Editor::new().journalled();
    editor.open(FILE, SALES).run("table.transpose").holds("city,Rome,Oslo,Rome\nn,1.10,5,2.20\n");
    assert_eq!(editor.run("file.close").layout(), FILE);
    assert_eq!(editor.restart().run("file.recover").views().len(), 0);
}

#[test]
fn the_reference_of_functions_is_current() {
    const START: &str = "<!-- From here on, this page is generated from the code. -->\n";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/computing.md");
    let page = fs::read_to_string(&path).unwrap();
    let current = format!("{}{START}{}", page.split_once(START).unwrap().0, reference().unwrap());
    if std::env::var_os("ROWCALL_BLESS").is_some() {
        fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "run `ROWCALL_BLESS=1 cargo test --test all reference`");
    }
}
