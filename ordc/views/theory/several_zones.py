"""The Theory topics with zones: Hogan and Pope (2019), equations 17 to 22."""

from functools import lru_cache

import numpy as np

from ordc.keys.group import kinds_of
from ordc.plotting.model import Axis, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, SERIES
from ordc.table import Column, Table
from ordc.text import megawatts
from ordc.theory.separable import ZONE_LOAD_MW, Dispatched, TwoZoneSystem, separable_requirements
from ordc.theory.zones import prices_at, zonal_curves, zonal_prices
from ordc.views.axes import price_axis
from ordc.views.link import Link
from ordc.views.theory.keys import TheoryKeys
from ordc.views.theory.lesson import Lesson, axis_end, breakpoints_table, key_for, lying_price_axis, per_mwh
from ordc.views.theory.zonal_keys import ZonalKeys
from ordc.views.theory.zonal_report import PLACES, published_table, report, two_areas, voll_notices

_MONTE_CARLO_KEYS = ("zone_actions", "rest_actions", "more_zones", "draws", "draws_seed")
_TWO_AREA_KEYS = tuple(key for key in kinds_of(ZonalKeys) if key not in _MONTE_CARLO_KEYS)
_PRICE = "Price ($/MWh)"
_SWEEP_SOLVES = 12


def _two_area_notices(keys: ZonalKeys) -> list[str]:
    left_out = keys.zone_actions or keys.rest_actions or keys.more_zones
    return voll_notices(*two_areas(keys)) + (
        ["Emergency actions and further zones count only under Several zones."] if left_out else []
    )


def zones(link: Link) -> Lesson:
    keys = link[ZonalKeys]
    rest, zone = two_areas(keys)
    prices, curves = zonal_prices(rest, zone), dict(zip(PLACES, zonal_curves(rest, zone), strict=True))
    held = (rest.reserve_mw, zone.reserve_mw, zone.interface_mw)
    end_mw = max(axis_end(curves), 1.05 * max(held))
    series = [
        Series(name, *curve.drawn_to(end_mw), color)
        for (name, curve), color in zip(curves.items(), SERIES, strict=False)
    ]
    series.append(Series("Quantities held", held, prices, INK, "points"))
    x_axis = Axis("That reserve or capacity, with the other two held (MW)", range=(0, end_mw), unit="MW")
    columns = [Column("price_of", "Price of"), Column("mw", "Quantity (MW)", ",.2f")]
    columns.append(Column("price", _PRICE, ",.1f"))
    outside, in_zone = round(prices.rest, 2), round(prices.zone, 2)  # so that the sum holds as printed
    return Lesson(
        "Reserve in a constrained zone is worth the outside price plus the interface's",
        f"At the dots, ${in_zone:,.2f}/MWh in the zone is ${outside:,.2f} outside plus "
        f"${in_zone - outside:,.2f} on the interface. Net VOLL is {per_mwh(zone.voll)} in the zone and "
        f"{per_mwh(rest.voll)} outside.",
        "equations 17 to 19 and Figures 19 to 21",
        Panel(x_axis, price_axis((curve.peak for curve in curves.values()), title=_PRICE), series),
        _TWO_AREA_KEYS,
        [Table("Prices", columns, list(zip(PLACES, held, prices, strict=True))), published_table()],
        lambda: breakpoints_table(curves),
        _two_area_notices(keys),
    )


def monte_carlo(link: Link) -> Lesson:
    keys = link[ZonalKeys]
    result = report(keys)
    outside, count = result.estimates[0].prices.rest, len(result.estimates)
    inside = [estimate.prices.zone for estimate in result.estimates]
    names = [f"Zone {number}: ${price:,.0f}" for number, price in enumerate(inside, start=1)]
    names.insert(0, f"Outside: ${outside:,.0f}")
    series = [
        Series("Price outside", [outside] * (count + 1), range(count + 1), SERIES[0], "bar"),
        Series("Interface price", inside, range(1, count + 1), SERIES[2], "bar", base=[outside] * count),
    ]
    largest = max(max(estimate.standard_errors) for estimate in result.estimates)
    return Lesson(
        "Each zone pays the outside price plus the price of its own interface",
        f"The mean of {keys.draws:,} random hours, seed {keys.draws_seed}. "
        f"The largest standard error is ${largest:,.1f}/MWh.",
        "equation 21",
        Panel(lying_price_axis(max(inside)), Axis("", "category", categories=names), series, legend=True),
        tuple(kinds_of(ZonalKeys)),
        [result.table(), *([published_table()] if result.is_published else [])],
        notices=result.notices,
    )


