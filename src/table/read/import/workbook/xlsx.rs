//! Excel's XML workbooks. One thread unpacks a sheet while all others parse pieces of it.

use std::io::Read;

use super::super::job::{damaged, relay};
use super::super::rows::{Cells, Lines, Merge};
use super::super::{Conversion, Sheet, SheetSize};
use super::package::{Package, part_of_kind, worksheet};
use super::strings::{Strings, StringsBuilder};
use super::style::{Style, Styles};
use super::xml::{self, Node, Pieces, Tag};
use super::{Losses, choose, merge, push_bounded};
use crate::table::support::{Error, Result};

/// The tags that a sheet may have very many of, and that are never inside a row.
const SHEET_CUTS: &[&str] =
    &["row", "mergeCell", "hyperlink", "conditionalFormatting", "dataValidation"];

pub fn read(package: &mut Package<'_>, workbook: &str, out: &mut Conversion<'_>) -> Result<Losses> {
    let links = package.relationships(workbook)?;
    let (mut styles, mut listed) = (Styles::default(), Vec::new());
    package.walk(workbook, |node| match node {
        Node::Open("workbookPr", tag) => {
            styles.is_1904 |= matches!(tag.get("date1904"), Some("1" | "true"));
            Ok(())
        }
        Node::Open("sheet", tag) => {
            let Some(part) = worksheet(&links, &tag.text("id")) else { return Ok(()) };
            let (mut name, state) = (String::new(), tag.get("state"));
            unescape(&mut name, &tag.text("name"));
            push_bounded(&mut listed, (name, state.is_some_and(|it| it != "visible"), part))
        }
        _ => Ok(()),
    })?;
    for (name, is_hidden, part) in &listed {
        let size = size(package, part).unwrap_or(SheetSize::Bytes(0));
        package.job.watch.check()?;
        out.import.sheets.push(Sheet { name: name.clone(), is_hidden: *is_hidden, size });
    }
    let part = listed[choose(out)?].2;
    read_styles(package, &part_of_kind(&links, "styles", "xl/styles.xml"), &mut styles)?;
    let strings = part_of_kind(&links, "sharedStrings", "xl/sharedStrings.xml");
    let strings = read_strings(package, &strings)?;

    let mut part = package.part(part)?;
    part.reports = true;
    let (mut pieces, mut losses) = (Pieces::new(part, SHEET_CUTS), Losses::default());
    let mut has_ended = false;
    relay(
        || pieces.next(),
        |piece| Parser::new(&styles, &strings).parse(&piece),
        |parsed| {
            losses.add(&parsed.losses);
            has_ended |= parsed.has_ended;
            let mut merges = parsed.merges.into_iter();
            merges.try_for_each(|merge| push_bounded(&mut out.rows.merges, merge))?;
            out.rows.append(&parsed.lines)
        },
    )?;
    match (has_ended, strings.is_partial) {
        (false, _) => Err(xml::unfinished()),
        (_, true) => Err(Error::Cancelled),
        _ => Ok(losses),
    }
}

/// The size that a sheet claims at its start.
fn size(package: &mut Package<'_>, part: &str) -> Result<SheetSize> {
    let (part, mut head) = (package.part(part)?, Vec::new());
    let (len, mut corner) = (part.len, None);
    part.take(4096).read_to_end(&mut head)?;
    head.truncate(memchr::memrchr(b'<', &head).unwrap_or(0));
    let mut has_cells = false;
    xml::walk(&head, |node| {
        match node {
            Node::Open("dimension", tag) => corner = tag.get("ref").and_then(range),
            Node::Open("c", _) => has_cells = true,
            _ => {}
        }
        Ok(())
    })?;
    Ok(match corner.map(|(_, last)| last) {
        _ if !has_cells && len <= 4096 => SheetSize::Cells(0, 0),
        // Programs that do not know the size write `A1`.
        None | Some((0, 0)) => SheetSize::Bytes(len),
        Some((row, column)) => SheetSize::Cells(row + 1, column + 1),
    })
}

