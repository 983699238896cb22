import datetime as dt
import io
import random

import numpy as np
import pytest
import xlsxwriter

from ordc import progress
from ordc.backcast import read_history
from ordc.errors import InputError
from ordc.io.question import Question
from ordc.io.reader import Wanted, read_table, read_tables
from ordc.units import MW, PRICE
from tests.io.made_workbooks import zipped

WANTED = {
    "mw": Wanted(("reserve", "MW", "GW"), MW),
    "price": Wanted(("price",), PRICE),
    "name": Wanted(("name",), text=True, required=False),
}
CLEAN = "reserve,price\n500,5000\n1500,850.5\n"


def read(source, max_rows=100):
    return read_table(source, WANTED, max_rows=max_rows, name="t.csv", by_position=("mw", "price"))


def short_id(value):
    """A test's id. A zip's first bytes hold the time, and parallel workers must agree on every id."""
    return "zip" if value[:2] == b"PK" else ascii(value[:30])


def values(source, max_rows=100):
    cells = read(source, max_rows)
    return cells.numbers("mw").tolist(), cells.numbers("price").tolist()


def workbook(sheets, at=(0, 0)):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "m/d/yy h:mm"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(at[0] + number, at[1], row)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        CLEAN,
        *(CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("Curve – été\n\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.strip(),
        "sep=;\nreserve;price\n500;5.000\n1.500;850,5\n",
        "reserve\tprice\n500\t$5,000.00\n1,500\t $ 850.50 \n",
        "reserve|price\n500 MW|5 000\n1.5 GW|850.5 $/MWh\n",
        'reserve,price\n500,"5,000"\n"1,500",850.5\n',
        'reserve,price\n500,"5.000"\n"1.500","850,5"\n',
        " Price ($/MWh) , RESERVE_GW \n5000, 0.5\n850.5, 1.5\n",
        "Reserve (gigawatts),Price ($/kilowatt-hour)\n0.5,5\n1.5,0.8505\n",
        "Reserve (%),Reserve (MW),Price\n10,500,5000\n30,1500,850.5\n",
        "ReserveGW,price_usd_per_mwh\n0.5,5000\n1.5,850.5\n",
        '"Reserve\n(GW)",Price [$/kWh]\n0.5,5\n1.5,0.8505\n',
        "name,reserve,price\n(text),[GW],$/MWh\na,０.５,5000\nb,1.5,850.5\n",
        "曲線、あ\n".encode("cp932") + CLEAN.encode(),
        "reserve,price\nGW,$/MWh\n0.5,5000\n1.5,850.5\n",
        "A title, with a comma\n,,\n,reserve,price\n,,\n,500,5000\n\n,1500,850.5,,\n,,\n",
        "reserve,price\n500,5000\nreserve,price\n1500,850.5\n",
        "500\t5000\n1500\t850,5",
        "500;5000\n1500;850,5",
        "My curve\n500,5000\n1500,850.5",
        "500  5000\n1500 850.5",
        zipped({"__MACOSX/._a.csv": "x", "a.pdf": b"%PDF-1", "b.zip": zipped({"c.csv": CLEAN})}),
        workbook({"Notes": [["Hello"]], "Empty": [], "C": [["MW", "Price"], [500, "$5,000"], [1500, 850.5]]}),
    ],
    ids=short_id,
)
def test_every_form_reads_like_the_clean_file(source):
    assert values(source) == ([500, 1500], [5000, 850.5])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("500\t5,000\n1,500\t300", ([500, 1500], [5000, 300])),
        ("500;5.000\n1.500;300", ([500, 1500], [5000, 300])),
        ("1,250\t$5,125", ([1250], [5125])),
        ("1.125,(3)\n2,4-", ([1.125, 2], [-3, -4])),
    ],
)
def test_other_cells_settle_a_doubtful_mark(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("reserve;price\n\n1,234;10\n", r'row 3: "1,234" is ambiguous: it could be 1234 or 1.234'),
        ("reserve\tprice\n1.500\t10\n3000\t5", r'row 2: "1.500" is ambiguous'),
        ("reserve;price\n1,5;10\n2.5;5", r'row 3: "2.5" is ambiguous'),
        ("reserve;price\n1.5;10\n2.5;5\n3,5;1", r'row 4: reserve "3,5" is ambiguous'),
        ("reserve,price\n500,10\n1,500,5", "row 3: it has 3 cells where 2 are expected"),
        ("Title\nreserve,price\n500,ten", 'row 3: price "ten" is not a number'),
        ("reserve,price\n500,inf", "row 2: price"),
        ("reserve,price\n500,1e999", "row 2: price"),
        ("reserve,price\n$500,1", "row 2: reserve"),
        ("reserve,price\n500", "row 2: price has no value"),
        ('reserve,price,name\n500,1,"a\n600,0,b\n', "row 2: a quotation mark is never closed"),
        ("Title\nreserve,cost\n500,1", 'row 2: no column is headed "price". The row has "reserve", "cost"'),
        ("500\n1500,850", "no column is headed"),
        ("cost,amount\n500,1", "row 1: no column"),
        ("reserve,price,Price\n500,1,2", 'two columns are headed "price"'),
        ("Reserve (% of requirement),price\n50,1", r'row 1: the unit of "Reserve \(% of .* in MW'),
        ("Reserve (thousand MW),price\n5,1", "the unit of"),
        ("Reserve (MW/h),price\n5,1", "the unit of"),
        *((f"reserve,Price ({unit})\n5,1", r"in \$/MWh") for unit in ("k$/MWh", "$000", "¢/kWh", "$/MW-day")),
        ("reserve,price\n%,$/MWh\n50,1", 'row 2: reserve "%" is not a number'),
        ("reserve,price,name\n" + "500,10,a\n" * 20 + "1500,8", "row 22: the file is cut short after 2 of"),
        ('reserve,price,name\n1,9,a\n2,8,"\n3,7,"\n4,6,b\n', "row 3: a quotation mark is never closed"),
        ("reserve,price\n1,9\nprice,reserve\n8,2", "row 3: another table starts here"),
        ("reserve,price\n1,9\nreserve,price ($/kWh)\n2,8", "row 3: another table starts here"),
        ("reserve,price\n", "no rows under its header"),
        (b"", "no table in it"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "is not a table"),
        (zipped({"a.csv": CLEAN})[:-30], "damaged"),
        (b"\xd0\xcf\x11\xe0" + b"1" * 600, "damaged"),
        (zipped({"a.csv": b"0" * 30_000_000}), "unpacks to more than 100 times"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": CLEAN})})})}), "nested more than 3 deep"),
        (workbook({"A": [["MW", "Price"], [1, "x"]]}, at=(8, 2)), 'row 10: Price "x" is not a number'),
        (workbook({"A": [["MW", "Price"]]}, at=(900_000, 16_000)), "spans more than"),
        (b"1" * 2_000_000, "a row of more than"),
    ],
    ids=short_id,
)
def test_bad_input_is_named(source, message):
    with pytest.raises(InputError, match=message):
        values(source)


