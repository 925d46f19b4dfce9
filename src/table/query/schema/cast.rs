//! Reads a cell as the type and format that its field declares.
//!
//! These readings are strict where those of [`value`](crate::table::value) are lenient: a schema
//! says how values must be written.

use std::borrow::Cow;
use std::cmp::Ordering;

use chrono::NaiveDate;
use regex::Regex;
use serde_json::Value as Json;

use super::strptime::Strptime;
use crate::table::value::{DateOrder, Decimal, Number, parse_date};

/// A cell's value, equal for all spellings of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Typed<'a> {
    Text(Cow<'a, str>),
    Number(Number),
    Infinity {
        negative: bool,
    },
    NotANumber,
    Boolean(bool),
    /// A point in time, in a unit that depends on the type.
    Instant(i64),
    Point(Number, Number),
    Json(Box<Json>),
}

impl Typed<'_> {
    pub fn into_owned(self) -> Typed<'static> {
        match self {
            Self::Text(text) => Typed::Text(Cow::Owned(text.into_owned())),
            Self::Number(number) => Typed::Number(number),
            Self::Infinity { negative } => Typed::Infinity { negative },
            Self::NotANumber => Typed::NotANumber,
            Self::Boolean(truth) => Typed::Boolean(truth),
            Self::Instant(instant) => Typed::Instant(instant),
            Self::Point(longitude, latitude) => Typed::Point(longitude, latitude),
            Self::Json(json) => Typed::Json(json),
        }
    }

    /// The order of two values, for the types that have one.
    pub fn compare(&self, other: &Typed<'_>) -> Option<Ordering> {
        let side = |value: &Typed<'_>| match value {
            Typed::Infinity { negative } => Some(if *negative { -1 } else { 1 }),
            Typed::Number(_) => Some(0),
            _ => None,
        };
        match (self, other) {
            (Self::Number(a), Typed::Number(b)) => Some(a.cmp(b)),
            (Self::Instant(a), Typed::Instant(b)) => Some(a.cmp(b)),
            _ => Some(side(self)?.cmp(&side(other)?)),
        }
    }

    /// The number of characters or items, for the types that have one.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Text(text) => Some(text.chars().count()),
            Self::Json(json) => json.as_array().map(Vec::len).or(json.as_object().map(|o| o.len())),
            _ => None,
        }
    }
}

/// How a number is written.
#[derive(Clone, Debug)]
pub struct NumberFormat {
    pub integer: bool,
    pub decimal: String,
    pub group: String,
    /// Whether nothing, such as a currency sign, may stand around the number.
    pub bare: bool,
}

/// Which of date and time a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Date,
    Time,
    DateTime,
}

/// How a date or time is written.
#[derive(Clone, Debug)]
pub enum MomentFormat {
    Iso,
    Any,
    Pattern(Strptime),
}

/// How a geographic point is written.
#[derive(Clone, Copy, Debug)]
pub enum PointFormat {
    Pair,
    Array,
    Object,
}

/// A type with its format.
#[derive(Clone, Debug)]
pub enum Cast {
    Text,
    /// Text of a fixed shape: an email address, a duration.
    Shaped(Regex),
    Number(NumberFormat),
    Boolean {
        truths: Vec<String>,
        falsehoods: Vec<String>,
    },
    Moment(Moment, MomentFormat),
    Year,
    YearMonth,
    Point(PointFormat),
    Array,
    Object,
}

impl Cast {
    /// The value of `text`, if it is of this type.
    pub fn read<'a>(&self, text: &'a str) -> Option<Typed<'a>> {
        let json = || serde_json::from_str::<Json>(text).ok().map(Box::new);
        match self {
            Self::Text => Some(Typed::Text(text.into())),
            Self::Shaped(shape) => shape.is_match(text).then(|| Typed::Text(text.into())),
            Self::Number(format) => number(text, format),
            Self::Boolean { truths, falsehoods } => {
                let is = |words: &[String]| words.iter().any(|word| word == text);
                (is(truths) || is(falsehoods)).then(|| Typed::Boolean(!is(falsehoods)))
            }
            Self::Moment(moment, format) => instant(text, *moment, format).map(Typed::Instant),
            Self::Year => digits(text).filter(|_| text.len() == 4).map(Typed::Instant),
            Self::YearMonth => {
                let (year, month) = text.split_once('-')?;
                let month = digits(month).filter(|month| (1..=12).contains(month))?;
                Some(Typed::Instant(digits(year)? * 12 + month))
            }
            Self::Point(format) => point(text, *format),
            Self::Array => json().filter(|json| json.is_array()).map(Typed::Json),
            Self::Object => json().filter(|json| json.is_object()).map(Typed::Json),
        }
    }
}

