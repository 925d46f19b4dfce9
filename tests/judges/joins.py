"""Holds seeded random joins and appends of real tables to DuckDB's: joins.py ROWCALL FOLDER [CASES]."""

import csv
import random
import subprocess
import sys
from pathlib import Path

import duckdb

ROWCALL, FOLDER = sys.argv[1], Path(sys.argv[2])
CASES = int(sys.argv[3]) if len(sys.argv) > 3 else 120
FILES = ["ourairports-navaids.csv", "penguins_raw.csv", "vega-zipcodes.csv"]


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def excerpt(dice, rows, columns, name, **dialect):
    """Writes some rows of these columns, and gives them to DuckDB with their order in `n`."""
    picked = [rows[0], *dice.sample(rows[1:], dice.randint(1, 300))]
    for path, options in [(f"{name}.csv", dialect), (f"{name}.plain", {})]:
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file, **options).writerows([row[at] for at in columns] for row in picked)
    source = f"read_csv('{name}.plain', all_varchar=true, header=true, delim=',', quote='\"', escape='\"')"
    duckdb.execute(f"create or replace table {name} as select *, row_number() over () as n from {source}")
    return [rows[0][at] for at in columns]


def ours(*step):
    return subprocess.run([ROWCALL, "run", "a.csv", "-o", "out.csv", "--do", *step], capture_output=True, text=True)


def agree(case, ended, query):
    assert ended.returncode == 0, (case, ended)
    expected = [[cell or "" for cell in row] for row in duckdb.execute(query).fetchall()]
    assert read("out.csv")[1:] == expected, (case, ended.args, query)


tables, seen = [read(FOLDER / name) for name in FILES], set()
for case in range(CASES):
    dice = random.Random(case)
    rows = dice.choice(tables)
    rows = rows[: dice.choice([400, 2000, len(rows)])]
    every = range(len(rows[0]))
    key = dice.sample(every, dice.choice([1, 1, 2]))
    rest = [at for at in every if at not in key]
    own = excerpt(dice, rows, sorted(key + dice.sample(rest, 2)), "a")
    dialect = dict(delimiter=dice.choice(",;\t"), quoting=dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    other = excerpt(dice, rows, dice.sample(rest, 2) + key, "b", **dialect)
    key = [rows[0][at] for at in key]

    keep, matches = dice.choice(["all", "matched", "unmatched"]), dice.choice(["one", "first", "all"])
    on = " and ".join(f'a."{name}" = b."{name}"' for name in key)
    ended = ours("table.join", "other=b.csv", f"on={','.join(key)}", f"keep={keep}", f"matches={matches}")
    repeats = duckdb.execute(f"select a.n from a join b on {on} group by a.n having count(*) > 1").fetchall()
    added = ", ".join(f'b."{name}"' for name in other if name not in key)
    if keep == "unmatched":
        agree(case, ended, f"select a.* exclude n from a anti join b on {on} order by a.n")
    elif matches == "one" and repeats:
        assert ended.returncode == 1 and f"of row {min(repeats)[0]} more than once" in ended.stderr, (case, ended)
    else:
        first = "qualify row_number() over (partition by a.n order by b.n) = 1" * (matches == "first")
        join = "left join" if keep == "all" else "join"
        agree(case, ended, f"select a.* exclude n, {added} from a {join} b on {on} {first} order by a.n, b.n")
    seen.add((keep, matches, bool(repeats)))

    both = "select *, 'a.csv' as file from a union all by name select *, 'b.csv' as file from b"
    names = ", ".join(f'"{name}"' for name in dict.fromkeys(own + other))
    agree(case, ours("table.append", "other=b.csv", "source=file"), f"select {names}, file from ({both}) order by file, n")
assert len(seen) >= 15, seen
