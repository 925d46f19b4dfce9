//! The stored values of one of a Parquet file's columns, and the text that each becomes.

use half::f16;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::ColumnReader;
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::schema::types::ColumnDescriptor;

use super::super::job::damaged;
use super::super::text::{self, NANOS_PER_DAY};
use super::failed;
use crate::table::support::Result;

/// The Julian day of the first day of 1970.
const UNIX_EPOCH_JULIAN: i64 = 2_440_588;
/// More digits or bytes than any program gives a decimal.
const LONGEST_DECIMAL: usize = 1000;

/// What a value's text needs around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// Nothing: it is a number or a truth value.
    Bare,
    /// Quotes in JSON, and none in CSV.
    Simple,
    /// The same, and it stands for bytes that are not text.
    Hexadecimal,
    Text,
}

/// What the stored numbers or bytes stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: i32 },
    Date,
    Time { nanos_each: i64 },
    Moment { nanos_each: i64, is_utc: bool },
    Uuid,
    HalfFloat,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        let nanos = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Integer(it)), _) if !it.is_signed => Self::Unsigned,
            (Some(LogicalType::Decimal(it)), _) => Self::Decimal { scale: it.scale },
            (Some(LogicalType::Time(it)), _) => Self::Time { nanos_each: nanos(&it.unit) },
            (Some(LogicalType::Timestamp(it)), _) => {
                Self::Moment { nanos_each: nanos(&it.unit), is_utc: it.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (Some(LogicalType::Date), _) | (_, Old::DATE) => Self::Date,
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            (_, Old::DECIMAL) => Self::Decimal { scale: column.type_scale().max(0) },
            (_, Old::TIME_MILLIS) => Self::Time { nanos_each: 1_000_000 },
            (_, Old::TIME_MICROS) => Self::Time { nanos_each: 1_000 },
            (_, Old::TIMESTAMP_MILLIS) => Self::Moment { nanos_each: 1_000_000, is_utc: true },
            (_, Old::TIMESTAMP_MICROS) => Self::Moment { nanos_each: 1_000, is_utc: true },
            _ => Self::Plain,
        }
    }

    #[inline]
    fn integer(self, value: i64, unsigned: u64, out: &mut String) -> Spelling {
        match self {
            Self::Unsigned => text::integer(out, unsigned),
            Self::Decimal { scale } => {
                out.extend((value < 0).then_some('-'));
                text::with_point(out, itoa::Buffer::new().format(value.unsigned_abs()), scale);
            }
            Self::Date if text::date(out, value) => return Spelling::Simple,
            Self::Time { nanos_each } => {
                text::time(out, i128::from(value) * i128::from(nanos_each));
                return Spelling::Simple;
            }
            Self::Moment { nanos_each, is_utc }
                if let per_day = NANOS_PER_DAY / nanos_each
                    && let nanos = value.rem_euclid(per_day) * nanos_each
                    && text::moment(out, value.div_euclid(per_day), nanos) =>
            {
                out.extend(is_utc.then_some('Z'));
                return Spelling::Simple;
            }
            _ => text::integer(out, value),
        }
        Spelling::Bare
    }

    #[inline]
    fn bytes(self, bytes: &[u8], out: &mut String) -> Spelling {
        match (self, bytes) {
            (Self::Decimal { scale }, _) if bytes.len() <= LONGEST_DECIMAL => {
                decimal(bytes, scale, out);
                Spelling::Bare
            }
            (Self::HalfFloat, [low, high]) => half_float(f16::from_le_bytes([*low, *high]), out),
            (Self::Uuid, _) if bytes.len() == 16 => {
                for span in [0..4, 4..6, 6..8, 8..10, 10..16] {
                    out.extend((span.start > 0).then_some('-'));
                    hexadecimal(&bytes[span], out);
                }
                Spelling::Simple
            }
            _ if let Ok(text) = str::from_utf8(bytes) => {
                out.push_str(text);
                Spelling::Text
            }
            _ => {
                hexadecimal(bytes, out);
                Spelling::Hexadecimal
            }
        }
    }
}

