"""Controls labelled in plain words, where the key's own label is a term of the trade."""

from dash.development.base_component import Component

from layouts.components.controls import control

_LABELS = {
    "voll": "Value of lost load (VOLL)",
    "theory_voll": "Value of lost load (VOLL)",
    "miso_voll": "MISO's value of lost load",
    "actual_voll": "ERCOT's value of lost load (VOLL)",
    "actual_minimum_mw": "ERCOT's minimum reserve (X)",
    "flexiramp": "Ramping reserve (flexiramp)",
}


def plain_control(key: str) -> Component:
    return control(key, label=_LABELS.get(key, ""))
