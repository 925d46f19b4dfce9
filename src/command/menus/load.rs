//! Reading a menus file, in which a bad entry costs only itself.

use super::{Added, Anchor, Location, Removed};
use crate::command::declaration::Area;
use crate::command::error::did_you_mean;
use crate::command::file::{Fields, File, Node};
use crate::command::keymap::read_when;
use crate::command::keymap::when::When;
use crate::command::{Commands, Invocation, Problem};

const MOST_ENTRIES: usize = 1000;
/// How many titles a place's path may have.
const DEEPEST: usize = 8;
const LONGEST_TITLE: usize = 100;

type Entries = (Vec<Added>, Vec<Removed>);

/// The entries, unless the file cannot be read at all, and its problems.
pub(super) fn read(commands: &Commands, name: &str, ron: &str) -> (Option<Entries>, Vec<Problem>) {
    let file = File::new(name, ron);
    let entries = file.root(&["add", "remove"]).map(|root| {
        let (mut added, mut removed) = (Vec::new(), Vec::new());
        for node in list(&root, "remove") {
            removed.extend(removal(commands, node));
        }
        for node in list(&root, "add") {
            let new = addition(commands, node, &added, &removed);
            added.extend(new);
        }
        (added, removed)
    });
    (entries, file.problems())
}

fn list<'a>(root: &Fields<'a>, name: &str) -> Vec<Node<'a>> {
    let mut items = root.list(name);
    if let Some(first_too_many) = items.get(MOST_ENTRIES) {
        let message =
            format!("`{name}` has more than {MOST_ENTRIES} entries; the rest are left out");
        first_too_many.error::<()>(message);
        items.truncate(MOST_ENTRIES);
    }
    items
}

fn check_title(title: &str) -> Result<(), String> {
    let fits = !title.trim().is_empty() && title.chars().count() <= LONGEST_TITLE;
    fits.then_some(()).ok_or(format!("a title has 1 to {LONGEST_TITLE} characters"))
}

impl Location {
    /// Reads a place as a file spells it.
    pub fn parse(commands: &Commands, text: &str) -> Result<Self, String> {
        let (kind, name) = text.split_once('/').unwrap_or((text, ""));
        let (area, example) = match kind {
            "toolbar" if text == kind => return Ok(Self::TOOLBAR),
            "toolbar" => return Err("the toolbar has no submenus; write `toolbar`".to_owned()),
            "menu" => (Area::Menu, "a title, as in `menu/Edit`"),
            "context" => (Area::Context, "a scope's name, as in `context/window`"),
            "panel" => (Area::Panel, "the name of a panel's toolbar"),
            _ => {
                let hint = did_you_mean(kind, ["toolbar", "menu", "context", "panel"]);
                return Err(format!("unknown place `{kind}`{hint}"));
            }
        };
        if name.is_empty() {
            return Err(format!("`{kind}` needs a `/` and {example}"));
        }
        if name.split('/').count() > DEEPEST {
            return Err(format!("menus are nested at most {DEEPEST} deep"));
        }
        name.split('/').try_for_each(check_title)?;
        let top = |path| str::split(path, '/').next().unwrap_or_default();
        let mut known: Vec<&str> = commands.place_names(area).into_iter().map(top).collect();
        let wanted = if area == Area::Context { top(name) } else { name };
        known.extend(commands.kinds.iter().map(|it| it.name).filter(|_| area == Area::Context));
        if area != Area::Menu && !known.contains(&wanted) {
            let what = if area == Area::Context { "context menu" } else { "panel toolbar" };
            return Err(format!("unknown {what} `{wanted}`{}", did_you_mean(wanted, known)));
        }
        Ok(Self::new(area, name))
    }
}

fn location(commands: &Commands, node: Node<'_>) -> Option<Location> {
    let location =
        Location::parse(commands, &node.text()?).map_or_else(|it| node.error(it), Some)?;
    let known = commands.place_names(location.area);
    let twin = known.iter().find(|it| it.to_lowercase() == location.name.to_lowercase());
    if let Some(twin) = twin.filter(|_| !known.contains(&location.name.as_str())) {
        node.warn(format!("`{}` is another menu than `{twin}`; case matters", location.name));
    }
    Some(location)
}

