//! How fast the table engine is on a large file. docs/performance.md explains the figures.
//!
//! `cargo bench --bench table [-- [MEGABYTES | FILE] [PART...]]`, with parts from [`PARTS`]. A file
//! of your own needs the columns `id`, `name`, `type`, `latitude_deg` and `iso_country`.

#[path = "table/collation.rs"]
mod collation;
#[path = "table/formats.rs"]
mod formats;
#[path = "table/jobs.rs"]
mod jobs;
#[path = "table/latency.rs"]
mod latency;
#[path = "table/sample.rs"]
mod sample;
#[path = "table/scaling.rs"]
mod scaling;
#[path = "table/throughput.rs"]
mod throughput;

use std::path::PathBuf;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PARTS: [&str; 6] = ["throughput", "latency", "cancels", "scaling", "formats", "collation"];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if let [flag, job, file, out] = &args[..]
        && flag == "--job"
    {
        return throughput::child(job, file.as_ref(), out.as_ref());
    }
    let (parts, input): (Vec<_>, Vec<_>) =
        args.iter().map(String::as_str).partition(|arg| PARTS.contains(arg));
    let wants = |part| parts.is_empty() || parts.contains(&part);
    let disk = tempfile::tempdir()?;
    let memory = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?;
    let file = match input.first().map_or(Ok(1000), |arg| arg.parse().map_err(|_| arg)) {
        Ok(megabytes) => sample::generate(disk.path().join("big.csv"), megabytes)?,
        Err(path) => PathBuf::from(path),
    };
    if wants("throughput") {
        throughput::measure(&file, &memory.path().join("out.csv"))?;
    }
    if wants("latency") {
        latency::measure(&file)?;
    }
    if wants("cancels") {
        latency::cancels(&file, &disk.path().join("out.csv"))?;
    }
    if wants("formats") {
        formats::measure(&file, disk.path(), &memory.path().join("out.csv"))?;
    }
    if wants("collation") {
        collation::measure()?;
    }
    if wants("scaling") {
        scaling::measure(disk.path())?;
    }
    Ok(())
}
