//! Rows as an Excel workbook of text, and of numbers and dates where a column is typed.
//!
//! The XML is written here, since rust_xlsxwriter panics when a write to its temporary file fails.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::typing::{MICROS_PER_DAY, Stored};
use super::{Excerpt, RowTexts};
use crate::table::model::letters;
use crate::table::read::import::text;
use crate::table::support::{Error, Result, Stage, Watch, temporary_file, temporary_folder};

const MAX_ROWS: usize = 1_048_576;
const MAX_COLUMNS: usize = 16_384;
/// Counted in UTF-16 units, as Excel does.
const MAX_CELL_LENGTH: usize = 32_767;
/// A sheet past this size gets ZIP64 headers. Not all readers know them, so smaller ones do not.
const LARGE_SHEET_BYTES: u64 = 4_000_000_000;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// Style 1 is the text format, which keeps `00420` even when someone edits the cell. 2 is also bold.
/// 3 is for whole numbers, which Excel would show with an exponent, 4 for dates and 5 for moments.
const STYLES: &str = concat!(
    r#"<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd"/>"#,
    r#"<numFmt numFmtId="165" formatCode="yyyy\-mm\-dd\ hh:mm:ss"/></numFmts>"#,
    r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>"#,
    r#"<fills count="2"><fill><patternFill patternType="none"/></fill>"#,
    r#"<fill><patternFill patternType="gray125"/></fill></fills>"#,
    r#"<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>"#,
    r#"<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>"#,
    r#"<cellXfs count="6"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>"#,
    r#"<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>"#,
    r#"<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" "#,
    r#"applyFont="1"/>"#,
    r#"<xf numFmtId="1" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>"#,
    r#"<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>"#,
    r#"<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>"#,
    "</cellXfs>",
    r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#,
);
const FROZEN_HEADER: &str = concat!(
    r#"<sheetViews><sheetView workbookViewId="0">"#,
    r#"<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>"#,
    r#"</sheetView></sheetViews>"#,
);

/// Writes one sheet, with the header in bold and frozen. It is packed in a temporary file.
pub(super) fn write(
    excerpt: &Excerpt<'_>,
    types: &[Stored],
    out: &mut dyn Write,
    watch: &dyn Watch,
) -> Result<()> {
    let header = usize::from(excerpt.table.has_header());
    for (count, most, what) in [
        (excerpt.rows.len(), MAX_ROWS - header, "rows"),
        (excerpt.columns.len(), MAX_COLUMNS, "columns"),
    ] {
        if count > most {
            return Err(Error::Refused(format!(
                "An xlsx sheet holds at most {most} {what}, and there are {count}. \
                 Export fewer {what}, or export as CSV"
            )));
        }
    }
    let folder = temporary_folder();
    let in_folder = Error::io("pack the workbook in", &folder);
    let mut packed = temporary_file(&folder).map_err(&in_folder)?;
    pack(excerpt, types, &mut packed, LARGE_SHEET_BYTES, watch).map_err(|error| match error {
        Error::Write(cause) => in_folder(cause),
        other => other,
    })?;
    watch.check()?;
    packed.rewind().and_then(|()| io::copy(&mut packed, out))?;
    Ok(())
}

/// Writes the archive, with ZIP64 headers if the sheet has more than `large` bytes.
pub(super) fn pack(
    excerpt: &Excerpt<'_>,
    types: &[Stored],
    file: impl Write + Seek,
    large: u64,
    watch: &dyn Watch,
) -> Result<()> {
    let mut size = 0;
    sheet(excerpt, types, &Stage { watch, number: 0, of: 2 }, |xml| {
        size += xml.len() as u64;
        Ok(())
    })?;
    let failure = std::cell::Cell::new(None);
    let check = || failure.take().map_or(Ok(()), Err);
    let mut zip =
        ZipWriter::new(FailsOnce { file, failure: &failure, has_failed: false, at: 0, end: 0 });
    let options = SimpleFileOptions::default();
    for (name, xml) in fixed_parts() {
        zip.start_file(name, options).map_err(io::Error::from)?;
        write!(zip, "{DECLARATION}{xml}")?;
    }
    let options = options.large_file(size > large);
    zip.start_file("xl/worksheets/sheet1.xml", options).map_err(io::Error::from)?;
    let mut buffer = BufWriter::with_capacity(64 << 10, &mut zip);
    sheet(excerpt, types, &Stage { watch, number: 1, of: 2 }, |xml| {
        buffer.write_all(xml.as_bytes()).and_then(|()| check())
    })?;
    buffer.into_inner().map_err(io::IntoInnerError::into_error)?;
    zip.finish().map_err(io::Error::from)?;
    Ok(check()?)
}

