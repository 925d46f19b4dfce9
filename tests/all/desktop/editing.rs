//! Whole jobs, from the first key to the bytes on disk.

use std::io::Write;
use std::process::Stdio;

use super::{Desktop, wait_for};

#[test]
#[ignore = "needs Xvfb and ../shared"]
fn a_real_file_is_edited_by_key_palette_and_toolbar() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/real/ourairports-navaids.csv");
    let original = std::fs::read_to_string(path).unwrap();
    // A test window tells where the real one has its button, but for a margin all round.
    let test_window = crate::window::open("a\n1\n");
    let save = test_window.rect(egui::Role::Button, "Save").center()
        - test_window.rect(egui::Role::Tab, "table.csv").min.x * egui::Vec2::splat(1.0);
    let mut desktop = Desktop::with_table(&original);

    desktop
        .start()
        .keys("Down Right Right Right")
        .type_text("Edited")
        .keys("Return")
        .expect_dirty(true);
    desktop.keys("F1").type_text("delete rows").keys("Return ctrl+z");
    let (x, y) = (save.x.round().to_string(), save.y.round().to_string());
    desktop.xdotool(&[
        "mousemove",
        "--window",
        &desktop.window,
        &x,
        &y,
        "sleep",
        "0.5",
        "click",
        "1",
    ]);

    let line = original.lines().nth(2).unwrap();
    let mut cells: Vec<&str> = line.split(',').collect();
    cells[3] = "\"Edited\"";
    desktop.expect_saved(&original.replacen(line, &cells.join(","), 1));
    // The row was deleted indeed: Redo does that again.
    let next = format!("{}\n", original.lines().nth(3).unwrap());
    desktop
        .keys("ctrl+y ctrl+s")
        .expect_saved(&original.replacen(line, &cells.join(","), 1).replacen(&next, "", 1));
}

#[test]
#[ignore = "needs Xvfb"]
fn a_macro_recorded_in_the_window_gives_the_same_bytes_without_one() {
    let original = "k,n\r\n\" b \",10\r\nc,9\r\na,-1\r\n";
    let mut desktop = Desktop::with_table(original);
    desktop
        .start()
        .keys("ctrl+shift+r ctrl+space ctrl+k t Escape Down")
        .type_text("x")
        .keys("Return F1");
    desktop
        .type_text("sort rows")
        .keys("Return n Return Return ctrl+shift+r")
        .type_text("tidy")
        .keys("Return ctrl+s");
    let expected = "k,n\r\na,-1\r\nx,9\r\n\"b\",10\r\n";
    desktop.expect_saved(expected);

    std::fs::write(desktop.file("again.csv"), original).unwrap();
    let mut run = desktop.command(env!("CARGO_BIN_EXE_rowcall"));
    let output = run
        .env_remove("DISPLAY")
        .args(["run", "again.csv", "--macro", "macros/tidy.ron", "-o", "-"])
        .output();
    assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), expected);
}

#[test]
#[ignore = "needs Xvfb"]
fn edits_survive_a_kill() {
    let mut desktop = Desktop::with_table("v\na\nb\n");
    desktop.start().type_text("kept").keys("Return").expect_dirty(true);
    let journals = || std::fs::read_dir(desktop.file("recovery")).into_iter().flatten().flatten();
    let has_edit = |bytes: Vec<u8>| bytes.windows(4).any(|part| part == b"kept");
    wait_for("the journal", || {
        journals().find(|file| {
            file.path().extension().is_some_and(|it| it == "journal")
                && std::fs::read(file.path()).is_ok_and(has_edit)
        })
    });

    desktop.start().expect_dirty(true).keys("ctrl+s").expect_saved("v\nkept\nb\n");
    wait_for("the journal to go", || {
        std::fs::read_dir(desktop.file("recovery")).unwrap().next().is_none().then_some(())
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn closing_the_window_asks_about_unsaved_work() {
    let mut desktop = Desktop::with_table("v\na\n");
    desktop.start().type_text("z").expect_dirty(true).keys("alt+F4");
    let status = wait_for("the program to end", || {
        // Enter answers Save, once the dialog is there to take it.
        desktop.try_xdotool(&["sleep", "0.5", "key", "Return"]);
        desktop.program.as_mut().unwrap().0.try_wait().unwrap()
    });
    assert!(status.success());
    assert_eq!(std::fs::read_to_string(desktop.file("table.csv")).unwrap(), "v\nz\n");
}

#[test]
#[ignore = "needs Xvfb"]
fn the_clipboard_exchanges_ranges_with_other_programs() {
    let mut desktop = Desktop::with_table("k,v\n\"x\ny\",1\n");
    desktop.start().keys("shift+Right ctrl+c");
    let clipboard = || {
        desktop.command("xclip").args(["-selection", "clipboard", "-o"]).output().unwrap().stdout
    };
    wait_for("the copy", || (clipboard() == b"\"x\ny\"\t1").then_some(()));

    let mut other = desktop.command("xclip");
    other.args(["-selection", "clipboard", "-quiet"]).stdin(Stdio::piped()).stderr(Stdio::null());
    let mut other = super::Running(other.stdout(Stdio::null()).spawn().unwrap());
    other.0.stdin.take().unwrap().write_all(b"a\tb\r\nc\td\r\n").unwrap();
    wait_for("the other program", || clipboard().starts_with(b"a").then_some(()));
    desktop.keys("ctrl+v ctrl+s").expect_saved("k,v\n\"a\",b\n\"c\",d\n");
}
