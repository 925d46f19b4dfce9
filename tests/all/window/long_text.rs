//! Word wrap, and the editor of a cell whose text is broken into lines.

use std::collections::BTreeSet;

use egui::{Event, Modifiers, MouseWheelUnit, PointerButton, Rect, Role, TouchPhase, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use rowcall::editor::probe;

use super::{Window, open};

const SENTENCE: &str = "The quick brown fox jumps over the lazy dog by the office. ";

/// Rows of one to fourteen lines, in stretches of short ones and of tall ones.
fn uneven(count: usize) -> String {
    let row = |row: usize| {
        let lines = if (row / 40).is_multiple_of(2) { 1 + row % 2 } else { 1 + row * 5 % 14 };
        format!("{row},\"{}\"\n", vec!["line"; lines].join("\n"))
    };
    format!("n,text\n{}", (0..count).map(row).collect::<String>())
}

impl Window {
    /// The numbers and places of the rows in the accessibility tree.
    fn rows(&self) -> Vec<(usize, Rect)> {
        let numbered = |row: egui_kittest::Node<'_>| {
            Some((row.accesskit_node().row_index_text()?.parse().ok()?, row.rect()))
        };
        self.harness.query_all_by_role(Role::Row).filter_map(numbered).collect()
    }

    fn row(&self, number: usize) -> Rect {
        self.rows().into_iter().find(|(row, _)| *row == number).unwrap().1
    }

    fn whole_rows(&self) -> Vec<usize> {
        let grid = self.rect(Role::Grid, "table.csv").expand(1.0);
        self.rows().into_iter().filter(|it| grid.contains_rect(it.1)).map(|it| it.0).collect()
    }

    fn wheel(&mut self, points: f32) -> &mut Self {
        let (unit, phase, modifiers) = (MouseWheelUnit::Point, TouchPhase::Move, Modifiers::NONE);
        let (delta, source) = (vec2(0.0, -points), egui::MouseWheelSource::Trackpad);
        self.send_events([Event::PointerMoved(self.rect(Role::Grid, "table.csv").center())]);
        self.send_events([Event::MouseWheel { unit, delta, phase, modifiers, source }]).rest()
    }

    fn typed(&self) -> String {
        probe::typed(self.commands()).unwrap()
    }
}

#[test]
fn rows_grow_to_their_text_up_to_twenty_lines_and_the_table_stays() {
    let (long, endless) = (SENTENCE.repeat(3), SENTENCE.repeat(500));
    let mut window = open(format!("a,b\n1,x\n2,\"x\r\ny\"\n3,{long}\n4,{endless}\n"));
    let heights = |window: &Window| [1, 2, 3, 4].map(|row| window.row(row).height());
    assert_eq!(heights(&window), [24.0; 4]);
    let [one, two, wrapped, most] = heights(window.press("alt+Z"));
    assert!(one == 24.0 && two > one && wrapped > two, "{one} {two} {wrapped}");
    assert_eq!(most, one + 19.0 * (two - one));
    assert!(!window.view().is_dirty);

    window.press("ArrowRight 'a alt+Enter 'b Enter");
    assert_eq!(heights(&window)[0], two);
    assert_eq!(heights(window.press("ctrl+K H")), [24.0; 4]);
    assert_eq!(heights(window.press("ctrl+K U alt+Z")), [24.0; 4]);
}

#[test]
fn paging_shows_every_row_whole_and_keeps_the_cursor_in_sight() {
    let mut window = open(uneven(170));
    window.press("alt+Z").press(&["ArrowDown"; 14].join(" "));
    for (key, last) in [("PageDown", 170), ("PageUp", 1)] {
        let mut seen = BTreeSet::from_iter(window.whole_rows());
        for _ in 0..60 {
            let whole = window.keys(key).whole_rows();
            assert!(whole.contains(&window.view().cursor.0), "{key}: {whole:?}");
            seen.extend(whole);
            if window.view().cursor.0 == last {
                break;
            }
        }
        assert_eq!(seen, (1..=170).collect(), "{key}");
    }
}

#[test]
fn the_wheel_moves_wrapped_rows_by_its_points_and_a_click_finds_its_row() {
    let mut window = open(uneven(200));
    window.press("alt+Z ctrl+G '50 Enter");
    let before = window.row(50).top();
    assert_eq!(window.wheel(7.0).row(50).top(), before - 7.0);
    assert_eq!(window.wheel(-7.0).row(50).top(), before);
    for row in window.whole_rows() {
        let foot = window.row(row).left_bottom() + vec2(10.0, -2.0);
        assert_eq!(window.wait(600).click_at(foot, PointerButton::Primary).view().cursor.0, row);
        window.press("Escape");
    }
}

#[test]
fn the_cursor_stays_in_sight_as_rows_grow_and_the_last_row_can_be_reached() {
    let mut window = open(uneven(80));
    assert!(window.press("ctrl+G '60 Enter").press("alt+Z").whole_rows().contains(&60));
    assert!(window.press("ctrl+End").whole_rows().contains(&80));
}

#[test]
fn a_preview_makes_room_for_the_old_text_beside_the_new() {
    let mut window = open(format!("a,b\n1,{}\n2,x\n", SENTENCE.repeat(4)));
    let alone = window.press("alt+Z").row(1).height();
    window.keys("F1").type_text("edit.replace_all find=fox with=wolverine").rest();
    assert!(window.row(1).height() > alone && window.row(2).height() == 24.0);
    assert_eq!(window.press("Escape").row(1).height(), alone);
}

#[test]
fn keys_go_by_the_lines_that_the_editor_shows() {
    let text = SENTENCE.repeat(4);
    let mut window = open(format!("a,b\n{text},1\nx,2\n"));
    window.press("F2").press("ctrl+Home").press("ArrowDown").press("'|");
    let second = window.typed().find('|').unwrap();
    assert!(second > 50 && second < 120 && text[..second].ends_with(' '), "{second}");
    window.press("Backspace").press("ArrowRight").press("Home").press("'|");
    assert_eq!(window.typed().find('|'), Some(second));
    window.press("Backspace").press("ArrowUp").press("End").press("'|");
    assert_eq!(window.typed().find('|'), Some(second - 1));
}

#[test]
fn the_editor_scrolls_to_its_caret_and_a_click_never_splits_a_line_end() {
    let text = vec!["line"; 80].join("\r\n");
    let mut window = open(format!("a,b\n\"{text}\",1\n"));
    let grid = window.rect(Role::Grid, "table.csv");
    let field = |window: &Window| window.rect(Role::MultilineTextInput, "Cell text");
    let at_end = field(window.press("F2"));
    assert!(at_end.top() < grid.top() && at_end.bottom() < grid.bottom());
    let at_start = field(window.press("ctrl+Home"));
    assert!((at_start.top() - grid.top()).abs() < 2.0, "{at_start:?}");

    window.click_at(
        at_start.left_top() + vec2(at_start.width() - 14.0, 10.0),
        PointerButton::Primary,
    );
    assert_eq!(window.press("'x").typed(), text.replacen("line", "linex", 1));
}
