//! What a script is told about its sorts and comparisons.

use super::shell::Shell;

#[test]
fn totals_and_units_are_named_with_the_parameter_that_keeps_them() {
    let shell = Shell::with("item,qty\n,kg\nfig,7\npear,3\nTotal,10\n");
    let sort = "run a.csv -o - --do rows.sort column=qty";
    (shell.run(sort).says(0, "Row 1 (now 4), \"kg\", looks like units"))
        .says(0, "sort with keep_first=1")
        .says(0, "\"Total, 10\", looks like a total")
        .says(0, "sort with keep_last=1");
    let kept = shell.run(&format!("{sort} keep_first=1 keep_last=1"));
    assert_eq!(kept.quietly(), "item,qty\n,kg\npear,3\nfig,7\nTotal,10\n");
}

#[test]
fn unreadable_cells_warn_and_an_unreadable_bound_fails() {
    let shell = Shell::with("n\n3\n1\n2x\n2\n");
    let run = |step: &str| shell.run(&format!("run a.csv -o - --do {step}"));
    assert_eq!(
        run("rows.sort").says(0, "1 cell in column \"n\" is not a number").out,
        "n\n1\n2\n3\n2x\n"
    );
    run("rows.filter op=less value=3").says(0, "was left out: \"2x\", in row 3");
    assert_eq!(run("rows.filter op=greater value=1O").says(1, "\"1O\" is not a number").out, "");
}

#[test]
fn an_export_counts_empty_rows_and_names_the_command_that_deletes_them() {
    let shell = Shell::with("a,b\n1,2\n,\n  \n3,4\n");
    let export = "--do file.export path=a.json";
    shell
        .run(&format!("run a.csv {export}"))
        .says(0, "2 exported rows")
        .says(0, "Delete Empty Rows");
    shell.run(&format!("run a.csv --do rows.delete_empty {export}")).quietly();
    assert_eq!(shell.read("a.json").matches('{').count(), 2);
}

#[test]
fn the_memory_budget_is_a_step_or_a_setting_and_a_bad_one_is_named() {
    let shell = Shell::with("n\n2\n1\n");
    let run = |steps: &str| shell.run(&format!("run a.csv -o - {steps}--do rows.sort"));
    assert_eq!(run("--do settings.memory_budget megabytes=8 ").quietly(), "n\n1\n2\n");
    run("--do settings.memory_budget megabytes=7 ").says(1, "from 8 to 1048576 MiB");
    assert_eq!(shell.list(), ["a.csv"]);
    shell.write("home/settings.ron", "(version: 1, theme: \"light\", memory_budget: \"lots\")");
    assert_eq!(run("").says(0, "settings.ron: `memory_budget` is a number").out, "n\n1\n2\n");
}

#[test]
#[cfg(unix)]
fn only_keys_past_the_memory_budget_need_the_temporary_folder() {
    let row = |number: usize| format!("{:04}{}\n", number * 7 % 1000, "x".repeat(9000));
    let table = (0..1000).fold("text\n".to_owned(), |table, number| table + &row(number));
    let shell = Shell::with(&table);
    let sort = |budget: &str, folder: &str| {
        let steps = format!("run a.csv -o b.csv {budget}--do rows.sort as=text");
        let output = shell.command(&steps).env("TMPDIR", shell.path(folder)).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let assert_refused = |(code, message): (Option<i32>, String)| {
        assert!(
            code == Some(1) && message.contains("Cannot write a temporary file in"),
            "{message}"
        );
    };
    assert_refused(sort("--do settings.memory_budget megabytes=8 ", "missing"));
    assert_eq!(shell.list(), ["a.csv"]);
    assert_eq!(sort("", "missing").0, Some(0));
    let in_memory = shell.read("b.csv");
    shell.write("home/settings.ron", "// Small.\n(version: 1, memory_budget: 8)");
    assert_refused(sort("", "missing"));
    assert_eq!(sort("", "").0, Some(0));
    assert!(shell.read("b.csv") == in_memory && in_memory != table);
    assert_eq!(shell.list(), ["a.csv", "b.csv", "home"]);
}
