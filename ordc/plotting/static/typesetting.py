"""Measuring, wrapping and setting text for print. Lengths are points, down from the figure's top left."""

import re
from functools import cache, lru_cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

from ordc.plotting.palette import INK
from ordc.text import printable

LEADING = 1.3
"""The height of a line, in font sizes."""

SANS = ["Arial", "Liberation Sans", "DejaVu Sans"]
"""The first that is installed is used. The last comes with matplotlib and is the widest."""

_WORD = re.compile(r"\S+(?:(?<=\d) (?:GW|MW|M\$/h)\S*)?")  # a number stays with its unit
_EAST_ASIAN = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


@cache
def families() -> list[str]:
    """The font families to use: the main one, then fallbacks for characters that it lacks."""
    installed = set(fontManager.get_font_names())
    return ["sans-serif", "DejaVu Sans", *(name for name in _EAST_ASIAN if name in installed)]


@cache
def _measured_families() -> list[str]:
    """`families` with the main one by name, so that no cached width depends on matplotlib's settings."""
    installed = set(fontManager.get_font_names())
    return [next(name for name in SANS if name in installed), *families()[1:]]


def one_line(text: str) -> str:
    """One line, without the control characters that would make an SVG file unreadable."""
    return " ".join(printable(text).split())


def width(text: str, size: float, bold: bool = False) -> float:
    words = one_line(text).split()
    return size * (
        sum(_width_in_ems(word, bold) for word in words) + _space_in_ems(bold) * max(0, len(words) - 1)
    )


def wrap(text: str, size: float, room: float, bold: bool = False) -> list[str]:
    """Lines no wider than `room`. A word that is wider, such as a link, is broken."""
    lines: list[str] = []
    used = room
    for word in _WORD.findall(one_line(text)):
        for piece in _split_long_word(word, room / size, bold):
            length = size * _width_in_ems(piece, bold)
            used += size * _space_in_ems(bold) + length
            if used > room:
                lines.append(piece)
                used = length
            else:
                lines[-1] += f" {piece}"
    return lines


def _split_long_word(word: str, room_ems: float, bold: bool) -> list[str]:
    if len(word) < 200 and _width_in_ems(word, bold) <= room_ems:
        return [word]
    pieces, used = [""], 0.0
    for letter in word:
        advance = _width_in_ems(f"n{letter}n", bold) - _width_in_ems("nn", bold)
        if pieces[-1] and used + advance > room_ems:
            pieces.append("")
            used = 0.0
        pieces[-1] += letter
        used += advance
    return pieces


def _space_in_ems(bold: bool) -> float:
    return _width_in_ems("n n", bold) - _width_in_ems("nn", bold)


@lru_cache(maxsize=4096)
def _width_in_ems(word: str, bold: bool) -> float:
    font = FontProperties(family=_measured_families(), size=1, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(word, font, ismath=False)[0])


class Canvas:
    """A figure of a given size, on which things are placed in points from the top left."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width / 72, height / 72))
        flipped = Affine2D().scale(1 / width, -1 / height).translate(0, 1)
        self.points: Transform = flipped + self.figure.transFigure

    def text(
        self, x: float, top: float, lines: list[str], size: float, color: str = INK, **style: Any
    ) -> float:
        """Draw lines of text from `top` downward, and return the y at which they end."""
        for number, line in enumerate(lines):
            baseline = top + size * (LEADING * number + 1)
            self.figure.text(x, baseline, line, size=size, color=color, transform=self.points, **style)
        return top + size * LEADING * len(lines)
