//! Reading a keymap file on top of the ones it extends.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::keys::{Keys, TYPING};
use super::when::When;
use super::{BASE, Binding, DEFAULT, lint};
use crate::command::error::did_you_mean;
use crate::command::file::{Fields, File, Node};
use crate::command::scope::TEXT;
use crate::command::{Commands, Invocation, Problem};
use crate::platform::Platform;

const MOST_BINDINGS: usize = 10_000;
const MOST_PINS: usize = 100;
const LONGEST_CHAIN: usize = 8;
/// What a file extends to start from nothing.
const NOTHING: &str = "none";

/// What a file and all that it extends add up to.
#[derive(Default)]
pub(super) struct Layers {
    pub extends: String,
    pub bindings: Vec<Binding>,
    pub pins: Vec<Invocation>,
    pub unpinned: Vec<String>,
    count: usize,
}

/// The layers, unless the file cannot be read at all, and the file's own problems.
pub(super) fn read(
    commands: &Commands,
    name: &str,
    ron: &str,
    parent: &str,
) -> (Option<Layers>, Vec<Problem>) {
    let file = File::new(name, ron);
    let layers = read_layer(commands, &file, name, parent, 0);
    let mut problems = file.problems();
    problems.extend(layers.iter().flat_map(|layers| lint::check(commands, &layers.bindings)));
    problems.sort_by_key(|problem| (problem.line, problem.column));
    (layers, problems)
}

/// The layers alone, without the search for conflicts.
pub(super) fn layers(commands: &Commands, name: &str, ron: &str, parent: &str) -> Option<Layers> {
    read_layer(commands, &File::new(name, ron), name, parent, 0)
}

fn read_layer<'a>(
    commands: &Commands,
    file: &'a File<'a>,
    name: &str,
    parent: &str,
    depth: usize,
) -> Option<Layers> {
    let root = file.root(&["extends", "bindings", "unbind", "pin", "unpin"])?;
    let built_in = |name: &str| commands.keymap.built_in.iter().find(|(other, _)| other == name);
    let named = root.get("extends").and_then(|node| {
        let name = node.text()?;
        if name == NOTHING || built_in(&name).is_some() {
            return Some(name);
        }
        let hint =
            did_you_mean(&name, commands.keymap.choices().into_iter().chain([NOTHING.to_owned()]));
        node.error(format!("unknown keymap `{name}`{hint}"))
    });
    let extends = named.unwrap_or_else(|| parent.to_owned());
    let below = built_in(&extends).filter(|_| depth < LONGEST_CHAIN).and_then(|(name, ron)| {
        let parent = if name == DEFAULT { BASE } else { DEFAULT };
        read_layer(commands, &File::new(name, ron), name, parent, depth + 1)
    });
    let mut layers = Layers { extends, ..below.unwrap_or_default() };
    layers.count += 1;

    let entries = |list: &str| {
        let mut items = root.list(list);
        if let Some(first_too_many) = items.get(MOST_BINDINGS) {
            first_too_many.error::<()>(format!(
                "`{list}` has more than {MOST_BINDINGS} entries; the rest are left out"
            ));
            items.truncate(MOST_BINDINGS);
        }
        items
    };
    let unbinds: Vec<Unbind<'_>> =
        entries("unbind").iter().filter_map(|n| unbind(commands, *n)).collect();
    apply_unbinds(&mut layers.bindings, &unbinds, commands.keymap.platform);
    let file: Rc<str> = name.into();
    for node in entries("bindings") {
        let Some((mut keys, event, run, when)) = binding(commands, node) else { continue };
        if [BASE, DEFAULT].contains(&name) {
            keys.adapt_default(commands.keymap.platform);
        }
        let run = if name == BASE { commands.built_in(run) } else { run };
        let (line, column) = node.position();
        let (layer, own, file) = (layers.count, depth == 0, file.clone());
        layers.bindings.push(Binding { keys, event, run, when, layer, own, file, line, column });
    }
    let unpinned: HashSet<String> = entries("unpin")
        .iter()
        .filter_map(|node| {
            let fields = node.fields().filter(|fields| fields.expect_only(&["run"]))?;
            Some(fields.invocation(commands, |_| false)?.id().to_owned())
        })
        .collect();
    layers.pins.retain(|pin| !unpinned.contains(pin.id()));
    layers.unpinned.extend(unpinned);
    layers.pins.extend(entries("pin").iter().filter_map(|node| {
        node.fields()
            .filter(|fields| fields.expect_only(&["run", "args"]))?
            .invocation(commands, |_| false)
    }));
    if layers.pins.len() > MOST_PINS {
        layers.pins.truncate(MOST_PINS);
        root.get("pin")?.warn(format!("only the first {MOST_PINS} buttons are pinned"));
    }
    Some(layers)
}

