//! The settings, a row each. Every control is a command, and Enter runs the row's main one.

use super::page::{Control, Entry, Look, Page};
use super::panel::SidePanel;
use crate::command::standard::ShowKeys;
use crate::editor::commands::memory::{MEMORY_BUDGET, SetMemoryBudget};
use crate::editor::commands::wrapping::WrapText;
use crate::editor::prelude::*;

const ZOOMS: std::ops::RangeInclusive<usize> = 50..=300;

crate::command! {
    /// Shows the settings: theme, zoom, keymap and more.
    pub struct ShowSettings("settings.show", "Settings")
        .icon("sliders-horizontal").menu("Settings", 0).windowed()
        .alias("preferences, options, open settings, configuration") {}

    /// Sets the size of everything in the window.
    struct SetZoom("view.zoom", "Set Zoom").menu("View", 8).alias("scale percent").passive().windowed() {
        /// The size, from 50 to 300; 100 is normal.
        percent: usize,
    }

    /// Lets your other programs send commands to the window, as `rowcall send` does, or stops them.
    struct AllowRemote("settings.remote", "Allow Commands from Outside")
        .menu("Settings", 0).alias("remote control, json-rpc socket").passive().windowed() {
        /// Whether they may; the opposite of now by default.
        on: Option<bool>,
    }
}

#[derive(Default)]
pub struct SettingList;

impl SideName for SettingList {
    const NAME: &'static str = "settings";
}

fn setting(commands: &Commands, name: &str) -> String {
    commands.service::<Desktop>().and_then(|it| (it.setting)(commands, name)).unwrap_or_default()
}

fn change(commands: &mut Commands, name: &str, value: impl ToString) -> Fallible {
    let desktop = commands.service::<Desktop>().copied().ok_or("No settings are kept here")?;
    (desktop.change_setting)(commands, name, &value.to_string())
}

/// A title, a line about it, and its controls. The one in the middle is the main one.
type Row = (&'static str, &'static str, Vec<Control>);

fn rows(commands: &Commands) -> Vec<Row> {
    let labelled = |label: &str, run| Control { label: Some(label.to_owned()), run };
    let icon = |id| Control { label: None, run: Invocation::new(id) };
    let choice = |name, id| vec![labelled(&setting(commands, name), Invocation::new(id))];
    let switch = |run: Invocation| {
        let is_on = commands.status(&run).checked() == Some(true);
        vec![labelled(if is_on { "On" } else { "Off" }, run)]
    };
    let file = |id| vec![labelled("Open", Invocation::new(id))];
    let zoom = setting(commands, "zoom").parse().unwrap_or(1.0_f32) * 100.0;
    let zoom = labelled(&format!("{zoom:.0}%"), Invocation::of::<SetZoom>());
    let budget = format!("{} MiB", setting(commands, MEMORY_BUDGET));
    let budget = labelled(&budget, Invocation::of::<SetMemoryBudget>());
    vec![
        ("Theme", "“system” follows the desktop", choice("theme", "theme.choose")),
        ("Zoom", "The size of everything", vec![icon("view.zoom_out"), zoom, icon("view.zoom_in")]),
        ("Word wrap", "In the table that is showing", switch(Invocation::of::<WrapText>())),
        ("Keymap", "The keys that yours add to", choice("keymap", "keymap.choose")),
        (
            "Keys",
            "Change the key of any command",
            vec![labelled("Edit", Invocation::of::<ShowKeys>())],
        ),
        ("Memory budget", "Larger jobs use temporary files", vec![budget]),
        (
            "Commands from outside",
            "For rowcall send and --reuse",
            switch(Invocation::of::<AllowRemote>()),
        ),
        ("Settings file", "These settings, as text", file("settings.open_file")),
        ("Keymap file", "Your keys, as text", file("keymap.open_file")),
        ("Menus file", "Your menus and toolbar, as text", file("menu.open_file")),
    ]
}

fn main_control(controls: &[Control]) -> &Control {
    &controls[controls.len() / 2]
}

impl SidePanel for SettingList {
    type Show = ShowSettings;
    const TITLE: &'static str = "Settings";
    const SHARE: f32 = 0.36;

    fn page<'a>(_: &'a Side<Self>, commands: &'a Commands, _: Option<&'a View>) -> Page<'a> {
        let rows = rows(commands);
        Page::list(rows.len(), move |index| {
            let (title, detail, controls) = rows[index].clone();
            let value = main_control(&controls).label.as_deref().unwrap_or_default();
            let label = format!("{title}: {value}");
            Entry { label, title: title.to_owned(), look: Look::Setting { detail, controls } }
        })
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let run = main_control(&rows(cx.commands)[entry].2).run.clone();
        cx.commands.dispatch(run.at(cx.scope()).by(Caller::Click));
        Ok(())
    }

    fn install(commands: &mut Commands) {
        commands.handle(|cx: &mut Context<Window>, SetZoom { percent }| {
            if !ZOOMS.contains(&percent) {
                let (least, most) = ZOOMS.into_inner();
                return Err(format!("The zoom is from {least} to {most} percent").into());
            }
            change(cx.commands, "zoom", percent as f32 / 100.0)
        });
        let is_allowed = |commands: &Commands| setting(commands, "remote") == "true";
        commands
            .handle(move |cx: &mut Context<Window>, AllowRemote { on }| {
                let on = on.unwrap_or(!is_allowed(cx.commands));
                change(cx.commands, "remote", on)
            })
            .checked(move |window, _| is_allowed(window.commands));
    }
}
