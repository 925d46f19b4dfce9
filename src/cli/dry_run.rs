//! `rowcall run --dry-run`: what would have been written, and what would have changed.

use std::path::Path;

use clap::ColorChoice;

use super::{complain, diff, print};
use crate::editor::prelude::*;
use crate::table::{Diff, Overrides, Table, Unwatched};

/// Makes the script of `commands` a dry run.
pub fn install(commands: &mut Commands) {
    commands.service_mut::<Script>().into_iter().for_each(Script::make_dry);
    // The library writes a recorded macro by itself.
    commands.veto::<Window>(|_, command| {
        (command.id() == "macro.stop").then(|| "A dry run cannot save a macro".to_owned())
    });
}

/// Fails if a step has read a file that was not as an earlier step would have left it.
pub fn check_reads(script: &Script) -> Fallible {
    let Some(path) = script.missed() else { return Ok(()) };
    let path = path.display();
    Err(format!("a dry run cannot read {path}, since it did not write it in an earlier step")
        .into())
}

/// A path from the current folder, as it was most likely typed.
fn shown(path: &Path) -> String {
    let inside = std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok());
    inside.unwrap_or(path).display().to_string()
}

/// Prints the changes to FILE's own table, which was `read` at first, and to those that steps saved.
/// FILE's table that is not the result, since `-o` writes a derived one, counts only as it was saved.
pub fn report(
    commands: &Commands,
    name: &str,
    (own, read): (DocumentId, &Table),
    is_result: bool,
) -> Fallible {
    let script = commands.service::<Script>().ok_or("there is no script")?;
    let now = commands.workspace().documents.get(&own).filter(|_| is_result).map(Document::table);
    let mut tables = vec![(own, name.to_owned(), [read.clone(), now.unwrap_or(read).clone()])];
    for Pretended { path, saved, .. } in script.pretended() {
        let Some((id, [before, after])) = saved.clone() else { continue };
        match tables.iter_mut().find(|it| it.0 == id) {
            Some(_) if id == own && now.is_some() => {}
            Some((.., tables)) => tables[1] = after,
            // A table that a step made is all new.
            None if before.stamp().is_none() => {
                let nothing = Table::from_bytes([], &Overrides::default())?;
                tables.push((id, shown(path), [nothing, after]));
            }
            None => tables.push((id, shown(path), [before, after])),
        }
    }
    tables.retain(|(.., [before, after])| !before.same(after));
    let has_names = script.has_several_files() || tables.iter().any(|it| it.0 != own);
    for (_, name, [before, after]) in &tables {
        if before.is_related(after) && before.dialect() != after.dialect() {
            complain(&format!("{name}: its encoding, punctuation or line ends would change"));
        }
        let diff = Diff::between([before, after], Default::default(), &Unwatched)?;
        if has_names && !diff.is_empty() {
            print(&format!("==> {name} <==\n"))?;
        }
        diff::show(&diff, false, ColorChoice::Auto)?;
    }
    let mut paths: Vec<_> = script.pretended().iter().map(|it| &it.path).collect();
    paths.retain(|path| !is_pipe(commands, path));
    paths.dedup();
    paths.iter().for_each(|path| complain(&format!("would write {}", shown(path))));
    Ok(())
}
