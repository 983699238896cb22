"""Which question Compare's headline answers, and the reserve that the chart marks for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from ordc.comparison import Comparison, cached_compare, originals_of
from ordc.curves.curve import Curve
from ordc.scenario import Scenario
from ordc.text import megawatts
from ordc.views.compare import findings
from ordc.views.compare.gaps import Gap, largest_gap
from ordc.views.compare.shares import Shares
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

OWN_SIZE_PERCENT = 50
"""The share of each requirement at which markets of different sizes are compared. The choice is ours."""

_HALF_A_CENT = 0.005
_WHOLE_MW_FROM = 10  # the ends of a range this wide are given without decimals
_DEFAULT_MW = SharedKeys().at_mw


@dataclass(frozen=True)
class Headline:
    """The sentence over the chart, and where it reads the curves."""

    sentence: str
    where: str
    """The reserve in a few words, such as "3,100 MW" or "50% of the requirement"."""
    reserves_mw: Mapping[str, float]
    """That reserve in each market, by id."""
    percent: float | None = None
    """The share of each market's requirement, if the markets are compared at a share."""
    is_automatic: bool = True
    """Whether the reserve was chosen to fit the question, and is not the key `at_mw`."""


def headline_of(link: Link) -> Headline:
    """The headline at `at_mw` if the visitor has set that, or else the one that fits what is drawn."""
    view = link[SharedKeys]
    is_chosen = "at_mw" in view.changes() and "at_mw" not in view.suggested.split(",")
    return _headline(link.scenario, view.at_mw, is_chosen)


@lru_cache(maxsize=4)  # the chart and the table under it both ask
def _headline(system: Scenario, at_mw: float, is_chosen: bool) -> Headline:
    result = cached_compare(system)
    if not is_chosen:
        if originals := originals_of(result):
            return _of_edits(result, originals.curves)
        if len(result.curves) == 2:
            return _of_pair(result)
        if system.requirements == "own":
            return _at_share(result)
    reserves_mw = dict.fromkeys(result.curves, at_mw)
    return Headline(findings.headline(result, at_mw), megawatts(at_mw), reserves_mw, is_automatic=False)


def _of_edits(result: Comparison, originals: Mapping[str, Curve]) -> Headline:
    gaps = {name: largest_gap(result.curves[name], curve) for name, curve in originals.items()}
    name = max(gaps, key=lambda name: round(abs(gaps[name].size), 2))
    gap, subject = gaps[name], findings.subject(result, [name])
    if abs(gap.size) < _HALF_A_CENT:
        said = "No edit changes a price" if len(gaps) > 1 else f"{subject} pays the same as its original"
        return _at_gap(result, f"{said} at any reserve", None)
    start = f"Of {len(gaps)} edits, the largest gap" if len(gaps) > 1 else "The largest gap"
    difference = _difference(gap, result.curves[name], originals[name], "its original")
    return _at_gap(result, f"{start} is {_place(gap)}: {subject} pays {difference}", gap)


def _of_pair(result: Comparison) -> Headline:
    """Two curves' largest gap. Two operators at their own size are compared share by share."""
    operators = {market.operator for market in result.markets.values()} - {""}
    shares = Shares(result) if not result.has_index and len(operators) == 2 else None
    curves = result.curves
    if shares:
        end = shares.known_to(*curves)
        curves = {name: curve.cut(end) for name, curve in shares.curves.items()}
    first, second = curves
    gap = largest_gap(curves[first], curves[second])
    if abs(gap.size) < _HALF_A_CENT:
        everywhere = "every share of the requirement" if shares else "every reserve"
        both = findings.subject(result, [first, second])
        return _at_gap(result, f"At {everywhere}, {both} pay the same", None)
    if gap.size < 0:
        first, second, gap = second, first, replace(gap, size=-gap.size)
    difference = _difference(gap, curves[first], curves[second], findings.subject(result, [second], [first]))
    pays = f"{findings.subject(result, [first])} {findings.pay(result, [first])}"
    sentence = f"The largest gap is {_place(gap, as_share=bool(shares))}: {pays} {difference}"
    if shares:
        return Headline(sentence, f"{_percent(gap.at)} of the requirement", _at(shares, gap.at), gap.at)
    return _at_gap(result, sentence, gap)


def _at_share(result: Comparison) -> Headline:
    shares = Shares(result)
    known_to = shares.known_to(*result.curves)  # a short axis may cut a curve before the usual share
    percent = OWN_SIZE_PERCENT if known_to >= OWN_SIZE_PERCENT else math.floor(known_to)
    reserves_mw = _at(shares, percent)
    prices = {name: curve(reserves_mw[name]) for name, curve in result.curves.items()}
    whose = "each market's" if len(prices) > 1 else "its"
    sentence = findings.most_and_least(result, f"With reserve at {percent}% of {whose} requirement,", prices)
    return Headline(sentence, f"{percent}% of the requirement", reserves_mw, percent)


def _at(shares: Shares, percent: float) -> dict[str, float]:
    return {name: round(percent * total_mw / 100, 9) for name, total_mw in shares.totals_mw.items()}


def _at_gap(result: Comparison, sentence: str, gap: Gap | None) -> Headline:
    """A headline that marks a gap in MW or, with no gap, the default reserve."""
    at_mw = gap.at if gap else _DEFAULT_MW
    where = f"just above {megawatts(gap.start)}" if gap and gap.is_just_above else megawatts(at_mw)
    return Headline(sentence, where, dict.fromkeys(result.curves, at_mw), is_automatic=bool(gap))


def _percent(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0") + "%"


def _place(gap: Gap, as_share: bool = False) -> str:
    """Where a gap is, such as "from 1,500 to 1,690 MW of reserve"."""
    digits = 0 if gap.end - gap.start >= _WHOLE_MW_FROM else 3
    start, end = (_percent(at) if as_share else megawatts(round(at, digits)) for at in (gap.start, gap.end))
    of = "of each market's requirement" if as_share else "of reserve"
    if start != end:
        return f"from {start.removesuffix(' MW')} to {end} {of}"
    return f"{'just above' if gap.is_just_above else 'at'} {start} {of}"


def _difference(gap: Gap, first: Curve, second: Curve, other: str) -> str:
    """How much more or less the first curve pays than `other`, with both prices if they hold throughout."""
    words = f"{findings.money(abs(gap.size))}/MWh {'more' if gap.size > 0 else 'less'} than {other}"
    prices = first(gap.at), second(gap.at)
    if gap.start < gap.end and abs(float(first.just_above(gap.start)) - first(gap.end)) > _HALF_A_CENT:
        return words
    is_small = abs(gap.size) < findings.WHOLE_DOLLARS_FROM
    return f"{words} ({' against '.join(findings.money(price, is_small) for price in prices)})"
