//! The one reading of a column's cells that sorts and comparisons share.

use serde::{Deserialize, Serialize};

use super::{Collation, Cycle, DateOrder, Decimal, Number, fold_case, parse_date_or_period};

/// How the cells of a column are read, with nothing left to detect. Crash journals store the names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scale {
    /// Text by its bytes, in lower case.
    Bytes,
    /// Text as a dictionary has it.
    Alphabet,
    /// The same, with runs of digits by value.
    Natural,
    /// Numbers with this decimal mark.
    Number(Decimal),
    /// Dates, months and quarters.
    Date(DateOrder),
    /// Times with no year.
    Cycle(Cycle),
}

/// A cell on a [`Scale`]. Values of one scale compare as a sort orders them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// A number.
    Number(Number),
    /// Microseconds since 1970, or a place in a [`Cycle`].
    Time(i64),
    /// A text's key.
    Text(Vec<u8>),
}

impl Scale {
    /// The value of a cell, unless it is blank or not of this kind.
    #[inline]
    pub fn read(self, text: &str) -> Option<Value> {
        match self {
            Self::Number(decimal) => Number::parse(text, decimal).map(Value::Number),
            Self::Date(order) => parse_date_or_period(text, order).map(Value::Time),
            Self::Cycle(cycle) => cycle.parse(text).map(Value::Time),
            _ if text.trim_start().is_empty() => None,
            Self::Bytes => Some(Value::Text(fold_case(text).into_bytes())),
            Self::Alphabet => Some(Value::Text(Collation::root().key(text))),
            Self::Natural => Some(Value::Text(Collation::root().natural_key(text))),
        }
    }

    /// What a cell must be, to follow "is not".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Bytes | Self::Alphabet | Self::Natural => "text",
            Self::Number(_) => "a number",
            Self::Date(_) => "a date",
            Self::Cycle(cycle) => cycle.noun(),
        }
    }
}
