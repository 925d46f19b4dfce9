//! Who is calling.

/// Who asked for an invocation. A handler reads it from [`Context::caller`](super::Context::caller)
/// to decide whether to ask a question, and a can-execute test from
/// [`Query::caller`](super::Query::caller).
///
/// A command that another one [forwards](super::Context::forward) to has that one's caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caller {
    /// The program's own code, in a window.
    #[default]
    Program,
    /// A person, with a key.
    Key,
    /// A person, with the pointer or a menu.
    Click,
    /// A person, in the palette.
    Palette,
    /// A keymap's binding to an event, or upkeep that nobody asked for. Macros leave it out.
    Event,
    /// A step of a macro.
    Macro,
    /// A script. Where there is no window, keys, clicks and the program's own calls count as this.
    Script,
}

impl Caller {
    /// Whether a person is there to be asked something.
    pub fn is_person(self) -> bool {
        matches!(self, Self::Key | Self::Click | Self::Palette)
    }

    /// Whether the steps were written beforehand, as a macro's and a script's are.
    pub fn is_script(self) -> bool {
        matches!(self, Self::Macro | Self::Script)
    }

    /// The caller as the program is told of it.
    pub(super) fn seen(self, windowed: bool) -> Self {
        if windowed || matches!(self, Self::Event | Self::Macro) { self } else { Self::Script }
    }
}
