//! The directions in which the source's modules may import one another.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// What each layer may use, besides the helpers at the top of `src`.
const LAYERS: [(&str, &[&str]); 6] = [
    ("command", &[]),
    ("surface", &["command"]),
    ("table", &[]),
    ("editor", &["command", "table"]),
    ("app", &["command", "surface", "table", "editor"]),
    ("cli", &["command", "surface", "table", "editor", "app"]),
];

/// The folders of a layer. Each may use only those before it.
const FOLDERS: [(&str, &[&str]); 2] = [
    ("editor", &["model", "params", "run", "prelude", "commands", "panels", "session", "probe"]),
    ("table", &["support", "value", "read", "model", "query", "apply", "write"]),
];

type Module = Vec<String>;

/// The code of each module outside its tests, without comments.
fn sources(folder: &Path, module: &[String], found: &mut Vec<(Module, String)>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = [module, &[name.to_owned()]].concat();
        if name.ends_with("tests") || name == "outsider" {
            continue;
        } else if path.is_dir() {
            sources(&path, &module, found);
        } else if path.extension().is_some_and(|it| it == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<_> = lines.filter(|line| !line.trim().starts_with("//")).collect();
            found.push((module, code.join("\n") + "\n"));
        }
    }
}

/// Reads `a::{b, c::d}` from the start of `rest`, and adds its paths to `found`.
fn read_tree(rest: &mut &str, mut path: Module, found: &mut Vec<Module>) {
    *rest = rest.trim_start();
    if rest.starts_with('{') {
        while let Some(item) = rest.strip_prefix(['{', ',']) {
            *rest = item;
            read_tree(rest, path.clone(), found);
            *rest = &rest[rest.find([',', '}']).unwrap()..];
        }
        *rest = &rest[1..];
        return;
    }
    let (name, after) =
        rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap());
    *rest = after;
    match name {
        "" if !rest.starts_with('<') => return,
        "" => return found.push(path),
        "self" => {}
        "super" => drop(path.pop()),
        "crate" => path.clear(),
        _ => path.push(name.to_owned()),
    }
    match rest.strip_prefix("::") {
        Some(next) => {
            *rest = next;
            read_tree(rest, path, found);
        }
        None => found.push(path),
    }
}

/// Every path in `code` that starts with `crate` or `super`, in a `use` line or not.
fn paths_in(code: &str, module: &Module) -> Vec<Module> {
    let (mut rest, mut found) = (code, Vec::new());
    while let Some(start) = ["crate::", "super::"].iter().filter_map(|it| rest.find(it)).min() {
        rest = &rest[start..];
        read_tree(&mut rest, module.clone(), &mut found);
    }
    found
}

fn all_sources() -> Vec<(Module, String)> {
    let mut found = Vec::new();
    sources(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")), &[], &mut found);
    found
}

/// Each module with each path that it names.
fn imports() -> Vec<(Module, Module)> {
    let of = |(from, code): (Module, String)| {
        paths_in(&code, &from).into_iter().map(move |to| (from.clone(), to))
    };
    all_sources().into_iter().flat_map(of).collect()
}

#[track_caller]
fn forbid(is_wrong: impl Fn(&[&str], &[&str]) -> bool) {
    fn words(module: &Module) -> Vec<&str> {
        module.iter().map(String::as_str).collect()
    }
    let wrong = imports().into_iter().filter(|(from, to)| is_wrong(&words(from), &words(to)));
    let wrong: Vec<_> =
        wrong.map(|(from, to)| format!("{} uses {}", from.join("/"), to.join("::"))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn paths_are_read_through_braces_and_parents() {
    let module = ["a", "b", "c"].map(String::from).to_vec();
    let found = paths_in(
        "use super::{self, d::{E as F, g},\n};\nsuper::super::h::<T>(); crate::i!()",
        &module,
    );
    let found: Vec<_> = found.iter().map(|path| path.join(" ")).collect();
    assert_eq!(found, ["a b", "a b d E", "a b d g", "a h", "i"]);
}

#[test]
fn a_layer_uses_only_those_named_for_it() {
    let allowed =
        |name: &str| LAYERS.iter().find(|(layer, _)| *layer == name).map(|(_, uses)| *uses);
    forbid(|from, to| {
        let helpers: &[&str] = if from[0] == "watch" { &["command"] } else { &[] };
        let uses = allowed(from[0]).unwrap_or(helpers);
        from[0] != to[0] && allowed(to[0]).is_some() && !uses.contains(&to[0])
    });
}

#[test]
fn imports_run_one_way_between_the_folders_of_a_layer() {
    for (layer, folders) in FOLDERS {
        let rank = |name: &str| folders.iter().position(|folder| *folder == name);
        forbid(|from, to| match (from, to) {
            ([a, from, ..], [b, to, ..]) if *a == layer && *b == layer => {
                rank(from).zip(rank(to)).is_none_or(|(from, to)| to > from)
            }
            _ => false,
        });
    }
}

#[test]
fn a_topic_names_the_commands_of_another_and_never_its_handlers() {
    forbid(|from, to| match to {
        ["editor", "commands", ..] if from[0] == "editor" && from.len() > 1 => {
            !to.iter().any(|name| name.starts_with(char::is_uppercase))
        }
        _ => false,
    });
}

#[test]
fn no_files_of_the_editor_or_the_window_import_one_another_in_a_circle() {
    let modules: BTreeSet<Module> = all_sources().into_iter().map(|(module, _)| module).collect();
    let mut uses: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (from, to) in
        imports().into_iter().filter(|(from, _)| ["editor", "app", "cli"].contains(&&*from[0]))
    {
        // The two siblings in which the import begins and ends.
        let depth = 1 + from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        if let Some((from, to)) =
            from.get(..depth).zip(to.get(..depth).filter(|to| modules.contains(*to)))
        {
            uses.entry(from.to_vec()).or_default().insert(to.to_vec());
        }
    }
    assert!(uses.len() > 20);
    while let Some(last) = uses.keys().find(|it| uses[*it].iter().all(|to| !uses.contains_key(to)))
    {
        uses.remove(&last.clone());
    }
    assert!(uses.is_empty(), "these are in a circle, or lead to one: {:?}", uses.keys());
}

#[test]
fn no_argument_is_named_by_a_string() {
    let is_wrong = |(module, code): &(Module, String)| {
        // egui's ids have a `with` too, of one argument.
        let names_one = |rest: &str| rest.split_once('"').is_some_and(|it| it.1.starts_with(','));
        ["editor", "app", "cli"].contains(&&*module[0])
            && code.split(".with(\"").skip(1).any(names_one)
    };
    let wrong: Vec<_> =
        all_sources().into_iter().filter(is_wrong).map(|(module, _)| module).collect();
    assert!(wrong.is_empty(), "use `invocation!` in {wrong:?}");
}
