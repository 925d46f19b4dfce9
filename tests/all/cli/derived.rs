//! Which table `run` writes when steps derive others.

use super::shell::Shell;

const SALES: &str = "city,n\nRome,1\nOslo,5\nRome,2\n";
const GROUP: &str = "--do table.group by=city show=sum(n)";

#[test]
fn the_output_is_the_last_derived_table_with_its_edits() {
    let shell = Shell::with(SALES);
    let steps = format!("--do cells.compute column=n expression=value*2 {GROUP} --do rows.sort");
    let run = |more: &str| shell.run(&format!("run a.csv {steps}{more} -o -")).quietly();
    assert_eq!(run(""), "city,sum(n)\nOslo,10\nRome,6\n");
    assert_eq!(run(" --do table.transpose"), "city,Oslo,Rome\nsum(n),10,6\n");
    assert_eq!(shell.read("a.csv"), SALES);
}

#[test]
fn in_place_never_writes_a_derived_table_and_says_so() {
    let shell = Shell::with(SALES);
    shell.run(&format!("run a.csv {GROUP} --in-place")).says(0, "a by city was not written");
    shell.run(&format!("run a.csv {GROUP}")).says(0, "a by city was not written");
    let export = "--do rows.sort --do file.export path=b.csv";
    shell
        .run(&format!("run a.csv --do cell.set row=1 column=n value=3 {GROUP} {export} --in-place"))
        .quietly();
    assert_eq!(shell.read("a.csv"), SALES.replace("Rome,1", "Rome,3"));
    assert_eq!(shell.read("b.csv"), "city,sum(n)\nOslo,5\nRome,5\n");
}

#[test]
fn a_dry_run_shows_a_derived_table_as_all_new() {
    let shell = Shell::with(SALES);
    let ended =
        shell.run(&format!("run a.csv {GROUP} -o b.csv --dry-run")).says(0, "would write b.csv");
    assert!(ended.out.contains("+++,Oslo,5") && !ended.out.contains("---"), "{ended:?}");
}

#[test]
fn mixed_currencies_and_percentages_are_computed_with_a_warning() {
    let shell = Shell::with("id,price,off\na,$5,10%\na,€7,20%\n");
    let run = |step: &str| shell.run(&format!("run a.csv --do {step} -o -"));
    let ended = run("table.group by=id show=sum(price)").says(0, "amounts in $ and in €");
    assert_eq!(ended.out, "id,sum(price)\na,12\n");
    run("columns.compute name=x expression=1-off").says(0, "50% was taken as 50");
    run("table.group by=id show=avg(off),count(price)").quietly();
}

#[test]
fn edits_that_reach_no_output_fail_the_run() {
    let shell = Shell::with(SALES);
    let edit = "--do table.show_rows row=1 --do cells.clear column=n";
    shell
        .run(&format!("run a.csv {GROUP} {edit} -o b.csv"))
        .says(1, "edits to a.csv would be lost");
    assert!(!shell.path("b.csv").exists());
}
