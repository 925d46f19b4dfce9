//! Toolbars, tooltips, toasts, the job's status, the chord panel and the route inspector.

use std::time::Duration;

use egui::{Role, ViewportId};
use rowcall::command::{Invocation, Level};

use super::toy::{NOTHING, note};
use super::window::App;

const TAKE_BY: [fn(&mut App) -> &mut App; 5] = [
    |app| app.click_nth("Take Items", 0),
    |app| app.click_nth("Take Items", 1),
    |app| app.click(Role::Button, "Toy").click(Role::MenuItem, "Take Items"),
    |app| app.keys("ctrl+T"),
    |app| app.keys("F1 'take Enter"),
];

#[test]
fn every_source_gives_one_result_and_none_runs_a_disabled_command() {
    for take in TAKE_BY {
        let mut app = App::new();
        app.add("a b");
        assert_eq!(take(app.settle()).items(0), "a");
        app.click(Role::Button, "Lock");
        assert_eq!(take(&mut app).alerts(), ["Take Items: Unlock the shelf"]);
        assert_eq!(app.items(0), "a");
    }
}

#[test]
fn a_panels_button_acts_on_that_panel_and_leaves_the_focus() {
    let mut app = App::new();
    app.add("a");
    app.click_nth("list", 1).add("b");
    app.click_nth("Take Items", 1);
    assert_eq!((&*app.items(0), &*app.items(1), app.focused()), ("", "b", app.lists[1]));
}

#[test]
fn the_toolbar_follows_the_route_but_not_under_the_pointer() {
    let mut app = App::new();
    let (side, place) = (app.side, app.all("Lock")[0].rect());
    app.all("Lock")[0].hover();
    app.settle().focus(side);
    assert_eq!(app.settle().all("Take Items").len(), 3);
    app.harness.remove_cursor();
    assert_eq!((app.settle().all("Take Items").len(), app.all("Lock")[0].rect()), (2, place));
}

#[test]
fn buttons_that_do_not_fit_go_into_a_menu() {
    let mut app = App::new();
    assert_eq!(app.all("More Buttons").len(), 0);
    app.harness.set_size(egui::vec2(100.0, 700.0));
    assert_eq!(app.settle().all("Lock").len(), 0);
    assert_eq!(
        app.click(Role::Button, "More Buttons").names(Role::MenuItem),
        ["Lock", "Take Items"]
    );
    app.click(Role::MenuItem, "Lock");
    assert_eq!(app.status(&Invocation::new("shelf.lock")).checked(), Some(true));
}

#[test]
fn a_tooltip_gives_the_help_the_working_key_and_the_reason() {
    let mut app = App::binding(r#"(keys: "f7", run: "list.take")"#);
    app.all("Take Items")[0].hover();
    app.harness.run_steps(80);
    assert!(["Takes items off the end.", "F7", "Too few items"].iter().all(|text| app.shows(text)));
}

#[test]
fn toasts_go_by_themselves_or_by_escape_and_errors_stay_longer() {
    let mut app = App::new();
    app.notify(Level::Info, "Fine");
    app.notify(Level::Error, "Broken");
    app.notify(Level::Error, "Broken");
    assert_eq!(app.settle().alerts(), ["Fine", "Broken"]);
    assert_eq!(app.pause(5000).alerts(), ["Broken"]);
    assert_eq!(app.keys("Escape").alerts(), NOTHING);
}

#[test]
fn a_job_shows_until_its_button_or_escape_cancels_it() {
    let sort = r#"(keys: "f2", run: "rows.sort", args: (column: "name", order: "ascending"))"#;
    let ways: [fn(&mut App) -> &mut App; 2] =
        [|app| app.click(Role::Button, "Cancel Job"), |app| app.keys("Escape")];
    for cancel in ways {
        let mut app = App::binding(sort);
        app.add("b a");
        assert_eq!(app.keys("F2").pause(100).names(Role::ProgressIndicator), ["Sorting"]);
        cancel(&mut app).finish_jobs();
        assert_eq!((app.settle().names(Role::ProgressIndicator), &*app.items(0)), (vec![], "b a"));
    }
}

#[test]
fn a_chord_shows_what_may_follow_here_after_a_pause() {
    let mut app =
        App::binding(&(note("ctrl+j a", "here", "list") + &note("ctrl+j b", "no", "side")));
    assert!(!app.keys("ctrl+J").shows("Note: here"));
    assert!(app.pause(500).shows("Note: here") && !app.shows("Note: no"));
    assert!(!app.keys("Escape").shows("Note: here"));
}

#[test]
fn the_inspector_tells_why_a_key_did_nothing() {
    let mut app = App::binding(&note("f2", "a", "list && !empty"));
    app.keys("primary+K primary+I F2 F9 ctrl+T");
    for text in [
        "window › shelf › list",
        "`list && !empty` is false here",
        "F9 in list: no binding has this key",
        "list: disabled: Too few items",
    ] {
        assert!(app.shows(text), "{text} in {:#?}", app.names(Role::Label));
    }
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = App::configured(folder.path());
    for keys in ["ctrl+S", "F1", "Escape primary+K primary+S"] {
        app.keys(keys).harness.run_steps(100);
        let output = &app.harness.output().viewport_output[&ViewportId::ROOT];
        assert_eq!(output.repaint_delay, Duration::MAX, "{keys}");
    }
}
