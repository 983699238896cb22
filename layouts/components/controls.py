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

_NOT_LISTED = {("requirements", "fleet")}
"""Options that a control leaves out. The page on which one applies adds it through `Answer.options`."""

_PLAIN_LABELS = {
    "voll": "Blackout cost (VOLL)",
    "theory_voll": "Blackout cost (VOLL)",
    "miso_voll": "MISO's blackout cost",
    "ercot_2026_voll": "ERCOT 2026's blackout cost",
    "miso_2026_voll": "MISO 2026's blackout cost",
    "actual_voll": "ERCOT's blackout cost (VOLL)",
    "actual_minimum_mw": "ERCOT's minimum reserve (X)",
    "ercot_2013_voll": "B+ blackout cost (VOLL)",
    "ercot_2013_minimum_mw": "B+ minimum reserve (X)",
    "peaker_cost": "A peaking plant's running cost",
    "flexiramp": "Reserve for quick swings (flexiramp)",
    "common_steps": "Common steps: same widths for all",
}
"""Plain words for keys whose own label is a term of the trade. Messages and files use that label."""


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
        Whether a button beside the label opens the help. Screen readers get the help either way.

    Returns
    -------
    Component
        The control, which each redraw fills with the link's value.
    """
    kind = kind_of(key)
    name = label or _PLAIN_LABELS.get(key, kind.label)
    described_by = f"{key}-help {key}-hint {key}-refusal"
    common = {"id": f"{key}-control", "data_control": key, "aria_describedby": described_by}
    about = _help_button(key, name) if explained and kind.help else None

    def title(unit: str = "") -> Node:
        text = h("label", name, unit and h("span.unit", f" {unit}"), htmlFor=common["id"])
        return h("span.named", text, about)

    slider = None
    node: Node
    options = kind.options if isinstance(kind, Choice) else {}
    options = {value: text for value, text in options.items() if (key, value) not in _NOT_LISTED}
    if isinstance(kind, Switch):
        node = h("div.switch", title(), h("input", type="checkbox", role="switch", **common))
    elif isinstance(kind, Choice) and look != "select" and (look or len(kind.options) <= RADIOS_UP_TO):
        node = _radios(key, name, options, look or "radio", about)
    elif isinstance(kind, Choice) or look == "select":
        items = [h("option", text, value=value) for value, text in options.items()]
        node = h("div.stacked", title(), h("select", *items, **common))
    else:
        number = kind if isinstance(kind, Number) else None
        unit = number.unit if number and number.unit != SHARE else ""
        blank = number.blank or None if number else None
        percent = {"data_percent": ""} if number and number.unit == SHARE else {}  # see assets/ordc-view.js
        box = h(
            "input", type="text", autoComplete="off", spellCheck=False, placeholder=blank, **common | percent
        )
        node = h("div.beside" if number else "div.stacked", title(unit), box)
        if number and number.slider and not number.blank and look != "box":
            slider = _slider(key, number.slider)
    captions = Nodes(
        h("p.refusal", id=f"{key}-refusal", aria_live="assertive"),
        h("p.help.about", kind.help, id=f"{key}-help", hidden=True),
        h("p.help.hint", id=f"{key}-hint"),
    )
    spoken = f"{name}, dollars per MWh" if isinstance(kind, Number) and kind.unit == PRICE else name
    attributes: dict[str, Any] = {"data-key": key} | ({} if slider is None else {"data-slider": spoken})
    return html.Div([Nodes(node), slider, captions, *extra], className="control", **attributes)


def _help_button(key: str, name: str) -> Node:
    """Opens and closes the help under a control. assets/ordc-view.js handles it."""
    opens = {"aria_expanded": False, "aria_controls": f"{key}-help"}
    return h("button.ask", "?", type="button", data_action="help", aria_label=f"Help: {name}", **opens)


def _radios(key: str, name: str, options: Mapping[str, str], look: str, about: Node) -> Node:
    items = [
        h("label", h("input", type="radio", name=key, defaultValue=value, data_control=key), h("span", text))
        for value, text in options.items()
    ]
    legend = h("legend.unseen", name) if look == "tabs" else h("legend.named", name, about)
    return h(f"fieldset.{look}", legend, *items, aria_label=name)


def _slider(key: str, span: tuple[float, float, float]) -> Component:
    # The slider's own number box is switched off: it rounds what is typed without telling the server.
    return dcc.Slider(
        *span, value=span[0], id={"slider": key}, marks=None, updatemode="drag", allow_direct_input=False
    )
