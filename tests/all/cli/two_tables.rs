//! `rowcall diff`, dry runs, joins and appends.

use serde_json::json;

use super::shell::Shell;

const OLD: &str = "id,name\n1,a\n2,b\n3,c\n4,d\n5,e\n6,f\n7,g\n8,h\n";

fn with(a: &str, b: impl AsRef<[u8]>) -> Shell {
    let shell = Shell::with(a);
    shell.write("b.csv", b);
    shell
}

#[test]
fn tables_with_the_same_cells_do_not_differ_whatever_their_dialects() {
    let shell = with("id,name\n1,\"é, e\"\n2,b\n", "\u{feff}\"id\";\"name\"\r\n1;é, e\r\n2;b");
    assert_eq!(shell.run("diff a.csv b.csv").quietly(), "");
    assert_eq!(shell.pipe(&shell.read("a.csv"), "diff - b.csv --json").quietly(), "[]\n");
}

#[test]
fn a_diff_has_the_rows_that_differ_and_their_neighbours() {
    let shell = with(
        OLD,
        OLD.replace("2,b", "2,x->y").replace("7,g\n", "").replace("8,h", "8,h\n9,\"i,j\""),
    );
    let expected =
        "@@,id,name\n,1,a\n-->,2,b-->x->y\n,3,c\n...,...,...\n,6,f\n---,7,g\n,8,h\n+++,9,\"i,j\"\n";
    assert_eq!(shell.run("diff a.csv b.csv").says(1, "").out, expected);
    let listed = json!([
        {"change": "changed", "key": ["2"], "row": 2, "column": "name", "old": "b", "new": "x->y"},
        {"change": "removed", "key": ["7"], "row": 7, "old": {"id": "7", "name": "g"}},
        {"change": "added", "key": ["9"], "row": 8, "new": {"id": "9", "name": "i,j"}},
    ]);
    assert_eq!(shell.run("diff a.csv b.csv --key id --json").says(1, "").json(), listed);
}

#[test]
fn columns_and_rows_that_come_go_move_or_are_renamed_are_told() {
    let shell = with("id,a,b,c\n1,p,q,r\n2,s,t,u\n", "id,x,b,new\n2,s,t,v\n1,p,q,w\n");
    let expected = "!,,(a),,+++,---\n@@,id,x,b,new,c\n:,2,s,t,v,u\n+,1,p,q,w,r\n";
    assert_eq!(shell.run("diff a.csv b.csv").says(1, "").out, expected);
    let ended = shell.run("diff a.csv b.csv --json --key id").says(1, "1 row moved");
    assert_eq!(ended.json()[2], json!({"change": "column_added", "column": "new"}));
}

#[test]
fn a_renamed_column_is_known_though_a_row_has_gone() {
    let old = format!("{OLD}9,i\n10,j\n");
    let shell = with(&old, old.replace("name", "letter").replace("1,a\n", ""));
    let expected = "!,,(name)\n@@,id,letter\n---,1,a\n,2,b\n...,...,...\n";
    assert_eq!(shell.run("diff a.csv b.csv").says(1, "").out, expected);
}

#[test]
fn colours_are_for_those_who_ask_and_a_cell_cannot_send_its_own() {
    let shell = with("id,v\n1,a\n", "id,v\n1,a\n2,\x1b[2J\n");
    let out = shell.run("diff a.csv b.csv --color always").out;
    assert!(out.ends_with("\x1b[32m2\x1b[0m,\x1b[32m\\u{1b}[2J\x1b[0m\n"), "{out:?}");
}

#[test]
fn any_trouble_with_a_diff_is_2_and_an_empty_file_is_none() {
    let shell = with(OLD, "k,name\n1,a\n");
    shell.run("diff a.csv none.csv").says(2, "none.csv");
    shell.run("diff a.csv b.csv --key id").says(2, "In b.csv, there is no column `id`");
    shell.run("diff - -").says(2, "only one");
    let ended = shell.write("a.csv", "").run("diff a.csv b.csv --key k").says(1, "");
    assert_eq!(ended.out, "!,+++,+++\n@@,k,name\n+++,1,a\n");
}

#[test]
fn a_dry_run_prints_the_diff_of_the_real_one_and_writes_nothing() {
    let (shell, steps) =
        (Shell::with(OLD), "--do cell.set row=2 column=name value=x --do rows.delete row=8");
    let folder_time = || shell.path("").metadata().unwrap().modified().unwrap();
    let (before, exports) =
        (folder_time(), "--do file.export path=c.xlsx --do file.save_as path=d.csv");
    let dry = shell.run(&format!("run a.csv {steps} {exports} --in-place --dry-run"));
    let dry =
        dry.says(0, "would write c.xlsx").says(0, "would write d.csv").says(0, "would write a.csv");
    assert_eq!(shell.run(&format!("run a.csv {steps} --dry-run")).quietly(), dry.out);
    assert_eq!(shell.run(&format!("run a.csv {steps} --dry-run -o -")).quietly(), dry.out);
    assert_eq!(
        (shell.list(), shell.read("a.csv"), folder_time()),
        (vec!["a.csv".into()], OLD.into(), before)
    );
    shell.run(&format!("run a.csv {steps} -o b.csv")).quietly();
    assert_eq!(shell.run("diff a.csv b.csv").says(1, "").out, dry.out);
}

