//! `rowcall info` and `rowcall validate`.

use std::fmt::Write;
use std::path::Path;

use super::{Exit, complain, print};
use crate::command::Fallible;
use crate::editor::commands::file::open::read_pipe;
use crate::editor::commands::query::describe;
use crate::editor::model::{PIPE, counted, place_of_problem};
use crate::editor::run::notices;
use crate::table::schema::{self, Schema};
use crate::table::{Overrides, Table, Unwatched};

pub fn read(file: &Path, overrides: &Overrides) -> Fallible<Table> {
    let table = if file == Path::new(PIPE) {
        read_pipe(overrides)
    } else {
        Table::open(file, overrides, &Unwatched)
    }?;
    notices(&table).for_each(|text| complain(&format!("{}: warning: {text}", file.display())));
    Ok(table)
}

pub fn info(file: &Path, overrides: &Overrides) -> Fallible<Exit> {
    let info = describe(&read(file, overrides)?);
    print(&format!("{info:#}\n"))
}

pub fn validate(
    file: &Path,
    schema: Option<&Path>,
    json: bool,
    overrides: &Overrides,
) -> Fallible<Exit> {
    let schema = schema.map(Schema::load).transpose()?;
    let problems = schema::validate(&read(file, overrides)?, schema.as_ref(), &Unwatched)?;
    let (name, mut text) = (file.display(), String::new());
    if json {
        writeln!(text, "{:#}", problems.to_json())?;
    } else {
        for problem in problems.list() {
            writeln!(
                text,
                "{name}: {}: {}: {}",
                place_of_problem(problem),
                problem.kind.name(),
                problem.message
            )?;
        }
        writeln!(
            text,
            "{name}: {}",
            if problems.is_empty() {
                "valid".to_owned()
            } else {
                counted(problems.total(), "problem")
            }
        )?;
    }
    print(&text)?;
    if problems.total() > problems.list().len() {
        complain(&format!(
            "{name}: only the first {} are listed",
            counted(problems.list().len(), "problem")
        ));
    }
    Ok(if problems.is_empty() { Exit::Success } else { Exit::Failure })
}
