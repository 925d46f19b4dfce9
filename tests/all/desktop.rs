//! The real program in a real window. Each test starts its own Xvfb, and drives it with xdotool.

#[cfg(target_os = "linux")]
mod choosing;
mod editing;
mod keyboards;
mod returning;
mod sending;
#[cfg(target_os = "linux")]
mod wayland;

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The fields are dropped in order: the program first, its display last.
struct Desktop {
    program: Option<Running>,
    _manager: Running,
    _server: Running,
    display: String,
    window: String,
    /// It holds `table.csv`, and is `ROWCALL_HOME` too.
    home: TempDir,
}

#[track_caller]
fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Desktop {
    fn with_table(contents: impl AsRef<[u8]>) -> Self {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            "1280x860x24",
        ]);
        let mut server =
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let (display, home) = (format!(":{}", number.trim()), tempfile::tempdir().unwrap());
        let mut manager = Command::new("openbox");
        manager.env("DISPLAY", &display).env("XDG_CACHE_HOME", home.path());
        manager.stdout(Stdio::null()).stderr(Stdio::null());
        let _manager = Running(manager.spawn().unwrap());
        let desktop =
            Self { program: None, _manager, _server: server, display, window: String::new(), home };
        std::fs::write(desktop.file("table.csv"), contents).unwrap();
        wait_for("the window manager", || desktop.try_xdotool(&["get_num_desktops"]));
        desktop
    }

    fn file(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.home.path()).env("ROWCALL_HOME", self.home.path());
        // A test may put a file dialog in `bin`. The user's own portal must not be asked for one.
        let path = format!("{}:{}", self.file("bin").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path).env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    fn try_xdotool(&self, arguments: &[&str]) -> Option<String> {
        let output = self.command("xdotool").args(arguments).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    #[track_caller]
    fn xdotool(&self, arguments: &[&str]) -> &Self {
        self.try_xdotool(arguments).unwrap();
        self
    }

    /// Kills the program if it is running, and starts it on `table.csv`.
    fn start(&mut self) -> &Self {
        self.program = None;
        let program = self.command(env!("CARGO_BIN_EXE_rowcall")).arg("table.csv").spawn().unwrap();
        let process = program.id().to_string();
        self.program = Some(Running(program));
        self.window = wait_for("the window", || {
            let window = self.try_xdotool(&["getactivewindow"])?;
            let is_ours = self.try_xdotool(&["getwindowpid", &window])? == process;
            (is_ours && self.try_xdotool(&["getwindowname", &window])?.contains("table.csv"))
                .then_some(window)
        });
        self
    }

    /// Presses keys by their X names or codes, which spaces separate.
    fn keys(&self, keys: &str) -> &Self {
        self.xdotool(
            &[&["key", "--delay", "30"], &keys.split(' ').collect::<Vec<_>>()[..]].concat(),
        )
    }

    fn type_text(&self, text: &str) -> &Self {
        self.xdotool(&["type", "--delay", "20", text])
    }

    /// Waits until the title has the mark of unsaved changes, or has lost it.
    #[track_caller]
    fn expect_dirty(&self, is_dirty: bool) -> &Self {
        let title = || self.try_xdotool(&["getwindowname", &self.window]);
        wait_for("the mark in the title", || {
            title().filter(|title| title.starts_with("table.csv") != is_dirty)
        });
        self
    }

    /// Waits until the file holds exactly this, and the window knows that it does.
    #[track_caller]
    fn expect_saved(&self, expected: &str) -> &Self {
        let read = || std::fs::read_to_string(self.file("table.csv")).unwrap();
        let deadline = Instant::now() + Duration::from_secs(30);
        wait_for("the save", || (read() == expected || Instant::now() > deadline).then_some(()));
        assert!(
            read() == expected,
            "the file begins {:?}",
            read().chars().take(400).collect::<String>()
        );
        self.expect_dirty(false)
    }
}
