//! Painting the cells and the row numbers.

use egui::{Align, Color32, Painter, Rect, Shape, Stroke, StrokeKind, Ui, vec2};

use super::comparison::ComparisonMarks;
use super::lettering::Lettering;
use super::wrap::{self, Lane};
use super::{Scene, Scroll};
use crate::drawing;
use crate::editor::prelude::*;
use crate::table::schema::Problems;
use crate::table::{Changes, Pattern, Row, RowSet};

/// Highlighting looks this far into a cell. Find Next looks through all of it.
const SEARCHED_CHARS: usize = 10_000;

/// What marks cells, gathered once a frame.
struct Marks<'a> {
    changes: Option<Changes>,
    compared: Option<ComparisonMarks<'a>>,
    problems: Option<&'a Problems>,
    found: Option<(&'a Pattern, RowSet, &'a [usize])>,
    selected: (RowSet, &'a [usize]),
}

impl<'a> Marks<'a> {
    fn new(scene: &Scene<'a>) -> Self {
        let view = scene.view;
        let saved = &scene.commands.document(view.document()).saved();
        let pattern = view.search().pattern().and_then(|pattern| pattern.as_ref().ok());
        let pattern = pattern.filter(|_| scene.commands.part::<FindBar>(scene.scope).is_some());
        let (rows, columns) = view.search_area();
        Self {
            changes: (!saved.same(view.table())).then(|| Changes::between(saved, view.table())),
            compared: ComparisonMarks::of(scene),
            problems: view.known_problems(),
            found: pattern.map(|pattern| (pattern, rows, columns)),
            selected: (view.selected_rows(), view.selected_columns()),
        }
    }

    /// A cell's fill, and the colour of the flag in its corner.
    fn of(
        &self,
        scene: &Scene<'_>,
        position: usize,
        row: &Row<'_>,
        column: usize,
    ) -> (Option<Color32>, Option<Color32>) {
        let (view, theme) = (scene.view, scene.theme);
        let within = |rows: &RowSet, columns: &[usize]| {
            rows.contains(position) && columns.binary_search(&column).is_ok()
        };
        let is_invalid = (view.table().header_width()..row.field_count()).contains(&column)
            || self.problems.is_some_and(|problems| problems.at(position, column).next().is_some());
        let mark = match &self.changes {
            _ if is_invalid => Some((theme.invalid, Some(theme.error))),
            Some(it) if it.is_new_row(position) || it.is_new_column(column) => {
                Some((theme.added, None))
            }
            Some(it) if it.is_changed(position, column) => {
                Some((theme.changed, Some(theme.warning)))
            }
            _ => None,
        };
        let is_found = self.found.as_ref().is_some_and(|(pattern, rows, columns)| {
            within(rows, columns) && pattern.is_match(&row.preview(column, SEARCHED_CHARS).0)
        });
        let is_selected =
            !view.selection().is_single() && within(&self.selected.0, self.selected.1);
        let fill = is_found.then_some(theme.found).or(is_selected.then_some(theme.selection));
        let marked = match &self.compared {
            Some(compared) => compared.fill(scene, position, row, column),
            None => mark.map(|(fill, _)| fill),
        };
        (fill.or(marked), mark.and_then(|(_, flag)| flag))
    }
}

fn flag(painter: &Painter, cell: Rect, color: Color32) {
    let corner = cell.right_top();
    painter.add(Shape::convex_polygon(
        vec![corner, corner + vec2(0.0, 6.0), corner - vec2(6.0, 0.0)],
        color,
        Stroke::NONE,
    ));
}

