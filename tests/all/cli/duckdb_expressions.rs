//! Expressions and groups, held to DuckDB on real files.
//!
//! In a case, `{name}` is a column that Rowcall reads by itself and DuckDB is told the type of.

use std::path::Path;
use std::process::Command;

use rowcall::table::expression::examples;
use rowcall::table::value::{DateOrder, parse_date};
use rowcall::table::{Overrides, Table, Unwatched};
use serde_json::json;

use super::shell::Shell;

const JUDGE: &str = r#"
import duckdb, json, sys
base = duckdb.connect(config={"threads": 1})
base.execute("set timezone = 'UTC'")
base.execute("create table t as from read_csv(?, all_varchar = true)", [sys.argv[1]])
cell = lambda it: "" if it is None else str(it).lower() if isinstance(it, bool) else str(it)
ask = lambda query: [[cell(it) for it in row] for row in base.execute(query).fetchall()]
json.dump([ask(query) for query in json.load(open(sys.argv[2]))], sys.stdout)
"#;

/// The start of a real file, and its columns by type.
struct Data {
    file: &'static str,
    numbers: &'static [&'static str],
    texts: &'static [&'static str],
    dates: &'static [&'static str],
}

const PENGUINS: Data = Data {
    file: "penguins_raw.csv",
    numbers: &["\"Culmen Length (mm)\"", "\"Body Mass (g)\"", "\"Delta 13 C (o/oo)\""],
    texts: &["Species", "Island", "Sex", "\"Individual ID\"", "Comments"],
    dates: &["\"Date Egg\""],
};
const NAVAIDS: Data = Data {
    file: "ourairports-navaids.csv",
    numbers: &["frequency_khz", "elevation_ft", "magnetic_variation_deg"],
    texts: &["name", "type", "iso_country", "power", "associated_airport"],
    dates: &[],
};
const ZIP_CODES: Data = Data {
    file: "vega-zipcodes.csv",
    numbers: &["latitude", "longitude", "zip_code"],
    texts: &["city", "state", "county", "zip_code"],
    dates: &[],
};

type Rows = Vec<Vec<String>>;

impl Data {
    fn shell(&self) -> Shell {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/real").join(self.file);
        let text = std::fs::read_to_string(path).unwrap();
        Shell::with(text.split_inclusive('\n').take(1500).collect::<String>())
    }

    fn for_duckdb(&self, case: &str) -> String {
        let numbers = self.numbers.iter().map(|name| (name, "decimal(18, 6)"));
        numbers.chain(self.dates.iter().map(|name| (name, "date"))).fold(
            case.to_owned(),
            |case, (name, kind)| {
                case.replace(&format!("{{{name}}}"), &format!("nullif({name}, 'NA')::{kind}"))
            },
        )
    }

