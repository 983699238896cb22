"""Explain: why is this market's price what it is here?"""

from callbacks.framework.page import Answer, Page, market_options
from layouts import explain as view
from ordc.analysis.influence import keys_used
from ordc.views import blocks
from ordc.views.control_hints import WHILE_OFF
from ordc.views.explain.charts import explained
from ordc.views.link import Link


def answer(link: Link) -> Answer:
    _, why = explained(link)
    system = link.scenario
    sloped = any(part.requirement.slope for part in why.parts)
    unused = set(view.SCENARIO_KEYS) - keys_used(why.market, system) - {"step_edges_mw"}
    return Answer(
        charts={"explain": "explain"} | ({"outages": "explain-outages"} if sloped else {}),
        panels=view.panels(why),
        hints={"step_edges_mw": "" if system.common_steps else WHILE_OFF["common_steps"]},
        options={"market": market_options(system)},
        sliders={"at_mw": (0, system.axis_mw, 10 if system.axis_mw > 500 else 1)},
        hidden=[*sorted(unused), *([] if sloped else ["risks"])],
        notices=why.notices,
    )


PAGE = Page(
    "explain",
    "Explain",
    "Why is this market's price what it is here?",
    view.layout,
    answer,
    files=blocks.FILES,
)
