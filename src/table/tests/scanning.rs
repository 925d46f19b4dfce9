//! The vectorised, parallel scanner against a plain parser that shares no code with it.

use proptest::prelude::*;

use super::*;

/// The fields of each record, a byte at a time.
pub fn plain_parse(bytes: &[u8], dialect: &Dialect) -> Vec<Vec<Vec<u8>>> {
    let (mut records, mut record, mut field) = (Vec::new(), Vec::new(), Vec::new());
    let (mut is_quoted, mut at_start, mut is_open) = (false, true, false);
    let (mut input, mut start) = (bytes.iter().copied().peekable(), 0);
    while let Some(byte) = input.next() {
        is_open = true;
        let at = bytes.len() - input.len() - 1;
        start = if at_start { at } else { start };
        if is_quoted {
            let is_backslash = byte == b'\\' && dialect.escape == Escape::Backslash;
            let escaped = input.next_if(|&next| {
                next == dialect.quote && (byte == dialect.quote || is_backslash)
                    || is_backslash && next == b'\\'
            });
            match escaped {
                Some(next) => field.push(next),
                None if byte == dialect.quote => is_quoted = false,
                None => field.push(byte),
            }
        } else if byte == dialect.quote && at_start {
            is_quoted = true;
        } else if byte == dialect.delimiter || byte == b'\n' || byte == b'\r' {
            record.push(std::mem::take(&mut field));
            if byte != dialect.delimiter {
                input.next_if(|&next| byte == b'\r' && next == b'\n');
                records.push(std::mem::take(&mut record));
                is_open = false;
            }
            at_start = true;
            continue;
        } else if byte == b' ' {
            field.push(byte);
        } else {
            // Text outside quotes makes the quotes text too.
            field = bytes[start..=at].to_vec();
        }
        at_start = false;
    }
    if is_open {
        // The file's last line end is not part of a cell, even an unclosed one.
        if is_quoted {
            field.pop_if(|last| *last == b'\n');
            field.pop_if(|last| *last == b'\r');
        }
        record.push(field);
        records.push(record);
    }
    records
}

/// Holds each kernel to the plain parser, and to giving the same bytes back.
pub fn check_scanner(input: &[u8], dialect: Dialect, chunk: usize) {
    let dialect = Dialect { header_row: 0, ..dialect };
    let mut expected = plain_parse(input.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(input), &dialect);
    let width = expected.iter().map(Vec::len).max().unwrap_or(0);
    let lossy = |record: &Vec<Vec<u8>>| -> Vec<String> {
        (0..width)
            .map(|at| {
                record.get(at).map_or("".into(), |field| String::from_utf8_lossy(field).into())
            })
            .collect()
    };
    for kernel in Kernel::available() {
        let table =
            read_as(Input::bytes(input.to_vec(), Tuning { kernel, ..tiny(chunk) }), dialect);
        while width > 1
            && expected.len() > table.row_count()
            && expected.last() == Some(&vec![vec![]])
        {
            expected.pop();
        }
        assert_eq!(
            cells(&table),
            expected.iter().map(lossy).collect::<Vec<_>>(),
            "{kernel:?} {input:?}"
        );
        assert_eq!(bytes(&table), input, "{kernel:?}");
    }
}

