//! Bringing back the edits that a crash interrupted.

use crate::command::{Hold, Progress};
use crate::editor::prelude::*;
use crate::table::{Orphan, Outcome, Overrides, Recovered, Table};

crate::command! {
    /// Brings back the unsaved edits of windows that did not close properly. The window runs it as
    /// it starts.
    pub struct Recover("file.recover", "Recover Unsaved Edits").hidden().passive() {}
}

/// The view of a recovered file, opened if need be, unless it has been edited since the start.
fn view_for(commands: &mut Commands, path: &std::path::Path, saved: &Table) -> Option<ScopeId> {
    let Some((scope, view)) = commands.find_view(WhichTable::File(path)) else {
        return Some(add_file(commands, path, Overrides::default(), saved.clone()));
    };
    (!commands.document(view.document()).is_dirty()).then_some(scope)
}

fn restore(
    commands: &mut Commands,
    orphan: Orphan,
    Recovered { path, name, outcome, is_torn }: Recovered,
) -> Fallible {
    let blank = Table::blank(&["Column 1"])?;
    let apart = |commands: &mut Commands, name: String, saved: Table| {
        (open_document(commands, Document::untitled(name, Origin::Recovery, saved.clone())), saved)
    };
    let (copy, gone) = (format!("{name} (recovered)"), "was changed or removed after the crash");
    let ((view, saved), current, note) = match (outcome, path) {
        (Outcome::Restored { saved, current }, None) => {
            let note = "This table was recovered after a crash. It has not been saved.";
            (apart(commands, name, saved), current, note.to_owned())
        }
        (Outcome::Restored { saved, current }, Some(path)) => {
            if let Some(view) = view_for(commands, &path, &saved) {
                let note = "Unsaved edits were recovered after a crash. Save to keep them.";
                ((view, saved), current, note.to_owned())
            } else {
                let why = "Its own tab has other edits.";
                let note = format!("These edits to {name} were recovered after a crash. {why}");
                (apart(commands, copy, blank), current, note)
            }
        }
        (Outcome::Copy(table), _) => {
            let what = "This is your version, with your edits.";
            let note = format!("{name} {gone}, and has been left alone. {what}");
            (apart(commands, copy, blank), table, note)
        }
        (Outcome::List(table), _) => {
            let what = "They are listed here.";
            let note = format!("{name} {gone}, so your edits were not applied to it. {what}");
            (apart(commands, format!("{name} (recovered edits)"), blank), table, note)
        }
    };
    let note = if is_torn { format!("{note} The very last edits were lost.") } else { note };
    let state = commands.view(view).ok_or("The recovered table has been closed")?;
    let step = Step::new(current, "Recovered Edits".to_owned(), Recover {}.into(), state);
    let id = state.document();
    restore_recovered(commands, view, (saved, step), (orphan, note));
    // The file may be being read as well, and that reading has none of the edits.
    let views = commands.views_of(id);
    commands.cancel_jobs(|job| views.contains(&job.scope));
    commands.focus(view);
    Ok(())
}

fn recover(cx: &mut Context<'_, Window>, _: Recover) -> Fallible {
    cx.hold_keys(Hold::Vetoed);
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
