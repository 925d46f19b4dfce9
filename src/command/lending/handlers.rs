//! Registering handlers that want lent state, and keeping what their tests last said about it.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use crate::command::error::guard;
use crate::command::standard::Paste;
use crate::command::{
    CanExecute, Command, Commands, Context, Error, Fallible, Handler, Invocation, Query, Scope,
    ScopeId, Window,
};

/// How many different arguments of one command have their answers kept current.
const MOST_ASKED: usize = 1024;

type Test<T, S> = Box<dyn Fn(&T, &S) -> CanExecute>;
type TestWith<T, S, C, R> = Box<dyn Fn(&T, &S, &C) -> R>;

/// A handler's tests, and their answers from when the state was last lent.
struct Tests<T, S, C> {
    can: RefCell<Vec<Test<T, S>>>,
    can_with: RefCell<Vec<TestWith<T, S, C, CanExecute>>>,
    checked: RefCell<Option<TestWith<T, S, C, bool>>>,
    of_scopes: RefCell<Vec<(ScopeId, CanExecute)>>,
    of_arguments: RefCell<VecDeque<Asked>>,
}

/// The answers for one scope and one set of arguments.
struct Asked {
    scope: ScopeId,
    invocation: Invocation,
    answer: CanExecute,
    is_on: bool,
}

/// The first answer that is not enabled. A test that panics disables.
fn verdict(mut answers: impl Iterator<Item = CanExecute>) -> CanExecute {
    guard(|| Ok(answers.find(|answer| *answer != CanExecute::Enabled)))
        .unwrap_or_else(|error| Some(CanExecute::Disabled(error.to_string().into())))
        .unwrap_or(CanExecute::Enabled)
}

impl<T: Scope, S: Any, C: Command> Tests<T, S, C> {
    fn ask(&self, own: &T, state: &S, command: Option<&C>) -> CanExecute {
        let (can, can_with) = (self.can.borrow(), self.can_with.borrow());
        let with = can_with.iter().filter_map(|test| Some(test(own, state, command?)));
        verdict(can.iter().map(|test| test(own, state)).chain(with))
    }

    fn refresh(&self, commands: &Commands, state: &S) {
        let scopes = commands.scopes::<T>().map(|(id, own)| (id, self.ask(own, state, None)));
        self.of_scopes.replace(scopes.collect());
        self.of_arguments.borrow_mut().retain_mut(|asked| {
            let Some(own) = commands.state::<T>(asked.scope) else { return false };
            let command = guard(|| Ok(commands.read::<C>(&asked.invocation))).ok().flatten();
            asked.answer = self.ask(own, state, command.as_ref());
            let checked = self.checked.borrow();
            let test = checked.as_ref().zip(command);
            asked.is_on =
                guard(|| Ok(test.is_some_and(|(test, it)| test(own, state, &it)))) == Ok(true);
            true
        });
    }

    /// Until there is an answer it is enabled, since the tests are asked again before it runs.
    fn of_scope(&self, scope: ScopeId) -> CanExecute {
        let answers = self.of_scopes.borrow();
        answers.iter().find(|(id, _)| *id == scope).map_or(CanExecute::Enabled, |it| it.1.clone())
    }

    /// Can-execute and the check mark for these arguments, which are kept current from now on.
    fn of_command(&self, query: &Query<'_, T>, command: &C) -> (CanExecute, bool) {
        let (scope, invocation) = (query.scope(), command.to_invocation().at(query.target()));
        let mut all = self.of_arguments.borrow_mut();
        if let Some(asked) = all.iter().find(|it| it.scope == scope && it.invocation == invocation)
        {
            return (asked.answer.clone(), asked.is_on);
        }
        if all.len() == MOST_ASKED {
            all.pop_front();
        }
        all.push_back(Asked { scope, invocation, answer: CanExecute::Enabled, is_on: false });
        query.commands.remote.wake();
        (CanExecute::Enabled, false)
    }
}

/// A handler that [`Commands::handle_in`] has just registered, to which tests can be added. They
/// get the scope's state and the program's.
pub struct LentScopeHandler<'a, T, S, C> {
    handler: Handler<'a, T, C>,
    tests: Rc<Tests<T, S, C>>,
}

impl<T: Scope, S: Any, C: Command> LentScopeHandler<'_, T, S, C> {
    /// As [`Handler::can`].
    pub fn can(self, test: impl Fn(&T, &S) -> CanExecute + 'static) -> Self {
        self.tests.can.borrow_mut().push(Box::new(test));
        self
    }

    /// As [`Handler::can_with`].
    pub fn can_with(self, test: impl Fn(&T, &S, &C) -> CanExecute + 'static) -> Self {
        self.tests.can_with.borrow_mut().push(Box::new(test));
        let tests = self.tests.clone();
        let handler = self.handler.can_with(move |query, it| tests.of_command(query, it).0);
        Self { handler, ..self }
    }

    /// As [`Handler::checked`].
    pub fn checked(self, test: impl Fn(&T, &S, &C) -> bool + 'static) -> Self {
        self.tests.checked.replace(Some(Box::new(test)));
        let tests = self.tests.clone();
        let handler = self.handler.checked(move |query, it| tests.of_command(query, it).1);
        Self { handler, ..self }
    }
}

