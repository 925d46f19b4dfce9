//! Public data sets that are kept beside the repository, through the real program.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::shell::Shell;

fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path)
}

fn tables(folder: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path());
    all.filter(|path| path.extension().is_some_and(|it| it == "csv")).collect()
}

fn json_in(path: PathBuf) -> Value {
    fs::read_to_string(path).unwrap().parse().unwrap()
}

fn copy_of(path: &Path) -> Shell {
    Shell::with(fs::read(path).unwrap())
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_save_byte_for_byte_after_edits_that_are_undone() {
    assert_eq!(tables("real").len(), 4);
    for path in tables("real") {
        let shell = copy_of(&path);
        let steps = "--do rows.sort column=#2 as=text --do rows.delete --do history.jump step=0";
        shell.run(&format!("run a.csv {steps} -o b.csv")).says(0, "");
        assert!(fs::read(shell.path("b.csv")).unwrap() == fs::read(&path).unwrap(), "{path:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_csv_spectrum_pairs_export_right() {
    assert_eq!(tables("csv-spectrum").len(), 11);
    for path in tables("csv-spectrum") {
        let exported = copy_of(&path).run("run a.csv --do file.export path=- format=json").json();
        assert_eq!(exported, json_in(path.with_extension("json")), "{path:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn validate_finds_what_frictionless_finds() {
    let expected = json_in(data("table-schema/expected.json"));
    assert_eq!(expected["cases"].as_array().unwrap().len(), 9);
    for case in expected["cases"].as_array().unwrap() {
        let file = |key: &str| case[key].as_str().map(|name| data("table-schema").join(name));
        let shell = copy_of(&file("csv").unwrap());
        let mut wanted = case["errors"].as_array().unwrap().clone();
        let ended = match file("schema") {
            Some(schema) => shell
                .write("s.json", fs::read(schema).unwrap())
                .run("validate a.csv --json --schema s.json"),
            None => {
                wanted.retain(|error| error[2] != "type-error");
                shell.run("validate a.csv --json")
            }
        };
        // Frictionless counts the lines down to the header as rows.
        let above = case["header_row"].as_u64().unwrap();
        let error = |it: &Value| {
            json!([it["row"].as_u64().map(|row| row + above), it["column"], it["type"]])
        };
        let found: Vec<_> = ended.json().as_array().unwrap().iter().map(error).collect();
        assert_eq!(found, wanted, "{}", case["csv"]);
        assert_eq!(ended.code, Some(i32::from(!wanted.is_empty())));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn info_has_delimiter_and_quote_right_on_97_percent_of_the_dialects() {
    let expected = json_in(data("dialects/expected.json"));
    let labels = expected.as_object().unwrap();
    let is_wrong = |(name, label): &(&String, &Value)| {
        let info = copy_of(&data("dialects").join(name)).run("info a.csv").out.parse::<Value>();
        !info.is_ok_and(|info| ["delimiter", "quote"].iter().all(|key| info[key] == label[key]))
    };
    let wrong: Vec<_> = labels.iter().filter(is_wrong).collect();
    assert!(wrong.len() * 100 <= labels.len() * 3, "{wrong:?}");
}
