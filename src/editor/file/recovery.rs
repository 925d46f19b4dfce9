//! Bringing back the edits that a crash interrupted.

use super::open;
use crate::command::{Commands, Context, Fallible, Invocation, Level, Progress, ScopeId, Window};
use crate::editor::document::{self, Document};
use crate::editor::history::{History, Step};
use crate::editor::panes::{open_document, view_of};
use crate::editor::workspace::WorkspaceAccess;
use crate::table::{Orphan, Outcome, Overrides, Recovered, Table};

crate::command! {
    /// Brings back the unsaved edits of windows that did not close properly. The window runs it as
    /// it starts.
    pub struct Recover("file.recover", "Recover Unsaved Edits").hidden().passive() {}
}

/// The view of a recovered file, opened if need be, unless it has been edited since the start.
fn view_for(commands: &mut Commands, path: &std::path::Path, saved: &Table) -> Option<ScopeId> {
    let Some(id) = commands.workspace().document_of(path) else {
        return Some(open::add(commands, path, Overrides::default(), saved.clone()));
    };
    view_of(commands, id).filter(|_| !commands.document(id).is_dirty())
}

fn restore(
    commands: &mut Commands,
    orphan: Orphan,
    Recovered { path, name, outcome, is_torn }: Recovered,
) -> Fallible {
    let apart = |commands: &mut Commands, name: String| -> Fallible<(ScopeId, Table)> {
        let blank = Table::blank(&["Column 1"])?;
        Ok((open_document(commands, Document::untitled(name, blank.clone())), blank))
    };
    let ((view, saved), current, note) = match (outcome, path) {
        (Outcome::Restored { saved, current }, None) => {
            let view = open_document(commands, Document::untitled(name, saved.clone()));
            (
                (view, saved),
                current,
                "This table was recovered after a crash. It has not been saved.".to_owned(),
            )
        }
        (Outcome::Restored { saved, current }, Some(path)) => {
            match view_for(commands, &path, &saved) {
                Some(view) => (
                    (view, saved),
                    current,
                    "Unsaved edits were recovered after a crash. Save to keep them.".to_owned(),
                ),
                None => {
                    let note = format!(
                        "These edits to {name} were recovered after a crash. \
                         Its own tab has other edits."
                    );
                    (apart(commands, format!("{name} (recovered)"))?, current, note)
                }
            }
        }
        (Outcome::Copy(table), _) => {
            let note = format!(
                "{name} was changed or removed after the crash, and has been left alone. \
                 This is your version, with your edits."
            );
            (apart(commands, format!("{name} (recovered)"))?, table, note)
        }
        (Outcome::List(table), _) => {
            let note = format!(
                "{name} was changed or removed after the crash, so your edits were not applied to it. \
                 They are listed here."
            );
            (apart(commands, format!("{name} (recovered edits)"))?, table, note)
        }
    };
    let note = if is_torn { format!("{note} The very last edits were lost.") } else { note };
    let state = commands.view(view).ok_or("The recovered table has been closed")?;
    let (id, step) = (
        state.document,
        Step::new(current, "Recovered Edits".to_owned(), Invocation::of::<Recover>(), state),
    );
    document::change(commands, view, |document| {
        document.history = History::new(saved.clone());
        document.history.push(step);
        document.stamp = saved.stamp().filter(|_| document.path.is_some());
        (document.saved, document.outside, document.recovery_note) = (saved, None, Some(note));
        document.adopt(orphan);
    });
    // The file may be being read as well, and that reading has none of the edits.
    let views = commands.views_of(id);
    commands.cancel_jobs(|job| views.contains(&job.scope));
    commands.focus(view);
    Ok(())
}

fn recover(cx: &mut Context<'_, Window>, _: Recover) -> Fallible {
    let folder = cx.commands.workspace().recovery_folder.clone();
    for orphan in folder.iter().flat_map(|folder| Orphan::find(folder)) {
        let work = move |progress: &Progress| Ok((orphan.recover(progress), orphan));
        cx.spawn("Recovering unsaved edits", work, |cx, (recovered, orphan)| match recovered {
            Ok(recovered) => restore(cx.commands, orphan, recovered),
            Err(error) => {
                cx.commands.notify(
                    Level::Error,
                    format!("Some unsaved edits could not be recovered. {error}"),
                );
                Ok(())
            }
        })?;
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(recover);
}
