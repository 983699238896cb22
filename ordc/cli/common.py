"""What the commands share: reading a scenario from flags, and printing results."""

import functools
import json
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from ordc.comparison import NO_FLEET_HERE
from ordc.curves.tree import Market
from ordc.designs import open_designs
from ordc.designs.curve_tables import reading_notes
from ordc.errors import InputError, quoted
from ordc.io.writer import csv_chunks
from ordc.keys.group import KeyGroup, kinds_of, unknown_key
from ordc.notes import warnings_in
from ordc.scenario import Scenario
from ordc.table import Table
from ordc.text import printable
from ordc.views.file_kinds import opened_as
from ordc.views.keys import owners
from ordc.views.link import KEPT, Link, collected, edits_in

Command = Callable[..., Any]

_MAX_COLUMN_WIDTH = 48


def with_link(*groups: type[KeyGroup]) -> Callable[[Command], Command]:
    """Adds `--set`, `--link` and, with `Scenario`, `--design`, and passes the command a `link`.

    `--set` accepts the keys of `groups`, or any key if none is given. A link may always hold any key.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(settings: tuple[str, ...], url: str, files: tuple[str, ...] = (), **rest: Any) -> Any:
            return command(link=_link(groups, settings, url, files), **rest)

        flags = [
            click.option("--link", "url", metavar="URL", default="", help="Start from a dashboard link."),
            click.option(
                "--set", "settings", metavar="KEY=VALUE", multiple=True, help="Change a key; see `ordc keys`."
            ),
        ]
        if not groups or Scenario in groups:
            about = "Add a design from a TOML, CSV or Excel file. Its id is the file's stem."
            flags.insert(0, click.option("--design", "files", metavar="FILE", multiple=True, help=about))
        return functools.reduce(lambda decorated, flag: flag(decorated), flags, run)

    return decorate


def _link(
    groups: tuple[type[KeyGroup], ...], settings: Iterable[str], url: str, files: Iterable[str]
) -> Link:
    """The view that the flags describe: `--link`, then each `--set` over it, plus each `--design` file."""
    edits = edits_in(url)
    left_out = "The link leaves out a design or a file that stayed in the sender's browser; it is not used."
    notices = [left_out] if edits.pop(KEPT, None) else []
    pairs = []
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, such as voll=9000; got {quoted(setting)}.")
        pairs.append((key, value))
    typed = collected(pairs)
    accepted = [key for group in groups for key in kinds_of(group)]
    for key in typed:
        if groups and key not in accepted and not (key == "design" and Scenario in groups):
            if key in owners():
                raise InputError(f"The key {key} does not apply to this command.", (key,))
            raise unknown_key(key, accepted)
    opened: list[Market] = []
    for file in files:
        with opened_as("curve", Path(file)):
            found = open_designs(file)
        opened += found
        if not file.lower().endswith(".toml"):  # the note says how the table was read
            notices += dict.fromkeys(note for design in found for note in reading_notes(design))
    linked = Link().replace(design=[*edits.pop("design", []), *typed.pop("design", [])]).scenario.designs
    designs = [design for design in linked if all(design.id != own.id for own in opened)] + opened
    link = Link().replace(designs=designs, **{k: v for k, v in (edits | typed).items() if k != "designs"})
    if groups and "fleet" not in accepted and link.scenario.requirements == "fleet":
        link = link.without("requirements")
        notices.append(NO_FLEET_HERE)
    notify(notices)  # only now, so that bad input gives one line and no more
    return link


def with_format(*formats: str) -> Callable[[Command], Command]:
    """Adds `--format`, passed as `form`: `table` for people, or one of `formats`."""
    choices = click.Choice(("table", *(formats or ("csv", "json"))), case_sensitive=False)
    return click.option("--format", "form", type=choices, default="table", help="How to print the result.")


def notify(notices: Iterable[str]) -> None:
    """Print notes and warnings on stderr, so that stdout holds only the result."""
    for notice in notices:
        click.echo(f"{'Warning' if warnings_in([notice]) else 'Note'}: {notice}", err=True)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def print_table(table: Table, form: str = "table", skip: Iterable[str] = ()) -> None:
    """Print as CSV, as JSON records, or aligned for people. Only the last leaves out the `skip` columns."""
    if form == "csv":
        for chunk in csv_chunks(table):
            click.echo(chunk, nl=False)
    elif form == "json":
        print_json(
            [dict(zip((column.key for column in table.columns), row, strict=True)) for row in table.rows]
        )
    else:
        click.echo(_aligned(table, set(skip)))


def _aligned(table: Table, skip: set[str]) -> str:
    """The table as plain text, with numbers to the right and a rule under the header."""
    columns = [(number, column) for number, column in enumerate(table.columns) if column.key not in skip]
    texts = [[column.label for _, column in columns]]
    texts += [[column.show(row[number]) for number, column in columns] for row in table.rows]
    rows = [[_lines(text) for text in row] for row in texts]
    widths = [max(len(line) for cell in cells for line in cell) for cells in zip(*rows, strict=True)]
    rows.insert(1, [["-" * width] for width in widths])
    return "\n".join(
        "  ".join(
            (cell[line] if line < len(cell) else "").rjust(width if column.format else 0).ljust(width)
            for cell, width, (_, column) in zip(row, widths, columns, strict=True)
        ).rstrip()
        for row in rows
        for line in range(max(map(len, row)))
    )


def _lines(text: str) -> list[str]:
    """A cell's text, wrapped if it is wider than a column may be."""
    text = printable(text)
    return [text] if len(text) <= _MAX_COLUMN_WIDTH else textwrap.wrap(text, _MAX_COLUMN_WIDTH) or [""]
