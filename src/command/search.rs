//! The palette's ranking.

use super::handler::Entry;
use super::invocation::Source;
use super::{Commands, Declaration, Invocation, Status};

/// The longest query, in bytes, that is looked at.
const LONGEST_QUERY: usize = 200;
const RECENT_KEPT: usize = 50;

/// How well a query matches, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Quality {
    Title,
    AliasOrId,
    /// Every word of the title, in any order.
    AllWords,
    Words,
    Prefixes,
    /// Prefixes of words, some of them in aliases or the id.
    OtherWords,
    Initials,
    /// Letters in order, in runs that begin at the starts of words.
    Abbreviation,
    Typo,
    Scattered,
}

/// A command that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// The command.
    pub declaration: &'a Declaration,
    /// Whether it would run.
    pub status: Status,
}

/// A word in lower case, with the set of its letters for quick rejection.
struct Word {
    start: u16,
    end: u16,
    letters: u64,
}

/// A text, prepared for matching.
struct Text {
    lower: Box<str>,
    words: Box<[Word]>,
    letters: u64,
}

fn letters(text: &[u8]) -> u64 {
    text.iter().fold(0, |set, byte| match byte {
        b'a'..=b'z' => set | 1 << (byte - b'a'),
        b'0'..=b'9' => set | 1 << (26 + byte - b'0'),
        0x80.. => set | 1 << (36 + byte % 28),
        _ => set,
    })
}

/// Lower case, keeping every character's length so that positions hold for the original.
fn lower(text: &str) -> String {
    let same_length = |c: char| c.to_lowercase().next().filter(|l| l.len_utf8() == c.len_utf8());
    text.chars().map(|c| same_length(c).unwrap_or(c)).collect()
}

impl Text {
    fn new(text: &str) -> Self {
        let lower = lower(&text[..text.floor_char_boundary(u16::MAX.into())]);
        let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words = words.map(|word| {
            let start = word.as_ptr() as usize - lower.as_ptr() as usize;
            let (start, end) = (start as u16, (start + word.len()) as u16);
            Word { start, end, letters: letters(word.as_bytes()) }
        });
        Self { words: words.collect(), letters: letters(lower.as_bytes()), lower: lower.into() }
    }

    fn bytes(&self, word: &Word) -> &[u8] {
        &self.lower.as_bytes()[word.start.into()..word.end.into()]
    }
}

/// All by which one command can be found.
pub(super) struct Terms {
    title: Text,
    /// The aliases and the id, a line each.
    other: Text,
    hidden: bool,
}

impl Terms {
    pub fn new(declaration: &Declaration) -> Self {
        let other = [&declaration.aliases[..], &[declaration.id()]].concat().join("\n");
        let (title, other) = (Text::new(declaration.title()), Text::new(&other));
        Self { title, other, hidden: declaration.hidden }
    }
}

struct Needle {
    text: Text,
    /// The letters of all its words, run together.
    joined: Vec<u8>,
}

impl Needle {
    fn new(query: &str) -> Self {
        let query = query.trim();
        let text = Text::new(&query[..query.floor_char_boundary(LONGEST_QUERY)]);
        let joined = text.words.iter().flat_map(|word| text.bytes(word)).copied().collect();
        Self { text, joined }
    }

    /// The first word of `text` that begins with `word`, preferring one that equals it.
    fn prefix_of<'a>(&self, word: &Word, text: &'a Text) -> Option<&'a Word> {
        let wanted = self.text.bytes(word);
        let mut found = None;
        for candidate in &text.words {
            if word.letters & !candidate.letters == 0 && text.bytes(candidate).starts_with(wanted) {
                if text.bytes(candidate).len() == wanted.len() {
                    return Some(candidate);
                }
                found = found.or(Some(candidate));
            }
        }
        found
    }

    /// The first word of `text` that begins with `word` but for one slip of the fingers.
    fn typo_of<'a>(&self, word: &Word, text: &'a Text) -> Option<&'a Word> {
        let wanted = self.text.bytes(word);
        text.words.iter().filter(|_| wanted.len() >= 4).find(|candidate| {
            let lacking = word.letters & !candidate.letters;
            lacking & lacking.wrapping_sub(1) == 0 && one_edit_apart(wanted, text.bytes(candidate))
        })
    }

    /// Finds the letters in order, each continuing a run or starting a word.
    fn abbreviates(&self, title: &Text, mut mark: impl FnMut(usize, usize)) -> bool {
        let mut rest = &self.joined[..];
        for word in &title.words {
            let run = title.bytes(word).iter().zip(rest).take_while(|(a, b)| a == b).count();
            mark(word.start.into(), run);
            rest = &rest[run..];
        }
        rest.is_empty()
    }

    fn scatters(&self, title: &Text, mut mark: impl FnMut(usize, usize)) -> bool {
        let mut bytes = title.lower.bytes().enumerate();
        let mut find = |wanted: &u8| bytes.find(|(_, byte)| byte == wanted);
        self.joined.iter().all(|wanted| find(wanted).inspect(|(at, _)| mark(*at, 1)).is_some())
    }

    fn quality(&self, terms: &Terms) -> Option<Quality> {
        let Terms { title, other, .. } = terms;
        let lacking = self.text.letters & !(title.letters | other.letters);
        if lacking & lacking.wrapping_sub(1) != 0 {
            return None;
        }
        if self.text.lower == title.lower {
            return Some(Quality::Title);
        }
        if self.joined.is_empty() {
            return title.lower.contains(&*self.text.lower).then_some(Quality::Scattered);
        }
        let by_words = self.word_quality(terms);
        if by_words.is_some_and(|quality| quality < Quality::Typo) {
            let mut lines = other.lower.as_bytes().split(|byte| *byte == b'\n');
            let named = self.text.letters & !other.letters == 0
                && lines.any(|line| line == self.text.lower.as_bytes());
            return if named { Some(Quality::AliasOrId) } else { by_words };
        }
        if self.text.letters & !title.letters != 0 || !self.scatters(title, |_, _| ()) {
            return by_words;
        }
        let initials = title.words.iter().map(|word| &title.bytes(word)[0]);
        Some(if initials.take(self.joined.len()).eq(&self.joined) {
            Quality::Initials
        } else if self.abbreviates(title, |_, _| ()) {
            Quality::Abbreviation
        } else {
            by_words.unwrap_or(Quality::Scattered)
        })
    }

    fn word_quality(&self, Terms { title, other, .. }: &Terms) -> Option<Quality> {
        let all = self.text.words.len() == title.words.len();
        let mut worst = if all { Quality::AllWords } else { Quality::Words };
        for word in &self.text.words {
            let quality = match self.prefix_of(word, title) {
                Some(found) if found.end - found.start == word.end - word.start => continue,
                Some(_) => Quality::Prefixes,
                None if self.prefix_of(word, other).is_some() => Quality::OtherWords,
                None if worst == Quality::Typo => return None,
                None => self.typo_of(word, title).map(|_| Quality::Typo)?,
            };
            worst = worst.max(quality);
        }
        Some(worst)
    }
}

