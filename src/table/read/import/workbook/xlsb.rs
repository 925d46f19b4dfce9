//! Excel's binary workbooks: the parts of an xlsx, as records in place of XML.

use std::io::{BufRead, BufReader, Read};

use super::super::job::{damaged, too_large};
use super::super::rows::Cells;
use super::super::{Conversion, Sheet, SheetSize};
use super::package::{Package, Part, part_of_kind, worksheet};
use super::strings::{Strings, StringsBuilder};
use super::style::{Style, Styles, packed_number};
use super::{Losses, choose, merge, push_bounded};
use crate::table::support::{Error, MAX_IMPORTED_ROW_BYTES, Result};

const ROW: u32 = 0x00;
const SHARED_TEXT: u32 = 0x13;
const FORMAT: u32 = 0x2c;
const STYLE: u32 = 0x2f;
const RICH_TEXT_CELL: u32 = 0x3e;
const BEGIN_CELLS: u32 = 0x91;
const END_CELLS: u32 = 0x92;
const DIMENSIONS: u32 = 0x94;
const PROPERTIES: u32 = 0x99;
const SHEET: u32 = 0x9c;
const MERGE: u32 = 0xb0;
const BEGIN_CELL_STYLES: u32 = 0x269;
const END_CELL_STYLES: u32 = 0x26a;

/// The rest of a record, which is read from the front.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or_else(|| damaged("a record is too short"))
    }

    /// A little-endian number of so many bytes.
    pub fn number(&mut self, len: usize) -> Result<u64> {
        Ok(self.take(len)?.iter().rev().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
    }

    pub fn index(&mut self, len: usize) -> Result<usize> {
        self.number(len).map(|number| number as usize)
    }

    /// Appends text of so many UTF-16 `units`.
    pub fn wide(&mut self, units: usize, out: &mut String) -> Result<()> {
        let pairs = self.take(units.saturating_mul(2))?.as_chunks().0.iter();
        let characters = char::decode_utf16(pairs.map(|pair| u16::from_le_bytes(*pair)));
        out.extend(characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)));
        Ok(())
    }

    fn text(&mut self, out: &mut String) -> Result<()> {
        match self.number(4)? {
            0xffff_ffff => Ok(()),
            units => self.wide(units as usize, out),
        }
    }

    fn string(&mut self) -> Result<String> {
        let mut text = String::new();
        self.text(&mut text).map(|()| text)
    }
}

/// Visits each record with its kind, for as long as `visit` says to go on.
fn records(part: Part<'_>, mut visit: impl FnMut(u32, Fields<'_>) -> Result<bool>) -> Result<()> {
    let (mut input, mut record) = (BufReader::with_capacity(64 << 10, part), Vec::new());
    while !input.fill_buf()?.is_empty() {
        let mut head = [0; 2];
        for number in &mut head {
            for shift in [0, 7, 14, 21] {
                let mut byte = [0];
                input.read_exact(&mut byte)?;
                *number |= u32::from(byte[0] & 0x7f) << shift;
                if byte[0] < 0x80 {
                    break;
                }
            }
        }
        if head[1] as usize > MAX_IMPORTED_ROW_BYTES {
            return Err(too_large("one of its records", MAX_IMPORTED_ROW_BYTES));
        }
        record.resize(head[1] as usize, 0);
        input.read_exact(&mut record)?;
        if !visit(head[0], Fields(&record))? {
            break;
        }
    }
    Ok(())
}

pub fn read(package: &mut Package<'_>, workbook: &str, out: &mut Conversion<'_>) -> Result<Losses> {
    let links = package.relationships(workbook)?;
    let (mut styles, mut listed) = (Styles::default(), Vec::new());
    records(package.part(workbook)?, |kind, mut fields| {
        if kind == PROPERTIES {
            styles.is_1904 = fields.number(1)? & 1 == 1;
        } else if kind == SHEET {
            let (state, _) = (fields.number(4)?, fields.take(4)?);
            if let Some(part) = worksheet(&links, &fields.string()?) {
                push_bounded(&mut listed, (fields.string()?, state != 0, part))?;
            }
        }
        Ok(true)
    })?;
    for (name, is_hidden, part) in &listed {
        let part = package.part(part)?;
        let mut size = SheetSize::Bytes(part.len);
        records(part, |kind, mut fields| {
            if kind == DIMENSIONS {
                let (_, last) = corners(&mut fields)?;
                size = SheetSize::Cells(last.0 + 1, last.1 + 1);
            }
            Ok(kind != DIMENSIONS && kind != BEGIN_CELLS)
        })?;
        out.import.sheets.push(Sheet { name: name.clone(), is_hidden: *is_hidden, size });
    }
    let part = listed[choose(out)?].2;
    read_styles(package, &part_of_kind(&links, "styles", "xl/styles.bin"), &mut styles)?;
    let strings = part_of_kind(&links, "sharedStrings", "xl/sharedStrings.bin");
    let strings = read_strings(package, &strings)?;
    let mut part = package.part(part)?;
    part.reports = true;
    let losses = read_sheet(part, &styles, &strings, out)?;
    if strings.is_partial { Err(Error::Cancelled) } else { Ok(losses) }
}

