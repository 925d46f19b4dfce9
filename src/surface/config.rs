//! The user's folder of keymap, menus, settings, themes and macros, kept in force while it changes.

mod arranging;
mod handlers;
#[cfg(feature = "remote")]
mod listening;
mod settings;

use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use handlers::install;
pub use handlers::{change_setting, open_in_editor};
#[cfg(feature = "remote")]
pub use listening::listen;
use settings::{Number, SYSTEM, Settings};

use super::chrome::Chrome;
use super::theme::files::{Resolved, Themes};
use crate::command::file::{Editor, File, change_text, read_text, ron_files};
use crate::command::keymap::edit::STARTER;
use crate::command::standard::chrome::ThemeNames;
use crate::command::{Commands, Fallible, Level, Problem, menus};
use crate::watch::Watcher;

const KEYMAP: &str = "keymap.ron";
const MENUS: &str = "menus.ron";
const SETTINGS: &str = "settings.ron";
const THEMES: &str = "themes";
const MACROS: &str = "macros";

#[derive(Default)]
struct Config {
    folder: Option<PathBuf>,
    watcher: Option<Watcher>,
    settings: Settings,
    themes: Themes,
    preview: Option<String>,
    /// The name of the theme on screen, until it needs resolving again.
    shown: Option<String>,
    problems: Vec<Problem>,
}

/// Loads `keymap.ron`, `menus.ron`, `settings.ron`, `themes/` and `macros/` from a folder, and
/// loads them again whenever they change. None has to exist. Call it after the program's commands
/// have handlers, and its menus have been extended.
///
/// Without this, the key editor and Choose Theme still work, and their changes are not kept.
pub fn configure(commands: &mut Commands, folder: impl Into<PathBuf>) {
    super::chrome::install(commands);
    let (folder, watcher) = (folder.into(), Watcher::for_window(commands));
    let set_aside = settings::set_aside_if_damaged(&folder.join(SETTINGS));
    set_aside.into_iter().for_each(|text| commands.notify(Level::Warning, text));
    if let Some(config) = commands.service_mut::<Config>() {
        (config.folder, config.watcher) = (Some(folder), watcher);
    }
    reload(commands);
}

/// The problems of the files that [`configure`] loads, as they are now.
pub fn problems(commands: &Commands) -> &[Problem] {
    commands.service::<Config>().map_or(&[], |config| &config.problems)
}

/// Lets `settings.ron` hold a whole number of the program's own. Call it before [`configure`].
pub fn add_number_setting(
    commands: &mut Commands,
    name: &'static str,
    range: RangeInclusive<usize>,
    default: usize,
) {
    super::chrome::install(commands);
    if let Some(config) = commands.service_mut::<Config>() {
        config.settings.numbers.retain(|number| number.name != name);
        config.settings.numbers.push(Number { name, range, default, value: default });
    }
}

/// The value in force of a field of `settings.ron`, such as `theme`, `zoom` or `remote`; or for
/// `keymap`, the built-in keymap that the user's extends.
pub fn setting(commands: &Commands, name: &str) -> Option<String> {
    match name {
        "keymap" => Some(commands.keymap.extends.clone()),
        _ => commands.service::<Config>()?.settings.get(name),
    }
}

/// Reloads if something has changed, and returns how soon to be called again.
pub(super) fn poll(commands: &mut Commands) -> Option<Duration> {
    let now = commands.now();
    let changed = commands.service_mut::<Config>()?.watcher.as_mut().map(|it| it.changed(now));
    let wait = changed.and_then(|changed| changed.map(|()| reload(commands)).err().flatten());
    #[cfg(feature = "remote")]
    listening::update(commands);
    wait
}

