"""The scenario's controls and the index's change, as Compare and Sensitivity both show them."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from layouts.components.controls import control
from layouts.components.nodes import Node, h, page_link, swatch, tick
from layouts.components.parts import group, panel
from ordc.curves.seasons import GROUP_KEYS
from ordc.curves.tree import Market
from ordc.markets import SEVEN
from ordc.plotting.model import LineStyle
from ordc.text import MINUS

B_PLUS = "b-plus"
"""The id of the controls for ERCOT's 2013 proposal, which are hidden unless it is compared."""
SEASON = "season"
"""The id of the pickers of a season and hours, which are hidden unless a compared market has 24 curves."""

_GROUPS = {
    "Prices and caps": (
        "miso_voll",
        "ercot_2026_voll",
        "miso_2026_voll",
        "caiso_bid_cap",
        "spp_flexiramp_price",
    ),
    "ERCOT's curve": ("min_contingency_mw", "ercot_shift", "ercot_horizon", "ercot_offer_cap"),
    "Readings of the paper": ("regulation_nested", "miso_short_term_nested", "outage_model"),
    "Reserve requirements": (
        "regulation_mw",
        "spinning_mw",
        "ten_minute_mw",
        "operating_mw",
        "thirty_minute_mw",
        "replacement_mw",
        "flexiramp_mw",
    ),
    "The test system": ("load_mw", "capacity_mw", "unit_mw", "energy_cost", "forecast_error_mw"),
}
_B_PLUS_KEYS = ("ercot_2013_voll", "ercot_2013_minimum_mw")


def signed_index(change: float) -> str:
    """A change in the similarity index, with its sign: `+0.120`, `−0.035`."""
    return f"{MINUS if change < 0 else '+'}{abs(change):.3f}"


def step_edges(label: str = "Step edges (MW)") -> Component:
    return control("step_edges_mw", panel("step-presets"), label=label, explained=False)


def market_choice(opened: bool = True) -> Component:
    marks: dict[str, Any] = {"data-key": "markets"}
    return group("Markets", html.Div(panel("market-list"), className="control", **marks), opened=opened)


def season_pickers() -> Component:
    return group("Which of the 24 curves", *(control(key, look="select") for key in GROUP_KEYS), id=SEASON)


def other_groups(without: Collection[str] = ()) -> list[Component]:
    """The folded groups of controls. `without` names the keys that the page shows elsewhere."""

    def controls(keys: Sequence[str]) -> list[Component]:
        return [control(key) for key in keys if key not in without]

    b_plus = group("ERCOT 2013 (Interim Solution B+)", *controls(_B_PLUS_KEYS), id=B_PLUS)
    return [
        *([] if SEASON in without else [season_pickers()]),
        b_plus,
        *(group(title, *controls(keys)) for title, keys in _GROUPS.items()),
    ]


def market_list(
    rule_sets: Sequence[Market],
    designs: Sequence[Market],
    compared: Collection[str],
    styles: Mapping[str, tuple[str, LineStyle]],
) -> Node:
    def item(market: Market, dated: bool = False) -> Node:
        line = swatch(*styles.get(market.id, ("#c5cbd4", "solid")))
        about = (
            h("small", f" {market.source.dates}; {market.source.mark}")
            if dated and not market.is_edit
            else None
        )
        return tick(h("", line, h("span", market.name, about)), market.id in compared, "market", market.id)

    seven = [item(market) for market in rule_sets if market.id in SEVEN]
    others = [item(market, dated=True) for market in rule_sets if market.id not in SEVEN]
    count = sum(market.id in compared for market in rule_sets if market.id not in SEVEN)
    return h(
        "",
        h("div.two-columns", *seven),
        h("div", *map(item, designs)),
        h(
            "details",
            h("summary", "Earlier, proposed and current rules", f" ({count} on)" if count else None),
            *others,
        ),
        h("p.note", page_link("Design a curve of your own", "design")),
    )
