//! Tests of reading and inferring schemas, and of validation.

use serde_json::{Value, json};

use super::*;
use crate::table::model::open;
use crate::table::read::Overrides;
use crate::table::support::Unwatched;

fn schema(json: Value) -> Schema {
    Schema::from_json(&json.to_string(), "s.json").unwrap()
}

/// The problems as `row:column type`, counted from 1, with `-` for none.
fn problems(file: &str, schema: Option<&Schema>) -> Vec<String> {
    let place = |index: Option<usize>| index.map_or("-".to_owned(), |at| (at + 1).to_string());
    let problems = validate(&open(file), schema, &Unwatched).unwrap();
    let line = |p: &Problem| format!("{}:{} {}", place(p.row), place(p.column), p.kind.name());
    problems.list().iter().map(line).collect()
}

#[test]
fn structural_faults_need_no_schema() {
    assert_eq!(
        problems("a,,a\n1,2\n\n,,\n1,2,3,4\n", None),
        [
            "-:2 blank-label",
            "-:3 duplicate-label",
            "1:3 missing-cell",
            "2:- blank-row",
            "3:- blank-row",
            "4:4 extra-cell"
        ]
    );
    assert_eq!(problems("", None), [""; 0]);
}

#[test]
fn the_header_must_match_the_fields() {
    let two = schema(json!({ "fields": [{ "name": "a" }, { "name": "b" }] }));
    assert_eq!(problems("a,x,y\n", Some(&two)), ["-:2 incorrect-label", "-:3 extra-label"]);
    assert_eq!(problems("a\n", Some(&two)), ["-:2 missing-label"]);
}

#[test]
fn each_type_format_and_constraint_accepts_and_rejects() {
    let date = |format| json!({ "type": "date", "format": format });
    let with = |kind, constraints| json!({ "type": kind, "constraints": constraints });
    let cases: &[(Value, &[&str], &[&str])] = &[
        (json!({ "type": "integer" }), &["-7", " 007", ""], &["1.0", "1,000", "1e3", "-"]),
        (json!({ "type": "number" }), &["1e3", ".5", "NaN", "-INF"], &["1,5", "$1", "1 000"]),
        (json!({ "type": "number", "decimalChar": ",", "groupChar": "." }), &["1.000,5"], &["x"]),
        (json!({ "type": "number", "bareNumber": false }), &["€95.5", "7%"], &["€"]),
        (json!({ "type": "boolean", "trueValues": ["ja"] }), &["ja", "0"], &["true"]),
        (date("default"), &["2024-02-29"], &["2023-02-29", "2024/02/01", "2024-02"]),
        (date("%d.%m.%y"), &["1.2.24"], &["2024-02-01", "31.02.24"]),
        (date("%b %Y"), &["Feb 2024"], &["2024"]),
        (date("%d/%m/%Y"), &["1/2/0024"], &["1/2/24", "1/2/+2024", "1/ 2/2024", "1/2/20245"]),
        (date("%d %B %y"), &["1  May 04", "1 june 04"], &["1 Jun 04", "1June 04", "1 May 4"]),
        (
            json!({ "type": "date", "format": "%y", "constraints": { "maximum": "1999-12-31" } }),
            &["69", "99"],
            &["68", "00"],
        ),
        (
            json!({ "type": "time", "format": "%S,%f", "constraints": { "minimum": "01,5" } }),
            &["01,6"],
            &["01,49", "02", "02,1234567"],
        ),
        (with("string", json!({ "pattern": r"\w{1,500}" })), &["Zoë_1"], &["a b"]),
        (date("any"), &["1 Feb 2024"], &["soon"]),
        (json!({ "type": "time" }), &["23:59:00", "10:00:00Z"], &["10:00", "25:00:00"]),
        (json!({ "type": "time", "format": "%I:%M %p" }), &["01:30 PM"], &["13:30 PM"]),
        (json!({ "type": "datetime" }), &["2024-01-02T03:04:05.6+01:00"], &["2024-01-02"]),
        (json!({ "type": "year" }), &["2024"], &["24"]),
        (json!({ "type": "yearmonth" }), &["2024-12"], &["2024-13"]),
        (json!({ "type": "duration" }), &["P1Y2M", "PT1.5S"], &["P", "1D"]),
        (json!({ "type": "geopoint" }), &["90, 45"], &["45, 91"]),
        (json!({ "type": "object" }), &["{}"], &["[]", "{"]),
        (json!({ "format": "email" }), &["a@b.example"], &["a@b"]),
        (json!({ "format": "uri" }), &["urn:x"], &["example"]),
        (with("string", json!({ "required": true })), &["x"], &[""]),
        (with("string", json!({ "pattern": "a|b+" })), &["a", "bb"], &["ab"]),
        (with("string", json!({ "minLength": 2, "maxLength": 2 })), &["éé"], &["a", "abc"]),
        (with("array", json!({ "maxLength": 1 })), &["[10]"], &["[1,2]"]),
        (with("integer", json!({ "enum": [1, "2"] })), &["01", "2"], &["3"]),
        (
            with("number", json!({ "minimum": 0.1, "exclusiveMaximum": 1 })),
            &["0.10"],
            &["1", "NaN"],
        ),
        (with("date", json!({ "maximum": "2024-01-01" })), &["2024-01-01"], &["2024-01-02"]),
        (json!({ "categories": [{ "value": "a", "label": "A" }] }), &["a"], &["A"]),
    ];
    for (descriptor, good, bad) in cases {
        let mut descriptor = descriptor.clone();
        descriptor["name"] = "v".into();
        let schema = schema(json!({ "fields": [descriptor] }));
        assert!(schema.unsupported.is_empty(), "{descriptor}");
        for text in good.iter().chain(*bad) {
            let faults = schema.fields()[0].check(text);
            assert_eq!(faults.is_empty(), good.contains(text), "{text:?} {descriptor} {faults:?}");
        }
    }
}

