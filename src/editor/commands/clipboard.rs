//! Copy, Cut, Paste and Delete in the grid, in the form that spreadsheets exchange.

use std::time::Duration;

use super::cells::ClearCells;
use super::rows::DeleteRows;
use crate::command::Hold;
use crate::command::standard::{Copy, Cut, Delete, Paste};
use crate::editor::prelude::*;
use crate::table::export::{Excerpt, Format};
use crate::table::limits::MAX_PASTED_CELLS;
use crate::table::{Edit, RowSet, Watch, clipboard};

crate::command! {
    /// Pastes tab-separated text from a cell on, adding rows and columns where it has to. One
    /// value fills the whole selection.
    pub struct PasteCells("cells.paste", "Paste Cells").hidden() {
        /// The text.
        text: String,
        /// The row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Copies the selected rows whole.
    struct CopyRows("rows.copy", "Copy Rows").alias("yank").alias("copy line")
        .tag(READS).transient().count("count") {
        /// How many visible rows, from the first selected one on, as far as there are any.
        count: Option<usize>,
    }

    /// Copies the selected rows whole, and deletes them.
    struct CutRows("rows.cut", "Cut Rows").alias("cut line").tag(OCCUPIES).transient().count("count") {
        /// How many visible rows, from the first selected one on, as far as there are any.
        count: Option<usize>,
    }

    /// Pastes rows that were copied whole as new rows, and anything else over the cells at the
    /// cursor.
    struct PasteAsRows("rows.put", "Paste as New Rows")
        .menu("Rows", 1).alias("insert copied put").alias("insert cut cells")
        .alias("paste special shift cells down").count("count") {
        /// Whether they go above the cursor's row, and not below it.
        above: bool = false,
        /// What to paste in place of the clipboard's contents.
        text: Option<String>,
        /// The row to go by; the cursor's by default.
        row: Option<RowNumber>,
        /// How many copies of the rows.
        count: usize = 1,
    }

    /// Copies the selection with its header, as a Markdown table.
    struct CopyMarkdown("edit.copy_markdown", "Copy as Markdown")
        .menu("Edit", 1).context("grid", 5).alias("md github")
        .tag(READS).transient() {}

    /// Copies the selection as a JSON list of objects.
    struct CopyJson("edit.copy_json", "Copy as JSON")
        .icon("braces").menu("Edit", 1).context("grid", 5).tag(READS).transient() {}
}

fn selection(view: &View) -> (RowSet, Vec<usize>) {
    (view.selected_rows(), view.selected_columns().to_vec())
}

/// The selected rows with their hidden cells too, which would otherwise be lost in a move.
fn whole_rows(view: &View, count: Option<usize>) -> Fallible<(RowSet, Vec<usize>)> {
    let selected = view.selected_rows();
    let rows = match count.zip(selected.first().map(|row| view.rows().rank(row))) {
        Some((0, _)) => return Err("`count` must be at least 1".into()),
        Some((count, from)) => view.rows().slice(from..from + count.min(view.rows().len() - from)),
        None => selected,
    };
    Ok((rows, view.table().all_columns()))
}

fn copy_as(cx: &mut Context<'_, View>, format: Format) -> Fallible {
    let (table, rows, columns) =
        (cx.table().clone(), cx.selected_rows(), chosen_columns(cx.commands, cx.target()));
    let (slow, copied) = (is_slow_to_copy(&rows, &columns)?, counted(rows.len(), "row"));
    let work = move |watch: &dyn Watch| {
        Excerpt { table: &table, rows: &rows, columns: &columns }.to_text(format, watch)
    };
    cx.hold_keys(Hold::All);
    compute(cx, "Copying", slow, work, move |cx, text| {
        cx.commands.clipboard().write(text);
        cx.commands.notify(Level::Info, format!("Copied {copied} as {}", format.name()));
        Ok(())
    })
}

fn paste(
    cx: &Query<'_, View>,
    PasteCells { text, row, column }: &mut PasteCells,
) -> Fallible<Plan> {
    let (rows, columns) = (Rows::or_selected(row, cx), Columns::or_chosen(column, cx));
    let mut cells = clipboard::parse(text);
    let (height, width) = (cells.len(), cells.iter().map(Vec::len).max().unwrap_or(0));
    if (height, width) == (1, 1) && !rows.is_empty() {
        return Ok(Plan::of(Edit::Set { rows, columns, value: cells.concat().concat() }));
    }
    // A row that was copied once fills all the selected rows, as in a spreadsheet.
    if height == 1 && rows.len().saturating_mul(width) <= MAX_PASTED_CELLS {
        cells = vec![cells.concat(); rows.len().max(1)];
    }
    let top = rows.first().map_or(0, |row| cx.rows().rank(row));
    let left = columns.first().map_or(0, |column| cx.column_rank(*column));
    let height = cells.len();
    let rows = cx.rows().slice(top..top + height);
    let columns = cx.columns().iter().copied().skip(left).take(width).collect();
    Ok(Plan::of(Edit::Paste { rows, columns, cells }).placing(move |cx, _| {
        let (cursor, corner) = (cx.nth(top, left), cx.nth(top + height - 1, left + width - 1));
        cx.mark(Selection { cursor, corner, span: Span::Cells });
    }))
}

/// Copies cells, and then runs `remove` on the selection, unless that has changed meanwhile.
fn cut(cx: &mut Context<'_, View>, cells: (RowSet, Vec<usize>), remove: Invocation) -> Fallible {
    let before = (cx.selection(), cx.revision());
    copy_cells(cx, cells, false, move |cx| match (cx.selection(), cx.revision()) == before {
        true => cx.forward(remove),
        false => Err("The selection changed meanwhile, so the cells were only copied".into()),
    })
}

/// The Paste as New Rows that waits for the clipboard, which answers with a plain Paste.
struct Waiting(Option<(Invocation, Duration)>);

fn put_clipboard(cx: &mut Context<'_, View>) -> Fallible {
    if cx.caller() == Caller::Script && cx.commands.has_window() {
        return Err("A sent command cannot read the clipboard; give `text`".into());
    }
    let Some(text) = cx.commands.clipboard().read() else {
        cx.record_nothing();
        cx.commands.provide(Waiting(Some((cx.invocation(), cx.commands.now()))));
        return Ok(());
    };
    run_instead(cx, invocation!(PasteAsRows { text: Some(text), ..cx.invocation() }))
}

fn paste_as_rows(cx: &Query<'_, View>, it: &mut PasteAsRows) -> Fallible<Plan> {
    let Some(text) = it.text.take() else { return Ok(Plan::instead(put_clipboard)) };
    let text = as_copied(cx.commands, text);
    let cells = clipboard::parse(&text);
    let fits = |columns: &Vec<usize>| cells.iter().all(|row| row.len() == columns.len());
    let Some(columns) = [cx.table().all_columns(), cx.columns().to_vec()].into_iter().find(fits)
    else {
        return Ok(Plan::instead(move |cx| run_instead(cx, invocation!(PasteCells { text }))));
    };
    let row = it.row.as_ref().map(|row| row.index).or(cx.has_cells().then_some(cx.cursor().row));
    let at = row.map_or(cx.table().row_count(), |row| row + usize::from(!it.above));
    (it.text, it.row) = (Some(text), row.map(RowNumber::at));
    let all = it.count.saturating_mul(cells.len().max(1)).saturating_mul(columns.len().max(1));
    if it.count == 0 || (it.count > 1 && all > MAX_PASTED_CELLS) {
        let most = grouped(MAX_PASTED_CELLS);
        return Err(format!("`count` must be at least 1, and make at most {most} cells").into());
    }
    let cells: Vec<_> = std::iter::repeat_n(cells, it.count).flatten().collect();
    let (count, rows) = (cells.len(), RowSet::range(at..at + cells.len()));
    let plan = Plan::of(Edit::InsertRows { at, count }).and(Edit::Paste { rows, columns, cells });
    Ok(plan.placing(move |cx, _| cx.go_to_row(at)))
}

fn paste_in_grid(cx: &mut Context<'_, Grid>, paste: Paste) -> Fallible {
    /// An empty clipboard never answers, and a later Paste is one of its own.
    const PATIENCE: Duration = Duration::from_secs(1);
    cx.record_nothing();
    let now = cx.commands.now();
    let waiting = cx.commands.service_mut::<Waiting>().and_then(|it| it.0.take());
    let put = waiting
        .filter(|(_, since)| paste.text.is_some() && now < *since + PATIENCE)
        .map(|(put, _)| put);
    let text = paste.text.or_else(|| cx.commands.clipboard().read());
    match (text.map(|text| as_copied(cx.commands, text)), put) {
        (None, _) => Ok(()),
        (text, Some(put)) => cx.forward(invocation!(PasteAsRows { text, ..put })),
        (Some(text), None) => cx.forward(invocation!(PasteCells { text })),
    }
}

pub(super) fn install(commands: &mut Commands) {
    handle_edit(commands, paste);
    handle_edit(commands, paste_as_rows);
    commands
        .handle(|cx: &mut Context<View>, CopyRows { count }| {
            copy_cells(cx, whole_rows(cx, count)?, false, |_| Ok(()))
        })
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, CutRows { count }| {
            let cells = whole_rows(cx, count)?;
            let count = count.map(|_| cells.0.len());
            cut(cx, cells, invocation!(DeleteRows { count }))
        })
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<Grid>, _: Copy| {
            in_view(cx, |cx| copy_cells(cx, selection(cx), false, |_| Ok(())))
        })
        .can(|grid| {
            CanExecute::when(
                grid.nearest().is_some_and(View::has_cells),
                "There are no cells to copy",
            )
        });
    commands
        .handle(|cx: &mut Context<Grid>, _: Cut| {
            in_view(cx, |cx| cut(cx, selection(cx), Invocation::of::<ClearCells>()))
        })
        .can(can_run::<Grid, ClearCells>);
    commands.handle(paste_in_grid).can(can_run::<Grid, PasteCells>);
    commands
        .handle(|cx: &mut Context<Grid>, _: Delete| run_instead(cx, Invocation::of::<ClearCells>()))
        .can(can_run::<Grid, ClearCells>);
    commands
        .handle(|cx: &mut Context<View>, _: CopyMarkdown| copy_as(cx, Format::Markdown))
        .can(has_cells);
    commands.handle(|cx: &mut Context<View>, _: CopyJson| copy_as(cx, Format::Json)).can(has_cells);
}
