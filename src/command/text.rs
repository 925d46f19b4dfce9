//! Text fields whose every key is a command, and the clipboard.

mod field;
mod motion;

pub use field::TextField;
pub(crate) use motion::Motion;
#[cfg(feature = "egui")]
pub(crate) use motion::{DrawnLines, grapheme_start};

use super::standard::{
    Copy, Cut, Delete, DeleteText, InsertText, MoveCaret, Paste, Redo, SelectAll, Undo,
};
use super::{CanExecute, Commands, Context, Event, Fallible, Query, Scope};

/// The system's clipboard, or a stand-in.
pub trait Clipboard: 'static {
    /// Replaces its contents.
    fn write(&mut self, text: String);

    /// Its contents. `None` means that they have been asked for and will arrive later, as a new
    /// invocation of [`Paste`] with `text`: the handler should just return.
    fn read(&mut self) -> Option<String>;
}

#[derive(Default)]
pub(super) struct MemoryClipboard(String);

impl Clipboard for MemoryClipboard {
    fn write(&mut self, text: String) {
        self.0 = text;
    }

    fn read(&mut self) -> Option<String> {
        Some(self.0.clone())
    }
}

/// The user has changed the text of the field that has the keyboard.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TextEdited;

impl Event for TextEdited {
    const NAME: &'static str = "text_edited";
}

/// Text edits are half-typed text, which macros leave out.
fn edit<T: Scope>(cx: &mut Context<'_, T>, change: impl FnOnce(&TextField)) -> Fallible {
    cx.record_nothing();
    if let Some(field) = cx.text() {
        change(field);
    }
    Ok(())
}

fn needs<T: Scope>(
    test: fn(&TextField) -> bool,
    otherwise: &'static str,
) -> impl Fn(&Query<'_, T>) -> CanExecute {
    move |scope| scope.text().map_or(CanExecute::Pass, |f| CanExecute::when(test(f), otherwise))
}

fn line_end_in(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

fn copy<T: Scope>(cx: &mut Context<'_, T>) {
    let selected = cx.text().map(TextField::selected).unwrap_or_default();
    cx.commands.clipboard().write(selected);
}

impl Commands {
    /// Makes Copy, Cut, Paste, Delete, Select All, Undo, Redo and the `text.*` commands act on the
    /// [text field](Scope::text) of scopes of type `T`.
    pub fn handle_text<T: Scope>(&mut self) {
        self.know::<T>().takes_text = true;
        let selected = || needs(|field| !field.selection().is_empty(), "No text is selected");
        let present = || needs(|_| true, "");
        self.handle(|cx: &mut Context<T>, _: Copy| {
            copy(cx);
            edit(cx, |_| ())
        })
        .can(selected());
        self.handle(|cx: &mut Context<T>, _: Cut| {
            copy(cx);
            edit(cx, |field| field.insert(""))
        })
        .can(selected());
        self.handle(|cx: &mut Context<T>, paste: Paste| {
            let text = paste.text.or_else(|| cx.commands.clipboard().read());
            edit(cx, |field| text.into_iter().for_each(|text| field.insert(&text)))
        })
        .can(present());
        self.handle(|cx: &mut Context<T>, _: Delete| edit(cx, |field| field.delete(Motion::Right)))
            .can(needs(|field| !field.is_empty(), "There is no text to delete"));
        self.handle(|cx: &mut Context<T>, _: SelectAll| edit(cx, TextField::select_all))
            .can(present());
        self.handle(|cx: &mut Context<T>, _: Undo| edit(cx, TextField::undo))
            .can(needs(TextField::can_undo, "No typing to undo"));
        self.handle(|cx: &mut Context<T>, _: Redo| edit(cx, TextField::redo))
            .can(needs(TextField::can_redo, "No typing to redo"));
        self.handle(|cx: &mut Context<T>, to: MoveCaret| edit(cx, |f| f.go(to.to, to.extend)))
            .can(present());
        self.handle(|cx: &mut Context<T>, to: DeleteText| edit(cx, |field| field.delete(to.to)))
            .can(present());
        self.handle(|cx: &mut Context<T>, InsertText { text }| {
            edit(cx, |f| f.insert(if text == "\n" { f.with_text(line_end_in) } else { &text }))
        })
        .can(present());
    }

    pub(super) fn announce_text(&mut self) {
        let scope = self.keyboard();
        if self.text_field(scope).is_some_and(TextField::take_edited) {
            self.publish(scope, TextEdited);
        }
    }
}
