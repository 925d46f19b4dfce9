//! One client, on a thread of its own: its lines in, their answers out. Only that thread waits
//! for the client, so nothing that the client does can hold the window up.

use std::io::{self, BufRead, ErrorKind::*, Read, Write};
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::Thread;
use std::time::Duration;

use serde_json::Value;

use super::wire::{self, Answer, BAD_REQUEST, FOLDER, LARGEST, NOT_JSON, PLAY, Request, refusal};
use crate::command::commands::{Call, Message};
use crate::command::param::decode_path;
use crate::command::sent::Sender;
use crate::command::{Error, ErrorKind, Problem, Remote, Ticket};

/// How long a client may pause within a message, or leave an answer unread.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// What a listener shares with its threads.
pub(super) struct Shared {
    pub remote: Remote,
    pub is_closed: AtomicBool,
    /// How many clients wait for an answer.
    pub unanswered: AtomicUsize,
}

pub(super) struct Connection<'a> {
    shared: &'a Shared,
    folder: Option<PathBuf>,
}

pub(super) fn write_line(mut output: impl Write, message: &Value) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    output.write_all(&line).and_then(|()| output.flush())
}

impl<'a> Connection<'a> {
    pub fn new(shared: &'a Shared) -> Self {
        Self { shared, folder: None }
    }

    /// Answers each line until the client goes, stalls or cannot be written to.
    pub fn serve(mut self, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
        let mut line = Vec::new();
        loop {
            let room = (LARGEST + 1 - line.len()) as u64;
            match input.by_ref().take(room).read_until(b'\n', &mut line) {
                Err(error) if matches!(error.kind(), WouldBlock | TimedOut) => {
                    if self.shared.is_closed.load(SeqCst) {
                        return Ok(());
                    }
                    if !line.is_empty() {
                        let seconds = PATIENCE.as_secs();
                        let text = format!("The message had no line end after {seconds} seconds");
                        return write_line(output, &refusal(Value::Null, BAD_REQUEST, &text));
                    }
                }
                Err(error) => return Err(error),
                Ok(_) if line.is_empty() => return Ok(()),
                Ok(_) if line.len() > LARGEST && !line.ends_with(b"\n") => {
                    let text = format!("The message is larger than {} MiB", LARGEST >> 20);
                    write_line(&mut output, &refusal(Value::Null, BAD_REQUEST, &text))?;
                    line = Vec::new();
                    input.skip_until(b'\n')?;
                }
                Ok(_) => {
                    self.shared.unanswered.fetch_add(1, SeqCst);
                    let written = self.answer_line(&std::mem::take(&mut line), &mut output);
                    self.shared.unanswered.fetch_sub(1, SeqCst);
                    written?;
                }
            }
        }
    }

    fn answer_line(&mut self, line: &[u8], mut output: impl Write) -> io::Result<()> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        match serde_json::from_slice(line) {
            Err(error) => {
                let text = format!("The line is not JSON: {error}");
                write_line(output, &refusal(Value::Null, NOT_JSON, &text))
            }
            // The answers to a batch go out as they come, so that they do not pile up here.
            Ok(Value::Array(batch)) if !batch.is_empty() => {
                let mut before = "[";
                for response in batch.into_iter().filter_map(|message| self.answer(message)) {
                    output.write_all(format!("{before}{response}").as_bytes())?;
                    before = ",";
                }
                if before == "," { output.write_all(b"]\n") } else { Ok(()) }
            }
            Ok(message) => self.answer(message).map_or(Ok(()), |it| write_line(output, &it)),
        }
    }

    fn answer(&mut self, message: Value) -> Option<Value> {
        let Request { id, method, params } = match Request::read(message) {
            Ok(request) => request,
            Err(response) => return Some(response),
        };
        let answer = self.call(&method, params, id.is_none());
        id.map(|id| answer.unwrap_or_else(|error| Answer::of(Err(error))).into_response(id))
    }

    fn call(&mut self, method: &str, mut params: Value, is_deaf: bool) -> Result<Answer, Error> {
        if self.shared.is_closed.load(SeqCst) {
            return Err(Error::refused("The window takes no more commands from outside"));
        }
        let bad = |message: String| Error::new(ErrorKind::BadArgument, message);
        let path = |params: &Value| {
            let text = params["path"].as_str().ok_or(format!("`{method}` needs a `path`"));
            text.and_then(decode_path).map_err(bad)
        };
        let sender = Arc::new(Sender { folder: self.folder.clone(), is_deaf, ..Sender::default() });
        let (ticket, own) = (Ticket::new(), sender.clone());
        let start: Call = match method {
            FOLDER => {
                let folder = Some(path(&params)?).filter(|folder| folder.is_absolute());
                self.folder = Some(folder.ok_or(bad("`path` has to be absolute".to_owned()))?);
                return Ok(Answer::of(Ok(())));
            }
            PLAY => {
                let file = self.folder.clone().unwrap_or_default().join(path(&params)?);
                let args = wire::invocation(PLAY, params["args"].take())?;
                // The window reads it, and would wait for ever on a pipe.
                if !file.is_file() {
                    return Err(bad(format!("There is no macro file {}", file.display())));
                }
                Box::new(move |commands, ticket| {
                    let played = commands.with_macro(&file, |commands, play| {
                        commands.start_sent(play.with_args(args.args()), &own, ticket.clone());
                    });
                    if let Err(problems) = played {
                        let lines: Vec<String> = problems.iter().map(Problem::to_string).collect();
                        ticket.complete(Err(Error::new(ErrorKind::Failed, lines.join("\n"))));
                    }
                })
            }
            _ => {
                let invocation = wire::invocation(method, params)?;
                Box::new(move |commands, ticket| commands.start_sent(invocation, &own, ticket))
            }
        };
        self.shared.remote.post(Message::Call(start, ticket.clone()));
        let outcome = block_on(ticket.clone());
        let mut said = std::mem::take(&mut *sender.said());
        said.values.extend(ticket.json());
        Ok(Answer { outcome, values: said.values, warnings: said.warnings })
    }
}

fn block_on(ticket: Ticket) -> Result<(), Error> {
    struct Unpark(Thread);

    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }

    let (waker, mut ticket) = (Waker::from(Arc::new(Unpark(std::thread::current()))), pin!(ticket));
    loop {
        match ticket.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(outcome) => return outcome,
            Poll::Pending => std::thread::park(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::command::Commands;

    /// A client that says these things, and pauses for too long at each `None`.
    struct Pausing(std::vec::IntoIter<Option<&'static str>>);

    impl Read for Pausing {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let next = self.0.next().unwrap_or(Some(""));
            next.ok_or(io::Error::from(WouldBlock))?.as_bytes().read(buffer)
        }
    }

    fn answers(said: Vec<Option<&'static str>>) -> Vec<String> {
        let remote = Commands::new().remote();
        let shared = Shared { remote, is_closed: false.into(), unanswered: 0.into() };
        let (input, mut output) = (io::BufReader::new(Pausing(said.into_iter())), Vec::new());
        assert!(Connection::new(&shared).serve(input, &mut output).is_ok());
        let responses = serde_json::Deserializer::from_slice(&output).into_iter::<Value>();
        responses.flatten().map(|it| it["error"]["message"].to_string()).collect()
    }

    #[test]
    fn a_client_may_pause_between_messages_but_is_dropped_if_it_stalls_within_one() {
        assert_eq!(
            answers(vec![None, Some("1\n"), None, None, Some("{\"json"), None, Some("2\n")]),
            ["\"A request is a JSON object\"", "\"The message had no line end after 10 seconds\""]
        );
    }
}