fn digits(text: &str) -> Option<i64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse::<u32>().ok())?.map(i64::from)
}

fn number(text: &str, format: &NumberFormat) -> Option<Typed<'static>> {
    let mut text = text.trim();
    if !format.bare {
        text = text.trim_start_matches(|c: char| c != '-' && !c.is_ascii_digit());
        text = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    }
    let mut text = Cow::Borrowed(text);
    if !format.group.is_empty() {
        text = text.replace(&format.group, "").into();
    }
    if format.decimal != "." {
        if text.contains('.') {
            return None;
        }
        text = text.replace(&format.decimal, ".").into();
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    if format.integer && !unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        None
    } else if unsigned.eq_ignore_ascii_case("nan") {
        Some(Typed::NotANumber)
    } else if ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(unsigned)) {
        Some(Typed::Infinity { negative: text.starts_with('-') })
    } else {
        plain_number(&text).map(Typed::Number)
    }
}

/// A number with no separators or units.
pub fn plain_number(text: &str) -> Option<Number> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    is_plain.then(|| Number::parse(text, Decimal::Point))?
}

/// Microseconds since 1970, or since midnight for a time.
fn instant(text: &str, moment: Moment, format: &MomentFormat) -> Option<i64> {
    const DAY: i64 = 86_400_000_000;
    let has =
        |at: usize, any_of: &[u8]| text.as_bytes().get(at).is_some_and(|b| any_of.contains(b));
    let is_24_hour = || !text.ends_with(['m', 'M']);
    let time = || parse_date(&format!("1970-01-01T{text}"), DateOrder::Ymd);
    let any = || parse_date(text, DateOrder::Mdy).or_else(|| parse_date(text, DateOrder::Dmy));
    let instant = match (format, moment) {
        (MomentFormat::Iso, Moment::Date) => {
            let is_iso =
                has(4, b"-") && text.bytes().filter(|byte| !byte.is_ascii_digit()).eq(*b"--");
            is_iso.then(|| parse_date(text, DateOrder::Ymd))??
        }
        (MomentFormat::Iso, Moment::DateTime) => {
            let is_iso = has(4, b"-") && has(10, b"T ") && has(16, b":") && is_24_hour();
            is_iso.then(|| parse_date(text, DateOrder::Ymd))??
        }
        (MomentFormat::Iso, Moment::Time) => (has(5, b":") && is_24_hour()).then(time)??,
        (MomentFormat::Any, Moment::Time) => time()?,
        (MomentFormat::Any, _) => any()?,
        (MomentFormat::Pattern(pattern), _) => {
            let (written, offset) = pattern.read(text)?;
            let day = if moment == Moment::Time { NaiveDate::default() } else { written.date() };
            // A date is the day as written, wherever that was.
            let offset = if moment == Moment::Date { 0 } else { i64::from(offset) * 1_000_000 };
            day.and_time(written.time()).and_utc().timestamp_micros() - offset
        }
    };
    Some(if moment == Moment::Date { instant - instant.rem_euclid(DAY) } else { instant })
}

fn point(text: &str, format: PointFormat) -> Option<Typed<'static>> {
    let degrees = |text: &str, limit: f64| {
        plain_number(text.trim().trim_matches('"')).filter(|number| number.to_f64().abs() <= limit)
    };
    let pair = |longitude: &str, latitude: &str| {
        Some(Typed::Point(degrees(longitude, 180.0)?, degrees(latitude, 90.0)?))
    };
    match format {
        PointFormat::Pair => text.split_once(',').and_then(|(lon, lat)| pair(lon, lat)),
        PointFormat::Array => {
            let [longitude, latitude]: [Json; 2] = serde_json::from_str(text).ok()?;
            pair(&longitude.to_string(), &latitude.to_string())
        }
        PointFormat::Object => {
            let object: serde_json::Map<String, Json> = serde_json::from_str(text).ok()?;
            let (longitude, latitude) = (object.get("lon")?, object.get("lat")?);
            (object.len() == 2).then(|| pair(&longitude.to_string(), &latitude.to_string()))?
        }
    }
}
