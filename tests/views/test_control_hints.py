"""The hint under each control, which names the markets that it affects."""

import pytest

from ordc import Scenario
from ordc.views import control_hints


@pytest.mark.parametrize(
    ("changes", "key", "hint"),
    [
        ({}, "outage_rate", "Affects ERCOT and MISO."),
        ({}, "flexiramp", "Affects MISO, SPP and CAISO."),
        (
            {"common_first_step": True},
            "voll",
            "Also the price of the common first step, so it affects every market.",
        ),
        ({}, "common_steps", "Affects all but ERCOT."),
        ({}, "step_edges_mw", "No effect while common steps are off."),
        ({"flexiramp": False}, "spp_flexiramp_price", "No effect while flexiramp is off."),
        ({"outage_rate": 0}, "unit_mw", "No effect while the outage rate is 0."),
        ({"markets": "pjm"}, "caiso_bid_cap", "No effect on the compared markets; it is for CAISO."),
    ],
)
def test_a_control_says_whom_it_affects(changes, key, hint):
    assert control_hints.hints(Scenario(**changes))[key] == hint
