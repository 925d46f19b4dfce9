//! Finding where the rows end: blank lines and comments after them stay there through any edit.

use super::index::{Index, Indexer};
use super::split_line_end;
use crate::table::support::Result;

/// More comment lines than this are the table's rows.
const MOST_COMMENTS: usize = 1000;

/// Whether a line starts as comments do, or is the fence of a Markdown code block.
pub(super) fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#") || line.starts_with(b"//") || line.starts_with(b"```")
}

/// Whether a line starts as a note that some programs and publishers put under a table.
fn is_note(line: &[u8]) -> bool {
    let is_count =
        line.starts_with(b"(") && (line.ends_with(b" rows)") || line.ends_with(b" row)"));
    let starts = ["% ", "-- ", "; ", "/*", "Source:", "Sources:", "Note:", "Notes:"];
    is_count || starts.iter().any(|start| line.starts_with(start.as_bytes()))
}

/// Where the rows end, and what follows them.
pub(in crate::table) struct Footer {
    /// The number of rows before it.
    pub rows: usize,
    pub offset: u64,
    pub comments: usize,
}

/// Finds the footer, and leaves it out of the index's width. The rows start at `start`, under a
/// header of `header_width` cells. If they are `known` to be so many, those are not judged.
pub(super) fn find(
    index: &mut Index,
    indexer: &Indexer<'_>,
    start: u64,
    header_width: Option<usize>,
    known: Option<usize>,
) -> Result<Footer> {
    let (syntax, mut buffer, mut ends) = (&indexer.syntax, Vec::new(), Vec::new());
    let mut first = Vec::new();
    if let Some(block) = index.blocks.first() {
        let bytes = indexer.source.read(start..start + block.start_of(1) as u64, &mut buffer)?;
        first.extend_from_slice(split_line_end(bytes).0);
    }
    syntax.split(&first, &mut ends);
    let width = header_width.unwrap_or(ends.len());
    // Colours, tags and issue numbers start with `#` too, but then the first row does.
    let has_comments =
        known.is_some() || !(is_comment(&first) || is_note(&first)) || ends.len() < width;
    let mut is_remark = |line: &[u8]| {
        syntax.split(line, &mut ends);
        let is_worded = line.starts_with(b"# ") || line.starts_with(b"// ") || line == b"#";
        let (text, rest) = line.split_at(ends[0] as usize);
        // A spreadsheet fills a comment up with delimiters.
        let is_alone = rest.iter().all(|byte| *byte == syntax.delimiter)
            && (rest.is_empty() || (is_comment(text) && text.contains(&b' ')));
        let is_label = line.starts_with(b"# of ") && ends.len() == width;
        known.is_some() || (width > 1 && is_alone) || (is_worded && !is_label)
    };

    // In one column a blank line is an empty cell, unless it sets a comment apart.
    let keeps_blanks = known.is_none() && index.widest.max(width) <= 1;
    let end = index.blocks.last().map_or(start, |block| block.end());
    let mut footer = Footer { rows: index.rows, offset: end, comments: 0 };
    let mut without_comments = None;
    'blocks: for block in index.blocks.iter().rev() {
        indexer.watch.check()?;
        let bytes = indexer.source.read(block.offset..block.end(), &mut buffer)?;
        for row in block.rows().rev() {
            let line = split_line_end(&bytes[block.span(row..row + 1)]).0;
            // DOS programs end a file with Ctrl+Z.
            let is_blank = line.is_empty() || line == b"\x1a";
            if row < known.unwrap_or(0) {
                break 'blocks;
            } else if has_comments && (is_comment(line) || is_note(line)) && is_remark(line) {
                without_comments.get_or_insert((footer.rows, footer.offset));
                footer.comments += 1;
            } else if !is_blank {
                break 'blocks;
            } else if keeps_blanks && line.is_empty() && footer.comments == 0 {
                continue;
            }
            (footer.rows, footer.offset) = (row, block.offset + block.start_of(row) as u64);
        }
    }
    match without_comments {
        Some((rows, offset)) if footer.comments > MOST_COMMENTS => {
            return Ok(Footer { rows, offset, comments: 0 });
        }
        Some(_) => narrow(index, indexer, footer.rows)?,
        None => {}
    }
    Ok(footer)
}

/// Works out the index's width again from its first `rows` rows.
fn narrow(index: &mut Index, indexer: &Indexer<'_>, rows: usize) -> Result<()> {
    let (mut buffer, mut ends) = (Vec::new(), Vec::new());
    for block in index.blocks.iter_mut().filter(|block| block.rows().end > rows) {
        let bytes = indexer.source.read(block.offset..block.end(), &mut buffer)?;
        let width = |row| {
            indexer.syntax.split(split_line_end(&bytes[block.span(row..row + 1)]).0, &mut ends);
            ends.len()
        };
        block.widest = (block.first..rows).map(width).max().unwrap_or(0);
    }
    index.widest = index.blocks.iter().map(|block| block.widest).max().unwrap_or(0);
    Ok(())
}
