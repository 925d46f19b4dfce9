//! Which bytes an edit changes, and that it changes no others.

use encoding_rs::{GBK, SHIFT_JIS, UTF_8, UTF_16LE, WINDOWS_1252};

use super::*;

fn append(at: usize, values: &[&str]) -> Edit {
    let cells = vec![values.iter().map(|value| value.to_string()).collect()];
    Edit::Paste { rows: RowSet::range(at..at), columns: (0..values.len()).collect(), cells }
}

#[test]
fn an_edited_cell_keeps_its_quotes_and_gains_them_only_when_needed() {
    assert_eq!(
        after("\"k\",\"v\"\n\"a\",\"1\"\n\"b\",\"2\"\n", [Edit::set_cell(0, 1, "9")]),
        "\"k\",\"v\"\n\"a\",\"9\"\n\"b\",\"2\"\n"
    );
    assert_eq!(
        after("k,v\na,1\n", [Edit::set_cell(0, 0, " x "), Edit::set_cell(0, 1, "\",\n")]),
        "k,v\n x ,\"\"\",\n\"\n"
    );
}

#[test]
fn odd_spacing_and_stray_quotes_survive_an_edit_beside_them() {
    assert_eq!(after("zip\n00420\n", []), "zip\n00420\n");
    assert_eq!(after("id ,n\n\"7\", x\n", []), "id ,n\n\"7\", x\n");
    assert_eq!(
        after("a,b,c\n5\" nail,\"x\"y,1\n", [Edit::set_cell(0, 2, "2")]),
        "a,b,c\n5\" nail,\"x\"y,2\n"
    );
}

#[test]
fn setting_a_cell_back_restores_its_bytes_and_setting_it_to_itself_is_no_change() {
    let source = "a,b\n5\" nail,1\n";
    assert_eq!(
        after(source, [Edit::set_cell(0, 0, "x"), Edit::set_cell(0, 0, "5\" nail")]),
        source
    );
    let table = open(source);
    assert!(
        apply(&table, [Edit::set_cell(0, 1, "1"), sort(0), Edit::MoveColumn { column: 1, to: 1 }])
            .same(&table)
    );
}

#[test]
fn the_bom_and_line_ends_are_kept_and_new_rows_follow_them() {
    let table = open("\u{FEFF}id,n\r\n1,a\r\n");
    assert_eq!(table.column_name(0), "id");
    assert_eq!(
        text(&apply(&table, [Edit::set_cell(0, 1, "b"), append(1, &["2", "c"])])),
        "\u{FEFF}id,n\r\n1,b\r\n2,c\r\n"
    );
}

#[test]
fn new_rows_and_columns_follow_the_quoting_of_the_file() {
    assert_eq!(
        after("\"id\",\"n\"\n1,\"a\"\n2,\n", [append(2, &["3", "b"]), append(3, &["4"])]),
        "\"id\",\"n\"\n1,\"a\"\n2,\n3,\"b\"\n4,\n"
    );
    assert_eq!(
        after("\"k\",\"v\"\n\"a\",\"1\"\n", [Edit::InsertColumn { at: 1, name: "x".into() }]),
        "\"k\",\"x\",\"v\"\n\"a\",\"\",\"1\"\n"
    );
}

#[test]
fn a_sep_line_is_kept_and_follows_a_new_delimiter() {
    let table = open("sep=;\nk;v\na;1,5\n");
    assert_eq!(table.column_names(), ["k", "v"]);
    assert_eq!(text(&apply(&table, [Edit::set_cell(0, 0, "b")])), "sep=;\nk;v\nb;1,5\n");
    let dialect = Dialect { delimiter: b',', line_end: LineEnd::CrLf, ..*table.dialect() };
    assert_eq!(
        text(&apply(&table, [Edit::Convert { dialect, unify_line_ends: false }])),
        "sep=,\r\nk,v\r\na,\"1,5\"\r\n"
    );
}

#[test]
fn ragged_rows_are_shown_and_never_padded() {
    assert_eq!(after("a,b,c\n1\n2,3,4\n", [Edit::set_cell(1, 2, "5")]), "a,b,c\n1\n2,3,5\n");
    assert_eq!(after("a,b,c\n1\n2,3,4\n", [Edit::set_cell(0, 1, "x")]), "a,b,c\n1,x\n2,3,4\n");
    assert_eq!(
        after("a,b\n1\n\n2,3\n", [Edit::InsertColumn { at: 2, name: "c".into() }]),
        "a,b,c\n1\n\n2,3,\n"
    );
    let table = open("k\n1,x,y\n");
    assert_eq!(
        (table.column_count(), table.header_width(), table.row(0).unwrap().field_count()),
        (3, 1, 3)
    );
    assert_eq!(text(&apply(&table, [Edit::set_cell(0, 0, "2")])), "k\n2,x,y\n");
}

#[test]
fn moved_rows_keep_their_bytes_and_the_file_keeps_its_ending() {
    assert_eq!(after("n,v\n3,\"c\"\r\n2, b\n1,a", [sort(0)]), "n,v\n1,a\n2, b\n3,\"c\"");
    assert_eq!(after("n,v\n2,b\n1,a\n\n\n", [sort(0)]), "n,v\n1,a\n2,b\n\n\n");
    assert_eq!(after("n,v\n1,a", [Edit::DeleteRows { rows: RowSet::single(0) }]), "n,v");
    assert_eq!(after("n,v", [append(0, &["1", "a"])]), "n,v\n1,a");
}

