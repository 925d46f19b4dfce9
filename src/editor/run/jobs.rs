//! Work that is done at once if it is small and else as a job, and the veto of a busy document.

use crate::command::standard::MACRO_PREFIX;
use crate::command::{
    CanExecute, Commands, Context, Fallible, Hold, JobInfo, Progress, Query, Rerun, Scope, Window,
};
use crate::editor::model::{DocumentId, View};
use crate::table::{self, Table, Unwatched, Watch};

/// Tags a command whose job makes the document busy, and which a busy document refuses. Every
/// editing command has it. Give it to one that filters or reads again, or that forwards to an
/// editing command and should be greyed out with it.
pub const OCCUPIES: &str = "occupies";
/// Tags a command that a busy document refuses, though its own job leaves the document free.
pub const READS: &str = "reads";

/// The size past which a person waits for a pass over a file.
pub const LARGE_BYTES: u64 = 32 << 20;

impl Watch for Progress {
    fn cancelled(&self) -> bool {
        self.is_cancelled()
    }

    fn report(&self, done: u64, total: u64) {
        Progress::report(self, done, total);
    }
}

/// Whether a pass over the table could hold up a frame.
pub fn is_slow(table: &Table) -> bool {
    table.byte_len() > 256 << 10 || table.row_count().saturating_mul(table.column_count()) > 30_000
}

/// Whether a pass over the table takes long enough for a person to wait for it.
pub fn is_large(table: &Table) -> bool {
    table.byte_len() > LARGE_BYTES || table.row_count() > 500_000
}

/// Does `work` as a job if it is `slow`, else at once, and gives its result to `apply`.
pub fn compute<T: Scope, R: Send + 'static>(
    cx: &mut Context<'_, T>,
    label: impl Into<String>,
    slow: bool,
    work: impl FnOnce(&dyn Watch) -> table::Result<R> + Send + 'static,
    apply: impl FnOnce(&mut Context<'_, T>, R) -> Fallible + 'static,
) -> Fallible {
    if slow {
        cx.spawn(label, move |progress| Ok(work(progress)?), apply)
    } else {
        apply(cx, work(&Unwatched)?)
    }
}

/// The running job of a document whose command has `tag`.
pub(super) fn job_of<'a>(commands: &'a Commands, id: DocumentId, tag: &str) -> Option<&'a JobInfo> {
    commands.jobs().find(|job| {
        commands.state::<View>(job.scope).is_some_and(|view| view.document() == id)
            && commands.declaration(&job.command).is_some_and(|it| it.has_tag(tag))
    })
}

/// Why a document cannot be edited just now.
pub fn busy_reason(commands: &Commands, id: DocumentId) -> Option<String> {
    let job = job_of(commands, id, OCCUPIES)?;
    Some(format!("The table is busy ({}). Wait, or cancel that", job.label))
}

pub fn is_idle(view: &Query<'_, View>) -> CanExecute {
    let reason = busy_reason(view.commands, view.document());
    reason.map_or(CanExecute::Enabled, |why| CanExecute::Disabled(why.into()))
}

pub(super) fn install(commands: &mut Commands) {
    // Keys wait for a job whose result they are meant for: a changed table or a moved cursor.
    commands.prepare(|cx: &mut Context<View>, command, _| {
        if (command.has_tag(OCCUPIES) || command.on_rerun() == Rerun::Restart)
            && !command.is_passive()
        {
            cx.hold_keys(Hold::All);
        }
        Ok(())
    });
    commands.prepare(|cx: &mut Context<Window>, command, _| {
        if command.id().starts_with(MACRO_PREFIX) {
            cx.hold_keys(Hold::Vetoed);
        }
        Ok(())
    });
    commands.veto::<View>(|view, command| {
        (command.has_tag(OCCUPIES) || command.has_tag(READS))
            .then(|| busy_reason(view.commands, view.document()))?
    });
}
