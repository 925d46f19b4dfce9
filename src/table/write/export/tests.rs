//! Tests of each export format.

use serde_json::{Value, json};

use super::*;
use crate::table::model::open;
use crate::table::support::Unwatched;

fn export(table: &Table, format: Format) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let excerpt = Excerpt { table, rows: &table.all_rows(), columns: &table.all_columns() };
    excerpt.write(format, &mut out, &Unwatched).map(|()| out)
}

fn text(file: &str, format: Format) -> String {
    String::from_utf8(export(&open(file), format).unwrap()).unwrap()
}

fn json(file: &str) -> Value {
    serde_json::from_str(&text(file, Format::Json)).unwrap()
}

#[test]
fn formats_are_found_by_name_and_extension() {
    for format in Format::ALL {
        assert_eq!(Format::from_name(format.name()).unwrap(), format);
        let path = format!("a.b.{}", format.extension().to_uppercase());
        assert_eq!(Format::from_path(Path::new(&path)).unwrap(), format);
    }
    assert!(Format::from_path(Path::new("a.pdf")).unwrap_err().to_string().contains("jsonl"));
}

#[test]
fn csv_keeps_its_bytes_and_other_dialects_are_converted() {
    assert_eq!(text("\"a\",b\r\n\"1\", x\r\n", Format::Csv), "\"a\",b\r\n\"1\", x\r\n");
    assert_eq!(text("sep=;\na;b\n1,5;\"x\"\"y\"\n", Format::Csv), "a,b\n\"1,5\",\"x\"\"y\"\n");
    assert_eq!(text("a,b\n\"1\t2\",\"x,y\"\n", Format::Tsv), "a\tb\n\"1\t2\"\tx,y\n");
    assert_eq!(text("a\n\nx\n", Format::Tsv), "a\n\"\"\nx\n");
}

#[test]
fn only_the_chosen_rows_and_columns_are_written() {
    let table = open("a,b,c\n1,2,3\n4,5,6\n");
    let excerpt = Excerpt { table: &table, rows: &RowSet::single(1), columns: &[2, 0] };
    let text = |format| excerpt.to_text(format, &Unwatched).unwrap();
    assert_eq!(text(Format::Csv), "c,a\n6,4\n");
    assert_eq!(text(Format::JsonLines), "{\"c\": \"6\", \"a\": \"4\"}\n");
}

#[test]
fn json_holds_strings_and_loses_no_column() {
    assert_eq!(json("zip\n00420\n"), json!([{ "zip": "00420" }]));
    assert_eq!(json("a,b\n"), json!([]));
    assert_eq!(
        json("a,a,a_2,\n1,2,3,4,5\n"),
        json!([{ "a": "1", "a_3": "2", "a_2": "3", "column_4": "4", "column_5": "5" }])
    );
}

#[test]
fn ron_reads_back() {
    let ron = text("k,v\n\"a\"\"\\\nb\",é\n", Format::Ron);
    let rows: Vec<std::collections::HashMap<String, String>> = ron::from_str(&ron).unwrap();
    assert_eq!((rows[0]["k"].as_str(), rows[0]["v"].as_str()), ("a\"\\\nb", "é"));
}

#[test]
fn no_cell_becomes_markdown() {
    assert_eq!(
        text("a_b,c\n*x*|<b>,\"[l](u)\r\n_y_ \"\n", Format::Markdown),
        "| a_b | c |\n| --- | --- |\n| \\*x\\*\\|\\<b\\> | \\[l\\](u)<br>\\_y\\_&#32; |\n"
    );
}

#[test]
fn an_address_in_markdown_links_to_exactly_itself() {
    for (cell, markdown) in [
        ("https://example.org/a_b?x=1&y=2", "<https://example.org/a_b?x=1&y=2>"),
        ("*see* (http://example.org/~a_(b)).", r"\*see\* (<http://example.org/~a_(b)>)."),
        ("!www.example.org/_a", r"\![www\.example.org/\_a](<http://www.example.org/_a>)"),
        ("http://e.org/&lt;|", r"[http\://e.org/\&lt;\|](<http://e.org/&amp;lt;\|>)"),
    ] {
        let table = Table::from_rows(&["v"], [vec![cell]]).unwrap();
        let text = String::from_utf8(export(&table, Format::Markdown).unwrap()).unwrap();
        assert_eq!(text, format!("| v |\n| --- |\n| {markdown} |\n"));
    }
}

