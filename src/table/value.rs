//! What the text of a cell stands for: numbers, dates, times, and a place in the alphabet.
//!
//! Cells stay text. These readings only order, compare and describe them. A [`Scale`] is the one
//! reading of a whole column, which sorts and comparisons share.

mod accents;
mod amount;
mod collation;
mod cycle;
mod date;
mod kind;
mod months;
mod number;
mod period;
mod scale;
mod series;
#[cfg(test)]
mod tests;

pub use accents::{Forgiving, without_accents};
pub use amount::unit_of;
pub use collation::{Collation, fold_case, push_folded};
pub use cycle::Cycle;
pub use date::{DateGuess, DateOrder, parse_date};
pub use kind::{Kind, has_leading_zero, is_missing};
pub use number::{Decimal, Number};
pub use period::parse_date_or_period;
pub use scale::{Scale, Value};
pub use series::continue_series;
