//! The steps of the history, with a mark on the one that the table is at.

use egui::{Id, Rect, Ui, vec2};

use super::{Click, Side, two_lines};
use crate::command::{Declaration, Invocation, ParamSpec};
use crate::drawing;
use crate::editor::history::Jump;
use crate::editor::panel::HistoryPanel;
use crate::editor::view::View;
use crate::editor::wording::counted;
use crate::editor::workspace::WorkspaceAccess;
use crate::surface::Button;

/// A step's arguments, but for those that have their default value.
fn arguments(side: &Side<'_>, step: &Invocation) -> String {
    let params = side.commands.declaration(step.id()).map_or(&[][..], Declaration::params);
    let usual = params.iter().filter(|param| param.default() == step.arg(param.name()));
    let usual: Vec<&str> = usual.map(ParamSpec::name).collect();
    let told = step.args().filter(|(name, _)| !usual.contains(name));
    let told = told.map(|(name, value)| format!("{name}: {}", drawing::glimpse(value)));
    told.collect::<Vec<_>>().join("   ")
}

pub(super) fn show(ui: &mut Ui, side: &Side<'_>, view: &View, panel: &HistoryPanel) {
    let (theme, document) = (side.theme, side.commands.document(view.document));
    let (steps, done) = (document.history.steps(), document.history.done());
    side.heading(ui, &counted(steps.len(), "step"));
    let step = |index: usize| steps.get(index.checked_sub(1)?);
    let title = |index: usize| step(index).map_or("Opened".to_owned(), |step| step.title.clone());
    side.list(
        ui,
        (&panel.list, steps.len() + 1),
        (2.0, Click::Selects),
        title,
        |ui, rect, index| {
            let (icon, ink) =
                if index == done { ("circle-dot", theme.accent) } else { ("dot", theme.disabled) };
            let mut room = side.icon(ui, rect, icon, ink);
            if index != done && (ui.rect_contains_pointer(rect) || index == panel.list.highlight) {
                let place = Rect::from_center_size(
                    rect.right_center() - vec2(10.0, 0.0),
                    vec2(theme.row_height, theme.row_height),
                );
                let jump = Invocation::from(Jump { step: index }).at(side.scope);
                Button::new(side.commands, jump).icon_only().show_at(
                    ui,
                    place,
                    Id::unique(("jump", side.scope, index)),
                );
                room.max.x = place.left();
            }
            let (upper, lower) = two_lines(room);
            let is_saved = step(index).is_some_and(|step| step.table.same(&document.saved));
            let text = format!("{}{}", title(index), if is_saved { " (saved)" } else { "" });
            drawing::text(
                ui.painter(),
                upper,
                &text,
                theme.font(),
                if index <= done { theme.text } else { theme.disabled },
            );
            let detail =
                step(index).map_or(document.name.clone(), |step| arguments(side, &step.invocation));
            drawing::text(ui.painter(), lower, &detail, theme.small_font(), theme.muted);
        },
    );
}
