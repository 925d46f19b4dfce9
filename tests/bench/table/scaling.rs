//! Whether time grows in step with the number of columns and with the length of a cell.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use rowcall::table::{Changes, Edit, Filter, FilterOp, Overrides, Pattern, Table, Unwatched};

use crate::{Result, jobs};

const RUNS: usize = 3;

pub fn measure(folder: &Path) -> Result<()> {
    println!();
    compare("1,000 and 10,000 columns of 500 rows", &wide(1000), &wide(10_000), folder)?;
    compare("a cell of 1 MB and of 10 MB", &long(1_000_000), &long(10_000_000), folder)
}

fn wide(columns: usize) -> String {
    let line = |cell: &dyn Fn(usize) -> String| {
        (0..columns).map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    let rows = (0..500).map(|row| line(&|column| format!("a{}", (row * 7919 + column) % 9973)));
    line(&|column| format!("c{column}")) + &rows.collect::<String>()
}

fn long(bytes: usize) -> String {
    let sentence = "a \"\"b\"\", and é\n";
    format!("c0,c1\n2,\"{}\"\n1,a\n", sentence.repeat(bytes / sentence.len()))
}

fn compare(what: &str, small: &str, large: &str, folder: &Path) -> Result<()> {
    println!("{what}");
    for ((step, small), (_, large)) in steps(small, folder)?.into_iter().zip(steps(large, folder)?)
    {
        println!("  {step:14} {small:10.2?} {large:10.2?} {:6.1} ×", large.div_duration_f64(small));
    }
    Ok(())
}

fn steps(text: &str, folder: &Path) -> Result<Vec<(&'static str, Duration)>> {
    let path = folder.join("shape.csv");
    std::fs::write(&path, text)?;
    let open = || Table::open(&path, &Overrides::default(), &Unwatched);
    let table = open()?;
    let (rows, columns) = (table.all_rows(), table.all_columns());
    let pattern = Pattern::new("a", false, false, false)?;
    let replace =
        Edit::Replace { rows: rows.clone(), columns: columns.clone(), pattern, with: "xy".into() };
    let clear = Edit::Set { rows, columns, value: String::new() };
    let filter = [Filter { column: None, op: FilterOp::Contains, value: "absent".into() }];
    let save = |edit: &Edit| {
        Ok(table.apply(edit, &Unwatched)?.write_to(&mut std::io::sink(), &Unwatched)?)
    };
    let changes = Changes::between(&table, &table.apply(&replace, &Unwatched)?);
    let steps: [(_, &dyn Fn() -> Result<()>); _] = [
        ("open", &|| Ok(open().map(drop)?)),
        ("edit, save", &|| save(&Edit::set_cell(0, 0, "x"))),
        ("sort, save", &|| save(&jobs::sort(&table, "c1")?)),
        ("replace, save", &|| save(&replace)),
        ("clear, save", &|| save(&clear)),
        ("move, save", &|| save(&Edit::MoveColumn { column: 0, to: 1 })),
        ("filter", &|| Ok(table.filter(&filter, &Unwatched).map(drop)?)),
        ("review", &|| Ok(changes.review(100, &Unwatched).map(drop)?)),
        ("draw a cell", &|| {
            black_box((table.row(0)?.preview(1, 200), changes.is_changed(0, 1)));
            Ok(())
        }),
    ];
    let best = |step: &dyn Fn() -> Result<()>| {
        (0..RUNS).try_fold(Duration::MAX, |best, _| {
            let start = Instant::now();
            step().map(|()| best.min(start.elapsed()))
        })
    };
    steps.into_iter().map(|(name, step)| Ok((name, best(step)?))).collect()
}
