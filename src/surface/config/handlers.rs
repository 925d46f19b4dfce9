//! The commands that change the user's files: themes, zoom, the keymap and the menus.

use std::path::Path;
use std::process::Stdio;

use super::settings::{self, Settings, ZOOM};
use super::{Config, KEYMAP, MENUS, SETTINGS, change_keymap, put_in_force};
use crate::command::file::{Editor, change_text, quote, write_text};
use crate::command::keymap::edit;
use crate::command::standard::chrome::{
    ChooseKeymap, ChooseTheme, OpenKeymapFile, OpenMenusFile, OpenSettingsFile, PreviewTheme,
    ZoomIn, ZoomOut, ZoomReset,
};
use crate::command::{CanExecute, Command, Commands, Context, Fallible, Level, Window, menus};
use crate::platform::Platform;
use crate::surface::theme::files::Themes;

/// Changes one setting at once, and in the file. `change` returns the new value as RON.
fn store_setting(
    commands: &mut Commands,
    name: &str,
    change: impl FnOnce(&mut Settings) -> String,
) -> Fallible {
    let mut config = commands.service_mut::<Config>().map(std::mem::take).unwrap_or_default();
    let (value, folder) = (change(&mut config.settings), config.folder.clone());
    put_in_force(commands, config);
    let Some(folder) = folder else { return Ok(()) };
    Ok(change_text(&folder.join(SETTINGS), settings::STARTER, |text| {
        let mut editor = Editor::new(SETTINGS, text);
        editor.set(name, &value).map(|()| editor.text)
    })?)
}

/// Gives a field of `settings.ron` a value, at once and in the file. One that the file could not
/// hold is refused.
pub fn change_setting(commands: &mut Commands, name: &str, value: &str) -> Fallible {
    let config = commands.service::<Config>().ok_or("This program keeps no settings")?;
    let (new, ron) = config.settings.with(name, value, &config.themes.names())?;
    store_setting(commands, name, |settings| {
        *settings = new;
        ron
    })
}

fn zoom(commands: &mut Commands, to: fn(f32) -> f32) -> Fallible {
    store_setting(commands, "zoom", |settings| {
        settings.zoom =
            ((to(settings.zoom) * 10.0).round() / 10.0).clamp(*ZOOM.start(), *ZOOM.end());
        format!("{:?}", settings.zoom)
    })
}

/// Opens a file in the program that the desktop has for it, and says where the file is.
pub fn open_in_editor(cx: &mut Context<'_, Window>, path: &Path) -> Fallible {
    let (program, flags) = Platform::CURRENT.text_editor();
    let mut opener = std::process::Command::new(program);
    let started = opener
        .args(flags)
        .arg(path)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn();
    let path = path.display();
    let mut child = started.map_err(|error| {
        format!("Cannot start {program} ({error}). Open {path} in a text editor.")
    })?;
    // The editor may stay open for hours, and someone has to collect its exit status. In a web
    // page, which has no threads, no program has been started either.
    std::thread::spawn(move || child.wait());
    cx.commands.notify(Level::Info, format!("Opening {path}. Changes apply when you save it."));
    Ok(())
}

/// Makes `C` open one of the user's files, which begins as `starter`.
fn handle_opening<C: Command>(
    commands: &mut Commands,
    name: &'static str,
    starter: &'static str,
    otherwise: &'static str,
) {
    let folder = |commands: &Commands| commands.service::<Config>()?.folder.clone();
    commands
        .handle(move |cx: &mut Context<Window>, _: C| {
            let path = folder(cx.commands).unwrap_or_default().join(name);
            if !path.exists() {
                write_text(&path, starter)
                    .map_err(|error| format!("Cannot write {}: {error}", path.display()))?;
            }
            open_in_editor(cx, &path)
        })
        .can(move |window| CanExecute::when(folder(window.commands).is_some(), otherwise));
}

pub(in crate::surface) fn install(commands: &mut Commands) {
    put_in_force(commands, Config { themes: Themes::built_in(), ..Config::default() });
    commands.handle(|cx: &mut Context<Window>, _: ZoomIn| zoom(cx.commands, |zoom| zoom + 0.1));
    commands.handle(|cx: &mut Context<Window>, _: ZoomOut| zoom(cx.commands, |zoom| zoom - 0.1));
    commands.handle(|cx: &mut Context<Window>, _: ZoomReset| zoom(cx.commands, |_| 1.0));
    commands.handle(|cx: &mut Context<Window>, choose: ChooseTheme| {
        store_setting(cx.commands, "theme", |settings| {
            settings.theme = choose.name.0;
            quote(&settings.theme)
        })
    });
    commands.handle(|cx: &mut Context<Window>, preview: PreviewTheme| {
        if let Some(config) = cx.commands.service_mut::<Config>() {
            config.preview = preview.name.map(|name| name.0);
        }
        Ok(())
    });
    commands.handle(|cx: &mut Context<Window>, choose: ChooseKeymap| {
        change_keymap(cx.commands, |_, file| file.set("extends", &quote(&choose.name.0)))
    });
    handle_opening::<OpenKeymapFile>(
        commands,
        KEYMAP,
        edit::STARTER,
        "This program keeps no keymap file",
    );
    handle_opening::<OpenSettingsFile>(
        commands,
        SETTINGS,
        settings::STARTER,
        "This program keeps no settings file",
    );
    handle_opening::<OpenMenusFile>(
        commands,
        MENUS,
        menus::edit::STARTER,
        "This program keeps no menus file",
    );
    super::arranging::install(commands);
}
