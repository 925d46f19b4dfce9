//! The window under Sway, a Wayland compositor, with no screen and no X server.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use super::{Running, wait_for};

const NOBODY: u32 = 65534;

#[test]
#[ignore = "needs sway, wtype and wl-clipboard"]
fn under_wayland_the_window_is_typed_in_answers_while_hidden_and_asks_before_closing() {
    let home = tempfile::tempdir().unwrap();
    let file = |name: &str| home.path().join(name);
    fs::write(file("table.csv"), "a,b\n1,2\n").unwrap();
    fs::write(file("sway.conf"), "xwayland disable\nswaybg_command -\n").unwrap();
    let command = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(home.path()).env_remove("DISPLAY");
        command.env("ROWCALL_HOME", home.path()).env("XDG_RUNTIME_DIR", home.path());
        command.env("WAYLAND_DISPLAY", "wayland-1").env("SWAYSOCK", file("sway.sock"));
        command
    };
    let output = |program: &str, arguments: &[&str]| {
        let output = command(program, arguments).output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
    };
    let expect_in_tree = |text: &str| {
        wait_for(text, || output("swaymsg", &["-t", "get_tree"]).filter(|it| it.contains(text)));
    };
    let mut sway = command("sway", &["--config", "sway.conf"]);
    sway.env("WLR_BACKENDS", "headless").env("WLR_RENDERER", "pixman");
    // Sway is not for root to run, which CI may be.
    if fs::metadata(home.path()).unwrap().uid() == 0 {
        chown(home.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        sway.uid(NOBODY).gid(NOBODY);
    }
    let _sway = Running(sway.env_remove("WAYLAND_DISPLAY").stderr(Stdio::null()).spawn().unwrap());
    expect_in_tree("HEADLESS-1");
    // The seat has a keyboard only while a wtype runs, and without one no window has the focus.
    let _keyboard = Running(command("wtype", &["-s", "600000"]).spawn().unwrap());
    let keys = |keys: &str| output("wtype", &keys.split(' ').collect::<Vec<_>>()).unwrap();

    let rowcall = env!("CARGO_BIN_EXE_rowcall");
    let mut program = Running(command(rowcall, &["table.csv"]).spawn().unwrap());
    expect_in_tree(r#""app_id": "rowcall""#);
    wait_for("the table", || output(rowcall, &["send", "--do", "cells.get"]));
    keys("-d 30 héllo -k Return");
    expect_in_tree("• table.csv");
    keys("-M ctrl -k c -m ctrl");
    wait_for("the copy", || output("wl-paste", &[]).filter(|it| it.trim() == "héllo"));

    output("swaymsg", &["workspace", "2"]).unwrap();
    for _ in 0..3 {
        let mut reuse = Running(command(rowcall, &["--reuse", "table.csv"]).spawn().unwrap());
        assert!(wait_for("a hidden window's answer", || reuse.0.try_wait().unwrap()).success());
    }
    expect_in_tree(r#""urgent": true"#);
    output("swaymsg", &["workspace", "1"]).unwrap();

    output("swaymsg", &["kill"]).unwrap();
    // While the question is open, it has the keyboard and edits from outside are refused.
    let same_value = ["send", "--do", "cell.set", "value=héllo"];
    wait_for("the question", || output(rowcall, &same_value).is_none().then_some(()));
    keys("-k Return");
    assert!(wait_for("the end", || program.0.try_wait().unwrap()).success());
    assert_eq!(fs::read_to_string(file("table.csv")).unwrap(), "a,b\nhéllo,2\n");
}
