//! What the bars and panels show, and what clicking in them does.

use egui::Role;

use super::open;

const TABLE: &str = "kind,n,ok\noak,1,true\nelm,2,false\noak,x,true\n";

#[test]
fn find_counts_and_replaces() {
    let mut window = open(TABLE);
    assert!(window.press("ctrl+H 'OAK").shows("2 matching cells"));
    assert!(window.button("Match Case").shows("No matches"));
    window.button("Match Case").press("Tab 'ash").button("Replace All Matches");
    assert_eq!(window.text(), TABLE.replace("oak", "ash"));
    assert!(window.press("ctrl+F '(").button("Use Regular Expression").shows("regular expression"));
}

#[test]
fn a_filter_follows_typing_and_becomes_a_chip() {
    let mut window = open(TABLE);
    assert_eq!(window.press("ctrl+L 'oa").view().rows, [1, 3]);
    assert!(window.press("Enter").shows("2 of 3 rows"));
    assert_eq!(window.button("kind contains oa").view().rows, [1, 2, 3]);
}

#[test]
fn a_bar_of_the_summary_filters() {
    let mut window = open(TABLE);
    assert!(window.press("ctrl+4").shows("Distinct: 2"));
    assert_eq!(window.click(Role::ListBoxOption, "elm").rest().view().rows, [2]);
}

#[test]
fn a_schema_gives_problems_that_jump_and_editors_by_type() {
    let mut window = open(TABLE);
    let schema = window.path().with_file_name("schema.json");
    let fields = r#"{"fields": [{"name": "kind", "constraints": {"enum": ["oak", "elm"]}},
        {"name": "n", "type": "integer"}, {"name": "ok", "type": "boolean"}]}"#;
    std::fs::write(&schema, fields).unwrap();
    window
        .palette("load schema")
        .send_events([egui::Event::Text(schema.display().to_string())])
        .press("Enter");
    let problems = window.entries();
    assert!(matches!(&problems[..], [only] if only.starts_with("Row 3, n: ")), "{problems:?}");
    assert_eq!(window.click(Role::ListBoxOption, &problems[0]).rest().view().cursor, (3, 2));

    window
        .click(Role::Switch, "ok")
        .rest()
        .click(Role::ComboBox, "kind")
        .rest()
        .click(Role::MenuItem, "elm")
        .rest();
    window.click(Role::TextInput, "n").press("Backspace '3 Enter");
    assert_eq!(window.text(), TABLE.replace("oak,x,true", "elm,3,false"));
    assert!(window.shows("0 problems"));
}

#[test]
fn changes_and_history_list_the_edits() {
    let mut window = open(TABLE);
    window.press("'ash Enter ctrl+shift+K ctrl+6");
    assert_eq!(window.entries()[0], "Row 1, kind: oak to ash");
    assert_eq!(window.press("ctrl+7").entries(), ["Opened", "Set Cell", "Delete Rows"]);
    assert_eq!(window.press("ArrowUp Enter").text(), TABLE.replacen("oak", "ash", 1));
}

#[test]
fn a_bad_keymap_shows_among_the_problems() {
    let mut window = open(TABLE);
    let keymap = window.path().with_file_name("keymap.ron");
    std::fs::write(keymap, r#"(bindings: [(keys: "f9", run: "rows.srot")])"#).unwrap();
    window.wait_until(|window| !window.all("1 problem").is_empty());
    let entries = window.button("1 problem").entries();
    assert!(
        entries[0].starts_with("keymap.ron:1:") && entries[0].contains("rows.sort"),
        "{entries:?}"
    );
}

#[test]
fn a_dragged_tab_docks_and_the_layout_comes_back() {
    let mut window = open(TABLE);
    window.press("ArrowDown ctrl+7 ctrl+3");
    let (tab, grid) = (window.rect(Role::Tab, "History"), window.rect(Role::Grid, "table.csv"));
    window.drag(
        tab.left_center() + egui::vec2(14.0, 0.0),
        grid.center_bottom() - egui::vec2(0.0, 20.0),
    );
    let tabs = |window: &super::Window| {
        ["table.csv", "History", "Columns"].map(|name| window.rect(Role::Tab, name).min.round())
    };
    let [table, history, columns] = tabs(&window);
    assert!(history.x == table.x && history.y > table.y && columns.y == table.y);

    let window = window.restart();
    assert_eq!(tabs(&window), [table, history, columns]);
    assert_eq!(window.view().cursor, (2, 1));
}

#[test]
fn the_tab_in_front_is_in_sight() {
    let mut window = open(TABLE);
    for (keys, title) in [("ctrl+3 ctrl+4 ctrl+5 ctrl+6 ctrl+7", "History"), ("ctrl+3", "Columns")]
    {
        let (tab, pane) = (
            window.press(keys).rect(Role::Tab, title),
            window.rect(Role::Pane, &title.to_lowercase()),
        );
        assert!(
            pane.left() - 1.0 <= tab.left() && tab.right() <= pane.right() + 1.0,
            "{tab} in {pane}"
        );
    }
}
