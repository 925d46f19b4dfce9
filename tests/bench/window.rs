//! How the window does with a large file, without a renderer. docs/performance.md explains the
//! figures.
//!
//! `cargo bench --bench window [-- MEGABYTES | FILE]`. A file of your own needs the column
//! `latitude_deg`.

#[path = "table/sample.rs"]
mod sample;

use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rowcall::app::App;
use rowcall::command::Invocation;
use rowcall::editor::probe;
use rowcall::table::Overrides;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Draws the frame with a number, and returns its time.
type Motion = fn(&mut Window, usize) -> f64;

const FRAMES: usize = 300;
const STARTS: usize = 9;
const FINDS: usize = 5;
const KEYSTROKES: usize = 20;

struct Window {
    app: App,
    ctx: egui::Context,
}

impl Window {
    /// A window that has drawn its first rows.
    fn open(file: &Path) -> Self {
        let app = App::start(None, &[file.to_owned()], &Overrides::default());
        let mut window = Self { app, ctx: egui::Context::default() };
        window.frame("");
        window
    }

    /// A window that has read all of its file.
    fn settled(file: &Path) -> Self {
        let mut window = Self::open(file);
        window.while_busy(|window, _| window.frame(""));
        window
    }

    /// Presses keys and draws a frame as far as its triangles. It returns the milliseconds taken.
    fn frame(&mut self, keys: &str) -> f64 {
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1920.0, 1080.0));
        let input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        let started = Instant::now();
        assert_eq!(self.app.commands.press(keys), Ok(()));
        let output = self.ctx.run_ui(input, |ui| self.app.ui(ui));
        let mut textures = output.textures_delta;
        textures.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64() * 1e3
    }

    /// A frame of a held arrow key, which scrolls by a row once it is past the first screen.
    fn step(&mut self, number: usize) -> f64 {
        self.frame(if (number / FRAMES).is_multiple_of(2) { "down" } else { "up" })
    }

    /// A frame of scrolling, to and fro over the first rows, in which all the text is new.
    fn page(&mut self, number: usize) -> f64 {
        self.frame(if (number / 20).is_multiple_of(2) { "pagedown" } else { "pageup" })
    }

    /// The times of the frames drawn, sixty a second, until no job is left.
    fn while_busy(&mut self, mut draw: impl FnMut(&mut Self, usize) -> f64) -> Vec<f64> {
        let mut times = vec![draw(self, 0)];
        while self.app.commands.jobs().next().is_some() {
            std::thread::sleep(std::time::Duration::from_millis(16));
            times.push(draw(self, times.len()));
        }
        times
    }
}

fn quantile(mut times: Vec<f64>, share: f64) -> f64 {
    times.sort_by(f64::total_cmp);
    times[((times.len() - 1) as f64 * share) as usize]
}

/// A copy of the first lines of a file.
fn head(file: &Path, rows: usize, path: PathBuf) -> Result<PathBuf> {
    let lines = std::io::BufReader::new(std::fs::File::open(file)?).lines().take(rows + 1);
    std::fs::write(&path, lines.map(|line| Ok(line? + "\n")).collect::<Result<String>>()?)?;
    Ok(path)
}

fn compare(what: &str, large: f64, small: f64, against: &str) {
    println!("{what:<34} {large:>7.2} ms  {:>5.2} × the {small:.2} ms of {against}", large / small);
}

fn first_frames(large: &Path, small: &Path) {
    let time = |file: &Path| {
        let started = Instant::now();
        let mut window = Window::open(file);
        let taken = started.elapsed().as_secs_f64() * 1e3;
        assert!(probe::views(&window.app.commands).iter().any(|view| !view.rows.is_empty()));
        window.while_busy(|window, _| window.frame(""));
        taken
    };
    let (large, small) = (0..STARTS).map(|_| (time(large), time(small))).unzip();
    compare("first frame", quantile(large, 0.5), quantile(small, 0.5), "10 rows");
}

