//! Which type has each command id and scope name, so that no two share one.
//!
//! The names of the first release are reserved. A program may have taken any other before the
//! library did, so a later command or flag gives way, and a later scope's name begins `rowcall.`.
//! The library therefore sends a later command through [`Commands::built_in`].

use std::any::{TypeId, type_name};

use super::scope::TEXT;
use super::{Command, Commands, Invocation, Scope, Window};

/// The ids that a program cannot have. The list never grows.
const RESERVED_IDS: &str = "command.repeat command.repeat_with edit.cancel edit.copy edit.cut edit.delete edit.paste \
    edit.redo edit.select_all edit.undo focus.set inspector.show jobs.cancel keymap.choose \
    keymap.open_file keys.add keys.find keys.record keys.remove keys.reset keys.show list.accept \
    list.move list.select macro.discard macro.play macro.play_times macro.record macro.stop \
    menu.context menu.customize menu.jump menu.open menu.overflow menu.switch palette.back \
    palette.browse palette.open palette.options palette.prompt text.delete text.insert text.move \
    theme.choose theme.preview toasts.dismiss toolbar.pin toolbar.remove view.zoom_in \
    view.zoom_out view.zoom_reset";
/// What the id of a built-in command begins with once it has given way.
const ASIDE: &str = "rowcall.";

/// The reserved names that `when` clauses have from the library, besides those of its scopes.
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
        self.declared::<C>();
    }

    /// Declares a command, and says where it is among the entries.
    #[track_caller]
    pub(super) fn declared<C: Command>(&mut self) -> usize {
        if let Some(index) = self.index_of::<C>() {
            return index;
        }
        self.set_command_aside(C::ID);
        let Some(&index) = self.by_id.get(C::ID) else {
            self.add_entry(C::declaration()).declared_by = Some(TypeId::of::<C>());
            return self.entries.len() - 1;
        };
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

    /// Where the command of a type is among the entries.
    pub(super) fn index_of<C: Command>(&self) -> Option<usize> {
        let is_its = |index: &usize| self.entries[*index].declared_by == Some(TypeId::of::<C>());
        let aside = || self.by_id.get(&format!("{ASIDE}{}", C::ID)).copied().filter(is_its);
        let index = self.by_id.get(C::ID).copied()?;
        let untyped = self.entries[index].declared_by.is_none().then_some(index);
        Some(index).filter(is_its).or_else(aside).or(untyped)
    }

    /// An invocation of a built-in command, under the id that this has here.
    pub(crate) fn built_in(&self, invocation: impl Into<Invocation>) -> Invocation {
        let invocation = invocation.into();
        let aside = format!("{ASIDE}{}", invocation.id());
        match self.by_id.get(&aside).is_some_and(|index| *index < self.standard_count) {
            true => Invocation::new(aside).with_args(invocation.args()),
            false => invocation,
        }
    }

    /// Frees an id that a built-in command has and that is not reserved. That command keeps its
    /// handlers and its keys under another.
    pub(super) fn set_command_aside(&mut self, id: &str) {
        let index = self.by_id.get(id).copied().filter(|index| *index < self.standard_count);
        let Some(index) = index.filter(|_| self.reserved_ids().all(|it| it != id)) else { return };
        let (aside, entry) = (format!("{ASIDE}{id}"), &mut self.entries[index]);
        entry.redeclare(entry.declaration.renamed(&aside));
        self.by_id.remove(id);
        self.by_id.insert(aside, index);
        self.rebuild_keymap();
    }

    /// Frees a name that a built-in flag has and that is not reserved.
    pub(super) fn set_flag_aside(&mut self, name: &str) {
        self.flags.retain(|flag| !flag.built_in || flag.name != name || FLAGS.contains(&name));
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

    /// The command ids and scope names that a program cannot have.
    pub fn reserved_names(&self) -> impl Iterator<Item = &str> {
        self.reserved_ids().chain(self.reserved_scopes())
    }

    fn reserved_ids(&self) -> impl Iterator<Item = &str> {
        RESERVED_IDS.split(' ')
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
        self.set_flag_aside(name);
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
