"""What a back cast assumes and what its files lack, as sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from ordc.backcast.history import PARTICIPANT, History, ReadingReport
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.totals import has_participant
from ordc.io.choosing import RowFilter
from ordc.text import dollars, format_count, join_words, megawatts, printable

HELD_FIXED = (
    "Reserves and behaviour are held fixed: under other prices, people would have acted otherwise. "
    "Each market's curve is read at these online plus offline reserves, with the scenario's requirements "
    "and energy cost, not those that it had then. It is not what that market paid or would have paid."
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


def unused_columns(account: ReadingReport) -> list[str]:
    """The files' headers that were taken for nothing, and that chose no rows."""
    taken = {header for headers in account.taken.values() for header in headers}
    taken.update(RowFilter(next(iter(account.row_choices), "")).headers)
    return [header for header in account.headers if header and header not in taken]


def column_notes(history: History, energy_cost: float, options: ReplayKeys) -> Iterator[str]:
    """What follows from the columns that the history has, lacks or leaves unused."""
    has = history.values
    if "lambda" not in has and not history.account.operator:
        yield (
            "There is no lambda (the energy price before any adder), so the energy cost (energy_cost), "
            f"{dollars(energy_cost)}/MWh, stands in for it."
        )
    if "offline" not in has:
        yield "There is no offline reserve, so all reserve counts as online."
    if "load" not in has:
        yield "There is no load, so the results are time-weighted only."
    if "reliability_adder" in has:
        yield RELIABILITY_APART
    if "out_of_market" in has:
        yield SHIFTED
    if has_participant(history, options):
        yield "A market with one curve settles online and offline reserve at that one premium."
    if unused := unused_columns(history.account):
        more = f", and {len(unused) - _UNUSED_NAMED:,} more" if len(unused) > _UNUSED_NAMED else ""
        yield printable(f"Columns not used: {', '.join(name[:40] for name in unused[:_UNUSED_NAMED])}{more}.")
