"""Zonal prices for the page and `ordc zonal`: by integration, by Monte Carlo, and as published."""

from dataclasses import dataclass, replace
from functools import lru_cache

from ordc.table import Column, Table
from ordc.text import dollars
from ordc.theory.simulation import Estimate, monte_carlo
from ordc.theory.single_area import Action
from ordc.theory.zones import Area, ZonalPrices, zonal_curves, zonal_prices
from ordc.views.theory.keys import ZonalKeys

PLACES = ("Reserve outside", "Reserve in the zone", "Interface capacity")
PUBLISHED = ZonalPrices(2808, 5245, 2437)
"""Hogan and Pope (2019), appendix: the Monte Carlo prices of their example."""
PUBLISHED_PEAKS = ZonalPrices(3500, 6000, 3000)
"""Their text says that the curves of Figures 19 to 21 start slightly over these prices."""


def usable_actions(actions: tuple[Action, ...], voll: float) -> tuple[tuple[Action, ...], list[str]]:
    """The actions that are no dearer than shedding load, and a notice for each of the others."""
    notices = [
        f"The action at {dollars(action.cost)}/MWh is left out, since shedding load at "
        f"{dollars(voll)}/MWh is cheaper."
        for action in actions
        if action.cost > voll
    ]
    return tuple(action for action in actions if action.cost <= voll), notices


def two_areas(keys: ZonalKeys) -> tuple[Area, Area]:
    """The rest of the system and the first zone, with no emergency action but shedding load."""
    rest = Area(keys.rest_mean_mw, keys.rest_sd_mw, keys.rest_voll, keys.rest_mw, 0, keys.rest_minimum_mw)
    zone = Area(
        keys.zone_mean_mw,
        keys.zone_sd_mw,
        keys.zone_voll,
        keys.zone_mw,
        keys.interface_mw,
        keys.zone_minimum_mw,
    )
    return rest, zone


def voll_notices(rest: Area, *zones: Area) -> list[str]:
    lowest = min(zone.voll for zone in zones)
    if lowest >= rest.voll:
        return []
    return [
        "A zone's VOLL is below the VOLL outside, so its load is shed first wherever the shortage is "
        f"(equation 21), and reserve outside is worth at most {dollars(lowest)}/MWh."
    ]


@dataclass(frozen=True)
class ZonalReport:
    integrals: ZonalPrices | None
    """The exact prices. None with several zones or with emergency actions, which only Monte Carlo covers."""
    estimates: list[Estimate]
    is_published: bool
    """Whether the inputs are those of Hogan and Pope's example."""
    notices: list[str]

    def table(self) -> Table:
        first = self.estimates[0]
        rows = [(PLACES[0], first.prices.rest, first.standard_errors.rest)]
        for number, estimate in enumerate(self.estimates, start=1):
            several = (f"Reserve in zone {number}", f"Interface into zone {number}")
            names = several if len(self.estimates) > 1 else PLACES[1:]
            rows += zip(names, estimate.prices[1:], estimate.standard_errors[1:], strict=True)
        columns = [
            Column("price_of", "Price ($/MWh)"),
            Column("monte_carlo", "Monte Carlo", ",.1f"),
            Column("standard_error", "Standard error", ",.1f"),
        ]
        if self.integrals is None:
            return Table("Prices", columns, rows)
        columns += [
            Column("integral", "Integrals", ",.1f"),
            Column("sampled_less_integral", "Difference", "+,.1f"),
        ]
        pairs = zip(rows, self.integrals, strict=True)
        return Table("Prices", columns, [(*row, exact, row[1] - exact) for row, exact in pairs])


@lru_cache(maxsize=8)
def report(keys: ZonalKeys) -> ZonalReport:
    rest, zone = two_areas(keys)
    rest_actions, rest_notices = usable_actions(keys.rest_actions, rest.voll)
    zone_actions, zone_notices = usable_actions(keys.zone_actions, zone.voll)
    zones = [replace(zone, actions=zone_actions), *keys.more_zones]
    simple = not (rest_actions or zone_actions or keys.more_zones)
    return ZonalReport(
        zonal_prices(rest, zone) if simple else None,
        monte_carlo(replace(rest, actions=rest_actions), zones, keys.draws, keys.draws_seed),
        keys.changes().keys() <= {"draws", "draws_seed"},
        [*rest_notices, *zone_notices, *voll_notices(rest, *zones)],
    )


@lru_cache(maxsize=1)
def published_table() -> Table:
    """Hogan and Pope's zonal prices beside ours, at their inputs."""
    areas = two_areas(ZonalKeys())
    rows = [
        (f"{place}, {where}", said, published, ours, ours - published, ours / published - 1)
        for where, said, figures, computed in (
            ("at the benchmark", "by Monte Carlo", PUBLISHED, zonal_prices(*areas)),
            ("at 0 MW", "as slightly over", PUBLISHED_PEAKS, [curve.peak for curve in zonal_curves(*areas)]),
        )
        for place, published, ours in zip(PLACES, figures, computed, strict=True)
    ]
    columns = [
        Column("price_of", "Price ($/MWh)"),
        Column("given", "Given"),
        Column("published", "Published", ",.0f"),
        Column("computed", "Computed", ",.1f"),
        Column("difference", "Difference", "+,.1f"),
        Column("share", "In percent", "+.1%"),
    ]
    return Table("Published and computed", columns, rows)
