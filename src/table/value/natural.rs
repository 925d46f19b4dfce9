//! The order in which people expect names with numbers in them: `file2` before `file10`.

use std::cmp::Ordering;

/// Compares runs of digits by value and everything else without regard to case.
///
/// This is a total order: texts that differ only in case or leading zeros are ordered by their bytes.
pub fn natural_cmp(a: &str, b: &str) -> Ordering {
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
            if x == y { Ordering::Equal } else { fold(x).cmp(&fold(y)) }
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

fn fold(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}
