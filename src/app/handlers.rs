//! The handlers that need fonts, popups or the desktop.

use std::path::PathBuf;

use super::grid::measure;
use crate::editor::commands::cells::SetCell;
use crate::editor::commands::columns::FitColumns;
use crate::editor::commands::memory::{
    MEMORY_BUDGET, MemoryBudgetSet, memory_budget, set_memory_budget,
};
use crate::editor::commands::record::ChooseValue;
use crate::editor::panels::FileProblems;
use crate::editor::prelude::*;
use crate::platform::Display;
use crate::platform::browser::browse;
use crate::surface::{self, MenuItem};
use crate::table::limits::{DEFAULT_BUDGET_MEGABYTES, MAX_BUDGET_MEGABYTES, MIN_BUDGET_MEGABYTES};

crate::command! {
    /// Opens the keymap, theme or macro that has a problem in a text editor.
    struct OpenFaultyFile("problems.open_file", "Open File with Problem").hidden().windowed() {
        /// The file.
        path: PathBuf,
    }
}

fn fit(cx: &mut Context<'_, View>, mut it: FitColumns) -> Fallible {
    let columns = Columns::or_chosen(&mut it.column, &cx.query());
    let ctx =
        cx.commands.service::<egui::Context>().cloned().ok_or("The window is not open yet")?;
    let (cursor, page) = (cx.rows().rank(cx.cursor().row), cx.page_rows().get());
    let rows = cx.rows().slice(cursor.saturating_sub(page)..cursor + page);
    for (id, measured) in
        measure::columns(&ctx, &cx.table().clone(), &rows, &columns, measure::WIDEST_FIT)
    {
        cx.resize(id, measured.width);
    }
    Ok(())
}

fn choices<'a>(commands: &'a Commands, view: &View) -> &'a [String] {
    commands.field_of(view, view.cursor().column).map_or(&[], |field| &field.choices)
}

fn choose(cx: &mut Context<'_, View>, _: ChooseValue) -> Fallible {
    let item = |label: &str, value: &str, group| {
        MenuItem::new(label, SetCell::at_cursor(cx, value).at(cx.target())).group(group)
    };
    let mut items: Vec<MenuItem> =
        choices(cx.commands, cx).iter().map(|value| item(value, value, 0)).collect();
    if cx.commands.field_of(cx, cx.cursor().column).is_some_and(|field| !field.required) {
        items.push(item("(empty)", "", 1));
    }
    surface::open_menu(cx.commands, items);
    Ok(())
}

/// What Copy Diagnostics tells of the window and the settings.
fn facts(commands: &Commands) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    if let Some(ctx) = commands.service::<egui::Context>() {
        let (size, scale) = (ctx.content_rect().size(), ctx.pixels_per_point());
        facts.push(("Window", format!("{:.0} × {:.0} points of {scale} pixels", size.x, size.y)));
    }
    facts.extend(Display::current().map(|display| ("Display", format!("{display:?}"))));
    let told = |name| Some(format!("{name}={}", surface::setting(commands, name)?));
    let settings: Vec<_> =
        ["theme", "zoom", "keymap", "remote", MEMORY_BUDGET].into_iter().filter_map(told).collect();
    facts.push(("Settings", settings.join(" ")));
    facts.push(("Problems in your files", surface::problems(commands).len().to_string()));
    facts
}

/// Gives the editor what the settings file says of it. That file may change at any time.
pub fn follow_settings(commands: &mut Commands) {
    let kept = surface::setting(commands, MEMORY_BUDGET).and_then(|it| it.parse().ok());
    if let Some(megabytes) = kept.filter(|it| *it != memory_budget(commands))
        && let Err(why) = set_memory_budget(commands, megabytes)
    {
        commands.notify(Level::Warning, why);
    }
}

/// Adds the surfaces' handlers and the window's own to an editor.
pub fn install(commands: &mut Commands) {
    surface::install(commands);
    super::quick::install(commands);
    super::raising::install(commands);
    let budgets = MIN_BUDGET_MEGABYTES..=MAX_BUDGET_MEGABYTES;
    surface::add_number_setting(commands, MEMORY_BUDGET, budgets, DEFAULT_BUDGET_MEGABYTES);
    commands.subscribe(commands.root(), |cx: &mut Context<Window>, _: &MemoryBudgetSet| {
        let megabytes = memory_budget(cx.commands).to_string();
        surface::change_setting(cx.commands, MEMORY_BUDGET, &megabytes)
    });
    commands.handle(fit);
    commands.handle(choose).can(has_cells).can(|view| {
        CanExecute::when(
            !choices(view.commands, view).is_empty(),
            "The schema lists no values for this column",
        )
    });
    commands.handle(|cx: &mut Context<Window>, OpenFaultyFile { path }| {
        surface::open_in_editor(cx, &path)
    });
    commands.provide(Desktop {
        facts,
        setting: surface::setting,
        change_setting: surface::change_setting,
        browse,
    });
    commands.provide(FileProblems {
        list: surface::problems,
        open: |problem| OpenFaultyFile { path: problem.file.clone().into() }.into(),
    });
}
