//! What a person should know about the result of a sort or a comparison.

use crate::table::model::State;
use crate::table::support::Result;
use crate::table::value::{Collation, Cycle, Scale, unit_of};

/// Something that may make a result other than was meant. Rows are positions before the sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// Cells that are not blank could not be read.
    Unreadable(Unreadable),
    /// Amounts in these two units, and perhaps others, were compared by their numbers alone.
    MixedUnits(String, String),
    /// Cells such as this were read as month and year, and could be month and day.
    YearOrDay(String),
    /// The column was taken for text, which puts the first of these numbers before the second.
    NumbersAsText(String, String),
    /// A row that does not look like data was sorted with the data.
    Stray(super::Stray),
    /// This many cells could not be computed and were left empty, and why the first could not.
    Emptied(usize, String),
    /// An expression read a column in a way that may surprise, in these words.
    Reading(String),
}

/// The cells of a column that are neither blank nor of its kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    /// The column's name in quotes, or its `#` form.
    pub column: String,
    /// What they were read as.
    pub scale: Scale,
    /// How many there are.
    pub count: usize,
    /// The position of the first.
    pub row: usize,
    /// The start of its text.
    pub text: String,
}

impl Unreadable {
    pub(in crate::table) fn new(
        state: &State,
        column: usize,
        scale: Scale,
        count: usize,
        row: usize,
    ) -> Result<Self> {
        let text = match state.order.id(row) {
            Some(id) => shortened(&state.row(id)?.cell(column)),
            None => String::new(),
        };
        Ok(Self { column: state.label(column), scale, count, row, text })
    }
}

/// A cell for a message: on one line, and cut short if it is long.
pub fn shortened(text: &str) -> String {
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(40).collect();
    if chars.next().is_some() { start + "…" } else { start }
}

/// The doubt that samples of the cells leave about reading them on `scale`.
pub fn doubt(samples: &[&str], scale: Scale) -> Option<Remark> {
    let mut readable = samples.iter().map(|text| text.trim()).filter(|it| scale.read(it).is_some());
    match scale {
        Scale::Number(_) => {
            let mut units = readable.filter_map(unit_of);
            let first = units.next()?;
            let other = units.find(|unit| !unit.eq_ignore_ascii_case(first))?;
            Some(Remark::MixedUnits(first.to_owned(), other.to_owned()))
        }
        // Spreadsheets write `Feb-24` for a month, but `Feb 24` is anybody's.
        Scale::Date(_) => {
            let could_be_day = |text: &str| match text.split_once('/') {
                Some((_, day)) => day.len() == 2 && ("01"..="31").contains(&day),
                None => text.contains(' ') && Cycle::Day.parse(text).is_some(),
            };
            let first = readable.next().filter(|text| could_be_day(text))?;
            readable.all(could_be_day).then(|| Remark::YearOrDay(first.to_owned()))
        }
        Scale::Alphabet => {
            let mut amounts: Vec<_> = readable.filter(|text| looks_like_amount(text)).collect();
            if amounts.len() * 4 < samples.len() {
                return None;
            }
            let collation = Collation::root();
            amounts.sort_by_cached_key(|text| collation.key(text));
            let is_reversed =
                |pair: &&[&str]| collation.natural_key(pair[0]) > collation.natural_key(pair[1]);
            let pair = amounts.windows(2).find(is_reversed)?;
            Some(Remark::NumbersAsText(pair[0].to_owned(), pair[1].to_owned()))
        }
        _ => None,
    }
}

/// Whether a cell is digits with at most one word after them: `9 kg`, `$15M`, `1.10.2`.
fn looks_like_amount(text: &str) -> bool {
    let (digits, word) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    text.len() <= 24
        && digits.contains(|c: char| c.is_ascii_digit())
        && !word.contains(|c: char| c.is_ascii_digit() || c == ' ')
}
