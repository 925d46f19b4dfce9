//! Registering handlers, their can-execute tests, and what previews them.

use std::any::TypeId;
use std::marker::PhantomData;
use std::rc::Rc;

use super::change::Rehearse;
use super::context::Site;
use super::search::Terms;
use super::{
    CanExecute, Command, Commands, Context, Declaration, Error, ErrorKind, Fallible, Invocation,
    Query, Scope, ScopeId,
};

pub(super) type Execute = Rc<dyn Fn(&mut Commands, Site, &Invocation) -> Fallible>;
pub(super) type ErrorHandler = Rc<dyn Fn(&mut Commands, &Error)>;
/// A question to a scope: the system, the scope, the target and the invocation.
type Test<R> = Box<dyn Fn(&Commands, ScopeId, ScopeId, &Invocation) -> R>;
type VetoTest =
    Box<dyn Fn(&Commands, ScopeId, ScopeId, &Declaration, &Invocation) -> Option<String>>;
type PrepareStep = Rc<dyn Fn(&mut Commands, Site, &Declaration, ScopeId) -> Fallible>;

/// A command and its handlers.
pub(super) struct Entry {
    pub declaration: Rc<Declaration>,
    pub terms: Terms,
    /// The declaration's, kept here so that can-execute need not load that.
    pub needs_window: bool,
    pub handlers: Vec<Binding>,
    /// The struct that declared it. A macro has none.
    pub declared_by: Option<TypeId>,
}

impl Entry {
    pub fn new(declaration: Declaration) -> Self {
        let (terms, needs_window) = (Terms::new(&declaration), declaration.needs_window);
        Self {
            declaration: Rc::new(declaration),
            terms,
            needs_window,
            handlers: Vec::new(),
            declared_by: None,
        }
    }

    pub fn redeclare(&mut self, declaration: Declaration) {
        let (handlers, declared_by) = (std::mem::take(&mut self.handlers), self.declared_by);
        *self = Self { handlers, declared_by, ..Self::new(declaration) };
    }
}

/// One type of scope's way of handling one command.
pub(super) struct Binding {
    pub scope: &'static str,
    /// The one scope that it is for, if it is not for all of the type.
    pub instance: Option<ScopeId>,
    pub execute: Execute,
    /// How a preview asks for its change, if it makes one.
    pub rehearse: Option<Rehearse>,
    pub can: Option<Test<CanExecute>>,
    pub checked: Option<Test<bool>>,
    pub on_error: Option<ErrorHandler>,
}

impl Binding {
    pub fn new(scope: &'static str, execute: Execute) -> Self {
        Self {
            scope,
            instance: None,
            execute,
            rehearse: None,
            can: None,
            checked: None,
            on_error: None,
        }
    }

    /// Adds a test that is asked once the earlier ones have answered enabled.
    fn add_test(&mut self, next: Test<CanExecute>) {
        self.can = Some(match self.can.take() {
            None => next,
            Some(first) => Box::new(move |commands, scope, target, invocation| {
                match first(commands, scope, target, invocation) {
                    CanExecute::Enabled => next(commands, scope, target, invocation),
                    answer => answer,
                }
            }),
        });
    }
}

pub(super) struct Veto {
    pub scope: &'static str,
    pub test: VetoTest,
}

#[derive(Clone)]
pub(super) struct Prepare {
    pub scope: &'static str,
    pub step: PrepareStep,
}

/// A handler that was just registered, to which can-execute tests and more can be added.
pub struct Handler<'a, T, C> {
    binding: &'a mut Binding,
    types: PhantomData<(T, C)>,
}

