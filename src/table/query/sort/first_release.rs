//! How release 0.1 read cells. Its crash journals must replay in the order that it sorted in, since
//! the edits after a sort find their rows by position.

use std::cmp::Ordering;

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

/// Runs of digits by value, other characters by their lower case, and ties by their bytes.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    let fold = |c: char| c.to_lowercase().next().unwrap_or(c);
    let (mut left, mut right) = (a, b);
    loop {
        let (Some(x), Some(y)) = (left.chars().next(), right.chars().next()) else {
            return left.len().cmp(&right.len()).then_with(|| a.cmp(b));
        };
        let order = if x.is_ascii_digit() && y.is_ascii_digit() {
            let (x, y) = (take_number(&mut left), take_number(&mut right));
            x.len().cmp(&y.len()).then_with(|| x.cmp(y))
        } else {
            (left, right) = (&left[x.len_utf8()..], &right[y.len_utf8()..]);
            fold(x).cmp(&fold(y))
        };
        if order.is_ne() {
            return order;
        }
    }
}

/// Takes the leading digits off `text` and returns them without their leading zeros.
fn take_number<'a>(text: &mut &'a str) -> &'a str {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    digits.trim_start_matches('0')
}
