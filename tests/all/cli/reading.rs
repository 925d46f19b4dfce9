//! Quotes, spaces, comments and encodings as other programs write them.

use std::fs;

use serde_json::{Value, json};

use super::shell::Shell;

/// The rows of a JSON export, and the warnings on the way.
#[track_caller]
fn exported(table: impl AsRef<[u8]>, flags: &str) -> (Value, String) {
    let shell = Shell::with(table);
    let ended = shell.run(format!("run a.csv --do file.export path=a.json {flags}").trim_end());
    let warnings = ended.says(0, "").err;
    (shell.read("a.json").parse().unwrap(), warnings)
}

/// The file that some steps make of a table.
#[track_caller]
fn after(table: &str, steps: &str) -> String {
    Shell::with(table).run(&format!("run a.csv {steps} -o -")).says(0, "").out
}

/// More rows than detection sees, and than one block of the index holds.
fn far_into(header: &str, row: &str, last: &[u8]) -> Vec<u8> {
    [header.as_bytes(), row.repeat(600_000 / row.len()).as_bytes(), last].concat()
}

#[test]
fn quotes_in_a_tsv_that_has_no_quoting_are_text() {
    let table = "id\ttitle\n1\t\"Open to all\n2\tplain\n3\tA 7\" record\n4\tlast\n";
    let shell = Shell::with("");
    let info = shell.write("a.tsv", table).run("info a.tsv").says(0, "--quote none").json();
    assert_eq!((&info["rows"], &info["quote"]), (&json!(4), &Value::Null));
    assert_eq!(exported(table, "").0[0]["title"], "\"Open to all");
    assert_eq!(
        after(table, "--do cell.set row=2 column=title value=5\""),
        table.replace("plain", "5\"")
    );
    shell.run("info a.tsv --quote double").says(0, "line 2");
    for last in ["1\t\"a\n2\tb\"\n", "1\t\"a\n2\tb\n", "1\t\"a\n2\t\"b\" c\n"] {
        let (rows, _) = exported(far_into("k\tv\n", "0\tsome plain words\n", last.as_bytes()), "");
        assert_eq!(rows.as_array().unwrap().iter().rev().nth(1).unwrap()["v"], "\"a", "{last}");
    }
    let quoted = "k\tv\n1\t\"two\nlines\"\n2\t\"a\tb\"\n";
    assert_eq!(
        exported(quoted, ""),
        (json!([{"k": "1", "v": "two\nlines"}, {"k": "2", "v": "a\tb"}]), "".into())
    );
}

#[test]
fn a_quoted_cell_that_swallows_rows_names_its_line_and_the_way_out() {
    for end in ["7\" record", "7\""] {
        let table = format!("k,v\n1,\"Open\n2,plain\n3,{end}\n");
        let (_, warnings) = exported(&table, "");
        assert!(warnings.contains("line 2") && warnings.contains("--quote none"), "{warnings}");
        let (rows, warnings) = exported(&table, "--quote none");
        assert_eq!((&rows[2]["v"], warnings.as_str()), (&json!(end), ""));
    }
    assert_eq!(exported("k,v\n\"x,\ny\",z\n", "").1, "");
    assert!(exported("\"k,v,\"w\"\n1,2,3\n", "").1.contains("line 1 takes in"));
    assert!(exported("k,v,w\n1,\"2,\"3\"\n", "").1.contains("line 2 takes in"));
}

#[test]
fn a_cell_that_needs_quotes_is_refused_where_there_are_none() {
    let shell = Shell::with("k,v\n1,a\n");
    let steps = "run a.csv --quote none --do cell.set row=1 column=v value=x,y";
    shell.run(&format!("{steps} --in-place")).says(1, "Row 1, column \"v\" needs quotes");
    assert_eq!(shell.read("a.csv"), "k,v\n1,a\n");
    assert_eq!(shell.run(&format!("{steps} --escape backslash -o -")).quietly(), "k,v\n1,x\\,y\n");
    let quoted = shell.run(&format!("{steps} --do file.convert quote=double -o -"));
    assert_eq!(quoted.quietly(), "k,v\n1,\"x,y\"\n");
}

#[test]
fn quotes_and_apostrophes_that_enclose_no_cell_are_text() {
    assert_eq!(exported("k,v\n1,\"Tiny\" Tim\n", "").0, json!([{"k": "1", "v": "\"Tiny\" Tim"}]));
    let (rows, _) = exported("n,v\nAl,'tis so\nBo,the boys'\n", "");
    assert_eq!(rows, json!([{"n": "Al", "v": "'tis so"}, {"n": "Bo", "v": "the boys'"}]));
}

