"""The best profit of a 1 MW battery that knows every price ahead, and only buys and sells energy.

With h an interval's hours, it is the optimum of this linear program:

    maximize    sum of price * (discharge - charge) * h
    subject to  0 <= charge <= 1,  0 <= discharge <= 1                     MW
                stored = stored before + (efficiency * charge - discharge) * h
                0 <= stored <= capacity, starting from 0                   MWh

One pass solves it exactly, with no solver and no grid of states. The profit so far is concave in the energy
left stored, so it is kept as a merit order: lots of energy that could be in the battery now, each with the
profit per MWh that holding it would forgo.
"""

from bisect import bisect_right
from collections import defaultdict

from ordc import progress
from ordc.backcast import periods
from ordc.backcast.history import History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.totals import Pricing, chunks
from ordc.errors import InputError
from ordc.units import Floats

MAX_LOTS = 150_000
"""An interval costs time in proportion to the lots held, about one for each interval of a full charge."""


class Battery:
    """A battery that starts empty. Give it the intervals in order of time, in as many parts as you like."""

    def __init__(self, capacity_mwh: float, efficiency: float) -> None:
        self._efficiency = efficiency
        self._costs: list[float] = []
        """Each lot's cost in $ per MWh stored, cheapest first."""
        self._lots_mwh: list[float] = []
        self._room_mwh = capacity_mwh
        self._profit_if_empty = 0.0

    @property
    def profit(self) -> float:
        """The best profit so far, $/MW. The battery ends empty, unless it was paid to charge."""
        paid = sum(-cost * mwh for cost, mwh in zip(self._costs, self._lots_mwh, strict=True) if cost < 0)
        return self._profit_if_empty + paid

    def trade(self, prices: Floats, hours: Floats) -> None:
        """Go on through intervals of these prices, $/MWh, and lengths."""
        if len(self._costs) > MAX_LOTS:
            raise InputError(
                f"This battery takes over {MAX_LOTS:,} of the history's intervals to charge, which is the "
                "limit. Lower battery_hours, or raise battery_efficiency.",
                ("battery_hours", "battery_efficiency"),
            )
        costs, lots, efficiency = self._costs, self._lots_mwh, self._efficiency
        room, profit = self._room_mwh, self._profit_if_empty
        for price, length in zip(prices.tolist(), hours.tolist(), strict=True):
            # Charging in this interval is a new lot.
            at = bisect_right(costs, price / efficiency)
            costs.insert(at, price / efficiency)
            lots.insert(at, length * efficiency)
            room -= length * efficiency

            # Sell the lots that cost less than the price. Taking that sale back is a lot too.
            unsold = length
            while unsold > 0 and costs and costs[0] < price:
                if lots[0] > unsold:
                    profit += (price - costs[0]) * unsold
                    lots[0] -= unsold
                    unsold = 0.0
                else:
                    unsold -= lots[0]
                    profit += (price - costs.pop(0)) * lots.pop(0)
            if unsold < length:
                at = bisect_right(costs, price)
                costs.insert(at, price)
                lots.insert(at, length - unsold)

            # Drop the dearest lots that do not fit.
            while room < 0 and lots:
                if lots[-1] > -room:
                    lots[-1] += room
                    room = 0.0
                else:
                    room += lots.pop()
                    costs.pop()
        self._room_mwh, self._profit_if_empty = room, profit


def profit_by_month(
    history: History, pricing: Pricing | None, energy_cost: float, options: ReplayKeys
) -> dict[str, float]:
    """What each month adds to the best profit so far, $/MW, at lambda plus the adder of `pricing`, if any.

    One battery runs through the whole history, so the months sum to its best profit. Energy that it carries
    into a month counts there, at what it cost.
    """
    battery, before = Battery(options.battery_hours or 0, options.battery_efficiency), 0.0
    profits: dict[str, float] = defaultdict(float)
    for part in chunks(history):
        progress.checkpoint()
        prices = part.filled("lambda", energy_cost) + (pricing(part).online if pricing else 0)
        for month, rows in periods.months(part):
            battery.trade(prices[rows], part.hours[rows])
            profits[month] += battery.profit - before
            before = battery.profit
    return profits
