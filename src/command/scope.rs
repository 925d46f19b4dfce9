//! The tree of scopes, and which of them has the focus.

use std::any::Any;
use std::rc::Rc;

use super::error::guard;
use super::{Commands, FocusMoved, Query, TextField};

/// The state of one panel, or of a part of one. Handlers are registered per type, and any number
/// of instances can be open.
pub trait Scope: Any {
    /// The name that `when` clauses and themes use. No two types may share one, and the
    /// library's own are [reserved](Commands::reserved_names).
    const NAME: &'static str;

    /// The names of the scopes it is opened in or routes through. Keymap checks use this to tell
    /// which contexts can overlap.
    const INSIDE: &'static [&'static str] = &["window"];

    /// The text field that takes typing while this scope has the focus. See
    /// [`Commands::handle_text`].
    fn text(&self) -> Option<&TextField> {
        None
    }
}

/// The root scope, which is on every route. It has no state: see [`Commands::provide`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Window;

impl Scope for Window {
    const NAME: &'static str = "window";
    const INSIDE: &'static [&'static str] = &[];
}

/// One open scope. An id is never used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(pub(crate) u64);

impl ScopeId {
    /// A number that stands for it in an argument, for as long as the program runs.
    pub fn number(self) -> u64 {
        self.0
    }
}

pub(super) const ROOT: ScopeId = ScopeId(0);

pub(super) struct Node {
    pub name: &'static str,
    parent: Option<ScopeId>,
    through: Option<ScopeId>,
    pub state: Box<dyn Any>,
    text: fn(&dyn Any) -> Option<&TextField>,
    /// A closed scope's state is kept until the handler that closed it has returned.
    pub closed: bool,
    /// Counts the times that the state was lent to be changed.
    pub revision: u64,
}

impl Node {
    pub fn new<T: Scope>(parent: Option<ScopeId>, state: T) -> Self {
        Self {
            name: T::NAME,
            parent,
            through: None,
            state: Box::new(state),
            text: |state| state.downcast_ref::<T>()?.text(),
            closed: false,
            revision: 0,
        }
    }

    pub fn state_mut<T: Scope>(&mut self) -> Option<&mut T> {
        let state = self.state.downcast_mut()?;
        self.revision += 1;
        Some(state)
    }
}

type FlagTest = Rc<dyn Fn(&Commands, ScopeId, ScopeId) -> bool>;

pub(crate) struct Flag {
    pub name: &'static str,
    pub scope: &'static str,
    pub test: FlagTest,
    pub built_in: bool,
}

impl Commands {
    /// The [`Window`] scope.
    pub fn root(&self) -> ScopeId {
        ROOT
    }

    /// Opens a scope inside `parent`, or inside the root if `parent` is closed.
    pub fn open<T: Scope>(&mut self, parent: ScopeId, state: T) -> ScopeId {
        self.know::<T>();
        let id = ScopeId(self.next_id());
        let parent = if self.is_open(parent) { parent } else { ROOT };
        self.scopes.insert(id, Node::new(Some(parent), state));
        id
    }

    /// Closes a scope and all inside it: their jobs are cancelled, their subscriptions end and
    /// their state is dropped. Focus inside it moves to its parent.
    pub fn close(&mut self, scope: ScopeId) {
        let Some(parent) = self.node(scope).and_then(|node| node.parent) else { return };
        let inside = |id: &ScopeId| self.is_inside(*id, scope);
        let doomed: Vec<ScopeId> = self.scopes.keys().copied().filter(inside).collect();
        for (id, node) in &mut self.scopes {
            node.closed |= doomed.contains(id);
            node.through.take_if(|through| doomed.contains(through));
        }
        self.subscriptions.retain(|subscription| !doomed.contains(&subscription.scope));
        for entry in &mut self.entries {
            entry.handlers.retain(|it| it.instance.is_none_or(|own| !doomed.contains(&own)));
        }
        self.overlays.retain(|overlay| !doomed.contains(&overlay.scope));
        for overlay in self.overlays.iter_mut().filter(|it| doomed.contains(&it.keyboard)) {
            overlay.keyboard = parent;
        }
        if doomed.contains(&self.focus) {
            self.focus(parent);
        }
        self.cancel_jobs(|job| doomed.contains(&job.scope));
        self.sweep();
    }

    /// Whether `scope` is `outer`, or was opened somewhere inside it.
    pub(crate) fn is_inside(&self, scope: ScopeId, outer: ScopeId) -> bool {
        std::iter::successors(Some(scope), |id| self.node(*id)?.parent).any(|id| id == outer)
    }

    pub(super) fn sweep(&mut self) {
        if self.depth == 0 {
            self.scopes.retain(|_, node| !node.closed);
        }
    }

