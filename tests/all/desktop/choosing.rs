//! The system's file dialog, for which a script stands in.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::{Desktop, wait_for};

#[test]
#[ignore = "needs Xvfb, openbox and xdotool"]
fn the_open_dialog_lists_tables_or_all_files_and_its_choice_opens() {
    let mut desktop = Desktop::with_table("a\n1\n");
    let zenity = desktop.file("bin/zenity");
    fs::create_dir(desktop.file("bin")).unwrap();
    fs::write(&zenity, "#!/bin/sh\nprintf '%s\\n' \"$@\" >asked\necho \"$PWD/other.csv\"\n")
        .unwrap();
    fs::set_permissions(&zenity, fs::Permissions::from_mode(0o755)).unwrap();
    fs::write(desktop.file("other.csv"), "b\nchosen\n").unwrap();
    desktop.start().keys("ctrl+o");
    wait_for("the file", || {
        desktop.shell("send --do cells.get").filter(|it| it.contains("chosen"))
    });
    let asked = fs::read_to_string(desktop.file("asked")).unwrap();
    assert!(asked.contains("Tables | *.csv *.tsv") && asked.contains("All files | *\n"), "{asked}");
}
