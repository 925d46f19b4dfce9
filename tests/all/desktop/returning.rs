//! Coming back to the window.

use super::{Desktop, wait_for};

#[test]
#[ignore = "needs Xvfb, openbox and xdotool"]
fn a_change_that_sent_no_event_is_found_when_the_window_gets_the_focus() {
    let mut desktop = Desktop::with_table("a\n1\n");
    // As on a network drive, a write through a link in another folder tells the watcher nothing.
    let elsewhere = tempfile::tempdir().unwrap();
    let link = elsewhere.path().join("link.csv");
    std::fs::hard_link(desktop.file("table.csv"), &link).unwrap();
    desktop.start();
    let cell = || desktop.shell("send --do cells.get");
    wait_for("the table", cell);
    desktop.xdotool(&["windowminimize", "--sync", &desktop.window]);
    std::fs::write(&link, "a\nchanged\n").unwrap();
    desktop.xdotool(&["windowactivate", "--sync", &desktop.window]);
    wait_for("the reload", || cell().filter(|it| it.contains("changed")));
}
