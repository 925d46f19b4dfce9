//! Cells to and from the tab-separated text that spreadsheets put on the clipboard.

/// Writes rows of cells as text that [`parse`] and spreadsheets read back as the same cells.
///
/// There is no final line end, so that one copied cell pastes into a text field as it is.
pub fn format<R, C>(rows: impl IntoIterator<Item = R>) -> String
where
    R: IntoIterator<Item = C>,
    C: AsRef<str>,
{
    let mut text = String::new();
    for (index, row) in rows.into_iter().enumerate() {
        if index > 0 {
            text.push('\n');
        }
        for (index, cell) in row.into_iter().enumerate() {
            if index > 0 {
                text.push('\t');
            }
            push_cell(&mut text, cell.as_ref());
        }
    }
    // An empty last row needs its own line end, or it would be taken for that of the row before.
    if text.ends_with('\n') {
        text.push('\n');
    }
    text
}

fn push_cell(text: &mut String, cell: &str) {
    if cell.starts_with('"') || cell.contains(['\t', '\n', '\r']) {
        text.push('"');
        text.push_str(&cell.replace('"', "\"\""));
        text.push('"');
    } else {
        text.push_str(cell);
    }
}

/// Reads pasted text as rows of cells. There is always at least one cell; rows may differ in length.
///
/// A final line end adds no row. Quotes count only when they enclose a whole cell.
pub fn parse(text: &str) -> Vec<Vec<String>> {
    let (mut rows, mut row, mut rest) = (Vec::new(), Vec::new(), text);
    loop {
        let (cell, after) = quoted_cell(rest).unwrap_or_else(|| {
            let (cell, after) = rest.split_at(rest.find(['\t', '\n', '\r']).unwrap_or(rest.len()));
            (cell.to_owned(), after)
        });
        row.push(cell);
        if let Some(next) = after.strip_prefix('\t') {
            rest = next;
            continue;
        }
        rows.push(std::mem::take(&mut row));
        rest = after.strip_prefix("\r\n").or_else(|| after.get(1..)).unwrap_or("");
        if rest.is_empty() {
            return rows;
        }
    }
}

/// The value of a well-formed quoted cell at the start of `text`, and what follows it.
fn quoted_cell(text: &str) -> Option<(String, &str)> {
    let inner = text.strip_prefix('"')?;
    let mut end = inner.find('"')?;
    while inner[end + 1..].starts_with('"') {
        end += 2 + inner[end + 2..].find('"')?;
    }
    let after = &inner[end + 1..];
    (after.is_empty() || after.starts_with(['\t', '\n', '\r']))
        .then(|| (inner[..end].replace("\"\"", "\""), after))
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn a_quoted_cell_may_hold_line_ends_and_a_final_line_end_adds_no_row() {
        assert_eq!(parse("\"p\nq\"\tr\r\n"), [["p\nq", "r"]]);
        assert_eq!(parse("8\r9\n\n"), [["8"], ["9"], [""]]);
        assert_eq!(parse(""), [[""]]);
    }

    #[test]
    fn stray_quotes_are_text() {
        assert_eq!(
            parse("\"open\t5\" nail\n\"a\" b\tc"),
            [["\"open", "5\" nail"], ["\"a\" b", "c"]]
        );
    }

    #[test]
    fn a_plain_cell_is_copied_as_it_is() {
        assert_eq!(format([["5\" nail, bent"]]), "5\" nail, bent");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_cells_come_back(rows in vec(vec("[a\"\t\n\r é]{0,4}", 1..4), 1..4)) {
            prop_assert_eq!(parse(&format(&rows)), rows);
        }
    }
}
