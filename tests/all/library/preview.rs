//! Previews, with no window.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rowcall::command::{
    Change, Commands, Context, Invocation, ManualRuntime, Query, Scope, ScopeId,
};

rowcall::command! {
    /// Adds to the text.
    struct Append("text.append", "Append") {
        /// What to add.
        text: String,
    }

    /// Repeats the text, as a job.
    struct Repeat("text.repeat", "Repeat") {
        /// How many times.
        times: usize,
    }

    /// Posts the text.
    struct Post("text.post", "Post") {}

    /// Posts the text from a job.
    struct Wire("text.wire", "Wire").irreversible() {}

    /// Tries to post the text while it reads.
    struct Sneak("text.sneak", "Sneak") {}
}

#[derive(Clone)]
struct Letter(String);

impl Scope for Letter {
    const NAME: &'static str = "letter";
}

struct Desk {
    commands: Commands,
    runtime: ManualRuntime,
    letter: ScopeId,
    /// How often Repeat's work has run, and how often anything has left the program.
    worked: Arc<AtomicUsize>,
    posted: Arc<AtomicUsize>,
}

impl Desk {
    fn new() -> Self {
        let runtime = ManualRuntime::new();
        let mut commands = Commands::with_runtime(runtime.clone());
        let (worked, posted): (Arc<AtomicUsize>, Arc<AtomicUsize>) = Default::default();
        commands.handle_change(|_: &Query<Letter>, Append { text }| {
            Ok(Change::new(move |letter: &mut Letter| {
                assert_ne!(text, "panic");
                letter.0 += &text;
                Ok(format!("Adds {}", text.len()))
            }))
        });
        let count = worked.clone();
        commands.handle_change(move |letter: &Query<Letter>, Repeat { times }| {
            let (text, count) = (letter.0.clone(), count.clone());
            let work = move |_: &_| {
                count.fetch_add(1, Relaxed);
                Ok(text.repeat(times))
            };
            let change = Change::computed(work, |letter: &mut Letter, text: &String| {
                letter.0.clone_from(text);
                Ok("Repeats".to_owned())
            });
            Ok(change.in_job("Repeating").sketch(|letter| {
                letter.0 += "…";
                Ok(())
            }))
        });
        let count = posted.clone();
        commands.handle(move |_: &mut Context<Letter>, _: Post| {
            count.fetch_add(1, Relaxed);
            Ok(())
        });
        let count = posted.clone();
        commands.handle_change(move |_: &Query<Letter>, _: Wire| {
            let count = count.clone();
            let work = move |_: &_| Ok(count.fetch_add(1, Relaxed));
            Ok(Change::computed(work, |_: &mut Letter, _| Ok(String::new())))
        });
        let count = posted.clone();
        commands.handle_change(move |letter: &Query<Letter>, _: Sneak| {
            letter.commands.send(Post {});
            let count = count.clone();
            Ok(Change::new(|_: &mut Letter| Ok(String::new())).commit(move |_, ()| {
                count.fetch_add(1, Relaxed);
                Ok(())
            }))
        });
        let letter = commands.open(commands.root(), Letter("a".into()));
        commands.focus(letter);
        Self { commands, runtime, letter, worked, posted }
    }

    fn preview(&mut self, line: &str) -> &mut Self {
        self.commands.preview(line.parse::<Invocation>().unwrap());
        self
    }

    fn finish(&mut self) -> &mut Self {
        self.commands.poll();
        while self.runtime.run_jobs() > 0 {
            self.commands.poll();
        }
        self
    }

    /// The real text, and the one that is previewed.
    fn texts(&self) -> (&str, Option<&str>) {
        let draft = self.commands.previewed::<Letter>(self.letter);
        (&self.commands.state::<Letter>(self.letter).unwrap().0, draft.map(|it| &*it.0))
    }

    fn summary(&self) -> String {
        self.commands.current_preview().unwrap().summary()
    }

    fn error(&self) -> Option<String> {
        self.commands.current_preview().unwrap().error().map(ToString::to_string)
    }

    fn keep_macro(&mut self, name: &str, lines: &[&str]) {
        let steps: Vec<Invocation> = lines.iter().map(|line| line.parse().unwrap()).collect();
        self.commands.save_macro(name, &steps).unwrap();
    }
}

