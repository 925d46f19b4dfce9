//! Rows as objects of strings: JSON, JSON Lines and RON.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::{Excerpt, Format};
use crate::table::support::{Result, Watch};

/// Writes a list with one object per line, or in JSON Lines just the objects.
pub fn write(
    excerpt: &Excerpt<'_>,
    format: Format,
    out: &mut dyn Write,
    watch: &dyn Watch,
) -> Result<()> {
    let string = |out: &mut Vec<u8>, text: &str| -> io::Result<()> {
        match format {
            Format::Ron => {
                out.write_all(ron::to_string(text).map_err(io::Error::other)?.as_bytes())
            }
            _ => Ok(serde_json::to_writer(out, text)?),
        }
    };
    let mut keys = Vec::new();
    for name in
        distinct_names(&excerpt.names().map(String::from).collect::<Vec<_>>(), excerpt.columns)
    {
        let mut key = if keys.is_empty() { Vec::new() } else { b", ".to_vec() };
        string(&mut key, &name)?;
        key.extend(b": ");
        keys.push(key);
    }
    let (first, between, last, empty) = match format {
        Format::JsonLines => ("", "\n", "\n", ""),
        _ => ("[\n  ", ",\n  ", "\n]\n", "[]\n"),
    };
    let (mut line, mut before) = (Vec::new(), first);
    excerpt.scan(watch, |_, cells| {
        line.clear();
        line.extend(std::mem::replace(&mut before, between).as_bytes());
        line.push(b'{');
        for (key, cell) in keys.iter().zip(cells) {
            line.extend(key);
            string(&mut line, &cell)?;
        }
        line.push(b'}');
        Ok(out.write_all(&line)?)
    })?;
    let end = if excerpt.rows.is_empty() { empty } else { last };
    Ok(out.write_all(end.as_bytes())?)
}

/// A key for every column: `column_3` for a blank name, `name_2` for a repeated one, and never a
/// name that another column really has.
pub fn distinct_names(names: &[String], columns: &[usize]) -> Vec<String> {
    let real: HashSet<&str> = names.iter().map(String::as_str).collect();
    let (mut used, mut repeats) = (HashSet::new(), HashMap::new());
    let distinct = |(name, column): (&String, &usize)| {
        let is_blank = name.trim().is_empty();
        let stem = if is_blank { format!("column_{}", column + 1) } else { name.clone() };
        let count = repeats.entry(stem.clone()).or_insert(1);
        let mut key = stem.clone();
        while (key != *name && real.contains(key.as_str())) || !used.insert(key.clone()) {
            *count += 1;
            key = format!("{stem}_{count}");
        }
        key
    };
    names.iter().zip(columns).map(distinct).collect()
}
