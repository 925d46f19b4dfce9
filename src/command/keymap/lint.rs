//! Finding bindings that can never fire, and chords that hide other keys.
//!
//! A situation is a route that the declared scopes can form, with some setting of the flags.
//! Bindings that share no situation cannot conflict.

use std::cell::Cell;
use std::collections::HashMap;

use super::Binding;
use super::keys::Keystroke;
use crate::command::scope::TEXT;
use crate::command::{Commands, Level, Problem};

/// With more flags than this, situations are not enumerated and nothing is reported.
const MOST_FLAGS: usize = 8;
/// How many rivals for one key are compared with each binding.
const MOST_RIVALS: usize = 16;
const MOST_PROBLEMS: usize = 200;
/// How many names in `when` clauses one check may look at. A keymap that a person wrote needs a
/// small part of it; past it, nothing more is reported.
const BUDGET: usize = 5_000_000;
/// Scopes that take the keyboard for themselves.
const OVERLAYS: [&str; 4] = ["palette", "menu", "recorder", "dialog"];

struct Situations<'a> {
    commands: &'a Commands,
    /// Scope names, from the target to the root.
    routes: Vec<Vec<&'static str>>,
    budget: Cell<usize>,
}

impl<'a> Situations<'a> {
    fn new(commands: &'a Commands) -> Self {
        let mut open: Vec<Vec<&'static str>> =
            commands.kinds.iter().map(|kind| vec![kind.name]).collect();
        let mut routes = Vec::new();
        while let Some(route) = open.pop() {
            let top = commands.kinds.iter().find(|kind| Some(&kind.name) == route.last());
            let parents = top.map_or(&[][..], |kind| kind.inside);
            let above = parents.iter().filter(|parent| !route.contains(parent));
            open.extend(above.map(|parent| [&route[..], &[parent]].concat()));
            if parents.is_empty() {
                routes.push(route);
            }
        }
        Self { commands, routes, budget: Cell::new(BUDGET) }
    }

    /// Whether `test` passes in some situation. It is given each binding's depth there, or `None`
    /// for one that does not apply. The answer is `None` if there are too many situations to try.
    fn any<const N: usize>(
        &self,
        bindings: [&Binding; N],
        test: impl Fn([Option<usize>; N]) -> bool,
    ) -> Option<bool> {
        if self.budget.get() == 0 {
            return None;
        }
        let (mut flags, mut names) = (Vec::new(), N);
        for binding in bindings {
            binding.when.visit(true, &mut |name, _| {
                names += 1;
                if !flags.contains(&name)
                    && self.commands.flags.iter().any(|flag| flag.name == name)
                {
                    flags.push(name);
                }
            });
        }
        if flags.len() > MOST_FLAGS {
            return self.spend(names).and(None);
        }
        self.spend((names * self.routes.len()) << flags.len())?;
        let handlers = bindings.map(|binding| self.commands.handled_in(binding.run.id()));
        let situation = |route: &[&'static str], set: usize| {
            let takes_text =
                self.commands.kinds.iter().any(|kind| kind.name == route[0] && kind.takes_text);
            let truth = |name: &str| match flags.iter().position(|flag| *flag == name) {
                Some(bit) => {
                    let published = self
                        .commands
                        .flags
                        .iter()
                        .any(|f| f.name == name && route.contains(&f.scope));
                    published && set >> bit & 1 == 1
                }
                None => route.contains(&name) || (name == TEXT && takes_text),
            };
            test(std::array::from_fn(|index| {
                let binding = bindings[index];
                let applies =
                    binding.when.holds(&truth) && self.is_handled(binding, &handlers[index], route);
                applies.then(|| binding.depth(route.iter().copied(), takes_text))
            }))
        };
        Some(self.routes.iter().any(|route| (0..1 << flags.len()).any(|set| situation(route, set))))
    }

    fn spend(&self, cost: usize) -> Option<()> {
        let left = self.budget.get().checked_sub(cost);
        self.budget.set(left.unwrap_or(0));
        left.map(drop)
    }

