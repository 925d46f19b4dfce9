//! `menus.ron`: what it changes, its problems, and what a right-click writes in it.

use std::fs;

use egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};
use rowcall::surface;
use tempfile::TempDir;

use super::reload::save;
use super::toy::{NOTHING, Toy, fixture};
use super::window::App;

fn problems(toy: &mut Toy, ron: &str) -> Vec<String> {
    toy.load_menus("menus.ron", ron).iter().map(ToString::to_string).collect()
}

fn with_menus(ron: &str) -> App {
    let mut toy = Toy::reporting();
    assert_eq!(problems(&mut toy, ron), NOTHING);
    App::of(toy)
}

fn menu(app: &mut App, title: &str) -> Vec<String> {
    let items = app.click(Role::Button, title).names(Role::MenuItem);
    app.keys("Escape");
    items
}

/// The toolbar's buttons, from the left.
fn toolbar(app: &App) -> Vec<String> {
    let menus = app.harness.get_by_role_and_label(Role::Button, "Edit").rect();
    let mut buttons: Vec<_> = app.harness.query_all_by_role(Role::Button).collect();
    buttons.retain(|it| (menus.bottom()..menus.bottom() + 12.0).contains(&it.rect().top()));
    buttons.sort_by(|a, b| a.rect().left().total_cmp(&b.rect().left()));
    buttons.iter().filter_map(|it| it.accesskit_node().label()).collect()
}

#[test]
fn items_are_added_moved_retitled_and_removed() {
    let mut app = with_menus(
        r#"(
            add: [
                (to: "menu/Toy", run: "shelf.lock", before: "toy.note"),
                (to: "menu/Toy", run: "toy.step", title: "Walk"),
                (to: "menu/Toy", run: "list.add", args: (item: "x"), after: "toy.note"),
                (to: "toolbar", run: "toy.note", args: (text: "a"), title: "A", after: "toy.step"),
                (to: "context/side", run: "toy.step"),
            ],
            remove: [(from: "menu/Toy", run: "list.take"), (from: "toolbar", run: "shelf.lock")],
        )"#,
    );
    assert_eq!(menu(&mut app, "Toy"), ["Lock", "Note…", "Add Item: x", "Walk"]);
    assert_eq!(toolbar(&app), ["Step", "A", "Take Items"]);
    assert_eq!(app.click(Role::Button, "A").log(), ["a"]);
    assert_eq!(app.right_click("side", 0).click(Role::MenuItem, "Step").log(), ["step"]);
}

#[test]
fn a_menu_that_does_not_exist_is_made_and_when_decides_what_is_there() {
    let mut app = with_menus(
        r#"(
            add: [(to: "menu/Mine/Fill", run: "list.add", args: (item: "x"), when: "empty")],
            remove: [(from: "toolbar", run: "list.take", when: "empty")],
        )"#,
    );
    assert_eq!(toolbar(&app), ["Step", "Lock"]);
    app.click(Role::Button, "Mine").click(Role::MenuItem, "Fill");
    assert_eq!(app.click(Role::MenuItem, "Add Item: x").items(0), "x");
    assert_eq!((app.all("Mine").len(), toolbar(&app).len()), (0, 3));
}

#[test]
fn each_bad_entry_has_its_place_and_costs_only_itself() {
    let mut toy = Toy::reporting();
    let found = problems(
        &mut toy,
        r#"(add: [
(to: "tolbar", run: "toy.step"),
(to: "context/lsit", run: "toy.stpe"),
(to: "menu/Toy//A", run: "toy.step", when: "emtpy"),
(to: "toolbar", run: "list.take", args: (count: "x"), icon: "nope"),
(to: "toolbar", run: "toy.note", titel: "A"),
(to: "menu/toy", run: "toy.step", after: "list.add"),
(to: "toolbar", run: "list.clear"),
], remove: [
(from: "menu/Edit", run: "toy.step"),
])"#,
    );
    let expected = [
        "2:6: unknown place `tolbar`; did you mean `toolbar`?",
        "3:6: unknown context menu `lsit`; did you mean `list`?",
        "3:27: unknown command `toy.stpe`; did you mean `toy.step`?",
        "4:6: a title has 1 to 100 characters",
        "4:45: unknown scope or flag `emtpy`; did you mean `empty`?",
        "5:49: `count`: ",
        "5:61: unknown icon `nope`",
        "6:34: unknown field `titel`; did you mean `title`?",
        "7:6: warning: `toy` is another menu than `Toy`; case matters",
        "7:42: warning: `menu/toy` has no item for `list.add`, so this one goes at the end",
        "10:1: warning: `menu/Edit` has no such item, so this removes nothing; `toy.step` is in `menu/Toy`, `toolbar`",
    ];
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (found, expected) in found.iter().zip(expected) {
        assert!(found.starts_with(&format!("menus.ron:{expected}")), "{found}");
    }
    assert_eq!(toolbar(&App::of(toy)), ["Step", "Lock", "Clear", "Take Items"]);
}

