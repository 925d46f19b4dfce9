//! What quick open finds: a program's sources, and their entries.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::Sender;

use super::palette;
use crate::command::{Commands, Error, Fallible, Invocation, Remote, Route};

/// Something that quick open lists, and what Enter on it runs.
#[derive(Clone, Debug)]
pub struct Found {
    pub(super) title: String,
    pub(super) detail: String,
    pub(super) icon: &'static str,
    pub(super) invocation: Invocation,
}

impl Found {
    /// An entry that is found by its title. Of entries with the same invocation, the first stays.
    pub fn new(title: impl Into<String>, invocation: impl Into<Invocation>) -> Self {
        Self { title: title.into(), detail: String::new(), icon: "", invocation: invocation.into() }
    }

    /// Sets the fainter text after the title, such as a file's folder.
    #[must_use]
    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    /// Sets the icon, by its Lucide name.
    #[must_use]
    pub fn icon(self, icon: &'static str) -> Self {
        Self { icon, ..self }
    }
}

pub(super) enum Part {
    Entries(Vec<Found>),
    End(Result<(), Error>),
}

/// A slow source's line to the list.
pub struct Findings {
    pub(super) parts: Sender<Part>,
    pub(super) is_unwanted: Arc<AtomicBool>,
    pub(super) remote: Remote,
}

impl Findings {
    /// Adds entries to the list. It fails, for use with `?`, once the text has changed or the list
    /// has closed; call it with none to ask only that.
    pub fn add(&self, entries: impl IntoIterator<Item = Found>) -> Fallible {
        if self.is_unwanted.load(Relaxed) {
            return Err(Error::cancelled().into());
        }
        let entries: Vec<Found> = entries.into_iter().collect();
        if !entries.is_empty() {
            self.send(Part::Entries(entries));
        }
        Ok(())
    }

    pub(super) fn send(&self, part: Part) {
        if self.parts.send(part).is_ok() {
            self.remote.wake();
        }
    }
}

pub(super) enum Answer {
    Now(Vec<Found>),
    Later(Box<dyn FnOnce(&Findings) -> Fallible + Send>),
}

type Find = Rc<dyn Fn(&str, &Route<'_>) -> Fallible<Answer>>;

/// A kind of thing that quick open finds. See [`add_source`].
#[derive(Clone)]
pub struct Source {
    pub(super) title: String,
    pub(super) prefix: Option<char>,
    pub(super) narrows: bool,
    pub(super) find: Find,
}

impl Source {
    /// A source that answers at once. `find` gets the typed text and the focused route, after
    /// every change to the text. Its error is shown under the list.
    pub fn new(
        title: impl Into<String>,
        find: impl Fn(&str, &Route<'_>) -> Fallible<Vec<Found>> + 'static,
    ) -> Self {
        let find: Find = Rc::new(move |typed, route| find(typed, route).map(Answer::Now));
        Self { title: title.into(), prefix: None, narrows: true, find }
    }

    /// A source that answers in parts. `begin` returns the work, which runs on another thread.
    pub fn slow<W: FnOnce(&Findings) -> Fallible + Send + 'static>(
        title: impl Into<String>,
        begin: impl Fn(&str, &Route<'_>) -> W + 'static,
    ) -> Self {
        let find: Find =
            Rc::new(move |typed, route| Ok(Answer::Later(Box::new(begin(typed, route)))));
        Self { title: title.into(), prefix: None, narrows: true, find }
    }

    /// Has it asked only when the text starts with this character. `>` and `?` are taken.
    #[must_use]
    pub fn prefix(self, prefix: char) -> Self {
        Self { prefix: Some(prefix), ..self }
    }

    /// Lists its entries as they come, where otherwise only those whose titles match the text are.
    #[must_use]
    pub fn unfiltered(self) -> Self {
        Self { narrows: false, ..self }
    }
}

/// The sources, as a service.
#[derive(Default)]
pub(super) struct Sources(pub Vec<Source>);

/// Adds a source to quick open, which Ctrl+P opens once there is one. Among equal matches, those
/// of an earlier source come first.
pub fn add_source(commands: &mut Commands, source: Source) {
    super::install(commands);
    match commands.service_mut::<Sources>() {
        Some(sources) => sources.0.push(source),
        None => {
            commands.provide(Sources(vec![source]));
            palette::install_quick_open(commands);
        }
    }
}
