"""One redraw: takes the browser's request, and returns everything that the page shows.

The request holds the last valid link and what the visitor did since, so any worker can answer it. The steps:

1. Apply the edits (new text for keys) to the link, and then the action (a button, say), if there is one.
2. Ask the page what it shows for the new link, and build those charts and panels.
3. Add the new address, each control's value, and a message for each input that was refused.

Charts that the page defers are only named in the response. Once the visitor is idle, the browser sends a
request with `deferred` set, whose response has those charts and no others.

A web worker answers only `heavy` to a request that would hold up its other visitors. The browser then sends
it again with `heavy` set, and heavy_redraws.py has the pool answer that one.

An `InputError` is a refusal: the visitor sees its message, and the rest of the request still applies. Any
other exception is a bug: it is logged, and the response has only `failure`. The browser's side of this
exchange is assets/ordc.js.
"""

import logging
import threading
from base64 import b64decode
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from callbacks.framework import registry
from callbacks.framework.page import SHARED_ACTIONS, ActionResult, Event, NeedsConsent, Page
from layouts.components import nodes
from layouts.components.picker import elsewhere
from ordc.comparison import NO_FLEET_HERE
from ordc.errors import InputError, quoted
from ordc.keys.kinds import Choice, Number, Switch
from ordc.plotting import plotly_figure
from ordc.scenario import Scenario
from ordc.views import catalog, control_hints, workload
from ordc.views.file_kinds import WrongPage
from ordc.views.keys import kind_of, owners
from ordc.views.link import MAX_KEYS, ZOOM, Link, edits_in
from ordc.views.suggestion import suggestion

Json = dict[str, Any]
Edits = Annotated[dict[str, str], Field(max_length=MAX_KEYS)]
Pixels = Annotated[float, Field(ge=100, le=10_000)]

MAX_ERRORS_SHOWN = 8

_AT_ONCE = 3
"""Redraws of one page that a process works on together. More would be no faster, and each takes memory."""
_turns: dict[str, threading.Semaphore] = {}
_log = logging.getLogger(__name__)


class ActionRequest(BaseModel):
    """The name of one of the page's actions, with the fields of its `Event`."""

    name: str
    arg: str = ""
    value: str = ""
    data: str = ""
    """A file's content, in base 64."""
    confirmed: bool = False
    page: str | None = None
    """The page whose action it is. It is another one if the visitor left that before the server answered."""


class Request(BaseModel):
    """What the browser sends for a redraw."""

    seq: Annotated[int, Field(ge=0, lt=2**53)] = 0
    """The request's number. The response repeats it, so that the browser can ignore a late one."""
    page: str = ""
    link: str = ""
    """The query string of the last response or, on the first request, of the address bar."""
    edits: Edits = Field(default_factory=dict)
    """New text, by key."""
    retry: Edits = Field(default_factory=dict)
    """Text that was refused earlier and is still in its box. Another edit may have made it valid."""
    action: ActionRequest | None = None
    sizes: dict[str, tuple[Pixels, Pixels]] = Field(default_factory=dict)
    """Each chart's width and height, by slot."""
    held: dict[str, Annotated[str, Field(max_length=1000)]] = Field(default_factory=dict)
    """By slot: the axes' ends to keep during a drag, spelt as a zoom is."""
    tables: list[str] = Field(default_factory=list)
    """The slots whose table view is open."""
    deferred: bool = False
    """Draw the page's deferred charts in place of its others."""
    controls_only: bool = False
    """Apply the edits and draw nothing, for a page whose first redraw was cancelled or failed."""


@dataclass
class _Update:
    """The link after a request's edits and action, and the reasons for those that were refused."""

    link: Link
    refusals: list[InputError] = field(default_factory=list)
    action_result: ActionResult | None = None


def respond(body: Any, light_only: bool = False) -> Json:
    """Answer one redraw request.

    Parameters
    ----------
    body : Any
        The decoded JSON of a `Request`. It is validated here.
    light_only : bool, default False
        Answer `heavy` in place of doing costly work.

    Returns
    -------
    dict
        The charts, panels, control values, address and messages for the browser. For a malformed request
        or a bug, it has a message under `failure` in their place.
    """
    try:
        request = Request.model_validate(body)
    except ValidationError:
        return {"failure": "The request was not understood. Reload the page."}
    page = registry.find(request.page)
    if page is None:
        return {"seq": request.seq, "failure": "There is no such page."}
    try:
        turn = _turns.setdefault(page.path, threading.Semaphore(_AT_ONCE))
        with turn, workload.light_only() if light_only else nullcontext():
            return {"seq": request.seq} | _redraw(page, request)
    except workload.Heavy:
        return {"seq": request.seq, "heavy": True}
    except MemoryError:
        raise  # the pool names its limit
    except Exception:
        _log.exception("A redraw of /%s failed", page.path)
        return {"seq": request.seq, "failure": "That could not be worked out, so the last result is kept."}


