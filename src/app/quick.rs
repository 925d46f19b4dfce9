//! What quick open finds: tabs, recent files, the tables of a folder, columns and rows.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::command::standard::{Focus, QuickOpen};
use crate::command::{Param, Route};
use crate::editor::commands::cursor::Goto;
use crate::editor::commands::file::open::Open;
use crate::editor::prelude::*;
use crate::surface::{self, Findings, Found, Source};

/// The extensions of the files that a folder's list has.
const TABLES: [&str; 15] = [
    "csv", "tsv", "tab", "psv", "gz", "zst", "xlsx", "xlsm", "xlsb", "xls", "ods", "json", "jsonl",
    "ndjson", "parquet",
];
/// How many of a folder's entries are read between two parts of the answer.
const PART: usize = 500;

fn folder_of(path: &Path) -> String {
    path.parent().map(|folder| folder.display().to_string()).unwrap_or_default()
}

fn file(path: PathBuf, icon: &'static str) -> Found {
    let (name, folder) = (file_name(&path), folder_of(&path));
    Found::new(name, invocation!(Open { path })).detail(folder).icon(icon)
}

fn open_files(commands: &Commands) -> HashSet<PathBuf> {
    let documents = commands.workspace().documents.values();
    documents.filter_map(|it| it.path().or(it.source())).map(Path::to_owned).collect()
}

/// The tabs. The active one is last, so that Enter alone goes to another.
fn tabs(_: &str, route: &Route<'_>) -> Fallible<Vec<Found>> {
    let commands = route.commands;
    let mut views: Vec<_> = commands.scopes::<View>().collect();
    views.sort_by_key(|(scope, _)| commands.workspace().active == Some(*scope));
    let tab = |(scope, view): (ScopeId, &View)| {
        let document = commands.document(view.document());
        let folder = document.path().or(document.source()).map(folder_of).unwrap_or_default();
        Found::new(&document.name, Invocation::of::<Focus>().at(scope)).detail(folder).icon("table")
    };
    Ok(views.into_iter().map(tab).collect())
}

fn recent_files(_: &str, route: &Route<'_>) -> Fallible<Vec<Found>> {
    let (recent, open) = (&route.commands.workspace().recent_files, open_files(route.commands));
    Ok(recent.iter().filter(|it| !open.contains(*it)).map(|it| file(it.clone(), "clock")).collect())
}

/// The tables beside the active one, or else in the working folder.
fn folder(commands: &Commands) -> impl FnOnce(&Findings) -> Fallible + Send + use<> {
    let document =
        commands.find_view(WhichTable::Active).map(|it| commands.document(it.1.document()));
    let beside = document.and_then(|it| it.path().or(it.source())?.parent()).map(Path::to_owned);
    let open = open_files(commands);
    move |findings| {
        let folder = beside.map_or_else(std::env::current_dir, Ok)?;
        let failed = |error| format!("Cannot list {}: {error}", folder.display());
        let mut entries = std::fs::read_dir(&folder).map_err(failed)?.flatten().peekable();
        let is_table = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default();
            TABLES.iter().any(|it| extension.eq_ignore_ascii_case(it)) && path.is_file()
        };
        while entries.peek().is_some() {
            let paths = entries.by_ref().take(PART).map(|entry| entry.path());
            let mut paths: Vec<_> = paths.filter(|it| is_table(it) && !open.contains(it)).collect();
            paths.sort();
            findings.add(paths.into_iter().map(|path| file(path, "file")))?;
        }
        Ok(())
    }
}

fn columns(_: &str, route: &Route<'_>) -> Fallible<Vec<Found>> {
    let view = route.nearest::<View>().ok_or("Open a table to go to a column.")?;
    let entry = |column: &usize| {
        let goto = invocation!(Goto { column: Some(Column::numbered(*column)) });
        let name = name_or_number(view.table(), *column);
        Found::new(name, goto).detail(by_number(*column)).icon("columns-3")
    };
    Ok(view.columns().iter().map(entry).collect())
}

fn row(typed: &str, route: &Route<'_>) -> Fallible<Vec<Found>> {
    let view = route.nearest::<View>().ok_or("Open a table to go to a row.")?;
    if typed.is_empty() {
        let last = grouped(view.table().row_count());
        return Err(format!("Type a row's number up to {last}, or `last`.").into());
    }
    let row = <RowNumber>::parse(typed, route)?;
    let title = format!("Go to row {}", grouped(row.index + 1));
    let cells = view.table().row(row.index)?;
    let start = view.columns().iter().take(8).map(|column| cells.preview(*column, 40).0);
    let detail = start.collect::<Vec<_>>().join(", ");
    Ok(vec![Found::new(title, invocation!(Goto { row: Some(row) })).detail(detail).icon("locate")])
}

pub fn install(commands: &mut Commands) {
    for source in [
        Source::new("Tabs", tabs),
        Source::new("recent files", recent_files),
        Source::slow("tables in this folder", |_, route| folder(route.commands)),
        Source::new("Columns", columns).prefix('@'),
        Source::new("A row, by its number", row).prefix(':').unfiltered(),
    ] {
        surface::add_source(commands, source);
    }
    commands.amend::<QuickOpen>(|it| it.menu("File", 0));
}
