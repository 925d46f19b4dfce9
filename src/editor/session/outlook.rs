//! How a view showed its file: filters, hidden and frozen columns, and widths.
//!
//! The file may have changed before the next start, so nothing is kept by row or by id. Columns
//! are found again by name, filters are worked out anew, and what no longer fits is told.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::command::Param;
use crate::editor::commands::file::recovery::Recover;
use crate::editor::prelude::*;
use crate::table::{self, Stamp, Table, Watch};

/// How many hidden or resized columns of a view are kept, and how long a filter's text may be.
/// Beyond these, the session file could outgrow what is read.
const MOST_COLUMNS: usize = 2000;
const LONGEST_FILTER: usize = 64 << 10;

crate::command! {
    /// Gives a view the filters, hidden columns and widths that it had at the last exit. The
    /// window runs it once the file has been read.
    struct RestoreView("view.restore", "Restore View").hidden().passive().windowed().tag(OCCUPIES) {}
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outlook {
    /// The file as it was.
    stamp: Option<Stamp>,
    filters: Vec<KeptFilter>,
    columns: Vec<KeptColumn>,
    /// The last of the frozen columns.
    frozen: Option<Name>,
}

/// A column's header, or its number as `#3` if that would not tell it apart.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Name {
    /// In the file. A column that was never saved has none.
    saved: Option<String>,
    /// Under the unsaved edits, which come back after a crash.
    edited: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct KeptColumn {
    name: Name,
    hidden: bool,
    width: Option<f32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct KeptFilter {
    /// `None` for any column.
    column: Option<Name>,
    /// As `rows.filter` calls it, or [`EXPRESSION`].
    op: String,
    /// `None` if it was too long to keep.
    value: Option<String>,
    /// What its chip said.
    label: String,
}

const EXPRESSION: &str = "expression";

/// What each column of a table is kept as.
fn names(table: &Table) -> Vec<String> {
    match table.has_header() {
        true => references(table, &table.all_columns()),
        false => (0..table.column_count()).map(by_number).collect(),
    }
}

impl Outlook {
    /// That of a view, or the one that it waits for. `None` if there is nothing to keep.
    pub fn of(commands: &Commands, scope: ScopeId, view: &View) -> Option<Self> {
        if let Some(waiting) = commands.service::<Queue>().and_then(|queue| queue.of(scope)) {
            return Some(waiting.outlook.clone());
        }
        let (document, table) = (commands.document(view.document()), view.table());
        let (saved, in_file, in_view) = (document.saved(), names(document.saved()), names(table));
        let name = |id| {
            let edited = table.column_position(id).map(|column| in_view[column].clone());
            let saved = match saved.is_related(table) {
                true => saved.column_position(id).map(|column| in_file[column].clone()),
                // Ids mean nothing to another reading of the file.
                false => edited.clone().filter(|name| column_number(name).is_none()),
            };
            Name { saved, edited }
        };
        let column = |column| {
            let id = table.column_id(column)?;
            let (hidden, width) = (!view.shows_column(column), view.width_of(id));
            (hidden || width.is_some()).then(|| KeptColumn { name: name(id), hidden, width })
        };
        let filter = |filter: &ViewFilter| {
            let RowTest { column, op, value, is_expression } = &filter.test;
            KeptFilter {
                column: column.map(name),
                op: if *is_expression { EXPRESSION.to_owned() } else { op.to_text() },
                value: (value.len() <= LONGEST_FILTER).then(|| value.clone()),
                label: format!("{:.80}", filter.label(table)),
            }
        };
        let frozen = view.columns().iter().take(view.frozen()).next_back();
        let outlook = Self {
            stamp: None,
            filters: view.all_filters().map(filter).collect(),
            columns: (0..table.column_count()).filter_map(column).take(MOST_COLUMNS).collect(),
            frozen: frozen.and_then(|column| table.column_id(*column)).map(name),
        };
        (outlook != Self::default()).then_some(Self { stamp: document.stamp(), ..outlook })
    }

    /// Has it put in force in a view, once [`restore_views`] finds the table ready.
    pub fn queue(self, commands: &mut Commands, view: ScopeId) {
        if let Some(queue) = commands.service_mut::<Queue>() {
            queue.0.push(Waiting { view, outlook: self, has_begun: false });
        }
    }
}

struct Waiting {
    view: ScopeId,
    outlook: Outlook,
    has_begun: bool,
}

/// The outlooks that are not in force yet. A service.
#[derive(Default)]
struct Queue(Vec<Waiting>);

impl Queue {
    fn of(&self, view: ScopeId) -> Option<&Waiting> {
        self.0.iter().find(|waiting| waiting.view == view)
    }
}

/// Restores the views whose tables are whole, idle, and have any recovered edits back, and says
/// whether there was one.
pub fn restore_views(commands: &mut Commands) -> bool {
    let Some(queue) = commands.service::<Queue>() else { return false };
    let views: Vec<_> = queue.0.iter().map(|it| (it.view, it.has_begun)).collect();
    if commands.jobs().any(|job| job.command == Recover::ID) {
        return false;
    }
    let mut has_restored = false;
    for (scope, has_begun) in views {
        let is_early = |view: &View| {
            view.table().is_partial() || busy_reason(commands, view.document()).is_some()
        };
        match commands.state::<View>(scope) {
            Some(view) if is_early(view) => {}
            Some(_) if !has_begun => {
                commands.dispatch(Invocation::of::<RestoreView>().at(scope).by(Caller::Event));
                has_restored = true;
            }
            // It has been closed, or its filtering has been cancelled.
            _ => forget(commands, scope),
        }
    }
    has_restored
}

fn forget(commands: &mut Commands, view: ScopeId) {
    if let Some(queue) = commands.service_mut::<Queue>() {
        queue.0.retain(|waiting| waiting.view != view);
    }
}

/// Finds kept columns in the table as it is now.
struct Finder {
    columns: HashMap<String, usize>,
    has_edits: bool,
    is_same_file: bool,
}

impl Finder {
    fn find(&self, name: &Name) -> Option<usize> {
        let name = if self.has_edits { &name.edited } else { &name.saved }.as_ref()?;
        // In a file that has changed, another column may have taken the number.
        let is_sure = self.is_same_file || column_number(name).is_none();
        self.columns.get(name).copied().filter(|_| is_sure)
    }

    fn test(&self, cx: &Context<'_, View>, filter: &KeptFilter) -> Result<RowTest, String> {
        let value = filter.value.clone().ok_or("It was too long to keep")?;
        if filter.op == EXPRESSION {
            return Ok(RowTest::by_expression(value));
        }
        let op = Op::parse(&filter.op, &cx.commands.route_from(cx.scope()))?;
        let id = |name| self.find(name).and_then(|column| cx.table().column_id(column));
        let lost = "Its column is gone, or cannot be told from the others";
        let column = filter.column.as_ref().map(|name| id(name).ok_or(lost)).transpose()?;
        Ok(RowTest::on_cells(column, op, value))
    }
}

fn restore_columns(view: &mut View, outlook: &Outlook, finder: &Finder) {
    let mut hidden = Vec::new();
    for kept in &outlook.columns {
        let Some(column) = finder.find(&kept.name) else { continue };
        let width = kept.width.filter(|width| width.is_finite());
        if let Some((id, width)) = view.table().column_id(column).zip(width) {
            view.resize(id, width);
        }
        hidden.extend(kept.hidden.then_some(column));
    }
    view.set_hidden(&hidden, true);
    let frozen = outlook.frozen.as_ref().and_then(|name| finder.find(name));
    if let Some(column) = frozen.filter(|_| view.frozen() == 0) {
        view.toggle_frozen(column);
    }
}

/// Each filter's label, and the filter or why there is none.
type Outcomes<T> = Vec<(String, Result<T, String>)>;

/// Applies the tests one after another, going on past those that fail.
fn apply_each(
    tests: Outcomes<RowTest>,
    table: &Table,
    watch: &dyn Watch,
) -> table::Result<Outcomes<ViewFilter>> {
    let (mut shown, mut outcomes) = (table.all_rows(), Vec::new());
    for (label, test) in tests {
        let filter = match test.map(|test| test.apply(table, &shown, watch)) {
            Ok(Err(error)) if watch.cancelled() => return Err(error),
            outcome => outcome.and_then(|it| it.map_err(|error| error.to_string())),
        };
        if let Ok(filter) = &filter {
            shown = shown.and(&filter.hidden.visible(table));
        }
        outcomes.push((label, filter));
    }
    Ok(outcomes)
}

fn restore(cx: &mut Context<'_, View>, _: RestoreView) -> Fallible {
    let (scope, queue) = (cx.scope(), cx.commands.service_mut::<Queue>());
    let waiting = queue.and_then(|queue| queue.0.iter_mut().find(|it| it.view == scope));
    let Some(waiting) = waiting else { return Ok(()) };
    waiting.has_begun = true;
    let (outlook, table) = (waiting.outlook.clone(), cx.table().clone());
    let document = cx.commands.document(cx.document());
    let (name, is_same_file) = (document.name.clone(), document.stamp() == outlook.stamp);
    let columns = names(&table).into_iter().zip(0..).collect();
    let finder = Finder { columns, has_edits: document.is_dirty(), is_same_file };
    restore_columns(cx, &outlook, &finder);

    let tests: Outcomes<_> =
        outlook.filters.iter().map(|it| (it.label.clone(), finder.test(cx, it))).collect();
    let slow = is_slow(&table) && !tests.is_empty();
    let work = move |watch: &dyn Watch| apply_each(tests, &table, watch);
    compute(cx, "Filtering", slow, work, move |cx, outcomes| {
        forget(cx.commands, scope);
        let (mut filters, mut news) = (Vec::new(), Vec::new());
        for (label, outcome) in outcomes {
            match outcome {
                Ok(filter) => filters.push(filter),
                Err(why) => news.push(format!(
                    "The filter `{label}` was not brought back. {}.",
                    why.trim_end_matches('.')
                )),
            }
        }
        if !is_same_file && !filters.is_empty() {
            let again =
                "The file has changed since it was last open, so other rows may pass its filters.";
            news.push(again.to_owned());
        }
        cx.change_filters(|kept| kept.extend(filters));
        if !news.is_empty() {
            cx.commands.notify(Level::Warning, format!("{name}: {}", news.join(" ")));
        }
        Ok(())
    })
}

pub fn install(commands: &mut Commands) {
    commands.provide(Queue::default());
    commands.handle(restore).can(|view| {
        let waiting = view.commands.service::<Queue>().and_then(|queue| queue.of(view.scope()));
        CanExecute::when(waiting.is_some_and(|it| !it.has_begun), "There is nothing to restore")
    });
}
