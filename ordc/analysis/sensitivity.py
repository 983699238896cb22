"""Which assumption makes the markets differ most: Mehrtash, Hobbs and Ela (2023), section 4.3."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordc import progress
from ordc.analysis.presets import CASES, CLOSEST
from ordc.comparison import Comparison, cached_compare, compare
from ordc.errors import InputError
from ordc.keys.group import kinds_of
from ordc.keys.kinds import Number
from ordc.markets import RULE_SETS, SEVEN
from ordc.scenario import Scenario
from ordc.table import Column, Table

PUBLISHED = dict(zip(CASES, (None, 3.862, 4.143, 4.253), strict=True))
"""The paper's similarity indices, M$/h. It gives none for the base case."""


@dataclass(frozen=True)
class Reading:
    """The other way to read a point that the paper leaves open."""

    value: object
    """What the reading's key is set to."""
    label: str
    words: str
    """To follow "reversed by" in a sentence."""


READINGS = {
    "regulation_nested": Reading(False, "Regulation not nested", "not nesting regulation"),
    "miso_short_term_nested": Reading(
        False, "MISO 30-minute not nested", "not nesting MISO's thirty-minute reserve"
    ),
    "outage_model": Reading("binomial", "Binomial outages", "binomial outages"),
    "ercot_horizon": Reading("hour", "ERCOT's hour alone", "ERCOT's hour alone"),
    "step_sloped": Reading(True, "Sloped curves stepped", "stepping the sloped curves"),
}
"""The open readings, by the scenario's key."""

NO_CASE = "No case"
CASE_SWITCHES = tuple(key for changes in CASES.values() for key in changes)
NUMBERS = {
    key: kind for key, kind in kinds_of(Scenario).items() if isinstance(kind, Number) and not kind.blank
}
"""The scenario's keys that always hold a number, which can be ranked and swept."""
NUDGE = 0.1
"""The share by which the ranking raises each number."""
SWEEP_STEPS = 24

SAME_INDEX = 1e-9  # M$/h; indices closer than this differ only by rounding

_INDEX = Column("similarity_index", "Index (M$/h)", ".3f")
_CHANGE = Column("change", "Change (M$/h)", "+.3f")
_SHAPE = Column("shape_distance", "Shape distance (M$/h)", ".3f")
_PUBLISHED = Column("published", "Published (M$/h)", ".3f")


def without_cases(system: Scenario) -> Scenario:
    """The scenario with the switches of Cases 1 to 3 at their defaults."""
    return Scenario(**{key: value for key, value in system.changes().items() if key not in CASE_SWITCHES})


@lru_cache(maxsize=4)
def cases(system: Scenario) -> dict[str, Comparison]:
    """By name, the comparison with none of the three cases, and with each case alone."""
    plain = without_cases(system)
    each = progress.tracked("Comparing the cases", CASES.values())
    results = [compare(plain.replace(**changes)) for changes in each]
    return dict(zip(case_names(plain), results, strict=True))


def case_names(system: Scenario) -> list[str]:
    """The names of `CASES`. The first is `NO_CASE` if other changes make it differ from the base case."""
    base_case, *others = CASES
    return [base_case if is_base_case(without_cases(system)) else NO_CASE, *others]


def is_base_case(system: Scenario) -> bool:
    """Whether the assumptions are the paper's, and no design has taken a rule set's place."""
    replaced = (design.id in RULE_SETS and design.id in system.market_ids for design in system.designs)
    return not system.assumptions() and not any(replaced)


def is_the_papers(system: Scenario) -> bool:
    """Whether these are the paper's markets and assumptions, under any of the open readings."""
    own = [design for design in system.designs if design.id not in system.designs_off]
    changed = system.assumptions().keys() - READINGS.keys() - set(CASE_SWITCHES)
    return set(system.market_ids) == set(SEVEN) and not own and not changed


