"""Whatever the product writes reads back as the same thing, from CSV, from Excel and as pasted cells."""

import csv
import io
import random

import numpy as np
import pytest

from ordc import Curve, Market, Requirement, Scenario, compare
from ordc.backcast import read_history
from ordc.designs.files import designs_in
from ordc.dispatch import Unit
from ordc.dispatch.fleet import fleet_table, fleet_text
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.io.writer import write_csv, write_xlsx
from ordc.models.blocks import demand_of
from ordc.views import blocks
from ordc.views.compare.results import breakpoints
from ordc.views.dispatch.held_fleet import held_units

BASE = Scenario()
SEEDS = range(6)
NAMES = (
    "Total Bayport",
    "All gas",
    "=Oak",
    "-1",
    "Kīlauea",
    'Elm, "old"',
    "007",
    "a;b",
    "Gas",
    "retired",
    "2030",
)


def every_form(table):
    """The table as a CSV file, as a workbook, and as the cells that a spreadsheet would copy."""
    text, book, pasted = io.BytesIO(), io.BytesIO(), io.StringIO()
    write_csv(table, text)
    write_xlsx([table], book)
    csv.writer(pasted, delimiter="\t").writerows(csv.reader(io.StringIO(text.getvalue().decode("utf-8-sig"))))
    return text.getvalue(), book.getvalue(), pasted.getvalue()


def number(draw, high):
    return round(draw.uniform(high / 1000, high), draw.choice([1, 2, 3, 6]))


def falling(draw):
    count = draw.randint(1, 6)
    mw, prices = (sorted({number(draw, high) for _ in range(count)}) for high in (9000, 5000))
    return list(zip(mw, reversed(prices), strict=False))


def tree(market):
    """Each requirement's steps and the names of those that count toward it."""
    return {part.name: (part.steps, {inner.name for inner in part.counts}) for _, part in market.walk()}


@pytest.mark.parametrize("seed", SEEDS)
def test_curves(seed):
    draw = random.Random(seed)
    curves = [draw.choice([Curve.from_steps, Curve.from_points])(falling(draw)) for _ in range(3)]
    designs = [Market(f"d{n}", f"d{n}", (Requirement("All", curve),)) for n, curve in enumerate(curves)]
    result, reserves = compare(Scenario(markets=[], designs=designs)), np.linspace(0, 9500, 397)
    for source in every_form(breakpoints(result)):
        for design, curve in zip(designs_in(source), curves, strict=True):
            assert design.premium(BASE)(reserves) == pytest.approx(curve(reserves), abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_blocks(seed):
    draw, roots = random.Random(seed), []
    for name in draw.sample([*NAMES, "Total"], 5):
        inner = tuple(roots.pop() for _ in range(draw.randint(0, len(roots))))
        steps = Curve.from_steps(falling(draw) if not inner or draw.random() < 0.7 else [])
        roots.append(Requirement(name, steps, counts=inner))
    market = Market("mine", "mine", tuple(roots))
    for source in every_form(blocks.table(demand_of(market, BASE))):
        (design,) = designs_in(source)
        assert tree(design) == tree(market)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["pjm", "nyiso", "isone", "spp", "miso", "ercot"])
def test_a_rule_sets_blocks_come_back_as_the_same_blocks(name, format):
    demand = demand_of(name, BASE, tolerance=20)
    (design,) = designs_in(blocks.content(demand, format), f"blocks.{format}")
    reserves = np.arange(0.5, 9000, 37)
    assert design.premium(BASE)(reserves).clip(max=demand.caps.premium) == pytest.approx(
        demand.market.premium(BASE)(reserves), abs=20
    )
    assert {row[:2] for row in demand_of(design, BASE).rows} == {row[:2] for row in demand.rows}
    assert "no cap" in design.source.note


def random_unit(draw, name):
    mw, price = draw.choice([100.0, 200.0, number(draw, 900)]), round(number(draw, 90) - 20, 6)
    ends = sorted({number(draw, mw) for _ in range(draw.randrange(4))})
    return Unit(
        name,
        mw,
        price,
        zone=draw.choice(["", "North", "1"]),
        min_mw=draw.choice([0, 0.5, mw / 2]),
        ramp_mw_per_min=draw.choice([None, 0, number(draw, 20)]),
        initial_mw=draw.choice([None, mw]),
        products=draw.choice([None, (), ("Spinning", "Ten-minute")]),
        reserve_offer=draw.choice([0, number(draw, 9)]),
        reserve_offers=draw.choice([{}, {"Regulation": number(draw, 9)}]),
        online=draw.random() < 0.7,
        start_minutes=draw.choice([None, 0, number(draw, 600)]),
        offer_blocks=[(end, round(price + step, 6)) for step, end in enumerate(ends)],
        outage_rate=draw.choice([None, 0.8, round(draw.random(), 4)]),
    )


@pytest.mark.parametrize("seed", range(20))
def test_fleets(seed):
    draw = random.Random(seed)
    units = tuple(
        random_unit(draw, name) for name in draw.sample([*NAMES, "load shedding"], draw.randint(1, 8))
    )
    assert held_units(fleet_text(units)) == units
    for source in every_form(fleet_table(units)):
        assert read_fleet_file(source).units == units


def test_a_fleet_in_a_link_is_not_guessed_at_again():
    units = (Unit("Oak", 100, 10), Unit("Elm", 100, 20), Unit("Total", 200, 15))
    assert held_units(fleet_text(units)) == units
    assert held_units("name,capacity,cost\nOak,100,10") == units[:1]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("seed", SEEDS)
def test_intervals(ordc_command, tmp_path, seed, format):
    draw = random.Random(seed)
    start = np.datetime64(draw.choice(["2022-03-13T05:00", "2022-11-06T04:00", "2021-02-03T00:00"]))
    step = draw.choice([5, 15, 60])
    late, edge = draw.choice([[0], [0, 1, 2]]), draw.choice(["start", "ending"])
    rows = [
        ",".join(
            [
                str(start + n * step + draw.choice(late)),
                *(str(number(draw, high)) for high in (9000, 900, 90, 70000)),
            ]
        )
        for n in range(300 // step)
        if n != 3
    ]
    (given := tmp_path / "given.csv").write_text(
        "\n".join([f"interval {edge} (UTC),online,offline,lambda,load", *rows, ""])
    )
    zone = draw.choice(["eastern", "pacific", "utc"])
    written = tmp_path / f"intervals.{format}"
    assert ordc_command("backcast", given, "--set", f"time_zone={zone}", "-o", written).code == 0
    before, after = read_history(given, time_zone=zone), read_history(written)
    assert (after.utc.tolist(), after.hours.tolist()) == (before.utc.tolist(), before.hours.tolist())
    assert {key: after.values[key].tolist() for key in before.values} == {
        key: column.tolist() for key, column in before.values.items()
    }
