//! The one way in which an edit, a job, a question, a pane or a file is dealt with. Handlers call
//! these, and only these can change a table.

mod asking;
mod copying;
mod deriving;
mod editing;
mod events;
mod files;
mod forwarding;
mod history;
mod jobs;
mod other_tables;
mod output;
mod panes;
mod previewing;

pub use asking::{ask, begin_draft, interrupts_typing, while_committing};
pub use copying::{as_copied, copy_cells, is_slow_to_copy, write_clipboard};
pub use deriving::{Derives, Work, handle_derived, keep_current};
pub use editing::{Findings, Plan, handle_edit};
pub use events::DocumentChanged;
pub use files::{
    SAVES, add_file, announce, can_read_again, check_file, is_not_saving, is_original, is_saving,
    keep_original, note_saved, notices, read_again,
};
pub use forwarding::{
    can_run, has_cells, has_cells_or_is_scripted, in_view, is_usual, record_arguments, run_instead,
};
pub use history::{jump_in_history, restore_recovered, take_back_last_step};
pub use jobs::{LARGE_BYTES, OCCUPIES, READS, busy_reason, compute, is_idle, is_large, is_slow};
pub use other_tables::Unread;
pub use output::{Output, is_pipe, path_to_read, path_to_write, source_of};
pub use panes::{
    centre_pane, close_pane, focus_grid, group_of, open_document, open_panel, open_view, rearrange,
};
pub use previewing::{new_table, reading};

use crate::command::Commands;
use crate::editor::model::{Welcome, Workspace};

/// Provides a workspace that has only the welcome pane.
pub(super) fn install(commands: &mut Commands) {
    let welcome = commands.open(commands.root(), Welcome);
    let (workspace, key) = Workspace::new(welcome);
    commands.provide(workspace);
    commands.focus(welcome);
    events::install(commands, key);
    panes::install(commands);
    history::install(commands);
    jobs::install(commands);
}
