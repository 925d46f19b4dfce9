//! Copy, Cut, Paste and Delete in the grid, in the form that spreadsheets exchange.

use std::time::Duration;

use super::cells::Clear;
use super::params::{Columns, Row, Rows, chosen_columns};
use super::rows::DeleteRows;
use super::view::{Grid, Place, Selection, Span, View};
use super::wording::{counted, grouped};
use super::work::{self, EDITS, READS, edit, has_cells, in_view, instead, like};
use crate::command::standard::{Copy, Cut, Delete, Paste};
use crate::command::{CanExecute, Commands, Context, Fallible, Invocation, Level};
use crate::table::export::{Excerpt, Format};
use crate::table::limits::MAX_PASTED_CELLS;
use crate::table::{Edit, RowSet, Watch, clipboard};

crate::command! {
    /// Pastes tab-separated text from a cell on, adding rows and columns where it has to. One
    /// value fills the whole selection.
    pub struct PasteCells("cells.paste", "Paste Cells").hidden().tag(EDITS) {
        /// The text.
        text: String,
        /// The row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Copies the selected rows whole.
    struct CopyRows("rows.copy", "Copy Rows").alias("yank").alias("copy line")
        .tag(READS).transient() {}

    /// Copies the selected rows whole, and deletes them.
    struct CutRows("rows.cut", "Cut Rows").alias("cut line").tag(EDITS).transient() {}

    /// Pastes rows that were copied whole as new rows, and anything else over the cells at the
    /// cursor.
    struct Put("rows.put", "Paste as New Rows")
        .menu("Rows", 1).alias("insert copied put").alias("insert cut cells")
        .alias("paste special shift cells down").tag(EDITS) {
        /// Whether they go above the cursor's row, and not below it.
        above: bool = false,
        /// What to paste in place of the clipboard's contents.
        text: Option<String>,
        /// The row to go by; the cursor's by default.
        row: Option<Row>,
    }

    /// Copies the selection with its header, as a Markdown table.
    struct CopyMarkdown("edit.copy_markdown", "Copy as Markdown")
        .menu("Edit", 1).context("grid", 5).alias("md github")
        .tag(READS).transient() {}

    /// Copies the selection as a JSON list of objects.
    struct CopyJson("edit.copy_json", "Copy as JSON")
        .icon("braces").menu("Edit", 1).context("grid", 5).tag(READS).transient() {}
}

fn is_slow(rows: &RowSet, columns: &[usize]) -> Fallible<bool> {
    match rows.len().saturating_mul(columns.len()) {
        cells if cells > MAX_PASTED_CELLS => {
            let most = grouped(MAX_PASTED_CELLS);
            Err(format!(
                "{} are too many for the clipboard, which takes {most}. Export them instead",
                counted(cells, "cell")
            )
            .into())
        }
        cells => Ok(cells > 20_000),
    }
}

/// Copies cells, with their columns' names if `named`, and then calls `then`.
pub fn copy(
    cx: &mut Context<'_, View>,
    (rows, columns): (RowSet, Vec<usize>),
    named: bool,
    then: impl FnOnce(&mut Context<'_, View>) -> Fallible + 'static,
) -> Fallible {
    cx.record_nothing();
    let (table, slow) = (cx.table.clone(), is_slow(&rows, &columns)?);
    let work = move |watch: &dyn Watch| {
        let names = columns.iter().map(|column| table.column_name(*column).to_owned()).collect();
        let mut lines: Vec<Vec<String>> = if named { vec![names] } else { Vec::new() };
        table.scan(&rows, watch, |_, row| {
            lines.push(columns.iter().map(|column| row.cell(*column).into_owned()).collect());
            Ok(())
        })?;
        Ok(clipboard::format(lines))
    };
    work::compute(cx, "Copying", slow, work, |cx, text| {
        write(cx.commands, text);
        then(cx)
    })
}

/// The cells that were copied last, if they have a CRLF in them.
struct Copied(Option<String>);

/// Puts cells on the clipboard, so that [`as_copied`] knows them.
pub fn write(commands: &mut Commands, text: String) {
    commands.provide(Copied(text.contains("\r\n").then(|| text.clone())));
    commands.clipboard().write(text);
}

/// Pasted text as it was copied here, if it was: on its way back, each CRLF becomes an LF.
pub fn as_copied(commands: &Commands, text: String) -> String {
    let copied = commands.service::<Copied>().and_then(|it| it.0.as_ref());
    copied.filter(|copied| copied.replace("\r\n", "\n") == text).cloned().unwrap_or(text)
}

fn selection(view: &View) -> (RowSet, Vec<usize>) {
    (view.selected_rows(), view.selected_columns().to_vec())
}

/// The selected rows with their hidden cells too, which would otherwise be lost in a move.
fn whole_rows(view: &View) -> (RowSet, Vec<usize>) {
    (view.selected_rows(), view.table.all_columns())
}

fn copy_as(cx: &mut Context<'_, View>, format: Format) -> Fallible {
    let (table, rows, columns) =
        (cx.table.clone(), cx.selected_rows(), chosen_columns(cx.commands, cx.target()));
    let (slow, copied) = (is_slow(&rows, &columns)?, counted(rows.len(), "row"));
    let work = move |watch: &dyn Watch| {
        Excerpt { table: &table, rows: &rows, columns: &columns }.to_text(format, watch)
    };
    work::compute(cx, "Copying", slow, work, move |cx, text| {
        cx.commands.clipboard().write(text);
        cx.commands.notify(Level::Info, format!("Copied {copied} as {}", format.name()));
        Ok(())
    })
}

fn paste(cx: &mut Context<'_, View>, PasteCells { text, row, column }: PasteCells) -> Fallible {
    let (rows, columns) = (Rows::or_selected(row, cx), Columns::or_chosen(column, cx));
    let mut cells = clipboard::parse(&text);
    let (height, width) = (cells.len(), cells.iter().map(Vec::len).max().unwrap_or(0));
    if (height, width) == (1, 1) && !rows.is_empty() {
        return edit(cx, Edit::Set { rows, columns, value: cells.concat().concat() }, |_, _| ());
    }
    // A row that was copied once fills all the selected rows, as in a spreadsheet.
    if height == 1 && rows.len().saturating_mul(width) <= MAX_PASTED_CELLS {
        cells = vec![cells.concat(); rows.len().max(1)];
    }
    let top = rows.first().map_or(0, |row| cx.rows.rank(row));
    let left = columns.first().map_or(0, |column| cx.column_rank(*column));
    let height = cells.len();
    let rows = cx.rows.slice(top..top + height);
    let columns = cx.columns.iter().copied().skip(left).take(width).collect();
    edit(cx, Edit::Paste { rows, columns, cells }, move |cx, _| {
        let (cursor, corner): (Place, Place) =
            (cx.nth(top, left), cx.nth(top + height - 1, left + width - 1));
        cx.selection = Selection { cursor, corner, span: Span::Cells };
    })
}

/// Copies cells, and then runs `remove` on the selection, unless that has changed meanwhile.
fn cut(cx: &mut Context<'_, View>, cells: (RowSet, Vec<usize>), remove: Invocation) -> Fallible {
    let before = (cx.selection, cx.revision);
    copy(cx, cells, false, move |cx| match (cx.selection, cx.revision) == before {
        true => cx.forward(remove),
        false => Err("The selection changed meanwhile, so the cells were only copied".into()),
    })
}

/// The Paste as New Rows that waits for the clipboard, which answers with a plain Paste.
struct Waiting(Option<(Invocation, Duration)>);

fn put(cx: &mut Context<'_, View>, Put { above, text, row }: Put) -> Fallible {
    let Some(text) = text.or_else(|| cx.commands.clipboard().read()) else {
        cx.record_nothing();
        cx.commands.provide(Waiting(Some((cx.invocation(), cx.commands.now()))));
        return Ok(());
    };
    let text = as_copied(cx.commands, text);
    let cells = clipboard::parse(&text);
    let fits = |columns: &Vec<usize>| cells.iter().all(|row| row.len() == columns.len());
    let Some(columns) = [cx.table.all_columns(), cx.columns.clone()].into_iter().find(fits) else {
        return instead(cx, Invocation::of::<PasteCells>().with("text", text));
    };
    let row = row.map(|row| row.0).or(cx.has_cells().then_some(cx.cursor().row));
    let (at, count) =
        (row.map_or(cx.table.row_count(), |row| row + usize::from(!above)), cells.len());
    cx.record_as(Put { above, text: Some(text), row: row.map(Row) });
    let table = cx.table.clone();
    let work = move |watch: &dyn Watch| {
        let paste = Edit::Paste { rows: RowSet::range(at..at + count), columns, cells };
        table.apply(&Edit::InsertRows { at, count }, watch)?.apply(&paste, watch)
    };
    work::compute(cx, "Pasting", count > 1000, work, move |cx, table| {
        let place = Place { row: at, ..cx.cursor() };
        work::commit(cx, table, |cx| cx.go(place));
        Ok(())
    })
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
    match paste.text.or_else(|| cx.commands.clipboard().read()) {
        Some(text) => {
            let text = as_copied(cx.commands, text);
            cx.forward(put.unwrap_or_else(Invocation::of::<PasteCells>).with("text", text))
        }
        None => Ok(()),
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(paste);
    commands.handle(put);
    commands
        .handle(|cx: &mut Context<View>, _: CopyRows| copy(cx, whole_rows(cx), false, |_| Ok(())))
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<View>, _: CutRows| {
            cut(cx, whole_rows(cx), Invocation::of::<DeleteRows>())
        })
        .can(has_cells);
    commands
        .handle(|cx: &mut Context<Grid>, _: Copy| {
            in_view(cx, |cx| copy(cx, selection(cx), false, |_| Ok(())))
        })
        .can(|grid| {
            CanExecute::when(
                grid.nearest().is_some_and(View::has_cells),
                "There are no cells to copy",
            )
        });
    commands
        .handle(|cx: &mut Context<Grid>, _: Cut| {
            in_view(cx, |cx| cut(cx, selection(cx), Invocation::of::<Clear>()))
        })
        .can(like::<Grid, Clear>);
    commands.handle(paste_in_grid).can(like::<Grid, PasteCells>);
    commands
        .handle(|cx: &mut Context<Grid>, _: Delete| instead(cx, Invocation::of::<Clear>()))
        .can(like::<Grid, Clear>);
    commands
        .handle(|cx: &mut Context<View>, _: CopyMarkdown| copy_as(cx, Format::Markdown))
        .can(has_cells);
    commands.handle(|cx: &mut Context<View>, _: CopyJson| copy_as(cx, Format::Json)).can(has_cells);
}
