//! Commands that change what cells hold.

use super::params::{Columns, Rows, block};
use super::view::View;
use super::wording::counted;
use super::work::{EDITS, edit, has_cells, has_cells_or_is_scripted};
use crate::command::{Commands, Context, Fallible, Level};
use crate::table::{self, Edit, Pattern};

crate::choice! {
    /// The case to give to text.
    enum Case { Upper = "upper", Lower = "lower", Title = "title" }
}

crate::command! {
    /// Gives a cell, or every selected cell, a value.
    pub struct SetCell("cell.set", "Set Cell")
        .icon("pencil-line").menu("Edit", 2).tag(EDITS)
        .alias("fill selection, set value, fill with value, bulk edit") {
        /// The new text.
        value: String,
        /// The row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Empties the selected cells.
    pub struct Clear("cells.clear", "Clear Cells").hidden().tag(EDITS) {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Copies the top row of the selection into the rest; with one row, copies from the row above.
    struct FillDown("cells.fill_down", "Fill Down")
        .icon("arrow-down-to-line").menu("Edit", 2).context("grid", 1).tag(EDITS)
        .alias("copy down, autofill, fill cells, copy from above") {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Removes the white space around the text of the selected cells.
    struct Trim("cells.trim", "Trim Spaces")
        .icon("space").menu("Edit", 2).context("grid", 1).tag(EDITS)
        .alias("trim, strip whitespace, trim leading and trailing whitespace, remove spaces")
        .alias("clean") {
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Puts the selected cells in upper, lower or title case.
    struct ChangeCase("cells.change_case", "Change Case")
        .icon("case-sensitive").menu("Edit", 2).context("grid", 1).tag(EDITS)
        .alias("uppercase, lowercase, title case, proper case, capitalize, capitalise")
        .alias("upper case, lower case, transform to uppercase, transform to lowercase") {
        /// The case.
        case: Case,
        /// The row, `3-7` or `all`. With only `column` given, all.
        row: Option<Rows>,
        /// The column, several with commas, or `*`. With only `row` given, all.
        column: Option<Columns>,
    }

    /// Replaces every match in the visible rows.
    pub struct ReplaceAll("edit.replace_all", "Replace All")
        .icon("replace-all").menu("Edit", 4).tag(EDITS)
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

/// Says how many of something a command changed, for one whose effect may be out of sight.
pub fn report(
    verb: &'static str,
    noun: &'static str,
) -> impl FnOnce(&mut Context<'_, View>, usize) {
    move |cx, count| {
        if !cx.commands.is_playing_macro() {
            cx.commands.notify(Level::Info, format!("{verb} {}", counted(count, noun)));
        }
    }
}

fn fill_down(cx: &mut Context<'_, View>, FillDown { row, column }: FillDown) -> Fallible {
    let (mut rows, columns) = block(cx, row, column);
    if let Some(row) = rows.first().filter(|_| rows.len() == 1) {
        let above = cx.rows.rank(row).checked_sub(1).ok_or("There is no row above to fill from")?;
        rows = cx.rows.slice(above..above + 2);
    }
    edit(cx, Edit::FillDown { rows, columns }, |_, _| ())
}

fn replace_all(cx: &mut Context<'_, View>, it: ReplaceAll) -> Fallible {
    let pattern = Pattern::new(&it.find, it.regex, it.ignore_case, it.whole_cell)?;
    let rows = it.row.map_or_else(|| cx.rows.clone(), |rows| rows.set);
    let columns = Columns::or_all(it.column, cx);
    edit(cx, Edit::Replace { rows, columns, pattern, with: it.with }, report("Replaced in", "cell"))
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, SetCell { value, row, column }| {
            let (rows, columns) = (Rows::or_selected(row, cx), Columns::or_chosen(column, cx));
            edit(cx, Edit::Set { rows, columns, value }, |_, _| ())
        })
        .can_with(|view, it| match it.row {
            Some(_) => has_cells_or_is_scripted(view),
            None => has_cells(view),
        });
    commands
        .handle(|cx: &mut Context<View>, Clear { row, column }| {
            let (rows, columns) = block(cx, row, column);
            edit(cx, Edit::Set { rows, columns, value: String::new() }, |_, _| ())
        })
        .can(has_cells_or_is_scripted);
    commands.handle(fill_down).can(has_cells_or_is_scripted);
    commands
        .handle(|cx: &mut Context<View>, Trim { row, column }| {
            let (rows, columns) = block(cx, row, column);
            edit(cx, Edit::Trim { rows, columns }, report("Trimmed", "cell"))
        })
        .can(has_cells_or_is_scripted);
    commands
        .handle(|cx: &mut Context<View>, ChangeCase { case, row, column }| {
            let (rows, columns) = block(cx, row, column);
            let case = match case {
                Case::Upper => table::Case::Upper,
                Case::Lower => table::Case::Lower,
                Case::Title => table::Case::Title,
            };
            edit(cx, Edit::ChangeCase { rows, columns, case }, |_, _| ())
        })
        .can(has_cells_or_is_scripted);
    commands.handle(replace_all).can(has_cells_or_is_scripted);
}
