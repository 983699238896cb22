"""`ordc serve`: the dashboard, under gunicorn, or under waitress on Windows."""

import errno
import importlib
import socket
import sys
from contextlib import closing
from pathlib import Path
from wsgiref.types import WSGIApplication

import click

from ordc.errors import InputError, quoted
from ordc.server import config

HOST, PORT = "127.0.0.1", 8050
_PACKAGE = Path(__file__).resolve().parent.parent


@click.command()
@click.option("--host", default=HOST, show_default=True, help="0.0.0.0 lets other computers in.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=PORT,
    envvar="PORT",
    show_default=True,
    help="0 takes any free port.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 64),
    default=config.WORKERS,
    envvar="WEB_CONCURRENCY",
    show_default=True,
    help="Processes; one per core is enough. Windows runs one.",
)
@click.option(
    "--reload", is_flag=True, help="Restart whenever the code or an asset changes. For development."
)
def command(host: str, port: int, workers: int, reload: bool) -> None:
    """Serve the dashboard."""
    (_serve_and_reload if reload else serve)(host, port, workers)


def serve(host: str = HOST, port: int = PORT, workers: int = config.WORKERS) -> None:
    """Serve the dashboard until interrupted."""
    listener = _listen(host, port)
    if sys.platform == "win32":
        _run_waitress(listener)
    else:
        _run_gunicorn(listener, workers)


def _serve_and_reload(host: str, port: int, workers: int) -> None:
    """Serve in a child process, and start a new one after each change to the source.

    gunicorn's own reload would miss changes to `ordc`, which its master process has already imported.
    """
    import watchfiles

    with _listen(host, port) as probe:  # refuses a taken port at once, and keeps one port for `--port 0`
        port = probe.getsockname()[1]
    web_parts = [_web_folder() / name for name in ("app.py", "assets", "callbacks", "layouts")]
    watchfiles.run_process(
        _PACKAGE,
        *web_parts,
        target=serve,
        args=(host, port, workers),
        callback=lambda changes: click.echo("The source changed; restarting.", err=True),
    )


def _listen(host: str, port: int) -> socket.socket:
    """Open the port here, since gunicorn would retry a taken one for five seconds and give no advice."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host.strip("[]"), port), family=family)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            advice = f"Stop the program that has it, or choose another: ordc serve --port {port % 65535 + 1}"
            raise InputError(f"Port {port} is already in use. {advice}") from None
        if code == errno.EACCES:
            raise InputError(f"This user may not open port {port}. Choose another with --port.") from None
        raise InputError(f"--host {quoted(host)} is not an address of this computer.") from None


def _web_folder() -> Path:
    """Where `app.py` is: under ordc/_web in an installed wheel, and beside the package in a checkout."""
    return _PACKAGE / "_web" if (_PACKAGE / "_web/app.py").exists() else _PACKAGE.parent


def _application() -> WSGIApplication:
    sys.path.insert(0, str(_web_folder()))
    return importlib.import_module("app").server


def _greeting(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    shown = {"0.0.0.0": HOST, "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    return f"ORDC Explorer is at http://{shown}:{port}/ (Ctrl+C stops it)"


def _run_gunicorn(listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    greeting = _greeting(listener)
    settings = config.gunicorn_settings() | {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "loglevel": "warning",
        "when_ready": lambda _: click.echo(greeting, err=True),
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return _application()

    Server().run()


def _run_waitress(listener: socket.socket) -> None:
    import waitress

    from ordc.server.pool import POOL

    application = _application()
    click.echo(_greeting(listener), err=True)
    with closing(POOL):
        waitress.serve(
            application,
            sockets=[listener],
            threads=config.THREADS,
            channel_timeout=config.STALLED_SECONDS,
            channel_request_lookahead=1,  # keeps reading a connection, to notice that its visitor has left
        )
