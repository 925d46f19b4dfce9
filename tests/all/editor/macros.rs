//! Recording, playing and taking back macros on real tables.

use super::harness::{Editor, FILE, open};

const GROUPS: &str = "g,v\nx,3\ny,2\nx,1\n";

/// Records what `act` does to one file, and plays it on another with no window.
fn replayed(first: &str, act: impl FnOnce(&mut Editor) -> &mut Editor, second: &str) -> Editor {
    let mut editor = open(first);
    act(editor.run("macro.record")).run("macro.stop name=it");
    played(&editor, second)
}

fn played(recorder: &Editor, file: &str) -> Editor {
    let mut player = Editor::headless();
    assert_eq!(player.commands.load_macros(&recorder.path("macros")), []);
    player.open(FILE, file).run("macro.it");
    player
}

#[test]
fn a_sort_chosen_through_prompts_gives_the_same_bytes_a_hundred_times() {
    let mut editor = open(GROUPS);
    editor.run("macro.record").choose("sort rows").press("primary+a v enter primary+a");
    editor.types("asc").press("enter").run("macro.stop name=it");
    let sorted = "g,v\nx,1\ny,2\nx,3\n";
    assert_eq!(editor.holds(sorted).read("macros/it.ron").matches("run:").count(), 1);
    for mut editor in [played(&editor, GROUPS), editor] {
        for _ in 0..100 {
            editor.run("edit.undo").holds(GROUPS).run("macro.it").holds(sorted);
        }
    }
}

#[test]
fn steps_name_columns_so_that_their_order_does_not_matter() {
    let keys = "primary+k v right 9 enter primary+shift+l primary+k up";
    replayed(GROUPS, |it| it.press(keys), "v,w,g\n5,.,x\n7,.,y\n").holds("v,w,g\n7,.,y\n9,.,x\n");
    let wider = "c,b,a\n1,2,3\n4,2,3\n";
    replayed("a,b\n1,2\n", |it| it.run("columns.merge"), wider).holds("c,a\n1,3 2\n4,3 2\n");
    replayed("a,b\n1,2\n", |it| it.run("rows.dedupe column=a,b"), wider).holds("c,b,a\n1,2,3\n");
    replayed("a,b\n1,2\n", |it| it.press("primary+a delete"), wider).holds("c,b,a\n,,\n,,\n");
    replayed("b,a\n1,2\n", |it| it.run("columns.move column=b to=end"), "b,a,c\n").holds("a,c,b\n");
}

#[test]
fn a_recorded_undo_takes_back_its_own_step_in_a_file_where_that_did_nothing() {
    let steps = "rows.duplicate; cells.trim column=v; edit.undo";
    replayed("v\n a\n", |it| it.run(steps), "v\nb\n").holds("v\nb\nb\n");
    replayed("v\na\n", |it| it.run(steps), "v\n b\n").holds("v\n b\n b\n");
}

#[test]
fn a_column_named_end_is_not_taken_for_the_end() {
    let file = "start,end\n1,2\n";
    replayed(file, |it| it.run("columns.append name=n"), file).holds("start,end,n\n1,2,\n");
}

#[test]
fn whatever_is_recorded_replays_to_the_same_bytes() {
    for keys in [
        "down shift+right primary+x up primary+v",
        "primary+enter a tab b enter alt+up alt+right",
        "primary+h x tab y enter primary+enter escape",
        "primary+shift+f x enter primary+a primary+shift+k",
        "primary+2 down 7 tab 8 enter right delete escape primary+d",
        "primary+3 down delete primary+z alt+up",
        "shift+down shift+down primary+shift+d primary+z primary+y",
    ] {
        let mut editor = open(GROUPS);
        editor.run("macro.record").press(keys).run("macro.stop name=it").press("primary+s");
        played(&editor, GROUPS).holds(&editor.read(FILE));
    }
}

