"""What the Outcomes page, its charts and their files say."""

from dataclasses import replace

import numpy as np
import pytest

import ordc
from callbacks.framework import exchange
from ordc import Scenario, export
from ordc.adequacy.ercot_record import against_ercots_record
from ordc.adequacy.notes import LEFT_OUT
from ordc.markets import OPERATORS
from ordc.markets.copies import as_edit
from ordc.views import catalog
from ordc.views.link import Link
from ordc.views.outcomes import findings, tables

CAPPED_PJM = as_edit(replace(Scenario().market("pjm"), cap=850))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "cost a household $2.50 to $30 a month, and pay for a new plant only under ERCOT"),
        ({"reserve_margin": 0}, "pay for a new plant under all of these rules"),
        ({"reserve_margin": 0.1}, "under 4 of these 7 rules"),
        ({"reserve_margin": -0.1}, "With capacity 10% short of the peak"),
        ({"markets": "pjm"}, "cost a household $3.50 a month, and do not pay for a new plant"),
        ({"status_quo": "pjm"}, "from $0.97 less (CAISO) to $26 more (ERCOT) a month than under PJM"),
        ({"designs": [CAPPED_PJM]}, "PJM (edited) costs consumers $"),
        ({"designs": [as_edit(Scenario().market("pjm"))]}, "costs consumers the same as PJM"),
    ],
)
def test_the_headline_follows_the_scenario(keys, words):
    assert words in findings.headline(ordc.outcomes(**keys))


def test_an_edited_market_is_set_against_its_original_unasked():
    result, plain = ordc.outcomes(designs=[CAPPED_PJM], markets="pjm,miso"), ordc.outcomes().markets["pjm"]
    assert list(result.against) == ["pjm"]
    assert result.against["pjm"].cost_to_load == pytest.approx(plain.cost_to_load)
    ((name, against, hours, cost, *_),) = tables.differences(result).rows
    assert (name, against, hours, cost[0]) == ("PJM (edited)", "PJM", "0", "−")
    original, edited, _ = catalog.build("outcomes", Link(result.scenario)).panels[0].series
    assert (original.name, original.color) == ("PJM", edited.color) and original.dash != edited.dash


def test_each_line_passes_through_its_break_even_and_the_stated_earnings():
    result, (panel,) = ordc.outcomes(new_entry_cost=140), export.draw("outcomes", "new_entry_cost=140").panels
    for line, outcome in zip(panel.series, result.markets.values(), strict=True):
        assert line.dot == (100 * outcome.break_even_margin, 140)
        at = np.interp([line.dot[0], 15], line.x, line.y)
        assert at == pytest.approx([140, outcome.peaker_per_kw_year], abs=0.01)
        assert panel.x.range[0] < line.dot[0] < panel.x.range[1]


def test_the_bands_of_reserve_add_up_to_the_years_cost():
    rows = export.draw("outcomes-reserves", "markets=pjm").details().tables[0].rows
    assert sum(row[5] for row in rows) == pytest.approx(803.3e6, rel=1e-4)
    assert rows[0][2:5] == (None, 0, pytest.approx(1.008, rel=0.02))


@pytest.mark.parametrize("name", ["outcomes", "outcomes-reserves"])
def test_an_export_says_what_it_rests_on_and_leaves_out(name):
    chart = export.draw(name, "voll=9000&forced_outage_rate=0.06&load_shape=caiso")
    assert all(words in chart.subtitle for words in ("$9,000", "6% forced outage rate", "CAISO's load shape"))
    assert LEFT_OUT in chart.details().notes and "forced-outage-rate-0.06" in chart.stem


@pytest.mark.parametrize("link", ["voll=9000", "common_steps=true", "flexiramp=false", "outage_rate=0.04"])
def test_the_page_follows_the_scenario(link):
    before, after = (exchange.respond({"page": "outcomes", "link": text}) for text in ("", link))
    assert after["errors"] == [] and after["panels"]["outcome-year"] != before["panels"]["outcome-year"]


def test_method_shows_the_gaps_to_ercots_record():
    margin, hours, *_ = against_ercots_record().rows
    assert margin[1:3] == ("10.25%", "14.6%") and hours[1] == "1,458"
    assert hours[2] in str(exchange.respond({"page": "method", "link": ""})["panels"]["ercot-record"])


def test_a_difference_between_operators_at_own_size_says_that_size_differs_too():
    def topics(markets):
        return [
            note.topic for note in ordc.outcomes(markets=markets, requirements="own", status_quo="pjm").notes
        ]

    assert "unlike_sizes" in topics("miso") and "unlike_sizes" not in topics("pjm-2026")


def test_an_operator_with_no_peak_or_shape_takes_the_average_and_says_so(monkeypatch):
    monkeypatch.setitem(OPERATORS, "spp", replace(OPERATORS["spp"], id="atlantis", peak_mw=None))
    result = ordc.outcomes(markets="spp", requirements="own")
    assert result.markets["spp"].loss_of_load_hours == pytest.approx(1.008, rel=0.001)
    assert "No load shape is known for SPP, so we take the average shape." in result.notes
    assert "No peak is known for SPP, so we take 40 GW." in result.notes


def test_a_back_casts_rules_of_the_day_are_no_status_quo_for_a_year():
    answer = exchange.respond({"page": "outcomes", "link": "status_quo=ercot-actual"})
    assert answer["errors"] == [] and "only in a back cast" in str(answer["panels"]["notices"])
