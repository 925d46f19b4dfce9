//! Cells of one column, packed together, and what they tell about its dates.

use rayon::prelude::*;

use crate::table::model::{Row, State};
use crate::table::support::{Error, Result, RowSet, Watch};
use crate::table::value::{DateGuess, DateOrder, parse_date};

const SAMPLES: usize = 2000;
const TELLING_DATES: usize = 16;

/// The cells in order of row id.
#[derive(Default)]
pub struct Texts {
    pub shares: Vec<Share>,
}

#[derive(Default)]
pub struct Share {
    text: String,
    ends: Vec<u32>,
    filled: usize,
}

impl Share {
    #[inline]
    fn push(&mut self, cell: &str) -> Result<()> {
        self.text.push_str(cell);
        self.filled += usize::from(!cell.is_empty());
        self.ends.push(end_of(self.text.len())?);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn get(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[at] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Send {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.text[std::mem::replace(&mut start, end as usize)..end as usize])
    }
}

impl Texts {
    pub fn of(state: &State, column: usize, watch: &dyn Watch) -> Result<Self> {
        Self::some_of(state, column, usize::MAX, watch)
    }

    /// The cells of about `most` rows, spread evenly.
    pub fn some_of(state: &State, column: usize, most: usize, watch: &dyn Watch) -> Result<Self> {
        let all = state.members.of(&state.order);
        let ids = match all.len() / most {
            0 | 1 => all.clone(),
            step => (0..most).filter_map(|number| all.nth(number * step)).collect(),
        };
        Self::of_rows(state, column, &ids, watch)
    }

    /// The cells of the rows with these ids.
    pub fn of_rows(state: &State, column: usize, ids: &RowSet, watch: &dyn Watch) -> Result<Self> {
        let add = |share: &mut Share, row: &Row<'_>| share.push(&row.cell(column));
        Ok(Self { shares: state.fold_columns(ids, &[column], watch, add)? })
    }

    /// The cells of some of the rows with these ids. If none of those rows has an empty cell, they are
    /// the [samples](Texts::samples) of all.
    pub fn spread(state: &State, column: usize, ids: &RowSet, watch: &dyn Watch) -> Result<Self> {
        let numbers = (0..ids.len()).step_by(ids.len() / SAMPLES + 1);
        Self::of_rows(state, column, &numbers.filter_map(|at| ids.nth(at)).collect(), watch)
    }

    /// All cells that are not empty.
    pub fn filled(&self) -> Vec<&str> {
        self.shares.iter().flat_map(Share::iter).filter(|text| !text.is_empty()).collect()
    }

    /// Cells that are not empty, spread evenly over the column.
    pub fn samples(&self) -> Vec<&str> {
        let step = self.shares.iter().map(|share| share.filled).sum::<usize>() / SAMPLES + 1;
        let (mut samples, mut skip) = (Vec::new(), 0);
        for share in &self.shares {
            let taken = share.filled.saturating_sub(skip).div_ceil(step);
            if share.filled == share.len() {
                samples.extend((skip..share.len()).step_by(step).map(|at| share.get(at)));
            } else {
                let filled = share.iter().filter(|text| !text.is_empty());
                samples.extend(filled.skip(skip).step_by(step).take(taken));
            }
            skip = skip + taken * step - share.filled;
        }
        samples
    }

    /// The order of day and month.
    pub fn date_order(&self, watch: &dyn Watch) -> Result<DateGuess> {
        let telling = |share: &Share| {
            let mut dates = TellingDates::default();
            share.iter().for_each(|text| dates.add(text));
            watch.check().map(|()| dates)
        };
        date_order(&self.samples(), &mut None, || self.shares.par_iter().map(telling).collect())
    }
}

/// The first of a share's dates that speak for an order of day and month, or against any.
#[derive(Default)]
pub struct TellingDates {
    one_way: Vec<String>,
    either_way: Option<String>,
}

impl TellingDates {
    pub fn add(&mut self, text: &str) {
        if parse_date(text, DateOrder::Ymd).is_some() {
            return;
        }
        match (parse_date(text, DateOrder::Dmy), parse_date(text, DateOrder::Mdy)) {
            (Some(_), Some(_)) if self.either_way.is_none() => self.either_way = Some(text.into()),
            (Some(_), None) | (None, Some(_)) if self.one_way.len() < TELLING_DATES => {
                self.one_way.push(text.into());
            }
            _ => {}
        }
    }
}

/// The order of day and month. If the samples leave it open, any one cell may settle it: `find` is
/// asked for those, unless they are `known` already.
pub fn date_order(
    samples: &[&str],
    known: &mut Option<Vec<TellingDates>>,
    find: impl FnOnce() -> Result<Vec<TellingDates>>,
) -> Result<DateGuess> {
    if let certain @ DateGuess::Certain(DateOrder::Dmy | DateOrder::Mdy) =
        DateOrder::detect(samples)
    {
        return Ok(certain);
    }
    let shares = match known {
        Some(shares) => shares,
        none => none.insert(find()?),
    };
    let telling = shares.iter().flat_map(|dates| dates.one_way.iter().chain(&dates.either_way));
    let all: Vec<_> = samples.iter().copied().chain(telling.map(String::as_str)).collect();
    Ok(DateOrder::detect(&all))
}

/// Where a cell ends in its share.
#[inline]
fn end_of(length: usize) -> Result<u32> {
    u32::try_from(length)
        .map_err(|_| Error::Refused("The column holds too much text to compare".into()))
}
