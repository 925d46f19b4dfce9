//! Choosing the rows that a view shows.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use serde::{Deserialize, Serialize};

use super::base::Base;
use super::order::Order;
use super::sort::{Texts, fold_case};
use super::value::{DateGuess, DateOrder, Decimal, Number, parse_date};
use super::{Error, Pattern, Result, Row, RowSet, Table, Watch};

/// The rows that show how a column writes its numbers and dates.
const SAMPLE_ROWS: usize = 20_000;

/// A condition on a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Filter {
    /// The column to test, or `None` if any column will do.
    pub column: Option<usize>,
    /// The test.
    pub op: FilterOp,
    /// What the cell is tested against.
    pub value: String,
}

/// How a [`Filter`] tests a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FilterOp {
    /// It has the value in it, in any case.
    Contains,
    /// It is exactly the value.
    Equals,
    /// It is not exactly the value.
    NotEquals,
    /// It has a match of the regular expression.
    Regex,
    /// It is below the value: as a number or a date if the value is one, else as text in any case.
    /// A cell that is empty, or not of that kind, fails.
    Less,
    /// It is above the value, as for `Less`.
    Greater,
    /// It has nothing but white space.
    Empty,
    /// It has more than white space.
    NotEmpty,
}

/// The rows that some filters hid, remembered by id so that edits and undo do not disturb them.
#[derive(Clone)]
pub struct Filtered {
    base: Weak<Base>,
    hidden: RowSet,
    /// The last answer of `visible`, and the order it was for.
    latest: Arc<Mutex<(Order, RowSet)>>,
}

impl Filtered {
    /// The positions of the rows to show in any snapshot of the table that was filtered. Rows
    /// that the filters never saw are shown, and an edit to a row neither hides nor shows it.
    /// It is nearly free while the rows and their order are those of the last call.
    /// A table that is not [related](Table::is_related) shows all its rows.
    pub fn visible(&self, table: &Table) -> RowSet {
        if self.base.as_ptr() != Arc::as_ptr(&table.0.base) {
            return table.all_rows();
        }
        let (order, mut latest) =
            (&table.0.order, self.latest.lock().unwrap_or_else(PoisonError::into_inner));
        if !latest.0.same(order) {
            *latest = (order.clone(), table.all_rows().without(&order.positions(&self.hidden)));
        }
        latest.1.clone()
    }
}

impl std::fmt::Debug for Filtered {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Filtered({} hidden)", self.hidden.len())
    }
}

impl Table {
    /// Hides the rows that fail any of `filters`.
    pub fn filter(&self, filters: &[Filter], watch: &dyn Watch) -> Result<Filtered> {
        let tests =
            filters.iter().map(|filter| Ok((filter.column, Test::new(filter, self, watch)?)));
        let tests: Vec<_> = tests.collect::<Result<_>>()?;
        let fails = |row: &Row<'_>| {
            !tests.iter().all(|(column, test)| match column {
                Some(column) => test.passes(&row.cell(*column)),
                None => row.cells().any(|cell| test.passes(&cell)),
            })
        };
        let hidden = self.0.select(self.0.members.of(&self.0.order), watch, fails)?;
        let filtered =
            Filtered { base: Arc::downgrade(&self.0.base), hidden, latest: Arc::default() };
        filtered.visible(self);
        Ok(filtered)
    }
}

enum Test {
    Always,
    Matches(Pattern),
    Equals(String, bool),
    Blank(bool),
    Number(Number, Decimal, Ordering),
    Date(i64, DateOrder, Ordering),
    Text(String, Ordering),
}

impl Test {
    fn new(filter: &Filter, table: &Table, watch: &dyn Watch) -> Result<Self> {
        table.check_columns(filter.column.as_slice())?;
        let value = &filter.value;
        Ok(match filter.op {
            FilterOp::Contains | FilterOp::Regex if value.is_empty() => Self::Always,
            FilterOp::Contains => Self::Matches(Pattern::new(value, false, true, false)?),
            FilterOp::Regex => Self::Matches(Pattern::new(value, true, false, false)?),
            FilterOp::Equals => Self::Equals(value.clone(), true),
            FilterOp::NotEquals => Self::Equals(value.clone(), false),
            FilterOp::Empty => Self::Blank(true),
            FilterOp::NotEmpty => Self::Blank(false),
            FilterOp::Less => Self::comparison(filter, Ordering::Less, table, watch)?,
            FilterOp::Greater => Self::comparison(filter, Ordering::Greater, table, watch)?,
        })
    }

    fn comparison(
        filter: &Filter,
        wanted: Ordering,
        table: &Table,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let value = filter.value.as_str();
        let read = |most| match filter.column {
            Some(column) => Texts::some_of(&table.0, column, most, watch),
            None => Ok(Texts::default()),
        };
        let texts = read(SAMPLE_ROWS)?;
        let decimal =
            Decimal::detect(&texts.samples(), Decimal::usual_with(table.0.base.dialect.delimiter));
        let number = |decimal| Number::parse(value, decimal);
        if let Some(number) = number(decimal).or(number(Decimal::Point)).or(number(Decimal::Comma))
        {
            return Ok(Self::Number(number, decimal, wanted));
        }
        let (day_first, month_first) =
            (parse_date(value, DateOrder::Dmy), parse_date(value, DateOrder::Mdy));
        let Some(either) = day_first.or(month_first) else {
            return Ok(Self::Text(fold_case(value), wanted));
        };
        let ambiguous = |example: &str| {
            Error::Refused(format!(
                "{example} could have the day or the month first, so it cannot be compared. \
                 Write dates as year-month-day"
            ))
        };
        let guess = match texts.date_order(watch)? {
            certain @ DateGuess::Certain(_) => certain,
            _ => read(usize::MAX)?.date_order(watch)?,
        };
        let order = match (guess, day_first, month_first) {
            (DateGuess::Certain(order), ..) => order,
            (DateGuess::NoDates, ..) => DateOrder::Ymd,
            (DateGuess::Ambiguous { .. }, Some(_), None) => DateOrder::Dmy,
            (DateGuess::Ambiguous { .. }, None, Some(_)) => DateOrder::Mdy,
            (DateGuess::Ambiguous { example }, ..) => return Err(ambiguous(&example)),
        };
        match parse_date(value, order) {
            Some(date) => Ok(Self::Date(date, order, wanted)),
            None if month_first.is_none_or(|other| other == either) => {
                Ok(Self::Date(either, order, wanted))
            }
            None => Err(ambiguous(value)),
        }
    }

    #[inline]
    fn passes(&self, cell: &str) -> bool {
        match self {
            Self::Always => true,
            Self::Matches(pattern) => pattern.is_match(cell),
            Self::Equals(value, wanted) => (cell == value) == *wanted,
            Self::Blank(wanted) => cell.trim_start().is_empty() == *wanted,
            Self::Number(value, decimal, wanted) => {
                Number::parse(cell, *decimal).is_some_and(|number| number.cmp(value) == *wanted)
            }
            Self::Date(value, order, wanted) => {
                parse_date(cell, *order).is_some_and(|date| date.cmp(value) == *wanted)
            }
            Self::Text(value, wanted) => {
                !cell.is_empty()
                    && cell.chars().flat_map(char::to_lowercase).cmp(value.chars()) == *wanted
            }
        }
    }
}
