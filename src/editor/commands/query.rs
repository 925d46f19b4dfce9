//! Commands that return what a table holds, for scripts to read.

use serde_json::{Value, json};

use crate::editor::prelude::*;
use crate::table::{self, NO_QUOTE, Table, Watch, detect};

/// The most cells, and the most bytes of text, that one answer holds.
const MOST: (usize, usize) = (1_000_000, 256 << 20);

crate::command! {
    /// Returns the text of cells: a list of rows, each a list of strings.
    struct GetCells("cells.get", "Get Cells")
        .hidden().read_only().tag(READS).rerun(Rerun::Alongside) {
        /// The row, `3-7` or `all`; the selected rows by default.
        row: Option<Rows>,
        /// The column, several with commas, or `*`; the selected columns by default.
        column: Option<Columns>,
    }

    /// Returns what `rowcall info` prints of the table, and its `path`, `dirty` and `visible_rows`.
    pub struct TableInfo("table.info", "Get Table Information").hidden().read_only().tag(READS) {}
}

/// How a table is read, and its size.
pub fn describe(table: &Table) -> Value {
    let (dialect, import) = (table.dialect(), table.import());
    let mut info = json!({
        "format": import.name(),
        "encoding": dialect.encoding.name(),
        "bom": dialect.bom,
        "delimiter": char::from(dialect.delimiter),
        "quote": (dialect.quote != NO_QUOTE).then_some(char::from(dialect.quote)),
        "escape": detect::escape_name(dialect.escape),
        "spacing": detect::spacing_name(dialect.spacing),
        "header_row": dialect.header_row,
        "line_end": detect::line_end_name(dialect.line_end),
        "columns": table.column_names(),
        "rows": table.row_count(),
    });
    if let Some(compression) = import.compression {
        info["compression"] = compression.name().into();
    }
    if let Some(sheet) = import.sheets.get(import.sheet) {
        info["sheet"] = sheet.name.as_str().into();
        info["sheets"] = import.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    }
    info
}

fn get_cells(cx: &mut Context<'_, View>, GetCells { mut row, mut column }: GetCells) -> Fallible {
    let (rows, columns) =
        (Rows::or_selected(&mut row, cx), Columns::or_chosen(&mut column, &cx.query()));
    let too_many =
        |what: String| format!("One answer holds up to {what}. Ask for fewer, or export");
    let cells = rows.len().saturating_mul(columns.len());
    if cells > MOST.0 {
        return Err(too_many(counted(MOST.0, "cell")).into());
    }
    let table = cx.table().clone();
    let work = move |watch: &dyn Watch| {
        let (mut lines, mut bytes) = (Vec::<Vec<String>>::new(), 0);
        table.scan(&rows, watch, |_, row| {
            let line: Vec<String> = columns.iter().map(|at| row.cell(*at).into_owned()).collect();
            bytes += line.iter().map(String::len).sum::<usize>();
            if bytes > MOST.1 {
                return Err(table::Error::Refused(too_many(format!("{} MiB", MOST.1 >> 20))));
            }
            lines.push(line);
            Ok(())
        })?;
        Ok(lines)
    };
    let slow = cells > 100 && is_slow(cx.table());
    compute(cx, "Reading cells", slow, work, |cx, lines| cx.reply(lines))
}

fn table_info(cx: &mut Context<'_, View>, _: TableInfo) -> Fallible {
    let (id, mut info) = (cx.document(), describe(cx.table()));
    let path = cx.commands.document(id).path().map(std::path::absolute).transpose()?;
    info["path"] = json!(path.as_deref().map(std::path::Path::to_string_lossy));
    info["dirty"] = cx.commands.is_unsaved(id).into();
    info["visible_rows"] = cx.rows().len().into();
    cx.reply(info)
}

/// Between a macro's steps, the table is in a state that may yet be taken back.
fn is_settled(view: &Query<'_, View>) -> CanExecute {
    let is_between = view.commands.is_playing_macro() && view.caller() != Caller::Macro;
    CanExecute::when(!is_between, "A macro is playing")
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(get_cells).can(is_settled);
    commands.handle(table_info).can(is_settled);
}
