//! A request to run a command, as plain data.

mod data;
pub(crate) mod line;

pub use line::ParseError;

use super::{Caller, Command, ScopeId};

/// An [`Invocation`](crate::command::Invocation) with some of a command's fields. The rest are
/// left to their defaults, to the context or to a prompt. Names and types are checked as in a
/// struct literal, and `..other` at the end takes the rest from another invocation.
///
/// ```
/// rowcall::command! {
///     /// Says hello.
///     struct Greet("hello.greet", "Greet") {
///         /// Whom to greet.
///         name: String,
///         /// How many times.
///         times: u32 = 1,
///     }
/// }
/// let twice = rowcall::invocation!(Greet { times: 2 });
/// let named = rowcall::invocation!(Greet { name: "Ada".into(), ..twice });
/// assert_eq!(named.to_string(), "hello.greet times=2 name=Ada");
/// ```
///
/// ```compile_fail,E0609
/// rowcall::invocation!(rowcall::command::standard::Paste { txet: None });
/// ```
#[macro_export]
macro_rules! invocation {
    ($command:path { $($field:ident $(: $value:expr)?),* $(,)? }) => {
        $crate::invocation!($command {
            $($field: $crate::invocation!(@value $field $($value)?),)*
            ..$crate::command::Invocation::default()
        })
    };
    ($command:path { $($field:ident $(: $value:expr)?,)* ..$base:expr }) => {{
        let invocation = $crate::command::Invocation::of::<$command>().with_args($base.args());
        $(let invocation = $crate::command::ParamSpec::write(
            stringify!($field),
            |command: &$command| &command.$field,
            &$crate::invocation!(@value $field $($value)?),
            invocation,
        );)*
        invocation
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}

/// A command's id, its arguments, and optionally the scope at which routing starts.
///
/// Arguments are text, as they are in files and on a command line. A command's own struct
/// converts to one with `into()`; [`invocation!`](crate::invocation!) leaves some arguments out,
/// and [`Invocation::of`] all.
///
/// It displays as one line with a shell's quoting, `cell.set row=2 value="Ada King"`, and parses
/// from that; `{:#}` cuts long values short for people to read. With serde it is
/// `{"run": "cell.set", "args": {"row": "2"}}`. Both forms hold the id and the arguments alone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invocation {
    id: String,
    args: Vec<(String, String)>,
    pub(crate) target: Option<ScopeId>,
    pub(crate) caller: Caller,
    pub(super) gesture: Option<u64>,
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

    /// Sets several arguments, such as the [`args`](Self::args) of another invocation.
    #[must_use]
    pub fn with_args<'a>(self, args: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        args.into_iter().fold(self, |invocation, (name, value)| invocation.with(name, value))
    }

    /// Says who is calling, in place of the program itself.
    #[must_use]
    pub fn by(mut self, caller: Caller) -> Self {
        self.caller = caller;
        self
    }

    /// Makes it one move of a drag, which has a number that no other drag has. Of the moves that
    /// follow one another a macro keeps the last, so each should give the whole value and not a
    /// difference. See [`Context::continues`](super::Context::continues).
    #[must_use]
    pub fn in_gesture(mut self, number: u64) -> Self {
        self.gesture = Some(number);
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

    /// With the arguments of `other` too, except those named.
    pub(crate) fn with_args_of(self, other: &Self, except: &[&str]) -> Self {
        self.with_args(other.args().filter(|(name, _)| !except.contains(name)))
    }

    /// With each `${name}` that has a value replaced by it. Values are not searched again.
    pub(crate) fn filled(&self, value: impl Fn(&str) -> Option<String>) -> Self {
        let fill = |text: &str| {
            let mut parts = text.split("${");
            let mut filled = parts.next().unwrap_or_default().to_owned();
            for part in parts {
                match part.split_once('}').and_then(|(name, rest)| Some((value(name)?, rest))) {
                    Some((value, rest)) => filled.extend([&value, rest]),
                    None => filled.extend(["${", part]),
                }
            }
            filled
        };
        self.args().fold(Self::new(self.id()), |filled, (name, text)| filled.with(name, fill(text)))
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