@lru_cache(maxsize=8)
def _sweep(system: TwoZoneSystem) -> list[tuple[float, Dispatched]]:
    """The dispatch at evenly spaced loads, all on the curves drawn for no extra load."""
    requirements = separable_requirements(system.rest, system.zone)
    lightest = -min(max(2 * system.zone.sd_mw, 100), ZONE_LOAD_MW)
    # The very last MW is left out, since the next one would shed load.
    loads = np.linspace(lightest, max(0, system.most_extra_mw - 0.01), _SWEEP_SOLVES).tolist()
    return [(mw, system.dispatch(mw, requirements)) for mw in sorted({0.0, *loads})]


def dispatch(link: Link) -> Lesson:
    keys, theory = link[ZonalKeys], link[TheoryKeys]
    rest, zone = two_areas(keys)
    system, notices = TwoZoneSystem(rest, zone, theory.theory_energy_cost), _two_area_notices(keys)
    sweep = _sweep(system)
    extra_mw = min(theory.zone_extra_load_mw, sweep[-1][0])
    if theory.zone_extra_load_mw > system.most_extra_mw:
        notices.append(f"The extra load is held to {megawatts(extra_mw)}; any more would be shed.")
    first = system.dispatch(extra_mw, separable_requirements(rest, zone))
    second = system.dispatch(extra_mw, separable_requirements(first.rest, first.zone))

    solved_at = [mw for mw, _ in sweep]
    loads = np.linspace(min(sweep[0][0], extra_mw), sweep[-1][0], 120)
    exact = prices_at(rest, zone, rest.reserve_mw, zone.reserve_mw - loads, zone.interface_mw)
    series = [Series(PLACES[i], loads.tolist(), exact[i].tolist(), SERIES[i]) for i in range(3)]
    series += [
        Series(f"{PLACES[i]}, dispatch", solved_at, [run.prices[i] for _, run in sweep], SERIES[i], "points")
        for i in range(3)
    ]
    margin = 0.03 * (loads[-1] - loads[0])
    panel = Panel(
        Axis("Extra load in the zone (MW)", range=(loads[0] - margin, loads[-1] + margin), unit="MW"),
        price_axis((max(drawn.y) for drawn in series), title=_PRICE),
        series,
        guides=[ReferenceLine("x", extra_mw, megawatts(extra_mw) if extra_mw else "Benchmark")],
    )
    rows = [
        (name, solved, integral, solved - integral, again)
        for name, solved, integral, again in zip(
            PLACES, first.prices, first.exact, second.prices, strict=True
        )
    ]
    return Lesson(
        "The dispatch's prices are exact at the benchmark load, and approximate away from it",
        "Dots are the dispatch's prices on the separable curves; lines are the integrals. With "
        f"{megawatts(extra_mw)} of extra load, energy clears at {per_mwh(first.zone_energy_price)} "
        f"in the zone and {per_mwh(first.rest_energy_price)} outside.",
        "equations 20 and 22",
        panel,
        ("zone_extra_load_mw", "theory_energy_cost", *_TWO_AREA_KEYS),
        [Table("Prices", _DISPATCH_COLUMNS, rows)],
        lambda: _sweep_table(sweep),
        notices,
        [
            "The test system is ours: 7,000 MW of load outside, 3,000 MW in the zone, 1,000 MW of imports, "
            "one energy cost and one kind of reserve."
        ],
    )


_DISPATCH_COLUMNS = (
    Column("price_of", _PRICE),
    Column("dispatch", "Dispatch", ",.1f"),
    Column("integral", "Integrals", ",.1f"),
    Column("difference", "Difference", "+,.1f"),
    Column("after_update", "Dispatch on an updated benchmark", ",.1f"),
)


def _sweep_table(sweep: list[tuple[float, Dispatched]]) -> Table:
    names = [f"{place}, {method}" for method in ("dispatch", "integrals") for place in PLACES]
    columns = [Column("extra_load_mw", "Extra load (MW)", ",.1f")]
    columns += [Column(key_for(name), f"{name} ($/MWh)", ",.2f") for name in names]
    return Table("Sweep", columns, [(mw, *run.prices, *run.exact) for mw, run in sweep])