#[test]
fn an_empty_cell_in_a_single_column_stays_a_row() {
    assert_eq!(after("v\na\nb\n", [Edit::set_cell(1, 0, "")]), "v\na\n\"\"\n");
    assert_eq!(open("v\na\n\nb\n\n").row_count(), 4);
}

#[test]
fn a_cell_with_a_delimiter_and_a_line_end_is_copied_as_one() {
    let table = open("k,v\n\"x,\ny\",z\n");
    let cells = clipboard::parse(&clipboard::format([[table.cell(0, 0).unwrap()]]));
    let paste = Edit::Paste { rows: RowSet::single(0), columns: vec![1], cells };
    assert_eq!(text(&apply(&table, [paste])), "k,v\n\"x,\ny\",\"x,\ny\"\n");
}

#[test]
fn an_empty_file_can_be_filled() {
    let table = open("");
    assert_eq!((table.row_count(), table.column_count(), text(&table)), (0, 0, String::new()));
    assert_eq!(
        text(&apply(&table, [Edit::InsertColumn { at: 0, name: "a".into() }, append(0, &["1"])])),
        "a\n1\n"
    );
    assert_eq!(text(&Table::blank(&["A", "B"]).unwrap()), "A,B\n,\n");
    assert_eq!(Table::blank(&["A"]).unwrap().row_count(), 1);
}

#[test]
fn columns_are_lettered_in_a_file_with_no_header() {
    let table = open_as("1,".repeat(27) + "1\n", Dialect { header_row: 0, ..Dialect::default() });
    assert_eq!([0, 25, 26, 27].map(|column| table.column_name(column)), ["A", "Z", "AA", "AB"]);
    assert!(table.apply(&Edit::RenameColumn { column: 0, name: "x".into() }, &Unwatched).is_err());
}

#[test]
fn second_bytes_that_look_like_punctuation_are_not() {
    for (encoding, word) in [(SHIFT_JIS, "ポソ"), (GBK, "亅乗")] {
        let encode = |text: String| encoding.encode(&text).0.into_owned();
        assert!(matches!(encode(word.into())[..], [_, b'|', _, b'\\']));
        let dialect = Dialect {
            encoding: encoding.into(),
            delimiter: b'|',
            escape: Escape::Backslash,
            ..Dialect::default()
        };
        let table = open_as(encode(format!("a|b\n{word}|\"{word}\"\n")), dialect);
        assert_eq!(cells(&table), [[word, word]]);
        let edited = apply(&table, [Edit::set_cell(0, 1, format!("\"{word}"))]);
        assert_eq!(bytes(&edited), encode(format!("a|b\n{word}|\"\\\"{word}\"\n")));
    }
}

#[test]
fn utf16_keeps_lone_surrogates_and_half_a_unit() {
    let file = |cell: &str| {
        let units = "\u{FEFF}a,b\n😀".encode_utf16().chain([0xD800]).chain(cell.encode_utf16());
        units.flat_map(u16::to_le_bytes).chain([0x41]).collect::<Vec<u8>>()
    };
    let table = open_as(file(",x\n"), Dialect { encoding: UTF_16LE.into(), ..Dialect::default() });
    assert_eq!(bytes(&apply(&table, [Edit::set_cell(0, 1, "東")])), file(",東\n"));
}

#[test]
fn text_that_the_encoding_cannot_hold_is_refused_by_cell_until_the_table_is_converted() {
    let (_folder, path) = file(b"k,v\ncaf\xE9,1\n");
    let table = read_as(
        Input::file(&path, Tuning::default(), &Unwatched).unwrap(),
        Dialect { encoding: WINDOWS_1252.into(), ..Dialect::default() },
    );
    let edited = apply(&table, [Edit::set_cell(0, 1, "é東")]);
    let error = edited.save(&path, table.stamp(), &Unwatched).unwrap_err();
    assert!(matches!(error, Error::Unencodable { row: Some(0), column: 1, character: '東', .. }));
    assert!(
        error.to_string().starts_with("Row 1, column \"v\"") && error.to_string().contains("UTF-8")
    );
    assert_eq!(Stamp::of(&path), table.stamp());
    let dialect = Dialect { encoding: UTF_8.into(), ..*table.dialect() };
    assert_eq!(
        text(&apply(&edited, [Edit::Convert { dialect, unify_line_ends: false }])),
        "k,v\ncafé,é東\n"
    );
}

#[test]
fn a_new_delimiter_keeps_invalid_bytes() {
    let dialect = Dialect { delimiter: b';', ..Dialect::default() };
    let table = apply(
        &open_as(b"k,v\n\xFF;,1\n", Dialect::default()),
        [Edit::Convert { dialect, unify_line_ends: false }],
    );
    assert_eq!(bytes(&table), b"k;v\n\"\xFF;\";1\n");
}

#[test]
fn a_csv_export_has_the_chosen_rows_and_columns_with_their_own_bytes() {
    let (table, mut out) = (open("sep=,\na,b,c\n\"1\",x, p\n2,y,q\n3,\"z\",r\n"), Vec::new());
    table.write_csv(&[0, 2].into_iter().collect(), &[2, 0], &mut out, &Unwatched).unwrap();
    assert_eq!(out, b"c,a\n p,\"1\"\nr,3\n");
}
