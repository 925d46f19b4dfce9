//! How the palette, key resolution and can-execute scale to 10,000 commands and 1,000 bindings.
//!
//! `cargo bench --no-default-features --bench commands [-- TITLES.txt]`
//!
//! The titles come from the file given, one a line, else from `../shared/data/command-titles.txt`,
//! else they are generated. Each time is the least of several rounds, in which the two sides of a
//! ratio take turns.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32String};
use rowcall::command::{CanExecute, Commands, Declaration, Invocation, Scope};

const MANY: usize = 10_000;
const FEW: usize = 100;
const ROUNDS: usize = 15;
/// Short rounds go on for this long, to outlast whatever else the machine is doing.
const SPAN: Duration = Duration::from_secs(2);
const LIMIT: f64 = 1.5;
/// As many rows as the palette lists.
const LISTED: usize = 300;
/// Typed a letter at a time, beside some whole titles.
const QUERIES: [&str; 6] = ["sort rows", "tgl term", "focus next", "srot", "close all", "xyzzy"];

/// Every handler is here, at the far end of the route.
struct Outer(usize);

impl Scope for Outer {
    const NAME: &'static str = "outer";
}

struct Inner;

impl Scope for Inner {
    const NAME: &'static str = "inner";
    const INSIDE: &'static [&'static str] = &["outer", "inner"];
}

fn seed_titles() -> std::io::Result<Vec<String>> {
    let given = std::env::args().skip(1).find(|arg| !arg.starts_with('-')).map(PathBuf::from);
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/command-titles.txt");
    if let Some(path) = given.or(shared.exists().then_some(shared)) {
        let text = std::fs::read_to_string(path)?;
        let titles: Vec<_> = text.lines().filter(|l| !l.is_empty()).map(str::to_owned).collect();
        return if titles.is_empty() {
            Err(std::io::Error::other("no titles"))
        } else {
            Ok(titles)
        };
    }
    let verbs = "Open Close Toggle Focus Move Sort Copy Show Split Select Delete Rename";
    let places = "Next Previous All Active Other Last First Selected";
    let nouns = "Editor Terminal Rows Column Panel Group Folder Breakpoint";
    let phrases = verbs.split(' ').flat_map(|v| places.split(' ').map(move |p| format!("{v} {p}")));
    Ok(phrases.flat_map(|start| nouns.split(' ').map(move |n| format!("{start} {n}"))).collect())
}

/// The seeds, then the seeds again with a word of another title added.
fn titles(seeds: &[String]) -> Vec<String> {
    let words: Vec<&str> = seeds.iter().flat_map(|title| title.split(' ')).collect();
    let title = |n: usize| match &seeds[n % seeds.len()] {
        seed if n < seeds.len() => seed.clone(),
        seed => format!("{seed} {}", words[n * 7919 % words.len()]),
    };
    (0..MANY).map(title).collect()
}

/// A different keystroke for each number. No keyboard has a thousand, so the keys are ideographs.
fn key(n: usize) -> String {
    let modifiers = ["alt", "ctrl+alt", "alt+shift", "ctrl+alt+shift", "ctrl+shift"];
    let letter = char::from_u32(0x4E00 + (n / modifiers.len()) as u32).unwrap_or('a');
    format!("{}+{letter}", modifiers[n % modifiers.len()])
}

