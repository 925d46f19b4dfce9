//! Quick open, with a program's own sources.

use rowcall::surface::{self, Findings, Found, Source};

use super::toy::{NOTHING, Note, Toy};
use super::window::App;

fn note(text: &str) -> Found {
    Found::new(text, Note { text: text.to_owned() })
}

fn app() -> App {
    let mut toy = Toy::reporting();
    for source in [
        Source::new("Fruit", |_, _| Ok(vec![note("apple"), note("pear")])),
        Source::slow("berries", |typed, _| {
            let fails = typed == "fail";
            move |found: &Findings| {
                found.add([note("pear"), note("bilberry")])?;
                found.add([note("mulberry")])?;
                if fails { Err("The hedge is bare".into()) } else { Ok(()) }
            }
        }),
        Source::new("Echo", |typed, _| Ok(vec![note(&typed.to_uppercase()), note("other")]))
            .prefix('é')
            .unfiltered(),
    ] {
        surface::add_source(&mut toy, source);
    }
    App::of(toy)
}

fn answered(app: &mut App) -> &mut App {
    app.finish_jobs();
    app.pause(1)
}

#[test]
fn without_a_source_the_key_stays_the_programs() {
    assert_eq!(App::new().keys("primary+P").overlay(), None);
}

#[test]
fn a_slow_source_adds_to_the_list_and_leaves_the_highlight() {
    let mut app = app();
    assert_eq!(app.keys("primary+P ArrowDown").entries(), ["apple", "pear"]);
    assert!(app.shows("Searching"));
    assert_eq!(answered(&mut app).entries(), ["apple", "pear", "bilberry", "mulberry"]);
    assert_eq!(app.keys("Enter").log(), ["pear"]);
    assert!(answered(app.keys("primary+P 'fail")).shows("The hedge is bare"));
}

#[test]
fn enter_waits_for_a_slow_source_unless_the_list_is_closed() {
    let mut app = app();
    assert_eq!(app.keys("primary+P 'mulb Enter").log(), NOTHING);
    assert_eq!(answered(&mut app).log(), ["mulberry"]);
    assert_eq!(answered(app.keys("primary+P 'mulb Enter Escape")).log(), NOTHING);
}

#[test]
fn a_prefix_chooses_the_source_and_a_question_mark_lists_them() {
    let mut app = app();
    assert_eq!(app.keys("primary+P '?").entries(), ["Fruit, berries", ">  Commands", "é  Echo"]);
    assert_eq!(app.keys("ArrowUp Enter 'hi").entries(), ["HI", "other"]);
    assert_eq!(app.keys("Escape primary+P '>step Enter").log(), ["step"]);
    assert_eq!(app.keys("primary+P '>toy.note_text=x Enter").log(), ["x"]);
    assert_eq!(app.keys("primary+P '> ArrowUp Enter").log(), ["x"]);
}
