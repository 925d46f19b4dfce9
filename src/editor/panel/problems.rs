//! The problems of the user's own files, then those of the table.

use super::{List, Panel, side_scope};
use crate::command::{Commands, Context, Fallible, Invocation, Problem, ScopeId};
use crate::editor::panes::FocusGrid;
use crate::editor::work::in_view;
use crate::editor::workspace::WorkspaceAccess;
use crate::table::schema;

crate::command! {
    /// Lists what is wrong with the table, and with your keymap, themes and macros.
    pub struct ShowProblems("problems.show", "Problems Panel")
        .icon("triangle-alert").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("errors, warnings, diagnostics, show errors") {
        /// Whether to leave it open if it has the focus already.
        open: bool = false,
    }
}

/// Where the window keeps the problems of the user's files, and how it opens one. A service.
pub struct FileProblems {
    pub list: fn(&Commands) -> &[Problem],
    pub open: fn(&Problem) -> Invocation,
}

#[derive(Default)]
pub struct ProblemsPanel {
    pub list: List,
}

side_scope!(ProblemsPanel, "problems");

impl ProblemsPanel {
    /// The entries, in two lists.
    pub fn entries(commands: &Commands, scope: ScopeId) -> (&[Problem], &[schema::Problem]) {
        let of_files = commands.service::<FileProblems>().map(|it| (it.list)(commands));
        let of_table =
            commands.view(scope).and_then(|view| view.known_problems()).map(|it| it.list());
        (of_files.unwrap_or_default(), of_table.unwrap_or_default())
    }

    fn of_table(cx: &Context<'_, Self>, entry: usize) -> Option<schema::Problem> {
        let (of_files, of_table) = Self::entries(cx.commands, cx.scope());
        of_table.get(entry.checked_sub(of_files.len())?).cloned()
    }
}

impl Panel for ProblemsPanel {
    type Show = ShowProblems;
    const TITLE: &'static str = "Problems";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, commands: &Commands, scope: ScopeId) -> usize {
        let (of_files, of_table) = Self::entries(commands, scope);
        of_files.len() + of_table.len()
    }

    fn accept(cx: &mut Context<'_, Self>, entry: usize) -> Fallible {
        let of_file = Self::entries(cx.commands, cx.scope()).0.get(entry);
        let open = of_file
            .zip(cx.commands.service::<FileProblems>())
            .map(|(problem, files)| (files.open)(problem));
        cx.forward(open.unwrap_or_else(Invocation::of::<FocusGrid>))
    }

    fn moved(cx: &mut Context<'_, Self>, entry: usize) -> Fallible {
        Self::of_table(cx, entry)
            .map_or(Ok(()), |problem| in_view(cx, |view| view.go_to_problem(&problem)))
    }
}
