"""Subtitles, notes, source lines and tables that state a chart's assumptions and sources."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ordc.curves.seasons import chosen_group, group_name
from ordc.curves.tree import MARKS, Market, Source
from ordc.keys.group import KeyGroup, defaults_of, kinds_of
from ordc.keys.kinds import Number, Text
from ordc.markets import SEVEN, own_size_of
from ordc.markets.building_blocks import PAPER
from ordc.scenario import Scenario, names_an_operator
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, file_stem, format_number, gigawatts, join_words
from ordc.units import SHARE
from ordc.views.own_size import MARKS_EXPLAINED, own_mw_table

TEST_SYSTEM = "Made-up test system"
NOT_OPERATORS_OWN = "Results are for a made-up test system, not any operator's own requirements or prices."
OWN_MW = "Operators' own MW"
SYSTEM_KEYS = ("load_mw", "capacity_mw", "outage_rate")
"""The keys that `system_words` always states."""
CASE_KEYS = ("flexiramp", "common_steps", "common_first_step")

NO_EFFECT = "Set, with no effect here"
"""Heads the list of a result's `idle` keys: those that are changed, and move none of its numbers."""

_MAX_NOTES = 3
_MAX_NAMED = 3


def system_words(system: Scenario) -> str:
    """The test system's load, capacity, VOLL and outage rate, as the start of a sentence."""
    # Other rule sets and designs have their own VOLL, so beside them say whose this one is.
    voll = f"VOLL {dollars(system.voll)}/MWh (the cost of a blackout), "
    if not system.common_first_step and not set(system.market_ids) <= set(SEVEN):
        voll = f"ERCOT's 2022 {voll}" if "ercot" in system.markets else ""
    return (
        f"{TEST_SYSTEM}: {gigawatts(system.load_mw)} load, {gigawatts(system.capacity_mw)} capacity, "
        f"{voll}{format_number(system.outage_rate * 100)}% outage rate"
    )


def system_line(system: Scenario, markets: Iterable[Market] = (), idle: Collection[str] = ()) -> str:
    """Whose MW the `markets` are drawn on and the main assumptions, then any other that is changed."""
    steps = "common steps" if system.common_steps else "each market's own steps"
    cases = f"flexiramp {'on' if system.flexiramp else 'off'}, {steps}"
    if system.common_first_step:
        cases += ", common first step"
    if system.requirements == "own":
        changes = other_changes(system, ("requirements", *CASE_KEYS), idle)
        return f"{OWN_MW}, {cases}.{own_size_gaps(markets)}{changes}"
    return (
        f"{system_words(system)}, {cases}.{other_changes(system, (*SYSTEM_KEYS, 'voll', *CASE_KEYS), idle)}"
    )


def short_system_line(system: Scenario, markets: Iterable[Market], idle: Collection[str] = ()) -> str:
    """`system_line` for a newcomer, without the cases that are off, or whose each gap in the own MW is."""
    cases = {
        "no flexiramp": not system.flexiramp,
        "common steps": system.common_steps,
        "common first step": system.common_first_step,
    }
    on = "".join(f", {words}" for words, is_on in cases.items() if is_on)
    if system.requirements != "own":
        return f"{system_words(system)}{on}.{other_changes(system, (*SYSTEM_KEYS, 'voll', *CASE_KEYS), idle)}"
    sizes = [size for market in _at_own_size(markets) if (size := own_size_of(market))]
    missing = [figure for size in sizes for figure in size.figures if figure.mw is None]
    is_assumed = any(size.assumed for size in sizes) or not all(figure.left_out for figure in missing)
    line = f"{OWN_MW}{', partly assumed' if is_assumed else ''}{on}."
    if left_out := dict.fromkeys(figure.product.lower() for figure in missing if figure.left_out):
        line += f" Not found{' for some' if sizes[1:] else ''}, so left out: {', '.join(left_out)}."
    return line + other_changes(system, ("requirements", *CASE_KEYS), idle)


