//! Handlers for state that stays with the program, which lends it for a moment at each poll.
//!
//! Nothing here can keep a reference to that state. So a handler's work waits in a queue until the
//! state is lent, and can-execute reads the answers that its tests gave when it last was.

mod handlers;

use std::any::{Any, TypeId, type_name};
use std::collections::VecDeque;

pub use handlers::{LentHandler, LentScopeHandler};

use super::context::Site;
use super::{Commands, Context, Error, Fallible, Scope};

type Work = Box<dyn FnOnce(&mut Commands, &mut dyn Any) -> Fallible>;
type Refresh = Box<dyn Fn(&Commands, &dyn Any)>;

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
    refreshers: Vec<Refresh>,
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
    /// Shows `look` the program's state whenever that is lent and no work waits for it.
    pub(crate) fn when_lent<S: Any>(&mut self, look: impl Fn(&Self, &S) + 'static) {
        self.lending.refreshers.push(Box::new(move |commands, state| {
            state.downcast_ref().into_iter().for_each(|state| look(commands, state));
        }));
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
            self.lending.refreshers.iter().for_each(|refresh| refresh(self, state));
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
