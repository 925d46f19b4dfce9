//! A whole invocation typed as one line: what it is so far, what can complete it, and its fault.

use std::ops::Range;

use super::values::{choices, replacement_question};
use crate::command::invocation::line::{Word, quoted_word, words_so_far};
use crate::command::search::narrow;
use crate::command::{Caller, Commands, Declaration, Invocation, ParamSpec, Route};

/// A longer line still runs, and gets no completion.
const MOST_ASSISTED: usize = 16 << 10;

/// A name or a value that can take the place of the word at the caret.
pub(super) struct Offer {
    pub label: String,
    pub detail: String,
    /// The word that it makes, and the byte in that at which the caret goes.
    word: (String, usize),
    /// The parameter of which it is the whole value, if it is one.
    pub value_of: Option<String>,
}

pub(super) struct Fault {
    pub place: Range<usize>,
    pub message: String,
    /// Whether typing on may well mend it, so that it is shown only once Enter is pressed.
    pub is_unfinished: bool,
}

pub(super) struct Line {
    /// With the arguments that are good.
    pub invocation: Invocation,
    pub offers: Vec<Offer>,
    /// The bytes that an offer replaces, and what is typed of it.
    word: Range<usize>,
    pub typed: String,
    pub fault: Option<Fault>,
    pub help: String,
    /// A file that it would replace.
    pub question: Option<String>,
    /// Whether Enter has been pressed on it as it stands.
    pub is_entered: bool,
}

/// The text of a word that may stop inside its quotes.
fn unquoted(start: &str) -> String {
    words_so_far(start).0.pop().map(|word| word.text).unwrap_or_default()
}

/// The byte of a word as written at which `length` bytes of its text have been read.
fn place_in(written: &str, length: usize) -> usize {
    let ends: Vec<usize> = written.char_indices().map(|(at, _)| at).collect();
    let index = ends.partition_point(|end| unquoted(&written[..*end]).len() < length);
    ends.get(index).copied().unwrap_or(written.len())
}

impl Line {
    /// Reads `text` from byte `start` on, if that is a command's id and a space.
    pub fn read(commands: &Commands, text: &str, start: usize, caret: usize) -> Option<Self> {
        let (mut words, syntax) = words_so_far(&text[start..]);
        words.iter_mut().for_each(|it| it.place = it.place.start + start..it.place.end + start);
        let (id, arguments) = words.split_first().filter(|(id, _)| id.place.end < text.len())?;
        let declaration = commands.declaration(&id.text)?;
        let route = commands.route_from(commands.focused());
        let mut line = Self {
            invocation: Invocation::new(&id.text).by(Caller::Palette),
            offers: Vec::new(),
            word: caret..caret,
            typed: String::new(),
            fault: None,
            help: declaration.help().to_owned(),
            question: None,
            is_entered: false,
        };
        let current = arguments.iter().find(|it| (it.place.start..=it.place.end).contains(&caret));
        if caret > id.place.end && text.len() <= MOST_ASSISTED {
            line.complete(declaration, &route, text, (arguments, current), caret);
        }
        for word in arguments {
            if let Err((place, message)) = line.take(declaration, &route, text, word) {
                let is_typed = current.is_some_and(|it| it.place == word.place);
                let is_unfinished =
                    is_typed && (!line.offers.is_empty() || word.text.ends_with('='));
                line.fault.get_or_insert(Fault { place, message, is_unfinished });
            }
        }
        if let Some(error) = syntax {
            let (place, message) = (start + error.position..text.len(), error.to_string());
            line.fault.get_or_insert(Fault { place, message, is_unfinished: true });
        }
        Some(line)
    }

