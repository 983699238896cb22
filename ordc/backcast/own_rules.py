"""An operator's rules of the day on its own feed, and how well they explain the published prices."""

from dataclasses import dataclass

import numpy as np

from ordc.backcast.ercot import Adders
from ordc.backcast.history import History
from ordc.backcast.products import ROUNDING_MW, ByProduct, by_product, second_step_mw
from ordc.comparison import TAIL_PRICE
from ordc.curves.curve import Curve, rows_of
from ordc.io import clock
from ordc.io.dates import Flags, Seconds, format_time
from ordc.markets import RULE_SETS
from ordc.markets.rule_set import Feed
from ordc.notes import Note
from ordc.scenario import Scenario
from ordc.text import dollars, format_count, join_words, megawatts

_HOURLY = 1.0


@dataclass(frozen=True)
class Agreement:
    """The intervals in which the posted MW and the published spinning price relate in one way."""

    case: str
    description: str
    intervals: int
    hours: float
    mean_adder: float | None
    """$/MWh, with every interval counting alike. None without intervals, as are the next two."""
    mean_published: float | None
    first: str | None


def _starts(*days: str) -> Seconds:
    return np.array(days, "M8[s]").astype(np.int64)


class OwnRules:
    """The rule set of each date. Of the scenario `system`, only the feed's own `keys` move them."""

    def __init__(self, feed: Feed, system: Scenario) -> None:
        self.feed = feed
        self.system = Scenario(**{key: getattr(system, key) for key in feed.keys})
        markets = (RULE_SETS[name](self.system) for _, name in feed.eras)
        self.eras = [rules for market in markets if (rules := by_product(market, market, self.system))]
        curves = {part.product: part.curve for part in self.eras[-1].walk()}
        self.lowest_penalty = min(price for curve in curves.values() for price in curve.price if price > 0)
        self.second_steps_mw = {name: second_step_mw(curve) for name, curve in curves.items()}

    def _era_of(self, history: History) -> Seconds:
        starts = _starts(*(day for day, _ in self.feed.eras))
        return np.searchsorted(starts[1:], clock.to_local(history.utc, clock.EASTERN), side="right")

    def adders(self, history: History) -> Adders:
        """The spinning price and, as the offline adder, that of ten-minute reserve which is not spinning."""
        era, by_era = self._era_of(history), [rules(history) for rules in self.eras]
        online, offline, top = (np.choose(era, [adders[field] for adders in by_era]) for field in range(3))
        return Adders(online, offline, top)

    def in_words(self, history: History) -> str:
        """The penalties and the cap of each rule set that the history's dates call for."""
        used, sentences = np.unique(self._era_of(history)).tolist(), []
        for era in used:
            since = "" if era == used[0] else f" from {self.feed.eras[era][0]}"
            sentences.append(
                f"The rules of the day{since} pay, per MWh, {_penalties_in_words(self.eras[era])}."
            )
        return " ".join(sentences)

    def _published_and_computed(self, history: History) -> tuple[np.ndarray, np.ndarray]:
        return history.filled("published_online", np.nan), self.adders(history).online

    def agreement(self, history: History) -> list[Agreement]:
        """Every interval that has a published price, sorted by whether its MW explain that price."""
        if "published_online" not in history.values:
            return []
        published, computed = self._published_and_computed(history)
        least, short, apart = self.lowest_penalty, computed > 0, np.abs(published - computed)

        def case(name: str, description: str, rows: Flags) -> Agreement:
            if not rows.any():
                return Agreement(name, description, 0, 0.0, None, None, None)
            means = float(computed[rows].mean()), float(published[rows].mean())
            first, hours = format_time(history.local[rows.argmax()]), float(history.hours[rows].sum())
            return Agreement(name, description, int(rows.sum()), hours, *means, first)

        calm = ~short & (published < least)
        return [
            case(
                "short_as_published",
                "Short, and within $1 of the published price",
                short & (apart < TAIL_PRICE),
            ),
            case("short_other_price", "Short, with another published price", short & (apart >= TAIL_PRICE)),
            case(
                "priced_without_shortage",
                f"Not short, yet priced at {dollars(least)} (the lowest penalty) or more",
                ~short & (published >= least),
            ),
            case(
                "calm_price", "Not short, with a lower price that no curve predicts", calm & (published != 0)
            ),
            case("calm_zero", "Not short, and priced at zero", calm & (published == 0)),
        ]

    def misread(self, history: History) -> Note | None:
        """A warning if most of the intervals that we call short were priced below the lowest penalty."""
        published, computed = self._published_and_computed(history)
        of_short = published[(computed > 0) & ~np.isnan(published)]
        below = int((of_short < self.lowest_penalty).sum())
        if 2 * below <= len(of_short):
            return None
        return Note(
            f"The file is probably misread: in {below:,} of {format_count(len(of_short), 'interval')} that "
            "we call short, the published price is below the lowest penalty, "
            f"{dollars(self.lowest_penalty)}. Check that it has all of the system's reserve.",
            "warning",
            "misread",
        )

    def caveats(self, history: History, operator_name: str) -> tuple[list[str], list[str]]:
        """Warnings, and notes on what is assumed, for the dates and prices that the history has."""
        feed, when, warnings = self.feed, clock.to_local(history.utc, clock.EASTERN), []
        first_year, market = feed.eras[0][0][:4], feed.market.id
        known_from, known_until = _starts(feed.eras[0][0], f"{feed.last_known_year + 1}-01-01")
        if early := int((when < known_from).sum()):
            warnings.append(
                f"We do not have {operator_name}'s rules before {first_year}, so {market} takes those of "
                f"early {first_year} in {format_count(early, 'interval')}. The penalties of the day may have "
                "been others."
            )
        if late := int((when >= known_until).sum()):
            warnings.append(
                f"We know {operator_name}'s rules up to late {feed.last_known_year}, and assume that they "
                f"still hold in {format_count(late, 'later interval')}."
            )
        if (history.hours >= _HOURLY).any():
            warnings.append("Some rows last an hour or more. Their MW can hide a shortage of a few minutes.")
        warnings += [
            f"The published price is as high as a penalty in {format_count(case.intervals, 'interval')} "
            f"whose posted MW show no shortage (an apparent surplus), first at {case.first}. {market} is "
            "zero there."
            for case in self.agreement(history)
            if case.case == "priced_without_shortage" and case.intervals
        ]
        notes = [
            f"{market} is the spinning price: the sum of the penalties of the products that are short of "
            "that interval's own system-wide requirement. MW equal to the requirement are no shortage; the "
            "published price is then an offer or an opportunity cost, which no curve predicts. We take less "
            f"than {megawatts(ROUNDING_MW)} short for rounding.",
            Note(feed.assumptions(self.system), "assumption"),
        ]
        return warnings, notes


def _penalties_in_words(rules: ByProduct) -> str:
    names: dict[str, list[str]] = {}
    for part in rules.walk():
        names.setdefault(_steps_in_words(part.curve), []).append(part.name.lower())
    penalties = [
        f"{steps} for {'each of ' if alike[1:] else ''}{join_words(alike)}" for steps, alike in names.items()
    ]
    return "; ".join(penalties if rules.cap is None else [*penalties, f"at most {dollars(rules.cap)} in all"])


def _steps_in_words(curve: Curve) -> str:
    (edge_mw, highest), *lower = rows_of(curve)[1]
    if not lower:
        return dollars(highest)
    prices = " or ".join(dollars(price) for _, price in lower)
    return f"{dollars(highest)} ({prices} if up to {megawatts(curve.end_mw - edge_mw)} short)"