/// The keys or the event of an entry.
fn trigger(commands: &Commands, fields: &Fields<'_>) -> Option<(Keys, Option<String>)> {
    match (fields.get("keys"), fields.get("on")) {
        (Some(node), None) => match Keys::parse_on(commands.keymap.platform, &node.text()?) {
            Ok(keys) => Some((keys, None)),
            Err(message) => node.error(message),
        },
        (None, Some(node)) => {
            let event = node.text()?;
            if commands.events.contains_key(event.as_str()) {
                return Some((Keys::default(), Some(event)));
            }
            node.error(format!(
                "unknown event `{event}`{}",
                did_you_mean(&event, commands.events.keys())
            ))
        }
        (Some(_), Some(node)) => node.name_error("on", "give `keys` or `on`, not both"),
        (None, None) => fields.node.error("`keys` is missing"),
    }
}

/// The `when` of an entry.
pub(in crate::command) fn when(commands: &Commands, fields: &Fields<'_>) -> Option<When> {
    let Some(node) = fields.get("when") else { return Some(When::ALWAYS) };
    let names = || {
        let scopes = commands.kinds.iter().map(|kind| kind.name);
        scopes.chain(commands.flags.iter().map(|flag| flag.name)).chain([TEXT])
    };
    let check = |name: &str| {
        let unknown = names().all(|known| known != name);
        unknown.then(|| format!("unknown scope or flag `{name}`{}", did_you_mean(name, names())))
    };
    When::parse(&node.text()?, &check)
        .map_or_else(|(at, message)| node.error_at(at + 1, message), Some)
}

fn binding(
    commands: &Commands,
    node: Node<'_>,
) -> Option<(Keys, Option<String>, Invocation, When)> {
    let fields = node.fields().filter(|f| f.expect_only(&["keys", "on", "run", "args", "when"]))?;
    let trigger = trigger(commands, &fields);
    let event = trigger.as_ref().and_then(|(_, event)| commands.events.get(event.as_deref()?));
    let payload = event.copied().unwrap_or_default();
    let later = |value: &str| !payload.is_empty() && value.contains("${");
    let parts = (trigger, fields.invocation(commands, later), when(commands, &fields));
    let ((keys, event), run, when) = (parts.0?, parts.1?, parts.2?);
    let declaration = commands.declaration(run.id())?;
    let values = run.args().map(|(_, value)| value).filter(|value| later(value));
    let passed = values.flat_map(|it| it.split("${").skip(1)).filter_map(|it| it.split_once('}'));
    if let Some(name) = passed.map(|(name, _)| name).find(|name| !payload.contains(name)) {
        return node.error(format!("the event has no `{name}`{}", did_you_mean(name, payload)));
    }
    if keys.0.iter().any(|stroke| stroke.key == TYPING) && declaration.find_param("text").is_none()
    {
        return node.error(format!("`{TYPING}` needs a command with a `text` parameter"));
    }
    let missing =
        declaration.params().iter().find(|p| p.is_required() && run.arg(p.name()).is_none());
    if let Some(param) = missing.filter(|_| event.is_some()) {
        return node
            .error(format!("an event cannot prompt, so `args` must give `{}`", param.name()));
    }
    Some((keys, event, run, when))
}

struct Unbind<'a> {
    node: Node<'a>,
    trigger: (Keys, Option<String>),
    run: Option<String>,
    when: When,
}

fn unbind<'a>(commands: &Commands, node: Node<'a>) -> Option<Unbind<'a>> {
    let fields = node.fields().filter(|f| f.expect_only(&["keys", "on", "run", "when"]))?;
    let run = match fields.get("run") {
        Some(_) => Some(fields.invocation(commands, |_| false)?.id().to_owned()),
        None => None,
    };
    Some(Unbind { node, trigger: trigger(commands, &fields)?, run, when: when(commands, &fields)? })
}

fn apply_unbinds(bindings: &mut Vec<Binding>, unbinds: &[Unbind<'_>], platform: Platform) {
    let mut by_trigger: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, binding) in bindings.iter().enumerate() {
        let keys = &binding.keys.0;
        for length in keys.len().min(1)..=keys.len() {
            let start = Keys(keys[..length].to_vec());
            by_trigger.entry((start, binding.event.clone())).or_default().push(index);
        }
    }
    let mut kept = vec![true; bindings.len()];
    for unbind in unbinds {
        let (mut found, mut trigger) = (false, unbind.trigger.clone());
        // A default key is named as the default keymap has it, wherever the platform has put it.
        if !by_trigger.contains_key(&trigger) {
            trigger.0.adapt_default(platform);
        }
        for &index in by_trigger.get(&trigger).into_iter().flatten() {
            let binding = &mut bindings[index];
            // An entry that names a command means that one binding, and not the chords beyond it.
            let is_meant = |id: &String| id == binding.run.id() && binding.keys == trigger.0;
            if unbind.run.as_ref().is_none_or(is_meant) {
                found = true;
                if unbind.when == When::ALWAYS || unbind.when == binding.when {
                    kept[index] = false;
                } else {
                    binding.when = std::mem::replace(&mut binding.when, When::ALWAYS)
                        .unless(unbind.when.clone());
                }
            }
        }
        if !found {
            unbind.node.warn("the extended keymap has no such binding, so this unbinds nothing");
        }
    }
    let mut kept = kept.into_iter();
    bindings.retain(|_| kept.next().unwrap_or(true));
}
