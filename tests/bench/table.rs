//! How fast the table engine is on a large file, against reading and copying it in the same run.
//!
//! `cargo bench --bench table [-- MEGABYTES | FILE]`. A file of your own needs the columns
//! `name`, `type`, `latitude_deg` and `iso_country`. Each job is a process of its own, so that its
//! peak memory can be told.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rowcall::table::{
    self, Edit, Filter, FilterOp, Overrides, Pattern, SortAs, SortOrder, Table, Unwatched, Watch,
};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RUNS: usize = 3;
/// Each job, and the plain work it is compared with.
const JOBS: [(&str, &str); 7] = [
    ("read", "read"),
    ("copy", "copy"),
    ("open", "read"),
    ("filter", "read"),
    ("sort", "copy"),
    ("replace", "copy"),
    ("edit", "copy"),
];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if let [flag, job, file, out] = &args[..]
        && flag == "--job"
    {
        run(job, file.as_ref(), out.as_ref())?;
        println!("{}", peak_bytes().unwrap_or(0));
        return Ok(());
    }
    let (inputs, outputs) =
        (tempfile::tempdir()?, tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?);
    let file = match args.first().map_or(Ok(1000), |arg| arg.parse().map_err(|_| arg)) {
        Ok(megabytes) => generate(inputs.path().join("big.csv"), megabytes)?,
        Err(path) => PathBuf::from(path),
    };
    let out = outputs.path().join("out.csv");
    throughput(&file, &out)?;
    latency(&file, &out)
}

fn generate(path: PathBuf, megabytes: usize) -> Result<PathBuf> {
    let mut out = BufWriter::new(File::create(&path)?);
    writeln!(
        out,
        "id,ident,name,type,frequency,latitude_deg,longitude_deg,elevation,iso_country,a,b,c,note"
    )?;
    let (mut written, mut state, mut id) = (0, 1u64, 0);
    while written < megabytes * 1_000_000 {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let (random, kind) = (state >> 24, ["NDB", "VOR", "NDB-DME"][id % 3]);
        let latitude = (random % 1_800_000_000) as f64 / 1e7 - 90.0;
        let country = ["CA", "US", "DE", "JP"][(random % 20).min(1 + random % 3) as usize];
        let note = if id % 1000 == 0 {
            "Two lines,\nand a \"\"quote\"\""
        } else {
            "Sainte-Thérèse harbour"
        };
        let row = format!(
            "{id},\"{:X}\",\"Beacon number {}\",\"{kind}\",{},{latitude:.7},{:.12},{},\"{country}\",,,,\"{note}\"\n",
            random % 4096,
            random % 100_000,
            random % 999,
            latitude * 1.7,
            random % 9000,
        );
        out.write_all(row.as_bytes())?;
        (written, id) = (written + row.len(), id + 1);
    }
    out.into_inner()?.sync_all()?;
    Ok(path)
}

fn throughput(file: &Path, out: &Path) -> Result<()> {
    let size = fs::metadata(file)?.len();
    println!("{} MB, best of {RUNS} runs", size / 1_000_000);
    let mut times = Vec::new();
    for (job, baseline) in JOBS {
        let (mut best, mut peak) = (f64::MAX, 0);
        for _ in 0..RUNS {
            let start = Instant::now();
            let output = Command::new(std::env::current_exe()?)
                .args(["--job", job])
                .args([file, out])
                .output()?;
            best = best.min(start.elapsed().as_secs_f64());
            if !output.status.success() {
                return Err(format!("{job}: {}", String::from_utf8_lossy(&output.stderr)).into());
            }
            peak = peak.max(String::from_utf8(output.stdout)?.trim().parse::<u64>()?);
            if out.exists() {
                fs::remove_file(out)?;
            }
        }
        times.push((job, best));
        let ratio =
            times.iter().find(|(job, _)| *job == baseline).map_or(1.0, |(_, plain)| best / plain);
        let memory = format!("{} MB, {}% of the file", peak / 1_000_000, peak * 100 / size.max(1));
        println!(
            "{job:8} {best:6.2} s {ratio:6.2} × {baseline}   {}",
            if peak > 0 { &memory } else { "" }
        );
    }
    Ok(())
}

fn run(job: &str, file: &Path, out: &Path) -> Result<()> {
    if job == "read" || job == "copy" {
        let (mut input, mut buffer) = (File::open(file)?, vec![0; 256 << 10]);
        let mut output = (job == "copy").then(|| File::create(out)).transpose()?;
        while let len @ 1.. = input.read(&mut buffer)? {
            output.iter_mut().try_for_each(|output| output.write_all(&buffer[..len]))?;
        }
        return Ok(());
    }
    work(job, &Table::open(file, &Overrides::default(), &Unwatched)?, out, &Unwatched)
}

