//! Commands from outside, over sockets that each test makes in a folder of its own.

use std::fs;
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rowcall::command::channel::{Answer, Client, Listener};
use rowcall::command::{self, Context, Invocation, Level, Window};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::toy::{NOTHING, Toy};

rowcall::command! {
    /// Returns a path, with a warning.
    struct Echo("toy.echo", "Echo").read_only() {
        /// The path.
        path: PathBuf,
    }
}

struct Served {
    toy: Toy,
    _listener: Listener,
    folder: TempDir,
}

fn served() -> Served {
    let (mut toy, folder) = (Toy::new(), TempDir::new().unwrap());
    toy.handle(|cx: &mut Context<Window>, Echo { path }| {
        cx.commands.notify(Level::Warning, "mind");
        cx.reply(path)
    });
    Served { _listener: Listener::start(&toy, folder.path()).unwrap(), toy, folder }
}

/// Keeps the program running while a client does its part.
fn beside<R: Send>(toy: &mut Toy, client: impl FnOnce() -> R + Send) -> R {
    std::thread::scope(|threads| {
        let (client, deadline) = (threads.spawn(client), Instant::now() + Duration::from_secs(60));
        while !client.is_finished() && Instant::now() < deadline {
            toy.finish_jobs();
            std::thread::sleep(Duration::from_millis(1));
        }
        client.join().unwrap()
    })
}

fn send(toy: &mut Toy, folder: &Path, line: &str) -> Answer {
    let invocation: Invocation = line.parse().unwrap();
    beside(toy, || Client::connect(folder, None).unwrap().run(invocation).unwrap())
}

fn socket_in(folder: &Path) -> PathBuf {
    let mut files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let file = files.find(|file| file.extension().is_some_and(|it| it == "address"));
    fs::read_to_string(file.unwrap()).unwrap().into()
}

impl Served {
    fn send(&mut self, line: &str) -> Answer {
        send(&mut self.toy, self.folder.path(), line)
    }

    fn refusal(&mut self, line: &str) -> String {
        self.send(line).outcome.unwrap_err().to_string()
    }

    fn connect(&self) -> UnixStream {
        UnixStream::connect(socket_in(self.folder.path())).unwrap()
    }

    /// Writes bytes, closes that half of the connection, and reads every response.
    fn say(&mut self, bytes: impl AsRef<[u8]> + Send) -> Vec<Value> {
        let mut stream = self.connect();
        beside(&mut self.toy, move || {
            stream.write_all(bytes.as_ref()).unwrap();
            stream.shutdown(std::net::Shutdown::Write).unwrap();
            BufReader::new(stream).lines().map(|line| line.unwrap().parse().unwrap()).collect()
        })
    }
}

const STEP: &str = r#"{"jsonrpc": "2.0", "id": "a", "method": "toy.step"}"#;

#[test]
fn a_sent_command_is_routed_and_its_job_is_waited_for() {
    let mut served = served();
    served.toy.add("b c a");
    assert_eq!(served.send("rows.sort column=name order=ascending").outcome, Ok(()));
    assert_eq!(served.toy.items(0), "a b c");
    for (line, kind, message) in [
        ("list.take count=4", command::ErrorKind::Disabled, "Too few items"),
        ("list.tkae", command::ErrorKind::UnknownCommand, "did you mean `list.take`?"),
        ("toy.note", command::ErrorKind::BadArgument, "`text` is missing"),
    ] {
        let error = served.send(line).outcome.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(message), "{error:?}");
    }
    assert_eq!(served.toy.errors(), [], "the sender is told, and not the window");
}

#[test]
fn values_and_warnings_come_back_and_paths_start_in_the_senders_folder() {
    let mut served = served();
    let steps = r#"(steps: [(run: "toy.echo", args: (path: "a")), (run: "toy.step"),
        (run: "toy.echo", args: (path: "/b")), (run: "list.take")])"#;
    fs::write(served.folder.path().join("m.ron"), steps).unwrap();
    let (folder, commands) = (served.folder.path().to_owned(), served.toy.declarations().count());
    let request = |method, path: &Path| {
        json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": {"path": path}}).to_string()
    };
    let lines = [
        request("rpc.folder", &folder),
        request("toy.echo", "c".as_ref()),
        request("rpc.play", "m.ron".as_ref()),
    ];
    let said = served.say(lines.join("\n"));
    assert_eq!(said[1]["result"], json!({"values": [folder.join("c")], "warnings": ["mind"]}));
    assert_eq!(said[2]["error"]["data"]["values"], json!([folder.join("a"), "/b"]));
    assert!(said[2]["error"]["message"].as_str().unwrap().starts_with("Step 4"));
    assert_eq!(served.toy.declarations().count(), commands, "the macro is not kept");
}

#[test]
fn typing_is_left_alone_and_nothing_sent_is_recorded() {
    let mut served = served();
    served.toy.run(Invocation::new("macro.record")).unwrap();
    assert_eq!(served.send("toy.step").outcome, Ok(()));
    assert_eq!(served.toy.recorded_steps(), Some(0));
    served.toy.enter_field();
    served.toy.press("h i").unwrap();
    for line in ["edit.undo", "text.delete to=left", "edit.cancel", "toy.step"] {
        assert!(served.refusal(line).contains("`field` has the keyboard"), "{line}");
    }
    assert_eq!(served.send("toy.echo path=/a").values, ["/a"]);
    assert_eq!(served.toy.typed(), "hi");
}

