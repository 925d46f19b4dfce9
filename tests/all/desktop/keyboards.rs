//! Keyboard layouts, and the keymap file. Keys are pressed by their X codes, as a keyboard does.

use super::{Desktop, wait_for};

fn keymap(bindings: &str) -> String {
    format!("(bindings: [{bindings}])")
}

fn with_layout(layout: &str, bindings: &str) -> Desktop {
    let mut desktop = Desktop::with_table("v\na\n");
    std::fs::write(desktop.file("keymap.ron"), keymap(bindings)).unwrap();
    // The first key from xdotool resets the layout to its own keyboard's.
    desktop.keys("Shift_L");
    assert!(desktop.command("setxkbmap").arg(layout).status().unwrap().success());
    desktop.start();
    desktop
}

#[test]
#[ignore = "needs Xvfb"]
fn the_german_layout_types_with_altgr_and_reaches_shifted_keys() {
    let bindings = r#"(keys: "q", run: "rows.delete"), (keys: "ctrl+/", run: "rows.duplicate")"#;
    // AltGr+Q is `@`, Ctrl+Shift+7 is Ctrl+/, and Z is where a US keyboard has Y.
    let desktop = with_layout("de", bindings);
    desktop.keys("108+24 Return 37+50+16 37+50+16 37+29 37+39").expect_saved("v\n@\n@\n");
}

#[test]
#[ignore = "needs Xvfb"]
fn the_french_layout_goes_by_its_own_letters() {
    // A and Q change places, so Ctrl with a US keyboard's Q selects all and does not quit.
    with_layout("fr", "").keys("37+40 37+24 Delete 11 Return 37+39").expect_saved("v\n\"\"\né\n");
}

#[test]
#[ignore = "needs Xvfb"]
fn the_russian_layout_types_its_letters_and_keeps_the_shortcuts() {
    with_layout("ru", "").keys("46 41 Return 37+40 37+39").expect_saved("v\nда\nда\n");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_keymap_saved_by_rename_reloads_each_time() {
    let mut desktop = Desktop::with_table("v\na\n");
    desktop.start();
    for value in ["first", "second"] {
        let binding = format!(r#"(keys: "f9", run: "cell.set", args: (value: "{value}"))"#);
        std::fs::write(desktop.file("new.tmp"), keymap(&binding)).unwrap();
        std::fs::rename(desktop.file("new.tmp"), desktop.file("keymap.ron")).unwrap();
        wait_for("the new key to work", || {
            desktop.keys("F9 ctrl+s");
            std::fs::read_to_string(desktop.file("table.csv"))
                .ok()
                .filter(|text| *text == format!("v\n{value}\n"))
        });
    }
}
