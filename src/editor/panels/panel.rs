//! What a side panel declares, and what it gets for that: opening, closing and moving in its list.

use super::page::Page;
use crate::command::TextEdited;
use crate::command::standard::{Accept, Cancel, MoveInList, SelectAll, SelectInList};
use crate::editor::commands::panes::FocusGrid;
use crate::editor::prelude::*;

pub trait SidePanel: SideName {
    /// The command that shows and hides it.
    type Show: Command;
    const TITLE: &'static str;
    /// Whether Select All leaves the highlight on the last entry, and not the first.
    const HIGHLIGHTS_LAST: bool = false;
    /// The least share of the window's width that it opens with.
    const SHARE: f32 = 0.0;
    /// Whether it has a [search field](SideName::search).
    const SEARCHES: bool = false;

    fn page<'a>(side: &'a Side<Self>, commands: &'a Commands, view: Option<&'a View>) -> Page<'a>;

    /// Acts on an entry, as Enter does.
    fn accept(cx: &mut Context<'_, Side<Self>>, _entry: usize) -> Fallible {
        cx.forward(FocusGrid {})
    }

    /// Follows the highlight.
    fn moved(_cx: &mut Context<'_, Side<Self>>, _entry: usize) -> Fallible {
        Ok(())
    }

    /// The entry to highlight when it opens.
    fn first(_commands: &Commands, _view: &View) -> usize {
        0
    }

    /// Whether `show` leaves it open though it has the focus.
    fn stays_open(_show: &Self::Show) -> bool {
        false
    }

    /// Acts on the arguments of `show`.
    fn shown(_side: &mut Side<Self>, _show: Self::Show) -> Fallible {
        Ok(())
    }

    /// Takes a move while there is no list.
    fn scroll(_side: &mut Side<Self>, _by: i64) {}

    /// Registers its own commands.
    fn install(_commands: &mut Commands) {}
}

/// A kind of side panel, for code that does not know its type.
pub struct PanelKind {
    pub name: &'static str,
    pub title: &'static str,
    pub open: fn(&mut Commands) -> ScopeId,
    pub page: fn(&Commands, ScopeId) -> Option<(List, Page<'_>)>,
    pub(super) install: fn(&mut Commands),
}

pub const fn kind<P: SidePanel>() -> PanelKind {
    let (name, title) = (P::NAME, P::TITLE);
    PanelKind { name, title, open: open::<P>, page: page::<P>, install: install::<P> }
}

fn page<P: SidePanel>(commands: &Commands, scope: ScopeId) -> Option<(List, Page<'_>)> {
    let side = commands.state::<Side<P>>(scope)?;
    Some((side.list, P::page(side, commands, commands.view(scope))))
}

fn last_entry<P: SidePanel>(cx: &Context<'_, Side<P>>) -> Option<usize> {
    page::<P>(cx.commands, cx.scope())?.1.count.checked_sub(1)
}

fn find<P: SidePanel>(commands: &Commands) -> Option<ScopeId> {
    commands.scopes::<Side<P>>().next().map(|(scope, _)| scope)
}

pub fn open<P: SidePanel>(commands: &mut Commands) -> ScopeId {
    find::<P>(commands).unwrap_or_else(|| {
        let mut side = Side::<P>::default();
        let view = commands.find_view(WhichTable::Active);
        side.list.go(view.map_or(0, |(_, view)| P::first(commands, view)), false);
        let scope = open_panel(commands, side);
        commands.workspace_mut().layout.widen(&scope, P::SHARE);
        if P::SEARCHES {
            commands.subscribe(scope, |cx: &mut Context<Side<P>>, _: &TextEdited| {
                if cx.target() == cx.scope() {
                    cx.list.go(0, false);
                }
                Ok(())
            });
        }
        scope
    })
}

pub fn is_on_screen<P: SidePanel>(commands: &Commands) -> bool {
    find::<P>(commands)
        .is_some_and(|scope| commands.workspace().layout.shown().any(|pane| *pane == scope))
}

/// A key goes to the panel first and closes it from there; a click closes one that is on screen.
fn toggle<P: SidePanel>(cx: &mut Context<'_, Window>, show: P::Show) -> Fallible {
    let clicked = cx.caller() == Caller::Click && is_on_screen::<P>(cx.commands);
    match find::<P>(cx.commands) {
        Some(scope) if !P::stays_open(&show) && (clicked || cx.commands.focused() == scope) => {
            close_pane(cx.commands, scope)
        }
        _ => {
            let scope = open::<P>(cx.commands);
            cx.commands.focus(scope);
            cx.commands.state_mut(scope).map_or(Ok(()), |side| P::shown(side, show))?;
        }
    }
    Ok(())
}

fn go<P: SidePanel>(
    cx: &mut Context<'_, Side<P>>,
    to: impl FnOnce(usize) -> usize,
    extend: bool,
) -> Fallible<Option<usize>> {
    let Some(last) = last_entry(cx) else { return Ok(None) };
    let entry = to(cx.list.highlight.min(last)).min(last);
    cx.list.go(entry, extend);
    P::moved(cx, entry).map(|()| Some(entry))
}

fn install<P: SidePanel>(commands: &mut Commands) {
    commands.handle(toggle::<P>).checked(|window, _| is_on_screen::<P>(window.commands));
    commands.handle(|cx: &mut Context<Side<P>>, MoveInList { by, extend, .. }| {
        if go(cx, |entry| entry.saturating_add_signed(by as isize), extend)?.is_none() {
            P::scroll(cx, by);
        }
        Ok(())
    });
    commands.handle(|cx: &mut Context<Side<P>>, SelectInList { entry, extend, .. }| {
        cx.commands.focus(cx.scope());
        go(cx, |_| entry.saturating_sub(1), extend).map(drop)
    });
    commands.handle(|cx: &mut Context<Side<P>>, Accept { entry, .. }| {
        let chosen =
            go(cx, |highlight| entry.map_or(highlight, |entry| entry.saturating_sub(1)), false)?;
        chosen.map_or(Ok(()), |entry| P::accept(cx, entry))
    });
    commands
        .handle(|cx: &mut Context<Side<P>>, _: Cancel| cx.forward(FocusGrid {}))
        .can(|panel| CanExecute::or_pass(panel.commands.jobs().next().is_none()));
    commands.flag::<Side<P>>("side_panel", |_| true);
    if P::SEARCHES {
        commands.handle_text::<Side<P>>();
    }
    P::install(commands);
}

/// The handler of Select All, for a panel whose selection means something.
pub fn select_all<P: SidePanel>(cx: &mut Context<'_, Side<P>>, _: SelectAll) -> Fallible {
    let last = last_entry(cx).unwrap_or(0);
    cx.record_nothing();
    cx.list.go(if P::HIGHLIGHTS_LAST { 0 } else { last }, false);
    cx.list.go(if P::HIGHLIGHTS_LAST { last } else { 0 }, true);
    Ok(())
}
