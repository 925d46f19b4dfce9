//! Lines of text and long lists in plain egui, as the surfaces and the editor's window draw them.

use std::sync::Arc;

use egui::epaint::text::TextWrapping;
use egui::text::LayoutJob;
use egui::{Color32, FontId, Galley, Id, Painter, Rect, Role, Ui, WidgetInfo, pos2};

/// Tells the accessibility tree which command a click on a control runs.
pub(crate) fn stands_for(control: &egui::Response, command: &str) {
    control.ctx.accesskit_node_builder(control.id, |node| node.set_author_id(command));
}

/// Has a screen reader take a control for the focus, while egui's is on a text field or nowhere.
pub(crate) fn stands_for_focus(control: &egui::Response) {
    let ctx = &control.ctx;
    if ctx.has_accesskit_node(control.id) {
        let focused =
            ctx.memory(|memory| memory.focused()).filter(|id| ctx.has_accesskit_node(*id));
        let holder = focused.unwrap_or_else(egui::accesskit_root_id);
        if holder != control.id {
            let id = control.id.accesskit_id();
            ctx.accesskit_node_builder(holder, |node| node.set_active_descendant(id));
        }
    }
}

/// Lays a job out on one line, ending in an ellipsis if it is wider than `width`.
pub(crate) fn one_line(painter: &Painter, mut job: LayoutJob, width: f32) -> Arc<Galley> {
    job.wrap = TextWrapping::truncate_at_width(width.max(1.0).round());
    job.break_on_newline = false;
    painter.layout_job(job)
}

/// Draws a galley at the left of `rect`, centred vertically, and returns where it ends.
pub(crate) fn place(painter: &Painter, rect: Rect, galley: Arc<Galley>) -> f32 {
    let (position, width) =
        (pos2(rect.left(), rect.center().y - galley.size().y / 2.0), galley.size().x);
    painter.galley(position, galley, Color32::PLACEHOLDER);
    rect.left() + width
}

/// What stands for a character on one line, where line breaks and other controls are to be seen.
pub(crate) fn visible(c: char) -> Option<char> {
    match c {
        '\n' => Some('¶'),
        '\r' => None,
        '\t' => Some('»'),
        _ if c.is_control() => Some('·'),
        _ => Some(c),
    }
}

/// The start of a text, with its line breaks and other control characters made visible.
pub(crate) fn glimpse(text: &str) -> String {
    const MOST: usize = 300;
    text.chars().take(MOST).filter_map(visible).collect()
}

/// Draws one line of text at the left of `rect`, and returns where it ends.
pub(crate) fn text(painter: &Painter, rect: Rect, text: &str, font: FontId, color: Color32) -> f32 {
    let job = LayoutJob::simple_singleline(glimpse(text), font, color);
    place(painter, rect, one_line(painter, job, rect.width()))
}

/// Draws one line of text at the right of `rect`, and returns where it begins.
pub(crate) fn text_right(
    painter: &Painter,
    rect: Rect,
    text: &str,
    font: FontId,
    color: Color32,
) -> f32 {
    let galley =
        one_line(painter, LayoutJob::simple_singleline(glimpse(text), font, color), rect.width());
    let left = rect.right() - galley.size().x;
    place(painter, rect.with_min_x(left), galley);
    left
}

pub(crate) fn text_width(painter: &Painter, text: &str, font: FontId) -> f32 {
    painter.layout_no_wrap(glimpse(text), font, Color32::PLACEHOLDER).size().x
}

/// What assistive technology is told of an entry in a list.
pub(crate) fn entry(label: &str, selected: bool) -> WidgetInfo {
    WidgetInfo::selected(Role::ListBoxOption, true, selected, label)
}

/// A scrolling list that draws only the rows in view, and follows the highlight when it moves.
pub(crate) fn list(
    ui: &mut Ui,
    id: Id,
    (count, row_height): (usize, f32),
    highlight: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    let moved = ui.data_mut(|data| {
        data.get_temp_mut_or_default::<Option<(Option<usize>, usize)>>(id)
            .replace((highlight, count))
    }) != Some((highlight, count));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = egui::ScrollArea::vertical().id_salt(id).auto_shrink(false);
        let seen = id.with("offset");
        if moved {
            let top = highlight.unwrap_or(0) as f32 * row_height;
            let offset: f32 = ui.data(|data| data.get_temp(seen)).unwrap_or_default();
            let least = top + row_height - ui.available_height();
            area = area.vertical_scroll_offset(offset.max(least).min(top));
        }
        let output =
            area.show_rows(ui, row_height, count, |ui, rows| rows.for_each(|index| row(ui, index)));
        ui.data_mut(|data| data.insert_temp(seen, output.state.clamped_offset().y));
    });
}
