//! Each way of saving a table reads as its clean twin does, and saves byte for byte.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::{Overrides, Table, Unwatched};

type Grid = Vec<Vec<String>>;

/// A header and rows with everything that needs quoting, and two words in some language.
fn clean(words: [&str; 2]) -> Grid {
    let rows = [
        ["id", "name", "note", "price"],
        ["007", words[0], "say \"hi\", it's; a|b", "1.5"],
        ["8", words[1], "two\nlines", "-20"],
        ["9", "Bo", "", "3,25"],
    ];
    rows.iter().map(|row| row.map(str::to_owned).to_vec()).collect()
}

fn spell(cells: &Grid, delimiter: char, quote: char, escape: char, ends: &[&str]) -> String {
    let cell = |text: &String| match text.contains([delimiter, quote, '\n']) {
        true => format!("{quote}{}{quote}", text.replace(quote, &format!("{escape}{quote}"))),
        false => text.clone(),
    };
    let line = |row: &Vec<_>| row.iter().map(cell).collect::<Vec<_>>().join(&delimiter.to_string());
    cells.iter().zip(ends.iter().cycle()).map(|(row, end)| line(row) + end).collect()
}

/// Opens the bytes, checks that they save unchanged, and returns the table.
fn open(bytes: &[u8]) -> Table {
    let table = Table::from_bytes(bytes, &Overrides::default()).unwrap();
    let mut saved = Vec::new();
    table.write_to(&mut saved, &Unwatched).unwrap();
    assert!(saved == bytes, "changed on saving: {:.300}", String::from_utf8_lossy(bytes));
    table
}

fn assert_twin(bytes: &[u8], clean: &Grid) {
    let table = open(bytes);
    let row = |row| table.row(row).unwrap().cells().map(String::from).collect();
    let mut cells = vec![table.column_names().to_vec()];
    cells.extend((0..table.row_count()).map(row));
    assert_eq!(&cells, clean, "{:?}", String::from_utf8_lossy(bytes));
}

#[test]
fn every_punctuation_line_end_and_preamble() {
    let clean = clean(["Zoë", "José"]);
    for delimiter in [',', ';', '\t', '|', ' '] {
        for (quote, escape) in [('"', '"'), ('"', '\\'), ('\'', '\''), ('\'', '\\')] {
            for ends in [&["\n"][..], &["\r\n"], &["\r"], &["\r\n", "\n", "\r"]] {
                let body = spell(&clean, delimiter, quote, escape, ends);
                let padding = delimiter.to_string().repeat(3);
                for above in [
                    String::new(),
                    "\u{feff}".to_owned(),
                    "\n\n".to_owned(),
                    format!("sep={delimiter}\n"),
                    "# exported by hand, twice\n".to_owned(),
                    "Prices\n\n".to_owned(),
                    format!("Prices{padding}\n{padding}\n"),
                ] {
                    let text = above.replace('\n', ends[0]) + &body;
                    assert_twin(text.as_bytes(), &clean);
                    assert_twin(text.trim_end().as_bytes(), &clean);
                }
            }
        }
    }
}

#[test]
fn every_encoding() {
    for (encoding, words) in [
        (WINDOWS_1252, ["François Müller", "José Ibáñez"]),
        (WINDOWS_1250, ["Łukasz Żółć", "Małgorzata Wiśniewska"]),
        (WINDOWS_1251, ["Иван Петров", "Мария Иванова"]),
        // The second bytes of ポ and ソ are those of a pipe and a backslash.
        (SHIFT_JIS, ["東京のポスト", "大阪のソース"]),
        (GBK, ["北京市朝阳区", "上海市浦东新区"]),
    ] {
        let clean = clean(words);
        for delimiter in [',', '\t', '|'] {
            let text = spell(&clean, delimiter, '"', '"', &["\r\n"]);
            assert_twin(&encoding.encode(&text).0, &clean);
            for text in [format!("\u{feff}{text}"), text] {
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    assert_twin(&text.encode_utf16().flat_map(order).collect::<Vec<_>>(), &clean);
                }
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_have_their_known_size_and_save_unchanged() {
    let data = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    for (name, rows, columns, header_row) in [
        ("ourairports-navaids.csv", 11_008, 20, 1),
        ("penguins_raw.csv", 344, 17, 1),
        ("vega-zipcodes.csv", 42_049, 6, 1),
        ("bundestagswahl-2025-kerg2.csv", 15_617, 19, 10),
    ] {
        let table = open(&std::fs::read(data.join("real").join(name)).unwrap());
        let found = (table.row_count(), table.column_count(), table.dialect().header_row);
        assert_eq!(found, (rows, columns, header_row), "{name}");
    }
    for entry in std::fs::read_dir(data.join("dialects")).unwrap() {
        let path = entry.unwrap().path();
        if !path.ends_with("expected.json") {
            open(&std::fs::read(path).unwrap());
        }
    }
}
