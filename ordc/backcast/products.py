"""A market's adders on its operator's feed, where each requirement is priced at its own product's shortage.

The file's requirement stands in for that of the rule set which the market began as. So an edit that adds
300 MW to a requirement needs 300 MW more than the file's in every interval.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ordc.backcast.ercot import Adders
from ordc.backcast.history import History
from ordc.backcast.seasonal import OwnCurves, own_curves
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import MW_DIGITS, Curve
from ordc.curves.tree import Market, Requirement
from ordc.markets import rule_set_of
from ordc.markets.building_blocks import SPINNING, TEN_MINUTE, THIRTY_MINUTE, beyond, flat
from ordc.markets.copies import counterparts
from ordc.scenario import Scenario
from ordc.units import Floats

PRODUCTS = {SPINNING: "spinning", TEN_MINUTE: "ten_minute", THIRTY_MINUTE: "thirty_minute"}
"""By a requirement's name: what a feed's history calls its product."""
ALL_RESERVE = "total"
ROUNDING_MW = 0.5
"""Feeds post MW to a tenth, so a sum of them that is less than this below its requirement is not short."""


def held_mw(history: History, product: str) -> Floats:
    """The MW that count toward a product in each interval; NaN on a date when there was no such product."""
    if product == ALL_RESERVE:
        return history.total_mw
    return history.filled("online" if product == "spinning" else product, np.nan)


def surplus_mw(history: History, product: str) -> Floats:
    """A product's MW beyond the file's requirement. It is negative in a shortage."""
    surplus = np.round(
        held_mw(history, product) - history.filled(f"{product}_requirement", np.nan), MW_DIGITS
    )
    return np.where((surplus < 0) & (surplus > -ROUNDING_MW), 0.0, surplus)


def shortages(history: History) -> dict[str, Floats]:
    """Each product's MW below its requirement, for the products that the history has."""
    posted = (product for product in PRODUCTS.values() if f"{product}_requirement" in history.values)
    return {product: 0.0 - surplus_mw(history, product).clip(max=0) for product in posted}


@dataclass(frozen=True)
class Penalty:
    """One requirement's demand curve, and where on it each interval of a feed lies."""

    name: str
    curve: Curve
    product: str
    met_at_mw: float | None
    """Where on the curve the file's requirement is just met. None for a requirement that the user added,
    which is read at the product's MW as they stand."""
    counts: tuple["Penalty", ...]
    by_season: OwnCurves | None = None
    """Stands in for `curve`, where the requirement has 24."""

    def prices(self, history: History) -> Floats:
        """$/MWh in each interval. MW equal to a step's edge do not pay that step."""
        if self.met_at_mw is None:
            at_mw = held_mw(history, self.product)
        else:
            at_mw = np.round(self.met_at_mw + surplus_mw(history, self.product), MW_DIGITS)
        prices = self.curve.just_above(at_mw)
        for rows, curve in self.by_season(history) if self.by_season else ():
            prices[rows] = curve.just_above(at_mw[rows])
        return np.nan_to_num(prices)


@dataclass(frozen=True)
class ByProduct:
    """A market's penalties on a feed. Called with a history, it gives the adders."""

    roots: tuple[Penalty, ...]
    cap: float | None
    left_out: tuple[str, ...]
    """The rule set's requirements that the feed has no product for, such as regulation."""

    def __call__(self, history: History) -> Adders:
        """The spinning price and, as the offline adder, the price of reserve that is not spinning."""
        online, offline, top, _ = _dearest(self.roots, history)
        cap = np.inf if self.cap is None else self.cap
        return Adders(online.clip(max=cap), offline.clip(max=cap), np.minimum(top, cap))

    def walk(self) -> Iterator[Penalty]:
        """Every penalty, each after those that count toward it."""
        return _inside_out(self.roots)

    def held_to_cap(self, history: History) -> int:
        """In how many intervals the penalties add up to more than the cap."""
        return 0 if self.cap is None else int((_dearest(self.roots, history).online > self.cap).sum())

    def asks_for_more(self) -> bool:
        """Whether a curve pays where the file's requirement is just met, or the user added one."""
        return any(
            part.curve.peak if part.met_at_mw is None else part.curve.just_above(part.met_at_mw) >= TAIL_PRICE
            for part in self.walk()
        )

    def pays_without_shortage(self, history: History) -> int:
        """In how many intervals a penalty is paid for a product that met the file's requirement."""
        paid = np.zeros(len(history), bool)
        for part in self.walk():
            paid |= (part.prices(history) >= TAIL_PRICE) & ~(surplus_mw(history, part.product) < 0)
        return int(paid.sum())


