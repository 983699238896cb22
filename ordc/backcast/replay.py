"""A history run through every market."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ordc import progress
from ordc.analysis.status_quo import set_against
from ordc.backcast import battery, commentary, effects, ercot, own_rules, periods, pricing, products, remarks
from ordc.backcast.ercot import ACTUAL, B_PLUS
from ordc.backcast.history import History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.pricing import Method, Priced
from ordc.backcast.totals import (
    MEASURES,
    Pricing,
    ReportedTotals,
    Residuals,
    Totals,
    chunks,
    lacks_lambda,
    reported_totals,
    residuals,
    totals,
)
from ordc.caching import cached_property
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.errors import InputError, quoted
from ordc.keys.group import kinds_of
from ordc.markets import OPERATORS, operator_of
from ordc.markets.rule_set import Operator
from ordc.scenario import Scenario
from ordc.text import format_count
from ordc.units import Floats

if TYPE_CHECKING:
    import pandas as pd

OWN_IDS = (ACTUAL.id, B_PLUS.id, *(each.feed.market.id for each in OPERATORS.values() if each.feed))
"""The markets that only a back cast has."""
ORIGINAL = "_original"
"""Ends the id under which an edited market's original is priced."""

_HEADERS = {
    "lambda": "lambda",
    "reliability_adder": "reliability_deployment_adder",
    "published_online": "published_online_adder",
    "published_offline": "published_offline_adder",
}
"""The headers of a history's prices in a table of intervals. Its other quantities are MW."""
_FEED_HEADERS = {
    "published_online": "published_spinning_price",
    "published_uncapped": "published_uncapped_spinning_price",
}
ERCOT_KEYS = tuple(key for key in kinds_of(ReplayKeys) if key.startswith(("actual_", "b_plus", "old_offer")))


class GridRow(NamedTuple):
    """One case of the B+ grid: a VOLL in $/MWh, a minimum contingency level in MW, and their totals."""

    voll: float
    minimum_mw: float | None
    """None for only raising the offer cap to `voll`."""
    totals: Totals


class Period(NamedTuple):
    """One month or year of a back cast."""

    result: "Backcast"
    partial: bool
    """Whether the intervals cover only part of it."""


