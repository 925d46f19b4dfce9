//! What tells rows and columns of different tables to be the same: their cells and their names.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::table::model::{Row, Table};
use crate::table::support::{Result, RowSet, Watch};

impl Row<'_> {
    /// A cell's text as bytes to compare. Different invalid bytes read alike, and differ here.
    #[inline(always)]
    pub(in crate::table) fn exact(&self, column: usize) -> Cow<'_, [u8]> {
        match self.cell(column) {
            Cow::Borrowed(text) => Cow::Borrowed(text.as_bytes()),
            Cow::Owned(text) => self.exact_of(column, text),
        }
    }

    fn exact_of(&self, column: usize, text: String) -> Cow<'_, [u8]> {
        let state = self.state.columns.get(column);
        match state.filter(|state| text.contains('\u{FFFD}') && text == self.original(state)) {
            Some(state) => self.state.base.syntax.unquote(self.field(state).unwrap_or_default()),
            None => Cow::Owned(text.into_bytes()),
        }
    }

    /// Makes `out` the cells of `columns`, each after its length. Returns whether all are filled.
    #[inline]
    pub(in crate::table) fn spell_key(&self, columns: &[usize], out: &mut Vec<u8>) -> bool {
        out.clear();
        let mut is_filled = true;
        for &column in columns {
            let cell = self.exact(column);
            is_filled &= !cell.is_empty();
            out.extend_from_slice(&(cell.len() as u32).to_le_bytes());
            out.extend_from_slice(&cell);
        }
        is_filled
    }

    /// A key as messages quote it.
    pub(in crate::table) fn quote_key(&self, columns: &[usize]) -> String {
        let quote = |&column: &usize| match self.preview(column, 80) {
            (text, false) => format!("\"{text}\""),
            (text, true) => format!("\"{text}…\""),
        };
        columns.iter().map(quote).collect::<Vec<_>>().join(", ")
    }
}

impl Table {
    /// A value for each of `rows`, in their order, worked out on all cores. `value` is also given
    /// scratch space.
    pub(in crate::table) fn map_rows<T: Copy + Send>(
        &self,
        rows: &RowSet,
        watch: &dyn Watch,
        value: impl Fn(&Row<'_>, &mut Vec<u8>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let shares = self.fold(rows, watch, |(values, scratch): &mut (Vec<T>, Vec<u8>), row| {
            values.push(value(row, scratch));
            Ok(())
        })?;
        let mut values = Vec::with_capacity(rows.len());
        shares.into_iter().for_each(|(share, _)| values.extend(share));
        Ok(self.in_table_order(rows, values))
    }

    /// Takes a value for each of `rows` in order of id, and gives them in order of position.
    pub(in crate::table) fn in_table_order<T: Copy>(
        &self,
        rows: &RowSet,
        values: Vec<T>,
    ) -> Vec<T> {
        if self.0.order.is_ascending() {
            return values;
        }
        let ids = self.0.id_set(rows);
        self.0.order.ids(rows).into_iter().map(|id| values[ids.rank(id as usize)]).collect()
    }
}

/// For each of `wanted`, the one of `names` that is spelt the same. The second of one name goes
/// with the second.
pub fn match_names(names: &[String], wanted: &[String]) -> Vec<Option<usize>> {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    for (place, name) in names.iter().enumerate().rev() {
        places.entry(name).or_default().push(place);
    }
    wanted.iter().map(|name| places.get_mut(name.as_str())?.pop()).collect()
}

/// `name`, or if that is `taken` the first of `name_2`, `name_3`... that is not. It is taken then.
pub fn free_name(name: &str, taken: &mut HashSet<String>) -> String {
    let mut names = (1..).map(|number| match number {
        1 => name.to_owned(),
        _ => format!("{name}_{number}"),
    });
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}
