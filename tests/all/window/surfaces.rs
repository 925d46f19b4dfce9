//! One command is one command, whichever surface it comes from.

use egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};

use super::{Window, open};

const TABLE: &str = "a,b\n1,2\n3,4\n";

/// Runs a command by toolbar, menu, key and palette, each in a window of its own.
fn by_every_surface(title: &str, menu: &str, keys: &str, prepare: fn(&mut Window)) -> [Window; 4] {
    let mut windows = [(); 4].map(|()| open(TABLE));
    windows.iter_mut().for_each(prepare);
    let [by_toolbar, by_menu, by_key, by_palette] = &mut windows;
    by_toolbar.button(title);
    by_menu.click_nth(menu, 0).click(Role::MenuItem, title).rest();
    by_key.press(keys);
    by_palette.palette(title);
    windows
}

#[test]
fn toolbar_menu_key_and_palette_give_one_result() {
    for window in
        by_every_surface("Duplicate Rows", "Rows", "ctrl+D", |window| _ = window.press("ArrowDown"))
    {
        assert_eq!(window.text(), "a,b\n1,2\n3,4\n3,4\n");
        assert_eq!(window.view().history, ["Duplicate Rows"]);
        assert_eq!(window.route(), "window document grid");
    }
}

#[test]
fn a_disabled_command_runs_by_none_of_them_and_says_why() {
    // With a filter that leaves no row, there is nothing to duplicate.
    let hide_all = |window: &mut Window| _ = window.press("ctrl+shift+F 'zzz Enter");
    for window in by_every_surface("Duplicate Rows", "Rows", "ctrl+D", hide_all) {
        assert_eq!(window.text(), TABLE);
        let alerts = window.alerts();
        assert!(alerts.iter().any(|text| text.contains("No row passes the filters")), "{alerts:?}");
    }
}

#[test]
fn every_button_and_menu_item_is_a_command() {
    let mut window = open("a,a\n1\n2,3,4\n");
    let mut seen = std::collections::BTreeSet::new();
    let steps = [
        "'x Enter",
        "ctrl+H",
        "ctrl+shift+F '2",
        "Enter ctrl+3",
        "ctrl+4",
        "ctrl+5",
        "ctrl+6",
        "ctrl+7",
        "ctrl+1 shift+F10",
        "Escape ctrl+Q",
        "Escape alt+F",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "Escape ctrl+Comma",
        "shift+F1 Enter End",
        "Escape ctrl+K ctrl+S",
    ];
    for keys in steps {
        window.press(keys);
        let roles = [Role::Button, Role::MenuItem, Role::MenuItemCheckBox];
        for node in roles.into_iter().flat_map(|role| window.harness.query_all_by_role(role)) {
            let node = node.accesskit_node();
            let (id, name) =
                (node.data().author_id().unwrap_or_default(), node.label().unwrap_or_default());
            // How far something is scrolled is the widget's own business.
            assert!(
                window.commands().declaration(id).is_some() || name.starts_with("Scroll tabs"),
                "`{name}` is no command, after {keys}"
            );
            assert_ne!(name, "", "the control for {id} has no name");
            seen.insert(id.to_owned());
        }
    }
    for declared in
        ["file.save", "rows.sort", "find.regex", "record.first", "list.accept", "theme.choose"]
    {
        assert!(seen.contains(declared), "{declared} was not among {seen:?}");
    }
}

#[test]
fn keys_that_arrive_in_one_frame_keep_their_order() {
    let mut window = open(TABLE);
    window.press("'x Tab 'y Enter F1 'delete_rows Enter 'z Enter");
    assert_eq!(window.text(), "a,b\nz,y\n");
}

#[test]
fn a_sort_is_chosen_through_prompts() {
    let mut window = open(TABLE);
    window.palette("sort rows").press("'b Enter 'desc Enter");
    assert_eq!(window.text(), "a,b\n3,4\n1,2\n");
}

#[test]
fn keys_work_after_the_last_table_closes_and_after_a_dialog() {
    let mut window = open(TABLE);
    window.press("'x Enter ctrl+W");
    assert_eq!(window.route(), "window dialog");
    assert_eq!(window.press("Escape").route(), "window document grid");
    assert_eq!(window.press("ctrl+W").button("Don't Save").route(), "window welcome");
    assert_eq!(window.on_disk(), TABLE);
    assert_eq!(window.press("ctrl+N").view().name, "Untitled 1");
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let mut window = open(TABLE);
    window.press("ArrowDown ctrl+4").rest().rest().rest().rest();
    assert!(
        !window.harness.ctx.has_requested_repaint(),
        "{:?}",
        window.harness.ctx.repaint_causes()
    );
}

