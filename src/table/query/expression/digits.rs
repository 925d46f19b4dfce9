//! The decimal digits of the numbers that expressions give.

use std::io::Write;

use super::numeric::{POWERS, ROUGH_DIGITS};
use crate::table::value::Decimal;

/// The digits of a float that are shown, as mantissa and exponent, with no trailing zeros.
pub fn shown(float: f64) -> (i64, i32) {
    if float == 0.0 {
        return (0, 0);
    }
    let (mut mantissa, mut exponent) =
        by_scaling(float.abs()).unwrap_or_else(|| by_formatting(float.abs()));
    for (power, zeros) in [(100_000_000, 8), (10_000, 4), (100, 2), (10, 1)] {
        if mantissa % power == 0 {
            (mantissa, exponent) = (mantissa / power, exponent + zeros);
        }
    }
    (if float < 0.0 { -mantissa } else { mantissa }, exponent)
}

/// Exact in 128 bits for floats of everyday size. It leaves the others, and ties.
fn by_scaling(float: f64) -> Option<(i64, i32)> {
    let (bits, power) = (float.to_bits(), (float.to_bits() >> 52) as i32 - 1023);
    if !(-26..46).contains(&power) {
        return None;
    }
    let (significand, shift) = (i128::from(bits & ((1 << 52) - 1) | 1 << 52), 52 - power);
    // 1233 / 4096 is the logarithm of 2, so this is the right number of places or one too many.
    let mut places = (ROUGH_DIGITS - 1 - ((power * 1233) >> 12)) as usize;
    if (significand * POWERS[places]) >> shift >= POWERS[ROUGH_DIGITS as usize] {
        places -= 1;
    }
    let raised = significand * POWERS[places] + (1 << (shift - 1));
    let is_tie = raised & ((1 << shift) - 1) == 0;
    (!is_tie).then_some(((raised >> shift) as i64, -(places as i32)))
}

fn by_formatting(float: f64) -> (i64, i32) {
    let mut buffer = [b' '; 32];
    let _ = write!(&mut buffer[..], "{:.*e}", ROUGH_DIGITS as usize - 1, float);
    let (digits, power) = buffer.split_at(ROUGH_DIGITS as usize + 1);
    let number = |digits: &[u8]| {
        let digits = digits.iter().filter(|byte| byte.is_ascii_digit());
        digits.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
    };
    let power = if power[1] == b'-' { -number(power) } else { number(power) };
    (number(digits), power as i32 - (ROUGH_DIGITS - 1))
}

/// Appends `units`, of which the last `scale` digits are decimals.
#[inline]
pub fn write_exact(units: i128, scale: usize, mark: Decimal, out: &mut String) {
    if units.unsigned_abs() >= POWERS[16] as u128 || scale >= 16 {
        return write_long(units, scale, mark, out);
    }
    // Pieces of a fixed length are written and then cut back, which takes no branches.
    let put = |digits: u128, count: usize, out: &mut String| {
        let bytes = digits.to_le_bytes().map(|digit| digit & 0x0f | b'0');
        // SAFETY: the bytes are ASCII.
        out.push_str(unsafe { str::from_utf8_unchecked(&bytes) });
        out.truncate(out.len() - (bytes.len() - count));
    };
    let size = units.unsigned_abs() as u64;
    let [high, low] = [size / 100_000_000, size % 100_000_000].map(eight_digits);
    let digits = u128::from(high) | u128::from(low) << 64;
    let zeros = (digits.trailing_zeros() as usize / 8).min(15 - scale);
    out.push('-');
    out.truncate(out.len() - usize::from(units >= 0));
    put(digits >> (8 * zeros), 16 - zeros - scale, out);
    if scale > 0 {
        out.push(mark.mark());
        put(digits >> (8 * (16 - scale)), scale, out);
    }
}

/// A byte for each digit, the first of them lowest. Each step halves the digits in every part.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

fn write_long(units: i128, scale: usize, mark: Decimal, out: &mut String) {
    let mut buffer = itoa::Buffer::new();
    let digits = match u64::try_from(units.unsigned_abs()) {
        Ok(size) => buffer.format(size),
        Err(_) => buffer.format(units.unsigned_abs()),
    };
    if units < 0 {
        out.push('-');
    }
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.push_str(if whole.is_empty() { "0" } else { whole });
    if scale > 0 {
        out.push(mark.mark());
        (fraction.len()..scale).for_each(|_| out.push('0'));
        out.push_str(fraction);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_are_written_as_long_ones_are() {
        let spread = (0..20_000u64).map(|it| it.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (it % 64));
        for (number, size) in spread.chain((0..10_000).map(|it| it * 10_001)).enumerate() {
            let (units, scale) = (i128::from(size) * [1, -1, 1][number % 3], number % 19);
            let (mut short, mut long) = ("é".to_owned(), "é".to_owned());
            write_exact(units, scale, Decimal::Comma, &mut short);
            write_long(units, scale, Decimal::Comma, &mut long);
            assert_eq!(short, long);
        }
    }

    #[test]
    fn scaling_gives_the_digits_that_formatting_gives() {
        let spread = (1..20_000u64).map(|it| it.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let any = spread.map(|bits| f64::from_bits((990 + bits % 90) << 52 | bits >> 12));
        let edges = (-9..17).map(|it| 10f64.powi(it)).chain((-30..50).map(|it| 2f64.powi(it)));
        let near = edges.flat_map(|edge| {
            (-40..40).map(move |step| f64::from_bits(edge.to_bits().wrapping_add_signed(step)))
        });
        let mut scaled = 0;
        for float in any.chain(near) {
            let Some(mut found) = by_scaling(float) else { continue };
            if found.0 == 10i64.pow(15) {
                found = (found.0 / 10, found.1 + 1);
            }
            assert_eq!(found, by_formatting(float), "{float:e}");
            scaled += 1;
        }
        assert!(scaled > 20_000);
    }
}
