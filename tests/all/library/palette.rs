//! The palette and its prompts.

use std::path::PathBuf;

use egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};
use rowcall::command::{Context, Invocation, SavePath, Window};
use rowcall::surface;

use super::toy::{NOTHING, Toy, log};
use super::window::App;

rowcall::command! {
    /// Logs a path.
    struct Write("toy.write", "Write") {
        /// Where to.
        path: SavePath,
    }
}

fn writer() -> Toy {
    let mut toy = Toy::reporting();
    toy.handle(|cx: &mut Context<Window>, it: Write| log(cx.commands, it.path.0.to_string_lossy()));
    toy
}

/// The name of the palette's field, which is that of the parameter asked for.
fn asking(app: &App) -> Option<String> {
    app.names(Role::TextInput).into_iter().find(|name| name != "Field" && name != "Plain")
}

#[test]
fn a_row_has_the_working_key_and_the_reason_for_being_disabled() {
    let mut app = App::binding(r#"(keys: "f7", run: "list.take")"#);
    assert_eq!(app.keys("primary+shift+P 'take_it").entries(), ["Take Items"]);
    let row = app.harness.get_by_role(Role::ListBoxOption).accesskit_node();
    assert_eq!((row.is_disabled(), row.data().keyboard_shortcut()), (true, Some("F7")));
    assert_eq!(row.description().as_deref(), Some("Too few items"));
    assert!(app.keys("'zzz").shows("No command matches"));
    assert_eq!(asking(app.keys("Enter")).as_deref(), Some("Search commands"));
}

#[test]
fn recent_use_orders_the_empty_query() {
    let mut app = App::new();
    assert_eq!(app.keys("F1").entries()[..2], ["Note", "Step"]);
    assert_eq!(app.keys("ArrowDown Enter").log(), ["step"]);
    app.keys("F1 'lock").click(Role::ListBoxOption, "Lock");
    assert_eq!(app.keys("F1").entries()[..3], ["Lock", "Step", "Note"]);
}

#[test]
fn prompts_complete_validate_and_step_back() {
    let mut app = App::new();
    app.add("bb c aaa");
    assert_eq!(app.keys("F1 'srot Enter").entries(), ["name", "length"]);
    assert_eq!(app.keys("'x Enter").alerts(), ["there is no column `x`"]);
    assert_eq!(app.keys("Backspace 'len Enter").entries(), ["ascending", "descending"]);
    assert_eq!(asking(app.keys("Backspace")).as_deref(), Some("column"));
    assert_eq!(app.keys("Backspace").entries()[0], "Sort Rows");
    app.keys("Enter ArrowDown ArrowDown Enter 'desc Enter").finish_jobs();
    assert_eq!((&*app.items(0), asking(app.settle())), ("aaa bb c", None));
}

#[test]
fn tab_offers_the_optional_parameters() {
    let mut app = App::new();
    assert_eq!(app.keys("F1 'add_item Enter 'a Enter").items(0), "a");
    assert_eq!(asking(app.keys("F1 'add_item Enter 'b Tab")).as_deref(), Some("times"));
    assert!(app.keys("'x Enter").alerts()[0].contains("not a whole number"));
    assert_eq!(app.keys("Backspace '3 Enter").items(0), "a b b b");
    assert_eq!(app.keys("F1 'take Tab '2 Enter").items(0), "a b");
}

#[test]
fn a_key_or_menu_item_that_leaves_out_an_argument_prompts_for_it() {
    let mut app = App::binding(r#"(keys: "f2", run: "list.add", args: (times: 2))"#);
    assert_eq!(app.keys("F2 'a Enter").items(0), "a a");
    app.click(Role::Button, "Toy").click(Role::MenuItem, "Note…");
    assert_eq!(app.keys("'hi Enter").log(), ["hi"]);
    assert_eq!(app.keys("F2 'b Escape ctrl+S").log(), ["step"]);
    assert_eq!((&*app.items(0), app.alerts()), ("a a", vec![]));
}

#[test]
fn the_palettes_own_keys_can_be_remapped() {
    let down = r#"(keys: "ctrl+j", run: "list.move", args: (by: 1), when: "palette")"#;
    let mut app = App::new();
    app.keymap(&format!(r#"(bindings: [{down}], unbind: [(keys: "down"), (keys: "f1")])"#));
    assert_eq!(asking(app.keys("F1")), None);
    assert_eq!(app.keys("primary+shift+P ArrowDown ctrl+J Enter").log(), ["step"]);
}

#[test]
fn a_sort_chosen_through_prompts_is_recorded_and_replays_the_same_anywhere() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = App::configured(folder.path());
    app.keys("F1 'record_macro Enter F1 'sort Enter 'length Enter 'desc Enter").finish_jobs();
    app.keys("F1 'stop_rec Enter 'mine Enter");
    let mut headless = Toy::new();
    assert_eq!(headless.load_macros(&folder.path().join("macros")), []);
    for toy in [&mut *app, &mut headless] {
        for _ in 0..100 {
            toy.list_mut().items = ["bb", "c", "aaa"].map(String::from).into();
            toy.run(Invocation::new("macro.mine")).unwrap();
            assert_eq!(toy.items(0), "aaa bb c");
        }
    }
}

#[test]
fn the_last_command_can_be_repeated_with_changes() {
    let mut app = App::new();
    app.keys("F1 'add_item Enter 'a Enter F1 'repeat_with Enter Enter '2 Enter");
    assert_eq!(app.items(0), "a a a");
}

#[test]
fn a_path_comes_from_the_dialog() {
    let mut toy = writer();
    surface::set_path_dialog(&mut toy, |asked| asked.save.then(|| PathBuf::from(&asked.title)));
    let mut app = App::of(toy);
    app.keys("F1 'write Enter").finish_jobs();
    assert_eq!((app.log(), asking(app.settle())), (vec!["Write".to_owned()], None));
}

#[test]
fn a_dialog_that_never_showed_leaves_the_path_to_be_typed_and_a_cancelled_one_does_not() {
    for (took, asks) in [(10, Some("path")), (2000, None)] {
        let mut toy = writer();
        surface::set_path_dialog(&mut toy, |_| None);
        let mut app = App::of(toy);
        app.keys("F1 'write Enter").pause(took).finish_jobs();
        assert_eq!(asking(app.settle()).as_deref(), asks);
    }
}

#[test]
fn a_typed_path_completes_and_asks_before_replacing_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.txt");
    std::fs::write(&path, "").unwrap();
    let mut app = App::of(writer());
    let start = egui::Event::Text(folder.path().join("o").to_string_lossy().into_owned());
    app.keys("F1 'write Enter").send_events([start]).keys("Tab Enter");
    assert!(app.alerts()[0].contains("old.txt exists"));
    assert_eq!(app.log(), NOTHING);
    assert_eq!(app.keys("Enter").log(), [path.to_string_lossy()]);
}

#[test]
fn built_in_commands_are_found_by_the_words_of_other_programs() {
    let app = App::new();
    for (query, id) in [
        ("dark mode", "theme.choose"),
        ("increase font size", "view.zoom_in"),
        ("font size", "view.zoom_"),
        ("hotkeys", "keys.show"),
        ("settings", "settings.open_file"),
        ("preferences", "settings.open_file"),
    ] {
        let found = app.search_all(query)[0].id();
        assert!(found.starts_with(id), "{query}: {found}");
    }
}
