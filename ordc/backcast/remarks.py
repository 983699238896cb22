"""What a back cast assumes and what its files lack, as sentences."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ordc.backcast.history import PARTICIPANT, History, ReadingReport
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.products import ALL_RESERVE, ByProduct, held_mw
from ordc.backcast.totals import has_participant
from ordc.curves.tree import Market
from ordc.io.choosing import RowFilter
from ordc.notes import Note
from ordc.scenario import Scenario
from ordc.text import dollars, format_count, format_number, join_words, megawatts, printable

HELD_FIXED = (
    "Reserves and behaviour are held fixed: under other prices, people would have acted otherwise. "
    "A market's curve is read at these reserves, not at those that it had then, so its figures are not what "
    "that market paid or would have paid."
)
NO_OFFLINE = Note(
    "There is no offline reserve, so all reserve counts as online. If the file leaves it out, the adders are "
    "overstated; name its column as column_offline.",
    "warning",
    "no_offline",
)
RELIABILITY_APART = (
    "The reliability deployment adder (ERCOT's RTORDPA) is the file's own. It is reported beside the ORDC "
    "adder, and is in no market's figures."
)
SHIFTED = (
    "Each curve is shifted by the MW committed out of market (Hogan and Pope, 2019), and each result is "
    "also given without the shift. We assume that those MW are counted in the file's online reserve."
)
_UNUSED_NAMED = 20
_ONLINE_OR_OFFLINE = re.compile(r"o(n|ff)[ _-]?line|rt(ol|off)|spin")


def _empty_cells(history: History, key: str) -> int:
    return int(np.isnan(history.values.get(key, ())).sum())


def lambda_warning(history: History, energy_cost: float, names: Sequence[str]) -> str:
    """Why the results of these markets are too high where the energy cost stands in for lambda."""
    where = "There is no column of lambda"
    if "lambda" in history.values:
        where = f"There is no lambda in {format_count(_empty_cells(history, 'lambda'), 'interval')}"
    return (
        f"The figures for {join_words([f'“{name}”' for name in names])} are probably too high. {where}, so "
        f"{dollars(energy_cost)}/MWh (energy_cost) is assumed, in scarcity too. The adder is a share of VOLL "
        "less lambda, the energy price before any adder, and in scarcity the real lambda can run into the "
        "thousands. Give each interval's lambda before you quote them."
    )


def cell_warnings(history: History, energy_cost: float, options: ReplayKeys) -> Iterator[str]:
    """A warning for each column with empty cells, which says what stands in for them."""
    stand_ins = {
        "lambda": ("lambda", f"the energy cost, {dollars(energy_cost)}/MWh, is used"),
        "offline": ("offline reserve", "it is taken as 0"),
        "load": ("load", "the energy-weighted results and the cost to load leave them out"),
        "reliability_adder": ("reliability deployment adder", "it is taken as 0"),
        "out_of_market": ("out-of-market MW", "the curves are not shifted there"),
        **{key: (key, f"{megawatts(getattr(options, f'{key}_mw'))} is used") for key in PARTICIPANT},
    }
    for key, (what, instead) in stand_ins.items():
        if missing := _empty_cells(history, key):
            yield f"There is no {what} in {format_count(missing, 'interval')}, so {instead}."
    if "out_of_market" in history.values and (below := int((history.values["out_of_market"] < 0).sum())):
        yield (
            f"The MW committed out of market are below zero in {format_count(below, 'interval')}, where the "
            "shift lowers the adders. Give a commitment as a positive number."
        )


def battery_note(history: History, options: ReplayKeys) -> Note:
    """What the battery's margin rests on."""
    flat = "" if "lambda" in history.values else " With no lambda, only the adder moves its price."
    return Note(
        f"The battery stores {format_number(options.battery_hours or 0)} h at "
        f"{format_number(100 * options.battery_efficiency)}% efficiency, starts empty, and has perfect "
        f"foresight, energy only.{flat}",
        "assumption",
        "battery",
    )


def raised_requirement(name: str, intervals: int) -> Note:
    """The warning for a market that asks for more MW than a feed's requirement, and pays in `intervals`."""
    here = (
        f"So it pays in {format_count(intervals, 'interval')} where"
        if intervals
        else "It would pay even where"
    )
    return Note(
        f'"{name}" asks for more reserve than the file\'s requirement. {here} a product was not short. In '
        "calm times a co-optimized market buys just its requirement, and would have bought more, so that "
        "overstates the adder.",
        "warning",
        "raised_requirement",
    )


