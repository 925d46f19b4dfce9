//! Compressed files and other formats, from the command line.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::shell::Shell;

const TABLE: &str = "zip;n\r\n\"00420\";1\r\n";

#[test]
fn a_compressed_file_is_changed_in_place_and_stays_compressed_whatever_its_name() {
    for (extension, format, first) in [("gz", "gzip", 0x1f), ("zst", "zstd", 0x28)] {
        let shell = Shell::with(TABLE);
        shell.run(&format!("run a.csv -o b.csv.{extension}")).quietly();
        fs::rename(shell.path(&format!("b.csv.{extension}")), shell.path("b.csv")).unwrap();
        shell.run("run b.csv --do cell.set row=1 column=n value=2 --in-place").quietly();
        assert_eq!(fs::read(shell.path("b.csv")).unwrap()[0], first);
        assert_eq!(shell.run("info b.csv").json()["format"], format);
        shell.run("run b.csv -o c.csv").quietly();
        assert_eq!(shell.read("c.csv"), TABLE.replace(";1", ";2"));
    }
}

#[test]
fn an_imported_file_becomes_csv_and_is_never_written() {
    for name in ["b.xlsx", "b.json", "b.jsonl.gz", "b.ron"] {
        let shell = Shell::with(TABLE);
        shell.run(&format!("run a.csv --do file.export path={name}")).quietly();
        let before = fs::read(shell.path(name)).unwrap();
        assert_eq!(shell.run(&format!("run {name} -o -")).quietly(), "zip,n\n00420,1\n");
        shell.run(&format!("validate {name}")).quietly();
        for steps in [
            "--in-place".to_owned(),
            format!("-o {name}"),
            format!("--do file.export path={name}"),
            format!("--do file.save_as path=c.csv -o ./{name}"),
        ] {
            shell.run(&format!("run {name} {steps}")).says(1, "imported from");
        }
        assert_eq!(fs::read(shell.path(name)).unwrap(), before);
    }
}

#[test]
fn info_names_the_format_and_the_sheets() {
    let shell = Shell::with(TABLE);
    shell.run("run a.csv --do file.export path=b.xlsx").quietly();
    let info = shell.run("info b.xlsx --sheet #1").json();
    assert_eq!((&info["format"], &info["sheets"][0]), (&"xlsx".into(), &"Sheet1".into()));
    shell.run("info b.xlsx --sheet Other").says(1, "only \"Sheet1\"");
    assert_eq!(shell.pipe("{\"a\":1}\n", "info -").json()["format"], "jsonl");
}

#[test]
fn a_typed_export_names_the_numbers_that_stay_text() {
    let shell = Shell::with(TABLE);
    shell.run("run a.csv --do file.export path=b.xlsx typed=true").says(0, "\"zip\" (00420)");
    shell.run("run a.csv --do file.export path=b.json typed=true").says(1, "Only xlsx and parquet");
}

fn judge(arguments: &[&str]) {
    let python = std::env::var("ROWCALL_PYTHON").unwrap_or("python3".to_owned());
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(python)
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/judges/formats.py"))
        .arg(env!("CARGO_BIN_EXE_rowcall"))
        .args(arguments)
        .current_dir(&folder)
        .env("ROWCALL_HOME", folder.path().join("home"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs Python with openpyxl and pyarrow"]
fn openpyxl_and_pyarrow_read_our_exports_and_we_read_theirs() {
    judge(&["exports"]);
    judge(&["written"]);
}

#[test]
#[ignore = "needs ../shared/data, and Python with openpyxl and pyarrow"]
fn public_files_read_as_openpyxl_and_pyarrow_read_them() {
    for folder in ["workbooks", "parquet"] {
        judge(&["imports", &format!("{}/../shared/data/{folder}", env!("CARGO_MANIFEST_DIR"))]);
    }
}
