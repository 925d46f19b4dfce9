//! The calls that only Windows has.

use std::io::IsTerminal;
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;

use windows_sys::Win32::System::Console::{
    FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE,
    SetStdHandle,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW};

/// Leaves the console if no other process has it. It returns whether standard error goes to a file
/// or a pipe, and how many processes had the console.
pub fn release_own_console() -> (bool, u32) {
    let error = std::io::stderr();
    let is_redirected = !error.as_raw_handle().is_null() && !error.is_terminal();
    let mut processes = [0; 2];
    // SAFETY: the length is that of the buffer. If it is too short, only the count is returned.
    let sharing = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) };
    if sharing == 1 {
        let streams = [
            (STD_INPUT_HANDLE, std::io::stdin().is_terminal()),
            (STD_OUTPUT_HANDLE, std::io::stdout().is_terminal()),
            (STD_ERROR_HANDLE, error.is_terminal()),
        ];
        // The console's handles close with it, and a file that is opened later may get the same
        // number. A warning must not be written into that.
        for (stream, _) in streams.into_iter().filter(|(_, is_console)| *is_console) {
            // SAFETY: the standard library takes a null handle for a closed stream.
            unsafe { SetStdHandle(stream, null_mut()) };
        }
        // SAFETY: nothing refers to the console any longer.
        unsafe { FreeConsole() };
    }
    (is_redirected, sharing)
}

/// Shows an error, and waits until it has been read.
pub fn message_box(text: &str) {
    let [text, title] = [text, "Rowcall"].map(widestring::U16CString::from_str_truncate);
    // SAFETY: both texts end in a NUL, and outlive the call.
    unsafe { MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR) };
}
