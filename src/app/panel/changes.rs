//! The unsaved changes, old beside new.

use egui::{Color32, Rect, Ui, vec2};

use super::{Click, Side, two_lines};
use crate::drawing;
use crate::editor::panel::ChangesPanel;
use crate::editor::params::Column;
use crate::editor::view::View;
use crate::editor::wording::{counted, grouped};
use crate::editor::workspace::WorkspaceAccess;
use crate::surface::paint;
use crate::table::{Change, Table};

/// What changed, the old text and the new.
fn describe<'a>(change: &'a Change, table: &Table) -> (String, Option<&'a str>, Option<&'a str>) {
    let plain = |text: &str| (text.to_owned(), None, None);
    match change {
        Change::Converted => plain("The encoding, punctuation or line ends differ"),
        Change::ColumnsReordered => plain("The columns are in another order"),
        Change::RowsReordered => plain("The rows are in another order"),
        Change::ColumnInserted { name, .. } => ("New column".to_owned(), None, Some(name)),
        Change::ColumnDeleted { name, .. } => ("Deleted column".to_owned(), Some(name), None),
        Change::ColumnRenamed { old, new, .. } => {
            ("Renamed column".to_owned(), Some(old), Some(new))
        }
        Change::RowInserted { row, text } => {
            (format!("New row {}", grouped(row + 1)), None, Some(text))
        }
        Change::RowDeleted { row, text } => {
            (format!("Deleted row {}", grouped(row + 1)), Some(text), None)
        }
        Change::Cell { row, column, old, new } => (
            format!("Row {}, {}", grouped(row + 1), Column::at(table, *column).reference),
            Some(old),
            Some(new),
        ),
    }
}

/// A text with the spaces at its ends as dots, since they may be all that has changed.
fn with_spaces_shown(text: &str) -> String {
    let rest = text.trim_start_matches(' ');
    let middle = rest.trim_end_matches(' ');
    ["·".repeat(text.len() - rest.len()).as_str(), middle, &"·".repeat(rest.len() - middle.len())]
        .concat()
}

pub(super) fn show(ui: &mut Ui, side: &Side<'_>, view: &View, panel: &ChangesPanel) {
    let theme = side.theme;
    let is_clean = side.commands.document(view.document).saved.same(&view.table);
    let Some((review, table)) =
        panel.review.last().filter(|(review, _)| !is_clean && review.total > 0)
    else {
        return match panel.review.current() {
            None if !is_clean => side.empty(ui, "loader", "Comparing…"),
            Some(Err(fault)) => side.empty(ui, "triangle-alert", fault),
            _ => side.empty(
                ui,
                "file-check",
                "The table is as it was saved. Edits show here, old beside new.",
            ),
        };
    };
    let listed = if review.total > review.changes.len() {
        format!("; the first {} are listed", grouped(review.changes.len()))
    } else {
        String::new()
    };
    side.heading(ui, &format!("{}{listed}", counted(review.total, "change")));
    let value = |ui: &Ui, rect: Rect, text: &str, fill: Color32| {
        ui.painter().rect_filled(rect, 3.0, fill);
        let (text, ink) =
            if text.is_empty() { ("(empty)", theme.muted) } else { (text, theme.text) };
        drawing::text(ui.painter(), rect.shrink2(vec2(4.0, 0.0)), text, theme.font(), ink);
    };
    let label = |index: usize| {
        let (what, old, new) = describe(&review.changes[index], table);
        format!("{what}: {}", old.into_iter().chain(new).collect::<Vec<_>>().join(" to "))
    };
    side.list(
        ui,
        (&panel.list, review.changes.len()),
        (2.2, Click::Selects),
        label,
        |ui, rect, index| {
            let ((what, old, new), (upper, lower)) =
                (describe(&review.changes[index], table), two_lines(rect));
            let (left, right) = lower.split_left_right_at_fraction(0.5);
            match (old, new) {
                (Some(old), Some(new)) => {
                    value(
                        ui,
                        left.with_max_x(left.right() - 9.0),
                        &with_spaces_shown(old),
                        theme.invalid,
                    );
                    paint::icon(
                        ui.painter(),
                        lower.center(),
                        "arrow-right",
                        theme.small_font_size,
                        theme.muted,
                    );
                    value(
                        ui,
                        right.with_min_x(right.left() + 9.0),
                        &with_spaces_shown(new),
                        theme.added,
                    );
                }
                (Some(old), None) => value(ui, lower, old, theme.invalid),
                (None, Some(new)) => value(ui, lower, new, theme.added),
                (None, None) => {
                    drawing::text(ui.painter(), rect, &what, theme.font(), theme.text);
                    return;
                }
            }
            drawing::text(ui.painter(), upper, &what, theme.small_font(), theme.muted);
        },
    );
}
