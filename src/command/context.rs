//! What handlers and can-execute tests are given.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use serde::Serialize;

use super::Caller;
use super::dispatch::RunId;
use super::{Commands, Fallible, Hold, Invocation, Scope, ScopeId, Window};

const OWN_STATE: &str = "a scope's state outlives its handlers, and no two types share a name";

/// A read-only view from one scope. It dereferences to the scope's state.
pub struct Query<'a, T> {
    /// The whole system, to read other scopes and services.
    pub commands: &'a Commands,
    scope: ScopeId,
    target: ScopeId,
    caller: Caller,
    state: PhantomData<T>,
}

/// A read-only view of a whole route, which parameters are read against.
pub type Route<'a> = Query<'a, Window>;

impl<'a, T: Scope> Query<'a, T> {
    pub(crate) fn new(commands: &'a Commands, scope: ScopeId, target: ScopeId) -> Self {
        Self { commands, scope, target, caller: Caller::Program, state: PhantomData }
    }

    pub(super) fn about(self, invocation: &Invocation) -> Self {
        Self { caller: invocation.caller, ..self }
    }

    /// Who would be calling, in a can-execute test or a veto.
    pub fn caller(&self) -> Caller {
        self.caller.seen(self.commands.windowed)
    }

    /// The scope that is asked.
    pub fn scope(&self) -> ScopeId {
        self.scope
    }

    /// The scope at which the route starts.
    pub fn target(&self) -> ScopeId {
        self.target
    }

    /// The state of the first scope of type `U` on the route.
    pub fn nearest<U: Scope>(&self) -> Option<&'a U> {
        self.commands.nearest(self.target).map(|(_, state)| state)
    }
}

impl<T: Scope> Deref for Query<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        let node = self.commands.scopes.get(&self.scope);
        node.and_then(|node| node.state.downcast_ref()).expect(OWN_STATE)
    }
}

impl Commands {
    /// The route from `target`, as [parameters](super::Param) are read against it.
    pub fn route_from(&self, target: ScopeId) -> Route<'_> {
        Query::new(self, self.root(), target)
    }
}

/// Where, and as part of what, a handler executes.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub scope: ScopeId,
    pub target: ScopeId,
    pub run: RunId,
}

/// A handler's access to the world. It dereferences to the state of the handler's scope.
pub struct Context<'a, T> {
    /// The whole system, to reach other scopes and services.
    pub commands: &'a mut Commands,
    pub(super) site: Site,
    state: PhantomData<T>,
}

impl<'a, T: Scope> Context<'a, T> {
    pub(super) fn new(commands: &'a mut Commands, site: Site) -> Self {
        Self { commands, site, state: PhantomData }
    }

    /// The scope that handles the command.
    pub fn scope(&self) -> ScopeId {
        self.site.scope
    }

    /// The scope at which the route started.
    pub fn target(&self) -> ScopeId {
        self.site.target
    }

    /// The read-only view from the same scope, for code that is shared with can-execute tests.
    pub fn query(&self) -> Query<'_, T> {
        Query {
            caller: self.caller(),
            ..Query::new(self.commands, self.site.scope, self.site.target)
        }
    }

    /// The invocation as a macro records it, with the defaults that the context supplied.
    pub fn invocation(&self) -> Invocation {
        self.commands.runs.get(&self.site.run).map(|run| run.resolved.bare()).unwrap_or_default()
    }

    /// Changes what a macro records, so that the step does not depend on passing state such as
    /// the selection.
    pub fn record_as(&mut self, invocation: impl Into<Invocation>) {
        if let Some(run) = self.commands.runs.get_mut(&self.site.run) {
            run.resolved = invocation.into();
        }
    }

    /// Keeps this one invocation out of macros and from being repeated.
    pub fn record_nothing(&mut self) {
        if let Some(run) = self.commands.runs.get_mut(&self.site.run) {
            run.recorded = false;
        }
    }

    /// Who is calling.
    pub fn caller(&self) -> Caller {
        let run = self.commands.runs.get(&self.site.run);
        run.map(|run| run.given.caller).unwrap_or_default().seen(self.commands.windowed)
    }

    /// Whether this is a further move of the [gesture](Invocation::in_gesture) that the last
    /// command was part of. If so, change the last undo step in place of adding one.
    pub fn continues(&self) -> bool {
        self.commands.runs.get(&self.site.run).is_some_and(|run| run.origin.continues)
    }

    /// Gives the caller a value, which its [`Ticket`](super::Ticket) yields once the invocation
    /// has succeeded. A handler or a job's `apply` can end with it. It fails for a value that JSON
    /// cannot hold, such as a map whose keys are lists.
    pub fn reply(&mut self, value: impl Serialize + Any + Send + Sync) -> Fallible {
        let json = serde_json::to_value(&value)?;
        if let Some(run) = self.commands.runs.get(&self.site.run) {
            run.ticket.set_reply(Arc::new((Box::new(value), json)));
        }
        Ok(())
    }

    /// Makes keys typed in a window wait until this invocation's jobs have ended, and then run in
    /// order. If it fails or is cancelled they are not run, and the user is told. Escape and the
    /// keys of [`urgent`](super::Declaration::urgent) commands do not wait.
    pub fn hold_keys(&mut self, which: Hold) {
        if let Some(run) = self.commands.runs.get_mut(&self.site.run) {
            run.hold = Some((which, self.site.scope));
        }
    }

    /// The same invocation as another scope sees it, if that is an open `U`.
    pub fn within<U: Scope>(&mut self, scope: ScopeId) -> Option<Context<'_, U>> {
        self.commands.state::<U>(scope)?;
        Some(Context::new(self.commands, Site { scope, ..self.site }))
    }
}

impl<T: Scope> Deref for Context<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        let node = self.commands.scopes.get(&self.site.scope);
        node.and_then(|node| node.state.downcast_ref()).expect(OWN_STATE)
    }
}

impl<T: Scope> DerefMut for Context<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        let node = self.commands.scopes.get_mut(&self.site.scope);
        node.and_then(|node| node.state_mut()).expect(OWN_STATE)
    }
}