impl<T: Scope, C: Command> Handler<'_, T, C> {
    pub(super) fn rehearsed(self, rehearse: Rehearse) -> Self {
        self.binding.rehearse = Some(rehearse);
        self
    }

    /// Adds a can-execute test. Tests are asked in order, until one does not answer
    /// [`Enabled`](CanExecute::Enabled). They run on every frame, so keep them cheap.
    pub fn can(self, test: impl Fn(&Query<'_, T>) -> CanExecute + 'static) -> Self {
        self.binding.add_test(Box::new(move |commands, scope, target, invocation| {
            test(&Query::<T>::new(commands, scope, target).about(invocation))
        }));
        self
    }

    /// Adds a can-execute test that depends on the arguments. It is skipped while some are
    /// missing, so that the command can still be chosen and prompt for them.
    pub fn can_with(self, test: impl Fn(&Query<'_, T>, &C) -> CanExecute + 'static) -> Self {
        self.binding.add_test(Box::new(move |commands, scope, target, invocation| {
            commands.typed(invocation, target).map_or(CanExecute::Enabled, |command| {
                test(&Query::<T>::new(commands, scope, target).about(invocation), &command)
            })
        }));
        self
    }

    /// Makes the command a toggle, and says whether it is on.
    pub fn checked(self, test: impl Fn(&Query<'_, T>, &C) -> bool + 'static) -> Self {
        self.binding.checked = Some(Box::new(move |commands, scope, target, invocation| {
            let command = commands.typed(invocation, target);
            command.is_some_and(|command| test(&Query::new(commands, scope, target), &command))
        }));
        self
    }

    /// Takes this handler's failures, and its jobs', in place of the central error handler.
    pub fn on_error(self, handler: impl Fn(&mut Commands, &Error) + 'static) -> Self {
        self.binding.on_error = Some(Rc::new(handler));
        self
    }
}

impl Commands {
    /// Makes scopes of type `T` handle command `C`, in place of any handler they had for it.
    ///
    /// The handler's signature names both, so one that does not fit its command does not compile:
    ///
    /// ```compile_fail,E0308
    /// # use rowcall::command::{Commands, Context, Window};
    /// rowcall::command! {
    ///     /// Zooms.
    ///     struct Zoom("view.zoom", "Zoom") {
    ///         /// How far.
    ///         percent: u32,
    ///     }
    /// }
    /// Commands::new().handle(|_: &mut Context<Window>, zoom: Zoom| {
    ///     let _percent: String = zoom.percent;
    ///     Ok(())
    /// });
    /// ```
    ///
    /// ```compile_fail,E0631
    /// # use rowcall::command::{Commands, Context, Fallible, Window};
    /// # use rowcall::command::standard::{Copy, Paste};
    /// fn copy(_: &mut Context<Window>, _: Copy) -> Fallible {
    ///     Ok(())
    /// }
    /// Commands::new().handle::<Window, Paste>(copy);
    /// ```
    pub fn handle<T: Scope, C: Command>(
        &mut self,
        handler: impl Fn(&mut Context<'_, T>, C) -> Fallible + 'static,
    ) -> Handler<'_, T, C> {
        self.bind(None, handler)
    }

    /// As [`handle`](Self::handle), for one open scope of type `T`, until that closes. It is asked
    /// before the handler of the type, which gets what it passes.
    pub fn handle_at<T: Scope, C: Command>(
        &mut self,
        scope: ScopeId,
        handler: impl Fn(&mut Context<'_, T>, C) -> Fallible + 'static,
    ) -> Handler<'_, T, C> {
        self.bind(Some(scope), handler)
    }

    fn bind<T: Scope, C: Command>(
        &mut self,
        instance: Option<ScopeId>,
        handler: impl Fn(&mut Context<'_, T>, C) -> Fallible + 'static,
    ) -> Handler<'_, T, C> {
        self.know::<T>();
        let entry = self.declared::<C>();
        let execute: Execute = Rc::new(move |commands, site, invocation| {
            let command = C::from_invocation(invocation, &commands.route_from(site.target))
                .map_err(|cause| Error::new(ErrorKind::BadArgument, cause))?;
            handler(&mut Context::new(commands, site), command)
        });
        let handlers = &mut self.entries[entry].handlers;
        handlers.retain(|binding| (binding.scope, binding.instance) != (T::NAME, instance));
        let index = if instance.is_some() { 0 } else { handlers.len() };
        handlers.insert(index, Binding { instance, ..Binding::new(T::NAME, execute) });
        Handler { binding: &mut handlers[index], types: PhantomData }
    }

    /// Registers a command that has no type, with a handler that does nothing, for benchmarks.
    #[doc(hidden)]
    pub fn handle_untyped<T: Scope>(
        &mut self,
        declaration: Declaration,
        can: fn(&Query<'_, T>) -> CanExecute,
    ) {
        self.know::<T>();
        let mut binding = Binding::new(T::NAME, Rc::new(|_, _, _| Ok(())));
        binding.add_test(Box::new(move |commands, scope, target, _| {
            can(&Query::new(commands, scope, target))
        }));
        self.set_command_aside(declaration.id());
        self.add_entry(declaration).handlers.push(binding);
    }

    /// Lets scopes of type `T` refuse, with a reason, any command routed through them. Vetoes are
    /// asked from the root down, and are part of can-execute.
    pub fn veto<T: Scope>(
        &mut self,
        test: impl Fn(&Query<'_, T>, &Declaration) -> Option<String> + 'static,
    ) {
        self.know::<T>();
        let test: VetoTest = Box::new(move |commands, scope, target, declaration, invocation| {
            test(&Query::<T>::new(commands, scope, target).about(invocation), declaration)
        });
        self.vetoes.push(Veto { scope: T::NAME, test });
    }

    /// As [`veto`](Self::veto), for a test that depends on the arguments. Those left out have their
    /// defaults and what the context supplies. One that a prompt has yet to ask for is missing, and
    /// the test is asked again with it. [`read`](Self::read) gives the typed command.
    pub fn veto_with<T: Scope>(
        &mut self,
        test: impl Fn(&Query<'_, T>, &Declaration, &Invocation) -> Option<String> + 'static,
    ) {
        self.know::<T>();
        let test: VetoTest = Box::new(move |commands, scope, target, declaration, invocation| {
            let mut whole =
                commands.with_context_defaults(declaration, invocation, target).at(target);
            for param in declaration.params() {
                if let Some(default) = param.default().filter(|_| whole.arg(param.name()).is_none())
                {
                    whole.set(param.name(), default);
                }
            }
            test(&Query::<T>::new(commands, scope, target).about(invocation), declaration, &whole)
        });
        self.vetoes.push(Veto { scope: T::NAME, test });
    }

    /// Lets scopes of type `T` act just before an enabled command routed through them runs, from
    /// the root down. The step is told the command and the scope that would handle it. An error
    /// stops the command.
    pub fn prepare<T: Scope>(
        &mut self,
        step: impl Fn(&mut Context<'_, T>, &Declaration, ScopeId) -> Fallible + 'static,
    ) {
        self.know::<T>();
        let step: PrepareStep = Rc::new(move |commands, site, declaration, handler| {
            step(&mut Context::new(commands, site), declaration, handler)
        });
        self.prepares.push(Prepare { scope: T::NAME, step });
    }

    /// The names of the scopes that handle a command.
    pub(crate) fn handled_in(&self, id: &str) -> Vec<&'static str> {
        let handlers = self.entry(id).into_iter().flat_map(|entry| &entry.handlers);
        handlers.map(|binding| binding.scope).collect()
    }

    /// The struct that an invocation stands for on its route, if it is a `C` with good arguments.
    pub fn read<C: Command>(&self, invocation: &Invocation) -> Option<C> {
        let target = invocation.target.unwrap_or(self.focus);
        (invocation.id() == C::ID).then(|| self.typed(invocation, target))?
    }

    fn typed<C: Command>(&self, invocation: &Invocation, target: ScopeId) -> Option<C> {
        let declaration = &self.entries[self.index_of::<C>()?].declaration;
        let resolved = self.with_context_defaults(declaration, invocation, target);
        C::from_invocation(&resolved, &self.route_from(target)).ok()
    }
}
