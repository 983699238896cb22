"""HTTP errors in plain words: an HTML page for a browser, and one line of text for a script."""

import dash
from flask import Response, render_template_string, request
from werkzeug.exceptions import BadRequest, HTTPException

from ordc.errors import InputError

_TITLES = {404: "Page not found", 413: "Too large", 414: "Link too long", 500: "Something went wrong"}
_MESSAGES = {
    404: "There is nothing at this address. It may be mistyped, or cut short in an email.",
    500: "The fault is ours, and it is in the server's log. Your link still holds your scenario.",
}

# Self-contained, so that it shows even when the fault is in the app's own files.
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{{ title }} | ORDC Explorer</title>
<style>
body { font: 1rem/1.5 system-ui, sans-serif; color: #1d2733; margin: 0; }
main { max-width: 34rem; margin: 18vh auto 0; padding: 0 1.25rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0.25rem 0; }
a { color: #0b5cad; }
</style>
</head>
<body>
<main>
<div>ORDC Explorer</div>
<h1>{{ title }}</h1>
<p>{{ message }}</p>
<p><a href="{{ home }}">Compare the markets' scarcity premiums</a></p>
</main>
</body>
</html>
"""


def explain_errors(app: dash.Dash) -> None:
    """Register the handlers for HTTP errors, and turn an `InputError` from any route into a 400."""

    @app.server.errorhandler(HTTPException)
    def explain(error: HTTPException) -> Response:
        """Flask logs an unexpected exception, and then sends it here as a bare 500."""
        status, message = error.code or 500, _message(error)
        response = Response(f"{message}\n", status, error.get_headers(), mimetype="text/plain")
        if "text/html" in request.headers.get("Accept", ""):
            title, home = _TITLES.get(status, "That did not work"), app.config.requests_pathname_prefix
            response.set_data(render_template_string(_PAGE, title=title, message=message, home=home))
            response.mimetype = "text/html"
        return response

    @app.server.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return explain(BadRequest(str(error)))


def _message(error: HTTPException) -> str:
    """The message that the route gave, or else ours for this status, or else Werkzeug's default."""
    if error.description != type(error).description:
        return str(error.description)
    if error.code == 413:
        return f"The request is larger than the limit of {(request.max_content_length or 0) // 2**20} MB."
    return _MESSAGES.get(error.code or 500, str(error.description))
