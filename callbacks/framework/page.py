"""What a page declares. `callbacks.exchange` does the rest."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dash.development.base_component import Component

from layouts.components.controls import keys_in
from layouts.components.nodes import Node
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.views.link import Link


@dataclass(frozen=True)
class Answer:
    """What a page shows for one link."""

    charts: Mapping[str, str] = field(default_factory=dict)
    """For each `chart_frame` slot, the chart's name in the catalog."""
    panels: Mapping[str, Node] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)
    """By key: whom a control affects here, or why it changes nothing."""
    options: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By key: the values and labels of a `select` whose list depends on the link."""
    sliders: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    """By key: a slider's start, end and step, where they depend on the link."""
    hidden: Collection[str] = ()
    """Keys of controls, and ids of other elements, that do not apply now. A frame's id is `<slot>-frame`."""
    notices: Sequence[str] = ()
    """Shown under the first chart for as long as they hold."""


@dataclass(frozen=True)
class Event:
    """What an element sent to an action."""

    arg: str = ""
    """The element's own `arg`."""
    value: str = ""
    """The text of a box or a list, `true` or `false` from a checkbox, or a picked file's name."""
    data: bytes = b""
    """A picked file's content."""


@dataclass(frozen=True)
class ActionResult:
    """An action's result, where there is more to it than a new link."""

    link: Link
    message: str = ""
    """Told to the visitor once."""
    panels: Mapping[str, Node] = field(default_factory=dict)
    """Panels that `Answer` does not fill, such as how a file was read. They stay until they are replaced."""
    open_page: str | None = None
    """A page to go to, as for `page_link`."""


ActionHandler = Callable[[Link, Event], Link | ActionResult]


@dataclass(frozen=True)
class Page:
    """`answer`, an action or a file may raise `InputError`: the page says so and keeps its last result."""

    path: str
    """Without a slash, such as `explain`."""
    name: str
    question: str
    layout: Callable[[], Component]
    answer: Callable[[Link], Answer]
    actions: Mapping[str, ActionHandler] = field(default_factory=dict)
    files: Mapping[str, Callable[[Link], tuple[str, bytes]]] = field(default_factory=dict)
    """Downloads other than charts: each gives a file's name and content."""

    @cached_property
    def body(self) -> Component:
        return self.layout()

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The keys that have a control here."""
        return tuple(keys_in(self.body))


_RULE_SET_NAMES = {name: rules(Scenario()).name for name, rules in RULE_SETS.items()}


def market_options(system: Scenario) -> dict[str, str]:
    """The list for a `market` control: the visitor's designs, then every rule set."""
    own = {design.id: f"{design.name} (design)" for design in system.designs}
    return own | {name: label for name, label in _RULE_SET_NAMES.items() if name not in own}