#[test]
fn spaces_around_delimiters_belong_to_the_dialect() {
    let table = "who, place, n\nIda, \"York, UK\", 3\nBo, \"Rome, IT\", 4\n";
    assert_eq!(after(table, "--do columns.delete column=place"), "who, n\nIda, 3\nBo, 4\n");
    assert_eq!(
        after(table, "--do columns.delete column=who"),
        "place, n\n\"York, UK\", 3\n\"Rome, IT\", 4\n"
    );
    let table = "item, qty\npear, 3\nfig, 7\n";
    let shell = Shell::with(table);
    let filter = "--do rows.filter column=qty op=equals value=3";
    shell.run(&format!("run a.csv {filter} --do file.export path=a.json")).quietly();
    assert_eq!(
        shell.read("a.json").parse::<Value>().unwrap(),
        json!([{"item": "pear", "qty": "3"}])
    );
    assert_eq!(after(table, "--do cell.set row=1 column=qty value=9"), table.replace('3', "9"));
    assert_eq!(exported(table, "--spacing none").0[0], json!({"item": "pear", " qty": " 3"}));
    let piped = "a   | b | c\nxyz | 1 | 2\n";
    assert_eq!(exported(piped, "").0, json!([{"a": "xyz", "b": "1", "c": "2"}]));
    assert_eq!(after(piped, "--do columns.delete column=c"), "a   | b\nxyz | 1\n");
}

