"""The Theory page's topics: for each, a function from a link to its `Lesson`, and its chart.

Equation and figure numbers are those of Hogan and Pope (2019). `ordc.theory` writes the equations out.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from ordc.keys.group import kinds_of
from ordc.plotting.model import Axis, Chart, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, MUTED, SERIES
from ordc.table import Column, Table
from ordc.text import dollars, megawatts
from ordc.theory.cascade import Cascade, penalty_cascade, voll_cascade
from ordc.theory.net_load import NetLoadError
from ordc.theory.separable import ZONE_LOAD_MW, Dispatched, TwoZoneSystem, separable_requirements
from ordc.theory.settlement import Outcome, two_settlement
from ordc.theory.single_area import reserve_curve, rises, trigger_levels
from ordc.theory.zones import prices_at, zonal_curves, zonal_prices
from ordc.views.axes import price_axis
from ordc.views.link import Link
from ordc.views.theory import designs
from ordc.views.theory import forecast_error_file as error_file
from ordc.views.theory.keys import TheoryKeys, ZonalKeys
from ordc.views.theory.lesson import (
    RESERVE_PRICE,
    Lesson,
    axis_end,
    bars_panel,
    breakpoints_table,
    column_key,
    curves_panel,
    describe_error,
    horizontal_price_axis,
    line_style,
    per_mwh,
    prices_table,
)
from ordc.views.theory.zonal_report import (
    PLACES,
    published_table,
    report,
    two_areas,
    usable_actions,
    voll_notices,
)

BLUE, ORANGE, GREEN = SERIES[:3]
_BASIC_KEYS = ("theory_voll", "theory_energy_cost", "theory_minimum_mw")
_TWO_TYPE_KEYS = ("theory_first_minutes", "theory_non_spinning_mw")
_REQUIREMENT_KEYS = ("spinning_mw", "ten_minute_mw", "thirty_minute_mw")


def _hourly_error(keys: TheoryKeys, prefix: str = "theory") -> tuple[NetLoadError, str, tuple[str, ...]]:
    """The hour's forecast error, its description, and the keys that set it."""
    if keys.theory_errors:
        error = error_file.from_text(keys.theory_errors)
        return error, describe_error(error, own=True), ()
    names = (f"{prefix}_mean_mw", f"{prefix}_sd_mw")
    error = NetLoadError.normal(*(getattr(keys, name) for name in names))
    return error, describe_error(error, own=False), names


def _net_voll(keys: TheoryKeys) -> float:
    return max(0.0, keys.theory_voll - keys.theory_energy_cost)


def _describe_inputs(keys: TheoryKeys, error_text: str) -> str:
    voll, cost = per_mwh(keys.theory_voll), per_mwh(keys.theory_energy_cost)
    return f"Value of lost load (VOLL) {voll} less an energy cost of {cost}; {error_text}."


def _one_type(keys: TheoryKeys, error: NetLoadError) -> Cascade:
    return voll_cascade(_net_voll(keys), error, [60], [keys.theory_minimum_mw])


def _two_types(keys: TheoryKeys, error: NetLoadError) -> Cascade:
    minutes = [keys.theory_first_minutes, 60 - keys.theory_first_minutes]
    return voll_cascade(_net_voll(keys), error, minutes, [keys.theory_minimum_mw] * 2)


def minimum(link: Link) -> Lesson:
    """The basic curve, with and without a contingency minimum."""
    keys = link[TheoryKeys]
    error, error_text, error_keys = _hourly_error(keys)
    cascade, inputs_text = _one_type(keys, error), _describe_inputs(keys, error_text)
    curves = {
        "With the minimum": cascade.curves()[0],
        "With no minimum": reserve_curve(_net_voll(keys), error),
    }
    guides = {f"Minimum, {megawatts(keys.theory_minimum_mw)}": keys.theory_minimum_mw}
    return Lesson(
        "Reserve is worth the value of lost load times the chance of losing load",
        inputs_text,
        "equation 14",
        curves_panel(curves, [line_style(BLUE), line_style(MUTED, dashed=True)], guides),
        (*_BASIC_KEYS, *error_keys),
        [prices_table(curves)],
        lambda: breakpoints_table(curves),
        designs=lambda: [designs.from_cascade("Basic theory curve", cascade, inputs_text)],
    )


