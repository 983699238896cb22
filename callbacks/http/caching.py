"""Compression, and how long a browser may keep each response."""

import gzip
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any

import brotli
import dash
from dash.exceptions import DependencyException
from flask import Response, abort, request
from flask_compress import Compress

_COMPONENTS = "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"
_ASSETS = "_dash_assets.static"
_CACHE_FOREVER = "public, max-age=31536000, immutable"


def cache_and_compress(app: dash.Dash) -> None:
    """Compress responses and set their `Cache-Control`.

    Dynamic responses get the fastest compression. Static files get a stronger one, whose result is cached.
    A browser may keep a static file for a year if its address names the file's version.
    """
    server = app.server
    server.config.update(COMPRESS_STREAMS=False, COMPRESS_ALGORITHM=["zstd", "br", "gzip"])
    server.config.update(COMPRESS_ZSTD_LEVEL=1, COMPRESS_BR_LEVEL=1, COMPRESS_LEVEL=1)
    Compress(server)
    compressible = set(server.config["COMPRESS_MIMETYPES"])
    serve_component = server.view_functions[_COMPONENTS]

    @wraps(serve_component)
    def component_or_404(**names: str) -> Any:
        try:
            return serve_component(**names)
        except (DependencyException, FileNotFoundError):
            abort(404)

    server.view_functions[_COMPONENTS] = component_or_404

    @server.after_request  # runs before Compress's, which leaves a compressed response alone
    def cache_static_files(response: Response) -> Response:
        if request.endpoint not in (_COMPONENTS, _ASSETS) or response.status_code not in (200, 304):
            response.headers.setdefault("Cache-Control", "private, no-cache")
            return response
        fingerprinted = (
            _is_current_asset(app) if request.endpoint == _ASSETS else response.cache_control.max_age
        )
        response.headers["Cache-Control"] = _CACHE_FOREVER if fingerprinted else "no-cache"
        if tag := response.get_etag()[0]:
            response.set_etag(tag, weak=True)  # one tag for every encoding
            response.make_conditional(request)
        encoding = request.accept_encodings.best_match(["br", "gzip"])
        if encoding and response.status_code == 200 and response.mimetype in compressible:
            response.direct_passthrough = False
            response.set_data(_compressed(response.get_data(), encoding))
            response.content_encoding = encoding
        return response


def _is_current_asset(app: dash.Dash) -> bool:
    """Whether the `m` in an asset's address is this file's modification time.

    During a roll-out an old replica may be asked for the new version. Its old file must not be cached.
    """
    path = Path(app.config.assets_folder, (request.view_args or {})["filename"])
    return request.args.get("m") == str(path.stat().st_mtime)


@lru_cache(maxsize=64)
def _compressed(data: bytes, encoding: str) -> bytes:
    return brotli.compress(data, quality=6) if encoding == "br" else gzip.compress(data, 6, mtime=0)
