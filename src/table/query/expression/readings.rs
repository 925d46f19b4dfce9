//! How the columns that an expression names are written, judged as a sort judges them.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::syntax::{Form, Syntax};
use crate::table::model::Table;
use crate::table::query::sample::sample_columns;
use crate::table::query::sort::Texts;
use crate::table::support::{Quiet, Result, Watch};
use crate::table::value::{DateGuess, DateOrder, Decimal, Kind, Number, unit_of};

/// The rows that show how a column is written, unless they hold fewer than `ENOUGH` values.
const SAMPLE_ROWS: usize = 20_000;
const ENOUGH: usize = 100;
/// The rows in which other columns are looked at for the table's decimal mark.
const MARK_ROWS: usize = 200;

pub struct Reading {
    /// The column, as messages name it.
    pub label: String,
    /// What most of its cells are. Its dates, if any, are in `order`.
    pub kind: Kind,
    pub mark: Decimal,
    /// The order of day and month, or a cell that leaves it open.
    pub order: Result<DateOrder, String>,
    /// The first unit that its numbers are written with, and another if there is one.
    units: Vec<String>,
    pub is_read_as_numbers: Cell<bool>,
}

pub struct Readings {
    columns: BTreeMap<usize, Reading>,
    /// The table's decimal mark.
    pub mark: Decimal,
}

/// How many more of a column's numbers can only have a decimal comma than only a point.
fn votes(samples: &[impl AsRef<str>], usual: Decimal) -> isize {
    let reads = |text: &str, mark| isize::from(Number::parse(text, mark).is_some());
    let vote = |text: &str| reads(text, Decimal::Comma) - reads(text, Decimal::Point);
    match Kind::detect(samples, usual) {
        Kind::Number(_) => samples.iter().map(|text| vote(text.as_ref())).sum(),
        _ => 0,
    }
}

/// Adds the columns that `syntax` names. `own` is the one that `value` stands for.
pub fn named_columns(syntax: &Syntax, own: Option<usize>, columns: &mut Vec<usize>) {
    match syntax.form {
        Form::Column(column) => columns.push(column),
        Form::OwnCell => columns.extend(own),
        _ => syntax.parts.iter().for_each(|part| named_columns(part, own, columns)),
    }
}

impl Readings {
    pub fn of(table: &Table, columns: &[usize], watch: &dyn Watch) -> Result<Self> {
        let usual = Decimal::usual_with(table.0.base.dialect.delimiter);
        let (mut readings, mut commas) = (BTreeMap::new(), 0);
        let quiet = Quiet(watch);
        for &column in columns {
            if readings.contains_key(&column) {
                continue;
            }
            let mut texts = Texts::some_of(&table.0, column, SAMPLE_ROWS, &quiet)?;
            let mut reading = Reading::of(table, column, &texts, usual, &quiet)?;
            let is_open = reading.order.is_err() || texts.samples().len() < ENOUGH;
            if is_open && table.row_count() >= 2 * SAMPLE_ROWS {
                texts = Texts::of(&table.0, column, &quiet)?;
                reading = Reading::of(table, column, &texts, usual, &quiet)?;
            }
            commas += votes(&texts.samples(), usual);
            readings.insert(column, reading);
        }
        if commas == 0 {
            let all = sample_columns(table, &table.all_columns(), MARK_ROWS, &quiet)?;
            commas = all.iter().map(|samples| votes(samples, usual)).sum();
        }
        let mark = match commas {
            ..0 => Decimal::Point,
            0 => usual,
            _ => Decimal::Comma,
        };
        Ok(Self { columns: readings, mark })
    }

    /// What may make a result other than was meant. A total of percentages is one too, so those
    /// matter only where they are `mixed_with_others`.
    pub fn doubts(&self, mixed_with_others: bool) -> Vec<String> {
        let doubt = |Reading { label, units, .. }: &Reading| match &units[..] {
            [one, other] => Some(format!(
                "Column {label} has amounts in {one} and in {other}, which were taken by their \
                 numbers alone"
            )),
            [only] if only == "%" && mixed_with_others => {
                Some(format!("In column {label}, 50% was taken as 50. Divide by 100 for a share"))
            }
            _ => None,
        };
        self.columns.values().filter(|it| it.is_read_as_numbers.get()).filter_map(doubt).collect()
    }

    /// The columns that the expressions name.
    pub fn columns(&self) -> Vec<usize> {
        self.columns.keys().copied().collect()
    }

    pub fn get(&self, column: Option<usize>) -> Option<&Reading> {
        self.columns.get(&column?)
    }
}

impl Reading {
    fn of(
        table: &Table,
        column: usize,
        texts: &Texts,
        usual: Decimal,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let samples = texts.samples();
        let kind = Kind::detect(&samples, usual);
        let guess = match kind {
            Kind::Date(_) | Kind::AmbiguousDate { .. } => texts.date_order(watch)?,
            _ => DateOrder::detect(&samples),
        };
        let order = match guess {
            DateGuess::Certain(order) => Ok(order),
            DateGuess::NoDates => Ok(DateOrder::Ymd),
            DateGuess::Ambiguous { example } => Err(example),
        };
        let kind = match kind {
            Kind::Date(_) | Kind::AmbiguousDate { .. } => Kind::Date(DateOrder::Ymd),
            other => other,
        };
        let mark = Decimal::detect(&samples, usual);
        let mut all = samples.iter().filter_map(|text| unit_of(text));
        let first = all.next();
        let other = all.find(|unit| first.is_some_and(|first| !unit.eq_ignore_ascii_case(first)));
        let units = first.into_iter().chain(other).map(str::to_owned).collect();
        let (label, is_read_as_numbers) = (table.0.label(column), Cell::new(false));
        Ok(Self { label, kind, mark, order, units, is_read_as_numbers })
    }
}
