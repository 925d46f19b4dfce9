//! What a side panel shows, in terms that need no window.

use std::cell::Cell;

use super::book::Chapter;
use crate::command::{Invocation, JobId, Level};

/// A heading, then figures and a list, or a word on why there is none.
#[derive(Default)]
pub struct Page<'a> {
    pub heading: Option<String>,
    /// An icon's name and a sentence, in place of the list.
    pub emptiness: Option<(&'static str, &'a str)>,
    /// Names and values above the list, and a line under them.
    pub figures: Option<(Vec<(&'static str, String)>, String)>,
    /// Text below the list.
    pub footer: Option<&'a str>,
    /// What its search field says while it is empty, if it has one.
    pub search: Option<&'static str>,
    /// A page of the manual, in place of the list.
    pub article: Option<Article<'a>>,
    /// Whether one click accepts an entry, and does not just select it.
    pub click_accepts: bool,
    pub count: usize,
    /// Makes an entry. Only those on screen are asked for.
    pub entry: Option<Box<dyn Fn(usize) -> Entry + 'a>>,
}

impl<'a> Page<'a> {
    pub fn list(count: usize, entry: impl Fn(usize) -> Entry + 'a) -> Self {
        Self { count, entry: Some(Box::new(entry)), ..Self::default() }
    }

    pub fn empty(icon: &'static str, text: &'a str) -> Self {
        Self { emptiness: Some((icon, text)), ..Self::default() }
    }

    pub fn without_table() -> Self {
        Self::empty("table", "Open a file to see this.")
    }

    pub fn headed(self, heading: String) -> Self {
        Self { heading: Some(heading), ..self }
    }
}

pub struct Entry {
    /// What a screen reader says.
    pub label: String,
    pub title: String,
    pub look: Look,
}

/// How an entry is drawn. The entries of a list all have the same kind of look.
pub enum Look {
    /// An icon, the title over a detail, and a button that shows under the pointer.
    Note {
        icon: (&'static str, Tone),
        is_dim: bool,
        detail: String,
        button: Option<Invocation>,
    },
    /// A button that hides or shows, the title, and a note at the right.
    Toggle {
        is_shown: bool,
        button: Invocation,
        note: String,
    },
    /// The title over an old value beside a new one.
    Change {
        old: Option<String>,
        new: Option<String>,
    },
    /// The title, a count and a bar. One click accepts it.
    Bar {
        count: usize,
        longest: usize,
    },
    Job(JobId),
    /// The title, and its keys at the right.
    Keys {
        keys: Vec<String>,
        is_dim: bool,
    },
    /// The title over a detail, and buttons at the right.
    Setting {
        detail: &'static str,
        controls: Vec<Control>,
    },
}

#[derive(Clone, Copy)]
pub enum Tone {
    Accent,
    Dim,
    Of(Level),
}

/// An open page of the manual. How far it is scrolled is the window's to know: it follows the
/// jumps and `lines`, and reports `in_sight`.
#[derive(Clone)]
pub struct Reading {
    pub chapter: usize,
    /// The block that was last jumped to.
    pub block: usize,
    pub link: Option<usize>,
    /// The words that were searched for.
    pub marked: Vec<String>,
    /// How many lines the keys have scrolled, all told.
    pub lines: i64,
    /// The first block on screen, and the last.
    pub in_sight: Cell<(usize, usize)>,
}

/// What the window needs to draw a page.
pub struct Article<'a> {
    pub chapter: &'a Chapter,
    pub reading: &'a Reading,
    /// Counts the jumps to a block.
    pub jumps: u64,
}

/// A button of a setting.
#[derive(Clone)]
pub struct Control {
    /// Its text; with none, it shows the command's icon.
    pub label: Option<String>,
    pub run: Invocation,
}
