//! The keys that work where the focus is, read from the keymap in force. Enter runs one there.

use super::page::{Entry, Look, Page};
use super::panel::SidePanel;
use crate::command::{FocusMoved, TextField};
use crate::editor::prelude::*;

crate::command! {
    /// Lists the keys that work in the focused panel, and follows the focus.
    pub struct ShowKeySheet("help.keys", "Keys That Work Here")
        .icon("keyboard").menu("Help", 0).windowed()
        .alias("cheat sheet, key reference card, which key") {}
}

#[derive(Default)]
pub struct KeySheet {
    search: TextField,
    /// The last scope besides this one that had the focus.
    here: Option<ScopeId>,
}

impl SideName for KeySheet {
    const NAME: &'static str = "key_sheet";

    fn search(&self) -> Option<&TextField> {
        Some(&self.search)
    }
}

struct Row {
    title: String,
    keys: Vec<String>,
    run: Invocation,
}

/// A command's title with what its arguments say: `Move Cursor: page down, extend`.
fn title(command: &Declaration, run: &Invocation) -> String {
    let word = |(name, value): (&str, &str)| match value {
        "true" => name.replace('_', " "),
        "\n" => "line break".to_owned(),
        _ => value.replace('_', " "),
    };
    let words: Vec<String> = run.args().map(word).collect();
    match words.is_empty() {
        true => command.title().to_owned(),
        false => format!("{}: {}", command.title(), words.join(", ")),
    }
}

impl KeySheet {
    fn here(&self, commands: &Commands) -> ScopeId {
        let centre = centre_pane(commands).unwrap_or(commands.root());
        let grid = commands.part::<Grid>(centre).map_or(centre, |(grid, _)| grid);
        self.here.filter(|scope| commands.is_open(*scope)).unwrap_or(grid)
    }

    /// By title, but for the keys that move about and open menus, which come last.
    fn rows(&self, commands: &Commands) -> Vec<Row> {
        let (here, mut rows) = (self.here(commands), Vec::<Row>::new());
        for command in commands.declarations() {
            let first = rows.len();
            for (_, run) in commands.bindings(command.id()) {
                let (title, run) = (title(command, run), run.clone().at(here));
                if rows[first..].iter().all(|row| row.title != title)
                    && commands.status(&run).handler().is_some()
                {
                    rows.push(Row { title, keys: commands.keys_for(&run), run });
                }
            }
        }
        let search = self.search.get().to_lowercase();
        rows.retain(|row| {
            let text = format!("{} {}", row.title, row.keys.join(" ")).to_lowercase();
            !row.keys.is_empty() && search.split_whitespace().all(|word| text.contains(word))
        });
        rows.sort_by_cached_key(|row| (row.run.args().len() > 0, row.title.clone()));
        rows
    }
}

impl SidePanel for KeySheet {
    type Show = ShowKeySheet;
    const TITLE: &'static str = "Keys";
    const SHARE: f32 = 0.36;
    const SEARCHES: bool = true;

    fn page<'a>(side: &'a Side<Self>, commands: &'a Commands, _: Option<&'a View>) -> Page<'a> {
        let (rows, here) = (side.own.rows(commands), side.own.here(commands));
        let heading = format!("Keys in: {}", commands.scope_name(here).replace('_', " "));
        let page = match rows.len() {
            0 => Page::empty("keyboard", "No key that works here matches."),
            count => Page::list(count, move |index| {
                let Row { title, keys, run } = &rows[index];
                let look =
                    Look::Keys { keys: keys.clone(), is_dim: !commands.status(run).is_enabled() };
                let label = format!("{title}, {}", keys.join(" or "));
                Entry { label, title: title.clone(), look }
            }),
        };
        Page { search: Some("Search by command or key"), ..page.headed(heading) }
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let (here, run) = (cx.own.here(cx.commands), cx.own.rows(cx.commands).remove(entry).run);
        cx.commands.focus(here);
        cx.commands.dispatch(run.by(Caller::Click));
        Ok(())
    }

    fn install(commands: &mut Commands) {
        commands.subscribe(commands.root(), |cx: &mut Context<Window>, moved: &FocusMoved| {
            let sheet = cx.commands.scopes::<Side<Self>>().next().map(|(scope, _)| scope);
            let here = if sheet == Some(moved.to) { moved.from } else { moved.to };
            if let Some(side) = sheet.and_then(|sheet| cx.commands.state_mut::<Side<Self>>(sheet)) {
                side.own.here = Some(here);
            }
            Ok(())
        });
    }
}
