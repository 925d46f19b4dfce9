//! Numbers as people write them, read exactly and without allocating.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::amount::Amount;

const LIMBS: usize = 5;
const LIMB_DIGITS: usize = 9;
const LIMB_MAX: u32 = 999_999_999;
const POWERS: [u32; LIMB_DIGITS] =
    [100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
/// Added to exponents so that they are positive, which leaves the sign of `rank` to the number.
const BIAS: i32 = 1 << 30;

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decimal {
    /// `1,234.5`.
    #[default]
    Point,
    /// `1.234,5`.
    Comma,
}

impl Decimal {
    /// The mark that files with this delimiter usually have: spreadsheets write semicolons where
    /// the comma is taken.
    pub fn usual_with(delimiter: u8) -> Self {
        if delimiter == b';' { Self::Comma } else { Self::Point }
    }

    /// The mark under which more of the samples are numbers, or `fallback` if that does not tell,
    /// as with `1,234`.
    pub fn detect(samples: &[impl AsRef<str>], fallback: Self) -> Self {
        let count =
            |mark| samples.iter().filter(|s| Number::parse(s.as_ref(), mark).is_some()).count();
        match count(Self::Point).cmp(&count(Self::Comma)) {
            std::cmp::Ordering::Greater => Self::Point,
            std::cmp::Ordering::Less => Self::Comma,
            std::cmp::Ordering::Equal => fallback,
        }
    }

    /// The mark itself.
    pub fn mark(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// A decimal number that compares exactly to 45 significant digits, in 24 bytes.
///
/// It is `0.DIGITS × 10^exponent`, stored so that the derived order is the numeric one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number {
    /// Zero for zero; otherwise the biased exponent, with the sign of the number.
    rank: i32,
    /// The digits from the first that is not zero, complemented in a negative number.
    limbs: [u32; LIMBS],
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self { rank: 0, limbs: [0; LIMBS] };

    /// Reads a number with an optional sign, thousands separators, fraction and exponent.
    ///
    /// Surrounding spaces, a currency before or after and a percent sign are ignored. An
    /// accountant's `(12.50)` and `12.50-` are negative.
    pub fn parse(text: &str, decimal: Decimal) -> Option<Self> {
        let Amount { negative, digits: text, .. } = Amount::of(text)?;
        let mut digits = Digits::default();
        let mut rest = digits.read_whole(text, decimal)?;
        if let Some(fraction) = rest.strip_prefix(decimal.mark()) {
            rest = digits.read_fraction(fraction);
        }
        if !digits.any {
            return None;
        }
        let shift = match rest.strip_prefix(['e', 'E']) {
            Some(exponent) => exponent.parse::<i32>().ok()?,
            None if rest.is_empty() => 0,
            None => return None,
        };
        if digits.count == 0 {
            return Some(Self::ZERO);
        }
        let exponent = i32::try_from(digits.exponent + i64::from(shift)).ok()?;
        let rank = exponent.checked_add(BIAS).filter(|rank| *rank > 0)?;
        let number = Self { rank, limbs: digits.limbs };
        Some(if negative { number.negated() } else { number })
    }

    /// The nearest float, to within rounding; infinite past the range of floats.
    pub fn to_f64(self) -> f64 {
        let (mantissa, exponent) = self.leading(18);
        let scale = 10f64.powi(exponent.saturating_abs());
        if exponent < 0 { mantissa as f64 / scale } else { mantissa as f64 * scale }
    }

    /// The number as `mantissa × 10^exponent` with no trailing zeros in the mantissa, if that
    /// takes at most 36 digits.
    pub fn to_scaled(self) -> Option<(i128, i32)> {
        (self.magnitude().limbs[LIMBS - 1] == 0).then(|| self.leading(36))
    }

    /// For `0.DIGITS × 10^exponent`: whether it is negative, the exponent, and the digits in groups
    /// of nine. Zero has none.
    pub fn parts(self) -> Option<(bool, i32, [u32; LIMBS])> {
        let Self { rank, limbs } = self.magnitude();
        (rank != 0).then_some((self.rank < 0, rank - BIAS, limbs))
    }

    /// The first `digits` digits, a multiple of the limb size, as mantissa and exponent.
    fn leading(self, digits: usize) -> (i128, i32) {
        if self.rank == 0 {
            return (0, 0);
        }
        let Self { rank, limbs } = self.magnitude();
        let limbs = &limbs[..digits / LIMB_DIGITS];
        let last = limbs.iter().rposition(|limb| *limb != 0).unwrap_or(0);
        let mut mantissa =
            limbs[..last].iter().fold(0, |sum, limb| sum * 1_000_000_000 + i128::from(*limb));
        let (mut tail, mut kept) = (limbs[last], LIMB_DIGITS as u32);
        while kept > 1 && tail.is_multiple_of(10) {
            tail /= 10;
            kept -= 1;
        }
        mantissa = mantissa * i128::from(10u32.pow(kept)) + i128::from(tail);
        let exponent = rank - BIAS - (last * LIMB_DIGITS) as i32 - kept as i32;
        (if self.rank < 0 { -mantissa } else { mantissa }, exponent)
    }

    fn magnitude(self) -> Self {
        if self.rank < 0 { self.negated() } else { self }
    }

    fn negated(self) -> Self {
        Self { rank: -self.rank, limbs: self.limbs.map(|limb| LIMB_MAX - limb) }
    }
}

/// Writes the number with a decimal point and no separators, and an exponent only if extreme.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rank == 0 {
            return f.write_str("0");
        }
        let Self { rank, limbs } = self.magnitude();
        let digits: String = limbs.iter().map(|limb| format!("{limb:09}")).collect();
        let digits = digits.trim_end_matches('0');
        let sign = if self.rank < 0 { "-" } else { "" };
        let exponent = rank - BIAS;
        let places = exponent.unsigned_abs() as usize;
        match exponent {
            -15..=0 => write!(f, "{sign}0.{}{digits}", "0".repeat(places)),
            1..=45 if places >= digits.len() => write!(f, "{sign}{digits:0<places$}"),
            1..=45 => write!(f, "{sign}{}.{}", &digits[..places], &digits[places..]),
            _ if digits.len() == 1 => write!(f, "{sign}{digits}e{}", exponent - 1),
            _ => write!(f, "{sign}{}.{}e{}", &digits[..1], &digits[1..], exponent - 1),
        }
    }
}

