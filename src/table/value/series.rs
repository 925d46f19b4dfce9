//! Continuing a few cells as a series, written as they are written.

mod calendar;
mod numbers;
#[cfg(test)]
mod tests;

use super::{Cycle, DateOrder, Decimal, parse_date_or_period};

/// Names that come round again. Three letters of one will do.
const NAMES: [&[&str]; 3] = [
    &[
        "January",
        "February",
        "March",
        "April",
        "May",
        "June",
        "July",
        "August",
        "September",
        "October",
        "November",
        "December",
    ],
    &["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"],
    &["Q1", "Q2", "Q3", "Q4"],
];

/// The cell that comes a number of places after the last given one, if there is such a value.
type Series = Box<dyn Fn(i64) -> Option<String>>;

/// The `count` cells that follow `seeds`, or why there are none, to follow "the cells".
///
/// `order` settles whether day or month comes first, and `decimal` is the table's usual mark.
pub fn continue_series(
    seeds: &[String],
    count: usize,
    order: Option<DateOrder>,
    decimal: Decimal,
) -> Result<Vec<String>, &'static str> {
    let trimmed: Vec<&str> = seeds.iter().map(|seed| seed.trim()).collect();
    let is_calendar = |seed: &&str| {
        let orders = [DateOrder::Dmy, DateOrder::Mdy];
        orders.iter().any(|order| parse_date_or_period(seed, *order).is_some())
            || [Cycle::Time, Cycle::Day, Cycle::Month].iter().any(|it| it.parse(seed).is_some())
    };
    let has_digit = |seed: &&str| seed.contains(|c: char| c.is_ascii_digit());
    let series = if let Some(series) =
        names(&trimmed).or_else(|| calendar::series(&trimmed, count, order))
    {
        series?
    } else if let Some(series) = numbers::amounts(&trimmed, decimal) {
        series?
    } else if trimmed.iter().any(is_calendar) {
        return Err(
            "are dates or times in a form that cannot be continued. Write them as 2024-03-01",
        );
    } else if trimmed.iter().any(has_digit) {
        numbers::labels(&trimmed)?
    } else {
        return Ok(seeds.iter().cycle().take(count).cloned().collect());
    };
    let cells = (1..=count as i64).map(series).collect::<Option<_>>();
    cells.ok_or("lead past the first or the last value that can be written so")
}

/// The one difference between neighbours, or `alone` for a single value.
fn even_step(values: &[i128], alone: i128) -> Result<i128, &'static str> {
    let mut steps = values.windows(2).map(|pair| pair[1] - pair[0]);
    let step = steps.next().unwrap_or(alone);
    steps.all(|other| other == step).then_some(step).ok_or("do not go in even steps")
}

fn names(seeds: &[&str]) -> Option<Result<Series, &'static str>> {
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_uppercase, str::to_lowercase];
    let forms = NAMES.iter().flat_map(|names| [(names, usize::MAX), (names, 3)]);
    let mut lists = forms.flat_map(|(names, length)| {
        spellings.map(|spell| {
            names.iter().map(|it| spell(&it[..it.len().min(length)])).collect::<Vec<_>>()
        })
    });
    lists.find_map(|list| {
        let place = |seed: &&str| list.iter().position(|name| name == seed).map(|at| at as i64);
        let (places, length) =
            (seeds.iter().map(place).collect::<Option<Vec<_>>>()?, list.len() as i64);
        let step = |pair: &[i64]| (pair[1] - pair[0]).rem_euclid(length);
        let (first, last) = (places.windows(2).next().map_or(1, step), *places.last()?);
        if places.windows(2).any(|pair| step(pair) != first) {
            return Some(Err("do not go in even steps"));
        }
        let series: Series =
            Box::new(move |n| Some(list[((last + n * first) % length) as usize].clone()));
        Some(Ok(series))
    })
}
