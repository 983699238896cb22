"""If a key moves a number, the page and its exports name it. If it moves none, it is not called a change."""

import csv
import io

import pytest

from ordc import Scenario, export
from ordc.dispatch.examples import example_fleet
from ordc.dispatch.fleet import fleet_text
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Choice, Levels, Number, Switch
from ordc.views import captions, catalog
from ordc.views.dispatch.keys import MARKET_OPTIONS
from ordc.views.keys import kind_of
from ordc.views.link import Link

FLEET = {"fleet": fleet_text(example_fleet()), "at_mw": 500}
DISPATCH = ("dispatch-prices", "dispatch-requirements", "dispatch-curves", "dispatch-units")
VIEWS = {
    "compare": (("overlay",), {}),
    "compare, one stepped market": (("overlay",), {"markets": "pjm"}),
    "compare, latest rules at own size": (
        ("overlay",),
        {"markets": "ercot-2026,miso-2026,pjm-2026", "requirements": "own"},
    ),
    "compare, own size": (("overlay",), {"requirements": "own"}),
    "design": (("design-overlay",), {"markets": "nyiso,ercot-2013", "market": "nyiso"}),
    "explain, sloped": (("explain",), {"market": "ercot"}),
    "explain, own size": (("explain",), {"market": "spp", "requirements": "own", "at_mw": 500}),
    "sensitivity": (("sensitivity",), {"markets": "ercot,nyiso"}),
    "outcomes": (("outcomes", "outcomes-reserves"), {"markets": "miso,nyiso"}),
    "outcomes, own size": (("outcomes", "outcomes-reserves"), {"markets": "pjm", "requirements": "own"}),
    "dispatch": (DISPATCH, {"market": "pjm", "at_mw": 1000}),
    "dispatch, own size": (DISPATCH, {"market": "caiso", "at_mw": 1000, "requirements": "own"}),
    "dispatch, a sized fleet": (DISPATCH, {"market": "miso", "requirements": "fleet", **FLEET}),
}
"""By view: its charts, and the keys that open it. Back cast has a test of its own."""
PROSE = ("Assumptions", "Sources", "About", "Notes", "Own requirements", "Scorecard")
CASE_SWITCHES = ("flexiramp", "common_steps", "common_first_step")


def another_value(key):
    kind, value = kind_of(key), Link().value(key)
    if isinstance(kind, Switch):
        return not value
    if isinstance(kind, Choice):
        return next(option for option in kind.options if option != value)
    if isinstance(kind, Levels):
        return [700, 2100]
    return round(1.1 * value, 3) if value else kind.slider[1] / 10


def numbers(charts):
    drawn = [
        (list(s.x), list(s.y)) for c in charts for p in c.panels for s in p.series if s.weight != "faint"
    ]
    tables = [table for chart in charts for table in chart.details().tables if table.name not in PROSE]
    cells = (cell for table in tables for row in table.rows for cell in row)
    return drawn, [cell for cell in cells if cell and not isinstance(cell, str)]


def csv_note(chart):
    rows = list(csv.DictReader(io.StringIO(export.render(chart, "csv").decode("utf-8-sig"))))
    assert list(rows[0])[-1] == "note" and not any(row["note"] for row in rows[1:])
    return rows[0]["note"]


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_what_is_stated_was_used_and_what_was_used_is_stated(view):
    names, opening = VIEWS[view]
    link = Link().replace(**opening)
    before = [catalog.build(name, link) for name in names]
    keys = [
        key for key, kind in kinds_of(Scenario).items() if isinstance(kind, Number | Switch | Choice | Levels)
    ]
    keys += MARKET_OPTIONS if names == DISPATCH else []
    faults, verdicts = [], set()
    for key in keys:
        if key == "requirements" or (view == "sensitivity" and key in CASE_SWITCHES):
            continue  # the view is named for these
        value, kind = another_value(key), kind_of(key)
        charts = [catalog.build(name, link.replace(**{key: value})) for name in names]
        moved, words = numbers(charts) != numbers(before), f"{kind.label} {kind.spoken(kind.parse(value))}"
        verdicts.add(moved)
        chart = charts[0]
        for place, text in ("figure", " ".join(chart.details().notes)), ("csv", csv_note(chart)):
            is_idle = f"{captions.NO_EFFECT}: {words}" in text
            if words not in text or is_idle == moved:
                faults.append((key, place, moved))
        if chart.subtitle == before[0].subtitle or (captions.NO_EFFECT in chart.subtitle) == moved:
            faults.append((key, "page", moved))
    assert not faults, str(faults)
    assert verdicts == {True, False}


def test_a_csv_from_dispatch_has_the_fleets_warnings_and_every_note():
    link = Link().replace(market="pjm", fleet_warnings="These offers leave out fuel.", **FLEET)
    note = csv_note(catalog.build("dispatch-prices", link.replace(requirements="fleet", reserve_zones=True)))
    assert "These offers leave out fuel." in note and "We assume their sizes" in note
