//! The window's end of the channel.

use std::io::{self, BufReader};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use interprocess::local_socket::{self, prelude::*};
use serde_json::Value;

use super::address::Address;
use super::connection::{Connection, PATIENCE, Shared, write_line};
use super::wire::{TOO_MANY_CLIENTS, refusal};
use crate::command::Commands;

const MOST_CLIENTS: usize = 64;
/// How long a listener that ends waits for its last answers to go out, as that to Quit has to.
const LAST_ANSWERS_MS: u32 = 200;

/// Takes commands from other programs of this user, until it is dropped.
///
/// They run at the next [`Commands::poll`], as a [script's](crate::command::Caller::Script) do.
/// While a text field or an overlay has the keyboard, only those that are
/// [`read_only`](crate::command::Declaration::read_only) are let through. None opens an overlay,
/// and none becomes part of a macro that is being recorded.
pub struct Listener {
    address: Address,
    shared: Arc<Shared>,
}

impl Listener {
    /// Starts to listen, and says so in `folder`. Give it a folder of its own: that is made if
    /// need be, and closed to other users. Any number of listeners can share it.
    pub fn start(commands: &Commands, folder: &Path) -> io::Result<Self> {
        let (address, socket) = Address::open(folder)?;
        let remote = commands.remote();
        let shared = Arc::new(Shared { remote, is_closed: false.into(), unanswered: 0.into() });
        let listener = Self { address: address.clone(), shared: shared.clone() };
        thread::Builder::new().name("listener".to_owned()).spawn(move || {
            // This clears away those that crashed.
            address.neighbours().iter().for_each(|other| drop(other.connect()));
            accept(&socket, &shared);
        })?;
        Ok(listener)
    }

    /// Makes this the one in its folder that clients go to, as a window should on getting the
    /// focus. A new listener is.
    pub fn prefer(&self) {
        self.address.prefer();
    }
}

fn accept(socket: &local_socket::Listener, shared: &Arc<Shared>) {
    let mut clients: Vec<JoinHandle<io::Result<()>>> = Vec::new();
    loop {
        let accepted = socket.accept();
        if shared.is_closed.load(SeqCst) {
            return;
        }
        let Ok(stream) = accepted else {
            // The process may be out of file handles, for now.
            thread::sleep(Duration::from_millis(100));
            continue;
        };
        // Named pipes have no timeouts. There a stalled client keeps its thread until it ends.
        let _ = stream.set_recv_timeout(Some(PATIENCE));
        let _ = stream.set_send_timeout(Some(PATIENCE));
        clients.retain(|client| !client.is_finished());
        if clients.len() >= MOST_CLIENTS {
            let text = format!("The window has {MOST_CLIENTS} clients already");
            // One that has gone needs no answer.
            let _ = write_line(&stream, &refusal(Value::Null, TOO_MANY_CLIENTS, &text));
            continue;
        }
        let shared = shared.clone();
        let serve = move || Connection::new(&shared).serve(BufReader::new(&stream), &stream);
        match thread::Builder::new().name("client".to_owned()).spawn(serve) {
            Ok(client) => clients.push(client),
            Err(error) => log::warn!("cannot serve a client: {error}"),
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.shared.is_closed.store(true, SeqCst);
        // The thread that waits for clients looks up only when one comes.
        drop(self.address.connect());
        self.address.remove();
        for _ in (0..LAST_ANSWERS_MS).take_while(|_| self.shared.unanswered.load(SeqCst) > 0) {
            thread::sleep(Duration::from_millis(1));
        }
    }
}
