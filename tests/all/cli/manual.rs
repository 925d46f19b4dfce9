//! The manual pages.

use super::shell::Shell;

#[test]
fn every_subcommand_has_a_page_with_its_flags_and_examples() {
    let shell = Shell::with("a\n");
    shell.run("man pages").quietly();
    let main = shell.read("pages/rowcall.1");
    assert_eq!(shell.run("man").quietly(), main);
    for name in ["run", "send", "diff", "info", "validate", "commands", "check", "completions"] {
        assert!(main.contains(&format!(r"rowcall\-{name}(1)")), "{name}");
        assert!(shell.read(&format!("pages/rowcall-{name}.1")).contains(".SH SYNOPSIS"));
    }
    let run = shell.read("pages/rowcall-run.1");
    assert!(run.contains(r"\-\-dry\-run") && run.contains("value=CA \\e\n"), "{run}");
    shell.run("man a.csv").says(1, "cannot write to a.csv");
}
