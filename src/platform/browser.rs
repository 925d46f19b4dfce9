//! Showing a web page in the user's browser.

use std::process::{Command, Stdio};

use super::Platform;

impl Platform {
    /// The program, with its flags, that opens a web address. None of them is a shell.
    fn browser(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Linux => ("xdg-open", &[]),
            Self::MacOs => ("open", &[]),
            Self::Windows => ("rundll32", &["url.dll,FileProtocolHandler"]),
        }
    }
}

/// Hands an address to the browser, and does not wait for it.
pub fn browse(address: &str) -> std::io::Result<()> {
    let (program, flags) = Platform::CURRENT.browser();
    let mut opener = Command::new(program);
    opener
        .args(flags)
        .arg(address)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = opener.spawn()?;
    std::thread::spawn(move || child.wait());
    Ok(())
}
