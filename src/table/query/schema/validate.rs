//! Checks a table's structure, and its cells against a schema, as Frictionless does.

use std::collections::HashMap;

use super::field::{Verdict, quoted};
use super::keys::SeenKeys;
use super::{Field, ProblemKind, Problems, Schema};
use crate::table::model::{Row, Table};
use crate::table::support::{Result, Stage, Watch};

/// Finds the table's structural problems and, given a schema, every breach of it.
///
/// Rules of the schema that cannot be checked are problems too. Memory grows only with the number
/// of distinct keys.
pub fn validate(table: &Table, schema: Option<&Schema>, watch: &dyn Watch) -> Result<Problems> {
    table.check_whole()?;
    let mut problems = Problems::default();
    for rule in schema.iter().flat_map(|schema| &schema.unsupported) {
        problems.push(None, rule.column, ProblemKind::Schema, || {
            format!("Not checked, because it is not supported: {}", rule.rule)
        });
    }
    if table.has_header() {
        check_header(table, schema.map(Schema::fields), &mut problems);
    }
    match schema {
        Some(schema) => check_rows(table, schema, watch, &mut problems)?,
        None => table.scan(&table.all_rows(), watch, |position, row| {
            match row.is_empty() {
                true => blank_row(position, &mut problems),
                false => check_width(position, row, table.header_width(), &mut problems),
            }
            Ok(())
        })?,
    }
    Ok(problems)
}

fn check_header(table: &Table, fields: Option<&[Field]>, problems: &mut Problems) {
    let width = table.header_width();
    if width == 0 && (table.row_count() > 0 || fields.is_some()) {
        problems.push(None, None, ProblemKind::BlankHeader, || "The header is blank".to_owned());
        return;
    }
    let mut first_columns = HashMap::new();
    for column in 0..width.max(fields.map_or(0, <[Field]>::len)) {
        let name = table.column_name(column).trim();
        let first = *first_columns.entry(name).or_insert(column);
        let (kind, message) = match fields.map(|fields| fields.get(column)) {
            Some(None) => {
                (ProblemKind::ExtraLabel, format!("The schema has no field for {}", quoted(name)))
            }
            Some(Some(field)) if column >= width => {
                let message = format!("The field {} has no column", quoted(&field.name));
                (ProblemKind::MissingLabel, message)
            }
            _ if name.is_empty() => (ProblemKind::BlankLabel, "The column has no name".to_owned()),
            _ if first < column => {
                let message = format!("{} is also the name of column #{}", quoted(name), first + 1);
                (ProblemKind::DuplicateLabel, message)
            }
            Some(Some(field)) if field.name.trim() != name => {
                let (name, expected) = (quoted(name), quoted(&field.name));
                let message = format!("The column is named {name}, but the schema has {expected}");
                (ProblemKind::IncorrectLabel, message)
            }
            _ => continue,
        };
        problems.push(None, Some(column), kind, || message);
    }
}

fn check_rows(
    table: &Table,
    schema: &Schema,
    watch: &dyn Watch,
    problems: &mut Problems,
) -> Result<()> {
    let (fields, rows, mut keys) =
        (schema.fields(), table.all_rows(), SeenKeys::new(schema, table.row_count()));
    let passes = if schema.foreign_keys.is_empty() { 1 } else { 2 };
    if passes == 2 {
        table.scan(&rows, &Stage { watch, number: 0, of: 2 }, |_, row| {
            let cells: Vec<_> = row.cells().take(row.field_count().min(fields.len())).collect();
            keys.add_target(&read(fields, &cells));
            Ok(())
        })?;
    }
    table.scan(&rows, &Stage { watch, number: passes - 1, of: passes }, |position, row| {
        let cells: Vec<_> = row.cells().take(row.field_count().min(fields.len())).collect();
        let readings = read(fields, &cells);
        if readings.iter().all(|reading| matches!(reading, Verdict::Missing)) {
            blank_row(position, problems);
        } else {
            for (column, (field, reading)) in fields.iter().zip(&readings).enumerate() {
                let text = cells.get(column).map_or("", AsRef::as_ref);
                field.faults(text, reading, &mut |kind, message| {
                    problems.push(Some(position), Some(column), kind, message);
                });
            }
            check_width(position, row, fields.len(), problems);
        }
        keys.check(position, &cells, &readings, problems);
        Ok(())
    })
}

fn read<'a>(fields: &[Field], cells: &'a [impl AsRef<str>]) -> Vec<Verdict<'a>> {
    let read = |(column, field): (usize, &Field)| field.read(cells.get(column).map(AsRef::as_ref));
    fields.iter().enumerate().map(read).collect()
}

fn blank_row(position: usize, problems: &mut Problems) {
    problems.push(Some(position), None, ProblemKind::BlankRow, || "The row is blank".to_owned());
}

fn check_width(position: usize, row: &Row<'_>, width: usize, problems: &mut Problems) {
    let count = row.field_count();
    for column in width..count {
        problems.push(Some(position), Some(column), ProblemKind::ExtraCell, || {
            let text = quoted(&row.cell(column));
            format!("{text} is an extra cell: the row has {count}, and should have {width}")
        });
    }
    for column in count..width {
        problems.push(Some(position), Some(column), ProblemKind::MissingCell, || {
            format!("The cell is missing: the row has {count}, and should have {width}")
        });
    }
}
