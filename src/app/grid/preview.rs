//! The grid while a command is previewed: what it would change, with old beside new.

use std::collections::HashMap;

use egui::{Color32, Painter, Rect, Stroke, StrokeKind, Ui, vec2};

use super::{Scene, Scroll};
use crate::app::bidi;
use crate::app::parts::with_spaces_shown;
use crate::command::standard::MACRO_PREFIX;
use crate::drawing;
use crate::editor::prelude::*;
use crate::surface::{self, Theme, paint};
use crate::table::{Changes, ColumnId, Row, Table};

/// How much of a value is shown beside the other, and how wide that makes a column at most.
const SHOWN_CHARS: usize = 120;
const WIDEST: f32 = 560.0;
/// How many cells are looked at to find the columns that change.
const MOST_CELLS: usize = 10_000;

/// How the table that is drawn differs from the other one.
pub enum Difference {
    /// The table that is drawn is the new one.
    Made(Changes),
    /// It is the old one, and the changes lead back to it: their new rows are those that would go.
    Removed(Changes),
    /// The two have no rows in common.
    Whole,
}

/// The grid's position during a preview, kept apart so that Escape finds the real one as it was.
#[derive(Clone)]
pub struct Aside {
    scroll: Scroll,
    /// The table that the columns have been widened for.
    fitted: Option<Table>,
}

/// The old value of a cell that would change, and the new one, as they are drawn.
fn pair(changes: &Changes, position: usize, row: &Row<'_>, column: usize) -> Option<[String; 2]> {
    let old = changes.is_changed(position, column).then(|| changes.saved_value(position, column));
    let old: String = old?.ok()??.chars().take(SHOWN_CHARS).collect();
    let shown = |text: &str| bidi::arranged(&with_spaces_shown(text)).into_owned();
    Some([shown(&old), shown(&row.preview(column, SHOWN_CHARS).0)])
}

/// The room that a pair takes besides its two texts.
fn padding(theme: &Theme) -> f32 {
    theme.spacing * 4.0 + theme.small_font_size + 4.0
}

/// The width that each changed or new column needs for the rows on screen.
fn widths(ui: &Ui, view: &View, changes: &Changes) -> HashMap<ColumnId, f32> {
    let (theme, table) = (surface::theme(ui.ctx()), view.table());
    let new = view.columns().iter().filter(|column| changes.is_new_column(**column));
    let mut widths: HashMap<_, _> =
        new.filter_map(|it| Some((table.column_id(*it)?, 0.0))).collect();
    let rows = view.rows_on_screen();
    for position in rows.iter() {
        let Ok(row) = table.row(position) else { continue };
        for column in view.columns().iter().take(MOST_CELLS / rows.len()) {
            let Some((texts, id)) =
                pair(changes, position, &row, *column).zip(table.column_id(*column))
            else {
                continue;
            };
            let [old, new] = texts.map(|it| drawing::text_width(ui.painter(), &it, theme.font()));
            let width = widths.entry(id).or_default();
            *width = (old + new + padding(&theme)).ceil().min(WIDEST).max(*width);
        }
    }
    widths
}

/// Draws the grid as `draft` would leave it.
pub fn show(
    ui: &mut Ui,
    commands: &Commands,
    scope: ScopeId,
    (real, draft): (&View, &View),
    scroll: &mut Scroll,
) {
    let (old, new) = (real.table(), draft.table());
    // A macro may change the rows that it leaves, too.
    let preview = commands.current_preview();
    let is_single = preview.is_some_and(|it| !it.invocation().id().starts_with(MACRO_PREFIX));
    let only_removes =
        new.row_count() < old.row_count() && new.column_count() == old.column_count();
    let (view, difference) = match old.is_related(new) {
        true if is_single && only_removes => {
            (real, Difference::Removed(Changes::between(new, old)))
        }
        true => (draft, Difference::Made(Changes::between(old, new))),
        false => (draft, Difference::Whole),
    };
    let mut aside = scroll
        .aside
        .take()
        .unwrap_or_else(|| Box::new(Aside { scroll: Scroll::default(), fitted: None }));
    if aside.fitted.replace(new.clone()).is_none_or(|fitted| !fitted.same(new)) {
        aside.scroll = if old.is_related(new) { scroll.clone() } else { Scroll::default() };
        if let Difference::Made(changes) = &difference {
            aside.scroll.widen(widths(ui, view, changes));
        }
    }
    let (outline, theme) = (ui.available_rect_before_wrap(), surface::theme(ui.ctx()));
    let top = real.top_row().get();
    super::draw(ui, commands, scope, view, &mut aside.scroll, Some(&difference));
    real.top_row().set(top);
    ui.painter().rect_stroke(outline, 0.0, Stroke::new(2.0, theme.accent), StrokeKind::Inside);
    scroll.aside = Some(aside);
}

impl Difference {
    /// The fill of a cell that would come or go.
    pub(super) fn fill(&self, theme: &Theme, position: usize, column: usize) -> Option<Color32> {
        match self {
            Self::Made(it) if it.is_new_row(position) || it.is_new_column(column) => {
                Some(theme.added)
            }
            Self::Removed(it) if it.is_new_row(position) => Some(theme.invalid),
            _ => None,
        }
    }

    /// Paints a cell whose value would change, and says whether this is one. One that would go is
    /// only struck through.
    pub(super) fn paint(
        &self,
        painter: &Painter,
        Scene { theme, .. }: &Scene<'_>,
        (position, row, column): (usize, &Row<'_>, usize),
        cell: Rect,
    ) -> bool {
        let strike = Stroke::new(1.0, theme.error.gamma_multiply(0.7));
        let texts = match self {
            Self::Made(changes) => pair(changes, position, row, column),
            Self::Removed(changes) if changes.is_new_row(position) => {
                painter.hline(cell.x_range(), cell.center().y, strike);
                None
            }
            _ => None,
        };
        let Some(texts) = texts else { return false };
        let room = (cell.width() - padding(theme)).max(0.0);
        // Laying text out is most of a frame's work, so a text that fits is laid out only here.
        let lay_out = |text| {
            painter.layout_no_wrap(drawing::glimpse(text), theme.font(), Color32::PLACEHOLDER)
        };
        let galleys = [lay_out(&texts[0]), lay_out(&texts[1])];
        let [old, new] = [0, 1].map(|side| galleys[side].size().x);
        let draw = |side: usize, rect: Rect, ink| {
            let size = galleys[side].size();
            if size.x > rect.width() {
                return drawing::text(painter, rect, &texts[side], theme.font(), ink);
            }
            painter.galley(
                rect.left_center() - vec2(0.0, size.y / 2.0),
                galleys[side].clone(),
                ink,
            );
            rect.left() + size.x
        };
        let (inner, gap) = (cell.shrink2(vec2(theme.spacing + 1.0, 0.0)), theme.spacing);
        let end = inner.left() + old.min((room - new).max(room / 2.0)).ceil() + 1.0;
        let arrow = egui::pos2(end + (gap + theme.small_font_size) / 2.0, cell.center().y);
        let start = end + gap + theme.small_font_size;
        painter.rect_filled(cell, 0.0, theme.changed);
        let struck = draw(0, inner.with_max_x(end), theme.muted);
        painter.hline(inner.left()..=struck, cell.center().y, strike);
        paint::icon(painter, arrow, "arrow-right", theme.small_font_size, theme.muted);
        draw(1, inner.with_min_x(start), theme.text);
        true
    }
}
