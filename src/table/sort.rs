//! Sorting rows by one column: stable, with empty and unreadable cells last in both directions.

mod parallel;
mod texts;

use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(super) use parallel::sort_cancellably;
pub(super) use texts::{Texts, fold_case};

use super::order::Order;
use super::snapshot::State;
use super::value::{DateGuess, DateOrder, Decimal, Kind, Number, natural_cmp, parse_date};
use super::watch::Stage;
use super::{Error, Result, RowSet, Watch};

/// The ids that one thread handles between two looks at the cancel flag.
const IDS_PER_TASK: usize = 1 << 16;

/// The direction of a sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortOrder {
    /// Lowest first.
    #[default]
    Ascending,
    /// Highest first.
    Descending,
}

/// How a sort reads the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SortAs {
    /// As numbers or dates if most of the cells are, else as text.
    #[default]
    Auto,
    /// Letter by letter, in any case.
    Text,
    /// As text, but with runs of digits by value.
    Natural,
    /// As numbers, with the decimal mark that the column uses.
    Number,
    /// As dates, in the order that the column uses.
    Date,
    /// As dates with the day first.
    Dmy,
    /// As dates with the month first.
    Mdy,
}

/// A [`SortAs`] with nothing left to detect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Reading {
    Text,
    Natural,
    PointNumber,
    CommaNumber,
    Ymd,
    Dmy,
    Mdy,
}

impl Reading {
    fn detect(
        state: &State,
        column: usize,
        texts: &Texts,
        read_as: SortAs,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let usual = Decimal::usual_with(state.base.dialect.delimiter);
        let number =
            |decimal| if decimal == Decimal::Comma { Self::CommaNumber } else { Self::PointNumber };
        let date = || match texts.date_order(watch)? {
            DateGuess::Certain(DateOrder::Dmy) => Ok(Self::Dmy),
            DateGuess::Certain(DateOrder::Mdy) => Ok(Self::Mdy),
            DateGuess::Certain(DateOrder::Ymd) | DateGuess::NoDates => Ok(Self::Ymd),
            DateGuess::Ambiguous { example } => {
                Err(Error::AmbiguousDates { name: state.label(column), example })
            }
        };
        Ok(match read_as {
            SortAs::Auto => match Kind::detect(&texts.samples(), usual) {
                Kind::Date(_) | Kind::AmbiguousDate { .. } => date()?,
                Kind::Number(decimal) => number(decimal),
                Kind::Text | Kind::Empty => Self::Text,
            },
            SortAs::Text => Self::Text,
            SortAs::Natural => Self::Natural,
            SortAs::Number => number(Decimal::detect(&texts.samples(), usual)),
            SortAs::Date => date()?,
            SortAs::Dmy => Self::Dmy,
            SortAs::Mdy => Self::Mdy,
        })
    }
}

/// The sorted order and the number of rows that it moves, or `None` if it moves none.
/// `reading` is detected and filled in unless it is given.
pub(super) fn sorted(
    state: &State,
    column: usize,
    order: SortOrder,
    read_as: SortAs,
    reading: &mut Option<Reading>,
    watch: &dyn Watch,
) -> Result<Option<(Order, usize)>> {
    let mut texts = Texts::of(state, column, &Stage { watch, number: 0, of: 2 })?;
    let reading = match *reading {
        Some(given) => given,
        None => *reading.insert(Reading::detect(state, column, &texts, read_as, watch)?),
    };
    let sorter = Sorter::new(state, order, watch)?;
    let numbers = |decimal| {
        let packed = |text: &str| {
            Number::parse(text, decimal).map(|number| number.packed().ok_or(TooLong)).transpose()
        };
        match sorter.sort_packed(&texts, packed)? {
            Some(positions) => Ok(positions),
            None => sorter.sort(&texts, |text| Number::parse(text, decimal), Ord::cmp),
        }
    };
    let dates = |order| sorter.sort(&texts, |text| parse_date(text, order), Ord::cmp);
    let is_filled = |text: &&str| !text.trim_start().is_empty();
    let positions = match reading {
        Reading::PointNumber => numbers(Decimal::Point),
        Reading::CommaNumber => numbers(Decimal::Comma),
        Reading::Ymd => dates(DateOrder::Ymd),
        Reading::Dmy => dates(DateOrder::Dmy),
        Reading::Mdy => dates(DateOrder::Mdy),
        Reading::Natural => {
            sorter.sort(&texts, |text| Some(text).filter(is_filled), |a, b| natural_cmp(a, b))
        }
        Reading::Text => {
            texts.fold_case(watch)?;
            sorter.sort(
                &texts,
                |text| Some(text).filter(is_filled).map(|text| (prefix(text), text)),
                Ord::cmp,
            )
        }
    }?;
    watch.check()?;
    drop(texts);
    sorter.order(positions)
}

/// The first bytes as a number, which settles most comparisons without fetching the text.
fn prefix(text: &str) -> u64 {
    let (mut bytes, len) = ([0; 8], text.len().min(8));
    bytes[..len].copy_from_slice(&text.as_bytes()[..len]);
    u64::from_be_bytes(bytes)
}

/// A key that does not fit in 92 bits.
struct TooLong;

