//! Drawing a page of the manual: the blocks in sight, their links, and the scrolling.

use std::sync::Arc;

use egui::{
    CursorIcon, Id, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use super::Canvas;
use super::typesetting::{LEADING, Piece, Typesetter};
use crate::drawing;
use crate::editor::panels::{Article, Block, FollowLink, places};
use crate::editor::prelude::*;
use crate::surface::{self, Button};

/// The longest line, in font sizes.
const MEASURE: f32 = 56.0;
/// The number of lines by which the keymap moves a page.
const PAGE: i64 = 15;

/// What the page remembers between frames.
#[derive(Clone, Default)]
struct Scroll {
    /// The chapter, width, font size and scale that `tops` holds for.
    basis: (&'static str, [f32; 3]),
    /// Where each block begins, and where the last ends.
    tops: Arc<[f32]>,
    offset: f32,
    jumps: u64,
    lines: i64,
    link: Option<usize>,
}

impl Scroll {
    fn block_at(&self, y: f32) -> usize {
        let blocks = &self.tops[..self.tops.len().saturating_sub(1)];
        blocks.partition_point(|top| *top <= y).saturating_sub(1)
    }

    /// Measures the page if it has to, keeping the same text at the top.
    fn measure(&mut self, article: &Article<'_>, setter: &Typesetter<'_>) {
        let sizes = [setter.width, setter.theme.font_size, setter.painter.pixels_per_point()];
        if std::mem::replace(&mut self.basis, (article.chapter.name, sizes))
            == (article.chapter.name, sizes)
        {
            return;
        }
        let (block, mut end) = (self.block_at(self.offset), 0.0);
        let ends = article.chapter.blocks.iter().map(|block| {
            end += setter.set(block).height.round();
            end
        });
        let inside = self.offset - self.tops.get(block).unwrap_or(&0.0);
        self.tops = [0.0].into_iter().chain(ends).collect();
        self.offset = self.tops.get(block).unwrap_or(&0.0) + inside;
    }

    /// Does what the commands have asked for since the last frame.
    fn follow(&mut self, article: &Article<'_>, setter: &Typesetter<'_>, height: f32) {
        let (reading, line) = (article.reading, setter.theme.font_size * LEADING);
        if std::mem::replace(&mut self.jumps, article.jumps) != article.jumps {
            // What was searched for may be far down a table.
            let pieces = setter.set(&article.chapter.blocks[reading.block]).pieces;
            let found = pieces.iter().rev().max_by_key(|piece| {
                let text = piece.galley.text().to_ascii_lowercase();
                reading.marked.iter().filter(|word| places(&text, word).next().is_some()).count()
            });
            let inside = found.map_or(0.0, |piece| (piece.at.y - height / 3.0).max(0.0));
            (self.offset, self.lines, self.link) = (self.tops[reading.block] + inside, 0, None);
        }
        let by = reading.lines.wrapping_sub(std::mem::replace(&mut self.lines, reading.lines));
        self.offset += (by / PAGE) as f32 * (height - line * 2.0).max(line);
        self.offset += (by % PAGE) as f32 * line * 2.0;
        let is_new = std::mem::replace(&mut self.link, reading.link) != reading.link;
        if let Some(link) = reading.link.filter(|_| is_new) {
            let block = article.chapter.links[link].block;
            let pieces = setter.set(&article.chapter.blocks[block]).pieces;
            let rect = pieces.iter().find_map(|piece| {
                let (_, characters) = piece.links.iter().find(|(other, _)| *other == link)?;
                piece.rects(characters).first().copied()
            });
            let y = self.tops[block] + rect.map_or(0.0, |rect| rect.top());
            self.offset = self.offset.max(y + line * 3.0 - height).min(y - line);
        }
        self.offset = self.offset.min(self.tops.last().unwrap_or(&0.0) - height).max(0.0);
    }
}

impl Canvas<'_> {
    pub(super) fn article(self, ui: &mut Ui, article: &Article<'_>) {
        let (theme, id, painter) =
            (self.theme, Id::unique(("article", self.scope)), ui.painter().clone());
        let (room, margin) = (ui.available_size(), theme.spacing * 2.5);
        let width = (room.x - margin * 2.0).clamp(40.0, theme.font_size * MEASURE).floor();
        let setter =
            Typesetter { painter: &painter, theme, width, marked: &article.reading.marked };
        let mut scroll: Scroll = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let before = (scroll.offset, scroll.jumps);
        scroll.measure(article, &setter);
        scroll.follow(article, &setter, room.y);
        let mut area = ScrollArea::vertical().id_salt(id).auto_shrink(false);
        if before != (scroll.offset, scroll.jumps) {
            area = area.vertical_scroll_offset(scroll.offset);
        }
        let shown = area.show_viewport(ui, |ui, seen| {
            ui.set_height(scroll.tops.last().copied().unwrap_or_default());
            let (first, last) = (scroll.block_at(seen.top() + 1.0), scroll.block_at(seen.bottom()));
            article.reading.in_sight.set((first, last));
            for index in first..=last {
                let origin = ui.max_rect().min + vec2(margin, scroll.tops[index]);
                self.block(ui, article, &setter, (index, origin.to_vec2()));
            }
        });
        scroll.offset = shown.state.clamped_offset().y;
        ui.data_mut(|data| data.insert_temp(id, scroll));
    }

    fn block(
        self,
        ui: &Ui,
        article: &Article<'_>,
        setter: &Typesetter<'_>,
        (index, origin): (usize, Vec2),
    ) {
        let (Self { commands, scope, theme }, block) = (self, &article.chapter.blocks[index]);
        let (set, id) = (setter.set(block), Id::unique(("block", scope, index)));
        for (rect, fill) in &set.fills {
            ui.painter().rect_filled(rect.translate(origin), theme.rounding * 0.6, *fill);
        }
        let role = if matches!(block, Block::Heading { .. }) { Role::Heading } else { Role::Label };
        for (number, mut piece) in set.pieces.into_iter().enumerate() {
            piece.at += origin;
            let rect = Rect::from_min_size(piece.at, piece.galley.size());
            if !piece.galley.is_empty() {
                let response = ui.interact(rect, id.with(number), Sense::hover());
                response.widget_info(|| WidgetInfo::labeled(role, true, piece.galley.text()));
            }
            self.links(ui, &piece, article.reading.link);
            ui.painter().galley(piece.at, piece.galley, theme.text);
            if let Some(strong) = piece.strong {
                let aside = vec2(1.0 / ui.pixels_per_point(), 0.0);
                ui.painter().galley(piece.at + aside, strong, theme.text);
            }
        }
        if let Block::Code { link, .. } = block {
            let side = theme.row_height;
            let corner = origin + vec2(setter.width - side - 4.0, 6.0);
            let rect = Rect::from_min_size(corner.to_pos2(), Vec2::splat(side));
            if article.reading.link == Some(*link) {
                self.highlight(ui, rect);
            }
            let copy = Button::new(commands, self.follow(*link)).label("Copy Example");
            copy.icon("copy").icon_only().show_at(ui, rect, id);
        }
    }

    fn follow(self, link: usize) -> Invocation {
        invocation!(FollowLink { link: Some(link + 1) }).at(self.scope).by(Caller::Click)
    }

    fn highlight(self, ui: &Ui, rect: Rect) {
        let (theme, outline) = (self.theme, Stroke::new(1.0, self.theme.accent));
        let rect = rect.expand2(vec2(2.0, 0.0));
        ui.painter().rect(rect, theme.rounding, theme.selection, outline, StrokeKind::Inside);
    }

    fn links(self, ui: &Ui, piece: &Piece, highlighted: Option<usize>) {
        for (link, characters) in &piece.links {
            let all = piece.galley.text().chars();
            let label: String = all.skip(characters.start).take(characters.len()).collect();
            let is_highlighted = highlighted == Some(*link);
            for (row, rect) in piece.rects(characters).into_iter().enumerate() {
                if is_highlighted {
                    self.highlight(ui, rect);
                }
                let id = Id::unique(("link", self.scope, link, row));
                let response = ui.interact(rect, id, Sense::CLICK);
                response
                    .widget_info(|| WidgetInfo::selected(Role::Link, true, is_highlighted, &label));
                if is_highlighted && row == 0 && self.commands.keyboard() == self.scope {
                    drawing::stands_for_focus(&response);
                }
                let response = response.on_hover_cursor(CursorIcon::PointingHand);
                surface::control(&response, self.commands, self.follow(*link));
            }
        }
    }
}