fn is_listed_at_run_time(commands: &Commands, location: &Location) -> bool {
    commands.keymap.menus.extended.contains(location)
}

fn removal(commands: &Commands, node: Node<'_>) -> Option<Removed> {
    let fields = node.fields().filter(|it| it.expect_only(&["from", "run", "args", "when"]))?;
    let from = fields.need("from").and_then(|node| location(commands, node));
    let parts = (from, fields.invocation(commands, |_| false), read_when(commands, &fields));
    let (from, run, when) = (parts.0?, parts.1?, parts.2?);
    if !commands.has_built_in(&from, &run) && !is_listed_at_run_time(commands, &from) {
        let places = commands.declaration(run.id())?.places.iter();
        let places: Vec<_> =
            places.map(|it| format!("`{}`", Location::new(it.area, it.name))).collect();
        let hint = if places.is_empty() || run.args().len() > 0 {
            String::new()
        } else {
            format!("; `{}` is in {}", run.id(), places.join(", "))
        };
        node.warn(format!("`{from}` has no such item, so this removes nothing{hint}"));
    }
    Some(Removed { from, run, when })
}

fn addition(
    commands: &Commands,
    node: Node<'_>,
    earlier: &[Added],
    removed: &[Removed],
) -> Option<Added> {
    const FIELDS: [&str; 8] = ["to", "run", "args", "title", "icon", "when", "after", "before"];
    let fields = node.fields().filter(|it| it.expect_only(&FIELDS))?;
    let checked = |name: &str, check: &dyn Fn(&str) -> Result<(), String>| {
        let Some(node) = fields.get(name) else { return Some(None) };
        let text = node.text()?;
        check(&text).map_or_else(|message| node.error(message), |()| Some(Some(text)))
    };
    let is_command =
        |id: &str| commands.declaration(id).map(drop).ok_or_else(|| commands.unknown_command(id));
    let to = fields.need("to").and_then(|node| location(commands, node));
    let (run, when) = (fields.invocation(commands, |_| false), read_when(commands, &fields));
    let (title, icon) = (checked("title", &check_title), checked("icon", &check_icon));
    let (after, before) = (checked("after", &is_command), checked("before", &is_command));
    let (to, run, when, title, icon) = (to?, run?, when?, title?, icon?);
    let anchor = match (after?, before?) {
        (Some(_), Some(_)) => {
            return fields
                .get("before")?
                .name_error("before", "give `after` or `before`, not both");
        }
        (after, before) => after.map(Anchor::After).or(before.map(Anchor::Before)),
    };
    let mut beside = earlier.iter().filter(|other| other.to == to);
    if beside.clone().any(|other| other.run.same_action(&run) && other.when == when) {
        node.warn(format!("`{to}` gets this item twice; the last one counts"));
    }
    if let Some(Anchor::After(id) | Anchor::Before(id)) = &anchor {
        let item = Invocation::new(id);
        let is_gone =
            |it: &Removed| it.from == to && it.run.same_action(&item) && it.when == When::ALWAYS;
        let is_there = (commands.has_built_in(&to, &item) && !removed.iter().any(is_gone))
            || (to == Location::TOOLBAR && commands.keymap.pins.iter().any(|pin| pin.id() == id))
            || beside.any(|other| other.run.id() == id);
        if !is_there && !is_listed_at_run_time(commands, &to) {
            let field = fields.get("after").or(fields.get("before"))?;
            field.warn(format!("`{to}` has no item for `{id}`, so this one goes at the end"));
        }
    }
    Some(Added { to, run, title, icon, anchor, when })
}

/// A build with no window has no icons to check a name against.
fn check_icon(name: &str) -> Result<(), String> {
    #[cfg(feature = "egui")]
    let is_known = lucide_icons::Icon::try_from(name).is_ok();
    #[cfg(not(feature = "egui"))]
    let is_known = true;
    let message =
        || format!("unknown icon `{name}`; icons have Lucide's names, such as `arrow-down`");
    is_known.then_some(()).ok_or_else(message)
}
