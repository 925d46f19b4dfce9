//! The functions. Each is declared once, for parsing, running, the prompt and the reference.

mod choices;
mod dates;
mod numbers;
mod patterns;
mod texts;

use std::ops::RangeInclusive;

use regex::{CaptureLocations, Regex};

pub use dates::{days_between, shifted, to_day, to_timestamp, unit_of_time};
pub use numbers::{round, to_decimal, to_double};

use super::convert::Purpose;
use super::node::{Span, too_long};
use super::value::{Moment, Type};
use super::{Fault, Numeric, Value};
use crate::table::support::MAX_CELL_BYTES;

/// The functions under their headings.
pub static SECTIONS: [(&str, &[Function]); 6] = [
    ("Text", texts::FUNCTIONS),
    ("Regular expressions", patterns::FUNCTIONS),
    ("Numbers", numbers::FUNCTIONS),
    ("Dates", dates::FUNCTIONS),
    ("Choices", choices::FUNCTIONS),
    ("Groups", choices::TOTALS),
];

/// A text result is what the function has put in [`Call::out`].
pub type Outcome = Result<Value<()>, Fault>;
pub type Run = fn(&mut Call<'_>) -> Outcome;

pub struct Function {
    /// Its name, then any others, with commas between.
    names: &'static str,
    /// Those in brackets may be left out, and `...` is any number more.
    parameters: &'static str,
    pub help: &'static str,
    pub example: &'static str,
    pub body: Body,
}

pub enum Body {
    Plain {
        takes: &'static [Type],
        gives: Type,
        run: Run,
        takes_null: bool,
    },
    /// The second argument is a regular expression, and the last that it can take the options.
    Matching {
        takes: &'static [Type],
        gives: Type,
        run: Run,
        is_whole: bool,
    },
    /// The arguments get one type, which is the result's too unless that is given.
    Comparing {
        run: Run,
        purpose: Purpose,
        gives: Option<Type>,
    },
    Coalesce,
    Try,
    RowNumber,
    /// The parser makes an operator or a `case` of it.
    Grammar,
    Total(Aggregate),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Count,
    Sum,
    Mean,
    Lowest,
    Highest,
    First,
    Last,
    Quantile,
    Deviation,
    Joined,
}

impl Aggregate {
    pub fn picks_one(self) -> bool {
        matches!(self, Self::Lowest | Self::Highest | Self::First | Self::Last)
    }
}

/// `[names, parameters, help, example]`.
const fn function(words: [&'static str; 4], body: Body) -> Function {
    let [names, parameters, help, example] = words;
    Function { names, parameters, help, example, body }
}

/// A function that gives NULL if any argument is.
const fn plain(
    words: [&'static str; 4],
    takes: &'static [Type],
    gives: Type,
    run: Run,
) -> Function {
    function(words, Body::Plain { takes, gives, run, takes_null: false })
}

impl Function {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(", ")
    }

    pub fn signature(&self) -> String {
        format!("{}({})", self.names().next().unwrap_or_default(), self.parameters)
    }

    pub fn arity(&self) -> RangeInclusive<usize> {
        let all = || self.parameters.split(", ").filter(|it| !it.is_empty());
        let least = all().filter(|it| !it.starts_with(['[', '.'])).count();
        least..=if self.parameters.ends_with("...") { usize::MAX } else { all().count() }
    }
}

pub fn listed() -> impl Iterator<Item = &'static Function> {
    SECTIONS.iter().flat_map(|(_, functions)| *functions)
}

/// Operators are among them, under names that cannot be typed.
pub fn find(name: &str) -> Option<&'static Function> {
    listed()
        .chain(patterns::OPERATORS)
        .chain(choices::OPERATORS)
        .find(|function| function.names().any(|own| own == name))
}

/// A function that the grammar stands for.
pub fn known(name: &str) -> &'static Function {
    find(name).expect("the parser names only functions that are declared")
}

/// The arguments of a call, which have the types that it takes.
pub struct Call<'a> {
    pub arguments: &'a [Value<Span>],
    pub texts: &'a str,
    pub out: &'a mut String,
    pub pattern: Option<(&'a Regex, &'a mut CaptureLocations)>,
}

impl<'a> Call<'a> {
    /// NULL if it was left out.
    #[inline]
    pub fn get(&self, index: usize) -> Value<&'a str> {
        let texts = self.texts;
        self.arguments.get(index).map_or(Value::Null, |value| value.map(|span| span.of(texts)))
    }

    fn text_or(&self, index: usize, default: &'a str) -> &'a str {
        if let Value::Text(text) = self.get(index) { text } else { default }
    }

    fn text(&self, index: usize) -> &'a str {
        self.text_or(index, "")
    }

    fn number(&self, index: usize) -> Numeric {
        if let Value::Number(number) = self.get(index) { number } else { 0.into() }
    }

    fn whole(&self, index: usize) -> Result<i64, Fault> {
        self.number(index).whole()
    }

    fn date(&self, index: usize) -> Moment {
        match self.get(index) {
            Value::Date(moment) => moment,
            _ => Moment { micros: 0, has_time: false },
        }
    }

    /// Adds to the text that is the result.
    fn give(&mut self, text: &str) -> Outcome {
        push(self.out, text)
    }

    fn give_all<'t>(&mut self, texts: impl IntoIterator<Item = &'t str>) -> Outcome {
        texts.into_iter().try_fold(Value::Text(()), |_, text| self.give(text))
    }

    fn give_chars(&mut self, characters: impl Iterator<Item = char>) -> Outcome {
        self.out.extend(characters);
        self.give("")
    }
}

#[inline]
fn push(out: &mut String, text: &str) -> Outcome {
    if out.len() + text.len() > MAX_CELL_BYTES {
        return Err(too_long());
    }
    out.push_str(text);
    Ok(Value::Text(()))
}
