//! `rowcall diff`.

use std::io::{BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;

use super::arguments::Comparing;
use super::inspect::read;
use super::{Exit, complain};
use crate::command::Fallible;
use crate::editor::model::{PIPE, counted};
use crate::editor::params::keys_named;
use crate::table::{self, Diff, Unwatched};

/// Prints Tabular Diff, or JSON. A reader that has seen enough and gone away is no failure.
pub fn show(diff: &Diff, json: bool, color: ColorChoice) -> Fallible {
    let out = std::io::stdout().lock();
    let has_colors = match color {
        ColorChoice::Auto => {
            out.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
        }
        _ => color == ColorChoice::Always,
    };
    let mut out = BufWriter::new(out);
    let written = match json {
        true => diff.write_json(&mut out, &Unwatched),
        false => diff.write_tabular(has_colors, &mut out, &Unwatched),
    };
    match written.and_then(|()| Ok(out.flush()?)) {
        Err(table::Error::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}

fn compare(task: Comparing) -> Fallible<Exit> {
    let Comparing { old, new, key, json, color, dialect } = task;
    if old == Path::new(PIPE) && new == old {
        return Err("only one of OLD and NEW can be standard input".into());
    }
    let names = [&old, &new].map(|file| file.display().to_string());
    let tables = [&read(&old, &dialect.overrides())?, &read(&new, &dialect.overrides())?];
    let keys = keys_named(tables, [&names[0], &names[1]], key.as_deref())?;
    let diff = Diff::between(tables, keys, &Unwatched)?;
    diff.notices().iter().for_each(|text| complain(&format!("warning: {text}")));
    show(&diff, json, color)?;
    let tally = diff.tally();
    let rows = if key.is_some() { tally.rows_moved } else { 0 };
    for (count, noun) in [(rows, "row"), (tally.columns_moved, "column")] {
        if json && count > 0 {
            complain(&format!("warning: {} moved, which is not listed", counted(count, noun)));
        }
    }
    Ok(if diff.is_empty() { Exit::Success } else { Exit::Failure })
}

/// As with `diff(1)`, 1 means that the tables differ, so any trouble is 2.
pub fn diff(task: Comparing) -> Exit {
    compare(task).unwrap_or_else(|error| {
        complain(&error.to_string());
        Exit::Usage
    })
}