def cases_table(system: Scenario) -> Table:
    """The index with no case, then the cases as the paper ranks them: the lowest index matters most."""
    (base_name, base), *others = cases(system).items()
    ranked = sorted(others, key=lambda case: round(case[1].similarity_index, 9))
    columns = [Column("case", "Case"), Column("rank", "Rank", "d"), _INDEX, _CHANGE, _SHAPE]
    has_published = is_the_papers(system)
    rows: list[tuple[object, ...]] = []
    for name, result in [(base_name, base), *ranked]:
        index = result.similarity_index
        rank = 1 + sum(other.similarity_index < index - SAME_INDEX for _, other in ranked)
        standing = (None, index, None) if result is base else (rank, index, index - base.similarity_index)
        against = _against_published(index, PUBLISHED.get(name)) if has_published else ()
        rows.append((name, *standing, result.shape_distance, *against))
    if has_published:
        columns += [_PUBLISHED, Column("difference", "Ours less published (M$/h)", "+.3f")]
        columns.append(Column("difference_share", "As a share", "+.1%"))
    return Table("Results", columns, rows)


def _against_published(index: float, published: float | None) -> tuple[float | None, ...]:
    """The published index, ours less that, and the difference as a share of it."""
    return (None,) * 3 if published is None else (published, index - published, index / published - 1)


def published_table() -> Table:
    """The paper's indices beside ours, under our reading and under the one that fits best."""
    columns = [Column("case", "Case"), _PUBLISHED]
    for key, label in (("computed", "Computed"), ("closest", "Closest reading")):
        columns += [Column(key, f"{label} (M$/h)", ".3f"), Column(f"{key}_difference", "Difference", "+.3f")]
        columns.append(Column(f"{key}_share", "As a share", "+.1%"))
    readings = cases(Scenario()).values(), cases(Scenario(**CLOSEST)).values()
    rows = []
    for (name, published), *results in zip(PUBLISHED.items(), *readings, strict=True):
        indices = [result.similarity_index for result in results]
        rows.append(
            (
                name,
                published,
                *(x for index in indices for x in (index, *_against_published(index, published)[1:])),
            )
        )
    return Table("Published against computed", columns, rows)


@lru_cache(maxsize=4)
def nudges(system: Scenario) -> Table:
    """How the index moves when each number is raised by a tenth, largest first. Numbers at 0 stay at 0."""
    before = cached_compare(system).similarity_index
    rows = []
    for key, kind in progress.tracked("Ranking the assumptions", NUMBERS.items()):
        now = getattr(system, key)
        raised = float(f"{now + NUDGE * abs(now):.12g}")
        try:
            index = compare(system.replace(**{key: raised})).similarity_index
        except InputError:  # past its limit, or a load past the capacity
            continue
        if abs(index - before) > SAME_INDEX:
            rows.append((key, kind.label, now, raised, index, index - before))
    columns = [Column("key", "Key"), Column("assumption", "Assumption"), Column("value", "Now", ",.12g")]
    columns += [Column("raised", "Raised", ",.12g"), _INDEX, _CHANGE]
    return Table("Ranking", columns, sorted(rows, key=lambda row: -abs(row[-1])))


@dataclass(frozen=True)
class Swept:
    """The values that one key was given, with the similarity index and the areas at each, M$/h."""

    values: list[float]
    indices: list[float]
    areas: dict[str, list[float]]
    """By market id."""


@lru_cache(maxsize=4)
def sweep(system: Scenario, key: str) -> Swept:
    """The index and the areas as one number runs over its slider's range. Its present value is one point."""
    kind, now = NUMBERS[key], getattr(system, key)
    start, end, _ = kind.slider or (kind.low, kind.high, 0)
    if key == "load_mw":
        start, end = 0.5 * system.capacity_mw, 0.98 * system.capacity_mw
    elif key == "capacity_mw":
        start, end = 1.02 * system.load_mw, 1.5 * system.load_mw
    steps = np.linspace(max(min(start, now), kind.low), min(max(end, now), kind.high), SWEEP_STEPS + 1)
    values = sorted({now, *(float(f"{value:.12g}") for value in steps)})
    swept = Swept(values, [], {name: [] for name in system.market_ids})
    for value in progress.tracked("Sweeping the assumption", values):
        result = compare(system.replace(**{key: value}))
        swept.indices.append(result.similarity_index)
        for name, area in result.areas.items():
            swept.areas[name].append(area)
    return swept
