"""Any chart as a file: a figure for print, or its data."""

import io
import os
from collections.abc import Collection
from pathlib import Path
from typing import IO

from ordc.errors import InputError, quoted
from ordc.io.files import write_atomically
from ordc.io.writer import write_csv, write_xlsx
from ordc.plotting.model import Chart
from ordc.scenario import Scenario
from ordc.text import file_stem
from ordc.views import catalog
from ordc.views.link import Link

__all__ = ["draw", "render", "save"]

FORMATS = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
"""Each format's media type."""
FIGURES = ("png", "svg", "pdf")
SIZES = ("column", "page", "slide")
STYLES = ("color", "grey")

_SPELLINGS = {"colour": "color", "gray": "grey", "greyscale": "grey", "grayscale": "grey"}
_LONGEST_STEM = 120


def draw(name: str, view: Scenario | str = "") -> Chart:
    """A chart by name, for `save` or `render`, from a scenario or from a dashboard link."""
    return catalog.build(name, Link(view) if isinstance(view, Scenario) else Link.parse(view))


def checked(format: str, size: str = "page", style: str = "color") -> tuple[str, str, str]:
    """The three choices in their usual spelling. Raises InputError for one that does not exist."""
    return _one_of(FORMATS, format, "format"), _one_of(SIZES, size, "size"), _one_of(STYLES, style, "style")


def write(chart: Chart, file: IO[bytes], format: str, size: str = "page", style: str = "color") -> None:
    """Write a chart to an open binary file. Size and style apply to figures only."""
    format, size, style = checked(format, size, style)
    if format == "csv":
        write_csv(chart.details().tables[0], file)
    elif format == "xlsx":
        write_xlsx(chart.details().tables, file, chart.title)
    else:
        from ordc.plotting.static import figure  # matplotlib is slow to import, and few requests need it

        figure.write(chart, file, format, size, style)


def render(chart: Chart, format: str, size: str = "page", style: str = "color") -> bytes:
    """The contents of a chart's file."""
    file = io.BytesIO()
    write(chart, file, format, size, style)
    return file.getvalue()


def save(chart: Chart, path: str | os.PathLike[str], size: str = "page", style: str = "color") -> Path:
    """Write a chart in the format of the path's suffix. A failure leaves the path as it was."""
    choices = checked(format_of(path), size, style)
    with write_atomically(path) as file:
        write(chart, file, *choices)
    return Path(path)


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's suffix asks for."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        suffixes = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"The file's name must end in one of {suffixes}; got {quoted(Path(path).name)}.")
    return format


def file_name(chart: Chart, format: str, size: str = "page", style: str = "color") -> str:
    """A name that says what the file holds, and is safe on every system and in a header."""
    format, size, style = checked(format, size, style)
    stem = file_stem(chart.stem, _LONGEST_STEM) or "chart"
    choices = [word for word in (size, style) if format in FIGURES and word not in ("page", "color")]
    return f"{'_'.join([stem, *choices])}.{format}"


def _one_of(choices: Collection[str], given: str, key: str) -> str:
    plain = str(given).strip().lower()
    plain = _SPELLINGS.get(plain, plain)
    if plain not in choices:
        raise InputError(f"The {key} must be one of {', '.join(choices)}; got {quoted(given)}.", (key,))
    return plain