/// The significant digits read so far.
#[derive(Default)]
struct Digits {
    limbs: [u32; LIMBS],
    count: usize,
    exponent: i64,
    any: bool,
}

impl Digits {
    fn push(&mut self, digit: u8) {
        if let Some(limb) = self.limbs.get_mut(self.count / LIMB_DIGITS) {
            *limb += u32::from(digit - b'0') * POWERS[self.count % LIMB_DIGITS];
        }
        self.count += 1;
    }

    /// Reads a run of digits before the mark and returns its length.
    fn read_group(&mut self, text: &str) -> usize {
        let mut length = 0;
        for digit in text.bytes().take_while(u8::is_ascii_digit) {
            length += 1;
            if digit != b'0' || self.count > 0 {
                self.push(digit);
                self.exponent += 1;
            }
        }
        self.any |= length > 0;
        length
    }

    /// Reads the whole part and returns what follows. Groups have three digits, or two before the
    /// last as in India, so that `1,5` and `1.2.3` are not taken for whole numbers.
    fn read_whole<'a>(&mut self, text: &'a str, decimal: Decimal) -> Option<&'a str> {
        let mut length = self.read_group(text);
        let mut rest = &text[length..];
        let is_separator = |c: &char| {
            *c != decimal.mark()
                && matches!(c, ',' | '.' | ' ' | '\'' | '’' | '\u{a0}' | '\u{202f}')
        };
        let Some(separator) = rest.chars().next().filter(is_separator) else { return Some(rest) };
        if !(1..=3).contains(&length) || text.starts_with('0') {
            return None;
        }
        while let Some(group) = rest.strip_prefix(separator) {
            length = self.read_group(group);
            if length != 3 && (length != 2 || separator != ',') {
                return None;
            }
            rest = &group[length..];
        }
        (length == 3).then_some(rest)
    }

    fn read_fraction<'a>(&mut self, text: &'a str) -> &'a str {
        let mut length = 0;
        for digit in text.bytes().take_while(u8::is_ascii_digit) {
            length += 1;
            if digit == b'0' && self.count == 0 {
                self.exponent -= 1;
            } else {
                self.push(digit);
            }
        }
        self.any |= length > 0;
        &text[length..]
    }
}
