//! Differences as a JSON list, with an object on each line.

use std::io::Write;

use serde_json::{Map, Value, json};

use super::write_all;
use crate::table::model::Row;
use crate::table::query::{Diff, Difference, Line, Version, free_name};
use crate::table::support::{Result, Watch};

impl Diff {
    /// Writes an object for each column and row that was added or removed, and for each changed
    /// cell. A renamed column counts as removed and added, and so does a moved row with no key.
    pub fn write_json(&self, out: &mut dyn Write, watch: &dyn Watch) -> Result<()> {
        let names = [Version::Old, Version::New].map(|version| {
            let mut taken = Default::default();
            let names = self.table(version).column_names().iter();
            names.map(|name| free_name(name, &mut taken)).collect::<Vec<_>>()
        });
        let mut columns = Vec::new();
        for pair in self.columns() {
            let sides =
                [("column_removed", pair.old, pair.new), ("column_added", pair.new, pair.old)];
            for (names, (change, own, other)) in names.iter().zip(sides) {
                let own = own.filter(|_| other.is_none() || pair.is_renamed);
                columns.extend(own.map(|own| json!({ "change": change, "column": names[own] })));
            }
        }
        let is_listed = |line: &Line| match line.new.map(|row| self.of_row(Version::New, row)) {
            Some(Some(Difference::Moved)) => self.key(Version::New).is_empty(),
            _ => self.differs_at(*line),
        };
        let items = columns.into_iter().map(Err).chain(self.lines().filter(is_listed).map(Ok));
        let mut items = items.enumerate().peekable();
        let end = if items.peek().is_some() { "\n]\n" } else { "[]\n" };
        write_all(items, out, watch, |(number, item), text| {
            let objects = match item {
                Ok(line) => self.objects(*line, &names)?,
                Err(column) => vec![column.clone()],
            };
            for (index, object) in objects.iter().enumerate() {
                text.push_str(if number + index == 0 { "[\n  " } else { ",\n  " });
                text.push_str(&object.to_string());
            }
            Ok(())
        })?;
        Ok(out.write_all(end.as_bytes())?)
    }

    fn objects(&self, line: Line, names: &[Vec<String>; 2]) -> Result<Vec<Value>> {
        let rows = self.rows_of(line)?;
        let start = |change: &str, version: Version, row: &Row<'_>| {
            let mut object = json!({ "change": change });
            if !self.key(version).is_empty() {
                object["key"] = self.key(version).iter().map(|column| row.cell(*column)).collect();
            }
            object["row"] = json!([line.old, line.new][version as usize].map(|row| row + 1));
            object
        };
        let whole = |change: &str, field: &str, version: Version| {
            let row = rows[version as usize].as_ref()?;
            let cells = names[version as usize].iter().cloned().zip(row.cells().map(Value::from));
            let mut object = start(change, version, row);
            object[field] = cells.collect::<Map<_, _>>().into();
            Some(object)
        };
        let is_moved = line.new.is_some_and(|row| self.is_moved(Version::New, row));
        let (old, new) = match &rows {
            [Some(old), Some(new)] if !is_moved || !self.key(Version::New).is_empty() => (old, new),
            _ => {
                let both =
                    [whole("removed", "old", Version::Old), whole("added", "new", Version::New)];
                return Ok(both.into_iter().flatten().collect());
            }
        };
        let shared = self.columns().iter().filter_map(|pair| pair.old.zip(pair.new));
        let changed = shared.filter(|(at, to)| old.exact(*at) != new.exact(*to)).map(|(at, to)| {
            let mut object = start("changed", Version::New, new);
            object["column"] = json!(names[1][to]);
            (object["old"], object["new"]) = (old.cell(at).into(), new.cell(to).into());
            object
        });
        Ok(changed.collect())
    }
}
