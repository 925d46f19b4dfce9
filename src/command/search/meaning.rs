//! What the words of a title or a query mean, so that "remove row" finds Delete Rows in any program.

use std::hash::{DefaultHasher, Hash, Hasher};

/// Words that people use for one another. The first of each stands for them all.
const SYNONYMS: &[&[&str]] = &[
    &["delete", "remove", "erase", "drop", "discard", "trash"],
    &["insert", "add", "new", "create"],
    &["duplicate", "clone", "dupe", "repeated"],
    &["setting", "preference", "option", "configuration", "config", "configure", "pref"],
    &["find", "search", "locate"],
    &["replace", "substitute"],
    &["quit", "exit"],
    &["open", "load"],
    &["reload", "refresh"],
    &["show", "display", "reveal", "unhide"],
    &["sort", "order"],
    &["merge", "combine", "concatenate"],
    &["split", "separate", "divide"],
    &["empty", "blank"],
    &["go", "jump", "navigate"],
    &["choose", "pick", "switch", "change"],
    &["edit", "modify"],
    &["cancel", "abort"],
    &["play", "run", "replay", "execute"],
    &["previous", "prev"],
    &["key", "shortcut", "hotkey", "keybinding", "binding"],
    &["panel", "pane", "sidebar"],
    &["folder", "directory"],
    &["colour", "color"],
    &["centre", "center"],
    &["larger", "bigger", "increase", "enlarge"],
    &["smaller", "decrease", "reduce", "shrink"],
    &["problem", "error", "issue"],
    &["help", "manual", "documentation", "doc"],
];

/// Single words for what takes two.
const COMPOUNDS: &[(&[&str], [&str; 2])] =
    &[(&["dedupe", "dedup", "deduplicate"], ["delete", "duplicate"]), (&["goto"], ["go", "to"])];

/// Words that a query may have and a title need not.
const FILLERS: &[&str] = &[
    "a", "an", "the", "to", "of", "by", "on", "for", "from", "into", "with", "this", "my",
    "entire", "current",
];

pub(super) fn is_filler(word: &str) -> bool {
    FILLERS.contains(&word)
}

fn singular(word: &str) -> &str {
    let stem = word
        .strip_suffix("es")
        .filter(|stem| ["ch", "sh", "x"].iter().any(|end| stem.ends_with(end)));
    let plain = || word.strip_suffix('s').filter(|stem| stem.len() > 2 && !stem.ends_with('s'));
    stem.or_else(plain).unwrap_or(word)
}

fn synonyms(word: &str) -> Option<&'static [&'static str]> {
    SYNONYMS.iter().copied().find(|group| group.contains(&word))
}

/// The distinct ideas in some lower-case words, in a fixed order.
fn ideas<'a>(words: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut ideas = Vec::new();
    for word in words.map(singular) {
        match COMPOUNDS.iter().find(|(spellings, _)| spellings.contains(&word)) {
            Some((_, parts)) => ideas.extend(parts),
            None => ideas.push(synonyms(word).map_or(word, |group| group[0])),
        }
    }
    ideas.retain(|idea| !is_filler(idea));
    ideas.sort_unstable();
    ideas.dedup();
    ideas
}

/// What a phrase says, whatever its order, plurals and choice among synonyms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Meaning {
    hash: u32,
    /// Whether it is more than one idea. One alone says little of which command is wanted.
    pub is_phrase: bool,
}

impl Meaning {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (ideas, mut hasher) = (ideas(words), DefaultHasher::new());
        ideas.hash(&mut hasher);
        (!ideas.is_empty())
            .then(|| Self { hash: hasher.finish() as u32, is_phrase: ideas.len() > 1 })
    }
}

/// The other words for these, and the plurals of all, of which the singulars are prefixes.
pub(super) fn related<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let ideas = ideas(words);
    let whole = COMPOUNDS
        .iter()
        .filter(|(_, parts)| parts.iter().all(|part| is_filler(part) || ideas.contains(part)));
    let mut related: Vec<String> =
        whole.flat_map(|(spellings, _)| spellings.iter().map(|word| (*word).to_owned())).collect();
    for idea in &ideas {
        let group = synonyms(idea).unwrap_or(std::slice::from_ref(idea));
        related.extend(group.iter().map(|word| format!("{word}s")));
    }
    related
}
