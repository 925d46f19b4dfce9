//! The handlers that need fonts, popups or the desktop.

use std::path::PathBuf;

use super::grid::measure;
use crate::editor::commands::cells::SetCell;
use crate::editor::commands::columns::FitColumns;
use crate::editor::commands::record::ChooseValue;
use crate::editor::panels::FileProblems;
use crate::editor::prelude::*;
use crate::surface::{self, MenuItem};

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

/// Adds the surfaces' handlers and the window's own to an editor.
pub fn install(commands: &mut Commands) {
    surface::install(commands);
    super::quick::install(commands);
    super::raising::install(commands);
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
    commands.provide(FileProblems {
        list: surface::problems,
        open: |problem| OpenFaultyFile { path: problem.file.clone().into() }.into(),
    });
}