def test_the_row_limit_is_exact_and_blank_rows_do_not_count():
    assert len(read("reserve,price\n" + "1,2\n" * 100 + ",\n" * 500)) == 100
    for source in ("reserve,price\n" + "1,2\n" * 101, workbook({"A": [["MW", "price"], *[[1, 2]] * 101]})):
        with pytest.raises(InputError, match="limit of 100 rows"):
            read(source)


def test_a_path_is_read_and_a_missing_one_is_named(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    assert values(tmp_path / "a.csv")[0] == [500, 1500]
    with pytest.raises(InputError, match=r"b\.csv cannot be opened"):
        read_table(tmp_path / "b.csv", WANTED, max_rows=9)


def test_text_defaults_and_notes():
    cells = read("Fleet\nName;Reserve (GW);Price\n Peña ;1,1;\n007;2;3\n".encode("cp1252"))
    assert cells.texts("name") == ["Peña", "007"]
    assert cells.numbers("mw").tolist() == [1100, 2000]
    assert cells.numbers("price", blank=9).tolist() == [9, 3]
    assert cells.taken == {"mw": "Reserve (GW)", "price": "Price", "name": "Name"}
    assert cells.notes == (
        "t.csv: 2 rows, read as Windows-1252 text separated by semicolons, with the header on row 2.",
        "A comma was read as the decimal mark.",
        "Reserve (GW) was multiplied by 1,000 to give MW.",
    )


def test_the_note_names_the_mark_that_the_file_has():
    assert read("500;5.000\n1.500;300").notes[1] == "A point in a number was read as a thousands separator."


def test_like_sheets_join_and_keep_their_own_rows():
    rows = [["name", "MW", "price"], [dt.datetime(2021, 2, 15, 1, 5), 1, 2]]
    book = workbook({"Jan": rows, "About": [["Hello"]], "Feb": [["Title"], *rows]})
    steps = []
    with progress.listening(lambda _, share: steps.append(share)):
        first, second = read_tables([("y.xlsx", book), ("a.csv", CLEAN)], WANTED, max_rows=9)
    assert first.texts("name") == ["2021-02-15 01:05:00"] * 2
    assert first.where(1) == 'y.xlsx, sheet "Feb", row 3'
    assert 'sheet "About"' in second.notes[-1]
    assert steps == sorted(steps) and {0, 0.5, 1} <= {round(share, 9) for share in steps}


def test_a_chosen_column_replaces_the_usual_one():
    source = [("a.csv", "reserve,other,price,name\n1,2,3,x")]
    (cells,) = read_tables(source, WANTED, max_rows=9, chosen={"mw": "Other", "name": ""})
    assert cells.numbers("mw").tolist() == [2]
    assert "name" not in cells
    with pytest.raises(Question) as refusal:
        list(read_tables(source, WANTED, max_rows=9, chosen={"mw": "absent"}))
    assert refusal.value.headers == ("reserve", "other", "price", "name")


@pytest.mark.parametrize("spoil", ["", "7,x,1,1", "7,x,1,1,1", "7,x", '7,"a\nb",1,1', "nan,x,1,1", None])
def test_large_files_agree_with_the_cell_by_cell_reading(spoil):
    rng = random.Random(1)
    mw = [round(rng.uniform(0, 9000), 2) for _ in range(3000)]
    lines = [f"{value},u{index},1,0" for index, value in enumerate(mw)]
    if spoil is not None:
        lines.insert(2500, spoil)
    cells = read("reserve,name,price,other\n" + "\n".join(lines), max_rows=4000)
    kept = np.char.startswith(cells.columns["name"], b"u")
    assert cells.columns["mw"][kept].tolist() == mw
    assert cells.where(len(cells) - 1) == f"t.csv, row {len(lines) + 1}"
    assert list(cells.faults["mw"]) == ([2500] if spoil == "7,x,1,1,1" else [])


@pytest.mark.parametrize("source", ["MW\n1,200\n50.5", b"1,200\n50.5", "50,5\n1200", 'MW\n"1,200"\n50.5'])
def test_a_comma_in_a_lone_column_is_part_of_the_number(source):
    cells = read_table(source, {"mw": WANTED["mw"]}, max_rows=9, by_position=("mw",))
    assert sorted(cells.numbers("mw")) == [50.5, 1200]


@pytest.mark.parametrize("rows", ["1,2,a\n" * 20 + "3,4\n", "1,2,a\n3,4", "1,2\n" + "1,2,a\n" * 20 + "3,4"])
def test_a_last_row_that_was_typed_short_is_read(rows):
    assert values("reserve,price,name\n" + rows)[1][-1] == 4


def test_a_row_of_units_holds_for_its_own_sheet():
    in_gw, in_mw = ("a.csv", "reserve,price\nGW,$/MWh\n2,1\n"), ("b.csv", "reserve,price\n500,1\n")
    (cells,) = read_tables([in_gw, in_mw, in_gw, in_mw], WANTED, max_rows=9)
    assert cells.numbers("mw").tolist() == [2000, 500, 2000, 500]
    assert cells.notes[1:] == ("reserve was multiplied by 1,000 to give MW.",)


def ending_in(cells):
    """A file with these prices in its last column, and no final line end."""
    return ("reserve;price\n" + "\n".join(f"{n};{cell}" for n, cell in enumerate(cells))).encode()


RISING = [12_000 + 10 * n for n in range(29)]


@pytest.mark.parametrize(
    "cells",
    [
        *([*RISING, cut] for cut in ("1229", "122", "12", "1", "")),
        [*(RISING * 200), 12],
        [*RISING, "n/a", "", 12_290, 12],
        [9000, 8500, 8000, 7500, 70],
        ["45.20", "47.15", "44.00", "46.75", "45.1"],
        ["45,25", "47,15", "44,5", "46,75", "45,"],
        [31, 78, 25, 64, 90, 28, 55, 43, 81, 37, 6],
    ],
    ids=lambda cells: str(cells[-2:]),
)
def test_a_file_that_breaks_off_in_its_last_cell_gets_a_warning(cells):
    assert f"t.csv, row {len(cells) + 1}: the file may be cut short" in read(ending_in(cells), 9999).notes[-1]
    assert not read(ending_in(cells) + b"\n", 9999).cut_off_note
    assert not read(ending_in(cells).decode(), 9999).cut_off_note


@pytest.mark.parametrize(
    "cells",
    [
        [*RISING, 12_290],
        [*RISING, 0],
        [*RISING, 4000],
        [1300, 1200, 1100, 1000, 900],
        ["1,300", "1,200", "1,100", "1,000", "900"],
        [5000, 4000, 3000, 2000, 300],
        [5050, 5050, 5050, 5050, 15],
        [45.25, 47.15, 44.05, 46.75, 45.1],
    ],
    ids=lambda cells: str(cells[-2:]),
)
def test_a_whole_file_with_no_final_line_end_gets_no_warning(cells):
    assert not read(ending_in(cells)).cut_off_note


def test_a_history_that_breaks_off_has_it_among_its_warnings(tmp_path):
    times = [f"2022-07-13 {15 + n // 12}:{n % 12 * 5:02}" for n in range(30)]
    whole = "time,reserve\n" + "\n".join(f"{time},{12_000 + 10 * n}" for n, time in enumerate(times))
    for text, warned in ((whole[:-3], True), (whole, False)):
        (tmp_path / "h.csv").write_text(text)
        warnings = read_history(tmp_path / "h.csv").account.warnings
        assert any("row 31: the file may be cut short" in warning for warning in warnings) == warned


def test_every_missing_column_is_named_and_the_list_of_headers_is_whole_or_counted():
    for width, end in ((12, '"c10", "c11".'), (45, '"c39" and 5 more.')):
        with pytest.raises(Question) as refusal:
            read(",".join(f"c{n}" for n in range(width)) + "\n" + "1," * width)
        assert 'headed "reserve" or "MW" or "GW", and none is headed "price".' in str(refusal.value)
        assert str(refusal.value).endswith(end)


def test_the_refusal_quotes_the_header_of_the_first_table():
    header, unit = ["Entity ID", "Plant", "Nameplate"], [7, "Dam", 120.5]
    sheets = {
        "Notes": [["Price", "What a unit asks"], ["Plant", "Where it stands"]],
        "Operating": [["Inventory of generators"], [], header, unit, unit],
        "Retired": [["Retired units"], [*header, "Year"], [*unit, 1999, "MW", "a", "b"]],
    }
    with pytest.raises(Question, match=r'"Operating", row 3: .* has "Entity ID", "Plant", "Nameplate"\.'):
        read(workbook(sheets))


def test_too_many_columns_are_refused_before_any_header_is_sought(monkeypatch):
    def table(width):
        return [["MW", "price", *(f"c{n}" for n in range(width - 2))], ["1"] * width]

    def as_text(rows, separator=","):
        return "\n".join(map(separator.join, rows))

    assert values(as_text(table(2000))) == values(workbook({"A": table(2000)})) == ([1], [1])
    assert values(CLEAN.replace("\n", "," * 16_000 + "\n"))[0] == [500, 1500]
    monkeypatch.delattr("ordc.io.reader.find_header")
    wide = table(10_000)
    for source in (as_text(table(2001)), *(as_text(wide, mark) for mark in ",;\t "), workbook({"A": wide})):
        with pytest.raises(InputError, match="more than 2,000 columns, which is the limit"):
            read(source)


def test_the_limit_on_a_rows_length_is_exact():
    assert len(read("reserve,price,other\n1,2," + "x" * 99_996 + "\n3,4,y\n")) == 2
    with pytest.raises(InputError, match="more than 100,000 characters"):
        read("reserve,price,other\n1,2," + "x" * 99_997 + "\n3,4,y\n")


def test_a_row_with_line_breaks_in_a_cell_counts_as_one_row():
    row = '1,2,"three\nshort\nlines"\n'
    assert len(read("reserve,price,other\n" + row * 100)) == 100
    with pytest.raises(InputError, match="limit of 100 rows"):
        read("reserve,price,other\n" + row * 101)
    with pytest.raises(InputError, match="at row 2, has a row of more than 100,000 characters"):
        read('reserve,price,other\n1,2,"' + "some words\n" * 10_000 + '"\n')


def test_the_limit_on_a_text_counts_characters():
    assert read("name,reserve,price\n" + "é" * 200 + ",1,2\n").texts("name") == ["é" * 200]
    with pytest.raises(InputError, match="longer than 200 characters"):
        read("name,reserve,price\n" + "é" * 201 + ",1,2\n").texts("name")
