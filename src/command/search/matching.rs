//! How well a query matches one command or one choice, and where.

use super::meaning::{self, Meaning};
use crate::command::Declaration;

/// The longest query, in bytes, that is looked at.
const LONGEST_QUERY: usize = 200;

/// How well a query matches, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Quality {
    Title,
    AliasOrId,
    /// Every word of the title, in any order.
    AllWords,
    /// The whole of the title or of an alias, in other words.
    Paraphrase,
    Words,
    Prefixes,
    /// As `Paraphrase`, of a single word.
    Synonym,
    /// Prefixes of words, some of them synonyms, or in aliases or the id.
    OtherWords,
    Initials,
    /// Letters in order, in runs that begin at the starts of words.
    Abbreviation,
    Typo,
    Scattered,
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
    /// The [`opening`]s of all its words.
    openings: u64,
    /// The lengths of its lines, modulo 64, as a set.
    lengths: u64,
    has_lone_letter: bool,
}

/// A word's first byte and its first two, as a set. That of a prefix is a subset. Each of `a` to
/// `z` has a member to itself.
fn opening(word: &[u8]) -> u64 {
    let first = |byte: u8| 1 << if byte.is_ascii_lowercase() { byte - b'a' } else { 26 + byte % 6 };
    match *word {
        [] => 0,
        [a] => first(a),
        [a, b, ..] => first(a) | 1 << (32 + a.wrapping_mul(7).wrapping_add(b) % 32),
    }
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
        let openings = words.clone().fold(0, |set, word| set | opening(word.as_bytes()));
        let lengths = lower.split('\n').fold(0, |set, line| set | 1 << (line.len() % 64));
        let has_lone_letter = words.clone().any(|word| word.len() == 1);
        let words = words.map(|word| {
            let start = word.as_ptr() as usize - lower.as_ptr() as usize;
            let (start, end) = (start as u16, (start + word.len()) as u16);
            Word { start, end, letters: letters(word.as_bytes()) }
        });
        let (words, letters) = (words.collect(), letters(lower.as_bytes()));
        Self { words, letters, openings, lengths, has_lone_letter, lower: lower.into() }
    }

    fn bytes(&self, word: &Word) -> &[u8] {
        &self.lower.as_bytes()[word.start.into()..word.end.into()]
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| &self.lower[word.start.into()..word.end.into()])
    }
}

/// All by which one command can be found.
pub(in crate::command) struct Terms {
    title: Text,
    /// The aliases and the id, a line each, and a last line of words related to the rest.
    other: Text,
    /// Those of the title and of each alias.
    meanings: Box<[Meaning]>,
    pub(super) hidden: bool,
}

impl Terms {
    pub fn new(declaration: &Declaration) -> Self {
        let title = Text::new(declaration.title());
        let aliases = declaration.aliases.iter().flat_map(|it| it.split(',')).map(str::trim);
        let phrases: Vec<Text> = aliases.clone().map(Text::new).collect();
        let phrases = || phrases.iter().chain([&title]);
        let meanings = phrases().filter_map(|phrase| Meaning::of(phrase.words())).collect();
        let mut related: Vec<_> = phrases().flat_map(|it| meaning::related(it.words())).collect();
        related.sort_unstable();
        related.dedup();
        // A query is trimmed, so it never equals a line that starts with a space.
        let related = format!(" {}", related.join(" "));
        let other: Vec<&str> = aliases.chain([declaration.id(), &related]).collect();
        Self { other: Text::new(&other.join("\n")), title, meanings, hidden: declaration.hidden }
    }

    pub(super) fn title_length(&self) -> usize {
        self.title.lower.len()
    }
}

pub(super) struct Needle {
    text: Text,
    /// The letters of all its words, run together.
    joined: Vec<u8>,
    meaning: Option<Meaning>,
    /// Which of its words a match may lack, and the letters of the rest.
    fillers: Vec<bool>,
    needed_letters: u64,
}

