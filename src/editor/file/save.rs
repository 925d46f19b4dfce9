//! Save and Save As.

use std::path::{Path, PathBuf};

use super::dialect::{Convert, Delimiter, Encoding, LineEnds, Quote};
use super::output::{Output, path_to_write};
use super::outside;
use crate::command::standard::prompt;
use crate::command::{
    CanExecute, Commands, Context, Error, Fallible, Invocation, Kind, Level, Param, Query, Route,
    SavePath,
};
use crate::editor::cursor::Goto;
use crate::editor::dialog::{self, Choice};
use crate::editor::document::{self, DocumentId, Saved, file_name};
use crate::editor::draft::is_unsaved;
use crate::editor::params::by_number;
use crate::editor::view::View;
use crate::editor::work::{self, READS};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::export::Format;
use crate::table::{self, Edit, Stamp, Table};

/// Tags a command whose job writes the document's own file.
const SAVES: &str = "saves";

/// A file to write. Its prompt starts with the document's own, or with `EXPORT` a workbook beside
/// it.
pub struct Destination<const EXPORT: bool = false>(pub PathBuf);

impl<const EXPORT: bool> Param for Destination<EXPORT> {
    fn kind() -> Kind {
        Kind::SavePath
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        SavePath::parse(text, route).map(|path| Self(path.0))
    }

    fn to_text(&self) -> String {
        self.0.to_text()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        SavePath::complete(typed, route)
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        let document = route.commands.document(route.nearest::<View>()?.document);
        let own = document.path.clone().unwrap_or_else(|| untitled_path(&document.name));
        Some(if EXPORT { own.with_extension("xlsx") } else { own }.to_text())
    }
}

crate::command! {
    /// Writes the table to its file. Every byte that was not edited stays as it is.
    pub struct Save("file.save", "Save")
        .icon("save").menu("File", 1).toolbar(0).context("tab", 0).alias("write, store").tag(READS)
        .tag(SAVES).irreversible().transient() {}

    /// Writes the table to another file, which becomes its own. It can convert on the way.
    pub struct SaveAs("file.save_as", "Save As")
        .menu("File", 1).context("tab", 0).alias("save a copy, rename file").tag(READS)
        .tag(SAVES).irreversible().transient() {
        /// The file to write.
        path: Destination,
        /// The text encoding; as it is by default.
        encoding: Option<Encoding>,
        /// The character between cells; as it is by default.
        delimiter: Option<Delimiter>,
        /// The character around quoted cells; as it is by default.
        quote: Option<Quote>,
        /// The end to give every line; as they are by default.
        line_ends: Option<LineEnds>,
        /// Whether UTF-8 starts with a byte-order mark, by which Excel knows it.
        bom: Option<bool>,
    }

    /// Asks for a file, an encoding, a delimiter, a quote and line ends, and saves with those.
    struct SaveConverted("file.save_converted", "Save As with Conversion")
        .menu("File", 1).alias("save with encoding, edit filter settings").tag(READS).windowed() {}
}

/// `Untitled 1.csv`, and `a (recovered).tsv` for `a.tsv (recovered)`.
fn untitled_path(name: &str) -> PathBuf {
    match name.rsplit_once(" (").and_then(|(file, note)| Some((file.rsplit_once('.')?, note))) {
        Some(((stem, extension), note)) => format!("{stem} ({note}.{extension}").into(),
        None => format!("{name}.csv").into(),
    }
}

pub fn is_saving(commands: &Commands, id: DocumentId) -> bool {
    work::job_of(commands, id, |command| command.has_tag(SAVES)).is_some()
}

pub(super) fn is_free(view: &Query<'_, View>) -> CanExecute {
    CanExecute::when(!is_saving(view.commands, view.document), "The file is being saved")
}

fn write(cx: &mut Context<'_, View>, path: PathBuf, conversion: Option<Edit>) -> Fallible {
    let (id, before, table) = (cx.document, cx.table.clone(), cx.table.clone());
    let output = Output::to(cx.commands, &path, Some(id))?;
    cx.commands.document_mut(id).after_save = None;
    let work = move |watch: &dyn table::Watch| {
        let table = conversion.map_or(Ok(table.clone()), |edit| table.apply(&edit, watch))?;
        Ok((output.write(watch, |out| table.write_to(out, watch))?, table))
    };
    cx.spawn(
        format!("Saving {}", file_name(&path)),
        move |progress| Ok(work(progress)),
        move |cx, result| match result {
            Ok((written, table)) => {
                if let Some(stamp) = written.keep(cx.commands) {
                    saved(cx, &path, stamp, &before, table);
                }
                Ok(())
            }
            Err(error) => failed(cx, &path, error),
        },
    )
}

