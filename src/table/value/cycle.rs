//! Times that come round again, and so have an order but no date.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::date::{Part, Reader, SECOND, SEPARATORS, WEEKDAYS, abbreviates};
use super::months::in_english;

const HOUR: i64 = 3600 * SECOND;
/// The zones of North America and Europe, with their hours east of UTC.
const ZONES: [(&str, i64); 13] = [
    ("PST", -8),
    ("PDT", -7),
    ("MST", -7),
    ("MDT", -6),
    ("CST", -6),
    ("CDT", -5),
    ("EST", -5),
    ("EDT", -4),
    ("BST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
];

/// A kind of time with no year. Crash journals store the names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cycle {
    /// `9:05 AM`, `9pm`, `14h30`, or a length of time such as `125:30:00`.
    Time,
    /// A length of time that leaves out the hours when there are none: `59:30`, `1:02:03`.
    Stopwatch,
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
        let has_month = matches!(self, Self::Day | Self::Month);
        self.as_written(text).or_else(|| self.as_written(&has_month.then(|| in_english(text))??))
    }

    fn as_written(self, text: &str) -> Option<i64> {
        let mut reader = Reader(Some(text.trim()).filter(|text| text.len() <= 64)?);
        let place = match self {
            Self::Stopwatch if text.matches(':').count() == 1 => {
                let (minutes, _) = reader.digits()?;
                reader.0 = reader.0.strip_prefix(':')?;
                i64::from(minutes * 60 + reader.digits()?.0) * SECOND + reader.fraction()
            }
            Self::Time if reader.0.eq_ignore_ascii_case("midnight") => return Some(0),
            Self::Time if reader.0.eq_ignore_ascii_case("noon") => return Some(12 * HOUR),
            Self::Time | Self::Stopwatch => time(&mut reader)?,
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
            Self::Time | Self::Stopwatch => "a time",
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
    if let Some(hours) = half_of_day(reader) {
        hour = Some(hour).filter(|hour| *hour <= 12)? % 12 + hours;
    } else if let Some(rest) = reader.0.strip_prefix("Uhr") {
        reader.0 = rest;
    } else if matches!(separator, "" | ".") {
        return None;
    }
    let time = i64::from(hour * 3600 + minute * 60 + second) * SECOND + micros;
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == reader.0) {
        reader.0 = "";
        return Some(time - hours * HOUR);
    }
    Some(sign * time - reader.offset()?)
}

/// Reads `AM`, `pm` or `p. m.`, as the hours that it adds.
fn half_of_day(reader: &mut Reader<'_>) -> Option<u32> {
    const GAPS: [char; 3] = ['.', ' ', '\u{a0}'];
    let rest = reader.0.strip_prefix(['a', 'A', 'p', 'P'])?.trim_start_matches(GAPS);
    let hours = if reader.0.starts_with(['p', 'P']) { 12 } else { 0 };
    reader.0 = rest.strip_prefix(['m', 'M'])?.trim_start_matches(GAPS);
    Some(hours)
}