#[test]
fn odd_tables_and_tiny_windows_draw() {
    let wide = format!("{}\n{}\n", vec!["name"; 10_000].join(","), vec!["1"; 10_000].join(","));
    let long = format!("a,b\n{},2\n", "é".repeat(1 << 20));
    for contents in ["", "\n", "a\n", "a,b\n\n\n1\n", "a\n\"open", &wide, &long] {
        let mut window = open(contents);
        window.press("ctrl+End F2 Escape ctrl+Home F2 Escape ctrl+A ctrl+3 ctrl+4 ctrl+5 ctrl+1 ctrl+2 Enter");
        window.harness.set_size(egui::vec2(120.0, 90.0));
        window.press("Escape ctrl+Backslash ctrl+F");
        assert_eq!(window.text(), contents);
        assert!(
            window.alerts().iter().all(|text| !text.contains("Internal")),
            "{:?}",
            window.alerts()
        );
    }
}

#[test]
fn a_new_table_is_typed_row_by_row_and_saved_without_a_blank_last_one() {
    let mut window = open("");
    let path = window.path().with_file_name("new.csv");
    window.press("ctrl+N 'a Tab 'b Enter 'c Tab 'd Enter ctrl+S");
    window.send_events([egui::Event::Text(path.display().to_string())]).press("Enter");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "Column 1,Column 2,Column 3\na,b,\nc,d,\n");
    assert!(!window.view().is_dirty);
}

/// Long enough for a search and a sort to be jobs.
fn long_table() -> String {
    format!("v\n{}needle\n", "hay\n".repeat(40_000))
}

#[test]
fn keys_typed_ahead_act_on_the_result_of_a_search_and_a_sort() {
    let mut window = open(long_table());
    window.keys("ctrl+F 'needle Enter Escape 'found Enter").wait(300).rest();
    assert_eq!(window.text(), long_table().replace("needle", "found"));
    window.keys("ctrl+Home ctrl+K ArrowUp 'first Enter").wait(300).rest();
    assert!(window.text().starts_with("v\nfirst\nhay\n") && !window.text().contains("found"));
}

#[test]
fn keys_typed_during_a_long_job_are_shown_and_run_in_order_when_it_ends() {
    let mut window = open(long_table());
    window.keys("ctrl+K ArrowDown").wait(1500).keys("'ab").wait(600_000).keys("'c Enter 'd");
    assert_eq!(window.names(Role::Status), ["Waiting for Sort Descending: abc [Enter] d"]);
    assert_eq!(
        window.rest().press("'e Enter").view().history,
        ["Sort Rows", "Set Cell", "Set Cell"]
    );
    assert_eq!(window.text(), format!("v\nabc\nde\n{}", "hay\n".repeat(39_999)));
    assert!(window.names(Role::Status).is_empty() && window.alerts().is_empty());
}

#[test]
fn keys_that_waited_for_a_cancelled_job_are_told_and_not_run() {
    let by_key = |window: &mut Window| _ = window.keys("Escape");
    let by_button = |window: &mut Window| _ = window.click(Role::Button, "Cancel Job");
    for cancel in [&by_key as &dyn Fn(&mut Window), &by_button] {
        let mut window = open(long_table());
        cancel(window.keys("ctrl+K ArrowDown").wait(1500).keys("'ab Enter Delete"));
        assert_eq!(window.commands().jobs().count(), 0);
        assert!(window.alerts()[0].ends_with("were not run: ab [Enter] [Del]"));
        assert_eq!(window.rest().text(), long_table());
    }
}

#[test]
fn keys_that_waited_are_not_run_where_a_click_has_put_the_cursor() {
    let mut window = open(long_table());
    let cell = window.keys("ctrl+K ArrowDown").keys("'ab Enter").cell(5, "v");
    window.click_at(cell, egui::PointerButton::Primary);
    assert_eq!(window.view().history, ["Sort Rows"]);
    assert!(window.alerts()[0].ends_with("were not run: ab [Enter]"));
}

#[test]
fn quit_does_not_wait_for_a_job() {
    let mut window = open(long_table());
    window.keys("ctrl+K ArrowDown").keys("ArrowDown").keys("ctrl+Q");
    assert!(window.harness.state().app.is_quitting());
}

#[test]
fn typing_after_a_slow_search_goes_into_the_match() {
    let mut window = open(long_table());
    window.keys("ctrl+F 'needle Enter").wait(1500).keys("Escape 'here").rest().press("Enter");
    assert_eq!(window.text(), long_table().replace("needle", "here"));
}

#[test]
fn typing_over_a_cell_can_be_undone_and_makes_a_first_row() {
    assert_eq!(open(TABLE).press("'more ctrl+Z Enter").text(), TABLE);
    assert_eq!(open("a,b\n").press("'x Enter").text(), "a,b\nx,\n");
    assert!(open("").press("'x Enter").text().trim_end().ends_with('x'));
}
