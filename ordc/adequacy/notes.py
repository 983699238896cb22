"""What a year's outcomes rest on and leave out, in sentences that go wherever the numbers go."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ordc.adequacy.sweep import HIGHEST_MARGIN, LOWEST_MARGIN
from ordc.markets import operator_of
from ordc.markets.load_shapes import AVERAGE, load_shapes, shape_names
from ordc.notes import Note
from ordc.text import MINUS, format_count, format_number, gigawatts, join_words

if TYPE_CHECKING:
    from ordc.adequacy.results import Outcomes

LEFT_OUT = Note(
    "This is a simple model of ours, for comparing curves. It counts every available unit as reserve, so "
    "small premiums are rarer than in life. It has no wind, solar, storage, imports, demand response, "
    "maintenance or storm that takes many units at once. A peaker earns only the premium, and cost to load "
    "ignores hedges. Every market but ERCOT also pays for capacity or requires it, so its curve is not meant "
    "to pay for a peaker alone. A break-even margin is never an operator's own margin, nor a forecast of it.",
    "assumption",
    "left_out",
)
_OTHER_SIZE = 1.5
"""A peak this many times above or below the scenario's load is warned about."""


def all_notes(result: Outcomes) -> list[str]:
    return [basis(result), *remarks(result), *file_notes(result), LEFT_OUT]


def _percent(share: float) -> str:
    return f"{format_number(round(100 * share, 2))}%".replace("-", MINUS)


def basis(result: Outcomes) -> Note:
    """The system in one sentence, with the value of each key of the model that it uses."""
    scenario, keys, fleet = result.scenario, result.keys, result.fleet
    peak = gigawatts(round(next(iter(result.markets.values())).peak_mw))
    shape = "average" if keys.load_shape == AVERAGE else f"{shape_names()[keys.load_shape]}'s"
    load = f"your load, peaking at {peak}" if result.load else f"{peak} peak load, {shape} load shape"
    outages = f"{_percent(keys.forced_outage_rate)} forced outage rate"
    supply = f"unit size {format_number(scenario.unit_mw)} MW, {outages}"
    kind = "Your system" if result.load and fleet else "Made-up system"
    if fleet:
        supply = f"your fleet of {format_count(len(fleet.unit_mw), 'unit')}, a peaker with {outages}"
    if result.is_own_size:
        kind, load = "Stylised systems", "each operator's peak and load shape of 2022"
    return Note(
        f"{kind}: {load}, {_percent(keys.peak_uncertainty)} peak uncertainty, {supply}, "
        f"{_percent(result.reserve_margin)} reserve margin, cost of new entry "
        f"${format_number(keys.new_entry_cost)}/kW-year.",
        "assumption",
        "basis",
    )


def remarks(result: Outcomes) -> list[Note]:
    """Curves with no break-even, loads that we had to assume, and how a fleet meets the margin."""
    return [*_no_break_even(result), *_own_size(result), *_fleet_margin(result), *_unsized(result)]


def file_notes(result: Outcomes) -> list[str]:
    """How the user's load and fleet were read."""
    return [note for given in (result.load, result.fleet) if given for note in given.notes]


def replaced_keys(result: Outcomes) -> dict[str, str]:
    """The keys of the load and the supply that the year does not use here, each with the reason."""
    idle: dict[str, str] = {}
    operators = [operator_of(outcome.market) for outcome in result.markets.values()]
    if result.load:
        idle |= dict.fromkeys(("load_shape", "load_mw"), "your load file sets the peak and the shape")
    elif result.is_own_size and all(operators):
        idle["load_shape"] = "each operator has its own load"
        if all(operator and operator.peak_mw for operator in operators):
            idle["load_mw"] = idle["load_shape"]
    elif result.fleet and result.keys.states_margin:
        idle["load_mw"] = "the load is scaled to your fleet and the margin"
    if result.fleet:
        idle["unit_mw"] = "your fleet has its own units"
    return idle


def _no_break_even(result: Outcomes) -> Iterator[Note]:
    sentences = {
        "never": f"A new peaker never breaks even under {{}}: even at a margin of {_percent(LOWEST_MARGIN)} "
        "it earns less than it costs.",
        "always": "A new peaker breaks even at any margin under {}: even at a margin of "
        f"{_percent(HIGHEST_MARGIN)} it earns what it costs.",
    }
    shown = [*result.markets.values(), *result.originals.values()]
    for kind, sentence in sentences.items():
        if names := [outcome.market.name for outcome in shown if outcome.breaks_even == kind]:
            yield Note(sentence.format(join_words(names)), "warning", "no_break_even")


def _own_size(result: Outcomes) -> Iterator[Note]:
    if not result.is_own_size:
        return
    if any(result.markets[name].study is not other.study for name, other in result.against.items()):
        said = "Operators have their own loads here, so differences come from size as well as rules."
        yield Note(said, "warning", "unlike_sizes")
    load = gigawatts(result.scenario.load_mw)
    gaps: dict[str, list[str]] = {}
    for outcome in result.markets.values():
        if (operator := operator_of(outcome.market)) is None:
            shape = shape_names()[result.keys.load_shape]
            lacks = [
                f"No operator's load belongs to {{}}, so we take a peak of {load} and the shape of {shape}."
            ]
        else:
            lacks = [] if operator.peak_mw else [f"No peak is known for {{}}, so we take {load}."]
            if operator.id not in load_shapes():
                lacks.append("No load shape is known for {}, so we take the average shape.")
        for sentence in lacks:
            gaps.setdefault(sentence, []).append(outcome.market.name)
    for sentence, names in gaps.items():
        yield Note(sentence.format(join_words(names)), "assumption", "assumed_load")


def _fleet_margin(result: Outcomes) -> Iterator[Note]:
    if not result.fleet:
        return
    capacity_mw, peak_mw = result.fleet.capacity_mw, result.studies[0].system.load.peak_mw
    whose = "your load's peak" if result.load else "the scenario's load (load_mw)"
    own_margin = capacity_mw / peak_mw - 1
    said = (
        f"Your fleet's {format_number(round(capacity_mw))} MW against {whose}, "
        f"{format_number(round(peak_mw))} MW, is a margin of {_percent(own_margin)}. At any other margin the "
        "load is scaled."
    )
    is_odd = not result.keys.states_margin and not 0 <= own_margin <= 1
    if is_odd:
        said += " Check that the fleet and the load belong together."
    yield Note(said, "warning" if is_odd else "note", "fleet_margin")


def _unsized(result: Outcomes) -> Iterator[Note]:
    if not (result.load or result.fleet):
        return
    scenario, peak_mw = result.scenario, next(iter(result.markets.values())).peak_mw
    if scenario.requirements == "own":
        yield Note("The curves keep their operators' own MW, on your one system.", topic="unsized")
    elif not 1 / _OTHER_SIZE < peak_mw / scenario.load_mw < _OTHER_SIZE:
        yield Note(
            "The curves keep the scenario's reserve requirements, which are for a load of "
            f"{gigawatts(scenario.load_mw)}, while your system peaks at {gigawatts(round(peak_mw))}. Set "
            "requirements that fit it.",
            "warning",
            "unsized",
        )
