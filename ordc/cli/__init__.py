"""The `ordc` command. Each subcommand is the `command` of the module of its name."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from importlib import import_module

import click

from ordc import __version__
from ordc.cli import progress_bar
from ordc.errors import InputError

COMMANDS = (
    "serve",
    "curves",
    "index",
    "outcomes",
    "explain",
    "export",
    "report",
    "markets",
    "keys",
    "clear",
    "blocks",
    "backcast",
    "errors",
    "zonal",
)

_IN_ASCII = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "·": ".",
    "’": "'",
    "→": "->",
}


class _Commands(click.Group):
    """Loads only the subcommand that is run, so that none waits for another's libraries."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@click.pass_context
def cli(context: click.Context) -> None:
    """Compare the scarcity premiums of the seven US power markets. `ordc serve` opens the dashboard."""
    if context.invoked_subcommand != "serve":
        context.with_resource(progress_bar.shown())


def _write_any_character() -> None:
    """Write UTF-8 to a file or a pipe, where Windows would take a code page that lacks the minus sign.

    A terminal, or an encoding that the user has asked for, is kept, and gets a stand-in for what it lacks.
    """
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors="nearest")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """ASCII in place of one character that an encoding lacks: "-" for a minus sign, "i" for "ī", or "?"."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _IN_ASCII.get(letter) or unaccented or "?", error.start + 1


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the `ordc` command. Bad input of any kind prints one line and exits with status 2."""
    _write_any_character()
    try:
        code = cli.main(arguments, prog_name="ordc", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as request:
        click.echo(request.format_message())
        code = 0
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"ordc: {InputError(message)}", err=True)
        code = 2
    except click.Abort:
        code = 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 1
    if code:
        sys.exit(code)
