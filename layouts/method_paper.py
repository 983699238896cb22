"""The parts of Method that follow the paper: its figures and tables, its Table 1 and its recommendations."""

from collections.abc import Mapping

from layouts.components import nodes
from layouts.components.nodes import Node, file_button, h, note, page_link, row, scrolling
from ordc.analysis.frameworks import ADDER, GROUPS, WITH_FLEXIRAMP, WITHOUT_FLEXIRAMP
from ordc.markets import OPERATORS
from ordc.markets.rule_set import PENALTY_METHODS
from ordc.table import Table
from ordc.views.penalty_matrix import READING

_NO_VIEW = "No view"

# Each is (number, subject, where it is shown, address). These links leave out the visitor's scenario.
_FIGURES = (
    ("Fig. 1", "The shape of ERCOT's curve, at a 2,000 MW minimum", "Explain", "explain?market=ercot-2020"),
    (
        "Fig. 2",
        "ERCOT's curve before and after the shifts of 2019 and 2020",
        "Compare",
        "./?markets=ercot-2018,ercot-2019,ercot-2020&requirements=own",
    ),
    ("Fig. 3", "How MISO's reserves nest", "Explain", "explain?market=miso&at_mw=400"),
    (
        "Fig. 4",
        "MISO's curve beside its market monitor's",
        "Compare",
        "./?markets=miso,miso-monitor&operating_mw=2500",
    ),
    (
        "Fig. 5",
        "SPP's curves for regulation and operating reserve",
        "Explain",
        "explain?market=spp&at_mw=100",
    ),
    ("Fig. 6", "SPP's shortages of 2020 and their prices", f"{_NO_VIEW}: we lack the data", ""),
    ("Fig. 7", "The timing of CAISO's markets", f"{_NO_VIEW}: timing is not modelled", ""),
    (
        "Fig. 8",
        "NYISO's reserve zones, here at sizes that we assume",
        "Dispatch",
        "dispatch?market=nyiso&reserve_zones=true",
    ),
    ("Fig. 9", "PJM's real-time clearing engines", f"{_NO_VIEW}: one dispatch stands for them", ""),
    ("Fig. 10", "PJM's two-step penalty factors", "Explain", "explain?market=pjm&at_mw=1000"),
    ("Fig. 11", "The seven markets' premiums", "Compare", "./"),
    ("Fig. 12", "The base case and the three cases, (a) to (d)", "Sensitivity", "sensitivity"),
    ("Table 1", "Penalties, frameworks and methods", "Side by side, below", "#classes"),
    ("Table 2", "SPP's flexiramp steps", "SPP's rules, below", "#rules-spp"),
    ("Table 3", "CAISO's demand curves", "CAISO's rules, below", "#rules-caiso"),
    ("Table 4", "NYISO's demand curves, here statewide only", "NYISO's rules, below", "#rules-nyiso"),
    ("Table 5", "ISO-NE's penalty factors", "ISO-NE's rules, below", "#rules-isone"),
)

_FRAMEWORKS = {
    ADDER: "The market clears energy alone, and an adder is worked out afterwards.",
    WITH_FLEXIRAMP: "Energy, reserves and ramping reserve clear together, on stepped curves.",
    WITHOUT_FLEXIRAMP: "Energy and reserves clear together, on stepped curves.",
}

_RECOMMENDATIONS = (
    (
        "Clear energy and reserves together",
        "Each price then holds what a unit gives up elsewhere, and a shortage of one product reaches every "
        "product that could replace it. An adder leaves that link to the bidders.",
        {"Dispatch: how a shortage reaches each price": "dispatch?case=&market=pjm&at_mw=1000"}
        | {"Theory: reserve types": "theory?theory_topic=types"},
    ),
    (
        "Let trading tie the day-ahead market to real time",
        "With virtual bids, matching rules and flexible offers, a shortage that traders expect is "
        "priced a day ahead, even where that market has no demand curve.",
        {"Theory: the day-ahead curve": "theory?theory_topic=day-ahead"}
        | {"Theory: settlement": "theory?theory_topic=settlement"},
    ),
    (
        "Buy reserves where they can be delivered",
        "Reserve is cheapest behind congestion, where it helps least. Smaller zones, or tests of delivery by "
        "node, prevent that, at some cost in computing and in money. This site models zones, and no nodes.",
        {"Dispatch: nested zones": "dispatch?case=&market=nyiso&reserve_zones=true"}
        | {"Theory: a constrained zone": "theory?theory_topic=zones"},
    ),
)


def _table(name: str, titles: tuple[str, ...], rows: list[tuple[Node, ...]]) -> Node:
    """A table whose cells may hold links."""
    head = h("thead", h("tr", *(h("th", title, scope="col") for title in titles)))
    body = (h("tr", h("th", first, scope="row"), *(h("td", cell) for cell in rest)) for first, *rest in rows)
    return scrolling(h("table", head, h("tbody", *body)), name)


def figures() -> Node:
    rows: list[tuple[Node, ...]] = [
        (number, subject, h("a", shown, href=address) if address else shown)
        for number, subject, shown, address in _FIGURES
    ]
    return h(
        "",
        _table("The paper's figures and tables", ("Number", "Subject", "Here"), rows),
        note("Each view is our own calculation. A link to another page starts from the base case."),
    )


def penalties(matrix: Table, caption: str) -> Node:
    reading = note(
        READING, " What we assume is under ", h("a", "each market's rules", href="#rule-sets"), "."
    )
    downloads = row(
        file_button("Download as CSV", "table-1-csv"), file_button("Download as Excel", "table-1-xlsx")
    )
    return h("", h("p", caption), nodes.table(matrix, skip=["market"]), reading, downloads)


def classes() -> Node:
    """The keys to Table 1: the three frameworks, each a link to its markets' curves, and the methods."""
    groups: list[tuple[Node, ...]] = [
        (
            name,
            page_link(", ".join(OPERATORS[id].name for id in ids), f"?markets={','.join(ids)}"),
            _FRAMEWORKS[name],
        )
        for name, ids in GROUPS.items()
    ]
    methods: list[tuple[Node, ...]] = list(PENALTY_METHODS.items())
    return h(
        "",
        h("h3", "Its three frameworks (section 2.2)"),
        _table("Frameworks", ("Framework", "Markets", "How the premium arises"), groups),
        h("h3", "Where a penalty comes from (section 2.3)"),
        _table("Penalty methods", ("Method", "The price is"), methods),
        note("That section also gives CAISO's reserve penalties as 2R. None of the seven markets uses 3W."),
    )


def recommendations() -> Node:
    def item(title: str, words: str, links: Mapping[str, str]) -> Node:
        shown = row(*(page_link(label, target) for label, target in links.items()))
        return h("li", h("b", f"{title}. "), words, shown)

    return h(
        "",
        h(
            "p",
            "The paper's section 5 asks three things of a curve's shape, which ",
            page_link("Explain", "explain"),
            " scores for any market. On putting a curve to work, it makes three more recommendations.",
        ),
        h("ol.recommendations", *(item(*parts) for parts in _RECOMMENDATIONS)),
    )
