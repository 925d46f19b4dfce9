//! Finding the [`Scale`] that a column is read on.

use super::Texts;
use crate::table::model::{SortAs, State, Table};
use crate::table::support::{Error, Result, Watch};
use crate::table::value::{Cycle, DateGuess, DateOrder, Decimal, Kind, Scale};

impl Table {
    /// How a sort of the whole table reads `column`. It can fail with [`Error::AmbiguousDates`].
    pub fn scale(&self, column: usize, read_as: SortAs, watch: &dyn Watch) -> Result<Scale> {
        self.check_columns(&[column])?;
        detect(&self.0, column, &Texts::of(&self.0, column, watch)?, read_as, watch)
    }
}

/// The scale for `texts`, which are cells of `column`.
pub fn detect(
    state: &State,
    column: usize,
    texts: &Texts,
    read_as: SortAs,
    watch: &dyn Watch,
) -> Result<Scale> {
    of_samples(state, column, &texts.samples(), read_as, || texts.date_order(watch))
}

/// The scale for `samples` of `column`. `date_order` is asked only if they are read as dates.
pub fn of_samples(
    state: &State,
    column: usize,
    samples: &[&str],
    read_as: SortAs,
    date_order: impl FnOnce() -> Result<DateGuess>,
) -> Result<Scale> {
    let usual = Decimal::usual_with(state.base.dialect.delimiter);
    let date = || match date_order()? {
        DateGuess::Certain(order) => Ok(Scale::Date(order)),
        DateGuess::NoDates => Ok(Scale::Date(DateOrder::Ymd)),
        DateGuess::Ambiguous { example } => {
            Err(Error::AmbiguousDates { name: state.label(column), example })
        }
    };
    // `Jan 15` is a month of 2015, unless the order of day and month is given.
    let ordered = |order| {
        let days = samples.iter().filter(|text| Cycle::Day.parse(text).is_some()).count();
        if days * 2 > samples.len() { Scale::Cycle(Cycle::Day) } else { Scale::Date(order) }
    };
    Ok(match read_as {
        SortAs::Auto | SortAs::Date => match Kind::detect(samples, usual) {
            Kind::Cycle(cycle) => Scale::Cycle(cycle),
            Kind::Number(decimal) if read_as == SortAs::Auto => Scale::Number(decimal),
            Kind::Text | Kind::Empty if read_as == SortAs::Auto => Scale::Alphabet,
            _ => date()?,
        },
        SortAs::Text => Scale::Bytes,
        SortAs::Natural => Scale::Natural,
        SortAs::Number => Scale::Number(Decimal::detect(samples, usual)),
        SortAs::Dmy => ordered(DateOrder::Dmy),
        SortAs::Mdy => ordered(DateOrder::Mdy),
    })
}
