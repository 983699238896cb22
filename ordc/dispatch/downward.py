"""The products that are room to lower output. They are bought only in a dispatch, on a rule set's curves."""

from ordc.curves.tree import Market
from ordc.dispatch.case import Product, ReserveRequirement
from ordc.markets.building_blocks import FLEXIRAMP_DOWN, MINUTES, REGULATION_DOWN
from ordc.markets.copies import dispatch_rules, scenario_behind
from ordc.scenario import Scenario


def downward_products(
    market: Market, system: Scenario, regulation_mw: float, flexiramp_mw: float, notes: list[str]
) -> tuple[list[Product], list[ReserveRequirement]]:
    """Regulation down and flexiramp down, where MW are asked for. Appends to `notes` what is left out."""
    rules, curves = dispatch_rules(market), {}
    if regulation_mw:
        if rules and rules.regulation_down:
            curves[REGULATION_DOWN] = rules.regulation_down(scenario_behind(market, system), regulation_mw)
        else:
            notes.append(f"Regulation down is left out: the sources give no curve for it in {market.name}.")
    if flexiramp_mw:
        if not (rules and rules.flexiramp_down):
            notes.append(f"Flexiramp down is left out: we have no curve for it in {market.name}.")
        elif not system.flexiramp:
            notes.append("Flexiramp down is left out, since flexiramp is off.")
        else:
            curves[FLEXIRAMP_DOWN] = rules.flexiramp_down(scenario_behind(market, system), flexiramp_mw)
            notes.append(rules.flexiramp_down_note)
    products = [Product(name, minutes=MINUTES[name], down=True) for name in curves]
    return products, [ReserveRequirement(name, name, curve) for name, curve in curves.items()]
