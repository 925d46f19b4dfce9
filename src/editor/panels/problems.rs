//! The problems of the user's own files, then those of the table.

use std::path::Path;

use super::page::{Entry, Look, Page, Tone};
use super::panel::SidePanel;
use crate::command::Problem;
use crate::editor::commands::panes::FocusGrid;
use crate::editor::commands::validation::ShowProblems;
use crate::editor::prelude::*;
use crate::table::schema;

/// Where the window keeps the problems of the user's files, and how it opens one. A service.
pub struct FileProblems {
    pub list: fn(&Commands) -> &[Problem],
    pub open: fn(&Problem) -> Invocation,
}

fn of_files(commands: &Commands) -> &[Problem] {
    commands.service::<FileProblems>().map_or(&[], |it| (it.list)(commands))
}

fn of_table(view: Option<&View>) -> &[schema::Problem] {
    view.and_then(View::known_problems).map_or(&[], |problems| problems.list())
}

/// An entry's level, place and message.
fn told<'a>(
    commands: &'a Commands,
    view: Option<&'a View>,
    index: usize,
) -> (Level, String, &'a str) {
    if let Some(it) = of_files(commands).get(index) {
        let place = format!("{}:{}:{}", file_name(Path::new(&it.file)), it.line, it.column);
        return (it.level, place, &it.message);
    }
    let it = &of_table(view)[index - of_files(commands).len()];
    let column =
        view.map(View::table).zip(it.column).filter(|(table, at)| *at < table.column_count());
    let place = it.row.zip(column).map(|(row, (table, column))| {
        format!("Row {}, {}", grouped(row + 1), reference(table, column))
    });
    (Level::Error, place.unwrap_or_else(|| place_of_problem(it)), &it.message)
}

impl SidePanel for ProblemList {
    type Show = ShowProblems;
    const TITLE: &'static str = "Problems";

    fn page<'a>(side: &'a Side<Self>, commands: &'a Commands, view: Option<&'a View>) -> Page<'a> {
        let in_table = view.and_then(View::known_problems).map_or(0, |problems| problems.total());
        let count = of_files(commands).len() + of_table(view).len();
        let has_schema = view.is_some_and(|it| commands.document(it.document()).schema.is_some());
        let sound =
            "The table's structure is sound. Load or infer a schema to check its values too.";
        let entry = move |index| {
            let (level, title, message) = told(commands, view, index);
            let (icon, detail) = (("triangle-alert", Tone::Of(level)), message.to_owned());
            let look = Look::Note { icon, is_dim: false, detail, button: None };
            Entry { label: format!("{title}: {message}"), title, look }
        };
        let page = match view.map(|view| view.problems().current()) {
            // A message is often longer than its line, so the highlighted one is also shown whole.
            _ if count > 0 => Page {
                footer: Some(told(commands, view, side.list.highlight.min(count - 1)).2),
                ..Page::list(count, entry)
            },
            Some(None) => Page::empty("loader", "Checking…"),
            Some(Some(Err(fault))) => Page::empty("triangle-alert", fault),
            Some(_) if !has_schema => Page::empty("circle-check", sound),
            _ => Page::empty("circle-check", "No problems."),
        };
        page.headed(counted(of_files(commands).len() + in_table, "problem"))
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let of_file = of_files(cx.commands).get(entry).zip(cx.commands.service::<FileProblems>());
        let open = of_file.map(|(problem, files)| (files.open)(problem));
        cx.forward(open.unwrap_or_else(Invocation::of::<FocusGrid>))
    }

    fn moved(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let index = entry.checked_sub(of_files(cx.commands).len());
        let problem = index.and_then(|index| of_table(cx.commands.view(cx.scope())).get(index));
        problem.cloned().map_or(Ok(()), |it| in_view(cx, |view| view.go_to_problem(&it)))
    }

    fn stays_open(show: &ShowProblems) -> bool {
        show.open
    }
}
