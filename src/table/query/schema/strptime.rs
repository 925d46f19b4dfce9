//! Dates and times by a pattern, read as strictly as Python's `strptime` reads them.

use chrono::format::{Item, Parsed, StrftimeItems};
use chrono::{NaiveDate, NaiveDateTime};
use regex::Regex;

/// A format such as `%d.%m.%Y`.
#[derive(Clone, Debug)]
pub struct Strptime {
    /// What the text must look like. chrono alone would take `24` for a year of four digits.
    shape: Regex,
    /// The format without `%f`, which to chrono is a count of nanoseconds and no fraction.
    items: Vec<Item<'static>>,
}

impl Strptime {
    /// Prepares a format, if it has directives and all of them are known.
    pub fn new(format: &str) -> Option<Self> {
        let format = Some(format.trim_start_matches("fmt:")).filter(|it| it.contains('%'))?;
        let (mut shape, mut rest) = ("(?i)^".to_owned(), String::new());
        let mut chars = format.chars();
        while let Some(c) = chars.next() {
            if c != '%' {
                rest.push(c);
                if !c.is_whitespace() {
                    shape += &regex::escape(c.encode_utf8(&mut [0; 4]));
                } else if !shape.ends_with(r"\s+") {
                    shape += r"\s+";
                }
                continue;
            }
            let directive = chars.next()?;
            shape += match directive {
                'Y' | 'G' => "[0-9]{4}",
                'y' => "[0-9]{2}",
                'd' => " ?[0-9]{1,2}",
                'm' | 'H' | 'I' | 'M' | 'S' => "[0-9]{1,2}",
                'j' => "[0-9]{1,3}",
                'f' => "([0-9]{1,6})",
                'a' | 'b' => "[a-z]{3}",
                'A' | 'B' => "(?:may|[a-z]{4,9})",
                'z' => "(?:Z|[+-][0-9]{2}:?[0-9]{2})",
                '%' => "%",
                // chrono's own, such as `%-d`, are left to it.
                '-' | '_' | '0' | '.' | ':' | '#' => {
                    rest.extend(['%', directive, chars.next()?]);
                    shape += ".*?";
                    continue;
                }
                _ => ".+?",
            };
            match directive {
                'f' => {}
                'z' => rest += "%#z",
                _ => rest.extend(['%', directive]),
            }
        }
        let items = StrftimeItems::new(&rest).parse_to_owned().ok()?;
        Some(Self { shape: Regex::new(&(shape + "$")).ok()?, items })
    }

    /// The date and time as written, and their offset from UTC in seconds.
    pub fn read(&self, text: &str) -> Option<(NaiveDateTime, i32)> {
        let fraction = match self.shape.captures_len() {
            1 => self.shape.is_match(text).then_some(0..0)?,
            _ => self.shape.captures(text)?.get(1)?.range(),
        };
        let mut parsed = Parsed::new();
        let rest = [&text[..fraction.start], &text[fraction.end..]].concat();
        chrono::format::parse(&mut parsed, &rest, self.items.iter()).ok()?;
        // Parts that the pattern leaves out take Python's defaults. A setter refuses to overwrite.
        if !fraction.is_empty() {
            parsed.set_nanosecond(format!("{:0<9}", &text[fraction]).parse().ok()?).ok()?;
            let _ = parsed.set_second(0);
        }
        let _ = match (parsed.year(), parsed.year_mod_100()) {
            (None, Some(year)) => parsed.set_year_div_100(if year < 69 { 20 } else { 19 }),
            (None, None) => parsed.set_year(1900),
            _ => Ok(()),
        };
        if parsed.ordinal().is_none() {
            let _ = (parsed.set_month(1), parsed.set_day(1));
        }
        let _ = (parsed.set_ampm(false), parsed.set_hour12(12), parsed.set_minute(0));
        let date: NaiveDate = parsed.to_naive_date().ok()?;
        Some((date.and_time(parsed.to_naive_time().ok()?), parsed.offset().unwrap_or(0)))
    }
}
