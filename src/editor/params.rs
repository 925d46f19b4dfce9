//! The types of the editor's parameters: rows, columns, the parts of a dialect, and files to write.

mod columns;
mod destination;
mod dialect;
mod expression;
mod other_table;
mod rows;
mod sort_keys;

pub use columns::columns_named;
pub use columns::{AnyColumn, Column, Columns, Slot, chosen_columns};
pub use destination::Destination;
pub use dialect::{
    DelimiterName, EncodingName, EscapeName, LineEndName, QuoteName, SheetName, SpacingName,
};
pub use expression::{CellExpression, Expression, ExpressionFor, Totals};
pub use other_table::{OtherTable, Whereabouts, keys_named};
pub use rows::{RowNumber, Rows};
pub use sort_keys::{READINGS, SortKeys};

use crate::command::{Query, Route};
use crate::editor::model::{ColumnList, Side, View};
use crate::table::RowSet;

/// Stands for the place after the last row or column.
pub const END: &str = "end";

fn view<'a>(route: &Route<'a>) -> Result<&'a View, String> {
    route.nearest().ok_or_else(|| "no table is open".to_owned())
}

/// A block of cells, with the arguments filled in. With neither given it is the selection; with
/// one, the whole of that.
pub fn block(
    cx: &Query<'_, View>,
    rows: &mut Option<Rows>,
    columns: &mut Option<Columns>,
) -> (RowSet, Vec<usize>) {
    let in_list = cx.commands.nearest::<Side<ColumnList>>(cx.target()).is_some();
    match (&rows, &columns) {
        (None, _) if columns.is_some() || in_list => *rows = Some(Rows::all(cx)),
        (Some(_), None) => *columns = Some(Columns::every(cx)),
        _ => {}
    }
    (Rows::or_selected(rows, cx), Columns::or_chosen(columns, cx))
}
