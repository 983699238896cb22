"""CSV and Excel files, read back with the standard library and with openpyxl."""

import csv
import io
import tracemalloc
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ordc.io import writer
from ordc.table import Column, Table

FORMULAS = ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\t=1"]
TEXTS = ["<b>x</b>", "$5 $6", 'a,"b"\nc', "{=1+1}", "http://example.com", "<r><t>x</t></r>", "007"]


class Counting(Sequence):
    """Rows that exist only while they are read."""

    def __init__(self, count):
        self.count = count

    def __len__(self):
        return self.count

    def __getitem__(self, number):
        if number >= self.count:
            raise IndexError(number)
        return number, f"row {number:0100}"


def column_of(*values, name="T", format=""):
    return Table(name, [Column("n", "N"), Column("value", "Value ($)", format)], list(enumerate(values)))


def as_csv(table):
    file = io.BytesIO()
    writer.write_csv(table, file)
    return file.getvalue()


def csv_cells(table):
    return [row[1] for row in csv.reader(io.StringIO(as_csv(table).decode("utf-8-sig"), newline=""))][1:]


def workbook(*tables):
    file = io.BytesIO()
    writer.write_xlsx(tables, file)
    return openpyxl.load_workbook(file)


def test_csv_numbers_are_plain_and_unrounded():
    values = [-5, 5000.0, 0.1 + 0.2, 1234.56789012, -0.0, np.float64(-1.5), np.int64(7), None, np.nan]
    assert csv_cells(column_of(*values, format=",.0f")) == [
        *("-5", "5000", "0.3", "1234.56789012", "0", "-1.5", "7", "", "")
    ]


def test_csv_text_is_never_a_formula():
    assert csv_cells(column_of(*FORMULAS)) == [f"'{text}" for text in FORMULAS]
    assert csv_cells(column_of(*TEXTS, "a\r=1")) == [*TEXTS, "a\n=1"]
    assert as_csv(Table("T", [Column("=key", "")], [])) == b"'=key\n"


def test_csv_has_a_byte_order_mark_only_where_excel_needs_one():
    assert as_csv(column_of("a")) == b"n,value\n0,a\n"
    assert as_csv(column_of("é")) == b"\xef\xbb\xbfn,value\n0,\xc3\xa9\n"


def test_excel_text_stays_exactly_that_text():
    cells = workbook(column_of(*FORMULAS, *TEXTS)).active["B"][1:]
    assert [cell.value for cell in cells] == FORMULAS + TEXTS
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_excel_numbers_keep_their_digits_under_the_columns_format():
    header, *cells = workbook(column_of(1234.5678, np.int64(-3), np.nan, np.inf, format=",.2f")).active["B"]
    assert (header.value, header.comment.text) == ("value", "Value ($)")
    assert [cell.value for cell in cells] == [1234.5678, -3, None, "inf"]
    assert cells[0].number_format == "#,##0.00"


def test_times_are_times_unless_their_offset_would_be_lost():
    time = datetime(2021, 2, 15, 1, 55)
    table = column_of(time, pd.Timestamp(time), np.datetime64(time, "ns"), pd.NaT, time.replace(tzinfo=UTC))
    text = "2021-02-15 01:55:00"
    assert csv_cells(table) == [text, text, text, "", f"{text}+00:00"]
    assert [c.value for c in workbook(table).active["B"][1:]] == [time, time, time, None, f"{text}+00:00"]


def test_any_table_name_makes_a_sheet():
    names = ["a/b: [c]?", "Results", "results", "", "x" * 40, "x" * 40]
    book = workbook(*(column_of(name=name) for name in names))
    assert book.sheetnames == ["a b c", "Results", "results (2)", "Table", "x" * 31, "x" * 25 + " (2)"]


def test_a_table_past_the_row_limit_continues_on_more_sheets(monkeypatch):
    monkeypatch.setattr(writer, "SHEET_ROWS", 250)
    book = workbook(Table("Intervals", column_of().columns, Counting(501)))
    assert book.sheetnames == ["Intervals", "Intervals (2)", "Intervals (3)"]
    assert [sheet["A1"].value for sheet in book] == ["n"] * 3
    assert [cell.value for sheet in book for cell in sheet["A"][1:]] == list(range(501))


@pytest.mark.parametrize("write", [writer.write_csv, lambda table, file: writer.write_xlsx([table], file)])
@pytest.mark.slow
def test_memory_does_not_grow_with_a_lazy_table(write, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_CHUNK_ROWS", 100)

    def peak(rows):
        tracemalloc.start()
        with open(tmp_path / "table", "wb") as file:
            write(Table("T", column_of().columns, Counting(rows)), file)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(6000) < 1.3 * peak(1500)
