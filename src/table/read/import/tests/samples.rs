//! Small workbooks, written part by part.

use std::io::{Cursor, Write};

pub fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn compound(stream: &str, bytes: &[u8]) -> Vec<u8> {
    let empty = Cursor::new(Vec::new());
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, empty).unwrap();
    file.create_stream(stream).unwrap().write_all(bytes).unwrap();
    file.into_inner().into_inner()
}

const LINKS: &[u8] = br#"<Relationships><Relationship Id="a" Type="x/worksheet" Target="one"/>
    <Relationship Id="b" Type="x/worksheet" Target="/XL/two"/></Relationships>"#;

/// A hidden sheet, and one with these `rows` and a merged B9:C10. The styles from 1 are `00000`,
/// a date, a time, both, elapsed hours and `0.00`.
pub fn xlsx(rows: &str, properties: &str) -> Vec<u8> {
    let workbook = format!(
        r#"<workbook><workbookPr {properties}/><sheets><sheet name="Old" state="hidden" r:id="a"/>
        <sheet name="R&amp;D" r:id="b"/></sheets></workbook>"#
    );
    let styles =
        [0, 164, 14, 21, 165, 46, 2].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    let styles = format!(
        r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/>
        <numFmt numFmtId="165" formatCode="[$-409]d/m/yy\ h:mm\ AM/PM;@"/></numFmts>
        <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>{styles}</cellXfs></styleSheet>"#
    );
    let sheet = format!(
        r#"<x:worksheet><sheetData>{rows}</sheetData><mergeCell ref="B9:C10"/></x:worksheet>"#
    );
    let old = r#"<worksheet><dimension ref="A1:B7"/><row><c><v>7</v></c></row></worksheet>"#;
    let strings = "<sst><si><r><t>a_x000D_ </t></r><r><t>&lt;_x005F_x0041_</t></r>\
        <rPh><t>no</t></rPh></si><si/></sst>";
    archive(&[
        ("xl/workbook.xml", workbook.as_bytes()),
        ("xl/_rels/workbook.xml.rels", LINKS),
        ("xl/styles.xml", styles.as_bytes()),
        ("xl/sharedStrings.xml", strings.as_bytes()),
        ("xl/one", old.as_bytes()),
        ("xl/two", sheet.as_bytes()),
    ])
}

/// What [`xlsb`], [`xls`] and [`ods`] hold.
pub const TABLE: &str = "zip,day,result\n00420,2024-03-01,#N/A\n";
/// That day in the system of 1904.
const DAY: f64 = 43_890.0;

pub fn xlsb() -> Vec<u8> {
    let record = |kind: u16, parts: &[&[u8]]| {
        let kind = [kind as u8 | 0x80, (kind >> 7) as u8];
        [&kind[..], &[parts.concat().len() as u8], &parts.concat()].concat()
    };
    let text = |text: &str| {
        let units = text.encode_utf16().flat_map(u16::to_le_bytes);
        [text.len() as u8, 0, 0, 0].into_iter().chain(units).collect::<Vec<_>>()
    };
    let cell = |kind, column, style, value: &[u8]| {
        record(kind, &[&[column, 0, 0, 0, style, 0, 0, 0], value])
    };
    let workbook = [record(0x99, &[&[1]]), record(0x9c, &[&[0; 8], &text("a"), &text("One")])];
    let mut styles = vec![record(0x2c, &[&[164, 0], &text("00000")]), record(0x269, &[])];
    styles.extend([0, 164, 14].map(|id| record(0x2f, &[&[0, 0, id, 0]])));
    let sheet = [
        record(0x91, &[]),
        record(0x00, &[&[0; 4]]),
        cell(0x07, 0, 0, &[0; 4]),
        cell(0x06, 1, 0, &text("day")),
        record(0x11, &[&[0; 4], &text("result")]),
        record(0x00, &[&[1, 0, 0, 0]]),
        cell(0x02, 0, 1, &(420_u32 << 2 | 2).to_le_bytes()),
        cell(0x05, 1, 2, &DAY.to_le_bytes()),
        cell(0x0b, 2, 0, &[0x2a]),
        record(0x92, &[]),
    ];
    archive(&[
        ("xl/workbook.bin", &workbook.concat()),
        ("xl/_rels/workbook.bin.rels", LINKS),
        ("xl/styles.bin", &styles.concat()),
        ("xl/sharedStrings.bin", &record(0x13, &[&[0], &text("zip")])),
        ("xl/one", &sheet.concat()),
    ])
}

