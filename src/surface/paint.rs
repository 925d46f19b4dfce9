//! Pieces for a program's own panels, so that they look like the surfaces: icons, key caps and
//! list rows.

use egui::epaint::text::{FontData, FontInsert, FontPriority, InsertFontFamily};
use egui::{
    Align2, Color32, FontFamily, FontId, Painter, Pos2, Rect, Response, Role, Sense, StrokeKind,
    Ui, WidgetInfo, pos2, vec2,
};

use super::Theme;
use crate::command::Command;
use crate::command::standard::Accept;
pub(super) use crate::drawing::{entry, glimpse, list, one_line, place, text, text_width};

const ICON_FONT: &str = "rowcall icons";

/// How often in a row the icons are put back before the program is taken to set its fonts on every
/// frame, which would have egui rebuild them all each time.
const MOST_RELOADS: u32 = 16;

/// Keeps the icons among egui's fonts, which `set_fonts` replaces.
#[derive(Default)]
pub(super) struct IconFont {
    reloads: u32,
    frames_kept: u32,
}

impl IconFont {
    pub fn keep(&mut self, ctx: &egui::Context) {
        if ctx.fonts(|fonts| fonts.definitions().font_data.contains_key(ICON_FONT)) {
            self.frames_kept = self.frames_kept.saturating_add(1);
            return;
        }
        let is_fresh = std::mem::take(&mut self.frames_kept) > 4;
        self.reloads = if is_fresh { 0 } else { self.reloads.saturating_add(1) };
        if self.reloads == MOST_RELOADS {
            log::warn!("`set_fonts` is called on every frame, so there are no icons");
        } else if self.reloads < MOST_RELOADS {
            let family = InsertFontFamily {
                family: FontFamily::Name(ICON_FONT.into()),
                priority: FontPriority::Highest,
            };
            let data = FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES);
            ctx.add_font(FontInsert::new(ICON_FONT, data, vec![family]));
            ctx.request_repaint();
        }
    }
}

/// The glyph of a Lucide icon.
pub(crate) fn glyph(name: &str) -> Option<char> {
    lucide_icons::Icon::try_from(name).ok().map(char::from)
}

/// Draws the [Lucide](https://lucide.dev/icons) icon of this name. An unknown name draws nothing.
pub fn icon(painter: &Painter, center: Pos2, name: &str, size: f32, color: Color32) {
    // A font that is added during a frame can be used from the next one.
    let family = FontFamily::Name(ICON_FONT.into());
    let loaded = painter.fonts(|fonts| fonts.definitions().families.contains_key(&family));
    if let Some(glyph) = glyph(name).filter(|_| loaded) {
        painter.text(center, Align2::CENTER_CENTER, glyph, FontId::new(size, family), color);
    }
}

/// An icon that takes up its own space.
pub fn icon_ui(ui: &mut Ui, name: &str, size: f32, color: Color32) {
    let (_, rect) = ui.allocate_space(vec2(size, size));
    icon(ui.painter(), rect.center(), name, size, color);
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

/// Draws keys, as [`key_for`](crate::command::Commands::key_for) gives them, as caps that end at `right`, and returns where they begin.
pub fn keys(painter: &Painter, theme: &Theme, right: Pos2, keys: &str, color: Color32) -> f32 {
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
pub fn list_row(ui: &mut Ui, theme: &Theme, height: f32, info: WidgetInfo) -> (Response, Rect) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    if info.selected == Some(true) {
        ui.painter().rect_filled(rect, theme.rounding, theme.selection);
    } else if response.contains_pointer() {
        ui.painter().rect_filled(rect, theme.rounding, theme.hover.gamma_multiply(0.7));
    }
    response.widget_info(|| info.clone());
    if info.role == Role::ListBoxOption {
        crate::drawing::stands_for(&response, Accept::ID);
    } else if matches!(info.role, Role::MenuItem | Role::MenuItemRadio)
        && info.selected == Some(true)
    {
        crate::drawing::stands_for_focus(&response);
    }
    (response, rect.shrink2(vec2(theme.spacing + 2.0, 0.0)))
}

/// Moves a highlight within `count` entries. A single step wraps round; a longer one stops.
pub(crate) fn step(from: Option<usize>, by: i64, count: usize) -> Option<usize> {
    let last = i64::try_from(count.checked_sub(1)?).ok()?;
    let from = from.map_or(if by < 0 { last + 1 } else { -1 }, |from| from as i64);
    let to = from.saturating_add(by);
    Some(if matches!(by, -1 | 1) { to.rem_euclid(last + 1) } else { to.clamp(0, last) } as usize)
}

/// A panel with nothing in it, and what to do about that.
pub fn empty_state(ui: &mut Ui, theme: &Theme, icon: &str, text: &str) {
    ui.vertical_centered(|ui| {
        ui.add_space(theme.spacing * 3.0);
        icon_ui(ui, icon, theme.heading_font_size, theme.disabled);
        ui.weak(text);
    });
}
