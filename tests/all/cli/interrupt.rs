//! Signals in the middle of a save.

#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};

use super::shell::Shell;

fn signal(name: &str, child: &Child) {
    let sent = Command::new("kill").args([name, &child.id().to_string()]).status();
    assert!(sent.unwrap().success());
}

/// Stops a save while its temporary file exists, sends it a signal and lets it go on. A save that
/// gets away first is tried again.
fn signal_a_save(name: &str) -> (Shell, Option<i32>) {
    let row = format!("1,{}\n", "x".repeat(200));
    let old = format!("a,b\n{}", row.repeat(100_000));
    let new = old.replace(",", ";");
    for _ in 0..20 {
        let shell = Shell::with(&old);
        shell.write("b.csv", "a,b\n1,2\n");
        let steps = "run a.csv b.csv --do file.convert delimiter=semicolon --in-place";
        let mut child = shell.command(steps).spawn().unwrap();
        while shell.list().len() == 2 && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        if child.try_wait().unwrap().is_some() {
            continue;
        }
        signal("-STOP", &child);
        let is_caught = shell.list().len() > 2 && shell.read("a.csv") == old;
        signal(name, &child);
        signal("-CONT", &child);
        let code = child.wait().unwrap().code();
        assert!([&old, &new].contains(&&shell.read("a.csv")));
        assert!(["a,b\n1,2\n", "a;b\n1;2\n"].contains(&shell.read("b.csv").as_str()));
        if is_caught && code != Some(0) {
            return (shell, code);
        }
    }
    panic!("no save was caught in the act");
}

#[test]
fn a_kill_during_a_save_leaves_the_file_whole() {
    assert_eq!(signal_a_save("-KILL").1, None);
}

#[test]
fn ctrl_c_during_a_save_leaves_every_file_whole_and_nothing_else() {
    let (shell, code) = signal_a_save("-INT");
    assert_eq!((code, shell.list().join(" ").as_str()), (Some(130), "a.csv b.csv"));
}

#[test]
fn ctrl_c_ends_a_wait_for_standard_input() {
    let shell = Shell::with("");
    let mut child = shell.command("run none.csv -").spawn().unwrap();
    let (_input, mut complaint) = (child.stdin.take(), String::new());
    // The complaint about the first file shows that the program is ready for the signal.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut complaint).unwrap();
    signal("-INT", &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
