"""Add a market's reserve demand to a PyPSA network, and read back the reserve prices.

PyPSA is an optional extra, which only a call of these functions imports. docs/models.md has an example.
The names in `__all__` are the public interface.
"""

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ordc import arguments as check
from ordc.curves.tree import Market
from ordc.dispatch.case import lineage
from ordc.errors import InputError, quoted, wrong_type
from ordc.models import pypsa_network as reading
from ordc.models.blocks import demand_of
from ordc.scenario import Scenario

if TYPE_CHECKING:
    from pypsa import Network

__all__ = ["add_reserves", "reserve_prices"]

_log = logging.getLogger(__name__)

_RESERVE, _REQUIREMENT = "ordc_reserve", "ordc_requirement_{}"
_OUTPUT_LIMITS = (
    "Generator-fix-p-upper",
    "Generator-ext-p-upper",
    "Generator-com-p-upper",
    "Generator-com-mod-p-upper",
    "Generator-com-ext-p-upper-bigM",
    "Generator-com-ext-p-upper-cap",
)
"""PyPSA's rows that limit output from above: for fixed, extendable and committable generators."""
_NUDGE_MW = 1e-5  # on a breakpoint a dual is not unique; a little more demand picks the higher price


def add_reserves(
    network: "Network",
    market: str | Market,
    scenario: Scenario | None = None,
    *,
    generators: Iterable[str] | None = None,
    snapshot_minutes: float | None = None,
    tolerance: float | None = None,
) -> pd.DataFrame:
    """Add a market's nested demand for reserve to a network's model, in every snapshot.

    Then solve with `network.optimize.solve_model()`. A plain `network.optimize()` builds a new model, without
    the reserves. A model that is built but unsolved is extended, so `create_model` with your own options may
    come first, and this may be called from `extra_functionality`. Otherwise, as on a second call, the model
    is built anew, keeping only the option `linearized_unit_commitment`. The components are not changed.

    A generator's reserve is limited by its spare capacity, and by what `ramp_limit_up` allows within each
    product's minutes. All buses share the requirements. Storage and links hold no reserve.

    Parameters
    ----------
    network : pypsa.Network
        In MW and $/MWh, with no investment periods and no stochastic scenarios.
    market : str or ordc.Market
        A rule set's id such as "pjm", the id of one of the scenario's designs, or a market.
    scenario : ordc.Scenario, optional
        The requirements' MW and the other assumptions. By default the base case, which is a 40 GW system.
        With `requirements="fleet"` the MW are sized to the network's generators and its peak load.
    generators : iterable of str, optional
        Those that may hold reserve. By default all but those that shed load, have a `p_set`, only consume,
        or are on a bus that carries no electricity. Inactive generators never hold any.
    snapshot_minutes : float, optional
        The time to which `ramp_limit_up` refers. By default the median gap between the snapshots, or, if
        they are not times, the hours in `snapshot_weightings.stores`.
    tolerance : float, optional
        As for `ordc.blocks`, $/MWh. A larger one makes a sloped curve's model smaller.

    Returns
    -------
    pandas.DataFrame
        The blocks that were added, as from `ordc.blocks`. `attrs["generators"]` lists those that may hold
        reserve, and `attrs["notes"]` has our assumptions.

    Raises
    ------
    ImportError
        If PyPSA is not installed.
    ordc.InputError
        If an argument or the network cannot be used.
    """
    _check_network(network)
    if network.has_periods or network.has_scenarios:
        raise InputError(
            "Networks with investment periods or stochastic scenarios are not supported. "
            "Price one period or scenario at a time."
        )
    snapshot_minutes = check.optional_number("snapshot_minutes", snapshot_minutes, 0.001, np.inf)
    holders = reading.reserve_holders(network, generators)
    if (
        isinstance(scenario, Scenario)
        and scenario.requirements == "fleet"
        and isinstance(market, str | Market)
    ):
        sized = reading.sized_to_network(network, market, scenario)
        table = demand_of(sized.market, sized.system, tolerance, (reading.HOW_SIZED, *sized.notes)).to_frame()
    else:
        table = demand_of(market, scenario, tolerance).to_frame()
    if table.empty:
        raise InputError(f"{table.attrs['name']} has no requirement to add.")
    products = table.drop_duplicates("requirement").set_index("requirement").rename_axis("product")

    model = _model(network)
    if model is None or model.status != "initialized" or _RESERVE in model.variables:
        relaxed = model is not None and "Generator-status" in model.variables and not _has_integers(model)
        model = network.optimize.create_model(
            linearized_unit_commitment=relaxed, include_objective_constant=False
        )
    snapshots = model["Generator-p"].indexes["snapshot"]
    reserve = model.add_variables(lower=0, coords=[snapshots, holders, products.index], name=_RESERVE)
    _limit_by_capacity(model, reserve)
    _limit_by_ramp(network, reserve, products["minutes"], snapshot_minutes)
    _add_demand(network, reserve, table, products)

    table.attrs["generators"] = holders.tolist()
    for remark in reading.left_out(network, holders if generators is None else None):
        table.attrs["notes"].append(remark)
        _log.warning(remark)
    if scenario is None and isinstance(market, str):
        _log.warning('The MW are a 40 GW test system\'s. Scenario(requirements="fleet") sizes them to yours.')
    return table


