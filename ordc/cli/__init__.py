"""The `ordc` command. Each subcommand is the `command` of the module of its name."""

import os
import sys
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


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the `ordc` command. Bad input of any kind prints one line and exits with status 2."""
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
