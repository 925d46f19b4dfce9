//! Editing commands. A handler says what to do as a [`Plan`], and the busy veto, the job, the
//! preview, the step of the history and the record for macros all come with that.

use std::rc::Rc;

use super::events::edit_key;
use super::forwarding::record_arguments;
use super::history::commit;
use super::jobs::OCCUPIES;
use super::previewing::{on_screen, reading, summary};
use crate::command::{
    Caller, Change, Command, Commands, Context, Declaration, Error, Fallible, Handler, Invocation,
    Level, Query,
};
use crate::editor::model::{HasWorkspace, View, counted};
use crate::table::{self, Edit, Remark, Table, Watch};

/// What came of a plan.
pub struct Done {
    /// How many cells, rows or columns changed.
    pub count: usize,
    /// What a person should know about a sort.
    pub remarks: Vec<Remark>,
    pub before: Table,
    pub findings: Findings,
}

/// What came to light while edits were worked out. It goes with their result, since Enter takes a
/// preview's result and does not work them out again.
#[derive(Default)]
pub struct Findings {
    /// What the edits do. A preview says it in place of its own count.
    pub text: Option<String>,
    /// Whether a script, which shows only warnings, should hear that too.
    pub may_surprise: bool,
    pub warnings: Vec<String>,
}

