//! Functions of text. Places and lengths count characters, from 1.

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

use super::{Body, Call, Function, Outcome, function, plain};
use crate::table::query::expression::Value;
use crate::table::query::expression::node::too_long;
use crate::table::query::expression::value::Type::{Number, Text, Truth};
use crate::table::support::MAX_CELL_BYTES;

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    plain(["length, len, char_length", "text", "The number of characters", "length('Köln')"],
        &[Text], Number, |call| Ok(Value::whole(call.text(0).chars().count()))),
    plain(["lower, lcase", "text", "In small letters", "lower('Köln')"],
        &[Text], Text, |call| recased(call, false)),
    plain(["upper, ucase", "text", "In capitals", "upper('Köln')"],
        &[Text], Text, |call| recased(call, true)),
    plain(["trim", "text, [characters]", "Without spaces, or these characters, at either end", "trim('--a-b-', '-')"],
        &[Text], Text, |call| call.give(call.text(0).trim_matches(trimmed(call)))),
    plain(["ltrim", "text, [characters]", "The same, at the start", "ltrim('00420', '0')"],
        &[Text], Text, |call| call.give(call.text(0).trim_start_matches(trimmed(call)))),
    plain(["rtrim", "text, [characters]", "The same, at the end", "rtrim('Inc..', '.')"],
        &[Text], Text, |call| call.give(call.text(0).trim_end_matches(trimmed(call)))),
    plain(["left", "text, count", "The first characters; if negative, all but the last", "left('Lisbon', 3)"],
        &[Text, Number], Text, left),
    plain(["right", "text, count", "The last characters; if negative, all but the first", "right('Lisbon', 3)"],
        &[Text, Number], Text, right),
    plain(["substring, substr", "text, start, [count]", "The characters from a place on, which counts from the end if negative", "substring('Lisbon', 2, 3)"],
        &[Text, Number], Text, substring),
    plain(["split_part", "text, separator, number", "One of the parts between separators, from the end if negative", "split_part('a@b.org', '@', 2)"],
        &[Text, Text, Number], Text, split_part),
    plain(["replace", "text, old, new", "With every `old` replaced", "replace('1-2-3', '-', '/')"],
        &[Text], Text, replace),
    plain(["translate", "text, old, new", "With each character of `old` replaced by that of `new`, or removed", "translate('(1) 2', ' ()', '-')"],
        &[Text], Text, translate),
    plain(["strip_accents", "text", "Without accents", "strip_accents('São Tomé')"],
        &[Text], Text, strip_accents),
    plain(["reverse", "text", "Backwards", "reverse('abc')"],
        &[Text], Text, |call| call.give_chars(call.text(0).chars().rev())),
    plain(["repeat", "text, count", "Several times over", "repeat('ab', 3)"],
        &[Text, Number], Text, repeat),
    plain(["lpad", "text, length, filler", "Filled at the start to a length, or cut to it", "lpad('42', 5, '0')"],
        &[Text, Number, Text], Text, |call| pad(call, true)),
    plain(["rpad", "text, length, filler", "Filled at the end to a length, or cut to it", "rpad('42', 5, '.')"],
        &[Text, Number, Text], Text, |call| pad(call, false)),
    function(["concat", "text, ...", "Joined, with NULL as nothing", "concat('a', null, 1)"],
        Body::Plain { takes: &[Text], gives: Text, run: concat, takes_null: true }),
    function(["concat_ws", "separator, text, ...", "Those that are not NULL, with a separator between", "concat_ws(', ', 'a', null, 'b')"],
        Body::Plain { takes: &[Text], gives: Text, run: concat_ws, takes_null: true }),
    plain(["contains", "text, part", "Whether the part is in it", "contains('Lisbon', 'sb')"],
        &[Text], Truth, |call| Ok(Value::Truth(call.text(0).contains(call.text(1))))),
    plain(["starts_with, prefix", "text, part", "Whether it starts so", "starts_with('Lisbon', 'li')"],
        &[Text], Truth, |call| Ok(Value::Truth(call.text(0).starts_with(call.text(1))))),
    plain(["ends_with, suffix", "text, part", "Whether it ends so", "ends_with('Lisbon', 'on')"],
        &[Text], Truth, |call| Ok(Value::Truth(call.text(0).ends_with(call.text(1))))),
    plain(["strpos, instr, position", "text, part", "The place of the part, or 0. The last name is written `position(part in text)`", "strpos('Lisbon', 'b')"],
        &[Text], Number, strpos),
    plain(["unicode, ord", "text", "The code of the first character", "unicode('é')"],
        &[Text], Number, |call| Ok(Value::whole(call.text(0).chars().next().map_or(-1, |it| it as i64)))),
    plain(["chr", "code", "The character with this code", "chr(233)"],
        &[Number], Text, chr),
];

fn recased(call: &mut Call<'_>, is_upper: bool) -> Outcome {
    let text = call.text(0);
    match (text.is_ascii(), is_upper) {
        (true, true) => call.give(text).inspect(|_| call.out.make_ascii_uppercase()),
        (true, false) => call.give(text).inspect(|_| call.out.make_ascii_lowercase()),
        (false, true) => call.give_chars(text.chars().flat_map(char::to_uppercase)),
        (false, false) => call.give_chars(text.chars().flat_map(char::to_lowercase)),
    }
}

