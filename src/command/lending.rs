//! Handlers for state that stays with the program, which lends it for a moment at each poll.
//!
//! Nothing here can keep a reference to that state. So a handler's work waits in a queue until the
//! state is lent, and can-execute reads the answers that its tests gave when it last was.

use std::any::{Any, TypeId, type_name};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::context::Site;
use super::error::guard;
use super::{
    CanExecute, Command, Commands, Context, Error, Fallible, Handler, Invocation, Scope, Window,
};

/// How many different arguments of one command have their check marks kept current.
const MOST_MARKS: usize = 1024;

type Work = Box<dyn FnOnce(&mut Commands, &mut dyn Any) -> Fallible>;
type Refresh = Box<dyn Fn(&Commands, &dyn Any)>;
type Test<S> = Box<dyn Fn(&S) -> CanExecute>;

struct Borrower {
    site: Site,
    wants: TypeId,
    type_name: &'static str,
    work: Work,
}

#[derive(Default)]
pub(super) struct Lending {
    borrowers: VecDeque<Borrower>,
    /// Every type that has been lent so far.
    lent: Vec<TypeId>,
    refreshers: Rc<RefCell<Vec<Refresh>>>,
}

fn ask<S>(tests: &[Test<S>], state: &S) -> CanExecute {
    let mut answers = tests.iter().map(|test| test(state));
    guard(|| Ok(answers.find(|answer| *answer != CanExecute::Enabled)))
        .unwrap_or_else(|error| Some(CanExecute::Disabled(error.to_string().into())))
        .unwrap_or(CanExecute::Enabled)
}

/// A handler that [`Commands::handle_with`] has just registered, to which tests can be added.
pub struct LentHandler<'a, S, C> {
    handler: Handler<'a, Window, C>,
    tests: Rc<RefCell<Vec<Test<S>>>>,
    refreshers: Rc<RefCell<Vec<Refresh>>>,
}

impl<S: Any, C: Command> LentHandler<'_, S, C> {
    /// As [`Handler::can`], with the program's state.
    pub fn can(self, test: impl Fn(&S) -> CanExecute + 'static) -> Self {
        self.tests.borrow_mut().push(Box::new(test));
        self
    }

    /// As [`Handler::checked`], with the program's state.
    pub fn checked(self, test: impl Fn(&S, &C) -> bool + 'static) -> Self {
        let marks: Rc<RefCell<VecDeque<(Invocation, bool)>>> = Rc::default();
        let asked = marks.clone();
        self.refreshers.borrow_mut().push(Box::new(move |commands, state| {
            let Some(state) = state.downcast_ref::<S>() else { return };
            for (invocation, mark) in marks.borrow_mut().iter_mut() {
                let is_on = || Ok(commands.read(invocation).is_some_and(|it| test(state, &it)));
                *mark = guard(is_on) == Ok(true);
            }
        }));
        let handler = self.handler.checked(move |window, command| {
            let (invocation, mut marks) = (command.to_invocation(), asked.borrow_mut());
            let known = marks.iter().find(|(other, _)| *other == invocation).map(|(_, mark)| *mark);
            known.unwrap_or_else(|| {
                if marks.len() == MOST_MARKS {
                    marks.pop_front();
                }
                marks.push_back((invocation, false));
                window.commands.remote.wake();
                false
            })
        });
        Self { handler, ..self }
    }
}

impl<T: Scope> Context<'_, T> {
    /// Carries on with the program's own state, as soon as that is lent; see
    /// [`Commands::handle_with`]. The invocation ends with `work`, and fails if that fails.
    ///
    /// It returns `Ok`, so that a handler or a job's `apply` can end with it.
    pub fn with_state<S: Any>(
        &mut self,
        work: impl FnOnce(&mut Context<'_, T>, &mut S) -> Fallible + 'static,
    ) -> Fallible {
        let site = self.site;
        let work: Work = Box::new(move |commands, state| match state.downcast_mut() {
            Some(state) if commands.is_open(site.scope) => {
                work(&mut Context::new(commands, site), state)
            }
            _ => Err(Error::cancelled().into()),
        });
        self.commands.runs.get_mut(&site.run).into_iter().for_each(|run| run.pending += 1);
        let borrower =
            Borrower { site, wants: TypeId::of::<S>(), type_name: type_name::<S>(), work };
        self.commands.lending.borrowers.push_back(borrower);
        self.commands.remote.wake();
        Ok(())
    }
}

impl Commands {
    /// Handles command `C` with state that stays where the program has it. The program lends that
    /// to `surface::frame_with`, [`poll_with`](Self::poll_with) or [`run_with`](Self::run_with).
    /// The handler is the [`Window`]'s, so it is on every route.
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
        let tests: Rc<RefCell<Vec<Test<S>>>> = Rc::default();
        let answer = Rc::new(RefCell::new(CanExecute::Enabled));
        let (refreshers, asked, kept) =
            (self.lending.refreshers.clone(), tests.clone(), answer.clone());
        refreshers.borrow_mut().push(Box::new(move |_, state| {
            if let Some(state) = state.downcast_ref() {
                kept.replace(ask(&asked.borrow(), state));
            }
        }));
        let shared = Rc::new((handler, tests.clone()));
        let handler = self.handle(move |cx: &mut Context<Window>, command: C| {
            let shared = shared.clone();
            // The state may have changed since the answer that let the command through.
            cx.with_state(move |_, state: &mut S| match ask(&shared.1.borrow(), state) {
                CanExecute::Enabled => shared.0(state, command),
                CanExecute::Disabled(reason) => Err(Error::refused(reason).into()),
                CanExecute::Pass => Err(Error::refused("Not available here").into()),
            })
        });
        LentHandler { handler: handler.can(move |_| answer.borrow().clone()), tests, refreshers }
    }

    /// Does the first work that waits for this state, and says whether there was any. With none
    /// left, it brings the answers up to date.
    pub(super) fn lend(&mut self, state: &mut dyn Any) -> bool {
        let (lent, borrowers) = ((*state).type_id(), &mut self.lending.borrowers);
        if !self.lending.lent.contains(&lent) {
            self.lending.lent.push(lent);
        }
        let first = borrowers.iter().position(|borrower| borrower.wants == lent);
        let Some(Borrower { site, work, .. }) = first.and_then(|index| borrowers.remove(index))
        else {
            self.lending.refreshers.borrow().iter().for_each(|refresh| refresh(self, state));
            return false;
        };
        self.enter(site.run, |commands| work(commands, state));
        self.release(site.run);
        true
    }

    /// Fails the work that waits for state which a blocked caller cannot lend, and says whether
    /// there was any.
    pub(super) fn refuse_borrowers(&mut self) -> bool {
        let borrowers = std::mem::take(&mut self.lending.borrowers);
        borrowers.iter().for_each(|borrower| self.refuse(borrower, "run_with"));
        !borrowers.is_empty()
    }

    /// Fails the work that waits for a type of state which has never been lent.
    pub(crate) fn refuse_forgotten(&mut self) {
        for borrower in std::mem::take(&mut self.lending.borrowers) {
            match self.lending.lent.contains(&borrower.wants) {
                true => self.lending.borrowers.push_back(borrower),
                false => self.refuse(&borrower, "frame_with"),
            }
        }
    }

    fn refuse(&mut self, Borrower { site, type_name, .. }: &Borrower, lender: &str) {
        let message = format!("It needs the program's `{type_name}`; lend that with `{lender}`");
        self.enter(site.run, |_| Err(message.into()));
        self.release(site.run);
    }
}
