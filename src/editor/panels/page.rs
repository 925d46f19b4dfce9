//! What a side panel shows, in terms that need no window.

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
}

#[derive(Clone, Copy)]
pub enum Tone {
    Accent,
    Dim,
    Of(Level),
}
