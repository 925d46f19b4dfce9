//! Dates and date-times as people write them, read into a number that orders them.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::parse_date_or_period;

pub(super) const SECOND: i64 = 1_000_000;
pub(super) const SEPARATORS: [char; 7] = ['-', '/', '.', ' ', ',', '年', '月'];

/// The months in English, German, French and Spanish. Three letters or more of a name will do.
pub(super) const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "janvier", "enero"],
    &["february", "februar", "février", "febrero"],
    &["march", "märz", "mrz", "mars", "marzo"],
    &["april", "avril", "abril"],
    &["may", "mai", "mayo"],
    &["june", "juni", "juin", "junio"],
    &["july", "juli", "juillet", "julio"],
    &["august", "août", "agosto"],
    &["september", "septembre", "septiembre"],
    &["october", "oktober", "octobre", "octubre"],
    &["november", "novembre", "noviembre"],
    &["december", "dezember", "décembre", "diciembre"],
];
pub(super) const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// How to read a date such as `01/02/2024`. Dates that start with a four-digit year or name their
/// month read the same in every order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateOrder {
    /// Only dates that leave no doubt.
    Ymd,
    /// Day first.
    Dmy,
    /// Month first.
    Mdy,
}

/// What samples tell about the order of day and month.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DateGuess {
    /// No sample is a date.
    NoDates,
    /// The samples settle the order, or do not depend on it.
    Certain(DateOrder),
    /// Day and month could be either way round.
    Ambiguous {
        /// A sample that shows the doubt.
        example: String,
    },
}

impl DateOrder {
    /// Finds the order that the samples are written in.
    pub fn detect(samples: &[impl AsRef<str>]) -> DateGuess {
        let (mut plain, mut symmetric, mut day_first, mut month_first) = (0, 0, 0, 0);
        let (mut either_way, mut one_way) = (None, None);
        for text in samples.iter().map(AsRef::as_ref) {
            if parse_date_or_period(text, Self::Ymd).is_some() {
                plain += 1;
                continue;
            }
            match (parse_date(text, Self::Dmy), parse_date(text, Self::Mdy)) {
                (Some(a), Some(b)) if a == b => symmetric += 1,
                (Some(_), Some(_)) => either_way = either_way.or(Some(text)),
                (Some(_), None) => day_first += 1,
                (None, Some(_)) => {
                    month_first += 1;
                    one_way = one_way.or(Some(text));
                }
                (None, None) => {}
            }
        }
        // A rare date the other way round is a typing mistake; many are a mixed column.
        if day_first > month_first * 9 {
            DateGuess::Certain(Self::Dmy)
        } else if month_first > day_first * 9 {
            DateGuess::Certain(Self::Mdy)
        } else if let Some(example) = either_way.or(one_way) {
            DateGuess::Ambiguous { example: example.trim().to_owned() }
        } else if symmetric > 0 {
            DateGuess::Certain(Self::Dmy)
        } else if plain > 0 {
            DateGuess::Certain(Self::Ymd)
        } else {
            DateGuess::NoDates
        }
    }
}

/// Reads a date with an optional time and offset, as microseconds since 1970 in UTC.
///
/// A time without an offset counts as UTC, and a month (`2024-03`, `March 2024`) as its first day.
/// Two-digit years run from 1969 to 2068.
pub fn parse_date(text: &str, order: DateOrder) -> Option<i64> {
    let mut reader = Reader(text.trim());
    if reader.0.len() > 64 {
        return None;
    }
    let midnight = reader.date(order)?.and_hms_opt(0, 0, 0)?.and_utc().timestamp_micros();
    if reader.0.is_empty() {
        return Some(midnight);
    }
    reader.skip(&['T', 't', ' ', ',', '_']);
    let time = reader.time()? - reader.offset()?;
    reader.0.is_empty().then_some(midnight + time)
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A value and the number of digits it was written with.
    Digits(u32, usize),
    Month(u32),
}

/// The text that is still to be read.
pub(super) struct Reader<'a>(pub &'a str);

