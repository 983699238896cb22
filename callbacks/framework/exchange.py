"""One redraw: the browser's request in, and everything that the page shows out.

The request holds the last good link and what the visitor did since, so any worker can answer it. Whatever
is refused is named and left out, and the rest still applies. assets/ordc.js is the other half.
"""

import logging
from base64 import b64decode
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from callbacks.framework import registry
from callbacks.framework.page import ActionResult, Answer, Event, Page
from layouts.components import nodes
from ordc.errors import InputError
from ordc.keys.kinds import Choice, Number, Switch
from ordc.plotting import plotly_figure
from ordc.scenario import Scenario
from ordc.views import catalog
from ordc.views.keys import kind_of, owners
from ordc.views.link import MAX_KEYS, Link, edits_in

Json = dict[str, Any]
Edits = Annotated[dict[str, str], Field(max_length=MAX_KEYS)]
Pixels = Annotated[float, Field(ge=100, le=10_000)]

_log = logging.getLogger(__name__)


class Act(BaseModel):
    name: str
    arg: str = ""
    value: str = ""
    data: str = ""
    """A file, in base 64."""


class Request(BaseModel):
    seq: Annotated[int, Field(ge=0, lt=2**53)] = 0
    page: str = ""
    link: str = ""
    """The query of the last answer; or, at first, the one in the address."""
    edits: Edits = {}
    retry: Edits = {}
    """Text that was refused and still stands in its box. It may have become valid."""
    action: Act | None = None
    sizes: dict[str, tuple[Pixels, Pixels]] = {}
    """By slot."""
    tables: list[str] = []
    """The slots whose table view is open."""


@dataclass
class _Draft:
    """A link on its way to being shown, with what was refused on the way."""

    link: Link
    refusals: list[InputError] = field(default_factory=list)
    outcome: ActionResult | None = None


def respond(body: Any) -> Json:
    try:
        request = Request.model_validate(body)
    except ValidationError:
        return {"failure": "The request was not understood. Reload the page."}
    page = registry.find(request.page)
    if page is None:
        return {"seq": request.seq, "failure": "There is no such page."}
    try:
        return {"seq": request.seq} | _exchange(page, request)
    except Exception:
        _log.exception("A redraw of /%s failed", page.path)
        return {"seq": request.seq, "failure": "That could not be worked out, so the last result is kept."}


def _settled(page: Page, last: Link, request: Request) -> tuple[_Draft, Json]:
    """The link that the page can show, and what it shows. The least is taken back, newest first."""
    edits, retry, action = request.edits, request.retry, request.action
    faults: list[InputError] = []
    while True:
        draft = _draft(page, last, edits, retry, action)
        try:
            shown = _shown(page, draft, request)
        except InputError as error:
            fault = error
        else:
            draft.refusals += faults
            return draft, shown
        faults.append(fault)
        if action:
            action = None
        elif (edits | retry).keys() & fault.keys:
            edits, retry = ({k: v for k, v in old.items() if k not in fault.keys} for old in (edits, retry))
        elif edits or retry:
            fault.keys, edits, retry = tuple(edits | retry), {}, {}
        else:
            break

    # The last link itself no longer serves: it names an unknown market, say, or an upload that has expired.
    options = [key for key in fault.keys if owners().get(key, Scenario) is not Scenario]
    plainer = last.edited({key: Link().value(key) for key in options})[0]
    if plainer.query() != last.query():
        draft, shown = _settled(page, plainer, request)
    else:  # the visitor's own values stay, so that the controls can mend them
        draft, shown = _draft(page, last, request.edits, request.retry, None), {"broken": True}
    draft.refusals.insert(0, InputError(str(fault)))
    return draft, shown


def _exchange(page: Page, request: Request) -> Json:
    try:
        last, faults = Link().edited(edits_in(request.link))
    except InputError as error:
        last, faults = Link(), [error]
    draft, shown = _settled(page, last, request)
    typed = request.retry | request.edits
    refused: dict[str, str] = {}
    messages = []
    for fault in faults + draft.refusals:
        keys = [key for key in fault.keys if key in typed]
        refused |= dict.fromkeys(keys, str(fault))
        messages += [] if keys else [str(fault)]
    address, kept = draft.link.address()
    controls = {key: _control(key, draft.link, shown.get("sliders", {})) for key in page.keys}
    for key in refused.keys() & controls.keys():
        refused[key] += f" Still using {kind_of(key).spoken(draft.link.value(key)) or 'none'}."
    said = {"refused": refused, "errors": list(dict.fromkeys(messages))[:8]}
    return shown | said | {"address": address, "kept": kept, "controls": controls}


def _draft(page: Page, last: Link, edits: Json, retry: Json, action: Act | None) -> _Draft:
    draft = _Draft(*last.edited(retry | edits))
    if draft.refusals and retry:  # old bad text must not hold back a new, good edit
        link, refusals = last.edited(edits)
        link, again = link.edited(retry)
        for error in again:
            error.keys = tuple(key for key in error.keys if key in retry)
        draft = _Draft(link, refusals + again)
    if action is None:
        return draft
    try:
        event = Event(action.arg, action.value, b64decode(action.data))
        result = page.actions[action.name](draft.link, event)
    except InputError as error:
        draft.refusals.append(InputError(str(error)))
    except (LookupError, ValueError):
        _log.info("Action %r does not fit the link", action.name[:40], exc_info=True)
        draft.refusals.append(InputError("That does not apply to what is on the page now."))
    else:
        draft.outcome = result if isinstance(result, ActionResult) else ActionResult(result)
        draft.link = draft.outcome.link
    return draft


def _shown(page: Page, draft: _Draft, request: Request) -> Json:
    link, outcome = draft.link, draft.outcome or ActionResult(draft.link)
    answer: Answer = page.answer(link)
    panels = {"notices": nodes.h("", *(nodes.h("p.notice", text) for text in answer.notices))}
    charts = {}
    for slot, name in answer.charts.items():
        chart = catalog.build(name, link)
        charts[slot] = {
            "name": name,
            "title": chart.title,
            "subtitle": chart.subtitle,
            "source": chart.source,
            "zoom": link.zooms.get(name, ()),
            "figure": plotly_figure.figure(chart, *request.sizes.get(slot, ())),
        }
        if slot in request.tables:
            details = chart.details()
            table = nodes.table(details.shown or details.tables[0])
            panels[f"{slot}-table"] = nodes.h("", table, *map(nodes.note, details.notes))
    return {
        "charts": charts,
        "panels": {**panels, **answer.panels, **outcome.panels},
        "hints": answer.hints,
        "options": {key: list(options.items()) for key, options in answer.options.items()},
        "sliders": answer.sliders,
        "hidden": list(answer.hidden),
        "acted": draft.outcome and request.action and request.action.name,
        "message": outcome.message,
        "open": outcome.open_page,
    }


def _control(key: str, link: Link, sliders: Json) -> Any:
    """A control's value; for a slider, its text, value, start, end and step."""
    kind, value = kind_of(key), link.value(key)
    if isinstance(kind, Switch | Choice):
        return value
    if not isinstance(kind, Number) or kind.slider is None or value is None:
        return kind.typed(value)
    return _slider(key, value, *sliders.get(key, kind.slider))


@lru_cache(maxsize=256)
def _slider(key: str, value: float, start: float, end: float, step: float) -> list[Any]:
    return [kind_of(key).typed(value), value, min(start, value), max(end, value), step]
