//! Working out again whatever follows from a table, when that has changed.

use std::time::Duration;

use super::jobs::is_large;
use crate::command::{
    CanExecute, Commands, Context, Fallible, Invocation, Query, Rerun, Scope, ScopeId,
};
use crate::editor::model::{Basis, Derived, HasWorkspace, View};
use crate::table::{self, Watch};

crate::command! {
    /// Works out again what a panel shows about the table. The window runs it when that is out of
    /// date.
    pub struct Refresh("panel.refresh", "Refresh Panel")
        .hidden().passive().rerun(Rerun::Debounce(Duration::from_millis(40))) {}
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
    state.basis(commands, commands.view(scope).filter(|view| !view.table().is_partial())?)
}

fn refresh<T: Derives>(cx: &mut Context<'_, T>, _: Refresh) -> Fallible {
    let basis = wanted(&**cx, cx.commands, cx.scope());
    let Some((basis, view)) = basis.zip(cx.commands.view(cx.scope())) else {
        *cx.slot_mut() = Derived::default();
        return Ok(());
    };
    let work = cx.work(cx.commands, view);
    let label = if is_large(&basis.table) { T::LABEL } else { "" };
    cx.slot_mut().ask(basis.clone());
    cx.spawn(
        label,
        move |progress| Ok(work(progress)),
        |cx, result| {
            cx.slot_mut().answer(basis, result.map_err(|error| error.to_string()));
            Ok(())
        },
    )
}

/// For each type of scope that derives something, the way to find those that are open.
#[derive(Default)]
struct Derivers(Vec<fn(&Commands) -> Vec<ScopeId>>);

/// Keeps the result of every scope of type `T` current.
pub fn handle_derived<T: Derives>(commands: &mut Commands) {
    commands.handle(refresh::<T>).can(|it: &Query<'_, T>| {
        let is_stale = wanted(&**it, it.commands, it.scope()).as_ref() != it.slot().asked();
        CanExecute::when(is_stale, "It is up to date")
    });
    let mut all = commands.service_mut::<Derivers>().map(std::mem::take).unwrap_or_default();
    all.0.push(|commands| commands.scopes::<T>().map(|(scope, _)| scope).collect());
    commands.provide(all);
}

/// Starts the work for every result that is out of date, and cancels the work that it replaces.
pub fn keep_current(commands: &mut Commands) {
    let all = commands.service::<Derivers>().filter(|_| !commands.is_playing_macro());
    let scopes = all.iter().flat_map(|all| &all.0).flat_map(|scopes| scopes(commands));
    let refreshes = scopes.map(|scope| Invocation::of::<Refresh>().at(scope));
    let stale: Vec<Invocation> = refreshes.filter(|it| commands.status(it).is_enabled()).collect();
    for refresh in stale {
        commands.dispatch(refresh);
    }
}
