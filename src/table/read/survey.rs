//! Looking closely at the rows that the index found odd, for what detection could not see.
//!
//! The first block is always read. Any other is read only if the index saw a sign in it, so an
//! ordinary file costs no second pass.

use super::footer::is_comment;
use super::index::{Block, Indexer};
use super::syntax::{Quoting, Syntax};
use super::{Base, Dialect, Escape, Fields, NO_QUOTE, Spacing, Warning, split_line_end};
use crate::table::support::{Result, parallel};

/// A ragged file has long rows in every block, and the first few tell why.
const MOST_WIDE_BLOCKS: usize = 8;
/// How many rows of the first block are read if the index saw no sign in it.
const FIRST_ROWS: usize = 400;

/// What the rows that were looked at show.
#[derive(Default)]
pub(in crate::table) struct Survey {
    /// Each kind of fault, with the offset of its first row.
    faults: Vec<(Fault, u64)>,
    rows: usize,
    /// The cells that are properly quoted, and whether any of them needs to be.
    quoted: usize,
    needs_quotes: bool,
    /// Whether some cell only starts with a quote.
    has_stray_quote: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    Swallowed,
    EscapedQuote,
    EscapedDelimiter,
    SpacedQuote,
    SingleQuote,
    UnescapedQuote,
    Misaligned,
    Comment,
}

impl Survey {
    /// Whether quotes seem to be mere text, in a file where reading them as quotes does harm.
    pub fn finds_quotes_literal(&self) -> bool {
        let swallows = self.faults.iter().any(|(fault, _)| *fault == Fault::Swallowed);
        !self.needs_quotes
            && self.quoted * 2 <= self.rows
            && (swallows || (self.has_stray_quote && self.quoted > 0))
    }

    fn note(&mut self, fault: Fault, offset: u64) {
        if self.faults.iter().all(|(known, _)| *known != fault) {
            self.faults.push((fault, offset));
        }
    }

    fn join(mut self, later: Self) -> Self {
        later.faults.into_iter().for_each(|(fault, offset)| self.note(fault, offset));
        (self.rows, self.quoted) = (self.rows + later.rows, self.quoted + later.quoted);
        self.needs_quotes |= later.needs_quotes;
        self.has_stray_quote |= later.has_stray_quote;
        self
    }
}

/// Surveys a file and gives its warnings. `header` and `unclosed` are where its header and its
/// unclosed quote start.
pub(super) fn survey(
    base: &Base,
    indexer: &Indexer<'_>,
    header: u64,
    unclosed: Option<u64>,
) -> Result<(Survey, Vec<Warning>)> {
    let survey = Surveyor::new(base)?.run(indexer, header)?;
    let mut warnings = Vec::new();
    if let Some(offset) = unclosed {
        warnings.push(Warning::UnclosedQuote { line: indexer.line_at(offset)? });
    }
    for &(fault, offset) in &survey.faults {
        let line = indexer.line_at(offset)?;
        warnings.push(match fault {
            Fault::Swallowed if warnings.contains(&Warning::UnclosedQuote { line }) => continue,
            Fault::Swallowed => Warning::SwallowedRows { line },
            Fault::EscapedQuote => Warning::EscapedQuote { line },
            Fault::EscapedDelimiter => Warning::EscapedDelimiter { line },
            Fault::SpacedQuote => Warning::SpacedQuote { line },
            Fault::SingleQuote => Warning::SingleQuote { line },
            Fault::UnescapedQuote => Warning::UnescapedQuote { line },
            Fault::Misaligned => Warning::Misaligned { line },
            Fault::Comment => Warning::Comment { line },
        });
    }
    let invalid = match &base.header {
        Some(record) if !base.encoding.is_valid(&record.bytes) => Some(header),
        _ => first_invalid(base)?,
    };
    if let Some(offset) = invalid {
        let (line, encoding) = (indexer.line_at(offset)?, base.dialect.encoding.name());
        warnings.push(Warning::InvalidBytes { line, encoding });
    }
    Ok((survey, warnings))
}

