//! The list of columns, each with a button that hides or shows it.

use egui::{Id, Rect, Ui, vec2};

use super::{Click, Side};
use crate::app::document::column_label;
use crate::command::Invocation;
use crate::drawing;
use crate::editor::columns::{Hide, Show};
use crate::editor::panel::ColumnsPanel;
use crate::editor::params::by_number;
use crate::editor::record::field_of;
use crate::editor::view::View;
use crate::editor::wording::counted;
use crate::surface::Button;

pub(super) fn show(ui: &mut Ui, side: &Side<'_>, view: &View, panel: &ColumnsPanel) {
    let (theme, table) = (side.theme, &view.table);
    side.heading(ui, &counted(table.column_count(), "column"));
    let name = |column: usize| column_label(view, column);
    side.list(
        ui,
        (&panel.list, table.column_count()),
        (1.0, Click::Selects),
        name,
        |ui, rect, column| {
            let is_shown = view.columns.binary_search(&column).is_ok();
            let (invocation, verb, icon) = match is_shown {
                true => (Invocation::of::<Hide>(), "Hide", "eye"),
                false => (Invocation::of::<Show>(), "Show", "eye-off"),
            };
            let side_length = theme.row_height - 4.0;
            let place = Rect::from_center_size(
                rect.left_center() + vec2(side_length / 2.0 - 4.0, 0.0),
                vec2(side_length, side_length),
            );
            let button = Button::new(
                side.commands,
                invocation.with("column", by_number(column)).at(side.scope),
            );
            let button = button.label(format!("{verb} {}", name(column))).icon(icon).icon_only();
            button.show_at(ui, place, Id::unique(("eye", side.scope, column)));
            let kind = field_of(side.commands, view, column)
                .map(|field| format!("{}   ", field.kind.name()));
            let note = format!("{}{}", kind.unwrap_or_default(), by_number(column));
            let end =
                drawing::text_right(ui.painter(), rect, &note, theme.small_font(), theme.muted);
            let room = rect.with_min_x(place.right() + 4.0).with_max_x(end - theme.spacing);
            drawing::text(
                ui.painter(),
                room,
                &name(column),
                theme.font(),
                if is_shown { theme.text } else { theme.disabled },
            );
        },
    );
}
