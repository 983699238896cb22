"""Refuses a malformed callback request. Dash trusts the body's shape, and would answer 500."""

from functools import wraps
from typing import Any

import dash
import orjson
from flask import abort, request
from flask.json.provider import DefaultJSONProvider

_ROUTE = "/_dash-update-component"
_KEYS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}


class _StrictJSON(DefaultJSONProvider):
    """orjson refuses what no answer could repeat: NaN, half a character, endless nesting."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return orjson.loads(s)


def check_callbacks(app: dash.Dash) -> None:
    """Let through only requests that name a callback with exactly its inputs and outputs.

    The values themselves are the callback's to check. Ids are plain strings: no pattern matching.
    """
    server = app.server
    server.json = _StrictJSON(server)
    dispatch = server.view_functions[_ROUTE]

    @wraps(dispatch)
    def checked() -> Any:
        if not _fits(request.get_json(silent=True), app.callback_map):
            abort(400, "This is not a request that the page makes. Reload the page and try again.")
        return dispatch()

    server.view_functions[_ROUTE] = checked


def _fits(body: Any, callbacks: dict[str, dict[str, Any]]) -> bool:
    if not (isinstance(body, dict) and body.keys() <= _KEYS and isinstance(body.get("output"), str)):
        return False
    callback = callbacks.get(body["output"], {})
    if "callback" not in callback:  # unknown, or run in the browser
        return False
    declared, sent, changed = callback["output"], body.get("outputs"), body.get("changedPropIds", [])
    if not isinstance(declared, list):
        declared, sent = [declared], [sent]
    return (
        _same(sent, [output.to_dict() for output in declared])
        and _same(body.get("inputs"), callback["inputs"])
        and _same(body.get("state", []), callback["state"])
        and isinstance(changed, list)
        and len(changed) <= len(callback["inputs"])
        and all(isinstance(name, str) for name in changed)
    )


def _same(sent: Any, declared: list[dict[str, str]]) -> bool:
    """Whether both name the same properties. A duplicate output's property ends in `@` and a hash."""
    return (
        isinstance(sent, list)
        and len(sent) == len(declared)
        and all(
            isinstance(item, dict)
            and item.get("id") == wanted["id"]
            and str(item.get("property")).partition("@")[0] == wanted["property"]
            for item, wanted in zip(sent, declared, strict=True)
        )
    )