#[cfg(feature = "egui")]
#[test]
fn a_sent_command_opens_no_prompt_menu_or_palette() {
    let mut served = served();
    rowcall::surface::install(&mut served.toy);
    for line in ["palette.open", "palette.prompt command=toy.note", "menu.context"] {
        assert!(served.refusal(line).contains("would ask the person"), "{line}");
        served.toy.poll();
        assert_eq!(served.toy.overlay(), None);
    }
    assert!(served.refusal("toy.note").contains("`text` is missing"));
    served.toy.handle(|_: &mut Context<Window>, _: command::standard::Paste| Ok(()));
    assert!(served.refusal("edit.paste").contains("give `text`"));
    assert_eq!(served.send("edit.paste text=a").outcome, Ok(()));
}

#[test]
fn each_bad_message_gets_its_error_and_the_next_one_still_runs() {
    let mut served = served();
    let too_long = "x".repeat((16 << 20) + 1);
    let cases: [(&[u8], i64); 9] = [
        (b"hello", -32700),
        (b"\xff\xfe", -32700),
        (b"[]", -32600),
        (br#"{"id": 1, "method": "toy.step"}"#, -32600),
        (br#"{"jsonrpc": "2.0", "id": 1, "method": "toy.step", "args": {}}"#, -32600),
        (br#"{"jsonrpc": "2.0", "id": 1, "method": "toy.note", "params": ["a"]}"#, -32602),
        (br#"{"jsonrpc": "2.0", "id": 1, "method": "toy.note", "params": {"text": {}}}"#, -32602),
        (br#"{"jsonrpc": "2.0", "id": 1, "method": "rpc.play"}"#, -32602),
        (too_long.as_bytes(), -32600),
    ];
    for (line, code) in cases {
        let said = served.say([line, b"\r\n\n", STEP.as_bytes()].concat());
        assert_eq!((said.len(), &said[0]["error"]["code"]), (2, &json!(code)), "{}", said[0]);
        assert_eq!((&said[1]["id"], served.toy.log()), (&json!("a"), vec!["step".to_owned()]));
    }
}

#[test]
fn batches_run_in_order_and_a_notification_fails_in_the_window() {
    let mut served = served();
    let note = r#"{"jsonrpc": "2.0", "method": "toy.note", "params": {"text": 7}}"#;
    let said = served.say(format!("[{note}, {STEP}, 3]\n[{note}]"));
    assert_eq!((said.len(), &said[0][0]["id"]), (1, &json!("a")));
    assert_eq!(said[0][1]["error"]["code"], -32600);
    assert_eq!(served.toy.log(), ["7", "step", "7"]);
    assert!(served.say(r#"{"jsonrpc": "2.0", "method": "list.take"}"#).is_empty());
    assert_eq!(served.toy.errors()[0].to_string(), "Too few items");
}

#[test]
fn clients_that_stall_or_hang_up_hold_nobody_up_and_one_too_many_is_told() {
    let mut served = served();
    let mut stalled = served.connect();
    stalled.write_all(b"{\"jsonrpc").unwrap();
    served.connect().write_all(b"{\"jsonrpc\": \"2.0\", \"method\": \"toy.st").unwrap();
    assert_eq!(served.send("toy.note text=a").outcome, Ok(()));
    assert_eq!(served.toy.log(), ["a"]);

    let full = self::served();
    let _idle: Vec<UnixStream> = (0..64).map(|_| full.connect()).collect();
    let refused = Client::connect(full.folder.path(), None).err().unwrap();
    assert_eq!(refused.to_string(), "The window has 64 clients already");
}

#[test]
fn the_preferred_listener_is_found_and_what_a_crash_left_is_cleared_away() {
    let folder = TempDir::new().unwrap();
    let (folder, mut first, mut second) = (folder.path(), Toy::new(), Toy::new());
    let listeners = [&first, &second].map(|toy| Listener::start(toy, folder).unwrap());
    drop(UnixListener::bind(folder.join("1-0.sock")).unwrap());
    fs::write(folder.join("1-0.address"), folder.join("1-0.sock").to_str().unwrap()).unwrap();
    assert_eq!(Client::connect(folder, Some(1)).err().unwrap().kind(), ErrorKind::NotFound);

    send(&mut second, folder, "toy.note text=second");
    listeners[0].prefer();
    send(&mut first, folder, "toy.note text=first");
    assert_eq!([first.log(), second.log()], [["first"], ["second"]]);
    let mut client = Client::connect(folder, Some(std::process::id())).unwrap();
    drop(listeners);
    assert!(client.run(Invocation::new("toy.step")).unwrap().outcome.is_err());
    assert_eq!((first.log(), fs::read_dir(folder).unwrap().count()), (vec![], 0));
    assert_eq!(second.log(), NOTHING);
}

#[test]
fn the_socket_is_its_owners_alone_however_long_the_folders_name() {
    let top = TempDir::new().unwrap();
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    for name in ["a".to_owned(), "a".repeat(200)] {
        let (mut toy, folder) = (Toy::new(), top.path().join(name));
        let listener = Listener::start(&toy, &folder).unwrap();
        let socket = socket_in(&folder);
        assert_eq!([&folder, socket.parent().unwrap(), &socket].map(mode), [0o700, 0o700, 0o600]);
        assert_eq!(send(&mut toy, &folder, "toy.step").outcome, Ok(()));
        drop(listener);
        assert!(!socket.exists());
    }
}

#[cfg(feature = "egui")]
#[test]
fn the_setting_turns_it_off_and_on_while_the_window_runs() {
    let home = TempDir::new().unwrap();
    let (settings, windows) = (home.path().join("settings.ron"), home.path().join("windows"));
    super::reload::save(&settings, "(remote: false)");
    let mut app = super::window::App::configured(home.path());
    rowcall::surface::listen(&mut app, &windows);
    assert!(!windows.exists());
    for (text, listens) in [("(remote: true)", true), ("(remote: \"no\")", false), ("()", true)] {
        super::reload::save(&settings, text);
        app.until(|_| Client::connect(&windows, None).is_ok() == listens);
    }
}
