//! The order in which a search lists commands.

use rowcall::command::{CanExecute, Commands, Declaration, Window};

use super::toy::Toy;

/// Adds commands with these titles. One that ends in `!` is disabled.
fn add<'a>(commands: &mut Commands, titles: impl IntoIterator<Item = &'a str>) {
    for (number, title) in titles.into_iter().enumerate() {
        let declaration = Declaration::new(&format!("n{number}"), title.trim_end_matches('!'), "");
        if title.ends_with('!') {
            commands.handle_untyped::<Window>(declaration, |_| CanExecute::when(false, "No"));
        } else {
            commands.handle_untyped::<Window>(declaration, |_| CanExecute::Enabled);
        }
    }
}

fn found(commands: &Commands, query: &str) -> Vec<String> {
    commands.search(query, 50).iter().map(|hit| hit.declaration.title().to_owned()).collect()
}

#[test]
fn sort_rows_is_found_however_it_is_asked_for() {
    let mut toy = Toy::new();
    add(&mut toy, ["Sort Rows by Colour", "Insert Row", "Show Route", "Reorder Columns", "Export"]);
    for query in
        ["rows sort", "sort rows", "srot", "order by", "SORT", "rows.sort", "so ro", "sort rwos"]
    {
        assert_eq!(found(&toy, query)[0], "Sort Rows", "{query}");
    }
    assert_eq!(found(&toy, "zzzz").len(), 0);
}

#[test]
fn better_kinds_of_match_come_first() {
    let mut commands = Commands::new();
    let best_first = ["Tab", "Close Tab", "Table", "Toggle All Bars", "Tall Box", "Stable"];
    add(&mut commands, best_first.into_iter().rev());
    assert_eq!(found(&commands, "tab"), best_first);
}

#[test]
fn one_letter_ranks_as_any_query_does() {
    let mut commands = Commands::new();
    let best_first = ["Q", "Jump to Q", "Go Quickly", "Equal"];
    add(&mut commands, best_first.into_iter().rev().chain(["1 Up"]));
    assert_eq!(found(&commands, "q"), best_first);
}

#[test]
fn a_disabled_command_is_listed_below_its_equals_with_its_reason() {
    let mut commands = Commands::new();
    add(&mut commands, ["Fold A!", "Fold Both", "Folder", "Fold!"]);
    assert_eq!(found(&commands, "fold"), ["Fold", "Fold Both", "Fold A", "Folder"]);
    assert_eq!(commands.search("fold", 1)[0].status.reason(), Some("No"));
}

#[test]
fn only_what_the_focused_route_offers_is_listed() {
    let mut toy = Toy::new();
    assert_eq!(found(&toy, "take items"), ["Take Items"]);
    assert_eq!(found(&toy, "focus panel").len(), 0);
    toy.commands.focus(toy.side);
    assert_eq!(found(&toy, "take items").len(), 0);
}

#[test]
fn the_empty_query_lists_the_programs_own_commands_before_the_librarys() {
    assert_eq!(found(&Toy::new(), "")[..3], ["Note", "Step", "Add Item"]);
}

#[test]
fn synonyms_plurals_and_small_words_work_for_any_programs_commands() {
    let mut commands = Commands::new();
    let titles =
        ["Delete Layer", "Remove Duplicate Layers", "Duplicate Layer", "Preferences", "Add Box"];
    add(&mut commands, titles.into_iter().chain(["New", "Insert Guide"]));
    for (query, title) in [
        ("remove layer", "Delete Layer"),
        ("erase the layers", "Delete Layer"),
        ("tras", "Delete Layer"),
        ("dedupe", "Remove Duplicate Layers"),
        ("delete duplicates", "Remove Duplicate Layers"),
        ("clone a layer", "Duplicate Layer"),
        ("settings", "Preferences"),
        ("create boxes", "Add Box"),
        ("insert", "Insert Guide"),
    ] {
        assert_eq!(found(&commands, query).first().map(String::as_str), Some(title), "{query}");
    }
}

#[test]
fn symbols_and_other_scripts_match() {
    let mut commands = Commands::new();
    add(&mut commands, ["Zoom +", "Größe Ändern", "Сортировать строки", "İstanbul"]);
    for (query, title) in [
        ("+", "Zoom +"),
        ("änd", "Größe Ändern"),
        ("СТРОКИ", "Сортировать строки"),
        ("İst", "İstanbul"),
    ] {
        assert_eq!(found(&commands, query), [title]);
    }
    assert_eq!(found(&commands, &"ж".repeat(100_000)).len(), 0);
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config::with_cases(48))]

    #[test]
    fn any_start_of_a_title_or_of_one_of_its_words_finds_it(title in "[a-zé東0-9]{1,9}( [A-Za-zЖ]{1,9}){0,8}") {
        let mut commands = Commands::new();
        add(&mut commands, [&*title]);
        for text in title.split(' ').chain([&*title]) {
            for (at, letter) in text.char_indices() {
                assert!(found(&commands, &text[..at + letter.len_utf8()]).contains(&title));
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn typing_a_whole_title_puts_it_first() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/command-titles.txt");
    let (titles, mut commands) = (std::fs::read_to_string(path).unwrap(), Commands::new());
    add(&mut commands, titles.lines());
    for title in titles.lines().map(str::to_lowercase) {
        assert_eq!(found(&commands, &title)[0].to_lowercase(), title);
    }
}
