"""The built-in rule sets, by id. Each is a function from a scenario to a market."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ordc.curves.tree import Market
from ordc.markets import caiso, ercot, isone, miso, nyiso, pjm, spp

if TYPE_CHECKING:
    from ordc.scenario import Scenario

SEVEN = ("ercot", "miso", "spp", "caiso", "nyiso", "pjm", "isone")
"""The paper's markets. These ids will always mean the 2022 rules, so that links keep their meaning."""

RULE_SETS: dict[str, Callable[["Scenario"], Market]] = {
    "ercot": ercot.rules_2022,
    "miso": miso.rules_2022,
    "spp": spp.rules_2022,
    "caiso": caiso.rules_2022,
    "nyiso": nyiso.rules_2022,
    "pjm": pjm.rules_2022,
    "isone": isone.rules_2022,
    "ercot-2013": ercot.rules_2013,
    "ercot-2018": ercot.rules_2018,
    "ercot-2019": ercot.rules_2019,
    "ercot-2020": ercot.rules_2020,
    "ercot-2023": ercot.rules_2023,
    "ercot-2026": ercot.rules_2026,
    "miso-2007": miso.rules_2007,
    "miso-monitor": miso.monitor_proposal,
    "miso-2026": miso.rules_2026,
    "spp-2026": spp.rules_2026,
    "caiso-2007": caiso.rules_2007,
    "caiso-2026": caiso.rules_2026,
    "nyiso-2007": nyiso.rules_2007,
    "nyiso-2026": nyiso.rules_2026,
    "pjm-2007": pjm.rules_2007,
    "pjm-2019-proposal": pjm.proposal_2019,
    "pjm-2026": pjm.rules_2026,
    "isone-2007": isone.rules_2007,
    "isone-2026": isone.rules_2026,
}
