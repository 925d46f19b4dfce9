//! Opening, closing and arranging panes, and moving the focus between them.

use super::document::{self, Document, DocumentId, RowsInserted, RowsRemoved, RowsReplaced};
use super::layout::Layout;
use super::record::Record;
use super::view::{Grid, View};
use super::work::READS;
use super::workspace::Workspace;
use crate::command::{
    CanExecute, Commands, Context, Event, Fallible, FocusMoved, Query, Scope, ScopeId, Window,
};
use crate::editor::workspace::WorkspaceAccess;

crate::command! {
    /// Opens a second view of the table to the right, with its own cursor and filters.
    pub struct SplitRight("view.split_right", "Split Right")
        .icon("square-split-horizontal").menu("View", 3).context("tab", 1).tag(READS).transient()
        .alias("split editor, split window, split view, side by side, vertical split") {}

    /// Opens a second view of the table below, with its own cursor and filters.
    struct SplitDown("view.split_down", "Split Down")
        .icon("square-split-vertical").menu("View", 3).context("tab", 1).tag(READS).transient()
        .alias("split editor down, horizontal split") {}

    /// Moves this tab into a group of its own, to the right.
    struct Detach("view.detach", "Move Tab to New Split")
        .menu("View", 3).context("tab", 1).windowed()
        .alias("move editor into next group, detach tab") {}

    /// Puts all tables back into one group of tabs.
    struct Join("view.join", "Join All Splits")
        .menu("View", 3).context("tab", 1).windowed()
        .alias("unsplit, remove split, join editor groups") {}

    /// Goes to the next tab of this group.
    struct NextTab("view.next_tab", "Next Tab").menu("View", 4).transient().repeats()
        .alias("next editor, next sheet, next file, switch tab") {}

    /// Goes to the previous tab of this group.
    struct PreviousTab("view.previous_tab", "Previous Tab").menu("View", 4).transient().repeats()
        .alias("previous editor, previous sheet, previous file") {}

    /// Gives the focus to the next panel on screen.
    struct FocusNext("focus.next", "Focus Next Panel").menu("View", 4).transient()
        .alias("focus next part, switch panel") {}

    /// Gives the focus to the previous panel on screen.
    struct FocusPrevious("focus.previous", "Focus Previous Panel").menu("View", 4).transient()
        .alias("focus previous part") {}

    /// Gives the focus to the grid.
    pub struct FocusGrid("focus.grid", "Focus Grid").transient()
        .alias("focus editor, back to table") {}

    /// Docks the panes anew, as dragging a tab or a divider does.
    pub struct Arrange("view.arrange", "Arrange Panes").hidden().passive().windowed() {
        /// The layout, as RON, with the numbers of the open panes.
        layout: String,
    }
}

/// What stands in for the tables while none is open.
pub struct Welcome;

impl Scope for Welcome {
    const NAME: &'static str = "welcome";
}

/// The pane that a scope is in.
pub fn pane_of(commands: &Commands, scope: ScopeId) -> Option<ScopeId> {
    let layout = &commands.workspace().layout;
    commands.route(scope).find(|id| layout.panes().any(|pane| pane == id))
}

/// The active view, or the welcome pane.
fn centre(commands: &Commands) -> Option<ScopeId> {
    commands.workspace().active.or(commands.scopes::<Welcome>().next().map(|(scope, _)| scope))
}

fn rearrange(commands: &mut Commands, mut counterpart: impl FnMut(ScopeId) -> Option<ScopeId>) {
    let layout = &mut commands.workspace_mut().layout;
    if let Some(new) = layout.filter_map(&mut |pane| counterpart(*pane)) {
        *layout = new;
    }
}

fn follow<E: Event>(cx: &mut Context<'_, View>, _: &E) -> Fallible {
    let table = cx.commands.document(cx.document).table().clone();
    if !table.same(&cx.table) {
        cx.follow(table);
    }
    Ok(())
}

/// Opens a view as a tab beside the active one, and gives it the focus.
pub fn open_view(commands: &mut Commands, view: View) -> ScopeId {
    let (neighbour, scope) = (centre(commands), commands.open(commands.root(), view));
    commands.open(scope, Grid::default());
    commands.open(scope, Record);
    commands.subscribe(scope, follow::<RowsInserted>);
    commands.subscribe(scope, follow::<RowsRemoved>);
    commands.subscribe(scope, follow::<RowsReplaced>);
    if let Some(neighbour) = neighbour {
        commands.workspace_mut().layout.add_tab(&neighbour, scope);
    }
    commands.focus(scope);
    if let Some(welcome) = neighbour.filter(|pane| commands.state::<Welcome>(*pane).is_some()) {
        close_pane(commands, welcome);
    }
    scope
}

