//! Seeded fuzzing of the key and `when` parsers, and of whole files. Each runs a few thousand
//! rounds, or for `ROWCALL_FUZZ_SECONDS` if that is set.

use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::edit::STARTER;
use super::keys::{Keys, Press};
use super::when::When;
use crate::command::file::Editor;
use crate::command::{Commands, Level};

struct Dice(TestRng);

impl Dice {
    fn run(quick: usize, mut round: impl FnMut(&mut Self)) {
        let seconds = std::env::var("ROWCALL_FUZZ_SECONDS").ok().map(|text| text.parse().unwrap());
        let end = seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds));
        let (mut dice, mut rounds) = (Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha)), 0);
        while end.map_or(rounds < quick, |end| Instant::now() < end) {
            round(&mut dice);
            rounds += 1;
        }
        println!("{rounds} rounds");
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    /// One of the tokens, which `~` separates, or now and then any character.
    fn token(&mut self, tokens: &str) -> String {
        let most = match self.below(16) {
            0 => 0x80,
            1 => 0x2200,
            2 => 0x11_0000,
            _ => {
                let tokens: Vec<&str> = tokens.split('~').collect();
                return tokens[self.below(tokens.len())].to_owned();
            }
        };
        char::from_u32(self.below(most) as u32).map(String::from).unwrap_or_default()
    }

    /// The text with a few stretches deleted, repeated or replaced by tokens.
    fn mutate(&mut self, text: &str, tokens: &str) -> String {
        let mut text = text.to_owned();
        for _ in 0..=self.below(4) {
            let start = text.floor_char_boundary(self.below(text.len() + 1));
            let range = start..text.floor_char_boundary(start + [0, 0, 1, 2, 9][self.below(5)]);
            let new = match self.below(8) {
                0 => String::new(),
                1 => text[range.clone()].repeat(self.below(40)),
                _ => self.token(tokens),
            };
            text.replace_range(range, &new);
        }
        text
    }

    /// A clause over `a`, `b` and `c`, how loosely it binds, and its truth table, a bit a row.
    fn clause(&mut self, depth: usize) -> (String, usize, u8) {
        let kind = if depth == 0 { 0 } else { self.below(4) };
        let mut part = || match self.clause(depth - 1) {
            (text, loose, truth) if loose > kind || self.below(4) == 0 => {
                (format!("({text})"), truth)
            }
            (text, _, truth) => (text, truth),
        };
        match kind {
            0 => {
                let (name, truth) = [("a", 0xAA), (" b", 0xCC), ("c\n", 0xF0)][self.below(3)];
                (name.to_owned(), kind, truth)
            }
            1 => {
                let (text, truth) = part();
                (format!("!{text}"), kind, !truth)
            }
            _ => match (part(), part()) {
                ((a, x), (b, y)) if kind == 2 => (format!("{a}&&{b}"), kind, x & y),
                ((a, x), (b, y)) => (format!("{a} || {b}"), kind, x | y),
            },
        }
    }
}

const KEY_TOKENS: &str = "ctrl+~alt-~shift~cmd+~super+~+~-~ ~ + ~_~a~G~İ~ß~ж~f1~F035~f+1~esc~space~\
                          page_up~plus~typing~double_click~\\~\"~\u{a0}";

#[test]
fn fuzz_the_key_parser() {
    let seeds = ["", "ctrl+shift+p", "Ctrl + K  S", "primary++ alt--", "g g", "shift+wheel_up"];
    Dice::run(5000, |dice| {
        let seed = seeds[dice.below(seeds.len())];
        let text = dice.mutate(seed, KEY_TOKENS);
        if let Ok(keys) = Keys::parse(&text) {
            assert_eq!(Keys::parse(&format!("{keys:#}")).as_ref(), Ok(&keys), "{text:?}");
            assert!(!keys.to_string().is_empty());
        }
        // Whatever a keyboard reports, the recorder can write it down.
        let [logical, physical, typed] = [(); 3].map(|()| dice.token(KEY_TOKENS));
        let typed = Some(&*typed).filter(|_| dice.below(2) == 0);
        for stroke in
            Press::reported(dice.below(16) as u8, &logical, Some(&physical), typed).strokes
        {
            assert_eq!(Keys::parse(&format!("{stroke:#}")), Ok(Keys(vec![stroke])));
        }
    });
}

#[test]
fn fuzz_the_when_parser() {
    let parse = |text: &str| When::parse(text, &|name| (name == "d").then(|| "unknown".into()));
    Dice::run(3000, |dice| {
        let (text, _, truth) = dice.clause(4);
        let when = parse(&text).unwrap();
        for row in 0..8 {
            let holds = when.holds(&|name| row >> "abc".find(name).unwrap() & 1 == 1);
            assert_eq!(holds, truth >> row & 1 == 1, "{text}");
        }
        let text = dice.mutate(&text, "a~d~é~!~(~)~()~&&~||~&~|~ ~.~==~\u{2003}");
        match parse(&text) {
            Ok(when) if when.to_string().len() > 2000 => {}
            Ok(when) => assert_eq!(parse(&when.to_string()), Ok(when), "{text:?}"),
            Err((at, _)) => assert!(text.is_char_boundary(at), "{text:?}"),
        }
    });
}

#[test]
fn fuzz_reading_and_editing_a_keymap_file() {
    let dense = r##"Keys(bindings:[(keys:"f2",run:"edit.paste",args:{"text":r#"é"#},when:"!busy")/**/
        ,(on:"focus_moved",run:"edit.copy")],unbind:[(keys:"f1")],pin:[(run:"edit.cut")])"##;
    let tokens = "(~)~[~]~{~}~,~:~\"~'~\\~//~/*~*/~\n~\r\n~é~\u{feff}~r#\"~1e9~Some(~()~#![enable(implicit_some)]";
    let entry = r#"(keys: "ctrl+alt+f33", run: "edit.undo")"#;
    let mut commands = Commands::new();
    Dice::run(150, |dice| {
        let seed = [STARTER, dense][dice.below(2)];
        let text = dice.mutate(seed, tokens);
        let problems = commands.check_keymap("f", &text);
        assert!(problems.iter().all(|p| p.line <= text.split('\n').count()), "{text:?}");
        let mut editor = Editor::new("f", &text);
        let removed = editor.remove("unbind", |_| true).map(drop);
        let pushed = removed.and_then(|()| editor.push("bindings", entry));
        if problems.iter().all(|problem| problem.level != Level::Error) && pushed.is_ok() {
            commands.load_keymap("f", &editor.text);
            let last = commands.keymap.bindings.last().unwrap();
            assert_eq!(format!("{:#}", last.keys), "ctrl+alt+f33", "{text:?}");
        }
    });
}
