"""Every market's premium on one pair of axes: Fig. 11 of Mehrtash, Hobbs and Ela (2023)."""

from dataclasses import replace
from urllib.parse import quote_plus

from ordc.comparison import Comparison, cached_compare
from ordc.markets import SEVEN
from ordc.plotting.model import Chart, Details, Panel, Series
from ordc.plotting.palette import AVERAGE, market_styles
from ordc.views import captions
from ordc.views.axes import in_gigawatts, price_axis, reserve_axis
from ordc.views.compare import results
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def reference(link: Link) -> Comparison:
    """What changes are measured from: the pinned baseline, or else the same markets in the base case."""
    return cached_compare(link.baseline or link.scenario.base_case())


def market_series(result: Comparison, average: bool = False) -> list[Series]:
    axis_mw, styles = result.scenario.axis_mw, market_styles(result.markets.values())
    # Add the year to the 2022 rules' name when the same operator's other rule sets are drawn too.
    built_in = {name: market for name, market in result.markets.items() if market.source.mark != "design"}
    dated = {market.operator for name, market in built_in.items() if name not in SEVEN} & built_in.keys()
    series = [
        Series(
            f"{market.name} 2022" if name in dated else market.name,
            *in_gigawatts(result.curves[name], axis_mw),
            color=styles[name][0],
            dash=styles[name][1],
            link=f"explain?market={quote_plus(name)}",
        )
        for name, market in result.markets.items()
    ]
    if average:
        series.append(Series("Average", *in_gigawatts(result.average, axis_mw), AVERAGE, weight="bold"))
    return series


def overlay_chart(link: Link) -> Chart:
    system, view = link.scenario, link[SharedKeys]
    result, before = cached_compare(system), reference(link)
    series = market_series(result, view.average)
    against = "the base case" if link.baseline is None else "the pinned baseline"
    moved = [name for name, curve in before.curves.items() if curve != result.curves.get(name)]
    styles = market_styles({**before.markets, **result.markets}.values()) if moved else {}
    series += [
        Series(
            f"{before.markets[name].name} in {against}",
            *in_gigawatts(before.curves[name], before.scenario.axis_mw),
            color=styles[name][0],
            dash=styles[name][1],
            weight="faint",
        )
        for name in moved
    ]
    peaks = [curve.peak for curve in (*result.curves.values(), *(before.curves[name] for name in moved))]
    panel = Panel(reserve_axis(system.axis_mw), price_axis(peaks, view.log_price), series)

    drawn = [*result.markets.values(), *(before.markets[name] for name in moved)]

    def details() -> Details:
        tables = [results.breakpoints(result), results.grid(result), results.summary(result, view.at_mw)]
        lines = [captions.NOT_OPERATORS_OWN, *captions.notes(system, result.markets.values())]
        if link.baseline is not None:
            tables.append(results.differences(result, before, view.at_mw))
            tables.append(replace(results.breakpoints(before), name="Baseline breakpoints"))
            lines.append(
                f"Pinned baseline (index {before.similarity_index:.3f} M$/h): "
                f"{captions.described(link.baseline)}. {captions.marks_note(before.markets.values())}"
            )
        tables.append(captions.assumptions_table(system, baseline=link.baseline))
        tables.append(captions.sources_table([*result.markets.values(), *before.markets.values()]))
        return Details(tables, [*lines, *result.notices], results.grid(result, rows=40))

    return Chart(
        "What each market adds to the energy price as reserves run short",
        f"{captions.system_line(system)} Similarity index {result.similarity_index:.3f} M$/h."
        + captions.cut_words(system, bool(result.notices))
        + (f" Faint lines are {against}." if moved else ""),
        captions.source_line(drawn),
        [panel],
        details,
        captions.stem("premiums", system),
    )


CHARTS = {"overlay": overlay_chart}
