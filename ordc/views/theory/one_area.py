"""The Theory topics for one area: Hogan and Pope (2019), equations 14 to 16, 26 and 28, and Figure 10."""

from dataclasses import replace
from itertools import pairwise

from ordc.plotting.palette import MUTED, SERIES
from ordc.table import Column, Table
from ordc.text import megawatts
from ordc.theory.cascade import Cascade, penalty_cascade, voll_cascade
from ordc.theory.net_load import NetLoadError
from ordc.theory.settlement import Outcome, two_settlement
from ordc.theory.single_area import reserve_curve, rises, trigger_levels
from ordc.views.link import Link
from ordc.views.theory import designs
from ordc.views.theory import forecast_error_file as error_file
from ordc.views.theory.keys import TheoryKeys
from ordc.views.theory.lesson import (
    RESERVE_PRICE,
    Lesson,
    bars_panel,
    breakpoints_table,
    curves_panel,
    error_words,
    line,
    per_mwh,
    prices_table,
)
from ordc.views.theory.zonal_report import usable

BLUE, ORANGE, GREEN = SERIES[:3]
_BASIC = ("theory_voll", "theory_energy_cost", "theory_minimum_mw")
_TWO_TYPES = ("theory_first_minutes", "theory_non_spinning_mw")
_REQUIREMENTS = ("spinning_mw", "ten_minute_mw", "thirty_minute_mw")
_ALL_FASTEST = "As a design, all its reserve counts as the fastest type."


def _error(keys: TheoryKeys, prefix: str = "theory") -> tuple[NetLoadError, str, tuple[str, ...]]:
    """The hour's error, in words too, and the keys that it comes from."""
    if keys.theory_errors:
        error = error_file.from_text(keys.theory_errors)
        return error, error_words(error, own=True), ()
    names = (f"{prefix}_mean_mw", f"{prefix}_sd_mw")
    error = NetLoadError.normal(*(getattr(keys, name) for name in names))
    return error, error_words(error, own=False), names


def _net_voll(keys: TheoryKeys) -> float:
    return max(0.0, keys.theory_voll - keys.theory_energy_cost)


def _setting(keys: TheoryKeys, errors: str) -> str:
    voll, cost = per_mwh(keys.theory_voll), per_mwh(keys.theory_energy_cost)
    return f"VOLL {voll} less an energy cost of {cost}; {errors}."


def _one_type(keys: TheoryKeys, error: NetLoadError) -> Cascade:
    return voll_cascade(_net_voll(keys), error, [60], [keys.theory_minimum_mw])


def _two_types(keys: TheoryKeys, error: NetLoadError) -> Cascade:
    minutes = [keys.theory_first_minutes, 60 - keys.theory_first_minutes]
    return voll_cascade(_net_voll(keys), error, minutes, [keys.theory_minimum_mw] * 2)


