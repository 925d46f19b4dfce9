//! Where rows and columns are on screen. Both are counted among the visible ones.

use std::ops::Range;

use egui::{Pos2, Rangef, Rect};

pub struct Geometry {
    /// The whole grid, without its scroll bars.
    pub outer: Rect,
    /// The cells, without the header and the row numbers.
    pub body: Rect,
    /// The height of a row of one line, which those off screen are taken to have.
    pub row_height: f32,
    pub row_count: usize,
    /// The first row on screen.
    pub top: usize,
    /// Where on screen each row from there begins, and where the last ends.
    pub levels: Vec<f32>,
    /// Where each column begins when nothing is scrolled, and where the last ends.
    pub edges: Vec<f32>,
    pub frozen: usize,
    pub scrolled: f32,
}

impl Geometry {
    pub fn column_count(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn header(&self) -> Rect {
        Rect::from_x_y_ranges(self.body.x_range(), self.outer.top()..=self.body.top())
    }

    pub fn gutter(&self) -> Rect {
        Rect::from_x_y_ranges(self.outer.left()..=self.body.left(), self.body.y_range())
    }

    pub fn rows(&self) -> Range<usize> {
        self.top..self.top + self.levels.len() - 1
    }

    fn level(&self, row: usize) -> f32 {
        // The difference is taken first: an `f32` cannot hold the position of the ten millionth row.
        let below = row as i64 - self.top as i64;
        let nearest = below.clamp(0, self.levels.len() as i64 - 1);
        self.levels[nearest as usize] + (below - nearest) as f32 * self.row_height
    }

    pub fn y_range(&self, row: usize) -> Rangef {
        Rangef::new(self.level(row), self.level(row + 1))
    }

    /// The part of a row that its first line of text is in.
    pub fn first_line(&self, row: usize) -> Rangef {
        Rangef::new(self.level(row), self.level(row) + self.row_height)
    }

    pub fn x_range(&self, column: usize) -> Rangef {
        let origin = self.body.left() - if column < self.frozen { 0.0 } else { self.scrolled };
        let edge = |index: usize| origin + self.edges[index.min(self.column_count())];
        Rangef::new(edge(column), edge(column + 1))
    }

    pub fn cell(&self, row: usize, column: usize) -> Rect {
        Rect::from_x_y_ranges(self.x_range(column), self.y_range(row))
    }

    /// The frozen columns and the scrolling ones that are on screen, each with the room it has.
    pub fn bands(&self) -> [(Range<usize>, Rangef); 2] {
        let fixed = self.edges[self.frozen];
        let first = self
            .edges
            .partition_point(|edge| *edge <= fixed + self.scrolled)
            .saturating_sub(1)
            .max(self.frozen);
        let end = self
            .edges
            .partition_point(|edge| *edge < self.scrolled + self.body.width())
            .min(self.column_count());
        let border = self.body.left() + fixed;
        [
            (0..self.frozen, Rangef::new(self.body.left(), border)),
            (first..end, Rangef::new(border, self.body.right())),
        ]
    }

    /// The row at a height, or the nearest.
    pub fn row_at(&self, y: f32) -> usize {
        let nearest = self.levels.partition_point(|level| *level <= y).saturating_sub(1);
        let is_outside = y < self.levels[0] || nearest + 1 == self.levels.len();
        let beyond = if is_outside { (y - self.levels[nearest]) / self.row_height } else { 0.0 };
        let below = nearest as isize + beyond.floor() as isize;
        self.top.saturating_add_signed(below).min(self.row_count.saturating_sub(1))
    }

    /// The column at a position, or the nearest.
    pub fn column_at(&self, x: f32) -> usize {
        let inside = x - self.body.left();
        let along = if self.frozen > 0 && inside < self.edges[self.frozen] {
            inside
        } else {
            inside + self.scrolled
        };
        self.edges.partition_point(|edge| *edge <= along).clamp(1, self.column_count().max(1)) - 1
    }

    /// Whether a point is over a cell, and not past the last row or column.
    pub fn is_on_cell(&self, point: Pos2) -> bool {
        self.row_count > 0
            && self.cell(self.row_at(point.y), self.column_at(point.x)).contains(point)
    }
}
