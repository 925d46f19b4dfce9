//! Months and quarters as reports write them, each read as its first day.

use chrono::NaiveDate;

use super::date::{Part, Reader, SEPARATORS, full_year};
use super::months::in_english;
use super::{Cycle, DateOrder, parse_date};

/// Reads what [`parse_date`] does, and also months (`2022 April`, `Feb-24`, `9/2012`, `2012M09`)
/// and quarters (`Q1 2024`, `2024-Q1`), and a date with any [time of day](Cycle::Time).
#[inline]
pub fn parse_date_or_period(text: &str, order: DateOrder) -> Option<i64> {
    as_written(text, order).or_else(|| as_written(&in_english(text)?, order))
}

#[inline]
fn as_written(text: &str, order: DateOrder) -> Option<i64> {
    parse_date(text, order).or_else(|| with_time(text.trim(), order)).or_else(|| {
        let mut reader = Reader(Some(text.trim()).filter(|text| text.len() <= 24)?);
        let (year, month) = quarter(reader.0).or_else(|| month(&mut reader))?;
        let day = NaiveDate::from_ymd_opt(year as i32, month, 1)?;
        Some(day.and_hms_opt(0, 0, 0)?.and_utc().timestamp_micros())
    })
}

fn with_time(text: &str, order: DateOrder) -> Option<i64> {
    const DAY: i64 = 86_400_000_000;
    let mut gaps = Some(text).filter(|text| text.len() <= 64)?.match_indices(' ');
    gaps.find_map(|(at, _)| {
        let time = Cycle::Time.parse(&text[at..]).filter(|time| time.abs() < 2 * DAY)?;
        let day = text[..at].trim_end_matches(" at").trim_end_matches(',');
        Some(parse_date(day, order).filter(|day| day % DAY == 0)? + time)
    })
}

fn month(reader: &mut Reader<'_>) -> Option<(u32, u32)> {
    use Part::{Digits, Month};
    let first = reader.part()?;
    let gap = match first {
        Digits(..)
            if reader.0.starts_with('M')
                && reader.0.len() == 3
                && !reader.0.ends_with(char::is_alphabetic) =>
        {
            reader.skip(&['M'])
        }
        Digits(..) => reader.skip(&SEPARATORS),
        Month(_) => reader.take(|c| SEPARATORS.contains(&c) || matches!(c, '\'' | '’')),
    };
    let second = reader.part()?;
    reader.skip(&['月']);
    // Only likely years, since `3/1000` is a share and `2-4711` a code.
    let is_year =
        |year| (1800..2200).contains(&year) && matches!(gap, "/" | "-" | "." | "年" | "M");
    match (first, second) {
        _ if !reader.0.is_empty() => None,
        (Digits(month, 2), Digits(year, 2)) if gap == "/" => Some((full_year(year, 2)?, month)),
        // `2012.5` is the middle of that year.
        (Digits(_, 4), Digits(_, 1)) if gap == "." => None,
        (Digits(year, 4), Month(month)) => Some((year, month)),
        (Month(month), Digits(year, width)) => Some((full_year(year, width)?, month)),
        (Digits(year, 4), Digits(month, ..=2)) | (Digits(month, ..=2), Digits(year, 4)) => {
            is_year(year).then_some((year, month))
        }
        _ => None,
    }
}

fn quarter(text: &str) -> Option<(u32, u32)> {
    const GAPS: [char; 4] = [' ', '-', '/', '\''];
    let (before, after) = text.split_once('Q')?;
    let (number, year) = match (before.trim_end_matches(GAPS), after) {
        ("", after) => after.split_at_checked(1).filter(|(_, year)| year.starts_with(GAPS))?,
        (number, year) if number.len() == 1 => (number, year),
        (year, number) => (number, year),
    };
    let mut reader = Reader(year.trim_start_matches(GAPS));
    let (year, width) = reader.digits()?;
    let number = ["1", "2", "3", "4"].iter().position(|it| *it == number)? as u32;
    // `Q1-12` is as likely a question's number.
    let is_clear = reader.0.is_empty() && (width == 4 || !text.contains('-'));
    Some((full_year(year, width).filter(|_| is_clear)?, number * 3 + 1))
}