/// The column of a reference such as `B7`, from 0, and what follows its letters.
#[inline]
fn column_of(reference: &str) -> Option<(usize, &str)> {
    let count = reference.bytes().take_while(u8::is_ascii_alphabetic).count();
    let letters = reference.as_bytes().get(..count).filter(|_| count <= 4)?;
    let number = letters.iter().fold(0, |sum, letter| sum * 26 + usize::from(letter & 0x1f));
    Some((number.checked_sub(1)?, &reference[count..]))
}

/// The first and the last row and column of `A1:C3` or `A1`.
fn range(text: &str) -> Option<((usize, usize), (usize, usize))> {
    let place = |text| {
        let (column, row) = column_of(text)?;
        Some((row.parse::<u32>().ok()?.checked_sub(1)? as usize, column))
    };
    let (first, last) = text.split_once(':').unwrap_or((text, text));
    place(first).zip(place(last))
}

fn read_styles(package: &mut Package<'_>, part: &str, styles: &mut Styles) -> Result<()> {
    let (mut in_formats, mut in_cells) = (false, false);
    package.walk(part, |node| {
        let id = |tag: Tag<'_>| tag.number("numFmtId").and_then(|id| u16::try_from(id).ok());
        match node {
            Node::Open("numFmts", _) => in_formats = true,
            Node::Open("cellXfs", _) => in_cells = true,
            Node::Close("numFmts" | "cellXfs") => (in_formats, in_cells) = (false, false),
            Node::Open("numFmt", tag) if in_formats => {
                let style = Style::of_code(&tag.text("formatCode"));
                styles.defined.extend(id(tag).map(|id| (id, style)));
            }
            Node::Open("xf", tag) if in_cells => {
                push_bounded(&mut styles.formats, id(tag).unwrap_or(0))?;
            }
            _ => {}
        }
        Ok(())
    })?;
    styles.resolve();
    Ok(())
}

/// Collects the text of a value or of a string's runs, without its phonetic reading.
#[derive(Default)]
struct Runs {
    text: String,
    is_open: bool,
    is_phonetic: bool,
}

impl Runs {
    #[inline]
    fn visit(&mut self, node: &Node<'_>) {
        match node {
            Node::Open("v" | "t", _) => self.is_open = !self.is_phonetic,
            Node::Text(text) if self.is_open => self.text.push_str(text),
            Node::Close("v" | "t") => self.is_open = false,
            // An inline string stands in for a value before it.
            Node::Open("is", _) => self.text.clear(),
            Node::Open("rPh", _) => self.is_phonetic = true,
            Node::Close("rPh") => self.is_phonetic = false,
            _ => {}
        }
    }
}

fn read_strings(package: &mut Package<'_>, part: &str) -> Result<Strings> {
    let (job, mut strings) = (package.job, StringsBuilder::new(package.job));
    if !package.has(part) {
        return strings.finish();
    }
    let mut pieces = Pieces::new(package.part(part)?, &["si"]);
    let parse = |piece: Vec<u8>| {
        let (mut runs, mut texts, mut ends) = (Runs::default(), String::new(), vec![0]);
        xml::walk(&piece, |node| {
            if let Node::Close("si") = node {
                unescape(&mut texts, &runs.text);
                ends.push(texts.len());
                runs.text.clear();
            }
            runs.visit(&node);
            Ok(())
        })?;
        Ok((texts, ends))
    };
    let result = relay(
        || pieces.next(),
        parse,
        |(texts, ends)| {
            ends.windows(2).try_for_each(|span| strings.push(&texts[span[0]..span[1]]))?;
            if strings.has_enough() { Err(Error::Cancelled) } else { Ok(()) }
        },
    );
    if strings.has_enough() { job.watch.check() } else { result }?;
    strings.finish()
}

