//! What holds for every command, and the names that scripts rely on.

use std::collections::HashSet;

use rowcall::command::Kind;
use rowcall::editor::probe;

use super::harness::{Editor, open};

#[test]
fn every_command_and_parameter_has_help_and_every_title_is_its_own() {
    let (editor, mut titles) = (Editor::new(), HashSet::new());
    for command in editor.commands.declarations() {
        assert!(command.help().ends_with('.'), "{}", command.id());
        assert!(titles.insert(command.title()), "{}", command.title());
        for param in command.params() {
            assert!(param.help().ends_with('.'), "{} {}", command.id(), param.name());
        }
    }
}

#[test]
fn every_icon_exists() {
    let mut unknown = probe::icons(&Editor::new().commands);
    unknown.retain(|name| lucide_icons::Icon::try_from(*name).is_err());
    assert_eq!(unknown, [""; 0]);
}

#[test]
fn the_ids_parameters_and_choices_that_scripts_rely_on_exist() {
    let editor = Editor::headless();
    for (ids, params) in [
        ("file.open file.save_as", "path"),
        ("file.save edit.undo edit.redo edit.copy edit.cut rows.clear_filter", ""),
        ("file.export", "path format=csv,tsv,json,jsonl,ron,markdown,xlsx,parquet typed"),
        ("edit.paste", "text"),
        ("edit.replace_all", "find with column regex ignore_case"),
        ("cursor.goto", "row column"),
        ("cell.set", "value row column"),
        ("rows.insert rows.duplicate rows.delete", "row count"),
        ("rows.sort", "column order=ascending,descending as=auto,text,natural,number,date,dmy,mdy"),
        ("rows.filter", "column value"),
        ("rows.filter", "op=contains,equals,not_equals,regex,less,greater,empty,not_empty"),
        ("rows.dedupe columns.delete", "column"),
        ("columns.insert columns.rename", "column name"),
        ("macro.record macro.stop macro.play", "name"),
    ] {
        for id in ids.split(' ') {
            let declared = editor.commands.declaration(id).expect(id).params();
            for param in params.split_whitespace() {
                let (name, choices) = param.split_once('=').unwrap_or((param, ""));
                let found = declared.iter().find(|it| it.name() == name).expect(param);
                let all = if let Kind::Choice(all) = found.kind() { &all[..] } else { &[] };
                let has = |word| all.iter().any(|it| it == word);
                assert!(choices.split_terminator(',').all(has), "{id} {param}");
            }
        }
    }
}

#[test]
fn the_palette_knows_the_words_of_other_programs() {
    let mut editor = open("k,v\na,1\nb,2\n");
    editor.run("cell.set value=z; cursor.select span=all");
    let wrong: Vec<String> = [
        ("remove row, erase rows, delete line, delete entire row, drop rows", "rows.delete"),
        ("delete duplicates, remove duplicates, deduplicate, unique rows", "rows.dedupe"),
        ("delete empty rows, remove blank rows, remove empty lines", "rows.delete_empty"),
        ("dark mode, light mode, color theme, change theme", "theme.choose"),
        ("settings, preferences, open settings", "settings.show"),
        ("help, documentation, user guide", "help.manual"),
        ("font size, bigger text, increase font size", "view.zoom_in"),
        ("keyboard shortcuts, hotkeys, keybindings", "keys.show"),
        ("add row, new row, insert row above", "rows.insert"),
        ("add column, new column", "columns.insert"),
        ("remove column, drop column", "columns.delete"),
        ("text to columns, separate column", "columns.split"),
        ("concatenate, combine columns", "columns.merge"),
        ("freeze panes, lock column", "columns.freeze"),
        ("go to line, goto row, jump to cell", "cursor.goto"),
        ("search and replace, find & replace", "find.replace"),
        ("uppercase, proper case, to lowercase", "cells.change_case"),
        ("trim whitespace, strip spaces", "cells.trim"),
        ("text facet, statistics, value counts", "summary.show"),
        ("autofilter", "filter.open"),
        ("remove filters, show all rows", "rows.clear_filter"),
        ("sort a to z, smallest to largest", "rows.sort_ascending"),
        ("save as excel, export to json", "file.export"),
        ("revert file, reload from disk", "file.reload"),
        ("cluster and edit", "columns.cluster"),
        ("exit, close window", "app.quit"),
    ]
    .into_iter()
    .flat_map(|(queries, id)| queries.split(", ").map(move |query| (query, id)))
    .filter_map(|(query, id)| {
        let first = editor.commands.search(query, 1).first().map(|hit| hit.declaration.id());
        (first != Some(id)).then(|| format!("{query}: {first:?}"))
    })
    .collect();
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_palette_puts_first_what_was_meant() {
    let editor = open("v\na\n");
    let first = |query| editor.commands.search(query, 1)[0].declaration.id();
    for query in ["rows sort", "sort rows", "srot", "order by", "sort"] {
        assert_eq!(first(query), "rows.sort", "{query}");
    }
    for hit in editor.commands.search("", usize::MAX) {
        assert_eq!(first(hit.declaration.title()), hit.declaration.id());
    }
}
