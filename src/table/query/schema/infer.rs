//! Writes a schema that describes a table as it is.

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};

use super::cast::Cast;
use super::{Field, field_descriptor};
use crate::table::model::Table;
use crate::table::query::sample::sample_columns;
use crate::table::support::{Result, Watch};
use crate::table::value::{Decimal, Number, has_leading_zero, is_missing};

/// Larger tables are judged by this many rows from all over them.
const SAMPLED_ROWS: usize = 20_000;

/// The descriptor of a schema for `table`.
pub fn descriptor(table: &Table, watch: &dyn Watch) -> Result<Json> {
    let columns: Vec<usize> = (0..table.header_width()).collect();
    let samples = sample_columns(table, &columns, SAMPLED_ROWS, watch)?;
    let candidates: Vec<_> = candidates(Decimal::usual_with(table.dialect().delimiter))
        .into_iter()
        .filter_map(|json| Some((field_descriptor::parse(&json, &[]).ok()?.0, json)))
        .collect();

    let mut missing = BTreeSet::from([""]);
    let mut fields = Vec::new();
    for (column, cells) in samples.iter().enumerate() {
        let (marks, values): (Vec<&str>, Vec<&str>) =
            cells.iter().map(String::as_str).partition(|cell| is_missing(cell));
        let has_codes = values.iter().any(|value| has_leading_zero(value));
        let mut best = (values.len() / 10 + 1, None);
        for (field, json) in candidates.iter().filter(|_| !values.is_empty() && !has_codes) {
            let is_wrong = |value: &&&str| !fits(field, value);
            let wrong = values.iter().filter(is_wrong).take(best.0).count();
            if wrong < best.0 {
                best = (wrong, Some(json));
            }
        }
        let mut field = best.1.cloned().unwrap_or_else(|| json!({ "name": "", "type": "string" }));
        field["name"] = table.column_name(column).trim().into();
        fields.push(field);
        // Among text, `NA` may be Namibia.
        missing.extend(marks.into_iter().filter(|_| best.1.is_some()));
    }
    Ok(json!({ "fields": fields, "missingValues": missing }))
}

fn fits(field: &Field, text: &str) -> bool {
    // A schema allows a group separator anywhere, which would make `24.12.2024` a number.
    let is_grouped_well = match &field.cast {
        Cast::Number(format) if !format.group.is_empty() => {
            let decimal = if format.decimal == "," { Decimal::Comma } else { Decimal::Point };
            Number::parse(text, decimal).is_some()
        }
        _ => true,
    };
    is_grouped_well && field.cast.read(text).is_some()
}

/// Field descriptors from the narrowest to the widest. The first wins a tie.
fn candidates(decimal: Decimal) -> Vec<Json> {
    let plain = |kind| json!({ "name": "", "type": kind });
    let with = |kind, properties: &[(&str, &str)]| {
        let mut field = plain(kind);
        for (key, value) in properties {
            field[key] = (*value).into();
        }
        field
    };
    let mut numbers = [plain("number"), with("number", &[("decimalChar", ",")])];
    let mut grouped = [
        with("number", &[("groupChar", ",")]),
        with("number", &[("decimalChar", ","), ("groupChar", ".")]),
    ];
    if decimal == Decimal::Comma {
        numbers.reverse();
        grouped.reverse();
    } else {
        // Where commas delimit, `1,234` is a thousand.
        std::mem::swap(&mut numbers[1], &mut grouped[0]);
    }
    let mut words = plain("boolean");
    words["trueValues"] = json!(["yes", "Yes", "YES"]);
    words["falseValues"] = json!(["no", "No", "NO"]);

    let mut all = vec![plain("integer")];
    all.extend(numbers.into_iter().chain(grouped));
    all.extend(["boolean", "date", "datetime", "time", "yearmonth", "array", "object"].map(plain));
    all.extend([words, with("time", &[("format", "%H:%M")])]);
    for date in ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d-%b-%Y"] {
        all.push(with("date", &[("format", date)]));
        for time in ["%H:%M:%S", "%H:%M"] {
            all.push(with("datetime", &[("format", &format!("{date} {time}"))]));
        }
    }
    all
}
