"""A history run through every market."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ordc.backcast import ercot
from ordc.backcast.history import PARTICIPANT, History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.totals import Errors, Pricing, Totals, errors, has_participant, parts, totals
from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Source
from ordc.errors import InputError
from ordc.keys.group import kinds_of
from ordc.scenario import Scenario
from ordc.text import format_count, format_number
from ordc.units import Floats

if TYPE_CHECKING:
    import pandas as pd

ACTUAL = Market(
    "ercot-actual",
    "ERCOT, rules of the day",
    operator="ercot",
    source=Source(
        "ERCOT (2013), section 6.1; ERCOT (2024), Biennial Report on the ORDC",
        "2014-06-01 to 2025-12-04",
        "reported",
        "The formula, VOLL and X are published. The seasonal errors from December 2018 were read off ERCOT's "
        "figures by the open-source project jessicacohen554-cyber/market-simulator.",
    ),
)
B_PLUS = Market(
    "ercot-b-plus",
    "ERCOT B+",
    operator="ercot",
    source=Source("ERCOT (2013), section 6.1", "2013 proposal (Interim Solution B+)", "published"),
)

HELD_FIXED = (
    "Reserves and behaviour are held fixed: under other prices, people would have acted otherwise. "
    "Each market's curve is read at online plus offline reserve, with the scenario's requirements, not that "
    "market's own."
)


class GridRow(NamedTuple):
    voll: float
    minimum_mw: float | None
    """None for only raising the offer cap to `voll`."""
    totals: Totals


@dataclass(frozen=True, eq=False)
class Backcast:
    """The result of `backcast`. Every mapping is by market id, with `ercot-actual` first."""

    history: History
    scenario: Scenario
    options: ReplayKeys
    _known: dict[str, Totals] = field(default_factory=dict, init=False)

    @cached_property
    def markets(self) -> dict[str, Market]:
        own = [ACTUAL, B_PLUS] if self.options.b_plus else [ACTUAL]
        if clash := {market.id for market in own} & set(self.scenario.market_ids):
            raise InputError(
                f"A design cannot have the id {min(clash)} in a back cast; rename it.", ("design",)
            )
        return {market.id: market for market in (*own, *map(self.scenario.market, self.scenario.market_ids))}

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """The premium of each market that has one curve for every interval."""
        return {name: self.markets[name].premium(self.scenario) for name in self.scenario.market_ids}

    @property
    def totals(self) -> dict[str, Totals]:
        return {name: self.totals_of(name) for name in self.markets}

    def totals_of(self, market: str) -> Totals:
        if market not in self._known:
            self._known[market] = self._totals(self._pricing(market))
        return self._known[market]

    def adders(self, market: str, offline: bool = False, part: slice = slice(None)) -> Floats:
        """$/MWh in each interval. Only `ercot-actual` and `ercot-b-plus` have another price offline."""
        pricing = self._pricing(market)
        priced = map(pricing, parts(self.history[part]))
        return np.concatenate(
            [np.empty(0), *(adders.offline if offline else adders.online for adders in priced)]
        )

    @cached_property
    def errors(self) -> dict[str, Errors]:
        """Of `ercot-actual` against the published `online` and `offline` adders, where there are any."""
        found = {
            kind: errors(self.adders(ACTUAL.id, kind == "offline"), self.history.values[f"published_{kind}"])
            for kind in ("online", "offline")
            if f"published_{kind}" in self.history.values
        }
        return {kind: error for kind, error in found.items() if error}

    @cached_property
    def b_plus_grid(self) -> list[GridRow]:
        """The cases of ERCOT (2013), Tables 1 to 5. Raising the offer cap needs the files' lambda."""
        cost, rows = self.scenario.energy_cost, []
        for voll in ercot.B_PLUS_VOLLS:
            for minimum_mw in ercot.B_PLUS_MINIMUMS_MW:
                pricing = partial(ercot.b_plus, energy_cost=cost, voll=voll, minimum_mw=minimum_mw)
                rows.append(GridRow(voll, minimum_mw, self._totals(pricing)))
            if "lambda" in self.history.values:
                old_cap = self.options.old_offer_cap
                pricing = partial(ercot.raised_cap, energy_cost=cost, old_cap=old_cap, new_cap=voll)
                rows.append(GridRow(voll, None, self._totals(pricing)))
        return rows

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed, and could change a conclusion."""
        said = [*self.history.account.warnings, *self._caveats[0]]
        cost = f"the energy cost, ${format_number(self.scenario.energy_cost)}/MWh, is used"
        for key, what, instead in (
            ("lambda", "lambda", cost),
            ("offline", "offline reserve", "it is taken as 0"),
            ("load", "load", "the energy-weighted results and the cost to load leave them out"),
        ):
            if missing := int(np.isnan(self.history.values.get(key, ())).sum()):
                said.append(f"There is no {what} in {format_count(missing, 'interval')}, so {instead}.")
        for key in PARTICIPANT:
            if missing := int(np.isnan(self.history.values.get(key, ())).sum()):
                instead = format_number(getattr(self.options, f"{key}_mw"))
                said.append(
                    f"There is no {key} in {format_count(missing, 'interval')}, so {instead} MW is used."
                )
        return tuple(said)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What is assumed."""
        cost = f"${format_number(self.scenario.energy_cost)}/MWh"
        absent = {
            "lambda": "There is no lambda (the energy price before any adder), so the energy cost "
            f"(energy_cost), {cost}, stands in for it.",
            "offline": "There is no offline reserve, so all reserve counts as online.",
            "load": "There is no load, so the results are time-weighted only.",
        }
        said = [HELD_FIXED, *(note for key, note in absent.items() if key not in self.history.values)]
        if has_participant(self.history, self.options):
            said.append("A market with one curve settles online and offline reserve at that one premium.")
        return (*said, *self._caveats[1])

    @cached_property
    def _caveats(self) -> tuple[list[str], list[str]]:
        return ercot.caveats(self.history, self.options)

    def columns(self, part: slice = slice(None)) -> dict[str, Floats]:
        """Every interval's duration, inputs and adders, by the header that a file gives them."""
        history = self.history[part]
        columns = {"hours": history.hours}
        for key, column in history.values.items():
            suffix = "" if key == "lambda" else "_adder" if key.startswith("published") else "_mw"
            columns[key + suffix] = column
        for name in self.markets:
            columns[f"{name}_adder"] = self.adders(name, part=part)
            if name not in self.curves:
                columns[f"{name}_offline_adder"] = self.adders(name, True, part)
        return columns

    def to_frame(self) -> "pd.DataFrame":
        """A row for each interval, indexed by its start in US Central time."""
        import pandas as pd

        starts = pd.to_datetime(self.history.utc, unit="s", utc=True).tz_convert("America/Chicago")
        return pd.DataFrame(self.columns(), index=starts.rename("time"))

    def _totals(self, pricing: Pricing) -> Totals:
        return totals(self.history, pricing, self.scenario.energy_cost, self.options)

    def _pricing(self, name: str) -> Pricing:
        system = self.scenario
        if name not in self.markets:
            raise InputError(
                f"The back cast has no market {name}. Its markets are {', '.join(self.markets)}."
            )
        if name in self.curves:
            return partial(_premiums, self.curves[name])
        if name == ACTUAL.id:
            return partial(ercot.actual, energy_cost=system.energy_cost, options=self.options)
        voll, minimum_mw = system.ercot_2013_voll, system.ercot_2013_minimum_mw
        return partial(ercot.b_plus, energy_cost=system.energy_cost, voll=voll, minimum_mw=minimum_mw)

    def __repr__(self) -> str:
        return f"<Backcast of {len(self.history):,} intervals through {', '.join(self.markets)}>"


def _premiums(curve: Curve, history: History) -> ercot.Adders:
    premium = curve(history.total_mw)
    return ercot.Adders(premium, premium, curve.peak)


def backcast(history: History, scenario: Scenario | None = None, **keys: object) -> Backcast:
    """What each market would have paid. `keys` are the back cast's own, as in `actual_voll=9000`."""
    if not isinstance(history, History):
        raise InputError("A back cast takes a history; read the files with read_history first.")
    if key := next((key for key in keys if key in kinds_of(Scenario)), None):
        raise InputError(f"{key} is a key of the scenario; give it as Scenario({key}=...).", (key,))
    return Backcast(history, Scenario() if scenario is None else scenario, ReplayKeys(**keys))
