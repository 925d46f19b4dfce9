//! What the text of a cell stands for: numbers, dates and natural order.
//!
//! Cells stay text. These readings only order, compare and describe them.

mod date;
mod kind;
mod natural;
mod number;
#[cfg(test)]
mod tests;

pub use date::{DateGuess, DateOrder, parse_date};
pub use kind::{Kind, has_leading_zero, is_missing};
pub use natural::natural_cmp;
pub use number::{Decimal, Number};