/// Where the first row with invalid bytes starts.
fn first_invalid(base: &Base) -> Result<Option<u64>> {
    let Some(block) = base.index.blocks.iter().find(|block| !block.is_valid) else {
        return Ok(None);
    };
    let mut buffer = Vec::new();
    let bytes = base.read(block, block.rows(), &mut buffer)?;
    let mut spans = block.rows().map(|row| block.span(row..row + 1));
    let span = spans.find(|span| !base.encoding.is_valid(&bytes[span.clone()]));
    Ok(span.map(|span| block.offset + span.start as u64))
}

struct Surveyor<'a> {
    base: &'a Base,
    /// The cells in the header, or else in the first row.
    width: usize,
    /// Other readings, each with the fault that a row has if only that one makes it whole.
    rivals: Vec<(Fault, Syntax)>,
}

impl<'a> Surveyor<'a> {
    fn new(base: &'a Base) -> Result<Self> {
        let width = match &base.header {
            Some(header) => header.ends.len(),
            None if base.rows > 0 => base.record(0)?.ends.len(),
            None => 0,
        };
        let (own, escape) = (base.dialect, Escape::Backslash);
        let spacing = if own.delimiter == b' ' { own.spacing } else { Spacing::After };
        let rivals = [
            (Fault::EscapedQuote, Dialect { escape, ..own }),
            (Fault::SpacedQuote, Dialect { spacing, ..own }),
            (Fault::SingleQuote, Dialect { quote: b'\'', ..own }),
            (Fault::EscapedDelimiter, Dialect { escape, quote: NO_QUOTE, ..own }),
        ];
        let rivals = (rivals.iter())
            .filter(|(fault, rival)| {
                *rival != own && (own.quote != NO_QUOTE || *fault == Fault::EscapedDelimiter)
            })
            .map(|(fault, rival)| (*fault, Syntax::new(rival, base.tuning.kernel)));
        Ok(Self { base, width, rivals: rivals.collect() })
    }

    fn run(&self, indexer: &Indexer<'_>, header: u64) -> Result<Survey> {
        let (base, mut top) = (self.base, Survey::default());
        if let Some(record) = &base.header {
            self.row(Fields::of(record), &record.bytes, header, &mut top);
            if base.index.widest > self.width && self.encloses_delimiter(Fields::of(record)) {
                top.note(Fault::Swallowed, header);
            }
        }
        let mut wide_blocks = 0;
        let mut is_odd = |block: &Block| {
            wide_blocks += usize::from(block.widest > self.width);
            block.signs.has_text_after_quote
                || block.signs.is_uneven
                || (block.signs.has_quoted_delimiter && b"\t|".contains(&base.dialect.delimiter))
                || (block.widest > self.width && wide_blocks <= MOST_WIDE_BLOCKS)
                || (base.is_unclosed && block.rows().end >= base.rows)
        };
        let chosen: Vec<_> = (base.index.blocks_of(0..base.rows).iter())
            .map(|block| (block, if is_odd(block) { base.rows } else { FIRST_ROWS.min(base.rows) }))
            .filter(|(block, end)| block.first < *end)
            .collect();
        let surveys = parallel::map(chosen.len(), |(): &mut (), number| {
            indexer.watch.check()?;
            self.block(chosen[number].0, chosen[number].1)
        })?;
        Ok(surveys.into_iter().fold(top, Survey::join))
    }

    /// Looks at the rows of `block` that come before the row `end`.
    fn block(&self, block: &Block, end: usize) -> Result<Survey> {
        let (mut survey, mut buffer, mut ends) = (Survey::default(), Vec::new(), Vec::new());
        let rows = block.first..block.rows().end.min(end);
        let bytes = self.base.read(block, rows.clone(), &mut buffer)?;
        for span in rows.map(|row| block.span(row..row + 1)) {
            let fields = Fields::parse(&bytes[span.clone()], &self.base.syntax, &mut ends);
            self.row(fields, &bytes[span.start..], block.offset + span.start as u64, &mut survey);
        }
        Ok(survey)
    }

