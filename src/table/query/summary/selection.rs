//! The count, sum and mean of selected cells, for the status bar.

use super::total::{Total, spell};
use crate::table::model::Table;
use crate::table::query::sample;
use crate::table::support::{Result, RowSet, Watch};
use crate::table::value::{Decimal, Number};

/// What some cells add up to. `Display` gives `Count 3   Sum 4.5   Mean 1.5`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SelectionTotals {
    /// The cells that are not empty.
    pub filled: usize,
    /// Those of them that are numbers.
    pub numbers: usize,
    /// The sum of the numbers, if there are any, with their decimal mark.
    pub sum: Option<String>,
    /// Their mean.
    pub mean: Option<String>,
}

impl SelectionTotals {
    /// Adds up the cells of `rows` in `columns`, reading each column with its own decimal mark.
    pub fn of(table: &Table, rows: &RowSet, columns: &[usize], watch: &dyn Watch) -> Result<Self> {
        table.check_columns(columns)?;
        let decimals = sample::decimals(table, columns, watch)?;
        let (mut filled, mut total, mut shown) = (0, Total::new(), None);
        table.scan(rows, watch, |_, row| {
            for (column, usual) in columns.iter().zip(&decimals) {
                let text = row.cell(*column);
                filled += usize::from(!text.trim_start().is_empty());
                // The samples of a sparse column may have missed its mark.
                let other = if *usual == Decimal::Point { Decimal::Comma } else { Decimal::Point };
                let read = |decimal| Some((Number::parse(&text, decimal)?, decimal));
                if let Some((number, decimal)) = read(*usual).or_else(|| read(other)) {
                    total.add(number, 1);
                    shown = shown.or_else(|| text.contains(decimal.mark()).then_some(decimal));
                }
            }
            Ok(())
        })?;
        let decimal = shown.or(decimals.first().copied()).unwrap_or_default();
        let [sum, mean] = [total.sum(), total.mean()].map(|n| n.map(|n| spell(n, decimal)));
        Ok(Self { filled, numbers: total.count, sum, mean })
    }
}

impl std::fmt::Display for SelectionTotals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Count {}", self.filled)?;
        match (&self.sum, &self.mean) {
            (Some(sum), Some(mean)) => write!(f, "   Sum {sum}   Mean {mean}"),
            _ => Ok(()),
        }
    }
}
