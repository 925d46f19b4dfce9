//! Showing long text on several lines.

use crate::editor::prelude::*;

crate::command! {
    /// Breaks long text into lines that fit the column, and makes each row as tall as it needs.
    /// The table does not change.
    pub struct WrapText("view.wrap", "Word Wrap")
        .icon("text-wrap").menu("View", 2).transient()
        .alias("wrap text, line wrap, soft wrap, row height, autofit rows, multiline cells") {
        /// Whether to wrap; the opposite of now by default.
        on: Option<bool>,
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, WrapText { on }| {
            let wraps = on.unwrap_or(!cx.wraps());
            cx.set_wraps(wraps);
            Ok(())
        })
        .checked(|view, _| view.wraps());
}