impl<'a> Reader<'a> {
    fn date(&mut self, order: DateOrder) -> Option<NaiveDate> {
        use Part::{Digits, Month};
        self.skip_weekday();
        let first = self.part()?;
        let gap = self.skip(&SEPARATORS);
        let second = self.part()?;
        let second_gap = self.skip(&SEPARATORS);
        let (year, month, day) = if self.0.is_empty() {
            match (first, second) {
                (Digits(y, 4), Digits(m, 2)) if gap == "-" => (y, m, 1),
                (Month(m), Digits(y, 4)) => (y, m, 1),
                _ => return None,
            }
        } else {
            let is_numeric = gap == second_gap && matches!(gap, "-" | "/" | "." | ". ");
            match (first, second, self.part()?) {
                (Digits(y, 4), Digits(m, ..=2), Digits(d, ..=2)) if is_numeric || gap == "年" => {
                    self.skip(&['日']);
                    (y, m, d)
                }
                (Digits(y, 4), Month(m), Digits(d, ..=2)) => (y, m, d),
                (Digits(d, ..=2), Month(m), Digits(y, width))
                | (Month(m), Digits(d, ..=2), Digits(y, width)) => (full_year(y, width)?, m, d),
                // `1.2.10` is a version.
                (Digits(_, a), Digits(_, b), Digits(_, 2)) if gap == "." && a + b < 4 => {
                    return None;
                }
                (Digits(a, ..=2), Digits(b, ..=2), Digits(y, width)) if is_numeric => match order {
                    DateOrder::Ymd => return None,
                    DateOrder::Dmy => (full_year(y, width)?, b, a),
                    DateOrder::Mdy => (full_year(y, width)?, a, b),
                },
                _ => return None,
            }
        };
        NaiveDate::from_ymd_opt(year as i32, month, day)
    }

    fn skip_weekday(&mut self) {
        let mut ahead = Reader(self.0);
        let word = ahead.take(char::is_alphabetic);
        if WEEKDAYS.iter().any(|name| abbreviates(word, name)) {
            ahead.skip(&[',', '.', ' ']);
            *self = ahead;
        }
    }

    pub(super) fn part(&mut self) -> Option<Part> {
        if self.0.starts_with(|c: char| c.is_ascii_digit()) {
            let (value, width) = self.digits()?;
            let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|end| self.0.strip_prefix(end));
            self.0 = ordinal.unwrap_or(self.0);
            return Some(Part::Digits(value, width));
        }
        let word = self.take(char::is_alphabetic);
        let month = MONTHS.iter().position(|names| names.iter().any(|n| abbreviates(word, n)))?;
        Some(Part::Month(month as u32 + 1))
    }

    /// Reads a time of day, as microseconds since midnight.
    fn time(&mut self) -> Option<i64> {
        let (mut hour, _) = self.digits()?;
        self.0 = self.0.strip_prefix(':')?;
        let (minute, _) = self.digits()?;
        let second = if self.skip(&[':']).is_empty() { 0 } else { self.digits()?.0 };
        let micros = self.fraction();
        self.skip(&[' ', '\u{202f}']);
        for (suffix, hours) in [("am", 0), ("pm", 12)] {
            if self.0.get(..2).is_some_and(|word| word.eq_ignore_ascii_case(suffix)) && hour <= 12 {
                hour = hour % 12 + hours;
                self.0 = self.0[2..].trim_start();
            }
        }
        (hour <= 24 && minute < 60 && second <= 60)
            .then(|| i64::from(hour * 3600 + minute * 60 + second) * SECOND + micros)
    }

    /// Reads an optional fraction of a second, in microseconds.
    pub(super) fn fraction(&mut self) -> i64 {
        if self.skip(&['.', ',']).is_empty() {
            return 0;
        }
        let digits = self.take(|c| c.is_ascii_digit()).bytes().chain(std::iter::repeat(b'0'));
        digits.take(6).fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
    }

    /// Reads an optional offset from UTC, in microseconds.
    pub(super) fn offset(&mut self) -> Option<i64> {
        let zone = ["Z", "z", "UTC", "GMT"].iter().find_map(|zone| self.0.strip_prefix(zone));
        self.0 = zone.unwrap_or(self.0);
        let sign = match self.skip(&['+', '-']) {
            "" => return Some(0),
            "+" => 1,
            "-" => -1,
            _ => return None,
        };
        let (hours, minutes) = match self.digits()? {
            (both, 4) => (both / 100, both % 100),
            (hours, _) if self.skip(&[':']).is_empty() => (hours, 0),
            (hours, _) => (hours, self.digits()?.0),
        };
        (hours < 24 && minutes < 60).then(|| sign * i64::from(hours * 60 + minutes) * 60 * SECOND)
    }

    pub(super) fn digits(&mut self) -> Option<(u32, usize)> {
        let digits = self.take(|c| c.is_ascii_digit());
        Some((digits.parse().ok().filter(|_| digits.len() <= 4)?, digits.len()))
    }

    pub(super) fn skip(&mut self, any_of: &[char]) -> &'a str {
        self.take(|c| any_of.contains(&c))
    }

    pub(super) fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }
}

pub(super) fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

pub(super) fn full_year(year: u32, width: usize) -> Option<u32> {
    match width {
        4 => Some(year),
        2 => Some(year + if year < 69 { 2000 } else { 1900 }),
        _ => None,
    }
}
