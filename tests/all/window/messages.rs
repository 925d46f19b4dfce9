//! Where messages, menus and popups are drawn.

use egui::{Rect, Role, vec2};
use egui_kittest::kittest::Queryable;
use rowcall::command::Level;

use super::{Window, open};

fn rects(window: &Window, role: Role) -> Vec<Rect> {
    window.harness.query_all_by_role(role).map(|node| node.rect()).collect()
}

#[test]
fn messages_cover_no_panel_and_give_their_room_back() {
    for size in [vec2(1200.0, 760.0), vec2(800.0, 600.0), vec2(420.0, 280.0)] {
        for keys in ["ctrl+2", "ctrl+4", "ctrl+H", "ctrl+K ctrl+S", "shift+F1 Enter", "ctrl+W"] {
            let mut window = open("a,b\n1,2\n");
            window.harness.set_size(size);
            let panels = |window: &Window| {
                let names = ["grid", "record", "summary", "keys", "manual", "welcome"];
                let named = |name| window.harness.query_by_role_and_label(Role::Pane, name);
                names.into_iter().filter_map(named).map(|node| node.rect()).collect::<Vec<_>>()
            };
            let before = panels(window.press(keys));
            for text in ["A message of several lines. ".repeat(9).as_str(), "Short"] {
                window.harness.state_mut().app.commands.notify(Level::Warning, text);
            }
            let (messages, during) = (rects(window.rest(), Role::Alert), panels(&window));
            assert_eq!((messages.len(), during.len()), (2, before.len()));
            // In the smallest window, the older one has scrolled out of the strip.
            for message in &messages[usize::from(size.x < 800.0)..] {
                let is_clear = |panel: &Rect| !panel.intersects(message.shrink(1.0));
                assert!(!during.is_empty() && during.iter().all(is_clear), "{keys} at {size}");
            }
            assert_eq!(panels(window.wait(13_000).rest()), before);
        }
    }
}

#[test]
fn a_context_menu_opened_by_key_is_at_the_highlighted_entry_of_a_side_panel() {
    let mut window = open("a,b,c\n1,2,3\n");
    let entry = rects(window.press("ctrl+3").press("ArrowDown"), Role::ListBoxOption)[1];
    let first = rects(window.press("shift+F10"), Role::MenuItem)[0];
    assert!(first.left_top().distance(entry.left_bottom()) < 40.0, "{first:?} {entry:?}");
}

#[test]
fn every_menu_is_within_the_smallest_window() {
    let mut window = open("a\n1\n");
    window.harness.set_size(vec2(420.0, 280.0));
    assert!(window.rest().rect(Role::Button, "Help").right() <= 420.0);
}
