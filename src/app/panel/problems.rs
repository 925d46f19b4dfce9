//! The list of problems.

use std::path::Path;

use egui::Ui;

use super::{Click, Side, two_lines};
use crate::command::Level;
use crate::drawing;
use crate::editor::document::file_name;
use crate::editor::panel::ProblemsPanel;
use crate::editor::params::Column;
use crate::editor::validation::place_of;
use crate::editor::wording::{counted, grouped};
use crate::editor::workspace::WorkspaceAccess;

pub(super) fn show(ui: &mut Ui, side: &Side<'_>, panel: &ProblemsPanel) {
    let (theme, view) = (side.theme, side.commands.view(side.scope));
    let (of_files, of_table) = ProblemsPanel::entries(side.commands, side.scope);
    let total = of_files.len()
        + view.and_then(|view| view.known_problems()).map_or(0, |problems| problems.total());
    side.heading(ui, &counted(total, "problem"));
    let has_schema =
        view.is_some_and(|view| side.commands.document(view.document).schema.is_some());
    match view.map(|view| view.problems.current()) {
        _ if total > 0 => {}
        Some(None) => return side.empty(ui, "loader", "Checking…"),
        Some(Some(Err(fault))) => return side.empty(ui, "triangle-alert", fault),
        Some(_) if !has_schema => {
            return side.empty(
                ui,
                "circle-check",
                "The table's structure is sound. Load or infer a schema to check its values too.",
            );
        }
        _ => return side.empty(ui, "circle-check", "No problems."),
    }
    let entry = |index: usize| match of_files.get(index) {
        Some(it) => (
            it.level,
            format!("{}:{}:{}", file_name(Path::new(&it.file)), it.line, it.column),
            &it.message,
        ),
        None => {
            let it = &of_table[index - of_files.len()];
            let column =
                view.zip(it.column).filter(|(view, column)| *column < view.table.column_count());
            let place = it.row.zip(column).map(|(row, (view, column))| {
                format!("Row {}, {}", grouped(row + 1), Column::at(&view.table, column).reference)
            });
            (Level::Error, place.unwrap_or_else(|| place_of(it)), &it.message)
        }
    };
    let label = |index: usize| format!("{}: {}", entry(index).1, entry(index).2);
    let count = of_files.len() + of_table.len();
    // A message is often longer than its line, so the highlighted one is also shown whole.
    egui::Panel::bottom(egui::Id::unique(("problem", side.scope))).resizable(false).show(
        ui,
        |ui| {
            ui.add_space(theme.spacing);
            ui.label(entry(panel.list.highlight.min(count - 1)).2);
            ui.add_space(theme.spacing);
        },
    );
    side.list(ui, (&panel.list, count), (2.0, Click::Selects), label, |ui, rect, index| {
        let (level, place, message) = entry(index);
        let (upper, lower) =
            two_lines(side.icon(ui, rect, "triangle-alert", theme.level_color(level)));
        drawing::text(ui.painter(), upper, &place, theme.font(), theme.text);
        drawing::text(ui.painter(), lower, message, theme.small_font(), theme.muted);
    });
}
