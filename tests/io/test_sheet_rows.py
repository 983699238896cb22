import io
import random
import zipfile
from datetime import UTC, date, datetime, timedelta

import numpy as np

from ordc.io.sheet_rows import PlainRows
from ordc.io.writer import write_xlsx
from ordc.table import Column, Table


def sheet_xml(table):
    file = io.BytesIO()
    write_xlsx([table], file)
    return zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")


def test_plain_rows_are_what_xlsxwriter_would_write(monkeypatch):
    rng = random.Random(3)
    plain = [0.1, -0.0, 1e-9, 2.5e300, 7, True, False, None, float("nan"), "N", "Central (US)"]
    plain += [datetime(2021, 2, 15) + timedelta(seconds=rng.uniform(0, 1e8)) for _ in range(9)]
    odd = ["=1+1", "<b>&", " x", "x\n", "_x0041_", "", "é", "long " * 20, float("inf"), np.float64(2)]
    odd += [date(2020, 1, 1), datetime(1900, 1, 5), datetime(2020, 1, 1, tzinfo=UTC)]
    rows = [[rng.choice(odd if rng.random() < 0.1 else plain) for _ in range(3)] for _ in range(1500)]
    rows[700] = [None] * 3
    columns = [Column("a", "First", ",.2f"), Column("b", "B"), Column("c", "C", ".1%")]
    table = Table("Mixed", columns, [*rows, [1, 2, 3]])
    quick = sheet_xml(table)
    monkeypatch.setattr(PlainRows, "add", lambda *_: False)
    assert quick == sheet_xml(table)
