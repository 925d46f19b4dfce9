//! What tests read of the workspace. Everything they do to it goes through commands.

use std::path::Path;

use super::view::View;
use crate::command::{Commands, ScopeId};
use crate::table::Table;

/// What one view shows.
#[derive(Clone)]
pub struct Shown {
    pub scope: ScopeId,
    pub name: String,
    pub table: Table,
    /// The cursor's row and column, from 1.
    pub cursor: (usize, usize),
    /// The numbers of the first thousand visible rows, from 1.
    pub rows: Vec<usize>,
    /// The numbers of the visible columns, from 1.
    pub columns: Vec<usize>,
    pub is_dirty: bool,
    /// The titles of the steps that can be undone.
    pub history: Vec<String>,
}

/// The view on the route from `scope`.
pub fn view(commands: &Commands, scope: ScopeId) -> Option<Shown> {
    let (scope, view) = commands.nearest::<View>(scope)?;
    let document = commands.document(view.document);
    let done = &document.history.steps()[..document.history.done()];
    Some(Shown {
        scope,
        name: document.name.clone(),
        table: view.table.clone(),
        cursor: (view.cursor().row + 1, view.cursor().column + 1),
        rows: view.rows.iter().take(1000).map(|row| row + 1).collect(),
        columns: view.columns.iter().map(|column| column + 1).collect(),
        is_dirty: document.is_dirty(),
        history: done.iter().map(|step| step.title.clone()).collect(),
    })
}

/// Every view, oldest first.
pub fn views(commands: &Commands) -> Vec<Shown> {
    commands.scopes::<View>().filter_map(|(scope, _)| view(commands, scope)).collect()
}

/// The names of the scopes that keys go through, from the root down.
pub fn route(commands: &Commands) -> Vec<&'static str> {
    let mut names: Vec<_> =
        commands.route(commands.keyboard()).map(|id| commands.scope_name(id)).collect();
    names.reverse();
    names
}

/// Journals unsaved edits in `folder`, as the window does.
pub fn journal_in(commands: &mut Commands, folder: &Path) {
    commands.workspace_mut().recovery_folder = Some(folder.to_owned());
}
