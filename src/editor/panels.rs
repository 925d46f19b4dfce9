//! The side panels. Each is a list that routes through the active view, declared in one file:
//! its state, its commands, and as a [`Page`] what it shows. The window draws any page.

mod book;
mod changes;
mod clusters;
mod columns;
mod history;
mod jobs;
mod key_sheet;
mod manual;
mod markdown;
mod page;
mod panel;
mod problems;
mod settings;
mod summary;

pub use book::places;
pub use changes::{ChangeList, ShowChanges};
pub use key_sheet::ShowKeySheet;
pub use manual::{FollowLink, ShowManual};
pub use markdown::{Block, Run};
pub use page::{Article, Control, Entry, Look, Tone};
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
    kind::<settings::SettingList>(),
    kind::<manual::Manual>(),
    kind::<key_sheet::KeySheet>(),
];

/// The kind of side panel whose scope has this name.
pub fn panel_named(name: &str) -> Option<&'static PanelKind> {
    KINDS.iter().find(|kind| kind.name == name)
}

pub(super) fn install(commands: &mut Commands) {
    KINDS.iter().for_each(|kind| (kind.install)(commands));
}