type Placing = Rc<dyn Fn(&mut View, usize)>;
type Then = Box<dyn FnOnce(&mut Context<'_, View>, Done)>;
type Failed = Box<dyn FnOnce(&mut Context<'_, View>, table::Error) -> Fallible>;
type Instead = Box<dyn FnOnce(&mut Context<'_, View>) -> Fallible>;
type Compute =
    Box<dyn FnOnce(&Table, &mut Findings, &dyn Watch) -> table::Result<Vec<Edit>> + Send>;
/// The table after a plan, what came of it, and that in words.
type Outcome = table::Result<(Table, Done, String)>;

/// Edits that make one step to undo, and what follows them. A preview makes the edits on a copy,
/// and calls nothing that takes a `Context`.
#[must_use]
pub struct Plan {
    edits: Vec<Edit>,
    compute: Option<Compute>,
    placing: Placing,
    then: Then,
    failed: Failed,
    instead: Option<Instead>,
    recorded: Option<Invocation>,
}

impl Plan {
    pub fn of(edit: Edit) -> Self {
        Self::nothing().and(edit)
    }

    /// For a handler that has nothing to do.
    pub fn nothing() -> Self {
        Self {
            edits: Vec::new(),
            compute: None,
            placing: Rc::new(|_, _| ()),
            then: Box::new(|_, _| ()),
            failed: Box::new(|_, error| Err(error.into())),
            instead: None,
            recorded: None,
        }
    }

    /// For edits that take a job to work out.
    pub fn computed(
        compute: impl FnOnce(&Table, &dyn Watch) -> table::Result<Vec<Edit>> + Send + 'static,
    ) -> Self {
        Self::finding(|table, _, watch| compute(table, watch))
    }

    /// As [`computed`](Self::computed), for work that has something to tell.
    pub fn finding(
        compute: impl FnOnce(&Table, &mut Findings, &dyn Watch) -> table::Result<Vec<Edit>>
        + Send
        + 'static,
    ) -> Self {
        Self { compute: Some(Box::new(compute)), ..Self::nothing() }
    }

    /// For a handler that has to ask, or to forward to another command. It has no preview.
    pub fn instead(act: impl FnOnce(&mut Context<'_, View>) -> Fallible + 'static) -> Self {
        Self { instead: Some(Box::new(act)), ..Self::nothing() }
    }

    /// Has macros and the history record another command in this one's place.
    pub fn recorded_as(self, other: impl Into<Invocation>) -> Self {
        Self { recorded: Some(other.into()), ..self }
    }

    pub fn and(mut self, edit: Edit) -> Self {
        self.edits.push(edit);
        self
    }

    /// Places the cursor, given the count of what changed. A preview does this too, since a
    /// macro's next step may go by the cursor.
    pub fn placing(self, placing: impl Fn(&mut View, usize) + 'static) -> Self {
        Self { placing: Rc::new(placing), ..self }
    }

    /// Tells something, once the table has changed.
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

    fn into_change<C: Command>(self, view: &Query<'_, View>, command: C) -> Change<View, Outcome> {
        let Self { edits, compute, placing, then, failed, instead, recorded } = self;
        let (before, key) = (view.table().clone(), edit_key(view.commands));
        let sorted_by = edits.last().map(Edit::sort_keys).filter(|keys| !keys.is_empty());
        let (is_idle, has_preview) = (edits.is_empty() && compute.is_none(), instead.is_none());
        let slow = compute.is_some() || !edits.iter().all(|edit| edit.is_quick(&before));
        let alone = edits.first().filter(|_| slow && edits.len() == 1 && compute.is_none());
        let in_sight = alone.and_then(|edit| on_screen(edit, &before, &view.rows_on_screen()));
        let work = move |watch: &dyn Watch| Ok(work_out(before, compute, edits, watch));
        let show = preview(view, has_preview.then(|| placing.clone()));
        let label = view.commands.declaration(C::ID).map_or("", Declaration::title);
        let change = reading(label, slow, work, show).commit(move |cx, outcome| {
            recorded.into_iter().for_each(|other| cx.record_as(other));
            record_arguments(cx, command);
            match outcome {
                _ if is_idle => instead.map_or(Ok(()), |act| act(cx)),
                Ok((_, done, _)) if !cx.table().same(&done.before) => {
                    Err("The table changed meanwhile, so nothing was done".into())
                }
                Ok((table, done, _)) => {
                    commit(cx, table, sorted_by, |cx| {
                        placing(cx, done.count);
                        then(cx, done);
                    });
                    Ok(())
                }
                Err(error) => failed(cx, error),
            }
        });
        let Some(edit) = in_sight else { return change };
        change.sketch(move |view| {
            view.follow(view.table().sketch(&edit, &view.rows_on_screen())?, key);
            Ok(())
        })
    }
}

/// Makes the computed edits, and then the others.
fn work_out(
    before: Table,
    compute: Option<Compute>,
    mut edits: Vec<Edit>,
    watch: &dyn Watch,
) -> Outcome {
    let mut table = before.clone();
    let mut done = Done { count: 0, remarks: Vec::new(), before, findings: Findings::default() };
    if let Some(compute) = compute {
        edits.splice(..0, compute(&table, &mut done.findings, watch)?);
    }
    for edit in &edits {
        (table, done.count) = table.apply_noting(edit, &mut done.remarks, watch)?;
    }
    let counted = || summary(&done.before, &table, edits.last(), done.count);
    let summary = done.findings.text.clone().unwrap_or_else(counted);
    Ok((table, done, summary))
}

/// Shows an outcome in a copy of the view, and says what it does. A plan that has no preview has
/// no `placing`.
fn preview(
    view: &Query<'_, View>,
    placing: Option<Placing>,
) -> impl Fn(&mut View, &Outcome) -> Fallible<String> + use<> {
    let is_typing = view.commands.open_draft().is_some_and(|(_, draft)| draft.is_changed());
    let note = if is_typing { ", not counting the cell that is being typed" } else { "" };
    let key = edit_key(view.commands);
    move |view, outcome| {
        let (table, done, summary) = outcome.as_ref().map_err(ToString::to_string)?;
        let place = placing.as_ref().ok_or_else(Error::cancelled)?;
        view.follow(table.clone(), key);
        place(view, done.count);
        Ok(format!("{summary}{note}"))
    }
}

/// Makes views handle the editing command `C`. Macros and the history record `C` as the handler
/// leaves it, so the handler fills in whatever it took from the cursor.
pub fn handle_edit<C: Command>(
    commands: &mut Commands,
    handler: impl Fn(&Query<'_, View>, &mut C) -> Fallible<Plan> + 'static,
) -> Handler<'_, View, C> {
    commands.declare::<C>();
    commands.amend::<C>(|it| it.tag(OCCUPIES));
    commands.handle_change(move |view: &Query<View>, mut command: C| {
        Ok(handler(view, &mut command)?.into_change(view, command))
    })
}
