//! OpenDocument workbooks. All sheets are in one document, which is read once from end to end.

use std::collections::HashMap;

use super::super::job::{encrypted, too_large};
use super::super::rows::{Cells, too_wide};
use super::super::{Conversion, Sheet, SheetSize, text};
use super::package::Package;
use super::style::{Style, Styles};
use super::xml::{self, Node, Tag};
use super::{Losses, MOST_ENTRIES, choose, find, push_bounded};
use crate::table::support::{MAX_COLUMNS, MAX_IMPORTED_ROW_BYTES, Result};

pub fn read(package: &mut Package<'_>, out: &mut Conversion<'_>) -> Result<Losses> {
    package.walk("META-INF/manifest.xml", |node| match node {
        Node::Open("encryption-data", _) => Err(encrypted()),
        _ => Ok(()),
    })?;
    let mut named = NamedStyles::default();
    package.walk("styles.xml", |node| {
        named.visit(&node);
        Ok(())
    })?;
    let mut reader = Reader { named, ..Reader::default() };
    let mut part = package.part("content.xml")?;
    part.reports = true;
    xml::walk_all(part, |node| reader.visit(node, out))?;
    match reader.chosen {
        Some(index) => out.import.sheet = index,
        None => {
            // Every sheet is hidden, or this fails.
            let index = choose(out)?;
            out.import.choice = super::SheetChoice::of(&out.import.sheets, index);
            out.import.sheets.clear();
            return read(package, out);
        }
    }
    Ok(reader.losses)
}

/// Of the styles, those that pad numbers or hide sheets.
#[derive(Default)]
struct NamedStyles {
    /// The style whose definition is open, and whether it is a number format.
    open: (String, bool),
    formats: HashMap<String, Style>,
    /// For each style, its number format, or else its parent.
    links: HashMap<String, String>,
    hidden: Vec<String>,
}

impl NamedStyles {
    fn visit(&mut self, node: &Node<'_>) {
        if self.formats.len() + self.links.len() + self.hidden.len() > MOST_ENTRIES {
            return;
        }
        match node {
            Node::Open("number-style", tag) => self.open = (tag.text("name"), true),
            Node::Close("number-style") => self.open.1 = false,
            Node::Open("number", tag) if self.open.1 && tag.get("grouping") != Some("true") => {
                let style = Style::padded(tag.number("min-integer-digits").unwrap_or(0));
                self.formats.insert(self.open.0.clone(), style);
            }
            Node::Open("style", tag) => {
                self.open = (tag.text("name"), false);
                let link = tag.get("data-style-name").or(tag.get("parent-style-name"));
                self.links.extend(link.map(|link| (self.open.0.clone(), link.to_owned())));
            }
            Node::Open("table-properties", tag) if tag.get("display") == Some("false") => {
                self.hidden.push(self.open.0.clone());
            }
            _ => {}
        }
    }

    fn style(&self, name: &str) -> Style {
        let chain = std::iter::successors(self.links.get(name), |name| self.links.get(*name));
        chain.take(16).find_map(|name| self.formats.get(name)).copied().unwrap_or_default()
    }
}

/// The cell that is open.
#[derive(Default)]
struct Cell {
    repeats: usize,
    /// Whether its value is the text inside it, and how many paragraphs that has had.
    paragraphs: Option<usize>,
    in_paragraph: bool,
    has_formula: bool,
}

#[derive(Default)]
struct Reader {
    named: NamedStyles,
    styles: Styles,
    losses: Losses,
    chosen: Option<usize>,
    /// Whether the sheet that is open is the chosen one.
    is_wanted: bool,
    /// Where each run of columns ends, and its style.
    columns: Vec<(usize, Style)>,
    row: usize,
    row_repeats: usize,
    row_style: Option<Style>,
    column: usize,
    /// The rows and columns of the open sheet, up to its last value.
    size: (usize, usize),
    cell: Option<Cell>,
    /// How deep inside a comment or a drawing this is.
    skipped: usize,
    value: String,
    cells: Cells,
    line: Vec<u8>,
}

