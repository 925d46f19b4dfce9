//! Save and Save As.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::dialect::Convert;
use crate::command::standard::prompt;
use crate::editor::commands::cursor::Goto;
use crate::editor::prelude::*;
use crate::table::export::Format;
use crate::table::{self, Compression, Edit, Encoding};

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
        encoding: Option<EncodingName>,
        /// The character between cells; as it is by default.
        delimiter: Option<DelimiterName>,
        /// The character around quoted cells; as it is by default.
        quote: Option<QuoteName>,
        /// The end to give every line; as they are by default.
        line_ends: Option<LineEndName>,
        /// Whether UTF-8 starts with a byte-order mark, by which Excel knows it.
        bom: Option<bool>,
    }

    /// Asks for a file, an encoding, a delimiter, a quote and line ends, and saves with those.
    struct SaveConverted("file.save_converted", "Save As with Conversion")
        .menu("File", 1).alias("save with encoding, edit filter settings").tag(READS).windowed() {}
}

fn write(cx: &mut Context<'_, View>, path: PathBuf, conversion: Option<Edit>) -> Fallible {
    let (id, before, table) = (cx.document(), cx.table().clone(), cx.table().clone());
    keep_original(&table, &path)?;
    keep_original(cx.commands.document(id).saved(), &path)?;
    // A file stays compressed as it was, and a new one is as its name says.
    let is_own = cx.commands.workspace().document_of(&path) == Some(id);
    let compression = match is_own || is_original(&table, &path) {
        true => Compression::of_file(&source_of(cx.commands, &path)),
        false => Compression::of_name(&path),
    };
    let output = Output::to(cx.commands, &path, Some(id))?;
    cx.commands.document_mut(id).after_save = None;
    let work = move |watch: &dyn table::Watch| {
        let table = conversion.map_or(Ok(table.clone()), |edit| table.apply(&edit, watch))?;
        let write = |out: &mut dyn Write| table.write_to(out, watch);
        Ok((output.write(watch, |out| Compression::pack(compression, out, write))?, table))
    };
    cx.spawn(
        format!("Saving {}", file_name(&path)),
        move |progress| Ok(work(progress)),
        move |cx, result| match result {
            Ok((written, table)) => {
                if let Some(stamp) = written.keep(cx.commands) {
                    let is_new = cx.commands.workspace().document_of(&path) != Some(id);
                    if let Some(text) =
                        misnomer(&path, table.dialect().delimiter).filter(|_| is_new)
                    {
                        cx.commands.notify(Level::Warning, text);
                    }
                    note_saved(cx, (&before, table), &path, stamp);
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

fn failed(cx: &mut Context<'_, View>, path: &Path, error: table::Error) -> Fallible {
    let (scope, id) = (cx.scope(), cx.document());
    check_file(cx.commands, id);
    match &error {
        table::Error::Cancelled => Err(Error::cancelled().into()),
        table::Error::Unencodable { row, column, .. } if cx.caller().is_person() => {
            let (path, encoding) =
                (Destination(path.to_owned()), Some(EncodingName(Encoding::UTF_8)));
            let as_utf8 = invocation!(SaveAs { path, encoding, ..cx.invocation() });
            let goto = Goto {
                row: Some(RowNumber::at(row.unwrap_or(0))),
                column: Some(Column::numbered(*column)),
            };
            let choices = vec![
                ("Save as UTF-8", as_utf8.at(scope)),
                ("Go to Cell", Invocation::from(goto).at(scope)),
            ];
            ask(cx.commands, "The file was not saved", format!("{error}."), choices)
        }
        _ => Err(error.into()),
    }
}

fn save(cx: &mut Context<'_, View>, _: Save) -> Fallible {
    match cx.commands.document(cx.document()).path().map(Path::to_owned) {
        Some(path) => write(cx, path, None),
        None => cx.forward(Invocation::of::<SaveAs>()),
    }
}

fn save_as(cx: &mut Context<'_, View>, it: SaveAs) -> Fallible {
    let SaveAs { path, encoding, delimiter, quote, line_ends, bom } = it;
    let convert = Convert { encoding, delimiter, quote, line_ends, bom };
    let path = path_to_write(cx, path.0);
    write(cx, path, convert.edit(cx.table().dialect()))
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(save).can(is_not_saving).can(|view| {
        let is_new = view.commands.document(view.document()).path().is_none();
        CanExecute::when(is_new || view.commands.is_unsaved(view.document()), "No changes to save")
    });
    commands.handle(save_as).can(is_not_saving);
    let ask_all = || prompt(Invocation::of::<SaveAs>());
    commands
        .handle(move |cx: &mut Context<View>, _: SaveConverted| cx.forward(ask_all()))
        .can(is_not_saving);
}
