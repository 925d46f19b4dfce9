//! Drawing many short lines of text, each new to egui.
//!
//! egui shapes a text afresh unless it drew the same in the frame before, and a turned page has a
//! thousand new ones. Plain lines are put together here from letters that are known already, to
//! look exactly as egui would draw them. Any other line is left to egui.

mod alphabet;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::text::LayoutJob;
use egui::{Align, Color32, FontId, Galley, Id, Mesh, Painter, Pos2, Rect, pos2, vec2};

use crate::app::bidi;
use crate::drawing;
use alphabet::{Alphabet, Placed};

/// How many glyphs are handed to the painter at a time.
const BATCH: usize = 512;

/// Draws lines in one font. They are all on the painter once it is dropped.
pub struct Lettering {
    painter: Painter,
    font: FontId,
    alphabet: Alphabet,
    /// A line in the font, which lends its height and carries the meshes.
    blank: Arc<Galley>,
    line: Vec<Placed>,
    mesh: Mesh,
}

/// Where a font's alphabet is kept between frames.
fn shelf(font: &FontId) -> Id {
    Id::unique(("alphabet", font))
}

/// A text as it is to stand on one line, with nothing in it unseen.
fn shown(text: &str) -> String {
    bidi::arranged(text).chars().filter_map(drawing::visible).collect()
}

impl Lettering {
    pub fn new(painter: &Painter, font: FontId) -> Self {
        let mut alphabet: Alphabet = painter
            .ctx()
            .data_mut(|data| std::mem::take(data.get_temp_mut_or_default(shelf(&font))));
        let blank = alphabet.check(painter, &font);
        let (line, mesh) = Default::default();
        Self { painter: painter.clone(), font, alphabet, blank, line, mesh }
    }

    /// The distance between the lines of a paragraph.
    pub fn line_height(&self) -> f32 {
        self.blank.size().y.ceil() + 1.0
    }

    /// Spells a text into `self.line` and returns its width, or else the text for egui to shape.
    fn spell(&mut self, text: &str) -> Result<f32, String> {
        let mut spell = |text: &str| self.alphabet.spell(&self.painter, text, &mut self.line);
        let pixels = spell(text).ok_or(()).or_else(|()| {
            let text = shown(text);
            spell(&text).ok_or(text)
        });
        Ok(pixels? / self.blank.pixels_per_point)
    }

    pub fn width(&mut self, text: &str) -> f32 {
        self.spell(text).unwrap_or_else(|text| {
            self.painter.layout_no_wrap(text, self.font.clone(), Color32::PLACEHOLDER).size().x
        })
    }

    /// Draws one line at a side of `rect`, centred vertically, and returns its width. One that is
    /// too wide ends in an ellipsis.
    pub fn draw(&mut self, rect: Rect, text: &str, side: Align, color: Color32) -> f32 {
        let left = |width: f32| if side == Align::Max { rect.right() - width } else { rect.left() };
        let room = rect.width().max(1.0).round();
        let width = match self.spell(text) {
            // egui allows half a point, for what it has rounded.
            Ok(width) if width <= room + 0.5 => width,
            Ok(_) => self.elide(room + 0.5),
            Err(text) => {
                let job = LayoutJob::simple_singleline(text, self.font.clone(), color);
                let galley = drawing::one_line(&self.painter, job, rect.width());
                let width = galley.size().x;
                drawing::place(&self.painter, rect.with_min_x(left(width)), galley);
                return width;
            }
        };
        let width = if width > room + 1.0 { width.round_ui() } else { width.round_ui().min(room) };
        self.put(pos2(left(width), rect.center().y - self.blank.size().y / 2.0), color);
        width
    }

    /// Where egui takes a letter to end, in points.
    fn end(&mut self, Placed { letter, x, advance }: Placed) -> f32 {
        let scale = self.blank.pixels_per_point;
        let (pixel, sprite) = self.alphabet.sprite(&self.painter, letter, x);
        (pixel + (sprite.start * scale).round()) / scale + advance / scale
    }

    /// Cuts `self.line` where egui would, and returns the width that is left.
    fn elide(&mut self, room: f32) -> f32 {
        let scale = self.blank.pixels_per_point;
        // The places where a character ends, each with the number of letters up to there.
        let mut ends = Vec::with_capacity(self.line.len());
        for index in 0..self.line.len() {
            let placed = self.line[index];
            ends.push((self.end(placed), index + 1));
            let after = ((placed.x + placed.advance).round() / scale, index + 1);
            ends.extend((1..self.alphabet.characters_in(placed.letter)).map(|_| after));
            if ends.len() > 1 && ends[ends.len() - 1].0 > room {
                break;
            }
        }
        let over = (1..ends.len()).find(|index| ends[*index].0 > room);
        let (Some(over), Some(letter)) = (over, self.alphabet.letter(&self.painter, '…')) else {
            return ends.last().map_or(0.0, |(end, _)| *end);
        };
        let advance = self.alphabet.advance(letter);
        let last = ends[..over].iter().rfind(|(end, _)| end + advance / scale <= room);
        let (end, kept) = last.copied().unwrap_or_default();
        let ellipsis = Placed { letter, x: end * scale, advance };
        self.line.truncate(kept);
        self.line.push(ellipsis);
        self.end(ellipsis)
    }

    /// Adds `self.line` to the mesh.
    fn put(&mut self, corner: Pos2, color: Color32) {
        if self.mesh.vertices.len() + self.line.len() * 4 > self.mesh.vertices.capacity() {
            self.flush();
            self.mesh.reserve_vertices(BATCH * 4);
            self.mesh.reserve_triangles(BATCH * 2);
        }
        let scale = self.blank.pixels_per_point;
        let corner = corner.round_to_pixels(scale);
        for Placed { letter, x, .. } in &self.line {
            let (pixel, sprite) = self.alphabet.sprite(&self.painter, *letter, *x);
            if let Some((place, in_atlas)) = sprite.picture {
                let place = place.translate(vec2(corner.x + pixel / scale, corner.y));
                self.mesh.add_rect_with_uv(place, in_atlas, color);
            }
        }
    }

    /// The mesh goes as a galley's, since the atlas may yet grow in this frame, and only for those
    /// does egui work out the texture's coordinates at the end.
    fn flush(&mut self) {
        if self.mesh.is_empty() {
            return;
        }
        let (mut galley, bounds) = ((*self.blank).clone(), self.painter.clip_rect());
        (galley.num_vertices, galley.num_indices) =
            (self.mesh.vertices.len(), self.mesh.indices.len());
        (galley.rect, galley.mesh_bounds) = (bounds, bounds);
        let visuals = &mut Arc::make_mut(&mut galley.rows[0].row).visuals;
        (visuals.mesh_bounds, visuals.glyph_vertex_range) = (bounds, 0..galley.num_vertices);
        visuals.mesh = std::mem::take(&mut self.mesh);
        self.painter.galley(Pos2::ZERO, Arc::new(galley), Color32::PLACEHOLDER);
    }
}

impl Drop for Lettering {
    fn drop(&mut self) {
        self.flush();
        let alphabet = std::mem::take(&mut self.alphabet);
        self.painter.ctx().data_mut(|data| _ = data.insert_temp(shelf(&self.font), alphabet));
    }
}
