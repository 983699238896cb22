"""What a PyPSA network says about reserves: who can hold them, how long a snapshot is, and its size."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ordc import arguments as check
from ordc.curves.tree import Market
from ordc.dispatch.case import Unit
from ordc.dispatch.sizing import Sizing, size_to_fleet
from ordc.errors import InputError, quoted
from ordc.scenario import Scenario

if TYPE_CHECKING:
    from pypsa import Network

_HIGHEST_OFFER = 2000  # $/MWh: the hard cap of FERC's Order 831 (2016). Anything dearer is taken as shed load
_SHEDDING = re.compile(
    r"^load$|(?<![a-z])(load.?shed|shed(ding)?|voll|unserved|lost.?load)(?![a-z])|loadshed"
)
HOW_SIZED = (
    "We size the requirements once, at the network's peak load. Each generator counts as one unit, of p_nom "
    "times its highest p_max_pu, before any expansion."
)
_ELECTRIC = re.compile(r"^(ac|dc|)$|electr|power|voltage")


def reserve_holders(network: "Network", named: Iterable[str] | None) -> pd.Index:
    """The active generators that may hold reserve."""
    units = network.components["Generator"].static
    if named is None:
        chosen = _is_plant(network) & by_snapshot(network, "p_set").isna().all().reindex(units.index)
    else:
        names = check.sequence("generators", named, "a list of generators' names")
        for name in names:
            if not isinstance(name, str) or name not in units.index:
                raise InputError(f"generators names {quoted(name)}, which is no generator of the network.")
            if units.at[name, "sign"] != 1:
                raise InputError(f"The generator {quoted(name)} cannot hold reserve: its sign is not 1.")
        chosen = units.index.isin(names)
    holders = units.index[chosen & units["active"]]
    if holders.empty:
        raise InputError("No active generator can hold reserve. Name those that can in generators.")
    return holders


def _is_plant(network: "Network") -> pd.Series:
    """By generator: whether it seems to be a power plant, and not shed load, a consumer or a fuel supply."""
    units = network.components["Generator"].static
    labels = zip(units.index, units["carrier"], strict=True)
    sheds = np.array([any(_SHEDDING.search(text.lower()) for text in pair) for pair in labels], dtype=bool)
    return (
        (units["sign"] == 1)
        & (units["bus"].isin(_electric_buses(network)) & ~sheds)
        & (np.isfinite(units["p_nom"]) | units["p_nom_extendable"])
        & (by_snapshot(network, "marginal_cost").min() <= _HIGHEST_OFFER)
        & (by_snapshot(network, "p_max_pu").gt(0) | by_snapshot(network, "p_min_pu").ge(0)).any()
    ).reindex(units.index)


def _electric_buses(network: "Network") -> list[str]:
    carriers = network.components["Bus"].static["carrier"]
    return [bus for bus, carrier in carriers.items() if _ELECTRIC.search(carrier.lower())]


def sized_to_network(network: "Network", market: str | Market, system: Scenario) -> Sizing:
    """The market sized to the network's active power plants, at its peak load."""
    units, loads = (network.components[kind].static for kind in ("Generator", "Load"))
    capacities = (units["p_nom"] * by_snapshot(network, "p_max_pu").max())[units.index]
    capacities = capacities[_is_plant(network) & units["active"] & (capacities > 0)]
    served = loads.index[loads["active"] & loads["bus"].isin(_electric_buses(network))]
    load_mw = network.get_switchable_as_dense("Load", "p_set")[served] * -loads.loc[served, "sign"]
    peak_mw = float(load_mw.sum(axis="columns").max())
    if capacities.empty or not peak_mw > 0:
        raise InputError(
            'requirements="fleet" needs generators with a p_nom and a load above zero. '
            "Set the requirements' MW in the scenario instead."
        )
    return size_to_fleet(market, system, [Unit(name, mw, 0) for name, mw in capacities.items()], peak_mw)


def by_snapshot(network: "Network", attribute: str) -> pd.DataFrame:
    return network.get_switchable_as_dense("Generator", attribute)


def left_out(network: "Network", guessed: pd.Index | None) -> list[str]:
    """Remarks on what holds no reserve, though the user did not say so."""
    remarks = []
    if not (network.components["StorageUnit"].static.empty and network.components["Store"].static.empty):
        remarks.append("Storage holds no reserve here, so the reserve prices may be too high.")
    units = network.components["Generator"].static
    if guessed is not None and len(others := units.index[units["active"]].difference(guessed)):
        names = ", ".join(others[:5]) + (f" and {len(others) - 5:,} more" if len(others) > 5 else "")
        remarks.append(f"These generators hold no reserve, unless you name them in `generators`: {names}.")
    return remarks


def snapshot_lengths(network: "Network") -> pd.Series:
    """Each snapshot's length. Times come first, since a weighting often scales a sample up to a year."""
    snapshots = network.snapshots
    if isinstance(snapshots, pd.DatetimeIndex) and len(snapshots) > 1:
        gap = snapshots.sort_values().to_series().diff().median()
        return pd.Series(pd.Timedelta(gap) / pd.Timedelta(minutes=1), snapshots)
    minutes = 60 * network.snapshot_weightings["stores"]
    if not (minutes > 0).all():
        raise InputError(
            "The snapshots' length is unknown, and the ramp limits need it. Give snapshot_minutes."
        )
    return minutes
