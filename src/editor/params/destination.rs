//! A file to write, as an argument.

use std::path::{Path, PathBuf};

use crate::command::{Kind, Param, Route, SavePath};
use crate::editor::model::{HasWorkspace, View};
use crate::table::{Compression, Import};

/// A file to write. Its prompt starts with the document's own, a CSV beside the file that it was
/// imported from, or with `EXPORT` a workbook beside that.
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
        let document = route.commands.document(route.nearest::<View>()?.document());
        let Some(source) = document.source() else {
            let own = untitled_path(&document.name);
            return Some(if EXPORT { own.with_extension("xlsx") } else { own }.to_text());
        };
        let unpacked = source.with_file_name(Compression::strip(&document.name));
        let path = match document.path() {
            Some(own) if !EXPORT => own.to_owned(),
            _ => beside(&unpacked, document.table().import(), if EXPORT { "xlsx" } else { "csv" }),
        };
        Some(path.to_text())
    }
}

/// A name beside `file` with another extension. It has the sheet's name if there are several, and is
/// never that of the file that was imported.
fn beside(file: &Path, import: &Import, extension: &str) -> PathBuf {
    let mut name = file.file_stem().unwrap_or_default().to_owned();
    if let Some(sheet) = import.sheets.get(import.sheet).filter(|_| import.sheets.len() > 1) {
        let sheet = format!(" {}", sheet.name.replace(|it| "/\\:*?\"<>|{}".contains(it), "_"));
        if !name.to_string_lossy().ends_with(&sheet) {
            name.push(sheet);
        }
    } else if import.format.is_some() && file.extension().is_some_and(|own| own == extension) {
        name.push(" table");
    }
    name.push(format!(".{extension}"));
    file.with_file_name(name)
}

/// `Untitled 1.csv`, and `a (recovered).tsv` for `a.tsv (recovered)`.
fn untitled_path(name: &str) -> PathBuf {
    match name.rsplit_once(" (").and_then(|(file, note)| Some((file.rsplit_once('.')?, note))) {
        Some(((stem, extension), note)) => format!("{stem} ({note}.{extension}").into(),
        None => format!("{name}.csv").into(),
    }
}
