//! Working a line in the palette: completing it, running it, and calling earlier ones back.

use super::prompt::{self, Finish, Prompting};
use super::{Palette, refresh};
use crate::command::{Caller, Context};

/// Where Up has got to among the earlier lines.
pub(super) struct Recall {
    /// What was typed, which the lines begin with.
    typed: String,
    /// How many lines back, from 1.
    pub depth: usize,
}

/// Takes the highlighted offer, or with `completes` the first. With neither it runs the line.
pub(super) fn accept(palette: &mut Context<'_, Palette>, completes: bool) {
    let (scope, offer) = (palette.scope(), palette.highlight.or(completes.then_some(0)));
    let Some(line) = &mut palette.line else { return };
    if let Some(offer) = offer {
        if let Some((place, word, caret)) = line.completion(offer) {
            palette.field.replace(place, &word);
            palette.field.select(caret, caret);
            refresh(palette.commands, scope);
        }
        return;
    }
    let is_confirmed = std::mem::replace(&mut line.is_entered, true);
    if line.fault.is_some() || (line.question.is_some() && !is_confirmed) {
        return;
    }
    let (invocation, text) = (line.invocation.clone(), palette.field.get());
    let missing = match palette.commands.status(&invocation).is_enabled() {
        true => palette.commands.missing_params(&invocation.clone().by(Caller::Program)),
        false => Vec::new(),
    };
    let start = palette.query_start().unwrap_or(0);
    palette.commands.note_line(text[start..].trim_start());
    palette.commands.note_recent(invocation.id());
    let prompting =
        Prompting { query: Some(text), ..Prompting::new(invocation, missing, Finish::Run) };
    prompt::begin(palette.commands, scope, prompting);
}

/// Finishes the id that is being typed, so that its arguments can follow. It says whether it did.
pub(super) fn complete_id(palette: &mut Context<'_, Palette>) -> bool {
    let (text, Some(start)) = (palette.field.get(), palette.query_start()) else { return false };
    let typed = text[start..].trim_start();
    let hits = palette.hits(palette.commands);
    let from_highlight = hits.iter().skip(palette.highlight.unwrap_or(0));
    let mut ids = from_highlight.map(|hit| hit.declaration.id());
    let id = ids.find(|id| typed.contains('.') && id.starts_with(typed));
    let Some(word) = id.map(crate::command::invocation::line::quoted_word) else { return false };
    palette.field.replace(start..text.len(), &format!("{word} "));
    true
}

/// Goes to an earlier line, `by` -1, or back to a later one. It says whether the key meant that.
pub(super) fn recall(palette: &mut Context<'_, Palette>, by: i64) -> bool {
    let (text, Some(start)) = (palette.field.get(), palette.query_start()) else { return false };
    let is_at_top = match &palette.line {
        Some(_) => palette.highlight.is_none(),
        None => text[start..].trim().is_empty() && palette.highlight.is_none_or(|it| it == 0),
    };
    let (typed, depth) = match (&palette.recall, by) {
        (Some(recall), -1 | 1) => (recall.typed.clone(), recall.depth),
        (None, -1) if is_at_top => (text[start..].to_owned(), 0),
        _ => return false,
    };
    let lines = palette.commands.recent_lines().iter();
    let lines: Vec<&String> = lines.filter(|line| line.starts_with(typed.trim_start())).collect();
    if lines.is_empty() {
        return false;
    }
    let depth = depth.saturating_add_signed(-by as isize).min(lines.len());
    let line = depth.checked_sub(1).map_or(&typed, |index| lines[index]);
    palette.field.set(&format!("{}{line}", &text[..start]));
    let scope = palette.scope();
    refresh(palette.commands, scope);
    palette.recall = (depth > 0).then_some(Recall { typed, depth });
    true
}
