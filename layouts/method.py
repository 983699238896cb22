"""Method: what was assumed, from which source, and how close it is to the paper."""

from collections.abc import Iterable, Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from layouts import method_paper
from layouts import method_text as text
from layouts.components import nodes
from layouts.components.nodes import Node, Nodes, h, note, page_link, provenance, row
from layouts.components.parts import CITATION, panel, section
from ordc.curves.tree import MARKS, Market
from ordc.markets import SEVEN
from ordc.table import Column, Table
from ordc.views.own_size import MARKS_EXPLAINED

_CONTENTS = {
    "figures": "The paper's figures and tables",
    "classes": "Table 1: the markets side by side",
    "recommendations": "The paper's recommendations",
    "model": "The model",
    "assumed": "Assumptions",
    "rule-sets": "Each market's rules",
    "own-size": "The operators' own MW",
    "gaps": "How the paper's gaps were read",
    "published": "Published against computed",
    "year": "A year against ERCOT's record",
    "glossary": "Glossary",
    "sources": "Sources",
}


def layout() -> Component:
    marks = "; ".join(f"{mark}, {meaning}" for mark, meaning in MARKS.items() if mark != "design")
    bodies: dict[str, Sequence[Component]] = {
        "model": [Nodes(*(h("p", h("b", f"{name}. "), words) for name, words in text.MODEL.items()))],
        "assumed": [
            Nodes(
                note(
                    "The base case is the paper's, section 4.1. A key is spelled the same in a link, after "
                    "--set on the command line, and in Python."
                )
            ),
            panel("assumptions"),
        ],
        "rule-sets": [
            Nodes(
                note(
                    f"On your scenario's requirements. Each rule set has a mark: {marks}. What we assume "
                    "follows its source."
                )
            ),
            panel("tariffs"),
        ],
        "own-size": [
            Nodes(
                h(
                    "p",
                    "With ",
                    h("code", "requirements=own"),
                    ", each rule set is drawn on these MW in place of the test system's.",
                ),
                note(MARKS_EXPLAINED),
            ),
            panel("own-mw"),
        ],
        "figures": [Nodes(method_paper.figures())],
        "classes": [panel("table-1"), Nodes(method_paper.classes())],
        "recommendations": [Nodes(method_paper.recommendations())],
        "gaps": [
            Nodes(h("p", "The paper gives no data behind its figures. These readings are our assumptions.")),
            panel("readings"),
        ],
        "published": [panel("indices")],
        "year": [Nodes(h("p", text.YEAR)), panel("ercot-record"), Nodes(h("p", text.YEAR_GAPS))],
        "glossary": [
            Nodes(h("dl", *(h("", h("dt", h("b", a)), h("dd", b)) for a, b in text.GLOSSARY.items())))
        ],
        "sources": [
            Nodes(
                h("ul", *(h("li", work) for work in text.REFERENCES)),
                h("h3", "To cite this"),
                h("p", CITATION),
            )
        ],
    }
    contents = h(
        "nav.contents",
        *(h("a", title, href=f"#{id}") for id, title in _CONTENTS.items()),
        aria_label="Contents",
    )
    head = Nodes(h("h2.headline", "Where the numbers come from"), h("p.purpose", text.PURPOSE), contents)
    sections = [section(title, *bodies[id], id=id) for id, title in _CONTENTS.items()]
    return html.Div([head, *sections], className="article")


def _text_table(name: str, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> Node:
    return nodes.table(Table(name, [Column(title, title) for title in titles], rows))


def assumptions(rows: Sequence[Sequence[str]], other_keys: Table) -> Node:
    titles = ("Assumption", "Key", "Base case", "Yours", "Meaning")
    more = h(
        "details", h("summary", "The other pages' keys"), nodes.table(other_keys, skip=["accepts"], limit=500)
    )
    return h("", _text_table("Assumptions", titles, rows), more)


def market_rules(shown: Iterable[tuple[Market, Table]], folded: Iterable[tuple[Market, Table]]) -> Node:
    def entry(market: Market, table: Table) -> Node:
        unused = [column.key for n, column in enumerate(table.columns) if not any(r[n] for r in table.rows)]
        rules = nodes.table(table, skip=unused) if table.rows else None
        named = note("Id: ", h("code", market.id))
        anchor = f"rules-{market.id}" if market.id in SEVEN else None
        return h("div.tariff", h("dl", provenance(market)), rules, named, id=anchor)

    others = h(
        "details", h("summary", "Earlier, proposed and current rules"), *(entry(*pair) for pair in folded)
    )
    return h("", *(entry(*pair) for pair in shown), others)


def own_mw(shown: Iterable[tuple[str, Table]], folded: Iterable[tuple[str, Table]]) -> Node:
    """A table of own requirements under each rule set's name."""

    def entry(name: str, table: Table) -> Node:
        return h("div.tariff", h("h3", name), nodes.table(table, skip=["market", "name"]))

    others = h(
        "details", h("summary", "2022, earlier and proposed rules"), *(entry(*pair) for pair in folded)
    )
    return h("", *(entry(*pair) for pair in shown), others)


def readings(cases_2_and_3: Mapping[str, Sequence[float]], verdict: str) -> Node:
    """The paper's gaps, with the two close cases' indices under each other reading, by its key."""
    figures = {
        key: f"{two:.3f} with common steps and {three:.3f} with no flexiramp"
        for key, (two, three) in cases_2_and_3.items()
    }
    rows = [(gap, reading.format(**figures)) for gap, reading in text.GAPS]
    return h(
        "",
        _text_table("Readings", ("The paper", "Our reading"), rows),
        h("p", f"{text.PAPERS_ORDER} {verdict}"),
        row(page_link("See every combination for your scenario", "sensitivity#readings-frame")),
    )


def indices(table: Table, worst: float, worst_closest: float) -> Node:
    return h(
        "",
        h("p", "The similarity index at the paper's assumptions, computed as this page loaded."),
        nodes.table(table),
        h(
            "p",
            f"Under our reading the largest difference is {worst:.1%}. With ERCOT's curve on the hour alone "
            f"it is {worst_closest:.1%}; that reading was picked for its fit, so it is not the "
            "default. No constant is added to close the gap. The paper gives no index for its base case.",
        ),
        row(page_link("See the four cases drawn", "sensitivity")),
    )
