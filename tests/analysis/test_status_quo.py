"""Which market a row is set against."""

from dataclasses import replace

from ordc import Scenario
from ordc.analysis.status_quo import set_against
from ordc.markets.copies import as_edit


def test_the_status_quo_comes_first_and_an_edit_falls_back_on_its_original():
    scenario = Scenario(designs=[as_edit(replace(Scenario().market("pjm"), cap=1000))])

    def against(market, status_quo=""):
        other = set_against(scenario, market, status_quo)
        return other and other.name

    assert [against("miso"), against("miso", "miso"), against("miso", "spp-2026")] == [None, None, "SPP 2026"]
    assert [against("pjm"), against("pjm", "pjm"), against("pjm", "miso")] == ["PJM", "PJM", "MISO"]
    assert set_against(scenario, "pjm").cap == 1700
