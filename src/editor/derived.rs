//! Results that follow from a table, such as a summary, and are worked out again when it changes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use super::panel::{ChangesPanel, SummaryPanel};
use super::view::{Grid, View};
use super::{find, work};
use crate::command::{
    CanExecute, Commands, Context, Fallible, Invocation, Query, Rerun, Scope, ScopeId,
};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{self, Table, Watch};

crate::command! {
    /// Works out again what a panel shows about the table. The window runs it when that is out of
    /// date.
    pub struct Refresh("panel.refresh", "Refresh Panel")
        .hidden().passive().rerun(Rerun::Debounce(Duration::from_millis(40))) {}
}

/// What a result follows from.
#[derive(Clone)]
pub struct Basis {
    pub table: Table,
    rest: u64,
}

impl Basis {
    pub fn new(table: &Table, rest: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        rest.hash(&mut hasher);
        Self { table: table.clone(), rest: hasher.finish() }
    }
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        self.rest == other.rest && self.table.same(&other.table)
    }
}

/// A result, and what it was asked for and worked out from.
pub struct Derived<V> {
    asked: Option<Basis>,
    last: Option<(Basis, Result<Arc<V>, String>)>,
}

impl<V> Default for Derived<V> {
    fn default() -> Self {
        Self { asked: None, last: None }
    }
}

impl<V> Clone for Derived<V> {
    /// Work under way reports only to the original, so the copy has yet to ask for it.
    fn clone(&self) -> Self {
        Self { asked: self.last.as_ref().map(|(basis, _)| basis.clone()), last: self.last.clone() }
    }
}

impl<V> Derived<V> {
    /// The result, or why there is none, unless it is out of date.
    pub fn current(&self) -> Option<Result<&V, &str>> {
        let (_, result) =
            self.last.as_ref().filter(|(basis, _)| Some(basis) == self.asked.as_ref())?;
        Some(result.as_deref().map_err(String::as_str))
    }

    /// The last result and its table, to show until the next is ready.
    pub fn last(&self) -> Option<(&V, &Table)> {
        let (basis, result) = self.last.as_ref()?;
        Some((result.as_deref().ok()?, &basis.table))
    }

    pub fn set(&mut self, basis: Basis, value: V) {
        *self = Self { asked: Some(basis.clone()), last: Some((basis, Ok(Arc::new(value)))) };
    }
}

/// Work that can be sent to another thread.
pub type Work<V> = Box<dyn FnOnce(&dyn Watch) -> table::Result<V> + Send>;

/// A scope that shows a [`Derived`] result.
pub trait Derives: Scope + Sized {
    type Value: Send + Sync + 'static;
    /// What the status bar calls the work, on a table large enough for it to be noticed.
    const LABEL: &'static str;

    fn slot(&self) -> &Derived<Self::Value>;
    fn slot_mut(&mut self) -> &mut Derived<Self::Value>;
    /// What the result follows from now. `None` while none is wanted.
    fn basis(&self, commands: &Commands, view: &View) -> Option<Basis>;
    fn work(&self, commands: &Commands, view: &View) -> Work<Self::Value>;
}

fn wanted<T: Derives>(state: &T, commands: &Commands, scope: ScopeId) -> Option<Basis> {
    state.basis(commands, commands.view(scope).filter(|view| !view.table.is_partial())?)
}

fn refresh<T: Derives>(cx: &mut Context<'_, T>, _: Refresh) -> Fallible {
    let basis = wanted(&**cx, cx.commands, cx.scope());
    let Some((basis, view)) = basis.zip(cx.commands.view(cx.scope())) else {
        *cx.slot_mut() = Derived::default();
        return Ok(());
    };
    let work = cx.work(cx.commands, view);
    let label = if work::is_large(&basis.table) { T::LABEL } else { "" };
    cx.slot_mut().asked = Some(basis.clone());
    cx.spawn(
        label,
        move |progress| Ok(work(progress)),
        |cx, result| {
            cx.slot_mut().last =
                Some((basis, result.map(Arc::new).map_err(|error| error.to_string())));
            Ok(())
        },
    )
}

pub fn handle<T: Derives>(commands: &mut Commands) {
    commands.handle(refresh::<T>).can(|it: &Query<'_, T>| {
        let is_stale = wanted(&**it, it.commands, it.scope()) != it.slot().asked;
        CanExecute::when(is_stale, "It is up to date")
    });
}

/// Starts the work for every result that is out of date, and cancels the work that it replaces.
pub fn keep_current(commands: &mut Commands) {
    fn of<T: Derives>(commands: &mut Commands) {
        let scopes = commands.scopes::<T>().map(|(scope, _)| Invocation::of::<Refresh>().at(scope));
        let stale: Vec<Invocation> = scopes.filter(|it| commands.status(it).is_enabled()).collect();
        for refresh in stale {
            commands.dispatch(refresh);
        }
    }
    if !commands.is_playing_macro() {
        of::<View>(commands);
        of::<Grid>(commands);
        of::<find::FindBar>(commands);
        of::<SummaryPanel>(commands);
        of::<ChangesPanel>(commands);
    }
}