/// A handler that [`Commands::handle_with`] has just registered, to which tests can be added.
pub struct LentHandler<'a, S, C>(LentScopeHandler<'a, Window, S, C>);

impl<S: Any, C: Command> LentHandler<'_, S, C> {
    /// As [`Handler::can`], with the program's state.
    pub fn can(self, test: impl Fn(&S) -> CanExecute + 'static) -> Self {
        Self(self.0.can(move |_, state| test(state)))
    }

    /// As [`Handler::can_with`], with the program's state.
    pub fn can_with(self, test: impl Fn(&S, &C) -> CanExecute + 'static) -> Self {
        Self(self.0.can_with(move |_, state, command| test(state, command)))
    }

    /// As [`Handler::checked`], with the program's state.
    pub fn checked(self, test: impl Fn(&S, &C) -> bool + 'static) -> Self {
        Self(self.0.checked(move |_, state, command| test(state, command)))
    }
}

/// Puts the clipboard's text into a [`Paste`], and says whether that has yet to arrive.
fn awaits_clipboard(commands: &mut Commands, command: &mut dyn Any) -> bool {
    command.downcast_mut::<Paste>().is_some_and(|paste| {
        paste.text = paste.text.take().or_else(|| commands.clipboard().read());
        paste.text.is_none()
    })
}

impl Commands {
    /// Handles command `C` with state that stays where the program has it. The program lends that
    /// to `surface::frame_with`, [`poll_with`](Self::poll_with) or [`run_with`](Self::run_with).
    /// The handler is the [`Window`]'s, so it is on every route. A [`Paste`] reaches it with its
    /// `text` filled in.
    ///
    /// ```
    /// use rowcall::command::{CanExecute, Commands};
    ///
    /// rowcall::command! {
    ///     /// Takes the last note away.
    ///     struct Pop("notes.pop", "Remove Last") {}
    /// }
    ///
    /// let mut commands = Commands::new();
    /// commands
    ///     .handle_with(|notes: &mut Vec<u8>, _: Pop| Ok(drop(notes.pop())))
    ///     .can(|notes| CanExecute::when(!notes.is_empty(), "There are no notes"));
    ///
    /// let mut notes = vec![7_u8];
    /// assert!(commands.run_with(&mut notes, Pop {}).is_ok());
    /// assert_eq!(commands.status(&Pop {}.into()).reason(), Some("There are no notes"));
    /// ```
    pub fn handle_with<S: Any, C: Command>(
        &mut self,
        handler: impl Fn(&mut S, C) -> Fallible + 'static,
    ) -> LentHandler<'_, S, C> {
        LentHandler(self.handle_in(move |_: &mut Context<Window>, state: &mut S, command: C| {
            handler(state, command)
        }))
    }

    /// As [`handle_with`](Self::handle_with), in scopes of type `T`. The [`Context`] gives the
    /// handler the scope's state, the clipboard, jobs and replies.
    pub fn handle_in<T: Scope, S: Any, C: Command>(
        &mut self,
        handler: impl Fn(&mut Context<'_, T>, &mut S, C) -> Fallible + 'static,
    ) -> LentScopeHandler<'_, T, S, C> {
        let tests = Rc::new(Tests::<T, S, C> {
            can: RefCell::default(),
            can_with: RefCell::default(),
            checked: RefCell::default(),
            of_scopes: RefCell::default(),
            of_arguments: RefCell::default(),
        });
        let (refreshed, asked, shared) =
            (tests.clone(), tests.clone(), Rc::new((handler, tests.clone())));
        self.when_lent(move |commands, state| refreshed.refresh(commands, state));
        let handler = self.handle(move |cx: &mut Context<T>, mut command: C| {
            if awaits_clipboard(cx.commands, &mut command) {
                cx.record_nothing();
                return Ok(());
            }
            let shared = shared.clone();
            cx.with_state(move |cx, state: &mut S| {
                let (handler, tests) = &*shared;
                // The state may have changed since the answer that let the command through.
                match tests.ask(cx, state, Some(&command)) {
                    CanExecute::Enabled => handler(cx, state, command),
                    CanExecute::Disabled(reason) => Err(Error::refused(reason).into()),
                    CanExecute::Pass => {
                        tests.refresh(cx.commands, state);
                        cx.forward(command)
                    }
                }
            })
        });
        LentScopeHandler { handler: handler.can(move |query| asked.of_scope(query.scope())), tests }
    }
}