pub fn open_document(commands: &mut Commands, document: Document) -> ScopeId {
    let table = document.table().clone();
    let id = commands.workspace_mut().add(document);
    open_view(commands, View::new(id, table))
}

/// The docked panes that are neither a view nor the welcome pane, in reading order.
fn side_panels(commands: &Commands) -> Vec<ScopeId> {
    let is_side = |pane: &ScopeId| {
        commands.state::<View>(*pane).is_none() && commands.state::<Welcome>(*pane).is_none()
    };
    commands.workspace().layout.panes().copied().filter(is_side).collect()
}

/// Docks a side panel with the others, or at the right edge if it is the first.
pub fn open_panel<T: Scope>(commands: &mut Commands, panel: T) -> ScopeId {
    let neighbour = side_panels(commands).pop();
    let scope = commands.open(commands.root(), panel);
    commands.route_through(scope, commands.workspace().active);
    let layout = &mut commands.workspace_mut().layout;
    match neighbour {
        Some(neighbour) => layout.add_tab(&neighbour, scope),
        None => layout.split(Layout::of(scope), false, 0.27),
    }
    scope
}

/// Closes a pane without asking. A document goes with its last view.
pub fn close_pane(commands: &mut Commands, pane: ScopeId) {
    let document = commands.state::<View>(pane).map(|view| view.document);
    let had_focus = pane_of(commands, commands.focused()) == Some(pane);
    let is_last_view = document.is_some() && commands.scopes::<View>().count() == 1;
    let welcome = is_last_view.then(|| commands.open(commands.root(), Welcome));
    let mates = group(commands, pane);
    rearrange(commands, |other| if other == pane { welcome } else { Some(other) });
    if commands.workspace().active == Some(pane) {
        let layout = &commands.workspace().layout;
        let near = layout.shown().filter(|other| mates.contains(other));
        let mut candidates = near.chain(layout.shown()).chain(layout.panes()).copied();
        let next = candidates.find(|other| commands.state::<View>(*other).is_some());
        drop(candidates);
        activate(commands, next);
    }
    if let Some(centre) = centre(commands).filter(|_| had_focus) {
        commands.focus(centre);
    }
    commands.close(pane);
    if let Some(id) = document.filter(|id| commands.views_of(*id).is_empty())
        && let Some(mut document) = commands.workspace_mut().documents.remove(&id)
    {
        document.discard_journal();
    }
}

/// A view of a document: the active one, if that is.
pub fn view_of(commands: &Commands, id: DocumentId) -> Option<ScopeId> {
    let views = commands.views_of(id);
    commands.workspace().active.filter(|active| views.contains(active)).or(views.first().copied())
}

fn activate(commands: &mut Commands, view: Option<ScopeId>) {
    commands.workspace_mut().active = view;
    for pane in side_panels(commands) {
        commands.route_through(pane, view);
    }
}

/// Keeps the focus on something that takes keys, and its pane in front.
fn focus_moved(cx: &mut Context<'_, Window>, _: &FocusMoved) -> Fallible {
    let commands = &mut *cx.commands;
    let focused = commands.focused();
    let inner = match commands.state::<View>(focused) {
        Some(_) => commands.part::<Grid>(focused).map(|(grid, _)| grid),
        None => centre(commands).filter(|_| focused == commands.root()),
    };
    if let Some(inner) = inner {
        commands.focus(inner);
    } else if let Some(pane) = pane_of(commands, focused) {
        commands.workspace_mut().layout.bring_to_front(&pane);
        if commands.state::<View>(pane).is_some() {
            activate(commands, Some(pane));
        }
    }
    Ok(())
}

/// Takes a pane out of its group, and docks it beside `neighbour`'s.
fn dock_beside(commands: &mut Commands, pane: ScopeId, neighbour: ScopeId, down: bool) {
    rearrange(commands, |other| Some(other).filter(|other| *other != pane));
    let layout = &mut commands.workspace_mut().layout;
    layout.bring_to_front(&neighbour);
    if let Some(group) = layout.group_of(&neighbour) {
        group.split(Layout::of(pane), down, 0.5);
    }
}

fn split(cx: &mut Context<'_, View>, down: bool) -> Fallible {
    let (own, copy) = (cx.scope(), View::clone(cx));
    let new = open_view(cx.commands, copy);
    dock_beside(cx.commands, new, own, down);
    Ok(())
}

/// The panes that share a group with the one that `scope` is in.
fn group(commands: &Commands, scope: ScopeId) -> Vec<ScopeId> {
    let (pane, groups) = (pane_of(commands, scope), commands.workspace().layout.groups());
    let own = groups.into_iter().find(|(panes, _)| pane.is_some_and(|pane| panes.contains(&pane)));
    own.map(|(panes, _)| panes.to_vec()).unwrap_or_default()
}