    /// Holds each step's output to the result of its query.
    fn holds(&self, cases: &[(Vec<String>, String)], is_derived: bool) {
        let shell = self.shell();
        let queries: Vec<_> = cases.iter().map(|(_, query)| self.for_duckdb(query)).collect();
        shell.write("queries.json", json!(queries).to_string());
        let python = std::env::var("ROWCALL_PYTHON").unwrap_or("python3".into());
        let files = [shell.path("a.csv"), shell.path("queries.json")];
        let judged = Command::new(python).args(["-c", JUDGE]).args(files).output().unwrap();
        assert!(judged.status.success(), "{}", String::from_utf8_lossy(&judged.stderr));
        let expected: Vec<Rows> = serde_json::from_slice(&judged.stdout).unwrap();
        let mut wrong = Vec::new();
        for ((step, _), expected) in cases.iter().zip(expected) {
            let step = step.iter().map(|word| word.replace(['{', '}'], ""));
            let ran = shell.command("run a.csv -o b.csv --do").args(step.clone()).output().unwrap();
            let difference = match ran.status.success() {
                true => first_difference(&read(&shell.path("b.csv"), is_derived), &expected),
                false => Some(String::from_utf8_lossy(&ran.stderr).into_owned()),
            };
            wrong.extend(difference.map(|it| format!("{:?}: {it}", step.collect::<Vec<_>>())));
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }

    fn computes(&self, expressions: impl IntoIterator<Item = String>) {
        let case = |expression: String| {
            let step = ["columns.compute", "name=x", &format!("expression={expression}")];
            (step.map(str::to_owned).to_vec(), format!("select {expression} from t"))
        };
        self.holds(&expressions.into_iter().map(case).collect::<Vec<_>>(), false);
    }

    fn groups(&self, cases: impl IntoIterator<Item = (Vec<&'static str>, String)>) {
        let case = |(by, show): (Vec<&str>, String)| {
            let (by, names) = (by.join(","), by.join(",").replace('"', ""));
            let step =
                vec!["table.group".to_owned(), format!("by={names}"), format!("show={show}")];
            (step, format!("select {by}, {show} from t group by {by} order by min(rowid)"))
        };
        self.holds(&cases.into_iter().map(case).collect::<Vec<_>>(), true);
    }
}

/// All the columns of a derived table, or the last of another.
fn read(path: &Path, is_derived: bool) -> Rows {
    let overrides =
        Overrides { header_row: Some(1), delimiter: Some(b','), ..Overrides::default() };
    let table = Table::open(path, &overrides, &Unwatched).unwrap();
    let skip = if is_derived { 0 } else { table.column_count() - 1 };
    let cells = |row| table.row(row).unwrap().cells().skip(skip).map(Into::into).collect();
    (0..table.row_count()).map(cells).collect()
}

/// Numbers may differ in their last digits, and a date may have midnight after it.
fn first_difference(found: &Rows, expected: &Rows) -> Option<String> {
    let is_same = |(a, b): (&String, &String)| match (a.parse::<f64>(), b.parse::<f64>()) {
        _ if a == b => true,
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-9 * a.abs().max(1.0),
        _ => parse_date(a, DateOrder::Ymd).is_some() && format!("{a} 00:00:00") == *b,
    };
    let mut rows = found.iter().zip(expected).enumerate();
    match rows.find(|(_, (a, b))| a.len() != b.len() || !a.iter().zip(*b).all(is_same)) {
        Some((row, (a, b))) => Some(format!("row {} is {a:?}, and in DuckDB {b:?}", row + 1)),
        None => (found.len() != expected.len()).then(|| format!("{} rows", found.len())),
    }
}

/// Makes expressions of each type from a seed.
struct Maker(u64, &'static Data);

impl Maker {
    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        all[(self.0 >> 33) as usize % all.len()]
    }

    /// Fills in `$n` with a number, `$i` a small whole one, `$t` a text, `$d` a date, `$b` a truth.
    fn fill(&mut self, pattern: &str, depth: u32) -> String {
        let mut parts = pattern.split('$');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| text + &self.make(&part[..1], depth) + &part[1..])
    }

    fn make(&mut self, kind: &str, depth: u32) -> String {
        let data = self.1;
        let patterns = match (kind, depth) {
            ("n", 0) => return format!("{{{}}}", self.pick(data.numbers)),
            ("t", 0) => return self.pick(data.texts).to_owned(),
            ("d", 0) if !data.dates.is_empty() => return format!("{{{}}}", self.pick(data.dates)),
            ("d", 0) => "(date '2020-02-27' + length($t)::integer)",
            ("i", _) => "1; 2; 3; 7; 12; (-1); (-3); 0",
            ("n", _) => NUMBERS,
            ("t", _) => TEXTS,
            ("d", _) => DATES,
            _ => TRUTHS,
        };
        let pattern = self.pick(&patterns.split("; ").collect::<Vec<_>>());
        self.fill(pattern, depth.saturating_sub(1))
    }
}

const NUMBERS: &str = "($n + $n); ($n - $i * 1.5); ($n * 2.5); (-$n); abs($n); sign($n); \
    round($n, $i); trunc($n); floor($n); ceil($n); ($n % 7); length($t); strpos($t, 'a'); \
    unicode($t); coalesce($n, $i); nullif($n, $i); greatest($n + 0, $n, $i); least($n + 0, $n); \
    if($b, $n + 1, $n); case when $b then $n + 0 when $b then $i end; year($d); quarter($d); \
    month($d); week($d); isoyear($d); day($d); dayofweek($d); isodow($d); dayofyear($d); \
    date_diff('month', $d, $d); date_diff('week', $d, $d); date_diff('year', $d, $d); ($d - $d)";
const FLOATS: &str = "$n / 7; $n / nullif($n, 0); sqrt(abs($n)); ln(abs($n) + 1); pow($n, 2); \
    log10(abs($n) + 1); log2(abs($n) + 1); exp($n % 7); sin(radians($n)); cos($n); atan($n); \
    atan2($n, 2); degrees($n); asin($n % 1); acos($n % 1); tan($n % 1); epoch($d)";
const TEXTS: &str = "lower($t); upper($t); trim($t, 'AaN'); ltrim($t, 'AS'); rtrim($t, 'ne'); \
    left($t, $i); right($t, $i); substring($t, $i); substring($t, 2, $i); substring($t, -2, 5); \
    split_part($t, ' ', $i); replace($t, 'a', '--'); translate($t, 'aeN', 'x'); reverse($t); \
    repeat($t, $i); lpad($t, $i, 'xy'); rpad($t, 12, '.'); concat($t, '/', $t); strip_accents($t); \
    concat_ws('-', $t, $t); coalesce($t, 'none'); case $t when 'NDB' then $t else $t end; \
    regexp_extract($t, '([A-Z])([a-z]+)', 2); regexp_replace($t, '[aeiou]', '<\\0>', 'g'); \
    regexp_replace($t, '(.)(.)', '\\2\\1'); dayname($d); monthname($d); strftime($d, '%j %b %y')";
const DATES: &str = "($d + $i); ($d - 40); ($d + interval ($i) month)::date; last_day($d); \
    ($d - interval '2 years')::date; date_trunc('quarter', $d)::date; date_trunc('week', $d)::date; \
    make_date(year($d), 2, 28); strptime(strftime($d, '%d.%m.%Y'), '%d.%m.%Y')::date";
const TRUTHS: &str = "($n > $n); ($n <= $i * 20); ($n between 0 and 300); ($n in (1, 2, 3750)); \
    (concat($t) < $t); ($t in ('NDB', 'NY', 'Dream')); ($t like '%a_%'); ($t not ilike 's%'); \
    ($t is null); contains($t, 'e'); starts_with($t, 'A'); ends_with($t, 'n'); ($b and $b); \
    ($b or $b); (not $b); regexp_matches($t, 'n.*e', 'i'); regexp_full_match($t, '[A-Z]+'); \
    ($d > '2008-11-10'); ($n + 0 is distinct from $n); ($b is not true)";
const TOTALS: &str = "count(*); count($t); count(distinct $t); sum($n); sum(distinct $n); avg($n); \
    min($n); max($n); min(concat($t)); max($d); median($n::double); stddev($n); first($t); \
    last($n + 0); quantile_cont($n::double, 0.9); string_agg($t, '|'); sum($n) / count(*); \
    count(*) filter (where $b); arg_max($t, $n + 0); arg_min($t, $n + 0)";

#[test]
#[ignore = "needs DuckDB and ../shared"]
fn every_example_in_the_reference_is_as_in_duckdb() {
    let (totals, others): (Vec<_>, Vec<_>) = examples().into_iter().partition(|it| it.1);
    PENGUINS.computes(others.into_iter().map(|(example, _)| example.to_owned()));
    let on_mass = |example: &str| {
        let mass = if example.starts_with("string") { "Sex" } else { "({\"Body Mass (g)\"} + 0)" };
        example.replace("n)", &format!("{mass})")).replace("(n,", &format!("({mass},"))
    };
    PENGUINS.groups(totals.into_iter().map(|(example, _)| (vec!["Island"], on_mass(example))));
}

#[test]
#[ignore = "needs DuckDB and ../shared"]
fn functions_of_real_columns_and_random_expressions_are_as_in_duckdb() {
    for (seed, data) in (1..).zip([&PENGUINS, &NAVAIDS, &ZIP_CODES]) {
        let mut maker = Maker(seed, data);
        let patterns = [NUMBERS, FLOATS, TEXTS, DATES, TRUTHS].map(|all| all.split("; "));
        let mut cases: Vec<_> =
            patterns.into_iter().flatten().map(|it| maker.fill(it, 0)).collect();
        for kind in ["n", "t", "d", "b"].repeat(15) {
            cases.push(maker.make(kind, 3));
        }
        data.computes(cases);
    }
}

#[test]
#[ignore = "needs DuckDB and ../shared"]
fn random_groupings_are_as_in_duckdb() {
    for (seed, data) in (1..).zip([&PENGUINS, &NAVAIDS, &ZIP_CODES]) {
        let mut maker = Maker(seed, data);
        let case = |(number, total): (u32, &str)| {
            let mut by = vec![maker.pick(data.texts), maker.pick(data.texts)];
            by.dedup();
            (by, format!("{}, {}", maker.fill(total, 0), maker.fill(total, 1 + number % 2)))
        };
        data.groups((0..).zip(TOTALS.split("; ")).map(case).collect::<Vec<_>>());
    }
}
