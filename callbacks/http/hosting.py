"""What a public host needs around the Dash app: a path prefix, security headers and limits."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable
from hashlib import sha256
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import dash
from flask import Response, abort, request
from werkzeug.utils import redirect

from callbacks.http.caching import cache_and_compress
from callbacks.http.callback_guard import check_callbacks
from callbacks.http.error_pages import explain_errors
from ordc.server import startup
from ordc.server.config import ADDRESS_TOO_LONG, MAX_REQUEST_LINE, SECURITY_HEADERS

MAX_BODY_BYTES = 8 * 2**20
"""The largest request body, for every route that does not set its own `request.max_content_length`."""

_EMBED = re.compile(r"/embed(/[^/]+)?/?")


def harden(app: dash.Dash, is_page: Callable[[str], bool]) -> None:
    """Add the path prefix, limits, security headers, caching, error pages and health check to an app.

    Parameters
    ----------
    app : dash.Dash
        The app, with its routes already registered at `/`.
    is_page : callable
        Tells whether a path, without the prefix, is a page. Dash would answer any path; the others get a 404.
    """
    server, prefix = app.server, app.config.requests_pathname_prefix
    server.config.update(
        DEBUG=False,
        PROPAGATE_EXCEPTIONS=False,
        MAX_CONTENT_LENGTH=MAX_BODY_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_BODY_BYTES,
    )
    server.wsgi_app = _under_prefix(server.wsgi_app, prefix.rstrip("/"))
    server.add_url_rule("/healthz", view_func=_health)
    server.add_url_rule("/robots.txt", "robots", lambda: _robots(prefix))

    @server.before_request
    def refuse_early() -> None:
        if len(request.path) + len(request.query_string) > MAX_REQUEST_LINE:
            abort(414, ADDRESS_TOO_LONG)
        if request.content_encoding not in (None, "identity"):
            abort(415, "A request's body must not be compressed.")
        endpoint = request.endpoint
        if endpoint == "/_reload-hash" or (endpoint == "/<path:path>" and not is_page(request.path)):
            abort(404)

    _hide_python_version(app)
    _add_security_headers(app)
    check_callbacks(app)
    cache_and_compress(app)
    explain_errors(app)


def _health() -> Response:
    fault = startup.shared_memory_fault()
    return Response(fault or "OK", 503 if fault else 200, mimetype="text/plain")


def _robots(prefix: str) -> Response:
    """Let crawlers read the pages, but not ask for files or follow the endless links to other scenarios."""
    rules = [f"Disallow: {prefix}{path}" for path in ("export/", "briefing.docx", "embed", "*?")]
    rules += [f"Allow: {prefix}{path}" for path in ("assets/", "_dash-")]  # a page cannot be drawn without
    return Response("\n".join(["User-agent: *", *rules, ""]), mimetype="text/plain")


def _under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Answer with or without the prefix, since some proxies strip it and others pass it on."""

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, query = environ.get("PATH_INFO", ""), environ.get("QUERY_STRING", "")
        if path == prefix:
            return redirect(f"{prefix}/?{query}".removesuffix("?"), 308)(environ, start_response)
        if path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return mounted if prefix else application


def _hide_python_version(app: dash.Dash) -> None:
    """Remove Python's version from the configuration that Dash writes into every page. It has no setting."""
    full_config = app._config

    def config() -> dict[str, Any]:
        return {key: value for key, value in full_config().items() if key != "python_version"}

    app._config = config  # type: ignore[method-assign]


def _add_security_headers(app: dash.Dash) -> None:
    document = re.sub(r"<!--.*?-->", "", app.index_string, flags=re.DOTALL)
    inline = re.findall(r"<script>(.*?)</script>", document, re.DOTALL)
    hashes = [f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in inline]
    # Plotly and Dash's components write style attributes, and the camera button draws through a blob.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join([*app.csp_hashes(), *hashes])}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'"
    )
    # Only an embedded chart may be shown in another site's iframe.
    framed = {**SECURITY_HEADERS, "Content-Security-Policy": policy}
    unframed = {
        **SECURITY_HEADERS,
        "Content-Security-Policy": f"{policy}; frame-ancestors 'none'",
        "X-Frame-Options": "DENY",
    }

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(framed if _EMBED.fullmatch(request.path) else unframed)
        return response
