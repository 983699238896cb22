"""How a page is declared: its layout, what it shows for a link, and its actions. exchange.py runs them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from dash.development.base_component import Component

from layouts.components.names import LayoutNames, names_in
from layouts.components.nodes import Node
from ordc.caching import cached_property
from ordc.errors import InputError
from ordc.markets import RULE_SETS
from ordc.markets.copies import EDITED_SUFFIX
from ordc.scenario import DESIGN_SUFFIX, Scenario
from ordc.views.link import Link


@dataclass(frozen=True)
class Answer:
    """What a page shows for one link. Every slot, id and key in it must exist in the page's layout."""

    charts: Mapping[str, str] = field(default_factory=dict)
    """For each `chart_frame` slot, the chart's name in the catalog."""
    deferred: Collection[str] = ()
    """The slots of `charts` that are too slow for a drag. The browser asks for them once it is idle."""
    panels: Mapping[str, Node] = field(default_factory=dict)
    """For each `panel` id, its content."""
    hints: Mapping[str, str] = field(default_factory=dict)
    """By key: which markets a control affects here, or why it changes nothing. `no_effect(...)` greys it."""
    options: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By key: the values and labels of a `select` whose list depends on the link."""
    sliders: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    """By key: a slider's start, end and step, where they depend on the link."""
    hidden: Collection[str] = ()
    """Keys of controls, and ids of other elements, that do not apply now. A frame's id is `<slot>-frame`."""
    notices: Sequence[str] = ()
    """Warnings about this link, shown under the first chart."""


@dataclass(frozen=True)
class Event:
    """What a button, box or file picker sent to an action. It comes from the browser, so check it."""

    arg: str = ""
    """The `arg` that the layout gave the element, such as the row that it edits."""
    value: str = ""
    """The text of a box or a list, `true` or `false` from a checkbox, or a picked file's name."""
    data: bytes = b""
    """A picked file's content."""
    confirmed: bool = False
    """Whether the visitor has pressed the button that a `NeedsConsent` offered."""


class NeedsConsent(InputError):
    """Refuses an action that would discard work. A button with `label` runs it again, `confirmed`."""

    def __init__(self, message: str, label: str = "Go on") -> None:
        super().__init__(message)
        self.label = label


@dataclass(frozen=True)
class ActionResult:
    """What an action returns when it has a message, panels or a page to open as well as a new link."""

    link: Link
    message: str = ""
    """Shown to the visitor once, in a pop-up."""
    panels: Mapping[str, Node] = field(default_factory=dict)
    """Panels that `Answer` does not fill, such as how a file was read. They stay until they are replaced."""
    open_page: str | None = None
    """A page to go to, as for `page_link`."""


ActionHandler = Callable[[Link, Event], Link | ActionResult]

SHARED_ACTIONS: dict[str, ActionHandler] = {"focus": lambda link, event: link.toggle_focus(event.arg)}
"""The actions that every page has."""


@dataclass(frozen=True)
class Page:
    """One page of the site. List it in registry.py.

    `answer`, an action or a file refuses input by raising `InputError`: the page shows the message and keeps
    its last result. Any other exception is logged as a bug.
    """

    path: str
    """Without a slash, such as `explain`."""
    name: str
    """The label in the navigation bar."""
    question: str
    """The question that the page answers. It is the page's heading for screen readers."""
    layout: Callable[[], Component]
    """Builds the parts that are the same for every link: controls, and empty panels and chart frames."""
    answer: Callable[[Link], Answer]
    """Fills the layout for one link, on every redraw."""
    actions: Mapping[str, ActionHandler] = field(default_factory=dict)
    """What the page's buttons and editors do, by the action name that the layout gives them."""
    files: Mapping[str, Callable[[Link], tuple[str, bytes]]] = field(default_factory=dict)
    """Downloads other than charts: each gives a file's name and content."""

    @cached_property
    def body(self) -> Component:
        """The layout, built once."""
        return self.layout()

    @cached_property
    def _names(self) -> LayoutNames:
        return names_in(self.body)

    @property
    def keys(self) -> tuple[str, ...]:
        """The keys that have a control on this page."""
        return tuple(self._names.keys)

    def check_names(self, answer: Answer, result: ActionResult) -> None:
        """Raise `LookupError` for a slot, id or key that the layout lacks. The browser would ignore it."""
        names = self._names
        panels = [*answer.panels, *result.panels, *(["notices"] if answer.notices else [])]
        uses = (
            ("chart slot", answer.charts, names.slots),
            ("chart to defer", answer.deferred, list(answer.charts)),
            ("panel", panels, names.panels),
            ("control for the hint", answer.hints, names.keys),
            ("control for the options", answer.options, names.keys),
            ("slider", answer.sliders, names.sliders),
            ("control or element to hide", answer.hidden, names.keys + names.ids),
        )
        missing = [f"no {what} {name!r}" for what, used, known in uses for name in used if name not in known]
        if missing:
            raise LookupError(f"The layout of /{self.path} has {', '.join(missing)}.")


_RULE_SET_NAMES = {name: rules(Scenario()).name for name, rules in RULE_SETS.items()}


def market_options(system: Scenario) -> dict[str, str]:
    """The ids and labels for a `market` control: the visitor's designs, then every rule set."""
    own = {design.id: design.name.removesuffix(DESIGN_SUFFIX) + DESIGN_SUFFIX for design in system.designs}
    edited = {name: _RULE_SET_NAMES[name] + EDITED_SUFFIX for name in system.edited_ids}
    return own | {name: label for name, label in _RULE_SET_NAMES.items() if name not in own} | edited
