//! Which columns can be exported as numbers, dates or truth values without changing a cell.
//!
//! The test is the trip itself: a cell survives if its stored value reads back as the same text.

use chrono::{Datelike, NaiveDate};

use super::{Excerpt, Format};
use crate::table::read::import::text::{self, UNIX_EPOCH_DAY};
use crate::table::support::{Result, Watch};

/// The days from 1970 that a workbook holds, after the leap day that it invents for 1900.
const SHEET_DAYS: std::ops::Range<i64> = -25_508..2_932_897;
/// The most digits of a decimal in 64 bits.
pub const DECIMAL_DIGITS: usize = 18;
pub const MICROS_PER_DAY: i64 = 86_400_000_000;

/// What a column's cells are stored as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stored {
    Text,
    Integer,
    Float,
    /// With so many decimals.
    Decimal(usize),
    Date,
    Moment,
    UtcMoment,
    Truth,
}

/// A stored value. Dates are days from 1970, and moments are microseconds.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Whole(i64),
    Real(f64),
}

impl Value {
    pub fn real(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }
}

impl Stored {
    /// The types that a column starting with `cell` might have, the best first.
    fn candidates(cell: &str, format: Format) -> Vec<Self> {
        let mut all = vec![Self::Integer, Self::Float, Self::Date, Self::Moment, Self::Truth];
        if format != Format::Xlsx {
            all.push(Self::UtcMoment);
            let decimals = cell.split_once('.').map(|(_, decimals)| decimals.len());
            all.extend(decimals.filter(|it| (1..=DECIMAL_DIGITS).contains(it)).map(Self::Decimal));
        }
        all
    }

    pub fn parse(self, cell: &str) -> Option<Value> {
        let days = |text: &str| {
            let part = |span: std::ops::Range<usize>| text.get(span)?.parse::<u32>().ok();
            let date = NaiveDate::from_ymd_opt(part(0..4)? as i32, part(5..7)?, part(8..10)?)?;
            Some(i64::from(date.num_days_from_ce()) - UNIX_EPOCH_DAY).filter(|_| date.year() > 0)
        };
        Some(Value::Whole(match self {
            _ if cell.is_empty() => return None,
            Self::Text => return None,
            Self::Integer => cell.parse().ok()?,
            Self::Float => {
                return cell.parse().ok().filter(|it| f64::is_finite(*it)).map(Value::Real);
            }
            Self::Decimal(_) => {
                let mut digits = cell.chars().filter_map(|it| it.to_digit(10));
                let add = |sum: i64, digit| sum.checked_mul(10)?.checked_add(i64::from(digit));
                let size = digits.try_fold(0, add)?;
                let size = Some(size).filter(|it| *it < 10_i64.pow(DECIMAL_DIGITS as u32))?;
                if cell.starts_with('-') { -size } else { size }
            }
            Self::Date => days(cell)?,
            Self::Moment | Self::UtcMoment => {
                let part = |span: std::ops::Range<usize>| cell.get(span)?.parse::<u8>().ok();
                let minutes = i64::from(part(11..13)?) * 60 + i64::from(part(14..16)?);
                let seconds: f64 = cell.get(17..)?.trim_end_matches('Z').parse().ok()?;
                let micros = (seconds.clamp(0.0, 60.0) * 1e6).round() as i64;
                days(cell)? * MICROS_PER_DAY + minutes * 60_000_000 + micros
            }
            Self::Truth => cell.parse::<bool>().ok()?.into(),
        }))
    }