def _at_own_size(markets: Iterable[Market]) -> list[Market]:
    return [market for market in markets if market.source.own_size and own_size_of(market)]


def season_words(system: Scenario, markets: Iterable[Market]) -> str:
    """A sentence to append, on which curve stands for each market that has 24. It may be empty."""
    names = [market.name for market in markets if market.is_seasonal]
    if not names:
        return ""
    whose = join_words(names) if len(names) <= _MAX_NAMED else f"{len(names)} markets"
    return f" {whose}: the curve for {group_name(chosen_group(system))}, one of 24."


def own_size_gaps(markets: Iterable[Market]) -> str:
    """Sentences to append, on the operators' MW that were not found and what we do instead. May be empty."""
    shown = list(markets)
    left_out: dict[str, list[str]] = {}
    kept: dict[str, list[str]] = {}
    assumed = []
    for market in _at_own_size(shown):
        if size := own_size_of(market):
            assumed += [market.name] if size.assumed else []
            for figure in size.figures:
                if figure.mw is None:
                    (left_out if figure.left_out else kept).setdefault(figure.product, []).append(market.name)

    def whose(product: str, names: list[str]) -> str:
        if len(shown) == 1:
            return product.lower()
        return (
            f"{product.lower()} ({', '.join(names) if len(names) <= _MAX_NAMED else f'{len(names)} markets'})"
        )

    sentences = [
        f" {label}: {', '.join(whose(*gap) for gap in gaps.items())}."
        for label, gaps in (("Not found, so left out", left_out), ("Kept from the test system", kept))
        if gaps
    ]
    return "".join(sentences) + listed("MW partly assumed", assumed)


def basis_note(system: Scenario) -> str:
    """Whose requirements the results are for."""
    if system.requirements != "own":
        return NOT_OPERATORS_OWN
    return "Rule sets are drawn on their operators' own MW where found, mostly means of moving requirements."


def own_size_notes(markets: Iterable[Market]) -> list[str]:
    """A line for each market at its own size: whose MW, and what is left out, kept or assumed."""
    return [f"{m.name}: {size.summary}" for m in _at_own_size(markets) if (size := own_size_of(m))]


def own_mw_tables(markets: Iterable[Market]) -> list[Table]:
    """The table of the operators' own MW, in a list that is empty if no market is drawn on them."""
    shown = _at_own_size(markets)
    return [own_mw_table(shown)] if shown else []


def own_mw_sheets(markets: Iterable[Market]) -> list[Table]:
    """`own_mw_tables` for a workbook, with the key to the marks in a last row."""
    return [
        replace(table, rows=[*table.rows, (*[None] * (len(table.columns) - 1), MARKS_EXPLAINED)])
        for table in own_mw_tables(markets)
    ]


def other_changes(system: Scenario, stated: Collection[str] = (), idle: Collection[str] = ()) -> str:
    """Sentences to append to a subtitle: the changed keys that it has not `stated`, then the `idle` ones."""
    return listed("Changed", changed(system, idle={*stated, *idle})) + listed(NO_EFFECT, spoken(system, idle))


def spoken(settings: KeyGroup, keys: Collection[str]) -> list[str]:
    """These keys with their values, in words and in the order of their group."""
    kinds = kinds_of(type(settings))
    return [
        f"{kind.label} {kind.spoken(getattr(settings, key))}" for key, kind in kinds.items() if key in keys
    ]


def listed(label: str, items: list[str]) -> str:
    """A sentence to append, such as " Changed: a; b; c; and 2 more." It is empty if there are no items."""
    more = [f"and {len(items) - _MAX_NAMED} more"] if len(items) > _MAX_NAMED else []
    return f" {label}: {'; '.join([*items[:_MAX_NAMED], *more])}." if items else ""


def cut_words(system: Scenario, is_cut: bool) -> str:
    """A sentence to append to a subtitle whose areas stop at the end of the axis. It may be empty."""
    return f" Areas are cut at {gigawatts(system.axis_mw)}." if is_cut else ""