    /// Adds a word to the invocation, or says what is wrong with which part of it.
    fn take(
        &mut self,
        declaration: &Declaration,
        route: &Route<'_>,
        text: &str,
        word: &Word,
    ) -> Result<(), (Range<usize>, String)> {
        let written = &text[word.place.clone()];
        let place = |length| word.place.start + place_in(written, length);
        let Some((name, value)) = word.text.split_once('=').filter(|it| !it.0.is_empty()) else {
            return Err((word.place.clone(), format!("`{}` is not NAME=VALUE", word.text)));
        };
        let of_name = |message| (word.place.start..place(name.len()), message);
        if self.invocation.arg(name).is_some() {
            return Err(of_name(format!("`{name}` is given twice")));
        }
        if let Some(param) = declaration.param_for(name).map_err(of_name)? {
            param.validate(value, route).map_err(|cause| {
                let (fault, skipped) =
                    (param.assist(value, 0, route).and_then(|it| it.fault), name.len() + 1);
                let part = fault.map(|it| place(skipped + it.start)..place(skipped + it.end));
                (part.unwrap_or(place(skipped)..word.place.end), format!("`{name}`: {cause}"))
            })?;
            self.question = self.question.take().or(replacement_question(param, value, route));
        }
        self.invocation.set(name, value);
        Ok(())
    }

    /// Offers names or values for the word at the caret.
    fn complete(
        &mut self,
        declaration: &Declaration,
        route: &Route<'_>,
        text: &str,
        (arguments, current): (&[Word], Option<&Word>),
        caret: usize,
    ) {
        current.into_iter().for_each(|word| self.word = word.place.clone());
        let whole = current.map_or("", |word| &word.text);
        if let Some((name, value)) = whole.split_once('=') {
            let read = unquoted(&text[self.word.start..caret]).len();
            let caret = value.floor_char_boundary(read.saturating_sub(name.len() + 1));
            let param = declaration.find_param(name);
            return param.into_iter().for_each(|it| self.offer_values(it, route, value, caret));
        }
        let is_given =
            |name| arguments.iter().any(|it| it.text.split_once('=').unzip().0 == Some(name));
        let left = declaration.params().iter().map(ParamSpec::name).filter(|name| !is_given(*name));
        let offer = |name: &str| Offer {
            label: name.to_owned(),
            detail: declaration.find_param(name).map_or("", ParamSpec::help).to_owned(),
            word: (format!("{name}="), name.len() + 1),
            value_of: None,
        };
        self.offers = narrow(whole, left.collect()).into_iter().map(offer).collect();
        whole.clone_into(&mut self.typed);
    }

    fn offer_values(&mut self, param: &ParamSpec, route: &Route<'_>, value: &str, caret: usize) {
        let (name, assist) = (param.name(), param.assist(value, caret, route));
        param.help().clone_into(&mut self.help);
        let Some(assist) = assist else {
            let offer = |label: String| {
                // After a folder, the path goes on.
                let gap = if label.ends_with(std::path::is_separator) { "" } else { " " };
                let word = format!("{name}={}{gap}", quoted_word(&label));
                Offer {
                    label,
                    detail: String::new(),
                    word: (word.clone(), word.len()),
                    value_of: Some(name.to_owned()),
                }
            };
            self.offers = choices(param, value, route).into_iter().map(offer).collect();
            return value.clone_into(&mut self.typed);
        };
        let (before, after) = (&value[..assist.word.start], &value[assist.word.end..]);
        let offer = |label: String| {
            // Such a value is likely to have spaces before it is finished.
            let mut quoted = quoted_word(&format!("{before}{label}{after}"));
            if !quoted.ends_with(['"', '\'']) {
                quoted = format!("\"{quoted}\"");
            }
            let word = format!("{name}={quoted}");
            let caret = place_in(&word, name.len() + 1 + before.len() + label.len());
            Offer { label, detail: String::new(), word: (word, caret), value_of: None }
        };
        value[assist.word.clone()].clone_into(&mut self.typed);
        self.offers = narrow(&self.typed, assist.offers).into_iter().map(offer).collect();
        assist.hint.into_iter().for_each(|hint| self.help = hint);
    }

    /// The bytes to replace to take an offer, the text for them, and where the caret goes.
    pub fn completion(&self, offer: usize) -> Option<(Range<usize>, String, usize)> {
        let (word, caret) = self.offers.get(offer)?.word.clone();
        Some((self.word.clone(), word, self.word.start + caret))
    }

    /// The offer to start on: the best value, while what is typed will not do as it stands.
    pub fn first_highlight(&self) -> Option<usize> {
        let name = self.offers.first()?.value_of.as_ref()?;
        self.invocation.arg(name).is_none().then_some(0)
    }

    /// The fault, if it is time to show it.
    pub fn shown_fault(&self) -> Option<&Fault> {
        self.fault.as_ref().filter(|fault| self.is_entered || !fault.is_unfinished)
    }
}