def is_valid(body: Any) -> bool:
    """Whether this is the decoded JSON of a `Request`."""
    try:
        Request.model_validate(body)
    except ValidationError:
        return False
    return True


def _redraw(page: Page, request: Request) -> Json:
    sent = (request.action.arg, request.action.value, request.action.data) if request.action else ()
    workload.check_text(request.link, *request.edits.values(), *request.retry.values(), *sent)
    try:
        last, link_errors = Link().edited(edits_in(request.link))
    except InputError as error:
        last, link_errors = Link(), [error]
    if request.controls_only:
        update, content = _apply_edits(last, request.edits, request.retry), dict[str, Any](broken=True)
    else:
        update, content = _update_and_draw(page, last, request)
    address, kept = update.link.address()
    sliders, shown = content.get("sliders", {}), update.link.as_shown_on(page.path)
    return {
        **content,
        **_messages(page, request, update.link, link_errors + update.refusals),
        "address": address,
        "kept": kept,
        "suggestion": suggestion(update.link.scenario),
        "controls": {key: _control_value(key, shown.value(key), sliders.get(key)) for key in page.keys},
    }


def _update_and_draw(page: Page, last: Link, request: Request) -> tuple[_Update, Json]:
    """Apply the request to the last link, and draw the page.

    If the page cannot be drawn, drop the action, then the edits at fault, then all edits.
    """
    edits, retry, action = request.edits, request.retry, request.action
    errors: list[InputError] = []
    while True:
        update = _apply_edits(last, edits, retry)
        if action:
            _apply_action(page, update, action)
        try:
            content = _draw(page, update, request)
        except InputError as error:
            errors.append(error)
        else:
            update.refusals += errors
            return update, content

        latest = errors[-1]
        if action:
            action = None
        elif (edits | retry).keys() & latest.keys:
            edits = {key: text for key, text in edits.items() if key not in latest.keys}
            retry = {key: text for key, text in retry.items() if key not in latest.keys}
        elif edits or retry:
            latest.keys = tuple(edits | retry)  # so that the message appears beside each edited control
            edits, retry = {}, {}
        else:
            return _recover_from_bad_link(page, last, request, latest)


def _recover_from_bad_link(
    page: Page, last: Link, request: Request, error: InputError
) -> tuple[_Update, Json]:
    """Handle a link that cannot be drawn even unedited: it names an unknown market or an expired upload, say.

    Page options and zooms at fault go back to their defaults. The scenario's values are never reset: if they
    are the cause, the page shows only its controls, with which the visitor can correct them.
    """
    options_at_fault = [key for key in error.keys if owners().get(key, Scenario) is not Scenario]
    no_zooms = {key: "" for key in error.keys if key.startswith(ZOOM)}
    reset, _ = last.edited({key: Link().value(key) for key in options_at_fault} | no_zooms)
    reset = reset.unchosen(*options_at_fault)
    if reset.query() != last.query():
        update, content = _update_and_draw(page, reset, request)
    else:
        update, content = _apply_edits(last, request.edits, request.retry), {"broken": True}
    update.refusals.insert(0, InputError(str(error)))
    return update, content


def _apply_edits(last: Link, edits: dict[str, str], retry: dict[str, str]) -> _Update:
    """Try the new and the earlier refused text together, since some values are only valid together."""
    link, refusals = last.edited(retry | edits)
    if refusals and retry:  # Try them apart, so that old invalid text cannot block a new valid edit.
        link, refusals = last.edited(edits)
        link, refused_again = link.edited(retry)
        for error in refused_again:
            error.keys = tuple(key for key in error.keys if key in retry)
        refusals += refused_again
    return _Update(link, refusals)


