//! What a number format makes of a stored number: a date, a time, or digits padded with zeros.

use std::collections::HashMap;

use super::super::text::{self, NANOS_PER_DAY};
use super::Losses;

const MILLIS_PER_DAY: i64 = 86_400_000;
/// The serial number of the first day of 1970, in the system of 1900.
const UNIX_EPOCH_SERIAL: i64 = 25_569;
/// The serial numbers of the years 1 to 9999.
const SERIALS: std::ops::Range<f64> = -693_593.0..2_958_466.0;
/// Longer padding is taken for a mistake.
const MOST_ZEROS: usize = 255;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Plain,
    /// At least so many digits before the point.
    Padded(u8),
    Date,
    Time,
    Moment,
    /// Hours that go on past 24.
    Elapsed,
}

impl Style {
    pub fn padded(digits: usize) -> Self {
        if (2..=MOST_ZEROS).contains(&digits) { Self::Padded(digits as u8) } else { Self::Plain }
    }

    /// Of the formats that Excel knows by number.
    fn built_in(id: usize) -> Self {
        match id {
            14..=17 | 27..=31 | 36 | 50..=58 | 71..=74 | 81 => Self::Date,
            18..=21 | 32..=35 | 45 | 47 | 75 | 76 | 78 | 80 => Self::Time,
            22 | 77 => Self::Moment,
            46 | 79 => Self::Elapsed,
            _ => Self::Plain,
        }
    }

    /// Of a format such as `yyyy-mm-dd` or `00000`.
    pub fn of_code(code: &str) -> Self {
        // The placeholders of each section, without its literal text.
        let (mut sections, mut marks) = (Vec::new(), String::new());
        let code = code.to_ascii_lowercase().replace("general", "#");
        let mut characters = code.chars();
        while let Some(character) = characters.next() {
            match character {
                '"' => drop(characters.find(|it| *it == '"')),
                '\\' | '_' | '*' => drop(characters.next()),
                '[' => {
                    let inside: String = characters.by_ref().take_while(|it| *it != ']').collect();
                    let is_all = |unit| !inside.is_empty() && inside.chars().all(|it| it == unit);
                    if ['h', 'm', 's'].into_iter().any(is_all) {
                        return Self::Elapsed;
                    }
                }
                ';' => sections.push(std::mem::take(&mut marks)),
                _ => marks.push(character),
            }
        }
        sections.push(marks);
        let first = sections[0].replace("am/pm", "h").replace("a/p", "h");
        let has_time = first.contains(['h', 's']);
        let has_date = first.contains(['y', 'd']) || (first.contains('m') && !has_time);
        // `0.0 m` is a length, though a spreadsheet would have put the unit in quotes.
        let is_number =
            first.contains(['#', '?']) || first.starts_with('0') || first.contains("0.0");
        match (has_date, has_time) {
            (true, true) if !is_number => Self::Moment,
            (true, false) if !is_number => Self::Date,
            (false, true) if !is_number => Self::Time,
            _ if first.contains(['%', 'e', '/', ',']) => Self::Plain,
            _ => Self::padded(first.split('.').next().unwrap_or_default().matches('0').count()),
        }
    }

    /// Pads the number that starts at `start` in `out`.
    #[inline]
    pub fn pad(self, out: &mut String, start: usize) {
        if let Self::Padded(digits) = self {
            let start = start + usize::from(out[start..].starts_with('-'));
            let whole = out[start..].bytes().take_while(u8::is_ascii_digit).count();
            if !out[start..].contains(char::is_alphabetic) {
                (whole..digits.into()).for_each(|_| out.insert(start, '0'));
            }
        }
    }
}

/// A workbook's cell styles.
#[derive(Default)]
pub struct Styles {
    /// The formats that the workbook defines, by their ids.
    pub defined: HashMap<u16, Style>,
    /// The format of each style, by its id.
    pub formats: Vec<u16>,
    /// Whether days count from 1904.
    pub is_1904: bool,
    resolved: Vec<Style>,
}

impl Styles {
    /// Call it once the formats are known.
    pub fn resolve(&mut self) {
        let style = |id| self.defined.get(id).copied().unwrap_or(Style::built_in((*id).into()));
        self.resolved = self.formats.iter().map(style).collect();
    }

    #[inline]
    pub fn get(&self, index: usize) -> Style {
        self.resolved.get(index).copied().unwrap_or_default()
    }

    /// Appends a number that is stored as text. Anything else is kept as it is.
    #[inline]
    pub fn stored(&self, out: &mut String, stored: &str, style: Style, losses: &mut Losses) {
        if matches!(style, Style::Plain | Style::Padded(_)) && text::is_sheet_number(stored) {
            let start = out.len();
            out.push_str(stored);
            return style.pad(out, start);
        }
        match stored.trim().parse::<f64>() {
            Ok(value) if value.is_finite() => self.number(out, value, style, losses),
            _ => out.push_str(stored),
        }
    }

    pub fn number(&self, out: &mut String, value: f64, style: Style, losses: &mut Losses) {
        let start = out.len();
        if matches!(style, Style::Plain | Style::Padded(_)) || !self.serial(out, value, style) {
            text::sheet_number(out, value);
            let is_long = (1e15..1e21).contains(&value.abs());
            losses.rounded += usize::from(is_long && out[start..].parse() != Ok(value));
            style.pad(out, start);
        }
    }

    /// Appends so many days as a date or time, unless there is no such date.
    fn serial(&self, out: &mut String, value: f64, style: Style) -> bool {
        let offset = if self.is_1904 { 1462 } else { 0 };
        if !SERIALS.contains(&(value + offset as f64)) {
            return false;
        }
        // A spreadsheet keeps no time finer than this.
        let millis = (value * MILLIS_PER_DAY as f64).round() as i64;
        let day = millis.div_euclid(MILLIS_PER_DAY);
        let nanos = millis.rem_euclid(MILLIS_PER_DAY) * (NANOS_PER_DAY / MILLIS_PER_DAY);
        // The system of 1900 has no day 0.
        let is_time = day == 0 && (style == Style::Time || !self.is_1904);
        if style == Style::Elapsed || is_time || (style == Style::Time && day < 0) {
            text::time(out, i128::from(millis) * 1_000_000);
            return true;
        }
        match day + offset {
            // It also takes 1900 for a leap year.
            60 if !self.is_1904 => out.push_str("1900-02-29"),
            day @ 1..60 if !self.is_1904 => _ = text::date(out, day + 1 - UNIX_EPOCH_SERIAL),
            day => _ = text::date(out, day - UNIX_EPOCH_SERIAL),
        }
        if style != Style::Date || nanos > 0 {
            out.push('T');
            text::time(out, nanos.into());
        }
        true
    }
}

/// A number in the four bytes that the binary formats use where it fits.
pub fn packed_number(bits: u32) -> f64 {
    let value = match bits & 2 {
        0 => f64::from_bits(u64::from(bits & !3) << 32),
        _ => f64::from(bits.cast_signed() >> 2),
    };
    if bits & 1 == 0 { value } else { value / 100.0 }
}