#[test]
fn a_macro_is_one_step_to_undo_however_often_it_plays() {
    let mut editor = open("v\nb\na\n");
    editor.define("it", r#"(run: "rows.duplicate", args: (row: 1)), (run: "rows.sort")"#);
    editor.run("macro.play name=it times=3").holds("v\na\na\na\nb\nb\n");
    assert_eq!(editor.view().history, ["it"]);
    editor.press("primary+z").holds("v\nb\na\n");
}

#[test]
fn a_step_that_fails_is_named_and_takes_back_all_before_it() {
    let steps = r#"(run: "rows.filter", args: (column: "g", value: "x")),
        (run: "rows.delete"),
        (run: "edit.redo"),"#;
    let mut editor = open(GROUPS);
    editor.define("it", steps).press("down primary+d primary+z").begin("macro.it");
    let error = editor.settle().error();
    assert!(error.starts_with("Step 3 of “it” (`edit.redo`"), "{error}");
    assert!(error.ends_with("it.ron:4): Nothing to redo"), "{error}");
    assert!(!editor.holds(GROUPS).shows(&[1, 2, 3]).is_at(2, 1).view().is_dirty);
    editor.press("primary+y").holds("g,v\nx,3\ny,2\ny,2\nx,1\n");
}

#[test]
fn a_cancelled_macro_is_taken_back() {
    let mut editor = open(GROUPS);
    editor.define("it", r#"(run: "rows.delete"), (run: "rows.sort")"#).begin("macro.it");
    editor.commands.poll();
    editor.run("jobs.cancel").holds(GROUPS);
}

#[test]
fn nothing_comes_between_the_steps_of_a_macro() {
    let mut editor = open("w\nother\n");
    editor.open("b.csv", GROUPS).define("it", r#"(run: "rows.sort"), (run: "rows.delete")"#);
    editor.begin("macro.it");
    editor.commands.press("ctrl+tab").unwrap();
    assert!(editor.error().contains("A macro is playing"));
    editor.settle().holds("g,v\nx,1\ny,2\n").press("ctrl+tab").holds("w\nother\n");
}

#[test]
fn a_stretch_of_the_history_becomes_a_macro_with_the_filters_it_had() {
    let mut editor = open(GROUPS);
    editor.run("cell.set value=first; rows.filter value=y; cell.set row=all column=v value=0");
    editor.run("rows.clear_filter; rows.sort column=v; rows.delete");
    editor.press("primary+7 up shift+up").run("history.save_macro name=it");
    played(&editor, "v,g\n1,x\n2,y\n3,y\n").holds("v,g\n0,y\n0,y\n1,x\n");
}

#[test]
fn the_history_replays_under_filters_that_were_deleted_or_made_by_a_macro() {
    for (commands, after) in [
        ("rows.filter value=y; columns.delete; cell.set row=all value=0", "v\n3\n0\n1\n"),
        ("macro.inner; rows.clear_filter; cell.set row=all value=0", "g,v\n0,3\n0,1\n"),
    ] {
        let mut editor = open(GROUPS);
        editor.define("inner", r#"(run: "rows.filter", args: (value: "y")), (run: "rows.delete")"#);
        editor.run(commands).holds(after).run("history.save_macro name=it");
        played(&editor, GROUPS).holds(after);
    }
}

#[test]
fn a_jump_in_the_history_is_refused_while_recording() {
    open(GROUPS).run("macro.record; rows.delete").fails("history.jump step=0", "use Undo");
}

#[test]
fn repeat_runs_the_last_command_where_the_cursor_is_now() {
    open(GROUPS).press("z enter right f4").holds("g,v\nz,3\ny,z\nx,1\n");
    open(GROUPS).press("primary+shift+k down f4").holds("g,v\ny,2\n");
    open(GROUPS).press("delete down right f4").holds("g,v\n,3\ny,\nx,1\n");
}

#[test]
fn a_disabled_command_runs_by_no_source_and_gives_its_reason() {
    let mut editor = open("v\n");
    let reason = "The table has no rows; insert one first";
    assert_eq!(editor.refused("primary+shift+k"), reason);
    editor.define("it", r#"(run: "rows.delete")"#).fails("macro.it", reason);
    editor.fails("rows.delete", reason);
    let hits = editor.commands.search("delete rows", 1);
    assert_eq!((hits[0].declaration.id(), hits[0].status.reason()), ("rows.delete", Some(reason)));
}
