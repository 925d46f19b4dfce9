//! One view's pane: its banners and bars, the grid, and the record beside it.

use egui::{Frame, Id, Panel, Ui};

use super::{banner, comparison, grid, record, search};
use crate::editor::prelude::*;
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
        comparison::strip_ui(ui, commands, scope);
        banner::show(ui, commands, scope, view);
        search::find_bar(ui, commands, scope, view);
        search::filter_bar(ui, commands, scope, view);

        let width = ui.available_width();
        view.has_room().set(width >= ROOM_FOR_RECORD);
        let record = commands.part::<Record>(scope).map(|(record, _)| record).filter(|record| {
            let has_focus = commands.route(commands.focused()).any(|id| id == *record);
            has_focus || (commands.workspace().shows_record && view.has_room().get())
        });
        if let Some(record) = record {
            let panel =
                Panel::right(Id::unique(("record", scope))).frame(Frame::NONE).resizable(true);
            let most = width * 0.6;
            let draft = commands.previewed::<View>(scope);
            let view = draft.filter(|it| it.table().is_related(view.table())).unwrap_or(view);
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
