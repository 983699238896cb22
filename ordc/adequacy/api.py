"""`ordc.outcomes`: the yearly model from Python."""

import os
from collections.abc import Mapping
from inspect import cleandoc
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ordc import arguments as check
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.load import Load
from ordc.adequacy.own_system import fleet_of, load_in, mean_year
from ordc.adequacy.results import Outcomes, yearly_outcomes
from ordc.backcast.reading.keys import ReadingKeys
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.errors import wrong_type
from ordc.keys.group import KeyGroup, describe_keys, kinds_of, unknown_key
from ordc.scenario import Scenario
from ordc.units import MAX_MW

File = str | os.PathLike[str]

_GROUPS: tuple[type[KeyGroup], ...] = (OutcomeKeys, Scenario, ReadingKeys, FleetKeys)


def outcomes(
    scenario: Scenario | None = None,
    *,
    status_quo: str = "",
    load: File | ArrayLike | None = None,
    fleet: File | None = None,
    **keys: Any,
) -> Outcomes:
    """Work out what each market's curve costs over a year, what it pays a new plant, and the load lost.

    Hourly load in seven weather years is set against units that are out independently. Reserve is what is
    available less the load, and each hour pays the curve's premium at that reserve. Nothing is random. The
    model is ours and is simple: `Outcomes.notes` says what it leaves out.

    Parameters
    ----------
    scenario : Scenario, optional
        The markets and their assumptions. `load_mw` is the year's normal peak, and `unit_mw` a unit's size.
    status_quo : str, default ""
        The id of a market from which every other is also given as a difference. An edited market is set
        against its original unasked.
    load : path or array-like, optional
        A CSV or Excel file of times and load, or hourly loads in MW. It replaces the shape and the peak.
        360 to 366 days are one year, and more give a mean year.
    fleet : path, optional
        A file of units with their capacities and forced outage rates. Its capacity sets the margin. At any
        other margin, as when `reserve_margin` is given, the load is scaled.
    {keys}
    **keys
        Also any of the scenario's keys, to change it, and those that say how the files are read, such as
        `column_load` and `fleet_rows`.

    Returns
    -------
    Outcomes
        With `.to_frame()`, `.figure()`, and in `.markets[id]` these results, each expected over a year:

        - `hours_priced`: hours with a premium of $1/MWh or more.
        - `cost_to_load`: the premium times the load served, $; also as `cost_per_mwh`, and as
          `household_per_month` for 900 kWh.
        - `peaker_per_kw_year`: the sum of premiums times `1 - forced_outage_rate`, over 1,000; its
          `share_of_entry_cost`, and the rest of that cost, `missing_per_kw_year`.
        - `loss_of_load_hours`, `unserved_mwh`: hours and energy of load above what is available.
        - `mild_cost_to_load`, `severe_cost_to_load`, `mild_peaker_per_kw_year`, `severe_peaker_per_kw_year`:
          in the years two standard deviations below and above the normal load.
        - `break_even_margin`: where the peaker earns `new_entry_cost`, with `break_even_loss_of_load_hours`,
          `break_even_unserved_mwh` and `break_even_cost_to_load`. These are None unless `breaks_even` is
          "yes". It is "never" or "always" if no margin from -90% to 200% gives that.

    Raises
    ------
    InputError
        If a key is unknown or out of range, a file cannot be read, or the load is shorter than a year.

    Examples
    --------
    >>> ercot = outcomes(reserve_margin="15%").markets["ercot"]
    >>> round(ercot.peaker_per_kw_year), round(ercot.break_even_margin, 3)
    (162, 0.168)
    """
    if not isinstance(scenario, Scenario | None):
        raise wrong_type("scenario", "a Scenario", scenario)
    given: dict[type[KeyGroup], dict[str, Any]] = {
        group: {key: value for key, value in keys.items() if key in group.model_fields} for group in _GROUPS
    }
    known = [key for group in _GROUPS for key in group.model_fields]
    if unknown := [key for key in keys if key not in known]:
        raise unknown_key(unknown[0], [*known, "status_quo", "load", "fleet"])
    system = Scenario() if scenario is None else scenario
    system = system.replace(**given[Scenario], **room_for_load(system, given[Scenario]))
    status_quo = status_quo and system.market_id(status_quo, "status_quo")
    own_keys = OutcomeKeys(**given[OutcomeKeys])
    own_load = None if load is None else _load(load, ReadingKeys(**given[ReadingKeys]))
    own_fleet = None
    if fleet is not None:
        path = check.file_path("fleet", fleet)
        file = read_fleet_file(path, keys=FleetKeys(**given[FleetKeys]), needs_offers=False)
        own_fleet = fleet_of(file, path.name)
    return yearly_outcomes(system, own_keys, status_quo, own_load, own_fleet)


def _load(load: File | ArrayLike, reading: ReadingKeys) -> Load:
    if isinstance(load, str | os.PathLike):
        path = check.file_path("load", load)
        return load_in(path.name, path, reading)
    try:
        mw = np.asarray(load, dtype=float)
    except (TypeError, ValueError):
        mw = np.empty(())
    if mw.ndim != 1:
        raise wrong_type("load", "a file's path, or a list of hourly MW", load)
    return mean_year(mw, np.ones(len(mw)), "the list given", [])


def room_for_load(system: Scenario, changes: Mapping[str, Any]) -> dict[str, float]:
    """A `capacity_mw` above a new `load_mw`, if one is needed. Only the scenario asks for it."""
    if "load_mw" not in changes or "capacity_mw" in changes:
        return {}
    kind = kinds_of(Scenario)["load_mw"]
    try:
        load_mw = kind.parse(changes["load_mw"])
    except ValueError:
        return {}  # the scenario refuses it, by name
    return {"capacity_mw": min(load_mw + system.axis_mw, MAX_MW)} if load_mw >= system.capacity_mw else {}


if outcomes.__doc__:  # `python -OO` drops docstrings
    outcomes.__doc__ = cleandoc(outcomes.__doc__).format(keys=describe_keys(OutcomeKeys))
