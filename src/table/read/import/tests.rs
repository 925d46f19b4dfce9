//! What each format becomes, and what a bad file of it is told.

mod samples;
mod workbooks;

use std::sync::atomic::{AtomicU64, Ordering};

use super::job::Job;
use super::{Compression, Foreign};
use crate::table::export::{Excerpt, Format};
use crate::table::read::{Input, Source, Tuning};
use crate::table::{Error, Overrides, Result, Table, Unwatched, Watch};

fn read_as(name: &str, bytes: &[u8], overrides: &Overrides) -> Result<Table> {
    Input::bytes(bytes.to_vec(), Tuning::default()).detect(Some(name), overrides, &Unwatched)
}

fn read(bytes: impl AsRef<[u8]>) -> Table {
    read_as("data", bytes.as_ref(), &Overrides::default()).unwrap()
}

fn csv(table: &Table) -> String {
    let mut out = Vec::new();
    table.write_to(&mut out, &Unwatched).unwrap();
    String::from_utf8(out).unwrap()
}

#[track_caller]
fn is_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let error = read_as(name, bytes.as_ref(), &Overrides::default()).unwrap_err().to_string();
    assert!(error.contains(cause) && error.contains(name), "{error}");
}

fn packed(compression: Compression, text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut out = Vec::new();
    Compression::pack(Some(compression), &mut out, |it| Ok(it.write_all(text.as_ref())?)).unwrap();
    out
}

fn exported(text: &str, format: Format, is_typed: bool) -> Vec<u8> {
    let (table, mut out) = (read(text), Vec::new());
    let excerpt = Excerpt { table: &table, rows: &table.all_rows(), columns: &table.all_columns() };
    let typed = is_typed.then(|| excerpt.typed(format, &Unwatched).unwrap());
    excerpt.write_as(format, &typed.unwrap_or(excerpt.untyped()), &mut out, &Unwatched).unwrap();
    out
}

fn many_rows() -> String {
    (0..40_000).fold("n,text\n".to_owned(), |all, n| all + &format!("{n},\"a, {n}\"\n"))
}

/// One file of each kind, all of which hold [`many_rows`].
fn large_files() -> Vec<Vec<u8>> {
    let text = many_rows();
    let formats = [Format::Json, Format::JsonLines, Format::Ron, Format::Xlsx, Format::Parquet];
    let formats = formats.into_iter().take(if cfg!(feature = "parquet") { 5 } else { 4 });
    let compressed = [Compression::Gzip, Compression::Zstd].map(|it| packed(it, &text));
    formats.map(|format| exported(&text, format, false)).chain(compressed).collect()
}

#[test]
fn compressed_text_keeps_its_bytes_and_its_dialect() {
    for compression in [Compression::Gzip, Compression::Zstd] {
        let members = [packed(compression, "a;b\r\n\"1\";2\r\n"), packed(compression, "3;4")];
        let table = read(members.concat());
        assert_eq!(csv(&table), "a;b\r\n\"1\";2\r\n3;4");
        assert_eq!((table.column_count(), table.import().compression), (2, Some(compression)));
        assert_eq!(csv(&read(packed(compression, "{\"a\":1}"))), "a\n1\n");
    }
    assert_eq!(csv(&read([packed(Compression::Gzip, "a\n"), vec![0; 9]].concat())), "a\n");
}

#[test]
fn json_keeps_its_digits_and_every_key() {
    let table = read(
        r#"[{"id": 12345678901234567890123, "p": 1.10, "o": {"x": null, "y": {"z": true}}},
            {"new": "a,\"\u00e9\ud83d\ude00\n", "id": -1E+2, "l": [1.0, {"k": "\t"}], "e": {}},
            {"id": 1, "id": 2, "o.x": 3, "o": {"x": 4}}, null]"#,
    );
    assert_eq!(
        csv(&table),
        "id,p,o.x,o.y.z,new,l,e,id_2,o.x\n12345678901234567890123,1.10,,true,,,,,\n\
         -1E+2,,,,\"a,\"\"é😀\n\",\"[1.0,{\"\"k\"\":\"\"\\t\"\"}]\",{},,\n1,,4,,,,,2,3\n,,,,,,,,\n"
    );
    assert_eq!((table.row_count(), table.doubts().len()), (4, 1));
}

