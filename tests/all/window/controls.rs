//! Whatever can be clicked stands for a command.

use egui::Role;
use egui::accesskit::Action;
use egui_kittest::kittest::{By, NodeT, Queryable};

use super::{Window, open, start};

/// The controls in the accessibility tree that take a click and name no command. The caret and
/// the scroll position are the widgets' own, and a divider is there to be dragged.
fn strays(window: &Window) -> Vec<String> {
    let clickable = By::new().predicate(|node| node.data().supports_action(Action::Click));
    let nodes: Vec<_> = window.harness.query_all(clickable).collect();
    assert!(nodes.len() > 10);
    let is_stray = |node: &egui_kittest::Node<'_>| {
        let (is_divider, node) = (node.rect().size().min_elem() < 7.0, node.accesskit_node());
        match node.data().author_id() {
            Some(id) => window.commands().declaration(id).is_none(),
            None if is_divider => false,
            None => {
                ![Role::ScrollBar, Role::TextInput, Role::MultilineTextInput].contains(&node.role())
            }
        }
    };
    let describe = |node: egui_kittest::Node<'_>| {
        let data = node.accesskit_node();
        format!("{:?} {:?} at {:?}", data.role(), data.label().or(data.value()), node.rect())
    };
    nodes.into_iter().filter(is_stray).map(describe).collect()
}

#[test]
fn everything_that_takes_a_click_names_its_command() {
    let mut found = strays(&start(tempfile::tempdir().unwrap(), &[]));
    let mut window = open("a,b\n1,2\n3\n");
    for keys in [
        "'x Enter ctrl+2 ctrl+3 ctrl+4 ctrl+5 ctrl+6 ctrl+7 ctrl+1",
        "ctrl+L '1 Enter ctrl+H",
        "Escape Escape ctrl+1 F2",
        "Escape ctrl+Backslash ctrl+K ctrl+S ctrl+K ctrl+I",
        "F1",
        "Escape ctrl+Comma",
        "ctrl+Slash",
        "shift+F1 Enter",
        "Escape ctrl+1 ctrl+G",
        "Escape F10",
        "Escape ctrl+Q",
        "Escape ctrl+N ctrl+N ctrl+N ctrl+N ctrl+N ctrl+N",
    ] {
        found.extend(strays(window.press(keys)).into_iter().map(|it| format!("{keys}: {it}")));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_full_strip_has_arrows_that_go_through_the_tabs_and_keep_the_front_one_in_sight() {
    let mut window = open("a\n1\n");
    assert_eq!(window.all("Next Tab").len(), 0);
    window.press(&["ctrl+N"; 16].join(" "));
    let in_sight = |window: &Window, title| {
        let (tab, arrow) =
            (window.rect(Role::Tab, title), window.rect(Role::Button, "Previous Tab"));
        tab.left() >= -1.0 && tab.right() <= arrow.left() + 1.0
    };
    assert!(in_sight(&window, "Untitled 16") && !in_sight(&window, "table.csv"));
    assert_eq!(window.button("Next Tab").text(), "a\n1\n");
    assert!(in_sight(&window, "table.csv") && !in_sight(&window, "Untitled 16"));
    assert!(in_sight(window.button("Previous Tab"), "Untitled 16"));
}
