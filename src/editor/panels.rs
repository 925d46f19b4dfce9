//! The side panels. Each is a list that routes through the active view, declared in one file:
//! its state, its commands, and as a [`Page`] what it shows. The window draws any page.

mod changes;
mod clusters;
mod columns;
mod history;
mod jobs;
mod page;
mod panel;
mod problems;
mod summary;

pub use changes::{ChangeList, ShowChanges};
pub use page::{Entry, Look, Tone};
pub use panel::PanelKind;
use panel::kind;
pub use problems::FileProblems;
pub use summary::ColumnSummary;

use crate::command::Commands;
use crate::editor::model::{ColumnList, ProblemList};

/// In the order of the View menu.
const KINDS: &[PanelKind] = &[
    kind::<ColumnList>(),
    kind::<summary::ColumnSummary>(),
    kind::<clusters::ClusterList>(),
    kind::<ProblemList>(),
    kind::<changes::ChangeList>(),
    kind::<history::StepList>(),
    kind::<jobs::JobList>(),
];

/// The kind of side panel whose scope has this name.
pub fn panel_named(name: &str) -> Option<&'static PanelKind> {
    KINDS.iter().find(|kind| kind.name == name)
}

pub(super) fn install(commands: &mut Commands) {
    KINDS.iter().for_each(|kind| (kind.install)(commands));
}
