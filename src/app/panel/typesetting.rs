//! Laying one block of the manual out, in a given width.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, pos2, vec2};

use crate::editor::panels::{Block, Run, places};
use crate::surface::Theme;

/// The height of a line of text, in font sizes.
pub const LEADING: f32 = 1.5;
/// The narrowest column of a table in which text is wrapped, in font sizes.
const NARROWEST: f32 = 9.5;

/// Text in its place.
pub struct Piece {
    pub at: Pos2,
    pub galley: Arc<Galley>,
    /// The strong words alone. The font has one weight, so they are drawn once more, a little aside.
    pub strong: Option<Arc<Galley>>,
    /// Each link's place on the page, and its characters.
    pub links: Vec<(usize, Range<usize>)>,
}

impl Piece {
    /// The part of each row that some characters take up.
    pub fn rects(&self, characters: &Range<usize>) -> Vec<Rect> {
        let (mut rects, mut first) = (Vec::new(), 0);
        for row in &self.galley.rows {
            let end = first + usize::from(row.char_count_excluding_newline());
            let (from, to) = (characters.start.max(first), characters.end.min(end));
            if from < to {
                let x = |at: usize| row.pos.x + row.x_offset((at - first).into());
                let rect = Rect::from_x_y_ranges(x(from)..=x(to), row.rect().y_range());
                rects.push(rect.translate(self.at.to_vec2()));
            }
            first = end + usize::from(row.ends_with_newline);
        }
        rects
    }
}

/// A block, laid out from the origin.
#[derive(Default)]
pub struct Set {
    pub height: f32,
    /// What lies behind the text: boxes and rules.
    pub fills: Vec<(Rect, Color32)>,
    pub pieces: Vec<Piece>,
}

pub struct Typesetter<'a> {
    pub painter: &'a Painter,
    pub theme: &'a Theme,
    pub width: f32,
    /// The words to mark.
    pub marked: &'a [String],
}

