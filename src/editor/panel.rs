//! The side panels. Each is a list that routes through the active view.

mod changes;
mod columns;
mod history;
mod jobs;
mod problems;
mod summary;

use std::ops::Range;

pub use changes::ChangesPanel;
pub use columns::ColumnsPanel;
pub use history::HistoryPanel;
pub use jobs::JobsPanel;
pub use problems::{ProblemsPanel, ShowProblems};
pub use summary::SummaryPanel;
#[cfg(feature = "app")]
pub use {changes::ShowChanges, problems::FileProblems};

use super::panes::{self, FocusGrid};
use crate::command::standard::Cancel;
use crate::command::standard::{Accept, MoveInList, SelectInList};
use crate::command::{
    Caller, CanExecute, Command, Commands, Context, Fallible, Scope, ScopeId, Window,
};
use crate::editor::workspace::WorkspaceAccess;

/// A highlighted entry, and the stretch from an anchor to it.
#[derive(Clone, Copy, Default)]
pub struct List {
    pub highlight: usize,
    anchor: usize,
}

impl List {
    pub fn go(&mut self, entry: usize, extend: bool) {
        *self = Self { highlight: entry, anchor: if extend { self.anchor } else { entry } };
    }

    /// The selected ones among `count` entries.
    pub fn selected(&self, count: usize) -> Range<usize> {
        let end = (self.anchor.max(self.highlight) + 1).min(count);
        self.anchor.min(self.highlight).min(end.saturating_sub(1))..end
    }
}

/// What the side panels have in common.
pub trait Panel: Scope + Default {
    /// The command that shows and hides it.
    type Show: Command;
    const TITLE: &'static str;

    fn list(&mut self) -> &mut List;
    fn count(&self, commands: &Commands, scope: ScopeId) -> usize;
    /// Acts on an entry, as Enter does.
    fn accept(cx: &mut Context<'_, Self>, entry: usize) -> Fallible;
    /// Follows the highlight.
    fn moved(_cx: &mut Context<'_, Self>, _entry: usize) -> Fallible {
        Ok(())
    }
    /// The entry to highlight when it opens.
    fn first(_commands: &Commands, _scope: ScopeId) -> usize {
        0
    }
}

/// A kind of side panel, for code that does not know its type.
pub struct PanelKind {
    pub name: &'static str,
    pub title: &'static str,
    pub open: fn(&mut Commands) -> ScopeId,
}

const fn kind<P: Panel>() -> PanelKind {
    PanelKind { name: P::NAME, title: P::TITLE, open: open::<P> }
}

const KINDS: [PanelKind; 6] = [
    kind::<ColumnsPanel>(),
    kind::<SummaryPanel>(),
    kind::<ProblemsPanel>(),
    kind::<ChangesPanel>(),
    kind::<HistoryPanel>(),
    kind::<JobsPanel>(),
];

/// The kind of side panel whose scope has this name.
pub fn named(name: &str) -> Option<&'static PanelKind> {
    KINDS.iter().find(|kind| kind.name == name)
}

fn find<P: Panel>(commands: &Commands) -> Option<ScopeId> {
    commands.scopes::<P>().next().map(|(scope, _)| scope)
}

fn open<P: Panel>(commands: &mut Commands) -> ScopeId {
    find::<P>(commands).unwrap_or_else(|| {
        let scope = panes::open_panel(commands, P::default());
        let first = P::first(commands, scope);
        commands.state_mut::<P>(scope).into_iter().for_each(|panel| panel.list().go(first, false));
        scope
    })
}

fn is_shown<P: Panel>(commands: &Commands) -> bool {
    find::<P>(commands)
        .is_some_and(|scope| commands.workspace().layout.shown().any(|pane| *pane == scope))
}

/// A key goes to the panel first and closes it from there; a click closes one that is on screen.
fn toggle<P: Panel>(cx: &mut Context<'_, Window>, keep_open: bool) -> Fallible {
    let clicked = cx.caller() == Caller::Click && is_shown::<P>(cx.commands);
    match find::<P>(cx.commands) {
        Some(scope) if !keep_open && (clicked || cx.commands.focused() == scope) => {
            panes::close_pane(cx.commands, scope)
        }
        _ => {
            let scope = open::<P>(cx.commands);
            cx.commands.focus(scope);
        }
    }
    Ok(())
}

fn go<P: Panel>(
    cx: &mut Context<'_, P>,
    to: impl FnOnce(usize) -> usize,
    extend: bool,
) -> Fallible<Option<usize>> {
    let Some(last) = cx.count(cx.commands, cx.scope()).checked_sub(1) else { return Ok(None) };
    let entry = to(cx.list().highlight.min(last)).min(last);
    cx.list().go(entry, extend);
    P::moved(cx, entry).map(|()| Some(entry))
}

fn handle<P: Panel>(commands: &mut Commands, keep_open: fn(&P::Show) -> bool) {
    commands
        .handle(move |cx: &mut Context<Window>, show: P::Show| toggle::<P>(cx, keep_open(&show)))
        .checked(|window, _| is_shown::<P>(window.commands));
    commands.handle(|cx: &mut Context<P>, MoveInList { by, extend, .. }| {
        go(cx, |entry| entry.saturating_add_signed(by as isize), extend).map(drop)
    });
    commands.handle(|cx: &mut Context<P>, SelectInList { entry, extend, .. }| {
        let scope = cx.scope();
        cx.commands.focus(scope);
        go(cx, |_| entry.saturating_sub(1), extend).map(drop)
    });
    commands.handle(|cx: &mut Context<P>, Accept { entry, .. }| {
        let chosen =
            go(cx, |highlight| entry.map_or(highlight, |entry| entry.saturating_sub(1)), false)?;
        chosen.map_or(Ok(()), |entry| P::accept(cx, entry))
    });
    commands
        .handle(|cx: &mut Context<P>, _: Cancel| cx.forward(FocusGrid {}))
        .can(|panel| CanExecute::or_pass(panel.commands.jobs().next().is_none()));
}

pub(super) fn install(commands: &mut Commands) {
    handle::<ColumnsPanel>(commands, |_| false);
    handle::<SummaryPanel>(commands, |_| false);
    handle::<ProblemsPanel>(commands, |show| show.open);
    handle::<ChangesPanel>(commands, |_| false);
    handle::<HistoryPanel>(commands, |_| false);
    handle::<JobsPanel>(commands, |_| false);
    columns::install(commands);
    history::install(commands);
    super::derived::handle::<SummaryPanel>(commands);
    super::derived::handle::<ChangesPanel>(commands);
}

/// Declares a side panel's scope, which the active view is on the route of.
macro_rules! side_scope {
    ($type:ty, $name:literal) => {
        impl crate::command::Scope for $type {
            const NAME: &'static str = $name;
            const INSIDE: &'static [&'static str] = &["window", "document"];
        }
    };
}
use side_scope;
