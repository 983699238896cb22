"""A market's tree of requirements as blocks of demand, which any linear program can hold."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ordc import arguments as check
from ordc.curves.curve import Curve
from ordc.curves.tree import MARKS, Market
from ordc.dispatch.case import Case, lineage
from ordc.dispatch.from_market import UNITS, market_case
from ordc.dispatch.lp.staircase import Staircase
from ordc.errors import InputError
from ordc.notes import topic_of
from ordc.scenario import Scenario
from ordc.text import dollars, format_number
from ordc.units import MAX_PRICE, Floats

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = 0.5
"""The default for how far a price from the blocks may lie from the curves, $/MWh."""
MAX_CUTS = 100_000
"""The most blocks that cutting the slopes may add to the curves' own steps and points."""
_LEAST_TOLERANCE = 0.001


class Block(NamedTuple):
    """One row of the table. `blocks` describes the columns."""

    requirement: str
    counts_toward: str | None
    minutes: float | None
    from_mw: float
    to_mw: float
    price: float


@dataclass(frozen=True)
class Caps:
    """The limits that apply to prices after the solve, $/MWh. None is no limit."""

    reserve: dict[str, float | None]
    """By requirement: the most that its reserve is paid."""
    premium: float | None
    """The most that scarcity adds to the energy price."""
    energy: float | None
    """The most for the energy price itself. Where it is given, `premium` is this less the energy cost."""

    def sentence(self) -> str:
        if self.premium is None:
            return "No cap applies after the solve."
        names_by_cap: dict[float, list[str]] = {}
        for name, cap in self.reserve.items():
            if cap is not None:
                names_by_cap.setdefault(cap, []).append(name)
        limits = [f"the scarcity premium at {dollars(self.premium)}"]
        if self.energy is not None:
            limits = [f"the energy price at {dollars(self.energy)}, and so here {limits[0]}"]
        for cap, names in names_by_cap.items():
            whose = "each reserve" if len(names) == len(self.reserve) else ", ".join(names)
            limits.append(f"the price of {whose} at {dollars(cap)}")
        return f"After the solve, cap (per MWh) {'; '.join(limits)}."


@dataclass(frozen=True)
class Demand:
    """A market's blocks, with all that must be said beside them."""

    market: Market
    scenario: Scenario
    rows: list[Block]
    tolerance: float
    caps: Caps
    notes: list[str]

    def about(self) -> dict[str, Any]:
        """Everything but the rows, as values that JSON can hold."""
        source = self.market.source
        return {
            "market": self.market.id,
            "name": self.market.name,
            "tolerance": self.tolerance,
            "caps": asdict(self.caps),
            "source": {key: getattr(source, key) for key in ("citation", "dates", "mark", "note")},
            "changes": self.scenario.assumptions(),
            "notes": list(self.notes),
        }

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame(self.rows, columns=list(Block._fields))
        numbers = dict.fromkeys(("minutes", "from_mw", "to_mw", "price"), "float")
        table = table.astype({"requirement": "str", "counts_toward": "str", **numbers})
        table.attrs.update(self.about())
        return table


def blocks(
    market: str | Market, scenario: Scenario | None = None, *, tolerance: float | None = None
) -> "pd.DataFrame":
    """Give a market's whole tree of requirements as a table of blocks, for any linear program.

    Parameters
    ----------
    market : str or Market
        A rule set's id such as "pjm", the id of one of the scenario's designs, or a market.
    scenario : Scenario, optional
        The requirements' MW, VOLL and the other assumptions. By default the base case.
    tolerance : float, optional
        How far a price from the blocks may lie from the sloped curves, $/MWh, at least 0.001. Steps are
        exact. By default 0.5, or more if the slopes would need over 100,000 blocks.

    Returns
    -------
    pandas.DataFrame
        A row for each block, with parents before their children and the dearest block first.

        - `requirement`: its name, which also names the reserve bought for it.
        - `counts_toward`: the requirement that this reserve meets too; missing at the top of the tree.
        - `minutes`: the time within which we assume that the reserve is due.
        - `from_mw`, `to_mw`: reserve held toward the requirement, MW.
        - `price`: this requirement's own price there, $/MWh, before any cap.

        A requirement with no price has one row, from 0 to 0 MW. `attrs` holds `caps` (`reserve` by
        requirement, `premium` and `energy`), `tolerance`, `source`, `changes` and our assumptions in `notes`.

    Raises
    ------
    InputError
        If the market is unknown, an argument is invalid, or the tolerance needs too many blocks.

    Examples
    --------
    >>> table = blocks("pjm")
    >>> print(table.to_csv(index=False, float_format="%g", lineterminator="\\n"), end="")
    requirement,counts_toward,minutes,from_mw,to_mw,price
    Ten-minute,,10,0,3000,850
    Ten-minute,,10,3000,3190,300
    Spinning,Ten-minute,10,0,1500,850
    Spinning,Ten-minute,10,1500,1690,300
    >>> table.attrs["caps"]["premium"]
    1700.0
    """
    return demand_of(market, scenario, tolerance).to_frame()


