"""Server time for one redraw of Compare, through Dash's real request path.

Median CPU time of 200 turns, from the WSGI call to the compressed answer. Each turn has a new outage
rate; as in any drag, what that key does not move comes from a cache: the rule sets, the curves that
have no slope, the base case, the list of markets and the controls' hints.
The usual way is the same app and route, with a callback that returns a `go.Figure` from `usual.py`
and nothing else.
"""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch
from urllib.parse import urlencode

import orjson
from werkzeug.test import create_environ, run_wsgi_app

from app import server
from benchmarks.harness import Figure, median_seconds
from benchmarks.usual import EDITED, TENFOLD, bare_figure, outage_rate, usual_figure
from benchmarks.visitor import ROUTE, answer_in, redraw_body
from callbacks.framework import exchange
from ordc.markets import RULE_SETS

ROUNDS = 200
_RESPOND = exchange.respond


def redraw_job(
    link: str,
    respond: Callable[..., Any] = _RESPOND,
    offset: int = 0,
    page: str = "",
    key: str = "outage_rate",
) -> Callable[[int], bytes]:
    """A job that redraws a page with a new share for `key` on each turn."""

    def request(number: int, encodings: str) -> Any:
        last = f"{link}&{key}={outage_rate(offset + number - 1)}"
        body = redraw_body(last, page, **{key: outage_rate(offset + number)})
        headers = {"Accept-Encoding": encodings, "Content-Type": "application/json"}
        return create_environ(ROUTE, method="POST", data=body, headers=headers)

    def send(environ: Any) -> bytes:
        exchange.respond = respond
        chunks, status, _ = run_wsgi_app(server, environ)
        assert status == "200 OK", status
        return b"".join(chunks)

    if respond is _RESPOND:
        answer_in(orjson.loads(send(request(-1, "identity")))["response"])
    requests = [request(number, "gzip, deflate, br, zstd") for number in range(ROUNDS + 1)]
    return lambda number: send(requests[number])


def _only(figure: Callable[[float], Any]) -> Callable[..., Any]:
    return lambda body, light_only: figure(float(body["edits"]["outage_rate"]))


def measure() -> list[Figure]:
    twenty = f"markets={','.join(list(RULE_SETS)[:20])}"
    with patch.object(exchange, "respond"):
        usual, ours, edited, editing, bare, tenfold, many, own = median_seconds(
            redraw_job("", _only(usual_figure), offset=3000),
            redraw_job(""),
            redraw_job(EDITED, offset=5000),
            redraw_job(f"{EDITED}&edit_market=pjm", offset=6000),
            redraw_job("", _only(bare_figure)),
            redraw_job(urlencode(TENFOLD), offset=1000),
            redraw_job(twenty, offset=2000),
            redraw_job("requirements=own", offset=4000),
            rounds=ROUNDS,
        )
    return [
        Figure.ratio("The usual way / a redraw of Compare", usual, ours, at_least=3),
        Figure.ratio("The usual way / a redraw with an edited market", usual, edited, at_least=3),
        Figure.ratio("The usual way / a redraw with its table and handles too", usual, editing),
        Figure.ratio("A bare go.Figure, with no curves computed / a redraw of Compare", bare, ours),
        Figure.ratio("A redraw, ten times the system / the paper's", tenfold, ours, at_most=1.5),
        Figure.ratio("A redraw, 20 markets / seven", many, ours, at_most=4),
        Figure.ratio("A redraw at own size / on the test system", own, ours, at_most=1.3),
    ]
