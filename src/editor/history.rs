//! Undo and redo. Every step holds a whole snapshot, which shares nearly all with the one before.

use std::rc::Rc;

use super::document::{self, DocumentId};
use super::record::to_grid;
use super::view::{Selection, View};
use super::work::{self, EDITS};
use crate::command::standard::{Redo, Undo};
use crate::command::{
    CanExecute, Commands, Context, Fallible, Invocation, MacroEnded, MacroStarted, ScopeId, Window,
};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::Table;

crate::command! {
    /// Undoes or redoes as far as one step of the history.
    pub struct Jump("history.jump", "Go to History Step").icon("history").tag(EDITS).transient() {
        /// How many steps to have done; 0 is the table as it was opened.
        step: usize,
    }
}

/// One command that changed the table.
#[derive(Clone)]
pub struct Step {
    pub table: Table,
    pub title: String,
    /// The command with its final arguments.
    pub invocation: Invocation,
    /// The filters that were in force, without which it would do something else.
    pub filters: Vec<Invocation>,
    before: Selection,
    after: Selection,
}

impl Step {
    /// The step from what `view` shows to `table`.
    pub fn new(table: Table, title: String, invocation: Invocation, view: &View) -> Self {
        let filters = view.filters.iter().map(|filter| filter.invocation(&view.table)).collect();
        Self { table, title, invocation, filters, before: view.selection, after: view.selection }
    }
}

#[derive(Clone)]
pub struct History {
    first: Table,
    steps: Vec<Rc<Step>>,
    done: usize,
}

impl History {
    pub fn new(first: Table) -> Self {
        Self { first, steps: Vec::new(), done: 0 }
    }

    pub fn table(&self) -> &Table {
        self.done.checked_sub(1).map_or(&self.first, |last| &self.steps[last].table)
    }

    /// Every step, those that were undone too.
    pub fn steps(&self) -> &[Rc<Step>] {
        &self.steps
    }

    /// How many of the steps are in force.
    pub fn done(&self) -> usize {
        self.done
    }

    pub fn push(&mut self, step: Step) {
        self.steps.truncate(self.done);
        self.steps.push(Rc::new(step));
        self.done += 1;
    }

    /// Takes back the last step that is in force, for good.
    pub fn forget_last(&mut self) {
        self.done = self.done.saturating_sub(1);
        self.steps.truncate(self.done);
    }

    /// Notes where the last step left the cursor, for Redo.
    pub fn ended_with(&mut self, selection: Selection) {
        if let Some(step) = self.steps.last_mut() {
            Rc::make_mut(step).after = selection;
        }
    }
}

fn jump(cx: &mut Context<'_, View>, to: impl FnOnce(usize) -> usize) -> Fallible {
    let (scope, history) = (cx.scope(), &cx.commands.document(cx.document).history);
    let to = to(history.done);
    let selection = match to.cmp(&history.done) {
        std::cmp::Ordering::Less => history.steps[to].before,
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Greater => {
            history.steps.get(to - 1).ok_or("There is no such step")?.after
        }
    };
    document::change(cx.commands, scope, |document| document.history.done = to);
    cx.select(selection);
    Ok(())
}

/// The documents and views as they were when the playing macro began.
#[derive(Default)]
struct BeforeMacro {
    histories: Vec<(DocumentId, History)>,
    views: Vec<(ScopeId, View)>,
}

fn macro_started(cx: &mut Context<'_, Window>, _: &MacroStarted) -> Fallible {
    let documents = cx.commands.workspace().documents.iter();
    let histories = documents.map(|(id, document)| (*id, document.history.clone())).collect();
    let views = cx.commands.scopes::<View>().map(|(scope, view)| (scope, view.clone())).collect();
    cx.commands.provide(BeforeMacro { histories, views });
    // Steps mean the same wherever the macro was started from.
    to_grid(cx);
    Ok(())
}

/// Makes one step of all that the macro did to each document, or takes it all back.
fn macro_ended(cx: &mut Context<'_, Window>, ended: &MacroEnded) -> Fallible {
    let before = cx.commands.service_mut::<BeforeMacro>().map(std::mem::take).unwrap_or_default();
    for (id, mut history) in before.histories {
        let open =
            |(scope, view): &&(ScopeId, View)| view.document == id && cx.commands.is_open(*scope);
        let views: Vec<_> = before.views.iter().filter(open).collect();
        let focused =
            views.iter().find(|(scope, _)| cx.commands.workspace().active == Some(*scope));
        let Some((scope, old)) = focused.or(views.first()) else { continue };
        if let Some(view) = cx.commands.view(*scope)
            && ended.succeeded
            && !view.table.same(history.table())
        {
            history.push(Step::new(
                view.table.clone(),
                ended.title.clone(),
                ended.invocation.clone(),
                old,
            ));
            history.ended_with(view.selection);
        }
        document::change(cx.commands, *scope, |document| document.history = history);
    }
    for (scope, old) in before.views.into_iter().filter(|_| !ended.succeeded) {
        if let Some(view) = cx.commands.state_mut::<View>(scope) {
            *view = View { revision: view.revision + 1, ..old };
        }
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    fn counts(commands: &Commands, view: &View) -> (usize, usize) {
        let history = &commands.document(view.document).history;
        (history.done, history.steps.len() - history.done)
    }
    commands
        .handle(|cx: &mut Context<View>, _: Undo| jump(cx, |done| done.saturating_sub(1)))
        .can(work::is_idle)
        .can(|view| CanExecute::when(counts(view.commands, view).0 > 0, "Nothing to undo"));
    commands
        .handle(|cx: &mut Context<View>, _: Redo| jump(cx, |done| done + 1))
        .can(work::is_idle)
        .can(|view| CanExecute::when(counts(view.commands, view).1 > 0, "Nothing to redo"));
    commands.handle(|cx: &mut Context<View>, to: Jump| jump(cx, |_| to.step)).can_with(
        |view, to| {
            let (done, undone) = counts(view.commands, view);
            if view.commands.recorded_steps().is_some() {
                return CanExecute::when(false, "A macro cannot record this; use Undo and Redo");
            }
            CanExecute::when(to.step <= done + undone, "The history has no such step")
        },
    );
    commands.subscribe(commands.root(), macro_started);
    commands.subscribe(commands.root(), macro_ended);
}
