//! Which binding a key means on a route, and which key runs a command.

use super::Binding;
use super::keys::{Keys, Keystroke, Press};
use crate::command::scope::TEXT;
use crate::command::{Commands, Invocation, ScopeId};

/// How many of a command's keys are tried for the one to show.
const MOST_HINTS: usize = 32;

/// Why a binding for the pressed keys is out of the running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passed {
    WhenIsFalse,
    KeptByText,
    NoHandler,
}

/// A binding's claim: the later file wins, then the deeper scope, then the later entry.
pub(super) type Rank = (usize, usize, usize);

impl Binding {
    /// How far from the root the deepest scope that `when` asks for is.
    pub(super) fn depth(
        &self,
        route: impl Iterator<Item = &'static str>,
        takes_text: bool,
    ) -> usize {
        let mut depth = 0_usize;
        for (index, name) in route.enumerate() {
            if depth > 0
                || self.when.names(name)
                || (index == 0 && takes_text && self.when.names(TEXT))
            {
                depth += 1;
            }
        }
        depth.saturating_sub(1)
    }
}

impl Commands {
    /// The key that runs an invocation now, as people write it: `Ctrl+K S`.
    pub fn key_for(&self, invocation: &Invocation) -> Option<String> {
        self.working_keys(invocation).map(Keys::to_string)
    }

