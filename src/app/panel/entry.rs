//! Drawing one entry of a side panel's list, in each of the looks that it can have.

use egui::{Align, Color32, Id, Layout, Rect, Ui, UiBuilder, vec2};

use super::Canvas;
use crate::app::bidi;
use crate::app::parts::with_spaces_shown;
use crate::drawing;
use crate::editor::panels::{Control, Entry, Look, Tone};
use crate::editor::prelude::*;
use crate::surface::{self, Button, paint};

/// How many lines of text an entry is high.
pub fn lines(look: &Look) -> f32 {
    match look {
        Look::Toggle { .. } | Look::Keys { .. } => 1.0,
        Look::Bar { .. } => 1.3,
        Look::Job(_) => 1.4,
        Look::Note { .. } => 2.0,
        Look::Change { .. } | Look::Setting { .. } => 2.2,
    }
}

/// The upper and the lower line of an entry.
fn two_lines(rect: Rect) -> (Rect, Rect) {
    rect.shrink2(vec2(0.0, 4.0)).split_top_bottom_at_fraction(0.5)
}

impl Canvas<'_> {
    pub(super) fn entry(
        self,
        ui: &mut Ui,
        rect: Rect,
        entry: Entry,
        (index, is_highlighted): (usize, bool),
    ) {
        let (Self { commands, scope, theme }, title) = (self, entry.title);
        let (painter, id) = (ui.painter().clone(), Id::unique(("button", scope, index)));
        let large = |rect, text: &str, ink| drawing::text(&painter, rect, text, theme.font(), ink);
        let small =
            |rect, text: &str| drawing::text(&painter, rect, text, theme.small_font(), theme.muted);
        let aside = |rect, text: &str| {
            drawing::text_right(&painter, rect, text, theme.small_font(), theme.muted)
                - theme.spacing
        };
        let ink = |is_dim| if is_dim { theme.disabled } else { theme.text };
        match entry.look {
            Look::Note { icon: (icon, tone), is_dim, detail, button } => {
                let color = match tone {
                    Tone::Accent => theme.accent,
                    Tone::Dim => theme.disabled,
                    Tone::Of(level) => theme.level_color(level),
                };
                let (size, side) = (theme.font_size, theme.row_height);
                paint::icon(
                    &painter,
                    rect.left_top() + vec2(size / 2.0, side / 2.0 + 1.0),
                    icon,
                    size,
                    color,
                );
                let mut room = rect.with_min_x(rect.left() + size + theme.spacing);
                if let Some(button) =
                    button.filter(|_| is_highlighted || ui.rect_contains_pointer(rect))
                {
                    let place = Rect::from_center_size(
                        rect.right_center() - vec2(10.0, 0.0),
                        vec2(side, side),
                    );
                    Button::new(commands, button.at(scope)).icon_only().show_at(ui, place, id);
                    room.max.x = place.left();
                }
                large(two_lines(room).0, &title, ink(is_dim));
                small(two_lines(room).1, &detail);
            }
            Look::Toggle { is_shown, button, note } => {
                let title = bidi::arranged(&drawing::glimpse(&title)).into_owned();
                let (verb, icon) = if is_shown { ("Hide", "eye") } else { ("Show", "eye-off") };
                let side = theme.row_height - 4.0;
                let centre = rect.left_center() + vec2(side / 2.0 - 4.0, 0.0);
                let place = Rect::from_center_size(centre, vec2(side, side));
                let button =
                    Button::new(commands, button.at(scope)).label(format!("{verb} {title}"));
                button.icon(icon).icon_only().show_at(ui, place, id);
                let room = rect.with_min_x(place.right() + 4.0).with_max_x(aside(rect, &note));
                large(room, &title, ink(!is_shown));
            }
            Look::Change { old: None, new: None } => _ = large(rect, &title, theme.text),
            Look::Change { old, new } => {
                let (upper, lower) = two_lines(rect);
                let value = |rect: Rect, text: &str, fill: Color32| {
                    painter.rect_filled(rect, 3.0, fill);
                    let (text, ink) =
                        if text.is_empty() { ("(empty)", theme.muted) } else { (text, theme.text) };
                    large(rect.shrink2(vec2(4.0, 0.0)), text, ink);
                };
                if let (Some(old), Some(new)) = (&old, &new) {
                    let middle = lower.center();
                    value(lower.with_max_x(middle.x - 9.0), &with_spaces_shown(old), theme.invalid);
                    paint::icon(
                        &painter,
                        middle,
                        "arrow-right",
                        theme.small_font_size,
                        theme.muted,
                    );
                    value(lower.with_min_x(middle.x + 9.0), &with_spaces_shown(new), theme.added);
                } else {
                    old.iter().for_each(|old| value(lower, old, theme.invalid));
                    new.iter().for_each(|new| value(lower, new, theme.added));
                }
                small(upper, &title);
            }
            Look::Bar { count, longest } => {
                let (line, under) =
                    rect.shrink2(vec2(0.0, 3.0)).split_top_bottom_at_y(rect.bottom() - 8.0);
                large(line.with_max_x(aside(line, &grouped(count))), &title, theme.text);
                let least = if count > 0 { 2.0 } else { 0.0 };
                let length = (under.width() * count as f32 / longest as f32).max(least);
                painter.rect_filled(under, 2.0, theme.grid_line);
                painter.rect_filled(under.with_max_x(under.left() + length), 2.0, theme.accent);
            }
            Look::Keys { keys, is_dim } => {
                // Further keys are shown while the title has room.
                let needed = rect.left() + drawing::text_width(&painter, &title, theme.font());
                let (mut right, unseen) = (rect.right(), painter.with_clip_rect(Rect::ZERO));
                for (index, keys) in keys.iter().enumerate() {
                    let caps = |painter, right| {
                        let end = egui::pos2(right, rect.center().y);
                        paint::keys(painter, theme, end, keys, theme.text) - theme.spacing
                    };
                    if index > 0 {
                        if caps(&unseen, right) < needed + theme.font_size * 2.0 {
                            break;
                        }
                        right = aside(rect.with_max_x(right), "or");
                    }
                    right = caps(&painter, right);
                }
                large(
                    rect.with_max_x(right),
                    &title,
                    if is_dim { theme.muted } else { theme.text },
                );
            }
            Look::Setting { detail, controls } => {
                // In a narrow panel the buttons go under the title, in the place of the detail.
                let is_narrow = rect.width() < theme.font_size * 18.0;
                let (above, below) =
                    rect.split_top_bottom_at_y(rect.bottom() - theme.row_height - 4.0);
                let (place, layout) = match is_narrow {
                    true => (below, Layout::right_to_left(Align::Min)),
                    false => (rect, Layout::right_to_left(Align::Center)),
                };
                let mut row =
                    ui.new_child(UiBuilder::new().id_salt(id).max_rect(place).layout(layout));
                row.spacing_mut().item_spacing.x = 2.0;
                for Control { label, run } in controls.into_iter().rev() {
                    let button = Button::new(commands, run.at(scope));
                    row.add(match label {
                        Some(label) => button.label(label),
                        None => button.icon_only(),
                    });
                }
                if is_narrow {
                    large(above, &title, theme.text);
                    return;
                }
                let (upper, lower) =
                    two_lines(rect.with_max_x(row.min_rect().left() - theme.spacing));
                large(upper, &title, theme.text);
                small(lower, detail);
            }
            Look::Job(id) => {
                let builder =
                    UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center));
                if let Some(job) = commands.jobs().find(|job| job.id == id) {
                    surface::job_ui(&mut ui.new_child(builder), commands, job);
                }
            }
        }
    }
}
