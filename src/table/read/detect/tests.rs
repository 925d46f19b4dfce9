//! Tests of detection on small files of the kinds that people save.

use encoding_rs::{GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use super::*;
use crate::table::read::{Escape, LineEnd};

fn detected(bytes: impl AsRef<[u8]>) -> Detected {
    detect(bytes.as_ref(), true, None, &Overrides::default()).unwrap()
}

/// Checks every case with every line end, and lists all that fail.
pub(super) fn check<T: PartialEq + std::fmt::Debug>(
    cases: &[(&str, T)],
    part: impl Fn(Dialect) -> T,
) {
    let mut wrong = Vec::new();
    for (text, expected) in cases {
        let found = ["\n", "\r\n", "\r"].map(|end| part(detected(text.replace('\n', end)).dialect));
        if found.iter().any(|found| found != expected) {
            wrong.push(format!("{text:?}: {found:?}, not {expected:?}"));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn the_delimiter_is_the_one_that_makes_a_table() {
    let cases = [
        ("", ','),
        ("a;b", ';'),
        ("k\n1,x,y\n", ','),
        ("a,b,c\n1\n2,3,4\n", ','),
        ("a;b;c\n1\n2;3;4\n", ';'),
        ("k\n1;x;y\n2;z;w\n", ';'),
        ("id ,n\n\"7\", x\n", ','),
        ("1,5;2,5\n3,5;4,5\n", ';'),
        ("Name, Vorname;Betrag, netto\nRoth, Ada;1,50\nLang, Bo;2,75\n", ';'),
        ("id,tags\n1,a;b;c\n2,d;e;f\n", ','),
        ("id,genres\n1,a|b|c|d\n2,e|f|g|h\n3,i|j|k|l\n", ','),
        ("id\tlist\n1\ta,b,c\n2\td,e,f\n", '\t'),
        ("1\t1,2,3,4,5\n2\t6,7,8,9,0\n", '\t'),
        ("a|b\nx, y|1\nz, w|2\n", '|'),
        ("a | b\nx | 1\n", '|'),
        ("x y z\n1 2 3\n4 5 6\n", ' '),
        ("name age\nAda 36\nBo 7\n", ' '),
        ("name city\n\"Ada Roth\" Bonn\nBo \"New York\"\n", ' '),
        ("1 \"a, b\" x\n2 \"c, d\" y\n", ' '),
        ("item,size\nlong nail,5\"\nsteel pipe,2\" wide\n", ','),
        ("root:x:0:0:/root\nbin:x:1:1:/bin\nada:x:9:9:/home/ada\n", ':'),
        ("a, b, c\n1, \"x, y\", 3\n4, \"z\", 6\n", ','),
        ("\"a;b\",c\n\"1;2\",3\n", ','),
        ("Sales, by region, 2024\n\nregion;sum\nnorth;1\nsouth;2\n", ';'),
        ("# one, two\n# three, four\n# five, six\na\tb\n1\t2\n", '\t'),
        ("t;note\n1;\"a,b\nc,d\ne,f\"\n", ';'),
        ("sep=|\na,b|c\n1,2|3\n", '|'),
        ("a\u{1f}b\n1\u{1f}2\n", '\u{1f}'),
    ];
    check(&cases, |dialect| char::from(dialect.delimiter));
}

#[test]
fn one_column_is_not_split() {
    let cases = [
        ("n\n10\n-3\n2.5\n", ','),
        ("Full name\nAda Roth\nBo Lang\n", ','),
        ("name\nAda May Roth\nBo Jo Lang\nCy Di Wu\n", ','),
        ("created at\n2024-01-02 10:00\n2024-01-03 11:30\n", ','),
        ("2024-01-02 10:00:00\n2024-01-03 11:30:00\n2024-01-04 12:00:00\n", ','),
        ("10:00:00\n11:30:00\n12:00:00\n", ','),
        ("url\nhttp://a.example/x\nhttp://b.example/y\n", ','),
        ("note\nfirst; then\nplain\nother\n", ','),
        ("line\nHe said \"hi\" to me\nShe said \"no\" twice\n", ','),
        ("address\n12 High Street\n7 Low Road\n", ','),
        ("\"a, b\"\n\"c; d\"\n", ','),
        ("Preis\n1,5\n2,75\n3\n", ';'),
    ];
    check(&cases, |dialect| char::from(dialect.delimiter));
}

#[test]
fn apostrophes_are_quotes_only_when_they_enclose_cells() {
    let cases = [
        ("'a','b'\n'1','2'\n", '\''),
        ("a,b\n'x, y',1\nz,2\nw,3\n", '\''),
        ("a;b\n'it''s';1\n'so';2\n", '\''),
        ("x,'a, b',y\nz,'c, d',w\n", '\''),
        ("a,b\n'O''Hare',1\nx,2\ny,3\n", '\''),
        ("zip,n\n'00420,1\n'00421,2\n", '"'),
        ("song,n\n'Til Dawn,1\nRockin',2\nb,3\nc,4\n", '"'),
        ("a,b\n\"'x'\",1\n\"'y', z\",2\n", '"'),
        ("a,b\nsaid,'no'\nc,d\ne,f\n", '"'),
    ];
    check(&cases, |dialect| char::from(dialect.quote));
}

#[test]
fn backslashes_escape_only_where_doubling_fails() {
    let cases = [
        ("a,b\n\"say \\\"hi\\\", ok\",1\n", Escape::Backslash),
        ("a,b\n\"5\\\"\",1\n\"x\",2\n", Escape::Backslash),
        ("a,b\n'it\\'s',1\n'x',2\n", Escape::Backslash),
        ("a,b\n\"C:\\dir\\\",1\n\"D:\\\",2\n", Escape::Doubled),
        ("a,b\n\"{\"\"k\"\":\"\"\\\"\"\"\"}\",1\n", Escape::Doubled),
    ];
    check(&cases, |dialect| dialect.escape);
}

#[test]
fn the_header_is_first_unless_titles_stand_above_it() {
    let cases = [
        ("", 1),
        ("\n\n", 1),
        ("k\n1,x,y\n", 1),
        ("a,b,c\n1\n2,3,4\n", 1),
        ("a,b\nx,y,z\nu,v,w\n", 1),
        ("a,b\n\nx,y\nz,w\n", 1),
        ("a,b,c\n\nx,y\nz,w\n", 1),
        ("id,name,,name\n1,x\n1,x\n\n2,y,1,2,3\n", 1),
        (",value\nx,1\ny,2\n", 1),
        (",,\n1,2,3\n", 1),
        ("name,,\nx,NA,NA\ny,1,2\n", 1),
        ("#,name\n1,x\n", 1),
        ("# a,b\n1,2\n3,4\n", 1),
        ("#id\tname\nx\ty\nz\tw\n", 1),
        ("Full name\nRoth, Ada\nLang, Bo\nWu, Cy\n", 1),
        ("a,b\n1,2\n3,4\n5,6\n\nc,d\n7,8\n", 1),
        ("sep=;\nk;v\na;1,5\n", 2),
        (
            "Calls,,,,,\nwho,day,n,,,\nAda,Mon,1,,,\n,,,,,\na,b,c,d,e,f\n1,2,3,4,5,6\n1,2,3,4,5,6\n",
            2,
        ),
        ("\n\na,b\n1,2\n", 3),
        ("# made today\na,b\nx,y\n", 2),
        ("# made today, by me\na,b\n1,2\n", 2),
        ("# names\nname\nAda\n", 2),
        ("Report\nname,n\nx,1\n", 2),
        ("Staff list\nname,city\nAda,Bonn\nBo,Rome\n", 2),
        ("Staff list,,\nname,city,team\nAda,Bonn,x\nBo,Rome,y\n", 2),
        ("Staff list\n\nname,city\nAda,Bonn\n", 3),
        (",,\na,b,c\n1,2,3\n", 2),
        ("Sales, first quarter\n\nregion,n,sum\nnorth,1,2\nsouth,3,4\n", 3),
        ("Output;;\n;;\nland;2020;2021\nA;1;2\nB;3;4\n", 3),
        ("Konto:;123\nVon:;01.01.2024\n\nTag;Text;Betrag\n02.01.2024;x;1,5\n03.01.2024;y;2\n", 4),
        ("\"Two\nlines\"\nname,n\nx,1\n", 2),
    ];
    check(&cases, |dialect| dialect.header_row);
}

#[test]
fn encodings_are_told_apart() {
    let japanese = "名前,都市\n山田太郎,東京\n鈴木さくら,大阪\n";
    let chinese = "姓名,城市\n张伟,北京\n王芳,上海市浦东新区\n";
    for (text, encoding) in [
        ("name,city\nJosé,Zürich\nFrançois,Besançon\n", WINDOWS_1252),
        ("name,city\nJosé Núñez,Málaga\nAnna Müller,Köln\n", WINDOWS_1252),
        ("item,price\ntea,£3\ncake,€4\n", WINDOWS_1252),
        ("имя,город\nИван,Москва\nМария,Казань\n", WINDOWS_1251),
        (japanese, SHIFT_JIS),
        (chinese, GBK),
    ] {
        let legacy = detected(encoding.encode(text).0);
        assert_eq!((legacy.dialect.encoding, legacy.doubts.len()), (encoding.into(), 1), "{text}");
        assert_eq!(detected(text).dialect.encoding, UTF_8.into());
        for (mark, bom) in [("", false), ("\u{feff}", true)] {
            let units: Vec<u16> = format!("{mark}{text}").encode_utf16().collect();
            for (encoding, order) in
                [(UTF_16LE, u16::to_le_bytes as fn(u16) -> [u8; 2]), (UTF_16BE, u16::to_be_bytes)]
            {
                let bytes: Vec<u8> = units.iter().copied().flat_map(order).collect();
                assert_eq!(
                    detected(bytes).dialect,
                    Dialect { encoding: encoding.into(), bom, ..Dialect::default() }
                );
            }
        }
    }
}

#[test]
fn a_few_bad_bytes_or_a_cut_character_leave_utf8_as_it_is() {
    let damaged = detected(["a,b\nZürich,Genève\nKöln,".as_bytes(), b"\xff\n"].concat());
    assert_eq!((damaged.dialect.encoding, damaged.doubts.len()), (UTF_8.into(), 1));
    let cut = detect(b"a,b\n1,2\n3,\xe6\x9d", false, None, &Overrides::default()).unwrap();
    assert_eq!((cut.dialect.encoding, cut.doubts.len()), (UTF_8.into(), 0));
    assert_eq!(detected("a,b\n1,\0\n").dialect.encoding, UTF_8.into());
}

#[test]
fn new_rows_get_the_commonest_line_end_outside_quotes() {
    assert_eq!(detected("a\r\n\"1\n2\n3\n4\"\r\n5\n").dialect.line_end, LineEnd::CrLf);
    assert_eq!(detected("a\r1\r").dialect.line_end, LineEnd::Cr);
    assert_eq!(detected("a").dialect.line_end, LineEnd::Lf);
}

#[test]
fn only_doubtful_guesses_come_with_alternatives() {
    for clear in ["a,b\n1,2\n", "n\n10\n-3\n", "sep=;\nk;v\na;1,5\n", "land,2020,2021\nA,1,2\n"] {
        assert_eq!(detected(clear).doubts, [], "{clear}");
    }
    let offered = |text| detected(text).doubts[0].alternatives[0].1;
    assert_eq!(offered("1,x\n2,y\n").header_row, Some(0));
    assert_eq!(offered("Report\nname,n\nx,1\n").header_row, Some(1));
    assert_eq!(offered("a,b;c\nd,e;f\n").delimiter, Some(b','));
}

#[test]
fn the_users_choices_are_taken_as_given() {
    let with = |overrides| detect(b"sep=;\nk;v\n1;2\n", true, None, &overrides);
    let none = with(Overrides { header_row: Some(0), ..Overrides::default() }).unwrap();
    assert_eq!((none.dialect.header_row, none.skip), (0, 1));
    let third = Overrides { header_row: Some(3), delimiter: Some(b'|'), ..Overrides::default() };
    let third = with(third).unwrap();
    assert_eq!((third.dialect.delimiter, third.skip), (b'|', 2));
    let clash = Overrides { delimiter: Some(b'"'), quote: Some(b'"'), ..Overrides::default() };
    assert!(with(clash).is_err());
}

#[test]
fn a_binary_file_is_refused_with_what_it_is() {
    for (bytes, what) in [
        (&b"PK\x05\x06\0\0"[..], "x.csv is an empty ZIP archive"),
        (b"\x1f\x8b\x08", "compressed twice"),
        (b"%PDF-1.7", "PDF"),
        (b"SQLite format 3\0", "SQLite"),
        (b"\x02\0\0\0\x07\0\x03\x04\xff\x10", "binary"),
    ] {
        let error = detect(bytes, true, Some("x.csv"), &Overrides::default()).unwrap_err();
        assert!(error.to_string().contains(what), "{error}");
    }
    assert_eq!(detected("PAR1,PK\n1,2\n").dialect, Dialect::default());
}

#[test]
fn names_of_dialect_parts_read_back() {
    for text in ["\t", "\\t", "tab", "TAB", "0x09"] {
        assert_eq!(parse_delimiter(text).unwrap(), b'\t');
    }
    for byte in [b';', b'^', 0x1f] {
        assert_eq!(parse_delimiter(&delimiter_name(byte)).unwrap(), byte);
    }
    assert!(["", "ab", "x", "§", "\n"].iter().all(|text| parse_delimiter(text).is_err()));
    assert_eq!(parse_quote(&quote_name(b'\'')).unwrap(), b'\'');
    for (label, _) in ENCODINGS {
        let encoding = parse_encoding(label).unwrap();
        assert_eq!(parse_encoding(&encoding_name(encoding)).unwrap(), encoding);
    }
    for label in ["ansi", "cp1252", "1252", "Windows 1252"] {
        assert_eq!(parse_encoding(label).unwrap(), WINDOWS_1252.into());
    }
    assert!(parse_encoding("shift_jiss").unwrap_err().to_string().contains("mean Shift_JIS"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_bytes_get_a_usable_dialect_or_a_refusal(
        bytes in vec(prop::sample::select(b",;\t |\"'\\\n\r#a1\0\xc3\xa9\xff".as_slice()), 0..60),
        complete: bool,
    ) {
        if let Ok(found) = detect(&bytes, complete, None, &Overrides::default()) {
            prop_assert_ne!(found.dialect.delimiter, found.dialect.quote);
            prop_assert_eq!(found.dialect.header_row, found.skip + 1);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn delimiter_and_quote_are_right_on_97_percent_of_the_labelled_files() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/dialects");
    let labels = std::fs::read(folder.join("expected.json")).unwrap();
    let labels: serde_json::Map<_, _> = serde_json::from_slice(&labels).unwrap();
    for ends in [&["\n"][..], &["\r\n"], &["\r"], &["\n", "\r\n", "\r"]] {
        let mut right = 0;
        for (name, label) in &labels {
            let mut bytes = Vec::new();
            let original = std::fs::read(folder.join(name)).unwrap();
            for (line, end) in original.split_inclusive(|b| *b == b'\n').zip(ends.iter().cycle()) {
                match line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")) {
                    Some(line) => bytes.extend([line, end.as_bytes()].concat()),
                    None => bytes.extend(line),
                }
            }
            let Dialect { delimiter, quote, .. } = detected(bytes).dialect;
            let found = [delimiter, quote].map(|byte| char::from(byte).to_string());
            if label["delimiter"] == found[0] && label["quote"] == found[1] {
                right += 1;
            } else {
                println!("{name}: {found:?}, labelled {label}");
            }
        }
        println!("{ends:?}: {right} of {}", labels.len());
        assert!(right * 100 >= labels.len() * 97);
    }
}
