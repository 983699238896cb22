"""Explain: one market's premium as a stack, and at one reserve level in words and in a table."""

from urllib.parse import quote_plus

from dash import html
from dash.development.base_component import Component

from layouts.components.blocks import blocks_section
from layouts.components.controls import control
from layouts.components.nodes import Node, h, note, page_link, provenance, purpose, stat, table
from layouts.components.own_size import own_mw
from layouts.components.parts import chart_frame, group, panel, section, workspace
from layouts.components.scorecard import score_cards
from ordc.analysis.scorecard import CREDIT, score
from ordc.curves.seasons import GROUP_KEYS
from ordc.explanation.breakdown import Explanation
from ordc.keys.group import kinds_of
from ordc.scenario import Scenario
from ordc.text import dollars, megawatts
from ordc.views import captions, voll
from ordc.views.explain import words

_PURPOSE = (
    "When reserves run short, a market adds a premium to the price of energy. This page takes one market's "
    "premium apart: each reserve requirement that is not met adds a layer."
)
_MAIN = ("requirements", *voll.KEYS, "caiso_bid_cap", "outage_rate", "flexiramp", *GROUP_KEYS)
_CASES = ("common_steps", "step_edges_mw", "step_sloped", "common_first_step", "first_step_mw")
_OTHERS = tuple(key for key in kinds_of(Scenario) if key not in (*_MAIN, *_CASES, "markets", "designs_off"))
SCENARIO_KEYS = (*_MAIN, *_CASES, *_OTHERS)


def layout() -> Component:
    return workspace(
        main=[purpose(_PURPOSE), chart_frame("explain", "short")],
        side=[
            control("market", look="select", explained=False),
            control("at_mw", explained=False),
            panel("premium"),
            *map(control, _MAIN),
        ],
        below=[
            panel("reasons"),
            section("The sum, part by part", panel("parts")),
            panel("own-mw"),
            html.Section([chart_frame("outages", "pair"), panel("risk")], id="risks"),
            section("Scorecard", panel("scorecard")),
            section("Where these rules come from", panel("rules")),
            blocks_section(),
        ],
        more=[
            group("Give every market the same steps", *map(control, _CASES)),
            group("What else moves this market", *map(control, _OTHERS), opened=False),
            group("View", control("log_price"), control("whole_axis")),
        ],
    )


def panels(why: Explanation) -> dict[str, Node]:
    market = why.market
    named = f"?market={quote_plus(market.id)}"
    onward = h(
        "p.onward",
        page_link("Change this curve", f"design{named}"),
        " · ",
        page_link("See it clear in a dispatch", f"dispatch{named}&case=&dispatch_load_mw="),
    )
    label = f"{market.name}'s premium at {megawatts(why.reserve_mw)}"
    return {
        "premium": stat(label, dollars(why.premium), "/MWh", onward, id="explained-premium"),
        "reasons": h(
            "",
            h("p", h("strong", words.headline(why)), h("span", words.sum_line(why), id="sum")),
            h("ul", *(h("li", line) for line in words.reasons(why))),
        ),
        "parts": h("", table(words.parts_table(why)), note(words.HOW_SHORT)),
        "own-mw": own_mw(captions.own_mw_tables([market])),
        "risk": h("", *(h("p", line) for line in words.risk_lines(why))),
        "scorecard": h("", score_cards(score(market, why.scenario)), note(CREDIT)),
        "rules": h("dl", provenance(market)),
    }
