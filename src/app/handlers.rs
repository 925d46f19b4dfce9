//! The handlers that need fonts, popups or the desktop.

use std::path::PathBuf;

use super::grid::measure;
use crate::command::{CanExecute, Commands, Context, Fallible, Window};
use crate::editor::columns::Fit;
use crate::editor::panel::FileProblems;
use crate::editor::params::Columns;
use crate::editor::record::{Choose, field_of, set_field};
use crate::editor::view::View;
use crate::editor::work::has_cells;
use crate::surface::{self, MenuItem};

crate::command! {
    /// Opens the keymap, theme or macro that has a problem in a text editor.
    struct OpenFile("problems.open_file", "Open File with Problem").hidden().windowed() {
        /// The file.
        path: PathBuf,
    }
}

fn fit(cx: &mut Context<'_, View>, Fit { column }: Fit) -> Fallible {
    let columns = Columns::or_chosen(column, cx);
    let ctx =
        cx.commands.service::<egui::Context>().cloned().ok_or("The window is not open yet")?;
    let (cursor, page) = (cx.rows.rank(cx.cursor().row), cx.page.get());
    let rows = cx.rows.slice(cursor.saturating_sub(page)..cursor + page);
    for (id, measured) in
        measure::columns(&ctx, &cx.table.clone(), &rows, &columns, measure::WIDEST_FIT)
    {
        cx.widths.insert(id, measured.width);
    }
    Ok(())
}

fn choices<'a>(commands: &'a Commands, view: &View) -> &'a [String] {
    field_of(commands, view, view.cursor().column).map_or(&[], |field| &field.choices)
}

fn choose(cx: &mut Context<'_, View>, _: Choose) -> Fallible {
    let item = |label: &str, value: &str, group| {
        MenuItem::new(label, set_field(cx, value).at(cx.target())).group(group)
    };
    let mut items: Vec<MenuItem> =
        choices(cx.commands, cx).iter().map(|value| item(value, value, 0)).collect();
    if field_of(cx.commands, cx, cx.cursor().column).is_some_and(|field| !field.required) {
        items.push(item("(empty)", "", 1));
    }
    surface::open_menu(cx.commands, items);
    Ok(())
}

/// Adds the surfaces' handlers and the window's own to an editor.
pub fn install(commands: &mut Commands) {
    surface::install(commands);
    commands.handle(fit);
    commands.handle(choose).can(has_cells).can(|view| {
        CanExecute::when(
            !choices(view.commands, view).is_empty(),
            "The schema lists no values for this column",
        )
    });
    commands
        .handle(|cx: &mut Context<Window>, OpenFile { path }| surface::open_in_editor(cx, &path));
    commands.provide(FileProblems {
        list: surface::problems,
        open: |problem| OpenFile { path: problem.file.clone().into() }.into(),
    });
}
