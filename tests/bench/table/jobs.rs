//! The slow things that people do to a table.

use std::path::Path;

use rowcall::table::export::{Excerpt, Format};
use rowcall::table::schema::{self, Schema};
use rowcall::table::summary::Summary;
use rowcall::table::{Edit, Filter, FilterOp, Pattern, SortAs, SortOrder, Table, Watch};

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
        "filter" => {
            let column = Some(column(table, "iso_country")?);
            let filter = Filter { column, op: FilterOp::Equals, value: "CA".into() };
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
        "summary" => drop(Summary::of(table, &rows, column(table, "name")?, watch)?),
        "validate" => {
            let schema = r#"{"fields": [{"name": "id", "constraints": {"unique": true}}]}"#;
            schema::validate(table, Some(&Schema::from_json(schema, "schema")?), watch)?;
        }
        _ => return Err(format!("no job {job}").into()),
    }
    Ok(())
}
