//! The slow things that people do to a table.

use std::path::Path;

use rowcall::table::export::{Excerpt, Format};
use rowcall::table::schema::{self, Schema};
use rowcall::table::summary::Summary;
use rowcall::table::{
    Diff, Edit, Filter, FilterOp, Join, Keep, Matches, OnError, Pattern, SortAs, SortOrder, Table,
    Watch,
};

use crate::Result;

pub fn column(table: &Table, name: &str) -> Result<usize> {
    let position = table.column_names().iter().position(|own| own == name);
    Ok(position.ok_or(format!("no column {name}"))?)
}

pub fn sort(table: &Table, name: &str) -> Result<Edit> {
    let column = column(table, name)?;
    Ok(Edit::Sort {
        column,
        order: SortOrder::Ascending,
        read_as: SortAs::Auto,
        kept: Default::default(),
    })
}

/// Does a job. Those that have something to write put it in `out`.
pub fn run(job: &str, table: &Table, out: &Path, watch: &dyn Watch) -> Result<()> {
    let (rows, columns) = (table.all_rows(), table.all_columns());
    let save = |edit| table.apply(&edit, watch)?.save(out, None, watch).map(drop);
    let export = |rows, format| Excerpt { table, rows, columns: &columns }.save(format, out, watch);
    match job {
        "convert" => drop(table.save(out, None, watch)?),
        "filter" => {
            let column = Some(column(table, "iso_country")?);
            let filter = Filter { column, op: FilterOp::Equals, value: "CA".into() };
            export(&table.filter(&[filter], watch)?.visible(table), Format::Csv)?;
        }
        "search" => {
            let filter = Filter { column: None, op: FilterOp::Contains, value: "two lines".into() };
            export(&table.filter(&[filter], watch)?.visible(table), Format::Csv)?;
        }
        "sort" => save(sort(table, "latitude_deg")?)?,
        "sort text" => save(sort(table, "name")?)?,
        "replace" => save(Edit::Replace {
            rows,
            columns: vec![column(table, "type")?],
            pattern: Pattern::new("NDB", false, false, false)?,
            with: "Beacon".into(),
        })?,
        "edit" => save(Edit::set_cell(4, column(table, "name")?, "Edited"))?,
        "dedupe" => drop(
            table.apply(&Edit::Dedupe { rows, columns, likeness: Default::default() }, watch)?,
        ),
        "compute" => {
            let (name, expression) = ("x".into(), "id * 1.5 + latitude_deg".into());
            save(Edit::ComputeColumn { rows, name, expression, on_error: OnError::Fail })?;
        }
        "group" => {
            let by = [column(table, "type")?];
            table.grouped(&rows, &by, "count(*), sum(id)", watch)?.save(out, None, watch)?;
        }
        "join" => {
            let labels =
                (1..=1_000_000).rev().map(|n| vec![(n * 7).to_string(), format!("label-{n}")]);
            let (other, on) =
                (&Table::from_rows(&["id", "label"], labels)?, &[column(table, "id")?]);
            let (rows, keep, matches) = (&rows, Keep::All, Matches::One);
            let join = Join {
                rows,
                on,
                other,
                other_name: "labels",
                other_on: &[0],
                take: &[1],
                keep,
                matches,
            };
            save(table.join(&join, watch)?.0)?;
        }
        "diff" => {
            let sorted = table.apply(&sort(table, "latitude_deg")?, watch)?;
            Diff::between([table, &sorted], Default::default(), watch)?;
        }
        "summary" => drop(Summary::of(table, &rows, column(table, "name")?, watch)?),
        "validate" => {
            let schema = r#"{"fields": [{"name": "id", "constraints": {"unique": true}}]}"#;
            schema::validate(table, Some(&Schema::from_json(schema, "schema")?), watch)?;
        }
        _ => return Err(format!("no job {job}").into()),
    }
    Ok(())
}
