//! Times that come round again, and so have an order but no date.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::date::{Part, Reader, SECOND, SEPARATORS, WEEKDAYS, abbreviates};

/// A kind of time with no year. Crash journals store the names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cycle {
    /// `9:05 AM`, `9pm`, `14h30`, or a length of time such as `125:30:00`.
    Time,
    /// `24-Jan`, `March 5th`.
    Day,
    /// `April`.
    Month,
    /// `Tue`. The week starts on Monday.
    Weekday,
}

impl Cycle {
    /// A number that orders the text among others of this kind: microseconds for a time.
    pub fn parse(self, text: &str) -> Option<i64> {
        let mut reader = Reader(Some(text.trim()).filter(|text| text.len() <= 64)?);
        let place = match self {
            Self::Time => time(&mut reader)?,
            Self::Day => {
                let (first, _, second) = (reader.part()?, reader.skip(&SEPARATORS), reader.part()?);
                let ((Part::Month(month), Part::Digits(day, ..=2))
                | (Part::Digits(day, ..=2), Part::Month(month))) = (first, second)
                else {
                    return None;
                };
                NaiveDate::from_ymd_opt(2000, month, day)?.ordinal().into()
            }
            Self::Month => match reader.part()? {
                Part::Month(month) => month.into(),
                Part::Digits(..) => return None,
            },
            Self::Weekday => {
                let word = reader.take(char::is_alphabetic);
                WEEKDAYS.iter().position(|name| abbreviates(word, name))? as i64
            }
        };
        matches!(reader.0, "" | ".").then_some(place)
    }

    /// What one is called, to follow "is not".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Time => "a time",
            Self::Day => "a day and month",
            Self::Month => "a month",
            Self::Weekday => "a day of the week",
        }
    }
}

fn time(reader: &mut Reader<'_>) -> Option<i64> {
    let sign = if reader.skip(&['-']).is_empty() { 1 } else { -1 };
    let (mut hour, _) = reader.digits()?;
    let separator = reader.skip(&[':', 'h', '.']);
    let sixtieths = |reader: &mut Reader<'_>| {
        reader.digits().filter(|&(value, width)| width == 2 && value < 60).map(|(value, _)| value)
    };
    let minute = match separator {
        "" => 0,
        "h" if reader.0.is_empty() => 0,
        ":" | "h" | "." => sixtieths(reader)?,
        _ => return None,
    };
    let second = if reader.skip(&[':']).is_empty() { 0 } else { sixtieths(reader)? };
    let micros = reader.fraction();
    reader.skip(&[' ', '\u{a0}', '\u{202f}']);
    let mut ahead = Reader(reader.0);
    let half = ahead.take(|c| "apmAPM. ".contains(c)).chars().filter(char::is_ascii_alphabetic);
    let is = |word: &str| half.clone().map(|c| c.to_ascii_lowercase()).eq(word.chars());
    if is("am") || is("pm") {
        hour = Some(hour).filter(|hour| *hour <= 12)? % 12 + if is("pm") { 12 } else { 0 };
        *reader = ahead;
    } else if let Some(rest) = reader.0.strip_prefix("Uhr") {
        reader.0 = rest;
    } else if matches!(separator, "" | ".") {
        return None;
    }
    let time = i64::from(hour * 3600 + minute * 60 + second) * SECOND + micros;
    Some(sign * time - reader.offset()?)
}