def actions(link: Link) -> Lesson:
    """The curve with emergency actions, beside the basic curve."""
    keys = link[TheoryKeys]
    error, error_text, error_keys = _hourly_error(keys)
    taken, notices = usable_actions(keys.theory_actions, keys.theory_voll)
    inputs = (keys.theory_voll, error, keys.theory_shed_mw, taken, keys.theory_energy_cost)
    curve, inputs_text = reserve_curve(*inputs), _describe_inputs(keys, error_text)
    if rises(*inputs):
        notices.append(
            "With these inputs equation 15 would jump up where an action starts. A demand curve cannot rise, "
            "so we hold the higher price back to the left of the jump."
        )
    curves = {"With the actions": curve, "Shedding load alone": _one_type(keys, error).curves()[0]}
    stages = trigger_levels(keys.theory_voll, keys.theory_shed_mw, taken)
    columns = [Column("action", "Action"), Column("starts_mw", "Starts at a reserve of (MW)", ",.0f")]
    columns += [
        Column("cost", "Cost ($/MWh)", ",.0f"),
        Column("price", "Reserve price there ($/MWh)", ",.0f"),
    ]
    names = [*(f"Action {number}" for number in range(1, len(stages))), "Shed load"]
    rows = [(name, mw, cost, curve(mw)) for name, (mw, cost) in zip(names, reversed(stages), strict=True)]
    return Lesson(
        "Each emergency action adds a step to the curve",
        f"Load is shed at {megawatts(keys.theory_shed_mw)} after the actions, or at "
        f"{megawatts(keys.theory_minimum_mw)} without them. {inputs_text}",
        "equation 15 and Figure 6",
        curves_panel(curves, [line_style(BLUE), line_style(MUTED, dashed=True)], {}),
        ("theory_actions", "theory_shed_mw", *_BASIC_KEYS, *error_keys),
        [prices_table(curves), Table("Actions", columns, rows)],
        lambda: breakpoints_table(curves),
        notices,
        designs=lambda: [designs.from_curve("Emergency actions", curve, inputs_text)],
    )


def types(link: Link) -> Lesson:
    """The prices of responsive and non-spinning reserve."""
    keys = link[TheoryKeys]
    error, error_text, error_keys = _hourly_error(keys)
    cascade, inputs_text = _two_types(keys, error), _describe_inputs(keys, error_text)
    curves = dict(
        zip(("Responsive", "Non-spinning"), cascade.curves(keys.theory_non_spinning_mw), strict=True)
    )
    return Lesson(
        "Faster reserve is worth more, because it covers more of the hour",
        f"{megawatts(keys.theory_non_spinning_mw)} of non-spinning reserve arrives after "
        f"{keys.theory_first_minutes:g} minutes. {inputs_text}",
        "equation 16",
        curves_panel(
            curves,
            [line_style(BLUE), line_style(ORANGE)],
            {"Minimum": keys.theory_minimum_mw},
            "Responsive reserve (GW)",
        ),
        (*_TWO_TYPE_KEYS, *_BASIC_KEYS, *error_keys),
        [prices_table(curves, "Responsive reserve")],
        lambda: breakpoints_table(curves),
        assumed=[
            "Hogan and Pope give no example of two types: the minutes and the non-spinning MW are ours."
        ],
        ours="the minutes and the non-spinning MW",
        designs=lambda: [
            designs.from_cascade("Two reserve types", cascade, inputs_text, keys.theory_non_spinning_mw)
        ],
    )


