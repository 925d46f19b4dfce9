"""Has daff patch tables with our diffs of seeded random edits: patches.py ROWCALL FOLDER [CASES]."""

import csv
import random
import subprocess
import sys
from pathlib import Path

import daff

ROWCALL, FOLDER = sys.argv[1], Path(sys.argv[2])
CASES = int(sys.argv[3]) if len(sys.argv) > 3 else 300
# Each with a column that is a key.
FILES = [("ourairports-navaids.csv", "id"), ("vega-zipcodes.csv", "zip_code")]
TEXTS = ["", "x", "a->b", "-->", "ends-", "> b", 'say "hi"', "a,b", "two\nlines", " padded ", "é字", "...", "+++"]


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def write(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def edit(dice, rows, key, number):
    """Makes one change, and none to the key."""
    row, width = dice.randrange(1, len(rows)), len(rows[0])
    column = dice.choice([at for at in range(width) if rows[0][at] != key])
    kind = dice.choice(["set"] * 4 + ["insert", "delete", "move"] * 2 + ["shuffle", "add", "drop", "rename", "swap"])
    if kind == "set":
        rows[row][column] = dice.choice(TEXTS)
    elif kind == "insert":
        rows.insert(row + dice.randrange(2), [f"new {number}" if name == key else dice.choice(TEXTS) for name in rows[0]])
    elif kind == "delete" and len(rows) > 2:
        del rows[row]
    elif kind == "move":
        rows.insert(dice.randrange(1, len(rows)), rows.pop(row))
    elif kind == "shuffle":
        rows[1:] = dice.sample(rows[1:], len(rows) - 1)
    elif kind == "rename":
        rows[0][column] = f"renamed {number}"
    elif kind in ("add", "drop", "swap"):
        to = dice.randrange(width)
        for cells in rows:
            if kind == "add":
                cells.insert(to, f"added {number}" if cells is rows[0] else dice.choice(TEXTS))
            elif kind == "swap":
                cells.insert(to, cells.pop(column))
            elif width > 3:
                del cells[column]


tables = [(read(FOLDER / name), key) for name, key in FILES]
for case in range(CASES):
    dice = random.Random(case)
    rows, key = dice.choice(tables)
    old = [list(row) for row in [rows[0], *dice.sample(rows[1:], dice.randint(3, 40))]]
    new = [list(row) for row in old]
    for number in range(dice.randint(1, 10)):
        edit(dice, new, key, number)
    write("a.csv", old)
    write("b.csv", new)
    flags = ["--header-row", "1", *dice.choice([[], ["--key", key]])]
    ended = subprocess.run([ROWCALL, "diff", "a.csv", "b.csv", *flags], capture_output=True, encoding="utf-8")
    assert ended.returncode == int(old != new), (case, ended)
    table = daff.Csv().makeTable(Path("a.csv").read_text(encoding="utf-8"))
    daff.HighlightPatch(table, daff.Csv().makeTable(ended.stdout)).apply()
    patched = [[table.getCell(x, y) for x in range(table.get_width())] for y in range(table.get_height())]
    assert patched == new, f"case {case}:\n{ended.stdout}"