@dataclass(frozen=True, eq=False)
class Backcast:
    """Each market's rules, read at the reserves of a history. Make one with `backcast`.

    Results are computed when first asked for. Mappings by market id have the operator's own rules first:
    `ercot-actual`, or `isone-actual` or `pjm-actual` for that operator's feed.

    Parameters
    ----------
    history : History
        At least one interval. The attribute holds only the dates that `options` choose.
    scenario : Scenario
        The markets and designs to replay, and their assumptions.
    options : ReplayKeys
        The keys that were given to `backcast`, as attributes.
    status_quo : str, default ""
        The id of the market that `difference` sets the others against.

    Attributes
    ----------
    markets : dict of str to Market
    curves : dict of str to Curve
        The premium curves of the scenario's markets. ERCOT's own formulas have no single curve.
    totals : dict of str to Totals
        With h the hours of an interval, each has:

        - `mean_adder`, `mean_offline_adder`: weighted by h, $/MWh.
        - `energy_weighted_adder`: weighted by load * h, $/MWh; None without load.
        - `highest_adder`: $/MWh.
        - `hours_priced`: hours with an adder of $1/MWh or more.
        - `hours_at_top`: hours at the curve's peak, or at VOLL less lambda under ERCOT's formulas.
        - `cost_to_load`: the sum of adder * load * h, $; None without load.
        - `peaker_net_margin`: what the adder adds to the sum of max(0, price - peaker_cost) * h, $/MW.
        - `whole_peaker_net_margin`: that whole sum, at lambda plus the adder, $/MW; None without lambda.
        - `battery_net_margin`: what the adder adds to the best profit of a 1 MW battery that starts empty and
          buys and sells energy with perfect foresight, $/MW; None without `battery_hours`.
        - `assumes_lambda`: true if an adder of $1/MWh or more rests on an assumed lambda. The figures are
          then probably too high.
        - `settlement`: a participant's `online_imbalance`, `offline_imbalance`, `imbalance`, `energy` and
          `net`, in $, where negative is paid to it; None without a participant.
    reliability_adder : ReportedTotals or None
        The files' reliability deployment adder, which is in no market's totals: its `mean_adder`,
        `energy_weighted_adder`, `highest_adder`, `hours_priced` and `cost_to_load`.
    without_out_of_market : Backcast or None
        The same back cast with no curve shifted, if the history has MW committed out of market.
    errors : dict of str to Residuals
        The first market less the published adders, under "online" and "offline" where the history has them.
        Each has the count `intervals`, and `mean`, `mean_absolute`, `largest` and `mean_published` in $/MWh.
    b_plus_grid : list of (voll, minimum_mw, totals)
        Interim Solution B+ at three VOLLs and two minimum levels. A `minimum_mw` of None is the case of
        only raising the offer cap to `voll`.
    warnings, notes : tuple of str
        What was left out or guessed, and what is assumed.

    Raises
    ------
    InputError
        If a parameter is of the wrong type, or the history has no interval on the chosen dates.

    Examples
    --------
    >>> from ordc.backcast import simulated_week
    >>> result = backcast(simulated_week(), Scenario(markets="pjm"))
    >>> list(result.totals)
    ['ercot-actual', 'pjm']
    >>> result.adders("pjm").shape
    (2016,)
    """

    history: History
    scenario: Scenario
    options: ReplayKeys
    status_quo: str = ""
    whole_history: History = field(init=False)
    """The history before any dates were chosen."""
    _totals_by_market: dict[str, Totals] = field(default_factory=dict, init=False)
    _periods_by_length: dict[str, dict[str, Period]] = field(default_factory=dict, init=False)
    _battery_by_month: dict[str, dict[str, float]] = field(default_factory=dict, init=False)
    _period_of: "tuple[Backcast, str, str] | None" = field(default=None, init=False)
    """For a month or a year: the back cast that it is part of, its length and its name."""
    _unused_keys: tuple[str, ...] = field(default=(), init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.history, History):
            raise InputError("A back cast takes a history; read the files with read_history first.")
        if not self.history.hours.any():
            raise InputError("A back cast needs a history of at least one interval.")
        if not isinstance(self.scenario, Scenario):
            raise InputError(f"scenario must be a Scenario, not {quoted(self.scenario)}.")
        if not isinstance(self.options, ReplayKeys):
            raise InputError("options must be those of another back cast; give keys to backcast() instead.")
        vars(self).update(
            whole_history=self.history, history=periods.select_dates(self.history, self.options)
        )
        if self.status_quo != "" and self.status_quo not in OWN_IDS:
            vars(self).update(status_quo=self.scenario.market_id(self.status_quo, "status_quo"))
        if self.operator:
            changes = self.options.changes()
            kept = ReplayKeys(**{key: value for key, value in changes.items() if key not in ERCOT_KEYS})
            vars(self).update(options=kept, _unused_keys=tuple(key for key in changes if key in ERCOT_KEYS))

    @property
    def operator(self) -> Operator | None:
        """The operator whose feed the history is. None if ERCOT's formulas apply."""
        return OPERATORS.get(self.history.account.operator)

    @cached_property
    def _own_rules(self) -> own_rules.OwnRules | None:
        feed = self.operator.feed if self.operator else None
        return own_rules.OwnRules(feed, self.scenario) if feed else None

    @property
    def actual(self) -> Market:
        """The operator's own rules of the day, which are compared with the published prices."""
        return self._own_rules.feed.market if self._own_rules else ACTUAL

    @cached_property
    def rules_of_the_day(self) -> list[ercot.RulesOfDay]:
        """Each set of parameters that `ercot-actual` was priced with. Empty on another operator's feed."""
        return [] if self.operator else ercot.rules_used(chunks(self.history), self.options)

    @cached_property
    def rules_in_words(self) -> str:
        """The figures behind `actual` on these dates, as a sentence."""
        if self._own_rules:
            return self._own_rules.in_words(self.history)
        return ercot.rules_in_words(self.rules_of_the_day)

    @cached_property
    def agreement(self) -> list[own_rules.Agreement]:
        """For an operator's feed, the intervals by whether their MW explain the published price."""
        return self._own_rules.agreement(self.history) if self._own_rules else []

    @cached_property
    def markets(self) -> dict[str, Market]:
        """The markets that are replayed, by id. The status quo is among them, compared or not."""
        with_b_plus = not self.operator and (self.options.b_plus or self.status_quo == B_PLUS.id)
        own, ids = [ACTUAL, B_PLUS] if with_b_plus else [self.actual], self.scenario.market_ids
        if self.status_quo not in ("", *OWN_IDS, *ids):
            ids = (self.status_quo, *ids)
        taken = {*(market.id for market in own), *(name + ORIGINAL for name in self.scenario.edited_ids)}
        if clash := taken.intersection(ids):
            raise InputError(
                f"A design cannot have the id {min(clash)} in a back cast; rename it.", ("design",)
            )
        return {market.id: market for market in (*own, *map(self.scenario.market, ids))}

    @cached_property
    def against(self) -> dict[str, str]:
        """By the id of each market that is set against another: that other's key in `rows`."""
        if self.status_quo in OWN_IDS and self.status_quo in self.markets:
            return {name: self.status_quo for name in self.markets if name != self.status_quo}
        status_quo = self.status_quo if self.status_quo in self.markets else ""
        others = {name: set_against(self.scenario, name, status_quo) for name in self.markets}
        return {
            name: name + ORIGINAL if other.id == name else other.id for name, other in others.items() if other
        }

    @cached_property
    def rows(self) -> dict[str, Market]:
        """All that is priced: `markets`, with the original before each edit that is set against it."""
        rows = {}
        for name, market in self.markets.items():
            if self.against.get(name) == name + ORIGINAL:
                rows[name + ORIGINAL] = self.scenario.original(market) or market
            rows[name] = market
        return rows

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """The premium curve of each of `rows`, except the rules of the day and B+, which have none."""
        own = (self.actual, B_PLUS)
        return {
            name: market.premium(self.scenario) for name, market in self.rows.items() if market not in own
        }

    def method(self, market: str) -> Method:
        """Which reserve a market is read at. Figures of two methods do not compare like with like.

        Returns
        -------
        {"by_product", "online_and_offline", "one_total"}
            Each product against the file's requirement, on its own operator's feed; online and offline
            reserve apart, as in ERCOT's formula; or all reserve as one.
        """
        self._check_market(market)
        has_parts = self.operator or "offline" in self.history.values
        return self._priced[market].method if has_parts else "one_total"

    def difference(self, market: str) -> dict[str, float | None] | None:
        """A market's totals less those of the status quo or, for an edited market, of its original.

        None if it is set against neither. `against` says which it is. A total that does not apply is None.

        Examples
        --------
        >>> from ordc.backcast import simulated_week
        >>> result = backcast(simulated_week(), Scenario(markets="pjm,isone"), status_quo="pjm")
        >>> result.difference("isone")["highest_adder"] > 0, result.difference("pjm")
        (True, None)
        """
        mine = vars(self.totals_of(market))
        if market not in self.against:
            return None
        theirs = vars(self.totals_of(self.against[market]))
        return {key: None if mine[key] is None else mine[key] - theirs[key] for key in MEASURES}

    @cached_property
    def idle_keys(self) -> tuple[str, ...]:
        """The changed keys that move no market's totals on this history."""
        return self._period_of[0].idle_keys if self._period_of else effects.idle_keys(self)

    @property
    def totals(self) -> dict[str, Totals]:
        """Each market's totals over the history, by id."""
        return {name: self.totals_of(name) for name in progress.tracked("Pricing", self.markets)}

    def totals_of(self, market: str) -> Totals:
        """The totals of the market with this id, without pricing the others."""
        self._check_market(market)
        if market not in self._totals_by_market:
            self._totals_by_market[market] = self._totals(self._priced[market].adders, market)
        return self._totals_by_market[market]

    def adders(self, market: str, offline: bool = False, part: slice = slice(None)) -> Floats:
        """A market's adder in each interval.

        Parameters
        ----------
        market : str
            An id in `markets`.
        offline : bool, default False
            Give the adder for offline reserve. It is the same for a market that is read at one total.
        part : slice, default all
            The intervals to price.

        Returns
        -------
        array of float
            $/MWh.
        """
        self._check_market(market)
        priced = map(partial(_shifted, self._priced[market].adders), chunks(self.history[part]))
        return np.concatenate(
            [np.empty(0), *(adders.offline if offline else adders.online for adders in priced)]
        )

    def periods(self, by: str = "month") -> dict[str, Period]:
        """The back cast of each month or year that has data, on the clock of the history's time zone.

        Parameters
        ----------
        by : {"month", "year"}, default "month"

        Returns
        -------
        dict of str to (result, partial)
            Keyed "2022-12" or "2022". `result` is a `Backcast` of the intervals that start in the period,
            and `partial` is true if they leave five minutes or more of it uncovered.

        Examples
        --------
        >>> from ordc.backcast import simulated_week
        >>> august = backcast(simulated_week()).periods("month")["2022-08"]
        >>> len(august.result.history), august.partial
        (2016, True)
        """
        if not isinstance(by, str) or by not in self._periods_by_length:
            self._periods_by_length[by] = {
                name: Period(self._over(part, (self, by, name)), is_partial)
                for name, part, is_partial in periods.split(self.history, by)
            }
        return dict(self._periods_by_length[by])

    @cached_property
    def without_out_of_market(self) -> "Backcast | None":
        """The same back cast with no curve shifted. None if no column has MW committed out of market."""
        if "out_of_market" not in self.history.values:
            return None
        if self._period_of:
            whole, by, name = self._period_of
            return whole.without_out_of_market and whole.without_out_of_market.periods(by)[name].result
        history = self.history[:]
        del history.values["out_of_market"]
        return self._over(history)

    def cases(self) -> list[tuple["Backcast", bool]]:
        """This back cast and then `without_out_of_market`, if any, each with whether it is the latter."""
        return [(self, False), *([(self.without_out_of_market, True)] if self.without_out_of_market else [])]

    @cached_property
    def reliability_adder(self) -> ReportedTotals | None:
        """The totals of the files' reliability deployment adder, if they have one."""
        if "reliability_adder" not in self.history.values:
            return None
        return reported_totals(self.history, "reliability_adder")

    @cached_property
    def assuming_lambda(self) -> tuple[str, ...]:
        """The ids of the markets whose totals have `assumes_lambda`."""
        if not lacks_lambda(self.history).any():
            return ()
        return tuple(name for name in self.rows if self.totals_of(name).assumes_lambda)

    @cached_property
    def lacks_some_lambda(self) -> bool:
        """Whether the history has a column of lambda with empty cells."""
        return "lambda" in self.history.values and bool(lacks_lambda(self.history).any())

    @cached_property
    def errors(self) -> dict[str, Residuals]:
        """Residuals of `actual` against the published `online` and `offline` adders, if any."""
        if self.without_out_of_market:  # ERCOT published its adders without our shift
            return self.without_out_of_market.errors
        found = {
            kind: residuals(
                self.adders(self.actual.id, kind == "offline"), self.history.values[f"published_{kind}"]
            )
            for kind in ("online", "offline")
            if f"published_{kind}" in self.history.values
        }
        return {kind: error for kind, error in found.items() if error}

    @cached_property
    def b_plus_grid(self) -> list[GridRow]:
        """The cases of ERCOT (2013), Tables 1 to 5. Raising the offer cap needs the files' lambda."""
        if self.operator:
            raise InputError(
                f"Interim Solution B+ is ERCOT's, and is not replayed on {self.operator.name}'s feed."
            )
        cost, rows = self.scenario.energy_cost, []
        for voll in ercot.B_PLUS_VOLLS:
            for minimum_mw in ercot.B_PLUS_MINIMUMS_MW:
                case = self.scenario.replace(ercot_2013_voll=voll, ercot_2013_minimum_mw=minimum_mw)
                rows.append(GridRow(voll, minimum_mw, self._totals(pricing.b_plus(case).adders)))
            if "lambda" in self.history.values:
                old_cap = self.options.old_offer_cap
                adders = partial(ercot.raised_cap_adders, energy_cost=cost, old_cap=old_cap, new_cap=voll)
                rows.append(GridRow(voll, None, self._totals(adders)))
        return rows

    @cached_property
    def doubts(self) -> dict[str, tuple[str, ...]]:
        """The warnings that stand beside the figures, each with the keys of the `rows` that it concerns."""
        if self._period_of:
            return self._period_of[0].doubts
        doubts: dict[str, tuple[str, ...]] = {}
        if self._own_rules and (misread := self._own_rules.misread(self.history)):
            doubts[misread] = tuple(self.rows)
        for name, rules in self._by_product.items():
            if rules.asks_for_more():
                intervals = rules.pays_without_shortage(self.history)
                warning = remarks.raised_requirement(self.rows[name].name, intervals)
                doubts[warning] = (name,) if intervals else ()
        if remarks.may_lack_offline(self.history):
            priced = tuple(name for name in self.rows if self.totals_of(name).highest_adder >= TAIL_PRICE)
            doubts |= {remarks.NO_OFFLINE: priced} if priced else {}
        return doubts

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed, and could change a conclusion."""
        return commentary.warnings_of(self, self._by_product, self._caveats[0], self._unused_keys)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The assumptions behind the results, as sentences."""
        return commentary.notes_of(self, self._by_product, self._caveats[1])

    @cached_property
    def _caveats(self) -> tuple[list[str], list[str]]:
        if self.operator and self._own_rules:
            return self._own_rules.caveats(self.history, self.operator.name)
        return ercot.caveats(self.history, self.options)

    def columns(self, part: slice = slice(None)) -> dict[str, Floats]:
        """Every interval's duration, inputs and adders, by the header that a file gives them."""
        history = self.history[part]
        columns = {"hours": history.hours}
        headers = _FEED_HEADERS if self.operator else _HEADERS
        for key, column in history.values.items():
            columns[headers.get(key, f"{key}_mw")] = column
        for product, short in products.shortages(history).items():
            columns[f"{product}_shortage_mw"] = short
        for name in self.rows:
            columns[f"{name}_adder"] = self.adders(name, part=part)
            if self._priced[name].method != "one_total":
                columns[f"{name}_offline_adder"] = self.adders(name, True, part)
        if self.without_out_of_market:
            for name in self.rows:
                columns[f"{name}_unshifted_adder"] = self.without_out_of_market.adders(name, part=part)
                if self._priced[name].method != "one_total":
                    offline = self.without_out_of_market.adders(name, True, part)
                    columns[f"{name}_unshifted_offline_adder"] = offline
        return columns

    def to_frame(self) -> "pd.DataFrame":
        """A row for each interval, indexed by its start in the history's time zone.

        The frame's `attrs` hold the back cast's `warnings` and `notes`.
        """
        import pandas as pd

        starts = pd.to_datetime(self.history.utc, unit="s", utc=True).tz_convert(self.history.time_zone)
        frame = pd.DataFrame(self.columns(), index=starts.rename("time"))
        frame.attrs.update(warnings=self.warnings, notes=self.notes)
        return frame

    def _over(self, history: History, period_of: "tuple[Backcast, str, str] | None" = None) -> "Backcast":
        """The same markets and keys over a part of the chosen intervals. The curves are built only once."""
        part = replace(self, history=history)
        shared = (
            "markets",
            "against",
            "rows",
            "curves",
            "_own_rules",
            "_by_product",
            "_priced",
            "whole_history",
        )
        vars(part).update({name: getattr(self, name) for name in shared}, _period_of=period_of)
        return part

    def _totals(self, adders: Pricing, market: str = "") -> Totals:
        """The totals of `adders`, which are those of the row `market` if that is given."""
        shifted, cost = partial(_shifted, adders), self.scenario.energy_cost
        found = totals(self.history, shifted, cost, self.options)
        if self.options.battery_hours is None:
            return found
        if market:
            profit = sum(self._battery_profits(market).values())
        else:
            profit = sum(battery.profit_by_month(self.history, shifted, cost, self.options).values())
        return replace(found, battery_net_margin=profit - sum(self._battery_profits("").values()))

    def _battery_profits(self, market: str) -> dict[str, float]:
        """The battery's profit in each month, $/MW, with this market's adder, or with none for ""."""
        if self._period_of:
            whole, _, name = self._period_of
            return {
                month: profit
                for month, profit in whole._battery_profits(market).items()
                if month.startswith(name)
            }
        if market not in self._battery_by_month:
            adders = partial(_shifted, self._priced[market].adders) if market else None
            self._battery_by_month[market] = battery.profit_by_month(
                self.history, adders, self.scenario.energy_cost, self.options
            )
        return self._battery_by_month[market]

    def _check_market(self, name: str) -> None:
        if not isinstance(name, str) or name not in self.rows:
            raise InputError(
                f"The back cast has no market {name}. Its markets are {', '.join(self.markets)}."
            )

    @cached_property
    def _by_product(self) -> dict[str, products.ByProduct]:
        """On an operator's feed: the penalties of its rule sets, and of the designs that began as one."""
        found = {}
        for name, market in self.rows.items():
            if self._own_rules and operator_of(market) is self.operator:
                original, second_steps_mw = self.scenario.original(market), self._own_rules.second_steps_mw
                if original and (
                    rules := products.by_product(market, original, self.scenario, second_steps_mw)
                ):
                    found[name] = rules
        return found

    @cached_property
    def _priced(self) -> dict[str, Priced]:
        return {name: self._pricing(name, market) for name, market in self.rows.items()}

    def _pricing(self, name: str, market: Market) -> Priced:
        system, cost = self.scenario, self.scenario.energy_cost
        if self._own_rules:
            if market is self.actual:
                return Priced("by_product", self._own_rules.adders)
            if name in self._by_product:
                return Priced("by_product", self._by_product[name])
            return pricing.on_curves(market, system, self.curves[name])
        if market is ACTUAL:
            adders = partial(ercot.actual_adders, energy_cost=cost, options=self.options)
            return Priced("online_and_offline", adders)
        return (
            pricing.b_plus(system)
            if market is B_PLUS
            else pricing.by_interval(market, system, self.curves[name])
        )

    def __repr__(self) -> str:
        return (
            f"<Backcast of {format_count(len(self.history), 'interval')} through {', '.join(self.markets)}>"
        )