#[test]
fn the_shapes_of_json_and_ron() {
    let wide: Vec<u8> = "\u{feff}[{\"a\":1}]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(csv(&read(wide)), "a\n1\n");
    for (text, format, expected) in [
        ("\u{feff} [[\"a\",\"b\"],[1],[1,2,3]]", Foreign::Json, "a,b,\n1,,\n1,2,3\n"),
        ("[\"a\",\"b\"]\n[1,2]\n", Foreign::JsonLines, "a,b\n1,2\n"),
        ("{\"a\":null}\r\n\r\n{\"a\":\"# x\"}", Foreign::JsonLines, "a\n\"\"\n# x\n"),
        ("[1, 2]", Foreign::Json, "value\n1\n2\n"),
        ("[]", Foreign::Json, ""),
        (
            "// People\n[P(n: r#\"a\"b\"#, k: Some(1.50), t: (1, 'x'), e: On), (k: None,),]",
            Foreign::Ron,
            "n,k,t,e\n\"a\"\"b\",1.50,\"[1,\"\"x\"\"]\",On\n,,,\n",
        ),
    ] {
        let table = read(text);
        assert_eq!((table.import().format, csv(&table).as_str()), (Some(format), expected));
        assert_eq!(table.row_count(), expected.lines().count().saturating_sub(1), "{text}");
    }
}

#[test]
fn text_that_only_starts_like_another_format_is_text() {
    for text in ["[id],[name]\n1,a\n", "[id]\n1\n", "{a},b\n1,2\n", "PAR1,PK\n1,2\n", "[1],[2]\n"] {
        assert_eq!((read(text).import().format, csv(&read(text)).as_str()), (None, text));
    }
    let as_text = Overrides { delimiter: Some(b':'), ..Overrides::default() };
    assert_eq!(read_as("a.json", b"{\"a\":1}", &as_text).unwrap().column_count(), 2);
    assert!(read_as("a.jsonl", b"", &Overrides::default()).unwrap().doubts().is_empty());
    let misnamed = read_as("a.xlsx", b"a,b\n1,2\n", &Overrides::default()).unwrap();
    assert!(misnamed.doubts()[0].message.contains("not a workbook"));
}

#[test]
fn a_bad_file_is_told_its_cause() {
    is_refused("a.json", "[{\"a\": 1},\n{\"a\" 2}]", "line 2");
    is_refused("a.json", "[{\"a\": 1}, {\"a\"", "cut short");
    is_refused("a.json", "[".repeat(100_000), "nested");
    is_refused("a.json", b"[{\"a\": \"\xff\"}]", "UTF-8");
    is_refused("a.xls", "<html><table>", "web page");
    is_refused("a.xlsx", "", "empty");
    let corner = samples::xlsx("<row><c r='XFD1048576'><v>1</v></c></row>", "");
    is_refused("a.xlsx", corner, "expands to more than 2048 MiB");
    is_refused("a.xlsx", samples::archive(&[("a.csv", b"a")]), "no workbook");
    is_refused("a.xlsx", samples::compound("EncryptedPackage", b"secret"), "encrypted");
    is_refused("a.gz", packed(Compression::Gzip, packed(Compression::Gzip, "a")), "twice");
    let parquet = if cfg!(feature = "parquet") { "encrypted" } else { "built without" };
    is_refused("a.parquet", b"PARE\x01\x02PARE", parquet);
}

