//! What a column holds, judged from samples of its cells.

use super::{Cycle, DateGuess, DateOrder, Decimal, Number, parse_date_or_period};

/// What most cells of a column are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No cell has a value.
    Empty,
    /// Numbers with this decimal mark.
    Number(Decimal),
    /// Dates or date-times in this order.
    Date(DateOrder),
    /// Dates whose day and month could be either way round.
    AmbiguousDate {
        /// A cell that shows the doubt.
        example: String,
    },
    /// Times of day, or days or months with no year.
    Cycle(Cycle),
    /// Anything else.
    Text,
}

impl Kind {
    /// The kind of at least half of the samples that are not [missing](is_missing).
    ///
    /// `fallback` settles numbers such as `1,234`; see [`Decimal::usual_with`].
    pub fn detect(samples: &[impl AsRef<str>], fallback: Decimal) -> Self {
        let values: Vec<&str> =
            samples.iter().map(AsRef::as_ref).filter(|text| !is_missing(text)).collect();
        if values.is_empty() {
            let is_blank = samples.iter().all(|text| text.as_ref().trim().is_empty());
            return if is_blank { Self::Empty } else { Self::Text };
        }
        let count = |is: &dyn Fn(&str) -> bool| values.iter().filter(|text| is(text)).count();
        // `9.2012` and `1.2013` are numbers too, but hardly a whole column of them.
        let month = |text: &str| {
            let (month, _) = text.split_once('.').filter(|(_, year)| year.len() == 4)?;
            parse_date_or_period(text, DateOrder::Ymd).and(month.parse::<u8>().ok())
        };
        if values.iter().all(|text| month(text).is_some())
            && values.iter().any(|text| month(text) != month(values[0]))
        {
            return Self::Date(DateOrder::Ymd);
        }
        let decimal = Decimal::detect(&values, fallback);
        if count(&|text| Number::parse(text, decimal).is_some()) * 2 >= values.len() {
            return Self::Number(decimal);
        }
        let dates = count(&|text| {
            [DateOrder::Dmy, DateOrder::Mdy]
                .iter()
                .any(|it| parse_date_or_period(text, *it).is_some())
        });
        // April and Jan are people too, so names must fill more of the column.
        for (cycle, quarters) in
            [(Cycle::Time, 2), (Cycle::Day, 2), (Cycle::Month, 3), (Cycle::Weekday, 3)]
        {
            let found = count(&|text| cycle.parse(text).is_some());
            if found > dates && found * 4 >= values.len() * quarters {
                // Beside `1:02:03`, `59:30` is under an hour.
                let has = |colons, least| {
                    let first = |text: &str| text.trim().split(':').next()?.parse::<u32>().ok();
                    values
                        .iter()
                        .any(|it| it.matches(':').count() == colons && first(it) >= Some(least))
                };
                let is_stopwatch = cycle == Cycle::Time && has(1, 25) && has(2, 0);
                return Self::Cycle(if is_stopwatch { Cycle::Stopwatch } else { cycle });
            }
        }
        if dates * 2 < values.len() {
            return Self::Text;
        }
        match DateOrder::detect(&values) {
            DateGuess::NoDates => Self::Text,
            DateGuess::Certain(order) => Self::Date(order),
            DateGuess::Ambiguous { example } => Self::AmbiguousDate { example },
        }
    }
}

/// Whether a cell is blank or one of the usual ways to write "no value", such as `NA` and `null`.
pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 14] =
        ["", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nil", "\\N", "-", "–", "?", "."];
    let text = text.trim();
    text.len() <= 4 && MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// Whether a cell is digits that start with a needless zero, as codes such as `00420` do.
pub fn has_leading_zero(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}
