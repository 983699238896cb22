"""One colour for each operator on every page. An operator's other rule sets differ by dash.

Where several of one operator's rule sets are drawn and no other operator's, they differ by colour too.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

from ordc.curves.tree import Market
from ordc.markets import OPERATORS as _OPERATORS
from ordc.plotting.model import LineStyle

INK, MUTED, GRID, ACCENT = "#1c2430", "#5a6472", "#e6e9ee", "#1d5fa8"
AVERAGE = "#000000"

OPERATORS = {name: operator.colour for name, operator in _OPERATORS.items()}
DESIGNS = ("#0b8fa8", "#7a6e7c", "#165551", "#95358b", "#6b6b00")
ERAS = ("#7d8692", "#2f9bd0", "#0b7a4b", "#1b2a7a", "#d47a00", "#a44fc9")
"""For the rule sets of an operator that is drawn alone, oldest first."""
_ERAS_FROM = 3  # rule sets; two are told apart by dash
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#882255", "#332288", "#999933")
"""For series that are not markets, in this order."""
LINE_STYLES: tuple[LineStyle, ...] = (
    "solid",
    "dash",
    "dot",
    "dashdot",
    "longdash",
    "longdashdot",
    "dashdotdot",
)


def market_styles(markets: Iterable[Market]) -> dict[str, tuple[str, LineStyle]]:
    """Colour and dash by market id. An operator's 2022 rules are solid wherever they are drawn."""
    styles: dict[str, tuple[str, LineStyle]] = {}
    seen: dict[str, int] = {}
    for market in sorted(markets, key=lambda m: (m.source.mark == "design", m.id not in OPERATORS)):
        operator = market.operator if market.operator in OPERATORS else ""
        count = seen[operator] = seen.get(operator, -1) + 1
        if operator:
            solid, *dashed = LINE_STYLES
            if market.source.mark == "design":  # solid in this colour would pass for the operator's rule
                count = seen[operator] = max(count, 1)
            styles[market.id] = (OPERATORS[operator], dashed[(count - 1) % len(dashed)] if count else solid)
        else:
            styles[market.id] = (
                DESIGNS[count % len(DESIGNS)],
                LINE_STYLES[count // len(DESIGNS) % len(LINE_STYLES)],
            )
    operators = seen.keys() - {""}
    if len(operators) == 1:
        (operator,) = operators
        drawn = [name for name in _OPERATORS[operator].rule_sets if name in styles]
        if len(drawn) >= _ERAS_FROM:
            others = [name for name in drawn if name != operator]
            colours = sorted(ERAS, key=lambda colour: _is_near(colour, OPERATORS[operator]))
            styles |= {name: (colour, styles[name][1]) for name, colour in zip(others, colours, strict=False)}
    return styles


def _rgb(color: str) -> list[int]:
    return [int(color[i : i + 2], 16) for i in (1, 3, 5)]


def _is_near(a: str, b: str) -> bool:
    return math.dist(_rgb(a), _rgb(b)) < 90


@lru_cache(maxsize=64)
def as_text(color: str) -> str:
    """A line's colour, darkened until small text in that colour is legible on white."""
    rgb = _rgb(color)
    luminance = sum(w * (c / 255) ** 2.2 for w, c in zip((0.2126, 0.7152, 0.0722), rgb, strict=True))
    scale = min(1.0, (0.17 / max(luminance, 1e-6)) ** (1 / 2.2))
    return "#" + "".join(f"{round(c * scale):02x}" for c in rgb)
