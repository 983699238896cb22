"""What the back cast's charts share: each market's line, the captions and the sheets."""

from collections.abc import Callable, Sequence
from pathlib import PurePath

from ordc.backcast.keys import ReadingKeys
from ordc.backcast.replay import ACTUAL, B_PLUS, Backcast
from ordc.plotting.model import Chart, Details, LineStyle, Panel, Series
from ordc.plotting.palette import INK, OPERATORS, market_styles
from ordc.table import Table
from ordc.text import format_count
from ordc.units import Floats
from ordc.views import captions
from ordc.views.backcast import tables
from ordc.views.link import Link

ADDER = "Adder ($/MWh)"


def styles_of(result: Backcast) -> dict[str, tuple[str, LineStyle]]:
    styles = market_styles(result.markets[name] for name in result.curves)
    return styles | {ACTUAL.id: (INK, "solid"), B_PLUS.id: (OPERATORS["ercot"], "longdashdot")}


def market_lines(result: Backcast, points: Callable[[str], tuple[Floats, Floats]]) -> list[Series]:
    styles, lines = styles_of(result), []
    for name, market in result.markets.items():
        x, y = points(name)
        lines.append(
            Series(market.name, x.tolist(), y.round(4).tolist(), styles[name][0], dash=styles[name][1])
        )
    return lines


def captioned(
    result: Backcast,
    link: Link,
    subject: str,
    title: str,
    panels: Sequence[Panel],
    first: Callable[[], Table],
    remark: str = "",
    shown: Callable[[], Table] | None = None,
) -> Chart:
    history, account, system = result.history, result.history.account, result.scenario
    markets = [B_PLUS] if subject == "b-plus" else list(result.markets.values())

    own_errors = ["own table of errors"] * bool(result.options.actual_errors)

    def details() -> Details:
        own = first()
        others = [tables.summary(result), tables.settlement(result), tables.published_errors(result)]
        others += [tables.remarks(result), tables.columns_taken(result), tables.problems(result)]
        sheets = [own, *(table for table in others if table and table.rows and table.name != own.name)]
        sheets += [
            captions.assumptions_table(system, result.options, link[ReadingKeys]),
            captions.sources_table(markets),
        ]
        lines = captions.notes(system, markets)
        changed = captions.changed(result.options) + own_errors
        changed += [] if account.simulated else captions.changed(link[ReadingKeys])
        lines += [f"Back cast: {'; '.join(changed)}."] if changed else []
        return Details(sheets, [*lines, *result.notes, *result.warnings[:3]], shown() if shown else None)

    data = "simulated data" if account.simulated else f"the reserves in {account.name}"
    when = "" if account.simulated else f", {history.period}"
    rules = {key: value for key, value in result.options.changes().items() if key.startswith("actual_")}
    altered = captions.changed(type(result.options)(**rules)) + own_errors
    but = f"ERCOT's rules of the day are changed: {'; '.join(altered)}. " if altered else ""
    held = f"Reserves and behaviour held fixed. {but}{remark}".strip()
    return Chart(
        title + " (simulated data)" * account.simulated,
        f"{account.name}{when}: {format_count(len(history), 'interval')}. {held}",
        captions.source_line(markets, data),
        panels,
        details,
        captions.stem(f"backcast-{subject}", system)
        + f"_{'simulated' if account.simulated else PurePath(account.name).stem[:40]}",
        stacked=len(panels) > 1,
    )
