//! The menu bar and context menus, by pointer and by keyboard.

use egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};

use super::toy::NOTHING;
use super::window::App;

fn items(app: &App) -> Vec<String> {
    app.names(Role::MenuItem)
}

#[test]
fn a_menu_lists_its_declarations_with_their_state_and_working_key() {
    let mut app = App::binding(r#"(keys: "f7", run: "toy.step")"#);
    assert_eq!(app.all("Unused").len(), 0);
    assert_eq!(items(app.click(Role::Button, "Toy")), ["Note…", "Step", "Take Items", "Lock"]);
    let item = |label| app.harness.get_by_role_and_label(Role::MenuItem, label).accesskit_node();
    assert_eq!(item("Step").data().keyboard_shortcut(), Some("F7"));
    assert_eq!((item("Step").is_disabled(), item("Take Items").is_disabled()), (false, true));
    assert_eq!(app.click(Role::MenuItem, "Step").log(), ["step"]);
    assert_eq!(items(&app), NOTHING);
}

#[test]
fn menus_work_by_keyboard() {
    let mut app = App::new();
    assert_eq!(app.keys("F10 ArrowDown Enter").log(), ["step"]);
    assert_eq!(app.keys("F10 End ArrowDown ArrowDown Space").log(), ["step"]);
    assert_eq!(app.keys("F10 's Enter").log(), ["step"]);
    assert_eq!(items(app.keys("F10 ArrowRight"))[0], "Undo");
    assert_eq!(items(app.keys("ArrowLeft ArrowLeft"))[0], "Choose Theme…");
    assert_eq!(app.keys("ctrl+S").log(), NOTHING);
    assert_eq!(items(app.keys("Escape")), NOTHING);
}

#[test]
fn a_menu_acts_on_the_focused_scope_and_gives_the_keyboard_back() {
    let mut app = App::new();
    app.click(Role::TextInput, "Field").keys("'ab");
    app.click(Role::Button, "Edit").click(Role::MenuItem, "Select All").keys("'c");
    app.keys("F10 Escape 'd");
    assert_eq!((&*app.typed(), app.log()), ("cd", vec![]));
}

#[test]
fn a_click_outside_closes_a_menu_and_does_nothing_else() {
    let mut app = App::new();
    app.click(Role::Button, "Toy").click_nth("side", 0);
    assert_eq!((items(&app), app.focused()), (vec![], app.lists[0]));
}

#[test]
fn a_context_menu_acts_on_its_own_panel() {
    let mut app = App::new();
    app.add("a b");
    app.click_nth("list", 1).add("c d");
    assert_eq!(items(app.right_click("list", 0)), ["Take Items"]);
    app.click(Role::MenuItem, "Take Items");
    assert_eq!((&*app.items(0), &*app.items(1)), ("a", "c d"));
    assert_eq!(app.keys("shift+F10 Enter").items(0), "");
    assert_eq!(items(app.right_click("side", 0)), NOTHING);
}
