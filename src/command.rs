//! Commands, routed through a tree of scopes. Nothing here draws.
//!
//! A command is declared once with [`command!`](crate::command!). A [`Scope`] is a panel's state,
//! and handles the commands it knows. An [`Invocation`] starts at the focused scope and walks up
//! to the root, and the first handler that does not pass decides.
//!
//! ```
//! use rowcall::command::{CanExecute, Commands, Context, Scope};
//!
//! rowcall::command! {
//!     /// Takes from the stock.
//!     struct Take("stock.take", "Take") {
//!         /// How many.
//!         count: u32 = 1,
//!     }
//! }
//!
//! struct Stock(u32);
//! impl Scope for Stock {
//!     const NAME: &'static str = "stock";
//! }
//!
//! let mut commands = Commands::new();
//! commands
//!     .handle(|stock: &mut Context<Stock>, take: Take| {
//!         stock.0 -= take.count;
//!         Ok(())
//!     })
//!     .can_with(|stock, take| CanExecute::when(take.count <= stock.0, "Not that many left"));
//! let stock = commands.open(commands.root(), Stock(3));
//! commands.focus(stock);
//!
//! assert!(commands.run(Take { count: 2 }).is_ok());
//! assert_eq!(commands.status(&Take { count: 2 }.into()).reason(), Some("Not that many left"));
//! assert_eq!(commands.state::<Stock>(stock).map(|stock| stock.0), Some(1));
//! ```

// Parts of the crate's own interface are used only by `surface`.
#![cfg_attr(not(feature = "egui"), allow(dead_code))]

mod caller;
mod change;
#[cfg(feature = "remote")]
pub mod channel;
mod check;
mod commands;
mod context;
mod count;
mod declaration;
mod dispatch;
pub(crate) mod error;
mod event;
pub(crate) mod file;
mod handler;
mod hold;
pub(crate) mod invocation;
mod job;
pub(crate) mod keymap;
mod lending;
pub(crate) mod macros;
pub(crate) mod menus;
mod names;
mod overlay;
mod param;
mod preview;
mod route;
mod runtime;
mod scope;
pub(crate) mod search;
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
mod sent;
pub mod standard;
pub(crate) mod text;
mod ticket;
pub(crate) mod trace;

pub use caller::Caller;
pub use change::Change;
pub use commands::{Commands, Remote};
pub use context::{Context, Query, Route};
pub use declaration::{Command, Declaration, Rerun};
pub use error::{Error, ErrorKind, Fallible, did_you_mean};
pub use event::{Event, FocusMoved, Level, Notice};
pub use file::Problem;
pub use handler::Handler;
pub use hold::Hold;
pub use invocation::{Invocation, ParseError};
pub use job::{JobId, JobInfo, Progress, Task};
pub use lending::{LentHandler, LentScopeHandler};
pub use macros::{MacroEnded, MacroStarted, StepReplied};
pub use param::{Assist, Kind, Param, ParamSpec, SavePath};
pub use preview::Preview;
pub use route::{CanExecute, Status};
pub use runtime::{ManualRuntime, Runtime};
pub use scope::{Scope, ScopeId, Window};
pub use search::Hit;
pub use text::{Clipboard, TextEdited, TextField};
pub use ticket::Ticket;

#[cfg(feature = "egui")]
pub(crate) use declaration::Area;
