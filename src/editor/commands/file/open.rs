//! New and Open.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::dialect::Reopen;
use super::disk::Reload;
use super::sheet::SwitchSheet;
use crate::command::standard::prompt;
use crate::command::{Hold, Kind, Param, Route, did_you_mean};
use crate::editor::prelude::*;
use crate::table::limits::MAX_PIPED_BYTES;
use crate::table::{self, Overrides, Table};

/// A file that was open lately.
struct RecentFile(PathBuf);

impl Param for RecentFile {
    fn kind() -> Kind {
        Kind::Custom("file")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let names = Self::complete("", route);
        if names.iter().any(|name| name == text) {
            return PathBuf::parse(text, route).map(Self);
        }
        Err(format!("there is no file `{text}`{}", did_you_mean(text, names)))
    }

    fn to_text(&self) -> String {
        self.0.to_text()
    }

    fn complete(_: &str, route: &Route<'_>) -> Vec<String> {
        route.commands.workspace().recent_files.iter().map(PathBuf::to_text).collect()
    }
}

crate::command! {
    /// Starts an empty table.
    pub struct NewFile("file.new", "New")
        .icon("file-plus").menu("File", 0).toolbar(0)
        .alias("create table, new file, blank workbook").transient() {}

    /// Opens a delimited file, which may be compressed, or imports a workbook, JSON, RON or Parquet.
    pub struct Open("file.open", "Open")
        .icon("folder-open").menu("File", 0).toolbar(0).alias("load file, import csv")
        .alias("import excel, import xlsx, import json, import parquet, gzip")
        .transient().rerun(Rerun::Alongside) {
        /// The file.
        path: PathBuf,
        /// The character between cells; detected by default.
        delimiter: Option<DelimiterName>,
        /// The character around quoted cells, or none; detected by default.
        quote: Option<QuoteName>,
        /// The text encoding; detected by default.
        encoding: Option<EncodingName>,
        /// The header's line, from 1, or 0 for none; detected by default.
        header_row: Option<usize>,
        /// How a quote is written inside quotes, double or backslash; detected by default.
        escape: Option<EscapeName>,
        /// The spaces that belong to the delimiter; detected by default.
        spacing: Option<SpacingName>,
        /// The sheet of a workbook, by its name or as #2; the first visible one by default.
        sheet: Option<SheetName>,
    }

    /// Opens one of the files that were open lately.
    struct OpenRecent("file.open_recent", "Open Recent").icon("clock").menu("File", 0).transient() {
        /// The file.
        path: RecentFile,
    }
}

impl Open {
    /// Opens a file, with the parts of its dialect that the user chose.
    pub fn file(path: &Path, overrides: &Overrides) -> Invocation {
        invocation!(Open { path: path.to_owned(), ..Invocation::from(Reopen::from(overrides)) })
    }
}

pub fn read_pipe(overrides: &Overrides) -> table::Result<Table> {
    let mut bytes = Vec::new();
    let failed =
        |source| table::Error::Io { action: "read", path: "standard input".into(), source };
    let mut input = std::io::stdin().lock().take(MAX_PIPED_BYTES as u64 + 1);
    if input.read_to_end(&mut bytes).map_err(failed)? > MAX_PIPED_BYTES {
        return Err(table::Error::Refused(format!(
            "The input is over {} MiB. Write it to a file and open that",
            MAX_PIPED_BYTES >> 20
        )));
    }
    Table::from_bytes(bytes, overrides)
}

/// Asks which sheet is wanted, if the view has the focus and shows one of several unasked.
fn offer_sheets(commands: &mut Commands, scope: ScopeId) {
    let is_open =
        commands.view(scope).and_then(|view| commands.document(view.document()).workbook());
    let is_open = is_open.is_some_and(|it| it.choice.is_none() && it.sheets.len() > 1);
    if is_open && commands.overlay().is_none() && commands.workspace().active == Some(scope) {
        commands.dispatch(prompt(Invocation::of::<SwitchSheet>().at(scope)).by(Caller::Click));
    }
}

fn open(cx: &mut Context<'_, Window>, it: Open) -> Fallible {
    let Open { path, delimiter, quote, encoding, header_row, escape, spacing, sheet } = it;
    let path = path_to_read(cx.commands, path);
    let overrides =
        Overrides::from(Reopen { delimiter, quote, encoding, header_row, escape, spacing, sheet });
    let (is_pipe, name) = (is_pipe(cx.commands, &path), file_name(&path));
    cx.hold_keys(Hold::Vetoed);
    if let Some((view, _)) = cx.commands.find_view(WhichTable::File(&path)) {
        cx.commands.focus(view);
        if overrides == Overrides::default() {
            return Ok(());
        }
        return cx.forward(Invocation::from(Reopen::from(&overrides)).at(view));
    }
    if cx.commands.has_window() && path.is_file() {
        let preview = Table::preview(&path, &overrides)?;
        let (is_partial, asks) = (preview.is_partial(), !cx.caller().is_script());
        let view = add_file(cx.commands, &path, overrides, preview);
        if !is_partial {
            announce(cx.commands, view);
            if asks {
                offer_sheets(cx.commands, view);
            }
            return Ok(());
        }
        // The first rows are on screen while the rest is read.
        return cx.forward_then(Invocation::of::<Reload>().at(view), move |cx, outcome| {
            if cx.commands.view(view).is_some_and(|view| view.table().is_partial()) {
                close_pane(cx.commands, view);
            } else if asks {
                offer_sheets(cx.commands, view);
            }
            Ok(outcome?)
        });
    }
    let source = source_of(cx.commands, &path);
    cx.spawn(
        format!("Opening {name}"),
        move |progress| {
            Ok(if is_pipe {
                read_pipe(&overrides)
            } else {
                Table::open(&source, &overrides, progress)
            }?)
        },
        move |cx, table| {
            // What came through a pipe has no file to go back to.
            let view = match table.stamp() {
                Some(_) => add_file(cx.commands, &path, overrides, table),
                None => open_document(cx.commands, Document::untitled(name, Origin::Pipe, table)),
            };
            announce(cx.commands, view);
            Ok(())
        },
    )
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<Window>, _: NewFile| {
        let documents = &cx.commands.workspace().documents;
        let mut names = (1..).map(|number| format!("Untitled {number}"));
        let name =
            names.find(|name| documents.values().all(|it| it.name != *name)).unwrap_or_default();
        open_document(
            cx.commands,
            Document::untitled(
                name,
                Origin::New,
                Table::blank(&["Column 1", "Column 2", "Column 3"])?,
            ),
        );
        Ok(())
    });
    commands.handle(open);
    commands
        .handle(|cx: &mut Context<Window>, OpenRecent { path }| {
            cx.forward(invocation!(Open { path: path.0 }))
        })
        .can(|window| {
            CanExecute::when(
                !window.commands.workspace().recent_files.is_empty(),
                "No file has been opened yet",
            )
        });
}
