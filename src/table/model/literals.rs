//! The plain texts without which a regular expression cannot match.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{Extractor, Seq};
use regex_syntax::hir::{Hir, HirKind};

/// How many parts of an expression are tried as the start of the texts, and go into them.
const MOST_PARTS: usize = 24;
/// Texts of this many bytes are rare enough, and then it is better to have fewer of them.
const LONG_ENOUGH: usize = 6;

/// Some texts, one of which is in every match.
pub(super) fn required(expression: &str, ignore_case: bool) -> Option<Vec<Vec<u8>>> {
    let whole =
        ParserBuilder::new().case_insensitive(ignore_case).build().parse(expression).ok()?;
    let mut parts = Vec::new();
    flatten(&whole, &mut parts);
    // Whatever a match has from one part on starts with one of the prefixes of those parts.
    let prefixes = |start: usize| {
        let parts = parts[start..].iter().take(MOST_PARTS).map(|&part| part.clone());
        Extractor::new().extract(&Hir::concat(parts.collect()))
    };
    let merit = |texts: &Seq| {
        let shortest = texts.min_literal_len().filter(|len| *len > 0)?;
        Some((shortest.min(LONG_ENOUGH), std::cmp::Reverse(texts.len()), shortest))
    };
    let tried = (0..parts.len().min(MOST_PARTS)).map(prefixes);
    let best = tried.filter(|texts| merit(texts).is_some()).max_by_key(merit)?;
    Some(best.literals()?.iter().map(|text| text.as_bytes().to_vec()).collect())
}

/// The parts that follow one another in every match.
fn flatten<'a>(expression: &'a Hir, parts: &mut Vec<&'a Hir>) {
    match expression.kind() {
        HirKind::Concat(inner) => inner.iter().for_each(|part| flatten(part, parts)),
        HirKind::Capture(group) => flatten(&group.sub, parts),
        _ => parts.push(expression),
    }
}

#[cfg(test)]
mod tests {
    fn required(expression: &str) -> Option<String> {
        let texts = super::required(expression, false)?;
        Some(String::from_utf8(texts.join(&b' ')).unwrap())
    }

    #[test]
    fn the_rarest_texts_are_taken_from_anywhere_in_an_expression() {
        assert_eq!(required(r"^colou?r$").unwrap(), "colour color");
        assert_eq!(required(r"(\w+)@(example\.org)").unwrap(), "@example.org");
        assert_eq!(required(r"a\d+ harbour \d").unwrap(), " harbour ");
        assert_eq!([r"\d+", "a*", "a|", r"ab|\w"].map(required), [None, None, None, None]);
    }
}
