//! Editing commands. A handler says what to do as a [`Plan`], and the busy veto, the job, the step
//! of the history and the record for macros all come with that.

use super::forwarding::record_arguments;
use super::history::{commit, title_of};
use super::jobs::{OCCUPIES, compute};
use crate::command::{Caller, Command, Commands, Context, Fallible, Handler, Level};
use crate::editor::model::{View, counted};
use crate::table::{self, Edit, Remark, Table, Watch};

/// What came of a plan.
pub struct Done {
    /// How many cells, rows or columns changed.
    pub count: usize,
    /// What a person should know about a sort.
    pub remarks: Vec<Remark>,
    pub before: Table,
}

type Then = Box<dyn FnOnce(&mut Context<'_, View>, Done)>;
type Failed = Box<dyn FnOnce(&mut Context<'_, View>, table::Error) -> Fallible>;

/// Edits that make one step to undo, and what follows them.
#[must_use]
pub struct Plan {
    edits: Vec<Edit>,
    then: Then,
    failed: Failed,
}

impl Plan {
    pub fn of(edit: Edit) -> Self {
        Self::nothing().and(edit)
    }

    /// For a handler that has nothing to do, or has forwarded to another command.
    pub fn nothing() -> Self {
        let failed: Failed = Box::new(|_, error| Err(error.into()));
        Self { edits: Vec::new(), then: Box::new(|_, _| ()), failed }
    }

    pub fn and(mut self, edit: Edit) -> Self {
        self.edits.push(edit);
        self
    }

    /// Places the cursor or tells something, once the table has changed.
    pub fn then(self, then: impl FnOnce(&mut Context<'_, View>, Done) + 'static) -> Self {
        Self { then: Box::new(then), ..self }
    }

    /// Says how many of something changed, for a command whose effect may be out of sight.
    pub fn report(self, verb: &'static str, noun: &'static str) -> Self {
        self.then(move |cx, done| {
            if cx.caller() != Caller::Macro {
                cx.commands.notify(Level::Info, format!("{verb} {}", counted(done.count, noun)));
            }
        })
    }

    /// Deals with the table's refusal, which otherwise is the command's error.
    pub fn or_else(
        self,
        failed: impl FnOnce(&mut Context<'_, View>, table::Error) -> Fallible + 'static,
    ) -> Self {
        Self { failed: Box::new(failed), ..self }
    }

    fn carry_out(self, cx: &mut Context<'_, View>) -> Fallible {
        let Self { edits, then, failed } = self;
        let (before, mut table) = (cx.table().clone(), cx.table().clone());
        let Some(last) = edits.last() else { return Ok(()) };
        let sorted_by = Some(last.sort_keys()).filter(|keys| !keys.is_empty());
        let (label, slow) = (title_of(cx), !edits.iter().all(|edit| edit.is_quick(&table)));
        let mut done = Done { count: 0, remarks: Vec::new(), before: before.clone() };
        let work = move |watch: &dyn Watch| {
            let applied = edits.iter().try_for_each(|edit| {
                (table, done.count) = table.apply_noting(edit, &mut done.remarks, watch)?;
                Ok(())
            });
            Ok(applied.map(|()| (table, done)))
        };
        compute(cx, label, slow, work, move |cx, result| match result {
            Ok(_) if !cx.table().same(&before) => {
                Err("The table changed meanwhile, so nothing was done".into())
            }
            Ok((table, done)) => {
                commit(cx, table, sorted_by, |cx| then(cx, done));
                Ok(())
            }
            Err(error) => failed(cx, error),
        })
    }
}

/// Makes views handle the editing command `C`. Macros and the history record `C` as the handler
/// leaves it, so the handler fills in whatever it took from the cursor.
pub fn handle_edit<C: Command>(
    commands: &mut Commands,
    handler: impl Fn(&mut Context<'_, View>, &mut C) -> Fallible<Plan> + 'static,
) -> Handler<'_, View, C> {
    commands.declare::<C>();
    commands.amend::<C>(|it| it.tag(OCCUPIES));
    commands.handle(move |cx: &mut Context<View>, mut command: C| {
        let plan = handler(cx, &mut command)?;
        record_arguments(cx, command);
        plan.carry_out(cx)
    })
}
