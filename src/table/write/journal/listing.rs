//! Edits as a table to read, for when there is nothing left to apply them to.

use crate::table::model::{Edit, Table};
use crate::table::support::{Result, RowSet};

/// The stretches of rows that are spelt out before the rest is only counted.
const LISTED_RUNS: usize = 50;

/// A line for each edit, and for each pasted cell. Rows and columns are counted from 1.
pub fn list<'a>(edits: impl Iterator<Item = &'a Edit>) -> Result<Table> {
    let mut lines = Vec::new();
    let mut line = |edit: &str, rows: String, columns: &[usize], value: &str| {
        let columns: Vec<_> =
            columns.iter().map(|&column| format!("#{}", number(column))).collect();
        lines.push(vec![edit.to_owned(), rows, columns.join(" "), value.to_owned()]);
    };
    for edit in edits {
        let none = String::new();
        match edit {
            Edit::Set { rows, columns, value } => line("set", spell(rows), columns, value),
            Edit::Paste { rows, columns, cells } => {
                let rows = rows
                    .iter()
                    .map(|row| number(row).to_string())
                    .chain(std::iter::repeat("new".into()));
                for (row, cells) in rows.zip(cells) {
                    for (index, value) in cells.iter().enumerate() {
                        line(
                            "paste",
                            row.clone(),
                            columns.get(index..=index).unwrap_or_default(),
                            value,
                        );
                    }
                }
            }
            Edit::FillDown { rows, columns } => line("fill down", spell(rows), columns, ""),
            Edit::Replace { rows, columns, pattern, with } => {
                line(&format!("replace {}", pattern.as_str()), spell(rows), columns, with);
            }
            Edit::FillSeries { rows, columns, .. } => line("fill series", spell(rows), columns, ""),
            Edit::MergeSpellings { rows, column, into } => {
                line("merge spellings", spell(rows), &[*column], into.as_deref().unwrap_or(""))
            }
            Edit::SortBy { keys, .. } => {
                line("sort", none, &keys.iter().map(|key| key.column).collect::<Vec<_>>(), "")
            }
            Edit::Trim { rows, columns } => line("trim", spell(rows), columns, ""),
            Edit::ChangeCase { rows, columns, case } => {
                line("change case", spell(rows), columns, &word(case))
            }
            Edit::InsertRows { at, count } => {
                line("insert rows", spell(&RowSet::range(*at..at.saturating_add(*count))), &[], "");
            }
            Edit::DuplicateRows { rows } => line("duplicate rows", spell(rows), &[], ""),
            Edit::DeleteRows { rows } => line("delete rows", spell(rows), &[], ""),
            Edit::MoveRows { rows, to } => {
                line("move rows", spell(rows), &[], &format!("to {}", number(*to)))
            }
            Edit::Sort { column, order, .. } => line("sort", none, &[*column], &word(order)),
            Edit::Dedupe { rows, columns, .. } => {
                line("remove duplicates", spell(rows), columns, "")
            }
            Edit::RemoveEmptyRows { rows } => line("remove empty rows", spell(rows), &[], ""),
            Edit::Join(joined) => line("join", none, &[], &joined.other),
            Edit::Append(appended) => {
                appended.tables.iter().for_each(|(name, _)| line("append", none.clone(), &[], name))
            }
            Edit::InsertColumn { at, name } => line("insert column", none, &[*at], name),
            Edit::RenameColumn { column, name } => line("rename column", none, &[*column], name),
            Edit::DeleteColumns { columns } => line("delete columns", none, columns, ""),
            Edit::MoveColumn { column, to } => {
                line("move column", none, &[*column], &format!("to #{}", number(*to)))
            }
            Edit::SplitColumn { column, separator, .. } => {
                line("split column", none, &[*column], separator)
            }
            Edit::MergeColumns { columns, separator } => {
                line("merge columns", none, columns, separator)
            }
            Edit::ComputeColumn { rows, name, expression, .. } => {
                line(&format!("compute column {name}"), spell(rows), &[], expression)
            }
            Edit::ComputeCells { rows, columns, expression, .. } => {
                line("compute", spell(rows), columns, expression)
            }
            Edit::Convert { dialect, .. } => line("convert", none, &[], dialect.encoding.name()),
        }
    }
    Table::from_rows(&["edit", "row", "column", "value"], lines)
}

fn number(position: usize) -> usize {
    position.saturating_add(1)
}

fn word(choice: &impl std::fmt::Debug) -> String {
    format!("{choice:?}").to_lowercase()
}

fn spell(rows: &RowSet) -> String {
    let run = |run: std::ops::Range<usize>| match run.len() {
        1 => run.end.to_string(),
        _ => format!("{}-{}", run.start + 1, run.end),
    };
    let mut runs: Vec<_> = rows.runs().take(LISTED_RUNS + 1).map(run).collect();
    if let Some(last) = runs.get_mut(LISTED_RUNS) {
        *last = format!("… ({} rows in all)", rows.len());
    }
    runs.join(" ")
}