def users_source(what: str, citation: str) -> str:
    """The source of a design or a case file. Its own citation is only what its author says."""
    return what if citation in ("", Source.citation) else f"{what}, which cites “{citation}”"


def cited(market: Market, citation: str) -> str:
    """A citation of a market or of one of its requirements, to show by itself."""
    if market.is_edit:
        return f"{Source.citation}, {market.name}"
    return users_source(Source.citation, citation) if market.source.mark == "design" else citation


def passes_for_built_in(market: Market) -> bool:
    """Whether this is a design whose id, alone in a table, would be taken for an operator's rule."""
    is_design = market.source.mark == "design"
    return is_design and names_an_operator(market.id) and not market.id.lower().startswith(("my ", "my-"))


def mark_of(market: Market) -> str:
    """The market's mark where only its id names it. An edited market has its rule set's id, so says so."""
    return "edited" if market.is_edit else market.source.mark


def file_id(market: Market) -> str:
    """The market's id for a file's name, which never passes for an operator's rule if it is a user's."""
    stem = file_stem(market.id, 40)
    return f"{stem}-{mark_of(market)}" if passes_for_built_in(market) else stem


def caveats(system: Scenario, markets: Iterable[Market], idle: Collection[str] = ()) -> list[str]:
    """What a command's numbers rest on: whose MW, changed keys, and rules that are not published."""
    shown = list(markets)
    lines = [basis_note(system), *([changes_note(system, idle=idle)] if system.assumptions() else [])]
    lines += filter(None, [*own_size_notes(shown), season_words(system, shown).strip()])
    for market in shown:
        source = market.source
        if source.mark == "design":
            lines.append(f"{market.name} (id {market.id}) is {MARKS['design']}.")
        elif source.mark != "published":
            lines.append(f"{market.name} is {source.mark}: {MARKS[source.mark]}.")
    return lines


def changed(settings: KeyGroup, is_sized: bool = False, idle: Collection[str] = ()) -> list[str]:
    """Each assumption that differs from its default, in words. The choice of markets is not one.

    `is_sized` says that the requirements were sized to a fleet, which a scenario alone cannot tell.
    The `idle` keys are left out.
    """
    kinds = kinds_of(type(settings))
    changes = settings.assumptions() if isinstance(settings, Scenario) else settings.changes()
    if is_sized:
        changes = {"requirements": "fleet"} | changes
    return [
        f"{kinds[key].label} {kinds[key].spoken(value)}"
        for key, value in changes.items()
        if not getattr(kinds[key], "private", False) and key not in idle
    ]


def changes_note(system: Scenario, is_sized: bool = False, idle: Collection[str] = ()) -> str:
    return changes_line(changed(system, is_sized, idle), spoken(system, idle))


def changes_line(changes: Sequence[str], idle: Sequence[str]) -> str:
    """The changes that had an effect, and those that had none, in full."""
    unchanged = "Assumptions: the base case, unchanged."
    line = f"Differs from the base case: {'; '.join(changes)}." if changes else unchanged
    return f"{line} {NO_EFFECT}: {'; '.join(idle)}." if idle else line


def marks_note(markets: Iterable[Market]) -> str:
    """Each rule set's dates and mark; those that share both are named together."""
    groups: dict[str, list[str]] = {}
    for market in markets:
        source = market.source
        mark = MARKS["design"] if source.mark == "design" else source.mark
        groups.setdefault("; ".join(filter(None, (source.dates, mark))), []).append(market.name)
    return "Rules: " + "; ".join(f"{', '.join(names)} ({said})" for said, names in groups.items()) + "."


def notes(
    system: Scenario, markets: Iterable[Market], idle: Collection[str] = (), is_dated: bool = False
) -> list[str]:
    """The lines under a printed figure of these markets. A figure that `is_dated` has no one season."""
    shown = list(markets)
    assumed = [f"{m.name}: {m.source.note}" for m in shown if m.source.mark == "approximate"]
    if len(assumed) > _MAX_NOTES:
        assumed = ["What is assumed for each approximate rule set is in the Excel workbook's Sources sheet."]
    changes = [*changed(system, idle=idle), *(f"the rules of {m.name}" for m in shown if m.is_edit)]
    return [
        changes_line(changes, spoken(system, idle)),
        marks_note(shown) + ("" if is_dated else season_words(system, shown)),
        *assumed,
    ]


