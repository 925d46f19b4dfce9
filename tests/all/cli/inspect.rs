//! `info`, `validate`, `commands`, `check`, `completions` and the generated reference.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::shell::Shell;

#[test]
fn info_describes_the_dialect_and_the_table() {
    let shell = Shell::with("\u{feff}id;name\r\n1;\"a\r\nb\"\r\n2;c\r\n");
    let expected = json!({
        "encoding": "UTF-8", "bom": true, "delimiter": ";", "quote": "\"", "header_row": 1,
        "escape": "double", "spacing": "none", "format": "csv",
        "line_end": "CRLF", "columns": ["id", "name"], "rows": 2,
    });
    assert_eq!(shell.run("info a.csv").json(), expected);
    assert_eq!(shell.pipe("1,2\n", "info - --header-row 0").json()["rows"], 1);
    shell.run("info none.csv").says(1, "none.csv");
}

#[test]
fn validate_lists_problems_and_exits_with_1() {
    let shell = Shell::with("id,name\nx,a\n2,b,c\n");
    shell.write("s.json", r#"{"fields": [{"name": "id", "type": "integer"}, {"name": "name"}]}"#);
    let problems = shell.run("validate a.csv --schema s.json --json").says(1, "").json();
    let found = problems.as_array().unwrap().iter().filter(|it| it["message"].is_string());
    let found: Vec<_> = found.map(|it| json!([it["row"], it["column"], it["type"]])).collect();
    assert_eq!(found, [json!([1, 1, "type-error"]), json!([2, 3, "extra-cell"])]);
    assert!(
        shell.run("validate a.csv").says(1, "").out.contains("a.csv: Row 2, column 3: extra-cell")
    );
    assert_eq!(shell.pipe("a\n1\n", "validate - --json").quietly(), "[]\n");
    shell.run("validate a.csv --schema a.csv").says(1, "a.csv");
}

#[test]
fn commands_are_listed_with_the_users_keys_and_ranked_as_in_the_palette() {
    let shell = Shell::with("");
    shell.write("home/keymap.ron", r#"(bindings: [(keys: "f9", run: "rows.sort")])"#);
    for command in shell.run("commands --json").json().as_array().unwrap() {
        assert!(["id", "title", "help"].iter().all(|key| command[key].is_string()), "{command}");
        assert!(command["params"].is_array() && command["keys"].is_array(), "{command}");
    }
    for query in ["rows sort", "sort rows", "srot", "order by"] {
        let first = &shell.run(&format!("commands {query} --json")).json()[0];
        assert_eq!(
            [&first["id"], &first["keys"]],
            [&json!("rows.sort"), &json!(["F9"])],
            "{query}"
        );
    }
    assert!(shell.run("commands srot").quietly().starts_with("rows.sort "));
}

#[test]
fn check_gives_file_line_column_and_a_suggestion() {
    let shell = Shell::with("");
    for (ron, expected) in [
        ("(bindings: [\n  (keys: \"f9\", run: \"rows.srot\"),\n])", "f.ron:2:21: "),
        ("(steps: [\n  (run: \"rows.srot\"),\n])", "did you mean `rows.sort`"),
        ("(bindings: [", "f.ron:1:"),
        ("(version: 9, steps: [])", "version"),
    ] {
        let ended = shell.write("f.ron", ron).run("check f.ron").says(1, "");
        assert!(ended.out.contains(expected), "{ended:?}");
    }
    assert!(shell.run("check none.ron").says(1, "").out.contains("none.ron"));
}

#[cfg(feature = "app")]
#[test]
fn the_shipped_keymaps_and_themes_pass_check() {
    let shell = Shell::with("");
    for folder in ["keymaps", "themes"] {
        let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        let output =
            shell.command("check").args(files.map(|it| it.unwrap().path())).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
}

#[test]
fn there_is_help_with_examples_and_completion_for_each_shell() {
    let shell = Shell::with("");
    for arguments in ["--help", "run --help"] {
        assert!(shell.run(arguments).quietly().contains("Examples:"));
    }
    for name in ["bash", "zsh", "fish", "powershell"] {
        assert!(shell.run(&format!("completions {name}")).quietly().contains("in-place"), "{name}");
    }
}

#[cfg(not(target_os = "macos"))]
#[test]
fn reference_in_the_manual_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md");
    let current = rowcall::cli::reference();
    if std::env::var_os("ROWCALL_BLESS").is_some_and(|value| value == "1") {
        fs::write(&path, &current).unwrap();
    }
    let is_current = fs::read_to_string(path).is_ok_and(|page| page == current);
    assert!(is_current, "run `ROWCALL_BLESS=1 cargo test reference`");
}