impl Needle {
    pub fn new(query: &str) -> Self {
        let query = query.trim();
        let text = Text::new(&query[..query.floor_char_boundary(LONGEST_QUERY)]);
        let joined = text.words.iter().flat_map(|word| text.bytes(word)).copied().collect();
        let meaning = Meaning::of(text.words());
        let is_filler = |word| meaning.is_some() && meaning::is_filler(word);
        let fillers: Vec<bool> = text.words().map(is_filler).collect();
        let needed = text.words.iter().zip(&fillers).filter(|(_, is_filler)| !**is_filler);
        let needed_letters = needed.fold(0, |set, (word, _)| set | word.letters);
        Self { text, joined, meaning, fillers, needed_letters }
    }

    pub fn is_empty(&self) -> bool {
        self.text.lower.is_empty()
    }

    /// The first word of `text` that begins with `word`, preferring one that equals it.
    fn prefix_of<'a>(&self, word: &Word, text: &'a Text) -> Option<&'a Word> {
        let wanted = self.text.bytes(word);
        if opening(wanted) & !text.openings != 0 {
            return None;
        }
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
        if wanted.len() < 4 {
            return None;
        }
        text.words.iter().find(|candidate| {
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

    /// False if it is surely not a whole line of `text`.
    fn may_name(&self, text: &Text) -> bool {
        self.text.lengths & !text.lengths == 0 && self.text.openings & !text.openings == 0
    }

    /// False if the match is surely worse than [`Quality::Prefixes`].
    pub fn may_be_close(&self, terms: &Terms) -> bool {
        self.text.openings & !terms.title.openings == 0
            || self.may_name(&terms.other)
            || self
                .meaning
                .is_some_and(|meaning| meaning.is_phrase && terms.meanings.contains(&meaning))
    }

    pub fn quality(&self, terms: &Terms) -> Option<Quality> {
        let by_letters = self.spelling_quality(terms);
        let Some(meaning) = self.meaning.filter(|meaning| terms.meanings.contains(meaning)) else {
            return by_letters;
        };
        let by_meaning = if meaning.is_phrase { Quality::Paraphrase } else { Quality::Synonym };
        Some(by_letters.map_or(by_meaning, |quality| quality.min(by_meaning)))
    }

    fn spelling_quality(&self, terms: &Terms) -> Option<Quality> {
        let Terms { title, other, .. } = terms;
        // A first letter matches the most titles, and nearly all can be told from their sets alone.
        if matches!(self.text.lower.as_bytes(), [b'a'..=b'z'])
            && self.text.openings & title.openings != 0
            && !title.has_lone_letter
            && !self.may_name(other)
        {
            return Some(Quality::Prefixes);
        }
        let lacking = self.needed_letters & !(title.letters | other.letters);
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
            let named =
                self.may_name(other) && lines.any(|line| line == self.text.lower.as_bytes());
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
        for (word, is_filler) in self.text.words.iter().zip(&self.fillers) {
            let quality = match self.prefix_of(word, title) {
                Some(found) if found.end - found.start == word.end - word.start => continue,
                Some(_) => Quality::Prefixes,
                None if *is_filler || self.prefix_of(word, other).is_some() => Quality::OtherWords,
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
pub(crate) fn narrow<T: AsRef<str>>(query: &str, candidates: Vec<T>) -> Vec<T> {
    // These are the user's own names, in which no word can be left out.
    let mut needle = Needle::new(query);
    needle.fillers.fill(false);
    if needle.is_empty() {
        return candidates;
    }
    let rank = |text: T| {
        let (title, other) = (Text::new(text.as_ref()), Text::new(""));
        let terms = Terms { title, other, meanings: Box::default(), hidden: false };
        let quality = needle.quality(&terms)?;
        Some(((text.as_ref() != query, quality), text))
    };
    let mut ranked: Vec<_> = candidates.into_iter().filter_map(rank).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, text)| text).collect()
}
