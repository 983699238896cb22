"""Answers a malformed callback request with a 400. Dash trusts the body's shape, and would answer 500.

A request is compared with the callback's declaration in `app.callback_map`. There each input, state and
output (Dash calls them dependencies) has an id and a property. A dict id is stored as JSON text, in which
a wildcard is a list such as `["ALL"]`.
"""

from functools import wraps
from typing import Any

import dash
import orjson
from flask import abort, request
from flask.json.provider import DefaultJSONProvider

UNKNOWN_REQUEST = "This is not a request that the page makes. Reload the page and try again."

_ROUTE = "/_dash-update-component"
_KEYS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}
_MANY_COMPONENTS = (["ALL"], ["ALLSMALLER"])

Dependency = dict[str, Any]


class _StrictJSON(DefaultJSONProvider):
    """Refuses JSON that could not be encoded again in a response: NaN, lone surrogates, very deep nesting."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return orjson.loads(s)


def check_callbacks(app: dash.Dash) -> None:
    """Let through only requests that name a callback with exactly its inputs and outputs.

    Checking the values is left to the callback.
    """
    server = app.server
    server.json = _StrictJSON(server)
    dispatch = server.view_functions[_ROUTE]

    @wraps(dispatch)
    def checked() -> Any:
        if not _is_valid_request(request.get_json(silent=True), app.callback_map):
            abort(400, UNKNOWN_REQUEST)
        return dispatch()

    server.view_functions[_ROUTE] = checked


def _is_valid_request(body: Any, callbacks: dict[str, dict[str, Any]]) -> bool:
    if not (isinstance(body, dict) and body.keys() <= _KEYS and isinstance(body.get("output"), str)):
        return False
    callback = callbacks.get(body["output"], {})
    if "callback" not in callback:  # unknown, or clientside
        return False
    outputs, sent_outputs = callback["output"], body.get("outputs", [])
    if not isinstance(outputs, list):  # a single output is sent without a list around it
        outputs, sent_outputs = [outputs], [sent_outputs]
    return (
        _all_match(sent_outputs, [output.to_dict() for output in outputs])
        and _all_match(body.get("inputs"), callback["inputs"])
        and _all_match(body.get("state", []), callback["state"])
        and _are_input_names(body.get("changedPropIds", []), callback["inputs"])
    )


def _all_match(sent: Any, declared: list[Dependency]) -> bool:
    """Whether the request has one entry for each dependency: a list where that can match many components."""
    if not isinstance(sent, list) or len(sent) != len(declared):
        return False
    for entry, dependency in zip(sent, declared, strict=True):
        items = entry if _matches_many(dependency) else [entry]
        if not isinstance(items, list) or not all(_matches(item, dependency) for item in items):
            return False
    return True


def _matches_many(dependency: Dependency) -> bool:
    pattern = _parse_id(dependency["id"])
    if not isinstance(pattern, dict):
        return False
    return "partial" in dependency or any(value in _MANY_COMPONENTS for value in pattern.values())


def _matches(item: Any, dependency: Dependency) -> bool:
    """Whether an item of the request names a component and a property that the dependency stands for."""
    if not isinstance(item, dict) or not isinstance(item.get("property"), str):
        return False
    # The property of an output with `allow_duplicate` ends in `@` and a hash.
    if item["property"].partition("@")[0] != dependency["property"]:
        return False
    sent_id, pattern = item.get("id"), _parse_id(dependency["id"])
    if not (isinstance(sent_id, dict) and isinstance(pattern, dict)):
        return bool(sent_id == pattern)
    same_keys = (
        sent_id.keys() >= pattern.keys() if "partial" in dependency else sent_id.keys() == pattern.keys()
    )
    # An optional input that is not on the page is sent with its wildcards in place of values.
    plain_values = "allow_optional" in dependency or all(
        isinstance(value, str | int | float) for value in sent_id.values()
    )
    return (
        same_keys
        and plain_values
        and all(isinstance(value, list) or sent_id[key] == value for key, value in pattern.items())
    )


def _are_input_names(names: Any, inputs: list[Dependency]) -> bool:
    """Whether `changedPropIds` lists only the callback's inputs, each once, as `<id>.<property>`."""
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        return False
    parts = (name.rpartition(".") for name in names)
    items = ({"id": _parse_id(id_text), "property": name} for id_text, _, name in parts)
    return len(set(names)) == len(names) and all(
        any(_matches(item, dependency) for dependency in inputs) for item in items
    )


def _parse_id(text: str) -> Any:
    """A string id as it is, a dict id from its JSON, and None for broken JSON."""
    try:
        return orjson.loads(text) if text.startswith("{") else text
    except orjson.JSONDecodeError:
        return None
