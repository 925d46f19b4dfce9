//! The text that a number, a date or a time of another format becomes. Each function appends.

use std::fmt::Write;

use chrono::{Datelike, NaiveDate};

pub const NANOS_PER_DAY: i64 = 86_400_000_000_000;
/// The days from the start of the era to 1970.
pub const UNIX_EPOCH_DAY: i64 = 719_163;
/// The significant digits that a spreadsheet keeps.
pub const SHEET_DIGITS: usize = 15;

#[inline]
pub fn integer(out: &mut String, value: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(value));
}

pub fn zeros(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n('0', count));
}

#[inline]
fn padded(out: &mut String, value: u64, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value);
    zeros(out, width.saturating_sub(digits.len()));
    out.push_str(digits);
}

/// The shortest text that reads back as `value`.
#[inline]
pub fn float(out: &mut String, value: impl zmij::Float) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value);
    out.push_str(text.strip_suffix(".0").unwrap_or(text));
}

/// A workbook's number: 15 significant digits, with an exponent only if it is extreme.
pub fn sheet_number(out: &mut String, value: f64) {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return integer(out, value as i64);
    }
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format(value);
    if !value.is_finite() || is_sheet_number(shortest) {
        return out.push_str(shortest);
    }
    // The digits are worked out at the end of `out`, to need no other buffer.
    let start = out.len();
    write!(out, "{:.*e}", SHEET_DIGITS - 1, value.abs()).unwrap_or_default();
    let mut digits = [b'0'; SHEET_DIGITS];
    let found = out[start..].bytes().filter(u8::is_ascii_digit);
    digits.iter_mut().zip(found).for_each(|(digit, found)| *digit = found);
    let exponent: i32 = out[start + SHEET_DIGITS + 2..].parse().unwrap_or(0);
    out.truncate(start);
    let digits = str::from_utf8(&digits).unwrap_or_default().trim_end_matches('0');
    out.extend((value < 0.0).then_some('-'));
    let is_extreme = !(-20..=20).contains(&exponent);
    let whole = if is_extreme { 1 } else { exponent + 1 };
    with_point(out, digits, digits.len() as i32 - whole);
    if is_extreme {
        out.push('e');
        integer(out, exponent);
    }
}

/// Whether `text` is a plain decimal that [`sheet_number`] would write just so.
#[inline]
pub fn is_sheet_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let whole = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = match &unsigned[whole..] {
        [] => whole,
        [b'.', fraction @ .., b'1'..=b'9'] if fraction.iter().all(u8::is_ascii_digit) => {
            unsigned.len() - 1
        }
        _ => return false,
    };
    whole > 0 && digits <= SHEET_DIGITS && (whole == 1 || unsigned[0] != b'0') && text != "-0"
}

/// `digits`, of which the last `scale` are decimals.
#[inline]
pub fn with_point(out: &mut String, digits: &str, scale: i32) {
    let Ok(scale @ 1..) = usize::try_from(scale) else {
        out.push_str(digits);
        return zeros(out, scale.unsigned_abs() as usize);
    };
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.push_str(if whole.is_empty() { "0" } else { whole });
    out.push('.');
    zeros(out, scale - fraction.len());
    out.push_str(fraction);
}

/// The date so many `days` after the start of 1970. Returns whether the calendar reaches it.
pub fn date(out: &mut String, days: i64) -> bool {
    let days = i32::try_from(days.saturating_add(UNIX_EPOCH_DAY)).ok();
    let Some(date) = days.and_then(NaiveDate::from_num_days_from_ce_opt) else { return false };
    out.extend((date.year() < 0).then_some('-'));
    padded(out, date.year().unsigned_abs().into(), 4);
    for part in [date.month(), date.day()] {
        out.push('-');
        padded(out, part.into(), 2);
    }
    true
}

/// A time of day or a length of time, with a fraction only if there is one.
pub fn time(out: &mut String, nanos: i128) {
    out.extend((nanos < 0).then_some('-'));
    let nanos = nanos.unsigned_abs();
    let (seconds, fraction) = ((nanos / 1_000_000_000) as u64, (nanos % 1_000_000_000) as u64);
    padded(out, seconds / 3600, 2);
    for part in [seconds / 60 % 60, seconds % 60] {
        out.push(':');
        padded(out, part, 2);
    }
    if fraction > 0 {
        out.push('.');
        padded(out, fraction, 9);
        out.truncate(out.trim_end_matches('0').len());
    }
}

/// A date and a time of day, as for [`date`].
pub fn moment(out: &mut String, days: i64, nanos: i64) -> bool {
    let is_date = date(out, days);
    if is_date {
        out.push('T');
        time(out, nanos.into());
    }
    is_date
}
