"""A market's caps in a dispatch: on each product, on the premium and on the energy price."""

from collections.abc import Sequence

from ordc.curves.tree import Market
from ordc.dispatch.case import Product, ReserveRequirement, Unit, curve_in_force, lineage
from ordc.markets.copies import dispatch_rules, names_in, original_of, scenario_behind
from ordc.notes import Note
from ordc.scenario import Scenario
from ordc.text import dollars, join_words


def product_caps(market: Market, system: Scenario, notes: list[str]) -> dict[str, float]:
    """By requirement: the cap that the market's rule set puts on its product, in place of the market's cap.

    These caps are shares of the market's, so they move with an edit of it. Appends that to `notes`.
    """
    rule_set = dispatch_rules(market)
    if rule_set is None or not rule_set.product_caps:
        return {}
    original = original_of(market, system)
    if original is None:
        return dict(rule_set.product_caps)
    names = names_in(market, system)
    if market.cap is None or not original.cap or not rule_set.product_caps.keys() <= names.keys():
        notes.append(
            f"{original.name}'s caps on single products are left out, as the edit has no place for them."
        )
        return {}
    caps = {names[was]: cap * market.cap / original.cap for was, cap in rule_set.product_caps.items()}
    if market.cap != original.cap:
        listed = join_words([f"{name} at {dollars(cap)}/MWh" for name, cap in caps.items()])
        words = (
            f"We assume that {original.name}'s caps on single products move with the edited cap: {listed}."
        )
        notes.append(Note(words, "assumption"))
    return caps


def price_ceiling(market: Market, system: Scenario) -> tuple[float, float | None] | None:
    """Where the market's rule set caps the energy price: that cap, and any on the premium beside it."""
    rule_set = dispatch_rules(market)
    if rule_set is None or rule_set.energy_cap is None or market.cap is None:
        return None
    ceiling, fixed = rule_set.energy_cap(scenario_behind(market, system)), rule_set.premium_cap
    if market.cap == max(0, min(fixed or ceiling, ceiling - system.energy_cost)):
        return ceiling, fixed
    if market.origin and market.origin.fixed:
        return None
    highest = market.cap + system.energy_cost
    if market.cap_kind == "energy":
        return highest, None
    return (ceiling, market.cap) if highest <= ceiling else None  # an edit above the ceiling lifts it


def price_limits(
    market: Market,
    system: Scenario,
    units: Sequence[Unit],
    products: Sequence[Product],
    requirements: Sequence[ReserveRequirement],
    ceiling: float | None,
    notes: list[str],
) -> tuple[float, float | None, float | None]:
    """The price of shed load, the cap on scarcity and the cap on the energy price, which `ceiling` sets."""
    toward = {product.name: product.counts_toward for product in products}
    met = [lineage(product.name, toward) for product in products if not product.down]

    def highest_price(offer: float) -> float:
        peaks = [(r.product, curve_in_force(r, offer).peak) for r in requirements]
        return offer + max((sum(peak for name, peak in peaks if name in chain) for chain in met), default=0)

    offers = [unit.offer_blocks[-1][1] if unit.offer_blocks else unit.energy_offer for unit in units]
    top = highest_price(max(offers))
    if sum(requirement.less_offer_from is not None for requirement in requirements) > 1:
        top = max(top, highest_price(min(unit.energy_offer for unit in units)))  # a low offer lifts each
    top = round(top, 8) if ceiling is not None else top
    cap = max((product.cap for product in products if product.cap is not None), default=None)
    if ceiling is not None:
        return max(top, ceiling), cap, ceiling
    if cap is not None and market.cap_kind == "energy":
        return max(top, system.energy_cost + cap), None, system.energy_cost + cap
    if top > system.voll + 0.005:
        notes.append(
            f"We assume that load is shed only once reserves are used up, so at {dollars(top)}/MWh "
            f"rather than at the VOLL of {dollars(system.voll)}/MWh."
        )
    return max(top, system.voll), cap, None
