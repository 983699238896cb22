"""If a key moves a number, the page and its exports name it. If it moves none, they say so."""

import io
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

from callbacks.backcast import answer
from ordc import Scenario, export
from ordc.backcast.keys import SELECTION, ReplayKeys
from ordc.backcast.replay import ERCOT_KEYS
from ordc.keys.group import defaults_of, kinds_of
from ordc.keys.kinds import Choice, Switch
from ordc.views import catalog
from ordc.views.backcast.charts import DRAWINGS
from ordc.views.backcast.json_report import as_json
from ordc.views.backcast.selection import backcast_of
from ordc.views.captions import NO_EFFECT
from ordc.views.keys import kind_of
from ordc.views.link import Link

FEED = Path(__file__).parents[2] / "backcast" / "feeds" / "feed-pjm-two-short-hours.csv"
STORM = "time,online,offline,load\n" + "".join(
    f"2021-02-15 {hour:02}:00,{300 + 350 * hour},{40 * hour},60000\n" for hour in range(24)
)
VALUES = {
    "capacity_mw": 52_000,
    "step_edges_mw": "1000,2500,4000",
    "requirements": "own",
    "actual_date": "2024-01-01",
    "actual_errors": "from_date,shifted_mean_mw,sd_mw\n2020-01-01,100,900",
    "actual_shift": 0.25,
    "battery_hours": 4,
}
KEYS = [
    key
    for key in (*kinds_of(Scenario), *kinds_of(ReplayKeys))
    if key not in ("markets", "designs_off", *SELECTION)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("events")
    (folder / "storm.csv").write_text(STORM)
    shutil.copy(FEED, folder / "feed.csv")
    return folder


@pytest.fixture(autouse=True)
def events(folder, monkeypatch):
    monkeypatch.setenv("ORDC_EVENTS_DIR", str(folder))


def other_value(key):
    kind, default = kind_of(key), (defaults_of(Scenario) | defaults_of(ReplayKeys))[key]
    if key in VALUES:
        return VALUES[key]
    if isinstance(kind, Switch):
        return not default
    if isinstance(kind, Choice):
        return next(option for option in kind.options if option != default)
    return 0.8 * default if default else 1200


def sheets(chart):
    return load_workbook(io.BytesIO(export.render(chart, "xlsx")))


def statements(link):
    """What the page, the JSON, and each chart's figure and CSV file say."""
    said = {
        "page": json.dumps(answer(link).panels["backcast-results"], ensure_ascii=False),
        "json": " ".join(as_json(backcast_of(link))["notes"]),
    }
    for name in DRAWINGS.keys() - {"b-plus"}:
        chart = catalog.build(f"backcast-{name}", link)
        said |= {f"{name} figure": chart.subtitle, f"{name} CSV": export.render(chart, "csv").decode()}
    return said


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("event", ["storm", "feed"])
@pytest.mark.slow
def test_a_key_is_named_with_whether_it_had_an_effect(event, key):
    base = Link().replace(event=event)
    link = base.replace(**{key: other_value(key)})
    moved = backcast_of(link).totals != backcast_of(base).totals
    if event == "feed" and key in ERCOT_KEYS:
        assert not moved and f"ignores {key}" in answer(link).notices[-1]
        return
    kind = kind_of(key)
    words = kind.label if key == "actual_errors" else f"{kind.label} {kind.spoken(link.value(key))}"
    for where, text in statements(link).items():
        assert words in text, where
        assert (f"{NO_EFFECT}: {words}" in text) != moved, where
    assert ("base-case" in catalog.build("backcast-totals", link).stem) != moved


@pytest.mark.parametrize("voll", [None, 3000])
def test_the_figures_behind_the_rules_of_the_day_are_stated_everywhere(voll):
    link = Link().replace(event="storm", actual_voll=voll)
    words = f"VOLL ${voll or 9000:,}/MWh, a minimum of 2,000 MW, and errors of mean 867.9 MW"
    for where, text in statements(link).items():
        assert words in text or where.startswith("reserves"), where  # that chart has only the curves
    book = sheets(catalog.build("backcast-totals", link))
    assert list(book["Rules of the day"].values)[1][1:] == (voll or 9000, 2000, 867.9, 1201.3)
    rows = {key: (value, whose) for key, _, value, _, _, whose, _ in book["Assumptions"].values}
    assert rows["actual_voll"] == (voll or 9000, "ERCOT, rules of the day")
    assert rows["voll"] == (5000, "The compared markets, not the rules of the day")


def test_rules_that_change_are_given_as_a_range(history_of):
    history = history_of(
        "time,reserve", "2021-02-15 12:00,100", "2022-01-01 12:00,100", "2026-01-01 12:00,100"
    )
    result = replace(backcast_of(Link()), history=history)
    assert [rules[:3] for rules in result.rules_of_the_day] == [
        ("2021-02-15 12:00", 9000, 2000),
        ("2022-01-01 12:00", 5000, 3000),
    ]
    assert "VOLL $5,000 to $9,000/MWh" in result.rules_in_words


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"event": "storm", "column_offline": "none"}, "column_offline=none"),
        ({"event": "storm", "column_offline": "none"}, "There is no offline reserve"),
        ({"event": "storm", "from_date": "2021-02-15"}, "from 2021-02-15"),
    ],
)
def test_how_the_file_was_read_and_cut_is_stated_too(keys, words):
    link = Link().replace(**keys)
    said = statements(link) | {"json": json.dumps(as_json(backcast_of(link)))}
    assert [where for where, text in said.items() if words not in text] == []
