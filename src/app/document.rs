//! One view's pane: its banners and bars, the grid, and the record beside it.

use egui::{Frame, Id, Panel, Rect, ScrollArea, Ui, UiBuilder};

use super::{banner, bidi, grid, record, search};
use crate::command::{Commands, ScopeId};
use crate::drawing;
use crate::editor::params::by_number;
use crate::editor::record::Record;
use crate::editor::view::{Grid, View};
use crate::editor::workspace::WorkspaceAccess;
use crate::surface;

/// A narrower pane shows the record only while that has the focus.
const ROOM_FOR_RECORD: f32 = 700.0;

pub fn show(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    view: &View,
    scroll: &mut grid::Scroll,
) {
    let ctx = ui.ctx().clone();
    surface::themed(&ctx, commands, scope, |_, style| {
        ui.set_style(style.clone());
        ui.spacing_mut().item_spacing.y = 0.0;
        banner::show(ui, commands, scope, view);
        search::find_bar(ui, commands, scope, view);
        search::filter_bar(ui, commands, scope, view);

        let width = ui.available_width();
        view.has_room.set(width >= ROOM_FOR_RECORD);
        let record = commands.part::<Record>(scope).map(|(record, _)| record).filter(|record| {
            let has_focus = commands.route(commands.focused()).any(|id| id == *record);
            has_focus || (commands.workspace().shows_record && view.has_room.get())
        });
        if let Some(record) = record {
            let panel =
                Panel::right(Id::unique(("record", scope))).frame(Frame::NONE).resizable(true);
            let most = width * 0.6;
            panel
                .default_size(300.0)
                .size_range(most.min(220.0)..=most)
                .show(ui, |ui| record::show(ui, commands, record, view));
        }
        if let Some((grid, _)) = commands.part::<Grid>(scope) {
            surface::scope(ui, commands, grid, |ui| grid::show(ui, commands, grid, view, scroll));
        }
    });
}

/// What a column is called on screen: its name, or its number if that is blank.
pub fn column_label(view: &View, column: usize) -> String {
    match view.table.column_name(column) {
        name if name.trim().is_empty() => by_number(column),
        name => bidi::arranged(&drawing::glimpse(name)).into_owned(),
    }
}

/// The text field of a cell that is being edited, which scrolls where it outgrows `rect`.
pub fn draft_ui(ui: &mut Ui, commands: &Commands, editor: ScopeId, label: &str, rect: Rect) {
    let area = ScrollArea::vertical()
        .id_salt(editor)
        .min_scrolled_height(0.0)
        .max_height(rect.height() + 2.0)
        .stick_to_bottom(true);
    area.show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |ui| {
        let response = surface::text_field_with(ui, commands, editor, label, |edit| edit);
        surface::context_menu(&response, commands, "text", editor);
    });
}

/// A strip across a pane, with a line under it.
pub fn strip(ui: &mut Ui, fill: egui::Color32, contents: impl FnOnce(&mut Ui)) {
    let theme = surface::theme(ui.ctx());
    let margin = egui::Margin::symmetric((theme.spacing * 1.5) as i8, (theme.spacing * 0.7) as i8);
    let shown = Frame::new().fill(fill).inner_margin(margin).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = theme.spacing * 0.7;
        contents(ui);
    });
    let rect = shown.response.rect;
    ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, theme.line());
}