#[test]
fn it_reloads_and_a_broken_or_newer_file_is_left_alone_with_the_last_good_one_in_force() {
    let folder = TempDir::new().unwrap();
    let (path, mut app) = (folder.path().join("menus.ron"), App::configured(folder.path()));
    save(&path, r#"(add: [(to: "toolbar", run: "list.clear")])"#);
    app.until(|app| app.all("Clear").len() == 1);
    for (text, problem) in [("(add: [", "ends too soon"), ("(version: 2)", "has version 2")] {
        save(&path, text);
        app.until(|app| surface::problems(app).iter().any(|it| it.message.contains(problem)));
        app.right_click("Clear", 0).click(Role::MenuItem, "Hide");
        assert_eq!((&*fs::read_to_string(&path).unwrap(), app.all("Clear").len()), (text, 1));
    }
}

#[test]
fn a_right_click_hides_pins_and_copies() {
    let folder = TempDir::new().unwrap();
    let mut app = App::configured(folder.path());
    app.right_click("Lock", 0).click(Role::MenuItem, "Hide");
    app.click(Role::Button, "Toy").right_click("Step", 1).click(Role::MenuItem, "Hide");
    app.click(Role::Button, "Toy").right_click("Note…", 0);
    app.click(Role::MenuItem, "Pin with Arguments…").keys("'hi_there Enter");
    is_as_the_fixture_has_it(&mut App::configured(folder.path()));

    struct Board(std::rc::Rc<std::cell::Cell<String>>);
    impl rowcall::command::Clipboard for Board {
        fn write(&mut self, text: String) {
            self.0.set(text);
        }

        fn read(&mut self) -> Option<String> {
            None
        }
    }
    let board = std::rc::Rc::<std::cell::Cell<String>>::default();
    app.set_clipboard(Board(board.clone()));
    app.right_click("Note: hi there", 0).click(Role::MenuItem, "Copy Command");
    assert_eq!(board.take(), "toy.note text=\"hi there\"");
    app.right_click("Note: hi there", 0).click(Role::MenuItem, "Hide");
    app.keys("F1 'show_hidden_items Enter");
    assert_eq!(toolbar(&app), ["Step", "Lock", "Take Items"]);
    assert!(!fs::read_to_string(folder.path().join("menus.ron")).unwrap().contains("toy."));
}

fn is_as_the_fixture_has_it(app: &mut App) {
    assert_eq!(surface::problems(app), []);
    assert_eq!(toolbar(app), ["Step", "Note: hi there", "Take Items"]);
    assert_eq!(menu(app, "Toy"), ["Note…", "Take Items", "Lock"]);
}

#[test]
fn a_version_1_file_loads() {
    let folder = TempDir::new().unwrap();
    fs::copy(fixture("menus-v1.ron"), folder.path().join("menus.ron")).unwrap();
    is_as_the_fixture_has_it(&mut App::configured(folder.path()));
}

#[test]
fn the_buttons_that_a_version_1_keymap_pins_and_unpins_still_show_and_can_be_changed() {
    let folder = TempDir::new().unwrap();
    fs::copy(fixture("keymap-v1.ron"), folder.path().join("keymap.ron")).unwrap();
    let mut app = App::configured(folder.path());
    assert_eq!(toolbar(&app), ["Step", "Take Items: 2", "Take Items"]);
    app.right_click("Take Items: 2", 0).click(Role::MenuItem, "Hide");
    app.click(Role::Button, "Toy").right_click("Lock", 0).click(Role::MenuItem, "Pin to Toolbar");
    assert_eq!(toolbar(&App::configured(folder.path())), ["Step", "Lock", "Take Items"]);
    assert!(!folder.path().join("menus.ron").exists());

    fs::copy(fixture("keymap-v1.ron"), folder.path().join("keymap.ron")).unwrap();
    let mut app = App::configured(folder.path());
    app.right_click("Take Items", 0).click(Role::MenuItem, "Hide");
    assert_eq!(toolbar(&App::configured(folder.path())), ["Step", "Take Items: 2"]);
}
