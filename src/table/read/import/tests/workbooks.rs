//! What the cells and sheets of workbooks become.

use super::samples::{self, xlsx};
use super::{csv, is_refused, read, read_as};
use crate::table::{Overrides, SheetChoice, SheetSize};

fn sheet(choice: &str) -> Overrides {
    Overrides { sheet: Some(SheetChoice::parse(choice).unwrap()), ..Overrides::default() }
}

fn text_of(attributes: &str, value: &str, properties: &str) -> String {
    let rows = format!("<row><c {attributes}><v>{value}</v></c></row>");
    read(xlsx(&rows, properties)).column_name(0).to_owned()
}

#[test]
fn numbers_have_15_digits_and_only_padding_of_their_format() {
    for (style, stored, expected) in [
        (0, "0.30000000000000004", "0.3"),
        (0, "1.0", "1"),
        (0, "-1.5E-7", "-0.00000015"),
        (0, "1.23456789012345E+17", "123456789012345000"),
        (0, "99999999999999.99", "100000000000000"),
        (0, "1.5E+300", "1.5e300"),
        (6, "3.14159", "3.14159"),
        (1, "420", "00420"),
        (1, "-4.5", "-00004.5"),
        (1, "1234567", "1234567"),
        (2, "45352", "2024-03-01"),
        (2, "45352.5", "2024-03-01T12:00:00"),
        (2, "59", "1900-02-28"),
        (2, "61", "1900-03-01"),
        (2, "1e10", "10000000000"),
        (3, "0.54513888888888884", "13:05:00"),
        (4, "45352.000002893517", "2024-03-01T00:00:00.25"),
        (4, "45352.99999999999", "2024-03-02T00:00:00"),
        (5, "1.5", "36:00:00"),
    ] {
        assert_eq!(text_of(&format!("s='{style}'"), stored, ""), expected, "{stored}");
    }
    assert_eq!(text_of("s='2'", "43890", "date1904='1'"), "2024-03-01");
    assert_eq!(text_of("s='2'", "1", "date1904='true'"), "1904-01-02");
    assert_eq!(text_of("t='s'", "0", ""), "a\r <_x0041_");
    assert_eq!(text_of("t='b'", "1", ""), "true");
}

#[test]
fn what_a_table_cannot_hold_gets_one_notice() {
    let table = read(xlsx(
        r#"<row><c><f>1+1</f><v>2</v></c><c><f>A1</f></c><c><v>12345678901234567</v></c></row>
        <row r="9"><c r="C9"><v>2</v></c><c r="B9"><v>1</v></c></row>
        <row><c t="e"><v>#N/A</v></c><c><v>3</v></c><c r="D10"><v>4</v></c></row><row r="99"/>"#,
        "",
    ));
    let empty = ",,,\n".repeat(7);
    assert_eq!(csv(&table), format!("2,,12345678901234600,\n{empty},1,,\n#N/A,,,4\n"));
    let notice = table.import().notice.as_ref().unwrap();
    for part in ["\"Old\"", "1 formula became", "no stored result", "1 merged", "1 long number"] {
        assert!(notice.contains(part), "{notice}");
    }
    assert!(table.warnings().is_empty());
    is_refused(
        "a.xlsx",
        xlsx("<row r='2'><c><v>1</v></c></row><row r='1'><c><v>1</v></c></row>", ""),
        "row 1",
    );
}

#[test]
fn titles_and_empty_rows_above_a_header_are_skipped() {
    let row = |number: usize, cells: &[&str]| {
        let cells = cells.iter().map(|it| format!("<c t='inlineStr'><is><t>{it}</t></is></c>"));
        format!("<row r='{number}'>{}</row>", cells.collect::<String>())
    };
    let body = row(4, &["a", "b", "c"]) + &row(5, &["x", "1", "2"]) + &row(6, &["# y", "", ""]);
    for rows in [row(2, &["Sales in 2024"]) + &body, body] {
        let table = read(xlsx(&rows, ""));
        assert_eq!(
            (table.dialect().header_row, table.column_name(2), table.row_count()),
            (4, "c", 2)
        );
    }
}

#[test]
fn a_sheet_is_chosen_by_name_or_number_and_else_is_the_first_visible() {
    let book = xlsx("<row><c><v>1</v></c></row>", "");
    let import = read(&book).import().clone();
    assert_eq!((import.sheet, import.sheets[1].name.as_str()), (1, "R&D"));
    assert_eq!(import.sheets[0].size, SheetSize::Cells(7, 2));
    for choice in ["Old", "old", "#1"] {
        let table = read_as("a", &book, &sheet(choice)).unwrap();
        assert_eq!((csv(&table).as_str(), &table.import().notice), ("7\n", &None));
    }
    let error = read_as("a", &book, &sheet("#3")).unwrap_err().to_string();
    assert!(error.contains("only \"Old\", \"R&D\""), "{error}");
    assert!(read_as("a", b"a,b\n", &sheet("#1")).unwrap().doubts()[0].message.contains("not used"));
}

#[test]
fn the_other_workbooks_keep_zeros_dates_and_errors_too() {
    for book in [samples::xlsb(), samples::xls(), samples::ods()] {
        let table = read(book);
        assert_eq!(csv(&table), samples::TABLE, "{:?}", table.import());
        assert!(table.doubts()[0].message.contains("1 formula became"));
    }
    let second = read_as("a", &samples::ods(), &sheet("Two")).unwrap();
    assert_eq!(csv(&second), "\"a  b\nc\",,36:05:00.5,36:05:00.5\n".repeat(2));
}
