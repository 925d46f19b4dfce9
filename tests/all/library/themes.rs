//! Themes: choosing, previewing, following the system, extending and overriding.

use std::fs;

use egui::Color32;
use rowcall::surface;
use tempfile::TempDir;

use super::reload::save;
use super::toy::fixture;
use super::window::App;

fn is_dark(app: &App) -> bool {
    let dark = app.drawn().themes[0].dark;
    assert_eq!(app.harness.ctx.global_style().visuals.dark_mode, dark);
    dark
}

/// A program that shows the user's theme `mine`, which has this text.
fn with_theme(ron: &str) -> (App, TempDir) {
    let folder = TempDir::new().unwrap();
    save(&folder.path().join("themes/mine.ron"), ron);
    save(&folder.path().join("settings.ron"), "(theme: \"mine\")");
    (App::configured(folder.path()), folder)
}

#[test]
fn the_theme_follows_the_system_until_one_is_chosen() {
    let mut app = App::new();
    let system = |app: &mut App, theme| {
        app.harness.input_mut().system_theme = Some(theme);
        is_dark(app.settle())
    };
    assert!(!system(&mut app, egui::Theme::Light));
    assert!(system(&mut app, egui::Theme::Dark));
    let preference = |app: &App| app.harness.ctx.options(|options| options.theme_preference);
    assert_eq!(preference(&app), egui::ThemePreference::System);
    assert_eq!(
        preference(app.keys("primary+K primary+T 'dark Enter")),
        egui::ThemePreference::Dark
    );
    assert!(system(&mut app, egui::Theme::Light));
}

#[test]
fn a_highlighted_theme_is_previewed_until_escape_and_kept_by_enter() {
    let folder = TempDir::new().unwrap();
    let mut app = App::configured(folder.path());
    assert_eq!(app.keys("F1 'theme Enter").entries(), ["system", "dark", "light", "high-contrast"]);
    assert!(!is_dark(app.keys("ArrowDown ArrowDown")));
    assert!(is_dark(app.keys("Escape")));
    assert!(!is_dark(app.keys("F1 'theme Enter 'li")));
    assert!(is_dark(app.keys("Backspace Backspace Backspace")));
    assert!(!folder.path().join("settings.ron").exists());
    assert!(!is_dark(app.keys("Enter 'li Enter")));
    assert!(!is_dark(&App::configured(folder.path())));
}

#[test]
fn a_version_1_theme_extends_another_and_its_overrides_are_inherited() {
    let (app, _folder) = with_theme(&fs::read_to_string(fixture("theme-v1.ron")).unwrap());
    assert_eq!(surface::problems(&app), []);
    let looks: Vec<_> = app.drawn().themes.iter().map(|t| (t.accent, t.rounding)).collect();
    assert_eq!(looks, [(Color32::RED, 1.0), (Color32::GREEN, 3.0), (Color32::RED, 1.0)]);
    assert!(app.drawn().themes.iter().all(|t| (t.panel, t.row_height) == (Color32::WHITE, 22.0)));
}

#[test]
fn a_saved_theme_shows_at_once_and_a_fault_costs_only_its_own_entry() {
    let (mut app, folder) = with_theme("(rounding: 1)");
    let path = folder.path().join("themes/mine.ron");
    save(&path, "(rounding: 2,\nspacing: 99,\ncolors: (text: \"red\"),\nscopes: (lsit: ()))");
    app.until(|app| app.drawn().themes[0].rounding == 2.0);
    let problems = surface::problems(&app).iter().map(|p| format!("{}: {}", p.line, p.message));
    assert_eq!(
        problems.collect::<Vec<_>>(),
        [
            "2: `spacing` is a number from 0 to 32",
            "3: `red` is not a colour; write \"#rrggbb\" or \"#rrggbbaa\"",
            "4: unknown scope `lsit`; did you mean `list`?",
        ]
    );
    save(&path, "(rounding: 3");
    app.until(|app| surface::problems(app).len() == 1);
    assert_eq!(app.drawn().themes[0].rounding, 2.0);
}

#[test]
fn every_surface_draws_at_the_extreme_sizes_in_a_tiny_window() {
    for sizes in [
        "spacing: 0, rounding: 0, row_height: 12, font_size: 6, small_font_size: 6",
        "spacing: 32, rounding: 16, row_height: 96, font_size: 48, small_font_size: 48",
    ] {
        let (mut app, _folder) = with_theme(&format!("({sizes})"));
        app.harness.set_size(egui::vec2(120.0, 90.0));
        for keys in ["ctrl+T", "F10", "Escape F1", "'sort Enter", "Escape primary+K primary+I"] {
            app.keys(keys);
        }
        app.keys("primary+K").pause(500).keys("primary+S").keys("Enter F7").keys("Escape Escape");
        assert_eq!(app.keys("ctrl+S").log(), ["step"]);
    }
}
