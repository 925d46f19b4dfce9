//! Commands from other programs of the same user, over a local socket or a named pipe.
//!
//! A [`Listener`] announces itself in a folder, and a [`Client`] finds it there. They speak
//! JSON-RPC 2.0, a message a line. With a window, `surface::listen` keeps the listener.
//!
//! ```
//! use rowcall::command::channel::{Client, Listener};
//! use rowcall::command::{Commands, Context, Window};
//!
//! rowcall::command! {
//!     /// Doubles a number.
//!     struct Double("number.double", "Double") {
//!         /// The number.
//!         number: i64,
//!     }
//! }
//!
//! let folder = tempfile::tempdir()?;
//! let mut commands = Commands::new();
//! commands.handle(|cx: &mut Context<Window>, it: Double| cx.reply(it.number * 2));
//! let _listener = Listener::start(&commands, folder.path())?;
//!
//! // In the other program:
//! let mut client = Client::connect(folder.path(), None)?;
//! let other = std::thread::spawn(move || client.run(Double { number: 21 }));
//!
//! while !other.is_finished() {
//!     commands.poll();
//! }
//! assert_eq!(other.join().unwrap()?.values, [42]);
//! # Ok::<(), std::io::Error>(())
//! ```

mod address;
mod client;
mod connection;
mod listener;
mod wire;

pub use client::Client;
pub use listener::Listener;
pub use wire::Answer;
