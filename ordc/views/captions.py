"""Subtitles, notes, source lines and tables that state a chart's assumptions and sources."""

from collections.abc import Iterable

from ordc.curves.tree import MARKS, Market
from ordc.keys.group import KeyGroup, defaults_of, kinds_of
from ordc.keys.kinds import Number, Text
from ordc.markets import SEVEN
from ordc.markets.building_blocks import PAPER
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, file_stem, format_number, gigawatts
from ordc.units import SHARE

_MAX_NOTES = 3


def system_words(system: Scenario) -> str:
    """The load, capacity, VOLL and outage rate, as part of a sentence."""
    # Other rule sets and designs have their own VOLL, so beside them say whose this one is.
    voll = f"VOLL {dollars(system.voll)}/MWh, "
    if not system.common_first_step and not set(system.market_ids) <= set(SEVEN):
        voll = f"ERCOT's 2022 {voll}" if "ercot" in system.markets else ""
    return (
        f"{gigawatts(system.load_mw)} load, {gigawatts(system.capacity_mw)} capacity, "
        f"{voll}{format_number(system.outage_rate * 100)}% outage rate"
    )


def system_line(system: Scenario) -> str:
    """The test system and the four main assumptions, as one sentence."""
    steps = "common steps" if system.common_steps else "each market's own steps"
    return (
        f"{system_words(system)}, flexiramp {'on' if system.flexiramp else 'off'}, {steps}"
        f"{', common first step' if system.common_first_step else ''}."
    )


def changed(settings: KeyGroup) -> list[str]:
    """Each assumption that differs from its default, in words. The choice of markets is not one."""
    kinds = kinds_of(type(settings))
    changes = settings.assumptions() if isinstance(settings, Scenario) else settings.changes()
    return [
        f"{kinds[key].label} {kinds[key].spoken(value)}"
        for key, value in changes.items()
        if not getattr(kinds[key], "private", False)
    ]


def described(system: Scenario) -> str:
    """The changed assumptions as a phrase, or "the base case" if there are none."""
    return "; ".join(changed(system)) or "the base case"


def changes_note(system: Scenario) -> str:
    changes = changed(system)
    if not changes:
        return "Assumptions: the base case, unchanged."
    return f"Differs from the base case: {'; '.join(changes)}."


def marks_note(markets: Iterable[Market]) -> str:
    """Each rule set's dates and mark; those that share both are named together."""
    groups: dict[str, list[str]] = {}
    for market in markets:
        source = market.source
        mark = MARKS["design"] if source.mark == "design" else source.mark
        groups.setdefault("; ".join(filter(None, (source.dates, mark))), []).append(market.name)
    return "Rules: " + "; ".join(f"{', '.join(names)} ({said})" for said, names in groups.items()) + "."


def notes(system: Scenario, markets: Iterable[Market]) -> list[str]:
    """The lines under a printed figure of these markets."""
    shown = list(markets)
    assumed = [f"{m.name}: {m.source.note}" for m in shown if m.source.mark == "approximate"]
    if len(assumed) > _MAX_NOTES:
        assumed = ["What is assumed for each approximate rule set is in the Excel workbook's Sources sheet."]
    return [changes_note(system), marks_note(shown), *assumed]


def source_line(markets: Iterable[Market] = (), *more: str) -> str:
    """Cite the paper, the other rule sets' works and any `more`; name the reported and approximate rules."""
    others = [market for market in markets if market.id not in SEVEN and market.source.mark != "design"]
    works = [work for market in others for work in market.source.works or [market.source.citation]]
    cited = dict.fromkeys([PAPER, *works, *more])
    line = f"Source: {PRODUCT}, from {'; '.join(cited)}."
    for mark in ("reported", "approximate"):
        if names := [market.name for market in others if market.source.mark == mark]:
            line += f" {mark.capitalize()}: {', '.join(names)}."
    return line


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
    rows = [(m.id, m.name, m.source.dates, m.source.mark, m.source.citation, m.source.note) for m in markets]
    return Table("Sources", columns, rows)


def stem(subject: str, system: Scenario) -> str:
    """A download's file name without its suffix: the subject, any other markets and the first changes."""
    kinds, ids = kinds_of(Scenario), system.market_ids
    words = [f"{key}-{kinds[key].text(value)}" for key, value in system.assumptions().items()]
    words = [*words[:3], "and-more"] if len(words) > 3 else words or ["base-case"]
    markets = [] if ids == SEVEN else ["-".join(ids) if len(ids) <= 3 else f"{len(ids)}-markets"]
    return "_".join(file_stem(word.replace("_", "-"), 40) for word in (subject, *markets, *words))