#[test]
fn a_preview_changes_a_copy_and_is_not_recorded() {
    let mut desk = Desk::new();
    desk.commands.run(Invocation::new("macro.record")).unwrap();
    assert_eq!(desk.preview("text.append text=bc").texts(), ("a", Some("abc")));
    assert_eq!((&*desk.summary(), desk.commands.recorded_steps()), ("Adds 2", Some(0)));
    desk.commands.end_preview();
    assert_eq!(desk.finish().texts(), ("a", None));
    assert!(!desk.commands.status(&Invocation::new("command.repeat")).is_enabled());
}

#[test]
fn a_sketch_shows_first_and_each_preview_cancels_the_last() {
    let mut desk = Desk::new();
    assert_eq!(desk.preview("text.repeat times=2").texts(), ("a", Some("a…")));
    assert_eq!(desk.preview("text.repeat times=3").commands.jobs().count(), 0);
    assert_eq!(desk.finish().texts(), ("a", Some("aaa")));
    assert_eq!(desk.worked.load(Relaxed), 1);
}

#[test]
fn the_real_run_takes_the_result_only_if_it_is_the_one_that_it_would_get() {
    let mut desk = Desk::new();
    desk.preview("text.repeat times=2").finish().commands.run(Repeat { times: 2 }).unwrap();
    desk.commands.end_preview();
    assert_eq!(desk.finish().texts().0, "aa");
    assert_eq!(desk.worked.load(Relaxed), 1);
    desk.preview("text.repeat times=2").finish().commands.run(Repeat { times: 3 }).unwrap();
    assert_eq!(desk.texts().0, "aaaaaa");
    desk.preview("text.repeat times=2").finish();
    desk.commands.state_mut::<Letter>(desk.letter).unwrap().0 = "b".into();
    desk.commands.run(Repeat { times: 2 }).unwrap();
    assert_eq!(desk.texts().0, "bb");
}

#[test]
fn a_preview_follows_a_command_that_runs_meanwhile() {
    let mut desk = Desk::new();
    desk.preview("text.repeat times=2").finish().commands.run(Append { text: "b".into() }).unwrap();
    assert_eq!(desk.finish().texts(), ("ab", Some("abab")));
    desk.commands.close(desk.letter);
    desk.finish();
    assert!(desk.commands.previewed::<Letter>(desk.letter).is_none());
}

#[test]
fn nothing_with_outside_effects_runs() {
    let mut desk = Desk::new();
    for line in ["text.post", "text.wire", "text.sneak"] {
        assert_eq!(desk.preview(line).finish().posted.load(Relaxed), 0, "{line}");
    }
    desk.commands.end_preview();
    desk.commands.run(Sneak {}).unwrap();
    assert_eq!(desk.finish().posted.load(Relaxed), 2);
}

#[test]
fn a_macro_is_followed_up_to_a_step_that_has_no_preview() {
    let mut desk = Desk::new();
    desk.keep_macro("grow", &["text.append text=b", "text.repeat times=2"]);
    desk.keep_macro("send", &["macro.grow", "text.post", "text.append text=c"]);
    assert_eq!(desk.preview("macro.play name=grow times=2").finish().texts().1, Some("ababbababb"));
    assert_eq!(desk.preview("macro.send").finish().texts(), ("a", Some("abab")));
    assert_eq!(desk.summary(), "Adds 1. Repeats. From “Post” on, it is not previewed");
    assert_eq!(desk.posted.load(Relaxed), 0);
    desk.keep_macro("again", &["text.append text=b"]);
    desk.keep_macro("again", &["macro.again"]);
    assert_eq!(desk.preview("macro.again").summary(), "Only the first 100 steps are previewed");
}

#[test]
fn a_failure_is_the_previews_alone() {
    let mut desk = Desk::new();
    desk.commands.on_error(|commands, _| commands.provide(true));
    assert!(desk.preview("text.repeat times=x").error().unwrap().contains("`times`"));
    assert!(desk.preview("text.append text=panic").error().unwrap().contains("Internal error"));
    assert_eq!(desk.preview("text.append").error(), None);
    assert_eq!((desk.texts(), desk.commands.service::<bool>()), (("a", None), None));
}
