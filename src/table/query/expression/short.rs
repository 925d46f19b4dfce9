//! Arithmetic on cells in 64 bits, which is enough for most and several times as fast.
//!
//! It gives what [`Numeric`] gives, or nothing, and then the row is worked out the general way.

use super::syntax::Operator;
use super::{Node, Numeric, Value};
use crate::table::model::Row;

const ONES: u64 = u64::MAX / 255;
const POWERS: [i64; 19] = {
    let (mut powers, mut at) = ([1; 19], 1);
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

/// A count of units and how many decimals one unit is, or NULL.
#[derive(Clone, Copy)]
pub struct Short {
    units: i64,
    scale: u32,
}

/// At most eight bytes as a number, the first of them lowest.
#[inline(always)]
pub fn word(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [low, high] = [low, high].map(|half| u64::from(u32::from_le_bytes(*half)));
        return low | high << (8 * (len - 4));
    }
    let byte = |at: usize| u64::from(bytes[at]) << (8 * at);
    if len == 0 { 0 } else { byte(0) | byte(len / 2) | byte(len - 1) }
}

/// The number whose eight digits are the bytes of `digits`, the first of them lowest.
#[inline(always)]
fn number_of(digits: u64) -> u64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff
}

impl Short {
    const NULL: Self = Self { units: 0, scale: u32::MAX };

    /// Reads digits with at most a minus and a mark, eight at a time from the right.
    #[inline(always)]
    pub fn read(text: &str, mark: u8) -> Option<Self> {
        let is_negative = *text.as_bytes().first()? == b'-';
        let mut rest = &text.as_bytes()[usize::from(is_negative)..];
        if !(1..=POWERS.len()).contains(&rest.len()) {
            return None;
        }
        let (mut units, mut count, mut scale) = (0, 0, None);
        while !rest.is_empty() {
            let taken = rest.len().min(8);
            let digits = (word(&rest[rest.len() - taken..]) ^ (0x30 * ONES)) << (64 - 8 * taken);
            let others = (digits | digits.wrapping_add(0x76 * ONES)) & (0x80 * ONES);
            if others == 0 {
                units += number_of(digits) * POWERS[count] as u64;
                (count, rest) = (count + taken, &rest[..rest.len() - taken]);
                continue;
            }
            let after = others.leading_zeros() as usize / 8;
            let at = rest.len() - after - 1;
            if rest[at] != mark || scale.is_some() {
                return None;
            }
            units += number_of(digits & !(u64::MAX >> (8 * after))) * POWERS[count] as u64;
            (count, scale, rest) = (count + after, Some(count + after), &rest[..at]);
        }
        let units = i64::try_from(units).ok().filter(|_| count > 0)?;
        let units = if is_negative { -units } else { units };
        Some(Self { units, scale: scale.unwrap_or(0) as u32 })
    }

    /// The number, unless it is NULL.
    #[inline(always)]
    pub fn number(self) -> Option<Numeric> {
        (self.scale != Self::NULL.scale).then_some(Numeric::Exact(self.units.into(), self.scale))
    }

    #[inline(always)]
    pub fn value<T>(self) -> Value<T> {
        self.number().map_or(Value::Null, Value::Number)
    }

    #[inline(always)]
    fn with(self, operator: Operator, other: Self) -> Option<Self> {
        let scale = self.scale.max(other.scale);
        if scale == Self::NULL.scale {
            return Some(Self::NULL);
        }
        if operator == Operator::Multiply {
            let scale =
                Some(self.scale + other.scale).filter(|it| *it <= super::numeric::DIGITS)?;
            return Some(Self { units: self.units.checked_mul(other.units)?, scale });
        }
        let aligned = |it: Self| it.units.checked_mul(*POWERS.get((scale - it.scale) as usize)?);
        let (a, b) = (aligned(self)?, aligned(other)?);
        let units = if operator == Operator::Add { a.checked_add(b) } else { a.checked_sub(b) };
        Some(Self { units: units?, scale })
    }
}

/// Sums, differences and products of cells and numbers.
pub enum Formula {
    Constant(Short),
    /// A column, and its decimal mark.
    Cell(usize, u8),
    Pair(Operator, Box<[Formula; 2]>),
}

impl Formula {
    /// The formula that gives what `node` does, if there is one.
    pub fn of(node: &Node) -> Option<Self> {
        match node {
            &Node::Constant(Value::Number(Numeric::Exact(units, scale))) => {
                Some(Self::Constant(Short { units: units.try_into().ok()?, scale }))
            }
            Node::Read(inner, reader) if let Node::Cell(column) = **inner => {
                Some(Self::Cell(column, reader.decimal()?.mark() as u8))
            }
            Node::Arithmetic(operator, sides, Some(_)) => Self::pair(*operator, sides),
            _ => None,
        }
    }

    pub(super) fn pair(operator: Operator, [left, right]: &[Node; 2]) -> Option<Self> {
        match operator {
            Operator::Divide | Operator::Remainder => None,
            _ => Some(Self::Pair(operator, Box::new([Self::of(left)?, Self::of(right)?]))),
        }
    }

    /// Its value, if the cells are plain numbers or empty and nothing overflows.
    #[inline(always)]
    pub fn value(&self, row: &Row<'_>) -> Option<Short> {
        match self {
            Self::Constant(number) => Some(*number),
            Self::Cell(column, mark) => match &*row.cell(*column) {
                "" => Some(Short::NULL),
                text => Short::read(text, *mark),
            },
            Self::Pair(operator, sides) => Self::of_pair(*operator, sides, row),
        }
    }

    fn of_pair(operator: Operator, [left, right]: &[Self; 2], row: &Row<'_>) -> Option<Short> {
        left.value(row)?.with(operator, right.value(row)?)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn parts(number: Option<Numeric>) -> Option<(i128, u32)> {
        if let Numeric::Exact(units, scale) = number? { Some((units, scale)) } else { None }
    }

    proptest! {
        #![proptest_config(Config {
            cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn eight_digits_at_a_time_read_as_one_at_a_time(
            text in "-?[0-9]{0,12}[.,/:é-]?[0-9]{0,10}[. ]?",
        ) {
            let plain = Numeric::read_plain(&text, '.');
            match Short::read(&text, b'.') {
                Some(short) => prop_assert_eq!(parts(short.number()), parts(plain)),
                None => prop_assert!(plain.is_none() || text.len() > 18),
            }
        }

        #[test]
        fn short_arithmetic_is_the_general_one(texts in ["-?[0-9]{1,12}(\\.[0-9]{1,6})?"; 2]) {
            let [Some(a), Some(b)] = texts.map(|text| Short::read(&text, b'.')) else { return Ok(()) };
            let [x, y] = [a, b].map(|short| short.number().unwrap());
            for (operator, general) in [
                (Operator::Add, x.plus(y)),
                (Operator::Subtract, x.plus(y.negated())),
                (Operator::Multiply, x.times(y)),
            ] {
                match a.with(operator, b) {
                    Some(short) => prop_assert_eq!(parts(short.number()), parts(general.ok())),
                    None => prop_assert!(a.units.abs().max(b.units.abs()) > 1 << 31),
                }
            }
        }
    }
}
