//! What a column holds, judged from samples of its cells.

use super::{DateGuess, DateOrder, Decimal, Number, parse_date};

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
    /// Anything else.
    Text,
}

impl Kind {
    /// The kind of more than half of the samples that are not [missing](is_missing).
    ///
    /// `fallback` settles numbers such as `1,234`; see [`Decimal::usual_with`].
    pub fn detect(samples: &[impl AsRef<str>], fallback: Decimal) -> Self {
        let values: Vec<&str> =
            samples.iter().map(AsRef::as_ref).filter(|text| !is_missing(text)).collect();
        if values.is_empty() {
            let is_blank = samples.iter().all(|text| text.as_ref().trim().is_empty());
            return if is_blank { Self::Empty } else { Self::Text };
        }
        let most = |is: &dyn Fn(&str) -> bool| {
            values.iter().filter(|text| is(text)).count() * 2 > values.len()
        };
        let decimal = Decimal::detect(&values, fallback);
        if most(&|text| Number::parse(text, decimal).is_some()) {
            return Self::Number(decimal);
        }
        if !most(&|text| {
            parse_date(text, DateOrder::Dmy).or_else(|| parse_date(text, DateOrder::Mdy)).is_some()
        }) {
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