def _apply_action(page: Page, update: _Update, action: ActionRequest) -> None:
    home = page if action.page is None else registry.find(action.page) or page
    try:
        actions = {**SHARED_ACTIONS, **home.actions}
        if action.name not in actions:
            raise InputError(f"This page has no action {quoted(action.name)}. Reload the page.")
        event = Event(action.arg, action.value, _decode(action.data), action.confirmed)
        workload.check_file(event.data)
        result = actions[action.name](update.link, event)
    except InputError as error:
        error.keys = ()  # no control is at fault
        update.refusals.append(error)
    else:
        update.action_result = result if isinstance(result, ActionResult) else ActionResult(result)
        if home is not page:
            update.action_result = replace(update.action_result, panels={}, open_page=None)
        update.link = update.action_result.link


def _decode(base_64: str) -> bytes:
    try:
        return b64decode(base_64, validate=True)
    except ValueError:
        raise InputError("The file was damaged on its way to the server. Choose it again.") from None


def _draw(page: Page, update: _Update, request: Request) -> Json:
    """The charts, panels and hints that the page shows for the updated link."""
    link, result = update.link.as_shown_on(page.path), update.action_result or ActionResult(update.link)
    answer = page.answer(link)
    page.check_names(answer, result)
    no_fleet = [] if link.scenario is update.link.scenario else [NO_FLEET_HERE]
    panels = {"notices": nodes.h("", *(nodes.h("p.notice", text) for text in (*no_fleet, *answer.notices)))}
    charts = {}
    for slot, name in answer.charts.items():
        if (slot in answer.deferred) != request.deferred:
            continue
        chart = catalog.build(name, link)
        axes = catalog.fitted_axes(chart)
        if slot in request.held:
            chart = catalog.zoomed(chart, name, Link().edited({ZOOM + name: request.held[slot]})[0])
        charts[slot] = {
            "name": name,
            "title": chart.title,
            "subtitle": chart.subtitle,
            "source": chart.source,
            "zoom": link.zooms.get(name, ()),
            "axes": axes,
            "held": catalog.fitted_axes(chart) != axes,
            "figure": plotly_figure.figure(chart, *request.sizes.get(slot, ())),
        }
        if slot in request.tables:
            details = chart.details()
            table = nodes.table(details.shown or details.tables[0])
            panels[f"{slot}-table"] = nodes.h("", table, *map(nodes.note, details.notes))
    return {
        "charts": charts,
        "deferred": [] if request.deferred else list(answer.deferred),
        "panels": {**panels, **answer.panels, **result.panels},
        "hints": answer.hints,
        "receded": sorted(key for key, hint in answer.hints.items() if control_hints.says_no_effect(hint)),
        "options": {key: list(options.items()) for key, options in answer.options.items()},
        "sliders": answer.sliders,
        "hidden": list(answer.hidden),
        "acted": request.action.name if request.action and update.action_result else None,
        "message": result.message,
        "open": result.open_page,
    }


def _messages(page: Page, request: Request, link: Link, refusals: list[InputError]) -> Json:
    """Sort refusals into `refused`, shown beside the control that was edited, and `errors`, shown on top."""
    edited = request.retry | request.edits
    refused: dict[str, str] = {}
    errors: list[str] = []
    for refusal in refusals:
        keys = [key for key in refusal.keys if key in edited]
        if keys:
            refused |= dict.fromkeys(keys, str(refusal))
        elif str(refusal) not in errors:
            errors.append(str(refusal))
    for key in refused.keys() & page.keys:
        refused[key] += f" Still using {kind_of(key).spoken(link.value(key)) or 'none'}."
    consent = next((refusal.label for refusal in refusals if isinstance(refusal, NeedsConsent)), None)
    links = [elsewhere(refusal) for refusal in refusals if isinstance(refusal, WrongPage)]
    return {"refused": refused, "errors": errors[:MAX_ERRORS_SHOWN], "elsewhere": links, "consent": consent}


@lru_cache(maxsize=256)  # a redraw changes one control of dozens
def _control_value(key: str, value: Any, slider: tuple[float, float, float] | None) -> Any:
    """What a control shows. For a slider: its box's text, then its value, start, end and step."""
    kind = kind_of(key)
    if isinstance(kind, Switch | Choice):
        return value
    if not isinstance(kind, Number) or kind.slider is None or value is None:
        return kind.typed(value)
    start, end, step = slider or kind.slider
    return [kind.typed(value), value, min(start, value), max(end, value), step]
