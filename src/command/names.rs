//! Which type has each command id and scope name, so that no two share one.

use std::any::{TypeId, type_name};

use super::scope::TEXT;
use super::{Command, Commands, Scope, Window};

/// The names that `when` clauses have from the library, besides those of its scopes.
const FLAGS: [&str; 3] = [TEXT, "busy", "recording"];

/// What is known of a type of scope, whether or not one is open.
pub(crate) struct ScopeKind {
    pub name: &'static str,
    pub inside: &'static [&'static str],
    pub takes_text: bool,
    /// A scope of the surfaces has its name before it has a type.
    declared_by: Option<TypeId>,
    built_in: bool,
}

impl Commands {
    /// Registers a command that has no handler yet. [`handle`](Self::handle) does this too.
    /// Menus and toolbars list the commands of a group in the order of registration.
    ///
    /// # Panics
    ///
    /// If its id is [reserved](Self::reserved_names), or another type has it.
    #[track_caller]
    pub fn declare<C: Command>(&mut self) {
        let Some(&index) = self.by_id.get(C::ID) else {
            self.add_entry(C::declaration()).declared_by = Some(TypeId::of::<C>());
            return;
        };
        if self.entries[index].declared_by.is_none_or(|other| other == TypeId::of::<C>()) {
            return;
        }
        let (id, name) = (C::ID, type_name::<C>());
        assert!(
            index < self.standard_count,
            "`{name}` cannot have the id `{id}`: another command has it"
        );
        let reserved: Vec<&str> = self.reserved_ids().collect();
        panic!(
            "`{name}` cannot have the id `{id}`: a built-in command has it. Choose another id, or \
             handle the one in `rowcall::command::standard`. Reserved: {}",
            reserved.join(", ")
        );
    }

    /// Registers a type of scope that has no handler and is not open yet, so that keymaps and
    /// themes can name it. [`handle`](Self::handle) and [`open`](Self::open) do this too.
    ///
    /// # Panics
    ///
    /// If its name is [reserved](Self::reserved_names), or another type has it.
    #[track_caller]
    pub fn declare_scope<T: Scope>(&mut self) {
        self.know::<T>();
    }

    /// The command ids and scope names that the library has taken.
    pub fn reserved_names(&self) -> impl Iterator<Item = &str> {
        self.reserved_ids().chain(self.reserved_scopes())
    }

    fn reserved_ids(&self) -> impl Iterator<Item = &str> {
        self.declarations().take(self.standard_count).map(|declaration| declaration.id())
    }

    fn reserved_scopes(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().filter(|kind| kind.built_in).map(|kind| kind.name).chain(FLAGS)
    }

    pub(super) fn is_built_in(&self, scope: &str) -> bool {
        self.reserved_scopes().any(|name| name == scope)
    }

    #[track_caller]
    pub(crate) fn know<T: Scope>(&mut self) -> &mut ScopeKind {
        let declared_by = Some(TypeId::of::<T>());
        if let Some(index) = self.kinds.iter().position(|kind| kind.declared_by == declared_by) {
            return &mut self.kinds[index];
        }
        let (name, type_name, index) = (T::NAME, type_name::<T>(), self.kinds.len());
        assert!(
            !self.is_built_in(name),
            "`{type_name}` cannot have the scope name `{name}`: it is built in. Reserved: {}",
            self.reserved_scopes().collect::<Vec<_>>().join(", ")
        );
        assert!(
            self.kinds.iter().all(|kind| kind.name != name),
            "`{type_name}` cannot have the scope name `{name}`: another type has it"
        );
        let (inside, takes_text) = (T::INSIDE, false);
        self.kinds.push(ScopeKind { name, inside, takes_text, declared_by, built_in: false });
        &mut self.kinds[index]
    }

    /// Keeps a scope name for the library.
    pub(super) fn reserve(&mut self, name: &'static str, takes_text: bool) {
        let inside: &[&str] = if name == Window::NAME { &[] } else { &[Window::NAME] };
        self.kinds.push(ScopeKind { name, inside, takes_text, declared_by: None, built_in: true });
    }

    /// Gives a reserved name to the library's own type.
    pub(crate) fn take_reserved<T: Scope>(&mut self) {
        for kind in self.kinds.iter_mut().filter(|kind| kind.name == T::NAME) {
            kind.declared_by = Some(TypeId::of::<T>());
        }
    }
}
