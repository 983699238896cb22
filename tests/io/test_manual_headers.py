"""Every header and unit that the manual lists is read: in a file, as pasted cells, and as a lone column."""

import re
from pathlib import Path

import pytest

from ordc.backcast.reading import columns as history
from ordc.backcast.reading.keys import ReadingKeys
from ordc.backcast.reading.rows import read_sources
from ordc.designs import curve_columns
from ordc.designs.files import designs_in
from ordc.dispatch.fleets import columns as fleet
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.io.reader import Wanted, read_table
from ordc.units import MW, PRICE
from ordc.views.theory.forecast_error_file import read_errors

DOCS = Path(__file__).parents[2] / "docs"
WORTH = {"MW": 1, "GW": 1000, "kW": 0.001, "$/MWh": 1, "$/kWh": 1000}
SPELLINGS = ("{} ({})", "{} [{}]", "{} {}", "{}, {}", "{} in {}")


def table_rows(page, heading):
    """The cells of each row of the tables under a heading."""
    section = (DOCS / page).read_text(encoding="utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in section.splitlines() if line.startswith("| ")]


def in_code(cell):
    return re.findall("`(.+?)`", cell)


def listed_headers(heading):
    """(the column's name, a header) for each header that docs/files.md lists under a heading."""
    rows = [row for row in table_rows("files.md", heading) if row[0].startswith(" `column_")]
    return [
        (in_code(row[0])[0].removeprefix("column_"), header) for row in rows for header in in_code(row[1])
    ]


RULES = {row[0].strip(): in_code(row[1]) for row in table_rows("files.md", "Any table")}
UNITS = {MW: RULES["Power"], PRICE: RULES["Prices"]}


def titles(header, unit):
    """The header alone and with each unit in each spelling, and what a cell of 1 is then worth."""
    own = () if header in WORTH else UNITS.get(unit, ())
    return [(header, 1), *((form.format(header, name), WORTH[name]) for name in own for form in SPELLINGS)]


def forms(*rows):
    """The rows as pasted cells, and as a CSV file from Windows."""
    quoted = [[f'"{cell}"' if "," in str(cell) else str(cell) for cell in row] for row in rows]
    return "\n".join("\t".join(map(str, row)) for row in rows), "".join(
        ",".join(row) + "\r\n" for row in quoted
    ).encode("utf-8-sig")


LONE = [
    *((header, curve_columns.WANTED[key]) for key, header in listed_headers("Curves")),
    *((header, history.WANTED[key]) for key, header in listed_headers("Histories") if key != "time"),
    *(
        (header, fleet.WANTED[key])
        for key, header in (("capacity", "capacity"), ("offer", "energy offer"), ("offer", "cost"))
    ),
]


@pytest.mark.parametrize(("header", "column"), LONE, ids=[header for header, _ in LONE])
def test_as_a_lone_column(header, column):
    for title, worth in titles(header, column.unit):
        for source in forms([title], [1.5], [2]):
            cells = read_table(source, {"it": Wanted(column.names, column.unit)}, max_rows=9)
            assert cells.numbers("it") == pytest.approx([1.5 * worth, 2 * worth]), title


@pytest.mark.parametrize(("key", "header"), listed_headers("Forecast errors"))
def test_forecast_errors(key, header):
    for title, worth in titles(header, "" if key == "weight" else MW):
        rows, mean = {
            "error": (([title], [1.5], [-0.5]), 0.5 * worth),
            "forecast": (([title, "actual"], [1.5, 7]), 7 - 1.5 * worth),
            "actual": ((["forecast", title], [7, 1.5]), 1.5 * worth - 7),
            "weight": ((["error", title], [100, 3], [500, 1]), 200),
        }[key]
        for source in forms(*rows):
            assert read_errors(source).error.mean_mw == pytest.approx(mean), title


@pytest.mark.parametrize(
    ("key", "header"),
    [
        *listed_headers("Curves"),
        ("reserve", "Available reserves (MW)"),
        ("price", "ORDC Price"),
        ("price", "Price Adder"),
    ],
)
def test_curves(key, header):
    for title, worth in titles(header, curve_columns.WANTED[key].unit)[: 1 if "(" in header else None]:
        for source in forms([title, "price"] if key == "reserve" else ["reserve", title], [1.5, 1.5]):
            curve = designs_in(source)[0].requirements[0].steps
            expected = (1.5 * worth, 1.5) if key == "reserve" else (1.5, 1.5 * worth)
            assert (curve.end_mw, curve.peak) == pytest.approx(expected, abs=1e-3), title


@pytest.mark.parametrize(("key", "header"), listed_headers("Histories"))
def test_histories(key, header):
    for title, worth in titles(header, history.WANTED[key].unit):
        row = {"time": "2022-07-13 15:00", "online": 5000}
        row = {name: cell for name, cell in row.items() if name != key} | {
            title: row["time"] if key == "time" else 1.5
        }
        for source in forms(list(row), list(row.values())):
            read = read_sources([("h", source)], ReadingKeys())
            assert read.account.taken[key] == [title]
            assert key == "time" or read.values[key] == pytest.approx([1.5 * worth]), title


@pytest.mark.parametrize(
    "header", [name for row in table_rows("fleets.md", "Columns") for name in in_code(row[0])]
)
def test_fleet_columns(header):
    cell = {"status": "operating", "retired": "no", "products": "all"}.get(header, 1)
    row = {"Pmax": 1, "VOM": 1, "heat rate": 1, "fuel price": 1}
    row |= {"MW1": 1, "Price1": 1} if header in ("MW1", "Price1") else {header: cell}
    for source in forms(list(row), list(row.values())):
        file = read_fleet_file(source)
        is_numbered = header in ("MW1", "Price1", "Regulation offer")
        assert (
            (file.units[0].offer_blocks or file.units[0].reserve_offers)
            if is_numbered
            else header in file.found.values()
        )


@pytest.mark.parametrize(
    ("header", "cell", "field", "expected"),
    [
        *(
            (f"heat rate ({unit})", cell, "energy_offer", 40)
            for unit, cell in (
                ("Btu/kWh", 10000),
                ("MMBtu/MWh", 10),
                ("kJ/kWh", 10550.56),
                ("kcal/kWh", 2521.64),
                ("GJ/MWh", 10.55056),
            )
        ),
        *(
            (f"fuel price ({unit})", cell, "energy_offer", 40)
            for unit, cell in (("$/MMBtu", 4), ("$/GJ", 3.79127), ("$/therm", 0.4), ("$/MWh", 13.64857))
        ),
        *(
            (f"ramp ({unit})", cell, "ramp_mw_per_min", 4)
            for unit, cell in (("MW/min", 4), ("MW/h", 240), ("%/min", 2))
        ),
        *((f"min ({unit})", cell, "min_mw", 80) for unit, cell in (("MW", 80), ("%", 40))),
        *((f"capacity ({unit})", 200 / WORTH[unit], "capacity_mw", 200) for unit in UNITS[MW]),
    ],
)
def test_fleet_units(header, cell, field, expected):
    usual = {"capacity": 200, "heat rate": 10, "fuel price": 4}
    row = {name: value for name, value in usual.items() if not header.startswith(name)} | {header: cell}
    for source in forms(list(row), list(row.values())):
        assert getattr(read_fleet_file(source).units[0], field) == pytest.approx(expected, rel=1e-4)
