//! Opening and closing panes, and keeping the focus on one that takes keys.

use super::events::follow_document;
use crate::command::{Commands, Context, Fallible, FocusMoved, Scope, ScopeId, Window};
use crate::editor::model::{Document, Grid, HasWorkspace, PaneTree, Record, View, Welcome};

/// The active view, or the welcome pane.
pub fn centre_pane(commands: &Commands) -> Option<ScopeId> {
    commands.workspace().active.or(commands.scopes::<Welcome>().next().map(|(scope, _)| scope))
}

pub fn rearrange(commands: &mut Commands, mut counterpart: impl FnMut(ScopeId) -> Option<ScopeId>) {
    let layout = &mut commands.workspace_mut().layout;
    if let Some(new) = layout.filter_map(&mut |pane| counterpart(*pane)) {
        *layout = new;
    }
}

/// Opens a view as a tab beside the active one, and gives it the focus.
pub fn open_view(commands: &mut Commands, view: View) -> ScopeId {
    let (neighbour, scope) = (centre_pane(commands), commands.open(commands.root(), view));
    commands.open(scope, Grid::default());
    commands.open(scope, Record);
    follow_document(commands, scope);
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
        None => layout.split(PaneTree::of(scope), false, 0.27),
    }
    scope
}

/// Closes a pane without asking. A document goes with its last view.
pub fn close_pane(commands: &mut Commands, pane: ScopeId) {
    let document = commands.state::<View>(pane).map(|view| view.document());
    let had_focus = commands.pane_of(commands.focused()) == Some(pane);
    let is_last_view = document.is_some() && commands.scopes::<View>().count() == 1;
    let welcome = is_last_view.then(|| commands.open(commands.root(), Welcome));
    let mates = group_of(commands, pane);
    rearrange(commands, |other| if other == pane { welcome } else { Some(other) });
    if commands.workspace().active == Some(pane) {
        let layout = &commands.workspace().layout;
        let near = layout.shown().filter(|other| mates.contains(other));
        let mut candidates = near.chain(layout.shown()).chain(layout.panes()).copied();
        let next = candidates.find(|other| commands.state::<View>(*other).is_some());
        drop(candidates);
        activate(commands, next);
    }
    if let Some(centre) = centre_pane(commands).filter(|_| had_focus) {
        commands.focus(centre);
    }
    commands.close(pane);
    if let Some(id) = document.filter(|id| commands.views_of(*id).is_empty())
        && let Some(mut document) = commands.workspace_mut().documents.remove(&id)
    {
        document.discard_journal();
    }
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
        None => centre_pane(commands).filter(|_| focused == commands.root()),
    };
    if let Some(inner) = inner {
        commands.focus(inner);
    } else if let Some(pane) = commands.pane_of(focused) {
        commands.workspace_mut().layout.bring_to_front(&pane);
        if commands.state::<View>(pane).is_some() {
            activate(commands, Some(pane));
        }
    }
    Ok(())
}

/// The panes that share a group with the one that `scope` is in.
pub fn group_of(commands: &Commands, scope: ScopeId) -> Vec<ScopeId> {
    let (pane, groups) = (commands.pane_of(scope), commands.workspace().layout.groups());
    let own = groups.into_iter().find(|(panes, _)| pane.is_some_and(|pane| panes.contains(&pane)));
    own.map(|(panes, _)| panes.to_vec()).unwrap_or_default()
}

/// Gives the focus to the grid of the view on the route.
pub fn focus_grid<T: Scope>(cx: &mut Context<'_, T>) -> Fallible {
    if let Some((grid, _)) = cx.commands.part::<Grid>(cx.target()) {
        cx.commands.focus(grid);
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.declare_scope::<Record>();
    commands.subscribe(commands.root(), focus_moved);
}
