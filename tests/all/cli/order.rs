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