    fn is_handled(&self, binding: &Binding, handlers: &[&str], route: &[&'static str]) -> bool {
        // A surface's handlers are absent when a file is checked with no window, so they are
        // taken on trust: the same file then has the same problems in both places.
        let trusted = self.commands.declaration(binding.run.id()).is_some_and(|d| d.needs_window);
        if OVERLAYS.contains(&route[0]) {
            return binding.when.names(route[0]) || binding.when.names(TEXT);
        }
        trusted || handlers.is_empty() || route.iter().any(|scope| handlers.contains(scope))
    }

    fn can_fire(&self, binding: &Binding) -> bool {
        self.any([binding], |[depth]| depth.is_some()).unwrap_or(true)
    }
}

fn place(binding: &Binding) -> String {
    if binding.own {
        format!("line {}", binding.line)
    } else {
        format!("the {} keymap", binding.file)
    }
}

/// The problems of the top file's bindings.
pub(super) fn check(commands: &Commands, bindings: &[Binding]) -> Vec<Problem> {
    let situations = Situations::new(commands);
    let mut by_keys: HashMap<&[Keystroke], Vec<usize>> = HashMap::new();
    for (index, binding) in bindings.iter().enumerate() {
        by_keys.entry(&binding.keys.0).or_default().push(index);
    }
    let with_keys = |keys: &[Keystroke]| {
        let indices = by_keys.get(keys).into_iter().flatten().rev().take(MOST_RIVALS);
        indices.map(|index| (*index, &bindings[*index])).collect::<Vec<_>>()
    };
    let mut problems = Vec::new();
    for (index, binding) in bindings.iter().enumerate() {
        if problems.len() >= MOST_PROBLEMS {
            break;
        }
        let mut warn = |at: &Binding, message: String| {
            let problem = Problem::of_file(&at.file, message);
            problems.push(Problem {
                line: at.line,
                column: at.column,
                level: Level::Warning,
                ..problem
            });
        };
        let beats = |(other, rival): (usize, &Binding), theirs: usize, ours: usize| {
            (rival.layer, theirs, other) > (binding.layer, ours, index)
        };
        if binding.own {
            let always_beats = |rival: &(usize, &Binding)| {
                let escapes = |[theirs, ours]: [Option<usize>; 2]| {
                    ours.is_some_and(|ours| {
                        theirs.is_none_or(|theirs| !beats(*rival, theirs, ours))
                    })
                };
                rival.1.event == binding.event
                    && situations.any([rival.1, binding], escapes) == Some(false)
            };
            if let Some(cause) = never_fires(&situations, binding) {
                warn(binding, format!("this binding can never fire: {cause}"));
                continue;
            }
            let mut rivals =
                with_keys(&binding.keys.0).into_iter().filter(|(other, _)| *other != index);
            if let Some((_, rival)) = rivals.find(always_beats) {
                let (id, place) = (rival.run.id(), place(rival));
                warn(
                    binding,
                    format!(
                        "this binding can never fire: `{id}` from {place} always wins; remove one, or give them different `when`s"
                    ),
                );
            }
        }
        for length in 1..binding.keys.0.len() {
            for (other, short) in with_keys(&binding.keys.0[..length]) {
                let in_some = |short_wins: bool| {
                    let test = |[theirs, ours]: [Option<usize>; 2]| {
                        theirs
                            .zip(ours)
                            .is_some_and(|(a, b)| beats((other, short), a, b) == short_wins)
                    };
                    (binding.own || short.own)
                        && situations.any([short, binding], test) == Some(true)
                };
                let (winner, loser) = match (in_some(true), in_some(false)) {
                    (true, _) => (short, binding),
                    (_, true) => (binding, short),
                    _ => continue,
                };
                let (at, verb, far) = if winner.own {
                    (winner, "shadows", loser)
                } else {
                    (loser, "is shadowed by", winner)
                };
                let (keys, far_keys, id, place) = (&at.keys, &far.keys, far.run.id(), place(far));
                warn(
                    at,
                    format!(
                        "`{keys:#}` {verb} `{far_keys:#}` (`{id}`, from {place}); unbind that, or choose another key"
                    ),
                );
            }
        }
    }
    problems
}

fn never_fires(situations: &Situations<'_>, binding: &Binding) -> Option<String> {
    let platform = situations.commands.keymap.platform;
    if let Some(why) = binding.keys.0.iter().find_map(|it| platform.why_kept(it.modifiers, &it.key))
    {
        return Some(why.to_owned());
    }
    if situations.can_fire(binding) {
        return None;
    }
    let (id, when) = (binding.run.id(), &binding.when);
    let mut anywhere = binding.clone();
    anywhere.run = crate::command::Invocation::new("");
    Some(if situations.can_fire(&anywhere) {
        let scopes = situations.commands.handled_in(id).join("`, `");
        format!("`{id}` has no handler where `{when}` holds; it is handled in `{scopes}`")
    } else {
        format!("`{when}` is never true; perhaps `||` was meant")
    })
}

impl Commands {
    /// The bindings that a new one would take the place of, hide or be hidden by.
    pub(crate) fn conflicts(&self, new: &Binding) -> Vec<&Binding> {
        let situations = Situations::new(self);
        let clashes = |old: &&Binding| {
            let related =
                old.keys.0.starts_with(&new.keys.0) || new.keys.0.starts_with(&old.keys.0);
            let overlap = || situations.any([old, new], |both| both.iter().all(Option::is_some));
            old.event.is_none()
                && related
                && !old.run.same_action(&new.run)
                && overlap() != Some(false)
        };
        self.keymap.bindings.iter().filter(clashes).collect()
    }

    /// Whether a binding would somewhere win over one added to the end of the user's file.
    pub(crate) fn still_wins(&self, old: &Binding, new: &Binding) -> bool {
        let deeper = |[old, new]: [Option<usize>; 2]| new.is_some() && old > new;
        old.own && Situations::new(self).any([old, new], deeper) == Some(true)
    }
}
