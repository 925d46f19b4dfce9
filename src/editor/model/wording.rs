//! Numbers and places as messages write them.

use crate::table::Unreadable;
use crate::table::schema::Problem;

/// `1,234,567`.
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row`, `2 rows`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Says how many cells could not be read, what became of them, and that the first is in `row`.
pub fn unreadable(cells: &Unreadable, fate: &str, row: &str) -> String {
    let Unreadable { column, scale, count, text, .. } = cells;
    let (is, was, first) =
        if *count == 1 { ("is", "was", ":") } else { ("are", "were", ". The first is") };
    format!(
        "{} in column {column} {is} not {} and {was} {fate}{first} \"{text}\", in row {row}",
        counted(*count, "cell"),
        scale.noun()
    )
}

/// `Row 3, column 2`, or as much of that as a problem has.
pub fn place_of_problem(problem: &Problem) -> String {
    match (problem.row, problem.column) {
        (Some(row), Some(column)) => format!("Row {}, column {}", row + 1, column + 1),
        (Some(row), None) => format!("Row {}", row + 1),
        (None, Some(column)) => format!("Header, column {}", column + 1),
        (None, None) => "Table".to_owned(),
    }
}
