//! How arguments, labels and messages name a column.

use std::collections::HashMap;

use crate::table::Table;

/// Stands for every column.
pub const EVERY: &str = "*";

/// The column that `#3` stands for, whether or not there is one.
pub fn column_number(text: &str) -> Option<usize> {
    text.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)
}

/// `#3` for the third column.
pub fn by_number(column: usize) -> String {
    format!("#{}", column + 1)
}

/// A column's header, unless that would not tell it apart: then its number.
pub fn reference(table: &Table, column: usize) -> String {
    references(table, &[column]).concat()
}

/// The [`reference`] of each column.
pub fn references(table: &Table, columns: &[usize]) -> Vec<String> {
    let mut uses: HashMap<&str, usize> =
        columns.iter().map(|it| (table.column_name(*it), 0)).collect();
    for name in table.column_names() {
        uses.entry(name).and_modify(|count| *count += 1);
    }
    let is_clear = |name: &str| {
        !name.trim().is_empty() && name != EVERY && column_number(name).is_none() && uses[name] < 2
    };
    let named = |column: &usize| match table.column_name(*column) {
        name if is_clear(name) => name.to_owned(),
        _ => by_number(*column),
    };
    columns.iter().map(named).collect()
}

/// What a column is called on screen: its name, or its number if that is blank.
pub fn name_or_number(table: &Table, column: usize) -> String {
    match table.column_name(column) {
        name if name.trim().is_empty() => by_number(column),
        name => name.to_owned(),
    }
}
