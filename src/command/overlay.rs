//! Overlays: palettes, menus and dialogs, which take the keyboard and leave the focus where it is.

use super::scope::ROOT;
use super::standard::Cancel;
use super::{Command, Commands, Context, Invocation, Scope, ScopeId};

pub(super) struct Overlay {
    pub scope: ScopeId,
    /// The scope inside it that keys go to.
    pub keyboard: ScopeId,
}

impl Commands {
    /// Opens a dialog or a popup: a scope that has the keyboard until it is
    /// [closed](Self::close). The focus stays where it is, and so gets the keyboard back.
    ///
    /// Enter sends it [`Accept`](super::standard::Accept) and Escape [`Cancel`], which closes it
    /// unless `T` has a handler for that. Keys reach a handler outside it only through bindings
    /// whose `when` names it. An overlay that is open already is cancelled, unless the running
    /// command was sent to that one: then the new one lies on top.
    pub fn open_overlay<T: Scope>(&mut self, overlay: T) -> ScopeId {
        if !self.handled_in(Cancel::ID).contains(&T::NAME) {
            self.handle(|cx: &mut Context<T>, _: Cancel| {
                cx.commands.close(cx.scope());
                Ok(())
            });
        }
        let from = self.current_run().and_then(|run| run.resolved.target.or(run.given.target));
        while let Some(open) = self.overlay() {
            let is_its = from.is_some_and(|from| self.is_inside(from, open));
            if self.in_own_overlay() && (is_its || self.is_built_in(T::NAME)) {
                break;
            }
            self.dispatch(Invocation::of::<Cancel>().at(open));
            self.close(open);
        }
        let scope = self.open(ROOT, overlay);
        self.overlays.push(Overlay { scope, keyboard: scope });
        self.withdraw_if_sent(scope);
        scope
    }

    /// The overlay that has the keyboard, if any is open.
    pub fn overlay(&self) -> Option<ScopeId> {
        self.overlays.last().map(|overlay| overlay.scope)
    }

    /// The scope that keys go to: one in the [overlay](Self::overlay), or else the focused one.
    pub fn keyboard(&self) -> ScopeId {
        self.overlays.last().map_or(self.focus, |overlay| overlay.keyboard)
    }

    /// Whether the overlay is one of the program's, which may have ordinary widgets in it.
    pub(crate) fn in_own_overlay(&self) -> bool {
        self.overlay().is_some_and(|scope| !self.is_built_in(self.scope_name(scope)))
    }

    /// The scope that keys do not get out of.
    pub(super) fn fence(&self) -> Option<ScopeId> {
        self.overlay().or(self.modal)
    }

    /// Gives the keyboard to a scope, if that is in an overlay.
    pub(super) fn focus_in_overlay(&mut self, scope: ScopeId) -> bool {
        let index = self.overlays.iter().position(|overlay| self.is_inside(scope, overlay.scope));
        index.inspect(|index| self.overlays[*index].keyboard = scope).is_some()
    }
}
