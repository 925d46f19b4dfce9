//! What egui has been seen to make of each letter, and of each pair of letters, in one font.
//!
//! Nothing here reads a font. A letter's picture, a pair's kerning and a ligature are each learnt
//! by having egui lay out just that much, once.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Color32, FontId, Galley, Painter, Rect};

/// egui draws a glyph differently according to where in a pixel it begins. Its steps, whether
/// quarters or whole pixels, all change at eighths.
const STEPS: usize = 8;

/// Whether a character's shape and place depend on nothing but its neighbours: Latin and Cyrillic
/// without combining marks, and common punctuation.
fn is_plain(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{a0}'..='\u{ac}' | '\u{ae}'..='\u{17f}' | '\u{400}'..='\u{45f}')
        || "–—‘’‚“”„•…€".contains(c)
}

/// A letter's picture in the font atlas.
#[derive(Clone, Copy)]
pub struct Sprite {
    /// Where egui takes the glyph to begin, in points from the pixel that it begins in.
    pub start: f32,
    /// Its place from that pixel and the top of the line, and in the atlas. A space has none.
    pub picture: Option<(Rect, Rect)>,
}

/// A letter in a line. Lengths are in pixels.
#[derive(Clone, Copy)]
pub struct Placed {
    pub letter: usize,
    pub x: f32,
    pub advance: f32,
}

/// What becomes of a letter when another follows it.
#[derive(Clone, Copy)]
enum Pair {
    /// The second begins this many pixels after the first.
    Apart(f32),
    /// They make this ligature.
    Joined(u32),
    /// Something that only shaping the whole text can tell.
    Shaped,
}

/// One glyph: a character or a ligature.
#[derive(Clone)]
struct Letter {
    text: String,
    alone: Arc<Galley>,
    advance: f32,
    /// By the letter that follows.
    pairs: Vec<Option<Pair>>,
    sprites: [Option<Sprite>; STEPS],
}

#[derive(Clone, Default)]
pub struct Alphabet {
    font: FontId,
    /// A line from egui's cache, which lets go of it when the atlas, the fonts or the scale change.
    witness: Option<Arc<Galley>>,
    letters: Vec<Letter>,
    /// The letters of the characters met so far, by code point.
    characters: Vec<Option<u32>>,
}

impl Alphabet {
    /// Forgets all that it knows if that may no longer hold, and returns a line in the font.
    pub fn check(&mut self, painter: &Painter, font: &FontId) -> Arc<Galley> {
        let line = painter.layout_no_wrap(" ".to_owned(), font.clone(), Color32::PLACEHOLDER);
        if !self.witness.as_ref().is_some_and(|old| Arc::ptr_eq(old, &line)) {
            *self = Self { font: font.clone(), witness: Some(line.clone()), ..Self::default() };
        }
        line
    }

    fn lay_out(&self, painter: &Painter, text: String, pixels: f32) -> Arc<Galley> {
        let mut job = LayoutJob::simple_singleline(text, self.font.clone(), Color32::PLACEHOLDER);
        job.sections[0].leading_space = pixels / painter.pixels_per_point();
        painter.layout_job(job)
    }

    /// The advance of a line's first glyph in pixels, as egui had it before dividing by the scale.
    /// It is a whole number of the font's units.
    fn first_advance(&self, line: &Galley) -> f32 {
        let (points, scale) = (line.rows[0].glyphs[0].advance_width, line.pixels_per_point);
        let unit = self.font.size * scale / 1000.0;
        let pixels = (points * scale / unit).round() * unit;
        if pixels / scale == points { pixels } else { points * scale }
    }

    fn add(&mut self, alone: Arc<Galley>) -> u32 {
        let (text, advance) = (alone.text().to_owned(), self.first_advance(&alone));
        self.letters.push(Letter { text, alone, advance, pairs: vec![], sprites: [None; STEPS] });
        self.letters.len() as u32 - 1
    }

    #[inline]
    pub fn letter(&mut self, painter: &Painter, c: char) -> Option<usize> {
        match self.characters.get(c as usize) {
            Some(Some(letter)) => Some(*letter as usize),
            _ => self.learn_letter(painter, c),
        }
    }

