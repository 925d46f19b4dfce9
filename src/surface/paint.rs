//! Small pieces that every surface draws alike: icons, key caps, one-line text and list rows.

use std::sync::Arc;

use egui::epaint::text::{FontData, FontInsert, FontPriority, InsertFontFamily, TextWrapping};
use egui::text::LayoutJob;
use egui::{
    Align2, Color32, FontFamily, FontId, Galley, Id, Painter, Pos2, Rect, Response, Role, Sense,
    StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

use super::Theme;

const ICON_FONT: &str = "rowcall icons";

pub(super) fn add_icon_font(ctx: &egui::Context) {
    let family = InsertFontFamily {
        family: FontFamily::Name(ICON_FONT.into()),
        priority: FontPriority::Highest,
    };
    let data = FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES);
    ctx.add_font(FontInsert::new(ICON_FONT, data, vec![family]));
}

/// The glyph of a Lucide icon.
pub(crate) fn glyph(name: &str) -> Option<char> {
    lucide_icons::Icon::try_from(name).ok().map(char::from)
}

pub(crate) fn icon(painter: &Painter, center: Pos2, name: &str, size: f32, color: Color32) {
    // A font that is added during a frame can be used from the next one.
    let family = FontFamily::Name(ICON_FONT.into());
    let loaded = painter.fonts(|fonts| fonts.definitions().families.contains_key(&family));
    if let Some(glyph) = glyph(name).filter(|_| loaded) {
        painter.text(center, Align2::CENTER_CENTER, glyph, FontId::new(size, family), color);
    }
}

/// An icon that takes up its own space.
pub(crate) fn icon_ui(ui: &mut Ui, name: &str, size: f32, color: Color32) {
    let (_, rect) = ui.allocate_space(vec2(size, size));
    icon(ui.painter(), rect.center(), name, size, color);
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

/// The start of a text, with its line breaks and other control characters made visible.
pub(crate) fn glimpse(text: &str) -> String {
    const MOST: usize = 300;
    let visible = |c: char| match c {
        '\n' => Some('¶'),
        '\r' => None,
        '\t' => Some('»'),
        _ if c.is_control() => Some('·'),
        _ => Some(c),
    };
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

/// The caps of keys written as `Ctrl+K S`, each with its width and the gap before it.
fn caps<'a>(painter: &Painter, theme: &Theme, keys: &'a str) -> Vec<(&'a str, f32, f32)> {
    let mut caps = Vec::new();
    for stroke in keys.split(' ') {
        let (mut rest, mut gap) = (stroke, if caps.is_empty() { 0.0 } else { 7.0 });
        while !rest.is_empty() {
            let (name, after) =
                rest.split_once('+').filter(|(name, _)| !name.is_empty()).unwrap_or((rest, ""));
            let width = text_width(painter, name, theme.small_font()) + 9.0;
            caps.push((name, width.max(theme.small_font_size + 6.0), gap));
            (rest, gap) = (after, 2.0);
        }
    }
    caps
}

pub(crate) fn keys_width(painter: &Painter, theme: &Theme, keys: &str) -> f32 {
    caps(painter, theme, keys).iter().map(|(_, width, gap)| width + gap).sum()
}

/// Draws keys as caps that end at `right`, and returns where they begin.
pub(crate) fn keys(
    painter: &Painter,
    theme: &Theme,
    right: Pos2,
    keys: &str,
    color: Color32,
) -> f32 {
    let left = right.x - keys_width(painter, theme, keys);
    let mut x = left;
    for (name, width, gap) in caps(painter, theme, keys) {
        let cap = Rect::from_center_size(
            pos2(x + gap + width / 2.0, right.y),
            vec2(width, theme.small_font_size + 6.0),
        );
        painter.rect(cap, theme.rounding * 0.7, theme.hover, theme.line(), StrokeKind::Inside);
        painter.text(cap.center(), Align2::CENTER_CENTER, name, theme.small_font(), color);
        x = cap.right();
    }
    left
}

/// Key caps that take up their own space.
pub(crate) fn keys_ui(ui: &mut Ui, theme: &Theme, text: &str) {
    let size = vec2(keys_width(ui.painter(), theme, text), theme.small_font_size + 6.0);
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    keys(ui.painter(), theme, rect.right_center(), text, theme.muted);
}

/// One full-width, clickable row of a list, and the rectangle for its contents.
pub(crate) fn list_row(
    ui: &mut Ui,
    theme: &Theme,
    height: f32,
    info: WidgetInfo,
) -> (Response, Rect) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    if info.selected == Some(true) {
        ui.painter().rect_filled(rect, theme.rounding, theme.selection);
    } else if response.contains_pointer() {
        ui.painter().rect_filled(rect, theme.rounding, theme.hover.gamma_multiply(0.7));
    }
    response.widget_info(|| info.clone());
    (response, rect.shrink2(vec2(theme.spacing + 2.0, 0.0)))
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

/// Moves a highlight within `count` entries. A single step wraps round; a longer one stops.
pub(crate) fn step(from: Option<usize>, by: i64, count: usize) -> Option<usize> {
    let last = i64::try_from(count.checked_sub(1)?).ok()?;
    let from = from.map_or(if by < 0 { last + 1 } else { -1 }, |from| from as i64);
    let to = from.saturating_add(by);
    Some(if matches!(by, -1 | 1) { to.rem_euclid(last + 1) } else { to.clamp(0, last) } as usize)
}

/// A panel with nothing in it, and what to do about that.
pub(crate) fn empty_state(ui: &mut Ui, theme: &Theme, icon: &str, text: &str) {
    ui.vertical_centered(|ui| {
        ui.add_space(theme.spacing * 3.0);
        icon_ui(ui, icon, theme.heading_font_size, theme.disabled);
        ui.weak(text);
    });
}
