//! How release 0.1 read cells. Its crash journals must replay in the order that it sorted in, since
//! the edits after a sort find their rows by position.

use crate::table::value::{Decimal, Number};

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
const SIGNS: [char; 3] = ['-', '−', '+'];

/// A number with brackets, a sign in front, one of seven currencies or a percent sign.
pub fn number(text: &str, decimal: Decimal) -> Option<Number> {
    let whole = text.trim();
    let inner = whole.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(whole);
    let unsigned = inner.trim_start_matches(SIGNS);
    let digits = match unsigned.strip_prefix(CURRENCIES) {
        Some(amount) => amount.trim_start().trim_start_matches(SIGNS),
        None => (unsigned.strip_suffix(CURRENCIES).or_else(|| unsigned.strip_suffix('%')))
            .map_or(unsigned, str::trim_end),
    };
    let is_edge = |c: char| c.is_ascii_digit() || c == decimal.mark();
    Number::parse(text, decimal)
        .filter(|_| digits.starts_with(is_edge) && digits.ends_with(is_edge))
}

/// Appends a key that orders runs of digits by value, other characters by their lower case, and
/// ties by their bytes.
pub fn push_natural_key(text: &str, key: &mut Vec<u8>) {
    let mut rest = text;
    // Each character's bytes are raised by one, which leaves zero to end them.
    while let Some(c) = rest.chars().next() {
        if c.is_ascii_digit() {
            let digits = take_number(&mut rest);
            key.push(b'0' + 1);
            key.extend_from_slice(&(digits.len() as u32).to_be_bytes());
            key.extend_from_slice(digits.as_bytes());
        } else {
            let lower = c.to_lowercase().next().unwrap_or(c);
            key.extend(lower.encode_utf8(&mut [0; 4]).bytes().map(|byte| byte + 1));
            rest = &rest[c.len_utf8()..];
        }
    }
    key.push(0);
    key.extend_from_slice(text.as_bytes());
}

/// Takes the leading digits off `text` and returns them without their leading zeros.
fn take_number<'a>(text: &mut &'a str) -> &'a str {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    digits.trim_start_matches('0')
}