fn hexadecimal(bytes: &[u8], out: &mut String) {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    out.extend(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
}

/// Appends a big-endian signed number, of which `scale` digits are decimals.
fn decimal(bytes: &[u8], scale: i32, out: &mut String) {
    let is_negative = bytes.first().is_some_and(|byte| *byte >= 0x80);
    out.extend(is_negative.then_some('-'));
    if bytes.len() <= 16 {
        let value = bytes.iter().fold(-i128::from(is_negative), |sum, it| sum << 8 | *it as i128);
        return text::with_point(out, itoa::Buffer::new().format(value.unsigned_abs()), scale);
    }
    // Decimal digits, the lowest first. A negative number is its complement, plus one.
    let mut digits = vec![0_u8];
    let steps = bytes.iter().map(|byte| (256, if is_negative { !byte } else { *byte }));
    for (factor, addend) in steps.chain([(1, is_negative.into())]) {
        let mut carry = u32::from(addend);
        for digit in &mut digits {
            carry += u32::from(*digit) * factor;
            (*digit, carry) = ((carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    }
    let digits: String = digits.iter().rev().map(|digit| char::from(b'0' + digit)).collect();
    text::with_point(out, &digits, scale);
}

#[inline]
fn float(value: impl zmij::Float, is_finite: bool, out: &mut String) -> Spelling {
    text::float(out, value);
    if is_finite { Spelling::Bare } else { Spelling::Simple }
}

fn half_float(value: f16, out: &mut String) -> Spelling {
    let exact = value.to_f64();
    let mut rounded = (0..5).filter_map(|decimals| format!("{exact:.decimals$e}").parse().ok());
    let shortest = rounded.find(|rounded| f16::from_f64(*rounded) == value);
    float(shortest.unwrap_or(exact), value.is_finite(), out)
}

/// A column's reader and its last batch. Only the list of the column's own type is used.
pub struct Values {
    reader: ColumnReader,
    meaning: Meaning,
    batch: Batch,
}

#[derive(Default)]
struct Batch {
    truths: Vec<bool>,
    narrow: Vec<i32>,
    wide: Vec<i64>,
    moments: Vec<Int96>,
    floats: Vec<f32>,
    doubles: Vec<f64>,
    bytes: Vec<ByteArray>,
    fixed: Vec<FixedLenByteArray>,
}

impl Values {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor) -> Result<Self> {
        match Meaning::of(column) {
            Meaning::Decimal { scale } if scale.unsigned_abs() as usize > LONGEST_DECIMAL => {
                Err(damaged(format!("a column has {scale} decimals")))
            }
            meaning => Ok(Self { reader, meaning, batch: Batch::default() }),
        }
    }

    /// Reads the values and levels of so many `rows`, and returns how many there were.
    pub fn read(
        &mut self,
        rows: usize,
        definitions: &mut Vec<i16>,
        repetitions: &mut Vec<i16>,
    ) -> Result<usize> {
        macro_rules! read {
            ($($variant:ident => $list:ident),*) => {
                match &mut self.reader {
                    $(ColumnReader::$variant(reader) => {
                        let list = &mut self.batch.$list;
                        list.clear();
                        reader.read_records(rows, Some(definitions), Some(repetitions), list)
                    })*
                }
            };
        }
        let counts = read!(
            BoolColumnReader => truths, Int32ColumnReader => narrow, Int64ColumnReader => wide,
            Int96ColumnReader => moments, FloatColumnReader => floats,
            DoubleColumnReader => doubles, ByteArrayColumnReader => bytes,
            FixedLenByteArrayColumnReader => fixed
        );
        counts.map(|(rows, ..)| rows).map_err(failed)
    }

    /// Appends the value at `index` in the batch.
    #[inline]
    pub fn write(&self, index: usize, out: &mut String) -> Option<Spelling> {
        let Self { reader, meaning, batch } = self;
        Some(match reader {
            ColumnReader::BoolColumnReader(_) => {
                out.push_str(if *batch.truths.get(index)? { "true" } else { "false" });
                Spelling::Bare
            }
            ColumnReader::Int32ColumnReader(_) => {
                let value = *batch.narrow.get(index)?;
                meaning.integer(value.into(), value.cast_unsigned().into(), out)
            }
            ColumnReader::Int64ColumnReader(_) => {
                let value = *batch.wide.get(index)?;
                meaning.integer(value, value.cast_unsigned(), out)
            }
            ColumnReader::Int96ColumnReader(_) => {
                let &[low, high, day] = batch.moments.get(index)?.data() else { return None };
                let nanos = (u64::from(high) << 32 | u64::from(low)).cast_signed();
                let day = i64::from(day.cast_signed()) + nanos.div_euclid(NANOS_PER_DAY);
                let (day, nanos) = (day - UNIX_EPOCH_JULIAN, nanos.rem_euclid(NANOS_PER_DAY));
                if !text::moment(out, day, nanos) {
                    text::integer(out, i128::from(day) * i128::from(NANOS_PER_DAY) + nanos as i128);
                }
                Spelling::Simple
            }
            ColumnReader::FloatColumnReader(_) => {
                let value = *batch.floats.get(index)?;
                float(value, value.is_finite(), out)
            }
            ColumnReader::DoubleColumnReader(_) => {
                let value = *batch.doubles.get(index)?;
                float(value, value.is_finite(), out)
            }
            ColumnReader::ByteArrayColumnReader(_) => {
                meaning.bytes(batch.bytes.get(index)?.data(), out)
            }
            ColumnReader::FixedLenByteArrayColumnReader(_) => {
                meaning.bytes(batch.fixed.get(index)?.data(), out)
            }
        })
    }
}
