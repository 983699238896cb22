"""The dashboard. `python app.py` serves it, and so does `gunicorn app:server`."""

import sys
from pathlib import Path

from dash import Dash

from callbacks.framework import registry, wiring
from callbacks.http import downloads, hosting, jobs, uploads
from layouts.components import shell
from ordc.server.startup import path_prefix

app = Dash(
    __name__,
    title="ORDC Explorer",
    update_title=None,
    index_string=shell.INDEX,
    assets_folder=str(Path(__file__).parent / "assets"),
    assets_ignore=r"design-(handles|table)\.js",  # assets/design.js loads these with the first editor
    requests_pathname_prefix=path_prefix(),
    meta_tags=[{"name": "description", "content": shell.DESCRIPTION}],
    shared_storage=None,
)
app.layout = shell.root()
wiring.connect(app)

server = app.server
for routes in (wiring, downloads, uploads, jobs):
    server.register_blueprint(routes.blueprint)
hosting.harden(app, is_page=lambda path: registry.find(path) is not None)

if __name__ == "__main__":
    from ordc.cli import main

    main(["serve", *sys.argv[1:]])