/// A cell's text, on at most so many lines from `first` down.
fn text(
    lettering: &mut Lettering,
    Scene { theme, .. }: &Scene<'_>,
    (row, lane): (&Row<'_>, &Lane),
    first: Rect,
    lines: usize,
) {
    let (text, first) = (lane.text(theme, row, lines), wrap::inner(theme, first));
    if lines > 1 && lane.breaks(&text) {
        let lines = wrap::lines(&text, first.width(), lines, |it| lettering.width(it));
        wrap::draw(lettering, theme, (first, lane.side()), (&lines, theme.text), drop);
    } else if !text.is_empty() {
        lettering.draw(first, &text, lane.side(), theme.text);
    }
}

pub(super) fn show(ui: &Ui, scene: &Scene<'_>, scroll: &Scroll) {
    let Scene { view, theme, at, .. } = scene;
    let marks = Marks::new(scene);
    let positions = view.rows().slice(at.rows());
    let rows: Vec<_> = at
        .rows()
        .zip(positions.iter())
        .map(|(index, row)| (index, row, view.table().row(row)))
        .collect();
    let bottom = at.y_range(at.rows().end).min;
    let line = Stroke::new(1.0, theme.grid_line);
    for (columns, room) in at.bands().into_iter().filter(|(columns, _)| !columns.is_empty()) {
        let painter = ui.painter_at(Rect::from_x_y_ranges(room, at.body.y_range()));
        let across = room.min..=at.x_range(columns.end - 1).max;
        let lane = |shown: usize| {
            let (column, width) = (view.columns()[shown], at.x_range(shown).span());
            Lane { column, width, is_numeric: scroll.is_numeric(view, column) }
        };
        let lanes: Vec<Lane> = columns.clone().map(lane).collect();
        let mut lettering = Lettering::new(&painter, theme.font());
        for (index, position, row) in &rows {
            let band = Rect::from_x_y_ranges(across.clone(), at.y_range(*index));
            if index % 2 == 1 {
                painter.rect_filled(band, 0.0, theme.stripe);
            }
            if view.wraps() {
                painter.hline(across.clone(), band.bottom() - 0.5, line);
            }
            let row = match row {
                Ok(row) => row,
                Err(error) => {
                    drawing::text(
                        &painter,
                        band.shrink(theme.spacing),
                        &error.to_string(),
                        theme.font(),
                        theme.error,
                    );
                    continue;
                }
            };
            let lines =
                1 + ((band.height() - at.row_height) / lettering.line_height()).round() as usize;
            for (shown, lane) in columns.clone().zip(&lanes) {
                let column = lane.column;
                let cell = Rect::from_x_y_ranges(at.x_range(shown), band.y_range());
                let (fill, corner) = match scene.difference {
                    Some(difference) => (difference.fill(theme, *position, column), None),
                    None => marks.of(scene, *position, row, column),
                };
                if let Some(fill) = fill {
                    painter.rect_filled(cell, 0.0, fill);
                }
                corner.into_iter().for_each(|color| flag(&painter, cell, color));
                let first = cell.with_max_y(cell.top() + at.row_height);
                let is_painted = scene.difference.is_some_and(|it| {
                    let place = (*position, row, lane);
                    it.paint((&painter, &mut lettering), scene, place, (cell, lines))
                });
                if !is_painted {
                    text(&mut lettering, scene, (row, lane), first, lines);
                }
            }
        }
        drop(lettering);
        for shown in columns {
            let stroke =
                if shown + 1 == at.frozen { Stroke::new(1.0, theme.disabled) } else { line };
            painter.vline(at.x_range(shown).max - 0.5, at.body.top()..=bottom, stroke);
        }
        painter.hline(across, bottom - 0.5, line);
    }
    cursor(ui, scene);

    let painter = ui.painter_at(at.gutter());
    painter.rect_filled(at.gutter(), 0.0, theme.header);
    let mut lettering = Lettering::new(&painter, theme.small_font());
    for (index, position, _) in &rows {
        let rect = Rect::from_x_y_ranges(at.gutter().x_range(), at.y_range(*index));
        let is_selected =
            marks.selected.0.contains(*position) && view.selection().span != Span::Columns;
        if is_selected {
            painter.rect_filled(rect, 0.0, theme.selection);
        }
        if marks.problems.is_some_and(|problems| !problems.in_row(Some(*position)).is_empty()) {
            painter.rect_filled(
                rect.with_max_x(rect.left() + 3.0).shrink2(vec2(0.0, 1.0)),
                0.0,
                theme.error,
            );
        }
        let ink = if is_selected {
            theme.text
        } else if view.is_filtered() {
            theme.accent
        } else {
            theme.muted
        };
        let first = rect.with_max_y(rect.top() + at.row_height).shrink2(vec2(theme.spacing, 0.0));
        lettering.draw(first, &(position + 1).to_string(), Align::Max, ink);
    }
    drop(lettering);
    painter.vline(at.body.left() - 0.5, at.body.y_range(), theme.line());
}

fn cursor(ui: &Ui, scene: &Scene<'_>) {
    let Scene { commands, view, theme, at, .. } = scene;
    if view.has_cells() {
        let (_, room) =
            at.bands()[usize::from(view.column_rank(view.cursor().column) >= at.frozen)];
        let is_active =
            commands.view(commands.focused()).is_some_and(|active| std::ptr::eq(active, *view));
        let stroke = Stroke::new(2.0, if is_active { theme.accent } else { theme.disabled });
        let painter = ui.painter_at(Rect::from_x_y_ranges(room, at.body.y_range()));
        painter.rect_stroke(scene.cursor_rect(), 2.0, stroke, StrokeKind::Inside);
    }
}
