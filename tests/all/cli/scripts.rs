//! Which table a script writes, where, and when.

use super::shell::Shell;

const SET: &str = "--do cell.set value=9";

fn two() -> Shell {
    let shell = Shell::with("a\n1\n");
    shell.write("b.csv", "b\n2\n");
    shell
}

#[track_caller]
fn assert_untouched(shell: &Shell) {
    assert_eq!([shell.read("a.csv"), shell.read("b.csv")], ["a\n1\n", "b\n2\n"]);
    let is_made = |name: &String| !["a.csv", "b.csv", "home"].contains(&name.as_str());
    assert_eq!(shell.list().into_iter().find(is_made), None);
}

#[test]
fn the_output_is_the_files_own_table_whatever_has_the_focus() {
    for other in ["file.open path=b.csv", "file.new", "view.split_right"] {
        let shell = two();
        shell.run(&format!("run a.csv {SET} --do {other} -o out.csv")).quietly();
        shell.run(&format!("run a.csv {SET} --do {other} --in-place")).quietly();
        let read = ["out.csv", "a.csv", "b.csv"].map(|name| shell.read(name));
        assert_eq!(read, ["a\n9\n", "a\n9\n", "b\n2\n"]);
    }
}

#[test]
fn edits_that_another_table_would_lose_fail_the_run() {
    let shell = two();
    for output in ["--in-place", "-o out.csv", "-o -"] {
        let steps = format!("{SET} --do file.export path=x.json --do file.open path=b.csv {SET}");
        let ended = shell.run(&format!("run a.csv {steps} {output}"));
        assert_eq!(ended.says(1, "the edits to b.csv would be lost").out, "");
    }
    shell.run(&format!("run a.csv --do file.open path=b.csv {SET}")).says(0, "changes to b.csv");
    assert_untouched(&shell);
    let steps = format!("{SET} --do file.open path=b.csv {SET} --do file.save");
    shell.run(&format!("run a.csv {steps} --in-place")).quietly();
    assert_eq!([shell.read("a.csv"), shell.read("b.csv")], ["a\n9\n", "b\n9\n"]);
}

#[test]
fn in_place_writes_to_the_file_after_a_save_under_another_name() {
    let copy = "--do file.save_as path=copy.csv";
    for (steps, copied) in
        [(format!("{copy} {SET}"), "a\n1\n"), (format!("{SET} {copy}"), "a\n9\n")]
    {
        let shell = two();
        shell.run(&format!("run a.csv {steps} --in-place")).quietly();
        assert_eq!([shell.read("a.csv"), shell.read("copy.csv")], ["a\n9\n", copied]);
    }
}

#[test]
fn a_table_that_was_closed_is_not_silently_left_unwritten() {
    let shell = two();
    shell.run("run a.csv --do file.close -o out.csv").says(1, "closed");
    let steps = format!("{SET} --do file.save_as path=c.csv --do file.close");
    shell.run(&format!("run a.csv {steps} --in-place")).says(1, "closed");
    assert_untouched(&shell);
    shell.run(&format!("run a.csv {SET} --do file.close unsaved=save --in-place")).quietly();
    assert_eq!(shell.read("a.csv"), "a\n9\n");
}

#[test]
fn what_a_step_wrote_is_not_kept_if_a_later_one_fails() {
    let shell = two();
    for write in [
        "file.save",
        "file.save_as path=x.csv",
        "file.export path=b.csv",
        "schema.infer --do schema.save path=s.json",
    ] {
        shell.run(&format!("run a.csv {SET} --do {write} --do edit.redo")).says(1, "redo");
        shell.run(&format!("run a.csv {SET} --do {write} -o none/x.csv")).says(1, "none/x.csv");
        assert_untouched(&shell);
    }
}

#[test]
fn a_later_step_reads_what_an_earlier_one_wrote() {
    let shell = two();
    for steps in [
        "file.export path=x.tsv --do file.open path=x.tsv",
        "file.save_as path=y.csv --do file.close --do file.open path=y.csv",
        "schema.infer --do schema.save path=s.json --do schema.load path=s.json",
        "file.save --do cell.set value=8 --do file.save --do edit.undo --do file.save --do file.reload",
    ] {
        let ended = shell.run(&format!("run a.csv {SET} --do {steps} --do file.export path=-"));
        assert_eq!(ended.out, "a\n9\n", "{ended:?}");
    }
    assert_eq!(shell.list(), ["a.csv", "b.csv", "s.json", "x.tsv", "y.csv"]);
}

#[test]
fn one_path_for_several_files_is_refused_before_anything_is_written() {
    let shell = two();
    let exports =
        r#"(params: [(name: "to")], steps: [(run: "file.export", args: (path: "${to}"))])"#;
    shell.write("home/macros/out.ron", exports).write("home/c.csv", "c\n3\n");
    for steps in [
        "--do file.save_as path=x.csv",
        "--do file.export path={stem}.json --do file.export path=x.json",
        "--macro home/macros/out.ron to=x.json",
        "--do macro.play name=out to=x.json",
        "--do schema.infer --do schema.save path=x.json",
        "--do file.open path=home/c.csv --do rows.delete --do file.save",
        "--do file.export path={stem}.json home/../home/a.csv",
    ] {
        shell.write("home/a.csv", "a\n4\n");
        shell.run(&format!("run a.csv b.csv {SET} {steps} --in-place")).says(2, "{stem}");
        assert_untouched(&shell);
    }
    shell.run(&format!("run b.csv a.csv ./a.csv {SET} --in-place")).says(2, "a.csv is named twice");
    assert_untouched(&shell);
}

#[test]
fn a_result_for_one_file_does_not_replace_another() {
    let shell = two();
    shell.write("a2.csv", "c\n3\n");
    shell.run("run a.csv a2.csv -o {stem}2.csv").says(2, "a2.csv would be written for both");
    assert_eq!(shell.read("a2.csv"), "c\n3\n");
}

#[test]
fn stem_and_name_give_each_file_its_own_paths() {
    let shell = two();
    shell.write("out/kept", "");
    let steps = format!("{SET} --do file.export path=out/{{stem}}.jsonl -o out/new-{{name}}");
    shell.run(&format!("run a.csv b.csv {steps}")).quietly();
    let read = ["a.jsonl", "b.jsonl", "new-a.csv", "new-b.csv"];
    let read = read.map(|name| shell.read(&format!("out/{name}")).replace(' ', ""));
    assert_eq!(read, ["{\"a\":\"9\"}\n", "{\"b\":\"9\"}\n", "a\n9\n", "b\n9\n"]);
    let steps = "--do file.open path=out/new-{name} --do rows.duplicate --do file.save";
    shell.run(&format!("run a.csv b.csv {steps}")).quietly();
    assert_eq!(shell.read("out/new-b.csv"), "b\n9\n9\n");
}

#[test]
fn a_file_that_has_braces_in_its_name_is_itself() {
    let shell = two();
    shell.write("{name}/{stem}.csv", "a\n1\n");
    shell.run(&format!("run {{name}}/{{stem}}.csv {SET} --in-place")).quietly();
    assert_eq!(shell.read("{name}/{stem}.csv"), "a\n9\n");
}

#[test]
fn writing_over_an_export_of_the_same_run_is_warned_of() {
    two().run("run a.csv --do file.export path=x.csv -o x.csv").says(0, "x.csv is written twice");
}