    /// Whether the scope has not been closed.
    pub fn is_open(&self, scope: ScopeId) -> bool {
        self.node(scope).is_some()
    }

    /// Makes routes from `scope` continue at `through` in place of its parent, as those of a side
    /// panel that shows a document do. A link that would make a circle is not made.
    pub fn route_through(&mut self, scope: ScopeId, through: Option<ScopeId>) {
        let through =
            through.filter(|id| self.is_open(*id) && self.route(*id).all(|id| id != scope));
        if let Some(node) = self.scopes.get_mut(&scope) {
            node.through = through;
        }
    }

    /// The scopes from `target` up to the root.
    pub fn route(&self, target: ScopeId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(target), |id| {
            let node = self.scopes.get(id)?;
            node.through.or(node.parent)
        })
        .filter(|id| self.is_open(*id))
    }

    /// The scope at which routes start unless they name another.
    pub fn focused(&self) -> ScopeId {
        self.focus
    }

    /// Moves the focus, and publishes [`FocusMoved`]. Inside an [overlay](Self::open_overlay) it
    /// moves the keyboard alone.
    pub fn focus(&mut self, scope: ScopeId) {
        if self.is_open(scope) && !self.focus_in_overlay(scope) && scope != self.focus {
            let from = std::mem::replace(&mut self.focus, scope);
            self.publish(scope, FocusMoved { from, to: scope });
        }
    }

    /// The state of an open scope of type `T`.
    pub fn state<T: Scope>(&self, scope: ScopeId) -> Option<&T> {
        self.node(scope)?.state.downcast_ref()
    }

    /// The state of an open scope of type `T`, to change.
    pub fn state_mut<T: Scope>(&mut self, scope: ScopeId) -> Option<&mut T> {
        self.scopes.get_mut(&scope).filter(|node| !node.closed)?.state_mut()
    }

    /// Every open scope of type `T`, oldest first.
    pub fn scopes<T: Scope>(&self) -> impl Iterator<Item = (ScopeId, &T)> {
        let open = self.scopes.iter().filter(|(_, node)| !node.closed);
        open.filter_map(|(id, node)| Some((*id, node.state.downcast_ref()?)))
    }

    /// The first scope of type `T` on the route from `target`.
    pub fn nearest<T: Scope>(&self, target: ScopeId) -> Option<(ScopeId, &T)> {
        self.route(target).find_map(|id| Some((id, self.state(id)?)))
    }

    /// Publishes a flag for `when` clauses. It holds while a scope of type `T` on the route
    /// passes the test.
    pub fn flag<T: Scope>(
        &mut self,
        name: &'static str,
        test: impl Fn(&Query<'_, T>) -> bool + 'static,
    ) {
        self.know::<T>();
        let test: FlagTest =
            Rc::new(move |commands, scope, target| test(&Query::new(commands, scope, target)));
        self.set_flag_aside(name);
        self.flags.push(Flag { name, scope: T::NAME, test, built_in: false });
    }

    /// The oldest open scope with this name.
    pub fn scope_named(&self, name: &str) -> Option<ScopeId> {
        self.scopes.iter().find(|(_, node)| node.name == name && !node.closed).map(|(id, _)| *id)
    }

    /// The [name](Scope::NAME) of a scope's type. It is empty once the scope has gone.
    pub fn scope_name(&self, scope: ScopeId) -> &'static str {
        self.scopes.get(&scope).map_or("", |node| node.name)
    }

    /// The [text field](Scope::text) of an open scope.
    pub fn text_field(&self, scope: ScopeId) -> Option<&TextField> {
        let node = self.node(scope)?;
        (node.text)(&*node.state)
    }

    /// Whether a scope or flag of this name holds on the route from `target`.
    pub(crate) fn holds(&self, name: &str, target: ScopeId) -> bool {
        let flags = || self.flags.iter().filter(|flag| flag.name == name);
        (name == TEXT && self.takes_text(target))
            || self.route(target).any(|id| {
                let scope = self.scope_name(id);
                scope == name
                    || flags().any(|flag| {
                        flag.scope == scope
                            && guard(|| Ok((flag.test)(self, id, target))) == Ok(true)
                    })
            })
    }

    /// Whether a scope has a text field, or has the keyboard while an ordinary text widget does.
    pub(super) fn takes_text(&self, scope: ScopeId) -> bool {
        self.text_field(scope).is_some() || self.keymap.text_widget == Some(scope)
    }

    fn node(&self, scope: ScopeId) -> Option<&Node> {
        self.scopes.get(&scope).filter(|node| !node.closed)
    }
}

/// The name that every scope with a text field also answers to.
pub(crate) const TEXT: &str = "text";