/// Every part but the sheet, by name.
fn fixed_parts() -> [(&'static str, String); 5] {
    let (main, office) =
        (format!("{SCHEMAS}/spreadsheetml/2006/main"), format!("{SCHEMAS}/officeDocument/2006"));
    let relations = |links: &[(&str, &str)]| {
        let link = |(number, (kind, target)): (usize, &(&str, &str))| {
            format!(
                r#"<Relationship Id="rId{number}" Type="{office}/relationships/{kind}" Target="{target}"/>"#
            )
        };
        let links: String = (1..).zip(links).map(link).collect();
        format!(
            r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>"#
        )
    };
    let mut types = format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">"#);
    let vendor = "application/vnd.openxmlformats";
    types +=
        &format!(r#"<Default Extension="rels" ContentType="{vendor}-package.relationships+xml"/>"#);
    types += r#"<Default Extension="xml" ContentType="application/xml"/>"#;
    for (part, kind) in
        [("workbook", "sheet.main"), ("worksheets/sheet1", "worksheet"), ("styles", "styles")]
    {
        let kind = format!("{vendor}-officedocument.spreadsheetml.{kind}+xml");
        types += &format!(r#"<Override PartName="/xl/{part}.xml" ContentType="{kind}"/>"#);
    }
    let sheets = concat!(
        "<bookViews><workbookView/></bookViews>",
        r#"<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets>"#
    );
    [
        ("[Content_Types].xml", types + "</Types>"),
        ("_rels/.rels", relations(&[("officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns="{main}" xmlns:r="{office}/relationships">{sheets}</workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relations(&[("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]),
        ),
        ("xl/styles.xml", format!(r#"<styleSheet xmlns="{main}">{STYLES}</styleSheet>"#)),
    ]
}

/// Gives the sheet's XML to `emit`, a row at a time.
fn sheet(
    excerpt: &Excerpt<'_>,
    types: &[Stored],
    watch: &dyn Watch,
    mut emit: impl FnMut(&str) -> io::Result<()>,
) -> Result<()> {
    let has_header = excerpt.table.has_header();
    let columns: Vec<_> = (0..excerpt.columns.len()).map(letters).collect();
    let corner = columns.last().map_or("A", String::as_str);
    let lines = (excerpt.rows.len() + usize::from(has_header)).max(1);
    emit(&format!(r#"{DECLARATION}<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">"#))?;
    emit(&format!(r#"<dimension ref="A1:{corner}{lines}"/>"#))?;
    emit(if has_header { FROZEN_HEADER } else { "" })?;
    // A number or date that does not fit its column shows as `###`.
    let typed = (1..).zip(types).filter(|(_, stored)| **stored != Stored::Text);
    let widths = typed.map(|(number, stored)| {
        let width = if *stored == Stored::Moment { 20 } else { 16 };
        format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#)
    });
    if let widths = widths.collect::<String>()
        && !widths.is_empty()
    {
        emit(&format!("<cols>{widths}</cols>"))?;
    }
    emit("<sheetData>")?;
    let (mut xml, mut line) = (String::new(), 0);
    let mut write_row = |row: Option<usize>, cells: RowTexts<'_, '_>| {
        line += 1;
        let (number, style) = (line.to_string(), if row.is_some() { "1" } else { "2" });
        xml.clear();
        xml.extend(["<row r=\"", &number, "\">"]);
        for (index, cell) in cells.enumerate().filter(|(_, cell)| !cell.is_empty()) {
            if let Some(value) = types[index].parse(&cell).filter(|_| row.is_some()) {
                xml.extend(["<c r=\"", &columns[index], &number]);
                push_value(&mut xml, types[index], value.real());
                continue;
            }
            if cell.len() > MAX_CELL_LENGTH && cell.encode_utf16().count() > MAX_CELL_LENGTH {
                let row = row.map_or("the header".to_owned(), |row| format!("row {}", row + 1));
                return Err(Error::Refused(format!(
                    "An xlsx cell holds at most {MAX_CELL_LENGTH} characters, and the one in \
                     {row}, column #{} has more. Shorten it, or export as CSV",
                    excerpt.columns[index] + 1
                )));
            }
            xml.extend([
                "<c r=\"",
                &columns[index],
                &number,
                "\" s=\"",
                style,
                "\" t=\"inlineStr\"><is>",
            ]);
            xml +=
                if cell.trim().len() < cell.len() { r#"<t xml:space="preserve">"# } else { "<t>" };
            push_escaped(&mut xml, &cell);
            xml += "</t></is></c>";
        }
        xml += "</row>";
        Ok(emit(&xml)?)
    };
    if has_header {
        write_row(None, &mut excerpt.names())?;
    }
    excerpt.scan(watch, |row, cells| write_row(Some(row), cells))?;
    Ok(emit("</sheetData></worksheet>")?)
}

/// Appends the rest of a typed cell, from the end of its reference.
fn push_value(xml: &mut String, stored: Stored, value: f64) {
    /// The serial number of the first day of 1970.
    const EPOCH: f64 = 25_569.0;
    let (attribute, value) = match stored {
        Stored::Integer => (r#" s="3""#, value),
        Stored::Date => (r#" s="4""#, value + EPOCH),
        Stored::Moment => (r#" s="5""#, value / MICROS_PER_DAY as f64 + EPOCH),
        Stored::Truth => (r#" t="b""#, value),
        _ => ("", value),
    };
    xml.extend(["\"", attribute, "><v>"]);
    text::float(xml, value);
    xml.push_str("</v></c>");
}

/// What XML cannot hold is written `_x0001_`, so text that looks like that is escaped too.
fn push_escaped(xml: &mut String, cell: &str) {
    let looks_escaped = |rest: &[u8]| matches!(rest, [_, b'x', rest @ ..] if rest.get(4) == Some(&b'_') && rest[..4].iter().all(u8::is_ascii_hexdigit));
    for (at, c) in cell.char_indices() {
        match c {
            '&' => *xml += "&amp;",
            '<' => *xml += "&lt;",
            '>' => *xml += "&gt;",
            '\r' => *xml += "&#13;",
            '\t' | '\n' => xml.push(c),
            '_' if !looks_escaped(&cell.as_bytes()[at..]) => xml.push(c),
            '_' | '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                *xml += &format!("_x{:04X}_", u32::from(c))
            }
            _ => xml.push(c),
        }
    }
}

/// Sets a file's first failure aside and swallows all that follows. An archive that is dropped after
/// a failure tries to finish itself, and prints to stderr if it cannot.
struct FailsOnce<'a, F> {
    file: F,
    failure: &'a std::cell::Cell<Option<io::Error>>,
    has_failed: bool,
    at: u64,
    end: u64,
}

impl<F> FailsOnce<'_, F> {
    fn attempt(&mut self, action: impl FnOnce(&mut F) -> io::Result<()>) {
        if !self.has_failed
            && let Err(error) = action(&mut self.file)
        {
            self.has_failed = true;
            self.failure.set(Some(error));
        }
    }
}

impl<F: Write> Write for FailsOnce<'_, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|file| file.write_all(bytes));
        self.at += bytes.len() as u64;
        self.end = self.end.max(self.at);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(F::flush);
        Ok(())
    }
}

impl<F: Seek> Seek for FailsOnce<'_, F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => at,
            SeekFrom::End(by) => self.end.saturating_add_signed(by),
            SeekFrom::Current(by) => self.at.saturating_add_signed(by),
        };
        self.attempt(|file| file.seek(SeekFrom::Start(at)).map(drop));
        self.at = at;
        Ok(at)
    }
}