def reserve_prices(network: "Network", *, capped: bool = True) -> pd.DataFrame:
    """Read the price of each reserve from a network that was solved after `add_reserves`.

    A reserve's price is the sum of the shadow prices of all the requirements that it meets. The energy price
    stays in `network.buses_t.marginal_price`. It includes the scarcity premium, and no cap is applied to it.

    Parameters
    ----------
    network : pypsa.Network
        With the solved model still on it. A network that is saved and opened again has none.
    capped : bool, default True
        Apply the market's cap on each reserve price.

    Returns
    -------
    pandas.DataFrame
        $/MWh, to the cent, with a row for each snapshot and a column for each reserve. The snapshot
        weightings are divided out, so a snapshot whose weighting is zero has no price.

    Raises
    ------
    ImportError
        If PyPSA is not installed.
    ordc.InputError
        If the model has no reserves, is not solved, or has integer variables and so no shadow prices.
    """
    _check_network(network)
    capped = check.flag("capped", capped)
    model = _model(network)
    if model is None or _RESERVE not in model.variables:
        raise InputError(
            "The network's model has no reserves. Call add_reserves, then network.optimize.solve_model(); "
            "network.optimize() builds a new model without them."
        )
    if model.status == "initialized":
        raise InputError("The network is not solved yet. Call network.optimize.solve_model() first.")
    if model.status != "ok" or model.termination_condition != "optimal":
        raise InputError(
            f"The solver ended as {quoted(model.termination_condition)}, so there are no prices."
        )
    if _has_integers(model):
        raise InputError(
            "A model with integer variables, as for committable generators, has no shadow prices. Call "
            "network.optimize.create_model(linearized_unit_commitment=True) before add_reserves."
        )
    kept, axes = model.parameters, model[_RESERVE].indexes
    rows = [model.constraints[_REQUIREMENT.format(number)] for number in range(len(axes["product"]))]
    weights = kept["ordc_weights"].to_numpy()[:, None]
    duals = np.column_stack([row.dual.to_numpy() for row in rows])
    prices = duals / np.where(weights == 0, np.nan, weights) @ kept["ordc_meets"].to_numpy()
    if capped:
        prices = np.minimum(prices, kept["ordc_caps"].to_numpy())
    return pd.DataFrame(prices.round(2) + 0.0, axes["snapshot"], axes["product"])


def _check_network(network: object) -> None:
    try:
        import pypsa
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            'This needs PyPSA, an optional extra. In the project\'s folder, run: pip install ".[pypsa]"',
            name=error.name,
        ) from error
    if not isinstance(network, pypsa.Network):
        raise wrong_type("network", "a pypsa.Network", network)


def _model(network: "Network") -> Any:
    """The network's model or None. `network.model` would log a warning if there is none."""
    return network._model


def _has_integers(model: Any) -> bool:
    return bool(len(model.binaries) or len(model.integers))


