"""Every key that a link can hold: the scenario's, and each page's own."""

from functools import cache

from ordc.adequacy.keys import OutcomeKeys
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.reading.forecasts import ErrorKeys
from ordc.backcast.reading.keys import ReadingKeys
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.estimation.keys import GroupingKeys
from ordc.keys.group import KeyGroup, defaults_of, kinds_of
from ordc.keys.kinds import Kind
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.compare.keys import TourKeys
from ordc.views.design.keys import DesignKeys
from ordc.views.dispatch.keys import DispatchKeys
from ordc.views.errors.keys import ForecastKeys
from ordc.views.outcomes.keys import OwnSystemKeys
from ordc.views.sensitivity.keys import SweepKeys
from ordc.views.shared_keys import SharedKeys
from ordc.views.theory.keys import TheoryKeys, ZonalKeys

PAGE_GROUPS: tuple[type[KeyGroup], ...] = (
    ReadingKeys,
    ErrorKeys,
    GroupingKeys,
    ForecastKeys,
    ReplayKeys,
    BackcastViewKeys,
    DesignKeys,
    DispatchKeys,
    FleetKeys,
    SweepKeys,
    OutcomeKeys,
    OwnSystemKeys,
    TheoryKeys,
    TourKeys,
    SharedKeys,
    ZonalKeys,
)


@cache
def owners() -> dict[str, type[KeyGroup]]:
    """The class that declares each key: `Scenario`, or one of `PAGE_GROUPS`."""
    found: dict[str, type[KeyGroup]] = {}
    groups: list[type[KeyGroup]] = [Scenario, *PAGE_GROUPS]
    for group in groups:
        for key in kinds_of(group):
            if found.setdefault(key, group) is not group:
                raise TypeError(f"{group.__name__} and {found[key].__name__} both declare {key}")
    return found


def page_groups() -> list[type[KeyGroup]]:
    return [group for group in dict.fromkeys(owners().values()) if group is not Scenario]


def kind_of(key: str) -> Kind:
    """The declaration of any key."""
    return kinds_of(owners()[key])[key]


def keys_table(*groups: type[KeyGroup]) -> Table:
    columns = [Column(key, key.capitalize()) for key in ("key", "default", "meaning", "accepts")]
    rows = [
        (key, kind.text(defaults_of(group)[key]), f"{kind.label}. {kind.help}", kind.accepts)
        for group in groups
        for key, kind in kinds_of(group).items()
    ]
    return Table("Keys", columns, rows)
