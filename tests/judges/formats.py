"""Holds Rowcall's imports and exports to what openpyxl and pyarrow read.

    formats.py ROWCALL imports FOLDER    every workbook and Parquet file in the folder
    formats.py ROWCALL written           files that the two write here
    formats.py ROWCALL exports
"""

import csv
import datetime as dt
import decimal
import io
import json
import math
import pathlib
import re
import struct
import subprocess
import sys
import uuid

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

ROWCALL = sys.argv[1]
csv.field_size_limit(1 << 30)


def rowcall(*arguments):
    done = subprocess.run([ROWCALL, "run", *map(str, arguments)], capture_output=True)
    assert done.returncode == 0, done.stderr
    return list(csv.reader(io.StringIO(done.stdout.decode(), newline="")))


def iso(value):
    if getattr(value, "tzinfo", None):
        return iso(value.astimezone(dt.timezone.utc).replace(tzinfo=None)) + "Z"
    text = value.isoformat()
    return text.rstrip("0") if "." in text else text


def cell_agrees(text, cell):
    value = cell.value
    if isinstance(value, bool):
        return text == str(value).lower()
    if isinstance(value, (int, float)):
        if re.fullmatch("00+", cell.number_format) and value == int(value) >= 0:
            return text == str(int(value)).zfill(len(cell.number_format))
        return decimal.Decimal(text) == decimal.Decimal(f"{value:.15g}")
    if isinstance(value, dt.timedelta):
        hours, minutes, seconds = map(float, text.split(":"))
        return value == dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if isinstance(value, (dt.datetime, dt.date, dt.time)):
        return iso(value) in (text, text + "T00:00:00")
    return text == openpyxl.utils.escape.unescape(value or "")


def judge_workbook(path):
    for number, sheet in enumerate(openpyxl.load_workbook(path, data_only=True).worksheets, 1):
        rows = rowcall(path, "--sheet", f"#{number}", "-o", "-")
        ours = {(r, c): text for r, row in enumerate(rows, 1) for c, text in enumerate(row, 1)}
        assert len(set(map(len, rows))) <= 1, path
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            text = ours.pop((cell.row, cell.column), "")
            assert cell_agrees(text, cell), (path, sheet.title, cell.coordinate, text, cell.value)
        assert not any(ours.values()), path


def value_agrees(ours, value, kind):
    """`ours` is a cell's text, or a part of the JSON in one."""
    if value is None:
        return ours in ("", None)
    if pa.types.is_nested(kind):
        if isinstance(ours, str):
            ours = json.loads(ours, parse_int=str, parse_float=str, object_pairs_hook=list)
        if pa.types.is_map(kind):
            pairs = zip(ours, value, strict=True)
            parts = [part for pair in pairs for part in zip(*pair, (kind.key_type, kind.item_type))]
        elif pa.types.is_struct(kind):
            parts = [(own, value[name], kind.field(name).type) for name, own in ours]
        else:
            parts = zip(ours, value, [kind.value_type] * len(value), strict=True)
        return all(value_agrees(*part) for part in parts)
    if isinstance(value, bool):
        return str(ours).lower() == str(value).lower()
    if pa.types.is_floating(kind):
        code = {16: "e", 32: "f", 64: "d"}[kind.bit_width]
        if math.isnan(value):
            return ours == "NaN"
        is_same = struct.pack(code, float(ours)) == struct.pack(code, value)
        digits = lambda text: len(decimal.Decimal(text).normalize().as_tuple().digits)
        return is_same and digits(ours) <= digits(repr(float(value)))
    if isinstance(value, bytes):
        try:
            return ours == value.decode()
        except UnicodeDecodeError:
            return ours == value.hex()
    if isinstance(value, decimal.Decimal):
        return ours == f"{value:f}"
    return ours == (iso(value) if isinstance(value, (dt.date, dt.time)) else str(value))


def judge_parquet(path):
    table = pq.read_table(path)
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    names, *rows = rowcall(path, "-o", "-")
    assert names == table.column_names and len(rows) == len(table), (path, names)
    for index, column in enumerate(table.columns):
        for row, value in zip(rows, column.to_pylist()):
            assert value_agrees(row[index], value, column.type), (path, names[index], row[index], value)