/// The times from a key in the palette to the end of the frame that shows its preview in the first
/// row. Each key cancels the job of the one before.
fn keystrokes(window: &mut Window, line: &str) -> Result<Vec<f64>> {
    window.frame("primary+home");
    window.app.commands.dispatch(Invocation::new("palette.open").with("query", line));
    window.frame("");
    let mut times = Vec::new();
    for count in 1..=KEYSTROKES {
        let started = Instant::now();
        let commands = &mut window.app.commands;
        commands.dispatch(Invocation::new("text.insert").with("text", "z").at(commands.keyboard()));
        let expected = "z".repeat(count);
        loop {
            window.frame("");
            let commands = &window.app.commands;
            let shown = probe::previewed(commands, commands.focused());
            if shown
                .map(|(table, _)| table.cell(0, 0))
                .transpose()?
                .is_some_and(|cell| cell.contains(&expected))
            {
                break;
            }
            assert!(started.elapsed().as_secs() < 60, "`{line}` shows no preview");
        }
        times.push(started.elapsed().as_secs_f64() * 1e3);
        std::thread::sleep(std::time::Duration::from_millis(60));
    }
    window.frame("escape");
    Ok(times)
}

fn previews(large: &mut Window, small: &mut Window) -> Result<()> {
    for (what, line) in [
        ("preview of Replace All", "edit.replace_all regex=true find=. with="),
        ("preview of Merge Columns", "columns.merge column=#1,#2 separator="),
    ] {
        let (of_large, of_small) = (keystrokes(large, line)?, keystrokes(small, line)?);
        compare(what, quantile(of_large.clone(), 0.5), quantile(of_small, 0.5), "1,000 rows");
        println!("{:<34} {:>7.2} ms", "  slowest key", quantile(of_large, 1.0));
    }
    Ok(())
}

/// Page turns with word wrap: as the columns are, and with each so narrow that most text is broken.
fn wrapped(mut windows: [&mut Window; 2]) -> Result<()> {
    let run = |windows: &mut [&mut Window; 2], line: &str| -> Result<()> {
        for window in windows {
            window.app.commands.dispatch(line.parse::<Invocation>()?);
            window.frame("primary+home");
        }
        Ok(())
    };
    let columns = probe::views(&windows[0].app.commands)[0].columns.clone();
    run(&mut windows, "view.wrap on=true")?;
    for what in ["paging, wrapped", "paging, wrapped at 70 points"] {
        let [large, small] = &mut windows;
        let rest = (0..FRAMES).map(|_| large.frame("")).collect();
        let (of_large, of_small): (Vec<_>, _) =
            (0..FRAMES).map(|at| (large.page(at), small.page(at))).unzip();
        compare(what, quantile(of_large.clone(), 0.5), quantile(of_small, 0.5), "1,000 rows");
        compare("", quantile(of_large, 0.5), quantile(rest, 0.5), "a frame at rest then");
        // Rows are measured when they first come near the screen.
        let onwards = (0..FRAMES).map(|_| large.frame("pagedown")).collect();
        println!("{:<34} {:>7.2} ms", "  on into new rows", quantile(onwards, 0.5));
        for column in &columns {
            run(&mut windows, &format!("columns.resize column=#{column} width=70"))?;
        }
    }
    Ok(())
}

