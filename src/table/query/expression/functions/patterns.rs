//! Regular expressions, and the patterns of `like`.

use super::{Body, Call, Function, Outcome, Run, function, plain, push};
use crate::table::query::expression::Value;
use crate::table::query::expression::value::Type::{self, Number, Text, Truth};

const fn matching(takes: &'static [Type], gives: Type, run: Run) -> Body {
    Body::Matching { takes, gives, run, is_whole: false }
}

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    function(["regexp_matches", "text, pattern, [options]", "Whether it has a match. The option `i` ignores case, `s` lets a dot match a line break, and `l` takes the pattern as plain text", "regexp_matches('Flat 4b', '[0-9]B', 'i')"],
        matching(&[Text, Text, Text], Truth, is_match)),
    function(["regexp_full_match", "text, pattern, [options]", "Whether all of it matches", "regexp_full_match('4b', '[0-9]+')"],
        Body::Matching { takes: &[Text, Text, Text], gives: Truth, run: is_match, is_whole: true }),
    function(["regexp_extract", "text, pattern, [group], [options]", "The first match, or a group of it; empty if there is none", "regexp_extract('Flat 4b', '([0-9]+)([a-z])', 1)"],
        matching(&[Text, Text, Number, Text], Text, extract)),
    function(["regexp_replace", "text, pattern, new, [options]", "With the first match replaced, or all with the option `g`. In `new`, `\\1` is the first group", "regexp_replace('Lee, Ann', '(.*), (.*)', '\\2 \\1')"],
        matching(&[Text, Text, Text, Text], Text, replace)),
];

pub const OPERATORS: &[Function] = &[
    plain(["like operator", "", "", ""], &[Text], Truth, |call| like(call, false)),
    plain(["ilike operator", "", "", ""], &[Text], Truth, |call| like(call, true)),
];

fn is_match(call: &mut Call<'_>) -> Outcome {
    Ok(Value::Truth(call.pattern.as_ref().is_some_and(|(regex, _)| regex.is_match(call.text(0)))))
}

fn no_group(number: impl std::fmt::Display) -> String {
    format!("the regular expression has no group {number}")
}

fn extract(call: &mut Call<'_>) -> Outcome {
    let (text, number) = (call.text(0), call.whole(2)?);
    let Some((regex, groups)) = call.pattern.take() else { return Ok(Value::Null) };
    let found = match usize::try_from(number) {
        Ok(0) => regex.find(text).map(|found| (found.start(), found.end())),
        Ok(group) if group < groups.len() => {
            regex.captures_read(groups, text).and_then(|_| groups.get(group))
        }
        _ => return Err(no_group(number)),
    };
    call.give(found.map_or("", |(start, end)| &text[start..end]))
}

fn replace(call: &mut Call<'_>) -> Outcome {
    let (text, new) = (call.text(0), call.text(2));
    let most = if call.text(3).contains('g') { usize::MAX } else { 1 };
    let Some((regex, groups)) = call.pattern.take() else { return Ok(Value::Null) };
    let mut done = 0;
    for found in regex.find_iter(text).take(most) {
        push(call.out, &text[done..found.start()])?;
        done = found.end();
        if new.contains('\\') {
            regex.captures_read_at(groups, text, found.start());
        }
        let mut rest = new;
        while let Some((before, after)) = rest.split_once('\\') {
            let meant = match after.bytes().next() {
                Some(b'\\') => "\\",
                Some(digit @ b'0'..=b'9') => match usize::from(digit - b'0') {
                    group if group >= groups.len() => return Err(no_group(group)),
                    group => groups.get(group).map_or("", |(start, end)| &text[start..end]),
                },
                _ => {
                    return Err(
                        "a backslash in the new text needs a digit or another after it".into()
                    );
                }
            };
            call.give_all([before, meant])?;
            rest = &after[1..];
        }
        call.give(rest)?;
    }
    call.give(&text[done..])
}

/// `%` is any text and `_` any character. Only the last `%` ever needs to take more.
fn like(call: &mut Call<'_>, ignores_case: bool) -> Outcome {
    let (mut text, mut pattern) = (call.text(0).chars(), call.text(1).chars());
    let (mut escapes, mut resume) = (call.text(2).chars(), None);
    let (escape, None) = (escapes.next(), escapes.next()) else {
        return Err("the escape must be one character".into());
    };
    let is_same =
        |a: char, b: char| a == b || ignores_case && a.to_lowercase().eq(b.to_lowercase());
    loop {
        let fits = match pattern.next() {
            Some(mark) if Some(mark) == escape => {
                let wanted = pattern.next().ok_or("the pattern ends with its escape")?;
                text.next().is_some_and(|found| is_same(found, wanted))
            }
            Some('%') if pattern.as_str().is_empty() => return Ok(Value::Truth(true)),
            Some('%') => {
                resume = Some((text.clone(), pattern.clone()));
                true
            }
            Some(wanted) => text.next().is_some_and(|it| wanted == '_' || is_same(it, wanted)),
            None if text.as_str().is_empty() => return Ok(Value::Truth(true)),
            None => false,
        };
        if !fits {
            let Some((from, rest)) = &mut resume else { return Ok(Value::Truth(false)) };
            if from.next().is_none() {
                return Ok(Value::Truth(false));
            }
            (text, pattern) = (from.clone(), rest.clone());
        }
    }
}
