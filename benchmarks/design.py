"""Server time on the Design page: one edited cell, and importing the largest curve allowed.

Median CPU time of `callbacks.exchange.respond`, from the request to the answer before it is encoded. Each
turn types a new price, so no cache holds the edited design. An edit of a copy of MISO, whose slope makes
it the dearest of the seven, is set against a redraw of Compare with the same design and a new outage rate.
"""

from collections.abc import Callable

from benchmarks.harness import Figure, median_seconds
from benchmarks.usual import outage_rate
from callbacks.framework.exchange import respond
from ordc.designs.files import designs_in
from ordc.designs.limits import MAX_POINTS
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
    return [
        Figure.ratio("An edit on Design / a redraw of Compare", edit, redraw),
        Figure(f"Importing {MAX_POINTS:,} steps", reading, "s"),
        Figure(f"An edit of a design of {MAX_POINTS:,} steps", large_edit, "s"),
    ]
