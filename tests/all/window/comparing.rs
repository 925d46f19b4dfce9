//! Two tables side by side.

use egui::{Event, Modifiers, MouseWheelUnit, Role, TouchPhase, vec2};

use super::open;

#[test]
fn compared_tables_scroll_together_by_key_and_by_wheel() {
    let rows =
        |ids: std::ops::Range<usize>| ids.map(|id| format!("{id},v{id}\n")).collect::<String>();
    let mut window = open(format!("id,old\n{}", rows(0..500)));
    let new = format!("id,old\n{}", rows(40..500)).replace("v300", "changed");
    // The banner about the title puts the right grid lower than the left.
    let new = format!("A title\n\n{new}");
    std::fs::write(window.path().with_file_name("new.csv"), new).unwrap();
    window.palette("compare tables").press("'new.csv Enter F7");
    assert!(window.shows("1 row changed, 40 removed"));

    let heights = |window: &super::Window| {
        ["Row 301, old: v300", "Row 261, old: changed"]
            .map(|it| window.rect(Role::GridCell, it).top())
    };
    let [left, right] = heights(&window);
    assert_eq!(left, right);
    let over = window.rect(Role::GridCell, "Row 261, old: changed").center();
    let (unit, phase, modifiers) = (MouseWheelUnit::Point, TouchPhase::Move, Modifiers::NONE);
    let source = egui::MouseWheelSource::Trackpad;
    window.send_events([Event::PointerMoved(over)]);
    window
        .send_events([Event::MouseWheel { unit, delta: vec2(0.0, -7.0), phase, modifiers, source }])
        .rest();
    assert_eq!(heights(&window), [left - 7.0; 2]);

    window.button("Copy Change to Left");
    assert!(window.shows("40 rows removed") && window.text().contains("300,changed"));
}
