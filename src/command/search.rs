//! The palette's ranking.

mod matching;
mod meaning;

pub(super) use matching::Terms;
use matching::{Needle, Quality};
#[cfg(feature = "egui")]
pub(crate) use matching::{matched_bytes, narrow};

use super::Caller;
use super::handler::Entry;
use super::{Commands, Declaration, Invocation, Status};

const RECENT_KEPT: usize = 50;
/// How many of the lines run in the palette are kept, and the bytes of the longest.
const LINES_KEPT: usize = 100;
const LONGEST_LINE: usize = 16 << 10;

/// Matches are found in two passes, since the first often fills the list and is much the quicker.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tier {
    /// Up to [`Quality::Prefixes`].
    Close,
    Loose,
}

const TIERS: [Tier; 2] = [Tier::Close, Tier::Loose];

/// A command that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// The command.
    pub declaration: &'a Declaration,
    /// Whether it would run.
    pub status: Status,
}

impl Commands {
    /// The best `limit` commands that the focused route offers for `query`, as the palette ranks
    /// them: by how well they match, then enabled before disabled, then by recent use.
    pub fn search(&self, query: &str, limit: usize) -> Vec<Hit<'_>> {
        self.rank(query, limit, |entry| {
            let status = self.status_of(entry);
            (!entry.declaration.hidden && status.handler().is_some()).then_some(status)
        })
    }

    /// As [`search`](Self::search), over every command, and as if all were enabled.
    pub fn search_all(&self, query: &str) -> Vec<&Declaration> {
        let needle = Needle::new(query);
        let ranked = TIERS.into_iter().flat_map(|tier| self.ranked(&needle, tier));
        ranked.map(|key| &*self.entries[key as u32 as usize].declaration).collect()
    }

    /// Puts a command first among the recently used.
    pub(crate) fn note_recent(&mut self, id: &str) {
        self.recent.retain(|recent| recent != id);
        self.recent.insert(0, id.to_owned());
        self.recent.truncate(RECENT_KEPT);
    }

    /// The lines last run in the palette, newest first, to keep for the next start.
    pub fn recent_lines(&self) -> &[String] {
        &self.recent_lines
    }

    /// Brings back the [`recent_lines`](Self::recent_lines) of an earlier start.
    pub fn set_recent_lines(&mut self, lines: Vec<String>) {
        self.recent_lines = lines;
    }

    pub(crate) fn note_line(&mut self, line: &str) {
        if line.len() <= LONGEST_LINE {
            self.recent_lines.retain(|recent| recent.trim_end() != line.trim_end());
            self.recent_lines.insert(0, line.to_owned());
            self.recent_lines.truncate(LINES_KEPT);
        }
    }

    fn status_of(&self, entry: &Entry) -> Status {
        let invocation = Invocation::new(entry.declaration.id()).by(Caller::Palette);
        self.walk(entry, &invocation, &mut |_, _| ()).0
    }

    /// Sort keys of the matches, in order. From the top byte down: quality, age of last use,
    /// whether it is hidden, length of title, and the entry's index in the low half. With no
    /// query, the program's commands count as shorter than the library's.
    fn ranked(&self, needle: &Needle, tier: Tier) -> Vec<u64> {
        let everything = needle.is_empty();
        let mut ages = vec![u8::MAX; self.entries.len()];
        for (id, age) in self.recent.iter().zip(0..u8::MAX) {
            self.by_id.get(id).into_iter().for_each(|index| ages[*index] = age);
        }
        let key = |(index, entry): (usize, &Entry)| {
            let (quality, length) = match everything {
                true => (Quality::Title, usize::from(index < self.standard_count)),
                false if tier == Tier::Close && !needle.may_be_close(&entry.terms) => return None,
                false => (needle.quality(&entry.terms)?, entry.terms.title_length().min(255)),
            };
            if (quality <= Quality::Prefixes) != (tier == Tier::Close) {
                return None;
            }
            let hidden = u8::from(entry.terms.hidden);
            let high = u32::from_be_bytes([quality as u8, ages[index], hidden, length as u8]);
            Some(u64::from(high) << 32 | index as u64)
        };
        let mut keys: Vec<u64> = self.entries.iter().enumerate().filter_map(key).collect();
        keys.sort_unstable();
        keys
    }

    /// Asks can-execute only of as many matches as it takes to fill the list.
    fn rank(
        &self,
        query: &str,
        limit: usize,
        ask: impl Fn(&Entry) -> Option<Status>,
    ) -> Vec<Hit<'_>> {
        let (needle, mut hits) = (Needle::new(query), Vec::new());
        for tier in TIERS {
            if hits.len() >= limit {
                break;
            }
            for equals in self.ranked(&needle, tier).chunk_by(|a, b| a >> 56 == b >> 56) {
                let mut disabled = Vec::new();
                for key in equals {
                    if hits.len() >= limit {
                        break;
                    }
                    let entry = &self.entries[*key as u32 as usize];
                    let Some(status) = ask(entry) else { continue };
                    let list = if status.is_enabled() { &mut hits } else { &mut disabled };
                    list.push(Hit { declaration: &entry.declaration, status });
                }
                hits.append(&mut disabled);
            }
        }
        hits.truncate(limit);
        hits
    }
}
