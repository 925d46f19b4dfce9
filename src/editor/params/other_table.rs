//! Another table as an argument: an open tab's name, a path or a pattern; and its columns.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use super::columns::columns_named;
use crate::command::{Commands, Kind, Param, Route};
use crate::editor::model::{DocumentId, HasWorkspace, Script, View, file_name};
use crate::table::Table;

/// A table other than the one in hand. With `SEVERAL`, it may be a pattern such as `2024-*.csv`.
pub struct OtherTable<const SEVERAL: bool = false> {
    text: String,
    /// At least one.
    pub found: Vec<Whereabouts>,
}

/// Where a table is to be had.
#[derive(Clone)]
pub enum Whereabouts {
    Open(DocumentId),
    File(PathBuf),
}

fn at_path(commands: &Commands, path: PathBuf) -> Whereabouts {
    commands.workspace().document_of(&path).map_or(Whereabouts::File(path), Whereabouts::Open)
}

/// Where a relative path may start, the likeliest first. A person at a window, which has no folder
/// to speak of, means that of the table in hand.
fn folders(route: &Route<'_>) -> Vec<PathBuf> {
    if let Some(folder) = route.commands.sender_folder() {
        return vec![folder];
    }
    let view = route.nearest::<View>().filter(|_| route.commands.has_window());
    let own = view.and_then(|view| route.commands.document(view.document()).source()?.parent());
    own.into_iter().chain([Path::new("")]).map(Path::to_owned).collect()
}

/// The files that a pattern matches, in order of name, but for the table in hand.
fn matching(pattern: &Path, route: &Route<'_>) -> Result<Vec<Whereabouts>, String> {
    let own = route.nearest::<View>().map(View::document);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
    let pattern = pattern.to_string_lossy();
    if pattern.contains("**") && route.commands.has_window() {
        return Err("`**` could search the whole disk, and works only in `rowcall run`".to_owned());
    }
    let paths = glob::glob_with(&pattern, options).map_err(|error| error.msg.to_owned())?;
    let paths: Vec<PathBuf> = paths.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let files =
        paths.into_iter().filter(|path| path.is_file()).map(|it| at_path(route.commands, it));
    Ok(files.filter(|it| !matches!(it, Whereabouts::Open(id) if Some(*id) == own)).collect())
}

fn find(text: &str, takes_patterns: bool, route: &Route<'_>) -> Result<Vec<Whereabouts>, String> {
    let (commands, own) = (route.commands, route.nearest::<View>().map(View::document));
    let named = commands.workspace().documents.iter().filter(|(_, it)| it.name == text);
    let (own, tabs): (Vec<_>, Vec<_>) = named.map(|(id, _)| *id).partition(|id| Some(*id) == own);
    match tabs[..] {
        [] => {}
        [id] => return Ok(vec![Whereabouts::Open(id)]),
        _ => return Err(format!("{} tabs are named `{text}`; give its path", tabs.len())),
    }
    let (given, script) = (PathBuf::parse(text, route)?, commands.service::<Script>());
    let path = script.filter(|_| !given.exists()).map_or(given.clone(), |it| it.filled(&given));
    // A window reads the table at every key for its preview, which would drain a pipe.
    let is_there = |path: &PathBuf| match script {
        Some(script) => script.has_written(path) || path.exists() && !path.is_dir(),
        None => path.is_file(),
    };
    if let Some(path) = folders(route).iter().map(|folder| folder.join(&path)).find(is_there) {
        return Ok(vec![at_path(commands, path)]);
    }
    if let [id] = own[..] {
        return Ok(vec![Whereabouts::Open(id)]);
    }
    if !takes_patterns || !text.contains(['*', '?', '[']) {
        return Err(format!("there is no tab or file `{}`", path.display()));
    }
    for folder in folders(route) {
        let folder = glob::Pattern::escape(&folder.to_string_lossy());
        let found = matching(&Path::new(&folder).join(&path), route)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    Err(format!("no other file matches `{}`", path.display()))
}

impl<const SEVERAL: bool> Param for OtherTable<SEVERAL> {
    fn kind() -> Kind {
        Kind::Custom("table")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        Ok(Self { text: text.to_owned(), found: find(text, SEVERAL, route)? })
    }

    fn to_text(&self) -> String {
        self.text.clone()
    }

    /// The other tabs, the files beside this table and its own name; or what the typed folder has.
    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        if typed.contains(std::path::is_separator) {
            return PathBuf::complete(typed, route);
        }
        let own = route.nearest::<View>().map(View::document);
        let documents = &route.commands.workspace().documents;
        let is_shared = |name: &str| documents.values().filter(|it| it.name == name).count() > 1;
        let others = documents.iter().filter(|(id, _)| Some(**id) != own);
        let tabs = others.map(|(_, it)| match it.source() {
            Some(path) if is_shared(&it.name) => path.to_owned().to_text(),
            _ => it.name.clone(),
        });
        let folder = Path::new(".").join(&folders(route)[0]).to_text() + MAIN_SEPARATOR_STR;
        let files = PathBuf::complete(&folder, route).into_iter();
        let files =
            files.filter(|it| !it.ends_with(MAIN_SEPARATOR_STR)).map(|it| file_name(it.as_ref()));
        let files = files.filter(|name| documents.values().all(|it| it.name != *name));
        tabs.chain(files).chain(own.map(|id| documents[&id].name.clone())).collect()
    }
}

/// The columns that `key` names in each of two tables, which have these `names`. An empty file
/// need not have them.
pub fn keys_named(
    tables: [&Table; 2],
    names: [&str; 2],
    key: Option<&str>,
) -> Result<[Vec<usize>; 2], String> {
    let find = |side: usize| match key.filter(|_| tables[side].column_count() > 0) {
        Some(key) => {
            columns_named(tables[side], key).map_err(|why| format!("In {}, {why}", names[side]))
        }
        None => Ok(Vec::new()),
    };
    Ok([find(0)?, find(1)?])
}
