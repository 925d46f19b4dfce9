//! Random commands with unreasonable arguments, on awkward tables.

use std::collections::HashSet;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rowcall::command::{Commands, Declaration, ErrorKind, Invocation, Kind, ParamSpec};

use super::harness::{Editor, FILE};

const FILES: [&str; 9] = [
    "",
    "\n\n",
    "a,b",
    "a\n1\n",
    "a,b,c\n1,x y,3\n2,,1\n1,x y,3\n\n9,z,\n",
    "a,a,\n1\n2,3,4,5\r\n\"x\ny\",é",
    "\u{feff}sep=;\nend;*;#1\n1,5;true;1/2/2024\n-2;false;2/1/2024\n",
    "title\n\na,b\n1,2\n3,4\n",
    "a,b\n\"1,2\n3,4\n",
];
const NUMBERS: [&str; 9] =
    ["0", "1", "1", "2", "3", "-1", "1000001", "18446744073709551615", "1e39"];
const ROWS: [&str; 10] = ["1", "2", "3", "0", "last", "end", "all", "1-2", "3-1", "1-"];
const COLUMNS: [&str; 11] = ["a", "b", "#1", "#2", "#3", "#0", "*", "end", "#2,#1", "#1,#1", ""];
const TEXTS: [&str; 12] =
    ["", "1", "x", " ", "a", "\n", "1\t2", "1\t2\t3\n4\t5\t6", "\"", "(", "$9", "é東"];
const KEYS: &str = "up down left right tab enter escape delete x f2 f6 home end pagedown space \
    shift+down shift+right primary+down primary+up primary+right primary+left primary+a primary+v \
    primary+x primary+z primary+y alt+up alt+down primary+1 primary+2 primary+3";

/// The commands that lead to another document, or to another saved state of this one. The manual
/// links to the sample table, and the sheet of keys runs any of them.
const OF_FILES: &str = "app. file.new file.open file.save file.close file.re \
    table.group table.pivot table.unpivot table.transpose table.compare help.manual help.keys manual.";

struct Dice(TestRng);

impl Dice {
    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.0.random_range(0..items.len())]
    }

    fn value(&mut self, param: &ParamSpec, editor: &Editor) -> String {
        let words: &[&str] = match param.kind() {
            Kind::Choice(words) => return self.pick(words).clone(),
            Kind::Path | Kind::SavePath => {
                let name = self.pick(&[FILE, "b.csv", "b.json", "b.xlsx", "none/b.csv", ""]);
                return editor.path(name).display().to_string();
            }
            Kind::Number => &NUMBERS,
            Kind::Switch => &["true", "false"],
            Kind::Custom("row" | "rows") => &ROWS,
            Kind::Custom("column" | "columns") => &COLUMNS,
            Kind::Text => &TEXTS,
            _ => &["comma", "tab", "single", "\"", "utf-16le", "shift_jis", "crlf", "x", "last"],
        };
        (*self.pick(words)).to_owned()
    }

    fn invocation(&mut self, command: &Declaration, editor: &Editor) -> Invocation {
        let mut invocation = Invocation::new(command.id());
        for param in command.params() {
            if param.is_required() || self.0.random_bool(0.5) {
                invocation = invocation.with(param.name(), self.value(param, editor));
            }
        }
        invocation
    }
}

/// The editor's commands, and those of the library that it gives a meaning, except the ids that
/// start with one of `left_out`. The rest open prompts and other programs.
fn commands(editor: &Editor, left_out: &str) -> Vec<Declaration> {
    let standard: HashSet<_> =
        Commands::new().declarations().map(|it| it.id().to_owned()).collect();
    let is_among = |id: &str, starts: &str| starts.split_whitespace().any(|it| id.starts_with(it));
    let wanted = |command: &&Declaration| match command.id() {
        "file.save_converted" | "command.repeat_with" => false,
        id if is_among(id, left_out) => false,
        id => is_among(id, "edit. macro. list. jobs. command.") || !standard.contains(id),
    };
    editor.commands.declarations().filter(wanted).cloned().collect()
}

/// Plays one game for each seed, starting with the command `first`, and hands the editor and its
/// first bytes to `check`. `ROWCALL_SEEDS` sets how many.
fn play(first: &str, left_out: &str, check: impl Fn(&mut Editor, &str)) {
    let seeds = std::env::var("ROWCALL_SEEDS").map_or(36, |seeds| seeds.parse().unwrap());
    let keys: Vec<&str> = KEYS.split_whitespace().collect();
    for seed in 0..seeds {
        let bytes = [u64::to_le_bytes(seed); 4].concat();
        let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes));
        let mut editor = if seed % 2 == 0 { Editor::new() } else { Editor::headless() };
        let (file, all) = (FILES[seed as usize % FILES.len()], commands(&editor, left_out));
        editor.commands.load_macros(&editor.path("macros"));
        editor.open(FILE, file).run(first);
        println!("seed {seed}: {file:?}");
        for _ in 0..150 {
            if dice.0.random_bool(0.3) {
                let key = dice.pick(&keys);
                println!("  {key}");
                editor.commands.press(key).unwrap();
            } else {
                let command = dice.pick(&all);
                let invocation = dice.invocation(command, &editor);
                println!("  {invocation}");
                editor.commands.dispatch(invocation);
            }
            if dice.0.random_bool(0.8) {
                editor.settle();
            }
            for error in editor.errors() {
                assert_ne!(error.kind(), ErrorKind::Panicked, "{error:?}");
            }
            for view in editor.views().iter().filter(|view| !view.rows.is_empty()) {
                assert!(view.selected.0 > 0 && view.cursor.0 <= view.table.row_count());
            }
        }
        check(editor.settle(), file);
    }
}

#[test]
fn no_command_panics_and_keys_still_work_afterwards() {
    play("focus.grid", "", |editor, _| {
        editor.try_keys("escape escape").errors();
        editor.press("primary+n x tab").holds("Column 1,Column 2,Column 3\nx,,\n");
    });
}

#[test]
fn undoing_everything_gives_the_first_bytes_and_a_clean_document() {
    play("focus.grid", OF_FILES, |editor, file| {
        editor.try_keys("escape escape primary+1").errors();
        while !editor.view().history.is_empty() {
            editor.press("primary+z");
        }
        assert!(!editor.holds(file).view().is_dirty);
    });
}

#[test]
fn whatever_is_recorded_in_one_view_replays_to_the_same_bytes() {
    let left_out = format!("{OF_FILES} file.export schema.save macro. history.save view.split");
    play("macro.record", &left_out, |editor, file| {
        editor.try_keys("escape escape primary+1").errors();
        let recorded = editor.run("macro.stop name=it").text();
        let mut player = Editor::headless();
        assert_eq!(player.commands.load_macros(&editor.path("macros")), []);
        println!("{}", editor.read("macros/it.ron"));
        player.open(FILE, file).run("macro.it").holds(&recorded);
    });
}
