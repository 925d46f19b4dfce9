//! Writing the visible rows and columns in other formats.

use super::save::Destination;
use super::{is_pipe, refuse_if_open, write_to_pipe};
use crate::command::{Commands, Context, Fallible, Kind, Level, Param, Route};
use crate::editor::document::file_name;
use crate::editor::view::View;
use crate::editor::wording::counted;
use crate::editor::work::READS;
use crate::table::export::{self, Excerpt};

pub struct Format(export::Format);

impl Param for Format {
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
    /// Writes the visible rows and columns to a file of another format. Every cell stays text.
    pub struct Export("file.export", "Export")
        .icon("file-output").menu("File", 2).alias("json excel xlsx markdown").tag(READS)
        .irreversible() {
        /// The file to write, ending in .csv, .tsv, .json, .jsonl, .ron, .md or .xlsx.
        path: Destination<true>,
        /// The format; the one that the file's extension stands for by default.
        format: Option<Format>,
    }
}

fn export(
    cx: &mut Context<'_, View>,
    Export { path: Destination(path), format }: Export,
) -> Fallible {
    let to_pipe = is_pipe(cx.commands, &path);
    let format = match format {
        Some(format) => format.0,
        None if to_pipe => export::Format::Csv,
        None => export::Format::from_path(&path)?,
    };
    refuse_if_open(cx.commands, &path, None)?;
    let (table, rows, columns) = (cx.table.clone(), cx.rows.clone(), cx.columns.clone());
    let done = format!("Exported {} to {}", counted(rows.len(), "row"), path.display());
    cx.spawn(
        format!("Exporting {}", file_name(&path)),
        move |progress| {
            let excerpt = Excerpt { table: &table, rows: &rows, columns: &columns };
            Ok(if to_pipe {
                write_to_pipe(|out| excerpt.write(format, out, progress))
            } else {
                excerpt.save(format, &path, progress)
            }?)
        },
        |cx, ()| {
            cx.commands.workspace_mut().has_exported = true;
            cx.commands.notify(Level::Info, done);
            Ok(())
        },
    )
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(export);
}
