//! Other formats to CSV, against the programs that people use for each. A program that is not
//! installed is left out. DuckDB runs in the Python that `ROWCALL_PYTHON` names.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rowcall::table::{Overrides, Table};

use crate::Result;

const RUNS: usize = 3;
const SHEET_ROWS: usize = 500_000;
/// Writes the workbook as Excel would, with shared texts and numbers as numbers.
const MAKE_WORKBOOK: &str = "
import csv, itertools, sys, xlsxwriter
with xlsxwriter.Workbook(sys.argv[2], {'strings_to_numbers': True}) as book:
    rows = itertools.islice(csv.reader(open(sys.argv[1], encoding='utf-8')), int(sys.argv[3]) + 1)
    sheet = book.add_worksheet()
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
";
const COPY: &str =
    "import duckdb, sys; duckdb.sql(f\"copy (from '{sys.argv[1]}') to '{sys.argv[2]}'\")";

fn python(script: &str, paths: [&Path; 2]) -> Command {
    let mut command = Command::new(std::env::var("ROWCALL_PYTHON").unwrap_or("python3".into()));
    command.args(["-c", script]).args(paths);
    command
}

/// `program` with these arguments and `input`, writing to `out`.
fn filter(program: &str, argument: &str, input: &Path, out: &Path) -> Result<Command> {
    let mut command = Command::new(program);
    command.arg(argument).arg(input).stdout(File::create(out)?);
    Ok(command)
}

fn succeeds(command: &mut Command) -> bool {
    command.stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}

/// The best time of some work, or `None` if it fails.
fn best(out: &Path, mut work: impl FnMut() -> Result<bool>) -> Result<Option<f64>> {
    let mut best = f64::MAX;
    for _ in 0..RUNS {
        let start = Instant::now();
        if !work()? {
            return Ok(None);
        }
        best = best.min(start.elapsed().as_secs_f64());
        fs::remove_file(out)?;
    }
    Ok(Some(best))
}

fn compare(input: &Path, out: &Path, name: &str, peer: impl Fn() -> Result<Command>) -> Result<()> {
    let mut peak = 0;
    let ours = best(out, || {
        let mut command = Command::new(std::env::current_exe()?);
        let output = command.args(["--job", "convert"]).args([input, out]).output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        peak = peak.max(String::from_utf8(output.stdout)?.trim().parse::<u64>()?);
        Ok(true)
    })?;
    let (ours, start) = (ours.unwrap_or_default(), Instant::now());
    let shown = Table::preview(input, &Overrides::default())?.row_count();
    let first = format!("{shown} rows shown in {} ms", start.elapsed().as_millis());
    let ratio = match best(out, || Ok(succeeds(&mut peer()?)))? {
        Some(theirs) => format!("{:6.2} × {name}", ours / theirs),
        None => format!("({name} did not run)"),
    };
    let format = input.extension().unwrap_or_default().display().to_string();
    println!("{format:9} {ours:6.2} s {ratio}   {} MB, {first}", peak / 1_000_000);
    Ok(fs::remove_file(input)?)
}

pub fn measure(file: &Path, folder: &Path, out: &Path) -> Result<()> {
    println!("To CSV, best of {RUNS} runs");
    for (program, name) in [("gzip", "big.csv.gz"), ("zstd", "big.csv.zst")] {
        let packed = folder.join(name);
        if succeeds(&mut filter(program, "-c", file, &packed)?) {
            let peer = || filter(program, "-dc", &packed, out);
            compare(&packed, out, &format!("{program} -dc"), peer)?;
        } else {
            println!("{name} needs {program}");
        }
    }
    let (parquet, workbook) = (folder.join("big.parquet"), folder.join("big.xlsx"));
    if succeeds(&mut python(COPY, [file, &parquet])) {
        compare(&parquet, out, "DuckDB", || Ok(python(COPY, [&parquet, out])))?;
    } else {
        println!("Parquet needs Python with duckdb");
    }
    if succeeds(python(MAKE_WORKBOOK, [file, &workbook]).arg(SHEET_ROWS.to_string())) {
        compare(&workbook, out, "qsv excel", || filter("qsv", "excel", &workbook, out))?;
    } else {
        println!("The workbook needs Python with xlsxwriter");
    }
    Ok(())
}