pub fn xls() -> Vec<u8> {
    let record = |kind: u16, parts: &[&[u8]]| {
        [&kind.to_le_bytes()[..], &[parts.concat().len() as u8, 0], &parts.concat()].concat()
    };
    let globals = |start: u32| {
        let mut records = vec![record(0x809, &[&[0, 6, 5, 0]]), record(0x22, &[&[1, 0]])];
        records.push(record(0x41e, &[&[164, 0, 5, 0, 0], b"00000"]));
        records.extend([0, 164, 14].map(|id| record(0xe0, &[&[0, 0, id], &[0; 17]])));
        records.push(record(0x85, &[&start.to_le_bytes(), &[0, 0, 3, 0], b"One"]));
        [records.concat(), record(0x0a, &[])].concat()
    };
    let label = |column, text: &str| {
        record(0x204, &[&[0, 0, column, 0, 0, 0, text.len() as u8, 0, 0], text.as_bytes()])
    };
    let stream = [
        globals(globals(0).len() as u32),
        record(0x809, &[&[0, 6, 0x10, 0]]),
        label(0, "zip"),
        label(1, "day"),
        label(2, "result"),
        record(0xbd, &[&[1, 0, 0, 0, 1, 0], &(420_u32 << 2 | 2).to_le_bytes(), &[0, 0]]),
        record(0x203, &[&[1, 0, 1, 0, 2, 0], &DAY.to_le_bytes()]),
        record(0x06, &[&[1, 0, 2, 0, 0, 0, 2, 0, 0x2a, 0, 0, 0, 0xff, 0xff], &[0; 8]]),
        record(0x0a, &[]),
    ];
    compound("Workbook", &stream.concat())
}

/// A second sheet has repeats, spaces, a comment, a time and a merged range.
pub fn ods() -> Vec<u8> {
    let content = r#"<document><number:number-style style:name="N">
        <number:number number:min-integer-digits="5"/></number:number-style>
        <style:style style:name="z" style:data-style-name="N"/>
        <table:table table:name="One"><table:table-column table:default-cell-style-name="z"/>
        <table-row><table-cell><p>zip</p></table-cell><table-cell><p>day</p></table-cell>
          <table-cell><p>result</p></table-cell><table-cell number-columns-repeated="1000"/></table-row>
        <table-row><table-cell office:value-type="float" office:value="420"><p>x</p></table-cell>
          <table-cell office:value-type="date" office:date-value="2024-03-01"/>
          <table-cell table:formula="of:=NA()" office:value-type="string" office:string-value=""
            calcext:value-type="error"><p>#N/A</p></table-cell></table-row>
        <table-row number-rows-repeated="1048000"><table-cell/></table-row></table:table>
        <table:table table:name="Two"><table-row number-rows-repeated="2">
          <table-cell number-columns-spanned="2"><annotation><p>no</p></annotation>
            <p>a<s c="2"/><span>b</span></p><p>c</p></table-cell>
          <covered-table-cell><p>hidden</p></covered-table-cell>
          <table-cell value-type="time" time-value="PT36H05M00.5S" number-columns-repeated="2"/>
        </table-row></table:table></document>"#;
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    archive(&[("mimetype", kind), ("content.xml", content.as_bytes())])
}
