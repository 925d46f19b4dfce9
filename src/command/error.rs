//! Why an invocation did not succeed.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe, catch_unwind};
use std::sync::Arc;

/// What handlers and jobs return. Any error converts with `?`, and text with `.into()`.
pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The way in which an invocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No command has the id.
    UnknownCommand,
    /// An argument is unknown, missing or does not fit its parameter.
    BadArgument,
    /// No scope on the route handles the command.
    NoHandler,
    /// Can-execute, or a scope's veto, refused it.
    Disabled,
    /// The handler or its job returned an error.
    Failed,
    /// The handler or its job panicked.
    Panicked,
    /// Its job or its prompt was cancelled. Error handlers are not told of this.
    Cancelled,
}

/// A failed invocation. It displays as a message for the user.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    command: String,
    message: String,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.command, &self.message) == (other.kind, &other.command, &other.message)
    }
}

impl Eq for Error {}

// The cause is only ever read.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, command: String::new(), message: message.into(), cause: None }
    }

    /// For a handler that finds only once it runs that it is not to: it is shown as calmly as a
    /// disabled command's reason.
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::Disabled, reason)
    }

    /// For a handler that has not done its work and has nothing to report, as when it has opened
    /// a dialog. A macro stops, and no error handler is told.
    pub fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "Cancelled")
    }

    pub(crate) fn of_command(mut self, id: &str) -> Self {
        id.clone_into(&mut self.command);
        self
    }

    pub(super) fn at_place(self, place: &str) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The error that the handler or its job returned, if that is an `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.cause.as_ref()?.downcast_ref()
    }

    /// The way in which it failed.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The id of the command that was invoked.
    pub fn command(&self) -> &str {
        &self.command
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Runs the program's own code, turning its errors and panics into an [`Error`].
pub(crate) fn guard<T>(work: impl FnOnce() -> Fallible<T>) -> Result<T, Error> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(match error.downcast::<Error>() {
            Ok(error) => *error,
            Err(error) => {
                let failed = Error::new(ErrorKind::Failed, error.to_string());
                Error { cause: Some(error.into()), ..failed }
            }
        }),
        Err(panic) => {
            Err(Error::new(ErrorKind::Panicked, format!("Internal error: {}", describe(&*panic))))
        }
    }
}

fn describe(panic: &(dyn Any + Send)) -> &str {
    let owned = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("a panic")
}

/// The end of a sentence about an unknown name: the closest known one, or a short list of all.
/// It is for the errors of a [`Param`](super::Param), so that they read like the library's own.
///
/// ```
/// let hint = rowcall::command::did_you_mean("nmae", ["name", "age"]);
/// assert_eq!(format!("no such column{hint}"), "no such column; did you mean `name`?");
/// ```
pub fn did_you_mean<S: AsRef<str>>(unknown: &str, known: impl IntoIterator<Item = S>) -> String {
    const LONGEST_NAME: usize = 64;
    const LONGEST_LIST: usize = 12;
    let known: Vec<S> = known.into_iter().collect();
    let lower = |name: &str| name.chars().take(LONGEST_NAME).collect::<String>().to_lowercase();
    let unknown = lower(unknown);
    let length = unknown.chars().count();
    let closest = known
        .iter()
        .filter_map(|name| {
            let lower = lower(name.as_ref());
            let distance = strsim::osa_distance(&unknown, &lower);
            let near = distance <= (length / 3).max(1) && distance < length;
            let part = length >= 3 && lower.contains(&unknown);
            (near || part).then_some((distance, name.as_ref()))
        })
        .min_by_key(|(distance, _)| *distance);
    match closest {
        Some((_, name)) => format!("; did you mean `{name}`?"),
        None if (1..=LONGEST_LIST).contains(&known.len()) => {
            let names: Vec<String> = known.iter().map(|n| format!("`{}`", n.as_ref())).collect();
            format!("; expected {}", names.join(", "))
        }
        None => String::new(),
    }
}