def demand_of(
    market: str | Market,
    scenario: Scenario | None,
    tolerance: float | None = None,
    sizing: Sequence[str] = (),
) -> Demand:
    """The blocks of the very products and curves that the dispatch clears.

    The first three arguments are those of `blocks`. `sizing` has the notes of a market sized to a fleet.
    """
    tolerance = check.optional_number("tolerance", tolerance, _LEAST_TOLERANCE, MAX_PRICE)
    case = market_case(market, 0, scenario)
    system = scenario or Scenario()
    rules = system.market(market) if isinstance(market, str) else market

    products = {product.name: product for product in case.products}
    falls = {each.product: float(_falls(each.curve).sum()) for each in case.requirements}
    toward = {name: product.counts_toward for name, product in products.items()}
    # Nested prices add, and so do their errors: slopes that lie on one branch share the tolerance.
    sharing = max((sum(falls[each] > 0 for each in lineage(name, toward)) for name in products), default=0)
    least = math.ceil(sum(falls.values()) * sharing / (2 * MAX_CUTS) * 1000) / 1000
    if tolerance is None:
        tolerance = max(TOLERANCE, least)
    elif tolerance < least:
        raise InputError(
            f"A tolerance of {format_number(tolerance)} would cut the slopes of {rules.name} into more than "
            f"{MAX_CUTS:,} blocks. Give at least {format_number(least)}."
        )

    rows = []
    for requirement in case.requirements:
        product = products[requirement.product]
        place = product.name, product.counts_toward or None, product.minutes
        steps = _EvenStaircase(requirement.curve, tolerance / max(sharing, 1)).blocks()
        rows += [Block(*place, *step) for step in steps or [(0.0, 0.0, 0.0)]]

    reserve_caps = {name: None if p.cap is None else float(p.cap) for name, p in products.items()}
    premium_cap = max((cap for cap in reserve_caps.values() if cap is not None), default=None)
    caps = Caps(reserve_caps, premium_cap, case.energy_cap)
    cut = f"Slopes are cut into steps, to a tolerance of {format_number(tolerance)} $/MWh."
    notes = [
        caps.sentence(),
        cut if sharing else "The blocks are exact.",
        *_basis(rules, system, case, sizing),
    ]
    return Demand(rules, system, rows, tolerance, caps, notes)


def _falls(curve: Curve) -> Floats:
    """How far the price falls along each of the curve's segments, $/MWh. A jump counts as zero."""
    return -np.diff(curve.price) * (np.diff(curve.mw) > 0)


class _EvenStaircase(Staircase):
    """A staircase that lies within a tolerance of its curve everywhere, since it is never refined."""

    def __init__(self, curve: Curve, tolerance: float) -> None:
        super().__init__(curve, 0.0)
        # A step takes the price at its middle, so it may span a fall of twice the tolerance.
        mw, counts = curve.mw, np.ceil(_falls(curve) / (2 * tolerance)).astype(int)
        cuts = [np.linspace(mw[at], mw[at + 1], counts[at] + 1) for at in np.flatnonzero(counts > 1)]
        self._edges = np.unique(np.concatenate([mw, *cuts]))

    def blocks(self) -> list[tuple[float, float, float]]:
        """Each step's first MW, last MW and price."""
        edges, (_, prices) = self._edges.tolist(), self.steps()
        return list(zip(edges[:-1], edges[1:], prices.tolist(), strict=True))


def _basis(rules: Market, system: Scenario, case: Case, sizing: Sequence[str]) -> list[str]:
    """What the blocks rest on: our assumptions, and the rules' source."""
    source = rules.source
    notes = ["The minutes within which each reserve is due are our assumption.", *sizing]
    if source.mark != "design" and system.requirements != "own" and not sizing:
        notes.append("The MW are the test system's, or those that you set. They are not the operator's own.")
    if any(part.slope and part.slope.less_energy_cost for _, part in rules.in_force(system).walk()):
        notes.append(
            f"The curve is built on VOLL less an energy cost of {dollars(system.energy_cost)}/MWh "
            "(energy_cost). The rule takes the marginal offer from VOLL, which a fixed table cannot follow: "
            "set energy_cost to the marginal offer that you expect in a shortage."
        )
    notes += [note for note in case.notes if topic_of(note) != UNITS]  # the table has no units
    mark = MARKS["design"] if source.mark == "design" else f"{source.mark}: {MARKS[source.mark]}"
    return [*notes, f"Source: {source.citation} ({'; '.join(filter(None, (source.dates, mark)))})."]
