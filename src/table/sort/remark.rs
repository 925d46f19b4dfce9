//! What a person should know about the result of a sort or a comparison.

use super::Texts;
use crate::table::Result;
use crate::table::snapshot::State;
use crate::table::value::{Cycle, Scale, unit_of};

/// Something that may make a result other than was meant. Rows are positions before the sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// Cells that are not blank could not be read.
    Unreadable(Unreadable),
    /// Amounts in these two units, and perhaps others, were compared by their numbers alone.
    MixedUnits(String, String),
    /// Cells such as this were read as month and year, and could be month and day.
    YearOrDay(String),
    /// A row that does not look like data was sorted with the data.
    Stray(super::Stray),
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
pub fn doubt(texts: &Texts, scale: Scale) -> Option<Remark> {
    let samples = texts.samples();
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
            let could_be_day = |text: &str| text.contains(' ') && Cycle::Day.parse(text).is_some();
            let first = readable.next().filter(|text| could_be_day(text))?;
            readable.all(could_be_day).then(|| Remark::YearOrDay(first.to_owned()))
        }
        _ => None,
    }
}
