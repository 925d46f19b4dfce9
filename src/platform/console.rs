//! One program for both the window and the shell.
//!
//! On Windows it is a console program, since only for those does a shell wait and take an exit
//! status. From Explorer such a program gets a console of its own, which the window gives up. On
//! Windows 11 24H2 and later, the manifest prevents it from being made at all.

use super::Platform;

impl Platform {
    /// Whether nobody would read standard error, given whether it goes to a file or a pipe, and
    /// how many processes, this one included, share the console.
    pub fn is_unread(self, is_redirected: bool, sharing: u32) -> bool {
        self == Self::Windows && !is_redirected && sharing <= 1
    }
}

/// Where the errors of a program that is to show a window go.
#[derive(Clone, Copy)]
pub struct Console {
    is_unread: bool,
}

impl Console {
    /// Closes the console if it was made for this process alone.
    pub fn release() -> Self {
        let (is_redirected, sharing) = std::cfg_select! {
            windows => { super::windows::release_own_console() }
            _ => { (false, 0) }
        };
        Self { is_unread: Platform::CURRENT.is_unread(is_redirected, sharing) }
    }

    /// Shows an error in a message box, if standard error would not show it.
    #[cfg_attr(not(windows), expect(unused_variables))]
    pub fn alert(self, text: &str) {
        if self.is_unread {
            #[cfg(windows)]
            super::windows::message_box(text);
        }
    }
}
