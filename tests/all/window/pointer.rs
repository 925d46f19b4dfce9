//! The pointer in the grid.

use egui::PointerButton::{Primary, Secondary};
use egui::{Event, Role, vec2};
use egui_kittest::kittest::Queryable;

use super::open;

const TABLE: &str = "k,v,w\na,1,x\nb,2,y\nc,3,z\n";

#[test]
fn a_click_elsewhere_commits_what_was_typed() {
    let mut window = open("v\na\nb\n");
    let second = window.cell(2, "v");
    window.press("'z").click_at(second, Primary);
    assert_eq!((window.text().as_str(), window.view().cursor), ("v\nz\nb\n", (2, 1)));
}

#[test]
fn a_drag_selects_and_the_status_bar_adds_up() {
    let mut window = open(TABLE);
    window.drag(window.cell(2, "k"), window.cell(3, "v"));
    assert!(window.shows("Sum 5"));
    assert_eq!(window.press("Delete").text(), "k,v,w\na,1,x\n,,y\n,,z\n");
}

#[test]
fn a_double_click_edits() {
    let mut window = open(TABLE);
    let cell = window.cell(2, "w");
    let button = |pressed| Event::PointerButton {
        pos: cell,
        button: Primary,
        pressed,
        modifiers: Default::default(),
    };
    window
        .send_events([Event::PointerMoved(cell)])
        .send_events([true, false, true, false].map(button));
    assert_eq!(window.press("'! Enter").text(), TABLE.replace('y', "y!"));
}

#[test]
fn the_row_under_the_pointer_has_its_own_delete_button() {
    let mut window = open(TABLE);
    window.send_events([Event::PointerMoved(window.cell(3, "v"))]).button("Delete Row 3");
    assert_eq!((window.text().as_str(), window.view().cursor), ("k,v,w\na,1,x\nb,2,y\n", (1, 1)));
}

#[test]
fn a_header_drags_resizes_and_has_a_menu() {
    let mut window = open(TABLE);
    let header = |window: &super::Window, name| window.rect(Role::ColumnHeader, name);
    window
        .drag(header(&window, "k").left_center() + vec2(12.0, 0.0), header(&window, "w").center());
    assert_eq!(window.text(), "v,w,k\n1,x,a\n2,y,b\n3,z,c\n");

    let before = header(&window, "v");
    window.drag(before.right_center(), before.right_center() + vec2(90.0, 0.0));
    assert_eq!(header(&window, "v").width(), before.width() + 90.0);
    assert_eq!(window.palette("fit column").view().history, ["Move Column"]);

    window
        .click_at(header(&window, "w").center(), Secondary)
        .click(Role::MenuItem, "Sort Descending")
        .rest();
    assert_eq!(window.text(), "v,w,k\n3,z,c\n2,y,b\n1,x,a\n");
}

#[test]
fn shift_and_a_click_on_a_header_adds_a_sort_key_or_turns_it_round() {
    let mut window = open("k,v\nb,1\na,2\na,1\n");
    let mut click = |name| {
        let place = window.rect(Role::ColumnHeader, name).left_center() + vec2(12.0, 0.0);
        window.harness.event(egui::Event::ModifiersChanged(egui::Modifiers::SHIFT));
        window.click_at(place, Primary).wait(1000).text()
    };
    assert_eq!(click("k"), "k,v\na,2\na,1\nb,1\n");
    assert_eq!(click("v"), "k,v\na,1\na,2\nb,1\n");
    assert_eq!(click("k"), "k,v\nb,1\na,1\na,2\n");
}

#[test]
fn a_button_in_an_unfocused_view_acts_on_that_view() {
    let mut window = open(TABLE);
    window.harness.set_size(vec2(1900.0, 700.0));
    window.press("ctrl+Backslash");
    let buttons = window.harness.query_all_by_label("Last Record");
    buttons.min_by(|a, b| a.rect().left().total_cmp(&b.rect().left())).unwrap().click();
    let views = rowcall::editor::probe::views(window.rest().commands());
    assert_eq!((views[0].cursor, views[1].cursor), ((3, 1), (1, 1)));
    assert_eq!(window.view().scope, views[1].scope);
}

#[test]
fn rows_far_down_are_evenly_drawn() {
    // This far down, an `f32` of points could not tell neighbouring pixels apart.
    let mut window = open(format!("n\n{}", "1\n".repeat(3_000_000)));
    window.press("ctrl+End");
    let mut top = |row: usize| {
        let top = window.rect(Role::GridCell, &format!("Row {row}, n: 1")).top();
        window.keys("ArrowUp");
        top
    };
    let tops: Vec<f32> = (2_999_991..=3_000_000).rev().map(&mut top).collect();
    assert!(tops.windows(2).all(|pair| pair[0] - pair[1] == 24.0), "{tops:?}");
}

#[test]
fn frozen_columns_stay_in_sight() {
    let names: Vec<String> = (1..=60).map(|number| format!("c{number}")).collect();
    let mut window = open(format!("{}\n{}\n", names.join(","), vec!["x"; 60].join(",")));
    let headers = window.palette("freeze").press("End").names(Role::ColumnHeader);
    let shown = |name: &str| headers.iter().any(|header| header == name);
    assert!(shown("c1") && !shown("c2") && shown("c60"), "{headers:?}");
}

#[test]
fn the_cursor_stays_in_sight_through_a_sort_under_a_filter_and_a_narrower_pane() {
    let rows: String = (0..400)
        .map(|row| format!("{},{row}{}\n", row % 2, ",wide enough to scroll".repeat(6)))
        .collect();
    let mut window = open(format!("odd,n,a,b,c,d,e,f\n{rows}"));
    window.press("ArrowDown ctrl+K V ctrl+K ArrowUp");
    assert_eq!(window.view().cursor, (201, 1));
    window.press("End ctrl+3");
    let (grid, cell) = (
        window.rect(Role::Grid, "table.csv"),
        window.rect(Role::GridCell, "Row 201, f: wide enough to scroll"),
    );
    assert!(grid.expand(1.0).contains_rect(cell));
}

#[test]
fn a_double_click_on_a_delete_button_deletes_one_row() {
    let mut window = open(TABLE);
    let button = window
        .send_events([Event::PointerMoved(window.cell(1, "v"))])
        .rect(Role::Button, "Delete Row 1");
    for pressed in [true, false, true, false] {
        window.harness.input_mut().events.push(Event::PointerButton {
            pos: button.center(),
            button: Primary,
            pressed,
            modifiers: Default::default(),
        });
        window.harness.run_steps(2);
    }
    assert_eq!(window.rest().text(), "k,v,w\nb,2,y\nc,3,z\n");
}

#[test]
fn either_button_on_a_headers_chevron_opens_its_menu() {
    for button in [Primary, Secondary] {
        let mut window = open(TABLE);
        let chevron = window.rect(Role::ColumnHeader, "v").right_center() - vec2(13.0, 0.0);
        window.click_at(chevron, button).click(Role::MenuItem, "Delete Columns");
        assert_eq!(window.text(), "k,w\na,x\nb,y\nc,z\n");
    }
}
