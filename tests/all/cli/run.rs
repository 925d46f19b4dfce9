//! `rowcall run`.

use super::shell::Shell;

const TABLE: &str = "g,v\r\nx,3\r\n\"y\",2\r\nx,1";
const SORTED: &str = "g,v\r\nx,1\r\n\"y\",2\r\nx,3";
const KEEP: &str = r#"(
    params: [(name: "drop"), (name: "by", type: "column", default: "v")],
    steps: [
        (run: "rows.filter", args: (column: "g", op: "equals", value: "${drop}")),
        (run: "rows.delete", args: (row: "all")),
        (run: "rows.clear_filter"),
        (run: "rows.sort", args: (column: "${by}")),
    ],
)"#;

#[test]
fn the_result_goes_to_a_file_a_pipe_or_in_place() {
    let shell = Shell::with(TABLE);
    shell.run("run a.csv --do rows.sort column=v -o b.csv").quietly();
    assert_eq!([shell.read("a.csv"), shell.read("b.csv")], [TABLE, SORTED]);
    assert_eq!(shell.pipe(TABLE, "run - --do rows.sort column=v -o -").quietly(), SORTED);
    shell.run("run --in-place --do rows.sort column=#2 a.csv").quietly();
    assert_eq!(shell.read("a.csv"), SORTED);
    shell.run("run a.csv --do rows.sort column=v order=descending -o ./a.csv").quietly();
    assert_eq!(shell.read("a.csv"), TABLE);
    assert_eq!(shell.list(), ["a.csv", "b.csv"]);
}

#[test]
fn with_no_change_output_is_written_and_the_file_is_not_touched() {
    let shell = Shell::with(TABLE);
    let stamp = || rowcall::table::Stamp::of(&shell.path("a.csv"));
    let before = stamp();
    shell.run("run a.csv -o b.csv").quietly();
    shell.run("run a.csv --do cell.set value=x --in-place").quietly();
    assert_eq!((shell.read("b.csv").as_str(), stamp()), (TABLE, before));
}

#[test]
fn steps_share_a_cursor_a_clipboard_and_a_history() {
    let steps = "--do edit.copy --do cursor.goto row=2 column=b --do edit.paste \
                 --do rows.delete --do edit.undo --do cell.set row=1 value=-=é";
    let ended = Shell::with("a,b\n1,2\n3,4\n").run(&format!("run a.csv {steps} -o -"));
    assert_eq!(ended.quietly(), "a,b\n1,-=é\n3,1\n");
}

#[test]
fn a_step_that_fails_or_is_disabled_writes_nothing_and_exits_with_1() {
    let shell = Shell::with(TABLE);
    for (step, message) in [
        ("edit.redo", "a.csv: edit.redo: Nothing to redo"),
        ("rows.srot", "did you mean `rows.sort`"),
        ("rows.sort colum=v", "did you mean `column`"),
        ("rows.sort column=w", "no column `w`"),
        ("rows.sort order=down", "descending"),
        ("cell.set", "`value` is missing"),
        ("rows.filter op=regex value=(", "rows.filter"),
        ("find.open", "needs a window"),
        ("palette.open", "needs a window"),
    ] {
        for output in ["--in-place", "-o b.csv", "-o -"] {
            let ended = shell.run(&format!("run a.csv --do rows.delete --do {step} {output}"));
            assert_eq!(ended.says(1, message).out, "");
        }
    }
    assert_eq!((shell.read("a.csv").as_str(), shell.list().len()), (TABLE, 1));
}

#[test]
fn wrong_usage_exits_with_2() {
    let shell = Shell::with(TABLE);
    for (arguments, message) in [
        ("run", "name a FILE"),
        ("run a.csv --do", "--do"),
        ("run a.csv --do rows.sort v", "neither NAME=VALUE nor a file"),
        ("run a.csv --do rows.sort column=g column=v", "twice"),
        ("run a.csv a.csv -o b.csv", "--in-place"),
        ("run a.csv a.csv --do file.export path=b.json", "one at a time"),
        ("run a.csv -o b.csv --in-place", "cannot be used with"),
        ("run - --in-place", "standard input"),
        ("run a.csv --encoding klingon", "klingon"),
        ("info a.csv --delimiter ab", "ab"),
        ("validate", "<FILE>"),
    ] {
        shell.run(arguments).says(2, message);
    }
}

#[test]
fn warnings_leave_the_exit_status_alone() {
    let shell = Shell::with(TABLE);
    shell.run("run a.csv --do rows.delete").says(0, "were not written");
    shell.run("run a.csv -o b.xlsx").says(0, "is not xlsx");
    shell.run("run a.csv -o b.tsv").says(0, "is not tsv");
    shell.run("run a.csv --do file.convert delimiter=tab -o b.tsv").quietly();
    assert_eq!(
        shell.run("run a.csv --do rows.filter value=y -o -").says(0, "file.export").out,
        TABLE
    );
    shell.pipe("a,b\n1,\"2\n", "run - -o -").says(0, "standard input: warning:");
}

