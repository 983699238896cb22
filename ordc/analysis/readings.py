"""How firm the order of the paper's three cases is, over every combination of its open readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise, product

from ordc import progress
from ordc.analysis.presets import CASES
from ordc.analysis.sensitivity import READINGS, SAME_INDEX, without_cases
from ordc.comparison import MILLION
from ordc.curves.tree import Market
from ordc.keys.group import defaults_of
from ordc.scenario import Scenario
from ordc.text import join_words

Changed = tuple[str, ...]
"""One combination: the keys of `READINGS` that take their other reading. The default is ()."""
Indices = dict[Changed, tuple[float, ...]]
"""For each combination, the similarity index of the base case and of Cases 1 to 3, M$/h."""

_COMBINATIONS = [changed for size in range(len(READINGS) + 1) for changed in combinations(READINGS, size)]


def values_of(changed: Changed) -> dict[str, object]:
    """The value of each reading's key in this combination."""
    defaults = defaults_of(Scenario)
    return {key: other.value if key in changed else defaults[key] for key, other in READINGS.items()}


def changed_in(system: Scenario) -> Changed:
    """The combination that a scenario has chosen."""
    return tuple(key for key, other in READINGS.items() if getattr(system, key) == other.value)


def indices(system: Scenario) -> Indices:
    """Each case's index under every combination, fewest changes first, with the scenario's other keys."""
    return _indices(without_cases(system).replace(**values_of(())))


@lru_cache(maxsize=4)
def _indices(plain: Scenario) -> Indices:
    # A reading changes few markets, so a market's areas are worked out once for each form that it takes.
    known: dict[tuple[object, ...], list[float]] = {}
    in_cases = {
        (model, stepped): [
            plain.replace(outage_model=model, step_sloped=stepped, **case) for case in CASES.values()
        ]
        for model, stepped in product(("normal", "binomial"), (False, True))
    }
    found = {}
    for changed in progress.tracked("Trying the readings", _COMBINATIONS):
        system, areas = plain.replace(**values_of(changed)), []
        for market in map(system.market, system.market_ids):
            losses = tuple(part.slope.loss(system) for _, part in market.walk() if part.slope)
            form = (market, losses, market.sloped and system.step_sloped)
            if form not in known:
                known[form] = [
                    _area(market, one) for one in in_cases[system.outage_model, system.step_sloped]
                ]
            areas.append(known[form])
        found[changed] = tuple(map(_mean_deviation, zip(*areas, strict=True)))
    return found


def _area(market: Market, system: Scenario) -> float:
    return market.premium(system).cut(system.axis_mw).area / MILLION


def _mean_deviation(areas: tuple[float, ...]) -> float:
    mean = sum(areas) / len(areas)
    return sum(abs(area - mean) for area in areas) / len(areas)


@dataclass(frozen=True)
class Pair:
    """Two cases, by number, and which has the lower index under each combination."""

    first: int
    second: int
    gaps: dict[Changed, float]
    """The first's index less the second's, M$/h. A tie is exactly 0."""

    def leader(self, changed: Changed) -> int | None:
        """The case that matters more under this combination, or None in a tie."""
        gap = self.gaps[changed]
        return self.first if gap < 0 else self.second if gap > 0 else None

    @property
    def leaders(self) -> list[int | None]:
        return [self.leader(changed) for changed in self.gaps]

    @property
    def is_open(self) -> bool:
        """Whether each case is ahead under some combination."""
        return {self.first, self.second} <= set(self.leaders)


def pairs(found: Indices) -> list[Pair]:
    """Cases 1 and 2, 1 and 3, and 2 and 3."""

    def gap(difference: float) -> float:
        return difference if abs(difference) > SAME_INDEX else 0.0

    return [
        Pair(a, b, {changed: gap(row[a] - row[b]) for changed, row in found.items()})
        for a, b in combinations(range(1, len(CASES)), 2)
    ]


def order(row: Sequence[float]) -> str:
    """The cases from the one that matters most, such as "1, 2 = 3", for one row of `Indices`."""
    ranked = sorted(range(1, len(CASES)), key=lambda case: round(row[case], 9))
    text = str(ranked[0])
    for before, case in pairwise(ranked):
        text += f", {case}" if row[case] - row[before] > SAME_INDEX else f" = {case}"
    return text


def meaning(case: int) -> str:
    """What a case makes common, such as "common steps"."""
    return list(CASES)[case].partition(": ")[2]


def named(case: int) -> str:
    """A case for a sentence, such as "Case 2 (common steps)"."""
    return f"Case {case} ({meaning(case)})"


def verdict(found: Indices) -> str:
    """One sentence: which part of the order always holds, which does not, and which reading turns it."""
    compared, everywhere = pairs(found), f"all {len(found)} combinations of the open readings"
    if not any(any(pair.gaps.values()) for pair in compared):
        return f"The three cases tie under {everywhere}."
    firm = _firm_words([pair for pair in compared if not pair.is_open])
    start = f"Under {everywhere}, {firm}" if firm else f"No part of the order holds under {everywhere}"
    turns = [_open_words(pair) for pair in compared if pair.is_open]
    return "; ".join([start, *(turns or ["no reading reverses that"])]) + "."


def _firm_words(firm: list[Pair]) -> str:
    behind: dict[tuple[int, str], list[str]] = {}
    for pair in firm:
        leader = next(filter(None, pair.leaders), None)
        if leader is None:
            leader, verb = pair.first, "ties with"
        else:
            verb = "matters at least as much as" if None in pair.leaders else "matters more than"
        behind.setdefault((leader, verb), []).append(
            named(pair.second if leader == pair.first else pair.first)
        )
    clauses = [
        f"{named(leader)} {verb} {join_words(others)}"
        for (leader, verb), others in sorted(behind.items(), key=lambda item: -len(item[1]))
    ]
    return ", and ".join(clauses)


def _open_words(pair: Pair) -> str:
    ahead = pair.leader(())
    turning = [changed for changed in pair.gaps if pair.leader(changed) not in (ahead, None)]
    fewest = [changed for changed in turning if len(changed) == len(turning[0])]
    ways = [" together with ".join(READINGS[key].words for key in changed) for changed in fewest]
    cause = f"by {', or by '.join(ways)}"
    if ahead is None:
        return (
            f"{named(pair.first)} and {named(pair.second)} go either way, and their tie by default is "
            f"broken {cause}"
        )
    other = pair.second if ahead == pair.first else pair.first
    return (
        f"{named(ahead)} matters more than {named(other)} in {pair.leaders.count(ahead)} of them, the "
        f"default included, and that order is reversed {cause}"
    )
