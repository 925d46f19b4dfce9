//! The watcher of a web page, which has no files.

use std::path::PathBuf;
use std::time::Duration;

use crate::command::Commands;

pub(crate) enum Watcher {}

impl Watcher {
    pub fn for_window(_: &mut Commands) -> Option<Self> {
        None
    }

    pub fn watch(&mut self, _: impl IntoIterator<Item = PathBuf>) {
        match *self {}
    }

    pub fn changed(&mut self, _: Duration) -> Result<(), Option<Duration>> {
        match *self {}
    }
}