/// What to say if a file's name promises a format that saving does not give it.
fn misnomer(path: &Path, delimiter: u8) -> Option<String> {
    let format = Format::from_path(path).ok()?;
    let fits = format == Format::Csv || (format == Format::Tsv && delimiter == b'\t');
    (!fits).then(|| {
        format!(
            "{} was saved with the table's own delimiter, and is not {}. Export (file.export) \
             writes that format",
            file_name(path),
            format.name()
        )
    })
}

fn saved(cx: &mut Context<'_, View>, path: &Path, stamp: Stamp, before: &Table, table: Table) {
    let (scope, id, dialect) = (cx.scope(), cx.document, *table.dialect());
    if !table.same(before) {
        // Edits made while it was being written are to be saved in the new dialect too.
        let convert = Edit::Convert { dialect, unify_line_ends: false };
        let converted = if cx.table.same(before) {
            Ok(table.clone())
        } else {
            cx.table.apply(&convert, &table::Unwatched)
        };
        converted.into_iter().for_each(|converted| work::commit(cx, converted, |_| ()));
    }
    let is_new = cx.commands.workspace().document_of(path) != Some(id);
    if let Some(warning) = misnomer(path, dialect.delimiter).filter(|_| is_new) {
        cx.commands.notify(Level::Warning, warning);
    }
    document::change(cx.commands, scope, |document| {
        document.move_to(path);
        (document.saved, document.stamp) = (table, Some(stamp));
        (document.outside, document.recovery_note) = (None, None);
        let chosen = &mut document.overrides;
        chosen.encoding = chosen.encoding.map(|_| dialect.encoding);
        chosen.delimiter = chosen.delimiter.map(|_| dialect.delimiter);
        chosen.quote = chosen.quote.map(|_| dialect.quote);
    });
    if let Some(path) = cx.commands.document(id).path.clone().filter(|path| path.is_file()) {
        cx.commands.workspace_mut().note_recent(&path);
        // Another program may have written since, while changes went unheeded.
        outside::check(cx.commands, id);
    }
    cx.commands.publish(scope, Saved);
    if let Some(waiting) = cx.commands.document_mut(id).after_save.take() {
        cx.commands.dispatch(waiting);
    }
}

fn failed(cx: &mut Context<'_, View>, path: &Path, error: table::Error) -> Fallible {
    let (scope, id) = (cx.scope(), cx.document);
    outside::check(cx.commands, id);
    match &error {
        table::Error::Cancelled => Err(Error::cancelled().into()),
        table::Error::Unencodable { row, column, .. } if cx.caller().is_person() => {
            let path = path.to_path_buf().to_text();
            let as_utf8 = Invocation::of::<SaveAs>()
                .with_args(cx.invocation().args())
                .with("path", path)
                .with("encoding", "UTF-8");
            let goto = Invocation::of::<Goto>()
                .with("column", by_number(*column))
                .with("row", row.unwrap_or(0) + 1);
            let choices = vec![
                Choice::new("Save as UTF-8", as_utf8.at(scope)),
                Choice::new("Go to Cell", goto.at(scope)),
            ];
            dialog::ask(cx.commands, "The file was not saved", format!("{error}."), choices)
        }
        _ => Err(error.into()),
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, _: Save| {
            match cx.commands.document(cx.document).path.clone() {
                Some(path) => write(cx, path, None),
                None => cx.forward(Invocation::of::<SaveAs>()),
            }
        })
        .can(is_free)
        .can(|view| {
            let is_new = view.commands.document(view.document).path.is_none();
            CanExecute::when(
                is_new || is_unsaved(view.commands, view.document),
                "No changes to save",
            )
        });
    commands
        .handle(
            |cx: &mut Context<View>,
             SaveAs { path, encoding, delimiter, quote, line_ends, bom }| {
                let path = path_to_write(cx, path.0);
                write(
                    cx,
                    path,
                    Convert { encoding, delimiter, quote, line_ends, bom }.edit(cx.table.dialect()),
                )
            },
        )
        .can(is_free);
    commands
        .handle(|cx: &mut Context<View>, _: SaveConverted| {
            cx.forward(prompt(Invocation::of::<SaveAs>()))
        })
        .can(is_free);
}
