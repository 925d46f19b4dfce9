//! The manual's list of functions, with what each example gives when it is run.

use std::fmt::Write;

use super::functions::{self, Body, Function, SECTIONS};
use crate::table::model::{OnError, Table};
use crate::table::support::{Result, RowSet, Unwatched};

/// The cells of the column `n`, which the examples for groups work on.
const NUMBERS: [&str; 4] = ["4", "1", "10", "1"];

fn is_total(function: &Function) -> bool {
    matches!(function.body, Body::Total(_))
}

fn result(function: &Function) -> Result<String> {
    let table = Table::from_rows(&["n"], NUMBERS.map(|number| vec![number]))?;
    if is_total(function) {
        let groups = table.groups(&table.all_rows(), &[], function.example, &Unwatched)?;
        let mut result = String::new();
        groups.drain(&Unwatched, |mut group| {
            result = String::from_utf8_lossy(group.results.part()).into_owned();
            Ok(())
        })?;
        return Ok(result);
    }
    let how = (function.example, OnError::Fail);
    Ok(table.computed(&RowSet::single(0), None, how, &Unwatched)?.texts.get(0)?.into_owned())
}

/// Each function's example, and whether it is of a group.
pub fn examples() -> Vec<(&'static str, bool)> {
    functions::listed().map(|function| (function.example, is_total(function))).collect()
}

/// A table of functions for each heading, in Markdown.
pub fn reference() -> Result<String> {
    let mut page = String::new();
    for (heading, functions) in &SECTIONS {
        let _ = writeln!(page, "\n### {heading}\n");
        if functions.iter().any(is_total) {
            let _ = writeln!(page, "Here the column `n` holds {}.\n", NUMBERS.join(", "));
        }
        page.push_str("| Function | Gives | Example | Result |\n|---|---|---|---|\n");
        for function in *functions {
            let others: String = function.names().skip(1).map(|it| format!(", `{it}`")).collect();
            let (signature, result) = (function.signature(), result(function)?);
            let Function { help, example, .. } = function;
            let _ = writeln!(page, "| `{signature}`{others} | {help} | `{example}` | {result} |");
        }
    }
    Ok(page)
}