/// Gives the focus to the one of `stops` after, or before, the one that the target is in.
fn cycle(cx: &mut Context<'_, Window>, mut stops: Vec<ScopeId>, forward: bool) -> Fallible {
    if !forward {
        stops.reverse();
    }
    let here =
        cx.commands.route(cx.target()).find_map(|id| stops.iter().position(|stop| *stop == id));
    if let Some(next) = stops.get(here.map_or(0, |index| (index + 1) % stops.len())) {
        cx.commands.focus(*next);
    }
    Ok(())
}

/// Everything on screen that can have the focus, in reading order.
fn stops(commands: &Commands) -> Vec<ScopeId> {
    let workspace = commands.workspace();
    let with_record = |pane: &ScopeId| {
        let shown = workspace.shows_record
            && commands.state::<View>(*pane).is_some_and(|view| view.has_room.get());
        [Some(*pane), commands.part::<Record>(*pane).filter(|_| shown).map(|(record, _)| record)]
    };
    let docked = workspace.layout.shown().flat_map(with_record).flatten();
    docked.chain(commands.scope_named("keys")).collect()
}

fn arrange(cx: &mut Context<'_, Window>, Arrange { layout }: Arrange) -> Fallible {
    let mut open: Vec<ScopeId> = cx.commands.workspace().layout.panes().copied().collect();
    let mut claim = |number: &u64| {
        Some(open.swap_remove(open.iter().position(|pane| pane.number() == *number)?))
    };
    let layout = ron::from_str::<Layout<u64>>(&layout)?.filter_map(&mut claim);
    cx.commands.workspace_mut().layout =
        layout.filter(|_| open.is_empty()).ok_or("The layout leaves out an open pane")?;
    if let Some(pane) = pane_of(cx.commands, cx.commands.focused()) {
        cx.commands.workspace_mut().layout.bring_to_front(&pane);
    }
    Ok(())
}

/// Provides a workspace that has only the welcome pane.
pub(super) fn begin(commands: &mut Commands) {
    commands.declare_scope::<Record>();
    let welcome = commands.open(commands.root(), Welcome);
    commands.provide(Workspace::new(welcome));
    commands.focus(welcome);
    commands.subscribe(commands.root(), focus_moved);
    document::declare_events(commands);
}

pub(super) fn install(commands: &mut Commands) {
    let has_tabs = |it: &Query<'_, Window>| {
        CanExecute::when(group(it.commands, it.target()).len() > 1, "This is the only tab here")
    };
    commands.handle(|cx: &mut Context<View>, _: SplitRight| split(cx, false));
    commands.handle(|cx: &mut Context<View>, _: SplitDown| split(cx, true));
    commands
        .handle(|cx: &mut Context<Window>, _: Detach| {
            let pane = pane_of(cx.commands, cx.target()).ok_or("This is no tab")?;
            let neighbour = group(cx.commands, pane).into_iter().find(|other| *other != pane);
            dock_beside(cx.commands, pane, neighbour.ok_or("This is the only tab here")?, false);
            Ok(())
        })
        .can(has_tabs);
    commands
        .handle(|cx: &mut Context<View>, _: Join| {
            let own = cx.scope();
            let others: Vec<ScopeId> =
                cx.commands.scopes::<View>().map(|(id, _)| id).filter(|id| *id != own).collect();
            rearrange(cx.commands, |pane| Some(pane).filter(|pane| !others.contains(pane)));
            let layout = &mut cx.commands.workspace_mut().layout;
            others.into_iter().rev().for_each(|pane| layout.add_tab(&own, pane));
            layout.bring_to_front(&own);
            cx.commands.focus(own);
            Ok(())
        })
        .can(|view| {
            let mates = group(view.commands, view.scope());
            CanExecute::when(
                view.commands.scopes::<View>().any(|(id, _)| !mates.contains(&id)),
                "There are no splits",
            )
        });
    commands
        .handle(|cx: &mut Context<Window>, _: NextTab| {
            cycle(cx, group(cx.commands, cx.target()), true)
        })
        .can(has_tabs);
    commands
        .handle(|cx: &mut Context<Window>, _: PreviousTab| {
            cycle(cx, group(cx.commands, cx.target()), false)
        })
        .can(has_tabs);
    commands.handle(|cx: &mut Context<Window>, _: FocusNext| cycle(cx, stops(cx.commands), true));
    commands
        .handle(|cx: &mut Context<Window>, _: FocusPrevious| cycle(cx, stops(cx.commands), false));
    commands.handle(|cx: &mut Context<Window>, _: FocusGrid| {
        centre(cx.commands).into_iter().for_each(|pane| cx.commands.focus(pane));
        Ok(())
    });
    commands.handle(arrange);
}
