//! Places in a table, and the ways from one to another.

/// A cell's position in the whole table, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub row: usize,
    pub column: usize,
}

crate::choice! {
    /// How far a selection reaches beyond its two corners.
    #[derive(Hash)]
    pub enum Span { Cells = "cells", Rows = "rows", Columns = "columns", All = "all" }

    /// Where the cursor goes.
    pub enum Motion {
        Left = "left", Right = "right", Up = "up", Down = "down",
        Next = "next", Previous = "previous", NextRow = "next_row",
        PageUp = "page_up", PageDown = "page_down",
        RowStart = "row_start", RowEnd = "row_end", FirstRow = "first_row", LastRow = "last_row",
        Start = "start", End = "end",
        EdgeLeft = "edge_left", EdgeRight = "edge_right",
        EdgeUp = "edge_up", EdgeDown = "edge_down",
    }
}

/// The visible cells between two corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    /// The cell that typing goes to.
    pub cursor: Place,
    /// The corner that extending moves.
    pub corner: Place,
    pub span: Span,
}

impl Selection {
    pub fn at(place: Place) -> Self {
        Self { cursor: place, corner: place, span: Span::Cells }
    }

    pub fn is_single(&self) -> bool {
        *self == Self::at(self.cursor)
    }
}