def source_line(markets: Iterable[Market] = (), *more: str) -> str:
    """Cite the paper, the other rule sets' works and any `more`; name each rule that is not published."""
    shown = list(markets)
    built_in = [market for market in shown if market.source.mark != "design"]
    others = [market for market in built_in if market.id not in SEVEN or market.source.own_size]
    works = [work for market in others for work in market.source.works or [market.source.citation]]
    line = f"Source: {PRODUCT}, from {'; '.join(dict.fromkeys([PAPER, *works, *more]))}."
    for mark in ("reported", "approximate"):
        if names := dict.fromkeys(market.name for market in others if market.source.mark == mark):
            line += f" {mark.capitalize()}: {', '.join(names)}."
    designs = list(dict.fromkeys(market.name for market in shown if market.source.mark == "design"))
    return line + listed("User's designs" if designs[1:] else "User's design", designs)


def assumptions_table(*groups: KeyGroup, baseline: Scenario | None = None) -> Table:
    """Every key of these groups with its value and its default. Numbers stay numbers."""
    columns = [Column("key", "Key"), Column("assumption", "Assumption"), Column("value", "Value", ",.12g")]
    columns += [Column("default", "Base case", ",.12g"), Column("unit", "Unit")]
    if baseline is not None:
        columns.append(Column("baseline", "Pinned baseline", ",.12g"))
    rows = []
    for settings in groups:
        for key, kind in kinds_of(type(settings)).items():
            if isinstance(kind, Text) and kind.private:
                continue
            values = [getattr(settings, key), defaults_of(type(settings))[key]]
            values += [] if baseline is None else [getattr(baseline, key, values[0])]
            unit = ("share" if kind.unit == SHARE else kind.unit) if isinstance(kind, Number) else ""
            value, default, *pinned = values if isinstance(kind, Number) else map(kind.text, values)
            rows.append((key, kind.label, value, default, unit, *pinned))
    return Table("Assumptions", columns, rows)


def sources_table(markets: Iterable[Market]) -> Table:
    columns = [Column("market", "Id"), Column("name", "Rule set"), Column("dates", "Dates")]
    columns += [Column("mark", "Mark"), Column("source", "Source"), Column("assumed", "What we assume")]
    rows = [(m.id, m.name, m.source.dates, mark_of(m), m.source.citation, m.source.note) for m in markets]
    return Table("Sources", columns, list(dict.fromkeys(rows)))


def stem(subject: str, system: Scenario, idle: Collection[str] = (), more: KeyGroup | None = None) -> str:
    """A download's file name without its suffix: the subject, any other markets and the first changes."""
    kinds, ids = kinds_of(Scenario) | (kinds_of(type(more)) if more else {}), system.market_ids
    changes = sorted(system.assumptions().items(), key=lambda change: change[0] != "requirements")
    changes += more.changes().items() if more else ()
    words = [
        key if getattr(kinds[key], "private", False) else f"{key}-{kinds[key].text(value)}"
        for key, value in changes
        if key not in idle
    ]
    words = [*words[:3], "and-more"] if len(words) > 3 else words or ["base-case"]
    markets = [] if ids == SEVEN else ["-".join(ids) if len(ids) <= 3 else f"{len(ids)}-markets"]
    if edited := [name for name in ids if name in system.edited_ids]:
        markets.append(f"{'-'.join(edited) if len(edited) <= 3 else len(edited)}-edited")
    if any(passes_for_built_in(d) for d in system.designs if d.id in ids and not d.is_edit):
        markets.append("with-design")
    return "_".join(file_stem(word.replace("_", "-"), 40) for word in (subject, *markets, *words))
