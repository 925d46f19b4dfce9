//! Reading a file again when the whole of it shows that its first bytes misled detection.

use super::detect::{self, Detected, Doubt};
use super::{Base, Dialect, Encoding, Escape, Input, NO_QUOTE, Overrides, Spacing, Warning};
use crate::table::support::{Result, Watch};

/// Reads `input` as detected, and again if another dialect that the user has not ruled out fits.
pub(in crate::table) fn read(
    input: Input,
    mut detected: Detected,
    overrides: &Overrides,
    watch: &dyn Watch,
) -> Result<Base> {
    let mut base = input.base(detected.clone(), None, watch)?;
    if overrides.encoding.is_none()
        && let Some((encoding, doubt)) = late_code_page(&base, overrides)?
    {
        detected.dialect.encoding = encoding;
        detected.doubts.push(doubt);
        base = Input::again(base).base(detected.clone(), None, watch)?;
    }
    if let Some((dialect, doubt)) = other_quoting(&base, overrides) {
        let (width, mut revised) = (base.width, Detected { dialect, ..detected.clone() });
        revised.doubts.push(doubt);
        base = Input::again(base).base(revised, None, watch)?;
        let named = base.header.as_ref().map_or(0, |header| header.ends.len());
        let misreads = |it: &Warning| it.remedy().is_some() || it.splits_a_value();
        if base.width > width.max(named) || base.warnings.iter().any(misreads) {
            base = Input::again(base).base(detected, None, watch)?;
        }
    }
    let Overrides { quote, escape, spacing, .. } = overrides;
    if quote.is_none() && escape.is_none() && spacing.is_none() {
        base.split_value = base.warnings.iter().find(|it| it.splits_a_value()).cloned();
    }
    Ok(base)
}

/// The code page of a file that was taken for UTF-8 only because it starts with ASCII.
fn late_code_page(base: &Base, overrides: &Overrides) -> Result<Option<(Encoding, Doubt)>> {
    let blocks = &base.index.blocks;
    let header = base.header.as_ref().map_or(&[][..], |header| &header.bytes);
    if base.dialect.encoding != Encoding::UTF_8
        || base.dialect.bom
        || base.source.len() <= detect::SAMPLE as u64
        || blocks.iter().all(|block| block.is_valid)
        || blocks.iter().any(|block| block.is_valid && !block.is_ascii)
        || !base.source.read(0..detect::SAMPLE as u64 - 1, &mut Vec::new())?.is_ascii()
        || !header.is_ascii()
    {
        return Ok(None);
    }
    let (mut evidence, mut buffer) = (Vec::new(), Vec::new());
    for block in blocks.iter().filter(|block| !block.is_valid).take(64) {
        let bytes = base.read(block, block.rows(), &mut buffer)?;
        let rows = block.rows().map(|row| &bytes[block.span(row..row + 1)]);
        evidence.extend(rows.filter(|row| !row.is_ascii()).flatten());
        if evidence.len() >= detect::SAMPLE {
            break;
        }
    }
    let mut doubts = Vec::new();
    let encoding = detect::guess_encoding(&evidence, true, overrides, &mut doubts);
    Ok(doubts.pop().filter(|_| encoding != Encoding::UTF_8).map(|doubt| (encoding, doubt)))
}

/// The quoting that the survey of the rows speaks for, and how to tell the user.
fn other_quoting(base: &Base, overrides: &Overrides) -> Option<(Dialect, Doubt)> {
    let own = base.dialect;
    let offer = |dialect, message: String, label: &str, overrides| {
        Some((dialect, Doubt { message, alternatives: vec![(label.to_owned(), overrides)] }))
    };
    for warning in &base.warnings {
        match warning {
            Warning::EscapedQuote { line } if overrides.escape.is_none() => {
                return offer(
                    Dialect { escape: Escape::Backslash, ..own },
                    format!("Read with backslash escapes (--escape backslash), for line {line}."),
                    "Read Doubled Quotes",
                    Overrides { escape: Some(Escape::Doubled), ..*overrides },
                );
            }
            Warning::SpacedQuote { line } if overrides.spacing.is_none() => {
                return offer(
                    Dialect { spacing: Spacing::After, ..own },
                    format!(
                        "Spaces after delimiters are skipped (--spacing after), for line {line}."
                    ),
                    "Keep the Spaces",
                    Overrides { spacing: Some(Spacing::None), ..*overrides },
                );
            }
            _ => {}
        }
    }
    // Programs that delimit with commas must quote; many that use tabs never do.
    if own.delimiter != b'\t' || overrides.quote.is_some() || !base.survey.finds_quotes_literal() {
        return None;
    }
    offer(
        Dialect { quote: NO_QUOTE, escape: overrides.escape.unwrap_or(Escape::Doubled), ..own },
        "Quotes were read as text (--quote none), since they do not enclose cells.".to_owned(),
        "Read Quotes",
        Overrides { quote: Some(own.quote), ..*overrides },
    )
}
