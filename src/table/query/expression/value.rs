//! What an expression gives: its types, its values, and how they compare and are written.

use std::cmp::Ordering;
use std::fmt::Write;

use chrono::{DateTime, Datelike, NaiveDateTime, Timelike};

use super::Numeric;
use crate::table::value::Decimal;

pub const SECOND: i64 = 1_000_000;
pub const DAY: i64 = 86_400 * SECOND;

/// Why a row has no result. It follows the row's number and a colon.
pub type Fault = String;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// The word `null`, which suits any type.
    Null,
    /// A cell's text, which becomes whatever it meets.
    Cell,
    Text,
    Number,
    Date,
    Truth,
}

impl Type {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Null => "NULL",
            Self::Cell | Self::Text => "text",
            Self::Number => "a number",
            Self::Date => "a date",
            Self::Truth => "true or false",
        }
    }
}

/// A day, or a time on one.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// Since 1970, in UTC.
    pub micros: i64,
    /// Whether it is written with its time, even at midnight.
    pub has_time: bool,
}

impl Moment {
    pub fn new(time: Option<NaiveDateTime>, has_time: bool) -> Result<Self, Fault> {
        let time = time.filter(|time| (0..=9999).contains(&time.year()));
        let micros = time.ok_or("the date is not in the years 0 to 9999")?;
        let micros = micros.and_utc().timestamp_micros();
        Ok(Self { micros, has_time: has_time || micros % DAY != 0 })
    }

    pub fn civil(self) -> NaiveDateTime {
        DateTime::from_timestamp_micros(self.micros).unwrap_or_default().naive_utc()
    }

    pub fn day(self) -> Self {
        Self { micros: self.micros - self.micros.rem_euclid(DAY), has_time: false }
    }

    fn write(self, out: &mut String) {
        let time = self.civil();
        let _ = write!(out, "{:04}-{:02}-{:02}", time.year(), time.month(), time.day());
        if self.has_time {
            let _ = write!(out, " {:02}:{:02}:{:02}", time.hour(), time.minute(), time.second());
        }
        if let micros @ 1.. = self.micros.rem_euclid(SECOND) {
            let _ = write!(out, ".{micros:06}");
            out.truncate(out.trim_end_matches('0').len());
        }
    }
}

/// A value, whose text is held as a `T`.
#[derive(Clone, Copy, Debug)]
pub enum Value<T> {
    Null,
    Truth(bool),
    Number(Numeric),
    Date(Moment),
    Text(T),
}

impl<T> Value<T> {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Truth(true))
    }

    pub fn whole(number: impl TryInto<i64>) -> Self {
        number.try_into().map_or(Self::Null, |number: i64| Self::Number(number.into()))
    }

    /// The same value, with its text held in another way.
    #[inline]
    pub fn map<'a, U>(&'a self, hold: impl FnOnce(&'a T) -> U) -> Value<U> {
        match self {
            Self::Null => Value::Null,
            Self::Truth(truth) => Value::Truth(*truth),
            Self::Number(number) => Value::Number(*number),
            Self::Date(moment) => Value::Date(*moment),
            Self::Text(text) => Value::Text(hold(text)),
        }
    }
}

impl Value<&str> {
    /// The order of two values of one type; none with a NULL.
    #[inline]
    pub fn compare(&self, other: &Value<&str>) -> Option<Ordering> {
        match (self, other) {
            (Self::Truth(a), Value::Truth(b)) => Some(a.cmp(b)),
            (Self::Number(a), Value::Number(b)) => Some(a.compare(*b)),
            (Self::Date(a), Value::Date(b)) => Some(a.micros.cmp(&b.micros)),
            (Self::Text(a), Value::Text(b)) => Some(a.as_bytes().cmp(b.as_bytes())),
            _ => None,
        }
    }

    /// Appends the value as a cell holds it.
    #[inline(always)]
    pub fn write(&self, mark: Decimal, out: &mut String) {
        match self {
            Self::Null => {}
            Self::Truth(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Self::Number(number) => number.write(mark, out),
            Self::Date(moment) => moment.write(out),
            Self::Text(text) => out.push_str(text),
        }
    }
}