def minimum(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    error, errors, error_keys = _error(keys)
    cascade, setting = _one_type(keys, error), _setting(keys, errors)
    curves = {
        "With the minimum": cascade.curves()[0],
        "With no minimum": reserve_curve(_net_voll(keys), error),
    }
    guides = {f"Minimum, {megawatts(keys.theory_minimum_mw)}": keys.theory_minimum_mw}
    return Lesson(
        "Reserve is worth VOLL times the chance of losing load",
        setting,
        "equation 14",
        curves_panel(curves, [line(BLUE), line(MUTED, dashed=True)], guides),
        (*_BASIC, *error_keys),
        [prices_table(curves)],
        lambda: breakpoints_table(curves),
        designs=lambda: [designs.from_cascade("Basic theory curve", cascade, setting)],
    )


def actions(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    error, errors, error_keys = _error(keys)
    taken, notices = usable(keys.theory_actions, keys.theory_voll)
    inputs = (keys.theory_voll, error, keys.theory_shed_mw, taken, keys.theory_energy_cost)
    curve, setting = reserve_curve(*inputs), _setting(keys, errors)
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
        f"{megawatts(keys.theory_minimum_mw)} without them. {setting}",
        "equation 15 and Figure 6",
        curves_panel(curves, [line(BLUE), line(MUTED, dashed=True)], {}),
        ("theory_actions", "theory_shed_mw", *_BASIC, *error_keys),
        [prices_table(curves), Table("Actions", columns, rows)],
        lambda: breakpoints_table(curves),
        notices,
        designs=lambda: [designs.from_curve("Emergency actions", curve, setting)],
    )


def types(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    error, errors, error_keys = _error(keys)
    cascade, setting = _two_types(keys, error), _setting(keys, errors)
    curves = dict(
        zip(("Responsive", "Non-spinning"), cascade.curves(keys.theory_non_spinning_mw), strict=True)
    )
    note = f"{setting} {_ALL_FASTEST}"
    return Lesson(
        "Faster reserve is worth more, because it covers more of the hour",
        f"{megawatts(keys.theory_non_spinning_mw)} of non-spinning reserve arrives after "
        f"{keys.theory_first_minutes:g} minutes. {setting}",
        "equation 16",
        curves_panel(
            curves, [line(BLUE), line(ORANGE)], {"Minimum": keys.theory_minimum_mw}, "Responsive reserve (GW)"
        ),
        (*_TWO_TYPES, *_BASIC, *error_keys),
        [prices_table(curves, "Responsive reserve")],
        lambda: breakpoints_table(curves),
        assumed=[
            "Hogan and Pope give no example of two types: the minutes and the non-spinning MW are ours."
        ],
        designs=lambda: [designs.from_cascade("Two reserve types", cascade, note)],
    )


def cascade(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    hour, errors, error_keys = _error(keys, "cascade")
    half_hour = hour.scaled(keys.cascade_half_hour, keys.cascade_half_hour)
    minimums = [link.value(key) for key in _REQUIREMENTS]
    pjm = penalty_cascade([keys.cascade_penalty] * 3, [half_hour, half_hour, hour], minimums)
    voll = voll_cascade(keys.cascade_voll, hour, [10, 20, 30], minimums)
    names = [tier.name for tier in pjm.tiers]
    prices = {"PJM's penalty factors": pjm.prices_at_minimums(), "VOLL approach": voll.prices_at_minimums()}
    columns = [Column("product", "Just met ($/MWh)"), Column("pjm", "PJM's penalty factors", ",.0f")]
    columns += [Column("voll", "VOLL approach", ",.0f"), Column("difference", "Difference", "+,.0f")]
    rows = [(name, a, b, b - a) for name, a, b in zip(names, *prices.values(), strict=True)]
    note = f"The hour has {errors}. {_ALL_FASTEST}"
    lesson = Lesson(
        "PJM's penalty factors beside the VOLL approach, with each requirement just met",
        f"Three penalty factors of {per_mwh(keys.cascade_penalty)}, or a VOLL of "
        f"{per_mwh(keys.cascade_voll)} shared over 10, 20 and 30 minutes. The hour has {errors}.",
        "Figure 10",
        bars_panel(names, prices, RESERVE_PRICE),
        ("cascade_penalty", "cascade_voll", *error_keys, "cascade_half_hour", *_REQUIREMENTS),
        [Table("Prices", columns, rows)],
        assumed=[
            "We read Hogan and Pope's mean error as a rise in net load, and take the requirements from the "
            "scenario. Figure 10's own values were not available to us, so none is compared."
        ],
        designs=lambda: [
            designs.from_cascade("Penalty cascade", pjm, note),
            designs.from_cascade("VOLL approach", voll, note),
        ],
    )
    if keys.cascade_view == "bars":
        return lesson
    held = [max(0.0, slower - faster) for faster, slower in pairwise(minimums)]
    curves = {
        f"{name}, {approach}": curve
        for approach, tiers in (("PJM", pjm), ("VOLL", voll))
        for name, curve in zip(names, tiers.curves(*held), strict=True)
    }
    styles = [line(color, dashed) for dashed in (False, True) for color in (BLUE, ORANGE, GREEN)]
    return replace(
        lesson,
        title="PJM's penalty factors beside the VOLL approach, as synchronized reserve grows",
        subtitle=f"{lesson.subtitle} The slower types are held at {' and '.join(map(megawatts, held))}.",
        panel=replace(curves_panel(curves, styles, {}, "Synchronized reserve (GW)"), legend=True),
        plotted=lambda: breakpoints_table(curves),
    )


def day_ahead(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    error, errors, error_keys = _error(keys)
    two = keys.day_ahead_types == "2"
    real_time = _two_types(keys, error) if two else _one_type(keys, error)
    ahead = real_time.day_ahead(keys.day_ahead_sd_mw)
    held = [keys.theory_non_spinning_mw] if two else []
    curves, styles = {}, []
    for when, market in (("Day-ahead", ahead), ("Real time", real_time)):
        for tier, curve, color in zip(market.tiers, market.curves(*held), (BLUE, ORANGE), strict=False):
            curves[f"{when}, {tier.name.lower()}" if two else when] = curve
            styles.append(line(color, dashed=market is real_time))
    setting = (
        f"The day adds a standard deviation of {megawatts(keys.day_ahead_sd_mw)}. {_setting(keys, errors)}"
    )
    note, axis = (f"{setting} {_ALL_FASTEST}", "Responsive reserve") if two else (setting, "Reserve")
    return Lesson(
        "A day ahead the error is wider, so the curve reaches further",
        setting,
        "equation 28" if two else "equation 26",
        curves_panel(curves, styles, {"Minimum": keys.theory_minimum_mw}, f"{axis} (GW)"),
        ("day_ahead_sd_mw", "day_ahead_types", *(_TWO_TYPES if two else ()), *_BASIC, *error_keys),
        [prices_table(curves, axis)],
        lambda: breakpoints_table(curves),
        assumed=["We take the day's added error as normal, with no mean, and independent of the hour's."],
        designs=lambda: [designs.from_cascade("Day-ahead curve", ahead, note)],
    )


def settlement(link: Link) -> Lesson:
    keys = link[TheoryKeys]
    error, errors, error_keys = _error(keys)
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
        f"VOLL {per_mwh(voll)}; {errors}.",
        "Figures 25 to 30",
        bars_panel(
            [row.name for row in rows],
            dict(list(payments.items())[:2]),
            "Payment over both settlements ($/MWh)",
        ),
        (*own_keys, *_BASIC, *error_keys),
        [Table("Settlement", columns, [tuple(vars(row).values()) for row in rows])],
        notices=[f"An offer above VOLL is held to {per_mwh(voll)}."] if max(offers) > voll else [],
        assumed=["Hogan and Pope's example has no numbers: the reserves and the offer at low load are ours."],
    )