struct Sorter<'a> {
    state: &'a State,
    order: SortOrder,
    /// Each row's position, in order of id, as [`Texts`] has them.
    positions: Vec<u32>,
    watch: &'a dyn Watch,
}

impl<'a> Sorter<'a> {
    fn new(state: &'a State, order: SortOrder, watch: &'a dyn Watch) -> Result<Self> {
        let (members, len) = (state.members.of(&state.order), state.order.len());
        let mut positions = vec![0; len];
        for start in (0..len).step_by(IDS_PER_TASK) {
            watch.check()?;
            let ids = state.order.ids(&RowSet::range(start..len.min(start + IDS_PER_TASK)));
            for (position, id) in (start..).zip(ids) {
                positions[members.rank(id as usize)] = position as u32;
            }
        }
        Ok(Self { state, order, positions, watch })
    }

    /// Makes an item of each text and its row's position, on all cores.
    fn items<'t, T: Clone + Default + Send>(
        &self,
        texts: &'t Texts,
        item: impl Fn(&'t str, u32) -> T + Sync,
    ) -> Result<Vec<T>> {
        let mut items = Vec::with_capacity(self.positions.len());
        for shares in texts.shares.chunks(64) {
            let mut done = items.len();
            items
                .resize(done + shares.iter().map(|share| share.len()).sum::<usize>(), T::default());
            let (mut rest, mut tasks) = (&mut items[done..], Vec::new());
            for share in shares {
                let slots;
                (slots, rest) = rest.split_at_mut(share.len());
                tasks.push((share, slots, &self.positions[done..]));
                done += share.len();
            }
            tasks.into_par_iter().try_for_each(|(share, slots, positions)| {
                for ((slot, text), &position) in slots.iter_mut().zip(share.iter()).zip(positions) {
                    *slot = item(text, position);
                }
                self.watch.check()
            })?;
        }
        Ok(items)
    }

    /// Like [`Sorter::sort`] with key and position in one integer, unless a key is too long.
    fn sort_packed(
        &self,
        texts: &Texts,
        key: impl Fn(&str) -> Result<Option<u128>, TooLong> + Sync,
    ) -> Result<Option<Vec<u32>>> {
        const LAST: u128 = 1 << 92;
        let flip = if self.order == SortOrder::Descending { LAST - 1 } else { 0 };
        let fits = AtomicBool::new(true);
        let mut items = self.items(texts, |text, position| {
            let key = key(text).unwrap_or_else(|TooLong| {
                fits.store(false, Relaxed);
                None
            });
            key.map_or(LAST, |key| key ^ flip) << 32 | u128::from(position)
        })?;
        if !fits.into_inner() {
            return Ok(None);
        }
        sort_cancellably(&mut items, Ord::cmp, &Stage { watch: self.watch, number: 1, of: 2 })?;
        self.positions_of(&items, |&item| item as u32).map(Some)
    }

    /// The rows' present positions, in sorted order. Rows with no key come last.
    fn sort<'t, K: Copy + Send + Sync>(
        &self,
        texts: &'t Texts,
        key: impl Fn(&'t str) -> Option<K> + Sync,
        compare: impl Fn(&K, &K) -> Ordering + Sync,
    ) -> Result<Vec<u32>> {
        let mut items = self.items(texts, |text, position| (key(text), position))?;
        let descending = self.order == SortOrder::Descending;
        let compare = |a: &(Option<K>, u32), b: &(Option<K>, u32)| {
            let by_key = match (&a.0, &b.0) {
                (Some(a), Some(b)) if descending => compare(b, a),
                (Some(a), Some(b)) => compare(a, b),
                (a, b) => a.is_none().cmp(&b.is_none()),
            };
            by_key.then(a.1.cmp(&b.1))
        };
        sort_cancellably(&mut items, compare, &Stage { watch: self.watch, number: 1, of: 2 })?;
        self.positions_of(&items, |item| item.1)
    }

    fn positions_of<T: Sync>(
        &self,
        items: &[T],
        position: impl Fn(&T) -> u32 + Sync,
    ) -> Result<Vec<u32>> {
        let mut positions = vec![0; items.len()];
        let tasks = positions.par_chunks_mut(IDS_PER_TASK).zip(items.par_chunks(IDS_PER_TASK));
        tasks.try_for_each(|(slots, items)| {
            slots.iter_mut().zip(items).for_each(|(slot, item)| *slot = position(item));
            self.watch.check()
        })?;
        Ok(positions)
    }

    fn order(self, mut sorted: Vec<u32>) -> Result<Option<(Order, usize)>> {
        let Self { state, positions: mut ids, watch, .. } = self;
        watch.check()?;
        let moved = sorted.iter().zip(0..).filter(|&(&from, to)| from != to).count();
        if moved == 0 {
            return Ok(None);
        }
        ids.par_chunks_mut(IDS_PER_TASK).enumerate().try_for_each(|(number, chunk)| {
            let start = number * IDS_PER_TASK;
            chunk.copy_from_slice(&state.order.ids(&RowSet::range(start..start + chunk.len())));
            watch.check()
        })?;
        sorted.par_chunks_mut(IDS_PER_TASK).try_for_each(|chunk| {
            chunk.iter_mut().for_each(|position| *position = ids[*position as usize]);
            watch.check()
        })?;
        Ok(Some((Order::list(sorted), moved)))
    }
}
