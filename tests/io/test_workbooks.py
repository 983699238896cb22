"""A small workbook that asks for much memory is read, or refused with the cause before it is loaded."""

import io
import random
import zipfile

import pytest

from ordc.errors import InputError
from ordc.io.reader import Wanted, read_table
from ordc.io.workbooks import extent
from ordc.units import MW, PRICE
from tests.io.made_workbooks import TABLE, ods, xls, xlsb, xlsx, zipped
from tests.io.made_workbooks import ods_cell as cell
from tests.io.made_workbooks import ods_row as row

WANTED = {"mw": Wanted(("reserve",), MW), "price": Wanted(("price",), PRICE)}
LONG = "x" * 8000
LONG_CELLS = TABLE | {(number, 2): LONG for number in range(3, 3000)}


def read(source, max_rows=100):
    return read_table(source, WANTED, max_rows=max_rows, name="t")


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


HARMLESS = {
    "xlsx with a false size": xlsx("", top='<dimension ref="A1:XFD1048576"/>'),
    "xlsx with a far formatted cell": xlsx('<row r="1048576"><c r="XFD1048576" s="0"/></row>'),
    "xlsb with a false size": xlsb(TABLE, size=(0, 2**32 - 2, 0, 2**32 - 2)),
    "xls with the largest size": xls(TABLE, TABLE, size=(0, 65_536, 0, 256)),
    "ods with empty rows to the end": ods(row(cell(repeat=16_384), repeat=1_048_573)),
    "ods with formats far to the right": ods(row(cell(repeat=16_383), cell()) * 1000),
}


@pytest.mark.parametrize("kind", HARMLESS)
def test_what_only_looks_large_is_read(kind):
    cells = read(HARMLESS[kind])
    assert (cells.numbers("mw").tolist(), cells.numbers("price").tolist()) == ([500, 1500], [5000, 850.5])


TOO_LARGE = [
    (xlsx('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "reaches XFD1048576"),
    (xlsx("", "<row r='900000'><c s='0' r='ZZ900000'><v>1</v></c></row>"), '"S1" reaches ZZ900000'),
    (xlsx('<row r="900000">' + "<c/>" * 99 + "<c><v>1</v></c></row>"), "reaches CV900000"),
    (xlsx("", declared=4 * 10**9), "different texts"),
    (xlsx('<row><c t="s"><v>2</v></c></row>' * 3000, strings=[LONG]), "past 20 MB"),
    (xlsx(*[""] * 1001), "more than 1,000 sheets"),
    (xlsb(TABLE | {(1_048_575, 16_383): 1.0}), "reaches XFD1048576"),
    (xlsb(LONG_CELLS), "past 20 MB"),
    (xls(TABLE, {(65_535, 255): 1.0}), '"S1" reaches IV65536'),
    (xls(*[TABLE | {(65_535, 29): 1.0}] * 2), "it and the sheets before it span more than 3,000,000"),
    (xls(TABLE, size=(0, 2**32 - 1, 0, 65_535)), "declares a size"),
    (xls(LONG_CELLS), "past 20 MB"),
    (ods("", row(cell(), repeat=10**6) + row(cell(repeat=99), cell(1))), '"S1" reaches CV1000004'),
    (ods(row(cell(1, repeat=1000), repeat=10**6)), "reaches ALL1000003"),
    (ods(row(cell("x", repeat=2), repeat=10**6)), "past 20 MB"),
    (ods(row(cell('a<text:s text:c="2000000000"/>'))), "cell A4 takes the content past"),
    (ods(row(cell(), repeat=1_048_573) + row(cell(1))), "only as far as XFD1048576"),
    (ods(row(cell(repeat=16_383).replace("/>", "></table:table-cell>"), cell()) * 999), "3,000,000 cells"),
    (zipped(parts_of(ods("")) | {"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "a password"),
]


@pytest.mark.parametrize(("book", "cause"), TOO_LARGE, ids=range(len(TOO_LARGE)))
def test_a_workbook_past_a_limit_is_never_loaded(book, cause, monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    for source in (book, zipped({"inner.csv": book})):
        with pytest.raises(InputError, match=cause):
            read(source)


@pytest.mark.parametrize(
    "reaching",
    [
        lambda last: xlsx(f'<row r="{last}"><c r="J{last}"><v>1</v></c></row>'),
        lambda last: xlsb(TABLE | {(last - 1, 9): 1.0}),
        lambda last: xls(TABLE | {(last - 1, 9): 1.0}),
        lambda last: ods(row(cell(), repeat=last - 4) + row(cell(repeat=9), cell(1))),
    ],
)
def test_the_limit_on_cells_is_exact(reaching, monkeypatch):
    monkeypatch.setattr(extent, "MAX_CELLS", 1000)
    assert read(reaching(100)).where(1) == "t, row 3"
    with pytest.raises(InputError, match="reaches J101, so it spans more than 1,000 cells"):
        read(reaching(101))


def test_the_limit_on_a_rows_length_holds_in_a_workbook():
    def with_text(length):
        return xlsx('<row r="4"><c r="C4" t="s"><v>2</v></c></row>', strings=["x" * length])

    assert read(with_text(100_000)).where(0) == "t, row 2"
    with pytest.raises(InputError, match="at cell C4, has a row of more than 100,000 characters"):
        read(with_text(100_001))


@pytest.mark.slow
def test_a_long_narrow_sheet_is_read():
    rows = (
        f'<row r="{n}"><c r="A{n}"><v>{n}</v></c><c r="B{n}"><v>1</v></c></row>' for n in range(4, 390_002)
    )
    assert len(read(xlsx("".join(rows)), max_rows=390_000)) == 390_000


@pytest.mark.parametrize("book", [xlsx(""), xlsb(TABLE), ods("")], ids=["xlsx", "xlsb", "ods"])
def test_a_part_that_is_cut_short_gives_a_message(book):
    chance, parts = random.Random(1), parts_of(book)
    name = next(name for name in parts if "sheet0" in name or name == "content.xml")
    for _ in range(20):
        with pytest.raises(InputError):
            read(zipped(parts | {name: parts[name][: chance.randrange(len(parts[name]) // 2)]}))
