"""The control for any key, made from its declaration."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.nodes import Node, Nodes, h
from ordc.keys.kinds import Choice, Number, Switch
from ordc.units import PRICE, SHARE
from ordc.views.keys import kind_of

RADIOS_UP_TO = 3
"""A choice with more options than this is a drop-down list."""


def control(
    key: str, *extra: Component, label: str = "", look: str = "", explained: bool = True
) -> Component:
    """A labelled control for a key, with its help, its hint and a place for an error message.

    A page can have only one control for each key.

    Parameters
    ----------
    key : str
        The key, such as `voll`. Its declaration decides the kind of control, the label and the help.
    *extra : Component
        Shown under the control.
    label : str, default ""
        Replaces the key's own label.
    look : str, default ""
        Replaces the usual kind of control: `box` (a number with no slider), `select`, `radio` or `tabs`.
        A `select` for a key that is not a `Choice` takes its list from `Answer.options`.
    explained : bool, default True
        Whether the help is visible. Screen readers get it either way.

    Returns
    -------
    Component
        The control, which each redraw fills with the link's value.
    """
    kind = kind_of(key)
    name, described_by = label or kind.label, {"aria_describedby": f"{key}-help {key}-hint {key}-refusal"}
    common = {"id": f"{key}-control", "data_control": key, **described_by}
    slider = None
    node: Node
    if isinstance(kind, Switch):
        node = h("label.switch", h("span", name), h("input", type="checkbox", role="switch", **common))
    elif isinstance(kind, Choice) and look != "select" and (look or len(kind.options) <= RADIOS_UP_TO):
        node = _radios(key, name, kind.options, look or "radio")
    elif isinstance(kind, Choice) or look == "select":
        options = kind.options if isinstance(kind, Choice) else {}
        items = [h("option", text, value=value) for value, text in options.items()]
        node = h("div.stacked", h("label", name, htmlFor=common["id"]), h("select", *items, **common))
    else:
        number = kind if isinstance(kind, Number) else None
        unit = number.unit if number and number.unit != SHARE else ""
        title = h("label", name, unit and h("span.unit", f" {unit}"), htmlFor=common["id"])
        blank = number.blank or None if number else None
        box = h("input", type="text", autoComplete="off", spellCheck=False, placeholder=blank, **common)
        node = h("div.beside" if number else "div.stacked", title, box)
        if number and number.slider and not number.blank and look != "box":
            slider = _slider(key, number.slider)
    captions = Nodes(
        h("p.refusal", id=f"{key}-refusal", aria_live="assertive"),
        h(
            "p.help",
            h("span" if explained else "span.unseen", f"{kind.help} ", id=f"{key}-help"),
            h("span.hint", id=f"{key}-hint"),
        ),
    )
    spoken = f"{name}, dollars per MWh" if isinstance(kind, Number) and kind.unit == PRICE else name
    attributes: dict[str, Any] = {"data-key": key} | ({} if slider is None else {"data-slider": spoken})
    return html.Div([Nodes(node), slider, captions, *extra], className="control", **attributes)


def _radios(key: str, name: str, options: Mapping[str, str], look: str) -> Node:
    items = [
        h("label", h("input", type="radio", name=key, defaultValue=value, data_control=key), h("span", text))
        for value, text in options.items()
    ]
    return h(f"fieldset.{look}", h("legend.unseen" if look == "tabs" else "legend", name), *items)


def _slider(key: str, span: tuple[float, float, float]) -> Component:
    # The slider's own number box is switched off: it rounds what is typed without telling the server.
    return dcc.Slider(
        *span, value=span[0], id={"slider": key}, marks=None, updatemode="drag", allow_direct_input=False
    )
