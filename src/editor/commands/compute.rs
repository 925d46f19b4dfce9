//! Commands that give cells the values of an expression.

use crate::editor::prelude::*;
use crate::table::{self, Edit, Remark};

crate::choice! {
    /// What becomes of a cell that cannot be computed.
    enum OnError { Fail = "fail", Empty = "empty" }
}

crate::command! {
    /// Adds a last column with the value of an expression, such as `price * quantity`, in each
    /// visible row.
    struct ComputeColumn("columns.compute", "Add Computed Column")
        .icon("square-function").menu("Columns", 1).context("header", 2)
        .alias("formula, calculated column, add column based on this column, derive column")
        .alias("calculate, expression column, mutate") {
        /// The new column's name.
        name: String,
        /// What to compute, in SQL.
        expression: Expression,
        /// Whether a row with no result stops the command, or gets an empty cell.
        on_error: OnError = OnError::Fail,
    }

    /// Replaces the selected cells with the value of an expression, in which `value` is the cell.
    struct ComputeCells("cells.compute", "Compute Cells")
        .icon("calculator").menu("Edit", 2).context("grid", 1)
        .alias("transform cells, apply formula to cells, set cells by expression, round numbers") {
        /// What to compute, in SQL, such as `round(value * 1.2, 2)`.
        expression: CellExpression,
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
        /// Whether a cell with no result stops the command, or is emptied.
        on_error: OnError = OnError::Fail,
    }
}

impl From<OnError> for table::OnError {
    fn from(choice: OnError) -> Self {
        if choice == OnError::Fail { Self::Fail } else { Self::Empty }
    }
}

fn warn_of(commands: &mut Commands, remarks: &[Remark]) {
    for remark in remarks {
        let text = match remark {
            Remark::Emptied(count, why) => {
                format!("Left {} empty for lack of a result. {why}", counted(*count, "cell"))
            }
            Remark::Reading(doubt) => doubt.clone(),
            _ => continue,
        };
        commands.notify(Level::Warning, text);
    }
}

fn compute_column(view: &Query<'_, View>, it: &mut ComputeColumn) -> Fallible<Plan> {
    let (name, expression) = (it.name.clone(), it.expression.0.clone());
    let (rows, on_error) = (view.rows().clone(), it.on_error.into());
    let column = view.table().column_count();
    let plan = Plan::of(Edit::ComputeColumn { rows, name, expression, on_error });
    Ok(plan.placing(move |view, _| view.go(Place { column, ..view.cursor() })).then(|cx, done| {
        warn_of(cx.commands, &done.remarks);
        let hidden = cx.table().row_count() - cx.rows().len();
        if hidden > 0 {
            let text = format!("The new column is empty in {}", counted(hidden, "hidden row"));
            cx.commands.notify(Level::Info, text);
        }
    }))
}

fn compute_cells(view: &Query<'_, View>, it: &mut ComputeCells) -> Fallible<Plan> {
    let (rows, columns) = block(view, &mut it.row, &mut it.column);
    let (expression, on_error) = (it.expression.0.clone(), it.on_error.into());
    Ok(Plan::of(Edit::ComputeCells { rows, columns, expression, on_error }).then(|cx, done| {
        if cx.caller() != Caller::Macro {
            cx.commands.notify(Level::Info, format!("Changed {}", counted(done.count, "cell")));
        }
        warn_of(cx.commands, &done.remarks);
    }))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, compute_column);
    handle_edit(commands, compute_cells).can(has_cells_or_is_scripted);
}
