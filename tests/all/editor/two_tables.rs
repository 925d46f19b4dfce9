//! Joining, appending and comparing in the window's workspace.

use std::fs;

use super::harness::{Editor, FILE, open};

const ORDERS: &str = "id,\"country\"\r\n1,\"CA\"\r\n2,\"XX\"\r\n3,\"US\"\r\n";
const COUNTRIES: &str = "country;name;id\nUS;United States;7\nCA;Canada, north;8\n";
const JOINED: &str = "id,\"country\",name,id_2\r\n1,\"CA\",\"Canada, north\",8\r\n2,\"XX\",,\r\n\
                      3,\"US\",United States,7\r\n";

#[test]
fn a_join_keeps_the_bytes_says_what_matched_and_is_one_step() {
    let mut editor = open(ORDERS);
    editor.write("countries.csv", COUNTRIES).run("table.join other=countries.csv on=country");
    assert_eq!(editor.holds(JOINED).last_notice(), "2 of 3 rows matched countries.csv");
    editor.press("primary+z").holds(ORDERS).press("primary+y").saves(JOINED);
}

#[test]
fn the_palette_offers_the_other_tab_whose_unsaved_edits_count() {
    let mut editor = Editor::new();
    editor.open("b.csv", "k,w\n1,old\n").run("cell.set row=1 column=w value=new");
    editor.open(FILE, "k,v\n1,a\n").choose("vlookup").press("enter").types("k").press("enter");
    editor.holds("k,v,w\n1,a,new\n").is_at(1, 3);
    assert_eq!(editor.last_notice(), "1 of 1 row matched b.csv");
}

#[test]
fn a_join_leaves_hidden_rows_alone() {
    let mut editor = open("k,g\n1,x\n2,x\n1,y\n3,y\n");
    editor.write("b.csv", "k,w\n1,one\n").run("rows.filter column=g value=x");
    editor.run("table.join other=b.csv on=k keep=matched").holds("k,g,w\n1,x,one\n1,y,\n3,y,\n");
    let told =
        "1 of 2 rows matched b.csv; 1 row removed; 2 rows hidden by filters and not looked up";
    assert_eq!(editor.last_notice(), told);
}

#[test]
fn joined_and_appended_cells_come_back_after_a_crash_without_their_files() {
    let mut editor = Editor::new().journalled();
    editor.open(FILE, ORDERS).write("countries.csv", COUNTRIES).write("more.csv", "id,x\n4,y\n");
    editor
        .run("table.join other=countries.csv on=country; table.append other=more.csv source=from");
    let before = editor.write("countries.csv", "country\n").text();
    fs::remove_file(editor.path("more.csv")).unwrap();
    assert!(before.contains("Canada") && before.ends_with("y,more.csv\r\n"), "{before}");
    editor.restart().run("file.recover").holds(&before);
}

const OLD: &str = "id,name,n\n1,a,1\n2,b,2\n3,c,3\n4,d,4\n";
const NEW: &str = "id,name,n\n1,a,1\n2,B,22\n4,d,4\n5,e,5\n";

fn compared() -> Editor {
    let mut editor = open(OLD);
    editor.write("new.csv", NEW).run("table.compare other=new.csv key=id");
    editor
}

#[test]
fn next_and_previous_pass_each_difference_in_the_table_that_has_it() {
    let mut editor = compared();
    assert_eq!(editor.is_at(2, 2).layout(), "table.csv | new.csv");
    assert_eq!(editor.press("f7").is_at(2, 3).press("f7").is_at(3, 1).view().name, FILE);
    assert_eq!(editor.press("f7").is_at(4, 1).view().name, "new.csv");
    assert_eq!(
        editor.press("f7").is_at(2, 2).press("shift+f7 shift+f7").is_at(3, 1).view().name,
        FILE
    );
    editor.run("compare.stop").fails("compare.next", "Compare this table with another first");
}

#[test]
fn changes_are_copied_either_way_and_undone() {
    let mut editor = compared();
    editor.press("alt+shift+left").holds("id,name,n\n1,a,1\n2,B,2\n3,c,3\n4,d,4\n");
    assert!(editor.refused("alt+shift+left").contains("do not differ"));
    editor.press("primary+z").holds(OLD).press("primary+a alt+shift+right");
    editor.run("file.open path=new.csv").holds(&format!("{OLD}5,e,5\n"));
    editor.press("f7 alt+shift+right").holds(OLD);
    assert!(editor.refused("f7").contains("No visible row differs"));
}

#[test]
fn a_column_that_one_table_lacks_is_copied_whole() {
    let mut editor = open("id,n\n1,x\n2,y\n");
    editor.write("new.csv", "id,new,n\n1,p,x\n2,q,y\n").run("table.compare other=new.csv");
    editor.run("file.open path=new.csv").press("right alt+shift+left");
    editor.run("file.open path=table.csv").holds("id,new,n\n1,p,x\n2,q,y\n");
}

#[test]
fn a_table_is_compared_with_its_own_file_until_a_side_closes() {
    let mut editor = open(OLD);
    editor.run("cell.set row=3 column=n value=9; table.compare other=table.csv").is_at(3, 3);
    assert_eq!(editor.layout(), "table.csv (saved) | table.csv");
    editor.press("alt+shift+right").holds(OLD).run("file.close unsaved=discard");
    editor.fails("compare.next", "Compare this table with another first");
}
