"""Controls labelled in plain words, where the key's own label is a term of the trade."""

from dash.development.base_component import Component

from layouts.components.controls import control

_LABELS = {
    "voll": "Value of lost load (VOLL)",
    "theory_voll": "Value of lost load (VOLL)",
    "miso_voll": "MISO's value of lost load",
    "actual_voll": "ERCOT's value of lost load",
    "actual_minimum_mw": "ERCOT's minimum reserve (X)",
    "ercot_2013_voll": "Its value of lost load (VOLL)",
    "ercot_2013_minimum_mw": "Its minimum reserve (X)",
    "peaker_cost": "A peaking plant's running cost",
    "flexiramp": "Ramping reserve (flexiramp)",
}


def plain_control(key: str) -> Component:
    return control(key, label=_LABELS.get(key, ""))