def _limit_by_capacity(model: Any, reserve: Any) -> None:
    """Repeat each of PyPSA's limits on output with the reserve added, so that every kind of unit is right."""
    held = reserve.sum("product")
    for name in _OUTPUT_LIMITS:
        if name not in model.constraints:
            continue
        rows = model.constraints[name]
        units = rows.coords["name"].to_index().intersection(reserve.indexes["name"])
        if len(units):
            used = rows.lhs.sel(name=units) + held.sel(name=units)
            model.add_constraints(used <= rows.rhs.sel(name=units), name=f"ordc_{name.replace('-', '_')}")


def _limit_by_ramp(
    network: "Network", reserve: Any, minutes: pd.Series, snapshot_minutes: float | None
) -> None:
    """All the reserve that is due within some minutes shares the generator's ramp of those minutes."""
    from xarray import DataArray

    model, snapshots = network.model, reserve.indexes["snapshot"]
    ramps = reading.by_snapshot(network, "ramp_limit_up").loc[snapshots, reserve.indexes["name"]]
    ramps = ramps.where(np.isfinite(ramps)).dropna(axis="columns", how="all")
    if ramps.empty:
        return
    per_minute = ramps.div(snapshot_minutes or reading.snapshot_lengths(network).loc[snapshots], axis="index")
    units = network.components["Generator"].static.loc[ramps.columns]
    for kind, group in units.groupby(units["p_nom_extendable"].map({True: "extendable", False: "fixed"})):
        names = group.index.rename("name")
        share = DataArray(per_minute[names].to_numpy(), coords=[snapshots, names])
        if kind == "extendable":
            capacity = model["Generator-p_nom"].sel(name=names)
        else:
            capacity = DataArray(group["p_nom"].to_numpy(), coords=[names])
        for within in minutes.unique():
            due = reserve.sel(name=names, product=minutes.index[minutes <= within]).sum("product")
            limit = due <= capacity * (share.fillna(0) * within)
            model.add_constraints(limit, name=f"ordc_ramp_{kind}_{within:g}", mask=share.notnull())


def _add_demand(network: "Network", reserve: Any, table: pd.DataFrame, products: pd.DataFrame) -> None:
    """Add each requirement's row and the cost of its shortage, and keep what `reserve_prices` needs."""
    from xarray import DataArray

    model, snapshots, names = network.model, reserve.indexes["snapshot"], products.index
    toward = dict(zip(names, products["counts_toward"].fillna(""), strict=True))
    meets = np.array([[requirement in lineage(name, toward) for name in names] for requirement in names])
    weights = DataArray(
        network.snapshot_weightings["objective"].loc[snapshots].to_numpy(), coords=[snapshots]
    )
    cost = model.objective.expression
    for number, (_, rows) in enumerate(table.groupby("requirement", sort=False)):
        steps = pd.RangeIndex(len(rows), name=f"ordc_block_{number}")
        widths = (rows["to_mw"] - rows["from_mw"]).to_numpy(copy=True)
        widths[0] = (
            np.inf
        )  # with no reserve at all, a bounded block would leave the dual open above its price
        upper = DataArray(np.tile(widths, (len(snapshots), 1)), coords=[snapshots, steps])
        short = model.add_variables(lower=0, upper=upper, name=f"ordc_short_{number}")
        held = reserve.sel(product=names[meets[number]]).sum(["name", "product"])
        wanted_mw = rows["to_mw"].max() + _NUDGE_MW
        model.add_constraints(held + short.sum(steps.name) >= wanted_mw, name=_REQUIREMENT.format(number))
        cost = cost + (short * (weights * DataArray(rows["price"].to_numpy(), coords=[steps]))).sum()
    model.add_objective(cost, overwrite=True)
    caps = table.attrs["caps"]["reserve"]
    model.parameters = model.parameters.assign(
        ordc_meets=(("ordc_requirement", "ordc_product"), meets.astype(float)),
        ordc_caps=("ordc_product", [np.inf if caps[name] is None else caps[name] for name in names]),
        ordc_weights=("ordc_snapshot", weights.to_numpy()),
    )
