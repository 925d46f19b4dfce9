//! Has a screen reader say each notice, through live nodes of the accessibility tree.

use std::time::Duration;

use egui::accesskit::Live;
use egui::{Id, Role, Ui};

use crate::command::{Commands, Context, Level, Notice, Window};

/// A screen reader hears of a node first, and asks for its text afterwards.
const KEPT_FOR: Duration = Duration::from_secs(3);
const MOST_NOTICES: usize = 4;
const MOST_CHARS: usize = 600;

struct Announcement {
    /// A new node is read out, even if it says the same as the last.
    number: u64,
    level: Level,
    text: String,
    until: Duration,
}

#[derive(Default)]
struct Announcer(Vec<Announcement>);

pub(super) fn install(commands: &mut Commands) {
    commands.provide(Announcer::default());
    commands.subscribe(commands.root(), |cx: &mut Context<Window>, notice: &Notice| {
        let until = cx.commands.now() + KEPT_FOR;
        if let Some(Announcer(recent)) = cx.commands.service_mut() {
            let number = recent.last().map_or(0, |last| last.number + 1);
            let text = notice.text.chars().take(MOST_CHARS).collect();
            recent.push(Announcement { number, level: notice.level, text, until });
            recent.drain(..recent.len().saturating_sub(MOST_NOTICES));
        }
        Ok(())
    });
}

pub(super) fn show(ui: &Ui, commands: &Commands) {
    let Some(Announcer(recent)) = commands.service() else { return };
    for Announcement { number, level, text, .. } in
        recent.iter().filter(|it| it.until > commands.now())
    {
        ui.ctx().accesskit_node_builder(Id::unique(("rowcall announcement", number)), |node| {
            // What a toast says by its icon and colour.
            let (kind, live) = match level {
                Level::Info => ("Note", Live::Polite),
                Level::Warning => ("Warning", Live::Polite),
                Level::Error => ("Error", Live::Assertive),
            };
            node.set_role(Role::Log);
            node.set_label(format!("{kind}: {text}"));
            node.set_live(live);
        });
    }
}
