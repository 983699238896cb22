"""The cases' order over the open readings. tests/test_comparison.py has the independent indices."""

import pytest

from callbacks.framework import exchange
from ordc import Market, Requirement, Scenario, Slope, compare
from ordc.analysis import readings
from ordc.analysis.presets import CASES
from ordc.analysis.sensitivity import without_cases
from ordc.views import catalog
from ordc.views.link import Link

DESIGN = Market("mine", "Mine", [Requirement("Reserve", slope=Slope(8000, minimum_mw=900))], sloped=True)

ONE, TWO, THREE = "Case 1 (common first step)", "Case 2 (common steps)", "Case 3 (no flexiramp)"


@pytest.mark.parametrize(
    "system",
    [
        Scenario(),
        Scenario(requirements="own", flexiramp=False, step_sloped=True),
        Scenario(markets=["miso", "miso-2026", "isone"], designs=[DESIGN], capacity_mw=43_000),
    ],
)
def test_reusing_curves_gives_what_compare_gives(system):
    found = readings.indices(system)
    assert len(found) == 32
    for changed, row in found.items():
        read = without_cases(system).replace(**readings.values_of(changed))
        assert row == pytest.approx([compare(read.replace(**c)).similarity_index for c in CASES.values()])


def test_the_papers_order_of_cases_2_and_3_is_not_firm():
    said = readings.verdict(readings.indices(Scenario()))
    assert (
        f"open readings, {ONE} matters more than {TWO} and {THREE}; {TWO} matters more than {THREE}" in said
    )
    assert said.endswith(
        "reversed by not nesting regulation, or by not nesting MISO's thirty-minute reserve, or by stepping "
        "the sloped curves."
    )


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ([(1, 1, 1)] * 4, "The three cases tie under all 4"),
        (
            [(3, 2, 1)] * 4,
            f"{THREE} matters more than {ONE} and {TWO}, and {TWO} matters more than {ONE}; no",
        ),
        ([(1, 2, 2)] * 4, f"{TWO} ties with {THREE}; no reading reverses"),
        ([(1, 2, 3)] * 3 + [(1, 2, 2)], f"{TWO} matters at least as much as {THREE}"),
        (
            [(1, 2, 3)] * 3 + [(1, 3, 2)],
            "in 3 of them, the default included, and that order is reversed by "
            "binomial outages together with ERCOT's hour alone.",
        ),
        ([(1, 2, 2), (1, 2, 3), (1, 2, 2), (1, 3, 2)], "tie by default is broken by binomial outages."),
        ([(1, 2, 3), (3, 2, 1)] * 2, "No part of the order holds"),
    ],
)
def test_the_sentence_covers_ties_and_joint_readings(rows, phrase):
    changes = [(), ("outage_model",), ("ercot_horizon",), ("outage_model", "ercot_horizon")]
    assert phrase in readings.verdict({key: (0, *row) for key, row in zip(changes, rows, strict=True)})


@pytest.mark.parametrize(
    ("query", "marks"),
    [
        ("", {"Default", "Published"}),
        ("regulation_nested=false", {"Default", "Yours", "Published"}),
        ("voll=9000", {"Default"}),
    ],
)
def test_the_chart_and_its_table_mark_the_published_value_only_where_it_applies(query, marks):
    chart = catalog.build("readings", Link.parse(query))
    assert {row[0] for row in chart.details().tables[0].rows} - {""} == marks
    assert {one.name for one in chart.panels[0].series} - {"A combination"} == marks


def test_a_drag_does_not_compute_the_readings(monkeypatch):
    calls, indices = [], readings.indices
    monkeypatch.setattr(readings, "indices", lambda system: calls.append(system) or indices(system))
    dragged = exchange.respond({"page": "sensitivity", "edits": {"voll": "7100"}, "tables": ["readings"]})
    assert (calls, dragged["deferred"]) == ([], ["readings"])
    assert list(dragged["charts"]) == ["sensitivity", "ranking", "sweep"]
    idle = exchange.respond({"page": "sensitivity", "link": dragged["address"], "deferred": True})
    assert (list(idle["charts"]), idle["deferred"], calls[0].voll) == (["readings"], [], 7100)
    assert list(exchange.respond({"page": "embed/readings"})["charts"]) == ["readings"]
