//! The numbers of expressions: exact decimals, and floats for what cannot be exact.

use std::cmp::Ordering;

use super::Fault;
use super::digits::{shown, write_exact};
use super::short::Short;
use crate::table::value::{Decimal, Number};

/// The most digits in an exact number, and the most after its mark.
pub const DIGITS: u32 = 38;
/// How many digits of a float are shown and compared.
pub const ROUGH_DIGITS: i32 = 15;
pub const POWERS: [i128; DIGITS as usize + 1] = {
    let (mut powers, mut at) = ([1; DIGITS as usize + 1], 1);
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

#[derive(Clone, Copy, Debug)]
pub enum Numeric {
    /// A count of units, and how many decimals one unit is.
    Exact(i128, u32),
    /// Always finite.
    Rough(f64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    HalfAway,
    Down,
    Up,
    ToZero,
}

#[cold]
fn overflow() -> Fault {
    format!("the result has more than {DIGITS} digits. Round a part of it, or add ::double to one")
}

#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

#[inline]
fn shifted(units: i128, places: u32) -> Option<i128> {
    if places == 0 { Some(units) } else { product(units, *POWERS.get(places as usize)?) }
}

impl From<i64> for Numeric {
    fn from(whole: i64) -> Self {
        Self::Exact(whole.into(), 0)
    }
}

impl Numeric {
    #[inline]
    fn exact(units: i128, scale: u32) -> Option<Self> {
        (units.unsigned_abs() < POWERS[DIGITS as usize] as u128 && scale <= DIGITS)
            .then_some(Self::Exact(units, scale))
    }

    /// `mantissa × 10^exponent`, if that can be exact.
    fn scaled(mantissa: i128, exponent: i32) -> Option<Self> {
        match u32::try_from(exponent) {
            Ok(places) => Self::exact(shifted(mantissa, places)?, 0),
            Err(_) => Self::exact(mantissa, exponent.unsigned_abs()),
        }
    }

    pub fn rough(float: f64) -> Result<Self, Fault> {
        match float {
            _ if float.is_finite() => Ok(Self::Rough(float)),
            _ if float.is_nan() => Err("the result is not a number".into()),
            _ => Err("the result is too large".into()),
        }
    }

    /// Reads what a sort reads as a number, and keeps the decimals that it is written with.
    /// The error follows the text in a sentence.
    #[inline]
    pub fn read(text: &str, mark: Decimal) -> Result<Self, &'static str> {
        let short = Short::read(text, mark.mark() as u8).and_then(Short::number);
        short.map_or_else(|| Self::read_any(text, mark), Ok)
    }

    /// Digits with at most a minus and a mark.
    pub(super) fn read_plain(text: &str, mark: char) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let units = whole.bytes().chain(fraction.bytes()).try_fold(0i128, |units, byte| {
            units.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
        });
        let units = units.filter(|_| whole.len() + fraction.len() > 0)?;
        let scale = u32::try_from(fraction.len()).ok()?;
        Self::exact(if digits.len() < text.len() { -units } else { units }, scale)
    }

    fn read_any(text: &str, mark: Decimal) -> Result<Self, &'static str> {
        if let Some(plain) = Self::read_plain(text, mark.mark()) {
            return Ok(plain);
        }
        let number = Number::parse(text, mark).ok_or("is not a number")?;
        let exact = number.to_scaled().and_then(|(units, shift)| Self::scaled(units, shift));
        let is_exponent = |it: &[u8]| {
            it[0].is_ascii_digit() && it[1] | 32 == b'e' && it[2] <= b'9' && it[2] > b' '
        };
        if text.as_bytes().windows(3).any(is_exponent) {
            return exact.or_else(|| Self::rough(number.to_f64()).ok()).ok_or("is too large");
        }
        let written = text
            .rsplit_once(mark.mark())
            .filter(|(before, _)| !before.ends_with(char::is_alphabetic))
            .map_or(0, |(_, after)| after.bytes().take_while(u8::is_ascii_digit).count());
        let exact = exact.ok_or("has too many digits to compute with")?;
        Ok(exact.padded(written as u32).unwrap_or(exact))
    }

    /// With at least this many decimals.
    pub fn padded(self, places: u32) -> Option<Self> {
        match self {
            Self::Exact(_, scale) if scale >= places => Some(self),
            Self::Exact(units, scale) => Self::exact(shifted(units, places - scale)?, places),
            Self::Rough(_) => None,
        }
    }

    /// With no trailing zeros.
    pub fn trimmed(self) -> Self {
        let Self::Exact(mut units, mut scale) = self else { return self };
        while scale > 0 && units % 10 == 0 {
            (units, scale) = (units / 10, scale - 1);
        }
        Self::Exact(units, scale)
    }

    /// A float as the decimal that it is shown as, unless that is too long.
    #[inline]
    pub fn settled(self) -> Self {
        let Self::Rough(float) = self else { return self };
        let (mantissa, exponent) = shown(float);
        Self::scaled(mantissa.into(), exponent).unwrap_or(self)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(units, scale) => {
                i64::try_from(units).map_or_else(|_| units as f64, |units| units as f64)
                    / POWERS[scale as usize] as f64
            }
            Self::Rough(float) => float,
        }
    }

    /// The number, which must be whole and of a size to count with.
    pub fn whole(self) -> Result<i64, Fault> {
        match self.settled().trimmed() {
            Self::Exact(units, 0) if units.abs() < 1 << 53 => Ok(units as i64),
            Self::Exact(_, 1..) => Err(format!("{self} is not a whole number")),
            _ => Err(format!("{self} is too large")),
        }
    }

    pub fn sign(self) -> i64 {
        match self {
            Self::Exact(units, _) => units.signum() as i64,
            Self::Rough(float) => i64::from(float > 0.0) - i64::from(float < 0.0),
        }
    }

    #[inline]
    pub fn negated(self) -> Self {
        match self {
            Self::Exact(units, scale) => Self::Exact(-units, scale),
            Self::Rough(float) => Self::Rough(-float),
        }
    }

    /// Both as counts of the smaller unit, and its decimals.
    #[inline]
    fn aligned(self, other: Self) -> Option<(i128, i128, u32)> {
        let (Self::Exact(a, first), Self::Exact(b, second)) = (self, other) else { return None };
        let scale = first.max(second);
        Some((shifted(a, scale - first)?, shifted(b, scale - second)?, scale))
    }

    /// Adds in place if both are exact and `other` has no more decimals. Tells whether it did.
    #[inline(always)]
    pub fn add_alike(&mut self, other: Self) -> bool {
        if let (Self::Exact(units, scale), Self::Exact(more, other_scale)) = (self, other)
            && let Some(more) = scale.checked_sub(other_scale).and_then(|by| shifted(more, by))
            && let Some(Self::Exact(sum, _)) =
                units.checked_add(more).and_then(|sum| Self::exact(sum, *scale))
        {
            *units = sum;
            return true;
        }
        false
    }

    #[inline]
    pub fn plus(self, other: Self) -> Result<Self, Fault> {
        let (Self::Exact(..), Self::Exact(..)) = (self, other) else {
            return Self::rough(rough_sum(self.to_f64(), other.to_f64()));
        };
        let sum = |a: Self, b| {
            a.aligned(b).and_then(|(a, b, scale)| Self::exact(a.checked_add(b)?, scale))
        };
        sum(self, other).or_else(|| sum(self.trimmed(), other.trimmed())).ok_or_else(overflow)
    }

    #[inline]
    pub fn times(self, other: Self) -> Result<Self, Fault> {
        let (Self::Exact(..), Self::Exact(..)) = (self, other) else {
            return Self::rough(self.to_f64() * other.to_f64());
        };
        let exact = |a, b| match (a, b) {
            (Self::Exact(a, first), Self::Exact(b, second)) => {
                Self::exact(product(a, b)?, first + second)
            }
            _ => None,
        };
        exact(self, other).or_else(|| exact(self.trimmed(), other.trimmed())).ok_or_else(overflow)
    }

    fn divisor(self) -> Result<Self, Fault> {
        if self.sign() == 0 { Err("division by zero".into()) } else { Ok(self) }
    }

    pub fn over(self, other: Self) -> Result<Self, Fault> {
        Self::rough(self.to_f64() / other.divisor()?.to_f64())
    }

    /// It has the sign of `self`.
    pub fn remainder(self, other: Self) -> Result<Self, Fault> {
        match self.settled().aligned(other.divisor()?.settled()) {
            Some((a, b, scale)) => Ok(Self::Exact(a % b, scale).trimmed()),
            None => Self::rough(self.to_f64() % other.to_f64()),
        }
    }

    /// To a number of decimals, or to tens or hundreds if that is negative.
    pub fn rounded(self, places: i64, rounding: Rounding) -> Result<Self, Fault> {
        let (units, scale) = match self.settled() {
            Self::Exact(units, scale) => (units, scale),
            // It has no digit within 23 places of the mark.
            Self::Rough(float) if float.abs() < 1.0 => (float.signum() as i128, DIGITS),
            huge => return Ok(huge),
        };
        let places = places.clamp(-100, 100) as i32;
        let Ok(dropped @ 1..) = usize::try_from(scale as i32 - places) else {
            return Ok(Self::Exact(units, scale).trimmed());
        };
        let unit = POWERS.get(dropped).copied();
        let (kept, rest) = unit.map_or((0, units), |unit| (units / unit, units % unit));
        let step = match rounding {
            Rounding::HalfAway if unit.is_some_and(|unit| rest.abs() >= unit / 2) => rest.signum(),
            Rounding::Down => rest.signum().min(0),
            Rounding::Up => rest.signum().max(0),
            Rounding::HalfAway | Rounding::ToZero => 0,
        };
        match kept + step {
            0 => Ok(0.into()),
            kept => Self::scaled(kept, -places).map(Self::trimmed).ok_or_else(overflow),
        }
    }

    /// Floats compare as they are shown, so that `1.1 / 1 * 3 = 3.3`.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        if let Some((a, b, _)) = self.aligned(other) {
            return a.cmp(&b);
        }
        let (a, b) = (self.to_f64(), other.to_f64());
        let is_rough = matches!(self, Self::Rough(_)) || matches!(other, Self::Rough(_));
        if is_rough && (a - b).abs() <= a.abs() * 1e-13 && shown(a) == shown(b) {
            return Ordering::Equal;
        }
        a.total_cmp(&b)
    }

    #[inline]
    pub fn write(self, mark: Decimal, out: &mut String) {
        match self.settled() {
            Self::Exact(units, scale) => write_exact(units, scale as usize, mark, out),
            Self::Rough(float) => {
                let (mantissa, exponent) = shown(float);
                let decimals = mantissa.unsigned_abs().checked_ilog10().unwrap_or(0);
                write_exact(mantissa.into(), decimals as usize, mark, out);
                out.push('e');
                write_exact((exponent + decimals as i32).into(), 0, mark, out);
            }
        }
    }
}

impl std::fmt::Display for Numeric {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut text = String::new();
        self.write(Decimal::Point, &mut text);
        f.write_str(&text)
    }
}

/// Where leading digits cancel, the noise behind the operands' last good digit would move into
/// view: `100.1 - 100` is `0.0999999999999943` in floats. So that is rounded away.
fn rough_sum(a: f64, b: f64) -> f64 {
    let (sum, larger) = (a + b, a.abs().max(b.abs()));
    if sum.abs() * 10.0 >= larger {
        return sum;
    }
    let factor = 10f64.powi(ROUGH_DIGITS - 1 - larger.log10().floor() as i32);
    if factor.is_finite() { (sum * factor).round() / factor } else { sum }
}
