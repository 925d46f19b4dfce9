//! What tests read of the workspace. Everything they do to it goes through commands.

use std::path::Path;

use crate::editor::panels::{ChangeList, ColumnSummary};
use crate::editor::prelude::*;
use crate::editor::session::{NoSession, Session, restore_views};
use crate::table::{Change, Table};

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
    /// How many rows and columns are selected.
    pub selected: (usize, usize),
    /// How many columns are frozen.
    pub frozen: usize,
    pub wraps: bool,
    /// The width that was chosen for each column.
    pub widths: Vec<Option<f32>>,
    /// Whether another program has changed the file, and the user has yet to answer.
    pub is_in_conflict: bool,
    pub recovery_note: Option<String>,
    /// The sum of the selection, the number of matches and that of problems, as last worked out.
    pub sum: Option<String>,
    pub matches: Option<usize>,
    pub problems: Option<usize>,
}

/// The table and the count of rows that a preview shows in place of the view on the route from
/// `scope`.
pub fn previewed(commands: &Commands, scope: ScopeId) -> Option<(Table, usize)> {
    let draft = commands.previewed::<View>(commands.nearest::<View>(scope)?.0)?;
    Some((draft.table().clone(), draft.rows().len()))
}

/// The view on the route from `scope`.
pub fn view(commands: &Commands, scope: ScopeId) -> Option<Shown> {
    let (scope, view) = commands.nearest::<View>(scope)?;
    let document = commands.document(view.document());
    let done = &document.history().steps()[..document.history().done()];
    Some(Shown {
        scope,
        name: document.name.clone(),
        table: view.table().clone(),
        cursor: (view.cursor().row + 1, view.cursor().column + 1),
        rows: view.rows().iter().take(1000).map(|row| row + 1).collect(),
        columns: view.columns().iter().map(|column| column + 1).collect(),
        is_dirty: document.is_dirty(),
        history: done.iter().map(|step| step.title.clone()).collect(),
        selected: (view.selected_rows().len(), view.selected_columns().len()),
        frozen: view.frozen(),
        wraps: view.wraps(),
        widths: (0..view.table().column_count())
            .map(|column| view.width_of(view.table().column_id(column)?))
            .collect(),
        is_in_conflict: document.is_in_conflict(),
        recovery_note: document.recovery_note.clone(),
        sum: commands.part::<Grid>(scope).and_then(|(_, it)| it.totals.last()?.0.sum.clone()),
        matches: commands.part::<FindBar>(scope).and_then(|(_, it)| Some(*it.count.last()?.0)),
        problems: view.known_problems().map(|problems| problems.total()),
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

/// Starts the work for the results that are out of date, as the window does on every frame.
pub fn refresh(commands: &mut Commands) {
    restore_views(commands);
    keep_current(commands);
}

/// The text of the field that has the keyboard.
pub fn typed(commands: &Commands) -> Option<String> {
    commands.text_field(commands.keyboard()).map(|field| field.get())
}

/// The open dialog's text and answers.
pub fn dialog(commands: &Commands) -> Option<(String, Vec<&'static str>)> {
    let (_, dialog) = commands.scopes::<Dialog>().next()?;
    Some((dialog.text.clone(), dialog.answers.iter().map(|(label, _)| *label).collect()))
}

/// The label and count of each bar in the Summary panel.
pub fn bars(commands: &Commands) -> Vec<(String, usize)> {
    let summaries = commands.scopes::<Side<ColumnSummary>>().filter_map(|(_, it)| it.own.0.last());
    summaries.flat_map(|(it, _)| &it.bars).map(|bar| (bar.label.clone(), bar.count)).collect()
}

/// What the Changes panel lists.
pub fn changes(commands: &Commands) -> Vec<Change> {
    let reviews = commands.scopes::<Side<ChangeList>>().filter_map(|(_, panel)| panel.own.0.last());
    reviews.flat_map(|(review, _)| review.changes.clone()).collect()
}

/// The groups of tabs, as `a.csv b.csv | columns`.
pub fn layout(commands: &Commands) -> String {
    let name = |pane: &ScopeId| match commands.state::<View>(*pane) {
        Some(view) => commands.document(view.document()).name.as_str(),
        None => commands.scope_name(*pane),
    };
    let groups = commands.workspace().layout.groups().into_iter();
    let groups = groups.map(|(panes, _)| panes.iter().map(name).collect::<Vec<_>>().join(" "));
    groups.collect::<Vec<_>>().join(" | ")
}

/// Whether the window would close now.
pub fn is_quitting(commands: &Commands) -> bool {
    commands.workspace().quitting
}

/// The name of every command's icon.
pub fn icons(commands: &Commands) -> Vec<&'static str> {
    commands.declarations().filter_map(|command| command.icon_name()).collect()
}

/// Writes the session to a file.
pub fn save_session(commands: &Commands, path: &Path) -> std::io::Result<()> {
    Session::of(commands, None).save(path)
}

/// Brings a session back, or says why not.
pub fn restore_session(commands: &mut Commands, path: &Path) -> Result<(), String> {
    let session = Session::load(path);
    let session = session.map_err(|(NoSession::SetAside(why) | NoSession::Kept(why))| why)?;
    session.restore(commands, true);
    Ok(())
}
