"""A proposal against today, in words: what changes in the curve, in a year, and in a back cast."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ordc.adequacy.outcome import STANDARD_HOURS, Outcome
from ordc.adequacy.results import Outcomes
from ordc.backcast.replay import Backcast
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve
from ordc.text import dollars, join_words, megawatts
from ordc.views.outcomes import findings
from ordc.views.outcomes.rounding import hours, margin, money, rough

MAX_IN_WORDS = 3
"""More proposals than this are left to the tables."""

_MAX_RANGES = 2


def sentences(result: Outcomes, replayed: Backcast | None) -> list[str]:
    """The curve, the year and any back cast, for each market that is set against another."""
    if len(result.against) > MAX_IN_WORDS:
        return [f"{findings.headline(result)}.", f"{findings.at_break_even(result)}."]
    names, said = findings.names_in(result), []
    if replayed and not result.against and len(replayed.against) <= MAX_IN_WORDS:  # the rules of the day
        return [f"In the back cast. {_back_cast(replayed, name)}" for name in replayed.against]
    for name, old in result.against.items():
        new = result.markets[name]
        said.append(f"The curve. Against {names[old]}, {names[new]} {curve_change(new.curve, old.curve)}.")
        said.append(f"In a year. {' '.join(_year(result, new, old))}")
        if replayed and name in replayed.against:
            said.append(f"In the back cast. {_back_cast(replayed, name)}")
    return said


def curve_change(new: Curve, old: Curve) -> str:
    """Where a curve pays more or less than another, to the dollar, and what becomes of its peak.

    >>> curve_change(Curve.from_steps([(3000, 1200)]), Curve.from_steps([(3000, 850)])).split(". ")[0]
    'pays up to $350/MWh more from 0 to 3,000 MW of reserve'
    """
    levels = np.union1d(new.mw, old.mw)
    first, last = (new.just_above(levels) - old.just_above(levels))[:-1], (new(levels) - old(levels))[1:]
    crosses = first * last < 0
    crossings = levels[:-1][crosses] + (np.diff(levels) * first)[crosses] / (first - last)[crosses]
    levels = np.union1d(levels, crossings)
    first, last = (new.just_above(levels) - old.just_above(levels))[:-1], (new(levels) - old(levels))[1:]
    gaps = np.where(np.abs(first) > np.abs(last), first, last)
    ranges: dict[float, list[tuple[float, float, float]]] = {}
    signs = np.sign(gaps) * (np.abs(gaps) >= TAIL_PRICE)
    for sign, run in groupby(range(len(gaps)), signs.item):
        if sign and (parts := list(run)):
            ranges.setdefault(sign, []).append(
                (levels[parts[0]], levels[parts[-1] + 1], np.abs(gaps[parts]).max())
            )
    if not ranges:
        return f"pays the same, within {dollars(TAIL_PRICE)}/MWh, at every level of reserve"
    clauses: list[str] = []
    for sign, found in ranges.items():
        where = join_words([f"from {start:,.0f} to {megawatts(round(end))}" for start, end, _ in found])
        if len(found) > _MAX_RANGES:
            where = f"at some levels between {found[0][0]:,.0f} and {megawatts(round(found[-1][1]))}"
        most = dollars(round(max(gap for *_, gap in found)))
        clauses.append(
            f"up to {most}/MWh {'more' if sign > 0 else 'less'} {where}{'' if clauses else ' of reserve'}"
        )
    peaks = [dollars(round(curve.peak)) for curve in (old, new)]
    peak = f"stays at {peaks[1]}" if peaks[0] == peaks[1] else f"goes from {peaks[0]} to {peaks[1]}"
    return f"pays {', and '.join(clauses)}. With no reserve left, the premium {peak}/MWh"


def _year(result: Outcomes, new: Outcome, old: Outcome) -> Iterator[str]:
    names = findings.names_in(result)
    yield (
        f"At a reserve margin of {margin(result.reserve_margin)}, {names[new]} "
        f"{findings.cost_change(new, old, names[old])}: {money(new.household_per_month)} a month for a "
        f"household, against {money(old.household_per_month)}."
    )
    yield (
        f"A new peaker earns {money(new.peaker_per_kw_year)} per kW a year, against "
        f"{money(old.peaker_per_kw_year)}; it costs {dollars(result.keys.new_entry_cost)}."
    )
    if new.break_even_margin is not None and old.break_even_margin is not None:
        lost, lost_before = (each.break_even_loss_of_load_hours or 0 for each in (new, old))
        yield (
            f"It breaks even at a margin of {margin(new.break_even_margin)}, against "
            f"{margin(old.break_even_margin)}. Lost load is then {hours(lost)} a year, against "
            f"{rough(lost_before)}; the usual standard is {STANDARD_HOURS}."
        )


def _back_cast(replayed: Backcast, name: str) -> str:
    """The cost to load where the history has load, and otherwise the mean adder."""
    other = replayed.against[name]
    new, old = replayed.totals_of(name), replayed.totals_of(other)
    mine, theirs = replayed.rows[name].name, replayed.rows[other].name
    if new.cost_to_load is not None and old.cost_to_load is not None:
        now, before = new.cost_to_load, old.cost_to_load
        said = f"{mine} would have cost load {money(now)}, against {money(before)} under {theirs}"
    else:
        now, before = new.mean_adder, old.mean_adder
        said = (
            f"{mine} would have added {dollars(now)}/MWh on average, against {dollars(before)} under {theirs}"
        )
    if before and now != before:
        said += f": {rough(100 * abs(now / before - 1))}% {'more' if now > before else 'less'}"
    if replayed.method(name) != replayed.method(other):
        said += ". The two are read at different reserves, so this is not like for like"
    if any({name, other} & set(markets) for markets in replayed.doubts.values()):
        said += ". Mind the warnings under “The back cast”"
    return f"In the period {replayed.history.period}, {said}."
