"""The table of blocks, against a linear program that knows nothing but the table."""

import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import ordc
from ordc import Curve, InputError, Market, Requirement, Scenario
from ordc.markets import RULE_SETS
from ordc.models.blocks import MAX_CUTS

COLUMNS = ["requirement", "counts_toward", "minutes", "from_mw", "to_mw", "price"]


def premium_from(table, spare_mw):
    """The worth of one more spare MW, when each block is bought only from the reserves that meet it."""
    parents = dict(zip(table.requirement, table.counts_toward, strict=True))
    names = list(parents)
    rows = np.zeros((len(names) + 1, len(names) + len(table)))
    for column, name in enumerate(names):
        while name in parents:
            rows[names.index(name), column] = -1
            name = parents[name]
    rows[[names.index(name) for name in table.requirement], len(names) + np.arange(len(table))] = 1
    rows[-1, : len(names)] = 1
    solved = linprog(
        [0] * len(names) + list(-table.price),
        rows,
        [0] * len(names) + [spare_mw],
        bounds=[(0, None)] * len(names) + [(0, width) for width in table.to_mw - table.from_mw],
        options={"presolve": False},
    )
    return -solved.ineqlin.marginals[-1]


def check_premium(market, system, tolerance, levels=6):
    table = ordc.blocks(market, system, tolerance=tolerance)
    saved, cap = pd.read_csv(io.StringIO(table.to_csv(index=False))), table.attrs["caps"]["premium"]
    drawn = system.market(market).premium(system)
    within = 1e-6 if "The blocks are exact." in table.attrs["notes"] else tolerance + 1e-6
    for share in np.linspace(0.0137, 1.0213, levels):
        spare_mw = 0.01 + share * drawn.mw_at(1)
        found = min(premium_from(saved, spare_mw), np.inf if cap is None else cap)
        assert found == pytest.approx(drawn(spare_mw), abs=within), (market, spare_mw)


@pytest.mark.parametrize("requirements", ["test", "own"])
@pytest.mark.parametrize("market", RULE_SETS)
@pytest.mark.slow
def test_the_table_alone_gives_the_drawn_premium(market, requirements):
    check_premium(market, Scenario(requirements=requirements), tolerance=5, levels=9)


def test_it_does_so_under_random_assumptions_and_the_papers_cases(random_scenarios):
    for system, market in zip(random_scenarios(len(RULE_SETS), seed=3), RULE_SETS, strict=True):
        check_premium(market, system, tolerance=10)


def test_nested_slopes_share_the_tolerance():
    line = Curve.from_points([(0, 1000), (1000, 0)])
    design = Market("d", "D", [Requirement("A", line, [Requirement("B", line, [Requirement("C", line)])])])
    check_premium("d", Scenario(designs=[design]), tolerance=30, levels=25)


@pytest.mark.parametrize("tolerance", [None, 0.1, 20])
def test_every_block_of_a_slope_is_within_the_tolerance_at_both_ends(tolerance):
    table = ordc.blocks("ercot", tolerance=tolerance)
    curve = Scenario().market("ercot").premium(Scenario())
    assert table.attrs["tolerance"] == (tolerance or 0.5)
    assert [0, *table.to_mw] == [*table.from_mw, curve.end_mw]
    errors = np.abs([curve.just_above(table.from_mw) - table.price, curve(table.to_mw) - table.price])
    assert 0.9 < errors.max() / table.attrs["tolerance"] <= 1 + 1e-6


def test_pjm_is_its_two_penalty_factors_and_its_caps():
    table = ordc.blocks("pjm")
    assert list(table) == COLUMNS
    assert table.fillna("").to_numpy().tolist() == [
        ["Ten-minute", "", 10, 0, 3000, 850],
        ["Ten-minute", "", 10, 3000, 3190, 300],
        ["Spinning", "Ten-minute", 10, 0, 1500, 850],
        ["Spinning", "Ten-minute", 10, 1500, 1690, 300],
    ]
    reserve = {"Ten-minute": 850, "Spinning": 1700}
    assert table.attrs["caps"] == {"reserve": reserve, "premium": 1700, "energy": None}
    assert ordc.blocks("miso").attrs["caps"]["energy"] == 3500


def test_a_requirement_with_no_price_keeps_its_place():
    fast = Requirement("Fast", Curve.from_steps([(100, 50)]))
    slow = Requirement("Slow", Curve.from_steps([(300, 20)]), [Requirement("Free", counts=[fast])])
    table = ordc.blocks(Market("d", "D", [slow]))
    assert table.iloc[1].tolist() == ["Free", "Slow", 60, 0, 0, 0]
    assert premium_from(table, 50) == 70
    assert list(ordc.blocks(Market("none", "None"))) == COLUMNS


def test_the_rows_are_bounded():
    steep = Market("d", "D", [Requirement("A", Curve.from_points([(0, 1_000_000), (1000, 0)]))])
    table = ordc.blocks(steep)
    assert (len(table), table.attrs["tolerance"]) == (MAX_CUTS, 5)
    with pytest.raises(InputError, match=r"more than 100,000 blocks\. Give at least 5\."):
        ordc.blocks(steep, tolerance=1)


@pytest.mark.parametrize("tolerance", [0, -1, float("nan"), float("inf"), "fine"])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(InputError, match="tolerance must be"):
        ordc.blocks("pjm", tolerance=tolerance)


def test_the_notes_say_what_the_numbers_rest_on():
    def notes(*arguments):
        return " ".join(ordc.blocks(*arguments).attrs["notes"])

    assert "energy cost of $400/MWh" in notes("ercot", Scenario(energy_cost=400))
    assert "not the operator's own" in notes("pjm") and "Source: Mehrtash" in notes("pjm")
    assert "The units" not in notes("pjm", Scenario(requirements="own"))
    assert "a user's own design" in notes("d", Scenario(designs=[replace(Scenario().market("pjm"), id="d")]))


@pytest.mark.slow
def test_nothing_loads_pypsa_and_its_absence_is_explained():
    code = (
        "import sys; sys.modules['pypsa'] = None\n"
        "import ordc, ordc.pypsa, ordc.cli.blocks\n"
        "print(len(ordc.blocks('pjm')))\n"
        "ordc.pypsa.add_reserves(None, 'pjm')"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout.strip() == "4"
    assert re.search(r'needs PyPSA.*pip install "\.\[pypsa\]"$', run.stderr.strip())
