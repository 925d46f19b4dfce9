//! The sender's end of the channel.

use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::Path;

use interprocess::local_socket::Stream;
use serde_json::{Value, json};

use super::address::Address;
use super::connection::write_line;
use super::wire::{Answer, FOLDER, PLAY, params_of};
use crate::command::{Invocation, Param};

/// A connection to a [`Listener`](super::Listener). Each call blocks until its command, with all
/// its jobs, has ended. A command that fails gives an [`Answer`] too; an error means that the
/// channel failed.
pub struct Client {
    stream: BufReader<Stream>,
    requests: u64,
}

impl Client {
    /// Connects to the [preferred](super::Listener::prefer) listener in `folder`, or to that of
    /// one process. The error is [`ErrorKind::NotFound`] if there is none. Relative paths in
    /// arguments will start in this process's working folder.
    pub fn connect(folder: &Path, process: Option<u32>) -> io::Result<Self> {
        let addresses = Address::all(folder);
        let wanted = addresses.iter().filter(|it| process.is_none() || it.process() == process);
        let first = wanted.filter_map(|address| address.connect().transpose()).next();
        let stream =
            first.unwrap_or(Err(io::Error::new(ErrorKind::NotFound, "nothing listens")))?;
        let mut client = Self { stream: BufReader::new(stream), requests: 0 };
        let here = std::env::current_dir().map_err(|error| {
            io::Error::other(format!("the working folder cannot be found: {error}"))
        })?;
        client.call(FOLDER, json!({"path": here.to_text()}))?.outcome.map_err(io::Error::other)?;
        Ok(client)
    }

    /// Runs a command.
    pub fn run(&mut self, invocation: impl Into<Invocation>) -> io::Result<Answer> {
        let invocation = invocation.into();
        self.call(invocation.id(), params_of(&invocation))
    }

    /// Plays a macro file, with these values for its parameters.
    pub fn play<'a>(
        &mut self,
        file: &Path,
        args: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> io::Result<Answer> {
        let args: Value = args.into_iter().collect();
        self.call(PLAY, json!({"path": file.to_owned().to_text(), "args": args}))
    }

    fn call(&mut self, method: &str, params: Value) -> io::Result<Answer> {
        self.requests += 1;
        let id = self.requests;
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        // A listener that has hung up may have said why first.
        let (sent, mut line) = (write_line(self.stream.get_ref(), &request), String::new());
        if !self.stream.read_line(&mut line).is_ok_and(|_| line.ends_with('\n')) {
            let text = match sent {
                Ok(()) => "the window closed before it answered",
                Err(_) => "the window has closed",
            };
            return Err(io::Error::new(ErrorKind::UnexpectedEof, text));
        }
        let answer = Answer::from_response(serde_json::from_str(&line)?, method);
        answer.ok_or_else(|| io::Error::new(ErrorKind::InvalidData, "the answer is not JSON-RPC"))
    }
}