/// The times from typing a text in Find, with Enter, to the frame that has the cursor on its first
/// match, and to the one that has its count. The text is a cell's, a hundredth of the way down.
fn finding(window: &mut Window) -> Result<()> {
    let shown = |window: &Window| probe::views(&window.app.commands).swap_remove(0);
    let table = shown(window).table;
    let column = table.column_names().iter().position(|name| name == "latitude_deg");
    let (mut firsts, mut counts) = (Vec::new(), Vec::new());
    for round in 0..FINDS {
        let text = table.cell(table.row_count() / 100 + round, column.ok_or("no latitude_deg")?)?;
        window.frame("primary+home primary+f");
        assert_eq!(shown(window).matches, None);
        let (started, commands) = (Instant::now(), &mut window.app.commands);
        commands
            .dispatch(Invocation::new("text.insert").with("text", text).at(commands.keyboard()));
        window.frame("");
        window.frame("enter");
        let (mut first, mut count) = (None, None);
        while first.is_none() || count.is_none() {
            std::thread::sleep(std::time::Duration::from_millis(4));
            window.frame("");
            let (view, taken) = (shown(window), started.elapsed().as_secs_f64() * 1e3);
            first = first.or((view.cursor != (1, 1)).then_some(taken));
            count = count.or(view.matches.map(|_| taken));
            assert!(taken < 120e3, "Find shows no match, or no count");
        }
        firsts.extend(first);
        counts.extend(count);
        // With no text, the next bar has no count to begin with.
        window.frame("primary+a backspace escape primary+1");
    }
    compare("Find's first match", quantile(firsts, 0.5), quantile(counts, 0.5), "its count");
    Ok(())
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let argument = std::env::args().skip(1).find(|argument| argument != "--bench");
    let file = match argument.map_or(Ok(1000), |argument| argument.parse().map_err(|_| argument)) {
        Ok(megabytes) => sample::generate(folder.path().join("big.csv"), megabytes)?,
        Err(path) => PathBuf::from(path),
    };
    first_frames(&file, &head(&file, 10, folder.path().join("ten.csv"))?);

    let thousand = head(&file, 1000, folder.path().join("thousand.csv"))?;
    let (mut small, mut large) = (Window::settled(&thousand), Window::settled(&file));
    let motions: [(&str, Motion); 3] = [
        ("at rest", |window, _| window.frame("")),
        ("moving a row", Window::step),
        ("paging", Window::page),
    ];
    // Each series starts at the top, or the small table would run out of rows to scroll.
    let rewind = |windows: [&mut Window; 2]| windows.map(|window| window.frame("primary+home"));
    let mut medians = Vec::new();
    for (name, motion) in motions {
        rewind([&mut large, &mut small]);
        let (of_large, of_small) =
            (0..FRAMES).map(|at| (motion(&mut large, at), motion(&mut small, at))).unzip();
        let median = quantile(of_large, 0.5);
        compare(name, median, quantile(of_small, 0.5), "1,000 rows");
        medians.push(median);
    }
    compare("", medians[2], medians[0], "a frame at rest");
    finding(&mut large)?;
    wrapped([&mut Window::settled(&file), &mut Window::settled(&thousand)])?;
    previews(&mut large, &mut small)?;
    for ((name, motion), order) in motions.into_iter().zip(["ascending", "descending", "ascending"])
    {
        rewind([&mut large, &mut small]);
        large.app.commands.dispatch(
            Invocation::new("rows.sort").with("column", "latitude_deg").with("order", order),
        );
        let mut of_small = Vec::new();
        let during = large.while_busy(|window, at| {
            of_small.push(motion(&mut small, at));
            motion(window, at)
        });
        compare(
            &format!("{name}, during a sort"),
            quantile(during.clone(), 0.5),
            quantile(of_small, 0.5),
            "1,000 rows",
        );
        println!("{:<34} {:>7.2} ms", "  95th percentile", quantile(during, 0.95));
    }

    for (what, keys) in [("Select All", "primary+a"), ("Delete", "delete"), ("Undo", "primary+z")] {
        let times = large.while_busy(|window, at| window.frame(if at == 0 { keys } else { "" }));
        println!("{:<34} {:>7.2} ms", format!("longest frame of {what}"), quantile(times, 1.0));
    }
    let history = probe::views(&large.app.commands).pop().map(|view| view.history);
    assert_eq!(history, Some(vec!["Sort Rows".to_owned(); 3]));
    Ok(())
}
