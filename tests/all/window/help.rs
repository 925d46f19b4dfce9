//! The manual, the key sheet, the settings, About and the first start.

use egui::Role;
use rowcall::command::Invocation;
use rowcall::editor::probe;

use super::{Window, open, start};

fn has_heading(window: &Window, title: &str) -> bool {
    window.names(Role::Heading).iter().any(|name| name == title)
}

fn has_entry(window: &Window, label: &str) -> bool {
    window.entries().iter().any(|entry| entry == label)
}

fn answer(window: &mut Window, invocation: Invocation) -> serde_json::Value {
    window.harness.state_mut().app.commands.dispatch(invocation).json().unwrap()
}

#[test]
fn a_first_start_offers_the_sample_and_teaches_the_key_of_the_palette() {
    let mut window = start(tempfile::tempdir().unwrap(), &[]);
    assert!(window.shows("One key to remember: F1"));
    let view = window.click(Role::Link, "Open Sample Table").rest().view();
    assert_eq!((view.table.column_name(1), view.is_dirty), ("tree", false));
    assert!(window.alerts()[0].starts_with("Press F1"));
    assert!(!open("a\n1\n").press("ctrl+W").shows("One key to remember"));
}

#[test]
fn the_manual_is_read_by_keys_alone() {
    let mut window = open("a\n1\n");
    assert_eq!(window.press("shift+F1").entries()[0], "Guide");
    assert!(has_heading(window.press("Enter"), "Guide"));
    assert!(!has_heading(window.press("PageDown"), "Guide"));
    assert!(has_heading(window.press("Home"), "Guide"));
    let before = window.names(Role::Link).iter().position(|link| link == "the sample table");
    window.press(&vec!["Tab"; before.unwrap() + 1].join(" "));
    assert_eq!(window.press("Enter").view().name, "trees.csv");

    window.press("shift+F1 'difftool");
    assert_eq!(window.entries()[0], "Guide › Review and save");
    assert!(window.press("Enter").shows("git difftool"));
    assert_eq!(window.press("alt+ArrowLeft").entries()[0], "Guide › Review and save");
    assert!(window.press("'_zzzz").shows("No section has all these words"));
    assert_eq!(window.press("alt+Home").entries()[0], "Guide");
    assert_eq!(window.press("shift+F1").route(), "window document grid");
}

#[test]
fn a_link_leads_to_its_section_and_back_returns() {
    let mut window = open("a\n1\n");
    window.press("F1").type_text("help.manual topic=guide#check-the-values").press("Enter");
    assert!(has_heading(window.click(Role::Link, "large table").rest(), "What is shown"));
    assert!(has_heading(window.button("Back in Manual"), "Check the values"));
    window.press("F1").type_text("help.manual topic=gide").press("Enter");
    assert!(window.alerts().iter().any(|text| text.contains("`guide`")), "{:?}", window.alerts());
}

#[test]
fn every_page_draws_from_top_to_bottom_in_a_narrow_panel() {
    let mut window = open("a\n1\n");
    let pages = window.press("shift+F1").entries().len();
    window.harness.set_size(egui::vec2(420.0, 280.0));
    for _ in 0..pages {
        assert!(!window.keys("Enter").names(Role::Heading).is_empty());
        window.keys("End shift+Tab").keys("alt+Home ArrowDown");
    }
    assert_eq!(window.alerts(), [""; 0]);
}

#[test]
fn the_key_sheet_follows_the_keymap_and_the_focus_and_runs_its_entries() {
    let mut window = open("a\n1\n");
    assert!(has_entry(window.press("ctrl+Slash 'duplicate"), "Duplicate Rows, Ctrl+D"));
    let keymap = r#"(bindings: [(keys: "f9", run: "rows.duplicate", when: "grid"),
                                (keys: "ctrl+d", run: "rows.delete")])"#;
    assert_eq!(window.harness.state_mut().app.commands.load_keymap("keymap.ron", keymap), []);
    assert_eq!(window.rest().entries(), ["Duplicate Rows, F9"]);
    assert_eq!(window.press("Enter").text(), "a\n1\n1\n");
    assert!(window.press("ctrl+F").shows("Keys in: find") && window.entries().is_empty());
}

