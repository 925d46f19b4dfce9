//! Cells as keys that compare byte by byte, however they are read.

use super::first_release;
use crate::table::model::SortReading;
use crate::table::value::{
    Collation, DateOrder, Decimal, Number, Scale, parse_date, parse_date_or_period, push_folded,
};

/// The digits of a number that the first seven bytes of its key hold.
const HEAD_DIGITS: u32 = 14;
/// The first byte of zero's key. A negative number's key is the complement of its opposite's.
const ZERO: u8 = 0x80;
/// The first byte of a positive number's key, less its exponent, if that is within `NEAR` of zero.
const EXPONENT_ZERO: i32 = 0xC0;
const NEAR: i32 = 62;

/// Appends the key of `text`, and tells whether it has one. `scratch` is working space.
#[inline]
pub fn push_key(reading: SortReading, text: &str, scratch: &mut String, key: &mut Vec<u8>) -> bool {
    let mut number = |number: Option<Number>| number.map(|it| push_number(it, key)).is_some();
    let time = match reading {
        SortReading::On(Scale::Number(decimal)) => return number(Number::parse(text, decimal)),
        SortReading::PointNumber => return number(first_release::number(text, Decimal::Point)),
        SortReading::CommaNumber => return number(first_release::number(text, Decimal::Comma)),
        SortReading::On(Scale::Date(order)) => parse_date_or_period(text, order),
        SortReading::On(Scale::Cycle(cycle)) => cycle.parse(text),
        SortReading::Ymd => parse_date(text, DateOrder::Ymd),
        SortReading::Dmy => parse_date(text, DateOrder::Dmy),
        SortReading::Mdy => parse_date(text, DateOrder::Mdy),
        _ if text.trim_start().is_empty() => None,
        SortReading::On(Scale::Bytes) | SortReading::Text => {
            push_folded(text, key);
            return true;
        }
        SortReading::On(Scale::Alphabet) => {
            Collation::root().push_key(text, key);
            return true;
        }
        SortReading::On(Scale::Natural) => {
            Collation::root().push_natural_key(text, scratch, key);
            return true;
        }
        SortReading::Natural => {
            first_release::push_natural_key(text, key);
            return true;
        }
    };
    time.map(|time| push_time(time, key)).is_some()
}

/// A last byte of zero is left out, so that a day's key has seven.
fn push_time(time: i64, key: &mut Vec<u8>) {
    let bytes = (time ^ i64::MIN).to_be_bytes();
    key.extend_from_slice(&bytes[..7 + usize::from(bytes[7] != 0)]);
}

/// The exponent, and then groups of digits. The last bit of a group tells whether another follows.
fn push_number(number: Number, key: &mut Vec<u8>) {
    let Some((is_negative, exponent, [first, second, rest @ ..])) = number.parts() else {
        return key.extend_from_slice(&[ZERO, 0, 0, 0, 0, 0, 0]);
    };
    let start = key.len();
    key.push((EXPONENT_ZERO + exponent.clamp(-NEAR - 1, NEAR + 1)) as u8);
    if exponent.abs() > NEAR {
        key.extend_from_slice(&(exponent ^ i32::MIN).to_be_bytes());
    }
    let (head, next) = (u64::from(first) * 100_000 + u64::from(second / 10_000), second % 10_000);
    let is_long = rest.iter().any(|limb| *limb != 0);
    key.extend_from_slice(&(head << 1 | u64::from(is_long || next != 0)).to_be_bytes()[2..]);
    if is_long || next != 0 {
        key.extend_from_slice(&((next as u16) << 1 | u16::from(is_long)).to_be_bytes());
    }
    if is_long {
        key.extend(rest.iter().flat_map(|limb| limb.to_be_bytes()));
    }
    if is_negative {
        key[start..].iter_mut().for_each(|byte| *byte = !*byte);
    }
}

/// The seven bytes of the key of a short number with nothing but a minus, digits and `mark`.
#[inline]
pub fn plain_number(text: &str, mark: u8) -> Option<u64> {
    const POWERS: [u64; HEAD_DIGITS as usize] = {
        let (mut powers, mut at) = ([1; _], 1);
        while at < powers.len() {
            (powers[at], at) = (powers[at - 1] * 10, at + 1);
        }
        powers
    };
    let is_negative = *text.as_bytes().first()? == b'-';
    let bytes = &text.as_bytes()[usize::from(is_negative)..];
    if bytes.len() > HEAD_DIGITS as usize + 1 {
        return None;
    }
    let (mut digits, mut places) = (0u64, 0);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => digits = digits * 10 + u64::from(digit),
            _ if byte == mark && places == 0 && at > 0 && at + 1 < bytes.len() => {
                places = bytes.len() - at - 1;
            }
            _ => return None,
        }
    }
    let Some(count) = digits.checked_ilog10().map(|log| log + 1) else {
        return (!bytes.is_empty()).then_some(u64::from(ZERO) << 48);
    };
    let head = digits * POWERS[HEAD_DIGITS.checked_sub(count)? as usize];
    let key = ((EXPONENT_ZERO + count as i32 - places as i32) as u64) << 48 | head << 1;
    Some(key ^ (u64::from(is_negative) * (u64::MAX >> 8)))
}
