"""How a market was sized to a fleet: as a table, as JSON, and as hints under the controls."""

from dataclasses import asdict
from typing import Any

from ordc.dispatch.sizing import USERS_SETTING, Sizing
from ordc.table import Column, Table
from ordc.text import megawatts
from ordc.views.control_hints import no_effect

_COLUMNS = (
    Column("requirement", "Requirement"),
    Column("mw", "Size (MW)", ",.2f"),
    Column("rule", "Rule"),
    Column("basis", "Whose rule"),
)
_RISK_BASIS = "The paper's formula, section 4.1, summed over unequal units"


def sizing_tables(sizing: Sizing | None) -> list[Table]:
    """The table of each sized figure and its rule, in a list that is empty if nothing was sized."""
    if sizing is None:
        return []
    rows = [(size.name, size.mw, size.rule, size.basis) for size in sizing.requirements]
    if risk := sizing.risk:
        rows += [
            ("Outages: mean", risk.mean_mw, "Each online unit's capacity times its outage rate", _RISK_BASIS),
            ("Outages: standard deviation", risk.sd_mw, "Units trip independently", _RISK_BASIS),
        ]
    return [Table("Sized to the fleet", _COLUMNS, rows)] if rows else []


def sizing_document(sizing: Sizing | None) -> dict[str, Any]:
    """The `sizing` entry of the JSON of `ordc clear`. It is empty if nothing was sized."""
    if sizing is None:
        return {}
    sizes = {s.name: {"mw": s.mw, "rule": s.rule, "basis": s.basis} for s in sizing.requirements}
    return {"sizing": {"requirements": sizes, "outages": asdict(sizing.risk) if sizing.risk else None}}


def sizing_hints(sizing: Sizing | None) -> dict[str, str]:
    """By key: what its control does while the market is sized to a fleet."""
    if sizing is None:
        return {}
    hints = {
        size.key: "Your setting, in place of the MW sized to the fleet."
        if size.basis == USERS_SETTING
        else f"Sized to the fleet: {megawatts(size.mw)}. Change this to use your own figure."
        for size in sizing.requirements
        if size.key
    }
    if sizing.risk:
        hints["outage_rate"] = "For the units that have no rate of their own."
        hints["outage_model"] = no_effect("No effect on a fleet, whose loss is taken as normal.")
    return hints