impl Typesetter<'_> {
    fn format(&self, run: &Run, size: f32) -> TextFormat {
        let theme = self.theme;
        let (font_id, color) = match run.is_code {
            true => (FontId::monospace(size * 0.9), theme.success),
            false => (FontId::proportional(size), theme.text),
        };
        let is_link = run.link.is_some();
        TextFormat {
            font_id,
            color: if is_link { theme.accent } else { color },
            underline: Stroke::new(
                if is_link { 1.0 } else { 0.0 },
                theme.accent.gamma_multiply(0.5),
            ),
            italics: run.is_stressed,
            // A shorter line is centred, which brings the smaller code down to the baseline.
            line_height: Some((size * LEADING).round() - if run.is_code { 2.0 } else { 0.0 }),
            valign: Align::Center,
            ..TextFormat::default()
        }
    }

    /// A text in parts, each with whether it is marked.
    fn parts<'t>(&self, text: &'t str) -> Vec<(&'t str, bool)> {
        let folded = text.to_ascii_lowercase();
        let of_word = |word| places(&folded, word).map(move |at| (at, at + str::len(word)));
        let mut found: Vec<_> =
            self.marked.iter().flat_map(|word| of_word(word.as_str())).collect();
        found.sort_unstable();
        let (mut parts, mut done) = (Vec::new(), 0);
        for (from, to) in found {
            let (from, to) = (from.max(done), to.max(done));
            parts.extend([(&text[done..from], false), (&text[from..to], true)]);
            done = to;
        }
        parts.push((&text[done..], false));
        parts.retain(|(part, _)| !part.is_empty());
        parts
    }

    fn piece(&self, at: Pos2, width: f32, text: &[Run], (size, is_strong): (f32, bool)) -> Piece {
        let (mut job, mut links) = (LayoutJob::default(), Vec::<(usize, Range<usize>)>::new());
        job.wrap.max_width = width.max(1.0);
        let (mut strong, mut end) = (job.clone(), 0);
        for run in text {
            let format = self.format(run, size);
            for (part, is_marked) in self.parts(&run.text) {
                let background = if is_marked { self.theme.found } else { Color32::TRANSPARENT };
                job.append(part, 0.0, TextFormat { background, ..format.clone() });
                // Sections that are alike would be joined, and then be kerned differently.
                let background = Color32::from_rgba_premultiplied(is_marked.into(), 0, 0, 0);
                let color =
                    if is_strong || run.is_strong { format.color } else { Color32::TRANSPARENT };
                strong.append(part, 0.0, TextFormat { color, background, ..format.clone() });
            }
            let start = end;
            end += run.text.chars().count();
            match (run.link, links.last_mut()) {
                (Some(link), Some((last, range))) if link == *last => range.end = end,
                (Some(link), _) => links.push((link, start..end)),
                (None, _) => {}
            }
        }
        let has_strong = is_strong || text.iter().any(|run| run.is_strong);
        let strong = has_strong.then(|| self.painter.layout_job(strong));
        Piece { at, galley: self.painter.layout_job(job), strong, links }
    }

    pub fn set(&self, block: &Block) -> Set {
        let (theme, width) = (self.theme, self.width);
        let (size, gap) = (theme.font_size, theme.font_size * 0.7);
        let of_text =
            |text: &str, is_code| [Run { text: text.to_owned(), is_code, ..Run::default() }];
        let alone = |piece: Piece, below: f32| Set {
            height: piece.at.y + piece.galley.size().y + below,
            pieces: vec![piece],
            fills: Vec::new(),
        };
        match block {
            Block::Heading { level, text } => {
                let (size, above) = match level {
                    1 => (theme.heading_font_size, gap),
                    2 => (size * 1.3, gap * 1.6),
                    _ => (size * 1.08, gap),
                };
                alone(self.piece(pos2(0.0, above), width, text, (size, true)), gap * 0.6)
            }
            Block::Paragraph { depth, marker, text } => {
                let (step, below) = (size * 1.5, if *depth > 0 { gap * 0.6 } else { gap });
                let left = step * *depth as f32;
                let mut set =
                    alone(self.piece(pos2(left, 0.0), width - left, text, (size, false)), below);
                set.pieces.extend(marker.iter().map(|marker| {
                    let at = pos2(left - step + 2.0, 0.0);
                    self.piece(at, f32::INFINITY, &of_text(marker, false), (size, false))
                }));
                set
            }
            Block::Code { text, .. } => {
                // The button that copies it is at the right.
                let room = width - gap * 1.5 - theme.row_height;
                let piece = self.piece(pos2(gap, gap), room, &of_text(text, true), (size, false));
                let mut set = alone(piece, gap * 2.0);
                let rect = Rect::from_min_size(Pos2::ZERO, vec2(width, set.height - gap));
                set.fills.push((rect, theme.header));
                set
            }
            Block::Table(rows) => self.table(rows, gap),
        }
    }

    /// Narrow columns get what they need, and the others share the rest. `None` if that is too little.
    fn column_widths(&self, rows: &[Vec<Vec<Run>>], pad: f32) -> Option<Vec<f32>> {
        let style = (self.theme.font_size, false);
        let natural =
            |cell: &Vec<Run>| self.piece(Pos2::ZERO, f32::INFINITY, cell, style).galley.size().x;
        let needed = |column| {
            let cells = rows.iter().filter_map(|row: &Vec<Vec<Run>>| row.get(column));
            cells.map(natural).fold(0.0, f32::max).ceil() + pad * 2.0 + 1.0
        };
        let mut widths: Vec<f32> = (0..rows.first().map_or(0, Vec::len)).map(needed).collect();
        let (mut room, mut open) = (self.width, Vec::from_iter(0..widths.len()));
        loop {
            let whole: f32 = open.iter().map(|column| widths[*column].sqrt()).sum();
            let share = |needed: f32| room * needed.sqrt() / whole;
            let fits = |column: &usize| {
                widths[*column] <= share(widths[*column]).max(room / open.len() as f32 * 0.8)
            };
            match open.iter().position(fits) {
                Some(index) => room -= widths[open.remove(index)],
                None => {
                    open.iter().for_each(|column| widths[*column] = share(widths[*column]));
                    let is_wide = |column: &usize| widths[*column] >= style.0 * NARROWEST;
                    return open.iter().all(is_wide).then_some(widths);
                }
            }
        }
    }

    /// A table that has no room for its columns: each row as its first cell, and under that the
    /// others beside their headers.
    fn stacked(&self, rows: &[Vec<Vec<Run>>], gap: f32) -> Set {
        let mut set = Set::default();
        let Some((header, rows)) = rows.split_first() else { return set };
        let (theme, indent) = (self.theme, (self.width * 0.24).round());
        for row in rows {
            let rule = Rect::from_min_size(pos2(0.0, set.height), vec2(self.width, 1.0));
            set.fills.push((rule, theme.border));
            set.height += (gap / 2.0).round();
            let cells = header.iter().zip(row).enumerate();
            for (index, (name, cell)) in cells.filter(|(_, (_, cell))| !cell.is_empty()) {
                let left = if index == 0 { 0.0 } else { indent };
                let mut pieces = vec![self.piece(
                    pos2(left, set.height),
                    self.width - left,
                    cell,
                    (theme.font_size, index == 0),
                )];
                if index > 0 {
                    let at = pos2(0.0, set.height + 2.0);
                    pieces.insert(
                        0,
                        self.piece(at, indent - 4.0, name, (theme.small_font_size, false)),
                    );
                }
                set.height += pieces.iter().map(|it| it.galley.size().y).fold(0.0, f32::max);
                set.pieces.extend(pieces);
            }
            set.height += (gap / 2.0).round();
        }
        set.height += gap;
        set
    }

    fn table(&self, rows: &[Vec<Vec<Run>>], gap: f32) -> Set {
        let (theme, pad) = (self.theme, gap * 0.7);
        let Some(widths) = self.column_widths(rows, pad) else { return self.stacked(rows, gap) };
        let mut set = Set::default();
        for (index, row) in rows.iter().enumerate() {
            let (top, mut left, mut tallest) = (set.height, 0.0, 0.0_f32);
            for (cell, width) in row.iter().zip(&widths) {
                let (at, style) =
                    (pos2(left + pad, top + pad / 2.0), (theme.font_size, index == 0));
                let piece = self.piece(at, width - pad * 2.0, cell, style);
                (left, tallest) = (left + width, tallest.max(piece.galley.size().y));
                set.pieces.push(piece);
            }
            set.height += (tallest + pad).round();
            let rect = Rect::from_x_y_ranges(0.0..=self.width, top..=set.height);
            set.fills.push(match index {
                0 => (rect, theme.header),
                _ => (rect.with_min_y(set.height - 1.0), theme.grid_line),
            });
        }
        set.height += gap * 1.4;
        set
    }
}
