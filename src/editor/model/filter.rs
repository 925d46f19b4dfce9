//! Filters. Each remembers the rows that it hid, so edits do not disturb it.

use std::sync::Arc;

use super::names::reference;
use crate::table::{self, ColumnId, FilterOp, Filtered, RowSet, Table, Watch};

crate::choice! {
    /// How a filter tests a cell.
    pub enum Op {
        Contains = "contains", Equals = "equals", NotEquals = "not_equals", Regex = "regex",
        Less = "less", Greater = "greater", Empty = "empty", NotEmpty = "not_empty",
    }
}

/// Each test, as the table knows it and as a chip writes it.
const OPS: [(Op, FilterOp, &str); 8] = [
    (Op::Contains, FilterOp::Contains, "contains"),
    (Op::Equals, FilterOp::Equals, "="),
    (Op::NotEquals, FilterOp::NotEquals, "≠"),
    (Op::Regex, FilterOp::Regex, "matches"),
    (Op::Less, FilterOp::Less, "<"),
    (Op::Greater, FilterOp::Greater, ">"),
    (Op::Empty, FilterOp::Empty, "is empty"),
    (Op::NotEmpty, FilterOp::NotEmpty, "is not empty"),
];

/// What a filter asks of a row.
#[derive(Clone, PartialEq)]
pub struct RowTest {
    /// `None` for any column.
    pub column: Option<ColumnId>,
    pub op: Op,
    pub value: String,
    /// Whether the value is an expression that must hold, and the rest means nothing.
    pub is_expression: bool,
}

impl RowTest {
    pub fn on_cells(column: Option<ColumnId>, op: Op, value: String) -> Self {
        Self { column, op, value, is_expression: false }
    }

    pub fn by_expression(expression: String) -> Self {
        Self { is_expression: true, ..Self::on_cells(None, Op::Equals, expression) }
    }

    /// The test of one of `table`'s own filters.
    pub fn of(filter: &table::Filter, table: &Table) -> Self {
        let op = OPS.iter().find(|(_, op, _)| *op == filter.op).map_or(Op::Equals, |(op, ..)| *op);
        let column = filter.column.and_then(|column| table.column_id(column));
        Self::on_cells(column, op, filter.value.clone())
    }

    /// Where its column is; `None` if it has none, or that has been deleted.
    pub fn position(&self, table: &Table) -> Option<usize> {
        table.column_position(self.column?)
    }

    /// An expression that fails is an error only in the rows that are `shown` so far.
    pub fn apply(
        self,
        table: &Table,
        shown: &RowSet,
        watch: &dyn Watch,
    ) -> table::Result<ViewFilter> {
        let (column, op) = (self.position(table), OPS[self.op as usize].1);
        let hidden = match self.is_expression {
            true => table.filter_by(&self.value, shown, watch),
            false => {
                table.filter(&[table::Filter { column, op, value: self.value.clone() }], watch)
            }
        }?;
        let first_name = column.map(|column| reference(table, column));
        Ok(ViewFilter { test: self, first_name, hidden: Arc::new(hidden) })
    }
}

/// Applies tests one after another.
pub fn apply_tests(
    tests: Vec<RowTest>,
    table: &Table,
    watch: &dyn Watch,
) -> table::Result<Vec<ViewFilter>> {
    let mut shown = table.all_rows();
    let apply = |test: RowTest| {
        let filter = test.apply(table, &shown, watch)?;
        shown = shown.and(&filter.hidden.visible(table));
        Ok(filter)
    };
    tests.into_iter().map(apply).collect()
}

/// A filter in force.
#[derive(Clone)]
pub struct ViewFilter {
    pub test: RowTest,
    /// What its column was called when it was applied.
    first_name: Option<String>,
    pub hidden: Arc<Filtered>,
}

impl ViewFilter {
    /// What its column is called, even after that has been deleted; `None` for any column.
    pub fn column_name(&self, table: &Table) -> Option<String> {
        self.test.position(table).map(|column| reference(table, column)).or(self.first_name.clone())
    }

    /// `country = CA`.
    pub fn label(&self, table: &Table) -> String {
        let RowTest { column, op, value, is_expression } = &self.test;
        if *is_expression {
            return value.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        let column = match (self.test.position(table), column) {
            (Some(column), _) => reference(table, column),
            (None, Some(_)) => "A deleted column".to_owned(),
            (None, None) => "Any column".to_owned(),
        };
        format!("{column} {} {value}", OPS[*op as usize].2).trim_end().to_owned()
    }
}
