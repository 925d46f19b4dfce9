//! Handlers, tests and results with state that the program lends.

use rowcall::command::standard::{Accept, Copy, Delete, Paste};
use rowcall::command::{CanExecute, Commands, Context, Invocation, Scope, ScopeId, Window};

rowcall::command! {
    /// Picks a word.
    struct Pick("words.pick", "Pick") {
        /// Its index.
        index: usize,
    }
}

type Words = [Vec<String>; 2];

/// Shows the list with this index.
struct Side(usize);

impl Scope for Side {
    const NAME: &'static str = "side";
}

fn program() -> (Commands, Words, [ScopeId; 2]) {
    let mut commands = Commands::new();
    let sides = [0, 1].map(|index| commands.open(commands.root(), Side(index)));
    (commands, [vec!["a".to_owned()], vec![]], sides)
}

#[test]
fn a_scopes_tests_see_its_state_and_the_lent_one() {
    let (mut commands, mut words, sides) = program();
    commands
        .handle_in(|side: &mut Context<Side>, words: &mut Words, _: Delete| {
            words[side.0].clear();
            Ok(())
        })
        .can(|side, words| CanExecute::when(!words[side.0].is_empty(), "Empty"));
    let deletes = sides.map(|side| Invocation::of::<Delete>().at(side));
    let enabled =
        |commands: &Commands| deletes.each_ref().map(|it| commands.status(it).is_enabled());
    commands.poll_with(&mut words);
    assert_eq!(enabled(&commands), [true, false]);
    commands.run_with(&mut words, deletes[0].clone()).unwrap();
    assert_eq!((enabled(&commands), words[0].len()), ([false, false], 0));
}

#[test]
fn tests_of_the_arguments_refuse_pass_and_mark_from_the_first_call() {
    let (mut commands, mut words, sides) = program();
    commands
        .handle_in(|cx: &mut Context<Side>, _: &mut Words, _: Pick| cx.reply("side"))
        .can_with(|side, words, pick| CanExecute::or_pass(pick.index < words[side.0].len()))
        .checked(|side, words, pick| pick.index + 1 == words[side.0].len());
    commands
        .handle_in(|cx: &mut Context<Window>, _: &mut Words, _: Pick| cx.reply("window"))
        .can_with(|_, _, pick| CanExecute::when(pick.index < 9, "Too far"));
    let pick = |index, side: usize| Invocation::from(Pick { index }).at(sides[side]);
    for (side, handler) in [(0, "side"), (1, "window"), (1, "window")] {
        let ticket = commands.dispatch(pick(0, side));
        commands.wait_with(&mut words, &ticket).unwrap();
        assert_eq!(ticket.value::<&str>(), Some(handler));
    }
    assert_eq!(commands.status(&pick(0, 0)).checked(), Some(true));
    assert_eq!(commands.run_with(&mut words, pick(9, 0)).unwrap_err().to_string(), "Too far");
    assert_eq!(commands.status(&pick(9, 0)).reason(), Some("Too far"));
}

#[test]
fn copy_reaches_the_clipboard_and_paste_brings_its_text() {
    let (mut commands, mut words, _) = program();
    commands.handle_in(|cx: &mut Context<Window>, words: &mut Words, _: Copy| {
        cx.commands.clipboard().write(words[0][0].clone());
        Ok(())
    });
    commands.handle_with(|words: &mut Words, paste: Paste| {
        words[1].extend(paste.text);
        Ok(())
    });
    commands.run_with(&mut words, Invocation::of::<Copy>()).unwrap();
    commands.run_with(&mut words, Invocation::of::<Paste>()).unwrap();
    assert_eq!(words[1], ["a"]);
}

#[cfg(feature = "egui")]
#[test]
fn a_macro_records_the_command_that_a_dialog_dispatches() {
    let (mut commands, mut words, _) = program();
    rowcall::surface::install(&mut commands);
    commands.handle_with(|_: &mut Words, _: Pick| Ok(()));
    commands.handle_in(|cx: &mut Context<Side>, _: &mut Words, _: Accept| {
        cx.commands.close(cx.scope());
        cx.commands.dispatch(Pick { index: 1 });
        Ok(())
    });
    commands.run(Invocation::new("macro.record")).unwrap();
    commands.open_overlay(Side(0));
    commands.press("enter").unwrap();
    commands.poll_with(&mut words);
    assert_eq!((commands.recorded_steps(), commands.overlay()), (Some(1), None));
}
