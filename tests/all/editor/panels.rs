//! The record, the side panels, validation, and the arrangement of panes.

use rowcall::editor::probe;
use rowcall::table::Change;

use super::harness::{Editor, open};

const SCHEMA: &str = r#"{"fields": [
    {"name": "id", "type": "integer", "constraints": {"unique": true}},
    {"name": "ok", "type": "boolean"}
]}"#;

#[test]
fn the_record_is_a_form_with_a_navigator() {
    let mut editor = open("a,b\n1,2\n3,4\n");
    editor.press("primary+2 right").is_at(2, 1).press("x tab y enter").holds("a,b\n1,2\nx,y\n");
    assert_eq!(editor.refused("right"), "This is the last row");
    editor.press("primary+home").is_at(1, 2).run("record.new").is_at(3, 2);
    assert_eq!(editor.press("escape").focus(), "grid");
}

#[test]
fn a_boolean_field_is_a_switch_that_keeps_its_spelling() {
    let mut editor = open("id,ok\n1,TRUE\n2,0\n");
    editor.press("primary+2 down enter").write("s.json", SCHEMA).run("schema.load path=s.json");
    editor.press("right enter").holds("id,ok\n1,FALSE\n2,1\n");
}

#[test]
fn problems_follow_the_edits_and_lead_to_their_cells() {
    let mut editor = open("id,ok\n1,true\nx,true\n1,maybe\n");
    editor.write("s.json", SCHEMA).run("schema.load path=s.json");
    assert_eq!(editor.view().problems, Some(3));
    editor.press("f8").is_at(2, 1).press("2 enter primary+5 home enter").is_at(3, 2);
    assert_eq!((editor.view().problems, editor.focus()), (Some(2), "grid"));
    editor.fails("table.validate", "2 problems. The first: Row 3, column 2");
    assert_eq!(editor.run("schema.clear").view().problems, Some(0));
}

#[test]
fn next_problem_visits_every_one_and_goes_round() {
    let mut editor = open("id,ok\n1,true\n1,maybe\nx,true\n");
    editor.write("s.json", SCHEMA).run("schema.load path=s.json");
    assert_eq!(
        [(); 4].map(|()| editor.press("f8").view().cursor),
        [(2, 1), (2, 2), (3, 1), (2, 1)]
    );
    editor.run("columns.hide column=ok").press("f8").is_at(3, 1);
}

#[test]
fn an_inferred_schema_is_saved_and_loaded() {
    let mut editor = open("n\n1\n2\n");
    editor.run("schema.infer; schema.save path=s.json").open("b.csv", "n\nx\n");
    assert_eq!(editor.run("schema.load path=s.json").view().problems, Some(1));
    editor.fails("schema.load path=b.csv", "b.csv");
}

#[test]
fn the_summary_follows_the_cursor_and_its_bars_filter() {
    let mut editor = open("g,h\nx,p\ny,p\nx,p\n");
    let bars = |editor: &mut Editor| probe::bars(&editor.commands);
    assert_eq!(bars(editor.press("primary+4 right")), [("p".to_owned(), 3)]);
    assert_eq!(bars(editor.press("left")), [("x".to_owned(), 2), ("y".to_owned(), 1)]);
    editor.press("down enter").shows(&[2]);
}

#[test]
fn the_selection_is_added_up() {
    let mut editor = open("n\n0.1\n0.2\nx\n");
    assert_eq!(editor.press("primary+a").view().sum.as_deref(), Some("0.3"));
    assert_eq!(editor.press("escape").view().sum, None);
}

#[test]
fn changes_show_old_beside_new_until_they_are_saved() {
    let mut editor = open("v\na\nb\n");
    editor.run("cell.set row=2 value=z").press("primary+6 down").is_at(2, 1);
    let change = Change::Cell { row: 1, column: 0, old: "b".into(), new: "z".into() };
    assert_eq!(probe::changes(&editor.commands), [change]);
    assert_eq!(probe::changes(&editor.press("primary+s").commands), []);
}

#[test]
fn the_history_jumps_to_any_point() {
    let mut editor = open("v\na\n");
    editor.press("b enter primary+d primary+7");
    assert_eq!(editor.view().history, ["Set Cell", "Duplicate Rows"]);
    editor.press("home enter").holds("v\na\n").press("end enter").holds("v\nb\nb\n");
    editor.fails("history.jump step=3", "no such step");
}

#[test]
fn enter_in_the_jobs_panel_cancels_a_job() {
    let mut editor = open("v\nb\na\n");
    editor.run("jobs.show").begin("rows.sort");
    editor.press("enter").holds("v\nb\na\n");
}

#[test]
fn a_side_panel_acts_on_the_view_that_last_had_the_focus() {
    let mut editor = open("a,b\n1,2\n");
    editor.press("primary+3").open("b.csv", "c,d\n3,4\n").press("primary+3 delete").holds("d\n4\n");
    editor.press("escape ctrl+tab").holds("a,b\n1,2\n");
}

#[test]
fn panes_are_split_joined_and_reached_by_key() {
    let mut editor = open("v\n1\n");
    editor.open("b.csv", "v\n2\n").run("view.detach").press("primary+3");
    assert_eq!(editor.layout(), "table.csv | b.csv | columns");
    let stops = [(); 5].map(|()| editor.press("f6").focus());
    assert_eq!(stops, ["grid", "record", "grid", "record", "columns"]);
    assert_eq!(editor.press("primary+3").run("view.join").layout(), "b.csv table.csv");
    editor.fails("view.arrange layout=Tabs(panes:[],active:0)", "leaves out");
    assert_eq!(editor.press("primary+w primary+w").focus(), "welcome");
}