def cascade(link: Link) -> Lesson:
    """Three nested requirements, priced by PJM's penalty factors and by the VOLL approach."""
    keys = link[TheoryKeys]
    hour, error_text, error_keys = _hourly_error(keys, "cascade")
    half_hour = hour.scaled(keys.cascade_half_hour, keys.cascade_half_hour)
    minimums = [link.value(key) for key in _REQUIREMENT_KEYS]
    pjm = penalty_cascade([keys.cascade_penalty] * 3, [half_hour, half_hour, hour], minimums)
    voll = voll_cascade(keys.cascade_voll, hour, [10, 20, 30], minimums)
    names = [tier.name for tier in pjm.tiers]
    prices = {"PJM's penalty factors": pjm.prices_at_minimums(), "VOLL approach": voll.prices_at_minimums()}
    columns = [Column("product", "Just met ($/MWh)"), Column("pjm", "PJM's penalty factors", ",.0f")]
    columns += [Column("voll", "VOLL approach", ",.0f"), Column("difference", "Difference", "+,.0f")]
    rows = [(name, a, b, b - a) for name, a, b in zip(names, *prices.values(), strict=True)]
    note = f"The hour has {error_text}."
    held = [max(0.0, slower - faster) for faster, slower in pairwise(minimums)]
    lesson = Lesson(
        "PJM's proposed penalty factors beside the VOLL approach, with each requirement just met",
        f"Three penalty factors of {per_mwh(keys.cascade_penalty)}, or a VOLL of "
        f"{per_mwh(keys.cascade_voll)} shared over 10, 20 and 30 minutes. The hour has {error_text}.",
        "Figure 10",
        bars_panel(names, prices, RESERVE_PRICE),
        ("cascade_penalty", "cascade_voll", *error_keys, "cascade_half_hour", *_REQUIREMENT_KEYS),
        [Table("Prices", columns, rows)],
        assumed=[
            "We read Hogan and Pope's mean error as a rise in net load, and take the requirements from the "
            "scenario. Figure 10's own values were not available to us, so none is compared."
        ],
        ours="the requirements, and the mean error's sign",
        designs=lambda: [
            designs.from_cascade("Penalty cascade", pjm, note, *held),
            designs.from_cascade("VOLL approach", voll, note, *held),
        ],
    )
    if keys.cascade_view == "bars":
        return lesson
    curves = {
        f"{name}, {approach}": curve
        for approach, tiers in (("PJM", pjm), ("VOLL", voll))
        for name, curve in zip(names, tiers.curves(*held), strict=True)
    }
    styles = [line_style(color, dashed) for dashed in (False, True) for color in (BLUE, ORANGE, GREEN)]
    return replace(
        lesson,
        title="PJM's proposed penalty factors beside the VOLL approach, as synchronized reserve grows",
        subtitle=f"{lesson.subtitle} The slower types are held at {' and '.join(map(megawatts, held))}.",
        panel=replace(curves_panel(curves, styles, {}, "Synchronized reserve (GW)"), legend=True),
        plotted=lambda: breakpoints_table(curves),
    )


def day_ahead(link: Link) -> Lesson:
    """The day-ahead curves beside the real-time ones."""
    keys = link[TheoryKeys]
    error, error_text, error_keys = _hourly_error(keys)
    two = keys.day_ahead_types == "2"
    real_time = _two_types(keys, error) if two else _one_type(keys, error)
    ahead = real_time.day_ahead(keys.day_ahead_sd_mw)
    held = [keys.theory_non_spinning_mw] if two else []
    curves, styles = {}, []
    for when, market in (("Day-ahead", ahead), ("Real time", real_time)):
        for tier, curve, color in zip(market.tiers, market.curves(*held), (BLUE, ORANGE), strict=False):
            curves[f"{when}, {tier.name.lower()}" if two else when] = curve
            styles.append(line_style(color, dashed=market is real_time))
    inputs_text = (
        f"The day adds a standard deviation of {megawatts(keys.day_ahead_sd_mw)}. "
        f"{_describe_inputs(keys, error_text)}"
    )
    axis = "Responsive reserve" if two else "Reserve"
    return Lesson(
        "A day ahead the error is wider, so the curve reaches further",
        inputs_text,
        "equation 28" if two else "equation 26",
        curves_panel(curves, styles, {"Minimum": keys.theory_minimum_mw}, f"{axis} (GW)"),
        ("day_ahead_sd_mw", "day_ahead_types", *(_TWO_TYPE_KEYS if two else ()), *_BASIC_KEYS, *error_keys),
        [prices_table(curves, axis)],
        lambda: breakpoints_table(curves),
        assumed=["We take the day's added error as normal, with no mean, and independent of the hour's."],
        ours="the day's added error",
        designs=lambda: [designs.from_cascade("Day-ahead curve", ahead, inputs_text, *held)],
    )


