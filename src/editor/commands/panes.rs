//! Splitting and arranging panes, and moving the focus between them.

use crate::editor::prelude::*;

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
    struct JoinSplits("view.join", "Join All Splits")
        .menu("View", 3).context("tab", 1).windowed()
        .alias("unsplit, remove split, join editor groups") {}

    /// Goes to the next tab of this group.
    pub struct NextTab("view.next_tab", "Next Tab").menu("View", 4).transient().repeats()
        .alias("next editor, next sheet, next file, switch tab") {}

    /// Goes to the previous tab of this group.
    pub struct PreviousTab("view.previous_tab", "Previous Tab").menu("View", 4).transient().repeats()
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

/// Takes a pane out of its group, and docks it beside `neighbour`'s.
fn dock_beside(commands: &mut Commands, pane: ScopeId, neighbour: ScopeId, down: bool) {
    rearrange(commands, |other| Some(other).filter(|other| *other != pane));
    let layout = &mut commands.workspace_mut().layout;
    layout.bring_to_front(&neighbour);
    if let Some(group) = layout.group_of(&neighbour) {
        group.split(PaneTree::of(pane), down, 0.5);
    }
}

fn split(cx: &mut Context<'_, View>, down: bool) -> Fallible {
    let (own, copy) = (cx.scope(), View::clone(cx));
    let new = open_view(cx.commands, copy);
    dock_beside(cx.commands, new, own, down);
    Ok(())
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
            && commands.state::<View>(*pane).is_some_and(|view| view.has_room().get());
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
    let layout = ron::from_str::<PaneTree<u64>>(&layout)?.filter_map(&mut claim);
    cx.commands.workspace_mut().layout =
        layout.filter(|_| open.is_empty()).ok_or("The layout leaves out an open pane")?;
    if let Some(pane) = cx.commands.pane_of(cx.commands.focused()) {
        cx.commands.workspace_mut().layout.bring_to_front(&pane);
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    let has_tabs = |it: &Query<'_, Window>| {
        CanExecute::when(group_of(it.commands, it.target()).len() > 1, "This is the only tab here")
    };
    commands.handle(|cx: &mut Context<View>, _: SplitRight| split(cx, false));
    commands.handle(|cx: &mut Context<View>, _: SplitDown| split(cx, true));
    commands
        .handle(|cx: &mut Context<Window>, _: Detach| {
            let pane = cx.commands.pane_of(cx.target()).ok_or("This is no tab")?;
            let neighbour = group_of(cx.commands, pane).into_iter().find(|other| *other != pane);
            dock_beside(cx.commands, pane, neighbour.ok_or("This is the only tab here")?, false);
            Ok(())
        })
        .can(has_tabs);
    commands
        .handle(|cx: &mut Context<View>, _: JoinSplits| {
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
            let mates = group_of(view.commands, view.scope());
            CanExecute::when(
                view.commands.scopes::<View>().any(|(id, _)| !mates.contains(&id)),
                "There are no splits",
            )
        });
    commands
        .handle(|cx: &mut Context<Window>, _: NextTab| {
            cycle(cx, group_of(cx.commands, cx.target()), true)
        })
        .can(has_tabs);
    commands
        .handle(|cx: &mut Context<Window>, _: PreviousTab| {
            cycle(cx, group_of(cx.commands, cx.target()), false)
        })
        .can(has_tabs);
    commands.handle(|cx: &mut Context<Window>, _: FocusNext| cycle(cx, stops(cx.commands), true));
    commands
        .handle(|cx: &mut Context<Window>, _: FocusPrevious| cycle(cx, stops(cx.commands), false));
    commands.handle(|cx: &mut Context<Window>, _: FocusGrid| {
        centre_pane(cx.commands).into_iter().for_each(|pane| cx.commands.focus(pane));
        Ok(())
    });
    commands.handle(arrange);
}
