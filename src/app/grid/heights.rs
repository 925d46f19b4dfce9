//! How tall rows are, and so how far a scroll of some points goes.
//!
//! With word wrap, only the rows near the screen and the last few are ever measured. The grid's
//! position is a row and a share of it, so nothing needs the height of all the rows above.

use std::collections::HashMap;

use egui::{Rect, Ui, vec2};

use super::lettering::Lettering;
use super::preview::Difference;
use super::wrap::{self, Lane};
use crate::editor::prelude::*;
use crate::surface::Theme;
use crate::table::Table;

/// The most lines that a row grows to.
const MOST_LINES: usize = 20;
/// How many rows are remembered.
const MOST_ROWS: usize = 4096;

/// What the rows' heights depend on, besides the table.
#[derive(Clone, PartialEq)]
struct Basis {
    lanes: Vec<Lane>,
    /// The font's size, the scale and the spacing.
    sizes: [f32; 3],
    most_lines: usize,
    is_preview: bool,
}

/// The rows that have been measured.
#[derive(Clone, Default)]
pub struct Heights {
    basis: Option<(Table, Basis)>,
    /// The number of lines, by the row's position in the table.
    lines: HashMap<usize, usize>,
}

/// Measures a view's rows, for one frame.
pub struct Ruler<'a> {
    view: &'a View,
    theme: &'a Theme,
    difference: Option<&'a Difference>,
    heights: &'a mut Heights,
    /// None without word wrap.
    lettering: Option<Lettering>,
    /// Whether rows may have other heights than in the last frame.
    pub has_changed: bool,
}

impl Heights {
    /// `lanes` gives the columns that count, and no row grows taller than `room`.
    pub fn ruler<'a>(
        &'a mut self,
        ui: &Ui,
        (view, difference): (&'a View, Option<&'a Difference>),
        theme: &'a Theme,
        room: f32,
        lanes: impl FnOnce() -> Vec<Lane>,
    ) -> Ruler<'a> {
        let lettering = view.wraps().then(|| Lettering::new(ui.painter(), theme.font()));
        let basis = lettering.as_ref().map(|lettering| {
            let further = ((room - theme.row_height) / lettering.line_height()) as usize;
            Basis {
                lanes: lanes(),
                sizes: [theme.font_size, ui.pixels_per_point(), theme.spacing],
                most_lines: MOST_LINES.min(further + 1),
                is_preview: difference.is_some(),
            }
        });
        let has_changed = match (&self.basis, &basis) {
            (Some((table, old)), Some(new)) => !table.same(view.table()) || old != new,
            (old, new) => old.is_some() != new.is_some(),
        };
        if has_changed || self.lines.len() > MOST_ROWS {
            self.lines.clear();
            self.basis = basis.map(|basis| (view.table().clone(), basis));
        }
        Ruler { view, theme, difference, heights: self, lettering, has_changed }
    }
}

impl Ruler<'_> {
    /// The height of a visible row.
    pub fn height(&mut self, index: usize) -> f32 {
        let Self { view, theme, difference, .. } = *self;
        let Heights { basis, lines } = &mut *self.heights;
        let (Some(lettering), Some((table, basis))) = (&mut self.lettering, basis) else {
            return theme.row_height;
        };
        let Some(position) = view.rows().nth(index) else { return theme.row_height };
        let count = *lines.entry(position).or_insert_with(|| {
            let Ok(row) = table.row(position) else { return 1 };
            let most = basis.most_lines;
            let of_cell = |lane: &Lane| {
                let cell = Rect::from_min_size(egui::Pos2::ZERO, vec2(lane.width, 0.0));
                let pair = difference
                    .and_then(|it| it.wrapped_pair(lettering, theme, (position, &row), lane, most));
                let mut count = |text: &str, width| match lane.breaks(text) {
                    true => wrap::lines(text, width, most, |it| lettering.width(it)).len(),
                    false => 1,
                };
                match pair {
                    Some(([old, new], width)) => count(&old, width).max(count(&new, width)),
                    None => count(&lane.text(theme, &row, most), wrap::inner(theme, cell).width()),
                }
            };
            basis.lanes.iter().map(of_cell).max().unwrap_or(1)
        });
        theme.row_height + (count - 1) as f32 * lettering.line_height()
    }

    /// The position, in rows, that is some points below another, or above for a negative number.
    pub fn moved(&mut self, from: f64, points: f32) -> f64 {
        if self.lettering.is_none() {
            return (from + f64::from(points / self.theme.row_height)).max(0.0);
        }
        let count = self.view.rows().len();
        let mut index = (from as usize).min(count);
        let mut height = f64::from(self.height(index));
        let mut below = (from - index as f64) * height + f64::from(points);
        while below < 0.0 && index > 0 {
            index -= 1;
            height = f64::from(self.height(index));
            below += height;
        }
        while below >= height && index < count {
            (below, index) = (below - height, index + 1);
            height = f64::from(self.height(index));
        }
        (index as f64 + below / height).max(0.0)
    }

    /// How far Page Up and Page Down go from a position, if rows differ in height.
    pub fn pages(&mut self, position: f64, room: f32) -> Option<Pages> {
        self.lettering.as_ref()?;
        let top = position as usize;
        let next = (self.moved(position, room) as usize).max(top + 1);
        Some(Pages {
            above: top.saturating_sub(self.moved(position, -room).ceil() as usize).max(1),
            here: next - top,
            below: (self.moved(next as f64, room) as usize).saturating_sub(next).max(1),
        })
    }
}