#[test]
fn an_export_has_the_visible_rows() {
    let steps = "--do rows.filter column=g value=y --do file.export path=- format=json";
    let ended = Shell::with(TABLE).run(&format!("run a.csv {steps}"));
    assert_eq!(ended.json(), serde_json::json!([{"g": "y", "v": "2"}]));
    ended.quietly();
}

#[test]
fn flags_override_detection() {
    let shell = Shell::with(b"x\na|b,c\n'1|2'|\xE9,3\n");
    let flags = "--delimiter pipe --quote single --encoding windows-1252 --header-row 2";
    let ended = shell.run(&format!("run a.csv {flags} --do file.export path=- format=jsonl"));
    assert_eq!(ended.json(), serde_json::json!({"a": "1|2", "b,c": "é,3"}));
}

#[test]
fn one_file_that_fails_does_not_stop_the_others() {
    let shell = Shell::with("w\n1\n");
    shell.write("b.csv", TABLE).write("c.csv", b"PK\x03\x04\0\0");
    let ended = shell.run("run a.csv none.csv c.csv b.csv --do rows.sort column=v --in-place");
    let named = ["a.csv", "none.csv", "c.csv"].into_iter().zip(ended.err.lines());
    assert_eq!(
        named.filter(|(name, line)| line.matches(name).count() == 1).count(),
        3,
        "{ended:?}"
    );
    assert_eq!((ended.code, shell.read("b.csv").as_str()), (Some(1), SORTED));
}

#[test]
fn a_macro_takes_parameters_and_its_place_among_the_steps() {
    let shell = Shell::with("g,v\nx,3\ny,2\nx,1\n");
    shell.write("keep.ron", KEEP).write("home/macros/saved.ron", KEEP);
    for play in ["--macro keep.ron", "--do macro.saved", "--do macro.play name=saved"] {
        let steps = format!("--do cell.set value=y {play} drop=y --do rows.duplicate row=1");
        assert_eq!(shell.run(&format!("run a.csv {steps} -o -")).quietly(), "g,v\nx,1\nx,1\n");
        shell.run(&format!("run a.csv {play}")).says(1, "`drop` is missing");
        shell.run(&format!("run a.csv {play} drop=y by=w")).says(1, "no column `w`");
    }
    let ended = shell.run("run a.csv --macro keep.ron drop=none -o -");
    assert_eq!(ended.quietly(), "g,v\nx,1\ny,2\nx,3\n");
    shell
        .pipe("v\n1\n", "run - --macro keep.ron drop=y")
        .says(1, "Step 1 of")
        .says(1, "keep.ron:4");
}

#[test]
fn a_macro_that_cannot_be_played_says_where() {
    let shell = Shell::with(TABLE);
    shell.write("home/macros/bad.ron", "(steps: [\n(run: \"rows.srot\")])");
    shell.run("run a.csv --macro home/macros/bad.ron").says(1, "bad.ron:2:");
    shell.run("run a.csv --do macro.bad").says(1, "bad.ron:2:");
    shell.run("run a.csv --macro none.ron").says(1, "none.ron");
    shell.write("home/macros/me.ron", "(steps: [(run: \"macro.me\")])");
    shell.run("run a.csv --do macro.me").says(1, "may not play itself");
}

#[test]
fn a_macro_recorded_by_a_script_is_kept() {
    let shell = Shell::with(TABLE);
    shell
        .run("run a.csv --do macro.record --do rows.sort column=v --do macro.stop name=it -o -")
        .quietly();
    assert_eq!(shell.run("run a.csv --do macro.it -o -").quietly(), SORTED);
}

#[test]
fn a_reader_that_goes_away_is_no_failure() {
    let shell = Shell::with(format!("a,b\n{}", "1,2\n".repeat(50_000)));
    for arguments in [
        "run a.csv -o -",
        "run a.csv --do file.export path=- format=json",
        "run a.csv --do file.export path=- format=markdown",
        "commands --json",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_that_is_named_by_its_path_is_read_but_not_changed_in_place() {
    let shell = Shell::with("");
    assert_eq!(shell.pipe(TABLE, "run /dev/stdin --do rows.sort column=v -o -").quietly(), SORTED);
    shell.pipe(TABLE, "run /dev/stdin --do rows.delete --in-place").says(1, "use -o");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_whose_name_is_not_unicode_is_edited_in_place() {
    use std::os::unix::ffi::OsStrExt;

    let shell = Shell::with("");
    let path = shell.path("").join(std::ffi::OsStr::from_bytes(b"caf\xE9.csv"));
    std::fs::write(&path, TABLE).unwrap();
    let mut command = shell.command("run --do rows.sort column=v --in-place");
    assert!(command.arg(&path).status().unwrap().success());
    assert_eq!(std::fs::read_to_string(path).unwrap(), SORTED);
}