/// Whether `word` begins with `typed` but for one wrong, extra, missing or swapped letter.
fn one_edit_apart(typed: &[u8], word: &[u8]) -> bool {
    let same = typed.iter().zip(word).take_while(|(a, b)| a == b).count();
    let (typed, word) = (&typed[same..], &word[same..]);
    let after = |bytes: &[u8], skip: usize| bytes.len().min(skip);
    let continues =
        |t: usize, w: usize| word[after(word, w)..].starts_with(&typed[after(typed, t)..]);
    let swapped = matches!((typed, word), ([a, b, ..], [c, d, ..]) if a == d && b == c);
    continues(1, 1) || continues(1, 0) || continues(0, 1) || (swapped && continues(2, 2))
}

/// The byte positions in `title` that `query` matches, for highlighting.
pub(crate) fn matched_bytes(query: &str, title: &str) -> Vec<usize> {
    let (needle, title) = (Needle::new(query), Text::new(title));
    let by_word = |typos: bool| -> Vec<Option<std::ops::Range<usize>>> {
        let find = |word: &Word| {
            let typo = || needle.typo_of(word, &title).filter(|_| typos);
            let found = needle.prefix_of(word, &title).or_else(typo)?;
            let end = found.end.min(found.start.saturating_add(word.end - word.start));
            Some(found.start.into()..end.into())
        };
        needle.text.words.iter().map(find).collect()
    };
    let (mut runs, mut scattered) = (Vec::new(), Vec::new());
    if by_word(false).iter().all(Option::is_some) {
        by_word(false).into_iter().flatten().flatten().collect()
    } else if needle.abbreviates(&title, |at, length| runs.extend(at..at + length)) {
        runs
    } else if by_word(true).iter().any(Option::is_none)
        && needle.scatters(&title, |at, _| scattered.push(at))
    {
        scattered
    } else {
        by_word(true).into_iter().flatten().flatten().collect()
    }
}

/// The candidates that match `query`, best first; all of them, in order, for an empty one.
pub(crate) fn narrow(query: &str, candidates: Vec<String>) -> Vec<String> {
    let needle = Needle::new(query);
    if needle.text.lower.is_empty() {
        return candidates;
    }
    let rank = |text: String| {
        let terms = Terms { title: Text::new(&text), other: Text::new(""), hidden: false };
        let quality = needle.quality(&terms)?;
        Some(((text != query, quality), text))
    };
    let mut ranked: Vec<_> = candidates.into_iter().filter_map(rank).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, text)| text).collect()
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
    pub(crate) fn search_all(&self, query: &str) -> Vec<&Declaration> {
        let ranked = self.ranked(query).into_iter();
        ranked.map(|key| &*self.entries[key as u32 as usize].declaration).collect()
    }

    /// Puts a command first among the recently used.
    pub(crate) fn note_recent(&mut self, id: &str) {
        self.recent.retain(|recent| recent != id);
        self.recent.insert(0, id.to_owned());
        self.recent.truncate(RECENT_KEPT);
    }

    fn status_of(&self, entry: &Entry) -> Status {
        let invocation = Invocation::new(entry.declaration.id()).by(Source::Palette);
        self.walk(entry, &invocation, &mut |_, _| ()).0
    }

    /// Sort keys of the matches, in order. From the top byte down: quality, age of last use,
    /// whether it is hidden, length of title, and the entry's index in the low half. With no
    /// query, the program's commands count as shorter than the library's.
    fn ranked(&self, query: &str) -> Vec<u64> {
        let needle = Needle::new(query);
        let everything = needle.text.lower.is_empty();
        let mut ages = vec![u8::MAX; self.entries.len()];
        for (id, age) in self.recent.iter().zip(0..u8::MAX) {
            self.by_id.get(id).into_iter().for_each(|index| ages[*index] = age);
        }
        let key = |(index, entry): (usize, &Entry)| {
            let (quality, length) = match everything {
                true => (Quality::Title, usize::from(index < self.standard_count)),
                false => (needle.quality(&entry.terms)?, entry.terms.title.lower.len().min(255)),
            };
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
        let mut hits = Vec::new();
        for equals in self.ranked(query).chunk_by(|a, b| a >> 56 == b >> 56) {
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
        hits.truncate(limit);
        hits
    }
}
