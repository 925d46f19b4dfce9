//! Putting cells on the clipboard, and knowing them when they come back.

use super::jobs::compute;
use crate::command::{Commands, Context, Fallible, Hold};
use crate::editor::model::{View, counted, grouped};
use crate::table::limits::MAX_PASTED_CELLS;
use crate::table::{RowSet, Watch, clipboard};

/// Whether copying these cells takes a job. Too many are refused.
pub fn is_slow_to_copy(rows: &RowSet, columns: &[usize]) -> Fallible<bool> {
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
pub fn copy_cells(
    cx: &mut Context<'_, View>,
    (rows, columns): (RowSet, Vec<usize>),
    named: bool,
    then: impl FnOnce(&mut Context<'_, View>) -> Fallible + 'static,
) -> Fallible {
    cx.record_nothing();
    cx.hold_keys(Hold::All);
    let (table, slow) = (cx.table().clone(), is_slow_to_copy(&rows, &columns)?);
    let work = move |watch: &dyn Watch| {
        let names = columns.iter().map(|column| table.column_name(*column).to_owned()).collect();
        let mut lines: Vec<Vec<String>> = if named { vec![names] } else { Vec::new() };
        table.scan(&rows, watch, |_, row| {
            lines.push(columns.iter().map(|column| row.cell(*column).into_owned()).collect());
            Ok(())
        })?;
        Ok(clipboard::format(lines))
    };
    compute(cx, "Copying", slow, work, |cx, text| {
        write_clipboard(cx.commands, text);
        then(cx)
    })
}

/// The cells that were copied last, if they have a CRLF in them.
struct Copied(Option<String>);

/// Puts cells on the clipboard, so that [`as_copied`] knows them.
pub fn write_clipboard(commands: &mut Commands, text: String) {
    commands.provide(Copied(text.contains("\r\n").then(|| text.clone())));
    commands.clipboard().write(text);
}

/// Pasted text as it was copied here, if it was: on its way back, each CRLF becomes an LF.
pub fn as_copied(commands: &Commands, text: String) -> String {
    let copied = commands.service::<Copied>().and_then(|it| it.0.as_ref());
    copied.filter(|copied| copied.replace("\r\n", "\n") == text).cloned().unwrap_or(text)
}
