//! How wide a column needs to be, and whether it holds numbers, from a sample of its cells.

use crate::surface;
use crate::table::value::{Decimal, Kind};
use crate::table::{ColumnId, RowSet, Table};

/// The widest that a column gets by itself, and when it is told to fit.
pub const WIDEST: f32 = 320.0;
pub const WIDEST_FIT: f32 = 1200.0;
const NARROWEST: f32 = 64.0;
/// How many cells are looked at, over all the columns.
const MOST_CELLS: usize = 6000;

#[derive(Clone, Copy)]
pub struct Measured {
    pub width: f32,
    pub is_numeric: bool,
}

pub fn columns(
    ctx: &egui::Context,
    table: &Table,
    rows: &RowSet,
    columns: &[usize],
    widest: f32,
) -> Vec<(ColumnId, Measured)> {
    let theme = surface::theme(ctx);
    let (font, most_chars) = (theme.font(), (widest / theme.font_size * 3.0) as usize);
    let sampled = (MOST_CELLS / columns.len().max(1)).clamp(2, 200);
    // Ids and running totals are longest at the end.
    let (start, end) = (
        rows.slice(0..sampled / 2),
        rows.slice(rows.len().saturating_sub(sampled / 2)..rows.len()),
    );
    let rows: Vec<_> =
        start.iter().chain(end.iter()).filter_map(|row| table.row(row).ok()).collect();
    let decimal = Decimal::usual_with(table.dialect().delimiter);
    ctx.fonts_mut(|fonts| {
        let mut width_of = |text: &str| {
            // A glyph from a font that is yet to be loaded has no width, and is mostly square.
            let mut advance = |c: char| {
                Some(fonts.glyph_width(&font, c)).filter(|width| *width > 0.0).unwrap_or(font.size)
            };
            text.chars().take(most_chars).map(&mut advance).sum::<f32>()
        };
        let measure = |column: &usize| {
            let cells: Vec<_> = rows.iter().map(|row| row.preview(*column, most_chars).0).collect();
            // The header also holds the marks of a sort and a filter, and a button.
            let header = width_of(table.column_name(*column)) + theme.font_size;
            let text = cells.iter().map(|cell| width_of(cell)).fold(header, f32::max);
            let least =
                if cells.iter().all(|cell| cell.is_empty()) { NARROWEST * 1.6 } else { NARROWEST };
            let width = (text + theme.spacing * 2.0 + 6.0).clamp(least, widest).ceil();
            let is_numeric = matches!(Kind::detect(&cells, decimal), Kind::Number(_));
            Some((table.column_id(*column)?, Measured { width, is_numeric }))
        };
        columns.iter().filter_map(measure).collect()
    })
}