fn trimmed<'a>(call: &Call<'a>) -> impl Fn(char) -> bool + use<'a> {
    let given = call.get(1);
    move |character| match given {
        Value::Text(characters) => characters.contains(character),
        _ => character.is_whitespace(),
    }
}

fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

/// The characters between two places, which are counted from 0 and may lie outside.
fn between(text: &str, start: i64, end: i64) -> &str {
    let offset = |text: &str, count: i64| {
        text.char_indices().nth(count.max(0) as usize).map_or(text.len(), |(at, _)| at)
    };
    let head = &text[..offset(text, end)];
    &head[offset(head, start)..]
}

fn left(call: &mut Call<'_>) -> Outcome {
    let (text, count) = (call.text(0), call.whole(1)?);
    call.give(between(text, 0, if count < 0 { length(text) + count } else { count }))
}

fn right(call: &mut Call<'_>) -> Outcome {
    let (text, count) = (call.text(0), call.whole(1)?);
    call.give(between(text, if count < 0 { -count } else { length(text) - count }, i64::MAX))
}

fn substring(call: &mut Call<'_>) -> Outcome {
    let (text, start) = (call.text(0), call.whole(1)?);
    let start = if start < 0 { length(text) + start } else { start - 1 };
    let end = if call.get(2).is_null() { i64::MAX } else { start + call.whole(2)? };
    call.give(between(text, start.min(end), start.max(end)))
}

fn split_part(call: &mut Call<'_>) -> Outcome {
    let (text, separator, number) = (call.text(0), call.text(1), call.whole(2)?);
    let count =
        || if separator.is_empty() { length(text) } else { text.split(separator).count() as i64 };
    let index = if number < 0 { count() + number } else { number - 1 };
    call.give(match usize::try_from(index) {
        Ok(_) if separator.is_empty() => between(text, index, index + 1),
        Ok(index) => text.split(separator).nth(index).unwrap_or_default(),
        Err(_) => "",
    })
}

fn replace(call: &mut Call<'_>) -> Outcome {
    let (text, old, new) = (call.text(0), call.text(1), call.text(2));
    if old.is_empty() {
        return call.give(text);
    }
    call.give_all(text.split(old).flat_map(|part| [new, part]).skip(1))
}

fn translate(call: &mut Call<'_>) -> Outcome {
    let (text, old, new) = (call.text(0), call.text(1), call.text(2));
    let swap = |character| match old.chars().position(|it| it == character) {
        Some(index) => new.chars().nth(index),
        None => Some(character),
    };
    call.give_chars(text.chars().filter_map(swap))
}

fn strip_accents(call: &mut Call<'_>) -> Outcome {
    let text = call.text(0);
    if text.is_ascii() {
        return call.give(text);
    }
    let apart = DecomposingNormalizerBorrowed::new_nfd().normalize_iter(text.chars());
    let bare = apart.filter(|character| !matches!(character, '\u{300}'..='\u{36F}'));
    call.give_chars(ComposingNormalizerBorrowed::new_nfc().normalize_iter(bare))
}

fn repeat(call: &mut Call<'_>) -> Outcome {
    let text = call.text(0);
    let count = if text.is_empty() { 0 } else { call.whole(1)?.max(0) as usize };
    if count.saturating_mul(text.len()) > MAX_CELL_BYTES {
        return Err(too_long());
    }
    call.give_all(std::iter::repeat_n(text, count))
}

fn pad(call: &mut Call<'_>, is_before: bool) -> Outcome {
    let (wanted, filler) = (call.whole(1)?.max(0), call.text(2));
    let text = between(call.text(0), 0, wanted);
    let missing = (wanted - length(text)) as usize;
    if missing > MAX_CELL_BYTES {
        return Err(too_long());
    } else if missing > 0 && filler.is_empty() {
        return Err("there is nothing to fill with".into());
    }
    let (before, after) = if is_before { ("", text) } else { (text, "") };
    call.give_chars(before.chars().chain(filler.chars().cycle().take(missing)).chain(after.chars()))
}

fn concat(call: &mut Call<'_>) -> Outcome {
    (0..call.arguments.len()).try_fold(Value::Null, |_, index| call.give(call.text(index)))
}

fn concat_ws(call: &mut Call<'_>) -> Outcome {
    let Value::Text(separator) = call.get(0) else { return Ok(Value::Null) };
    let mut before = "";
    for index in 1..call.arguments.len() {
        if let Value::Text(text) = call.get(index) {
            call.give_all([std::mem::replace(&mut before, separator), text])?;
        }
    }
    call.give("")
}

fn strpos(call: &mut Call<'_>) -> Outcome {
    let text = call.text(0);
    Ok(Value::whole(text.find(call.text(1)).map_or(0, |at| length(&text[..at]) + 1)))
}

fn chr(call: &mut Call<'_>) -> Outcome {
    let code = call.whole(0)?;
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    let character = character.ok_or_else(|| format!("no character has the code {code}"))?;
    call.give_chars([character].into_iter())
}
