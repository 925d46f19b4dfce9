//! The grid while a command is previewed: what it would change, with old beside new.

use std::collections::HashMap;

use egui::{Align, Color32, Painter, Rect, Stroke, StrokeKind, Ui};

use super::lettering::Lettering;
use super::wrap::{self, Lane};
use super::{Scene, Scroll};
use crate::app::parts::with_spaces_shown;
use crate::command::standard::MACRO_PREFIX;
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

/// The start of the old value of a cell that would change, and of the new one.
fn pair(
    changes: &Changes,
    (position, row): (usize, &Row<'_>),
    column: usize,
    chars: usize,
) -> Option<[String; 2]> {
    let old = changes.is_changed(position, column).then(|| changes.saved_value(position, column));
    let old: String = old?.ok()??.chars().take(chars).collect();
    Some([with_spaces_shown(&old), with_spaces_shown(&row.preview(column, chars).0)])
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
    let (rows, mut lettering) = (view.rows_on_screen(), Lettering::new(ui.painter(), theme.font()));
    for position in rows.iter() {
        let Ok(row) = table.row(position) else { continue };
        for column in view.columns().iter().take(MOST_CELLS / rows.len()) {
            let Some((texts, id)) =
                pair(changes, (position, &row), *column, SHOWN_CHARS).zip(table.column_id(*column))
            else {
                continue;
            };
            let [old, new] = texts.map(|it| lettering.width(&it));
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

    /// The old and the new value of a cell that would change, and the width that each is wrapped
    /// to. Two that fit side by side may each have it all.
    pub(super) fn wrapped_pair(
        &self,
        lettering: &mut Lettering,
        theme: &Theme,
        row: (usize, &Row<'_>),
        lane: &Lane,
        lines: usize,
    ) -> Option<([String; 2], f32)> {
        let Self::Made(changes) = self else { return None };
        let texts = pair(changes, row, lane.column, wrap::chars_across(theme, lane.width) * lines)?;
        let room = (lane.width - padding(theme)).max(0.0);
        let fits = texts.iter().all(|it| it.len() as f32 <= room && !it.contains(['\r', '\n']))
            && lettering.width(&texts[0]) + lettering.width(&texts[1]) <= room;
        Some((texts, if fits { room } else { room / 2.0 }))
    }

    /// Paints a cell of so many lines whose value would change, and says whether this is one. One
    /// that would go is only struck through.
    pub(super) fn paint(
        &self,
        (painter, lettering): (&Painter, &mut Lettering),
        Scene { theme, .. }: &Scene<'_>,
        (position, row, lane): (usize, &Row<'_>, &Lane),
        (cell, lines): (Rect, usize),
    ) -> bool {
        let strike = Stroke::new(1.0, theme.error.gamma_multiply(0.7));
        let first = wrap::inner(theme, cell.with_max_y(cell.top() + theme.row_height));
        if matches!(self, Self::Removed(changes) if changes.is_new_row(position)) {
            for line in 0..lines {
                let y = first.center().y + line as f32 * lettering.line_height();
                painter.hline(cell.x_range(), y, strike);
            }
        }
        let Some((texts, width)) =
            self.wrapped_pair(lettering, theme, (position, row), lane, lines)
        else {
            return false;
        };
        let room = (cell.width() - padding(theme)).max(0.0);
        let is_wrapped = lines > 1 && width < room;
        let for_old = if is_wrapped {
            width
        } else {
            let [old, new] = [0, 1].map(|side| lettering.width(&texts[side]));
            old.min((room - new).max(room / 2.0))
        };
        let (end, gap) = (first.left() + for_old.ceil() + 1.0, theme.spacing);
        let arrow = egui::pos2(end + (gap + theme.small_font_size) / 2.0, first.center().y);
        painter.rect_filled(cell, 0.0, theme.changed);
        paint::icon(painter, arrow, "arrow-right", theme.small_font_size, theme.muted);
        let places = [first.with_max_x(end), first.with_min_x(end + gap + theme.small_font_size)];
        for (side, ink) in [theme.muted, theme.text].into_iter().enumerate() {
            let most = if is_wrapped && lane.breaks(&texts[side]) { lines } else { 1 };
            let lines = wrap::lines(&texts[side], width, most, |it| lettering.width(it));
            wrap::draw(lettering, theme, (places[side], Align::Min), (&lines, ink), |line| {
                if side == 0 {
                    painter.hline(line.x_range(), line.center().y, strike);
                }
            });
        }
        true
    }
}
