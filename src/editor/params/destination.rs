//! A file to write, as an argument.

use std::path::{Path, PathBuf};

use crate::command::{Kind, Param, Route, SavePath};
use crate::editor::model::{HasWorkspace, View};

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
        let document = route.commands.document(route.nearest::<View>()?.document());
        let own = document.path().map_or_else(|| untitled_path(&document.name), Path::to_owned);
        Some(if EXPORT { own.with_extension("xlsx") } else { own }.to_text())
    }
}

/// `Untitled 1.csv`, and `a (recovered).tsv` for `a.tsv (recovered)`.
fn untitled_path(name: &str) -> PathBuf {
    match name.rsplit_once(" (").and_then(|(file, note)| Some((file.rsplit_once('.')?, note))) {
        Some(((stem, extension), note)) => format!("{stem} ({note}.{extension}").into(),
        None => format!("{name}.csv").into(),
    }
}