fn soup() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<&[u8]> = vec![
        b"\"",
        b"\"",
        b",",
        b",",
        b"\n",
        b"\r",
        b"\r\n",
        b"a",
        b"\\",
        b"\xFF",
        b",\"",
        b"\",",
        b"\"\"",
        b"some longer text to cross a window",
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..120).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_kernel_and_chunk_size_agrees_with_a_plain_parser(input in soup(), chunk in 1..200usize, backslash: bool) {
        let escape = if backslash { Escape::Backslash } else { Escape::Doubled };
        check_scanner(&input, Dialect { escape, ..Dialect::default() }, chunk);
    }

    #[test]
    fn any_bytes_save_unchanged_or_are_refused(
        bom in prop::sample::select(vec![&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"]),
        body in prop_oneof![soup(), prop::collection::vec(any::<u8>(), 0..80)],
        encoding in prop::option::of(prop::sample::select(vec![
            encoding_rs::UTF_8, encoding_rs::UTF_16LE, encoding_rs::UTF_16BE, encoding_rs::SHIFT_JIS,
            encoding_rs::GBK, encoding_rs::WINDOWS_1252,
        ])),
        delimiter in prop::option::of(prop::sample::select(b",|\t".to_vec())),
        header_row in prop::option::of(0..4usize),
        chunk in 1..64usize,
    ) {
        let input = [bom, &body].concat();
        let encoding = encoding.map(Into::into);
        let overrides = Overrides { encoding, delimiter, header_row, ..Overrides::default() };
        match Input::bytes(input.clone(), tiny(chunk)).detect(None, &overrides, &Unwatched) {
            Ok(table) => prop_assert_eq!(bytes(&table), input),
            Err(error) => prop_assert!(matches!(error, Error::Refused(_)), "{error}"),
        }
    }

    #[test]
    fn a_row_set_behaves_as_a_sorted_list(
        rows in prop::collection::btree_set(prop_oneof![0..300usize, 100..140usize], 0..200),
        (start, end) in (0..210usize, 0..210usize),
    ) {
        let list: Vec<_> = rows.iter().copied().skip(start).take(end.saturating_sub(start)).collect();
        let set = rows.into_iter().collect::<RowSet>().slice(start..end);
        prop_assert_eq!(&set.iter().collect::<Vec<_>>(), &list);
        prop_assert_eq!(&set.runs().flatten().collect::<Vec<_>>(), &list);
        prop_assert_eq!(set.len(), list.len());
        for n in 0..310 {
            prop_assert_eq!(set.nth(n), list.get(n).copied());
            prop_assert_eq!(set.contains(n), list.contains(&n));
            prop_assert_eq!(set.rank(n), list.partition_point(|&row| row < n));
        }
        prop_assert_eq!(serde_json::from_value::<RowSet>(serde_json::to_value(&set).unwrap()).unwrap(), set);
    }
}

#[test]
fn quotes_and_widths_carry_across_batches_of_windows() {
    let row = |number: usize| {
        let cell = "x,\r\n\"\"".repeat(number * 37 % 900);
        format!("{}\"{cell}\",5\" nail{}", ",".repeat(number % 7), ["\n", "\r\n", "\r"][number % 3])
    };
    let input: String = (0..40).map(row).collect();
    for chunk in [4095, 4096, 20_000, input.len()] {
        check_scanner(input.as_bytes(), Dialect::default(), chunk);
    }
}

#[test]
fn an_unclosed_quote_is_reported_with_its_line_and_closed_only_when_something_follows() {
    let source = "a,b\r\n\"1\n\",2\r\n3,\"x\r\n4,y\r\n";
    let table = open_as(source, Dialect::default());
    assert_eq!(table.warnings(), [Warning::UnclosedQuote { line: 4 }]);
    assert_eq!(text(&apply(&table, [Edit::set_cell(1, 0, "9")])), source.replace('3', "9"));
    let grown = apply(&table, [Edit::InsertRows { at: 2, count: 1 }]);
    assert_eq!(cells(&open_as(bytes(&grown), Dialect::default())), cells(&grown));
}

#[test]
fn invalid_bytes_far_into_a_file_are_reported_and_kept() {
    let source = [numbered(500).as_bytes(), b"7,caf\xE9\n"].concat();
    let table = read_as(Input::bytes(source.clone(), tiny(100)), Dialect::default());
    assert_eq!(table.warnings(), [Warning::InvalidBytes { line: 502, encoding: "UTF-8" }]);
    assert_eq!(table.cell(500, 1).unwrap(), "caf\u{FFFD}");
    assert!(bytes(&apply(&table, [Edit::set_cell(500, 0, "8")])).ends_with(b"\n8,caf\xE9\n"));
}

#[test]
fn a_preview_has_the_first_rows_and_refuses_edits_and_saves() {
    let (_folder, path) = file(numbered(30_000));
    let (preview, whole) = (
        Table::preview(&path, &Overrides::default()).unwrap(),
        open_file(&path, Tuning::default()),
    );
    assert!(preview.is_partial() && preview.row_count() > 1000 && preview.row_count() < 30_000);
    let last = preview.row_count() - 1;
    assert_eq!(preview.cell(last, 1).unwrap(), whole.cell(last, 1).unwrap());
    assert!(preview.apply(&Edit::set_cell(0, 0, "x"), &Unwatched).is_err());
    assert!(preview.save(&path, None, &Unwatched).is_err());
    assert_eq!(Stamp::of(&path), whole.stamp());
}

#[test]
fn a_long_cell_is_previewed_without_the_rest() {
    let table = open_as(format!("a,b\n\"é\"\"{}\",x\n", "é".repeat(100_000)), Dialect::default());
    let row = table.row(0).unwrap();
    assert_eq!(row.preview(0, 3), ("é\"é".into(), true));
    assert_eq!(row.preview(1, 1), ("x".into(), false));
}

#[test]
fn too_many_columns_are_refused() {
    let overrides = Overrides { delimiter: Some(b','), ..Overrides::default() };
    let error = Table::from_bytes("a,".repeat(100_001), &overrides).unwrap_err();
    assert!(error.to_string().contains("limit is 100000"), "{error}");
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_save_byte_for_byte() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    for folder in ["real", "dialects", "csv-spectrum"] {
        for entry in std::fs::read_dir(data.join(folder)).unwrap() {
            let path = entry.unwrap().path();
            // The right answers are JSON, which is imported.
            if path.extension().is_some_and(|it| it == "json") {
                continue;
            }
            for tuning in [Tuning::default(), tiny(1000)] {
                assert!(
                    bytes(&open_file(&path, tuning)) == std::fs::read(&path).unwrap(),
                    "{path:?}"
                );
            }
        }
    }
}
