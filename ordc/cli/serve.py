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
from ordc.server import config, sizes, startup

HOST, PORT = "127.0.0.1", 8050
_PACKAGE = Path(__file__).resolve().parent.parent


@click.command()
@click.option("--host", default=HOST, show_default=True, help="0.0.0.0 lets other computers in.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=PORT,
    envvar="PORT",
    show_envvar=True,
    show_default=True,
    help="0 takes any free port.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 64),
    help="Processes. By default, WEB_CONCURRENCY or as many as the memory and cores suit. Windows runs one.",
)
@click.option(
    "--reload", is_flag=True, help="Restart whenever the code or an asset changes. For development."
)
def command(host: str, port: int, workers: int | None, reload: bool) -> None:
    """Serve the dashboard."""
    (_serve_and_reload if reload else serve)(host, port, workers)


def serve(host: str = HOST, port: int = PORT, workers: int | None = None) -> None:
    """Serve the dashboard until interrupted."""
    startup.check_settings()
    _serve_on(_listen(host, port), workers)


def _serve_on(listener: socket.socket, workers: int | None) -> None:
    if sys.platform == "win32":
        _run_waitress(listener)
    else:
        _run_gunicorn(listener, workers)


def _serve_and_reload(host: str, port: int, workers: int | None) -> None:
    """Serve in a child process, and start a new one after each change to the source.

    gunicorn's own reload would miss changes to `ordc`, which its master process has already imported. The
    port stays open here, so a new server need not wait for the last one's workers to let go of it.
    """
    import watchfiles

    startup.check_settings()
    web_parts = [_web_folder() / name for name in ("app.py", "assets", "callbacks", "layouts")]
    watchfiles.run_process(
        _PACKAGE,
        *web_parts,
        target=_serve_on,
        args=(_listen(host, port), workers),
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


def _run_gunicorn(listener: socket.socket, workers: int | None) -> None:
    from gunicorn.app.base import BaseApplication

    greeting = _greeting(listener)
    usual = config.gunicorn_settings()

    def when_ready(master: object) -> None:
        click.echo(greeting, err=True)
        usual["when_ready"](master)

    settings = usual | {
        "bind": f"fd://{listener.detach()}",
        "workers": workers or usual["workers"],
        "loglevel": "warning",
        "when_ready": when_ready,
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

    from ordc.server import pool

    application = _application()
    click.echo(_greeting(listener), err=True)
    startup.begin(workers=1)
    pool.POOL = pool.Pool(sizes.chosen(workers=1))
    with closing(pool.POOL):
        waitress.serve(
            application,
            sockets=[listener],
            threads=config.THREADS,
            channel_timeout=config.STALLED_SECONDS,
            channel_request_lookahead=1,  # keeps reading a connection, to notice that its visitor has left
        )
