//! Rows and columns as the arguments of commands.

mod columns;
mod rows;

pub use columns::{AnyColumn, Column, Columns, Slot, by_number, chosen_columns};
pub use rows::{Row, Rows};

use super::panel::ColumnsPanel;
use super::view::View;
use crate::command::{Context, Route};
use crate::table::RowSet;

/// Stands for every column.
pub const EVERY: &str = "*";
/// Stands for every visible row.
pub const ALL: &str = "all";
/// Stands for the place after the last row.
pub const END: &str = "end";

fn view<'a>(route: &Route<'a>) -> Result<&'a View, String> {
    route.nearest().ok_or_else(|| "no table is open".to_owned())
}

/// A block of cells. With neither given it is the selection; with one, the whole of that.
pub fn block(
    cx: &mut Context<'_, View>,
    rows: Option<Rows>,
    columns: Option<Columns>,
) -> (RowSet, Vec<usize>) {
    let in_list = cx.commands.nearest::<ColumnsPanel>(cx.target()).is_some();
    let (rows, columns) = match (rows, columns) {
        (None, columns) if columns.is_some() || in_list => (Some(Rows::all(cx)), columns),
        (Some(rows), None) => (Some(rows), Some(Columns::every(cx))),
        both => both,
    };
    (Rows::or_selected(rows, cx), Columns::or_chosen(columns, cx))
}
