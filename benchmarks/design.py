"""Server time on the Design page: one edited cell, and importing the largest curve allowed.

Median CPU time of `callbacks.exchange.respond`, from the request to the answer before it is encoded. Each
turn types a new price, so no cache holds the edited design. An edit of a copy of MISO, whose slope makes
it the dearest of the seven, is set against a redraw of Compare with the same design and a new outage rate.
Sensitivity is drawn with a new outage rate: for one design of 50 siblings that share 20,000 steps, and for
ten designs of ten slopes each.
"""

from collections.abc import Callable

from benchmarks.harness import Figure, median_seconds
from benchmarks.usual import outage_rate
from callbacks.framework.exchange import respond
from ordc import Curve, Market, Requirement
from ordc.curves.slope import Slope
from ordc.designs.files import designs_in
from ordc.designs.limits import MAX_POINTS, MAX_REQUIREMENTS
from ordc.views.design import drafts
from ordc.views.link import Link


def _send(page: str, link: str, **rest: object) -> None:
    answer = respond({"page": page, "link": link, **rest})
    if fault := answer.get("failure") or answer["errors"] or answer["refused"]:
        raise RuntimeError(f"The redraw failed: {fault}")


def _edit(link: str) -> Callable[[int], None]:
    return lambda turn: _send(
        "design", link, action={"name": "step", "arg": "0 0 price", "value": str(30_000 + turn)}
    )


def _sensitivity(designs: list[Market]) -> Callable[[int], None]:
    link = Link().replace(designs=designs).query()
    return lambda turn: _send("sensitivity", link, edits={"outage_rate": str(outage_rate(turn))})


def _siblings() -> list[Market]:
    steps = range(1, MAX_POINTS // MAX_REQUIREMENTS + 1)
    parts = [
        Requirement(f"Part {k}", Curve.from_steps((20 * n + k / 4, 2500 - 5 * n - k / 1000) for n in steps))
        for k in range(MAX_REQUIREMENTS)
    ]
    return [Market("siblings", "Siblings", tuple(parts))]


def _slopes() -> list[Market]:
    def parts(voll: float) -> tuple[Requirement, ...]:
        return tuple(Requirement(f"Part {k}", slope=Slope(voll + k, minimum_mw=100 * k)) for k in range(10))

    return [Market(f"sloped-{n}", f"Sloped {n}", parts(9000 + 20 * n)) for n in range(10)]


def measure() -> list[Figure]:
    start = Link()
    copy = drafts.with_added(start, [drafts.copy_of(start.scenario.market("miso"))]).query()
    edit, redraw = median_seconds(
        _edit(copy),
        lambda turn: _send("", copy, edits={"outage_rate": str(outage_rate(turn))}),
        rounds=50,
    )
    rows = "".join(f"{n / 2},{25_000 - n}\n" for n in range(1, MAX_POINTS + 1))
    table = f"reserve,price\n{rows}".encode()
    largest = drafts.with_added(start, designs_in(table, "largest.csv")).query()
    reading, large_edit = median_seconds(lambda _: designs_in(table, "largest.csv"), _edit(largest), rounds=3)
    siblings, slopes = median_seconds(_sensitivity(_siblings()), _sensitivity(_slopes()), rounds=3)
    return [
        Figure.ratio("An edit on Design / a redraw of Compare", edit, redraw),
        Figure(f"Importing {MAX_POINTS:,} steps", reading, "s"),
        Figure(f"An edit of a design of {MAX_POINTS:,} steps", large_edit, "s"),
        Figure(f"Sensitivity with {MAX_REQUIREMENTS} siblings", siblings, "s"),
        Figure("Sensitivity with 100 slopes", slopes, "s"),
    ]
