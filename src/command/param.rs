//! The types that a command's parameters can have.

mod assist;
pub(super) mod list;
mod path;

use std::num::NonZero;

pub use assist::Assist;
pub use path::SavePath;
#[cfg(feature = "remote")]
pub(super) use path::decode as decode_path;

use super::error::did_you_mean;
use super::{Command, Declaration, Invocation, Route};

/// The text of `None` where an empty text is a value. A value that is all of these gets one more.
const NO_TEXT: &str = "\0";

/// How a parameter is asked for and written down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any text.
    Text,
    /// A number.
    Number,
    /// `true` or `false`.
    Switch,
    /// One of these words.
    Choice(Vec<String>),
    /// A file to read.
    Path,
    /// A file to write.
    SavePath,
    /// A type that the program adds, by its name. It depends on the program's state, so files
    /// that use it are checked only when they run.
    Custom(&'static str),
    /// Any number of values, with commas between them.
    List(Box<Kind>),
}

impl Kind {
    /// The type's name in the command reference and in macro files.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Number => "number",
            Self::Switch => "switch",
            Self::Choice(_) => "choice",
            Self::Path | Self::SavePath => "path",
            Self::Custom(name) => name,
            Self::List(_) => "list",
        }
    }

    /// Whether only the program's state can tell a good argument from a bad one.
    pub(crate) fn depends_on_state(&self) -> bool {
        match self {
            Self::List(item) => item.depends_on_state(),
            kind => matches!(kind, Self::Custom(_)),
        }
    }

    /// The argument that says `None`, to a parameter whose default is something else.
    fn none(&self) -> &'static str {
        if matches!(self, Self::Text | Self::Custom(_) | Self::List(_)) { NO_TEXT } else { "" }
    }
}

/// A type that a parameter can have.
///
/// Text, numbers, `bool`, `PathBuf`, [`SavePath`], and `Option` and `Vec` of any of them have it.
/// [`choice!`](crate::choice!) declares an enum that has it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a command's parameter",
    label = "this type does not implement `Param`",
    note = "use `String`, a number, `bool`, `PathBuf`, or an `Option` or `Vec` of one",
    note = "declare an enum with `rowcall::choice!`, or implement `rowcall::command::Param`"
)]
pub trait Param: Sized + 'static {
    /// Whether [`from_context`](Self::from_context) stands in for a missing argument.
    const CONTEXTUAL: bool = false;

    /// How it is asked for and written down.
    fn kind() -> Kind;

    /// Reads and validates an argument. The error is shown to the user.
    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String>;

    /// The text that [`parse`](Self::parse) reads as this value.
    fn to_text(&self) -> String;

    /// The values to offer in a prompt. The palette narrows them by what is typed.
    fn complete(_typed: &str, _route: &Route<'_>) -> Vec<String> {
        Vec::new()
    }

    /// For a value with a grammar of its own, such as a formula: what to offer, tell and mark with
    /// the caret at this byte. It takes the place of [`complete`](Self::complete).
    fn assist(_typed: &str, _caret: usize, _route: &Route<'_>) -> Option<Assist> {
        None
    }

    /// The value that the context suggests. A prompt starts with it.
    fn from_context(_route: &Route<'_>) -> Option<String> {
        None
    }

    #[doc(hidden)]
    fn absent() -> Option<Self> {
        None
    }

    #[doc(hidden)]
    fn is_absent(&self) -> bool {
        false
    }
}