fn column(table: &Table, name: &str) -> Result<usize> {
    Ok(table
        .column_names()
        .iter()
        .position(|own| own == name)
        .ok_or(format!("no column {name}"))?)
}

fn sort(table: &Table) -> Result<Edit> {
    Ok(Edit::Sort {
        column: column(table, "latitude_deg")?,
        order: SortOrder::Ascending,
        read_as: SortAs::Auto,
    })
}

fn work(job: &str, table: &Table, out: &Path, watch: &dyn Watch) -> Result<()> {
    let edit = match job {
        "filter" => {
            let filter = Filter {
                column: Some(column(table, "iso_country")?),
                op: FilterOp::Equals,
                value: "CA".into(),
            };
            let rows = table.filter(&[filter], watch)?.visible(table);
            table::write_atomically(out, None, watch, |out| {
                table.write_csv(&rows, &table.all_columns(), out, watch)
            })?;
            return Ok(());
        }
        "sort" => sort(table)?,
        "replace" => Edit::Replace {
            rows: table.all_rows(),
            columns: vec![column(table, "type")?],
            pattern: Pattern::new("NDB", false, false, false)?,
            with: "Beacon".into(),
        },
        "edit" => Edit::set_cell(4, column(table, "name")?, "Edited"),
        _ => return Ok(()),
    };
    table.apply(&edit, watch)?.save(out, None, watch)?;
    Ok(())
}

/// Cancels from a given moment on.
struct Deadline(Instant);

impl Watch for Deadline {
    fn cancelled(&self) -> bool {
        Instant::now() >= self.0
    }

    fn report(&self, _done: u64, _total: u64) {}
}

/// Finds the longest time in which nothing looked at the cancel flag.
struct Gaps(Mutex<(Instant, Duration)>);

impl Watch for Gaps {
    fn cancelled(&self) -> bool {
        if let Ok(mut gaps) = self.0.lock() {
            *gaps = (Instant::now(), gaps.1.max(gaps.0.elapsed()));
        }
        false
    }

    fn report(&self, _done: u64, _total: u64) {}
}

fn timed<T>(what: &str, times: u32, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    let result = work()?;
    println!("{what:58} {:10.2?}", start.elapsed() / times);
    Ok(result)
}

fn latency(file: &Path, out: &Path) -> Result<()> {
    println!();
    timed("preview of the first rows", 1, || Ok(Table::preview(file, &Overrides::default())?))?;
    let table = Table::open(file, &Overrides::default(), &Unwatched)?;
    let (sorted, rows) = (table.apply(&sort(&table)?, &Unwatched)?, table.row_count());
    timed("60 rows not seen before, every cell, after a sort", 500, || {
        for row in 0..500 * 60 {
            black_box(
                sorted.row((row + rows / 2) % rows)?.cells().map(|cell| cell.len()).sum::<usize>(),
            );
        }
        Ok(())
    })?;
    let clear =
        Edit::Set { rows: table.all_rows(), columns: table.all_columns(), value: String::new() };
    timed("clearing every cell", 1, || Ok(table.apply(&clear, &Unwatched)?))?;
    timed("clearing every cell after a sort", 1, || Ok(sorted.apply(&clear, &Unwatched)?))?;
    let mut history = vec![sorted.clone()];
    timed("each of 100,000 cell edits and row inserts", 100_000, || {
        for step in 0..100_000 {
            let at = step * 7919 % rows;
            let edit = if step % 2 == 0 {
                Edit::set_cell(at, 2, "Edited")
            } else {
                Edit::InsertRows { at, count: 1 }
            };
            history.push(history[step].apply(&edit, &Unwatched)?);
        }
        Ok(())
    })?;
    drop(history);
    for job in ["filter", "sort", "replace", "edit"] {
        let (gaps, start) = (Gaps(Mutex::new((Instant::now(), Duration::ZERO))), Instant::now());
        work(job, &table, out, &gaps)?;
        let (whole, gap) = (start.elapsed(), gaps.0.lock().map_or(Duration::MAX, |gaps| gaps.1));
        fs::remove_file(out)?;
        let mut slowest = Duration::ZERO;
        for tenth in 1..10 {
            let deadline = Deadline(Instant::now() + whole * tenth / 10);
            match work(job, &table, out, &deadline) {
                Ok(()) => fs::remove_file(out)?,
                Err(_) => slowest = slowest.max(deadline.0.elapsed()),
            }
        }
        println!("{job:8} slowest of nine cancels {slowest:10.2?}, longest unwatched {gap:10.2?}");
    }
    Ok(())
}

/// The most memory this process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
