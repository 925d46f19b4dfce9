//! Whole jobs against plainly reading and copying the file. Each is a process of its own, so that
//! its peak memory can be told.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use rowcall::table::{Overrides, Table, Unwatched};

use crate::{Result, jobs};

const RUNS: usize = 3;
/// Each job, and the plain work it is compared with.
const JOBS: [(&str, &str); 13] = [
    ("read", "read"),
    ("copy", "copy"),
    ("open", "read"),
    ("filter", "read"),
    ("search", "read"),
    ("sort", "copy"),
    ("sort text", "copy"),
    ("replace", "copy"),
    ("edit", "copy"),
    ("compute", "copy"),
    ("group", "read"),
    ("join", "copy"),
    ("diff", "read"),
];

pub fn measure(file: &Path, out: &Path) -> Result<()> {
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
            "{job:9} {best:6.2} s {ratio:6.2} × {baseline}   {}",
            if peak > 0 { &memory } else { "" }
        );
    }
    Ok(())
}

/// Does one job, and prints the memory that it took.
pub fn child(job: &str, file: &Path, out: &Path) -> Result<()> {
    if job == "read" || job == "copy" {
        let (mut input, mut buffer) = (File::open(file)?, vec![0; 256 << 10]);
        let mut output = (job == "copy").then(|| File::create(out)).transpose()?;
        while let len @ 1.. = input.read(&mut buffer)? {
            output.iter_mut().try_for_each(|output| output.write_all(&buffer[..len]))?;
        }
    } else {
        let table = Table::open(file, &Overrides::default(), &Unwatched)?;
        if job != "open" {
            jobs::run(job, &table, out, &Unwatched)?;
        }
    }
    println!("{}", peak_bytes().unwrap_or(0));
    Ok(())
}

/// The most memory this process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
