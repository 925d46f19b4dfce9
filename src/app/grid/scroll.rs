//! What the grid keeps for itself: its position, its columns' own widths and a drag in progress.

use std::collections::HashMap;

use egui::{Rangef, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::Scene;
use super::geometry::Geometry;
use super::heights::Heights;
use super::measure::{self, Measured};
use super::preview::{Aside, Difference};
use super::wrap::Lane;
use crate::drawing;
use crate::editor::prelude::*;
use crate::surface::Theme;
use crate::table::{ColumnId, Table};

const BAR: f32 = 12.0;
const SHORTEST_THUMB: f32 = 28.0;
/// In a wider table, only about this many columns around those on screen decide a row's height.
const MOST_LANES: usize = 300;

/// How far a grid is scrolled, in its visible rows and columns.
#[derive(Clone, Copy)]
pub struct Position {
    pub rows: f64,
    pub columns: f32,
    /// Where its first row is on screen, which a banner above it moves.
    pub top: f32,
    /// How many points below that the row `rows` is to stand.
    pub lowered: f32,
}

#[derive(Clone, Default)]
pub struct Scroll {
    /// How far down, in rows. An `f32` of points would be exact only to 800,000 rows.
    rows: f64,
    points: f32,
    /// The furthest down that it goes.
    last: f64,
    heights: Heights,
    /// How far the cursor's row is below the top of the body, if it is in sight.
    pub cursor_depth: Option<f32>,
    /// The view's requests that have been followed.
    reveals: u64,
    paged: Option<i64>,
    /// The body's size, if the cursor was in sight in it.
    cursor_seen_in: Option<Vec2>,
    measured: HashMap<ColumnId, Measured>,
    /// The table and the font size that the columns were measured with.
    measured_with: Option<(Table, f32)>,
    /// The column whose edge is being dragged, and its width so far.
    pub resizing: Option<(ColumnId, f32)>,
    /// When a row's own delete button was last clicked, on egui's clock.
    pub deleted_at: Option<f64>,
    /// How far along a scroll bar's thumb it was gripped.
    grip: f32,
    pub aside: Option<Box<Aside>>,
    /// The least widths of the columns that a preview changes, and whether to scroll to the first.
    widened: HashMap<ColumnId, f32>,
    seeks_widened: bool,
    /// Whether it has been scrolled by hand, and to its cursor, since a grid beside it was told.
    is_dragged: bool,
    is_revealed: bool,
    /// How far across, in columns.
    columns: f32,
    top: f32,
    /// Where a grid beside it wants it.
    led_to: Option<Position>,
}

impl Scroll {
    /// Where it is, if it has moved by itself. Only the active grid's cursor counts.
    pub fn take_move(&mut self, is_active: bool) -> Option<Position> {
        let has_moved = self.is_dragged || self.is_revealed && is_active;
        (self.is_dragged, self.is_revealed) = (false, false);
        has_moved.then_some(Position {
            rows: self.rows,
            columns: self.columns,
            top: self.top,
            lowered: 0.0,
        })
    }

    /// Goes there when it is next drawn.
    pub fn follow(&mut self, position: Position) {
        self.led_to = Some(position);
    }

    fn note_columns(&mut self, edges: &[f32]) {
        let column = edges.partition_point(|edge| *edge <= self.points).saturating_sub(1);
        let part = |next: &f32| (self.points - edges[column]) / (next - edges[column]).max(1.0);
        self.columns = column as f32 + edges.get(column + 1).map_or(0.0, part);
    }

    pub fn is_numeric(&self, view: &View, column: usize) -> bool {
        view.table()
            .column_id(column)
            .and_then(|id| self.measured.get(&id))
            .is_some_and(|it| it.is_numeric)
    }

    /// Makes columns at least this wide, and brings the first of them into sight.
    pub fn widen(&mut self, widths: HashMap<ColumnId, f32>) {
        (self.widened, self.seeks_widened) = (widths, true);
    }

    fn edges(&mut self, ui: &Ui, view: &View, theme: &Theme) -> Vec<f32> {
        let table = view.table();
        let before = self.measured_with.replace((table.clone(), theme.font_size));
        if before.is_none_or(|(old, size)| !old.is_related(table) || size != theme.font_size) {
            self.measured.clear();
        }
        let is_new = |column: &usize| {
            table.column_id(*column).is_some_and(|id| !self.measured.contains_key(&id))
        };
        let new: Vec<usize> = view.columns().iter().copied().filter(is_new).collect();
        if !new.is_empty() {
            self.measured.extend(measure::columns(
                ui.ctx(),
                table,
                &table.all_rows(),
                &new,
                measure::WIDEST,
            ));
        }
        let width = |id: ColumnId| {
            let dragged = self.resizing.filter(|(other, _)| *other == id).map(|(_, width)| width);
            let own = dragged.or(view.width_of(id)).or(self.measured.get(&id).map(|it| it.width));
            own.map(|own| own.max(self.widened.get(&id).copied().unwrap_or(0.0)))
        };
        let mut edges = vec![0.0];
        for column in view.columns() {
            edges.push(
                edges[edges.len() - 1]
                    + table.column_id(*column).and_then(width).unwrap_or(0.0).round(),
            );
        }
        edges
    }

    /// The columns whose text decides how tall rows are. They are more than those on screen, so
    /// that scrolling sideways leaves the rows as they are.
    fn lanes(&self, view: &View, edges: &[f32], frozen: usize) -> Vec<Lane> {
        let (count, third) = (view.columns().len(), MOST_LANES / 3);
        let first = (self.columns as usize / third * third).saturating_sub(third);
        let first = first.min(count.saturating_sub(MOST_LANES)).max(frozen);
        let lane = |shown: usize| {
            let (column, width) = (view.columns()[shown], edges[shown + 1] - edges[shown]);
            Lane { column, width, is_numeric: self.is_numeric(view, column) }
        };
        (0..frozen).chain(first..count.min(first + MOST_LANES)).map(lane).collect()
    }

    /// Follows the wheel and the view's requests, and lays the grid out in the space available.
    pub(super) fn update(
        &mut self,
        ui: &Ui,
        (view, difference): (&View, Option<&Difference>),
        theme: &Theme,
        is_editing: bool,
    ) -> Geometry {
        let (whole, row_height, edges) =
            (ui.available_rect_before_wrap(), theme.row_height, self.edges(ui, view, theme));
        let digits = "0".repeat(view.table().row_count().max(10).ilog10() as usize + 1);
        let gutter = drawing::text_width(ui.painter(), &digits, theme.small_font())
            + row_height
            + theme.spacing;
        let corner = whole.min + vec2(gutter.ceil(), row_height + 4.0);
        let full_width = edges[edges.len() - 1];
        let below = if full_width > whole.right() - BAR - corner.x { BAR } else { 0.0 };
        let outer = Rect::from_min_max(
            whole.min,
            (whole.max - vec2(BAR, below)).max(corner + Vec2::splat(1.0)),
        );
        let body = Rect::from_min_max(corner, outer.max);
        // Frozen columns that would leave no room for the rest scroll like them.
        let frozen = view
            .frozen()
            .min(edges.partition_point(|edge| *edge <= body.width() * 0.8).saturating_sub(1));
        let room = body.height();
        view.page_rows().set((room / row_height) as usize);
        let mut heights = std::mem::take(&mut self.heights);
        let lanes = || self.lanes(view, &edges, frozen);
        let mut ruler = heights.ruler(ui, (view, difference), theme, room, lanes);

        if let Some(Position { rows, columns, top, lowered }) = self.led_to.take() {
            let rows = ruler.moved(rows, -lowered);
            // Level on screen, unless one grid is below the other or both are at their start.
            let lower = Some(body.top() - top).filter(|it| it.abs() < room / 2.0 && rows > 0.0);
            let rows = ruler.moved(rows, lower.unwrap_or(0.0));
            let edge = |ahead: usize| edges[(columns as usize + ahead).min(edges.len() - 1)];
            (self.rows, self.points) = (rows, edge(0) + (edge(1) - edge(0)) * columns.fract());
        }
        if ui.rect_contains_pointer(whole) && !is_editing {
            let wheel = ui.input(|input| input.smooth_scroll_delta());
            if wheel.y != 0.0 {
                self.rows = ruler.moved(self.rows, -wheel.y);
            }
            self.points -= wheel.x;
            self.is_dragged |= wheel != Vec2::ZERO;
        }
        let paged = view.paged() - self.paged.replace(view.paged()).unwrap_or(view.paged());
        if paged != 0 {
            let from = if view.wraps() { self.rows.floor() } else { self.rows };
            self.rows = (from + paged as f64).max(0.0);
        }
        let is_asked = std::mem::replace(&mut self.reveals, view.reveals()) != view.reveals();
        self.is_revealed |= is_asked;
        let is_resized = self.cursor_seen_in.is_some_and(|size| size != body.size());
        let follows = is_asked || is_resized || is_editing;
        let is_pushed = ruler.has_changed && self.cursor_depth.is_some();
        if (follows || is_pushed) && !view.columns().is_empty() {
            let (place, span) = (view.selection().corner, view.selection().span);
            let (row, column) = (
                view.rows().rank(place.row) as f64,
                view.column_rank(place.column).min(view.columns().len() - 1),
            );
            let far = is_asked
                && (row < ruler.moved(self.rows, -room)
                    || row > ruler.moved(self.rows, 2.0 * room));
            if span != Span::Columns {
                let from = if far { ruler.moved(row, -room / 2.0).round() } else { self.rows };
                self.rows = from.max(ruler.moved(row + 1.0, -room)).min(row);
            }
            if follows && span != Span::Rows && column >= frozen {
                self.points = self
                    .points
                    .max(edges[column + 1] - body.width())
                    .min(edges[column] - edges[frozen]);
            }
        }
        let is_widened = |column: &usize| {
            view.table().column_id(*column).is_some_and(|id| self.widened.contains_key(&id))
        };
        if std::mem::take(&mut self.seeks_widened)
            && let Some(column) = view.columns().iter().position(is_widened)
            && column >= frozen
        {
            let (least, most) = (edges[column + 1] - body.width(), edges[column] - edges[frozen]);
            self.points = self.points.max(least).min(most);
        }
        self.last = ruler.moved(view.rows().len() as f64 + 0.5, -room);
        self.rows = self.rows.min(self.last).max(0.0);
        if self.resizing.is_none() {
            self.points = self.points.min(full_width + theme.spacing - body.width()).max(0.0);
        }
        self.note_columns(&edges);
        self.top = body.top();
        let (top, row_count, scrolled) =
            (self.rows as usize, view.rows().len(), self.points.round());
        let mut levels = vec![body.top() - (self.rows.fract() as f32 * ruler.height(top)).round()];
        for index in top..row_count {
            let level = levels[levels.len() - 1];
            if level >= body.bottom() {
                break;
            }
            levels.push(level + ruler.height(index));
        }
        view.top_row().set(top);
        view.pages().set(ruler.pages(self.rows, room));
        drop(ruler);
        self.heights = heights;
        let at =
            Geometry { outer, body, row_height, row_count, top, levels, edges, frozen, scrolled };
        let corner = view.selection().corner;
        let cell = at.cell(view.rows().rank(corner.row), view.column_rank(corner.column));
        self.cursor_seen_in = body.expand(1.0).contains_rect(cell).then_some(body.size());
        let is_in_sight = cell.top() >= body.top() - 1.0 && cell.bottom() <= body.bottom() + 1.0;
        self.cursor_depth = is_in_sight.then_some(cell.top() - body.top());
        at
    }

    pub(super) fn bars(&mut self, ui: &Ui, scene: &Scene<'_>) {
        let Geometry { outer, body, row_count, edges, .. } = &scene.at;
        let down = Rect::from_x_y_ranges(outer.right()..=outer.right() + BAR, body.y_range());
        let total = *row_count as f64 + 0.5;
        self.rows = self.bar(ui, scene, down, 1, [self.rows, total - self.last, total]);
        let across = Rect::from_x_y_ranges(body.x_range(), outer.bottom()..=outer.bottom() + BAR);
        if edges[edges.len() - 1] > body.width() {
            let lengths = [self.points, body.width(), edges[edges.len() - 1] + scene.theme.spacing];
            self.points = self.bar(ui, scene, across, 0, lengths.map(f64::from)) as f32;
            self.note_columns(edges);
        }
    }

    /// One scroll bar along an axis, which returns the new position.
    fn bar(
        &mut self,
        ui: &Ui,
        scene: &Scene<'_>,
        track: Rect,
        axis: usize,
        [position, shown, total]: [f64; 3],
    ) -> f64 {
        let length = track.size()[axis];
        if total <= shown || length <= SHORTEST_THUMB {
            return position;
        }
        let response = ui.interact(track, scene.id(("bar", axis)), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, ["Columns", "Rows"][axis]));
        let thumb = (length * (shown / total) as f32).max(SHORTEST_THUMB);
        let start = track.min[axis] + (length - thumb) * (position / (total - shown)) as f32;
        let (mut rect, along) = (track, Rangef::new(start, start + thumb));
        (rect.min[axis], rect.max[axis]) = (along.min, along.max);
        let ink = if response.hovered() || response.dragged() {
            scene.theme.muted
        } else {
            scene.theme.disabled.gamma_multiply(0.6)
        };
        ui.painter().rect_filled(rect.shrink(3.0), BAR / 2.0, ink);
        let Some(pointer) = response.interact_pointer_pos().map(|point| point[axis]) else {
            return position;
        };
        if ui.input(|input| input.pointer.any_pressed()) {
            self.grip = if along.contains(pointer) { pointer - start } else { thumb / 2.0 };
        }
        ui.ctx().request_repaint();
        self.is_dragged = true;
        f64::from(((pointer - self.grip - track.min[axis]) / (length - thumb)).clamp(0.0, 1.0))
            * (total - shown)
    }
}