/// A file's name and text. A file that is not there is empty.
fn read(path: &Path) -> Result<(String, String), Problem> {
    let name = path.to_string_lossy().into_owned();
    match read_text(path) {
        Ok(text) => Ok((name, text)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok((name, String::new())),
        Err(error) => Err(Problem::of_file(&name, error.to_string())),
    }
}

fn reload(commands: &mut Commands) {
    let Some(mut config) = commands.service_mut::<Config>().map(std::mem::take) else { return };
    let Some(folder) = config.folder.clone() else { return commands.provide(config) };
    // Watching comes first, so that a change made while reading is not missed.
    let theme_files = ron_files(&folder.join(THEMES));
    let linked =
        theme_files.iter().cloned().chain(ron_files(&folder.join(MACROS))).map(|(_, path)| path);
    let paths = [KEYMAP, MENUS, SETTINGS, THEMES, MACROS].map(|name| folder.join(name));
    if let Some(watcher) = &mut config.watcher {
        watcher.watch(paths.into_iter().chain(linked));
    }

    let mut problems = commands.load_macros(&folder.join(MACROS));
    let themes = theme_files.into_iter().filter_map(|(name, path)| {
        read(&path)
            .map(|(file, text)| (name, file, text))
            .map_err(|problem| problems.push(problem))
            .ok()
    });
    let themes: Vec<_> = themes.collect();
    problems.extend(config.themes.load(commands, &themes));
    match read(&folder.join(SETTINGS)) {
        Ok((name, text)) => {
            problems.extend(config.settings.load(&name, &text, &config.themes.names()))
        }
        Err(problem) => problems.push(problem),
    }
    let keymap = read(&folder.join(KEYMAP));
    problems.splice(
        ..0,
        keymap.map_or_else(
            |problem| vec![problem],
            |(name, text)| commands.load_keymap(&name, &text),
        ),
    );
    match read(&folder.join(MENUS)) {
        Ok((name, text)) => problems.extend(commands.load_menus(&name, &text)),
        Err(problem) => problems.push(problem),
    }

    let new: Vec<&Problem> =
        problems.iter().filter(|problem| !config.problems.contains(problem)).collect();
    if let Some(&worst) = new.iter().rev().max_by_key(|problem| problem.level) {
        let file =
            Path::new(&worst.file).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let more =
            if new.len() > 1 { format!(" (and {} more)", new.len() - 1) } else { String::new() };
        commands.notify(worst.level, format!("{}{more}", Problem { file, ..worst.clone() }));
    }
    config.problems = problems;
    put_in_force(commands, config);
}

fn put_in_force(commands: &mut Commands, mut config: Config) {
    config.shown = None;
    let all = [vec![SYSTEM.to_owned()], config.themes.names()].concat();
    commands.provide(ThemeNames { all, chosen: config.settings.theme.clone() });
    commands.service::<Chrome>().into_iter().for_each(|chrome| chrome.toolbar_stale.set(true));
    commands.provide(config);
}

pub(super) fn follows_system(commands: &Commands) -> bool {
    commands.service::<Config>().is_some_and(|config| config.settings.theme == SYSTEM)
}

/// The theme to show, if it is not the one on screen. Also keeps the zoom as the settings have it.
pub(super) fn changed_theme(ctx: &egui::Context, commands: &mut Commands) -> Option<Resolved> {
    let config = commands.service_mut::<Config>()?;
    if config.shown.is_none() {
        ctx.set_zoom_factor(config.settings.zoom);
    }
    let name = match config.preview.as_ref().unwrap_or(&config.settings.theme).as_str() {
        SYSTEM if ctx.system_theme() == Some(egui::Theme::Light) => "light",
        SYSTEM => "dark",
        name => name,
    };
    if config.shown.as_deref() == Some(name) {
        return None;
    }
    let resolved = config.themes.resolve(name);
    config.shown = Some(name.to_owned());
    Some(resolved)
}

/// Edits the user's keymap file and puts it in force.
pub(super) fn change_keymap(
    commands: &mut Commands,
    change: impl FnOnce(&Commands, &mut Editor) -> Result<(), String>,
) -> Fallible {
    let in_force = commands.keymap.last_good.clone().map(|(_, text)| text);
    change_file(commands, (KEYMAP, STARTER), (in_force, Commands::load_keymap), change)
}

/// Edits the user's menus file and puts it in force.
fn change_menus(
    commands: &mut Commands,
    change: impl FnOnce(&Commands, &mut Editor) -> Result<(), String>,
) -> Fallible {
    let in_force = commands.keymap.menus.last_good.clone();
    change_file(commands, (MENUS, menus::edit::STARTER), (in_force, Commands::load_menus), change)
}

type Load = fn(&mut Commands, &str, &str) -> Vec<Problem>;

/// With no folder, it is the text in force that is changed and loaded.
fn change_file(
    commands: &mut Commands,
    (name, starter): (&str, &str),
    (in_force, load): (Option<String>, Load),
    change: impl FnOnce(&Commands, &mut Editor) -> Result<(), String>,
) -> Fallible {
    let edit = |text: &str| {
        let mut editor = Editor::new(name, text);
        change(commands, &mut editor).map(|()| editor.text)
    };
    match commands.service::<Config>().and_then(|config| config.folder.as_ref()) {
        Some(folder) => change_text(&folder.join(name), starter, edit)?,
        None => {
            let text = edit(in_force.as_deref().unwrap_or(starter))?;
            load(commands, name, &text);
        }
    }
    commands.service::<Chrome>().into_iter().for_each(|chrome| chrome.toolbar_stale.set(true));
    reload(commands);
    Ok(())
}

/// The problems of a keymap, menus, macro, theme or settings file, which its fields tell apart.
/// Nothing is put in force. `folder` is the user's, as for [`configure`]: its themes can be named.
pub fn check_file(commands: &Commands, path: &Path, folder: &Path) -> Vec<Problem> {
    commands.check_file_or(path, |text| check(commands, path, text, folder))
}

/// The problems of a theme or settings file, or `None` if the text looks like neither. Other
/// themes in `folder` can be extended.
fn check(commands: &Commands, path: &Path, text: &str, folder: &Path) -> Option<Vec<Problem>> {
    let name = path.to_string_lossy();
    let file = File::new(&name, text);
    let fields: Vec<String> = file.any_root()?.all.into_iter().map(|(field, _)| field).collect();
    let has = |names: &[&str]| fields.iter().any(|field| names.contains(&field.as_str()));
    let mut themes = Themes::built_in();
    let siblings = path.parent().into_iter().map(Path::to_owned).chain([folder.join(THEMES)]);
    let others = siblings
        .flat_map(|folder| ron_files(&folder))
        .map(|(name, _)| (name, String::new(), String::new()));
    let mut files: Vec<_> = others.collect();
    let mut settings =
        commands.service::<Config>().map(|it| it.settings.clone()).unwrap_or_default();
    if has(&settings.names()) || path.ends_with(SETTINGS) {
        themes.load(commands, &files);
        return Some(settings.load(&name, text, &themes.names()));
    }
    let extends_theme = file
        .any_root()?
        .get("extends")
        .and_then(|node| node.text())
        .is_some_and(|n| themes.names().contains(&n));
    let sized = fields.iter().any(|field| field.ends_with("_size"));
    if !(has(&["colors", "colours", "scopes", "dark", "spacing", "rounding", "row_height"])
        || sized
        || extends_theme)
    {
        return None;
    }
    let own = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    files.retain(|(other, ..)| *other != own);
    files.push((own, name.clone().into_owned(), text.to_owned()));
    Some(themes.load(commands, &files))
}
