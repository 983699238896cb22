"""“The base case” means one thing on every page: the paper's assumptions."""

import json
import re

import pytest

from callbacks.framework.exchange import respond
from ordc.analysis.presets import LATEST

CHANGED = "voll=9000&common_steps=true&step_edges_mw=1000,2500,4000"


def shown(page, link):
    answer = respond({"page": page, "link": link, "tables": ["overlay"]})
    return json.dumps([answer[part] for part in ("panels", "charts", "hints")], ensure_ascii=False)


def test_only_compare_measures_a_changed_scenario_from_the_base_case():
    assert "+3.449 from the base case" in shown("", CHANGED)
    sensitivity = shown("sensitivity", CHANGED)
    assert "+0.276 from 7.139 with no case" in sensitivity
    assert "base case" not in sensitivity.lower()


def test_both_pages_agree_where_both_measure_from_the_base_case():
    compare, sensitivity = (shown(page, "flexiramp=false") for page in ("", "sensitivity"))
    change = re.search(r"[+−]\d\.\d{3}(?= from the base case)", compare)[0]
    assert f"{change} from the base case" in sensitivity


@pytest.mark.parametrize("page", ["", "sensitivity"])
def test_the_last_common_step_is_said_to_run_to_the_end_of_the_axis(page):
    assert "last common step runs from 4,000 MW to the end of the axis, 10 GW" in shown(page, CHANGED)
    assert "from 2,500 MW to the end of the axis, 3 GW" in shown(page, f"{CHANGED}&load_mw=47000")


@pytest.mark.parametrize(
    ("pinned", "words"),
    [
        ("pin=true", "the base case"),
        (f"baseline.markets={','.join(LATEST)}", "“Latest known rules”, with no assumption changed"),
        ("baseline.markets=pjm,ercot&baseline.voll=9000", "PJM and ERCOT, with VOLL $9,000/MWh"),
    ],
)
def test_a_pinned_baseline_is_named_by_its_markets(pinned, words):
    assert f"The baseline: {words}. " in shown("", pinned)