    /// Every key that the keymap binds to a command, whether or not it would work now, with the
    /// invocation that it runs.
    pub fn bindings(&self, id: &str) -> impl Iterator<Item = (String, &Invocation)> + use<'_> {
        let of_keys = self.keymap.of_command(id).filter(|(_, binding)| binding.event.is_none());
        of_keys.map(|(_, binding)| (binding.keys.to_string(), &binding.run))
    }

    /// Every key that runs an invocation now, beginning with that of [`key_for`](Self::key_for).
    pub fn keys_for(&self, invocation: &Invocation) -> Vec<String> {
        let mut all = Vec::new();
        for keys in self.all_working_keys(invocation).map(Keys::to_string) {
            if !all.contains(&keys) {
                all.push(keys);
            }
        }
        all
    }

    pub(crate) fn working_keys(&self, invocation: &Invocation) -> Option<&Keys> {
        self.all_working_keys(invocation).next()
    }

    fn all_working_keys<'a>(&'a self, invocation: &Invocation) -> impl Iterator<Item = &'a Keys> {
        let target = invocation.target.unwrap_or(self.focused());
        let bound = self.keymap.of_command(invocation.id()).filter(|(_, binding)| {
            let first = binding.keys.0.first();
            binding.run.same_action(invocation)
                && first.is_some_and(|k| k.is_key() && k.key != super::keys::TYPING)
        });
        let works = move |(index, binding): &(usize, &Binding)| {
            let presses: Vec<Press> = binding.keys.0.iter().cloned().map(Press::from).collect();
            let kept = self
                .text_field(target)
                .is_some_and(|field| super::input::keeps(field, &presses[0]));
            let mut winners =
                (1..=presses.len()).map(|count| self.winner(&presses[..count], target, kept));
            // A command that is not available here still shows its key, if nothing else has it.
            match self.claim(*index, target, kept) {
                Ok(_) => (1..).zip(winners).all(|(count, winner)| {
                    winner.is_some_and(|winner| match count < presses.len() {
                        true => winner.keys.0.len() > count,
                        false => winner.keys.0.len() == count && winner.run.same_action(invocation),
                    })
                }),
                Err(Passed::KeptByText) => false,
                Err(_) => {
                    self.status(invocation).handler().is_none()
                        && winners.all(|winner| winner.is_none())
                }
            }
        };
        let mut bound: Vec<_> = bound.collect();
        bound.sort_by_key(|(_, binding)| std::cmp::Reverse(binding.layer));
        bound.into_iter().take(MOST_HINTS).filter(works).map(|(_, binding)| &binding.keys)
    }

    /// The indices of the bindings whose keys begin with these presses.
    pub(super) fn starting_with<'a>(
        &'a self,
        presses: &'a [Press],
    ) -> impl Iterator<Item = usize> + 'a {
        let firsts = presses.first().into_iter().flat_map(|press| &press.strokes);
        let indices =
            firsts.filter_map(|stroke| self.keymap.by_first.get(stroke)).flatten().copied();
        indices.filter(move |index| {
            let keys = &self.keymap.bindings[*index].keys.0;
            keys.len() >= presses.len()
                && keys.iter().zip(presses).all(|(key, press)| press.strokes.contains(key))
        })
    }

    /// A binding's rank on a route. `kept` says that a text field wants the key for itself.
    pub(super) fn claim(&self, index: usize, target: ScopeId, kept: bool) -> Result<Rank, Passed> {
        let binding = &self.keymap.bindings[index];
        if !binding.when.holds(&|name| self.holds(name, target)) {
            return Err(Passed::WhenIsFalse);
        }
        let has_text = self.takes_text(target);
        let names_field =
            || self.text_field(target).is_some() && binding.when.names(self.scope_name(target));
        if kept && !(has_text && (binding.when.names(TEXT) || names_field())) {
            return Err(Passed::KeptByText);
        }
        let handler = self.status(&binding.run.clone().at(target)).handler();
        // From a palette, a menu or a dialog, only a binding that names it reaches the window.
        let is_beyond = |handler: ScopeId| {
            self.fence().filter(|fence| self.is_inside(target, *fence)).is_some_and(|fence| {
                let named =
                    [target, fence].iter().any(|id| binding.when.names(self.scope_name(*id)));
                !named && !self.is_inside(handler, fence)
            })
        };
        if handler.is_none_or(is_beyond) {
            return Err(Passed::NoHandler);
        }
        let depth = binding.depth(self.route(target).map(|id| self.scope_name(id)), has_text);
        Ok((binding.layer, depth, index))
    }

    /// The best binding whose keys begin with these presses.
    pub(super) fn winner(
        &self,
        presses: &[Press],
        target: ScopeId,
        kept: bool,
    ) -> Option<&Binding> {
        self.best(self.starting_with(presses), target, kept)
    }

    fn best(
        &self,
        indices: impl Iterator<Item = usize>,
        target: ScopeId,
        kept: bool,
    ) -> Option<&Binding> {
        let ranks = indices.filter_map(|index| self.claim(index, target, kept).ok());
        ranks.max().map(|(.., index)| &self.keymap.bindings[index])
    }

    pub(crate) fn bound_to_event(&self, event: &str, origin: ScopeId) -> Option<Invocation> {
        let named = |index: &usize| self.keymap.bindings[*index].event.as_deref() == Some(event);
        let binding = self.best(self.keymap.on_events.iter().copied().filter(named), origin, false);
        binding.map(|binding| binding.run.clone())
    }

    /// What a mouse gesture runs in a scope.
    pub(crate) fn bound_to_gesture(
        &self,
        gesture: Keystroke,
        scope: ScopeId,
    ) -> Option<Invocation> {
        let binding = self.winner(&[gesture.into()], scope, false);
        binding
            .filter(|binding| binding.keys.0.len() == 1)
            .map(|binding| binding.run.clone().at(scope))
    }

    /// The bindings that would complete the chord being typed.
    pub(crate) fn continuations(&self) -> Vec<&Binding> {
        let target = self.keyboard();
        let ranks = self
            .starting_with(&self.keymap.pending)
            .filter_map(|index| self.claim(index, target, false).ok());
        let mut ranks: Vec<Rank> = ranks.collect();
        ranks.sort_unstable_by(|a, b| b.cmp(a));
        let mut bindings: Vec<&Binding> =
            ranks.iter().map(|(.., index)| &self.keymap.bindings[*index]).collect();
        bindings.retain(|binding| binding.keys.0.len() > self.keymap.pending.len());
        let plain_first = |stroke: &Keystroke| (stroke.modifiers, stroke.key.clone());
        bindings.sort_by_cached_key(|b| b.keys.0.iter().map(plain_first).collect::<Vec<_>>());
        bindings.dedup_by_key(|binding| &binding.keys);
        bindings
    }
}
