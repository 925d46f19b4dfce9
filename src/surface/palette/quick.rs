//! Quick open: asking the sources, and one list of what they find.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};

use super::{MOST_HITS, Palette};
use crate::command::error::guard;
use crate::command::search::narrow;
use crate::command::standard::chrome::QuickOpen;
use crate::command::{Caller, Commands, Invocation, ScopeId};
use crate::surface::chrome::close_overlay;
use crate::surface::source::{Answer, Findings, Found, Part, Source, Sources};

/// The prefix of commands, and that which lists the prefixes.
pub(super) const COMMANDS: char = '>';
const HELP: char = '?';
/// How many entries of one source are kept.
const MOST_ENTRIES: usize = 10_000;

/// A slow source at work. Dropping this tells it to stop.
struct Pending {
    parts: Receiver<Part>,
    is_unwanted: Arc<AtomicBool>,
    /// Whether the entries are still those of the text before, which stay until the first part.
    is_stale: bool,
}

impl Drop for Pending {
    fn drop(&mut self) {
        self.is_unwanted.store(true, Relaxed);
    }
}

/// What one source has found.
#[derive(Default)]
struct Share {
    entries: Vec<Found>,
    narrows: bool,
    pending: Option<Pending>,
    error: Option<String>,
}

#[derive(Default)]
pub(super) struct Quick {
    prefix: Option<char>,
    /// The text after the prefix.
    pub typed: String,
    shares: Vec<Share>,
    pub listed: Vec<Found>,
    /// Whether Enter came before there was anything to take.
    is_accepted: bool,
}

struct Titled<'a>(&'a Found);

impl AsRef<str> for Titled<'_> {
    fn as_ref(&self) -> &str {
        &self.0.title
    }
}

/// The source of `?`, whose entries switch to the others.
fn help(commands: &Commands, sources: &[Source]) -> Source {
    let entry = |prefix: Option<char>| {
        let titles = sources.iter().filter(|it| it.prefix == prefix).map(|it| it.title.as_str());
        let title = match prefix {
            Some(COMMANDS) => "Commands".to_owned(),
            _ => titles.collect::<Vec<_>>().join(", "),
        };
        let open = commands.built_in(QuickOpen { query: prefix.map(String::from) });
        let mark = prefix.map(|prefix| format!("{prefix}  ")).unwrap_or_default();
        Found::new(mark + &title, open)
    };
    let prefixes = [None, Some(COMMANDS)].into_iter().chain(sources.iter().map(|it| it.prefix));
    let entries: Vec<Found> = prefixes.map(entry).filter(|it| !it.title.is_empty()).collect();
    Source::new("", move |_, _| Ok(entries.clone())).prefix(HELP)
}

impl Quick {
    /// Asks the sources that `text` is meant for, in place of those that were asked before.
    pub fn ask(mut self, commands: &Commands, text: &str) -> Self {
        let all = commands.service::<Sources>().map_or(&[][..], |it| &it.0);
        let help = help(commands, all);
        let sources = || all.iter().chain([&help]);
        let prefix = text.chars().next().filter(|it| sources().any(|s| s.prefix == Some(*it)));
        let typed = text[prefix.map_or(0, char::len_utf8)..].trim();
        self.shares.retain(|_| self.prefix == prefix);
        let mut earlier = self.shares.into_iter();
        let ask = |source: &Source| {
            let mut share = Share { narrows: source.narrows, ..Share::default() };
            let stale = earlier.next().filter(|it| it.narrows).map(|it| it.entries);
            match guard(|| (source.find)(typed, &commands.route_from(commands.focused()))) {
                Ok(Answer::Now(entries)) => share.entries = entries,
                Ok(Answer::Later(work)) => {
                    let ((sender, parts), flag) = (channel(), Arc::<AtomicBool>::default());
                    let findings = Findings {
                        parts: sender,
                        is_unwanted: flag.clone(),
                        remote: commands.remote(),
                    };
                    commands.runtime.spawn(Box::new(move || {
                        findings.send(Part::End(guard(|| {
                            findings.add([]).and_then(|()| work(&findings))
                        })));
                    }));
                    share.entries = stale.unwrap_or_default();
                    share.pending = Some(Pending { parts, is_unwanted: flag, is_stale: true });
                }
                Err(error) => share.error = Some(error.to_string()),
            }
            share.entries.truncate(MOST_ENTRIES);
            share
        };
        let shares = sources().filter(|source| source.prefix == prefix).map(ask).collect();
        let mut quick = Self { prefix, typed: typed.to_owned(), shares, ..Self::default() };
        quick.list();
        quick
    }

