//! What a view looks for. It outlasts the find bar, for Find Next.

use super::selection::Selection;
use crate::table::Pattern;

#[derive(Clone, Default, Hash)]
pub struct SearchTerms {
    pub text: String,
    pub match_case: bool,
    pub whole_cell: bool,
    pub regex: bool,
    /// Where to look, if not everywhere, and whether that was chosen as a column.
    pub area: Option<(Selection, bool)>,
}

#[derive(Clone, Default)]
pub struct Search {
    terms: SearchTerms,
    pattern: Option<Result<Pattern, String>>,
    is_new: bool,
}

impl Search {
    pub fn terms(&self) -> &SearchTerms {
        &self.terms
    }

    /// `None` while there is nothing to find.
    pub fn pattern(&self) -> Option<&Result<Pattern, String>> {
        self.pattern.as_ref()
    }

    pub fn usable(&self) -> Result<&Pattern, String> {
        self.pattern().ok_or("Type something to find first")?.as_ref().map_err(String::clone)
    }

    pub fn change(&mut self, change: impl FnOnce(&mut SearchTerms)) {
        change(&mut self.terms);
        let SearchTerms { text, match_case, whole_cell, regex, .. } = &self.terms;
        let compile = || {
            Pattern::new(text, *regex, !match_case, *whole_cell).map_err(|error| error.to_string())
        };
        self.pattern = (!text.is_empty() || *whole_cell).then(compile);
        self.is_new = true;
    }

    /// Whether the cursor's own cell is still to be tried, which from now on it is not.
    pub fn take_is_new(&mut self) -> bool {
        std::mem::take(&mut self.is_new)
    }
}