    /// Looks at one row. `rest` starts with its bytes and may go on.
    fn row(&self, fields: Fields<'_>, rest: &[u8], offset: u64, survey: &mut Survey) {
        let syntax = &self.base.syntax;
        let (mut quoted, mut needs_quotes, mut is_broken, mut swallows) = (0, false, false, false);
        for field in fields.iter().filter(|field| syntax.is_quoted(field)) {
            let (core, spans_lines) = (syntax.core(field), has_line_end(field));
            if syntax.quoting(field) == Quoting::Quoted {
                let inner = &core[1..core.trim_ascii_end().len() - 1];
                needs_quotes |=
                    spans_lines || memchr::memchr2(syntax.delimiter, syntax.quote, inner).is_some();
                quoted += 1;
            } else {
                (is_broken, swallows) = (true, swallows || spans_lines);
            }
        }
        let is_wide = fields.len() > self.width;
        let mut rivals = self.rivals.iter().filter(|_| is_broken || is_wide);
        let fault = if let Some((fault, _)) = rivals.find(|rival| self.mends(rival, fields, rest)) {
            Some(*fault)
        } else if swallows
            || (fields.len() < self.width && self.encloses_delimiter(fields))
            || ((is_broken || needs_quotes) && self.hides_cells(fields, is_broken))
        {
            Some(Fault::Swallowed)
        } else if is_broken && is_wide {
            Some(Fault::UnescapedQuote)
        } else if self.width > 1 && fields.len() != self.width && is_comment(fields.record) {
            Some(Fault::Comment)
        } else {
            let is_uneven = fields.len() != self.width && !fields.record.trim_ascii().is_empty();
            (is_uneven && self.base.dialect.spacing.aligns()).then_some(Fault::Misaligned)
        };
        survey.rows += 1;
        survey.has_stray_quote |= is_broken;
        match fault {
            Some(fault) => survey.note(fault, offset),
            None => {
                survey.quoted += quoted;
                survey.needs_quotes |= needs_quotes;
            }
        }
    }

    /// Whether a faulty row, at the start of `rest`, is whole in another reading.
    fn mends(&self, (fault, rival): &(Fault, Syntax), fields: Fields<'_>, rest: &[u8]) -> bool {
        let own = &self.base.syntax;
        let sign = match fault {
            Fault::EscapedQuote => [b'\\', own.quote],
            Fault::SpacedQuote => [b' ', own.quote],
            Fault::SingleQuote => [own.delimiter, b'\''],
            _ => [b'\\', own.delimiter],
        };
        let opens_row = *fault == Fault::SingleQuote && fields.record.starts_with(b"'");
        if !opens_row && !fields.record.windows(2).any(|pair| pair == sign) {
            return false;
        }
        let mut ends = Vec::new();
        let other = Fields::parse(rival.first_record(rest), rival, &mut ends);
        other.len() == self.width
            && other.iter().all(|field| rival.quoting(field) != Quoting::Broken)
    }

    /// Whether a cell that is not properly quoted has a delimiter in it.
    fn encloses_delimiter(&self, fields: Fields<'_>) -> bool {
        let syntax = &self.base.syntax;
        let mut broken = fields.iter().filter(|field| syntax.quoting(field) == Quoting::Broken);
        broken.any(|field| syntax.core(field).contains(&syntax.delimiter))
    }

    /// Whether the quotes of a row join cells or lines that would make whole rows without them.
    fn hides_cells(&self, fields: Fields<'_>, is_broken: bool) -> bool {
        let delimiter = self.base.dialect.delimiter;
        let lines = split_line_end(fields.record).0.split(|byte| b"\r\n".contains(byte));
        let mut count = 0;
        for line in lines.filter(|line| !line.is_empty()) {
            if memchr::memchr_iter(delimiter, line).count() + 1 != self.width {
                return false;
            }
            count += 1;
        }
        // Text often holds a comma, so for that it takes more lines to rule out chance.
        let is_changed = count > 1 || fields.len() != self.width;
        self.width > 1 && is_changed && (is_broken || delimiter == b'\t' || count > 2)
    }
}

fn has_line_end(bytes: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', bytes).is_some()
}