    fn list(&mut self) {
        let of = |narrows| {
            self.shares.iter().filter(move |it| it.narrows == narrows).flat_map(|it| &it.entries)
        };
        let matching = narrow(&self.typed, of(true).map(Titled).collect());
        let mut seen = HashSet::new();
        let is_new = |it: &&Found| seen.insert((it.invocation.to_string(), it.invocation.target));
        let all = matching.into_iter().map(|it| it.0).chain(of(false));
        self.listed = all.filter(is_new).take(MOST_HITS).cloned().collect();
    }

    /// Takes the parts that have arrived, and says whether there were any.
    fn receive(&mut self) -> bool {
        let mut has_changed = false;
        for share in &mut self.shares {
            while let Some(pending) = &mut share.pending
                && let Ok(part) = pending.parts.try_recv()
            {
                has_changed = true;
                if std::mem::take(&mut pending.is_stale) {
                    share.entries.clear();
                }
                match part {
                    Part::Entries(entries) => share.entries.extend(entries),
                    Part::End(outcome) => {
                        (share.pending, share.error) =
                            (None, outcome.err().map(|it| it.to_string()));
                    }
                }
                if share.entries.len() > MOST_ENTRIES {
                    share.entries.truncate(MOST_ENTRIES);
                    share.error = Some(format!("Only the first {MOST_ENTRIES} are searched"));
                    share.pending = None;
                }
            }
        }
        has_changed
    }

    fn is_searching(&self) -> bool {
        self.shares.iter().any(|share| share.pending.is_some())
    }

    /// What to say under the list.
    pub fn note(&self) -> &str {
        match self.shares.iter().find_map(|share| share.error.as_deref()) {
            Some(error) => error,
            None if self.is_searching() => "Searching…",
            None if self.listed.is_empty() => "Nothing matches. Type ? for what can be found.",
            None if self.prefix == Some(HELP) => "Start with one of these characters.",
            None => "Type ? for what else can be found.",
        }
    }
}

/// Runs the highlighted entry, or else the first that a slow source has found when it ends.
pub(super) fn accept(commands: &mut Commands, scope: ScopeId) {
    let Some(Palette { quick: Some(quick), highlight, .. }) = commands.state_mut(scope) else {
        return;
    };
    let chosen = highlight.and_then(|index| quick.listed.get(index));
    let chosen: Option<Invocation> = chosen.map(|it| it.invocation.clone());
    quick.is_accepted = chosen.is_none() && quick.is_searching();
    if let Some(invocation) = chosen {
        close_overlay(commands);
        commands.dispatch(invocation.by(Caller::Palette));
    }
}

/// Lists what slow sources have found since the last frame.
pub(super) fn receive(commands: &mut Commands, scope: ScopeId) {
    let Some(Palette { quick: Some(quick), highlight, .. }) = commands.state_mut(scope) else {
        return;
    };
    if quick.receive() {
        // An entry that the person has moved to stays under the highlight.
        let held = highlight.filter(|index| *index > 0).and_then(|index| quick.listed.get(index));
        let held = held.map(|it| it.invocation.clone());
        quick.list();
        let index = quick.listed.iter().position(|it| Some(&it.invocation) == held.as_ref());
        *highlight = index.or(Some(0));
        if quick.is_accepted && !quick.is_searching() {
            accept(commands, scope);
        }
    }
}