def _shifted(adders: Pricing, history: History) -> ercot.Adders:
    """Price with the curve moved right by the MW committed out of market: Hogan and Pope (2019).

    That is the same as reading the curve at the reserve less those MW, which count as online.
    """
    if "out_of_market" in history.values:
        history = history[:]
        history.values["online"] = np.round(history.online_mw - history.filled("out_of_market", 0), 6)
    return adders(history)


def backcast(
    history: History, scenario: Scenario | None = None, *, status_quo: str = "", **keys: object
) -> Backcast:
    """Replay a history of reserves through every market's rules.

    Reserves and behaviour are held fixed, so a result is not what that market would have paid. The market
    `ercot-actual` is ERCOT's own formula under the rules of each date, and a design's slope in that form is
    read in the same way. For ISO-NE's or PJM's feed, `isone-actual` or `pjm-actual` takes its place, and that
    operator's rule sets and their copies price each product's own shortage; ERCOT's keys are then ignored
    with a warning. Every other market pays its premium at online plus offline reserve.

    Parameters
    ----------
    history : History
        From `read_history` or `simulated_week`.
    scenario : Scenario, default `Scenario()`
        The markets and designs to replay. Its `energy_cost` stands in for a missing lambda.
    status_quo : str, default ""
        The id of the market that the result's `difference` sets every other against, such as "pjm-2026" or
        "pjm-actual". Without it, an edited market is set against its original.
    **keys
        The back cast's own keys. For the `actual_` keys, None means ERCOT's value on each date.

        from_date, to_date : str or date, default ""
            The first and the last day to replay, both included, in the history's time zone.
        skip_months : str or list of str, default ""
            Months to leave out, such as "2021-02,2022-12".
        actual_date : str, default ""
            Use the ERCOT rules of this one day, such as "2023-11-01", throughout.
        actual_voll : float or None, default None
            ERCOT's value of lost load (VOLL), $/MWh.
        actual_minimum_mw : float or None, default None
            ERCOT's minimum contingency level X, MW.
        actual_mean_mw, actual_sd_mw : float or None, default None
            The mean (ERCOT's shift included) and standard deviation of the hourly reserve error, MW.
        actual_shift : float, default 0
            A further shift of that mean, in standard deviations.
        actual_floors : bool, default True
            From 2023-11-01, keep the online adder at $20/MWh or more up to 6,500 MW, and $10 up to 7,000 MW.
        actual_errors : str, default ""
            CSV text with the columns from_date, shifted_mean_mw and sd_mw, used from its first date on.
        b_plus : bool, default False
            Also replay `ercot-b-plus`, ERCOT's 2013 proposal Interim Solution B+.
        old_offer_cap : float, default 3000
            The offer cap in the data, $/MWh. In the B+ grid, a lambda at or above it rises to the new cap.
        peaker_cost : float, default 50
            A peaking unit's operating cost, $/MWh.
        battery_hours : float or None, default None
            The MWh that a 1 MW battery stores. With it, the totals have `battery_net_margin`.
        battery_efficiency : float, default 0.85
            The share of the energy bought that the battery stores.
        participant_online_obligation_mw, participant_offline_obligation_mw : float, default 0
            The reserve that a participant sold ahead, MW.
        participant_online_mw, participant_offline_mw, participant_output_mw : float, default 0
            Its reserve and its output in real time, MW. The history's columns override these five keys.

    Returns
    -------
    Backcast

    Raises
    ------
    InputError
        If an argument is of the wrong type, a key is unknown or out of range, or the dates leave no interval.

    Notes
    -----
    ERCOT's adders in $/MWh, for online reserve R_on and offline reserve R_off in MW, are::

        v = max(0, VOLL - lambda)
        offline = v / 2 * P(R_on + R_off - X; mean, sd)
        online = offline + v / 2 * P(R_on - X; 0.5 * mean, 0.707 * sd)

    P(r; m, s) is the chance that a normal error with mean m and deviation s exceeds r, and 1 where r <= 0.

    References
    ----------
    ERCOT (2013), Back Cast of Interim Solution B+ to Improve Real-Time Scarcity Pricing, section 6.1.
    docs/backcast.md lists the parameters of each date, and marks those that we assume.

    Examples
    --------
    With X above all reserve, every interval pays VOLL less lambda:

    >>> from ordc.backcast import simulated_week
    >>> first = simulated_week()[:1]
    >>> result = backcast(first, actual_voll=9000, actual_minimum_mw=50_000)
    >>> round(result.totals["ercot-actual"].mean_adder + float(first.values["lambda"][0]))
    9000
    """
    if key := next((key for key in keys if key in kinds_of(Scenario)), None):
        raise InputError(f"{key} is a key of the scenario; give it as Scenario({key}=...).", (key,))
    return Backcast(history, Scenario() if scenario is None else scenario, ReplayKeys(**keys), status_quo)
