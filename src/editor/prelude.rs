//! The words that every topic and panel is written in.

pub use super::model::*;
pub use super::params::*;
pub use super::run::*;
pub use crate::command::{
    Caller, CanExecute, Change, Command, Commands, Context, Declaration, Error, Fallible,
    Invocation, Level, Query, Rerun, Scope, ScopeId, Window,
};
pub use crate::invocation;
