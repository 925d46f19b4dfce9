//! One column's rules, and the check of a cell against them.

use std::cmp::Ordering;
use std::collections::HashSet;

use regex::Regex;

use super::ProblemKind;
use super::cast::{Cast, Typed};

/// The types of Table Schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldType {
    /// Text, perhaps of a format such as `email`.
    String,
    /// A whole number.
    Integer,
    /// Any number.
    Number,
    /// One of the field's true or false values.
    Boolean,
    /// A day.
    Date,
    /// A time of day.
    Time,
    /// A day and time.
    DateTime,
    /// Four digits.
    Year,
    /// `2024-03`.
    YearMonth,
    /// An ISO 8601 duration.
    Duration,
    /// Longitude and latitude.
    GeoPoint,
    /// A JSON array.
    Array,
    /// A JSON object.
    Object,
    /// Anything. Also stands in for a type that is not supported.
    Any,
}

impl FieldType {
    pub(super) const NAMES: [(&str, Self); 14] = [
        ("string", Self::String),
        ("integer", Self::Integer),
        ("number", Self::Number),
        ("boolean", Self::Boolean),
        ("date", Self::Date),
        ("time", Self::Time),
        ("datetime", Self::DateTime),
        ("year", Self::Year),
        ("yearmonth", Self::YearMonth),
        ("duration", Self::Duration),
        ("geopoint", Self::GeoPoint),
        ("array", Self::Array),
        ("object", Self::Object),
        ("any", Self::Any),
    ];

    /// The name that schemas use.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, kind)| *kind == self).map_or("any", |(name, _)| name)
    }
}

/// What a schema says about one column.
#[derive(Clone, Debug)]
pub struct Field {
    /// The name that the header must have.
    pub name: String,
    /// A name for people.
    pub title: Option<String>,
    /// What the column holds.
    pub description: Option<String>,
    /// The type of its cells.
    pub kind: FieldType,
    /// Whether a cell must have a value.
    pub required: bool,
    /// Whether values must differ from row to row.
    pub unique: bool,
    /// The only values allowed, as cell text; empty if any will do.
    pub choices: Vec<String>,
    /// The most characters allowed.
    pub max_length: Option<usize>,
    /// The texts that mean "no value".
    pub missing_values: Vec<String>,
    pub(super) cast: Cast,
    /// What a cell must be, to follow "is not".
    pub(super) expected: String,
    pub(super) constraints: Vec<Constraint>,
}

/// A rule for the values of a field.
#[derive(Clone, Debug)]
pub(super) enum Constraint {
    MinLength(usize),
    MaxLength(usize),
    /// The value must be on `side` of the limit, or equal to it if `inclusive`.
    Bound {
        limit: Typed<'static>,
        text: String,
        side: Ordering,
        inclusive: bool,
    },
    Pattern {
        regex: Regex,
        text: String,
    },
    OneOf(HashSet<Typed<'static>>),
}

/// What a cell turned out to be.
pub(super) enum Verdict<'a> {
    Missing,
    WrongType,
    Value(Typed<'a>),
}

impl Field {
    /// For a boolean field, the texts that mean true and those that mean false.
    pub fn boolean_values(&self) -> Option<(&[String], &[String])> {
        match &self.cast {
            Cast::Boolean { truths, falsehoods } => Some((truths, falsehoods)),
            _ => None,
        }
    }

    /// What is wrong with `text` as a cell of this field, leaving aside rules that span rows.
    pub fn check(&self, text: &str) -> Vec<String> {
        let mut messages = Vec::new();
        self.faults(text, &self.read(Some(text)), &mut |_, message| messages.push(message()));
        messages
    }

    /// Reads a cell, which is `None` past the end of a short row.
    pub(super) fn read<'a>(&self, text: Option<&'a str>) -> Verdict<'a> {
        match text.filter(|text| !self.missing_values.iter().any(|missing| missing == text)) {
            None => Verdict::Missing,
            Some(text) => self.cast.read(text).map_or(Verdict::WrongType, Verdict::Value),
        }
    }

    /// Reports each rule that a cell breaks. Messages are lazy, as most of millions are dropped.
    pub(super) fn faults(
        &self,
        text: &str,
        reading: &Verdict<'_>,
        report: &mut dyn FnMut(ProblemKind, &dyn Fn() -> String),
    ) {
        match reading {
            Verdict::Missing if self.required => {
                report(ProblemKind::Constraint, &|| {
                    format!("{} needs a value", quoted(&self.name))
                });
            }
            Verdict::Missing => {}
            Verdict::WrongType => {
                report(ProblemKind::Type, &|| format!("{} is not {}", quoted(text), self.expected));
            }
            Verdict::Value(value) => {
                for broken in self.constraints.iter().filter(|rule| !rule.allows(value, text)) {
                    let message = || format!("{} {}", quoted(text), self.complaint(broken));
                    report(ProblemKind::Constraint, &message);
                }
            }
        }
    }

    fn complaint(&self, broken: &Constraint) -> String {
        match broken {
            Constraint::MinLength(length) => {
                format!("is shorter than the minimum length, {length}")
            }
            Constraint::MaxLength(length) => format!("is longer than the maximum length, {length}"),
            Constraint::Bound { text, side, inclusive, .. } => match (side, inclusive) {
                (Ordering::Greater, true) => format!("must be at least {text}"),
                (Ordering::Greater, false) => format!("must be more than {text}"),
                (_, true) => format!("must be at most {text}"),
                (_, false) => format!("must be less than {text}"),
            },
            Constraint::Pattern { text, .. } => format!("does not match the pattern {text}"),
            Constraint::OneOf(_) => {
                let shown: Vec<String> = self.choices.iter().take(8).map(|c| quoted(c)).collect();
                let more = if self.choices.len() > shown.len() { ", …" } else { "" };
                format!("is not one of {}{more}", shown.join(", "))
            }
        }
    }
}

impl Constraint {
    fn allows(&self, value: &Typed<'_>, text: &str) -> bool {
        match self {
            Self::MinLength(least) => value.length().is_none_or(|length| length >= *least),
            Self::MaxLength(most) => value.length().is_none_or(|length| length <= *most),
            Self::Bound { limit, side, inclusive, .. } => value
                .compare(limit)
                .is_some_and(|order| order == *side || (*inclusive && order.is_eq())),
            Self::Pattern { regex, .. } => regex.is_match(text),
            Self::OneOf(allowed) => {
                let allowed: &HashSet<Typed<'_>> = allowed;
                allowed.contains(value)
            }
        }
    }
}

/// Text in quotes for a message, on one line and cut short if long.
pub(super) fn quoted(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(40).collect();
    format!("\"{start}{}\"", if chars.next().is_some() { "…" } else { "" })
}