    fn keeps(self, cell: &str, format: Format, back: &mut String) -> bool {
        let (Some(value), is_sheet) = (self.parse(cell), format == Format::Xlsx) else {
            return false;
        };
        let fits = |days| !is_sheet || SHEET_DAYS.contains(&days);
        back.clear();
        match (self, value) {
            // Rounding would hide that a long number is stored as another.
            (Self::Integer | Self::Float, _) if is_sheet && value.real().abs() >= 1e15 => {}
            (Self::Integer | Self::Float, _) if is_sheet => text::sheet_number(back, value.real()),
            (_, Value::Real(value)) => text::float(back, value),
            (Self::Decimal(scale), Value::Whole(value)) => {
                back.extend((value < 0).then_some('-'));
                text::with_point(back, itoa::Buffer::new().format(value.abs()), scale as i32);
            }
            (Self::Date, Value::Whole(days)) => _ = fits(days) && text::date(back, days),
            (Self::Moment | Self::UtcMoment, Value::Whole(micros)) => {
                let (days, micros) =
                    (micros.div_euclid(MICROS_PER_DAY), micros.rem_euclid(MICROS_PER_DAY));
                if fits(days) && (!is_sheet || micros % 1000 == 0) {
                    text::moment(back, days, micros * 1000);
                    back.extend((self == Self::UtcMoment).then_some('Z'));
                }
            }
            (Self::Truth, _) => return true,
            (_, Value::Whole(value)) => text::integer(back, value),
        }
        back == cell
    }
}

/// What the cells of a column that have been seen allow.
#[derive(Clone, Default)]
struct Evidence {
    /// `None` while they have all been empty.
    types: Option<Vec<Stored>>,
    has_words: bool,
    /// A cell that ruled out the last type.
    obstacle: Option<String>,
}

/// How each exported column is stored.
pub struct Typing {
    pub(super) columns: Vec<Stored>,
    /// Names the columns of numbers that stay text.
    pub notice: Option<String>,
}

impl Excerpt<'_> {
    /// Every column as text.
    pub fn untyped(&self) -> Typing {
        Typing { columns: vec![Stored::Text; self.columns.len()], notice: None }
    }

    /// A type for each column whose every cell comes back from `format` as it is.
    pub fn typed(&self, format: Format, watch: &dyn Watch) -> Result<Typing> {
        self.table.check_columns(self.columns)?;
        let count = self.columns.len();
        type Share = (Vec<Evidence>, String);
        let shares = self.table.fold(self.rows, watch, |(seen, back): &mut Share, row| {
            seen.resize(count, Evidence::default());
            for (seen, column) in seen.iter_mut().zip(self.columns) {
                let cell = row.cell(*column);
                if cell.is_empty() {
                    continue;
                }
                seen.has_words = seen.has_words || cell.parse::<f64>().is_err();
                let types = seen.types.get_or_insert_with(|| Stored::candidates(&cell, format));
                types.retain(|stored| stored.keeps(&cell, format, back));
                if types.is_empty() && !seen.has_words {
                    seen.obstacle.get_or_insert_with(|| cell.chars().take(40).collect());
                }
            }
            Ok(())
        })?;
        let (mut columns, mut kept) = (Vec::new(), Vec::new());
        for (index, column) in self.columns.iter().enumerate() {
            let seen = || shares.iter().filter_map(|(seen, _)| seen.get(index));
            let lists = || seen().filter_map(|seen| seen.types.as_ref());
            let mut first = lists().next().into_iter().flatten();
            let common = first.find(|stored| lists().all(|list| list.contains(stored)));
            columns.push(common.copied().unwrap_or(Stored::Text));
            if common.is_none() && lists().next().is_some() && !seen().any(|it| it.has_words) {
                let obstacle = seen().find_map(|seen| seen.obstacle.as_ref());
                let example = obstacle.map(|cell| format!(" ({cell})")).unwrap_or_default();
                kept.push(format!("{}{example}", self.table.0.label(*column)));
            }
        }
        let notice = (!kept.is_empty()).then(|| {
            let more = if kept.len() > 10 { " and more" } else { "" };
            let names = kept[..kept.len().min(10)].join(", ");
            format!("These columns stay text, since as numbers a cell would change: {names}{more}")
        });
        Ok(Typing { columns, notice })
    }
}
