//! Laying a whole column of new values over a snapshot.

use std::sync::Arc;

use super::NextState;
use crate::table::model::{Layer, Rule, StoredColumn};

impl NextState<'_> {
    /// Gives the rows of `values` theirs, in the column at `position` in the new snapshot.
    pub(super) fn store(&mut self, position: usize, values: StoredColumn) {
        let (rows, rule) = (values.ids.clone(), Arc::new(Rule::Stored(values)));
        let layer = Arc::new(Layer { step: self.step, rows, rule });
        Arc::make_mut(&mut self.new.columns)[position].layers.push(layer);
    }
}