def imports(folder):
    files = [it for it in pathlib.Path(folder).iterdir() if it.suffix in (".xlsx", ".parquet")]
    assert files, f"{folder} has nothing to judge"
    for path in files:
        (judge_workbook if path.suffix == ".xlsx" else judge_parquet)(path)


def written():
    moment = dt.datetime(2024, 3, 1, 13, 5, 0, 250000)
    for epoch in (1899, 12, 30), (1904, 1, 1):
        book = openpyxl.Workbook()
        book.epoch = dt.datetime(*epoch)
        book.active.append(["a", 420, 1 / 3, moment, moment.date(), moment.time(), True, "=1+1"])
        book.active.append([dt.timedelta(hours=36), 2**53, 1e-9, 'x, "y"\n'])
        book.active["B1"].number_format = "00000"
        book.save(f"{epoch[0]}.xlsx")
    zone, wide = dt.timezone(dt.timedelta(hours=2)), decimal.Decimal("-" + "9" * 50 + ".010")
    columns = {
        "unsigned": pa.array([2**64 - 1, 0, None], pa.uint64()),
        "narrow": pa.array([2**32 - 1, 0, None], pa.uint32()),
        "float": pa.array([1.1, float("inf"), -0.0], pa.float32()),
        "wide": pa.array([wide, decimal.Decimal("0.001"), None], pa.decimal256(60, 3)),
        "price": pa.array([decimal.Decimal("-0.50"), 7, None], pa.decimal128(9, 2)),
        "zoned": pa.array([moment.replace(tzinfo=zone), None, None], pa.timestamp("ms", "+02:00")),
        "local": [moment, dt.datetime(1, 1, 1), dt.datetime(1969, 12, 31, 23, 59, 59, 1)],
        "day": [dt.date(1, 1, 1), dt.date(9999, 12, 31), None],
        "time": [moment.time(), dt.time(), None],
        "bytes": [b"\xff\x00", b"a,b", None],
        "uuid": pa.array([uuid.UUID(int=7).bytes, None, None], pa.uuid()),
        "object": [{"a": {"b": 1}, "c": [[1, None], [], None]}, {"a": None, "c": []}, None],
        "objects": [[{"a": "\n", "b": [1.5]}, None, {"a": None, "b": None}], [], None],
        "map": pa.array([[(1, "a"), (2, None)], [], None], pa.map_(pa.int32(), pa.string())),
    }
    table = pa.concat_tables([pa.table(columns)] * 500).combine_chunks()
    for codec, version in ("zstd", "1.0"), ("brotli", "2.0"):
        options = dict(compression=codec, data_page_version=version, data_page_size=200)
        pq.write_table(table, f"{codec}.parquet", row_group_size=700, write_batch_size=50, **options)
    imports(".")


def exports():
    text = [
        ["n", "f", "price", "zip", "formula", "day", "moment", "long"],
        ["1", "0.5", "9.50", "00420", "=1+1", "2024-03-01", "2024-03-01T13:05:00", str(2**53 + 1)],
    ]
    with open("a.csv", "w", newline="") as file:
        csv.writer(file).writerows(text)
    day, moment = dt.datetime(2024, 3, 1), dt.datetime(2024, 3, 1, 13, 5)
    in_sheet = [1, 0.5, "9.50", "00420", "=1+1", day, moment, str(2**53 + 1)]
    in_parquet = [1, 0.5, decimal.Decimal("9.50"), "00420", "=1+1", day.date(), moment, 2**53 + 1]
    for typed, sheet, parquet in ("false", text[1], text[1]), ("true", in_sheet, in_parquet):
        for name in "a.xlsx", "a.parquet":
            rowcall("a.csv", "--do", "file.export", f"path={name}", f"typed={typed}")
        rows = list(openpyxl.load_workbook("a.xlsx").active.iter_rows())
        assert [[cell.value for cell in row] for row in rows] == [text[0], sheet]
        assert all(cell.data_type != "f" for cell in rows[1])
        assert pq.read_table("a.parquet").to_pylist() == [dict(zip(text[0], parquet))]


{"imports": imports, "written": written, "exports": exports}[sys.argv[2]](*sys.argv[3:])
