"""The pages' own inputs, a module for each page. With the scenario's keys, they make up a link."""

from functools import cache

from ordc.backcast.keys import BackcastView, Reading, Replay
from ordc.keys.group import Settings, defaults_of, fields_of
from ordc.keys.kinds import Field
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.views.dispatch.keys import Dispatch
from ordc.views.sensitivity.keys import Sweep
from ordc.views.shared_keys import View
from ordc.views.theory.keys import Theory
from ordc.views.theory.zonal_keys import Zonal

PAGE_GROUPS: tuple[type[Settings], ...] = (
    Reading,
    Replay,
    BackcastView,
    Dispatch,
    Sweep,
    Theory,
    View,
    Zonal,
)


@cache
def owners() -> dict[str, type[Settings]]:
    """The class that declares each key: `Scenario`, or one in this package."""
    found: dict[str, type[Settings]] = {}
    groups: list[type[Settings]] = [Scenario, *PAGE_GROUPS]
    for group in groups:
        for key in fields_of(group):
            if found.setdefault(key, group) is not group:
                raise TypeError(f"{group.__name__} and {found[key].__name__} both declare {key}")
    return found


def page_groups() -> list[type[Settings]]:
    return [group for group in dict.fromkeys(owners().values()) if group is not Scenario]


def field(key: str) -> Field:
    """The declaration of any key."""
    return fields_of(owners()[key])[key]


def keys_table(*groups: type[Settings]) -> Table:
    columns = [Column(key, key.capitalize()) for key in ("key", "default", "meaning", "accepts")]
    rows = [
        (key, kind.text(defaults_of(group)[key]), f"{kind.label}. {kind.help}", kind.accepts)
        for group in groups
        for key, kind in fields_of(group).items()
    ]
    return Table("Keys", columns, rows)
