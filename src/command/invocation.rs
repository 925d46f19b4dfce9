//! A request to run a command, as plain data.

use std::fmt;

use super::{Command, ScopeId};

/// Where an invocation came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Source {
    #[default]
    Program,
    Key,
    Click,
    Palette,
    Event,
    Macro,
}

impl Source {
    /// Whether a person is there to be asked for missing arguments.
    pub(crate) fn is_person(self) -> bool {
        matches!(self, Self::Key | Self::Click | Self::Palette)
    }
}

/// A command's id, its arguments, and optionally the scope at which routing starts.
///
/// Arguments are text, as they are in files and on a command line. A command's own struct
/// converts to one with `into()`; [`Invocation::of`] leaves every argument out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invocation {
    id: String,
    args: Vec<(String, String)>,
    pub(crate) target: Option<ScopeId>,
    pub(crate) source: Source,
}

impl Invocation {
    /// An invocation of the command with this id, with no arguments.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// An invocation of `C` with no arguments.
    pub fn of<C: Command>() -> Self {
        Self::new(C::ID)
    }

    /// Sets an argument.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.set(name, value);
        self
    }

    /// Starts the route at `target`, in place of the focused scope.
    #[must_use]
    pub fn at(mut self, target: ScopeId) -> Self {
        self.target = Some(target);
        self
    }

    /// The command's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The argument with this name, if it is given.
    pub fn arg(&self, name: &str) -> Option<&str> {
        self.args().find(|(given, _)| *given == name).map(|(_, value)| value)
    }

    /// The names and values of the arguments that are given.
    pub fn args(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.args.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub(crate) fn set(&mut self, name: &str, value: impl ToString) {
        match self.args.iter_mut().find(|(given, _)| given == name) {
            Some((_, old)) => *old = value.to_string(),
            None => self.args.push((name.to_owned(), value.to_string())),
        }
    }

    pub(crate) fn unset(&mut self, name: &str) {
        self.args.retain(|(given, _)| given != name);
    }

    pub(crate) fn by(mut self, source: Source) -> Self {
        self.source = source;
        self
    }

    /// With the arguments of `other` too, except those named.
    pub(crate) fn with_args_of(self, other: &Self, except: &[&str]) -> Self {
        let args = other.args().filter(|(name, _)| !except.contains(name));
        args.fold(self, |invocation, (name, value)| invocation.with(name, value))
    }

    /// The id and arguments alone.
    pub(crate) fn bare(&self) -> Self {
        Self { id: self.id.clone(), args: self.args.clone(), ..Self::default() }
    }

    /// Whether both ask for the same thing, wherever they come from and go to.
    pub(crate) fn same_action(&self, other: &Self) -> bool {
        self.id == other.id
            && self.args.len() == other.args.len()
            && self.args().all(|(name, value)| other.arg(name) == Some(value))
    }

    /// The arguments on one line, each cut short, for people to read.
    pub(crate) fn describe_args(&self) -> String {
        const SHOWN: usize = 40;
        let describe = |(name, value): (&str, &str)| {
            let mut shown: String = value.chars().take(SHOWN).collect();
            if shown.len() < value.len() {
                shown.push('…');
            }
            if shown.is_empty() || shown.contains(char::is_whitespace) {
                format!("{name}={shown:?}")
            } else {
                format!("{name}={shown}")
            }
        };
        self.args().map(describe).collect::<Vec<_>>().join(" ")
    }
}

impl<C: Command> From<C> for Invocation {
    fn from(command: C) -> Self {
        command.to_invocation()
    }
}

impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.id)?;
        if self.args.is_empty() { Ok(()) } else { write!(f, " {}", self.describe_args()) }
    }
}
