"""One interval of a 100-unit, ramp-limited fleet: our dispatch against PyPSA with the same reserves.

Both start from the same units and end at the prices, and both solve with HiGHS. Each round takes another
reserve level in shortage. Times are medians of CPU time. It needs PyPSA: run `make bench-pypsa`.
"""

import logging
import random
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import click

from benchmarks.harness import Figure, median_seconds
from ordc.dispatch import Unit, clear, market_case
from ordc.pypsa import add_reserves, reserve_prices

ROUNDS = 9


def ramp_limited_fleet(seed: int = 1) -> list[Unit]:
    """100 units of about 50 GW in all, with mixed offers, minimums and ramps."""
    rng = random.Random(seed)
    sizes = [rng.uniform(200, 800) for _ in range(100)]
    return [
        Unit(
            f"Unit {number}",
            mw,
            rng.uniform(10, 200),
            min_mw=mw * rng.random() / 4,
            ramp_mw_per_min=mw * rng.uniform(0.002, 0.02),
        )
        for number, mw in enumerate(sizes)
    ]


def network_of(fleet: Sequence[Unit], load_mw: float) -> Any:
    """The fleet on one bus, for one hour."""
    import pypsa

    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network()
    network.add("Carrier", "AC")
    network.add("Bus", "System")
    network.add("Load", "Load", bus="System", p_set=load_mw)
    network.add(
        "Generator",
        [unit.name for unit in fleet],
        bus="System",
        p_nom=[unit.capacity_mw for unit in fleet],
        marginal_cost=[unit.energy_offer for unit in fleet],
        p_min_pu=[unit.min_mw / unit.capacity_mw for unit in fleet],
        ramp_limit_up=[60 * (unit.ramp_mw_per_min or float("nan")) / unit.capacity_mw for unit in fleet],
    )
    return network


def solve(network: Any) -> None:
    """Solve by PyPSA's quickest route, which passes the model to HiGHS with no file."""
    network.optimize.solve_model(io_api="direct", log_to_console=False)


def _side_by_side(market: str) -> list[Figure]:
    fleet = ramp_limited_fleet()
    capacity_mw = sum(unit.capacity_mw for unit in fleet)
    our_prices: list[float] = []
    their_prices: list[float] = []

    def reserve_mw(number: int) -> float:
        return 1210 + 330 * number

    def ours(number: int) -> None:
        result = clear(market_case(market, reserve_mw(number), fleet=fleet))
        our_prices.extend([result.zones["System"].uncapped_price, *result.reserve_prices.values()])

    def theirs(number: int) -> None:
        network = network_of(fleet, capacity_mw - reserve_mw(number))
        add_reserves(network, market)
        solve(network)
        energy_price = round(network.buses_t.marginal_price.iloc[0, 0], 2)
        their_prices.extend([energy_price, *reserve_prices(network).iloc[0]])

    their_seconds, our_seconds = median_seconds(theirs, ours, rounds=ROUNDS)
    gap = max(abs(one - other) for one, other in zip(our_prices, their_prices, strict=True))
    return [
        Figure.ratio(f"PyPSA / our dispatch, 100 units: {market}", their_seconds, our_seconds, at_least=50),
        Figure(f"Largest difference in a price: {market}", round(gap, 2), "$/MWh", at_most=0.01),
    ]


def measure() -> list[Figure]:
    if find_spec("pypsa") is None:
        click.echo("  Skipped, since PyPSA is not installed here. `make bench-pypsa` runs it.")
        return []
    logging.disable(logging.INFO)
    return [figure for market in ("pjm", "nyiso") for figure in _side_by_side(market)]
