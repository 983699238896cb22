"""Export any chart as a figure for print (PNG, SVG, PDF) or as its data (CSV, Excel)."""

import io
import os
from collections.abc import Collection
from pathlib import Path
from typing import IO

from ordc import arguments as check
from ordc.errors import InputError, quoted
from ordc.io.files import write_atomically
from ordc.io.writer import write_csv, write_xlsx
from ordc.plotting.model import Chart
from ordc.scenario import Scenario
from ordc.table import NOTE, Table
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
"""The formats that hold a figure. The others hold data."""
SIZES = ("column", "page", "slide")
STYLES = ("color", "grey")

_SPELLINGS = {"colour": "color", "gray": "grey", "greyscale": "grey", "grayscale": "grey"}
_LONGEST_STEM = 120


def draw(name: str, view: Scenario | str = "") -> Chart:
    """Build a chart, for `save` or `render`.

    Parameters
    ----------
    name : str
        The chart, such as "overlay" or "sensitivity". `ordc export --list` prints every name.
    view : ordc.Scenario or str, default ""
        A scenario, or a dashboard link: a whole address or only its query. The default is the base case.

    Returns
    -------
    Chart
        The chart's text and data, not yet in any format.

    Raises
    ------
    ordc.InputError
        If no chart has this name, or `view` cannot be used.

    Examples
    --------
    >>> draw("overlay", Scenario(voll=9000)).stem
    'premiums_voll-9000'
    """
    if not isinstance(name, str):
        raise InputError(f'name must be the name of a chart, such as "overlay"; got {quoted(name)}.')
    if not isinstance(view, Scenario | str):
        raise InputError(f"view must be a Scenario or the text of a link; got {quoted(view)}.")
    return catalog.build(name, Link(view) if isinstance(view, Scenario) else Link.parse(view))


def checked(format: str, size: str = "page", style: str = "color") -> tuple[str, str, str]:
    """The format, size and style in their standard spelling. An unknown one raises `InputError`."""
    return _one_of(FORMATS, format, "format"), _one_of(SIZES, size, "size"), _one_of(STYLES, style, "style")


def write(chart: Chart, file: IO[bytes], format: str, size: str = "page", style: str = "color") -> None:
    """Write a chart to an open binary file. The other arguments are those of `render`."""
    if not isinstance(chart, Chart):
        raise InputError(f"chart must be a chart from ordc.export.draw; got {quoted(chart)}.")
    format, size, style = checked(format, size, style)
    if format == "csv":
        write_csv(_noted_table(chart), file)
    elif format == "xlsx":
        write_xlsx(chart.details().tables, file, chart.title)
    else:
        from ordc.plotting.static import figure  # matplotlib is slow to import, and few requests need it

        figure.write(chart, file, format, size, style)


def _noted_table(chart: Chart) -> Table:
    """The chart's first table with all that its captions say, unless it has a column of notes already."""
    details = chart.details()
    table = details.tables[0]
    if NOTE.key in (column.key for column in table.columns):
        return table
    return table.with_note(" ".join([chart.subtitle, *details.notes, *details.more_notes, chart.source]))


def render(chart: Chart, format: str, size: str = "page", style: str = "color") -> bytes:
    """A chart as the contents of a file.

    Parameters
    ----------
    chart : Chart
        From `draw`.
    format : {"png", "svg", "pdf", "csv", "xlsx"}
        A figure, the chart's first table as CSV, or all its tables as an Excel workbook. A CSV file's
        last column, `note`, has the assumptions and warnings on its first row.
    size : {"page", "column", "slide"}, default "page"
        A figure's width: 6.5, 3.5 or 10 inches. Data files ignore it.
    style : {"color", "grey"}, default "color"
        In grey, series differ by dash, shade and hatching. Data files ignore it.

    Returns
    -------
    bytes

    Raises
    ------
    ordc.InputError
        If an argument cannot be used, or the figure would be over 30 inches tall.

    Examples
    --------
    >>> render(draw("overlay"), "csv").splitlines()[0]
    b'market,reserve_mw,premium,note'
    """
    file = io.BytesIO()
    write(chart, file, format, size, style)
    return file.getvalue()


def save(chart: Chart, path: str | os.PathLike[str], size: str = "page", style: str = "color") -> Path:
    """Write a chart to a file. An existing file is replaced only once the new one is complete.

    Parameters
    ----------
    chart : Chart
        From `draw`.
    path : str or path-like
        The file. Its suffix chooses the format: .png, .svg, .pdf, .csv or .xlsx.
    size : {"page", "column", "slide"}, default "page"
        A figure's width: 6.5, 3.5 or 10 inches. Data files ignore it.
    style : {"color", "grey"}, default "color"
        In grey, series differ by dash, shade and hatching. Data files ignore it.

    Returns
    -------
    pathlib.Path
        The file written.

    Raises
    ------
    ordc.InputError
        As `render` does, or if the file cannot be written.
    """
    choices = checked(format_of(path), size, style)
    with write_atomically(path) as file:
        write(chart, file, *choices)
    return Path(path)


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a path's suffix names."""
    format = check.file_path("path", path).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        suffixes = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"The file's name must end in one of {suffixes}; got {quoted(Path(path).name)}.")
    return format


def file_name(chart: Chart, format: str, size: str = "page", style: str = "color") -> str:
    """A file name that describes the chart, and is safe on every system and in an HTTP header."""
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
