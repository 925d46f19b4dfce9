//! Commands from a shell, for a real window.

use super::{Desktop, wait_for};

impl Desktop {
    /// What the program prints when it is run beside the window, if it succeeds.
    pub(super) fn shell(&self, arguments: &str) -> Option<String> {
        let mut program = self.command(env!("CARGO_BIN_EXE_rowcall"));
        let output = program.args(arguments.split(' ')).output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
    }
}

#[test]
#[ignore = "needs Xvfb, openbox and xdotool"]
fn a_window_takes_commands_after_a_crash_and_while_it_is_minimized() {
    let mut desktop = Desktop::with_table("a\n1\n");
    desktop.start();
    desktop.start();
    desktop.xdotool(&["windowminimize", "--sync", &desktop.window]);
    desktop.shell("send --do cell.set value=2 --do file.save").unwrap();
    assert_eq!(std::fs::read_to_string(desktop.file("table.csv")).unwrap(), "a\n2\n");

    std::fs::write(desktop.file("other.csv"), "b\nx\n").unwrap();
    desktop.shell("--reuse other.csv").unwrap();
    assert_eq!(desktop.shell("send --do cells.get").unwrap(), "[[\"x\"]]\n");
    desktop.shell("send --do app.quit").unwrap();
    let windows = desktop.file("windows");
    wait_for("the window to clear up", || {
        windows.read_dir().unwrap().next().is_none().then_some(())
    });
    assert_eq!(desktop.shell("send"), None);
}

#[test]
#[ignore = "needs Xvfb, openbox and xdotool"]
fn of_two_windows_that_cover_each_other_the_last_to_get_the_focus_is_sent_to() {
    let mut desktop = Desktop::with_table("a\n1\n");
    let mut start = |value: &str| {
        desktop.start();
        let program = desktop.program.take().unwrap();
        desktop
            .shell(&format!("send --pid {} --do cell.set value={value}", program.0.id()))
            .unwrap();
        (program, desktop.window.clone())
    };
    let [(_first, first), (_second, second)] = ["first", "second"].map(&mut start);
    for (window, value) in [(&first, "first"), (&second, "second")].repeat(5) {
        desktop.xdotool(&["windowactivate", "--sync", window]);
        wait_for(value, || desktop.shell("send --do cells.get").filter(|it| it.contains(value)));
    }
}