/// Appends `text`, in which `_x000D_` and the like stand for UTF-16 units.
#[inline]
fn unescape(out: &mut String, mut text: &str) {
    let unit = |text: &str| {
        let digits = text.strip_prefix("_x")?.get(..5)?.strip_suffix('_')?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    while let Some(at) = text.bytes().position(|byte| byte == b'_') {
        out.push_str(&text[..at]);
        text = &text[at..];
        let units = unit(text).into_iter().chain(text.get(7..).and_then(unit));
        match unit(text).and_then(|_| char::decode_utf16(units).next()?.ok()) {
            Some(character) => {
                out.push(character);
                text = &text[7 * character.len_utf16()..];
            }
            None => {
                out.push('_');
                text = &text[1..];
            }
        }
    }
    out.push_str(text);
}

/// What a piece of a sheet holds.
#[derive(Default)]
struct Parsed {
    lines: Lines,
    merges: Vec<Merge>,
    losses: Losses,
    has_ended: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Number,
    Shared,
    Truth,
    Date,
    Text,
}

#[derive(Default)]
struct Cell {
    column: usize,
    kind: Kind,
    style: Style,
    has_formula: bool,
}

struct Parser<'a> {
    styles: &'a Styles,
    strings: &'a Strings,
    parsed: Parsed,
    cells: Cells,
    runs: Runs,
    scratch: Vec<u8>,
}

impl<'a> Parser<'a> {
    fn new(styles: &'a Styles, strings: &'a Strings) -> Self {
        let (parsed, cells, runs, scratch) = Default::default();
        Self { styles, strings, parsed, cells, runs, scratch }
    }

    fn parse(mut self, piece: &[u8]) -> Result<Parsed> {
        let (mut row, mut next, mut cell) = (None, 0, None::<Cell>);
        xml::walk(piece, |node| {
            match (&node, &mut cell) {
                (Node::Close("c"), Some(open)) => {
                    next = open.column + 1;
                    self.close(open)?;
                    cell = None;
                }
                (Node::Open("f", _), Some(cell)) => cell.has_formula = true,
                (_, Some(_)) => self.runs.visit(&node),
                (Node::Open("c", tag), _) => {
                    let place = || tag.get("r").and_then(range).map(|((row, _), _)| row);
                    row = row.or_else(place);
                    cell = Some(self.open(*tag, next));
                }
                (Node::Open("row", tag), _) => {
                    (row, next) = (tag.number("r").and_then(|number| number.checked_sub(1)), 0);
                }
                (Node::Close("row"), _) => self.parsed.lines.push(row, &mut self.cells)?,
                (Node::Open("mergeCell", tag), _) => {
                    if let Some((first, last)) = tag.get("ref").and_then(range) {
                        merge(&mut self.parsed.merges, first, last)?;
                    }
                }
                (Node::Close("worksheet"), _) => self.parsed.has_ended = true,
                _ => {}
            }
            Ok(())
        })?;
        if cell.is_some() { Err(xml::unfinished()) } else { Ok(self.parsed) }
    }

    #[inline]
    fn open(&mut self, tag: Tag<'_>, column: usize) -> Cell {
        let mut cell = Cell { column, style: self.styles.get(0), ..Cell::default() };
        self.runs.text.clear();
        for attribute in tag.attributes() {
            match attribute {
                ("r", place) => cell.column = column_of(place).map_or(column, |(own, _)| own),
                ("s", index) => cell.style = self.styles.get(index.parse().unwrap_or(0)),
                ("t", "n") => {}
                ("t", "s") => cell.kind = Kind::Shared,
                ("t", "b") => cell.kind = Kind::Truth,
                ("t", "d") => cell.kind = Kind::Date,
                ("t", _) => cell.kind = Kind::Text,
                _ => {}
            }
        }
        cell
    }

    #[inline]
    fn close(&mut self, cell: &Cell) -> Result<()> {
        let (value, out) = (self.runs.text.as_str(), &mut self.cells.text);
        let losses = &mut self.parsed.losses;
        losses.formulas += usize::from(cell.has_formula);
        match cell.kind {
            Kind::Text => unescape(out, value),
            _ if value.is_empty() => losses.without_result += usize::from(cell.has_formula),
            Kind::Number => self.styles.stored(out, value, cell.style, losses),
            Kind::Shared => {
                let index = value.trim().parse().map_err(|_| damaged("a text has no number"))?;
                self.strings.append(index, &mut self.scratch, out)?;
            }
            Kind::Truth => {
                out.push_str(if matches!(value.trim(), "0" | "false") { "false" } else { "true" });
            }
            Kind::Date => {
                let day = value.strip_suffix("T00:00:00").filter(|_| cell.style == Style::Date);
                out.push_str(day.unwrap_or(value));
            }
        }
        self.cells.put(cell.column)
    }
}