def _inside_out(siblings: Sequence[Penalty]) -> Iterator[Penalty]:
    for part in siblings:
        yield from _inside_out(part.counts)
        yield part


def _dearest(siblings: Sequence[Penalty], history: History) -> Adders:
    """Nested penalties add. A MW serves only one of several siblings, so it earns the dearest."""
    online, offline, top = np.zeros((3, len(history)))
    for part in siblings:
        own, inner = part.prices(history), _dearest(part.counts, history)
        online = np.maximum(online, own + inner.online)
        offline = np.maximum(offline, inner.offline if part.product == "spinning" else own + inner.offline)
        top = np.maximum(top, part.curve.peak * ~np.isnan(held_mw(history, part.product)) + inner.top)
    return Adders(online, offline, top)


def second_step_mw(curve: Curve) -> float:
    """How far a requirement's lower steps run past its first."""
    return curve.end_mw - curve.mw_at(curve.peak) if curve.peak else 0.0


def _omitted_steps(original: Market, system: Scenario) -> dict[str, tuple[float, float]]:
    """By requirement: the MW and price of a second step that the operator's own size has no figure for.

    The file's requirement holds that step, so on a feed it is priced as on the test system.
    """
    rule_set = rule_set_of(original)
    if not (rule_set and original.source.own_size):
        return {}
    one_step = {part.name for _, part in original.walk() if not second_step_mw(part.steps)}
    return {
        part.name: (step_mw, part.steps(part.steps.end_mw))
        for _, part in rule_set(system.model_copy(update={"requirements": "test"})).walk()
        if part.name in one_step and (step_mw := second_step_mw(part.steps))
    }


def by_product(
    market: Market, original: Market, system: Scenario, second_steps_mw: Mapping[str, float] = {}
) -> ByProduct | None:
    """The penalties of a market that began as `original`. None if that has none of a feed's products.

    A posted requirement is where its product's steps end, so it holds any second step. A slope has no end,
    and starts to fall `second_steps_mw` below the posted requirement, where the first step ended.
    """
    before = {part.name: part for _, part in original.walk()}
    if before.keys().isdisjoint(PRODUCTS):
        return None
    began_as, omitted, left_out = counterparts(market, original), _omitted_steps(original, system), []

    def penalties(siblings: Sequence[Requirement], outer_product: str) -> Iterator[Penalty]:
        for part in siblings:
            was = before.get(began_as.get(part.name, ""))
            product = PRODUCTS.get((was or part).name, outer_product)
            counts = tuple(penalties(part.counts, product))
            table = part.slope.by_season if part.slope else None
            seasonal = own_curves(part.demand, system, table) if table else None
            if was is None:
                yield Penalty(part.name, part.demand(system), product, None, counts, seasonal)
            elif was.name in PRODUCTS:
                met_at_mw = was.required_mw + (second_steps_mw.get(product, 0) if was.slope else 0)
                curve = part.demand(system)
                if curve.peak and was.name in omitted:
                    step_mw, price = omitted[was.name]
                    curve = curve.at_least(flat(beyond(curve.end_mw, step_mw), price))
                    met_at_mw += step_mw
                yield Penalty(part.name, curve, product, met_at_mw, counts, seasonal)
            else:
                left_out.append(part.name)
                yield from counts

    roots = tuple(penalties(market.in_force(system).requirements, ALL_RESERVE))
    return ByProduct(roots, market.cap, tuple(left_out))
