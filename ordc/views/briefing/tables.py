"""The briefing's tables: the pages' own, cut to fit a printed page. Each one's name is its caption."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ordc.analysis import sensitivity
from ordc.analysis.influence import keys_used
from ordc.comparison import Comparison, cached_compare
from ordc.curves.tree import Market
from ordc.keys.group import defaults_of, kinds_of
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import dollars, format_count, join_words, megawatts
from ordc.views import captions
from ordc.views.briefing.sentences import named
from ordc.views.compare import results
from ordc.views.compare.findings import last_step, market_names
from ordc.views.compare.headline import Headline

_KINDS = kinds_of(Scenario)
_ASSUMPTIONS = [key for key in _KINDS if key not in ("markets", "designs_off")]
_CASE_KEYS = {"voll", "first_step_mw", "step_edges_mw", "flexiramp"}
_MAX_EDGES = 12
_BASES = {
    **dict.fromkeys(sensitivity.READINGS, "Ours: a reading of the paper"),
    **{key: "Ours, from ERCOT (2013)" for key in _KINDS if key.startswith("ercot_2013_")},
    "ercot_offer_cap": "Ours, from ERCOT (2013)",
}
"""Where a default comes from, if the paper does not state it."""


def with_columns(table: Table, name: str, labels: Mapping[str, str]) -> Table:
    """The table with only the columns whose keys are in `labels`. An empty label keeps the column's own."""
    kept = [(number, column) for number, column in enumerate(table.columns) if column.key in labels]
    columns = [replace(column, label=labels[column.key] or column.label) for _, column in kept]
    return Table(name, columns, [[row[number] for number, _ in kept] for row in table.rows])


def markets(result: Comparison, headline: Headline) -> Table:
    table, names = results.per_market(result, headline), market_names(result)
    rows = [(names[name], result.markets[name].source.mark, *numbers) for name, _, *numbers in table.rows]
    return Table("Each market in numbers", [results.NAME, Column("mark", "Mark"), *table.columns[2:]], rows)


def cases(plain: Scenario) -> Table:
    """Each case with its meaning and its index."""
    voll, edges = dollars(plain.voll), plain.step_edges_mw
    steps = format_count(len(edges), "common edge")
    if 0 < len(edges) <= _MAX_EDGES:
        steps = join_words([megawatts(edge) for edge in edges])
    meanings = (
        "Each market's own rules.",
        f"The premium is the value of lost load (VOLL), {voll}/MWh, up to {megawatts(plain.first_step_mw)}, "
        "and never higher.",
        f"Steps end at {steps}, each at the highest price within it; {last_step(plain)}. Sloped curves "
        f"{'are stepped too' if plain.step_sloped else 'stay sloped'}.",
        "Flexiramp, the capacity held back for swings in net load, is dropped.",
    )
    meaning = dict(zip(sensitivity.case_names(plain), meanings, strict=True))
    what = Column("meaning", "What it means")
    labels = {"case": "", "similarity_index": "", "change": "", "published": "Paper's index"}
    table = with_columns(sensitivity.cases_table(plain), "The index in each case, in rank order", labels)
    rows = [(name, meaning[name], *numbers) for name, *numbers in table.rows]
    return Table(table.name, [table.columns[0], what, *table.columns[1:]], rows)


def changed_assumptions(result: Comparison, before: Comparison, against: str) -> Table:
    """The keys, markets and designs that differ from those of `before`, which is called `against`."""
    now, old = result.scenario, before.scenario
    rows = [
        (_KINDS[key].label, _spoken(key, getattr(old, key)), _spoken(key, getattr(now, key)))
        for key in _ASSUMPTIONS
        if getattr(old, key) != getattr(now, key)
    ]

    def only_in(side: Comparison, other: Comparison) -> str:
        return join_words([text for name, text in market_names(side).items() if name not in other.markets])

    if result.markets.keys() != before.markets.keys():
        rows.append(
            (
                "Markets that the other lacks",
                only_in(before, result) or "none",
                only_in(result, before) or "none",
            )
        )
    for name, market in result.markets.items():
        earlier = before.markets.get(name, market)
        if earlier != market and "design" in (earlier.source.mark, market.source.mark):
            was, is_now = ("a design" if m.source.mark == "design" else "built in" for m in (earlier, market))
            rows.append((f"Rules of {market.name}", was, "the design, edited" if was == is_now else is_now))
    columns = [Column("assumption", "Assumption"), Column("baseline", "Before"), Column("now", "Now")]
    return Table(f"Assumptions that differ from {against}", columns, rows)