def settlement(link: Link) -> Lesson:
    """What one MW is paid at low and at high load, with and without a day-ahead market."""
    keys = link[TheoryKeys]
    error, error_text, error_keys = _hourly_error(keys)
    voll, chance = keys.theory_voll, keys.settle_high_chance
    offers = (keys.theory_energy_cost, voll if keys.settle_high_offer is None else keys.settle_high_offer)
    outcomes = [
        Outcome("Low load", 1 - chance, min(offers[0], voll), keys.settle_low_reserve_mw, generates=False),
        Outcome("High load", chance, min(offers[1], voll), keys.settle_high_reserve_mw, generates=True),
    ]
    rows = two_settlement(voll, error, keys.theory_minimum_mw, outcomes)
    payments = {
        "Real time only": [row.real_time_only for row in rows],
        "Sold day-ahead as reserve": [row.sold_as_reserve for row in rows],
        "Sold day-ahead as energy": [row.sold_as_energy for row in rows],
    }
    columns = [Column("outcome", "In $/MWh"), Column("chance", "Chance", ".0%")]
    columns += [
        Column("energy_price", "Energy price", ",.0f"),
        Column("reserve_price", "Reserve price", ",.0f"),
    ]
    paid = ("real_time_only", "sold_as_reserve", "sold_as_energy")
    columns += [Column(key, label, ",.0f") for key, label in zip(paid, payments, strict=True)]
    own_keys = ("settle_high_chance", "settle_low_reserve_mw", "settle_high_reserve_mw", "settle_high_offer")
    return Lesson(
        "With a day-ahead market, a generator expects the same payment as without",
        f"One MW is held as reserve if load is low and runs if it is high. Day-ahead, energy clears at "
        f"{per_mwh(rows[-1].energy_price)} and reserve at {per_mwh(rows[-1].reserve_price)}. "
        f"VOLL {per_mwh(voll)}; {error_text}.",
        "Figures 25 to 30",
        bars_panel(
            [row.name for row in rows],
            dict(list(payments.items())[:2]),
            "Payment over both settlements ($/MWh)",
        ),
        (*own_keys, *_BASIC_KEYS, *error_keys),
        [Table("Settlement", columns, [tuple(vars(row).values()) for row in rows])],
        notices=[f"An offer above VOLL is held to {per_mwh(voll)}."] if max(offers) > voll else [],
        assumed=["Hogan and Pope's example has no numbers: the reserves and the offer at low load are ours."],
        ours="the reserves and the offer",
    )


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
    """The three demand curves of one constrained zone."""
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
        f"At the dots, {dollars(in_zone)}/MWh in the zone is {dollars(outside)} outside plus "
        f"{dollars(in_zone - outside)} on the interface. Net VOLL is {per_mwh(zone.voll)} in the zone and "
        f"{per_mwh(rest.voll)} outside.",
        "equations 17 to 19 and Figures 19 to 21",
        Panel(x_axis, price_axis((curve.peak for curve in curves.values()), title=_PRICE), series),
        _TWO_AREA_KEYS,
        [Table("Prices", columns, list(zip(PLACES, held, prices, strict=True))), published_table()],
        lambda: breakpoints_table(curves),
        _two_area_notices(keys),
    )


def monte_carlo(link: Link) -> Lesson:
    """The prices of one or more zones, estimated by Monte Carlo."""
    keys = link[ZonalKeys]
    result = report(keys)
    outside, count = result.estimates[0].prices.rest, len(result.estimates)
    inside = [estimate.prices.zone for estimate in result.estimates]
    names = [f"Zone {number}: {dollars(round(price))}" for number, price in enumerate(inside, start=1)]
    names.insert(0, f"Outside: {dollars(round(outside))}")
    series = [
        Series("Price outside", [outside] * (count + 1), range(count + 1), SERIES[0], "bar"),
        Series("Interface price", inside, range(1, count + 1), SERIES[2], "bar", base=[outside] * count),
    ]
    largest = max(max(estimate.standard_errors) for estimate in result.estimates)
    return Lesson(
        "Each zone pays the outside price plus the price of its own interface",
        f"The mean of {keys.draws:,} random hours, seed {keys.draws_seed}. "
        f"The largest standard error is {dollars(largest)}/MWh.",
        "equation 21",
        Panel(
            horizontal_price_axis(max(inside)), Axis("", "category", categories=names), series, legend=True
        ),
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
    """A dispatch's zonal prices beside the exact ones, as the zone's load changes."""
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
        ours="the two-zone test system",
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
    columns += [Column(column_key(name), f"{name} ($/MWh)", ",.2f") for name in names]
    return Table("Sweep", columns, [(mw, *run.prices, *run.exact) for mw, run in sweep])


LESSONS: dict[str, Callable[[Link], Lesson]] = {
    "minimum": minimum,
    "actions": actions,
    "types": types,
    "cascade": cascade,
    "zones": zones,
    "monte-carlo": monte_carlo,
    "dispatch": dispatch,
    "day-ahead": day_ahead,
    "settlement": settlement,
}


def _chart(topic: str, link: Link) -> Chart:
    return LESSONS[topic](link).chart(f"theory-{topic}", link)


CHARTS = {f"theory-{topic}": partial(_chart, topic) for topic in LESSONS}
