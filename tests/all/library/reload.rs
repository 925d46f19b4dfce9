//! The user's files, changed while the program runs.

use std::fs;
use std::path::Path;

use rowcall::command::Invocation;
use rowcall::surface;
use tempfile::TempDir;

use super::toy::{Step, Toy, fixture};
use super::window::App;

fn keymap(key: &str) -> String {
    format!(r#"(bindings: [(keys: "{key}", run: "toy.step")])"#)
}

/// Saves as editors do: to another name, then by renaming.
pub fn save(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path.with_extension("new"), text).unwrap();
    fs::rename(path.with_extension("new"), path).unwrap();
}

#[track_caller]
fn saves_reload(app: &mut App, path: &Path) {
    for key in ["F2", "F3"] {
        save(path, &keymap(key));
        app.until(|app| app.key_for(&Step {}.into()).as_deref() == Some(key));
        assert_eq!(app.keys(key).log(), ["step"]);
    }
}

#[test]
fn a_keymap_saved_by_rename_reloads_each_time_and_a_deleted_one_goes() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("keymap.ron");
    save(&path, &keymap("f9"));
    let mut app = App::configured(folder.path());
    saves_reload(&mut app, &path);
    fs::remove_file(path).unwrap();
    app.until(|app| app.key_for(&Step {}.into()).as_deref() == Some("Ctrl+S"));
}

#[test]
fn a_keymap_reloads_when_even_its_folder_is_created_after_the_start() {
    let top = TempDir::new().unwrap();
    let folder = top.path().join("config/toy");
    saves_reload(&mut App::configured(&folder), &folder.join("keymap.ron"));
}

#[cfg(unix)]
#[test]
fn a_keymap_reloads_through_a_linked_folder_or_file_and_the_link_is_kept() {
    for (link, target) in [("home", "dotfiles"), ("home/keymap.ron", "dotfiles/keymap.ron")] {
        let top = TempDir::new().unwrap();
        let (link, real) = (top.path().join(link), top.path().join("dotfiles/keymap.ron"));
        save(&real, "");
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(top.path().join(target), &link).unwrap();
        let mut app = App::configured(&top.path().join("home"));
        saves_reload(&mut app, &real);
        app.keys("F1 'lock primary+K F7 Enter");
        assert!(link.is_symlink() && fs::read_to_string(real).unwrap().contains("shelf.lock"));
    }
}

#[test]
fn a_missing_bracket_is_shown_and_leaves_the_last_good_keymap_or_the_defaults() {
    let folder = TempDir::new().unwrap();
    let (path, broken) = (folder.path().join("keymap.ron"), keymap("f3").replace(']', ""));
    save(&path, &keymap("f2"));
    let mut app = App::configured(folder.path());
    save(&path, &broken);
    app.until(|app| !app.alerts().is_empty());
    assert!(app.alerts()[0].starts_with("keymap.ron:1:"));
    assert_eq!(app.keys("F2 F3").log(), ["step"]);

    let mut next_start = App::configured(folder.path());
    assert_eq!(
        (next_start.alerts(), next_start.keys("F2 F3 ctrl+S").log().len()),
        (app.alerts(), 1)
    );
    save(&path, &keymap("f3"));
    app.until(|app| surface::problems(app).is_empty());
}

#[test]
fn a_new_macro_becomes_a_command() {
    let folder = TempDir::new().unwrap();
    let mut app = App::configured(folder.path());
    save(&folder.path().join("macros/a.ron"), r#"(title: "Hop", steps: [(run: "toy.step")])"#);
    app.until(|app| app.declaration("macro.a").is_some());
    assert_eq!(app.keys("F1 'hop Enter").log(), ["step"]);
}

#[test]
fn version_1_settings_load() {
    let folder = TempDir::new().unwrap();
    fs::copy(fixture("settings-v1.ron"), folder.path().join("settings.ron")).unwrap();
    let mut app = App::configured(folder.path());
    assert_eq!(surface::problems(&app), []);
    assert_eq!((app.drawn().themes[0].dark, app.harness.ctx.zoom_factor()), (false, 1.2));
    assert_eq!(app.keys("primary+Minus").harness.ctx.zoom_factor(), 1.1);
}

#[test]
fn damaged_settings_are_set_aside_and_newer_ones_are_left_alone() {
    let folder = TempDir::new().unwrap();
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    for (aside, bytes) in
        [("settings.damaged", &b"(theme: \"li"[..]), ("settings.damaged2", b"((\xFF")]
    {
        fs::write(folder.path().join("settings.ron"), bytes).unwrap();
        let mut app = App::configured(folder.path());
        assert!(app.alerts()[0].contains("set aside"));
        app.keys("primary+Equals");
        assert_eq!(
            (&*read(aside), &*read("settings.ron")),
            (bytes, &b"(\n    version: 1,\n    zoom: 1.1,\n)\n"[..])
        );
    }
    fs::write(folder.path().join("settings.ron"), "(version: 2)").unwrap();
    let mut app = App::configured(folder.path());
    assert!(app.keys("primary+Equals").alerts()[0].contains("has version 2"));
    assert_eq!(read("settings.ron"), b"(version: 2)");
}

#[test]
fn two_instances_that_write_at_once_lose_nothing_of_each_other() {
    let folder = TempDir::new().unwrap();
    let instance = |name: &str, setting: Invocation| {
        let mut toy = Toy::new();
        surface::configure(&mut toy, folder.path());
        for n in 0..10 {
            let pin = Invocation::new("toolbar.pin").with("command", "toy.note");
            toy.run(pin.with("text", format!("{name}{n}"))).unwrap();
            toy.run(setting.clone()).unwrap();
        }
    };
    std::thread::scope(|threads| {
        threads.spawn(|| instance("a", Invocation::new("view.zoom_reset")));
        threads.spawn(|| instance("b", Invocation::new("theme.choose").with("name", "light")));
    });
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("menus.ron").matches("toy.note").count(), 20);
    let settings = read("settings.ron");
    assert!(settings.contains("zoom: 1.0") && settings.contains("theme: \"light\""), "{settings}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
