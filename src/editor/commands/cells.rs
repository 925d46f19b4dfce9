//! Commands that change what cells hold.

use crate::editor::prelude::*;
use crate::table::{Case, Edit, Pattern, RowSet};

crate::choice! {
    /// The case to give to text.
    enum LetterCase { Upper = "upper", Lower = "lower", Title = "title" }
}

crate::command! {
    /// Gives a cell, or every selected cell, a value.
    pub struct SetCell("cell.set", "Set Cell")
        .icon("pencil-line").menu("Edit", 2)
        .alias("fill selection, set value, fill with value, bulk edit") {
        /// The new text.
        value: String,
        /// The row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Empties the selected cells.
    pub struct ClearCells("cells.clear", "Clear Cells").hidden() {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Copies the top row of the selection into the rest; with one row, copies from the row above.
    struct FillDown("cells.fill_down", "Fill Down")
        .icon("arrow-down-to-line").menu("Edit", 2).context("grid", 1)
        .alias("copy down, autofill, fill cells, copy from above") {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Removes the white space around the text of the selected cells.
    struct Trim("cells.trim", "Trim Spaces")
        .icon("space").menu("Edit", 2).context("grid", 1)
        .alias("trim, strip whitespace, trim leading and trailing whitespace, remove spaces")
        .alias("clean") {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Puts the selected cells in upper, lower or title case.
    struct ChangeCase("cells.change_case", "Change Case")
        .icon("case-sensitive").menu("Edit", 2).context("grid", 1)
        .alias("uppercase, lowercase, title case, proper case, capitalize, capitalise")
        .alias("upper case, lower case, transform to uppercase, transform to lowercase") {
        /// The case.
        case: LetterCase,
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Replaces every match in the visible rows.
    pub struct ReplaceAll("edit.replace_all", "Replace All")
        .icon("replace-all").menu("Edit", 4)
        .alias("substitute, replace everywhere, regex replace, bulk replace") {
        /// The text to find.
        find: String,
        /// The text to put in its place. After a regular expression, `$1` is its first group.
        with: String,
        /// The column, or several with commas; all by default.
        column: Option<Columns>,
        /// Whether `find` is a regular expression.
        regex: bool = false,
        /// Whether upper and lower case match each other.
        ignore_case: bool = false,
        /// Whether a match has to be the whole cell.
        whole_cell: bool = false,
        /// The row or `3-7`; all by default.
        row: Option<Rows>,
    }
}

impl SetCell {
    /// Sets the cursor's cell alone, whatever is selected.
    pub fn at_cursor(view: &View, value: &str) -> Invocation {
        let Place { row, column } = view.cursor();
        let (row, column) = (Rows::of(view, RowSet::single(row)), Columns::of(view, vec![column]));
        Self { value: value.to_owned(), row: Some(row), column: Some(column) }.into()
    }
}

fn fill_down(cx: &Query<'_, View>, it: &mut FillDown) -> Fallible<Plan> {
    let (mut rows, columns) = block(cx, &mut it.row, &mut it.column);
    if let Some(row) = rows.first().filter(|_| rows.len() == 1) {
        let above =
            cx.rows().rank(row).checked_sub(1).ok_or("There is no row above to fill from")?;
        rows = cx.rows().slice(above..above + 2);
    }
    Ok(Plan::of(Edit::FillDown { rows, columns }))
}

fn replace_all(cx: &Query<'_, View>, it: &mut ReplaceAll) -> Fallible<Plan> {
    let pattern = Pattern::new(&it.find, it.regex, it.ignore_case, it.whole_cell)?;
    let rows = it.row.as_ref().map_or(cx.rows(), |rows| &rows.set).clone();
    let (columns, with) = (Columns::or_all(&it.column, cx), it.with.clone());
    Ok(Plan::of(Edit::Replace { rows, columns, pattern, with }).report("Replaced in", "cell"))
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, |cx, SetCell { value, row, column }: &mut _| {
        let (rows, columns) = (Rows::or_selected(row, cx), Columns::or_chosen(column, cx));
        Ok(Plan::of(Edit::Set { rows, columns, value: value.clone() }))
    })
    .can_with(
        |view, it| if it.row.is_some() { has_cells_or_is_scripted(view) } else { has_cells(view) },
    );
    handle_edit(commands, |cx, ClearCells { row, column }: &mut _| {
        let (rows, columns) = block(cx, row, column);
        Ok(Plan::of(Edit::Set { rows, columns, value: String::new() }))
    })
    .can(has_cells_or_is_scripted);
    handle_edit(commands, fill_down).can(has_cells_or_is_scripted);
    handle_edit(commands, |cx, Trim { row, column }: &mut _| {
        let (rows, columns) = block(cx, row, column);
        Ok(Plan::of(Edit::Trim { rows, columns }).report("Trimmed", "cell"))
    })
    .can(has_cells_or_is_scripted);
    handle_edit(commands, |cx, ChangeCase { case, row, column }: &mut _| {
        let (rows, columns) = block(cx, row, column);
        let case = match case {
            LetterCase::Upper => Case::Upper,
            LetterCase::Lower => Case::Lower,
            LetterCase::Title => Case::Title,
        };
        Ok(Plan::of(Edit::ChangeCase { rows, columns, case }))
    })
    .can(has_cells_or_is_scripted);
    handle_edit(commands, replace_all).can(has_cells_or_is_scripted);
}
