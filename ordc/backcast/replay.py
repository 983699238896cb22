"""A history run through every market."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ordc.backcast import ercot
from ordc.backcast.history import PARTICIPANT, History
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.totals import Pricing, Residuals, Totals, chunks, has_participant, residuals, totals
from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Source
from ordc.errors import InputError, quoted
from ordc.keys.group import kinds_of
from ordc.scenario import Scenario
from ordc.text import dollars, format_count, megawatts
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
        works=("ERCOT (2013)", "ERCOT (2024), Biennial Report on the ORDC"),
    ),
)
B_PLUS = Market(
    "ercot-b-plus",
    "ERCOT B+",
    operator="ercot",
    source=Source(
        "ERCOT (2013), section 6.1",
        "2013 proposal (Interim Solution B+)",
        "published",
        works=("ERCOT (2013)",),
    ),
)

_HEADER_SUFFIXES = {
    "lambda": "",
    "reliability_adder": "",
    "published_online": "_adder",
    "published_offline": "_adder",
}

HELD_FIXED = (
    "Reserves and behaviour are held fixed: under other prices, people would have acted otherwise. "
    "Each market's curve is read at online plus offline reserve, with the scenario's requirements, not that "
    "market's own."
)


class GridRow(NamedTuple):
    """One case of the B+ grid: a VOLL in $/MWh, a minimum contingency level in MW, and their totals."""

    voll: float
    minimum_mw: float | None
    """None for only raising the offer cap to `voll`."""
    totals: Totals


@dataclass(frozen=True, eq=False)
class Backcast:
    """What each market would have paid over a history. Make one with `backcast`.

    Results are computed when first asked for. Mappings by market id have `ercot-actual` first.

    Parameters
    ----------
    history : History
        At least one interval.
    scenario : Scenario
        The markets and designs to replay, and their assumptions.
    options : ReplayKeys
        The keys that were given to `backcast`, as attributes.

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
        - `settlement`: a participant's `online_imbalance`, `offline_imbalance`, `imbalance`, `energy` and
          `net`, in $, where negative is paid to it; None without a participant.
    errors : dict of str to Residuals
        `ercot-actual` less the published adders, under "online" and "offline" where the history has them.
        Each has the count `intervals`, and `mean`, `mean_absolute`, `largest` and `mean_published` in $/MWh.
    b_plus_grid : list of (voll, minimum_mw, totals)
        Interim Solution B+ at three VOLLs and two minimum levels. A `minimum_mw` of None is the case of
        only raising the offer cap to `voll`.
    warnings, notes : tuple of str
        What was left out or guessed, and what is assumed.

    Raises
    ------
    InputError
        If a parameter is of the wrong type, or the history is empty.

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
    _totals_by_market: dict[str, Totals] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.history, History):
            raise InputError("A back cast takes a history; read the files with read_history first.")
        if not self.history.hours.any():
            raise InputError("A back cast needs a history of at least one interval.")
        if not isinstance(self.scenario, Scenario):
            raise InputError(f"scenario must be a Scenario, not {quoted(self.scenario)}.")
        if not isinstance(self.options, ReplayKeys):
            raise InputError("options must be those of another back cast; give keys to backcast() instead.")

    @cached_property
    def markets(self) -> dict[str, Market]:
        """The markets that are replayed, by id."""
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
        """Each market's totals over the history, by id."""
        return {name: self.totals_of(name) for name in self.markets}

    def totals_of(self, market: str) -> Totals:
        """The totals of the market with this id, without pricing the others."""
        self._check_market(market)
        if market not in self._totals_by_market:
            self._totals_by_market[market] = self._totals(self._pricing(market))
        return self._totals_by_market[market]

    def adders(self, market: str, offline: bool = False, part: slice = slice(None)) -> Floats:
        """A market's adder in each interval.

        Parameters
        ----------
        market : str
            An id in `markets`.
        offline : bool, default False
            Give the adder for offline reserve. It differs only for `ercot-actual` and `ercot-b-plus`.
        part : slice, default all
            The intervals to price.

        Returns
        -------
        array of float
            $/MWh.
        """
        self._check_market(market)
        pricing = self._pricing(market)
        priced = map(pricing, chunks(self.history[part]))
        return np.concatenate(
            [np.empty(0), *(adders.offline if offline else adders.online for adders in priced)]
        )

    @cached_property
    def errors(self) -> dict[str, Residuals]:
        """Residuals of `ercot-actual` against the published `online` and `offline` adders, if any."""
        found = {
            kind: residuals(
                self.adders(ACTUAL.id, kind == "offline"), self.history.values[f"published_{kind}"]
            )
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
                pricing = partial(ercot.b_plus_adders, energy_cost=cost, voll=voll, minimum_mw=minimum_mw)
                rows.append(GridRow(voll, minimum_mw, self._totals(pricing)))
            if "lambda" in self.history.values:
                old_cap = self.options.old_offer_cap
                pricing = partial(ercot.raised_cap_adders, energy_cost=cost, old_cap=old_cap, new_cap=voll)
                rows.append(GridRow(voll, None, self._totals(pricing)))
        return rows

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed, and could change a conclusion."""
        messages = [*self.history.account.warnings, *self._caveats[0]]
        cost = f"the energy cost, {dollars(self.scenario.energy_cost)}/MWh, is used"
        for key, what, instead in (
            ("lambda", "lambda", cost),
            ("offline", "offline reserve", "it is taken as 0"),
            ("load", "load", "the energy-weighted results and the cost to load leave them out"),
        ):
            if missing := int(np.isnan(self.history.values.get(key, ())).sum()):
                messages.append(f"There is no {what} in {format_count(missing, 'interval')}, so {instead}.")
        for key in PARTICIPANT:
            if missing := int(np.isnan(self.history.values.get(key, ())).sum()):
                instead = megawatts(getattr(self.options, f"{key}_mw"))
                messages.append(
                    f"There is no {key} in {format_count(missing, 'interval')}, so {instead} is used."
                )
        return tuple(messages)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The assumptions behind the results, as sentences."""
        cost = f"{dollars(self.scenario.energy_cost)}/MWh"
        absent = {
            "lambda": "There is no lambda (the energy price before any adder), so the energy cost "
            f"(energy_cost), {cost}, stands in for it.",
            "offline": "There is no offline reserve, so all reserve counts as online.",
            "load": "There is no load, so the results are time-weighted only.",
        }
        messages = [HELD_FIXED, *(note for key, note in absent.items() if key not in self.history.values)]
        if has_participant(self.history, self.options):
            messages.append("A market with one curve settles online and offline reserve at that one premium.")
        return (*messages, *self._caveats[1])

    @cached_property
    def _caveats(self) -> tuple[list[str], list[str]]:
        return ercot.caveats(self.history, self.options)

    def columns(self, part: slice = slice(None)) -> dict[str, Floats]:
        """Every interval's duration, inputs and adders, by the header that a file gives them."""
        history = self.history[part]
        columns = {"hours": history.hours}
        for key, column in history.values.items():
            suffix = _HEADER_SUFFIXES.get(key, "_mw")
            columns[key + suffix] = column
        for name in self.markets:
            columns[f"{name}_adder"] = self.adders(name, part=part)
            if name not in self.curves:
                columns[f"{name}_offline_adder"] = self.adders(name, True, part)
        return columns

    def to_frame(self) -> "pd.DataFrame":
        """A row for each interval, indexed by its start in the history's time zone."""
        import pandas as pd

        starts = pd.to_datetime(self.history.utc, unit="s", utc=True).tz_convert(self.history.time_zone)
        return pd.DataFrame(self.columns(), index=starts.rename("time"))

    def _totals(self, pricing: Pricing) -> Totals:
        return totals(self.history, pricing, self.scenario.energy_cost, self.options)

    def _check_market(self, name: str) -> None:
        if not isinstance(name, str) or name not in self.markets:
            raise InputError(
                f"The back cast has no market {name}. Its markets are {', '.join(self.markets)}."
            )

    def _pricing(self, name: str) -> Pricing:
        system = self.scenario
        if name in self.curves:
            return partial(_premiums, self.curves[name])
        if name == ACTUAL.id:
            return partial(ercot.actual_adders, energy_cost=system.energy_cost, options=self.options)
        voll, minimum_mw = system.ercot_2013_voll, system.ercot_2013_minimum_mw
        return partial(ercot.b_plus_adders, energy_cost=system.energy_cost, voll=voll, minimum_mw=minimum_mw)

    def __repr__(self) -> str:
        return (
            f"<Backcast of {format_count(len(self.history), 'interval')} through {', '.join(self.markets)}>"
        )


def _premiums(curve: Curve, history: History) -> ercot.Adders:
    premium = curve(history.total_mw)
    return ercot.Adders(premium, premium, curve.peak)


def backcast(history: History, scenario: Scenario | None = None, **keys: object) -> Backcast:
    """Replay a history of reserves through every market, to see what each would have paid.

    Reserves and behaviour are held fixed. The scenario's markets and designs pay their premium at online
    plus offline reserve. The market `ercot-actual` is ERCOT's own formula under the rules of each date.

    Parameters
    ----------
    history : History
        From `read_history` or `simulated_week`.
    scenario : Scenario, default `Scenario()`
        The markets and designs to replay. Its `energy_cost` stands in for a missing lambda.
    **keys
        The back cast's own keys. For the `actual_` keys, None means ERCOT's value on each date.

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
        If an argument is of the wrong type, or a key is unknown or out of range.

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
    return Backcast(history, Scenario() if scenario is None else scenario, ReplayKeys(**keys))
