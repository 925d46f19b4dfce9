//! Close and Quit, which ask about unsaved work.

use super::save::Save;
use crate::editor::prelude::*;

crate::choice! {
    /// What becomes of unsaved changes.
    pub enum Unsaved { Ask = "ask", Save = "save", Discard = "discard" }
}

crate::command! {
    /// Closes this tab.
    pub struct Close("file.close", "Close")
        .icon("x").menu("File", 4).context("tab", 2).transient()
        .alias("close tab, close file, close editor, close workbook") {
        /// What becomes of unsaved changes.
        unsaved: Unsaved = Unsaved::Ask,
    }

    /// Closes the window.
    pub struct Quit("app.quit", "Quit").icon("power").menu("File", 5).windowed()
        .urgent()
        .alias("close window") {
        /// What becomes of unsaved changes.
        unsaved: Unsaved = Unsaved::Ask,
    }
}

/// Deals with the unsaved changes of `doomed`, and says whether the running command may go on
/// now. If not, it is run again once they have been saved or the user has answered.
fn settle(
    cx: &mut Context<'_, Window>,
    doomed: Vec<DocumentId>,
    unsaved: Unsaved,
    target: ScopeId,
) -> Fallible<bool> {
    let again = cx.invocation().at(target).by(cx.caller());
    if let Some(id) = doomed.iter().find(|id| is_saving(cx.commands, **id)) {
        cx.commands.document_mut(*id).after_save = Some(again);
        return Ok(false);
    }
    let dirty: Vec<DocumentId> =
        doomed.into_iter().filter(|id| cx.commands.document(*id).is_dirty()).collect();
    let first = dirty.first().and_then(|id| cx.commands.find_view(WhichTable::Document(*id)));
    let Some((view, _)) = first else {
        return Ok(true);
    };
    let names: Vec<&str> = dirty.iter().map(|id| cx.commands.document(*id).name.as_str()).collect();
    let (names, many) = (names.join(", "), names.len() > 1);
    match unsaved {
        Unsaved::Discard => return Ok(true),
        Unsaved::Save => {
            cx.commands.focus(view);
            cx.forward_then(Invocation::of::<Save>().at(view), |cx, outcome| {
                outcome?;
                cx.forward(again)
            })?;
        }
        Unsaved::Ask if !cx.caller().is_script() => {
            let choice = |label, unsaved| {
                (label, again.clone().with_args(invocation!(Close { unsaved }).args()))
            };
            let save = if many { "Save All" } else { "Save" };
            let choices = vec![choice(save, Unsaved::Save), choice("Don't Save", Unsaved::Discard)];
            let text = format!(
                "{names} {} changes that have not been saved.",
                if many { "have" } else { "has" }
            );
            ask(cx.commands, "Save your changes?", text, choices)?;
        }
        Unsaved::Ask => {
            return Err(format!(
                "{names} has unsaved changes; give `unsaved` as `save` or `discard`"
            )
            .into());
        }
    }
    Ok(false)
}

fn closable(commands: &Commands, target: ScopeId) -> Option<ScopeId> {
    commands.pane_of(target).filter(|pane| commands.state::<Welcome>(*pane).is_none())
}

fn close(cx: &mut Context<'_, Window>, Close { unsaved }: Close) -> Fallible {
    let pane = closable(cx.commands, cx.target()).ok_or("No tab has the focus")?;
    let document = cx.commands.state::<View>(pane).map(|view| view.document());
    // Closing a view would cancel a save that it started, though another view stays.
    let doomed =
        document.filter(|id| cx.commands.views_of(*id).len() == 1 || is_saving(cx.commands, *id));
    if settle(cx, Vec::from_iter(doomed), unsaved, pane)? {
        close_pane(cx.commands, pane);
    }
    Ok(())
}

fn quit(cx: &mut Context<'_, Window>, Quit { unsaved }: Quit) -> Fallible {
    let (all, root) = (cx.commands.workspace().documents.keys().copied().collect(), cx.scope());
    if settle(cx, all, unsaved, root)? {
        let workspace = cx.commands.workspace_mut();
        workspace.documents.values_mut().for_each(|document| document.discard_journal());
        workspace.quitting = true;
    }
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(close).can(|it| {
        CanExecute::when(closable(it.commands, it.target()).is_some(), "No tab has the focus")
    });
    commands.handle(quit);
}
