"""Opening and saving a design."""

import re
from os import PathLike
from pathlib import Path

from ordc import arguments as check
from ordc.curves.tree import Market
from ordc.designs.curve_columns import WANTED as CURVE_COLUMNS
from ordc.designs.curve_keys import CurveKeys, keys_in
from ordc.designs.curve_tables import from_table
from ordc.designs.limits import MAX_BYTES, MAX_NAME, MAX_ROWS, MAX_TABLE_BYTES
from ordc.designs.season_tables import WANTED, is_season_table, read_season_table, seasonal_design
from ordc.designs.toml import from_toml, to_toml
from ordc.errors import InputError, prefix_errors, quoted, wrong_type
from ordc.io.headers import find_header
from ordc.io.reader import read_header
from ordc.io.sources import refuse_pdf
from ordc.scenario import Scenario

_TOML_LINE = re.compile(rb"^(\xef\xbb\xbf)?\s*(format\s*=|\[\[requirement\]\])", re.MULTILINE)


def open_design(path: str | PathLike[str]) -> Market:
    """Open one design from a TOML file, or one curve from a CSV or Excel table.

    Parameters
    ----------
    path : str or path-like
        The file. If a table has several curves, name a market, a time, a zone or the like after the
        path, as in `curves.csv#pjm` or `ercot.csv#17:00;Zone=2`. The formats are in docs/files.md.

    Returns
    -------
    Market
        The design, whose id is the file's name without its suffix. Pass it in `Scenario(designs=[...])`.

    Raises
    ------
    InputError
        If the file cannot be read, is not a valid design, or has several curves and none is named.
    """
    first, *others = open_designs(path)
    if others:
        file = Path(path)
        example = f"{file.name}#{first.id.removeprefix(file.stem + '-')}"
        raise InputError(
            f"{file.name} has {len(others) + 1} curves. Name one after the path: {quoted(example, 80)}.",
            ("design",),
        )
    return first


def open_designs(path: str | PathLike[str]) -> tuple[Market, ...]:
    """Open every design in a file, such as a table that `ordc curves` wrote.

    Parameters
    ----------
    path : str or path-like
        The file, as for `open_design`.

    Returns
    -------
    tuple of Market
        One for each curve. If there are several, each id is the file's stem, a hyphen and the market's id.

    Raises
    ------
    InputError
        If the file cannot be read or is not valid. The message names the row or the entry.
    """
    file, pick = check.file_path("path", path), ""
    try:
        if not file.exists() and "#" in str(path):
            name, _, pick = str(path).rpartition("#")
            file = Path(name)
        with file.open("rb") as stream:
            data = stream.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        reason = str(error.strerror).lower()
        raise InputError(f"{quoted(file, 120)} cannot be opened: {reason}.", ("design",)) from None
    return designs_in(data, file.name, pick)


def designs_in(
    content: bytes | str, file_name: str = "", pick: str | CurveKeys = "", system: Scenario | None = None
) -> tuple[Market, ...]:
    """The designs in a file's content, or in pasted text, which has no `file_name`.

    `pick` says how to read a table: as keys, or as the text that may follow a path. A table of 24
    errors becomes ERCOT's formula, at the VOLL and minimum level of `system` or else of the base case.
    """
    name, stem = (file_name, Path(file_name).stem) if file_name else ("The pasted text", "Pasted curve")
    data = content.encode(errors="replace") if isinstance(content, str) else content
    is_toml = file_name.lower().endswith(".toml") or _TOML_LINE.search(data[:2000].replace(b"\0", b""))
    refuse_pdf(data[:100], name)
    limit = MAX_BYTES if is_toml else MAX_TABLE_BYTES
    if len(data) > limit:
        raise InputError(f"{name} is larger than the limit of {limit / 1e6:g} MB.", ("design",))
    if is_toml:
        with prefix_errors(name, "design"):
            return (from_toml(data, stem[:MAX_NAME]),)
    if _holds_24_errors(content, name):
        about = f"The errors are from {name}."
        design = seasonal_design(read_season_table(content, name), system or Scenario(), stem, about)
        return (design,)
    return from_table(content, name, stem, CurveKeys(**keys_in(pick)) if isinstance(pick, str) else pick)


def _holds_24_errors(content: bytes | str, name: str) -> bool:
    try:
        header = read_header(content, WANTED, max_rows=MAX_ROWS, name=name)[1]
    except InputError:  # the reader of curves says what is wrong with it
        return False
    has_prices = "price" in find_header([(1, header.cells)], CURVE_COLUMNS, {}, ()).columns
    return is_season_table(header.cells) and not has_prices


def save_design(market: Market, path: str | PathLike[str]) -> None:
    """Save a market as a TOML file that `open_design` reads.

    Parameters
    ----------
    market : Market
        A design, or a built-in rule set, which is saved as a copy without the operator's citation.
        The id is not saved: it is taken from the file's name on opening.
    path : str or path-like
        The file to write. An existing file is replaced.

    Raises
    ------
    InputError
        If an argument has the wrong type.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from ordc import Scenario
    >>> with TemporaryDirectory() as folder:
    ...     save_design(Scenario().market("pjm"), f"{folder}/mine.toml")
    ...     design = open_design(f"{folder}/mine.toml")
    >>> design.id, design.name, design.cap
    ('mine', 'PJM', 1700.0)
    """
    if not isinstance(market, Market):
        raise wrong_type("market", "a Market", market)
    check.file_path("path", path).write_text(to_toml(market), encoding="utf-8")
