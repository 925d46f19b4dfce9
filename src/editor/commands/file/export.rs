//! Writing the visible rows and columns in other formats.

use std::io::Write;

use crate::command::{Kind, Param, Route};
use crate::editor::prelude::*;
use crate::table::Compression;
use crate::table::export::{self, Excerpt};

pub struct ExportFormat(export::Format);

impl Param for ExportFormat {
    fn kind() -> Kind {
        Kind::Choice(export::Format::ALL.iter().map(|format| format.name().to_owned()).collect())
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        export::Format::from_name(text).map(Self).map_err(|error| error.to_string())
    }

    fn to_text(&self) -> String {
        self.0.name().to_owned()
    }
}

crate::command! {
    /// Writes the visible rows and columns to a file of another format. Every cell stays text,
    /// unless it is typed.
    pub struct Export("file.export", "Export")
        .icon("file-output").menu("File", 2).tag(READS)
        .alias("save as excel, save as xlsx, save as json, convert to json, convert to excel")
        .alias("markdown, workbook, parquet, download, save filtered rows, save visible rows")
        .irreversible() {
        /// The file to write, ending in .csv, .tsv, .json, .jsonl, .ron, .md, .xlsx or .parquet.
        path: Destination<true>,
        /// The format; the one that the file's extension stands for by default.
        format: Option<ExportFormat>,
        /// Whether xlsx and Parquet get numbers and dates, in each column where that changes no cell.
        typed: Option<bool>,
    }
}

fn export(
    cx: &mut Context<'_, View>,
    Export { path: Destination(path), format, typed }: Export,
) -> Fallible {
    let path = path_to_write(cx, path);
    let to_pipe = is_pipe(cx.commands, &path);
    let (compression, name) = (Compression::of_name(&path), path.to_string_lossy());
    let format = match format {
        Some(format) => format.0,
        None if to_pipe => export::Format::Csv,
        None => export::Format::from_path(Compression::strip(&name).as_ref())?,
    };
    let is_typed = typed.unwrap_or(false);
    if is_typed && !format.has_types() {
        return Err(format!("Only xlsx and parquet can be typed, and not {}", format.name()).into());
    }
    keep_original(cx.table(), &path)?;
    let output = Output::to(cx.commands, &path, None)?;
    let (table, rows, columns) = (cx.table().clone(), cx.rows().clone(), cx.columns().to_vec());
    let done = format!("Exported {} to {}", counted(rows.len(), "row"), path.display());
    cx.spawn(
        format!("Exporting {}", file_name(&path)),
        move |progress| {
            let excerpt = Excerpt { table: &table, rows: &rows, columns: &columns };
            let notice = excerpt.notice(progress)?;
            let typing =
                if is_typed { excerpt.typed(format, progress)? } else { excerpt.untyped() };
            let write = |out: &mut dyn Write| excerpt.write_as(format, &typing, out, progress);
            let written =
                output.write(progress, |out| Compression::pack(compression, out, write))?;
            Ok((written, [notice, typing.notice]))
        },
        |cx, (written, notices)| {
            written.keep(cx.commands);
            let id = cx.document();
            cx.commands.document_mut(id).is_exported = true;
            cx.commands.notify(Level::Info, done);
            for notice in notices.into_iter().flatten() {
                cx.commands.notify(Level::Warning, notice);
            }
            Ok(())
        },
    )
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(export);
}
