//! The text field of a cell that is being edited, in the grid or in the record panel.

use egui::{Align2, Rect, ScrollArea, StrokeKind, Ui, UiBuilder, vec2};

use super::Scene;
use crate::command::standard::InsertText;
use crate::editor::prelude::*;
use crate::surface;

/// More text than this fills the largest editor anyway.
const MEASURED: usize = 4000;
const WIDEST: f32 = 560.0;

/// The field fills `rect`, and scrolls where it outgrows it.
pub fn field_ui(ui: &mut Ui, commands: &Commands, editor: ScopeId, label: &str, rect: Rect) {
    let theme = surface::theme(ui.ctx());
    let area = ScrollArea::vertical()
        .id_salt(editor)
        .min_scrolled_height(0.0)
        .max_height(rect.height() + 2.0);
    let shown = area.show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |ui| {
        let least = vec2(0.0, rect.height());
        let response =
            surface::text_field_with(ui, commands, editor, label, |edit| edit.min_size(least));
        surface::context_menu(&response, commands, "text", editor);
    });
    // The field's own outline scrolls with its text.
    if shown.content_size.y > shown.inner_rect.height() + 1.0 {
        let outline = (1.0, theme.accent);
        ui.painter().rect_stroke(shown.inner_rect, theme.rounding, outline, StrokeKind::Inside);
    }
}

/// The field over the cursor's cell. It grows with its text, and stays inside the grid.
pub(super) fn show(ui: &mut Ui, scene: &Scene<'_>, editor: ScopeId) {
    let (theme, body, cell) = (scene.theme, scene.at.body, scene.cursor_rect());
    let Some(field) = scene.commands.text_field(editor) else { return };
    let text = field.with_text(|text| {
        text[..text.floor_char_boundary(MEASURED)].replace("\r\n", "\n").replace('\r', "\n")
    });
    let (padding, widest) = (vec2(24.0, 10.0), cell.width().max(WIDEST).min(body.width()));
    let mut job = egui::text::LayoutJob::simple(text, theme.font(), theme.text, widest - padding.x);
    let line = ui.fonts_mut(|fonts| fonts.row_height(&theme.font()));
    job.sections[0].format.line_height = Some(line + ui.spacing().extra_text_line_spacing);
    let text = ui.painter().layout_job(job);
    // Text that has to be broken gets the full width, or each key could move all the breaks.
    let is_broken = text.rows.iter().rev().skip(1).any(|row| !row.ends_with_newline);
    let needed = vec2(if is_broken { widest } else { 0.0 }, 0.0).max(text.size() + padding);
    let size = needed.max(cell.size()).min(vec2(widest, (body.height() * 0.6).max(cell.height())));
    let rect = Rect::from_min_size(cell.min.min(body.max - size).max(body.min), size);
    field_ui(ui, scene.commands, editor, "Cell text", rect);
    if text.rows.len() > 1 {
        hint(ui, scene, editor, rect);
    }
}

/// Names the key for a new line beside a field of several, where Enter would be expected to be it.
fn hint(ui: &Ui, scene: &Scene<'_>, editor: ScopeId, field: Rect) {
    let Scene { commands, theme, at, .. } = scene;
    let new_line = Invocation::from(InsertText { text: "\n".into() }).at(editor);
    let Some(keys) = commands.key_for(&new_line) else { return };
    let painter = ui.painter_at(at.body);
    let text =
        painter.layout_no_wrap(format!("{keys} for a new line"), theme.small_font(), theme.muted);
    let size = text.size() + vec2(theme.spacing * 2.0, 6.0);
    let rect = match field.bottom() + 3.0 + size.y <= at.body.bottom() {
        true => Align2::LEFT_TOP.anchor_size(field.left_bottom() + vec2(0.0, 3.0), size),
        false => Align2::LEFT_BOTTOM.anchor_size(field.left_top() - vec2(0.0, 3.0), size),
    };
    let rect = rect.translate(vec2((at.body.right() - rect.right()).min(0.0), 0.0));
    painter.rect(rect, theme.rounding, theme.panel, theme.line(), StrokeKind::Inside);
    painter.galley(rect.center() - text.size() / 2.0, text, theme.muted);
}