impl Reader {
    fn visit(&mut self, node: Node<'_>, out: &mut Conversion<'_>) -> Result<()> {
        let repeats = |tag: Tag<'_>, name| tag.number(name).unwrap_or(1).clamp(1, 1 << 30);
        let sheets = &mut out.import.sheets;
        match node {
            Node::Open(..) if self.skipped > 0 => self.skipped += 1,
            Node::Close(_) if self.skipped > 0 => self.skipped -= 1,
            Node::Text(_) if self.skipped > 0 => {}
            Node::Close("table-cell" | "covered-table-cell") => self.close_cell()?,
            _ if self.cell.is_some() => self.inside_cell(node)?,
            Node::Open("shapes" | "dde-links" | "tracked-changes", _) => self.skipped = 1,
            Node::Open("table", tag) => {
                let is_hidden = self.named.hidden.contains(&tag.text("style-name"));
                let size = SheetSize::Cells(0, 0);
                push_bounded(sheets, Sheet { name: tag.text("name"), is_hidden, size })?;
                self.is_wanted = self.chosen.is_none() && find(sheets, out.import.choice).is_some();
                if self.is_wanted {
                    (self.chosen, out.import.sheet) = (Some(sheets.len() - 1), sheets.len() - 1);
                }
                (self.row, self.size, self.columns) = (0, (0, 0), Vec::new());
            }
            Node::Close("table") => {
                let size = SheetSize::Cells(self.size.0, self.size.1);
                sheets.last_mut().into_iter().for_each(|sheet| sheet.size = size);
                self.is_wanted = false;
            }
            Node::Open("table-column", tag) => {
                let start = self.columns.last().map_or(0, |(end, _)| *end);
                let style = self.named.style(tag.get("default-cell-style-name").unwrap_or(""));
                let end = start.saturating_add(repeats(tag, "number-columns-repeated"));
                push_bounded(&mut self.columns, (end, style))?;
            }
            Node::Open("table-row", tag) => {
                (self.column, self.row_repeats) = (0, repeats(tag, "number-rows-repeated"));
                self.row_style = tag.get("default-cell-style-name").map(|it| self.named.style(it));
            }
            Node::Close("table-row") => {
                let fields = self.cells.take(&mut self.line);
                let rows = self.row..self.row.saturating_add(self.row_repeats);
                self.row = rows.end;
                for row in rows.take_while(|_| fields > 0) {
                    out.rows.place(row, &self.line, fields)?;
                }
            }
            Node::Open(name @ ("table-cell" | "covered-table-cell"), tag) => {
                let repeats = repeats(tag, "number-columns-repeated");
                self.value.clear();
                self.cell = Some(match name {
                    "table-cell" => Cell { repeats, ..self.open_cell(tag) },
                    _ => Cell { repeats, ..Cell::default() },
                });
            }
            _ => self.named.visit(&node),
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: Tag<'_>) -> Cell {
        let mut cell = Cell { has_formula: tag.get("formula").is_some(), ..Cell::default() };
        let (mut ignored, out) = (Losses::default(), &mut self.value);
        let losses = if self.is_wanted { &mut self.losses } else { &mut ignored };
        let spans = |name| tag.number(name).is_some_and(|count| count > 1);
        losses.merges +=
            usize::from(spans("number-columns-spanned") || spans("number-rows-spanned"));
        let value = |name| tag.get(name).filter(|value| !value.is_empty());
        // An error has the value 0, and its name only as text.
        let is_error = tag.get("calcext:value-type") == Some("error");
        match tag.get("value-type").filter(|_| !is_error) {
            Some("float" | "percentage" | "currency") if let Some(number) = value("value") => {
                let at = self.columns.partition_point(|(end, _)| *end <= self.column);
                let own = tag.get("style-name").map(|name| self.named.style(name));
                let style = own.or(self.row_style).or(self.columns.get(at).map(|it| it.1));
                self.styles.stored(out, number, style.unwrap_or_default(), losses);
            }
            Some("date") if let Some(date) = value("date-value") => out.push_str(date),
            Some("time") if let Some(nanos) = value("time-value").and_then(duration) => {
                text::time(out, nanos);
            }
            Some("boolean") if let Some(truth) = value("boolean-value") => out.push_str(truth),
            Some("string") if value("string-value").is_some() => *out = tag.text("string-value"),
            _ => cell.paragraphs = Some(0),
        }
        let lacks_result = tag.get("value-type").is_none() && !is_error;
        cell.has_formula &= self.is_wanted;
        losses.formulas += usize::from(cell.has_formula);
        cell.has_formula &= lacks_result;
        cell
    }

    fn inside_cell(&mut self, node: Node<'_>) -> Result<()> {
        let Some(Cell { paragraphs, in_paragraph, .. }) = &mut self.cell else { return Ok(()) };
        match (node, paragraphs) {
            (Node::Open("p" | "h", _), Some(count)) => {
                self.value.extend((*count > 0).then_some('\n'));
                (*count, *in_paragraph) = (*count + 1, true);
            }
            (Node::Close("p" | "h"), _) => *in_paragraph = false,
            (Node::Open(name, _), _)
                if !*in_paragraph || matches!(name, "annotation" | "frame") =>
            {
                self.skipped = 1;
            }
            (Node::Open("s", tag), _) => {
                let count = tag.number("c").unwrap_or(1).min(MAX_IMPORTED_ROW_BYTES + 1);
                self.value.extend(std::iter::repeat_n(' ', count));
            }
            (Node::Open("tab", _), _) => self.value.push('\t'),
            (Node::Open("line-break", _), _) => self.value.push('\n'),
            (Node::Text(text), _) if *in_paragraph => self.value.push_str(text),
            _ => {}
        }
        match self.value.len() > MAX_IMPORTED_ROW_BYTES {
            true => Err(too_large("one of its cells", MAX_IMPORTED_ROW_BYTES)),
            false => Ok(()),
        }
    }

    fn close_cell(&mut self) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let columns = self.column..self.column.saturating_add(cell.repeats);
        self.column = columns.end;
        if self.value.is_empty() {
            self.losses.without_result += usize::from(cell.has_formula);
            return Ok(());
        }
        self.size = (self.row.saturating_add(self.row_repeats), self.size.1.max(columns.end));
        if self.is_wanted && columns.end > MAX_COLUMNS {
            return Err(too_wide());
        }
        columns.take_while(|_| self.is_wanted).try_for_each(|column| {
            self.cells.text.push_str(&self.value);
            self.cells.put(column)
        })
    }
}

/// The nanoseconds in a duration such as `PT13H05M00S`, to the millisecond.
fn duration(text: &str) -> Option<i128> {
    let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (days, time) = unsigned.strip_prefix('P')?.split_once('T')?;
    let mut seconds = 0.0;
    for (mut rest, units) in
        [(days, &[('D', 86_400.0)][..]), (time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])]
    {
        for (unit, length) in units {
            if let Some((count, after)) = rest.split_once(*unit) {
                (seconds, rest) = (seconds + count.parse::<f64>().ok()? * length, after);
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some(sign * i128::from((seconds * 1000.0).round() as i64) * 1_000_000)
}
