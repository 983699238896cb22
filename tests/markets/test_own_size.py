"""Rule sets on their operators' own MW, against figures stacked by hand."""

import csv
import io

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.stats import norm

from ordc import Scenario
from ordc.cli.markets import command
from ordc.markets import RULE_SETS
from ordc.views.control_hints import hints
from ordc.views.design import drafts
from ordc.views.link import Link

OWN = Scenario(requirements="own")
FIRMEST_FIRST = ["published", "reported", "approximate"]

PAID = {
    "nyiso-2026": {300: 2275, 655: 2275, 656: 1500, 1500: 750, 2500: 40, 2621: 0},
    "nyiso-2007": {600: 850, 601: 350, 1201: 200, 1800: 50, 1801: 0},
    "pjm": {1522: 1700, 1712: 1150, 1713: 850, 2473: 850, 2663: 300, 2664: 0},
    "pjm-2026": {3210: 1700, 3211: 600, 3400: 600, 3401: 0},
    "isone-2026": {398: 2550, 399: 2500, 1591: 1000, 2395: 1000, 2396: 0},
    "caiso-2026": {751: 1000, 752: 800, 1632: 700, 2924: 500, 2925: 0},
    "spp-2026": {0: 1950, 436: 1350, 1145: 1100, 1853: 275, 1854: 53, 2420: 10, 2421: 0},
}


def premium(market_id, system=OWN):
    return system.market(market_id).premium(system)


@pytest.mark.parametrize("market_id", PAID)
def test_steps_end_at_the_operators_own_mw(market_id):
    assert {mw: premium(market_id)(mw) for mw in PAID[market_id]} == PAID[market_id]


def test_ercot_takes_its_own_error_and_is_not_shifted_twice():
    excess, mean, sd = np.arange(100.0, 5000, 100), 880.5, 1270.4
    expected = 4950 * (norm.sf(excess, mean, sd) + norm.sf(excess, mean / 2, 0.707 * sd)) / 2
    other = OWN.replace(ercot_shift=2, outage_rate=0.1, min_contingency_mw=500)
    assert premium("ercot", other)(3000 + excess) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_the_note_says_what_it_is_drawn_on_and_the_mark_is_no_firmer(market_id):
    source, size = OWN.market(market_id).source, RULE_SETS[market_id].own_size
    assert f"Drawn on {size.whose}." in source.note
    for figure in size.figures:
        assert figure.product.lower() in source.note and figure.source in source.note
        assert figure.mw is None or (figure.when and figure.source)
        if figure.evidence == "R":
            assert source.mark != "published"
        if figure.weak or figure.evidence == "I":
            assert source.mark == "approximate"
    on_test_system = Scenario().market(market_id).source
    assert FIRMEST_FIRST.index(source.mark) >= FIRMEST_FIRST.index(on_test_system.mark)


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_the_test_systems_mw_move_a_rule_set_only_where_its_note_says_so(market_id):
    keys = ("regulation", "spinning", "ten_minute", "thirty_minute", "operating", "replacement", "flexiramp")
    system = OWN.replace(miso_short_term_nested=False)
    other = system.replace(**{f"{key}_mw": 777 for key in keys}, min_contingency_mw=777, outage_rate=0.05)
    moved = premium(market_id, other) != premium(market_id, system)
    assert moved == ("test system" in RULE_SETS[market_id].own_size.summary)


def test_a_requirement_that_was_not_found_is_left_out():
    market = OWN.market("nyiso-2026")
    assert [part.name for _, part in market.walk()] == ["Thirty-minute", "Ten-minute", "Spinning"]
    assert "left out: regulation" in market.source.note


def test_hints_name_the_keys_that_own_mw_replace():
    said = hints(OWN)
    assert said["spinning_mw"] == said["ercot_shift"] == "No effect on the operators' own MW."
    assert said["outage_rate"] == "Affects MISO."


def test_a_copy_keeps_the_own_mw_and_says_whose_they_are():
    link = drafts.with_added(Link(OWN), [drafts.copy_of(OWN.market("pjm"))])
    system = link.scenario.replace(requirements="test")
    (copy,) = system.designs
    assert copy.premium(system)(2200) == 850 and copy.premium(system)(2854) == 0
    assert "PJM's own MW of 2022" in copy.source.note


def test_the_command_lists_the_own_mw():
    printed = CliRunner().invoke(command, ["--own-mw", "--format", "csv"]).stdout
    rows = {(row["market"], row["product"]): row for row in csv.DictReader(io.StringIO(printed))}
    assert {market for market, _ in rows} == set(RULE_SETS)
    assert (float(rows["spp-2026", "Spinning"]["mw"]), rows["spp-2026", "Spinning"]["mark"]) == (
        1144,
        "first-hand",
    )
    assert (rows["nyiso", "Regulation"]["mw"], rows["nyiso", "Regulation"]["mark"]) == ("", "not found")
