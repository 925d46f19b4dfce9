//! A large file to measure with, the same on every run.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use crate::Result;

pub fn generate(path: PathBuf, megabytes: usize) -> Result<PathBuf> {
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