#[test]
fn keys_compare_values_and_may_refer_to_later_rows() {
    let schema = schema(json!({
        "fields": [
            { "name": "id", "type": "integer" },
            { "name": "boss", "type": "integer" },
            { "name": "tag", "constraints": { "unique": true } },
        ],
        "primaryKey": "id",
        "foreignKeys": [{ "fields": "boss", "reference": { "resource": "", "fields": "id" } }],
    }));
    assert_eq!(
        problems("id,boss,tag\n1,2,a\n01,,\n2,9,a\n,1,\n", Some(&schema)),
        ["2:- primary-key", "3:3 unique-error", "3:- foreign-key", "4:- primary-key"]
    );
}

#[test]
fn a_null_exempts_a_unique_key_and_breaks_a_primary_one() {
    let file = "a,b\nx,1\nx,\nx,\nx,1\n";
    let with = |mut rules: Value| {
        rules["fields"] = json!([{ "name": "a" }, { "name": "b" }]);
        problems(file, Some(&schema(rules)))
    };
    assert_eq!(with(json!({ "uniqueKeys": [["a", "b"]] })), ["4:- unique-error"]);
    assert_eq!(
        with(json!({ "uniqueKeys": [["a", "b"]], "uniqueNulls": false })),
        ["3:- unique-error", "4:- unique-error"]
    );
    assert_eq!(
        with(json!({ "primaryKey": ["a", "b"] })),
        ["2:- primary-key", "3:- primary-key", "4:- primary-key"]
    );
}

#[test]
fn a_rule_that_cannot_be_checked_is_reported_and_saved() {
    let descriptor = json!({
        "fields": [
            { "name": "a", "type": "geojson" },
            { "name": "b", "constraints": { "pattern": "(?=x)", "minimum": 1, "required": true } },
        ],
        "foreignKeys": [{ "fields": "a", "reference": { "resource": "other", "fields": "id" } }],
    });
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.json");
    schema(descriptor).save(&path).unwrap();
    assert_eq!(
        problems("a,b\nx,\n", Some(&Schema::load(&path).unwrap())),
        [
            "-:1 schema-error",
            "-:2 schema-error",
            "-:2 schema-error",
            "-:- schema-error",
            "1:2 constraint-error"
        ]
    );
}

#[test]
fn a_faulty_schema_is_refused_with_the_place() {
    for (text, start) in [
        ("{\n  \"fields\": [,]\n}", "s.json:2:14: not valid JSON"),
        ("{}", "s.json: a schema needs a list of \"fields\""),
        (r#"{"fields": [{}]}"#, "s.json: field 1: a field needs a \"name\""),
        (r#"{"fields": [], "primaryKey": "id"}"#, "s.json: \"primaryKey\" names \"id\""),
        (
            r#"{"fields": [{"name": "n", "type": "integer", "constraints": {"minimum": "x"}}]}"#,
            "s.json: field \"n\": \"x\" in its constraints is not an integer",
        ),
    ] {
        let error = Schema::from_json(text, "s.json").unwrap_err().to_string();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn an_inferred_schema_has_narrow_types_and_fits_its_table() {
    let file = "n;x;zip;day;ok;land;none\n1;1,5;00420;24.12.2024;true;NA;\nNA;2;12345;01.01.2025;FALSE;DE;\n";
    let schema = Schema::infer(&open(file), &Unwatched).unwrap();
    let kinds: Vec<_> = schema.fields().iter().map(|field| field.kind.name()).collect();
    assert_eq!(kinds, ["integer", "number", "string", "date", "boolean", "string", "string"]);
    assert_eq!(problems(file, Some(&schema)), [""; 0]);
}

#[test]
fn problems_past_the_cap_are_counted_and_kept_ones_are_found_by_cell() {
    let file = format!("a{}\n{}", ",b".repeat(1000), "1,2\n".repeat(101));
    let problems = validate(&open(&file), None, &Unwatched).unwrap();
    assert_eq!((problems.list().len(), problems.total()), (MAX_PROBLEMS, 999 + 999 * 101));
    assert_eq!((problems.at(7, 1).count(), problems.at(7, 2).count()), (0, 1));
    assert_eq!(problems.in_row(None).len(), 999);
}

#[test]
#[ignore = "needs ../shared"]
fn the_errors_are_those_that_frictionless_finds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/table-schema");
    let expected = std::fs::read(folder.join("expected.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    for case in expected["cases"].as_array().unwrap() {
        let path = folder.join(case["csv"].as_str().unwrap());
        let table = Table::open(&path, &Overrides::default(), &Unwatched).unwrap();
        let header_row = table.dialect().header_row;
        assert_eq!(case["header_row"], header_row);
        let errors = |schema: Option<&Schema>| -> Vec<Value> {
            let error = |p: &Problem| {
                json!([p.row.map(|r| r + 1 + header_row), p.column.map(|c| c + 1), p.kind.name()])
            };
            validate(&table, schema, &Unwatched).unwrap().list().iter().map(error).collect()
        };
        let mut wanted = case["errors"].as_array().unwrap().clone();
        let schema = match case["schema"].as_str() {
            Some(name) => Schema::load(&folder.join(name)),
            None => Schema::infer(&table, &Unwatched),
        };
        assert_eq!(errors(Some(&schema.unwrap())), wanted, "{path:?}");
        if case["schema"].is_null() {
            wanted.retain(|error| error[2] != "type-error");
            assert_eq!(errors(None), wanted, "{path:?}");
        }
    }
}