def changed_results(result: Comparison, before: Comparison, at_mw: float) -> Table:
    """The markets whose area, peak or premium differs from the baseline's."""
    at = megawatts(at_mw)
    labels = {
        "name": "",
        "baseline_area": "Area before",
        "area": "Area now",
        "area_change": "Change in area",
        "peak_change": "Change in peak",
        "baseline_premium": "Premium before",
        "premium": "Premium now",
        "premium_change": "Change in premium",
    }
    table = results.differences(result, before, at_mw)
    rows = table.rows[:-1] if result.has_index and before.has_index else table.rows  # the last is the index
    changes = [number for number, column in enumerate(table.columns) if column.key.endswith("_change")]
    rows = [row for row in rows if any(row[number] != 0 for number in changes)]
    name = f"Results that differ: area in M$/h; peak, and premium at {at}, in $/MWh"
    return with_columns(replace(table, rows=rows), name, labels)


def assumptions(system: Scenario, on_test_system: Scenario | None) -> Table:
    """The keys that are changed, or that move a compared market or a case, each with whose it is.

    `on_test_system` is the scenario of the three cases, or None if they are left out.
    """

    def used_in(scenario: Scenario) -> set[str]:
        compared = cached_compare(scenario).markets.values()
        return {key for market in compared for key in keys_used(market, scenario)}

    used = used_in(system)
    in_cases = set()
    if on_test_system:
        in_cases = used_in(sensitivity.without_cases(on_test_system).replace(common_steps=True)) | _CASE_KEYS
    rows = []
    for key in _ASSUMPTIONS:
        value, default = getattr(system, key), defaults_of(Scenario)[key]
        if value == default and (key == "requirements" or key not in used | in_cases):
            continue
        basis = _BASES.get(key, "The paper")
        if key == "requirements":
            basis = "Ours: the paper uses a test system"
        elif value != default:
            basis = f"Changed from {_spoken(key, default)} ({'ours' if key in _BASES else 'the paper'})"
        if system.requirements == "own" and key in in_cases - used - {"requirements"}:
            basis += "; for the three cases only"
        rows.append((_KINDS[key].label, _spoken(key, value), basis))
    columns = [Column("assumption", "Assumption"), Column("value", "Value"), Column("basis", "Basis")]
    return Table("The assumptions behind these results", columns, rows)


def sources(shown: Iterable[Market], in_baseline: Iterable[Market]) -> Table:
    """Each rule set's dates, mark, source and note. Those that share all four share a row."""
    groups: dict[tuple[str, ...], list[str]] = {}
    labelled = [(market.name, market) for market in shown]
    labelled += [(f"{market.name} (baseline)", market) for market in in_baseline]
    for label, market in labelled:
        source = market.source
        said = f"{captions.cited(market, source.citation)}. {source.note}".strip()
        groups.setdefault((source.dates, source.mark, said), []).append(label)
    columns = [Column("name", "Rule set and dates"), Column("mark", "Mark")]
    columns.append(Column("source", "Source, and what we assume"))
    rows = [(f"{named(names)}\n{dates}".strip(), *about) for (dates, *about), names in groups.items()]
    return Table("Where each rule set comes from", columns, rows)


def _spoken(key: str, value: object) -> str:
    if isinstance(value, tuple) and len(value) > _MAX_EDGES:
        return f"{len(value)} edges, from {megawatts(value[0])} to {megawatts(value[-1])}"
    return _KINDS[key].spoken(value)
