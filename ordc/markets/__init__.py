"""The built-in rule sets, by id. Each, called with a scenario, gives a market."""

from ordc.curves.tree import Market
from ordc.markets import caiso, ercot, isone, miso, nyiso, pjm, spp
from ordc.markets.own_size import OwnSize, RuleSet

SEVEN = ("ercot", "miso", "spp", "caiso", "nyiso", "pjm", "isone")
"""The paper's markets. These ids will always mean the 2022 rules, so that links keep their meaning."""

RULE_SETS: dict[str, RuleSet] = {
    "ercot": RuleSet(ercot.rules_2022, ercot.OWN_MW_2022),
    "miso": RuleSet(miso.rules_2022, miso.OWN_MW_2022),
    "spp": RuleSet(spp.rules_2022, spp.OWN_MW_2022),
    "caiso": RuleSet(caiso.rules_2022, caiso.OWN_MW_2022),
    "nyiso": RuleSet(nyiso.rules_2022, nyiso.OWN_MW),
    "pjm": RuleSet(pjm.rules_2022, pjm.OWN_MW_2022),
    "isone": RuleSet(isone.rules_2022, isone.OWN_MW),
    "ercot-2013": RuleSet(ercot.rules_2013, ercot.OWN_MW_2013),
    "ercot-2018": RuleSet(ercot.rules_2018, ercot.OWN_MW_2018),
    "ercot-2019": RuleSet(ercot.rules_2019, ercot.OWN_MW_2019),
    "ercot-2020": RuleSet(ercot.rules_2020, ercot.OWN_MW_2020),
    "ercot-2023": RuleSet(ercot.rules_2023, ercot.OWN_MW_2023),
    "ercot-2026": RuleSet(ercot.rules_2026, ercot.OWN_MW_2026),
    "miso-2007": RuleSet(miso.rules_2007, miso.OWN_MW_2007),
    "miso-monitor": RuleSet(miso.monitor_proposal, miso.OWN_MW_MONITOR),
    "miso-2026": RuleSet(miso.rules_2026, miso.OWN_MW_2026),
    "spp-2026": RuleSet(spp.rules_2026, spp.OWN_MW_2026),
    "caiso-2007": RuleSet(caiso.rules_2007, caiso.OWN_MW_2007),
    "caiso-2026": RuleSet(caiso.rules_2026, caiso.OWN_MW_2026),
    "nyiso-2007": RuleSet(nyiso.rules_2007, nyiso.OWN_MW_2007),
    "nyiso-2026": RuleSet(nyiso.rules_2026, nyiso.OWN_MW),
    "pjm-2007": RuleSet(pjm.rules_2007, pjm.OWN_MW_2007),
    "pjm-2019-proposal": RuleSet(pjm.proposal_2019, pjm.OWN_MW_2019),
    "pjm-2026": RuleSet(pjm.rules_2026, pjm.OWN_MW_2026),
    "isone-2007": RuleSet(isone.rules_2007, isone.OWN_MW_2007),
    "isone-2026": RuleSet(isone.rules_2026, isone.OWN_MW),
}


def own_size_of(market: Market) -> OwnSize | None:
    """What a built-in rule set is drawn on with `requirements=own`. None for a design, which has its MW."""
    built_in = market.source.mark != "design" and market.id in RULE_SETS
    return RULE_SETS[market.id].own_size if built_in else None
