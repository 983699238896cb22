"""The same page with a callback that returns a ready-made figure: `gunicorn benchmarks.floor:server`.

An input's figure is made the first time it is asked for. Tables and numbers stay as the page opened.
"""

from typing import Any

from app import server
from callbacks.framework import exchange

__all__ = ["server"]

_respond = exchange.respond
_ready: dict[str, exchange.Json] = {}


def _ready_made(body: Any, light_only: bool = False) -> exchange.Json:
    if not body["edits"]:
        return _respond(body)
    key = f"{body['edits']} {body['sizes']} {'design=' in body['link']}"
    if key not in _ready:
        _ready[key] = _respond(body) | {"panels": {}}
    return _ready[key] | {"seq": body["seq"]}


exchange.respond = _ready_made