/// A binding for every tenth command, a quarter of them disabled, and the focus eight deep.
fn system(titles: &[String]) -> Commands {
    let mut commands = Commands::new();
    for (n, title) in titles.iter().enumerate() {
        let id =
            format!("c{n}.{}", title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_"));
        let declaration = Declaration::new(&id, title, "");
        match n % 4 {
            3 => {
                commands.handle_untyped::<Outer>(declaration, |o| CanExecute::when(o.0 == 0, "No"))
            }
            _ => commands.handle_untyped::<Outer>(declaration, |o| CanExecute::when(o.0 > 0, "No")),
        }
    }
    let outer = commands.open(commands.root(), Outer(1));
    let innermost = (0..6).fold(outer, |parent, _| commands.open(parent, Inner));
    commands.focus(innermost);
    let bindings = bound(&commands).into_iter().enumerate().map(|(n, invocation)| {
        format!("(keys: {:?}, run: {:?}, when: \"inner && !busy\"),", key(n), invocation.id())
    });
    let keymap = format!("(bindings: [{}])", bindings.collect::<String>());
    assert_eq!(commands.add_keymap("default", &keymap), []);
    commands
}

fn bound(commands: &Commands) -> Vec<Invocation> {
    let made = commands.declarations().filter(|declaration| declaration.help().is_empty());
    made.step_by(10).map(|declaration| Invocation::new(declaration.id())).collect()
}

/// Prints the cost of one of `count` operations on each side, and says whether the ratio holds.
fn compare(name: &str, count: usize, mut ours: impl FnMut(), mut yardstick: impl FnMut()) -> bool {
    let time = |work: &mut dyn FnMut()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e6 / count as f64
    };
    let (mut a, mut b) = (f64::MAX, f64::MAX);
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < ROUNDS || start.elapsed() < SPAN {
        rounds += 1;
        (a, b) = (a.min(time(&mut ours)), b.min(time(&mut yardstick)));
    }
    println!("{name:<54}{a:>10.3} µs{b:>10.3} µs{:>7.2} ×", a / b);
    a / b <= LIMIT
}

fn palette(commands: &Commands, titles: &[String], name: &str, typed: &[&str]) -> bool {
    let haystacks: Vec<Utf32String> = titles.iter().map(|title| title.as_str().into()).collect();
    let mut matcher = Matcher::new(Config::DEFAULT);
    let ours = || typed.iter().for_each(|query| drop(black_box(commands.search(query, LISTED))));
    // Bare matching: the titles are converted beforehand, and nothing is collected or sorted.
    let nucleo = || {
        for query in typed {
            let pattern = Pattern::parse(query, CaseMatching::Ignore, Normalization::Smart);
            for title in &haystacks {
                black_box(pattern.score(title.slice(..), &mut matcher));
            }
        }
    };
    compare(name, typed.len(), ours, nucleo)
}

fn main() -> std::io::Result<ExitCode> {
    const TIMES: usize = 10_000;
    let seeds = seed_titles()?;
    let titles = titles(&seeds);
    let (mut many, mut few) = (system(&titles), system(&titles[..FEW]));
    println!("{MANY} commands from {} titles; each ratio should be at most {LIMIT}", seeds.len());

    let queries = QUERIES.into_iter().chain(seeds.iter().step_by(97).map(String::as_str));
    let typed: Vec<&str> = queries
        .flat_map(|query| query.char_indices().map(|(at, c)| &query[..at + c.len_utf8()]))
        .collect();
    let mut holds = palette(&many, &titles, "palette keystroke / nucleo-matcher", &typed);
    for (name, lengths) in [("first letter", 1..=1), ("letters 2 to 4", 2..=4), ("later", 5..=999)]
    {
        let some: Vec<&str> =
            typed.iter().copied().filter(|q| lengths.contains(&q.len())).collect();
        holds &= palette(&many, &titles, &format!("  {name}"), &some);
    }

    let ask = |commands: &Commands, invocations: &[Invocation]| {
        let asked = invocations.iter().cycle().take(TIMES);
        assert!(asked.fold(true, |all, invocation| all & commands.status(invocation).is_enabled()));
    };
    let (of_many, of_few) = (bound(&many), bound(&few));
    let name = "can-execute, eight deep / with 100 commands";
    holds &= compare(name, TIMES, || ask(&many, &of_many), || ask(&few, &of_few));

    let keys: Vec<String> = (0..of_many.len()).map(key).collect();
    let press = |commands: &mut Commands, keys: &[String]| {
        keys.iter().cycle().take(TIMES).for_each(|key| assert_eq!(commands.press(key), Ok(())));
    };
    let name = "key, resolved and dispatched / with 100 commands";
    let few_keys = &keys[..of_few.len()];
    holds &= compare(name, TIMES, || press(&mut many, &keys), || press(&mut few, few_keys));
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
