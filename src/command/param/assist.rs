//! Help with typing a value that has a grammar of its own.

use std::ops::Range;

/// What the palette shows while a value such as a formula is typed. See
/// [`Param::assist`](super::Param::assist). Ranges are of bytes in the typed text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assist {
    pub(crate) word: Range<usize>,
    pub(crate) offers: Vec<String>,
    pub(crate) hint: Option<String>,
    pub(crate) fault: Option<Range<usize>>,
}

impl Assist {
    /// Offers texts to put in place of `word`. The palette narrows them by what is there.
    #[must_use]
    pub fn offer(self, word: Range<usize>, offers: Vec<String>) -> Self {
        Self { word, offers, ..self }
    }

    /// Sets a line to show under the field, such as the signature of the function at the caret.
    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Says which part to underline while [`parse`](super::Param::parse) fails.
    #[must_use]
    pub fn fault_at(self, fault: Range<usize>) -> Self {
        Self { fault: Some(fault), ..self }
    }

    /// With its ranges inside `text` and on whole characters, whatever the program gave.
    pub(super) fn within(self, text: &str) -> Self {
        let fit = |Range { start, end }| {
            text.floor_char_boundary(start)..text.ceil_char_boundary(start.max(end))
        };
        Self { word: fit(self.word), fault: self.fault.map(fit), ..self }
    }
}