#[test]
fn a_large_file_comes_whole_through_a_spool_and_is_refused_if_cut() {
    let tuning = Tuning { memory: 4096, chunk: 1024, ..Tuning::default() };
    for bytes in large_files() {
        let input = Input::bytes(bytes.clone(), tuning);
        let table = input.detect(None, &Overrides::default(), &Unwatched).unwrap();
        assert!(matches!(table.0.base.source, Source::Disk(_)));
        assert!(csv(&table) == many_rows(), "{:?}", table.import());
        is_refused("data", &bytes[..bytes.len() - 7], "cut short");
    }
}

#[test]
fn a_preview_has_the_first_rows_and_a_cancel_stops_the_rest() {
    struct Impatient(AtomicU64);
    impl Watch for Impatient {
        fn cancelled(&self) -> bool {
            self.0.load(Ordering::Relaxed) > 0
        }

        fn report(&self, done: u64, total: u64) {
            assert!(done <= total);
            self.0.fetch_max(done, Ordering::Relaxed);
        }
    }
    for bytes in large_files() {
        let input = || Input::bytes(bytes.clone(), Tuning::default());
        let base = input().read(None, &Overrides::default(), true, &Unwatched).unwrap();
        let table = Table::from_base(base);
        assert!(table.is_partial() && table.row_count() < 40_000, "{:?}", table.import());
        assert_eq!(table.cell(99, 1).unwrap(), "a, 99");
        let result = input().detect(None, &Overrides::default(), &Impatient(0.into()));
        assert!(matches!(result, Err(Error::Cancelled)), "{result:?}");
    }
}

#[test]
fn a_file_that_expands_past_a_limit_is_refused() {
    let tuning = Tuning { memory: 4096, ..Tuning::default() };
    for bytes in large_files() {
        for (most_bytes, most_rows) in [(100_000, u64::MAX), (u64::MAX, 1000)] {
            let mut job = Job::new(0, tuning, false, &Unwatched);
            (job.most_bytes, job.most_rows) = (most_bytes, most_rows);
            let input = Input::bytes(bytes.clone(), tuning);
            let error = super::unpack(input, "data", &Overrides::default(), &job).err().unwrap();
            assert!(error.to_string().contains("expands to more than"), "{error}");
        }
    }
}

const TYPED: &str = "n,f,price,zip,long,day,moment,utc,truth,formula,old\n\
    1,0.1,9.50,00420,9007199254740993,2024-02-29,2024-03-01T13:05:00.25,2024-03-01T00:00:00Z,true,=1+1,1899-01-01\n\
    ,,,,,,,,,,\n\
    -123456789012345,-2,-0.05,1,1,1900-03-01,1969-12-31T00:00:00,1900-01-01T23:59:59Z,false,1,2000-01-01\n";

#[test]
fn typed_exports_come_back_as_they_were() {
    let formats = [Format::Xlsx, Format::Parquet];
    for format in formats.into_iter().take(1 + usize::from(cfg!(feature = "parquet"))) {
        let [plain, typed] = [false, true].map(|is_typed| exported(TYPED, format, is_typed));
        assert_ne!(plain, typed);
        assert_eq!([plain, typed].map(|bytes| csv(&read(bytes))), [TYPED; 2]);
    }
}

#[test]
fn no_damage_to_a_file_panics() {
    let mut files = vec![samples::xls(), b"[(a: Some(\"\\u{e9}\"), b: [r\"x\", {1: 2}])]".to_vec()];
    files.extend([
        samples::xlsb(),
        samples::ods(),
        samples::xlsx("<row><c><v>1</v></c></row>", ""),
    ]);
    files.extend(cfg!(feature = "parquet").then(|| exported(TYPED, Format::Parquet, true)));
    for file in files {
        let mut refusals = 0;
        for at in (0..file.len()).step_by(file.len() / 300 + 1) {
            let mut bytes = file.clone();
            bytes[at] ^= 1 << (at % 8);
            refusals += usize::from(read_as("a.ron", &bytes, &Overrides::default()).is_err());
        }
        assert!(refusals > 0);
    }
}