#[test]
fn a_dry_run_names_each_of_several_tables() {
    let shell = with("v\na\n", "v\nb\n");
    let both = "==> a.csv <==\n@@,v\n---,a\n==> b.csv <==\n@@,v\n---,b\n";
    assert_eq!(shell.run("run a.csv b.csv --do rows.delete --dry-run").quietly(), both);
    let steps = "--do rows.delete --do file.open path=b.csv --do rows.delete --do file.save";
    assert_eq!(shell.run(&format!("run a.csv {steps} --in-place --dry-run")).says(0, "").out, both);
}

#[test]
fn a_dry_run_shows_a_derived_table_as_new_and_not_the_edits_that_only_led_to_it() {
    let steps = "--do rows.delete --do table.group by=v -o b.csv --dry-run";
    let ended = Shell::with("v\na\nb\nb\n").run(&format!("run a.csv {steps}"));
    let expected = "==> b.csv <==\n!,+++,+++\n@@,v,count(*)\n+++,b,2\n";
    assert_eq!(ended.says(0, "would write b.csv").out, expected);
}

#[test]
fn a_dry_run_fails_where_the_real_one_would_and_where_it_cannot_tell() {
    let shell = Shell::with(OLD);
    let dry = |steps: &str| shell.run(&format!("run a.csv --dry-run {steps}"));
    dry("-o none/b.csv").says(1, "Cannot write none/b.csv");
    dry("--do cell.set value=字 --do file.convert encoding=windows-1252 --in-place")
        .says(1, "cannot hold");
    dry("--do file.export path=b.csv --do table.append other=b.csv").says(1, "cannot read b.csv");
    dry("--do macro.record name=m --do rows.delete --do macro.stop").says(1, "cannot save a macro");
    assert_eq!(shell.list(), ["a.csv"]);
}

#[test]
fn a_join_never_multiplies_rows_unasked() {
    let shell =
        with("k,v\n1,a\n,b\n3,c\n", b"code\tw\n1\tcaf\xe9 cr\xe8me\n\tx\n1\ty\n9\tp\n9\tq\n");
    let join =
        |more: &str| shell.run(&format!("run a.csv -o - --do table.join other=b.csv on=k{more}"));
    join("").says(1, "In b.csv, there is no column `k`");
    join(" other_on=code")
        .says(1, "b.csv has the key \"1\" of row 1 more than once, in its rows 1 and 3");
    let first = join(" other_on=code matches=first").says(0, "1 of 3 rows matched b.csv");
    assert_eq!(first.out, "k,v,w\n1,a,café crème\n,b,\n3,c,\n");
    let all = join(" other_on=code matches=all keep=matched take=code,w").says(0, "1 row added");
    assert_eq!(all.out, "k,v,code,w\n1,a,1,café crème\n1,a,1,y\n");
    assert_eq!(join(" other_on=code keep=unmatched").out, "k,v\n,b\n3,c\n");
}

#[test]
fn an_append_takes_a_pattern_and_names_each_row_s_file() {
    let shell = with("id,v\n1,\"a\"", "v;id\nb;2\n\nc;3\n");
    shell.write("c.csv", "id,w\n4,d\n").write("d.txt", "id,v\n5,e\n");
    let steps =
        "--do table.append other=*.csv source=file --do table.append other=d.txt source=file";
    let ended = shell
        .run(&format!("run a.csv -o - {steps}"))
        .says(0, "3 new rows from 2 files, and 1 new column: w");
    let expected =
        "id,v,w,file\n1,\"a\",,a.csv\n2,\"b\",,b.csv\n3,\"c\",,b.csv\n4,,d,c.csv\n5,\"e\",,d.txt";
    assert_eq!(ended.out, expected);
    shell.run("run a.csv --do table.append other=z*.csv").says(1, "no other file matches");
}

#[test]
fn the_other_table_is_the_file_that_is_named_and_not_this_one_of_that_name() {
    let shell = Shell::with("id,v\n1,outer\n");
    shell.write("in/a.csv", "id,v\n1,inner\n");
    let ended =
        shell.run("run in/a.csv --do table.compare other={name} --do compare.copy_left -o b.csv");
    assert_eq!((ended.code, shell.read("b.csv")), (Some(0), shell.read("a.csv")));
    assert_eq!(
        shell.run("run in/a.csv -o - --do table.append other=a.csv").quietly(),
        "id,v\n1,inner\n1,outer\n"
    );
}

/// Runs a script of `tests/judges` on the program and the public data.
fn judge(script: &str) {
    let (root, shell) = (std::path::Path::new(env!("CARGO_MANIFEST_DIR")), Shell::with(""));
    let python = std::env::var_os("ROWCALL_PYTHON").unwrap_or("python3".into());
    let mut command = std::process::Command::new(python);
    command.arg(root.join("tests/judges").join(script)).arg(env!("CARGO_BIN_EXE_rowcall"));
    command.arg(root.join("../shared/data/real")).current_dir(shell.path(""));
    assert!(command.env("ROWCALL_HOME", shell.path("home")).status().unwrap().success());
}

#[test]
#[ignore = "needs DuckDB and ../shared"]
fn random_joins_and_appends_agree_with_duckdb() {
    judge("joins.py");
}

#[test]
#[ignore = "needs daff and ../shared"]
fn daff_patches_one_table_into_the_other_with_our_diff() {
    judge("patches.py");
}