#[test]
fn escapes_and_spaced_quotes_far_into_a_file_correct_the_reading() {
    for (last, value, flag) in [
        (r#""9","say \"hi\", twice""#, "say \"hi\", twice", "--escape backslash"),
        (r#""9","5\"""#, "5\"", "--escape backslash"),
        (r#""9","a\", b""#, "a\", b", "--escape backslash"),
        (r#""9", "York, UK""#, "York, UK", "--spacing after"),
    ] {
        let row = format!("\"1\",\"{}\"\n", "x".repeat(293));
        let (rows, warnings) = exported(far_into("\"k\",\"v\"\n", &row, last.as_bytes()), "");
        assert_eq!(rows[2000], json!({"k": "9", "v": value}));
        assert!(warnings.contains("line 2002") && warnings.contains(flag), "{warnings}");
    }
}

#[test]
fn a_column_edit_that_could_cut_a_value_waits_for_the_reading_to_be_settled() {
    let shell = Shell::with("k,v,n\n1,a\\,b,2\n3,c,4\n");
    let delete = "run a.csv --do columns.delete column=v -o -";
    shell.run(delete).says(1, "cut through a value").says(1, "line 2");
    let escaped = shell.run(&format!("{delete} --quote none --escape backslash"));
    assert_eq!(escaped.quietly(), "k,n\n1,2\n3,4\n");
    shell.write("a.csv", "k,v,n\n1,\"say \"hi\", twice\",2\n3,c,4\n").run(delete).says(1, "line 2");
    shell.run(&format!("{delete} --quote double")).says(0, "line 2");
    shell.write("a.csv", far_into("k,v\n", "1,some plain words\n", b"2,'x, y'\n"));
    shell.run(delete).says(1, "--quote single");
}

#[test]
fn columns_aligned_with_spaces_stay_aligned() {
    let table = "name    qty   price\nbolt     12    0.40\nwasher    7    0.05\n";
    assert_eq!(exported(table, "").0[1], json!({"name": "washer", "qty": "7", "price": "0.05"}));
    let set = |value| after(table, &format!("--do cell.set row=1 column=name value={value}"));
    assert_eq!(set("nut"), table.replace("bolt", "nut "));
    assert_eq!(set(""), table.replace("bolt", "\"\"  "));
    let phrases = "full name    town\nAda Roth     New York\nBo           Rome\n";
    assert_eq!(exported(phrases, "").0[0], json!({"full name": "Ada Roth", "town": "New York"}));
    let gap = format!("{table}nut            0.10\n");
    assert!(exported(gap, "").1.contains("Line 4 has more or fewer cells"));
}

#[test]
fn a_delimiter_at_the_end_of_every_line_gets_a_notice() {
    assert!(exported("a,b,\n1,2,\n", "").1.contains("end in a delimiter"));
}

#[test]
fn a_number_sign_can_be_the_delimiter() {
    assert_eq!(exported("a#b#c\n1#2#3\n4#5#6\n", "").0[1], json!({"a": "4", "b": "5", "c": "6"}));
}

#[test]
fn comments_above_and_below_the_table_stay_there() {
    let sort = "--do rows.sort column=k";
    for top in [
        "",
        "# made by probe, v2\n",
        "# one, two, three\n#\n# four, five\n",
        "// by, hand\n",
        "# made by the probe,v2\n",
    ] {
        for end in [
            "",
            "# end of data\n",
            "\n# rows: 2, all checked, twice\n#eof",
            "# end, really\n",
            "# rows,2\n",
            "#end of data,\n",
            "(2 rows)\n",
            "\nSource: me\n",
            "\x1a",
        ] {
            let sorted = after(&format!("{top}k,v\nb,x\na,y\n{end}"), sort);
            assert_eq!(sorted, format!("{top}k,v\na,y\nb,x\n{end}"));
            assert_eq!(exported(sorted, "").0, json!([{"k": "a", "v": "y"}, {"k": "b", "v": "x"}]));
        }
    }
    let (rows, _) = exported("# made by probe, v2, nightly\nt,x,y\n1,2,3\n4,5,6\n", "");
    assert_eq!(rows[0], json!({"t": "1", "x": "2", "y": "3"}));
    for data in ["k,v\nred,1\n#fff,2\n", "k,v\nred,1\n# of items,2\n", "k\nred\n#fff\n"] {
        assert_eq!(exported(data, "").0.as_array().unwrap().len(), 2, "{data}");
    }
    assert!(exported("# by me,v2\nk,v\na,b\n", "").1.contains("may be a comment"));
    assert_eq!(exported("# a, b\nt, x\n1, 2\n# end, ok\n", "").0, json!([{"t": "1", "x": "2"}]));
    assert!(exported("k,v\nb,1\n# later\na,2\n", "").1.contains("Line 3 looks like a comment"));
}

#[test]
fn a_code_page_first_seen_far_into_a_file_is_guessed() {
    let row = format!("{}\n", "x".repeat(299));
    let (rows, warnings) = exported(far_into("word\n", &row, b"caf\xE9\n"), "");
    assert_eq!(rows[2000]["word"], "café");
    assert!(
        warnings.contains("guessed as Windows-1252") && !warnings.contains("invalid"),
        "{warnings}"
    );
    let (rows, warnings) = exported(far_into("wörd\n", &row, b"caf\xE9\n"), "");
    assert!(rows[2000]["wörd"] == "caf\u{FFFD}" && warnings.contains("line 2002"), "{warnings}");
}

#[test]
fn dos_code_pages_are_read_and_saved() {
    for (label, word) in [("cp850", "éø"), ("cp437", "é¢"), ("IBM852", "éŤ"), ("866", "ВЫ")]
    {
        assert_eq!(exported(b"k,v\n\x82\x9B,1\n", &format!("--encoding {label}")).0[0]["k"], word);
        let shell = Shell::with(b"k,v\n\x82\x9B,1\n");
        let set = format!("run a.csv --in-place --encoding {label} --do cell.set row=1 column=v");
        shell.run(&format!("{set} value=€")).says(1, "Row 1, column \"v\"");
        shell.run(&format!("{set} value={word}")).quietly();
        assert_eq!(fs::read(shell.path("a.csv")).unwrap(), b"k,v\n\x82\x9B,\x82\x9B\n");
    }
}

#[test]
fn an_encoding_label_means_what_it_says_when_writing() {
    let shell = Shell::with("k\né\n€\n");
    let save =
        |label| shell.run(&format!("run a.csv --do file.save_as path=b.csv encoding={label}"));
    for (label, row) in
        [("ascii", 1), ("us-ascii", 1), ("iso-8859-1", 2), ("latin1", 2), ("latin5", 2)]
    {
        save(label).says(1, &format!("Row {row}, column \"k\""));
        assert!(!shell.path("b.csv").exists());
    }
    for label in ["utf-8-sig", "utf8bom", "UTF-8-BOM"] {
        save(label).quietly();
        assert_eq!(shell.read("b.csv"), "\u{FEFF}k\né\n€\n");
    }
    assert_eq!(exported(b"k\n\x80\n", "--encoding latin1").0[0]["k"], "€");
    assert_eq!(exported("\u{FEFF}k\n€\n", "--encoding utf-8-sig").0[0]["k"], "€");
    shell.write("a.csv", "k\né\n");
    save("latin1").quietly();
    assert_eq!(fs::read(shell.path("b.csv")).unwrap(), b"k\n\xE9\n");
}