#[test]
fn rows_of_only_delimiters_or_spaces_are_counted() {
    let table = open("a,b\n1,2\n,\n   \n,3\n");
    let notice = |rows| Excerpt { table: &table, rows, columns: &[0] }.notice(&Unwatched).unwrap();
    let (all, last) = (table.all_rows(), RowSet::single(3));
    let text = notice(&all).unwrap();
    assert!(text.starts_with("2 exported rows") && text.contains("Delete Empty Rows"), "{text}");
    assert_eq!(notice(&last), None);
}

#[test]
fn a_workbook_fails_with_an_error_wherever_the_disk_fills() {
    let table = open("a,b\n1,2\n");
    let excerpt = Excerpt { table: &table, rows: &table.all_rows(), columns: &[0, 1] };
    let size = export(&table, Format::Xlsx).unwrap().len();
    for room in (0..size).step_by(97).chain([size - 1, size]) {
        let mut disk = vec![0; room];
        let packed = xlsx::pack(
            &excerpt,
            &excerpt.untyped().columns,
            std::io::Cursor::new(&mut disk[..]),
            u64::MAX,
            &Unwatched,
        );
        assert_eq!(matches!(packed, Err(Error::Write(_))), room < size, "{room}");
    }
}

#[test]
fn a_large_sheet_gets_zip64_headers_and_any_text_is_escaped() {
    let table = Table::from_rows(&["v"], [vec![" <a&\r\n\u{1}_x0041_"]]).unwrap();
    let excerpt = Excerpt { table: &table, rows: &table.all_rows(), columns: &[0] };
    let mut file = std::io::Cursor::new(Vec::new());
    xlsx::pack(&excerpt, &excerpt.untyped().columns, &mut file, 100, &Unwatched).unwrap();
    assert!(file.get_ref().len() > export(&table, Format::Xlsx).unwrap().len());
    let mut archive = zip::ZipArchive::new(file).unwrap();
    let sheet = std::io::read_to_string(archive.by_name("xl/worksheets/sheet1.xml").unwrap());
    assert!(sheet.unwrap().contains("preserve\"> &lt;a&amp;&#13;\n_x0001__x005F_x0041_</t>"));
}

#[test]
fn xlsx_cells_are_strings_and_never_formulas() {
    let workbook = export(&open("zip,f\n00420,=1+1\n"), Format::Xlsx).unwrap();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(workbook)).unwrap();
    let sheet = std::io::read_to_string(archive.by_name("xl/worksheets/sheet1.xml").unwrap());
    let sheet = sheet.unwrap();
    assert!(sheet.contains("<t>00420</t>") && sheet.contains("<t>=1+1</t>"), "{sheet}");
    assert!(!sheet.contains("<f>") && !sheet.contains("<v>"), "{sheet}");
}

#[test]
fn a_table_past_the_limits_of_xlsx_is_refused_and_the_old_file_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.xlsx");
    std::fs::write(&path, "old").unwrap();
    for (file, cause) in [
        (format!("a,b\n1,{}\n", "x".repeat(32_768)), "row 1, column #2"),
        (format!("a{}\n", ",a".repeat(16_384)), "16384 columns"),
        ("a\n".repeat(1_048_577), "1048575 rows"),
    ] {
        let table = open(file);
        let (rows, columns) = (&table.all_rows(), &table.all_columns());
        let saved = Excerpt { table: &table, rows, columns }.save(Format::Xlsx, &path, &Unwatched);
        let error = saved.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
}

#[test]
#[ignore = "needs ../shared"]
fn the_csv_spectrum_pairs_read_right() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/csv-spectrum");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|e| e == "csv")).collect();
    assert_eq!(paths.len(), 11);
    for path in paths {
        let expected = std::fs::read(path.with_extension("json")).unwrap();
        let expected: Value = serde_json::from_slice(&expected).unwrap();
        assert_eq!(json(&std::fs::read_to_string(&path).unwrap()), expected, "{path:?}");
    }
}