#[test]
fn settings_are_changed_by_keys_and_clicks_and_kept() {
    let mut window = open("a\n1\n");
    window.press("ctrl+Comma Enter").press("'light Enter").button("Zoom In").button("On");
    assert!(window.press("ArrowDown ArrowDown Enter").view().wraps);
    window.button("default").press("'vim Enter");
    let mut window = window.restart();
    for entry in ["Theme: light", "Zoom: 110%", "Keymap: vim", "Commands from outside: Off"] {
        assert!(has_entry(&window, entry), "{entry} in {:?}", window.entries());
    }
    assert!(window.button("110%").press("'20 Enter").alerts()[0].contains("from 50 to 300"));
    assert!(has_entry(window.palette("set zoom").press("'75 Enter"), "Zoom: 75%"));
}

#[test]
fn the_memory_budget_is_kept_and_follows_the_file() {
    let mut window = open("a\n1\n");
    let file = window.path().with_file_name("settings.ron");
    window.press("ctrl+Comma").button("192 MiB").press("'64 Enter");
    let mut window = window.restart();
    assert!(has_entry(&window, "Memory budget: 64 MiB"));
    std::fs::write(&file, "(memory_budget: 1)").unwrap();
    window.wait_until(|window| window.alerts().iter().any(|text| text.contains("from 8 to")));
    assert!(has_entry(&window, "Memory budget: 64 MiB"));
    std::fs::write(&file, "(memory_budget: 32)").unwrap();
    window.wait_until(|window| has_entry(window, "Memory budget: 32 MiB"));
}

#[test]
fn about_names_the_version_and_the_folders() {
    let mut window = open("a\n1\n");
    let folder = window.path().parent().unwrap().display().to_string();
    assert!(probe::dialog(window.palette("about").commands()).unwrap().0.contains(&folder));
    assert!(window.shows(env!("CARGO_PKG_VERSION")));
    assert_eq!(window.press("Enter").route(), "window document grid");
    assert_eq!(answer(&mut window, Invocation::new("help.about"))["state"], folder);
}

#[test]
fn diagnostics_tell_the_shape_of_a_table_and_nothing_that_it_holds() {
    let mut window = open("secret_name;b\nsecret_cell;2\n");
    window.press("ctrl+shift+F 'secret Enter F1").type_text("cell.set value=secret").press("Enter");
    let text = answer(&mut window, Invocation::new("help.diagnostics"));
    let text = text.as_str().unwrap();
    for fact in [env!("CARGO_PKG_VERSION"), "filters=1", "delimiter=\";\"", "theme=", "cell.set"] {
        assert!(text.contains(fact), "{fact} in {text}");
    }
    assert!(
        !text.contains("secret") && !text.contains("table.csv") && !text.contains('/'),
        "{text}"
    );
    assert!(window.palette("copy diagnostics").alerts().last().unwrap().starts_with("Copied"));
}

#[test]
fn a_program_that_searches_the_manual_gets_the_sections() {
    let search = Invocation::new("help.search").with("query", "difftool");
    let found = answer(&mut open("a\n1\n"), search);
    assert_eq!(found[0]["topic"], "guide#review-and-save");
    assert!(found[0]["text"].as_str().unwrap().contains("git difftool"));
}

#[test]
fn a_filter_comes_back_with_the_edits_that_a_crash_interrupted() {
    let mut window = open("a,b\nx,y\ny,x\n");
    window.press("F1").type_text("columns.rename column=a name=c").press("Enter");
    window.press("ctrl+L 'y Enter");
    let view = window.restart().view();
    assert_eq!((view.table.column_name(0), &view.rows[..]), ("c", &[2][..]));
}