/// One parameter of a [`Declaration`].
#[derive(Clone, Debug)]
pub struct ParamSpec {
    name: String,
    help: String,
    pub(crate) kind: Kind,
    pub(crate) default: Option<String>,
    pub(crate) optional: bool,
    pub(crate) contextual: bool,
    pub(crate) from_context: fn(&Route<'_>) -> Option<String>,
    validate: fn(&str, &Route<'_>) -> Result<(), String>,
    complete: fn(&str, &Route<'_>) -> Vec<String>,
    assist: fn(&str, usize, &Route<'_>) -> Option<Assist>,
}

/// A field's name without the prefix that lets it be a keyword.
fn plain(field: &str) -> &str {
    field.trim_start_matches("r#")
}

fn is_like_none(text: &str) -> bool {
    !text.is_empty() && text.trim_start_matches(NO_TEXT).is_empty()
}

impl ParamSpec {
    #[doc(hidden)]
    pub fn new<T: Param>(field: &str, help: &str) -> Self {
        Self {
            name: plain(field).to_owned(),
            help: help.trim().to_owned(),
            kind: T::kind(),
            default: None,
            optional: T::absent().is_some(),
            contextual: T::CONTEXTUAL,
            from_context: T::from_context,
            validate: |text, route| T::parse(text, route).map(drop),
            complete: T::complete,
            assist: T::assist,
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn or<T: Param>(mut self, default: T) -> Self {
        self.default = (!default.is_absent()).then(|| default.to_text());
        self
    }

    #[doc(hidden)]
    pub fn read<T: Param>(
        field: &str,
        invocation: &Invocation,
        route: &Route<'_>,
        default: Option<T>,
    ) -> Result<T, String> {
        let name = plain(field);
        let can_clear = T::absent().is_some() && default.as_ref().is_some_and(|it| !it.is_absent());
        let mut given = invocation.arg(name);
        if let Some(text) = given.filter(|_| can_clear) {
            match T::absent() {
                Some(none) if text == T::kind().none() => return Ok(none),
                _ if is_like_none(text) => given = text.strip_prefix(NO_TEXT),
                _ => {}
            }
        }
        match given {
            Some(text) => T::parse(text, route).map_err(|cause| format!("`{name}`: {cause}")),
            None => default.or_else(T::absent).ok_or_else(|| format!("`{name}` is missing")),
        }
    }

    #[doc(hidden)]
    pub fn write<C: Command, T: Param>(
        field: &str,
        _: fn(&C) -> &T,
        value: &T,
        mut invocation: Invocation,
    ) -> Invocation {
        let (name, text) = (plain(field), value.to_text());
        let can_clear = || C::declaration().find_param(name).is_some_and(Self::can_clear);
        match value.is_absent() {
            true if can_clear() => invocation.with(name, T::kind().none()),
            true => {
                invocation.unset(name);
                invocation
            }
            false if is_like_none(&text) && can_clear() => invocation.with(name, text + NO_TEXT),
            false => invocation.with(name, text),
        }
    }

    /// Whether `None` differs from leaving the argument out.
    fn can_clear(&self) -> bool {
        self.optional && self.default.is_some()
    }

    /// The name under which the argument is given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the parameter means.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// The parameter's type.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// The value it has when left out, if that is always the same.
    pub fn default(&self) -> Option<&str> {
        self.default.as_deref()
    }

    /// Whether the command cannot run without the argument.
    pub fn is_required(&self) -> bool {
        self.default.is_none() && !self.optional && !self.contextual
    }

    /// A required parameter of the same type under another name.
    pub(crate) fn renamed(&self, name: &str, help: &str) -> Self {
        let (name, help) = (name.to_owned(), help.to_owned());
        Self { name, help, default: None, optional: false, contextual: false, ..self.clone() }
    }

    pub(crate) fn validate(&self, text: &str, route: &Route<'_>) -> Result<(), String> {
        match &self.kind {
            kind if self.can_clear() && text == kind.none() => Ok(()),
            Kind::Choice(words) if !words.iter().any(|word| word.eq_ignore_ascii_case(text)) => {
                Err(format!("`{text}` is not a choice{}", did_you_mean(text, words)))
            }
            _ => (self.validate)(text, route),
        }
    }

    pub(crate) fn assist(&self, typed: &str, caret: usize, route: &Route<'_>) -> Option<Assist> {
        (self.assist)(typed, caret, route).map(|assist| assist.within(typed))
    }

    pub(crate) fn completions(&self, typed: &str, route: &Route<'_>) -> Vec<String> {
        match &self.kind {
            Kind::Choice(words) => words.clone(),
            _ => (self.complete)(typed, route),
        }
    }
}

impl Declaration {
    /// The parameter that an argument names; none if the argument is one to hand on.
    pub(crate) fn param_for(&self, name: &str) -> Result<Option<&ParamSpec>, String> {
        match self.find_param(name) {
            None if self.forwards_args => Ok(None),
            None if self.params().is_empty() => {
                Err(format!("`{}` has no parameters, so `{name}` is unknown", self.id()))
            }
            None => {
                let hint = did_you_mean(name, self.params().iter().map(ParamSpec::name));
                Err(format!("`{}` has no parameter `{name}`{hint}", self.id()))
            }
            found => Ok(found),
        }
    }
}

/// Declares an enum whose variants are the words that a parameter accepts.
///
/// ```
/// rowcall::choice! {
///     /// A direction of sorting.
///     pub enum Order { Ascending = "ascending", Descending = "descending" }
/// }
/// ```
#[macro_export]
macro_rules! choice {
    ($(
        $(#[$meta:meta])*
        $vis:vis enum $name:ident { $($variant:ident = $word:literal),+ $(,)? }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name {
            $(#[doc = concat!("`", $word, "`")] $variant,)+
        }

        impl $crate::command::Param for $name {
            fn kind() -> $crate::command::Kind {
                $crate::command::Kind::Choice(vec![$($word.to_owned()),+])
            }

            fn parse(
                text: &str,
                _route: &$crate::command::Route<'_>,
            ) -> ::std::result::Result<Self, ::std::string::String> {
                $(if text.eq_ignore_ascii_case($word) {
                    return Ok(Self::$variant);
                })+
                Err(format!("`{text}` is not one of {}", [$($word),+].join(", ")))
            }

            fn to_text(&self) -> ::std::string::String {
                match self {
                    $(Self::$variant => $word.to_owned(),)+
                }
            }
        }
    )*};
}

impl Param for String {
    fn kind() -> Kind {
        Kind::Text
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        Ok(text.to_owned())
    }

    fn to_text(&self) -> String {
        self.clone()
    }
}

impl Param for bool {
    fn kind() -> Kind {
        Kind::Switch
    }

    fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(format!("`{text}` is not `true` or `false`")),
        }
    }

    fn to_text(&self) -> String {
        self.to_string()
    }

    fn complete(_: &str, _: &Route<'_>) -> Vec<String> {
        vec!["true".to_owned(), "false".to_owned()]
    }
}

macro_rules! number_param {
    ($expected:literal: $($type:ty),+) => {$(
        impl Param for $type {
            fn kind() -> Kind {
                Kind::Number
            }

            fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
                let finite = text.trim().parse::<f64>().is_ok_and(f64::is_finite);
                let number = text.trim().parse().ok().filter(|_| finite);
                number.ok_or_else(|| format!("`{text}` is not {}, or is too large", $expected))
            }

            fn to_text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}

number_param!("a number": f32, f64);
number_param!("a whole number": i8, i16, i32, i64, i128, isize);
number_param!("a whole number from 0 up": u8, u16, u32, u64, u128, usize);
number_param!(
    "a whole number other than 0": NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>,
    NonZero<i128>, NonZero<isize>
);
number_param!(
    "a whole number from 1 up": NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>,
    NonZero<u128>, NonZero<usize>
);

impl<T: Param> Param for Option<T> {
    fn kind() -> Kind {
        T::kind()
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        T::parse(text, route).map(Some)
    }

    fn to_text(&self) -> String {
        self.as_ref().map(T::to_text).unwrap_or_default()
    }

    fn complete(typed: &str, route: &Route<'_>) -> Vec<String> {
        T::complete(typed, route)
    }

    fn assist(typed: &str, caret: usize, route: &Route<'_>) -> Option<Assist> {
        T::assist(typed, caret, route)
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        T::from_context(route)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}