    #[cold]
    fn learn_letter(&mut self, painter: &Painter, c: char) -> Option<usize> {
        let alone = is_plain(c).then(|| self.lay_out(painter, c.to_string(), 0.0))?;
        if !matches!(alone.rows.first()?.glyphs[..], [only] if !only.is_color) {
            return None;
        }
        let letter = self.add(alone);
        *slot(&mut self.characters, c as usize) = Some(letter);
        Some(letter as usize)
    }

    #[inline]
    fn pair(&mut self, painter: &Painter, first: usize, second: usize) -> Pair {
        match self.letters[first].pairs.get(second) {
            Some(Some(pair)) => *pair,
            _ => self.learn_pair(painter, first, second),
        }
    }

    #[cold]
    fn learn_pair(&mut self, painter: &Painter, first: usize, second: usize) -> Pair {
        let text = [first, second].map(|it| self.letters[it].text.as_str()).concat();
        let line = self.lay_out(painter, text, 0.0);
        let (glyphs, count) = (&line.rows[0].glyphs, self.characters_in(first));
        let alone = |letter: usize| self.letters[letter].alone.rows[0].glyphs[0];
        // egui gives each further character of a ligature a glyph of no size.
        let pair = if glyphs.len() != count + self.characters_in(second) {
            Pair::Shaped
        } else if glyphs[1..].iter().all(|it| it.advance_width == 0.0 && it.uv_rect.is_nothing()) {
            Pair::Joined(self.add(line))
        } else if glyphs[0].uv_rect == alone(first).uv_rect
            && glyphs[count].advance_width == alone(second).advance_width
        {
            Pair::Apart(self.first_advance(&line))
        } else {
            Pair::Shaped
        };
        *slot(&mut self.letters[first].pairs, second) = Some(pair);
        pair
    }

    pub fn characters_in(&self, letter: usize) -> usize {
        self.letters[letter].alone.rows[0].glyphs.len()
    }

    pub fn advance(&self, letter: usize) -> f32 {
        self.letters[letter].advance
    }

    /// Fills `line` with the letters of a text and returns its width in pixels, unless the text
    /// needs shaping.
    pub fn spell(&mut self, painter: &Painter, text: &str, line: &mut Vec<Placed>) -> Option<f32> {
        line.clear();
        for c in text.chars() {
            let (mut letter, mut x) = (self.letter(painter, c)?, 0.0);
            while let Some(last) = line.last_mut() {
                match self.pair(painter, last.letter, letter) {
                    Pair::Apart(advance) => {
                        (last.advance, x) = (advance, last.x + advance);
                        break;
                    }
                    Pair::Joined(ligature) => {
                        letter = ligature as usize;
                        line.pop();
                    }
                    Pair::Shaped => return None,
                }
            }
            line.push(Placed { letter, x, advance: self.advance(letter) });
        }
        Some(line.last().map_or(0.0, |last| last.x + last.advance))
    }

    /// The pixel that a letter at `x` begins in, and its picture there.
    #[inline]
    pub fn sprite(&mut self, painter: &Painter, letter: usize, x: f32) -> (f32, Sprite) {
        let steps = (x * STEPS as f32) as u32 as usize;
        let sprite = match self.letters[letter].sprites[steps % STEPS] {
            Some(sprite) => sprite,
            None => self.learn_sprite(painter, letter, steps % STEPS),
        };
        ((steps / STEPS) as f32, sprite)
    }

    #[cold]
    fn learn_sprite(&mut self, painter: &Painter, letter: usize, step: usize) -> Sprite {
        let text = self.letters[letter].text.clone();
        let line = self.lay_out(painter, text, (step as f32 + 0.5) / STEPS as f32);
        let row = &line.rows[0];
        let picture = match row.visuals.mesh.vertices[..] {
            [from, _, _, to] => {
                Some((Rect::from_min_max(from.pos, to.pos), Rect::from_min_max(from.uv, to.uv)))
            }
            _ => None,
        };
        let sprite = Sprite { start: row.glyphs[0].pos.x, picture };
        self.letters[letter].sprites[step] = Some(sprite);
        sprite
    }
}

fn slot<T: Clone>(list: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    list.resize(list.len().max(index + 1), None);
    &mut list[index]
}
