//! What several panes draw.

use egui::{Frame, Ui};

use super::bidi;
use crate::editor::prelude::*;
use crate::{drawing, surface};

/// What a column is called, ready to draw.
pub fn column_label(view: &View, column: usize) -> String {
    bidi::arranged(&drawing::glimpse(&name_or_number(view.table(), column))).into_owned()
}

/// A text with the spaces at its ends as dots, since they may be all that has changed.
pub fn with_spaces_shown(text: &str) -> String {
    let rest = text.trim_start_matches(' ');
    let middle = rest.trim_end_matches(' ');
    ["·".repeat(text.len() - rest.len()).as_str(), middle, &"·".repeat(rest.len() - middle.len())]
        .concat()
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
