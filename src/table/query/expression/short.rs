//! Arithmetic on cells in 64 bits, which is enough for most and several times as fast.
//!
//! It gives what [`Numeric`] gives, or nothing, and then the row is worked out the general way.

use super::syntax::Operator;
use super::{Node, Numeric, Value};
use crate::table::model::{Batch, PlainCell, Row};
use crate::table::value::is_missing;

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

/// One for each row of a batch.
pub type Shorts = [Short; Batch::ROWS];

/// The last eight of some bytes as a number, the very last highest. Zeros stand for any that lack.
#[inline(always)]
pub fn last_word(bytes: &[u8]) -> u64 {
    if let Some(word) = bytes.last_chunk() {
        return u64::from_le_bytes(*word);
    }
    let len = bytes.len();
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [low, high] = [low, high].map(|half| u64::from(u32::from_le_bytes(*half)));
        return low << (64 - 8 * len) | high << 32;
    }
    let byte = |at: usize| u64::from(bytes[at]) << (64 - 8 * (len - at));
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
    pub const NULL: Self = Self { units: 0, scale: u32::MAX };

    /// Reads digits with at most a minus and a mark.
    #[inline(always)]
    pub fn read(text: &str, mark: u8) -> Option<Self> {
        Self::read_padded(text, text.as_bytes(), mark)
    }

    /// The same, eight bytes at a time from the right. `padded` ends with the text.
    #[inline(always)]
    fn read_padded(text: &str, mut padded: &[u8], mark: u8) -> Option<Self> {
        let is_negative = *text.as_bytes().first()? == b'-';
        let mut left = text.len() - usize::from(is_negative);
        if !(1..=POWERS.len()).contains(&left) {
            return None;
        }
        let (mut units, mut count, mut scale) = (0, 0, None);
        loop {
            let taken = left.min(8);
            let mut digits = (last_word(padded) ^ (0x30 * ONES)) & u64::MAX << (64 - 8 * taken);
            let (others, power) =
                ((digits | digits.wrapping_add(0x76 * ONES)) & (0x80 * ONES), POWERS[count]);
            if others != 0 {
                let at = others.trailing_zeros() - 7;
                if others != 0x80 << at || (digits >> at) as u8 != mark ^ 0x30 || scale.is_some() {
                    return None;
                }
                // The digits before the mark move up into its place.
                let before = (1 << at) - 1;
                digits = (digits & before) << 8 | digits & !(before << 8 | 0xff);
                scale = Some(count as u32 + 7 - at / 8);
            }
            units += number_of(digits) * power as u64;
            (count, left) = (count + taken - usize::from(others != 0), left - taken);
            if left == 0 {
                break;
            }
            padded = &padded[..padded.len() - 8];
        }
        let units = i64::try_from(units).ok().filter(|_| count > 0)?;
        let units = std::hint::select_unpredictable(is_negative, -units, units);
        Some(Self { units, scale: scale.unwrap_or(0) })
    }

    /// A cell as a number, or NULL if it stands for none.
    #[inline(always)]
    fn of_cell(text: &str, padded: &[u8], mark: u8) -> Option<Self> {
        let missing = || (text.is_empty() || is_missing(text)).then_some(Self::NULL);
        Self::read_padded(text, padded, mark).or_else(missing)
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
            Self::Cell(column, mark) => {
                let text = row.cell(*column);
                Short::of_cell(&text, text.as_bytes(), *mark)
            }
            Self::Pair(operator, sides) => Self::of_pair(*operator, sides, row),
        }
    }

    /// Its value in each row of a batch, if [`Formula::value`] has one for all and they are plain.
    pub fn values(&self, batch: &Batch<'_>, out: &mut Shorts) -> Option<()> {
        match self {
            Self::Constant(number) => out.fill(*number),
            &Self::Cell(column, mark) => {
                let read = |cell: PlainCell<'_>| Short::of_cell(cell.text, cell.padded, mark);
                let count = batch.read_column(column, out, read)?;
                out[count..].fill(Short::NULL);
            }
            Self::Pair(operator, sides) => {
                let mut others = [Short::NULL; Batch::ROWS];
                sides[0].values(batch, out)?;
                sides[1].values(batch, &mut others)?;
                for (own, other) in out.iter_mut().zip(&others) {
                    *own = own.with(*operator, *other)?;
                }
            }
        }
        Some(())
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
            let padded = format!("-12345.6789{text}");
            let read = |padded: &str| Short::read_padded(&text, padded.as_bytes(), b'.');
            prop_assert_eq!(parts(read(&padded).and_then(Short::number)), parts(read(&text).and_then(Short::number)));
            match read(&text) {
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