def product_warnings(name: str, rules: ByProduct, history: History) -> Iterator[str]:
    """A warning for each requirement of a market that some intervals have no product for."""
    for part in rules.walk():
        if missing := int(np.isnan(held_mw(history, part.product)).sum()):
            yield (
                f'The feed has no MW for "{part.name}" in {format_count(missing, "interval")}, so "{name}" '
                "leaves that requirement out there."
            )


def cap_note(name: str, rules: ByProduct, history: History) -> str:
    """That a design's cap hides part of its penalties, as after raising only those. It may be empty."""
    if rules.cap is None or not (count := rules.held_to_cap(history)):
        return ""
    return (
        f'"{name}" is held to its cap of {dollars(rules.cap)}/MWh in {format_count(count, "interval")}, '
        "where its penalties add up to more."
    )


def no_origin_note(names: Sequence[str]) -> str:
    """Why these designs are not priced by product on a feed. Empty if there are none."""
    if not names:
        return ""
    return (
        f"No origin is recorded for {join_words([f'“{name}”' for name in names])}. To price a design by "
        "product, start it as a copy or an edit of one of this operator's rule sets."
    )


def product_notes(markets: Mapping[str, ByProduct], system: Scenario) -> Iterator[str]:
    """How these markets, by name, were matched to a feed's products."""
    if markets and (system.common_steps or system.common_first_step):
        yield "Common steps and a common first step reshape one total curve, so they do not apply by product."
    left_out = list(dict.fromkeys(part.lower() for rules in markets.values() for part in rules.left_out))
    if left_out:
        yield f"The feed has no MW of {join_words(left_out)}, so we assume no shortage of that."
    for name, rules in markets.items():
        for part in rules.walk():
            if part.met_at_mw is None:
                reserve = "all" if part.product == ALL_RESERVE else f"the {part.product.replace('_', '-')}"
                yield (
                    f'"{part.name}" is new in "{name}", so no requirement of the file stands in for it. We '
                    f"read it on its own MW, at {reserve} reserve."
                )


def unused_columns(account: ReadingReport) -> list[str]:
    """The files' headers that were taken for nothing, and that chose no rows."""
    taken = {header for headers in account.taken.values() for header in headers}
    taken.update(RowFilter(next(iter(account.row_choices), "")).headers)
    return [header for header in account.headers if header and header not in taken]


def may_lack_offline(history: History) -> bool:
    """Whether a history has no offline reserve, though its headers suggest that there was some."""
    account = history.account
    headers = " ".join([*account.taken.get("online", ()), *unused_columns(account)]).lower()
    return "offline" not in history.values and bool(_ONLINE_OR_OFFLINE.search(headers))


def column_notes(history: History, energy_cost: float, options: ReplayKeys) -> Iterator[str]:
    """What follows from the columns that the history has, lacks or leaves unused."""
    has = history.values
    if "lambda" not in has and not history.account.operator:
        yield (
            "There is no lambda (the energy price before any adder), so the energy cost (energy_cost), "
            f"{dollars(energy_cost)}/MWh, stands in for it."
        )
    if "offline" not in has and not may_lack_offline(history):
        yield "There is no offline reserve, so all reserve counts as online."
    if "load" not in has:
        yield "There is no load, so the results are time-weighted only."
    if "reliability_adder" in has:
        yield RELIABILITY_APART
    if "out_of_market" in has:
        yield SHIFTED
    if has_participant(history, options):
        yield "A market that is read at one total settles online and offline reserve at that one premium."
    if unused := unused_columns(history.account):
        more = f", and {len(unused) - _UNUSED_NAMED:,} more" if len(unused) > _UNUSED_NAMED else ""
        yield printable(f"Columns not used: {', '.join(name[:40] for name in unused[:_UNUSED_NAMED])}{more}.")


def above_offer_cap(markets: Iterable[Market], history: History) -> list[str]:
    """A warning if the history's prices pass an offer cap, to which a back cast cannot hold them."""
    slopes = (part.slope for market in markets for _, part in market.walk() if part.slope)
    cap = min((slope.offer_cap for slope in slopes if slope.offer_cap is not None), default=None)
    if cap is None or not (count := int((history.filled("lambda", 0) > cap).sum())):
        return []
    return [
        f"Lambda is above the offer cap of {dollars(cap)}/MWh in {format_count(count, 'interval')}. "
        "It is left as it was, so there lambda plus the adder can pass VOLL."
    ]