/// The first and the last row and column of a range.
fn corners(fields: &mut Fields<'_>) -> Result<((usize, usize), (usize, usize))> {
    let (top, bottom) = (fields.index(4)?, fields.index(4)?);
    Ok(((top, fields.index(4)?), (bottom, fields.index(4)?)))
}

fn read_styles(package: &mut Package<'_>, part: &str, styles: &mut Styles) -> Result<()> {
    let mut in_cells = false;
    if package.has(part) {
        records(package.part(part)?, |kind, mut fields| {
            match kind {
                FORMAT => {
                    let id = fields.number(2)? as u16;
                    styles.defined.insert(id, Style::of_code(&fields.string()?));
                }
                BEGIN_CELL_STYLES => in_cells = true,
                STYLE if in_cells => {
                    push_bounded(&mut styles.formats, (fields.number(4)? >> 16) as u16)?;
                }
                _ => {}
            }
            Ok(kind != END_CELL_STYLES)
        })?;
    }
    styles.resolve();
    Ok(())
}

fn read_strings(package: &mut Package<'_>, part: &str) -> Result<Strings> {
    let (mut strings, mut text) = (StringsBuilder::new(package.job), String::new());
    if package.has(part) {
        records(package.part(part)?, |kind, mut fields| {
            if kind == SHARED_TEXT {
                text.clear();
                fields.take(1).and_then(|_| fields.text(&mut text))?;
                strings.push(&text)?;
            }
            Ok(!strings.has_enough())
        })?;
    }
    strings.finish()
}

fn read_sheet(
    part: Part<'_>,
    styles: &Styles,
    strings: &Strings,
    out: &mut Conversion<'_>,
) -> Result<Losses> {
    let (mut losses, mut cells) = (Losses::default(), Cells::default());
    let (mut line, mut scratch) = (Vec::new(), Vec::new());
    let (mut row, mut next, mut in_cells, mut has_ended) = (0, 0, false, false);
    records(part, |kind, mut fields| {
        match kind {
            BEGIN_CELLS => in_cells = true,
            ROW | END_CELLS if in_cells => {
                let count = cells.take(&mut line);
                out.rows.place(row, &line, count)?;
                (in_cells, has_ended) = (kind == ROW, kind == END_CELLS);
                (row, next) = (if in_cells { fields.index(4)? } else { 0 }, 0);
            }
            0x01..=0x12 | RICH_TEXT_CELL if in_cells => {
                // The kinds from 0x0c on are those from 0x01, for the column after the last.
                let is_short = (0x0c..=0x12).contains(&kind);
                let column = if is_short { next } else { fields.index(4)? };
                let (style, text) = (styles.get(fields.index(4)? & 0xff_ffff), &mut cells.text);
                losses.formulas += usize::from((0x08..=0x0b).contains(&kind));
                match if is_short { kind - 0x0b } else { kind } {
                    0x02 => {
                        let value = packed_number(fields.number(4)? as u32);
                        styles.number(text, value, style, &mut losses);
                    }
                    0x03 | 0x0b => text.push_str(error_name(fields.number(1)?)),
                    0x04 | 0x0a => {
                        text.push_str(if fields.number(1)? == 0 { "false" } else { "true" });
                    }
                    0x05 | 0x09 => {
                        styles.number(text, f64::from_bits(fields.number(8)?), style, &mut losses);
                    }
                    0x06 | 0x08 => fields.text(text)?,
                    0x07 => strings.append(fields.index(4)?, &mut scratch, text)?,
                    RICH_TEXT_CELL => fields.take(1).and_then(|_| fields.text(text))?,
                    _ => {}
                }
                cells.put(column)?;
                next = column + 1;
            }
            MERGE => {
                let (first, last) = corners(&mut fields)?;
                merge(&mut out.rows.merges, first, last)?;
            }
            _ => {}
        }
        Ok(true)
    })?;
    if has_ended { Ok(losses) } else { Err(damaged("its sheet stops in the middle")) }
}

fn error_name(code: u64) -> &'static str {
    match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2b => "#GETTING_DATA",
        _ => "#N/A",
    }
}
